"""The loop of a form, compiled by Numba if it is installed (`pip install "rlsproof[fast]"`).

Numba compiles the very functions that run without it, with no fast-math, so each operation is still
rounded as written. Only the calls of SciPy in `linalg.py` need the stand-ins below.
"""

import hashlib
import inspect
import os
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.estimators import linalg

# A shorter run takes well under a second in plain NumPy, so it does not wait for Numba to load.
FEWEST_STEPS = 20_000


def loop_for(step: Callable[..., Any], covariance: Callable[..., Any], wanted: bool) -> Any:
    """The compiled loop, or None if the plain one should run.

    RLSPROOF_COMPILE=never or always overrules `wanted`, which says whether the run is long.
    """
    choice = os.environ.get("RLSPROOF_COMPILE")
    if choice == "never" or not (wanted or choice == "always") or not _numba():
        return None
    return _compiled(step, covariance)


@cache
def _numba() -> Any:
    try:
        import numba.extending
    except ImportError:  # also if it does not support this NumPy
        return None
    for function, stand_in in _STAND_INS.items():
        numba.extending.overload(function, _OPTIONS, strict=False)(lambda *_, f=stand_in: f)
    return numba


@cache
def _jitable(function: Callable[..., Any]) -> Any:
    return _numba().extending.register_jitable(**_OPTIONS)(function)


@cache
def _compiled(step: Any, covariance: Any) -> Any:
    step, covariance = _jitable(step), _jitable(covariance)
    # Numba's cache is keyed on what the loop closes over, and sees no change in another file.
    sources = sorted({inspect.getfile(f) for f in (step, covariance, linalg)})
    version = hashlib.sha256(b"".join(Path(name).read_bytes() for name in sources)).hexdigest()

    def loop(
        theta: Array, carried: Any, phi: Array, y: Array, lam: Any, thetas: Array, Ps: Array
    ) -> tuple[Array, Any]:
        assert version
        for k in range(len(phi)):
            theta, carried = step(theta, carried, phi[k], y[k], lam)
            _copy(theta, thetas[k])
            if len(Ps):
                _copy(covariance(carried), Ps[k])
        return theta, carried

    _jitable(_copy)
    loop.__qualname__ = step.__module__.replace(".", "_")  # each form gets its own files
    try:
        jitted = _numba().njit(cache=True, **_OPTIONS)(loop)
    except RuntimeError:  # no folder for the cache can be written
        jitted = _numba().njit(**_OPTIONS)(loop)

    def quietly(*arguments: Any) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", _numba().NumbaPerformanceWarning)
            return jitted(*arguments)

    return quietly


def _copy(source: Array, target: Array) -> None:
    """`target[:] = source`, which takes Numba seconds to compile."""
    for index in np.ndindex(source.shape):
        target[index] = source[index]


def _solve(A: Array, B: Array) -> Array:
    try:
        return np.ascontiguousarray(np.linalg.solve(A, B))  # Numba's keeps float32, unlike NumPy's
    except Exception:
        return np.full(B.shape, np.nan, B.dtype)


def _inverse(A: Array) -> Array:
    try:
        return np.reciprocal(A) if len(A) == 1 else np.ascontiguousarray(np.linalg.inv(A))
    except Exception:
        return np.full(A.shape, np.nan, A.dtype)


def _rotate(upper: Array, lower: Array, j: int) -> None:
    if lower[j] != 0:
        length = np.hypot(upper[j], lower[j])
        c, s = upper[j] / length, lower[j] / length
        for i in range(j, len(upper)):
            upper[i], lower[i] = c * upper[i] + s * lower[i], c * lower[i] - s * upper[i]
        lower[j] = 0


def _running_sums(A: Array) -> Array:
    sums = A.copy()
    for i in range(len(A)):
        for j in range(1, A.shape[1]):
            sums[i, j] += sums[i, j - 1]
    return sums


_STAND_INS: dict[Any, Any] = {
    linalg.solve: _solve,
    linalg.inverse: _inverse,
    linalg.rotate: _rotate,
    linalg.running_sums: _running_sums,
}
_OPTIONS: Any = {
    "error_model": "numpy"
}  # a division by zero gives infinity, as it does without Numba
