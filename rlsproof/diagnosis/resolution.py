"""How finely a column was recorded, judged from its values alone.

The values, and not their text, are the evidence, so every file format gives the same answer.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from rlsproof.core.exact import Array

_SAMPLE = 400  # values examined in a column: the chance that all end in 0 is nil
# A grid with fewer levels than this is rough, and a column with few values on one is exact.
_ROUGH_GRID = 1000
_FEW_VALUES = 12
_FEW_WHOLE_VALUES = 32
# Rounding to a grid errs by at most 0.5 of its step, and by 0.29 in the mean square. On a rough
# grid real excitation is not far above that, so it gets the narrower margin.
_SHARE_OF_STEP = 0.6
_SHARE_OF_ROUGH_STEP = 0.33
# Computed signals carry many roundings: sin(w k) is off by about k units in the last place.
_FLOAT64_NOISE = 2.0**-36
_FLOAT32_NOISE = 2.0**-20


@dataclass(frozen=True)
class Resolution:
    """Values lie on a grid of `step`, have at most `digits` digits, and may come from float32.

    `share` of the spacing counts as noise. It is 0 for a switch, a small count or a set point.
    """

    step: float = 0.0
    digits: int = 17
    single: bool = False
    share: float = _SHARE_OF_STEP

    @property
    def exact(self) -> bool:
        return not self.share

    def spacing(self, values: Array) -> Array:
        """The distance from each value to the next one that could have been recorded."""
        with np.errstate(divide="ignore", invalid="ignore"):
            last_digit = 10.0 ** (np.floor(np.log10(np.abs(values))) + 1 - self.digits)
        return np.fmax(last_digit, self.step)

    def noise(self, values: Array) -> Array:
        """How much of each value may be rounding."""
        size = np.abs(values)
        # A signal that has died away still carries the rounding of its former size. A few
        # outliers do not set that size.
        former = np.minimum(np.maximum.accumulate(size), np.sort(size)[-10:][0])
        relative, residue = (
            (_FLOAT32_NOISE, 2.0**-23) if self.single else (_FLOAT64_NOISE, 2.0**-48)
        )
        noise = np.maximum(max(relative, len(size) * 2.0**-50) * size, residue * former)
        return np.maximum(noise, self.share * self.spacing(values))

    def __str__(self) -> str:
        if self.exact:
            return "exact"
        if self.single and self.digits > 7:
            return "float32"
        if self.digits < 16 and self.step < 1:
            return f"{self.digits} digits"
        return f"steps of {self.step:g}" if self.step else "float64"


def resolution_of(column: Array) -> Resolution:
    values = np.unique(column[np.isfinite(column) & (column != 0)])
    if not len(values):
        return Resolution(share=0)
    sample = values[np.linspace(0, len(values) - 1, min(len(values), _SAMPLE)).astype(int)]
    decimals = [Decimal(repr(x)).normalize() for x in sample.tolist()]
    digits = max(len(d.as_tuple().digits) for d in decimals)
    last_places = np.array([10.0 ** int(d.as_tuple().exponent) for d in decimals])
    step = max(float(last_places.min()), min(map(_lowest_bit, sample.tolist())))
    largest = float(np.abs(values).max())
    whole = step >= 1 and largest < 2**53
    levels = (float(values[-1] - values[0]) if whole else largest) / step
    if levels < _ROUGH_GRID or digits < 3:
        few = len(values) <= (_FEW_WHOLE_VALUES if whole else _FEW_VALUES)
        return Resolution(step, digits, share=0 if few else _SHARE_OF_ROUGH_STEP)
    with np.errstate(over="ignore"):
        prints_a_single = np.abs(sample.astype(np.float32) - sample) <= 0.51 * last_places
    single = digits >= 6 and bool(prints_a_single.all()) and not (whole and largest < 2**24)
    return Resolution(step if digits < 16 or levels < 2**40 else 0.0, digits, single)


def log_precision(column: Array) -> float:
    """log10 of the relative noise in a column of fractions; -inf if no rounding is apparent."""
    sample = [Fraction(x) for x in column[-20:] if x]
    bits = 0
    for x in sample:
        scale = 10 ** x.denominator.bit_length()
        if scale % x.denominator:  # neither a binary nor a decimal fraction
            return -math.inf
        bits = max(bits, x.numerator.bit_length())
    return (53 - bits) * math.log10(2) + math.log10(_FLOAT64_NOISE)


def _lowest_bit(x: float) -> float:
    numerator, denominator = x.as_integer_ratio()
    return (numerator & -numerator) / denominator
