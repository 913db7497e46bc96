"""What the examples measure: singular values, windowed information and rates."""

import math
from typing import Any

import mpmath
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg.lapack import dgejsv

from rlsproof.core.exact import Array

# A singular value of F below this counts as zero. Rounding the data to float64 leaves about 1e-30.
ZERO_INFORMATION = 1e-24
# A fitted exponent agrees with a claim within this. The claims differ by whole numbers.
RATE_TOLERANCE = 0.1
# What float64 leaves of an exact zero, among numbers near 1.
ROUNDING_ERROR = 1e-14
# A value near 1 that moves by less than this has settled: no figure could show the motion.
SETTLED = 1e-6
# An error or a gap above this is plainly not zero, beside parameters near 1.
PLAINLY_NONZERO = 1e-2


def spectrum(P: Array, bits: int) -> tuple[Array, Array]:
    """The singular values, falling, and vectors (columns) of a positive-definite array of mpf.

    Rounding P to float64 would bury every singular value below 1e-16 of the largest. A pivoted
    Cholesky factor is a well-conditioned matrix with scaled columns, so it can be rounded safely,
    and Jacobi's SVD finds even its smallest singular values to nearly every digit.
    """
    shift = bits - mpmath.mag(P.diagonal().max())
    rest = np.array([[x.to_fixed(shift) for x in row] for row in P], dtype=object)
    factor = np.empty(P.shape)
    for i in range(len(P)):
        j = rest.diagonal().argmax()
        column, pivot = rest[:, j], rest[j, j]
        factor[:, i] = column / pivot * math.sqrt(mpmath.ldexp(pivot, -shift))
        rest = rest - np.outer(column, rest[j]) // pivot
    # High relative accuracy for scaled columns, no right vectors, and tiny numbers left alone.
    roots, U, _, work, _, _ = dgejsv(factor, joba=0, jobv=3, jobr=0, jobp=0)
    return (roots * work[0] / work[1]) ** 2, U


def window_spectrum(phi: Array, N: int) -> Array:
    """Row j holds the singular values of F_{j,j+N}, falling, for phi of shape (K, n)."""
    # Squaring those of the stacked rows reaches down to 1e-30; forming F would stop at 1e-15.
    windows = sliding_window_view(phi.astype(float), N + 1, axis=0)
    return np.linalg.svd(windows, compute_uv=False) ** 2


def last_quarter(x: Array) -> Array:
    """Which of the rising values x lie in the last quarter of their range, past any transient."""
    return x >= 0.75 * x[-1]


def _late_slope(x: Array, values: Array) -> Any:
    """The fitted slope of log |values| against x, over the last quarter of the range of x."""
    late = last_quarter(x)
    return np.polyfit(x[late], np.log(np.abs(values[late])), 1)[0]


def late_power(k: Array, values: Array) -> Any:
    """The m for which values end up like k^m."""
    return _late_slope(np.log(k), values)


def late_exponent(k: Array, values: Array, lam: float) -> Any:
    """The m for which values end up like lam^(m k): 1 dies with the past, 0 stays, -1 winds up."""
    return _late_slope(k, values) / math.log(lam)


def near(value: Any, target: float, within: float = RATE_TOLERANCE) -> Any:
    return np.abs(value - target) < within
