"""NumPy arrays of symbolic size, as kernel terms.

An operation is allowed only where NumPy does the same thing at every n and p, including 1 and
n = p. Anything else raises `Unread`.
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from rlsproof.proof import Term
from rlsproof.proof.notation import eye, inverse, invertible, number, size, trace

ONE = number(1)
NUMBERS = (int, float, np.float64)  # by exact type: a subclass may have arithmetic of its own
_HIGHEST_POWER = 8  # it is multiplied out
Axes = tuple[Term, ...]


class Unread(Exception):
    """The step does something whose meaning for every size is not known here."""


class NeedsOneEntry(Unread):
    """It picks an entry of an axis, or merges two axes, which is known only for a length of 1."""


@dataclass(frozen=True, eq=False)
class Size:
    """The length of an axis. It has no arithmetic, so it can only become a shape again."""

    term: Term


@dataclass(frozen=True, eq=False)
class Symbolic:
    """`term` is a scalar if there are no axes, and a column if there is one.

    Arrays that may be views of each other have the same `memory`. A number has none.
    """

    term: Term
    axes: Axes
    memory: object = field(default_factory=object)

    @property
    def entry(self) -> Term:
        """The scalar, if it has only one entry."""
        return reshaped(self, ()).term

    def __str__(self) -> str:
        return f"({', '.join(map(str, self.axes))}{',' * (len(self.axes) == 1)})"


def computed(term: Term, axes: Axes = ()) -> Symbolic:
    """A new array. Where there are no axes, NumPy's arithmetic gives a plain number."""
    return Symbolic(term, axes) if axes else Symbolic(term, (), None)


def as_written(value: float) -> Fraction:
    """0.1 stands for one tenth: a float is read as the shortest decimal that gives it."""
    return Fraction(value if isinstance(value, int) else repr(float(value)))


def array(value: Any) -> Symbolic:
    if isinstance(value, Symbolic):
        return value
    if isinstance(value, Size):
        raise Unread("it uses a size for something other than a shape")
    if type(value) not in NUMBERS or not (isinstance(value, int) or math.isfinite(value)):
        raise Unread("it computes with something that is neither an array nor a finite number")
    return computed(number(as_written(value)))


def long(axes: Axes) -> Axes:
    """Those that may be longer than 1."""
    return tuple(axis for axis in axes if axis is not ONE)


def reshaped(x: Symbolic, axes: Axes) -> Symbolic:
    """A view that adds or drops axes of length 1."""
    if long(axes) != long(x.axes):
        raise NeedsOneEntry(f"it treats shape {x} as {Symbolic(x.term, axes)}")
    if len(axes) > 2:
        raise Unread("it makes an array with more than two axes")
    term = x.term
    if not (x.axes and axes):
        term = trace(term) if x.axes else term * eye(1) if axes else term
    elif size(term)[0] is not axes[0]:
        term = term.T
    return Symbolic(term, axes, x.memory or object())


def flattened(x: Symbolic) -> Symbolic:
    return reshaped(x, long(x.axes)[:1] or (ONE,))


def transposed(x: Symbolic) -> Symbolic:
    return Symbolic(x.term.T, x.axes[::-1], x.memory) if len(x.axes) == 2 else x


def indexed(x: Symbolic, index: Any) -> Symbolic:
    parts = list(index) if isinstance(index, tuple) else [index]
    rest = [slice(None)] * (len(x.axes) - sum(i is not None and i is not ... for i in parts))
    is_view = ... in parts
    at = parts.index(...) if is_view else len(parts)
    parts[at : at + 1] = rest
    axes, left = list[Term](), list(x.axes)
    for part in parts:
        if part is None:
            axes.append(ONE)
        elif left and part == slice(None):
            axes.append(left.pop(0))
        elif left and type(part) is int and part in (0, -1):
            if left.pop(0) is not ONE:
                raise NeedsOneEntry(f"it picks out part of an array of shape {x}")
        else:
            raise Unread(f"it picks out part of an array of shape {x}")
    view = reshaped(x, tuple(axes))
    return view if axes or is_view else computed(view.term)


def broadcast(x: Symbolic, y: Symbolic) -> Axes:
    count = max(len(x.axes), len(y.axes))
    pairs = list(zip(_padded(x, count).axes, _padded(y, count).axes, strict=True))
    if any(len(set(long(pair))) > 1 for pair in pairs):
        raise Unread(f"the shapes {x} and {y} fit only at some sizes")
    return tuple(b if a is ONE else a for a, b in pairs)


def _padded(x: Symbolic, count: int) -> Symbolic:
    return reshaped(x, (ONE,) * (count - len(x.axes)) + x.axes)


def add(x: Symbolic, y: Symbolic) -> Symbolic:
    axes = broadcast(x, y)
    if not long(x.axes) == long(y.axes) == long(axes):
        raise Unread(f"it adds the shapes {x} and {y} by broadcasting")
    return computed(reshaped(x, axes).term + reshaped(y, axes).term, axes)


def negative(x: Symbolic) -> Symbolic:
    return computed(-x.term, x.axes)


def subtract(x: Symbolic, y: Symbolic) -> Symbolic:
    return add(x, negative(y))


def multiply(x: Symbolic, y: Symbolic) -> Symbolic:
    axes = broadcast(x, y)
    for factor, other in ((x, y), (y, x)):
        if not long(factor.axes):
            return computed(factor.entry * reshaped(other, axes).term, axes)
    if len(axes) == 2:
        for column, row in ((x, y), (y, x)):
            if _padded(column, 2).axes[1] is ONE and _padded(row, 2).axes[0] is ONE:
                return outer(column, row)
    raise Unread(f"it multiplies the shapes {x} and {y} entry by entry")


def matmul(x: Symbolic, y: Symbolic) -> Symbolic:
    if not (x.axes and y.axes) or x.axes[-1] is not y.axes[0]:
        raise Unread(f"the shapes {x} and {y} do not have a matrix product at every size")
    left = x.term if len(x.axes) == 2 else x.term.T
    product = Symbolic(left @ y.term, (size(left)[0], size(y.term)[1]))
    axes = x.axes[:-1] + y.axes[1:]
    return computed(reshaped(product, axes).term, axes)


def outer(x: Symbolic, y: Symbolic) -> Symbolic:
    column, row = flattened(x), flattened(y)
    return computed(column.term @ row.term.T, column.axes + row.axes)


def square(x: Symbolic) -> Term:
    if len(x.axes) != 2 or x.axes[0] is not x.axes[1]:
        raise Unread(f"it takes shape {x} for a square matrix")
    return x.term


class Divisions:
    """The operations that can fail. `needs` says that none did, even if its result is unused."""

    def __init__(self) -> None:
        self.needs: list[Term] = []

    def inverse(self, x: Symbolic) -> Symbolic:
        self.needs.append(invertible(square(x)))
        return computed(inverse(x.term), x.axes)

    def divide(self, x: Symbolic, y: Symbolic) -> Symbolic:
        if long(y.axes):
            raise Unread(f"it divides by shape {y} entry by entry")
        if y.entry.op != "number" or not y.entry.data:
            self.needs.append(invertible(y.entry))
        return multiply(x, reshaped(computed(1 / y.entry), y.axes))

    def power(self, x: Symbolic, exponent: Symbolic) -> Symbolic:
        k = exponent.term.data if exponent.term.op == "number" else 0
        if k.denominator != 1 or not 0 < abs(k) <= _HIGHEST_POWER:
            raise Unread("it takes a power that is not a small whole number")
        result = reduce(multiply, [x] * abs(int(k)), array(1))
        return result if k > 0 else self.divide(array(1), result)
