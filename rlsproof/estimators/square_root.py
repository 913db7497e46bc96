"""The square-root (QR) form: carry an upper triangular R with R' R = P^-1.

Givens rotations Q bring the array on the left to the one on the right, with e = y - phi theta:

    Q [sqrt(lam) R   0]  =  [R_next   d]        theta <- theta + R_next^-1 d
      [phi           e]     [0        *]

R has the square root of P's condition number, and R' R cannot become indefinite. Rotations, unlike
Householder reflections, stay accurate when the rows of R are tiny beside phi.
For complex data, ' is the conjugate transpose.
"""

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator
from rlsproof.estimators.linalg import (
    assign,
    rotate,
    times,
    triangular_inverse,
    triangular_solve,
    triangular_square,
    upper_root,
)


def step(theta: Array, R: Array, phi: Array, y: Array, lam: float) -> tuple[Array, Array]:
    """The next (theta, R), for phi (p, n) and y (p,)."""
    n = len(theta)
    work = np.zeros((n + len(phi), n + 1), R.dtype)
    assign(work[:n, :n], np.sqrt(lam) * R)
    assign(work[n:, :n], phi)
    assign(work[n:, n], y - times(phi, theta))
    for i in range(n, len(work)):
        rotate(work, i)
    R = work[:n, :n].copy()
    return theta + triangular_solve(R, work[:n, n]), R


def covariance(R: Array, P: Array) -> None:
    triangular_square(triangular_inverse(R), np.ones(len(R), np.float32), P)


class SquareRoot(Estimator):
    """The square-root information form, also called QR-RLS."""

    _compilable = step, covariance
    _takes_complex = True

    def _step(self, theta: Array, R: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        return step(theta, R, phi, y, self.lam)

    def _from_covariance(self, P: Array) -> Array:
        return triangular_inverse(upper_root(P))

    def _to_covariance(self, R: Array) -> Array:
        P = np.empty(R.shape, R.dtype)
        covariance(R, P)
        return P
