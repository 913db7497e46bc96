"""What can be handed to the code: a problem's arrays, and each value that an argument may mean."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rlsproof.conformance.contract import Contract
from rlsproof.core.directions import is_scalar
from rlsproof.core.draws import delay_line
from rlsproof.core.exact import Array
from rlsproof.core.matrices import inverse, symmetric
from rlsproof.core.problem import Problem

# Below this, 1 - lam no longer holds the last digits of lam.
_LEAST_COMPLEMENT = 1 / 8


@dataclass(frozen=True, eq=False)
class Given:
    """The arguments of the released conventions. `values` are the algorithm's parameters."""

    phi: Array
    y: Array
    lam: float
    theta0: Array
    P0: Array
    values: dict[str, Any]

    @classmethod
    def of(cls, problem: Problem, contract: Contract, precision: str | None) -> "Given":
        """Fresh copies."""
        phi, y, lam, theta0, P0 = contract.arguments(problem, precision or "float64")
        return cls(phi, y, lam, theta0, P0, contract.parameters(problem))

    @property
    def n(self) -> int:
        return int(self.phi.shape[2])


def signal(phi: Array) -> Array:
    """What goes into the delay line whose regressors these are."""
    if not np.array_equal(phi, delay_line(phi[:, 0, 0], phi.shape[2]), equal_nan=True):
        raise NotImplementedError("it takes only a delay line")
    return phi[:, 0, 0]


def _delta(given: Given) -> float:
    if not is_scalar(given.P0):
        raise NotImplementedError("it takes only P0 = δI")
    return float(given.P0[0, 0])


def _diagonal(given: Given) -> Array:
    if np.count_nonzero(given.P0) > given.n:
        raise NotImplementedError("it takes only a diagonal P0")
    return given.P0.diagonal().copy()


def _complement(given: Given) -> float:
    if given.lam < _LEAST_COMPLEMENT:
        raise NotImplementedError(f"1 − λ holds too few digits of a λ below {_LEAST_COMPLEMENT}")
    return 1 - given.lam


def _information(given: Given) -> Array:
    return symmetric(inverse(given.P0.astype(np.float64))).astype(given.P0.dtype)


# Each meaning, as a report spells it, with the quantity that it conveys and its value.
_MEANINGS: dict[str, tuple[str, Callable[[Given], Any]]] = {
    "φ": ("phi", lambda given: given.phi),
    "y": ("y", lambda given: given.y),
    "θ0": ("theta0", lambda given: given.theta0),
    "λ": ("lam", lambda given: given.lam),
    "1 − λ": ("lam", _complement),
    "P0": ("P0", lambda given: given.P0),
    "δ": ("P0", _delta),
    "1/δ": ("P0", lambda given: 1 / _delta(given)),
    "√δ": ("P0", lambda given: math.sqrt(_delta(given))),
    "diag(P0)": ("P0", _diagonal),
    "P0⁻¹": ("P0", _information),
    "n": ("n", lambda given: given.n),
    "n − 1": ("n", lambda given: given.n - 1),
    "outputs": ("outputs", lambda given: given.y.shape[-1]),
    "steps": ("steps", lambda given: len(given.phi)),
    "False": ("intercept", lambda given: False),
    "dtype": ("dtype", lambda given: given.phi.dtype.type),
}
MATRICES = ("P0", "P0⁻¹")
# Any other meaning is the name of an algorithm's parameter, perhaps with this after it.
TIMES_I = "·I"


def quantity(meaning: str) -> str:
    return _MEANINGS[meaning][0] if meaning in _MEANINGS else meaning.removesuffix(TIMES_I)


def value(meaning: str, given: Given) -> Any:
    """Raises NotImplementedError if the problem cannot be put that way."""
    if meaning in _MEANINGS:
        return _MEANINGS[meaning][1](given)
    number = given.values[quantity(meaning)]
    return number * np.eye(given.n, dtype=given.phi.dtype) if TIMES_I in meaning else number
