"""The information form: carry S = P^-1, which is only ever scaled and added to.

S     <- lam S + phi' phi
theta <- theta + S^-1 phi' (y - phi theta)
"""

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator
from rlsproof.estimators.linalg import assign, inverse, solve, symmetric, times, upper_root


def step(theta: Array, S: Array, phi: Array, y: Array, lam: float) -> tuple[Array, Array]:
    """The next (theta, S), for phi (p, n) and y (p,)."""
    S = lam * S + phi.T @ phi
    return theta + solve(S, times(phi.T, y - times(phi, theta))), S


def covariance(S: Array, P: Array) -> None:
    assign(P, symmetric(solve(S, np.eye(len(S), dtype=S.dtype))))


class Information(Estimator):
    """The information form."""

    _compilable = step, covariance

    def _step(self, theta: Array, S: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        return step(theta, S, phi, y, self.lam)

    def _from_covariance(self, P: Array) -> Array:
        root = inverse(upper_root(P))
        return root.T @ root

    def _to_covariance(self, S: Array) -> Array:
        P = np.empty_like(S)
        covariance(S, P)
        return P
