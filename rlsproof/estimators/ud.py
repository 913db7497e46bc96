"""Bierman's UD form: carry P = U diag(d) U' with U unit upper triangular and d > 0.

First d <- d / lam. Then, for each row of phi, with f = U' row, v = d f and alpha_-1 = 1:

    alpha_j  =  alpha_(j-1) + f_j v_j
    d_j      <- d_j alpha_(j-1) / alpha_j
    U[:, j]  <- U[:, j] - b_(j-1) f_j / alpha_(j-1),    b_j = sum of U[:, i] v_i over i <= j
    theta    <- theta + b_(n-1) (y - row theta) / alpha_(n-1)

d is only ever multiplied by positive numbers, and a step takes no square root.
"""

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator
from rlsproof.estimators.linalg import running_sums, upper_root

Factors = tuple[Array, Array]


def step(theta: Array, factors: Factors, phi: Array, y: Array, lam: float) -> tuple[Array, Factors]:
    """The next (theta, (U, d)), for phi (p, n) and y (p,)."""
    U, d = factors[0].copy(), factors[1] / lam
    alpha = np.ones(len(d) + 1, d.dtype)  # alpha[j + 1] is alpha_j
    for i in range(len(phi)):
        f = phi[i].dot(U)
        v = d * f
        alpha[1:] = alpha[0] + (f * v).cumsum()
        b = running_sums(U * v)
        d *= alpha[:-1] / alpha[1:]
        U[:, 1:] -= b[:, :-1] * (f[1:] / alpha[1:-1])
        theta = theta + b[:, -1] * ((y[i] - phi[i].dot(theta)) / alpha[-1])
    return theta, (U, d)


def covariance(factors: Factors) -> Array:
    U, d = factors
    half = (U * d).dot(U.T) / d.dtype.type(2)
    return half + half.T


class UD(Estimator):
    """Bierman's UD form."""

    _compilable = step, covariance

    def _step(self, theta: Array, factors: Factors, phi: Array, y: Array) -> tuple[Array, Factors]:
        return step(theta, factors, phi, y, self.lam)

    def _from_covariance(self, P: Array) -> Factors:
        root = upper_root(P)
        return root / root.diagonal(), root.diagonal() ** 2

    def _to_covariance(self, factors: Factors) -> Array:
        return covariance(factors)
