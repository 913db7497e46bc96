"""The recursion minimises the least squares cost."""

from rlsproof import formulas
from rlsproof.derivations.foundations.setting import P_UPDATE, S_IS_INVERSE, S_UPDATE, THETA_UPDATE
from rlsproof.derivations.foundations.setting import I, P, R, S, candidate, i, j, k, lam, n, p, phi
from rlsproof.derivations.foundations.setting import theta, y
from rlsproof.derivations.least_squares.inversion import covariance_definite
from rlsproof.proof import Concept, Fact, Proof, claim
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import definition, eq, forall, function, inverse, ne, norm2, quad
from rlsproof.proof.notation import sequence, total


@definition("J_{#0}(#1)", r"J_{#0}(#1)")
def weighted_cost(k: Term, x: Term, phi: Term, y: Term, lam: Term, theta0: Term, R: Term) -> Term:
    misfit = total(lam ** (k - i) * norm2(y(i) - phi(i) @ x), i, 0, k + 1)
    return misfit + lam ** (k + 1) * quad(x - theta0, R)


def J(k: Term | int, x: Term) -> Term:
    return weighted_cost(k, x, phi, y, lam, theta(0), R)


cost = Concept(
    id="cost",
    title="The least squares cost with forgetting",
    where="Equation (2)",
    labels=["eq:J_LS"],
    in_words="Given a first guess θ_0 and a weight R for it, the cost of a candidate θ̂ after the "
    "samples 0 to k is\n"
    " J_k(θ̂) = Σ_{i=0..k} λ^{k−i} ‖y_i − φ_i θ̂‖² + λ^{k+1} (θ̂ − θ_0)ᵀ R (θ̂ − θ_0).",
    then=J(k, candidate),
    idea="Each sample counts λ times less with every step that it ages, and so does the prior.",
)

t, T = sequence("t"), sequence("T", n, p)


def discounted(terms: Term, k: Term | int) -> Term:
    return total(lam ** (k - i) * terms(i), i, 0, k + 1)


def _pull_out_lambda(proof: Proof, terms: Term) -> None:
    older, newer = (total(lam ** (last - i) * terms(i), i, 0, j) for last in (k, k + 1))
    proof.intro()
    with proof.induction(forall(j, j <= k + 1, eq(newer, lam * older))) as partial:
        proof.intro()
        proof.have(proof.goal, partial.assumed[0](), why="the new term has one more factor λ")
    proof.have(proof.goal, partial(k + 1), why="split off the last term")


@claim(
    "discounted-sum",
    "A discounted sum obeys a recursion",
    then=forall(k, eq(discounted(t, k + 1), lam * discounted(t, k) + t(k + 1))),
)
def discounted_sum(proof: Proof) -> None:
    """One step later, every old term has one more factor λ."""
    _pull_out_lambda(proof, t)


@claim(
    "discounted-matrix-sum",
    "A discounted sum of matrices obeys the same recursion",
    then=forall(k, eq(discounted(T, k + 1), lam * discounted(T, k) + T(k + 1))),
)
def discounted_matrix_sum(proof: Proof) -> None:
    """As for scalars."""
    _pull_out_lambda(proof, T)


PRIOR = (R > 0, eq(P(0), inverse(R)))
SQUARE = forall(
    [k, candidate],
    eq(J(k, candidate), J(k, theta(k + 1)) + quad(candidate - theta(k + 1), S(k + 1))),
)


