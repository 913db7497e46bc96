"""Published packages behind the checker's interface, one to a module.

Each `rls` only passes arguments and reads results. It skips what the package's interface cannot
express, and repairs nothing.
"""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array

__all__: list[str] = []


def need(module: str) -> ModuleType:
    """Import from an optional package, or say how to get it."""
    package = module.partition(".")[0]
    if find_spec(package) is None:
        raise InputError(f"{package} is not installed; install it with: pip install {package}")
    return import_module(module)


def single_rows(phi: Array) -> Array:
    """phi as (K, n), for a package that takes one output."""
    if phi.shape[1] != 1:
        raise NotImplementedError("it takes only p = 1")
    return phi[:, 0]


def scalar_prior(P0: Array) -> float:
    """delta, for a package that starts from P0 = delta I."""
    if not np.array_equal(P0, P0[0, 0] * np.eye(len(P0))):
        raise NotImplementedError("it takes only P0 = δI")
    return float(P0[0, 0])


def require_zero_start(theta0: Array) -> None:
    if theta0.any():
        raise NotImplementedError("it takes only θ0 = 0")
