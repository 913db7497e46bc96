"""Cao and Schwartz's directional forgetting, for one output (p = 1).

With S = P^-1, only the rank-one part of S that phi sees is forgotten:

    S     <- S - (1 - lam) S phi' (phi S phi')^-1 phi S + phi' phi
    theta <- theta + S^-1 phi' (y - phi theta)

Nothing is forgotten when phi = 0, or in the dead zone |phi| < eps. Without a dead zone, regressors
that fade away make P grow without bound.
"""

from typing import Any

import numpy as np

from rlsproof.algorithms import method
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.estimators import information
from rlsproof.estimators.inputs import parameter


class Cao(information.Information):
    """Cao's scheme, with a dead zone if `eps` is given."""

    def __init__(
        self, lam: Any, theta0: Any, P0: Any, eps: Any = None, *, dtype: Any = np.float64
    ) -> None:
        super().__init__(lam, theta0, P0, dtype=dtype)
        self.eps = parameter("eps", method("cao", eps=eps).eps or 0.0, self.dtype)

    def _step(self, theta: Array, S: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        if len(phi) != 1:
            raise InputError(f"phi has p = {len(phi)} rows a step; cao is defined for p = 1")
        size = np.hypot.reduce(np.abs(phi[0]))
        if size and size >= self.eps:
            # Only phi's direction matters, and its square could underflow.
            direction = phi[0] / size
            seen = S @ direction
            seen /= np.sqrt(direction @ seen)
            S = S - (1 - self.lam) * np.outer(seen, seen)
        return information.step(theta, S, phi, y, 1)
