"""Corrections on persistent excitation and the bounds on P."""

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
from rlsproof.proof.limits import bounded, vanishes
from rlsproof.proof.notation import eq, forall, no, total

ONES = {n: 1, p: 1, phi: [[[1]]]}

doubled_window = Erratum(
    id="doubled-window",
    title="Doubling N does not double α",
    kind="false",
    where="After Definition 1",
    repair=longer_windows,
    says="If Definition 1 holds with N, α and β, then it holds with 2N, 2α and 2β.",
    correction="The remark is true with 2N + 1 in place of 2N.",
    note="A window holds N + 1 samples, so two of them hold one more than the window for 2N. For "
    "φ_k = 1 and N = 1, α = 2 will do, but the window for 2N holds 3, not 4.",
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
    says="For λ = 1, P_k⁻¹ = F_{0,k} + P_0⁻¹.",
    correction="P_k⁻¹ = F_{0,k−1} + P_0⁻¹. Proposition 3 and the conclusion of Example 1 hold as "
    "they are stated.",
    note="Sample k first enters P_{k+1}. For φ_k = 1 and P_0 = 1 the lemma gives P_1⁻¹ = 3, and "
    "the value is 2.",
    given=NO_FORGETTING,
    printed=forall(k, k >= 1, eq(S(k), F(0, k) + S(0))),
    values=_ones,
    shown=[S(1), F(0, 1) + S(0)],
)

proposition_3_cover = Erratum(
    id="proposition-3-cover",
    title="The proof of Proposition 3 carries the index of Lemma 1",
    kind="proof",
    where="Proof of Proposition 3",
    repair=proposition_3,
    repeats=lemma_1_index,
    says="F_{0,k} is at most the sum of the first ⌈k/(N + 1)⌉ windows.",
    correction="Read F_{0,k−1} for F_{0,k}. The proposition is true.",
    note="These windows leave out sample k when N + 1 divides k. It is the sample that Lemma 1 "
    "counts once too often, so the two slips cancel.",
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
    kind="misprint",
    where="Example 1",
    repair=fading_regressor,
    repeats=lemma_1_index,
    says="P_k⁻¹ is P_0⁻¹ plus the sum of 1/(i + 1) from i = 0 to k.",
    correction="The sum ends at k − 1. The conclusion, that P_k tends to 0 without persistent "
    "excitation, stands.",
    note="This is the index of Lemma 1 again.",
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
    says="With a and b for the lower and upper bounds on P_k⁻¹, (1 + (1 − λ) N) a − λ b equals a "
    "+ (1 − λ) N a − b.",
    correction="It is − λ b. The next line goes on from the right expression.",
    note="The last term has lost its λ.",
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
    says="With a and b for the bounds on P_k⁻¹, any N ≥ (λ b − a) / ((1 − λ) a) meets Definition "
    "1 with α = (1 + (1 − λ) N) a − λ b.",
    correction="Take N strictly larger. The proposition is true.",
    note="At equality this α is 0, as for λ = 1/2, a = 1, b = 4 and N = 2. Definition 1 needs α > "
    "0.",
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
    says="If λ = 1 and the regressor is not persistently exciting, then some singular values of "
    "P_k tend to 0. The text before Example 7 says so too.",
    correction="The smallest singular value tends to 0 exactly when the sum of the ‖φ_k‖² "
    "diverges.",
    note="That is so in the examples to which the table refers, but not in general. For φ_k = 0, "
    "P_k never changes, as the paper itself notes in Example 7.",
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
    title="Wind-up comes from too little excitation, not from too much",
    kind="remark",
    where="Table 4, not persistent and λ < 1",
    repair=covariance_behaviour,
    severity="reading",
    says="If λ < 1 and the regressor is not persistently exciting, then some singular values of "
    "P_k diverge. The text before Example 7 and after Example 9 says so too.",
    correction="Our statement is for a bounded regressor, and reads diverge as being unbounded. "
    "The converse then holds too.",
    note="We take this to be about a regressor with too little information. Definition 1 also "
    "excludes one that grows without bound, and φ_k = k + 1 takes P_k to 0.",
    given=[*COVARIANCE, lam < 1, no(exciting(phi))],
    printed=no(vanishes(P)),
    values=_growing,
    shown=[P(1), P(2), P(4)],
    closed_form=growing_regressor,
)

gaussian_noise = Erratum(
    id="gaussian-noise",
    title="Gaussian noise is persistently exciting in a looser sense than Definition 1",
    kind="remark",
    where="Example 6",
    repair=unbounded_regressor,
    severity="reading",
    says="The regressor that is made of Gaussian white noise is persistently exciting, so Theorem "
    "7 applies.",
    correction="The example illustrates Theorem 7 on a finite run, and its rates of convergence "
    "are as the paper says.",
    note="That is the usual sense of the term for a random input. Definition 1 asks for the same "
    "bounds on every window of an infinite run, and Gaussian noise is almost surely unbounded. We "
    "do not check that fact of probability; our instance is another unbounded regressor, φ_k = k "
    "+ 1.",
    given=[no(bounded(phi))],
    printed=exciting(phi),
    values=_growing,
    shown=[F(0, 1), F(10, 11), F(100, 101)],
    closed_form=unbounded_regressor,
)
