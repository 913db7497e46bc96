"""Running an engine at a fixed precision, or at two until they agree."""

import math
import sys
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from rlsproof.core.directions import Directions
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem, State
from rlsproof.oracle.directional import fast, plain
from rlsproof.oracle.directional.steps import FLINT, MPMATH, Arithmetic, Step

FIRST_BITS, MOST_BITS = 256, 16384

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class DirectionalState(State):
    """A state, with what VDF saw at that sample. Cao and Kreisselmeier have no `directions`."""

    directions: Directions | None


class TooFewBits(InputError):
    """The precision does not carry the run as far as `step`."""

    def __init__(self, message: str, step: int = 0) -> None:
        super().__init__(message)
        self.step = step


def states(
    problem: Problem, bits: int, engine: str, at: Container[int], steps: int
) -> Iterator[DirectionalState]:
    """The states at the steps `at`, among the first `steps`, in plain `bits`-bit arithmetic."""
    arithmetic = MPMATH if engine == "mpmath" else FLINT
    if problem.method.algorithm in ("cao", "kreisselmeier"):
        source = plain.matrix_forgetting_steps(problem, arithmetic)
    else:
        source = (plain if engine == "mpmath" else fast).vdf_steps(problem, bits)
    for k in range(steps):
        try:
            with arithmetic.precision(bits):
                step = next(source)
                state = _state(problem, k, step, arithmetic, bits) if k in at else None
        except ZeroDivisionError:
            message = f"bits is {bits}, too few: P^-1 is singular at that precision at step {k}"
            raise TooFewBits(message, k) from None
        if state is not None:
            yield state


def confirmed_states(
    problem: Problem, bits: int, engine: str, at: Container[int], steps: int
) -> Iterator[DirectionalState]:
    """The same, raising TooFewBits at the first that half the precision does not reproduce."""
    runs = [states(problem, b, engine, at, steps) for b in (bits // 2, bits)]
    largest = abs(problem.theta0).max()
    for rough, state in zip(*runs, strict=True):
        largest = max(largest, abs(state.theta).max())
        theta = _agreed(rough.theta, state.theta, largest, bits)
        P = _agreed(rough.P, state.P, abs(state.P).max(), bits)
        if theta is None or P is None or _count(rough) != _count(state):
            raise TooFewBits(f"{bits // 2} and {bits} bits disagree", state.step)
        yield replace(state, theta=theta, P=P)


def with_enough_bits(attempt: Callable[[int], Result]) -> Result:
    """`attempt(bits)` at the first precision, doubling, at which it does not raise TooFewBits."""
    bits = FIRST_BITS
    while True:
        try:
            return attempt(bits)
        except TooFewBits as failure:
            if bits >= MOST_BITS:
                raise InputError(
                    f"the reference is not settled at step {failure.step} by {bits} bits; "
                    "shorten the run, or give bits to take an unconfirmed result"
                ) from None
        bits *= 2


def _state(
    problem: Problem, k: int, step: Step, arithmetic: Arithmetic, bits: int
) -> DirectionalState:
    theta, P = step.theta.astype(float), step.covariance().astype(float)
    if np.isnan(theta).any() or np.isnan(P).any():
        raise ZeroDivisionError  # how flint reports a pivot that it cannot tell from zero
    directions = None
    if step.basis is not None:
        sigma, U, psi = (values.astype(float) for values in step.basis())
        eps = float(arithmetic.number(problem.method.eps or 0.0))
        directions = Directions(sigma, U, psi, np.array(step.forgotten), eps)
    return DirectionalState(k, theta, P, bits, partial(_full, step, arithmetic, bits), directions)


def _full(step: Step, arithmetic: Arithmetic, bits: int) -> tuple[Array, Array]:
    with arithmetic.precision(bits):
        return arithmetic.to_mpmath(step.theta), arithmetic.to_mpmath(step.covariance())


@np.errstate(invalid="ignore")
def _agreed(rough: Array, fine: Array, scale: float, bits: int) -> Array | None:
    """`fine` if each entry is confirmed to its last place, or is noise about zero and made zero."""
    same = (rough == fine) | (np.nextafter(rough, fine) == fine)
    noise = abs(fine) <= math.ldexp(min(scale, sys.float_info.max), -3 * bits // 4)
    return np.where(same, fine, 0.0) if (same | noise).all() else None


def _count(state: DirectionalState) -> int:
    return 0 if state.directions is None else int(state.directions.forgotten.sum())
