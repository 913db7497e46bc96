"""What a detector reports, and how large an error in theta has to be to count."""

from collections.abc import Sequence
from dataclasses import dataclass

from rlsproof.report.wording import figure, printable

# Errors of theta, as shares of its size. The aim is that a theta which is off by a quarter is never
# called healthy. A measured error is uncertain itself, so the line for the final theta is lower.
HARMFUL = 0.1
HARMFUL_ON_THE_WAY = 0.25
# A filter needs time to start and to follow a change. It is slow if that takes this share of a log.
MUCH_OF_THE_RECORD = 1 / 3
# The chance that one test takes noise for a fault. A log gets dozens of tests.
FALSE_ALARM = 1e-4

_ABSURD = 1e4  # more digits of such a share, or of its inverse, would tell the reader nothing
_PAST = 0.5  # harm that is over by the end of the log counts this much


@dataclass(frozen=True)
class Finding:
    """Something that is wrong from `step` to `last`: `text` says what, and `change` what to do.

    `severity` is the share of theta that is at stake, from 0 to 1. At 0 the finding is only a
    note: worth knowing, but nothing needs changing.
    """

    kind: str
    step: int
    last: int
    severity: float
    text: str
    change: str = ""


def severity(at_the_end: float, on_the_way: float = 0.0) -> float:
    return float(max(min(at_the_end, 1), _PAST * min(on_the_way, 1)))


def time_of(times: Sequence[str] | None, step: int) -> str | None:
    return None if times is None else printable(str(times[int(step)]))


def named_step(times: Sequence[str] | None, step: int) -> str:
    """'step 1,200', or 'step 1,200 (10:31:07)'."""
    return f"step {step:,}" + ("" if times is None else f" ({time_of(times, step)})")


def percent(share: float) -> str:
    """Two significant digits: 0.4%, 94%, 4,600%."""
    if not share < _ABSURD:
        return f"over {100 * _ABSURD:,.0f}%"
    if share < 1 / _ABSURD:
        return f"under {100 / _ABSURD}%"
    rounded = float(f"{100 * share:.2g}")
    return f"{rounded:,.0f}%" if rounded >= 10 else f"{figure(rounded)}%"
