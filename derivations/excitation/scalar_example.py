"""RLS with one parameter, for a regressor that stops and for one that is constant."""

from rlsproof import formulas
from rlsproof.derivations.excitation.no_forgetting import M
from rlsproof.derivations.excitation.persistence import q
from rlsproof.derivations.excitation.scalar_samples import P, c, constant, either_regressor, error
from rlsproof.derivations.excitation.scalar_samples import phi, start, stopping, theta, truth
from rlsproof.derivations.foundations.limit_rules import multiple_vanishes, reciprocal_diverges
from rlsproof.derivations.foundations.sequences import a, b, geometric_decay, power_at_most_one
from rlsproof.derivations.foundations.sequences import power_of_sum
from rlsproof.derivations.foundations.setting import N, alpha, beta, eps, exciting, exciting_with, j
from rlsproof.derivations.foundations.setting import k, lam, window
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.limits import diverges, vanishes
from rlsproof.proof.notation import all_of, definition, eq, exists, eye, forall, function, implies
from rlsproof.proof.notation import inverse, matrix, ne, no, norm2, trace
from rlsproof.proof.textbook import analysis

X = matrix("X", 1, 1)


def boxed(number: Term) -> Term:
    """A number as a 1 × 1 matrix, which is what the general formulas take."""
    return number * eye(1)


regressor = function(k, boxed(phi(k)))


@definition("RLS(#0; #1, #2)", r"\operatorname{RLS}(#0; #1, #2)")
def next_covariance(P: Term, phi: Term, lam: Term) -> Term:
    return trace(formulas.covariance_update(boxed(P), boxed(phi), lam))


@definition("RLS(#0; #1, #2, #3)", r"\operatorname{RLS}(#0; #1, #2, #3)")
def next_estimate(theta: Term, P_next: Term, phi: Term, y: Term) -> Term:
    return trace(formulas.estimate_update(*map(boxed, (theta, P_next, phi, y))))


P_UPDATE = forall(k, eq(P(k + 1), next_covariance(P(k), phi(k), lam)))
THETA_UPDATE = forall(
    k, eq(theta(k + 1), next_estimate(theta(k), P(k + 1), phi(k), phi(k) * truth))
)
ERROR = forall(k, eq(error(k), theta(k) - truth))
SCALAR_RLS = (lam > 0, P(0) > 0, P_UPDATE, THETA_UPDATE, ERROR)

SPREAD = lam + P(k) * phi(k) ** 2
POSITIVE = forall(k, P(k) > 0)
DIVISOR = forall(k, SPREAD > 0)
P_STEP = forall(k, eq(P(k + 1), P(k) / SPREAD))
ERROR_STEP = forall(k, eq(error(k + 1), lam * error(k) / SPREAD))
SOLVED = forall(k, eq(error(k) * P(0), lam**k * P(k) * error(0)))


@claim(
    "scalar-recursion",
    "With one parameter, P and the error are divided by the same number at each step",
    where="Example 7",
    labels=["eq:P_scalar", "eq:theta_scalar"],
    in_words="Run RLS with one parameter and a scalar measurement without noise, with λ > 0 and "
    "P_0 > 0. Then P_k stays positive, and\n"
    " P_{k+1} = P_k / (λ + P_k φ_k²),\n"
    " θ̃_{k+1} = λ θ̃_k / (λ + P_k φ_k²).\n"
    "Hence θ̃_k = λ^k θ̃_0 P_k / P_0.",
    given=SCALAR_RLS,
    then=all_of(POSITIVE, P_STEP, ERROR_STEP, SOLVED, DIVISOR),
)
def scalar_recursion(proof: Proof) -> None:
    """Numbers commute, so the updates of Theorem 1 become quotients. The error has one more factor
    λ at each step than P has."""
    with proof.show(forall(k, P(k) > 0, eq(P(k + 1), P(k) / SPREAD)), why="one step") as step:
        positive = proof.have(SPREAD > 0, proof.square(phi(k)).times(P(k)), why="λ plus a square")
        proof.have(boxed(SPREAD) > 0, positive, why="as a 1 × 1 matrix")
        inverted = proof.have(eq(inverse(boxed(SPREAD)), boxed(1 / SPREAD)), why="its inverse")
        traced = inverted.under(function(X, trace(X)))
        proof.have(proof.goal, proof[P_UPDATE](k), traced, why="a common denominator")
    with proof.induction(POSITIVE):
        proof.have(SPREAD > 0, proof.square(phi(k)).times(P(k)), why="λ plus a square")
        proof.have(P(k) / SPREAD > 0, why="a quotient of positive numbers")
        proof.have(proof.goal, step(k), why="this is the next P")
    with proof.show(DIVISOR, why="so the divisor is positive"):
        proof.have(proof.goal, proof.square(phi(k)).times(P(k)), why="λ plus a square")
    with proof.show(P_STEP, why="the covariance"):
        proof.have(proof.goal, step(k), why="P is positive")
    with proof.show(ERROR_STEP, why="the error"):
        named = proof[ERROR](k), proof[ERROR](k + 1)
        proof.have(proof.goal, proof[THETA_UPDATE](k), step(k), *named, why="put in the next P")
    with proof.induction(SOLVED) as before:
        both = step(k), proof[ERROR_STEP](k)
        proof.have(proof.goal, before.assumed[0], *both, why="divide both sides alike")


