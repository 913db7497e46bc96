"""LAPACK in the precision of its arguments; numpy.linalg would compute float32 in float64.

A singular matrix gives NaN, so that a form that breaks down does so like a port of it in C.
"""

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array

_ROTATION = {t: (get_lapack_funcs("lartg", dtype=t), get_blas_funcs("rot", dtype=t)) for t in "fd"}


def solve(A: Array, B: Array) -> Array:
    """A^-1 B, by LU with partial pivoting."""
    *_, X, failed = get_lapack_funcs("gesv", (A,))(A, B)
    return np.full_like(B, np.nan) if failed else X


def inverse(A: Array) -> Array:
    return 1 / A if len(A) == 1 else solve(A, np.eye(len(A), dtype=A.dtype))


def rotate(upper: Array, lower: Array, j: int) -> None:
    """Turn two contiguous rows in place, by the Givens rotation that makes lower[j] zero."""
    givens, turn = _ROTATION[upper.dtype.char]
    c, s, _ = givens(upper[j], lower[j])
    turn(upper, lower, c, s, len(upper), 0, 1, 0, 1, True, True)  # the whole rows, overwritten
    lower[j] = 0


def running_sums(A: Array) -> Array:
    return A.cumsum(axis=1)


def upper_root(P0: Array) -> Array:
    """The upper triangular W with W W' = P0: Cholesky's factor with the order reversed."""
    lower, failed = get_lapack_funcs("potrf", (P0,))(P0[::-1, ::-1], lower=True)
    if failed:
        raise InputError(f"P0 is too close to singular to be factored in {P0.dtype}")
    return np.ascontiguousarray(lower[::-1, ::-1])
