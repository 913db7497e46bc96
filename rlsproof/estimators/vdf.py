"""Variable-direction forgetting as the paper writes it, on P.

    P = U diag(s) U',  psi = phi U,  root_i = sqrt(lam) if |column i of psi| > eps, else 1
    P     <- Lam^-1 P Lam^-1,  with Lam = U diag(root) U'
    P     <- P - P phi' (I + phi P phi')^-1 phi P
    theta <- theta + P phi' (y - phi theta)

It can lose log10 cond(P) digits, and VDF does not keep cond(P) small. `FactoredVDF` is the form
to use.
"""

import numpy as np
from scipy.linalg import get_lapack_funcs

from rlsproof.core.exact import Array
from rlsproof.estimators import covariance
from rlsproof.estimators.directional import DirectionalEstimator


class VDF(DirectionalEstimator):
    """The paper's form of variable-direction forgetting."""

    def _step(self, theta: Array, P: Array, phi: Array, y: Array) -> tuple[Array, Array]:
        return covariance.step(theta, self._inflated(P, phi), phi, y, 1)

    def _inflated(self, P: Array, phi: Array) -> Array:
        variances, U, failed = get_lapack_funcs("syevd", (P,))(P)
        if failed:
            return np.full_like(P, np.nan)
        U, roots = self._choose_directions(1 / variances, U, phi)
        inflate = (U / roots) @ U.T
        half = inflate @ P @ inflate / 2
        return half + half.T
