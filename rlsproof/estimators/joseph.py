"""Joseph's form: P as a sum of two positive semidefinite terms.

    K     =  P phi' (lam I + phi P phi')^-1
    theta <- theta + K (y - phi theta)
    P     <- (I - K phi) P (I - K phi)' / lam + K K'

An error in K changes P only to second order. The p rows of a sample are taken one at a time.
"""

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator, unchanged
from rlsproof.estimators.linalg import outer, symmetric, times


def step(theta: Array, P: Array, phi: Array, y: Array, lam: float) -> tuple[Array, Array]:
    """The next (theta, P), for phi (p, n) and y (p,)."""
    P, one = P / lam, P.dtype.type(1)  # compiled, a bare 1 would turn float32 into float64
    for i in range(len(phi)):
        row = phi[i]
        g = times(P, row)
        K = g / (one + row @ g)
        theta = theta + K * (y[i] - row @ theta)
        closed_loop = np.eye(len(P), dtype=P.dtype) - outer(K, row)
        P = closed_loop @ P @ closed_loop.T + outer(K, K)
    return theta, symmetric(P)


class Joseph(Estimator):
    """Joseph's form."""

    _compilable = step, unchanged

    def _step(self, theta: Array, P: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        return step(theta, P, phi, y, self.lam)
