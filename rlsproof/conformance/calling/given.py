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
from rlsproof.core.matrices import inverse
from rlsproof.core.problem import Problem
from rlsproof.core.varying import weight_form

# Below this, 1 - lam no longer holds the last digits of lam.
_LEAST_COMPLEMENT = 1 / 8


@dataclass(frozen=True, eq=False)
class Given:
    """The arguments of the released conventions. `values` are the algorithm's parameters.

    Code that takes them for each step gets an array for `lam`, and `weights` as (K, p, p).
    """

    phi: Array
    y: Array
    lam: Any
    theta0: Array
    P0: Array
    values: dict[str, Any]
    weights: Array | None = None

    @classmethod
    def of(cls, problem: Problem, contract: Contract, precision: str | None) -> "Given":
        """Fresh copies."""
        phi, y, lam, theta0, P0 = contract.arguments(problem, precision or "float64")
        weights = contract.weights(problem, precision or "float64")
        return cls(phi, y, lam, theta0, P0, contract.parameters(problem), weights)

    @property
    def each_step(self) -> dict[str, Array]:
        """The arrays with an entry for each step, in the order in which `update` takes them."""
        arrays = {"phi": self.phi, "y": self.y, "lam": self.lam, "weights": self.weights}
        return {name: array for name, array in arrays.items() if isinstance(array, np.ndarray)}

    @property
    def first_lam(self) -> float:
        """What a constructor gets."""
        return float(np.ravel(self.lam)[0])

    @property
    def is_complex(self) -> bool:
        return self.phi.dtype.kind == "c"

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
    return float(given.P0[0, 0].real)


def _diagonal(given: Given) -> Array:
    if np.count_nonzero(given.P0) > given.n:
        raise NotImplementedError("it takes only a diagonal P0")
    return given.P0.diagonal().real.copy()


def _complement(given: Given) -> Any:
    if np.min(given.lam) < _LEAST_COMPLEMENT:
        raise NotImplementedError(f"1 − λ holds too few digits of a λ below {_LEAST_COMPLEMENT}")
    return 1 - given.lam


def _information(given: Given) -> Array:
    half = inverse(given.P0.astype(np.result_type(given.P0, np.float64))) / 2
    return (half + half.conj().T).astype(given.P0.dtype)


def _row_weights(given: Given) -> Array:
    assert given.weights is not None
    if weight_form(given.weights) == "dense":
        raise NotImplementedError("it takes only a diagonal matrix of weights")
    return given.weights.diagonal(axis1=1, axis2=2).real.copy()


def _one_weight(given: Given) -> Array:
    if weight_form(given.weights) != "scalar":
        raise NotImplementedError("it takes only one weight for all the rows of a step")
    return _row_weights(given)[:, 0]


# Each meaning, as a report spells it, with the quantity that it conveys and its value.
_MEANINGS: dict[str, tuple[str, Callable[[Given], Any]]] = {
    "φ": ("phi", lambda given: given.phi),
    "y": ("y", lambda given: given.y),
    "θ0": ("theta0", lambda given: given.theta0),
    "λ": ("lam", lambda given: given.lam),
    "1 − λ": ("lam", _complement),
    "the first λ": ("first lam", lambda given: given.first_lam),
    "w": ("weights", _one_weight),
    "diag(W)": ("weights", _row_weights),
    "W": ("weights", lambda given: given.weights),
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
# The meanings of an argument for weights, the most general first.
WEIGHTS = ("W", "diag(W)", "w")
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