@claim(
    "completed-square",
    "The cost is a bowl centred on the RLS estimate",
    in_words="Let λ > 0, let R be positive definite, and let P_k and θ_k follow the RLS update "
    "from P_0 = R⁻¹. Then for every k and every candidate θ̂, with S_k = P_k⁻¹,\n"
    " J_k(θ̂) = J_k(θ_{k+1}) + (θ̂ − θ_{k+1})ᵀ S_{k+1} (θ̂ − θ_{k+1}).",
    given=[lam > 0, *PRIOR, P_UPDATE, THETA_UPDATE, S_IS_INVERSE],
    then=SQUARE,
)
def completed_square(proof: Proof) -> None:
    """A new sample multiplies the old bowl by λ and adds one square. The sum is again a bowl,
    with curvature S, and the update of θ is exactly what cancels its linear term."""
    proof.have(P(0) > 0, *PRIOR, why="R is definite")
    proof.use(covariance_definite)
    x, old, new = candidate, theta(k), theta(k + 1)

    def grown(at: Term) -> Term:
        return lam * quad(at - old, S(k)) + norm2(y(k) - phi(k) @ at)

    with proof.show(
        forall([k, x], eq(grown(x), grown(new) + quad(x - new, S(k + 1)))), why="one sample"
    ) as one_sample:
        balance = proof.have(
            eq(S(k + 1) @ (new - old), phi(k).T @ (y(k) - phi(k) @ old)),
            THETA_UPDATE,
            proof[eq(S(k + 1) @ P(k + 1), I)],
            why="multiply the update of θ by S",
        )
        proof.have(proof.goal, balance, proof[S_UPDATE](k), why="expand; the linear terms cancel")

    def recursion(at: Term) -> Fact:
        misfit = function(i, norm2(y(i) - phi(i) @ at))
        summed = proof.use(discounted_sum, {t: misfit})
        newest = norm2(y(k + 1) - phi(k + 1) @ at)
        return proof.have(
            eq(J(k + 1, at), lam * J(k, at) + newest), summed(k), why="the definition of J"
        )

    start = proof.have(eq(S(0), R), proof[S_IS_INVERSE](0), PRIOR[1], why="the prior")
    with proof.induction(SQUARE, one_sample(0), start) as induction:
        proof.intro()
        bowl, newest = induction.assumed[0], theta(k + 2)
        proof.have(
            proof.goal,
            recursion(x),
            recursion(newest),
            bowl(x),
            bowl(newest),
            one_sample(k + 1, x),
            why="put the bowl at k into the recursion, and add one sample",
        )


UNIQUE_MINIMISER = forall(
    [k, candidate], ne(candidate, theta(k + 1)), J(k, candidate) > J(k, theta(k + 1))
)


@claim(
    "theorem-1",
    "RLS minimises the cost",
    where="Theorem 1",
    labels=["theorem_RLS", "eq:theta_minimizer_def", "eq:PUpdate", "eq:thetaUpdate"],
    in_words="Let λ > 0, let R be positive definite, and start from P_0 = R⁻¹ and any θ_0. "
    "Define\n"
    " P_{k+1} = (P_k − P_k φ_kᵀ (λ I + φ_k P_k φ_kᵀ)⁻¹ φ_k P_k) / λ,\n"
    " θ_{k+1} = θ_k + P_{k+1} φ_kᵀ (y_k − φ_k θ_k).\n"
    "Then for every k, θ_{k+1} is the unique minimiser of the cost J_k.",
    given=[lam > 0, *PRIOR, P_UPDATE, THETA_UPDATE],
    then=UNIQUE_MINIMISER,
)
def theorem_1(proof: Proof) -> None:
    """The cost is a bowl centred on the estimate, and its curvature P⁻¹ is positive definite."""
    inverted = {S: function(k, inverse(P(k)))}
    proof.have(P(0) > 0, *PRIOR, why="R is definite")
    proof.use(covariance_definite, inverted)
    bowl = proof.use(completed_square, inverted)
    proof.intro()
    away = candidate - theta(k + 1)
    rises = proof.law("definite on vectors", A=inverse(P(k + 1)), x=away)
    proof.have(proof.goal, bowl(k, candidate), rises, why="a definite form is positive away from 0")


GAIN_UPDATE = forall(
    k, eq(theta(k + 1), formulas.estimate_update_by_gain(theta(k), P(k), phi(k), y(k), lam))
)


@claim(
    "theorem-2",
    "RLS minimises the cost when θ is updated before P",
    where="Theorem 2",
    labels=["theorem_RLS_reverse", "eq:theta_update_WithInverse", "eq:P_update_WithInverse"],
    in_words="Let λ, R and P_k be as in Theorem 1, and update the estimate with P_k in place of "
    "P_{k+1}:\n"
    " θ_{k+1} = θ_k + P_k φ_kᵀ (λ I + φ_k P_k φ_kᵀ)⁻¹ (y_k − φ_k θ_k).\n"
    "Then for every k, θ_{k+1} is the unique minimiser of the cost J_k.",
    given=[lam > 0, *PRIOR, P_UPDATE, GAIN_UPDATE],
    then=UNIQUE_MINIMISER,
)
def theorem_2(proof: Proof) -> None:
    """The two gains are equal, so this is the same sequence as in Theorem 1."""
    proof.have(P(0) > 0, *PRIOR, why="R is definite")
    proof.use(covariance_definite, {S: function(k, inverse(P(k)))})
    gains = proof.have(
        forall(k, eq(P(k + 1) @ phi(k).T, formulas.gain(P(k), phi(k), lam))),
        P_UPDATE,
        why="multiply out",
    )
    proof.have(THETA_UPDATE, GAIN_UPDATE, gains, why="the gains are equal")
    proof.use(theorem_1)
