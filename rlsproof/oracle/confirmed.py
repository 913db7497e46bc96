"""The reference for every algorithm but plain RLS, and for weights or a lam for each step.

Nothing here is certified. With `bits=None` the precision is doubled until two runs give the same
float64 values, which confirms them and does not prove them.
"""

import math
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from rlsproof import algorithms
from rlsproof.core.directions import Directions
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem, State, Trajectory
from rlsproof.oracle import stepping
from rlsproof.oracle.arithmetic import FLINT, MPMATH, Arithmetic, Result, precision
from rlsproof.oracle.eigenbasis import fast, plain
from rlsproof.oracle.rounding import too_few_bits
from rlsproof.oracle.tracing import running

ARITHMETICS = {"flint": FLINT, "mpmath": MPMATH}
FIRST_BITS = 256  # the run at half of this still has 75 bits to lose
MOST_BITS = 16384  # beyond this a step takes seconds

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class DirectionalState(State):
    """A state, with what VDF saw at that sample. Other algorithms have no `directions`."""

    directions: Directions | None


@dataclass(frozen=True, eq=False)
class DirectionalTrajectory(Trajectory):
    """A trajectory with what VDF saw at each sample, by step. Only VDF has `directions`."""

    directions: dict[int, Directions]

    @cached_property
    def ambiguous(self) -> dict[int, str]:
        """The steps at which right float64 code may part from this run, each with the reason."""
        reasons = {step: seen.ambiguity() for step, seen in self.directions.items()}
        return {step: reason for step, reason in reasons.items() if reason}


class TooFewBits(InputError):
    """The precision does not carry the run as far as `step`."""

    def __init__(self, message: str, step: int = 0) -> None:
        super().__init__(message)
        self.step = step


def solve(problem: Problem, bits: int | None, engine: str) -> DirectionalTrajectory:
    at = range(problem.steps)
    if bits is None:
        rows = _with_enough_bits(lambda b: list(_confirmed_states(problem, b, engine, at)))
    else:
        rows = list(states(problem, bits, engine, at))
    directions = {row.step: row.directions for row in rows if row.directions}
    return DirectionalTrajectory(**vars(Trajectory.of(rows)), directions=directions)


def stream(
    problem: Problem, bits: int | None, engine: str, at: Sequence[int]
) -> Iterator[DirectionalState]:
    """The states at the steps `at`, in constant memory.

    With `bits=None` the run is made twice, first to find the precision: more bits may resolve a
    tie that fewer did not, so no state is final until all are.
    """
    if bits is not None:
        return states(problem, bits, engine, at)

    def rehearsed(bits: int) -> Iterator[DirectionalState]:
        deque(_confirmed_states(problem, bits, engine, at), maxlen=0)
        return _confirmed_states(problem, bits, engine, at)

    return _with_enough_bits(rehearsed)


def states(
    problem: Problem, bits: int, engine: str, at: Sequence[int]
) -> Iterator[DirectionalState]:
    """The states at the increasing steps `at`, in plain `bits`-bit arithmetic."""
    arithmetic = ARITHMETICS[engine]
    algorithm = algorithms.for_problem(problem)
    if algorithm.has_own_step:
        source = running.steps(problem)
    elif algorithm.eigenbasis:
        source = (plain if arithmetic is MPMATH else fast).steps(problem, bits)
    else:
        source = stepping.steps(problem, arithmetic)
    wanted = at if isinstance(at, range) else set(at)
    for k in range(at[-1] + 1 if at else 0):
        try:
            with precision(bits, arithmetic.library):
                step = next(source)
                state = _state(problem, k, step, arithmetic, bits) if k in wanted else None
        except running.Breakdown as breakdown:
            raise TooFewBits(f"with {bits} bits, {breakdown}", k) from breakdown
        except ZeroDivisionError:
            raise TooFewBits(str(too_few_bits(bits, k)), k) from None
        if state is not None:
            yield state


def _confirmed_states(
    problem: Problem, bits: int, engine: str, at: Sequence[int]
) -> Iterator[DirectionalState]:
    """The same, raising TooFewBits at the first that half the precision does not reproduce."""
    runs = [states(problem, b, engine, at) for b in (bits // 2, bits)]
    largest = abs(problem.theta0).max()
    for rough, state in zip(*runs, strict=True):
        largest = max(largest, abs(state.theta).max())
        theta = _agreed(rough.theta, state.theta, largest, bits)
        P = _agreed(rough.P, state.P, abs(state.P).max(initial=0), bits)
        if theta is None or P is None or _count(rough) != _count(state):
            raise TooFewBits(f"{bits // 2} and {bits} bits disagree", state.step)
        yield replace(state, theta=theta, P=P)


def _with_enough_bits(attempt: Callable[[int], Found]) -> Found:
    """`attempt(bits)` at the first precision, doubling, at which it does not raise TooFewBits."""
    bits = FIRST_BITS
    while True:
        try:
            return attempt(bits)
        except TooFewBits as failure:
            if bits >= MOST_BITS and failure.__cause__:
                raise InputError(str(failure.__cause__)) from None
            if bits >= MOST_BITS:
                raise InputError(
                    f"the reference cannot confirm its result at step {failure.step}, even with "
                    f"{bits} bits; end the run before that step, or give bits to get a result "
                    "that is not confirmed"
                ) from None
        bits *= 2


def _state(
    problem: Problem, k: int, step: Result, arithmetic: Arithmetic, bits: int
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


def _full(step: Result, arithmetic: Arithmetic, bits: int) -> tuple[Array, Array]:
    with precision(bits, arithmetic.library):
        return arithmetic.to_mpmath(step.theta), arithmetic.to_mpmath(step.covariance())


@np.errstate(invalid="ignore")
def _agreed(rough: Array, fine: Array, scale: float, bits: int) -> Array | None:
    """`fine` if each entry is confirmed to its last place, or is noise about zero and made zero."""
    same = (rough == fine) | (np.nextafter(rough, fine) == fine)
    noise = abs(fine) <= math.ldexp(min(scale, sys.float_info.max), -3 * bits // 4)
    return np.where(same, fine, 0.0) if (same | noise).all() else None


def _count(state: DirectionalState) -> int:
    return 0 if state.directions is None else int(state.directions.forgotten.sum())
