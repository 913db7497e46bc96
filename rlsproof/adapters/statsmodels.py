"""statsmodels' `RecursiveLS`, started from a known prior instead of its diffuse one."""

from rlsproof.adapters import need
from rlsproof.core.exact import Array

__all__ = ["rls"]

RecursiveLS = need("statsmodels.regression.recursive_ls").RecursiveLS


def rls(phi: Array, y: Array, lam: float, theta0: Array, P0: Array) -> Array:
    """Theta alone: the covariance that it reports is scaled by an estimate of the noise."""
    if lam != 1 or phi.shape[1] != 1:
        raise NotImplementedError("it takes only λ = 1 and p = 1")
    model = RecursiveLS(y[:, 0], phi[:, 0])
    model.ssm.initialize_known(theta0, P0)
    return model.filter().filtered_state.T
