"""pyroomacoustics' `adaptive.RLS`. It keeps its own delay line, so check it with --delay-line."""

from typing import Any

import numpy as np

from rlsproof.adapters import need, require_zero_start, scalar_prior, single_rows
from rlsproof.core.draws import delay_line
from rlsproof.core.exact import Array

__all__ = ["rls", "rls64"]

RLS = need("pyroomacoustics.adaptive").RLS


def rls(phi: Array, y: Array, lam: float, theta0: Array, P0: Array) -> tuple[Array, Array]:
    """In float32, its default."""
    return _run(phi, y, lam, theta0, P0, np.float32)


def rls64(phi: Array, y: Array, lam: float, theta0: Array, P0: Array) -> tuple[Array, Array]:
    """In float64."""
    return _run(phi, y, lam, theta0, P0, np.float64)


def _run(
    phi: Array, y: Array, lam: float, theta0: Array, P0: Array, dtype: Any
) -> tuple[Array, Array]:
    signal, n = single_rows(phi)[:, 0], len(theta0)
    require_zero_start(theta0)
    if not np.array_equal(phi, delay_line(signal, n)):
        raise NotImplementedError("it takes only a delay line")
    estimator = RLS(n, lmbd=lam, delta=1 / scalar_prior(P0), dtype=dtype)
    theta, P = [], []
    for sample, output in zip(signal, y[:, 0], strict=True):
        estimator.update(sample, output)
        theta.append(estimator.w.copy())
        P.append(estimator.P.copy())
    return np.array(theta), np.array(P)
