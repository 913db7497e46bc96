"""The array operations that the forms are written in. `loops.py` has each as a loop, for Numba.

LAPACK is called in the precision of its arguments; numpy.linalg would compute float32 in float64.
A singular matrix gives NaN, so that a form that breaks down does so like a port of it in C.
"""

import numpy as np
from scipy.linalg import blas, get_lapack_funcs, lapack

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array

_ROTATION = {
    "f": (lapack.slartg, blas.srot),
    "d": (lapack.dlartg, blas.drot),
    "F": (lapack.clartg, lapack.crot),
    "D": (lapack.zlartg, lapack.zrot),
}


def copy(state: Array) -> Array:
    """A part of the state, for a step to overwrite."""
    return state.copy()


def assign(target: Array, source: Array) -> None:
    target[...] = source


def divide(x: Array, by: float) -> None:
    x /= by


def add_multiple(x: Array, b: Array, c: float) -> None:
    x += b * c


def times(A: Array, x: Array) -> Array:
    return A.dot(x)


def outer(a: Array, b: Array) -> Array:
    return a[:, None].dot(b[None])


def symmetric(A: Array) -> Array:
    """(A + A') / 2, halved first so that the sum cannot overflow."""
    half = A / 2
    return half + half.T.conj()


def subtract_square(P: Array, g: Array, s: float) -> None:
    """P -= g g' / s, which leaves P symmetric, or Hermitian, to the last bit."""
    if P.dtype.kind == "c":  # complex products may round differently across the diagonal
        P -= symmetric(outer(g, g.conj())) / s
    else:
        row = g[None]
        P -= row.T.dot(row) / s


def triangular_square(U: Array, d: Array, P: Array) -> None:
    """P becomes U diag(d) U', for an upper triangular U and a real d."""
    P[...] = symmetric((U * d).dot(U.T.conj()))


def subtract_running_sums(U: Array, v: Array, c: Array) -> None:
    """U[:, j] -= c[j] (the sum of U[:, i] v[i] over i < j), and v becomes the whole sum, U v.

    U is upper triangular.
    """
    sums = (U * v).cumsum(axis=1)
    U[:, 1:] -= sums[:, :-1] * c[1:]
    v[:] = sums[:, -1]


def rotate(work: Array, i: int) -> None:
    """Make row i zero but for its last entry, by a Givens rotation with each row of the triangle.

    `work` has n + 1 columns, and its first n rows are upper triangular with a real diagonal.
    """
    givens, turn = _ROTATION[work.dtype.char]
    lower, width = work[i], work.shape[1]
    for j, upper in enumerate(work[: width - 1]):
        c, s, _ = givens(upper[j], lower[j])
        turn(upper, lower, c, s, width, 0, 1, 0, 1, True, True)  # the whole rows, overwritten
        lower[j] = 0


def solve(A: Array, B: Array) -> Array:
    """A^-1 B, by LU with partial pivoting."""
    *_, X, failed = get_lapack_funcs("gesv", (A,))(A, B)
    return np.full_like(B, np.nan) if failed else X


def inverse(A: Array) -> Array:
    return 1 / A if len(A) == 1 else solve(A, np.eye(len(A), dtype=A.dtype))


def triangular_solve(R: Array, b: Array) -> Array:
    """R^-1 b, for an upper triangular R with a real diagonal."""
    x, failed = get_lapack_funcs("trtrs", (R,))(R, b)
    return np.full_like(b, np.nan) if failed else x


def triangular_inverse(R: Array) -> Array:
    """R^-1, for an upper triangular R with a real diagonal."""
    X, failed = get_lapack_funcs("trtri", (R,))(R)
    return np.full_like(R, np.nan) if failed else X


def upper_root(P0: Array) -> Array:
    """The upper triangular W with W W' = P0: Cholesky's factor with the order reversed."""
    lower, failed = get_lapack_funcs("potrf", (P0,))(P0[::-1, ::-1], lower=True)
    if failed:
        raise InputError(
            f"P0 is too close to singular to be factored in {P0.dtype}; "
            "add a small multiple of the identity to it"
        )
    return np.ascontiguousarray(lower[::-1, ::-1])
