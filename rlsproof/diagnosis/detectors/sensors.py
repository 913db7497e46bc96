"""A signal that repeats itself when it should not: stuck, saturated, or a placeholder."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import median_filter

from rlsproof.core.exact import Array
from rlsproof.diagnosis.detectors.bad_rows import (
    BadRows,
    glitches,
    run_lengths,
    span,
    with_lags,
)
from rlsproof.diagnosis.fitting.quiet import QUIET
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.report.wording import counted

_FEWEST_REPEATS = 5  # of one value, and
_SHORTEST_RUN = 10  # of equal values in a row: fewer come by chance when values are rounded
_MOST_VALUES = 3  # repeated values that are tried in one signal, the most frequent first
_TOO_OFTEN = 5  # times as often as the neighbouring values, or as long as the other long runs
_AT_REST = 0.1  # errors below this share of the size of y may be the noise of idle inputs
_MISFIT = 3  # times the median misfit of the other rows


def repeats(record: Record, column: int) -> Iterator[Array]:
    """Sets of rows in which a signal repeats itself far more than it does elsewhere."""
    signal = record.signal(column)
    values, counts = np.unique(signal, return_counts=True)
    if len(values) > 2 * _SHORTEST_RUN:  # a switch or a set point is meant to repeat
        usual = median_filter(counts, 9, mode="mirror")
        often = np.flatnonzero(counts >= _FEWEST_REPEATS + _TOO_OFTEN * usual)
        others = np.delete(values, often)
        limits = [i for i in often if _is_limit(values[i], others)]
        for index in sorted(set(often) - set(limits), key=lambda i: -counts[i])[:_MOST_VALUES]:
            if not _in_one_run(np.flatnonzero(signal == values[index]), record.p):
                yield signal == values[index]
        yield np.isin(signal, values[limits])  # together, since each would hide the other
    rows = np.zeros(record.rows, bool)
    for output in range(record.p):
        runs = run_lengths(signal[output :: record.p])
        usual = np.quantile(runs, 0.9, method="lower") if len(runs) > 1 else 1
        rows[output :: record.p] = np.repeat(runs >= max(_SHORTEST_RUN, _TOO_OFTEN * usual), runs)
    yield rows


def _in_one_run(rows: Array, p: int) -> bool:
    """Whether most of these row numbers belong to consecutive steps."""
    edges = np.flatnonzero(np.diff(rows) > p) + 1
    return bool(np.diff(np.r_[0, edges, len(rows)]).max() > max(len(rows) / 2, _SHORTEST_RUN))


def _is_limit(value: float, others: Array) -> bool:
    """Whether a value lies at an end of the others, and not far beyond it as a placeholder does."""
    return bool(0 < max(value - others.max(), others.min() - value) < np.ptp(others) / 2)


def sensor_fault(record: Record, column: int, rows: Array) -> BadRows | None:
    if rows.sum() < _FEWEST_REPEATS:
        return None
    spoilt = with_lags(record, column, rows)
    others = record.without(spoilt | glitches(record))
    if others.used.sum() <= 2 * record.n:
        return None
    noise = max(float(np.median(others.misfits[others.used])), others.negligible)
    misfit = np.median(others.misfits[rows]) / noise
    if column < 0:
        # Noise that is well above the resolution of y never lets it repeat, however well it fits.
        bad = misfit > _MISFIT or (misfit > 1 / _MISFIT and noise > 2 * others.y_step)
        # A y that rests while the inputs rest is not stuck, even if their sensors give noise.
        moves = [
            np.ptp(np.quantile(others.x[r], [0.1, 0.9], axis=0), axis=0)
            for r in (rows, others.used)
        ]
        bad &= misfit * noise > _AT_REST or (moves[0] > QUIET * moves[1]).any()
    else:
        # If theta has merely changed while an input rested, a fit that takes these rows follows.
        unexplained = np.median(record.misfits[rows]) * record.y_scale / others.y_scale / noise
        chance = 1 + _MISFIT / min(rows.sum(), others.used.sum()) ** 0.5  # few rows, rough medians
        bad = misfit > _MISFIT * chance and unexplained > _MISFIT / 2 * chance
    return _described(record, column, rows, spoilt) if bad else None


def _described(record: Record, column: int, rows: Array, spoilt: Array) -> BadRows:
    name, signal = record.name(column), record.signal(column)
    (first, last), count = span(record, rows), int(rows.sum())
    values, rest = np.unique(signal[rows]) + 0.0, signal[record.used & ~rows]
    value, beyond = values[0], not rest.min() <= values[0] <= rest.max()
    where = f"in {counted(count, 'row')} from {record.at(first)} to {record.at(last)}"
    skip = "and skip the update in such rows."
    one_value, one_run = len(values) == 1, count > 0.9 * (last - first)
    if all(_is_limit(limit, rest) for limit in values):
        limits = " or ".join(f"{limit:.6g}" for limit in values)
        text = f"{name} is saturated: it is at its limit of {limits} {where}."
        return BadRows(
            "saturated", spoilt, text, f"widen the range of the sensor of {name}, {skip}"
        )
    if one_value and (beyond or not one_run):
        text = f"{name} is {value:.6g} {where}, which looks like a placeholder for a lost value."
        return BadRows("outlier", spoilt, text, f"treat {value:.6g} in {name} as missing, {skip}")
    level = f" at {value:.6g}" if one_value else ""
    text = f"{name} is stuck{level} {where}, although the other signals show that it should move."
    return BadRows("stuck", spoilt, text, f"check the sensor of {name}, {skip}")
