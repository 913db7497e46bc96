"""From exact and many-bit numbers to float64, in one rounding."""

import math
from typing import Any

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array, to_fraction


def nearest(numerator: int, denominator: int) -> float:
    """The correctly rounded quotient, for a positive denominator. A zero has no sign."""
    try:
        # Python rounds the quotient of two integers correctly, subnormal ones included.
        return numerator / denominator + 0.0
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


def rounded(values: Any) -> Array:
    """Fractions or mpmath numbers as float64. mpmath's own float() rounds subnormals twice."""
    array = np.asarray(values, dtype=object)
    floats = [nearest(*to_fraction(x).as_integer_ratio()) for x in array.flat]
    return np.array(floats).reshape(array.shape)


def too_few_bits(bits: int | None, step: int) -> InputError:
    return InputError(
        f"bits is {bits}, which is too few: at that precision a matrix is singular by step {step}; "
        "give more bits, or leave bits out so that the reference chooses them"
    )
