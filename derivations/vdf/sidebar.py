"""The cost-function sidebar's quadratic, and the error of its estimator."""

from rlsproof.derivations.foundations.setting import NO_NOISE, I, P, S, candidate, i, k, phi, theta
from rlsproof.derivations.foundations.setting import truth, window, y
from rlsproof.derivations.vdf import samples, update
from rlsproof.derivations.vdf.cost import COST_UPDATE, FIRST_PRIOR, NEXT_PRIOR, F, J, misfit
from rlsproof.derivations.vdf.cost import multiplied_by_S, old
from rlsproof.derivations.vdf.setting import EIGENBASIS, P_IS_INVERSE, UPDATE, VDF, change, priors
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.notation import all_of, definition, eq, forall, function, inverse, norm2, quad
from rlsproof.proof.notation import total, trace


@definition("A_{#0}", "A_{#0}")
def _curvature(k: Term, phi: Term, R: Term) -> Term:
    return window(phi, 0, k) + R(k)


@definition("b_{#0}", "b_{#0}")
def _slope(k: Term, phi: Term, y: Term, R: Term, theta0: Term) -> Term:
    return -total(phi(i).T @ y(i), i, 0, k + 1) - R(k) @ theta0


def A(k: Term | int) -> Term:
    return _curvature(k, phi, priors)


def b(k: Term | int) -> Term:
    return _slope(k, phi, y, priors, theta(0))


def expansion(k: Term | int, x: Term, factor: int = 2) -> Term:
    constant = total(norm2(y(i)), i, 0, k + 1) + quad(theta(0), priors(k))
    return eq(J(k, x), quad(x, A(k)) + factor * trace(x.T @ b(k)) + constant)


@claim(
    "vdf-cost-expansion",
    "The sidebar's cost as a quadratic, whose curvature is S",
    where="Proof of Theorem S1, cost-function sidebar",
    labels=["eq:A_k_VDF", "eq:b_k_VDF", "eq:A_k_recursive_VDF", "eq:b_k_recursive_VDF"],
    in_words="With S_k and R_k as in the sidebar's theorem, its cost is J_k(θ̂) = θ̂ᵀ A_k θ̂ + 2 "
    "θ̂ᵀ b_k + J_k(0), where\n"
    " A_k = Σ_{i=0..k} φ_iᵀ φ_i + R_k,\n"
    " b_k = − Σ_{i=0..k} φ_iᵀ y_i − R_k θ_0.\n"
    "Both can be updated one sample at a time, and A_k = S_{k+1}.",
    assumes=EIGENBASIS,
    given=[*VDF, FIRST_PRIOR, NEXT_PRIOR],
    then=all_of(
        forall([k, candidate], expansion(k, candidate)),
        forall(k, eq(A(k), A(k - 1) + change(k) + phi(k).T @ phi(k))),
        forall(k, eq(b(k), b(k - 1) - phi(k).T @ y(k) - (priors(k) - priors(k - 1)) @ theta(0))),
        forall(k, eq(A(k), S(k + 1))),
    ),
    sample=samples.with_prior,
)
def cost_expansion(proof: Proof) -> None:
    """A and S obey the same recursion from the same start. The rest is multiplying out."""
    x, recursion = candidate, proof.goal.args[1].args[0]
    proof.use(update.definite)
    grows = proof.have(recursion, NEXT_PRIOR, why="split off the last term")
    with proof.induction(forall(k, eq(A(k - 1), S(k))), FIRST_PRIOR) as same:
        proof.have(proof.goal, same.assumed[0], grows(k), proof[UPDATE](k), why="the same update")
    outputs, products = total(norm2(y(i)), i, 0, k), total(phi(i).T @ y(i), i, 0, k)
    multiplied = quad(x, window(phi, 0, k - 1)) - 2 * trace(x.T @ products) + outputs
    with proof.induction(forall([k, x], eq(misfit(k - 1, x, phi, y), multiplied))) as squares:
        proof.intro()
        proof.have(proof.goal, squares.assumed[0](x), why="multiply out the new square")
    with proof.show(forall([k, x], expansion(k, x)), why="add the prior"):
        symmetric = proof.have(eq(priors(k).T, priors(k)), same(k + 1), why="it is S less squares")
        mirrored = symmetric.under(function(F, trace(x.T @ F @ theta(0))))
        proof.have(proof.goal, squares(k + 1, x), mirrored, why="multiply out")
    with proof.show(forall(k, eq(A(k), S(k + 1))), why="shift the index"):
        proof.have(proof.goal, same(k + 1), why="at k + 1")


def _error(k: Term) -> Term:
    return theta(k) - truth


@claim(
    "vdf-cost-error",
    "The error of the sidebar's estimator",
    assumes=EIGENBASIS,
    given=[*VDF, P_IS_INVERSE, COST_UPDATE, NO_NOISE],
    then=forall(k, eq(_error(k + 1), (I - P(k + 1) @ window(phi, 0, k)) @ (theta(0) - truth))),
    sample=samples.any_run,
)
def cost_error(proof: Proof) -> None:
    """S (θ − θ₀) collects every sample with full weight. But S forgets and that sum does not, so
    P F can grow without bound."""
    moved = multiplied_by_S(proof, COST_UPDATE, theta(0))
    pulled = eq(S(k) @ (theta(k) - theta(0)), window(phi, 0, k - 1) @ (truth - theta(0)))
    with proof.induction(forall(k, pulled)) as induction:
        hypotheses = proof[UPDATE](k), proof[NO_NOISE](k)
        proof.have(proof.goal, moved(k), induction.assumed[0], *hypotheses, why="add the step")
    proof.intro()
    solved = induction(k + 1).under(function(old, inverse(S(k + 1)) @ old))
    proof.have(proof.goal, solved, proof[P_IS_INVERSE](k + 1), why="multiply by P")
