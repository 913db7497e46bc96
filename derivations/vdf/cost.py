"""The costs that the two variable-direction estimators minimise.

The sidebar's estimator takes forgotten information out of the prior, which is centred on θ₀. The
main text's takes it out around the estimate of the moment.
"""

from collections.abc import Callable

from rlsproof.derivations.foundations.setting import THETA_UPDATE, S, candidate, i, k, n, p, phi
from rlsproof.derivations.foundations.setting import theta, y
from rlsproof.derivations.vdf import samples
from rlsproof.derivations.vdf import update as vdf
from rlsproof.derivations.vdf.setting import EIGENBASIS, P_IS_INVERSE, VDF, C, Lam, S_next, S_now
from rlsproof.derivations.vdf.setting import change, cost_update, priors
from rlsproof.proof import Concept, Fact, Proof, Term, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import INT, REAL
from rlsproof.proof.notation import arrow, definition, eq, forall, function, inverse, matrix, ne
from rlsproof.proof.notation import norm2, quad, sequence, shape, total, trace, variable


def misfit(k: Term, x: Term, phi: Term, y: Term) -> Term:
    return total(norm2(y(i) - phi(i) @ x), i, 0, k + 1)


@definition("J_{#0}(#1)", "J_{#0}(#1)")
def _sidebar_cost(k: Term, x: Term, phi: Term, y: Term, theta0: Term, R: Term) -> Term:
    return misfit(k, x, phi, y) + quad(x - theta0, R(k))


@definition("G_{#0}(#1)", "G_{#0}(#1)")
def _main_cost(k: Term, x: Term, phi: Term, y: Term, theta: Term, S: Term, Lam: Term) -> Term:
    forgotten = total(quad(x - theta(i), S(i) - Lam(i) @ S(i) @ Lam(i)), i, 0, k + 1)
    return misfit(k, x, phi, y) + quad(x - theta(0), S(0)) - forgotten


def J(k: Term | int, x: Term) -> Term:
    return _sidebar_cost(k, x, phi, y, theta(0), priors)


def G(k: Term | int, x: Term) -> Term:
    return _main_cost(k, x, phi, y, theta, S, Lam)


sidebar_cost = Concept(
    id="vdf-sidebar-cost",
    title="The cost of the sidebar on variable-direction forgetting",
    where="The cost-function sidebar",
    labels=["eq:J_LS_VDF"],
    in_words="Given a first guess θ_0 and a weight R_k for it that changes with k, the sidebar's "
    "cost is\n"
    " J_k(θ̂) = Σ_{i=0..k} ‖y_i − φ_i θ̂‖² + (θ̂ − θ_0)ᵀ R_k (θ̂ − θ_0).",
    then=J(k, candidate),
    idea="No sample is discounted. What is forgotten is taken from the weight R_k of the prior, "
    "which may become indefinite.",
)

main_cost = Concept(
    id="vdf-cost",
    title="The cost of the main text's variable-direction estimator",
    in_words="Let D_i = S_i − Λ_i S_i Λ_i be the information that is forgotten at step i. The "
    "cost G_k(θ̂) is the cost of RLS without forgetting, less a term for each step:\n"
    " Σ_{i=0..k} ‖y_i − φ_i θ̂‖² + (θ̂ − θ_0)ᵀ S_0 (θ̂ − θ_0) − Σ_{i=0..k} (θ̂ − θ_i)ᵀ D_i (θ̂ − "
    "θ_i).",
    then=G(k, candidate),
    idea="What is forgotten at step i is subtracted around the estimate of that step. So the cost "
    "depends on the earlier estimates, and not only on the data.",
)

old, new, centre = matrix("theta", n, 1), matrix("theta+", n, 1), matrix("a", n, 1)
F, output = matrix("F", n, n), matrix("y", p, 1)
BALANCE = eq(S_next @ (new - old), C.T @ (output - C @ old) + F @ (centre - old))
GROWTH = eq(S_next, S_now + F + C.T @ C)


