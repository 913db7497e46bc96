"""filterpy's `KalmanFilter`, with fading memory, and with or without process noise."""

import numpy as np

from rlsproof.adapters import need
from rlsproof.core.exact import Array

__all__ = ["kalman", "rls"]

KalmanFilter = need("filterpy.kalman").KalmanFilter


def rls(phi: Array, y: Array, lam: float, theta0: Array, P0: Array) -> tuple[Array, Array]:
    _, p, n = phi.shape
    estimator = KalmanFilter(dim_x=n, dim_z=p)
    estimator.x, estimator.P, estimator.Q = theta0.copy(), P0.copy(), np.zeros((n, n))
    estimator.alpha = lam**-0.5
    return estimator.batch_filter(y, Hs=phi)[:2]


def kalman(
    phi: Array, y: Array, lam: float, theta0: Array, P0: Array, q: float
) -> tuple[Array, Array]:
    """Update first, as the algorithm `kalman` does. filterpy's prediction is alpha^2 P + Q, which
    is our P over lam, so it starts from P0 / lam and gets Q = q I / lam.
    """
    _, p, n = phi.shape
    estimator = KalmanFilter(dim_x=n, dim_z=p)
    estimator.x, estimator.P, estimator.Q = theta0.copy(), P0 / lam, np.eye(n) * (q / lam)
    estimator.alpha = lam**-0.5
    thetas, _, _, predicted = estimator.batch_filter(y, Hs=phi, update_first=True)
    return thetas, lam * predicted
