"""Going on from an anchor by Theorem 2 in python-flint's balls, one step at a time.

A step costs n^2, where an anchor costs n^3, but the balls widen with every step.
"""

from contextlib import suppress

import numpy as np
from flint import arb

from rlsproof.core.problem import Problem
from rlsproof.oracle.arithmetic import precision
from rlsproof.oracle.uniform.anchors import Anchor
from rlsproof.oracle.uniform.enclosure import settled, settled_product
from rlsproof.oracle.uniform.sums import ball, balls


def coast(problem: Problem, anchor: Anchor, count: int, covariance: bool) -> list[list[float]]:
    """The packed floats of up to `count` further steps, for as long as Theorem 2 settles them."""
    rows = []
    with precision(anchor.bits), suppress(ZeroDivisionError):
        # P is Q / decay, which saves dividing a matrix by lam at every step.
        theta, Q = anchor.theta, anchor.sums.P() if anchor.P is None else anchor.P
        lam, decay, identity = ball(problem.lam), arb(1), balls(np.eye(problem.p))
        window = slice(anchor.sums.samples, anchor.sums.samples + count)
        samples = map(balls, problem.phi[window]), map(balls, problem.y[window, :, None])
        for phi, y in zip(*samples, strict=True):
            decay *= lam
            cross = phi * Q
            gain = cross.transpose() * (identity * decay + cross * phi.transpose()).inv()
            theta, Q = theta + gain * (y - phi * theta), Q - gain * cross
            estimate = settled(theta.entries())
            triangle = settled_product(Q, 1 / decay) if covariance else []
            if estimate is None or triangle is None:
                break
            rows.append(estimate + triangle)
    return rows
