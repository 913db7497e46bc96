"""Reading an estimator's input, and rounding it to the estimator's precision."""

from contextlib import suppress
from typing import Any

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array, exact_array, exact_complex


def checked_dtype(dtype: Any) -> np.dtype:
    with suppress(TypeError, ValueError):
        if np.dtype(dtype) in (np.float32, np.float64, np.complex64, np.complex128):
            return np.dtype(dtype)
    raise InputError(f"dtype is {dtype!r}; it must be float64, float32, complex128 or complex64")


def finite_array(name: str, values: Any) -> Array:
    """Finite numbers, real or complex, as an array that may share memory with them."""
    # What NumPy can hold as numbers is not read exactly, which would take longer than a run.
    if not hasattr(values, "_mask"):
        with suppress(Exception):  # the exact reader takes more, and names what it refuses
            array = np.asarray(values)
            if array.dtype.kind in "biufc" and np.isfinite(array).all():
                return array
    return exact_complex(name, values)


def rounded_to(name: str, array: Array, dtype: np.dtype) -> Array:
    """Finite numbers as `dtype`, which must be complex if they are."""
    if array.dtype == dtype:
        return array
    try:
        with np.errstate(over="raise", under="ignore"):
            return array.astype(dtype)
    except ArithmeticError:
        limit = np.finfo(dtype).max
        raise InputError(f"{name} is too large for {dtype}, whose limit is {limit:.1e}") from None


def parameter(name: str, value: Any, dtype: np.dtype) -> Any:
    """One real number as a scalar with the precision of `dtype`."""
    return rounded_to(name, exact_array(name, value), np.finfo(dtype).dtype)[()]