STOPS = all_of(start >= 0, forall(k, k >= start, eq(phi(k), 0)))
FROZEN = all_of(
    no(exciting(regressor)),
    forall(j, eq(error(start + j), error(start))),
    implies(ne(error(0), 0), ne(error(start), 0)),
    P(start) > 0,
    forall(j, eq(lam**j * P(start + j), P(start))),
    implies(lam < 1, diverges(P)),
)


@claim(
    "scalar-stops",
    "When a scalar regressor stops, the estimate freezes and P grows by 1/λ a step",
    given=[*SCALAR_RLS, STOPS],
    then=FROZEN,
    sample=stopping,
)
def scalar_stops(proof: Proof) -> None:
    """With φ = 0 the divisor is λ. The error is by then a positive multiple of the first error,
    and stays there."""
    _, step, error_step, solved, _ = proof.use(scalar_recursion)
    zero = proof[STOPS][1]
    empty = eq(window(regressor, start, start + j - 1), 0)
    with proof.induction(forall(j, empty)) as nothing:
        proof.have(proof.goal, nothing.assumed[0], zero(start + j), why="one more zero sample")
    with proof.show(no(exciting(regressor)), why="a late window is empty"):
        lower = proof.obtain(exciting(regressor), N, alpha, beta)[3]
        proof.have(alpha <= 0, lower(start), nothing(N + 1), why="the window that starts at k₀")
    with proof.induction(forall(j, eq(error(start + j), error(start)))) as same:
        at = error_step(start + j), zero(start + j)
        proof.have(P(start + j) > 0, why="P is positive")
        proof.have(proof.goal, same.assumed[0], *at, why="the divisor is λ")
    with proof.induction(forall(j, eq(lam**j * P(start + j), P(start)))) as grown:
        at = step(start + j), zero(start + j)
        proof.have(proof.goal, grown.assumed[0], *at, why="the divisor is λ")
    with proof.show(implies(ne(error(0), 0), ne(error(start), 0)), why="an error remains"):
        weight = lam**start * P(start)
        gone = proof.have(
            eq(weight * error(0), 0), solved(start), eq(error(start), 0), why="suppose not"
        )
        proof.have(eq(error(0), 0), gone.under(function(M, M / weight)), why="divide")
    with proof.show(implies(lam < 1, diverges(P)), why="with forgetting"):
        proof.use(geometric_decay)
        scale = lam**start * P(start)
        with proof.show(forall(k, k >= start, lam**k * P(k) >= scale), why="λᵏ P is constant"):
            exponents = proof.use(power_of_sum)(start, k - start)
            proof.have(proof.goal, grown(k - start), exponents, why="exponents add")
        proof.have(forall(k, lam**k > 0), why="λ is positive")
        proof.use(reciprocal_diverges, {a: function(k, lam**k), b: P, c: scale})


STEADY = all_of(c**2 > 0, forall(k, eq(phi(k), c)))
LIMIT = (1 - lam) / c**2
GEOMETRIC = exists(M, forall(k, norm2(error(k)) <= M * norm2(lam**k)))
SETTLED = all_of(
    exciting_with(regressor, 1, c**2, 3 * c**2),
    vanishes(error),
    vanishes(function(k, P(k) - LIMIT)),
    GEOMETRIC,
)


@claim(
    "scalar-weight",
    "For a constant scalar regressor, λᵏ P tends to 0",
    given=[*SCALAR_RLS, lam <= 1, STEADY],
    then=vanishes(function(k, lam**k * P(k))),
    sample=constant,
)
def scalar_weight(proof: Proof) -> None:
    """Its reciprocal gains at least c² at each step."""
    step, steady = proof.use(scalar_recursion)[1], proof[STEADY][1]
    small = proof.use(power_at_most_one)
    weight = lam**k * P(k)
    with proof.induction(forall(k, k * c**2 * weight <= 1)) as bound:
        scaled = proof.have(
            (k + 1) * c**2 * lam * weight <= SPREAD,
            bound.assumed[0].times(lam),
            small(k + 1)[0].times(c**2 * P(k)),
            steady(k),
            why="λᵏ⁺¹ is at most 1",
        )
        proof.have(proof.goal, scaled.times(1 / SPREAD), step(k), why="divide")
    proof.intro()
    late = proof.obtain(proof.use(analysis.archimedes, {analysis.c: (1 + 1 / eps) / c**2}), q)[1]
    proof.choose(q)
    proof.intro()
    far = proof.have(
        k * c**2 >= 1 + 1 / eps, late.times(c**2), proof[k >= q].times(c**2), why="k is large"
    )
    below = proof.have(
        weight + weight / eps <= 1, far.times(weight), bound(k), why="so λᵏ P is small"
    )
    proof.have(weight / eps >= 0, why="no factor is negative")
    one = proof.have(weight <= 1, below, weight / eps >= 0, why="at most 1")
    tiny = proof.have(weight <= eps, below.times(eps), why="and at most ε")
    proof.have(proof.goal, one.times(weight), tiny, why="multiply the two")


