"""Variable-direction forgetting on a factor: carry s and U with P^-1 = U diag(s)^2 U'.

One singular value decomposition a step gives the next factor and the next directions:

    [diag(root s) U']  =  [*] diag(s_next) U_next'      root_i is sqrt(lam) or 1
    [phi            ]     [W]

    theta <- theta + U_next diag(s_next)^-1 W' (y - phi theta)

The factor has the square root of P's condition number, and LAPACK's Jacobi method keeps its small
singular values accurate when the rows or the parameters are badly scaled.
"""

import numpy as np
from scipy.linalg import get_lapack_funcs

from rlsproof.core.exact import Array
from rlsproof.estimators.directional import DirectionalEstimator
from rlsproof.estimators.linalg import upper_root

Factor = tuple[Array, Array]


class FactoredVDF(DirectionalEstimator):
    """Variable-direction forgetting that stays accurate when P is ill-conditioned."""

    def _step(self, theta: Array, factor: Factor, phi: Array, y: Array) -> tuple[Array, Factor]:
        s, U = factor
        U, roots = self._choose_directions(s * s, U, phi)
        W, s, U = _svd(np.vstack([(U * (roots * s)).T, phi]))
        return theta + U @ ((y - phi @ theta) @ W[len(s) :] / s), (s, U)

    def _from_covariance(self, P: Array) -> Factor:
        U, deviations, _ = _svd(upper_root(P))
        return 1 / deviations[::-1], U[:, ::-1]

    def _to_covariance(self, factor: Factor) -> Array:
        s, U = factor
        root = U / s
        return root @ root.T


def _svd(A: Array) -> tuple[Array, Array, Array]:
    """W, s and V with A = W diag(s) V', for A with no more columns than rows. NaN on failure."""
    if np.isfinite(A).all():
        # joba=2 pivots rows as well as columns; jobr=0 and jobp=0 leave tiny numbers alone.
        s, W, V, scale, _, failed = get_lapack_funcs("gejsv", (A,))(A, joba=2, jobr=0, jobp=0)
        if not failed:
            return W, s * (scale[0] / scale[1]), V
    nans = np.full_like(A, np.nan)
    return nans, nans[0], nans[: A.shape[1]]
