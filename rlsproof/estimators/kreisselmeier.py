"""Kreisselmeier's stabilised forgetting, which draws S = P^-1 towards alpha I and not towards 0.

    S     <- S - (1 - lam) E^order S + phi' phi,    E = (S + beta I)^-1 (S - alpha I)
    theta <- theta + S^-1 phi' (y - phi theta)

That is the paper's second update. The first has E = I - alpha P, which is the case beta = 0.
"""

from typing import Any

import numpy as np

from rlsproof import algorithms
from rlsproof.core.exact import Array
from rlsproof.estimators import information
from rlsproof.estimators.inputs import parameter
from rlsproof.estimators.linalg import solve


class Kreisselmeier(information.Information):
    """The first update, or the second if `beta` >= 0 is given. `alpha` > 0 and `order` is odd."""

    def __init__(
        self,
        lam: Any,
        theta0: Any,
        P0: Any,
        alpha: Any,
        beta: Any = None,
        order: int = 1,
        *,
        dtype: Any = np.float64,
    ) -> None:
        super().__init__(lam, theta0, P0, dtype=dtype)
        method = algorithms.method("kreisselmeier", alpha=alpha, beta=beta, order=order)
        self.alpha = parameter("alpha", method.alpha, self.dtype)
        self.beta = parameter("beta", method.beta or 0.0, self.dtype)
        self.order = method.order or 1

    def _step(self, theta: Array, S: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        I = np.eye(len(S), dtype=S.dtype)
        E = solve(S + self.beta * I, S - self.alpha * I)
        half = (S - (1 - self.lam) * (np.linalg.matrix_power(E, self.order) @ S)) / 2
        return information.step(theta, half + half.T, phi, y, 1)
