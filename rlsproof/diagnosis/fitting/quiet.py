"""Stretches in which some direction of the regressors is far weaker than it was before."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import find_objects, label, median_filter

from rlsproof.core.exact import Array
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.diagnosis.fitting.sweep import FLOOR

QUIET = 0.25  # of the former size; steady noise, even if it is coloured, seldom stays so low
_CLEAR = 1e-4  # a smaller share is no easier to tell from 1
_SURER = 3  # a loud value outweighs this many quiet ones, since a signal also passes through 0
_BLOCK_ROWS, _BLOCK_ROWS_EACH = 20, 5  # rows in a block, and for each parameter


def quiet_stretches(record: Record) -> Iterator[tuple[range, float]]:
    """Ranges of rows, each with the share of its former size that the weakest direction keeps."""
    rows = np.flatnonzero(record.used)
    # Past outputs also shrink when the plant changes, which is not idleness.
    inputs = [j for j in range(record.n) if record.source(j) >= 0]
    length = max(_BLOCK_ROWS, _BLOCK_ROWS_EACH * record.n)
    if len(rows) < 4 * length or not inputs:
        return
    x = record.x[rows][:, inputs]
    blocks = x[len(x) % length :].reshape(-1, length, len(inputs))
    weakest = np.linalg.svd(blocks, compute_uv=False)[:, -1]
    strength = median_filter(weakest, 3, mode="nearest")
    former = np.maximum.accumulate(strength)
    for (run,) in find_objects(label((strength < QUIET * former) & (former > FLOOR))[0]):
        start, stop = (len(x) % length + length * block for block in (run.start, run.stop))
        if stop - start < 2 * length:
            continue
        before = x[max(0, start - 10 * length) : start]
        directions, shares = weakened(
            before, x[(start + stop) // 2 : max(stop - length, start + 2 * length)]
        )
        if shares[0] < QUIET:
            along, middle = x @ directions[0], (start + stop) // 2
            low, high = max(start - 2 * length, 0), min(stop + 2 * length, len(x))
            first = low + loud_rows(along[low:middle], shares[0])
            end = high - loud_rows(along[middle:high][::-1], shares[0]) if stop < len(x) else stop
            end_row = record.rows if end == len(x) else int(rows[end])
            yield range(max(int(rows[first]), 1), end_row), float(shares[0])


def weakened(before: Array, after: Array) -> tuple[Array, Array]:
    """Directions of root mean square 1 in the rows `before`, and their size `after`, rising."""
    n = before.shape[1]
    whiten = np.linalg.inv(
        np.linalg.qr(np.vstack([before / len(before) ** 0.5, FLOOR * np.eye(n)]), mode="r")
    )
    padded = np.vstack([after @ whiten / len(after) ** 0.5, np.zeros((n, n))])
    _, shares, directions = np.linalg.svd(padded, full_matrices=False)
    return (directions @ whiten.T)[::-1], shares[::-1]


def loud_rows(along: Array, share: float) -> int:
    """How many of these values come before their size falls from 1 to `share`.

    A low level finds a sudden fall to the row. A slow fall counts from where it passes a half.
    """

    def above(level: float) -> int:
        return int(np.r_[0, np.cumsum(np.where(abs(along) > level, _SURER, -1))].argmax())

    low = np.sqrt(np.clip(share, _CLEAR, QUIET))
    count = above(low)
    after = along[count : count + _BLOCK_ROWS]
    return above(QUIET**0.5) if after @ after > len(after) * (low / 3) ** 2 else count
