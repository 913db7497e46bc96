"""The matrix operations whose spelling depends on the arithmetic.

NumPy arrays may hold floats, or objects such as Fraction and mpf. Other matrices (SymPy's,
mpmath's and the proof kernel's) spell identity, power and inverse with `**`.
"""

from functools import reduce
from operator import matmul
from typing import Any

import numpy as np

Matrix = Any


def identity(A: Matrix) -> Matrix:
    """The identity of the size and arithmetic of the square matrix A."""
    return np.eye(len(A), dtype=A.dtype) if isinstance(A, np.ndarray) else A**0


def symmetric(A: Matrix) -> Matrix:
    """The symmetric part, halved first so that it cannot overflow."""
    half = A / 2
    return half + half.T


def power(A: Matrix, exponent: int) -> Matrix:
    """A multiplied by itself, for an exponent of at least 1."""
    return reduce(matmul, [A] * exponent) if isinstance(A, np.ndarray) else A**exponent


def inverse(A: Matrix) -> Matrix:
    """The inverse. A singular array of objects raises ZeroDivisionError."""
    if not isinstance(A, np.ndarray):
        return A**-1
    if A.dtype != object:
        return np.linalg.inv(A)
    # Gauss-Jordan with partial pivoting: LAPACK takes no objects, and mpmath's own inverse
    # refuses the badly scaled matrices that wind-up produces.
    n = len(A)
    work = np.hstack([A, identity(A)])
    for column in range(n):
        best = column + int(np.argmax(np.abs(work[column:, column])))
        work[[column, best]] = work[[best, column]]
        work[column] = work[column] / work[column, column]
        others = np.arange(n) != column
        work[others] -= np.outer(work[others, column], work[column])
    return work[:, n:]
