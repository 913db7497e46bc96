"""Between FLINT's floats, which are quick, and the other numbers that know more functions."""

from typing import Any

import numpy as np
from flint import arb, arb_mat, arf

from rlsproof.core.exact import Array
from rlsproof.oracle.arithmetic import mp


def to_mpmath(x: arf) -> Any:
    if not x.is_finite():
        return mp.mpf(float(x))
    mantissa, exponent = x.man_exp()
    return mp.mpf((int(mantissa), int(exponent)))


def from_mpmath(x: Any) -> arf:
    if not mp.isfinite(x):
        return arf(float(x))
    sign, mantissa, exponent, _ = mp.mpf(x)._mpf_
    return arf((-int(mantissa) if sign else int(mantissa), int(exponent)))


def to_balls(A: Array) -> arb_mat:
    return arb_mat(A.tolist())


def midpoint(x: arb) -> arf:
    try:
        return arf(x.mid().man_exp())
    except ValueError:
        return arf(np.nan)


def midpoints(A: arb_mat) -> Array:
    return np.array([midpoint(x) for x in A.entries()]).reshape(A.nrows(), A.ncols())
