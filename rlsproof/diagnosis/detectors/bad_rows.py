"""What the detectors of outliers and of failed sensors share."""

from dataclasses import dataclass

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.diagnosis.fitting.record import Record

WILD = 15  # median deviations of a column, which is 10 standard deviations
# Large values are a signal if they last this many rows, and one of this many parts of the log.
_GLITCH_ROWS, _GLITCH_PARTS = 8, 20


@dataclass(frozen=True)
class BadRows:
    """`rows` marks the bad rows. `harmless` ones are no more than a heavy tail of the noise."""

    kind: str
    rows: Array
    text: str
    change: str
    size: float = np.inf
    harmless: bool = False


def span(record: Record, rows: Array) -> tuple[int, int]:
    marked = np.flatnonzero(rows)
    return record.step(marked[0]), record.step(marked[-1])


def run_lengths(values: Array) -> Array:
    """The length of each run of equal values."""
    return np.diff(np.r_[0, np.flatnonzero(values[1:] != values[:-1]) + 1, len(values)])


def with_lags(record: Record, column: int, rows: Array) -> Array:
    """These rows, and those in which a lag of the signal holds one of their values."""
    copies = [j for j in record.lags if record.source(j) == column]
    spoilt = rows.copy()
    for delay in range(record.p, (len(copies) + 1) * record.p, record.p):
        same = record.phi[delay:, copies] == record.signal(column)[:-delay, None]
        spoilt[delay:] |= rows[:-delay] & same.any(axis=1)
    return spoilt


def wildness_of(record: Record) -> Array:
    """The distance of each value from its column's median, in median deviations. y comes last."""
    signals = np.column_stack([record.phi, record.y])
    sample = signals[record.used][:: 1 + record.rows // 5000]  # plenty for a median
    centre = np.median(sample, axis=0)
    spread = [np.median(d[d > 0]) if d.any() else np.inf for d in abs(sample - centre).T]
    return abs(signals - centre) / spread


def glitches(record: Record) -> Array:
    """Brief wild values in y or in phi. They hide each other from a fit, so they go first."""
    wild = wildness_of(record) > WILD
    rows = wild[:, -1] != wild[:, :-1].any(axis=1)  # a real spike in phi shows in y too
    runs = run_lengths(rows)
    return rows & (
        np.repeat(runs, runs) < max(_GLITCH_ROWS + len(record.lags), record.rows // _GLITCH_PARTS)
    )
