"""filterpy's `KalmanFilter`, with no process noise and fading memory."""

import numpy as np

from rlsproof.adapters import need
from rlsproof.core.exact import Array

__all__ = ["rls"]

KalmanFilter = need("filterpy.kalman").KalmanFilter


def rls(phi: Array, y: Array, lam: float, theta0: Array, P0: Array) -> tuple[Array, Array]:
    _, p, n = phi.shape
    estimator = KalmanFilter(dim_x=n, dim_z=p)
    estimator.x, estimator.P, estimator.Q = theta0.copy(), P0.copy(), np.zeros((n, n))
    estimator.alpha = lam**-0.5
    return estimator.batch_filter(y, Hs=phi)[:2]
