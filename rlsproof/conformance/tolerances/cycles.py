"""Stopping a measured run early: on periodic data a filter settles into a cycle."""

import numpy as np

from rlsproof.conformance.cases.recipes import steps_within
from rlsproof.conformance.model import Case
from rlsproof.conformance.tolerances.rounding import SAFETY
from rlsproof.core.exact import Array

# A periodic run gets the steps to forget its start by this many halvings, and so to settle. It gets
# enough for lam^-k to overflow at the usual lam, and few enough to take seconds.
_SETTLING, _FEWEST_STEPS, _MOST_STEPS = 60, 2700, 6000
UNSETTLED = "the run has not settled into a cycle, and the reference would take too long"
_CYCLE_SAMPLE = 60  # steps, at least, whose largest tolerance serves for the settled cycle


def steps_allowed(case: Case) -> int:
    """The most steps that are measured one by one."""
    if not case.period:
        return case.problem.steps
    return min(max(steps_within(_SETTLING, float(case.problem.lam)), _FEWEST_STEPS), _MOST_STEPS)


def repeat_if_settled(k: int, period: int | None, theta: Array, P: Array, bounds: Array) -> bool:
    """Fill in the rows after k, if this period's change, made in every one left, is harmless."""
    if not period or k < 3 * period + _CYCLE_SAMPLE:
        return False
    change = np.array([abs(rows[k] - rows[k - period]).max() for rows in (theta, P)])
    if not (change * (len(theta) - k) / period <= bounds[k] / SAFETY).all():
        return False
    cycle = k + 1 - period + np.arange(len(theta) - k - 1) % period
    theta[k + 1 :], P[k + 1 :] = theta[cycle], P[cycle]
    bounds[k + 1 :] = bounds[: k + 1][-max(period, _CYCLE_SAMPLE) :].max(axis=0)
    return True
