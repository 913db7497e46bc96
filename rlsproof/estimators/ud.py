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
from rlsproof.estimators.linalg import (
    add_multiple,
    copy,
    divide,
    subtract_running_sums,
    times,
    triangular_square,
    upper_root,
)

Factors = tuple[Array, Array]


def step(theta: Array, factors: Factors, phi: Array, y: Array, lam: float) -> tuple[Array, Factors]:
    """The next (theta, (U, d)), for phi (p, n) and y (p,)."""
    theta, U, d = copy(theta), copy(factors[0]), copy(factors[1])
    divide(d, lam)
    for i in range(len(phi)):
        f = times(U.T, phi[i])
        v, alpha = d * f, d.dtype.type(1)
        for j in range(len(d)):
            before, alpha = alpha, alpha + f[j] * v[j]
            d[j] *= before / alpha
            f[j] /= before
        subtract_running_sums(U, v, f)  # v is now b_(n-1)
        add_multiple(theta, v, (y[i] - phi[i].dot(theta)) / alpha)
    return theta, (U, d)


def covariance(factors: Factors, P: Array) -> None:
    triangular_square(factors[0], factors[1], P)


class UD(Estimator):
    """Bierman's UD form."""

    _compilable = step, covariance

    def _step(self, theta: Array, factors: Factors, phi: Array, y: Array) -> tuple[Array, Factors]:
        return step(theta, factors, phi, y, self.lam)

    def _from_covariance(self, P: Array) -> Factors:
        root = upper_root(P)
        return root / root.diagonal(), root.diagonal() ** 2

    def _to_covariance(self, factors: Factors) -> Array:
        P = np.empty_like(factors[0])
        covariance(factors, P)
        return P
