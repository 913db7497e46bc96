"""The functions and methods of NumPy, SciPy and Python that a step may call.

Each model takes only the arguments whose meaning it knows, so `out=` or `order=` is refused.
"""

import builtins
import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from types import BuiltinFunctionType, FunctionType
from typing import Any

import numpy as np

from rlsproof.conformance.equivalence import arrays
from rlsproof.conformance.equivalence.arrays import (
    ONE,
    Axes,
    Divisions,
    Size,
    Symbolic,
    Unread,
    computed,
    long,
    reshaped,
)
from rlsproof.proof.notation import eye, trace, zeros

# The names that each module lends. The model of each is the method of `Library` with that name.
_FUNCTIONS = {
    "builtins": "len float",
    "numpy": "add subtract multiply divide dot matmul inner outer trace transpose conjugate eye "
    "identity zeros zeros_like array asarray copy float64 atleast_1d atleast_2d reshape ravel "
    "squeeze expand_dims shape",
    "numpy.linalg": "inv solve multi_dot",
    "scipy.linalg": "inv solve cho_factor cho_solve",
}
METHODS = (
    *("dot", "trace", "transpose", "conj", "conjugate", "copy", "astype"),
    *("reshape", "ravel", "flatten", "squeeze", "item"),
)
ATTRIBUTES = {"T": "transpose", "shape": "shape", "size": "size", "dtype": "dtype"}
_COMPILED = (BuiltinFunctionType, np.ufunc, type(np.dot))


def name_of(function: Any) -> str | None:
    """The name of the model, if this is the library's own function and no stand-in for it."""
    for module, names in _FUNCTIONS.items():
        members = vars(sys.modules[module]) if module in sys.modules else {}
        for name in names.split():
            if name in members and members[name] is function and _is_from(module, function):
                return name if function.__name__ == name else None
    return None


def _is_from(module: str, function: Any) -> bool:
    if type(function) is FunctionType:
        file = getattr(sys.modules[module.partition(".")[0]], "__file__", None)
        return file is not None and Path(function.__code__.co_filename).is_relative_to(
            Path(file).parent
        )
    return type(function) in _COMPILED or is_double(function)


def is_double(dtype: Any) -> bool:
    return dtype is float or dtype is np.float64 or (type(dtype) is str and dtype == "float64")


def _require_double(dtype: Any) -> None:
    if dtype is not None and not is_double(dtype):
        raise Unread("it asks for a dtype other than float64")


def _data(x: Any) -> Symbolic:
    """An argument of NumPy. A list may hold one array, to give it a further axis."""
    if isinstance(x, list) and len(x) == 1:
        inner = _data(x[0])
        return Symbolic(reshaped(inner, (ONE, *inner.axes)).term, (ONE, *inner.axes))
    found = arrays.array(x)
    if not found.axes and not found.term.free:
        # NumPy would make a whole number an int64, which overflows silently.
        raise Unread("it hands NumPy a constant in place of an array")
    return found


def _axes(shape: Any, of: Symbolic | None = None) -> Axes:
    """A -1 stands for what the other axes leave of the array `of`."""
    lengths = list(shape) if isinstance(shape, tuple | list) else [shape]
    named = [x.term for x in lengths if isinstance(x, Size)]
    left = [axis for axis in long(of.axes) if axis not in named] if of else []
    known = {1: ONE, -1: (*left, ONE)[0]} if of and lengths.count(-1) == 1 else {1: ONE}
    if not all(isinstance(x, Size) or (type(x) is int and x in known) for x in lengths):
        raise Unread("it makes a shape from something other than 1 and the sizes of its arguments")
    return tuple(x.term if isinstance(x, Size) else known[x] for x in lengths)


@dataclass(frozen=True)
class _Factored:
    """What `cho_factor` returns, which only `cho_solve` may look into."""

    matrix: Symbolic


