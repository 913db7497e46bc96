"""One problem through a record that is plain NumPy code."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb

from rlsproof import algorithms
from rlsproof.core.draws import Draws
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.problem import Method, Problem
from rlsproof.core.sources import describe, quietly
from rlsproof.oracle.arithmetic import Result, precision
from rlsproof.oracle.tracing import arithmetic, functions, linalg
from rlsproof.oracle.tracing.array import Traced, traced
from rlsproof.oracle.tracing.standin import StandIn
from rlsproof.oracle.tracing.tracer import Tracer

_COVERING = arithmetic, functions, linalg  # importing them fills in what a traced array can do
# A few steps on harmless data, in which NumPy's own result must be well within the copies' spread.
_TRIAL_STEPS, _TRIAL_BITS, _TRIAL_NOISE, _TRIAL_SAFETY = 3, 128, 2.0**-42, 1000


class Stopped(InputError):
    """The code gave no result at this step."""


class Breakdown(Stopped, ZeroDivisionError):
    """A stop that more bits might avoid."""


class TracedRun:
    """Call `advance` for each sample in turn. With `bits` of None, the caller sets the precision.

    The arrays that it returns are the code's own, so a change to them acts on the next step.
    """

    def __init__(
        self, problem: Problem, tracer: Tracer, bits: int | None = None, *, vetted: bool = True
    ) -> None:
        self._problem, self._tracer, self._bits = problem, tracer, bits
        self._algorithm = algorithms.for_problem(problem)
        if vetted and problem.method.spec:
            _require_same_meaning(problem.method, problem.n)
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


@lru_cache(maxsize=64)
def _require_same_meaning(method: Method, n: int) -> None:
    """Code can tell a traced array from NumPy's, as with isinstance, and then do something else."""
    draws, tracer = Draws(0, "meaning"), Tracer(noise=_TRIAL_NOISE, safety=_TRIAL_SAFETY)
    data = draws.sizable(_TRIAL_STEPS, 1, n), draws.sizable(_TRIAL_STEPS, 1)
    problem = Problem(*data, 0.9, draws.sizable(n), draws.covariance(n), method)
    phi, y, *prior = problem.arguments()
    try:
        with quietly():
            update = algorithms.of(method).start(*prior)
            plain = [deepcopy(update(*sample)) for sample in zip(phi, y, strict=True)]
    except (Exception, SystemExit):
        return  # it declines these data, or a real run will give the error
    with suppress(Stopped):
        run = TracedRun(problem, tracer, _TRIAL_BITS, vetted=False)
        for state in plain:
            for ours, theirs in zip(run.advance(), state, strict=True):
                if ours is not None and theirs is not None and not tracer.doubt:
                    value = ours.floats()
                    spread = abs(ours.copies - value[..., None]).max()
                    if abs(value - theirs).max() > _TRIAL_SAFETY * spread + _TRIAL_NOISE:
                        raise InputError(
                            "the spec computes something else at high precision than in float64. "
                            "It must not test the type of an array, as with isinstance"
                        )


def steps(problem: Problem) -> Iterator[Result]:
    """For `confirmed`. Where the code gives no P, that is empty."""
    run = TracedRun(problem, Tracer())
    for _ in range(problem.steps):
        theta, P = run.advance()
        yield Result(_balls(theta), (np.empty((0, 0)) if P is None else _balls(P)).copy)


def _balls(array: Any) -> Array:
    return np.frompyfunc(arb, 1, 1)(array.exact)
