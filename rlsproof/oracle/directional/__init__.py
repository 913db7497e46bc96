"""The reference for VDF and for Cao's and Kreisselmeier's schemes.

Nothing here is certified. With `bits=None` the precision is doubled until two runs give the same
float64 values, which confirms them and does not prove them.
"""

from collections import deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from rlsproof.core.directions import Directions
from rlsproof.core.errors import InputError
from rlsproof.core.problem import Problem, Trajectory
from rlsproof.oracle.directional.runs import (
    DirectionalState,
    confirmed_states,
    states,
    with_enough_bits,
)

__all__ = ["DirectionalState", "DirectionalTrajectory", "solve", "stream"]


@dataclass(frozen=True, eq=False)
class DirectionalTrajectory(Trajectory):
    """A trajectory with what VDF saw at each sample, by step. Only VDF has `directions`."""

    directions: dict[int, Directions]

    @cached_property
    def ambiguous(self) -> dict[int, str]:
        """The steps at which right float64 code may part from this run, each with the reason."""
        reasons = {step: seen.ambiguity() for step, seen in self.directions.items()}
        return {step: reason for step, reason in reasons.items() if reason}


def solve(
    problem: Problem,
    *,
    bits: int | None = None,
    engine: str = "flint",
    at: Iterable[int] | None = None,
) -> DirectionalTrajectory:
    """The whole run, or its rows at the steps `at`."""
    run = _checked_run(problem, engine, at)
    if bits is None:
        rows = with_enough_bits(lambda b: list(confirmed_states(problem, b, engine, *run)))
    else:
        rows = list(states(problem, bits, engine, *run))
    directions = {row.step: row.directions for row in rows if row.directions}
    return DirectionalTrajectory(**vars(Trajectory.of(rows)), directions=directions)


def stream(
    problem: Problem,
    *,
    bits: int | None = None,
    engine: str = "flint",
    at: Iterable[int] | None = None,
) -> Iterator[DirectionalState]:
    """The same states in constant memory.

    With `bits=None` the run is made twice, first to find the precision: more bits may resolve a
    tie that fewer did not, so no state is final until all are.
    """
    run = _checked_run(problem, engine, at)
    if bits is not None:
        return states(problem, bits, engine, *run)

    def rehearsed(bits: int) -> Iterator[DirectionalState]:
        deque(confirmed_states(problem, bits, engine, *run), maxlen=0)
        return confirmed_states(problem, bits, engine, *run)

    return with_enough_bits(rehearsed)


def _checked_run(
    problem: Problem, engine: str, at: Iterable[int] | None
) -> tuple[Collection[int], int]:
    """The steps to report, and the number of steps to take."""
    if engine not in ("flint", "mpmath"):
        algorithm = problem.method.algorithm
        raise InputError(f"engine is {engine!r}; {algorithm} runs on flint or mpmath")
    if at is None:
        return range(problem.steps), problem.steps
    wanted = set(at)
    return wanted, max(wanted, default=-1) + 1
