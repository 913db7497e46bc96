"""The floating-point formats in which code is checked."""

import numpy as np

from rlsproof.core.exact import Array

PRECISIONS = ("float32", "float64")


def unit_roundoff(precision: str) -> float:
    return float(np.finfo(precision).eps) / 2


def representable(values: Array | float, precision: str) -> Array:
    """The nearest values that the precision holds exactly, as float64, with no negative zero."""
    return np.asarray(values).astype(precision).astype(np.float64) + 0.0
