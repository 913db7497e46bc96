"""Theorem 1 as printed, with no care for rounding: the yardstick for what plain code suffers."""

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator, unchanged
from rlsproof.estimators.linalg import inverse


def step(theta: Array, P: Array, phi: Array, y: Array, lam: float) -> tuple[Array, Array]:
    """The next (theta, P), for phi (p, n) and y (p,)."""
    if len(phi) == 1:  # the same operations on vectors, which is quicker and rounds alike
        row = phi[0]
        left = row.dot(P)
        gain = P.dot(row) * np.reciprocal(lam + left.dot(row))
        P = (P - gain.reshape(-1, 1).dot(left.reshape(1, -1))) / lam
        return theta + P.dot(row * (y[0] - row.dot(theta))), P
    denominator = lam * np.eye(len(phi), dtype=P.dtype) + phi @ P @ phi.T
    P = (P - P @ phi.T @ inverse(denominator) @ (phi @ P)) / lam
    return theta + P @ (phi.T @ (y - phi @ theta)), P


class Textbook(Estimator):
    """Theorem 1 as printed. Nothing keeps P symmetric."""

    _compilable = step, unchanged

    def _step(self, theta: Array, P: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        return step(theta, P, phi, y, self.lam)
