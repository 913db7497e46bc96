"""Where the paper is wrong about persistent excitation and the bounds on P."""

from fractions import Fraction

from rlsproof.derivations.excitation import samples
from rlsproof.derivations.excitation.converse_bounds import ABOVE, BELOW, least, proposition_5
from rlsproof.derivations.excitation.covariance_behaviour import collapses, covariance_behaviour
from rlsproof.derivations.excitation.no_forgetting import NO_FORGETTING, lemma_1, proposition_3
from rlsproof.derivations.excitation.persistence import EXCITING, longer_windows, q
from rlsproof.derivations.excitation.persistence import unbounded_regressor
from rlsproof.derivations.excitation.samples import high, low
from rlsproof.derivations.excitation.unexcited import HARMONIC, fading_regressor, growing_regressor
from rlsproof.derivations.excitation.unexcited import idle_regressor
from rlsproof.derivations.foundations.setting import COVARIANCE, I, N, P, S, alpha, beta, exciting
from rlsproof.derivations.foundations.setting import exciting_with, i, k, lam, n, p, phi
from rlsproof.derivations.foundations.windows import F
from rlsproof.proof import Erratum
from rlsproof.proof.instances import Instance
from rlsproof.proof.limits import bounded
from rlsproof.proof.notation import eq, forall, no, total

ONES = {n: 1, p: 1, phi: [[[1]]]}

doubled_window = Erratum(
    id="doubled-window",
    title="Doubling N does not double α",
    kind="false",
    where="After Definition 1",
    repair=longer_windows,
    note="A window holds N + 1 samples, so two of them end to end hold 2N + 2, one more than the "
    "window for 2N. For φ ≡ 1 and N = 1, α = 2 will do, but the window for 2N holds 3, not 4. "
    "The remark is true with 2N + 1 in place of 2N.",
    given=[EXCITING],
    printed=exciting_with(phi, 2 * N, 2 * alpha, 2 * beta),
    values={**ONES, N: 1, alpha: 2, beta: 2},
    shown=[F(0, 2 * N), 2 * alpha],
)


def _unit_start(instance: Instance, forgetting: Fraction | int) -> None:
    instance[n], instance[lam] = 1, forgetting
    samples.starting_at(instance, instance[I])


def _ones(instance: Instance) -> None:
    instance[p], instance[phi] = 1, [[[1]]]
    _unit_start(instance, 1)


lemma_1_index = Erratum(
    id="lemma-1-index",
    title="Lemma 1 counts one sample too many",
    kind="false",
    where="Lemma 1",
    repair=lemma_1,
    note="Sample k takes P from step k to step k + 1, so at step k the sum ends at k − 1. For "
    "φ ≡ 1 and P₀ = 1 the information after one step is 2, where the lemma gives 3.",
    given=NO_FORGETTING,
    printed=forall(k, k >= 1, eq(S(k), F(0, k) + S(0))),
    values=_ones,
    shown=[S(1), F(0, 1) + S(0)],
)

proposition_3_cover = Erratum(
    id="proposition-3-cover",
    title="The proof of Proposition 3 fits k + 1 samples into windows that hold k",
    kind="proof",
    where="Proof of Proposition 3",
    repair=proposition_3,
    note="The proof bounds the samples 0 to k by q = ⌈k / (N + 1)⌉ whole windows, which leave out "
    "sample k when N + 1 divides k. Lemma 1 as printed counts that same sample once too often. "
    "The two slips cancel, and the proposition is true.",
    given=[EXCITING, q * (N + 1) >= k, (q - 1) * (N + 1) < k],
    printed=F(0, k) <= F(0, q * (N + 1) - 1),
    values={**ONES, N: 1, alpha: 2, beta: 2, k: 2, q: 1},
    shown=[F(0, k), F(0, q * (N + 1) - 1)],
)


def _harmonic(instance: Instance) -> None:
    samples.harmonic(instance)
    _unit_start(instance, 1)


example_1_index = Erratum(
    id="example-1-index",
    title="The sum in Example 1 has one term too many",
    kind="false",
    where="Example 1",
    repair=fading_regressor,
    note="This is the slip of Lemma 1 again: the sum must end at k − 1. The example's conclusion, "
    "that P tends to 0 without persistent excitation, stands.",
    given=[*NO_FORGETTING, HARMONIC],
    printed=forall(k, eq(S(k), total(I / (i + 1), i, 0, k + 1) + S(0))),
    values=_harmonic,
    shown=[S(1), total(I / (i + 1), i, 0, 2) + S(0)],
)


