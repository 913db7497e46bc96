"""The faults to try on an algorithm, and the ids under which they were released."""

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from rlsproof.algorithms.base import Algorithm, Parameter
from rlsproof.core.problem import Problem
from rlsproof.faults import data, directional, general, stages, step
from rlsproof.faults.acting import can_act_out
from rlsproof.faults.fault import Cause, Fault

# `cause_id` is part of the interface, and directional algorithms report these faults by other ids.
_DIRECTIONAL_IDS = {
    "P-inverse": "gives-inverse",
    "P0-inverse": "inverse-P0",
    "alpha-inverse": "inverse-alpha",
    "beta-ignored": "first-update",
    "eps-ignored": "no-dead-zone",
    "eps-root": "squared-content",
    "eps-squared": "squared-eps",
    "first-row-only": "first-output-only",
    "fixed-threshold": "safeguard",
    "gain-from-old-P": "old-P",
    "lambda-complement": "one-minus-lam",
    "lambda-root": "sqrt-lam",
    "lambda-squared": "squared-lam",
    "order-ignored": "order-one",
    "step-late": "late-estimate",
    **dict.fromkeys(("P0-diagonal", "P0-first-entry", "P0-fixed"), "P0-ignored"),
    **dict.fromkeys(("samples-ignored", "n-samples-ignored"), "dropped-samples"),
    **dict.fromkeys(("P-grows", "leakage", "one-in-denominator"), "scaled"),
}


def faults(algorithm: Algorithm, *problems: Problem) -> list[Fault]:
    """The first that reproduces an output is named, so those that need a fit come last.

    The `problems` add the faults of their kinds of data.
    """
    own = [fault for p in algorithm.parameters for fault in _misread(p, algorithm)]
    own_kind = directional.FAULTS if algorithm.directional else ()
    thresholds = directional.THRESHOLDS if algorithm.directional else ()
    steps = step.single_changes(algorithm.directional)
    every = [*data.faults_for(problems), *own_kind, *own, *general.FAULTS, *steps, *thresholds]
    every += stages.FAULTS
    every = [*sorted(every, key=lambda fault: bool(fault.fit)), *general.FURTHER]
    return [f for f in every if f.when(algorithm) and can_act_out(algorithm, next(f.ways()))]


def as_released(cause: Cause, algorithm: Algorithm) -> Cause:
    """For a directional algorithm, the cause under its own id, and without the opening "it"."""
    if not algorithm.directional:
        return cause
    id, *others = (
        "scaled" if id.endswith("-scaled") else _DIRECTIONAL_IDS.get(id, id) for id in cause.ids
    )
    return replace(
        cause, id=id, others=(*others,), description=cause.description.removeprefix("it ")
    )


def _misread(parameter: Parameter, algorithm: Algorithm) -> Iterator[Fault]:
    """The ways of taking any parameter wrongly."""
    name = parameter.name
    remedy = f"Use {name} as it is given: it is {parameter.meaning}."

    def fault(id: str, as_if: str, change: Callable[[Any, Any], Any], **options: Any) -> Fault:
        def values(s: SimpleNamespace) -> dict[str, Any]:
            return s.values | {name: change(s.values[name], s.x)} if s.values[name] else s.values

        return Fault(f"{name}-{id}", f"behaves as if {as_if}", remedy, values=values, **options)

    if algorithm.values[name] in (None, 0, parameter.absent):
        return
    unused = parameter.neutral or parameter.absent or 0
    essential = parameter is algorithm.parameters[0]
    as_if = f"{name} were {'infinite' if unused == math.inf else unused}"
    yield fault("ignored", as_if, lambda *_: unused, essential=essential)
    if parameter.whole:
        yield fault("one-more", f"{name} were one more than given", lambda value, _: value + 1)
        yield fault("one-less", f"{name} were one less than given", lambda value, _: value - 1)
    if not parameter.is_integer:
        yield fault("inverse", f"{name} were 1/{name}", lambda value, _: 1 / value)
        yield fault("squared", f"{name} were squared", lambda value, _: value**2)
        as_if = f"{name} were its square root, as when it is set against a square"
        yield fault("root", as_if, lambda value, _: value**0.5)
        yield fault("scaled", f"{name} were {{x}} times the one given", operator.mul, fit=[1])
