"""The arguments of `diagnose`, checked, with their defaults."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array, exact_array
from rlsproof.core.problem import Problem
from rlsproof.diagnosis.covariance import (
    memory,
)
from rlsproof.diagnosis.excitation import Excitation
from rlsproof.diagnosis.resolution import Resolution, resolution_of
from rlsproof.report.wording import printable


def as_floats(problem: Problem) -> tuple[Array, float]:
    try:
        phi, _, lam, _, _ = problem.arguments()
    except OverflowError:
        raise InputError("a number is beyond the range of float64; rescale the data") from None
    if lam == 0:
        raise InputError("lam is too small for float64")
    return phi, lam


def checked_names(names: Sequence[str] | None, n: int) -> list[str]:
    if names is None:
        return [f"phi[{j}]" for j in range(n)]
    if isinstance(names, str) or not hasattr(names, "__len__") or len(names) != n:
        raise InputError(f"names must be a list of {n} names, one for each column of phi")
    return [printable(str(name)) for name in names]


def checked_times(times: Sequence[str] | None, steps: int) -> Sequence[str] | None:
    if times is not None and (
        isinstance(times, str) or not hasattr(times, "__len__") or len(times) != steps
    ):
        raise InputError(f"times must be a list of {steps:,} labels, one for each step")
    # By position, whatever the index of a pandas column says. Other sequences may be lazy.
    return times if times is None or isinstance(times, Sequence) else list(times)


def checked_estimates(estimates: Any, problem: Problem) -> Array:
    try:
        logged = np.array(estimates, dtype=np.float64)
    except (OverflowError, TypeError, ValueError):
        raise InputError("estimates must be an array of real numbers") from None
    if logged.ndim == 1 and problem.n == 1:
        logged = logged[:, None]
    if logged.shape[1:] != (problem.n,) or not 0 < len(logged) <= problem.steps:
        raise InputError(
            f"estimates has shape {logged.shape}; it must be ({problem.steps}, {problem.n}), theta "
            "after each sample, or the first rows of that"
        )
    return logged


def checked_resolutions(phi: Array, given: Any) -> list[Resolution]:
    n = phi.shape[2]
    if given is None:
        return [resolution_of(column) for column in phi.reshape(-1, n).T]
    steps = exact_array("resolution", given).astype(float).ravel()
    if len(steps) not in (1, n) or (steps < 0).any():
        raise InputError(
            f"resolution must be one number, or {n} (one for each regressor), and not negative"
        )
    return [Resolution(float(step)) for step in np.broadcast_to(steps, n)]


def checked_window(given: int | None, data: Excitation, lam: float) -> int:
    if given is None:
        return max(data.shortest, min(memory(lam, data.steps), data.steps // 10))
    least = min(data.steps, -(-data.n // data.p))
    if not isinstance(given, Integral) or not least <= given <= data.steps:
        raise InputError(f"window is {given!r}; it must be from {least} to {data.steps} samples")
    return int(given)
