"""padasip's `FilterRLS`."""

import numpy as np

from rlsproof.adapters import need, scalar_prior, single_rows
from rlsproof.core.exact import Array

__all__ = ["rls"]

FilterRLS = need("padasip.filters").FilterRLS


def rls(phi: Array, y: Array, lam: float, theta0: Array, P0: Array) -> tuple[Array, Array]:
    rows = single_rows(phi)
    estimator = FilterRLS(len(theta0), mu=lam, eps=1 / scalar_prior(P0), w=theta0.copy())
    theta, P = [], []
    # `run` would give the weights from before each sample.
    for row, output in zip(rows, y[:, 0], strict=True):
        estimator.adapt(output, row)
        theta.append(estimator.w.copy())
        P.append(estimator.R.copy())
    return np.array(theta), np.array(P)
