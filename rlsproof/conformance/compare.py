"""Comparing an output with the reference, step by step."""

import math
from dataclasses import replace

import numpy as np

from rlsproof.conformance.model import Mismatch
from rlsproof.conformance.tolerances.expected import Expected
from rlsproof.core.exact import Array
from rlsproof.core.precisions import unit_roundoff
from rlsproof.core.problem import Output


@np.errstate(all="ignore")
def errors(got: Array, expected: Array, scales: Array | float = 1) -> Array:
    """The largest error of any entry at each step; infinite where `got` is not a number."""
    error = (np.abs(got - expected) * scales).reshape(len(got), -1).max(axis=1)
    return np.where(np.isnan(error), np.inf, error)


@np.errstate(all="ignore")
def excess(output: Output, expected: Expected) -> Array:
    """The error at each step as a multiple of its tolerance, and 0 where that is infinite."""
    steps, scales = len(output.theta), expected.scales
    pairs = [(errors(output.theta, expected.theta[:steps], scales), expected.theta_tol[:steps])]
    if output.P is not None:
        pairs.append(
            (errors(output.P, expected.P[:steps], np.outer(scales, scales)), expected.P_tol[:steps])
        )
    return np.max([np.where((e == 0) | np.isinf(tol), 0, e / tol) for e, tol in pairs], axis=0)


def first_mismatch(output: Output, expected: Expected) -> Mismatch | None:
    """The first step at which theta, or else P, is beyond its tolerance."""
    bad = np.flatnonzero(excess(output, expected) > 1)
    if not len(bad):
        return None
    k = int(bad[0])
    if output.P is None or excess(replace(output, P=None), expected)[k] > 1:
        quantity = "theta" if output.returns == "final" else output.returns
        tolerance = float(expected.theta_tol[k])
        return Mismatch(k, quantity, expected.theta[k], output.theta[k], tolerance)
    return Mismatch(k, "P", expected.P[k], output.P[k], float(expected.P_tol[k]))


def theta_mismatch(output: Output, expected: Expected, limit: Array) -> Mismatch | None:
    """The first step at which theta is off by more than the limit."""
    return first_mismatch(replace(output, P=None), replace(expected, theta_tol=limit))


def digits_kept(got: Array, expected: Array, precision: str) -> float | None:
    """The right decimal digits of theta at its worst step, relative to its largest value."""
    known = ~np.isnan(expected).any(axis=1)
    if not known.any():
        return None
    error, size = float(errors(got, expected)[known].max()), float(np.abs(expected[known]).max())
    if error >= size and error > 0:
        return 0.0
    return round(-math.log10(max(error / size if error else 0, unit_roundoff(precision))), 1)
