"""Three regressors that are not persistently exciting: one fades, one grows and one is 0."""

from rlsproof.derivations.excitation.condition_number import conditioned
from rlsproof.derivations.excitation.covariance_behaviour import collapses
from rlsproof.derivations.excitation.covariance_bounds import information_gains
from rlsproof.derivations.excitation.no_forgetting import ALL_DIRECTIONS, K1, NO_FORGETTING, K, M
from rlsproof.derivations.excitation.no_forgetting import fills, information_fills, inverse_vanishes
from rlsproof.derivations.excitation.persistence import LOWER, q, regressor_below
from rlsproof.derivations.excitation.samples import growing, harmonic, idle, with_eigenvalues
from rlsproof.derivations.foundations.sequences import power_at_most_one
from rlsproof.derivations.foundations.setting import COVARIANCE, FORGETTING, P_UPDATE, S_UPDATE, I
from rlsproof.derivations.foundations.setting import N, P, S, alpha, beta, exciting, i, j, k, l, lam
from rlsproof.derivations.foundations.setting import n, phi
from rlsproof.derivations.foundations.windows import F, window_grows, window_splits
from rlsproof.proof import Proof, claim
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import all_of, eq, exists, forall, no, total
from rlsproof.proof.textbook import analysis

HARMONIC = forall(k, eq(phi(k).T @ phi(k), I / (k + 1)))


@claim(
    "harmonic-windows",
    "A window of the harmonic series lies between its length times its last and its first term",
    given=[HARMONIC],
    then=forall(
        [l, j], all_of((j + l) * F(j, j + l - 1) >= l * I, (j + 1) * F(j, j + l - 1) <= l * I)
    ),
    sample=harmonic,
)
def harmonic_windows(proof: Proof) -> None:
    """Add one term at a time."""
    with proof.induction(proof.goal) as shorter:
        proof.intro()
        lower, upper = proof.goal.args
        sample = phi(j + l).T @ phi(j + l)
        term = proof.have(eq((j + l + 1) * sample, I), proof[HARMONIC](j + l), why="the new term")
        before = shorter.assumed[0](j)
        proof.have(lower, before[0], term, why="the old terms are not negative")
        proof.have(
            upper, before[1], term, proof.square(phi(j + l).T).times(l), why="it is the smallest"
        )


@claim(
    "harmonic-diverges",
    "The harmonic series diverges",
    given=[HARMONIC],
    then=ALL_DIRECTIONS,
    sample=harmonic,
)
def harmonic_diverges(proof: Proof) -> None:
    """Doubling the number of terms adds at least one half."""
    windows, splits = proof.use(harmonic_windows), proof.use(window_splits)
    with proof.show(exists(K, 2 * F(0, K) >= 0), why="to begin with") as start:
        proof.choose(0)
    with proof.induction(forall(q, exists(K, 2 * F(0, K) >= q * I)), start) as halves:
        reached = proof.obtain(halves.assumed[0], K1)[1]
        added = windows(K1 + 1, K1 + 1)[0].times(1 / (K1 + 1))
        half = proof.have(2 * F(K1 + 1, 2 * K1 + 1) >= I, added, why="as many terms again")
        proof.choose(2 * K1 + 1)
        proof.have(
            proof.goal, splits(0, K1 + 1, 2 * K1 + 2), reached, half, why="add the two parts"
        )
    proof.intro()
    enough = proof.obtain(proof.use(analysis.archimedes, {analysis.c: 2 * M}), q)[1]
    reached = proof.obtain(halves(q), K1)[1]
    proof.choose(K1)
    proof.intro()
    later = proof.use(window_grows)(0, K1 + 1, k + 1)
    proof.have(proof.goal, later, reached, enough, why="later terms only add to it")


