"""What the estimators that forget by direction share."""

from typing import Any

import numpy as np

from rlsproof.algorithms import method
from rlsproof.core.directions import Directions, aligned, content
from rlsproof.core.exact import Array
from rlsproof.estimators.base import Estimator
from rlsproof.estimators.inputs import parameter


class DirectionalEstimator(Estimator):
    """An estimator that forgets the eigenvectors of P whose information content exceeds eps > 0.

    `directions` describes the last sample, and is None before the first.
    """

    def __init__(
        self, lam: Any, theta0: Any, P0: Any, eps: Any, *, dtype: Any = np.float64
    ) -> None:
        super().__init__(lam, theta0, P0, dtype=dtype)
        self.eps = parameter("eps", method("vdf", eps=eps).eps, self.dtype)
        self.directions: Directions | None = None

    def _choose_directions(self, sigma: Array, U: Array, phi: Array) -> tuple[Array, Array]:
        """From the eigenpairs of P^-1, largest first: U after the tie rule, and sqrt(lam) or 1."""
        U = aligned(sigma, U, phi)
        psi = phi @ U
        forgotten = content(psi) > self.eps
        self.directions = Directions(sigma, U, psi, forgotten, float(self.eps))
        return U, np.where(forgotten, np.sqrt(self.lam), 1)
