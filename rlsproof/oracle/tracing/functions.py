"""NumPy's other functions on traced arrays. Most need only be called on the value and each copy."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from rlsproof.oracle.tracing.arithmetic import compare
from rlsproof.oracle.tracing.array import (
    COVERED,
    Traced,
    holds_traced,
    not_covered,
    numbers,
    traced,
)
from rlsproof.oracle.tracing.tracer import COPIES, Tracer

# These only move or pick entries, and these round. All of them work on arrays of any numbers.
_MOVING = """append atleast_1d atleast_2d block broadcast_to column_stack concatenate delete diag
    diagflat diagonal expand_dims flip fliplr flipud hstack insert max amax min amin moveaxis repeat
    roll sort stack swapaxes take tile tril triu vstack"""
_ROUNDING = "cumsum diff einsum inner kron prod tensordot"


def _each(value: Any, pick: Callable[[Traced], Any]) -> Any:
    """An argument, with `pick` applied to each traced array in it."""
    if isinstance(value, Traced):
        return pick(value)
    return type(value)(_each(x, pick) for x in value) if holds_traced(value) else value


def _everywhere(function: Callable[..., Any], *, rounds: bool) -> Callable[..., Traced]:
    def apply(*args: Any, **options: Any) -> Traced:
        tracer = Tracer.current
        tracer.work += 2
        if options.get("dtype") is not None:
            not_covered(f"np.{function.__name__} with dtype=")

        def call(pick: Callable[[Traced], Any]) -> Any:
            return function(*_each(args, pick), **{k: _each(x, pick) for k, x in options.items()})

        # Constants in a list, and zeros that the function fills in, are not yet arf numbers.
        exact = np.asarray(numbers(call(lambda x: x.exact)), dtype=object)
        if rounds:
            args = _each(args, lambda x: Traced(x.exact, tracer.shaken(x.copies)))
        copies = np.empty((*exact.shape, COPIES), tracer.dtype)
        for i in range(COPIES):
            copies[..., i] = call(lambda x, i=i: x.copies[..., i])  # type: ignore[misc]
        return Traced(exact, copies)

    return apply


def _dot(a: Any, b: Any) -> Traced:
    a, b = traced(a), traced(b)
    return a @ b if a.ndim and b.ndim else a * b


def _sum(a: Traced, axis: Any = None, *, keepdims: bool = False) -> Traced:
    """It is in most steps, so it takes all the copies at once."""
    tracer, axes = (
        Tracer.current,
        normalize_axis_tuple(range(a.ndim) if axis is None else axis, a.ndim),
    )
    tracer.work += 1
    exact = numbers(a.exact.sum(axes, keepdims=keepdims))
    return Traced(exact, tracer.shaken(a.copies).sum(axes, keepdims=keepdims))


def _mean(a: Traced, axis: Any = None, *, keepdims: bool = False) -> Traced:
    total = np.sum(a, axis=axis, keepdims=keepdims)
    return total / (a.size // total.size)


def _var(a: Traced, axis: Any = None, *, ddof: int = 0) -> Traced:
    total = np.sum((a - _mean(a, axis, keepdims=True)) ** 2, axis=axis)
    return total / (a.size // total.size - ddof)


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    low, high = a_min if min is None else min, a_max if max is None else max
    a = traced(a) if low is None else np.maximum(traced(a), low)
    return a if high is None else np.minimum(a, high)


def _where(condition: Any, x: Any, y: Any) -> Traced:
    chosen = np.asarray(condition != 0 if isinstance(condition, Traced) else condition)
    x, y = traced(x), traced(y)
    copies = np.where(chosen[..., None], x.copies, y.copies)
    return Traced(np.where(chosen, x.exact, y.exact), copies)


def _isclose(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8) -> Any:
    return abs(traced(a) - b) <= atol + rtol * abs(traced(b))


def _ranking(function: Callable[..., Any]) -> Callable[..., Any]:
    """An answer that turns on the order of the entries, which must then be clear."""

    def apply(a: Traced, *args: Any, **options: Any) -> Any:
        first, second = np.triu_indices(a.size, 1)
        compare(np.less, a.ravel()[first], a.ravel()[second], noted=False)
        return function(a.exact, *args, **options)

    return apply


def _of_nonzero(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda a, *args, **options: function(a != 0, *args, **options)


def _like(function: Callable[..., Any]) -> Callable[..., Any]:
    def apply(a: Traced, dtype: Any = None) -> Any:
        made = function(a.shape, dtype=dtype)
        return traced(made) if made.dtype == float else made

    return apply


def _fill_diagonal(a: Traced, val: Any) -> None:
    a[np.diag_indices(min(a.shape))] = val


COVERED |= {getattr(np, x): _everywhere(getattr(np, x), rounds=False) for x in _MOVING.split()}
COVERED |= {getattr(np, x): _everywhere(getattr(np, x), rounds=True) for x in _ROUNDING.split()}
COVERED |= {f: _ranking(f) for f in (np.argmax, np.argmin, np.argsort)}
COVERED |= {f: _of_nonzero(f) for f in (np.all, np.any, np.count_nonzero, np.nonzero)}
COVERED |= {f: lambda a, *axis, f=f: f(a.exact, *axis) for f in (np.shape, np.ndim, np.size)}
COVERED |= {
    np.dot: _dot,
    np.sum: _sum,
    np.trace: lambda a: _sum(a[np.diag_indices(min(a.shape))]),
    np.vdot: lambda a, b: traced(a).ravel() @ traced(b).ravel(),
    np.outer: lambda a, b: traced(a).reshape(-1, 1) * traced(b).reshape(1, -1),
    np.mean: _mean,
    np.var: _var,
    np.std: lambda *args, **options: np.sqrt(_var(*args, **options)),
    np.clip: _clip,
    np.where: _where,
    np.isclose: _isclose,
    np.allclose: lambda *args, **options: bool(np.all(_isclose(*args, **options))),
    np.array_equal: lambda a, b: np.shape(a) == np.shape(b) and bool(np.all(traced(a) == b)),
    np.zeros_like: _like(np.zeros),
    np.empty_like: _like(np.zeros),
    np.ones_like: _like(np.ones),
    np.full_like: lambda a, fill_value: traced(np.ones(a.shape)) * fill_value,
    np.fill_diagonal: _fill_diagonal,
    np.diag_indices_from: lambda a: np.diag_indices_from(a.exact),
    np.transpose: lambda a, axes=None: a.transpose(axes),
    np.reshape: lambda a, shape: a.reshape(shape),
    np.squeeze: Traced.squeeze,
    np.ravel: Traced.ravel,
    np.copy: Traced.copy,
    np.real: lambda a: a,
}
