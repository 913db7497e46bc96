"""Taking users' numbers exactly as given."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rlsproof.core.complexes import from_parts
from rlsproof.core.errors import InputError

Array = NDArray[Any]
Number = float | Fraction

# "1e999999999" is a few bytes of text but gigabytes as a fraction.
_MAX_EXPONENT = 100_000
_REAL_TYPES = {float, int, Fraction, str}


def to_fraction(value: Any) -> Fraction:
    """The exact value of a float, integer, fraction, decimal string, Decimal or mpmath number."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str):
        return Fraction(value) if "/" in value else to_fraction(Decimal(value))
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        if not mantissa and exponent:
            raise ValueError("not finite")
        return (-1 if sign else 1) * int(mantissa) * Fraction(2) ** int(exponent)
    if isinstance(value, Decimal) and abs(value.adjusted()) > _MAX_EXPONENT:
        raise ValueError("exponent out of range")
    return Fraction(*value.as_integer_ratio())


def fractions(array: Array) -> Array:
    """An array of objects with each entry as an exact Fraction."""
    return np.array([to_fraction(x) for x in array.flat], dtype=object).reshape(array.shape)


def exact_array(name: str, values: Any) -> Array:
    """A read-only copy: float64 if that loses nothing, and otherwise objects of type Fraction."""
    if _is_masked(values):
        raise InputError(f"{name} has masked entries; fill them or leave those samples out")
    if type(values) is float or (
        isinstance(values, np.ndarray) and values.dtype.kind in "fb" and values.itemsize <= 8
    ):
        array = np.array(values, dtype=np.float64)
        if not np.isfinite(array).all():
            index = tuple(np.argwhere(~np.isfinite(array))[0])
            raise _not_a_number(name, index, float(array[index]))
    else:
        array = _from_objects(name, values)
    array.flags.writeable = False
    return array


def exact_complex(name: str, values: Any) -> Array:
    """`exact_array`, or complex128 if there are complex entries. It must hold those exactly."""
    if not _has_complex(values) or _is_masked(values):
        return exact_array(name, values)
    if isinstance(values, np.ndarray) and values.dtype != object:
        given = values.real, values.imag
    else:
        given = np.frompyfunc(_parts, 1, 2)(_objects(name, values))
    real, imaginary = map(exact_array, (f"{name}.real", f"{name}.imag"), given)
    if object in (real.dtype, imaginary.dtype):
        raise InputError(
            f"{name} is complex, and has more digits than complex128 holds; round it to that first"
        )
    array = from_parts(real, imaginary)
    array.flags.writeable = False
    return array


def _is_masked(values: Any) -> bool:
    return hasattr(values, "_mask") and np.ma.is_masked(values)  # numpy.ma loads on first use


def _has_complex(values: Any) -> bool:
    if isinstance(values, list | tuple):
        return not set(map(type, values)) <= _REAL_TYPES and any(map(_has_complex, values))
    if getattr(values, "dtype", None) == np.dtype(object):
        return _has_complex(np.ravel(values).tolist())
    return hasattr(values, "_mpc_") or bool(np.iscomplexobj(values))


def _parts(entry: Any) -> tuple[Any, Any]:
    return (entry.real, entry.imag) if hasattr(entry, "imag") else (entry, 0)


def exact_number(name: str, value: Any) -> Number:
    """One number: a float if that loses nothing, and otherwise a Fraction."""
    array = exact_array(name, value)
    if array.ndim:
        raise InputError(f"{name} has shape {array.shape}; it must be one number")
    number: Number = array.item()
    return number


def is_positive_definite(A: Array) -> bool:
    """Decide it exactly, for a symmetric array of floats or fractions."""
    return all(x > 0 for x in _sign_witnesses(A))


def is_positive_semidefinite(A: Array) -> bool:
    return all(x >= 0 for x in _sign_witnesses(A))


def _sign_witnesses(A: Array) -> list[Any]:
    """Numbers that are all positive, or all nonnegative, exactly when the eigenvalues are."""
    if np.count_nonzero(A) == np.count_nonzero(A.diagonal()):
        return list(A.diagonal())
    from flint import fmpq, fmpq_mat

    # The coefficients of det(x I + A): the eigenvalues are real, so Descartes' rule is exact.
    entries = [-fmpq(*x.as_integer_ratio()) for x in A.flat]
    return list(fmpq_mat(len(A), len(A), entries).charpoly().coeffs())


def _objects(name: str, values: Any) -> Array:
    ragged = InputError(f"{name} has rows of different lengths")
    try:
        array = np.array(values.tolist() if hasattr(values, "tolist") else values, dtype=object)
    except ValueError:
        raise ragged from None
    if any(issubclass(kind, list | tuple | np.ndarray) for kind in set(map(type, array.flat))):
        raise ragged
    return array


def _from_objects(name: str, values: Any) -> Array:
    array = _objects(name, values)
    are_fractions = set(map(type, array.flat)) == {Fraction}
    for index, entry in () if are_fractions else np.ndenumerate(array):
        if type(entry) is Fraction:
            continue
        try:
            array[index] = to_fraction(entry)
        except (ArithmeticError, AttributeError, TypeError, ValueError):
            raise _not_a_number(name, index, entry) from None
    return array.astype(np.float64) if all(map(_is_float64, array.flat)) else array


def _is_float64(value: Fraction) -> bool:
    try:
        return float(value).as_integer_ratio() == value.as_integer_ratio()
    except OverflowError:
        return False


def _not_a_number(name: str, index: tuple[int, ...], entry: Any) -> InputError:
    place = f"{name}[{', '.join(map(str, index))}]" if index else name
    return InputError(f"{place} is {entry!r}; it must be a finite real number")
