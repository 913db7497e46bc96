"""The operations of `linalg.py` as loops of the same names, which Numba compiles in their place.

On small arrays a call to BLAS or a temporary array takes longer than the arithmetic. An index that
starts above 0 is made unsigned, which spares Numba a test for negative indices at each use.
"""

import numpy as np
from numpy import uintp

from rlsproof.core.exact import Array

# The squares of numbers between these neither overflow nor lose digits, even in float32.
_SMALL, _LARGE = 1e-18, 1e18


def copy(state: Array) -> Array:
    return state  # the compiled run has its own copy already


def assign(target: Array, source: Array) -> None:
    # Numba takes seconds to compile the assignment of a slice.
    if source.flags.c_contiguous and target.flags.c_contiguous:
        for k in range(source.size):
            target.flat[uintp(k)] = source.flat[uintp(k)]
    elif source.ndim == 1:
        for i in range(len(source)):
            target[i] = source[i]
    else:
        for i in range(len(source)):
            for j in range(source.shape[1]):
                target[i, j] = source[i, j]


def divide(x: Array, by: float) -> None:
    for i in range(len(x)):
        x[i] /= by


def add_multiple(x: Array, b: Array, c: float) -> None:
    for i in range(len(x)):
        x[i] += b[i] * c


def times(A: Array, x: Array) -> Array:
    product = np.empty(len(A), A.dtype)
    for i in range(len(A)):
        total = A.dtype.type(0)
        for j in range(len(x)):
            total += A[i, j] * x[j]
        product[i] = total
    return product


def outer(a: Array, b: Array) -> Array:
    product = np.empty((len(a), len(b)), a.dtype)
    for i in range(len(a)):
        for j in range(len(b)):
            product[i, j] = a[i] * b[j]
    return product


def symmetric(A: Array) -> Array:
    result, half = np.empty(A.shape, A.dtype), np.float32(0.5)
    for i in range(len(A)):
        for j in range(i + 1):
            entry = A[i, j] * half + A[j, i].conjugate() * half
            result[i, j], result[j, i] = entry, entry.conjugate()
    return result


def subtract_square(P: Array, g: Array, s: float) -> None:
    for i in range(len(g)):
        for j in range(i + 1):
            square = g[i] * g[j].conjugate()
            # Numba's complex division would raise an exception if s were 0.
            P[i, j] -= square * np.reciprocal(s) if np.iscomplexobj(P) else square / s
            P[j, i] = P[i, j].conjugate()


def triangular_square(U: Array, d: Array, P: Array) -> None:
    n, last, zero = uintp(len(d)), uintp(len(d) - 1), U.dtype.type(0)
    for skip_zeros in (True, False):
        trace = zero
        # Two rows by two columns at a time, so that each entry that is read serves two sums.
        for i in range(uintp(0), n, uintp(2)):
            I = min(i + uintp(1), last)
            for j in range(uintp(0), I + uintp(1), uintp(2)):
                J = min(j + uintp(1), last)
                ij = iJ = Ij = IJ = zero
                for k in range(i if skip_zeros else uintp(0), n):
                    a, A = U[i, k] * d[k], U[I, k] * d[k]
                    b, B = U[j, k].conjugate(), U[J, k].conjugate()
                    ij, iJ, Ij, IJ = ij + a * b, iJ + a * B, Ij + A * b, IJ + A * B
                P[i, j], P[j, i] = ij, ij.conjugate()
                P[i, J], P[J, i] = iJ, iJ.conjugate()
                P[I, j], P[j, I] = Ij, Ij.conjugate()
                P[I, J], P[J, I] = IJ, IJ.conjugate()
            P[i, i], P[I, I] = P[i, i].real, P[I, I].real
            trace += P[i, i] + P[I, I]
        if np.isfinite(trace):  # if not, the zeros count as they do in NumPy: 0 * inf is NaN
            return


def subtract_running_sums(U: Array, v: Array, c: Array) -> None:
    zeros = v.dtype.type(0)  # the sum left of the diagonal, which is NaN once v has overflowed
    for i in range(len(v)):
        total = zeros + U[i, i] * v[i]
        zeros *= v[i]
        for j in range(uintp(i + 1), uintp(len(v))):
            entry = U[i, j]
            U[i, j] = entry - total * c[j]
            total += entry * v[j]
        v[i] = total


def rotate(work: Array, i: int) -> None:
    for j in range(work.shape[1] - 1):
        a, b = work[j, j].real, work[i, j]
        if b == 0:
            continue
        length = np.sqrt(a * a + (b * b.conjugate()).real)
        if not _SMALL < length < _LARGE:
            length = np.hypot(a, abs(b))  # several times slower
        c, s = a / length, b.conjugate() / length
        for k in range(uintp(j + 1), uintp(work.shape[1])):
            upper, lower = work[j, k], work[i, k]
            work[j, k], work[i, k] = c * upper + s * lower, c * lower - s.conjugate() * upper
        work[j, j], work[i, j] = length, 0


def solve(A: Array, B: Array) -> Array:
    n, A, result = len(A), A.copy(), B.copy()
    X = result.reshape(n, -1)
    for j in range(n):
        pivot = j
        for i in range(j + 1, n):
            if abs(A[i, j]) > abs(A[pivot, j]):
                pivot = i
        if A[pivot, j] == 0:
            return np.full_like(result, np.nan)
        if pivot != j:
            for M in (A, X):
                for k in range(M.shape[1]):
                    M[j, k], M[pivot, k] = M[pivot, k], M[j, k]
        for i in range(uintp(j + 1), uintp(n)):
            factor = A[i, j] / A[j, j]
            for k in range(uintp(j + 1), uintp(n)):
                A[i, k] -= factor * A[j, k]
            for k in range(X.shape[1]):
                X[i, k] -= factor * X[j, k]
    for j in range(n - 1, -1, -1):
        for k in range(X.shape[1]):
            X[j, k] /= A[j, j]
        for i in range(j):
            factor = A[i, j]
            for k in range(X.shape[1]):
                X[i, k] -= factor * X[uintp(j), k]
    return result


def inverse(A: Array) -> Array:
    """By LAPACK, like the original, so that `Textbook` rounds as it does without Numba."""
    try:  # Numba's inv keeps float32, unlike NumPy's
        return np.reciprocal(A) if len(A) == 1 else np.ascontiguousarray(np.linalg.inv(A))
    except Exception:
        return np.full(A.shape, np.nan, A.dtype)


def triangular_solve(R: Array, b: Array) -> Array:
    x = np.empty(len(b), b.dtype)
    for i in range(len(b) - 1, -1, -1):
        if R[i, i].real == 0:
            return np.full_like(x, np.nan)
        total = b[i]
        for j in range(uintp(i + 1), uintp(len(b))):
            total -= R[i, j] * x[j]
        x[i] = total / R[i, i].real
    return x


def triangular_inverse(R: Array) -> Array:
    X = np.zeros(R.shape, R.dtype)
    for j in range(len(R)):
        if R[j, j].real == 0:
            return np.full_like(X, np.nan)
        X[j, j] = reciprocal = np.reciprocal(R[j, j].real)
        for i in range(j):
            total = R.dtype.type(0)
            for k in range(uintp(i), uintp(j)):
                total -= X[i, k] * R[k, j]
            X[i, j] = total * reciprocal
    return X
