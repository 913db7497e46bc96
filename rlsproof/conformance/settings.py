"""The options on which the cases depend."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rlsproof import algorithms
from rlsproof.algorithms.base import Algorithm
from rlsproof.core.errors import InputError
from rlsproof.core.precisions import PRECISIONS, representable
from rlsproof.core.problem import Method, checked_lam

MAX_N = 128  # the reference costs n^3 a step, and a check at this size already takes minutes
MIN_LAM = 1e-6  # below this, one step costs float32 all of its digits


@dataclass(frozen=True)
class Settings:
    """All that a suite of cases depends on. `lam` is rounded to the precision.

    With `free_parameters` the user fixed none of the method's parameters, so cases may vary them.
    """

    precision: str = "float64"
    n: int | None = None
    lam: float | None = None
    delay_line: bool = False
    seed: int = 0
    method: Method = field(default_factory=Method)
    free_parameters: bool = False

    def __post_init__(self) -> None:
        if self.precision not in PRECISIONS:
            raise InputError(f"precision is {self.precision!r}; use float32 or float64")
        if self.n is not None:
            object.__setattr__(self, "n", _integer("n", self.n, 1, MAX_N))
        object.__setattr__(self, "seed", _integer("seed", self.seed, 0, 2**64 - 1))
        if self.lam is not None:
            lam = float(representable(float(checked_lam(self.lam)), self.precision))
            if lam < MIN_LAM:
                raise InputError(f"lam is {self.lam}; the cases need a lam of at least 1e-6")
            object.__setattr__(self, "lam", lam)

    @classmethod
    def of(cls, algorithm: str, parameters: dict[str, Any], **options: Any) -> "Settings":
        """From a user's options. A parameter that is None takes its usual value."""
        given = {name: value for name, value in parameters.items() if value is not None}
        usual = {p.name: p.usual for p in algorithms.record(algorithm).parameters}
        method = algorithms.method(algorithm, **usual | given)
        return cls(method=method, free_parameters=bool(usual) and not given, **options)

    @property
    def algorithm(self) -> Algorithm:
        return algorithms.of(self.method)


def _integer(name: str, value: object, low: int, high: int) -> int:
    if not isinstance(value, int | np.integer) or not low <= int(value) <= high:
        raise InputError(f"{name} is {value!r}; it must be an integer from {low} to {high}")
    return int(value)
