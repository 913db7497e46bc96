"""What one traced run keeps beside its arrays: the noise, the comparisons, and why it stopped."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

import numpy as np

from rlsproof.core.draws import Draws
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.sources import Site

COPIES = 6  # enough that not all of them are close to the value by chance
_FACTORS = 4099  # a prime, so that no step of any length meets the same ones as the last


class Decision(NamedTuple):
    """The answers of one comparison, with how far its sides were apart as a share of the larger.

    That `margin` is NaN where a side is 0, and for min, max and clip, which have no jump.
    """

    site: Site
    answers: Array
    margins: Array


class Tracer:
    """The copies are held in `precision`, and each operand is off by about `noise` of itself.

    A comparison is in `doubt` if `safety` times the copies' errors could change its answer.
    """

    current: "Tracer"

    def __init__(self, precision: str = "float64", noise: float = 0, safety: float = 0) -> None:
        self.dtype, self.noise, self.safety = np.dtype(precision), noise, safety
        self.decisions: list[Decision] = []
        self.doubt: Site | None = None
        self.work = 0
        self._factors = (1 + noise * _draws()).astype(precision)
        self._position = self._scalars = 0
        self._refusal: InputError | None = None

    @contextmanager
    def step(self) -> Iterator[None]:
        """Trace one step. A refusal is raised here even if the code, or NumPy, has caught it."""
        Tracer.current, self.decisions, self._scalars = self, [], 0
        try:
            yield
        finally:
            if self._refusal:
                raise self._refusal from None

    def shaken(self, copies: Array) -> Array:
        """An operand with the errors that it might carry into an operation."""
        if copies.ndim == 1:
            # A stored 1 / lam is off in the same way at every step, and such errors add up faster.
            self._scalars += 1
            return copies * self._factors[self._scalars % _FACTORS]
        return copies * self._next(self._factors, copies.shape[:-1])

    def draws(self, *shape: int) -> Array:
        """Numbers of either sign and of about unit size, for each copy."""
        return self._next(_draws(), shape)

    def _next(self, table: Array, shape: tuple[int, ...]) -> Array:
        start, size = self._position, math.prod(shape)
        self._position = (start + size) % _FACTORS
        if start + size > _FACTORS:
            return table[np.arange(start, start + size) % _FACTORS].reshape(*shape, COPIES)
        return table[start : start + size].reshape(*shape, COPIES)

    def refuse(self, what: str, advice: str) -> InputError:
        """The error for something that would leave the reference no better than float64."""
        site = Site.here()
        quoted = f" (`{site.whole_line}`)" if site.whole_line else ""
        error = InputError(f"the spec {what}, at {site}{quoted}; {advice}")
        self._refusal = self._refusal or error
        return error


@cache
def _draws() -> Array:
    return Draws(0, "tracing").sizable(_FACTORS, COPIES)
