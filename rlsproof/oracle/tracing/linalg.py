"""np.linalg on traced arrays. LAPACK works on the copies, and `factorisations` on the value."""

from collections.abc import Callable
from functools import reduce
from operator import matmul
from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from rlsproof.core.exact import Array
from rlsproof.oracle.tracing import factorisations
from rlsproof.oracle.tracing.arithmetic import compare
from rlsproof.oracle.tracing.array import COVERED, Traced, not_covered, traced
from rlsproof.oracle.tracing.tracer import COPIES, Tracer

_PINV_CUTOFF = 1e-15  # NumPy's default


class Eigenpairs(NamedTuple):
    eigenvalues: Traced
    eigenvectors: Traced


class Singular(NamedTuple):
    U: Traced
    S: Traced
    Vh: Traced


class Triangular(NamedTuple):
    Q: Traced
    R: Traced


def _matrix(A: Any, *, square: bool = True) -> Traced:
    A = traced(A)
    if A.ndim > 2:
        not_covered("np.linalg on stacks of matrices")
    if A.ndim < 2 or (square and A.shape != A.T.shape):
        raise LinAlgError(f"the shape is {A.shape}; it must be a {'square ' * square}matrix")
    if not np.isfinite(A.floats()).all():
        raise LinAlgError("the matrix holds inf or NaN")
    return A


def _with_copies(
    exact: tuple[Any, ...], lapack: Callable[..., Any], *inputs: Traced, mixes: bool = False
) -> list[Traced]:
    """A method that `mixes` the entries errs in each by a share of the largest."""
    tracer = Tracer.current
    operands = [tracer.shaken(x.copies) for x in inputs]
    if mixes:
        largest = abs(operands[0]).max(axis=(0, 1))
        operands[0] = operands[0] + tracer.noise * largest * tracer.draws(*inputs[0].shape)
    try:
        if not all(np.isfinite(x).all() for x in operands):
            raise LinAlgError  # LAPACK's SVD may never return from such a matrix
        found = lapack(*(x.transpose(-1, *range(x.ndim - 1)) for x in operands))
        parts = [np.moveaxis(x, 0, -1) for x in (found if isinstance(found, tuple) else (found,))]
    except LinAlgError:
        parts = [np.full((*np.shape(x), COPIES), np.nan) for x in exact]
    copies = (tracer.shaken(x.astype(tracer.dtype)) for x in parts)
    return list(map(Traced, exact, copies))


def _solve(a: Any, b: Any) -> Traced:
    A, B = _matrix(a), traced(b)
    if B.ndim not in (1, 2) or len(B) != len(A):
        raise ValueError(f"solve cannot take the shapes {A.shape} and {B.shape}")
    columns = B.reshape(len(B), -1)
    exact = factorisations.solve(A.exact, columns.exact)
    return _with_copies((exact,), np.linalg.solve, A, columns)[0].reshape(B.shape)


def _inv(a: Any) -> Traced:
    return _solve(a, np.eye(len(_matrix(a))))


def _det(a: Any) -> Traced:
    return _with_copies((factorisations.det(_matrix(a).exact),), np.linalg.det, a)[0]


def _cholesky(a: Any, *, upper: bool = False) -> Traced:
    A = _matrix(a).T if upper else _matrix(a)
    try:
        L = _with_copies((factorisations.cholesky(A.exact),), np.linalg.cholesky, A)[0]
    except LinAlgError:
        # The code may catch this, and so it is a comparison like any other.
        compare(np.less, _eigh(A).eigenvalues[0], 0, noted=False)
        raise
    return L.T if upper else L


def _eigh(a: Any, UPLO: str = "L") -> Eigenpairs:
    A = _matrix(a).T if UPLO.upper() == "U" else _matrix(a)
    return Eigenpairs(*_with_copies(factorisations.eigh(A.exact), np.linalg.eigh, A, mixes=True))


def _svd(
    a: Any, full_matrices: bool = True, compute_uv: bool = True, hermitian: bool = False
) -> Singular | Traced:
    A = _matrix(a, square=False)
    exact = factorisations.svd(A.exact, full_matrices)
    parts = _with_copies(exact, lambda M: np.linalg.svd(M, full_matrices), A, mixes=True)
    return Singular(*parts) if compute_uv else parts[1]


def _qr(a: Any, mode: str = "reduced") -> Triangular | Traced:
    if mode not in ("reduced", "complete", "r"):
        not_covered(f"np.linalg.qr with mode={mode!r}")
    A = _matrix(a, square=False)
    Q, R = _with_copies(factorisations.qr(A.exact), lambda M: np.linalg.qr(M, "complete"), A)
    kept = len(A) if mode == "complete" else min(A.shape)
    return R[:kept] if mode == "r" else Triangular(Q[:, :kept], R[:kept])


def _pinv(a: Any, rcond: Any = None, hermitian: bool = False, *, rtol: Any = None) -> Traced:
    U, values, Vh = np.linalg.svd(_matrix(a, square=False), full_matrices=False)
    share = next(x for x in (rcond, rtol, _PINV_CUTOFF) if x is not None)
    kept: Array = compare(np.greater, values, share * values[0], noted=False)
    return (Vh[kept].T / values[kept]) @ U[:, kept].T if kept.any() else 0 * a.T


def _norm(x: Traced, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    along = {"axis": axis, "keepdims": keepdims}
    is_vector = isinstance(axis, int) or x.ndim < 2
    if ord in (None, "fro") or (is_vector and ord == 2):
        return np.sqrt(np.sum(x * x, **along))
    if is_vector and ord in (1, np.inf):
        return (np.sum if ord == 1 else np.max)(abs(x), **along)
    if axis is None and not keepdims and not is_vector and ord in (1, 2, np.inf):
        sizes = np.linalg.svd(x, compute_uv=False) if ord == 2 else abs(x).sum(axis=int(ord != 1))
        return np.max(sizes)
    not_covered(f"np.linalg.norm with ord={ord!r} on this shape")


def _cond(x: Traced, p: Any = None) -> Traced:
    if p not in (None, 2):
        return _norm(x, p) * _norm(_inv(x), p)
    values = np.linalg.svd(x, compute_uv=False)
    return values[0] / values[-1]


def _matrix_power(a: Traced, n: int) -> Traced:
    return reduce(matmul, [a if n > 0 else _inv(a)] * abs(n)) if n else traced(np.eye(len(a)))


COVERED |= {
    np.linalg.solve: _solve,
    np.linalg.inv: _inv,
    np.linalg.det: _det,
    np.linalg.cholesky: _cholesky,
    np.linalg.eigh: _eigh,
    np.linalg.eigvalsh: lambda a, UPLO="L": _eigh(a, UPLO).eigenvalues,
    np.linalg.svd: _svd,
    np.linalg.qr: _qr,
    np.linalg.pinv: _pinv,
    np.linalg.norm: _norm,
    np.linalg.cond: _cond,
    np.linalg.matrix_power: _matrix_power,
    np.linalg.multi_dot: lambda arrays: reduce(matmul, arrays),
}
