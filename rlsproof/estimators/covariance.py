"""The covariance form in the order of Theorem 1: first P, then theta from the new P.

    P     <- (P - P phi' (lam I + phi P phi')^-1 phi P) / lam
    theta <- theta + P phi' (y - phi theta)

The p rows of a sample are taken one at a time, which needs no matrix inverse. Each subtracts
g g' / s, which is symmetric to the last bit; any skew part would grow like lam^-k.
"""

from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator, unchanged


def step(theta: Array, P: Array, phi: Array, y: Array, lam: float) -> tuple[Array, Array]:
    """The next (theta, P), for phi (p, n) and y (p,)."""
    P, one = P / lam, P.dtype.type(1)  # compiled, a bare 1 would turn float32 into float64
    for i in range(len(phi)):
        row = phi[i]
        g = P.dot(row)
        P = P - g.reshape(-1, 1).dot(g.reshape(1, -1)) / (one + row.dot(g))
    return theta + P.dot((y - phi.dot(theta)).dot(phi)), P


class Covariance(Estimator):
    """The covariance form, with theta updated from the new P."""

    _compilable = step, unchanged

    def _step(self, theta: Array, P: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        return step(theta, P, phi, y, self.lam)