@claim(
    "scalar-constant",
    "For a constant scalar regressor c, the error tends to 0 and P to (1 − λ) / c²",
    given=[*SCALAR_RLS, lam <= 1, STEADY],
    then=SETTLED,
    sample=constant,
)
def scalar_constant(proof: Proof) -> None:
    """The error and the distance of P from its limit are both fixed multiples of λᵏ P, which tends
    to 0. P is bounded, so for λ < 1 the convergence is geometric."""
    _, step, _, solved, _ = proof.use(scalar_recursion)
    steady = proof[STEADY][1]
    with proof.show(
        forall(j, eq(window(regressor, j, j + 1), boxed(2 * c**2))), why="any two samples"
    ) as pair:
        proof.have(proof.goal, steady(j), steady(j + 1), why="each brings c²")
    proof.have(exciting_with(regressor, 1, c**2, 3 * c**2), pair, why="between c² and 3 c²")

    weight = function(k, lam**k * P(k))
    proof.use(scalar_weight)
    errors = proof.have(
        forall(k, eq(error(k), error(0) / P(0) * weight(k))), solved, why="divide by P₀"
    )
    proof.use(multiple_vanishes, {a: weight, b: error, c: error(0) / P(0)})
    share = 1 - LIMIT / P(0)
    with proof.induction(forall(k, eq(P(k) - LIMIT, share * weight(k)))) as before:
        proof.have(proof.goal, before.assumed[0], step(k), steady(k), why="one more step")
    proof.use(multiple_vanishes, {a: weight, b: function(k, P(k) - LIMIT), c: share})

    with proof.show(GEOMETRIC, why="P is bounded"):
        top = P(0) + 1 / c**2
        with proof.induction(forall(k, P(k) <= top)):
            spare = proof.have(lam * top + P(0) * P(k) * c**2 >= 0, why="no factor is negative")
            scaled = proof.have(
                P(k) <= top * SPREAD, spare, steady(k), why="the divisor exceeds P c²"
            )
            proof.have(proof.goal, scaled.times(1 / SPREAD), step(k), why="divide")
        first = norm2(error(0) / P(0))
        proof.choose(first * top * top)
        proof.intro()
        below = proof[P(k) <= top]
        squared = proof.have(
            P(k) * P(k) <= top * top, below.times(P(k) + top), why="square the bound"
        )
        proof.have(
            proof.goal,
            squared.times(first * norm2(lam**k)),
            errors(k),
            why="the error is a multiple of λᵏ P",
        )


@claim(
    "scalar-behaviour",
    "How scalar RLS ends, with and without persistent excitation",
    where="Example 7 and Table 5",
    labels=["exam:ScalarEstimation", "tab:RLS_PE_lambda"],
    in_words="Run RLS with one parameter and a scalar measurement without noise, with 0 < λ ≤ 1 "
    "and P_0 > 0.\n"
    "If φ_k = 0 from step k₀ on, the regressor is not persistently exciting. The error stays at "
    "θ̃_{k₀}, which is not 0 unless θ̃_0 is. P_k is divided by λ at each step, and so tends to ∞ "
    "if λ < 1.\n"
    "If φ_k is a constant c ≠ 0, the regressor is persistently exciting. The error tends to 0 and "
    "is at most a constant times λ^k, and P_k tends to (1 − λ) / c².",
    given=[*SCALAR_RLS, lam <= 1],
    then=all_of(implies(STOPS, FROZEN), implies(STEADY, SETTLED)),
    sample=either_regressor,
)
def scalar_behaviour(proof: Proof) -> None:
    """The two rows of the table are the regressor that stops and the constant one. At λ = 1 the
    same formulas give its first column: P stays at its value at k₀, or tends to 0."""
    stops, steady = proof.goal.args
    with proof.show(stops, why="without persistent excitation"):
        proof.use(scalar_stops)
    with proof.show(steady, why="with persistent excitation"):
        proof.use(scalar_constant)