def _grown(x: Term) -> Term:
    return quad(x - old, S_now) + norm2(output - C @ x) + quad(x - centre, F)


def balanced(instance: Instance) -> None:
    instance[F] = -instance.semidefinite(instance[n])
    instance[S_now] = instance.definite(instance[n]) - instance[F]
    instance[new] = instance[old + inverse(S_next) @ BALANCE.args[1]]


@claim(
    "three-bowls",
    "A bowl, a sample and a correction add up to a bowl",
    given=[eq(S_now.T, S_now), eq(F.T, F), GROWTH, BALANCE],
    then=forall(candidate, eq(_grown(candidate), _grown(new) + quad(candidate - new, S_next))),
    sample=balanced,
)
def three_bowls(proof: Proof) -> None:
    """The curvatures add, and the equation for θ⁺ says that the slope there is 0."""
    proof.intro()
    away = candidate - new
    slope = S_now @ (new - old) - C.T @ (output - C @ new) + F @ (new - centre)
    mirror = S_now.T @ (new - old) - C.T @ (output - C @ new) + F.T @ (new - centre)
    flat = proof.have(eq(slope + mirror, 0), GROWTH, BALANCE, why="the slope at θ⁺")
    proof.have(
        proof.goal,
        flat.under(function(old, trace(away.T @ old))),
        proof[GROWTH].under(function(F, quad(away, F))),
        why="expand about θ⁺",
    )


Cost = Callable[[Term | int, Term], Term]


def minimises(cost: Cost) -> Term:
    """θ_{k+1} is the one and only minimiser of the cost at k."""
    return forall(
        [k, candidate], ne(candidate, theta(k + 1)), cost(k, candidate) > cost(k, theta(k + 1))
    )


any_cost, centres = variable("J", arrow(INT, shape(n, 1), REAL)), sequence("a", n, 1)


def starts(cost: Cost) -> Term:
    return forall(candidate, eq(cost(-1, candidate), quad(candidate - theta(0), S(0))))


def grows(cost: Cost, anchor: Term) -> Term:
    added = norm2(y(k) - phi(k) @ candidate) + quad(candidate - anchor, change(k))
    return forall([k, candidate], eq(cost(k, candidate), cost(k - 1, candidate) + added))


def moves(anchor: Term) -> Term:
    pull = phi(k).T @ (y(k) - phi(k) @ theta(k)) + change(k) @ (anchor - theta(k))
    return forall(k, eq(S(k + 1) @ (theta(k + 1) - theta(k)), pull))


def main_text_run(instance: Instance) -> None:
    samples.run(instance)
    samples.estimate_from(instance, instance.matrix(instance[n], 1))
    instance[centres] = instance[theta]
    instance[any_cost] = instance[function([k, candidate], G(k, candidate))]


@claim(
    "vdf-completed-square",
    "Wherever forgotten information is centred, one update follows the minimiser",
    assumes=EIGENBASIS,
    given=[*VDF, starts(any_cost), grows(any_cost, centres(k)), moves(centres(k))],
    then=minimises(any_cost),
    sample=main_text_run,
)
def completed_square(proof: Proof) -> None:
    """Each step adds to the cost a sample, and a negative bowl centred on a. The sum is again a
    bowl, whose curvature S is definite, and the update of θ moves to its centre."""
    J, x, later = any_cost, candidate, theta(k + 1)
    first, recursion = proof[starts(J)], proof[grows(J, centres(k))]
    proof.use(vdf.definite)
    bowl = forall([k, x], eq(J(k - 1, x), J(k - 1, theta(k)) + quad(x - theta(k), S(k))))
    with proof.induction(bowl, first, first(theta(0)), why="J is a bowl centred on θ") as induction:
        proof.intro()
        data = {S_now: S(k), S_next: S(k + 1), F: change(k), C: phi(k), output: y(k)}
        summed = proof.use(three_bowls, {**data, old: theta(k), new: later, centre: centres(k)})
        before = induction.assumed[0]
        known = recursion(k, x), recursion(k, later), before(x), before(later), summed(x)
        proof.have(proof.goal, *known, why="put the old bowl into the recursion")
    proof.intro()
    rises = proof.law("definite on vectors", A=S(k + 1), x=x - later)
    proof.have(proof.goal, induction(k + 1, x), rises, why="a definite form is positive off 0")


