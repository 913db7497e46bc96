"""What the examples measure: singular values, windowed information and rates."""

import math
from typing import Any

import mpmath
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg.lapack import dgejsv

from rlsproof.core.exact import Array

# A singular value of F below this counts as zero. Rounding the data to float64 leaves about 1e-30.
ZERO = 1e-24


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
    roots, U, _, work, _, _ = dgejsv(factor, joba=0, jobv=3, jobr=0, jobp=0)
    return (roots * work[0] / work[1]) ** 2, U


def window_spectrum(phi: Array, N: int) -> Array:
    """Row j holds the singular values of F_{j,j+N}, falling, for phi of shape (K, n)."""
    # Squaring those of the stacked rows reaches down to 1e-30; forming F would stop at 1e-15.
    windows = sliding_window_view(phi.astype(float), N + 1, axis=0)
    return np.linalg.svd(windows, compute_uv=False) ** 2


def _late_slope(x: Array, values: Array) -> Any:
    """The fitted slope of log |values| against x, over the last quarter of the range of x."""
    late = x >= 0.75 * x[-1]
    return np.polyfit(x[late], np.log(np.abs(values[late])), 1)[0]


def late_power(k: Array, values: Array) -> Any:
    """The m for which values end up like k^m."""
    return _late_slope(np.log(k), values)


def late_exponent(k: Array, values: Array, lam: float) -> Any:
    """The m for which values end up like lam^(m k): 1 dies with the past, 0 stays, -1 winds up."""
    return _late_slope(k, values) / math.log(lam)


def near(value: Any, target: float, within: float = 0.1) -> Any:
    return np.abs(value - target) < within
