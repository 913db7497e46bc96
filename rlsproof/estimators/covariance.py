"""The covariance form in the order of Theorem 1: first P, then theta from the new P.

    P     <- (P - P phi' (lam I + phi P phi')^-1 phi P) / lam
    theta <- theta + P phi' (y - phi theta)

The p rows of a sample are taken one at a time, which needs no matrix inverse. Each subtracts
g g' / s, which is symmetric to the last bit; any skew part would grow like lam^-k.
For complex data, ' is the conjugate transpose.
"""

from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator, unchanged
from rlsproof.estimators.linalg import subtract_square, times


def step(theta: Array, P: Array, phi: Array, y: Array, lam: float) -> tuple[Array, Array]:
    """The next (theta, P), for phi (p, n) and y (p,)."""
    P, one = P / lam, P.real.dtype.type(1)  # compiled, a bare 1 would widen float32 to float64
    for i in range(len(phi)):
        row = phi[i]
        g = times(P, row.conj())
        subtract_square(P, g, one + row.dot(g).real)
    return theta + times(P, times(phi.conj().T, y - times(phi, theta))), P


class Covariance(Estimator):
    """The covariance form, with theta updated from the new P."""

    _compilable = step, unchanged
    _takes_complex = True

    def _step(self, theta: Array, P: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        return step(theta, P, phi, y, self.lam)
