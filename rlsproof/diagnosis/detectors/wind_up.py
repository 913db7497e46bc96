"""Findings on P and the excitation: each behaviour that `classify` found, in words."""

from collections.abc import Iterator

import numpy as np

from rlsproof.diagnosis.covariance import DIVERGING, Behaviour
from rlsproof.diagnosis.finding import Finding
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.diagnosis.sizes import Sizes
from rlsproof.report.wording import counted, listed, power_of_ten

RICHER_DATA = "use a richer input, or fewer parameters."

_BOUNDED = 0.5  # the severity if P is bounded: a filter that diverges is worse
_LEVEL = 0.5  # powers of ten within which P has levelled off
_RISEN = 2  # powers of ten by which P must have risen from P0 to be worth a note
_SPIKE, _SPIKES = 100, 10  # a value this many times the tenth largest of its column is odd
_FLAT, _UNEVEN = 1e-3, 1e6  # a column's range over its size; the largest column over the least


def covariance_finding(behaviour: Behaviour, sizes: Sizes, record: Record) -> Finding:
    """Its `change` is what holds if no remedy works."""
    cause, first, last = behaviour.cause, behaviour.lacking.start, behaviour.lacking[-1]
    change = f"record at least {2 * record.n} samples." if cause == "short" else RICHER_DATA
    rank = 1 if cause in (*DIVERGING, "short") else _BOUNDED
    return Finding(cause, first, last, rank, _text(behaviour, sizes, record), change)


def _text(behaviour: Behaviour, sizes: Sizes, record: Record) -> str:
    stretch, at = behaviour.lacking, record.at
    final, rise = power_of_ten(sizes.norm[-1]), power_of_ten(behaviour.rise)
    since = f"From {at(stretch.start)} on" if stretch.start else "Throughout the record"
    rank = record.n - len(behaviour.relations)
    lack = f"{since}, the data excite only {rank} of {counted(record.n, 'direction')}"
    match behaviour.cause:
        case "wind-up":
            early = " So far it has grown less than tenfold." if behaviour.rise < 1 else ""
            return (
                f"P diverges, even in exact arithmetic (wind-up). {lack}. In an unexcited "
                f"direction, forgetting multiplies P by 1/λ = {1 / record.lam:.6g} at each step. "
                f"The norm of P ends at {final}.{early}"
            )
        case "data-rounding":
            level = (sizes.steps >= stretch.start) & (sizes.norm > sizes.norm[-1] - _LEVEL)
            return (
                f"P diverges, and only the rounding of the data hides it. {lack}; in the rest "
                f"there are only rounding errors. These stop P near {final} by "
                f"{at(sizes.steps[level.argmax()])}, and θ is fitted to them."
            )
        case "fading":
            return (
                f"P diverges, even in exact arithmetic. {since}, the excitation has faded. P has "
                f"grown by a factor of {rise} from its lowest, and it is still growing. Its norm "
                f"ends at {final}."
            )
        case "burst":
            more = f" That happens {behaviour.times} times." if behaviour.times > 1 else ""
            return (
                f"P winds up and comes back: from {at(stretch.start)} to {at(stretch[-1])} "
                f"excitation is lacking, and P grows by a factor of {rise}. A longer pause would "
                f"take it further.{more}"
            )
        case "weak":
            return (
                f"P is bounded, but {since[0].lower()}{since[1:]} some direction is only weakly "
                "excited, so θ is very sensitive to noise and rounding. The norm of P ends at "
                f"{final}."
            )
        case "unexcited":
            told = "learns nothing more" if stretch.start else "is set by θ0, P0 and rounding"
            return f"P is bounded only because λ = 1. {lack}. In the rest, θ {told}."
    return (
        f"The record is too short to judge: {counted(record.last + 1, 'sample')} for "
        f"{counted(record.n, 'parameter')}. It gives no evidence that P diverges."
    )


def column_notes(record: Record, sizes: Sizes, rate: float, troubled: bool) -> Iterator[Finding]:
    """What a reader might misjudge. `rate` is the growth of P a step at the end."""

    def note(kind: str, text: str, step: int = 0) -> Finding:
        return Finding(kind, step, step, 0, text)

    rise = sizes.diagonal[-1] - sizes.diagonal[0]
    if not troubled and rise.max() > _RISEN and rate > record.lam**-0.5:
        yield note(
            "rising",
            f"P is still rising, because P0 is small for the size of {record.names[rise.argmax()]}."
            " It will level off at a size set by the data.",
        )
    columns = np.abs(record.phi * record.used[:, None]).T
    for name, column in zip(record.names, columns, strict=True):
        if len(column) > 5 * _SPIKES and 0 < _SPIKE * np.sort(column)[-_SPIKES] < column.max():
            step = record.step(column.argmax())
            text = f"Check {name} at {record.at(step)}: it is over {_SPIKE} times its usual size."
            yield note("spike", text, step)
            return
    spread, size = np.ptp(record.phi[record.used], axis=0), columns.max(axis=1)
    flat = [record.names[j] for j in np.flatnonzero((spread > 0) & (spread < _FLAT * size))]
    if troubled and flat:
        yield note(
            "column-offset",
            f"The offset of {listed(flat)} is over 1,000 times its range, so it acts almost as a "
            "constant. Subtract the offset before any other change, and run this again.",
        )
    elif troubled and size.any() and size.max() > _UNEVEN * size[size > 0].min():
        yield note("scale", "The columns differ in size over a millionfold; rescaling may help.")
