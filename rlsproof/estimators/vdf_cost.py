"""The update of the paper's cost-function sidebar. It can diverge; it is here to be studied.

P is that of `VDF`, and theta has one more term:

    theta <- theta + P_next phi' (y - phi theta) + P_next (Lam S Lam - S) (theta0 - theta)

with S = P^-1. That term pushes theta away from theta0 whenever something is forgotten. With
phi = 1, y = 0, lam = 1/4, eps = 1/2, theta0 = 1 and P0 = 3/4 it gives theta_k = 1 - 3k/4.
"""

from typing import Any

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.estimators.vdf import VDF


class CostVDF(VDF):
    """The sidebar's variant of VDF. Warning: theta can diverge under persistent excitation."""

    def __init__(
        self, lam: Any, theta0: Any, P0: Any, eps: Any, *, dtype: Any = np.float64
    ) -> None:
        super().__init__(lam, theta0, P0, eps, dtype=dtype)
        self._theta0 = self.theta

    def _step(self, theta: Array, P: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        vdf_theta, P = super()._step(theta, P, phi, y)
        directions = self.directions
        if directions is None:  # the first decomposition failed, so `vdf_theta` is NaN already
            return vdf_theta, P
        change = (self.lam - 1) * directions.sigma * directions.forgotten
        U = directions.U
        return vdf_theta + P @ (U @ (change * ((self._theta0 - theta) @ U))), P
