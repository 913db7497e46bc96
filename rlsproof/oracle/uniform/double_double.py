"""Ball arithmetic on NumPy arrays, with about 100 bits: each midpoint is a sum of two floats.

The result of an operation holds the exact result for any values within its operands. So whatever
is computed from these operations is enclosed, with no further analysis. Below, u is 2^-53: one
float64 operation errs by at most u times its result, unless a product underflows.

An exact zero stays exact. A ball that overflows gets an infinite or NaN part, and settles nothing.
Call these functions within `np.errstate(all="ignore")`.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, arb_mat

from rlsproof.core.exact import Array

_U = 2.0**-53
_PRODUCT_ERROR = 16 * _U**2  # a product errs by little more than 8 u^2 of itself
_UP = 1 + 2.0**-30  # makes up for rounding in a radius, even in a sum of a million terms
# A nonzero factor counts as at least this large, so that the product's error covers any underflow.
_LEAST_SIZE = 2.0**-450
_LEAST_FLOAT = 5e-324
_SPLITTER = 2.0**27 + 1  # cuts a float into two halves whose products are exact

Move = Callable[[Array], Array]  # copies, repeats or reorders the entries of an array


@dataclass(slots=True)
class Balls:
    """Each entry lies within `radius` of the exact sum `high + low`."""

    high: Array
    low: Array
    radius: Array

    @classmethod
    def exactly(cls, values: Array) -> "Balls":
        return cls(values, np.zeros(values.shape), np.zeros(values.shape))

    @classmethod
    def around(cls, matrix: arb_mat) -> "Balls":
        """Balls that hold those of python-flint, whose float() rounds a midpoint to nearest."""
        entries = matrix.entries()
        highs = list(map(float, entries))
        rests = list(map(arb.__sub__, entries, highs))
        low, radius = _floats(rests), _floats(map(arb.rad, rests))
        underflow = 4 * _LEAST_FLOAT * ~np.fromiter(map(arb.is_zero, rests), bool)
        balls = cls(_floats(highs), low, (radius + _U * np.abs(low)) * _UP + underflow)
        return balls.moved(lambda a: a.reshape(matrix.nrows(), -1))

    def in_flint(self) -> arb_mat:
        """Balls of python-flint that hold those of this matrix."""
        high, low, radius = (a.ravel().tolist() for a in (self.high, self.low, self.radius))
        entries = list(map(arb.__add__, map(arb, low, radius), high))
        return arb_mat(len(self.high), self.high.shape[1], entries)

    def __getitem__(self, index: Any) -> "Balls":
        return Balls(self.high[index], self.low[index], self.radius[index])

    def __setitem__(self, index: Any, other: "Balls") -> None:
        self.high[index], self.low[index], self.radius[index] = other.high, other.low, other.radius

    def moved(self, move: Move) -> "Balls":
        return Balls(move(self.high), move(self.low), move(self.radius))

    def __neg__(self) -> "Balls":
        return Balls(-self.high, -self.low, self.radius)

    def __add__(self, other: "Balls") -> "Balls":
        high, low = _two_sum(self.high, other.high)
        lows = self.low + other.low
        low += lows
        radius = np.abs(low)
        radius += np.abs(lows)
        radius *= _U
        radius += self.radius
        radius += other.radius
        radius *= _UP
        return Balls(high, low, radius)

    def times(self, other: "Balls", move: Move = np.asarray) -> "Balls":
        """self * other.moved(move). Each entry is prepared before the move repeats it."""
        a, a1, a2, a_low, a_size, a_radius = self._as_factor()
        b, b1, b2, b_low, b_size, b_radius = map(move, other._as_factor())
        high = a * b
        low = a1 * b1  # by Dekker's method, this becomes exactly what `high` lost
        low -= high
        low += a1 * b2
        low += a2 * b1
        low += a2 * b2
        low += a * b_low
        low += a_low * b
        radius = (a_radius + _PRODUCT_ERROR * a_size) * b_size
        radius += a_size * b_radius
        return Balls(high, low, radius)

    __mul__ = times

    def reciprocal(self) -> "Balls":
        """For any x, 1/a = x (1 + r + r^2 / (1 - r)), where r = 1 - a x."""
        x = Balls.exactly(1 / (self.high + self.low))
        r = Balls.exactly(np.ones(1)) + -(self * x)
        size = _size(r.high + r.low, r.radius)
        r.radius = np.where(size <= 0.5, (r.radius + 2 * size**2) * _UP, np.inf)
        return x + x * r

    def running_sums(self) -> "Balls":
        """The sums of the first 1, 2, ... entries along the last axis."""
        high = np.add.accumulate(self.high, axis=-1)  # NumPy adds these strictly in turn
        small = self.low.copy()
        small[..., 1:] += _two_sum(high[..., :-1], self.high[..., 1:])[1]
        low = np.add.accumulate(small, axis=-1)
        rounding = _U * (np.abs(small) + np.abs(low))
        return Balls(high, low, np.add.accumulate(self.radius + rounding, axis=-1) * _UP)

    def rounded(self) -> Array:
        """The float64 to which all of a ball rounds, or NaN if there is no such finite one."""
        high, low = _two_sum(self.high, self.low)
        reach = (self.radius + 2 * _U * np.abs(low)) * _UP  # covers the rounding of low +- reach
        below, above = high + (low - reach), high + (low + reach)
        return np.where((below == above) & np.isfinite(below), below, np.nan)

    def _as_factor(self) -> tuple[Array, ...]:
        """The nearest float, its two halves, the rest of the midpoint, the size and the radius."""
        high, low = _two_sum(self.high, self.low)
        scaled = _SPLITTER * high
        upper = scaled - (scaled - high)
        return high, upper, high - upper, low, _size(high, self.radius), self.radius


def _size(nearest: Array, radius: Array) -> Array:
    """More than any magnitude in a ball whose midpoint rounds to `nearest`, or 0 if it is 0."""
    size = (np.abs(nearest) + radius) * _UP
    return size + _LEAST_SIZE * (size != 0)


def _two_sum(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded sum and, by Knuth's method, exactly what it lost."""
    total = a + b
    from_b = total - a
    lost = from_b - total
    lost += a
    from_b -= b
    lost -= from_b
    return total, lost


def _floats(numbers: Iterable[Any]) -> Array:
    return np.fromiter(map(float, numbers), float)
