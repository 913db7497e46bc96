"""What right code must give on a case."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from rlsproof.core.directions import Directions
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.core.sources import Site

TOO_SENSITIVE = "rounding leaves too few digits"

Side = tuple[Site, bool]  # a comparison in a spec, and an answer to it


class Taken(NamedTuple):
    """The first step that took a side, and the least `Decision.margins` of any that did."""

    first: int
    margin: float


@dataclass(frozen=True, eq=False)
class Expected:
    """The reference with, for each step, a bound on the error of any entry of a stable form.

    A form that lets P become unsymmetric may be `growth` times as far off, and once
    `holds_any_form` is false, any distance. From the step `horizon` on, right implementations may
    differ for `reason`, and the bounds are infinite. Before the step `start`, the data leave
    theta open. The bounds hold for the parameters multiplied by `scales`.

    A spec may give no P. `sides` holds each answer that one of its comparisons gave.
    """

    theta: Array
    P: Array
    theta_tol: Array
    P_tol: Array
    growth: Array
    holds_any_form: Array
    reason: str = TOO_SENSITIVE
    directions: dict[int, Directions] = field(default_factory=dict)
    scales: Array = field(default_factory=lambda: np.ones(1))
    start: int = 0
    has_P: bool = True
    sides: dict[Side, Taken] = field(default_factory=dict)

    @property
    def horizon(self) -> int:
        return int(np.isfinite(self.P_tol).sum())

    @np.errstate(all="ignore")
    def for_any_form(self) -> "Expected":
        """With the bounds that every right form keeps."""
        theta_tol, P_tol = (
            np.where(self.holds_any_form, bound * self.growth, np.inf)
            for bound in (self.theta_tol, self.P_tol)
        )
        return replace(self, theta_tol=theta_tol, P_tol=P_tol)


def is_decoupled(problem: Problem) -> bool:
    """Whether P stays exactly diagonal in any arithmetic, so that it cannot become unsymmetric."""
    if problem.is_complex:
        return is_decoupled(problem.as_real())
    if problem.weights is not None and np.count_nonzero(problem.weights, axis=2).max() > 1:
        return False
    diagonal = np.count_nonzero(problem.P0) == problem.n
    return bool(diagonal and np.count_nonzero(problem.phi, axis=2).max() <= 1)
