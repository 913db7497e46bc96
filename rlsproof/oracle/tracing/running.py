"""One problem through a record that is plain NumPy code."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from flint import arb

from rlsproof import algorithms
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.core.sources import describe, quietly
from rlsproof.oracle.arithmetic import Result, precision
from rlsproof.oracle.tracing import arithmetic, functions, linalg
from rlsproof.oracle.tracing.array import Traced, traced
from rlsproof.oracle.tracing.standin import StandIn
from rlsproof.oracle.tracing.tracer import Tracer

_COVERING = arithmetic, functions, linalg  # importing them fills in what a traced array can do


class Stopped(InputError):
    """The code gave no result at this step."""


class Breakdown(Stopped, ZeroDivisionError):
    """A stop that more bits might avoid."""


class TracedRun:
    """Call `advance` for each sample in turn. With `bits` of None, the caller sets the precision.

    The arrays that it returns are the code's own, so a change to them acts on the next step.
    """

    def __init__(self, problem: Problem, tracer: Tracer, bits: int | None = None) -> None:
        self._problem, self._tracer, self._bits = problem, tracer, bits
        self._algorithm = algorithms.for_problem(problem)
        self._numpy, self._k = StandIn(self._algorithm.code), 0
        with self._tracing():
            prior: list[Any] = [traced(x) for x in (problem.lam, problem.theta0, problem.P0)]
            self._update: Any = self._algorithm.start(*prior)

    def advance(self) -> tuple[Traced, Traced | None]:
        problem, k = self._problem, self._k
        with self._tracing():
            state = self._update(traced(problem.phi[k]), traced(problem.y[k]))
            theta, P = (None if x is None else traced(x) for x in state)
        assert theta is not None
        self._k += 1
        if not all(np.isfinite(x.floats()).all() for x in (theta, P) if x is not None):
            raise Breakdown(f"the spec gives inf or NaN at step {k}")
        return theta, P

    @contextmanager
    def _tracing(self) -> Iterator[None]:
        with precision(self._bits), self._tracer.step(), self._numpy.in_place(), quietly():
            try:
                yield
            except InputError:
                raise
            except (Exception, SystemExit) as error:
                kind = Breakdown if isinstance(error, np.linalg.LinAlgError) else Stopped
                raise kind(f"the spec raised {describe(error)} at step {self._k}") from error


def steps(problem: Problem) -> Iterator[Result]:
    """For `confirmed`. Where the code gives no P, that is empty."""
    run = TracedRun(problem, Tracer())
    for _ in range(problem.steps):
        theta, P = run.advance()
        yield Result(_balls(theta), (np.empty((0, 0)) if P is None else _balls(P)).copy)


def _balls(array: Any) -> Array:
    return np.frompyfunc(arb, 1, 1)(array.exact)
