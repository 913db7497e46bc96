"""The covariance form in the order of Theorem 2: theta from the gain of the present P.

    K     =  P phi' (lam I + phi P phi')^-1
    theta <- theta + K (y - phi theta)
    P     <- (P - K phi P) / lam

The p rows of a sample are taken one at a time, which needs no matrix inverse. Each subtracts
g g' / s, which is symmetric to the last bit; any skew part would grow like lam^-k.
"""

from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator, unchanged
from rlsproof.estimators.linalg import subtract_square, times


def step(theta: Array, P: Array, phi: Array, y: Array, lam: float) -> tuple[Array, Array]:
    """The next (theta, P), for phi (p, n) and y (p,)."""
    P, one = P / lam, P.dtype.type(1)  # compiled, a bare 1 would turn float32 into float64
    for i in range(len(phi)):
        row = phi[i]
        g = times(P, row)
        s = one + row.dot(g)
        theta = theta + g * ((y[i] - row.dot(theta)) / s)
        subtract_square(P, g, s)
    return theta, P


class Gain(Estimator):
    """The covariance form, with theta updated from the gain."""

    _compilable = step, unchanged

    def _step(self, theta: Array, P: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        return step(theta, P, phi, y, self.lam)
