"""Counterexamples to the matrix-forgetting sidebar as printed."""

from fractions import Fraction

from rlsproof import formulas
from rlsproof.derivations.foundations import sequences
from rlsproof.derivations.foundations.setting import alpha, beta, eps, k, lam, n
from rlsproof.derivations.relatives.cao import cao_bound, cao_covariance, h
from rlsproof.derivations.relatives.kreisselmeier import kreisselmeier_properties
from rlsproof.derivations.relatives.kreisselmeier_step import PARAMETERS
from rlsproof.proof import Erratum, Proof, Term, claim
from rlsproof.proof import notation as say
from rlsproof.proof.instances import Instance
from rlsproof.proof.limits import bounded
from rlsproof.proof.notation import all_of, conjuncts, eq, exists, eye, forall, function, inverse
from rlsproof.proof.notation import size

S_now, S_next, row = say.matrix("S", 1, 1), say.matrix("S+", 1, 1), say.matrix("phi", 1, 1)
SCALAR_STEP = (
    *PARAMETERS[:3],
    eq(S_next, formulas.kreisselmeier_first_update(S_now, row, lam, alpha, 1)),
)

indefinite_start = Erratum(
    id="kreisselmeier-singular",
    title="A nonsingular start does not keep P nonsingular",
    kind="false",
    where="Proposition S1, item 1, matrix-forgetting sidebar",
    repair=kreisselmeier_properties,
    note="The proposition asks only that P_0 be symmetric and nonsingular. From P_0 = −1 the next "
    "information is 0, so P_1 does not exist. With P_0 positive definite, every P_k is too.",
    given=[*SCALAR_STEP, say.invertible(S_now)],
    printed=say.ne(S_next, 0),
    values={S_now: [-1], row: [0], lam: "1/2", alpha: 1},
)

moved_by_data = Erratum(
    id="kreisselmeier-equilibrium",
    title="α I is an equilibrium only without data",
    kind="false",
    where="Proposition S1, item 2, matrix-forgetting sidebar",
    repair=kreisselmeier_properties,
    note="At S = αI the update adds φᵀφ, so any regressor other than 0 moves it. The item holds "
    "when every regressor is 0.",
    given=[*SCALAR_STEP, eq(S_now, alpha * say.eye(1))],
    printed=eq(S_next, S_now),
    values={row: [1], lam: "1/2", alpha: 1},
)

half = say.number(Fraction(1, 2))
s, row, one = say.sequence("S", 1, 1), say.sequence("phi", 1, 1), eye(1)
FADING = (
    eq(s(0), one),
    forall(k, eq(row(k), half ** (k + 1) * one)),
    forall(k, eq(s(k + 1), formulas.cao_information_update(s(k), row(k), half))),
)
P_BOUNDED = exists(beta, beta > 0, forall(k, inverse(s(k)) < beta * one))


def low_bounds(instance: Instance) -> None:
    """A finite window cannot outrun every bound, so it is asked to outrun these."""
    instance.horizon = 12
    instance.ranges["beta"] = lambda bound: [1, 10, 100]


@claim(
    "cao-fading",
    "Fading regressors wind Cao's P up",
    given=FADING,
    then=all_of(
        forall(k, eq(s(k), (2 - half**k) * half**k * one)), bounded(row), say.no(P_BOUNDED)
    ),
    sample=low_bounds,
)
def cao_fading(proof: Proof) -> None:
    """With one parameter the scheme is uniform forgetting, however small the regressor is."""
    closed, limited, unbounded = conjuncts(proof.goal)
    start, rows, update = (proof[rule] for rule in FADING)
    small = proof.use(sequences.power_at_most_one, {lam: half})
    value = (2 - half**k) * half**k
    with proof.show(forall(k, value > 0), why="the closed form is positive"):
        proof.have(2 - half**k > 0, small(k)[0], why="the powers are at most 1")
    with proof.induction(closed, start) as formula:
        visible = row(k) @ s(k) @ row(k).T
        proof.have(
            value * half ** (k + 1) * half ** (k + 1) > 0, why="a product of positive numbers"
        )
        proof.have(visible > 0, formula.assumed[0], rows(k), why="φ S φᵀ is this number")
        halved = proof.have(
            eq(s(k) @ row(k).T @ inverse(visible) @ row(k) @ s(k), s(k)),
            formula.assumed[0],
            rows(k),
            why="all of S is seen",
        )
        proof.have(
            proof.goal, update(k), halved, formula.assumed[0], rows(k), why="halve it and add φ²"
        )
    proof.have(forall(k, s(k) > 0), formula, forall(k, value > 0), why="so P exists")
    with proof.show(limited, why="the regressors are bounded"):
        proof.choose(1)
        proof.have(proof.goal, rows, small, why="they are at most 1")
    with proof.show(unbounded, why="P is not") as supposed:
        bound = proof.obtain(supposed.assumed[0], beta)[1]
        proof.use(sequences.geometric_decay, {lam: half})
        (K,) = say.integers("K_1")
        tail = proof.obtain(
            proof.use(
                sequences.eventually_small, {sequences.a: function(k, half**k), eps: 1 / (2 * beta)}
            ),
            K,
        )[1]
        large = proof.have(
            beta * s(K) @ s(K) >= s(K),
            bound(K).between(s(K)),
            why="multiply the bound by S on both sides",
        )
        at_K = say.at(value, k, K)
        large = proof.have(beta * at_K * at_K >= at_K, large, formula(K), why="the closed form")
        large = proof.have(beta * at_K >= 1, large, at_K > 0, why="divide")
        proof.have(
            say.FALSE,
            large,
            tail(K).times(beta),
            proof.have(beta * half**K * half**K > 0, why="a product of positive numbers"),
            why="but S is below 1 / β by then",
        )


no_dead_zone = Erratum(
    id="cao-unbounded",
    title="Bounded regressors do not bound Cao's P",
    kind="false",
    where="Last remark of the matrix-forgetting sidebar",
    repair=cao_bound,
    note="As printed the scheme forgets whenever φ is not 0, however small it is. With λ = 1/2 and "
    "regressors that halve at each step, the information tends to 0. Forgetting only when ‖φ‖ "
    "≥ ε gives the bound, and then the regressors need not be bounded.",
    given=[*FADING, bounded(row)],
    printed=P_BOUNDED,
    values=low_bounds,
    shown=[inverse(s(1)), inverse(s(5)), inverse(s(10))],
    closed_form=cao_fading,
)

inflated = say.matrix("P-", n, n)


def _as_printed(phi: Term) -> Term:
    return (
        inflated
        - inflated @ phi @ inverse(eye(size(phi)[1]) + phi.T @ inflated @ phi) @ phi.T @ inflated
    )


square = say.matrix("phi", n, n)

swapped_transposes = Erratum(
    id="cao-transposes",
    title="The update of P swaps φ and its transpose",
    kind="misprint",
    where="Cao's update of P, matrix-forgetting sidebar",
    repair=cao_covariance,
    note="The regressor is a row, so the printed product P̄ φ exists only for n = 1. It should be "
    "P̄ φᵀ (1 + φ P̄ φᵀ)⁻¹ φ P̄. A square φ, for which both can be formed, shows that they "
    "differ.",
    given=[inflated > 0],
    printed=eq(_as_printed(square), formulas.covariance_update(inflated, square, 1)),
    values={inflated: [[1, 0], [0, 1]], square: [[0, 1], [0, 0]]},
    ill_formed=lambda: _as_printed(h),
)
