"""The floating-point formats in which code is checked."""

import numpy as np

from rlsproof.core.exact import Array

PRECISIONS = ("float32", "float64")
# Each complex format, with that of its two parts.
COMPLEX = {"complex64": "float32", "complex128": "float64"}


def complex_format(precision: str) -> str:
    """The name of the complex format whose parts have this precision."""
    return np.result_type(precision, np.complex64).name


def unit_roundoff(precision: str) -> float:
    return float(np.finfo(precision).eps) / 2


def representable(values: Array | float, precision: str) -> Array:
    """The nearest values that the precision holds exactly, as float64, with no negative zero.

    Complex values have each part rounded, and come as complex128.
    """
    if np.iscomplexobj(values):
        return np.asarray(values).astype(complex_format(precision)).astype(complex) + 0.0
    return np.asarray(values).astype(precision).astype(np.float64) + 0.0
