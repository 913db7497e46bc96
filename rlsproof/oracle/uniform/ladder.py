"""Choosing the precision: as little as settles the float64 result, and exact when none does.

An enclosure is settled when both its ends round to the same float64. More bits settle every value
but one that lies exactly halfway between two floats. That includes an exact zero, whose enclosure
underflows once it is narrower than 2^-1075.
"""

from collections.abc import Callable
from typing import TypeVar

from rlsproof.core.problem import Problem

Result = TypeVar("Result")

FIRST_BITS = 128  # two machine words, which cost hardly more than one
_LONGEST_WAIT = 256  # steps between tries of a lower rung
_ENTRY_BITS = 256  # about the length of a sum of products of floats, as an exact fraction


class Ladder:
    """Precisions that double from rung to rung. `bits` is the one that last sufficed."""

    def __init__(self, problem: Problem) -> None:
        self.bits = FIRST_BITS
        self._n = problem.n
        self._lam_bits = problem.lam.as_integer_ratio()[1].bit_length() - 1
        # One hard step must not slow the rest, so a lower rung is tried from time to time.
        self._wait = 0
        self._next_wait = 1

    def settle(
        self, step: int, attempt: Callable[[int], Result | None], exact: Callable[[], Result]
    ) -> Result:
        """The first `attempt(bits)` that is not None, or `exact()` once that is no dearer."""
        descending = self.bits > FIRST_BITS and not self._wait
        self._wait = max(self._wait - 1, 0)
        # Roughly the length of the exact answer's numerators.
        exact_bits = self._n * (_ENTRY_BITS + step * self._lam_bits)
        bits = self.bits // 2 if descending else self.bits
        while (result := attempt(bits)) is None:
            bits *= 2
            if bits > exact_bits:
                return exact()
        if bits < self.bits:
            self._next_wait = 1
        elif descending:
            self._wait = self._next_wait
            self._next_wait = min(2 * self._next_wait, _LONGEST_WAIT)
        self.bits = bits
        return result
