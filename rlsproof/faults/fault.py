"""How a fault is written down, and one way of making it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from rlsproof.algorithms.base import Algorithm
from rlsproof.core.draws import Draws
from rlsproof.core.exact import Array
from rlsproof.core.precisions import unit_roundoff
from rlsproof.core.problem import Output, Problem
from rlsproof.faults.acting import Part, Parts, act_out, chained, step_from_new_P

_JITTER = 16  # roundoffs by which P0 is shaken, to see whether a faulty run is chaotic


class Formula(NamedTuple):
    """The lines of the step that the code follows, and those of the right one."""

    follows: tuple[str, ...]
    right: tuple[str, ...]


@dataclass(frozen=True)
class Cause:
    """What explains an output, as in "it behaves as if P0 were its inverse".

    `others` are the ids of further faults that the description names. `unexplained` are the ids of
    failed cases that it does not account for.
    """

    id: str
    description: str
    remedy: str
    others: tuple[str, ...] = ()
    formula: Formula | None = None
    unexplained: tuple[str, ...] = ()

    @property
    def ids(self) -> tuple[str, ...]:
        return self.id, *self.others

    def __add__(self, second: "Cause") -> "Cause":
        """Both at once. A formula would show only one of them, so there is none."""
        remedy = " ".join(dict.fromkeys((self.remedy, second.remedy)))
        description = f"{self.description}; and {second.description}"
        return Cause(self.id, description, remedy, (*self.others, *second.ids))


class Fault:
    """A change to some parts of the filter. A list of parts gives several ways to make it.

    It may have unknown numbers x. They are fitted from the starts in `fit`, or sought among
    `choices`, which takes the first bad step and n. A fault that `counts_steps` acts at step x.

    The description may use {x}, {given} for the λ given and {lam} for the λ that the fault uses.
    `when` says for which algorithms it is a fault, `least_n` and `least_p` from which size. Cases
    that could not have shown an `essential` fault are too few to call code correct.
    """

    def __init__(
        self,
        id: str,
        description: str,
        remedy: str,
        *,
        fit: Iterable[Any] = (),
        choices: Callable[[int, int], Iterable[float]] | None = None,
        counts_steps: bool = False,
        when: Callable[[Algorithm], Any] = lambda algorithm: True,
        essential: bool = False,
        least_n: int = 1,
        least_p: int = 1,
        **parts: Part | list[Part],
    ) -> None:
        self.id, self.description, self.remedy = id, description, remedy
        self.fit, self.choices, self.counts_steps = tuple(fit), choices, counts_steps
        self.when, self.essential, self._parts = when, essential, parts
        self.least_n, self.least_p = least_n, least_p

    @property
    def is_fitted(self) -> bool:
        """Whether its numbers come from the output that it is to explain."""
        return bool(self.fit)

    @property
    def changes(self) -> int:
        """How many things it sets apart from RLS."""
        return 1

    def ways(self) -> Iterator[Parts]:
        """Code takes theta from the gain or from the new P, and a fault in either tells which."""
        options = [part if isinstance(part, list) else [part] for part in self._parts.values()]
        for chosen in product(*options):
            parts = dict(zip(self._parts, chosen, strict=True))
            yield parts
            if parts.keys() & {"D", "K", "P"} and not parts.keys() & {"step", "theta"}:
                yield {**parts, "step": step_from_new_P}

    def cause(self, parts: Parts, x: Any, given: float) -> Cause:
        lam = given
        if "{lam}" in self.description:
            lam = parts["lam"](SimpleNamespace(lam=given, x=x))
        numbers = ", ".join(f"{number:.15g}" for number in np.ravel(x))
        description = self.description.format(x=numbers, **lam_figures(given, lam))
        description = description.replace("first 1 samples", "first sample")
        return Cause(self.id, f"it {description}", self.remedy)


def lam_figures(given: float, lam: float) -> dict[str, str]:
    """The two as a description shows them, with no more digits than the one given has."""
    digits = 7 if float(np.float32(given)) == given else 12
    return {"given": f"{given:.{digits}g}", "lam": f"{lam:.{digits}g}"}


@dataclass(frozen=True, eq=False)
class Match:
    """A fault, made in one way and with its numbers, perhaps `beside` another."""

    fault: Fault
    parts: Parts
    x: Any = 0
    beside: "Match | None" = None

    @cached_property
    def all_parts(self) -> Parts:
        if self.beside is None:
            return self.parts
        return chained((self.beside.parts, self.beside.x), (self.parts, self.x))

    @property
    def is_tailored(self) -> bool:
        """Whether it was fitted or combined to suit one output, so that others must confirm it."""
        return bool(self.beside or self.fault.is_fitted)

    @property
    def alone(self) -> "Match":
        return replace(self, beside=None)

    def act_out(
        self, problem: Problem, got: Output, shaken: str = "", seed: int = 0, **options: Any
    ) -> Output:
        """`shaken` names a precision in which to run it from a slightly different P0."""
        parts = self.all_parts
        if shaken:
            noise = _noise(seed, problem.n) * _JITTER * unit_roundoff(shaken)
            scales = np.sqrt(abs(P0 := problem.arguments()[-1]).diagonal())
            P0 = P0 + noise * np.outer(scales, scales)
            first = chained(({"P0": lambda s: P0}, self.x), (parts, self.x))["P0"]
            parts, options = {**parts, "P0": first}, options | {"precision": shaken}
        return act_out(problem, parts, self.x, got=got, **options)

    def cause(self, given: float) -> Cause:
        """`given` is the λ of the case that is shown with it."""
        own = self.fault.cause(self.parts, self.x, given)
        return self.beside.cause(given) + own if self.beside else own


@lru_cache(maxsize=64)
def _noise(seed: int, n: int) -> Array:
    noise = Draws(seed, "jitter").uniform(n, n)
    return noise + noise.T
