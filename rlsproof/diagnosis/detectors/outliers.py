"""Rows whose residuals are far beyond the noise around them."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import median_filter

from rlsproof.core.exact import Array
from rlsproof.diagnosis.detectors.bad_rows import (
    WILD,
    BadRows,
    glitches,
    wildness_of,
    with_lags,
)
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.report.wording import figure

_MEDIAN_SIZE = 0.6745  # of normal noise, in standard deviations
_SIDE = 25  # rows on each side that give the local scale
_FEWEST_ROWS = 10  # that can give a scale or the shape of a tail
_OUTLYING = 6  # local standard deviations; normal noise gets there once in 500 million rows
_ROUNDS = 4  # of leaving outliers out, each of which may uncover smaller ones
_LIGHTEST_TAIL, _GAP_BY_CHANCE = 6, 1e-3  # see _beyond_the_tail


def outliers(record: Record) -> Iterator[BadRows]:
    """First those that stand apart from the noise, and then the rest of its tail."""
    suspects, sizes = glitches(record) & record.used, np.zeros(record.rows)
    for _ in range(_ROUNDS):
        others = record.without(suspects)
        if others.used.sum() < 2 * record.n + _FEWEST_ROWS:
            return
        sizes = np.nan_to_num(np.fmin(*(_studentised(others, s) for s in others.sides)))
        sizes *= record.used
        if (suspects == (sizes > _OUTLYING)).all():
            break
        suspects = sizes > _OUTLYING
    apart = _beyond_the_tail(sizes, record.used)
    for rows, harmless in ((apart, False), (suspects & ~apart, True)):
        if rows.any():
            yield _outlier_fault(record, rows, sizes, harmless)


def _studentised(record: Record, residuals: Array) -> Array:
    """Over a robust standard deviation: that of the rows just before or after, if it is larger."""
    rows = np.flatnonzero(record.used & np.isfinite(residuals))
    if len(rows) < _FEWEST_ROWS:
        return np.full(record.rows, np.nan)
    medians = median_filter(abs(residuals[rows]), min(_SIDE, len(rows)), mode="mirror")
    near = [np.interp(np.arange(record.rows), rows + d, medians) for d in (-_SIDE // 2, _SIDE // 2)]
    return abs(residuals) / np.maximum(np.maximum(*near) / _MEDIAN_SIZE, record.negligible)


def _beyond_the_tail(sizes: Array, used: Array) -> Array:
    """The rows above a gap in the sorted sizes that the tail below it would rarely leave.

    In a tail that falls as size^-a, the i-th largest is r times the next with a chance of r^(-a i).
    Hill's estimate of a comes from the sizes below the gap, so a heavy tail is not accused.
    """
    logs = np.log(np.maximum(np.sort(sizes[used])[::-1], 1))
    depth = max(_FEWEST_ROWS, len(logs) // 20)
    gaps = np.flatnonzero((logs[:-1] > np.log(_OUTLYING)) & (-np.diff(logs) > np.log(2)))
    for i in gaps[::-1]:
        below = logs[i + 1 : i + 2 + depth]
        index = 1 / max(np.mean(below - below[-1]), 1 / _LIGHTEST_TAIL)
        if index * (i + 1) * (logs[i] - logs[i + 1]) > -np.log(_GAP_BY_CHANCE):
            return sizes > np.exp((logs[i] + logs[i + 1]) / 2)
    return np.zeros_like(used)


def _outlier_fault(record: Record, rows: Array, sizes: Array, harmless: bool) -> BadRows:
    wildness, marked = wildness_of(record), np.flatnonzero(rows)
    row = int(marked[sizes[marked].argmax()])
    while row - record.p in marked and record.lags:  # back to where the value entered the lags
        row -= record.p
    column = int(wildness[row].argmax())
    column = column if column < record.n and wildness[row, column] > _OUTLYING else -1
    own = rows & (wildness[:, column] > WILD)
    spoilt = rows | with_lags(record, column, own)
    name, value = record.name(column), record.signal(column)[row]
    where = record.at(record.step(row))
    if wildness[row, column] > _OUTLYING:
        text = f"{name} is {value:.6g} at {where}, an outlier that the other rows do not explain."
    else:
        text = (
            f"The row at {where} is an outlier: y misses its prediction by {figure(sizes[row])} "
            "standard deviations of the noise."
        )
    starts = rows & ~np.r_[np.zeros(record.p, bool), rows][: record.rows] if record.lags else rows
    if (count := int(starts.sum())) > 1:
        text += f" There are {count:,} such rows, the first at {record.at(record.step(marked[0]))}."
    if marked[0] >= record.rows - _SIDE // 2 and not own.any():
        text += " This close to the end of the log, it could also be the start of a change."
    change = (
        "remove such rows, or skip the update when the prediction error is far above the noise."
    )
    return BadRows("outlier", spoilt, text, change, float(sizes[marked].max()), harmless)
