"""liquid-dsp's `eqrls_rrrf`, through ctypes. It keeps its own delay line, and P0 is compiled in."""

import ctypes
from ctypes import c_float, c_uint, c_void_p
from ctypes.util import find_library
from typing import Any

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array

__all__ = ["rls"]

if not (_NAME := find_library("liquid")):
    raise InputError("liquid-dsp is not installed; on Debian, run: apt install libliquid-dev")
_LIBRARY = ctypes.CDLL(_NAME)
_FLOATS = np.ctypeslib.ndpointer(np.float32, ndim=1, flags="C")


def _function(name: str, *arguments: Any, result: Any = ctypes.c_int) -> Any:
    function = getattr(_LIBRARY, f"eqrls_rrrf_{name}")
    function.argtypes, function.restype = arguments, result
    return function


_create = _function("create", _FLOATS, c_uint, result=c_void_p)
_destroy = _function("destroy", c_void_p)
_set_lam = _function("set_bw", c_void_p, c_float)
_push = _function("push", c_void_p, c_float)
_predict = _function("execute", c_void_p, ctypes.POINTER(c_float))
_step = _function("step", c_void_p, c_float, c_float)
_get_weights = _function("get_weights", c_void_p, _FLOATS)


def rls(signal: Array, desired: Array, lam: float, theta0: Array) -> Array:
    # `create` takes the weights oldest first, and `get_weights` gives them newest first.
    equaliser = _create(np.ascontiguousarray(theta0[::-1], np.float32), len(theta0))
    rows, prediction = np.empty((len(signal), len(theta0)), np.float32), c_float()
    try:
        _set_lam(equaliser, lam)
        for sample, wanted, row in zip(signal.tolist(), desired.tolist(), rows, strict=True):
            _push(equaliser, sample)
            _predict(equaliser, prediction)
            _step(equaliser, wanted, prediction)
            _get_weights(equaliser, row)
    finally:
        _destroy(equaliser)
    return rows