@claim(
    "fading-regressor",
    "Without forgetting, P can tend to 0 without persistent excitation",
    where="Example 1",
    labels=["exam:CounterExample"],
    in_words="Let P_k follow the RLS update with λ = 1 from a positive definite P_0, and let φ_kᵀ "
    "φ_k = I / (k + 1). Then the regressor is not persistently exciting, and yet P_k tends to 0, "
    "since\n"
    " P_k⁻¹ = P_0⁻¹ + (1 + 1/2 + … + 1/k) I.",
    given=[*NO_FORGETTING, HARMONIC],
    then=all_of(
        no(exciting(phi)), forall(k, eq(S(k), total(I / (i + 1), i, 0, k) + S(0))), vanishes(P)
    ),
    sample=harmonic,
)
def fading_regressor(proof: Proof) -> None:
    """The paper's regressor is 1 / √(k + 1). Its late windows hold almost nothing, but its total
    information is the harmonic series, which diverges."""
    not_exciting, rest = proof.goal.args
    with proof.show(not_exciting, why="late windows fall below any α"):
        proof.obtain(exciting(phi), N, alpha, beta)
        late = proof.obtain(proof.use(analysis.archimedes, {analysis.c: (N + 1) / alpha}), q)[1]
        upper = proof.use(harmonic_windows)(N + 1, q)[1]
        lower = proof[LOWER](q).times(q + 1)
        ordered = proof.have((q + 1) * alpha * I <= (N + 1) * I, lower, upper, why="window q")
        both = proof.have((q + 1) * alpha * n <= (N + 1) * n, ordered, why="take traces")
        proof.have(alpha * n <= 0, both, late.times(alpha * n), why="q α is at least N + 1")
    proof.use(information_gains)
    with proof.induction(rest.args[0]) as before:
        step = proof[S_UPDATE](k), proof[HARMONIC](k), eq(lam, 1)
        proof.have(proof.goal, before.assumed[0], *step, why="add sample k")
    proof.use(harmonic_diverges)
    proof.use(information_fills)


GROWING = forall(k, eq(phi(k).T @ phi(k), (k + 1) * (k + 1) * I))


@claim(
    "growing-regressor",
    "A growing regressor is not persistently exciting, yet takes P to 0 whatever λ is",
    given=[*COVARIANCE, GROWING],
    then=all_of(no(exciting(phi)), vanishes(P)),
    sample=growing,
)
def growing_regressor(proof: Proof) -> None:
    """It breaks the upper bound of Definition 1, while the newest sample alone makes S large."""
    with proof.show(no(exciting(phi)), why="samples pass any β"):
        proof.obtain(exciting(phi), N, alpha, beta)
        late = proof.obtain(proof.use(analysis.archimedes, {analysis.c: beta}), q)[1]
        below = proof.use(regressor_below)(q)
        both = proof.have(
            (q + 1) * (q + 1) * n <= beta * n, below, proof[GROWING](q), why="take traces"
        )
        proof.have((q * q + q + 1) * n <= 0, both, late.times(n), why="q is at least β")
    proof.use(information_gains)
    with proof.show(fills(S), why="the newest sample"):
        late = proof.obtain(proof.use(analysis.archimedes, {analysis.c: M}), q)[1]
        proof.choose(q + 1)
        proof.intro()
        large = proof.have(k * k >= M, late, proof[k >= 1].times(k), why="k² is at least k")
        step = proof[S_UPDATE](k - 1), proof[GROWING](k - 1)
        proof.have(proof.goal, *step, large, why="sample k − 1 brings k² I")
    proof.use(inverse_vanishes)


IDLE = forall(k, eq(phi(k), 0))


@claim(
    "idle-regressor",
    "With no regressor at all, P is its first value over λᵏ",
    given=[*FORGETTING, eq(P(0), I), P_UPDATE, IDLE],
    then=all_of(
        no(exciting(phi)),
        forall(k, eq(P(k), I / lam**k)),
        no(collapses(P)),
        forall(k, conditioned(P(k), 1)),
    ),
    sample=with_eigenvalues(idle),
)
def idle_regressor(proof: Proof) -> None:
    """P stays a multiple of I that is at least I. So no singular value tends to 0, and the
    condition number is 1, although no window holds any information."""
    with proof.induction(forall(k, eq(F(0, k - 1), 0))) as nothing:
        proof.have(proof.goal, nothing.assumed[0], proof[IDLE](k), why="one more zero sample")
    with proof.show(no(exciting(phi)), why="the first window is empty"):
        proof.obtain(exciting(phi), N, alpha, beta)
        proof.have(alpha * n <= 0, proof[LOWER](0), nothing(N + 1), why="take traces")
        proof.have(alpha * n > 0, why="but both factors are positive")
    with proof.induction(forall(k, eq(P(k), I / lam**k)), eq(P(0), I)) as grown:
        step = proof[P_UPDATE](k), proof[IDLE](k)
        proof.have(proof.goal, grown.assumed[0], *step, why="the update only divides by λ")
    with proof.show(no(collapses(P)), why="P is at least I"):
        denied = proof.obtain(proof[collapses(P)](1), K1)[1](K1)
        small = proof.use(power_at_most_one)(K1)[0]
        proof.have(P(K1) >= I, grown(K1), small.times(1 / lam**K1), why="λ is at most 1")
        proof.have(proof.goal, denied, why="so no singular value is below 1")
    with proof.show(forall(k, conditioned(P(k), 1)), grown, why="all its eigenvalues are equal"):
        proof.choose(1 / lam**k)