def _loose_bounds(instance: Instance) -> None:
    instance[p], instance[phi] = 1, [[[1]]]
    _unit_start(instance, Fraction(1, 2))
    instance[low], instance[high], instance[N] = 1, 4, 2


_PROPOSITION_5 = [
    *COVARIANCE,
    lam < 1,
    low > 0,
    ABOVE,
    BELOW,
    (lam * high - low) / (1 - lam) / low <= N,
]

proposition_5_factor = Erratum(
    id="proposition-5-factor",
    title="The first line of the proof of Proposition 5 drops a λ",
    kind="proof",
    where="Proof of Proposition 5",
    repair=proposition_5,
    note="With a and b for the lower and upper bounds on S, the line ends in − b I where it needs "
    "− λ b I. The next line goes on from the right expression.",
    given=_PROPOSITION_5,
    printed=eq(least(N), low + (1 - lam) * N * low - high),
    values=_loose_bounds,
    shown=[least(N), low + (1 - lam) * N * low - high],
)

proposition_5_window = Erratum(
    id="proposition-5-window",
    title="The window that Proposition 5 allows can give α = 0",
    kind="proof",
    where="Proof of Proposition 5",
    repair=proposition_5,
    note="The proof takes the lower bound of the proposition as the α of Definition 1, which must "
    "be positive. At the least N allowed it can be 0, as for λ = 1/2, bounds 1 and 4, and N = 2. "
    "Any larger N will do, so the regressor is persistently exciting all the same.",
    given=_PROPOSITION_5,
    printed=least(N) > 0,
    values=_loose_bounds,
    shown=[N, least(N)],
)


def _idle(instance: Instance) -> None:
    instance[p] = 1
    _unit_start(instance, 1)
    samples.zero_regressor(instance)


table_4_no_forgetting = Erratum(
    id="table-4-no-forgetting",
    title="Without excitation or forgetting, no singular value of P need tend to 0",
    kind="false",
    where="Table 4, not persistent and λ = 1",
    repair=covariance_behaviour,
    note="For φ ≡ 0, P never changes. Some singular value tends to 0 exactly when the sum of the "
    "‖φ‖² diverges, and all of them do exactly when the smallest eigenvalue of the total "
    "information diverges. The text before Example 7 repeats the table's claim.",
    given=[*NO_FORGETTING, no(exciting(phi))],
    printed=collapses(P),
    values=_idle,
    shown=[P(0), P(100)],
    closed_form=idle_regressor,
)


def _growing(instance: Instance) -> None:
    _unit_start(instance, Fraction(1, 2))
    samples.growing(instance)


table_4_forgetting = Erratum(
    id="table-4-forgetting",
    title="With forgetting, P can tend to 0 without persistent excitation",
    kind="false",
    where="Table 4, not persistent and λ < 1",
    repair=covariance_behaviour,
    note="Definition 1 has an upper bound too. The regressor φ = k + 1 breaks that one, and takes "
    "P to 0. For a bounded regressor the table is right if to diverge means to be unbounded, and "
    "then the converse holds too. The text before Example 7 and after Example 9 repeats the "
    "table's claim.",
    given=[*COVARIANCE, lam < 1, no(exciting(phi))],
    printed=no(bounded(P)),
    values=_growing,
    shown=[P(1), P(2), P(4)],
    closed_form=growing_regressor,
)

gaussian_noise = Erratum(
    id="gaussian-noise",
    title="Gaussian noise is not persistently exciting by Definition 1",
    kind="false",
    where="Example 6",
    repair=unbounded_regressor,
    note="The example calls a Gaussian regressor persistently exciting, and so applies Theorem 7. "
    "But almost every run of Gaussian noise is unbounded, and no unbounded regressor has the β of "
    "Definition 1. So the convergence that the example shows does not follow from that theorem. "
    "A random run has no exact form: the instance here is another unbounded regressor, φ = k + 1.",
    given=[no(bounded(phi))],
    printed=exciting(phi),
    values=_growing,
    shown=[F(0, 1), F(10, 11), F(100, 101)],
    closed_form=growing_regressor,
)
