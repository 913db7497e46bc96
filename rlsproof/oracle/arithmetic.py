"""What an engine yields, and the two arithmetics that it may run in."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import RLock
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx, fmpq

from rlsproof.core.exact import Array, Number

_LOCK = RLock()


class _MpmathContext:
    """`mpmath.mp`, imported when it is first used. A default check never uses it."""

    def __getattr__(self, name: str) -> Any:
        from mpmath import mp

        return getattr(mp, name)


mp: Any = _MpmathContext()


@contextmanager
def precision(bits: int | None, library: Any = ctx) -> Iterator[None]:
    """Borrow python-flint's precision, or mpmath's. Do not yield inside.

    Each has one precision for the whole process. Without the lock, two threads would compute at
    each other's, and the last to finish would leave it changed.
    """
    with _LOCK, library.workprec(bits or library.prec):
        yield


class Basis(NamedTuple):
    """The fields of `Directions` that are numbers, at the working precision."""

    sigma: Array
    U: Array
    psi: Array


@dataclass(frozen=True)
class Result:
    """One sample's result. The functions put off work that most readers do not need.

    `forgotten` and `basis` are for VDF alone.
    """

    theta: Array
    covariance: Callable[[], Array]
    forgotten: list[bool] | None = None
    basis: Callable[[], Basis] | None = None


@dataclass(frozen=True)
class Arithmetic:
    """A type of number. The precision of its `library` is borrowed for a step at a time."""

    library: Any
    number: Callable[[Number], Any]
    # Balls are used as floats; a radius carried from step to step would only swallow the value.
    midpoint: Callable[[Any], Any]

    def scalar(self, value: Number) -> Array:
        """An array with no axes: mpmath's numbers would try to convert a matrix they multiply."""
        return np.array(self.number(value), dtype=object)

    def array(self, values: Array) -> Array:
        return np.frompyfunc(self.number, 1, 1)(values)

    def midpoints(self, values: Array) -> Array:
        return np.frompyfunc(self.midpoint, 1, 1)(values)

    def to_mpmath(self, values: Array) -> Array:
        """Without rounding, whatever mpmath's precision is."""
        return np.frompyfunc(lambda x: mp.make_mpf(self.midpoint(x)._mpf_), 1, 1)(values)


def _to_mpf(value: Number) -> Any:
    return mp.fdiv(*value.as_integer_ratio())


def _to_arb(value: Number) -> arb:
    return arb(value) if isinstance(value, float) else arb(fmpq(*value.as_integer_ratio())).mid()


MPMATH = Arithmetic(mp, _to_mpf, lambda x: x)
FLINT = Arithmetic(ctx, _to_arb, arb.mid)


def tie_tolerance(two: Any, bits: int) -> Any:
    """Eigenvalues that agree to half the working bits are equal, and so are a content and eps.

    Rounding alone would otherwise break exact ties, and differently at each precision.
    """
    return two ** -(bits // 2)
