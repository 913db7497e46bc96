"""SysIdentPy's `RecursiveLeastSquares`."""

from rlsproof.adapters import need, require_zero_start, scalar_prior, single_rows
from rlsproof.core.exact import Array

__all__ = ["rls"]

RecursiveLeastSquares = need("sysidentpy.parameter_estimation").RecursiveLeastSquares


def rls(phi: Array, y: Array, lam: float, theta0: Array, P0: Array) -> Array:
    require_zero_start(theta0)
    estimator = RecursiveLeastSquares(delta=1 / scalar_prior(P0), lam=lam)
    estimator.optimize(single_rows(phi), y)
    return estimator.theta_evolution.T
