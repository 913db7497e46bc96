"""What LAPACK does, on arrays of arf numbers at the working precision."""

from typing import Any

import numpy as np
from flint import arb, arf, ctx
from numpy.linalg import LinAlgError

from rlsproof.core.exact import Array
from rlsproof.oracle.arithmetic import mp, precision
from rlsproof.oracle.tracing.array import numbers
from rlsproof.oracle.tracing.conversion import (
    from_mpmath,
    midpoint,
    midpoints,
    to_balls,
    to_mpmath,
)
from rlsproof.oracle.tracing.tracer import Tracer

_SLACK = 12  # bits above the last in which a residual is only rounding


def solve(A: Array, B: Array) -> Array:
    columns = B.reshape(len(B), -1)
    try:
        X = to_balls(A).solve(to_balls(columns), algorithm="approx")
    except ZeroDivisionError:
        raise LinAlgError("Singular matrix") from None
    Tracer.current.work += len(A)
    return midpoints(X).reshape(B.shape)


def det(A: Array) -> arf:
    return midpoint(to_balls(A).det())


def cholesky(A: Array) -> Array:
    L = numbers(np.zeros(A.shape))
    for j in range(len(A)):
        column = A[j:, j] - L[j:, :j] @ L[j, :j]
        if not column[0] > 0:
            raise LinAlgError("Matrix is not positive definite")
        L[j:, j] = column / midpoint(arb(column[0]).sqrt())
    Tracer.current.work += len(A)
    return L


def eigh(A: Array) -> tuple[Array, Array]:
    """Rising eigenvalues and their vectors, from the lower triangle."""
    A = np.where(np.tri(len(A), dtype=bool), A, A.T)
    if np.count_nonzero(A) == np.count_nonzero(A.diagonal()):  # as in most of the long runs
        values, vectors = A.diagonal(), numbers(np.eye(len(A)))
    else:
        values, vectors = _refined(A) or _by_mpmath(A)
    order = np.argsort(values.ravel(), kind="stable")
    return values.ravel()[order], vectors[:, order]


def _refined(A: Array) -> tuple[Array, Array] | None:
    """Newton's method from LAPACK's eigenvectors, or None if it does not reach full precision.

    It is far quicker than mpmath. It fails for eigenvalues that are close, but not equal.
    """
    size: Any = abs(A).max() or arf(1)
    n = len(A)
    unit = A / size
    I, X = np.eye(n, dtype=int), to_balls(np.linalg.eigh(unit.astype(float))[1])
    last_place, balls = arb((1, _SLACK - ctx.prec)), to_balls(unit)
    for _ in range(ctx.prec.bit_length() - 2):  # each round doubles the digits
        Tracer.current.work += n * n // 8
        overlap, D = (np.array((X.transpose() * M).mid().tolist()) for M in (X, balls * X))
        R, values = I - overlap, D.diagonal() / overlap.diagonal()
        error = max(abs(D[I == 0]).max(initial=0), abs(R).max())
        if error < last_place:
            return np.array([midpoint(x) * size for x in values]), midpoints(X)
        gaps = values - values[:, None]
        is_apart = abs(gaps) > 4 * n * error
        E = np.where(is_apart, D + R * values, R) / np.where(is_apart, gaps, 2)
        X = (X + X * to_balls(E).mid()).mid()
    return None


def _by_mpmath(A: Array) -> tuple[Array, ...]:
    Tracer.current.work += len(A) ** 3
    with precision(ctx.prec, mp):
        parts = mp.eigsy(mp.matrix(np.frompyfunc(to_mpmath, 1, 1)(A).tolist()))
        return tuple(np.frompyfunc(from_mpmath, 1, 1)(np.array(M.tolist())) for M in parts)


def svd(A: Array, full_matrices: bool) -> tuple[Array, Array, Array]:
    if A.shape == A.T.shape and abs(A - A.T).max() <= abs(A).max() * arf((1, _SLACK - ctx.prec)):
        values, U = eigh(A)
        order = np.argsort(-abs(values), kind="stable")
        return U[:, order], abs(values)[order], (U * np.where(values < 0, -1, 1))[:, order].T
    if A.shape[0] < A.shape[1]:
        V, values, Uh = svd(A.T, full_matrices)
        return Uh.T, values, V.T
    # The product squares the condition, which twice the bits make up for.
    with precision(2 * ctx.prec):
        V = eigh(midpoints(to_balls(A.T) * to_balls(A)))[1][:, ::-1]
        U, R = qr(midpoints(to_balls(A) * to_balls(V)))
    V = V * np.where(R.diagonal() < 0, -1, 1)
    return U if full_matrices else U[:, : len(V)], abs(R.diagonal()), V.T


def qr(A: Array) -> tuple[Array, Array]:
    """The complete factors, by Householder's reflections with the signs that LAPACK gives."""
    Q, R = numbers(np.eye(len(A))), A.copy()
    for j in range(min(A.shape)):
        v = R[j:, j].copy()
        if v[1:].any():
            length = midpoint(arb((v * v).sum()).sqrt()) * (-1 if v[0] < 0 else 1)
            v[0] += length
            R[j:, j:] -= np.outer(v, v @ R[j:, j:] / (length * v[0]))
            Q[:, j:] -= np.outer(Q[:, j:] @ v / (length * v[0]), v)
            R[j + 1 :, j] = arf(0)
    Tracer.current.work += A.size // 2
    return Q, R
