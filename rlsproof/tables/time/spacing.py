"""Which way a column of time stamps runs, and where it skips."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rlsproof.core.exact import Array

# Time runs one way if this share of its steps do. The rest are restarts or changes of the clock.
_ONE_WAY = 0.8
# A step this many periods from the usual one is nearer to another number of periods than to one.
_OFF = 0.499
# If this share of the stamps repeat the one before, the clock ticks more slowly than the samples.
_COARSE = 0.2
# The rows on each side of an odd step that show whether the stamps return to their old grid.
_NEARBY = 5
# A shorter step is the period if this share of the steps lie this close to it. Jitter of 40% of a
# period puts a tenth there.
_MANY, _CLOSE = 0.15, 0.2
_COUNTER_SIZES = (2**8, 2**15, 2**16, 2**24, 2**31, 2**32)


@dataclass(frozen=True)
class Spacing:
    """`direction` is 1, -1 for newest first, or 0 for no order.

    `breaks` says, between each row of the file and the next, that they are not one period apart.
    `evenness` is the share of the steps that are of about one period.
    """

    direction: int
    period: float
    evenness: float
    breaks: Array
    is_coarse: bool = False
    wraps: int = 0
    backward: int = 0


@np.errstate(all="ignore")
def spacing_of(stamps: Array, cycle: float | None = None) -> Spacing:
    """`stamps` may hold NaN. `cycle` is where they are known to start again, as at midnight."""
    steps = np.diff(stamps)
    known = np.diff(stamps[np.isfinite(stamps)])
    moving = known[known != 0]
    if not len(moving):
        return Spacing(0, 0.0, 0.0, np.zeros(len(steps), dtype=bool))
    direction = 1 if 2 * (moving > 0).sum() >= len(moving) else -1
    steps, moving = steps * direction, moving * direction
    usual = _usual_step(steps[steps > 0] if (steps > 0).any() else moving[moving > 0])
    cycle = cycle or _counter_size(stamps[np.isfinite(stamps)])
    wrapped = (steps < 0) & (np.abs(steps + cycle - usual) < _OFF * usual)
    steps = np.where(wrapped, steps + cycle, steps)
    # Rows without a stamp lose nothing if the stamps around them leave just the room for them.
    rows = np.flatnonzero(np.isfinite(stamps))
    for i in np.flatnonzero(np.diff(rows) > 1):
        count, span = rows[i + 1] - rows[i], known[i] * direction
        if abs(span / usual - count) < _OFF:
            steps[rows[i] : rows[i + 1]] = span / count
    backward = int((steps < 0).sum())
    if backward > (1 - _ONE_WAY) * len(moving):
        return Spacing(0, 0.0, 0.0, np.zeros(len(steps), dtype=bool))

    ordinary = np.abs(steps - usual) < _OFF * usual
    period = float(steps[ordinary].mean()) if ordinary.any() else usual
    is_coarse = bool((steps == 0).sum() >= _COARSE * len(steps))
    if is_coarse:
        breaks = ~((steps >= 0) & (steps < (1 + _OFF) * period))
    else:
        # Jitter averages out over the steps that are no breaks, which gives a better period.
        breaks = _off_grid(steps / period - 1)
        period = period if breaks.all() else float(steps[~breaks].mean())
        breaks = _off_grid(steps / period - 1)
    evenness = float(ordinary.sum() / max((np.abs(steps) > 0).sum(), 1))
    return Spacing(direction, period, evenness, breaks, is_coarse, int(wrapped.sum()), backward)


def _usual_step(forward: Array) -> float:
    """The median step, unless so many samples are lost that it spans two or three periods."""
    median = float(np.quantile(forward, 0.5, method="lower"))
    for period in (median / 3, median / 2):
        if np.mean(np.abs(forward - period) < _CLOSE * period) >= _MANY:
            return period
    return median


def _off_grid(excess: Array) -> Array:
    """The steps that are breaks, given by how many periods each is longer than one.

    A lost sample shifts all later stamps. A stamp that is only late is made up for by the next.
    """
    odd = np.flatnonzero(~(np.abs(excess) < _OFF))
    shift = np.concatenate([[0], np.cumsum(np.nan_to_num(excess))])
    windows = sliding_window_view(np.pad(shift, _NEARBY - 1, constant_values=np.nan), _NEARBY)
    moved = np.nanmedian(windows[odd + _NEARBY], axis=1) - np.nanmedian(windows[odd], axis=1)
    # Beside a step backward or a missing stamp, the grid says nothing.
    unsure = np.pad(~(excess >= -1), _NEARBY)
    disordered = sliding_window_view(unsure, 2 * _NEARBY + 1)[odd].any(axis=1)
    breaks = np.zeros(len(excess), dtype=bool)
    breaks[odd] = disordered | ~(np.abs(moved) < _OFF)
    return breaks


def _counter_size(stamps: Array) -> float:
    """The smallest usual counter that holds these stamps, or infinity."""
    whole = (stamps == np.round(stamps)).all()
    return next((size for size in _COUNTER_SIZES if whole and np.ptp(stamps) < size), np.inf)
