"""The `np` that the user's code sees while it is traced.

NumPy lets an array take over a function only if it is an argument. So np.zeros(n) would give a
float64 array, and a result stored in it would lose its digits. Here it gives a traced one.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from rlsproof.oracle.tracing.array import Traced, holds_traced, traced


def _making(function: Callable[..., Any]) -> Callable[..., Any]:
    def make(*args: Any, **options: Any) -> Any:
        made = function(*args, **options)
        return traced(made) if not isinstance(made, Traced) and made.dtype == float else made

    return make


def _converting(function: Callable[..., Any], *, copies: bool) -> Callable[..., Any]:
    def convert(value: Any, dtype: Any = None, **options: Any) -> Any:
        if not holds_traced(value):
            return _making(function)(value, dtype, **options)
        array = traced(value)
        if dtype is not None and np.dtype(dtype) != object:
            array = array.astype(dtype, copy=False)
        array = array.copy() if options.get("copy", copies) else array
        return array.reshape((1,) * (options.get("ndmin", 0) - array.ndim) + array.shape)

    return convert


def _full(shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    if isinstance(fill_value, Traced):
        return traced(np.ones(shape)) * fill_value
    return _making(np.full)(shape, fill_value, dtype)


def _of_lists(function: Callable[..., Any]) -> Callable[..., Any]:
    """NumPy does not look inside a list for an array that would take the function over."""

    def call(value: Any, *args: Any, **options: Any) -> Any:
        return function(traced(value) if holds_traced(value) else value, *args, **options)

    return _making(call) if function is np.diag else call


_REPLACED: dict[str, Any] = {
    **{name: _making(getattr(np, name)) for name in ("zeros", "ones", "eye", "identity")},
    **{name: _of_lists(getattr(np, name)) for name in ("diag", "sum", "mean", "max", "min")},
    "empty": _making(np.zeros),
    "full": _full,
    "array": _converting(np.array, copies=True),
    "asarray": _converting(np.asarray, copies=False),
    "isscalar": lambda x: not x.ndim if isinstance(x, Traced) else np.isscalar(x),
}


class _NumPy:
    def __getattr__(self, name: str) -> Any:
        return _REPLACED.get(name) or getattr(np, name)


class StandIn:
    """Swaps NumPy in the modules that define a function, or the methods of a class."""

    def __init__(self, code: Any) -> None:
        replaced = {id(getattr(np, name)): x for name, x in _REPLACED.items()} | {id(np): _NumPy()}
        self._swaps = [
            (names, name, value, replaced[id(value)])
            for names in {id(f.__globals__): f.__globals__ for f in _functions_of(code)}.values()
            for name, value in names.items()
            if id(value) in replaced
        ]

    @contextmanager
    def in_place(self) -> Iterator[None]:
        for names, name, _, replacement in self._swaps:
            names[name] = replacement
        try:
            yield
        finally:
            for names, name, original, _ in self._swaps:
                names[name] = original


def _functions_of(code: Any) -> list[Any]:
    """The Python functions behind a function, a partial, a callable object or a class."""
    if code is None:
        return []
    code = inspect.unwrap(getattr(code, "func", code))
    if inspect.isfunction(code):
        return [code]
    owner = code if inspect.isclass(code) else type(getattr(code, "__self__", code))
    return [f for _, f in inspect.getmembers(owner, inspect.isfunction)]
