"""Joseph's form: P as a sum of two positive semidefinite terms.

    K     =  P phi' (lam I + phi P phi')^-1
    theta <- theta + K (y - phi theta)
    P     <- (I - K phi) P (I - K phi)' / lam + K K'

An error in K changes P only to second order. The p rows of a sample are taken one at a time.
"""

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator


def step(theta: Array, P: Array, phi: Array, y: Array, lam: float) -> tuple[Array, Array]:
    """The next (theta, P), for phi (p, n) and y (p,)."""
    P = P / lam
    for row, output in zip(phi, y, strict=True):
        g = P @ row
        K = g / (1 + row @ g)
        theta = theta + K * (output - row @ theta)
        closed_loop = np.eye(len(P), dtype=P.dtype) - K[:, None] * row
        P = closed_loop @ P @ closed_loop.T + K[:, None] * K
    return theta, P / 2 + P.T / 2


class Joseph(Estimator):
    """Joseph's form."""

    def _step(self, theta: Array, P: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        return step(theta, P, phi, y, self.lam)