def multiplied_by_S(proof: Proof, update: Term, anchor: Term) -> Fact:
    proof.use(vdf.definite)
    with proof.show(moves(anchor), why="multiply the update of θ by S") as moved:
        proof.have(proof.goal, proof[update](k), proof[P_IS_INVERSE](k + 1), why="S P = I")
    return moved


def _conclude(proof: Proof, cost: Cost, anchor: Term) -> None:
    values = {any_cost: function([k, candidate], cost(k, candidate)), centres: function(k, anchor)}
    proof.use(completed_square, values)


FIRST_PRIOR = eq(priors(-1), S(0))
NEXT_PRIOR = forall(k, eq(priors(k), priors(k - 1) + change(k)))
COST_UPDATE = cost_update()


@claim(
    "vdf-cost-theorem",
    "The sidebar's estimator minimises the sidebar's cost",
    where="Theorem S1, cost-function sidebar",
    labels=[
        "theorem_RLS_VDF",
        "eq:SB_Pkinv_recursive_VDF",
        "eq:Rk_recursive",
        "eq:theta_minimizer_def_VDF",
        "eq:theta_update_VDF",
    ],
    in_words="Let S_k = P_k⁻¹ follow the variable-direction update with 0 < λ ≤ 1 from a positive "
    "definite S_0. Let R_{−1} = S_0 and R_k = R_{k−1} + Λ_k S_k Λ_k − S_k, and define\n"
    " θ_{k+1} = θ_k + P_{k+1} φ_kᵀ (y_k − φ_k θ_k) + P_{k+1} (R_k − R_{k−1}) (θ_0 − θ_k).\n"
    "Then for every k, θ_{k+1} is the unique minimiser of the sidebar's cost J_k.",
    assumes=EIGENBASIS,
    given=[*VDF, P_IS_INVERSE, FIRST_PRIOR, NEXT_PRIOR, COST_UPDATE],
    then=minimises(J),
    sample=samples.with_prior,
)
def cost_theorem(proof: Proof) -> None:
    """What each step forgets is taken from the prior, so it is centred on θ₀. That gives the update
    its extra term."""
    multiplied_by_S(proof, COST_UPDATE, theta(0))
    proof.have(starts(J), FIRST_PRIOR, why="before the first sample there is only the prior")
    with proof.show(grows(J, theta(0)), why="the recursion of the cost"):
        weighted = proof[NEXT_PRIOR](k).under(function(F, quad(candidate - theta(0), F)))
        proof.have(proof.goal, weighted, why="one more sample, and the next R")
    _conclude(proof, J, theta(0))


@claim(
    "vdf-minimises",
    "The cost that the main text's variable-direction estimator minimises",
    where="Remark after Proposition 8",
    in_words="Let S_k = P_k⁻¹ follow the variable-direction update with 0 < λ ≤ 1 from a positive "
    "definite S_0, and update the estimate as in Theorem 1:\n"
    " θ_{k+1} = θ_k + P_{k+1} φ_kᵀ (y_k − φ_k θ_k).\n"
    "Then for every k, θ_{k+1} is the unique minimiser of the cost G_k, in which what is "
    "forgotten at each step is centred on the estimate of that step.",
    assumes=EIGENBASIS,
    given=[*VDF, P_IS_INVERSE, THETA_UPDATE],
    then=minimises(G),
    sample=samples.any_run,
)
def main_text_cost(proof: Proof) -> None:
    """What each step forgets is centred on the present estimate. It has no slope there, so it
    changes the curvature and adds no term to the update."""
    multiplied_by_S(proof, THETA_UPDATE, theta(k))
    proof.have(starts(G), why="before the first sample there is only the prior")
    proof.have(grows(G, theta(k)), why="split off the last term of each sum")
    _conclude(proof, G, theta(k))
