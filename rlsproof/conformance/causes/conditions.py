"""The conditions that may part the cases that failed from those that passed."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rlsproof.conformance.causes.fresh import last_step
from rlsproof.conformance.model import Outcome
from rlsproof.conformance.tolerances import expect
from rlsproof.core.directions import is_scalar
from rlsproof.core.exact import Array
from rlsproof.core.varying import has_zero_weight, weight_form

_LARGEST_WHOLE = 2**20  # a larger float may be whole only for lack of digits
_RECENT = 10  # steps over which the usual size of the error is taken


class Facts:
    """A case up to its first bad step, with what a right filter would have held on the way."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome, self.steps = outcome, last_step(outcome) + 1
        problem = outcome.case.problem
        phi, y, _, self.theta0, self.P0 = problem.arguments()
        self.lam = float(problem.lam)
        self.lams = [self.lam] if problem.lams is None else problem.lams.tolist()
        self.weights = None if problem.weights is None else problem.weights[: self.steps]
        self.phi, self.y = phi[: self.steps], y[: self.steps]
        _, self.p, self.n = phi.shape

    @cached_property
    def theta(self) -> Array:
        """From theta0 on, as P is from P0."""
        return np.vstack([self.theta0, expect(self.outcome.case).theta[: self.steps]])

    @cached_property
    def P(self) -> Array:
        every = np.vstack([self.P0[None], expect(self.outcome.case).P[: self.steps]])
        return np.nan_to_num(every)

    @cached_property
    def trace(self) -> Array:
        return np.trace(self.P, axis1=1, axis2=2).real

    @cached_property
    def errors(self) -> Array:
        return np.abs(self.y - np.einsum("kpn,kn->kp", self.phi, self.theta[:-1])).max(axis=1)

    def surprise(self) -> Array:
        sums = np.convolve(self.errors, np.ones(_RECENT))[_RECENT - 1 : self.steps - 1]
        return (self.errors[_RECENT:] * _RECENT / sums)[sums > 0]

    def spread(self) -> Array:
        return np.einsum("kpi,kij,kpj->k", self.phi, self.P[:-1], self.phi.conj()).real

    def condition(self) -> Array:
        spectra = np.abs(np.linalg.eigvalsh(self.P))
        return spectra.max(axis=1) / spectra.min(axis=1)

    def repeats(self) -> bool:
        same = (self.phi[1:] == self.phi[:-1]).all(axis=(1, 2))
        return bool(self.phi[1:][same].any())

    def is_whole(self) -> bool:
        return bool(
            0 < np.abs(self.phi).max() < _LARGEST_WHOLE and (self.phi == self.phi.round()).all()
        )

    def has_equal_columns(self) -> bool:
        columns = [column.tobytes() for column in self.phi.T if column.any()]
        return len(set(columns)) < len(columns)


class Trait(NamedTuple):
    """Something that a case has or lacks. `on` and `off` are the fields of a recipe for each."""

    words: str
    has: Callable[[Facts], Any]
    on: dict[str, Any]
    off: dict[str, Any]


class Size(NamedTuple):
    """A quantity at each step, and the sides on which it may pass a threshold: 1 above, -1 below.

    One that `is_exact` is a setting of the case, and is shown with all its digits.
    """

    words: str
    values: Callable[[Facts], Any]
    sides: tuple[int, ...] = (1, -1)
    is_exact: bool = False

    @np.errstate(all="ignore")
    def reach(self, facts: Facts, side: int) -> float:
        """Its furthest value on this side, times `side`. An exact 0 is a trait, not a size."""
        values = np.ravel(self.values(facts))
        return float(np.max(side * values[values > 0].astype(float), initial=-np.inf))


_DENSE = {"regressors": "white"}
# fmt: off
TRAITS = (
    Trait("p > 1", lambda f: f.p > 1, {"p": 2}, {"p": 1}),
    Trait("p = 1", lambda f: f.p == 1, {"p": 1}, {"p": 2}),
    Trait("λ < 1", lambda f: f.lam < 1, {}, {"lam": 1}),
    Trait("λ = 1", lambda f: f.lam == 1, {"lam": 1}, {"lam": 0.9}),
    Trait("n > 1", lambda f: f.n > 1, {}, {"n": 1}),
    Trait("n = 1", lambda f: f.n == 1, {"n": 1}, {"n": 3}),
    Trait("θ0 is not 0", lambda f: f.theta0.any(), {"start": True}, {"start": False}),
    Trait("P0 is not a multiple of I", lambda f: not is_scalar(f.P0),
          {"dense_prior": True}, {"dense_prior": False}),
    Trait("a weight is 0", lambda f: has_zero_weight(f.weights),
          {"weights": "scalar", "zero_weights": True}, {"zero_weights": False}),
    Trait("W is not diagonal", lambda f: weight_form(f.weights) == "dense",
          {"weights": "dense", "p": 2}, {"weights": "diagonal"}),
    Trait("a weight is not 1", lambda f: f.weights is not None,
          {"weights": "scalar"}, {"weights": ""}),
    Trait("λ changes from step to step", lambda f: len(set(f.lams)) > 1,
          {"lams": "drawn"}, {"lams": ""}),
    Trait("a whole regressor is 0", lambda f: not f.phi.any(axis=2).all(),
          {"story": "zero rows"}, {"story": ""}),
    Trait("an error y − φθ is exactly 0", lambda f: not f.errors.all(),
          {"story": "zero errors"}, {"story": ""}),
    Trait("a regressor repeats the one before", Facts.repeats,
          {"regressors": "constant", "noise": 0}, _DENSE),
    Trait("two columns of φ are equal", Facts.has_equal_columns,
          {"regressors": "repeated column"}, _DENSE),
    Trait("the regressors are whole numbers", Facts.is_whole,
          {"regressors": "whole"}, _DENSE),
    Trait("a regressor entry is 0", lambda f: not f.phi.all(), {"regressors": "sparse"}, _DENSE),
)
SIZES = (
    Size("n", lambda f: f.n, is_exact=True),
    Size("p", lambda f: f.p, is_exact=True),
    Size("λ", lambda f: f.lam, is_exact=True),
    Size("the number of steps", lambda f: f.outcome.case.problem.steps, is_exact=True),
    Size("the trace of P", lambda f: f.trace),
    Size("the size of φ", lambda f: np.abs(f.phi).max(axis=(1, 2))),
    Size("the error y − φθ", lambda f: f.errors),
    Size("the size of θ", lambda f: np.abs(f.theta).max(axis=1)),
    Size("the trace of P over that of P0", lambda f: f.trace / f.trace[0]),
    Size("φPφᵀ/λ", lambda f: f.spread() / f.lam),
    Size("the condition number of P", Facts.condition, (1,)),
    Size(f"the error over its mean in the last {_RECENT} steps", Facts.surprise, (1,)),
)
# fmt: on
