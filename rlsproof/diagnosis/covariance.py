"""Decide whether P is bounded, and why not, from the excitation and the exact P together.

Neither is enough alone. P also rises, harmlessly, from a tiny P0; and it also levels off when the
data's rounding is all that excites it.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from rlsproof.core.problem import Problem
from rlsproof.diagnosis.excitation import Excitation, Relation
from rlsproof.diagnosis.resolution import log_precision
from rlsproof.diagnosis.sizes import Sizes

DIVERGING = ("wind-up", "data-rounding", "fading")

LARGE_RISE = 3  # powers of ten: more than P varies under steady excitation
_NEARLY_DEPENDENT = 1e-4  # its square, the conditioning of P, is beyond float32
SETTLING = 5  # memories, after which under 1% of the old information is left
_FEWEST_FOR_A_RATE = 20  # steps
_WEAKENED = 10  # a fall in amplitude that chance does not bring; it raises P 100-fold
# P is still rising if it gains this many powers of ten (5%) from each of these parts to the next.
_STEADY_GAIN, _PARTS = 0.02, 6


@dataclass(frozen=True)
class Behaviour:
    """The `cause`, and the `stretch` of steps that shows it; P rose there by 10 ** `rise`.

    Excitation is `lacking` in a part of the stretch, late in which the `relations` hold.
    """

    cause: str
    stretch: range
    rise: float = 0.0
    lacking: range = range(0)
    relations: list[Relation] = field(default_factory=list)
    times: int = 1


def decades_per_step(lam: float) -> float:
    return -math.log10(lam)


def memory(lam: float, steps: int) -> int:
    """The number of samples that the filter remembers, at most the record."""
    return steps if lam == 1 else min(steps, round(1 / (1 - lam)))


def closing(stretch: range, lam: float) -> range:
    """The end of a stretch: long enough to show a rate, and clear of its opening transient."""
    wanted = max(_FEWEST_FOR_A_RATE, SETTLING * memory(lam, len(stretch)))
    return stretch[-max(1, min(len(stretch) // 2, wanted)) :]


def lasting_gap(gaps: list[range], steps: int, lam: float) -> range | None:
    """The gap at the end of the record, unless it is brief or the usual pause of this input."""
    if not gaps or gaps[-1].stop < steps:
        return None
    *earlier, last = gaps
    growth = len(last) * decades_per_step(lam)
    if growth < 1 and 4 * len(last) < steps:
        return None
    alike = sum(2 * len(gap) >= len(last) and gap.start < last.start for gap in earlier)
    return None if alike >= (1 if growth < 1 else 2) else last


def classify(
    problem: Problem, data: Excitation, gaps: list[range], sizes: Sizes
) -> list[Behaviour]:
    """The main behaviour, and then the worst burst that comes before or after it."""
    found = [_main(problem, data, gaps, sizes)]
    rises = {gap: sizes.rise(gap.start, gap[-1]) for gap in gaps}
    bursts = [gap for gap in gaps if rises[gap] >= LARGE_RISE]
    main = found[0].stretch
    if found[0].cause == "burst":
        found[0] = replace(found[0], times=max(len(bursts), 1))
    elif others := [g for g in bursts if g.stop <= main.start + data.n or g.start >= main.stop]:
        worst = max(others, key=rises.__getitem__)
        found.append(Behaviour("burst", worst, rises[worst], times=len(others)))
    return [_located(behaviour, data, gaps) for behaviour in found]


def _located(behaviour: Behaviour, data: Excitation, gaps: list[range]) -> Behaviour:
    stretch, relations = behaviour.stretch, behaviour.relations
    if stretch in gaps:
        stretch, relations = data.relations_in_gap(stretch)
    if stretch.start:
        stretch = range(data.onset(stretch), stretch.stop)
    return replace(behaviour, lacking=stretch, relations=relations)


def final_rate(behaviour: Behaviour, sizes: Sizes, lam: float) -> float:
    """The factor by which the fastest-growing P_jj grew in each of the closing steps."""
    whole = range(int(sizes.steps[-1]) + 1)
    end = closing(behaviour.stretch if behaviour.cause in DIVERGING else whole, lam)
    return float(10 ** sizes.slope(end.start - 1, end[-1]))


def _main(problem: Problem, data: Excitation, gaps: list[range], sizes: Sizes) -> Behaviour:
    lam, whole = float(problem.lam), range(data.steps)
    if data.steps * data.p < 2 * data.n:
        return Behaviour("short", whole)
    if gap := lasting_gap(gaps, data.steps, lam):
        cause = "unexcited" if lam == 1 else _cause_in_gap(problem, data, gap, sizes)
        return Behaviour(cause, gap, sizes.rise(gap.start, gap[-1]))
    rise = _large_rise(data, sizes, lam)
    if rise and rise.cause == "fading":
        # A gap at the end that did not count as lasting is a pause like the earlier ones.
        paused = gaps and gaps[-1].stop == data.steps
        if not paused or sizes.rise(gaps[-1].start, whole[-1]) < rise.rise / 2:
            return rise
        rise = Behaviour("burst", gaps[-1], sizes.rise(gaps[-1].start, whole[-1]))
    bursts = [Behaviour("burst", gap, sizes.rise(gap.start, gap[-1])) for gap in gaps]
    worst = max(bursts, key=lambda burst: burst.rise, default=None)
    if worst and worst.rise >= LARGE_RISE and not (rise and rise.rise > 2 * worst.rise):
        return worst
    if rise:
        return rise
    longest_pause = max(map(len, gaps), default=data.shortest)
    recent = whole[-max(SETTLING * memory(lam, data.steps), 2 * longest_pause) :]
    if data.independence(recent) < _NEARLY_DEPENDENT:
        always = data.independence(whole) < _NEARLY_DEPENDENT
        return Behaviour("weak", whole if always else recent, max(sizes.rise(0, whole[-1]), 0))
    return Behaviour("healthy", whole)


def _cause_in_gap(problem: Problem, data: Excitation, gap: range, sizes: Sizes) -> str:
    """P either still grows, or has stopped at a level that shows what holds it."""
    lam, end = float(problem.lam), closing(gap, float(problem.lam))
    if sizes.slope(end.start - 1, end[-1]) > decades_per_step(lam) / 2:
        return "wind-up"
    # 1 / P_jj is the weighted sum of squares of the part of column j that the others lack.
    weight = data.p * (1 - lam**data.steps) / (1 - lam)
    own_part = -(sizes.diagonal[-1] + math.log10(weight)) / 2 - np.log10(data.scale)
    if (own_part > np.log10(data.noise(end) * data.n)).all():
        return "wind-up"  # too early to see: earlier information still holds P
    if problem.phi.dtype == object:
        own_noise = min(map(log_precision, problem.phi.reshape(-1, data.n).T))
        if (own_part > own_noise).all():
            return "fading" if _still_rising(sizes, gap) else "weak"
    return "data-rounding"


def _large_rise(data: Excitation, sizes: Sizes, lam: float) -> Behaviour | None:
    """A large rise of P that weaker excitation caused, rather than a small P0."""
    rises = sizes.diagonal - np.minimum.accumulate(sizes.diagonal)
    for index in (len(rises) - 1, int(rises.max(axis=1).argmax())):
        column = int(rises[index].argmax())
        lowest = int(sizes.steps[sizes.diagonal[: index + 1, column].argmin()])
        stretch = range(lowest, int(sizes.steps[index]) + 1)
        if rises[index, column] < LARGE_RISE or not _weakened(data, stretch, lam):
            continue
        weakened = range(data.onset(stretch), stretch.stop)
        if stretch.stop == data.steps and _still_rising(sizes, weakened):
            return Behaviour("fading", stretch, float(rises[index, column]))
        recovered = rises[-1, column] < rises[index, column] / 2
        return Behaviour("burst" if recovered else "weak", stretch, float(rises[index, column]))
    return None


def _weakened(data: Excitation, stretch: range, lam: float) -> bool:
    length = max(data.shortest, len(stretch) // 4)
    before = range(stretch.start + 1)[-max(data.shortest, memory(lam, data.steps)) :]
    early = max(data.strength(before), data.strength(stretch[:length]))
    return data.strength(stretch[-length:]) < early / _WEAKENED


def _still_rising(sizes: Sizes, stretch: range) -> bool:
    """Whether some P_jj grew throughout the second half of the stretch, part after part."""
    late = sizes.diagonal[sizes.index(stretch[len(stretch) // 2]) :]
    if len(late) < 3:
        return False
    levels = np.array(
        [np.median(part, axis=0) for part in np.array_split(late, min(_PARTS, len(late)))]
    )
    return bool((np.diff(levels, axis=0) > _STEADY_GAIN).all(axis=0).any())
