"""Tell a last row that sums up the others from a sample, where no label says so."""

from decimal import Decimal

import numpy as np

from rlsproof.core.exact import Array

# With fewer rows, the last can equal the sum or the mean of the others by chance.
_FEWEST = 10
# A total is off by its printed digits, but by no more than this share of its column's spread.
_LOOSEST = 0.01
# The relative error of a sum in float64.
_ROUNDING = 1e-12


@np.errstate(all="ignore")
def unlabelled_totals(values: Array) -> int:
    """How many of the last rows, up to two, are the sums or the means of the rows above."""
    for count in (2, 1):
        above = values[:-count]
        if len(above) >= _FEWEST and all(_sums_up(row, above) for row in values[-count:]):
            return count
    return 0


def _sums_up(row: Array, above: Array) -> bool:
    above, row = above[:, np.isfinite(row)], row[np.isfinite(row)]
    if not row.any():
        return False
    counts, sums = np.isfinite(above).sum(axis=0), np.nansum(above, axis=0)
    spread = np.sqrt(np.nansum((above - sums / counts) ** 2, axis=0) / counts)
    printing = np.minimum([_last_digit(value) / 2 for value in row.tolist()], _LOOSEST * spread)
    # In a sum, the rounding of the rows adds up too.
    for scale, growth in ((1, 2 * np.sqrt(counts)), (1 / counts, 1)):
        tolerance = growth * printing + _ROUNDING * scale * np.nansum(np.abs(above), axis=0)
        if (np.abs(row - scale * sums) <= tolerance).all():
            # A signal that ends at its mean has passed through it before.
            return not (np.abs(above - row) <= tolerance).all(axis=1).any()
    return False


def _last_digit(value: float) -> float:
    """0.01 for 1.25, and 100 for 300."""
    return 10.0 ** int(Decimal(repr(value)).normalize().as_tuple().exponent)
