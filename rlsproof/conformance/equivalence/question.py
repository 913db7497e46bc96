"""What is asked about a step: how it is called, and what it should equal. All is plain data."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from rlsproof import algorithms
from rlsproof.core.errors import InputError

SPEC = "step(theta, P, phi, y, lam)"
# The axes of each argument, a letter for each: "n1" is a column, and "" a number.
SPEC_AXES = {"theta": "n", "P": "nn", "phi": "pn", "y": "p", "lam": ""}


@dataclass(frozen=True)
class Question:
    """Does the step equal `algorithm`? If it is `single`, that is asked only for p = 1.

    `values` holds the algorithm's parameters, where None stands for every value. The step gets the
    quantities in `positional` in that order, and `keywords` maps its further arguments to theirs.
    `results` are the places of theta and P in what it returns. If it `is_spec`, nobody has yet
    seen that it can be called so.
    """

    algorithm: str = "rls"
    values: Mapping[str, float | None] = field(default_factory=dict)
    single: bool = False
    is_spec: bool = True
    positional: tuple[str, ...] = tuple(SPEC_AXES)
    keywords: Mapping[str, str] = field(default_factory=dict)
    axes: Mapping[str, str] = field(default_factory=SPEC_AXES.copy)
    results: tuple[int, int] = (0, 1)

    def for_spec(self, step: Callable[..., Any]) -> Self:
        """A spec gets each parameter that it names, with every value if that is not set."""
        record = algorithms.record(self.algorithm)
        names = [parameter.name for parameter in record.parameters]
        try:
            signature = inspect.signature(step)
            taken = {x: x for x in list(signature.parameters)[len(SPEC_AXES) :] if x in names}
            signature.bind(*SPEC_AXES, **taken)
        except TypeError as error:
            wanted = SPEC.replace(")", "".join(f", {name}" for name in names) + ")")
            raise InputError(f"the step cannot be called as {wanted}: {error}") from None
        except ValueError:  # compiled code has no signature
            taken = {}
        values = {**dict.fromkeys(taken), **self.values}
        if record.provable and (missing := [name for name in names if name not in values]):
            raise InputError(
                f"{self.algorithm} needs {missing[0]}; give it with --set {missing[0]}=X, or give "
                "the step an argument of that name"
            )
        return replace(self, values=values, keywords=taken)

    @property
    def subject(self) -> str:
        """What the step should equal, in words."""
        name = "RLS" if algorithms.record(self.algorithm).plain else self.algorithm
        values = [f"any {x}" if v is None else f"{x} = {v!r}" for x, v in self.values.items()]
        return f"{name} with {' and '.join(values)}" if values else name

    def with_vectors(self) -> Self:
        """For single-output code that takes phi as a vector and y as a number."""
        return replace(self, single=True, axes={**self.axes, "phi": "n", "y": ""})

    def arguments(self, given: Mapping[str, Any]) -> tuple[list[Any], dict[str, Any]]:
        by_name = {name: given[quantity] for name, quantity in self.keywords.items()}
        return [given[quantity] for quantity in self.positional], by_name
