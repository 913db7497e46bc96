"""Comparing an output with the reference, step by step."""

import math

import numpy as np

from rlsproof.conformance.model import Mismatch, Output
from rlsproof.core.exact import Array


@np.errstate(all="ignore")
def errors(got: Array, expected: Array) -> Array:
    """The largest error of any entry at each step; infinite where `got` is not a number."""
    error = np.abs(got - expected).reshape(len(got), -1).max(axis=1)
    return np.where(np.isnan(error), np.inf, error)


@np.errstate(all="ignore")
def excess(output: Output, theta: Array, P: Array, theta_tol: Array, P_tol: Array) -> Array:
    """The error at each step as a multiple of its tolerance, and 0 where that is infinite."""
    pairs = [(errors(output.theta, theta), theta_tol)]
    if output.P is not None:
        pairs.append((errors(output.P, P), P_tol))
    return np.max([np.where((e == 0) | np.isinf(tol), 0, e / tol) for e, tol in pairs], axis=0)


def first_mismatch(
    output: Output, theta: Array, P: Array, theta_tol: Array, P_tol: Array
) -> Mismatch | None:
    """The first step at which theta, or else P, is beyond its tolerance."""
    bad = np.flatnonzero(excess(output, theta, P, theta_tol, P_tol) > 1)
    if not len(bad):
        return None
    k = int(bad[0])
    if output.P is None or errors(output.theta, theta)[k] > theta_tol[k]:
        return Mismatch(k, "theta", theta[k], output.theta[k], float(theta_tol[k]))
    return Mismatch(k, "P", P[k], output.P[k], float(P_tol[k]))


def digits_kept(got: Array, expected: Array, precision: str) -> float:
    """The right decimal digits of theta at its worst step, relative to its largest value."""
    error, size = float(errors(got, expected).max()), float(np.abs(expected).max())
    if error >= size and error > 0:
        return 0.0
    return round(-math.log10(max(error / size if error else 0, np.finfo(precision).eps / 2)), 1)