class Library:
    def __init__(self, divisions: Divisions) -> None:
        self._divisions = divisions

    def call(self, name: str, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        model: Callable[..., Any] = getattr(self, name)
        try:
            inspect.signature(model).bind(*arguments, **keywords)
        except TypeError:
            raise Unread(f"it calls {name} with arguments that the proof does not cover") from None
        return model(*arguments, **keywords)

    # Arithmetic. At least one operand must be data, so that the result is a float.

    def add(self, x: Any, y: Any, /) -> Symbolic:
        return _data(arrays.add(arrays.array(x), arrays.array(y)))

    def subtract(self, x: Any, y: Any, /) -> Symbolic:
        return _data(arrays.subtract(arrays.array(x), arrays.array(y)))

    def multiply(self, x: Any, y: Any, /) -> Symbolic:
        return _data(arrays.multiply(arrays.array(x), arrays.array(y)))

    def divide(self, x: Any, y: Any, /) -> Symbolic:
        return self._divisions.divide(arrays.array(x), arrays.array(y))

    def matmul(self, x: Any, y: Any, /) -> Symbolic:
        return arrays.matmul(_data(x), _data(y))

    def dot(self, x: Any, y: Any, /) -> Symbolic:
        x, y = arrays.array(x), arrays.array(y)
        return arrays.matmul(x, y) if x.axes and y.axes else self.multiply(x, y)

    def inner(self, x: Any, y: Any, /) -> Symbolic:
        return self.dot(x, self.transpose(y) if arrays.array(x).axes else y)

    def multi_dot(self, factors: Any, /) -> Symbolic:
        if not isinstance(factors, tuple | list) or len(factors) < 2:
            raise Unread("it calls multi_dot on something other than a list of arrays")
        return reduce(arrays.matmul, map(_data, factors))

    def outer(self, x: Any, y: Any, /) -> Symbolic:
        return arrays.outer(_data(x), _data(y))

    def trace(self, x: Any, /) -> Symbolic:
        return computed(trace(arrays.square(_data(x))))

    def inv(self, x: Any, /) -> Symbolic:
        return self._divisions.inverse(_data(x))

    def solve(self, a: Any, b: Any, *, assume_a: Any = "gen") -> Symbolic:
        if assume_a in ("pos", "sym"):
            return self.cho_solve(self.cho_factor(a), b)
        if assume_a != "gen":
            raise Unread(f"it calls solve with assume_a={assume_a!r}")
        return arrays.matmul(self.inv(a), _data(b))

    def cho_factor(self, a: Any, lower: Any = False) -> _Factored:
        # It reads one triangle, so it stands for the matrix only if that is symmetric.
        self._divisions.needs.append(arrays.square(_data(a)) > 0)
        return _Factored(_data(a))

    def cho_solve(self, factored: Any, b: Any, /) -> Symbolic:
        if not isinstance(factored, _Factored):
            raise Unread("it calls cho_solve on something that cho_factor did not return")
        return self.solve(factored.matrix, b)

    # New arrays and copies

    def eye(self, n: Any, /, *, dtype: Any = None) -> Symbolic:
        _require_double(dtype)
        (axis,) = _axes([n])
        return computed(eye(axis), (axis, axis))

    identity = eye

    def zeros(self, shape: Any, dtype: Any = None) -> Symbolic:
        _require_double(dtype)
        if len(axes := _axes(shape)) not in (1, 2):
            raise Unread("it makes an array that is neither a vector nor a matrix")
        return computed(zeros(*(*axes, ONE)[:2]), axes)

    def zeros_like(self, x: Any, /, dtype: Any = None) -> Symbolic:
        return self.zeros(self.shape(x), dtype)

    def asarray(self, x: Any, /, dtype: Any = None) -> Symbolic:
        _require_double(dtype)
        found = _data(x)
        return reshaped(found, found.axes)

    def array(self, x: Any, /, dtype: Any = None, *, copy: Any = True) -> Symbolic:
        view = self.asarray(x, dtype)
        return Symbolic(view.term, view.axes) if copy is True else view

    astype = array

    def copy(self, x: Any, /) -> Symbolic:
        return self.array(x)

    def conjugate(self, x: Any, /) -> Symbolic:
        """The data are real."""
        return self.asarray(x)

    conj = conjugate

    def item(self, x: Any, /) -> Symbolic:
        return computed(arrays.array(x).entry)

    float = item

    def float64(self, x: Any, /) -> Symbolic:
        if arrays.array(x).axes:
            raise Unread("it calls float64 on an array")
        return self.asarray(x)

    # Shapes

    def shape(self, x: Any, /) -> tuple[Size, ...]:
        return tuple(map(Size, _data(x).axes))

    def len(self, x: Any, /) -> Size:
        if not (isinstance(x, Symbolic) and x.axes):
            raise Unread("it takes the length of something that is not an array")
        return Size(x.axes[0])

    def size(self, x: Any, /) -> Size:
        return self.len(self.ravel(x))

    def dtype(self, x: Any, /) -> type:
        _data(x)
        return builtins.float

    def transpose(self, x: Any, /) -> Symbolic:
        return arrays.transposed(_data(x))

    def reshape(self, x: Any, shape: Any, /, *more: Any) -> Symbolic:
        return reshaped(_data(x), _axes((shape, *more) if more else shape, _data(x)))

    def ravel(self, x: Any, /) -> Symbolic:
        return arrays.flattened(_data(x))

    def flatten(self, x: Any, /) -> Symbolic:
        return self.copy(self.ravel(x))

    def atleast_1d(self, x: Any, /) -> Symbolic:
        return reshaped(_data(x), _data(x).axes or (ONE,))

    def atleast_2d(self, x: Any, /) -> Symbolic:
        return reshaped(_data(x), (ONE, ONE, *_data(x).axes)[-2:])

    def expand_dims(self, x: Any, /, axis: Any) -> Symbolic:
        return arrays.indexed(_data(x), _at(axis, None))

    def squeeze(self, x: Any, /, axis: Any = None) -> Symbolic:
        found = _data(x)
        if axis is not None:
            return arrays.indexed(found, _at(axis, 0))
        if long(found.axes):
            raise arrays.NeedsOneEntry(
                f"squeeze gives shape {found} fewer axes when a size is 1; ravel does not"
            )
        return reshaped(found, ())


def _at(axis: Any, part: Any) -> tuple[Any, ...]:
    """The index that applies this part to one axis, and keeps the others."""
    if type(axis) is not int or not -2 <= axis < 2:
        raise Unread("it names an axis that a matrix does not have")
    between = [slice(None)] * (axis if axis >= 0 else -1 - axis)
    return (*between, part, ...) if axis >= 0 else (..., part, *between)
