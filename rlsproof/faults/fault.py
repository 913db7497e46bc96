"""How a fault is written down."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from rlsproof.algorithms.base import Algorithm
from rlsproof.faults.acting import Part, Parts


@dataclass(frozen=True)
class Cause:
    """What explains an output, as in "it behaves as if P0 were its inverse"."""

    id: str
    description: str
    remedy: str


class Fault:
    """A change to some parts of the filter. A list of parts gives several ways to make it.

    It may have unknown numbers x. They are fitted from the starts in `fit`, or sought among
    `choices`, which takes the first bad step and n. A fault that `counts_steps` acts at step x.

    The description may use {x}, {given} for the λ given and {lam} for the λ that the fault uses.
    `when` says for which algorithms it is a fault, and `least_n` from which n. Cases that could
    not have shown an `essential` fault are too few to call code correct.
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
        **parts: Part | list[Part],
    ) -> None:
        self.id, self.description, self.remedy = id, description, remedy
        self.fit, self.choices, self.counts_steps = tuple(fit), choices, counts_steps
        self.when, self.essential, self.least_n, self._parts = when, essential, least_n, parts

    def ways(self) -> Iterator[Parts]:
        options = [part if isinstance(part, list) else [part] for part in self._parts.values()]
        for chosen in product(*options):
            yield dict(zip(self._parts, chosen, strict=True))
