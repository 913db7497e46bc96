"""The registry of algorithms. Everything else asks a record what it needs, and never its name."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from rlsproof.algorithms import (
    cao,
    kalman,
    kreisselmeier,
    prototype,
    ridge,
    rls,
    trace_cap,
    vdf,
    window,
)
from rlsproof.algorithms.base import Algorithm
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Number
from rlsproof.core.problem import Method, Problem, Spec
from rlsproof.core.sources import name_of

REGISTRY: dict[str, type[Algorithm]] = {
    record.name: record
    for record in (
        rls.RLS,
        vdf.VDF,
        vdf.CostVDF,
        cao.Cao,
        kreisselmeier.Kreisselmeier,
        kalman.Kalman,
        ridge.Ridge,
        trace_cap.TraceCap,
        window.Window,
    )
}


def record(name: Any) -> type[Algorithm]:
    """By its name, or for a spec."""
    if isinstance(name, Spec) or callable(name):
        return prototype.Prototype
    if not isinstance(name, str) or name not in REGISTRY:
        raise InputError(f"algorithm is {name!r}; use one of {', '.join(REGISTRY)}")
    return REGISTRY[name]


def method(algorithm: Any = "rls", /, **values: Any) -> Method:
    """The algorithm with these parameters, validated. A value of None counts as left out."""
    name, parameters = record(algorithm).name, record(algorithm).parameters
    for key, value in values.items():
        if value is not None and key not in [p.name for p in parameters]:
            shown = repr(value) if np.isscalar(value) else "given"
            raise InputError(f"{key} is {shown}, but {name} has no {key}")
    if not isinstance(algorithm, str):
        is_ready = isinstance(algorithm, Spec)
        spec = algorithm if is_ready else prototype.probed(algorithm, name_of(algorithm))
        return Method(name, spec=spec)
    checked = ((p.name, p.checked(values.get(p.name), name)) for p in parameters)
    return Method(name, tuple((key, value) for key, value in checked if value is not None))


def of(method: Method, number: Callable[[Number], Any] = float) -> Algorithm:
    """The record with the method's parameters, in the arithmetic of `number`."""
    if method.spec:
        return prototype.Prototype(method.spec)
    values = {name: x if isinstance(x, int) else number(x) for name, x in method.parameters}
    return record(method.algorithm)(values)


def for_problem(problem: Problem, number: Callable[[Number], Any] = float) -> Algorithm:
    """`of`, having checked that the algorithm is defined on these data."""
    algorithm = of(problem.method, number)
    if algorithm.single_output and problem.p != 1:
        raise InputError(
            f"phi has p = {problem.p} rows a step; {algorithm.name} is defined for p = 1"
        )
    require_support(algorithm, problem.is_complex, problem.varying)
    return algorithm


def require_support(algorithm: Algorithm, is_complex: bool, varying: tuple[str, ...]) -> None:
    """Refuse the kinds of data for which the algorithm has no reference."""
    if (is_complex or varying) and not algorithm.takes_any_data:
        words = {"lam": "a lam for each step", "weights": "weights"}
        kind = "complex data" if is_complex else words[varying[0]]
        able = ", ".join(name for name, each in REGISTRY.items() if each.takes_any_data)
        raise InputError(f"{algorithm.name} does not take {kind}; these algorithms do: {able}")


def as_real(problem: Problem) -> Problem:
    """`Problem.as_real`, where P has each variance twice, with parameters that allow for that."""
    sums = [p.name for p in for_problem(problem).parameters if p.is_sum]
    values = ((name, 2 * x if name in sums else x) for name, x in problem.method.parameters)
    return replace(problem.as_real(), method=replace(problem.method, parameters=tuple(values)))


def amplified(problem: Problem, gain: float) -> Problem:
    """The problem with signals `gain` times as strong. Theta is the same, and P over gain^2."""
    powers = {p.name: p.power for p in of(problem.method).parameters}
    values = {
        name: x * gain ** powers[name] if powers[name] else x
        for name, x in problem.method.parameters
    }
    return replace(
        problem,
        phi=problem.phi * gain,
        y=problem.y * gain,
        P0=problem.P0 / gain**2,
        method=replace(problem.method, parameters=tuple(values.items())),
    )
