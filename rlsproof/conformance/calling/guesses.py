"""Telling what an argument means from a value that merely switches it off.

At lam = 1, code that is given 1 - lam for its leak is plain RLS. So a meaning for which the name
does not vouch has to hold at two values of its quantity, whatever the options have fixed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rlsproof import algorithms
from rlsproof.conformance.calling.trials import AGREES, Trial, strength
from rlsproof.conformance.calling.ways import Way
from rlsproof.core.problem import Problem

_LAM_FACTOR = 1 - 2**-7  # plain to see, and still taken by code that wants a lam near 1
_FACTORS = (1, 4, 1 / 4, 16, 1 / 16)  # on a parameter, until the change shows in theta
_PLAINLY = 4 * AGREES  # no run can agree with both of two that are so far apart
_FIELDS = ("lam", "P0", "theta0")


def guessed(way: Way, problem: Problem) -> tuple[str, ...]:
    """The settings and parameters that go to an argument whose name does not vouch for them."""
    known = (*_FIELDS, *algorithms.of(problem.method).values)
    return tuple(q for q, a in way.arguments.items() if q in known and not a.is_named)


def spread(trials: Sequence[Trial], quantities: Sequence[str]) -> list[Trial]:
    """With another value in the last trial, for each of these that has just one."""
    first, *middle, last = trials
    for name in quantities:
        if not differ([first.problem, last.problem], name):
            others = (replace(last, problem=other) for other in _others(last.problem, name))
            last = next((other for other in others if _depends(other, first, name)), last)
    return [first, *middle, last]


def are_told(trials: Sequence[Trial], name: str) -> bool:
    """Whether code that is right on these trials must have followed this quantity."""
    return _depends(trials[-1], trials[0], name)


def differ(problems: Sequence[Problem], name: str) -> bool:
    """Whether they hold more than one value of it. A different n is no other value."""

    def key(problem: Problem) -> object:
        if name not in _FIELDS:
            return getattr(problem.method, name)
        value = getattr(problem, name)
        return frozenset(np.ravel(value.diagonal() if name == "P0" else value).tolist())

    return len(set(map(key, problems))) > 1


def _others(problem: Problem, name: str) -> Iterator[Problem]:
    """P0 and theta0 need none, since `trials` varies them."""
    if name == "lam":
        yield replace(problem, lam=float(np.float32(problem.lam * _LAM_FACTOR)))
    for parameter in algorithms.of(problem.method).parameters:
        usual = parameter.at_unit_size * strength(problem) ** (parameter.power / 2)
        for factor in _FACTORS if parameter.name == name else ():
            value = float(np.float32(usual * factor))
            yield _with(problem, name, int(value) | 1 if parameter.is_integer else value)


def _with(problem: Problem, name: str, value: object) -> Problem:
    if name in _FIELDS:
        return replace(problem, **{name: value})  # type: ignore[arg-type]
    values = dict(problem.method.parameters) | {name: value}
    return replace(problem, method=algorithms.method(problem.method.algorithm, **values))


def _depends(trial: Trial, source: Trial, name: str) -> bool:
    """Whether the trial's right run changes if it takes this quantity from the source."""
    value = getattr(source.problem if name in _FIELDS else source.problem.method, name)
    one, other = trial.right, replace(trial, problem=_with(trial.problem, name, value)).right
    return bool(np.abs(one.theta - other.theta).max() > _PLAINLY * np.abs(one.theta).max())
