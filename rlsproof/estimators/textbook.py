"""Theorem 1 as printed, with no care for rounding: the yardstick for what plain code suffers."""

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator
from rlsproof.estimators.linalg import inverse


def step(theta: Array, P: Array, phi: Array, y: Array, lam: float) -> tuple[Array, Array]:
    """The next (theta, P), for phi (p, n) and y (p,)."""
    denominator = lam * np.eye(len(phi), dtype=P.dtype) + phi @ P @ phi.T
    P = (P - P @ phi.T @ inverse(denominator) @ (phi @ P)) / lam
    return theta + P @ (phi.T @ (y - phi @ theta)), P


class Textbook(Estimator):
    """Theorem 1 as printed. Nothing keeps P symmetric."""

    def _step(self, theta: Array, P: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        return step(theta, P, phi, y, self.lam)
