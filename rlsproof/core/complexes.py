"""Complex arrays, and the real arrays of twice the size that stand for them.

A number a + bi acts on the pair (real, imaginary) as the matrix [[a, -b], [b, a]], and its
conjugate as the transpose of that. So complex RLS in n parameters is real RLS in 2n.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def parts(values: Array) -> tuple[Array, Array]:
    """The real and imaginary parts. An array of objects holds real fractions."""
    return (values.real, values.imag) if np.iscomplexobj(values) else (values, 0 * abs(values))


def from_parts(real: Array, imaginary: Array) -> Array:
    """Unlike real + 1j * imaginary, this keeps an infinite part from spoiling the other."""
    values = np.array(real, dtype=complex)
    values.imag = imaginary
    return values


def as_pairs(values: Any) -> Any:
    """Complex values with a last axis of (real, imaginary), as files hold them. Others stay."""
    return np.stack(parts(np.asarray(values)), axis=-1) if np.iscomplexobj(values) else values


def from_pairs(pairs: Array) -> Array:
    return from_parts(pairs[..., 0], pairs[..., 1])


def real_vectors(values: Array) -> Array:
    """(..., n) as (..., 2n), with the two parts of each entry side by side."""
    return np.stack(parts(values), axis=-1).reshape(*values.shape[:-1], -1)


def real_matrices(values: Array) -> Array:
    """(..., p, n) as (..., 2p, 2n), which acts on `real_vectors` as the original does on its."""
    real, imaginary = parts(values)
    rows = np.stack([real, 0 - imaginary], axis=-1), np.stack([imaginary, real], axis=-1)
    *steps, p, n = values.shape
    return np.stack(rows, axis=-3).reshape(*steps, 2 * p, 2 * n)


def vector_parts(vectors: Array) -> tuple[Array, Array]:
    """The parts of the values whose `real_vectors` these are."""
    return vectors[..., ::2], vectors[..., 1::2]


def matrix_parts(matrices: Array) -> tuple[Array, Array]:
    """The parts of the values whose `real_matrices` these are."""
    return matrices[..., ::2, ::2], matrices[..., 1::2, ::2]


class Adjoint(np.ndarray[Any, Any]):
    """An array whose `.T` also conjugates, so that `formulas` hold for complex data as written."""

    @property
    def T(self) -> Any:
        return self.transpose().conj()
