"""Counterexamples to the matrix-forgetting sidebar as printed."""

from fractions import Fraction

from rlsproof import formulas
from rlsproof.derivations.errata import vdf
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
    says="If P_0 is symmetric and nonsingular, then so is every P_k.",
    correction="If P_0 is positive definite, as it is elsewhere in the paper, then so is every "
    "P_k.",
    note="For the first update with N = 1, α = 1, λ = 1/2 and φ_0 = 0, the start P_0 = −1 gives "
    "P_1⁻¹ = 0.",
    given=[*SCALAR_STEP, say.invertible(S_now)],
    printed=say.ne(S_next, 0),
    values={S_now: [-1], row: [0], lam: "1/2", alpha: 1},
)

moved_by_data = Erratum(
    id="kreisselmeier-equilibrium",
    title="α I is an equilibrium of the update without data",
    kind="remark",
    where="Proposition S1, item 2, matrix-forgetting sidebar",
    repair=kreisselmeier_properties,
    severity="reading",
    says="If P_0⁻¹ ≥ (α/2) I, then P_k⁻¹ = α I is an asymptotically stable equilibrium of the "
    "update.",
    correction="Our statement says that every φ_k is 0.",
    note="An equilibrium is meant of the update without its input. At α I the update adds φ_kᵀ "
    "φ_k, so any other regressor than 0 moves it.",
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
    title="A bounded regressor does not bound P in Cao's scheme, as the sidebar states it",
    kind="false",
    where="Last remark of the matrix-forgetting sidebar",
    repair=cao_bound,
    severity="result",
    says="In the directional forgetting scheme of Cao, if the regressor is bounded, then P_k < β "
    "I for some β and all k.",
    correction="P_k is bounded if the scheme forgets only when ‖φ_k‖ ≥ ε, for some fixed ε > 0. "
    "The regressor then need not be bounded.",
    note="As the sidebar states it, the scheme forgets whenever φ_k is not 0, however small it "
    "is. Take one parameter, λ = 1/2, P_0 = 1 and φ_k = 2^{−k−1}. Then P_k⁻¹ = 2^{−k} (2 − "
    "2^{−k}), so P_k diverges. This concerns the sidebar's account; we have not checked the "
    "article that it cites.",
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
    repeats=vdf.transposes,
    says="Cao's update of P ends with P_{k+1} = P̄_k − P̄_k φ_k (1 + φ_kᵀ P̄_k φ_k)⁻¹ φ_kᵀ P̄_k.",
    correction="Exchange φ_k and φ_kᵀ.",
    note="This is the formula of Proposition 8 again. The regressor is a row, so P̄_k φ_k exists "
    "only for n = 1. A square φ_k, for which both forms exist, shows that they differ.",
    given=[inflated > 0],
    printed=eq(_as_printed(square), formulas.covariance_update(inflated, square, 1)),
    values={inflated: [[1, 0], [0, 1]], square: [[0, 1], [0, 0]]},
    ill_formed=lambda: _as_printed(h),
)
