"""liquid-dsp's equalisers, through ctypes. They keep their own delay line, and P0 is compiled in.

Real data go to `eqrls_rrrf`, and complex data to `eqrls_cccf`.
"""

import ctypes
from ctypes import c_float, c_uint, c_void_p
from ctypes.util import find_library
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array

__all__ = ["rls"]

if not (_NAME := find_library("liquid")):
    raise InputError("liquid-dsp is not installed; on Debian, run: apt install libliquid-dev")
_LIBRARY = ctypes.CDLL(_NAME)


class _Complex(ctypes.Structure):
    """ctypes has no `float complex`. x86-64 and AArch64 pass one as they pass this pair."""

    _fields_ = (("real", c_float), ("imag", c_float))


@cache
def _equaliser(is_complex: bool) -> SimpleNamespace:
    """The library's functions for one type of sample."""
    number: Any = _Complex if is_complex else c_float
    array = np.ctypeslib.ndpointer(np.complex64 if is_complex else np.float32, ndim=1, flags="C")

    def function(name: str, *arguments: Any, result: Any = ctypes.c_int) -> Any:
        found = getattr(_LIBRARY, f"eqrls_{'cccf' if is_complex else 'rrrf'}_{name}")
        found.argtypes, found.restype = arguments, result
        return found

    return SimpleNamespace(
        number=(lambda z: _Complex(z.real, z.imag)) if is_complex else c_float,
        create=function("create", array, c_uint, result=c_void_p),
        destroy=function("destroy", c_void_p),
        set_lam=function("set_bw", c_void_p, c_float),
        push=function("push", c_void_p, number),
        predict=function("execute", c_void_p, ctypes.POINTER(number)),
        step=function("step", c_void_p, number, number),
        get_weights=function("get_weights", c_void_p, array),
    )


def rls(signal: Array, desired: Array, lam: float, theta0: Array) -> Array:
    is_complex = np.iscomplexobj(signal)
    liquid, dtype = _equaliser(is_complex), np.complex64 if is_complex else np.float32
    # `create` takes the weights oldest first, and `get_weights` gives them newest first.
    equaliser = liquid.create(np.ascontiguousarray(theta0[::-1], dtype), len(theta0))
    rows, prediction = np.empty((len(signal), len(theta0)), dtype), liquid.number(0)
    try:
        liquid.set_lam(equaliser, lam)
        for sample, wanted, row in zip(signal.tolist(), desired.tolist(), rows, strict=True):
            liquid.push(equaliser, liquid.number(sample))
            liquid.predict(equaliser, prediction)
            liquid.step(equaliser, liquid.number(wanted), prediction)
            liquid.get_weights(equaliser, row)
    finally:
        liquid.destroy(equaliser)
    return rows
