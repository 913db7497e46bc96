"""The array that stands in for NumPy's. `arithmetic` and `functions` say what can be done to it."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from numbers import Real
from typing import Any, NoReturn

import numpy as np
from flint import arf
from numpy.lib.mixins import NDArrayOperatorsMixin

from rlsproof.core.exact import Array
from rlsproof.oracle.tracing.tracer import COPIES, Tracer

# For each NumPy function and ufunc that is covered, the one that takes its place.
COVERED: dict[Any, Callable[..., Any]] = {}
# Methods that do what the NumPy function of the same name does.
_METHODS = (
    *("all", "any", "argmax", "argmin", "argsort", "clip", "conj", "conjugate", "cumsum"),
    *("diagonal", "dot", "max", "mean", "min", "nonzero", "prod", "repeat", "std", "sum"),
    *("take", "trace", "var"),
)
_KEEP_DIGITS = "leave the conversion out, since the reference needs more digits than float64 has"
_USE_OTHERS = "write it with the NumPy functions that docs/prototypes.md lists"


def _number(x: Any) -> arf:
    if type(x) is Fraction:
        return arf(x.numerator) / arf(x.denominator)
    return x if type(x) is arf else arf(x)


def numbers(values: Any) -> Any:
    is_plain = isinstance(values, np.ndarray) and values.dtype == float
    return np.frompyfunc(arf if is_plain else _number, 1, 1)(values)


class Traced(NDArrayOperatorsMixin):
    """`exact` holds arf numbers. `copies` has one more axis, the last, with an entry for each."""

    __slots__ = ("copies", "exact")
    dtype = np.dtype(float)

    def __init__(self, exact: Any, copies: Array) -> None:
        self.exact: Array = np.asarray(exact, dtype=object)
        self.copies = copies

    @property
    def shape(self) -> tuple[int, ...]:
        return self.exact.shape

    @property
    def ndim(self) -> int:
        return self.exact.ndim

    @property
    def size(self) -> int:
        return self.exact.size

    @property
    def T(self) -> "Traced":
        return self.transpose()

    @property
    def real(self) -> "Traced":
        return self

    def floats(self) -> Array:
        return self.exact.astype(float)

    def transpose(self, *axes: Any) -> "Traced":
        order = np.ravel(axes) % self.ndim if axes and axes != (None,) else range(self.ndim)[::-1]
        return Traced(self.exact.transpose(*axes), self.copies.transpose(*order, self.ndim))

    def reshape(self, *shape: Any) -> "Traced":
        exact = self.exact.reshape(*shape)
        return Traced(exact, self.copies.reshape(*exact.shape, COPIES))

    def ravel(self) -> "Traced":
        return self.reshape(-1)

    def flatten(self) -> "Traced":
        return self.ravel().copy()

    def squeeze(self, axis: Any = None) -> "Traced":
        return self.reshape(self.exact.squeeze(axis).shape)

    def copy(self, order: str = "C") -> "Traced":
        return Traced(self.exact.copy(), self.copies.copy())

    def item(self) -> "Traced":
        return self.reshape(()).copy()

    def fill(self, value: Any) -> None:
        self[...] = value

    def tolist(self) -> Any:
        return [part.tolist() for part in self] if self.ndim else self.copy()

    def __len__(self) -> int:
        return len(self.exact)

    def __iter__(self) -> Iterator["Traced"]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, index: Any) -> "Traced":
        exact, copies = self.exact[index], self.copies[_with_copies(index)]
        # As in NumPy, one entry is a value of its own, and a slice is a view.
        return Traced(exact, copies if isinstance(exact, np.ndarray) else copies.copy())

    def __setitem__(self, index: Any, value: Any) -> None:
        value = traced(value)
        value = value.reshape(()) if value.size == 1 else value
        self.exact[index] = value.exact[()]
        self.copies[_with_copies(index)] = value.copies

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __copy__(self) -> "Traced":
        return self.copy()

    def __deepcopy__(self, memo: Any) -> "Traced":
        return self.copy()

    def __repr__(self) -> str:
        return repr(self.floats()[()])

    def __format__(self, style: str) -> str:
        return format(self.floats()[()], style)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        out = options.pop("out", None)
        if method != "__call__" or options or ufunc not in COVERED:
            name = ufunc.__name__ + (f".{method}" if method != "__call__" else "")
            not_covered(f"np.{name}" + "".join(f" with {key}=" for key in options))
        result = COVERED[ufunc](*inputs)
        # x += y makes a new number, but changes an array.
        if out is None or (isinstance(out[0], Traced) and not out[0].ndim):
            return result
        if not isinstance(out[0], Traced) and isinstance(result, Traced):
            self.__array__()
        out[0][...] = result
        return out[0]

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        name = f"{function.__module__.replace('numpy', 'np')}.{function.__name__}"
        if function not in COVERED or options.get("out") is not None:
            not_covered(name + " with out=" * (function in COVERED))
        return COVERED[function](*args, **options)

    def __getattr__(self, name: str) -> Any:
        if name in _METHODS:
            return lambda *args, **options: getattr(np, name)(self, *args, **options)
        if not name.startswith("_") and hasattr(np.ndarray, name):
            not_covered(f".{name} of an array")
        raise AttributeError(f"an array has no attribute {name!r}")

    def astype(self, dtype: Any, *, copy: bool = True) -> "Traced":
        """To float64 is harmless for numbers that are float64 already, as the inputs are."""
        if np.dtype(dtype) != float or (self.exact != numbers(self.floats())).any():
            raise Tracer.current.refuse("drops to float64 or less with a dtype", _KEEP_DIGITS)
        return self.copy() if copy else self

    def __array__(self, *args: Any, **options: Any) -> NoReturn:
        raise Tracer.current.refuse(
            "drops to float64, in a library or an array from outside the step",
            f"make arrays inside the step, and {_USE_OTHERS}",
        )

    def __float__(self) -> NoReturn:
        raise Tracer.current.refuse(
            "drops to float64, by making a Python number of a value",
            "use .item() for float(), np.sqrt for math.sqrt, and arrays made inside the step",
        )

    __int__ = __complex__ = __round__ = __trunc__ = __float__


def not_covered(name: str) -> NoReturn:
    raise Tracer.current.refuse(f"uses {name}, which cannot be run at high precision", _USE_OTHERS)


def _with_copies(index: Any) -> tuple[Any, ...]:
    return (*(index if isinstance(index, tuple) else (index,)), slice(None))


def holds_traced(value: Any) -> bool:
    is_nested = isinstance(value, list | tuple)
    return any(map(holds_traced, value)) if is_nested else isinstance(value, Traced)


def traced(value: Any) -> Traced:
    """A constant is taken as exactly the number that it is. Lists may hold traced values."""
    if isinstance(value, Traced):
        return value
    dtype = Tracer.current.dtype
    if isinstance(value, float | int):
        return Traced(arf(value), np.full(COPIES, value, dtype))
    if holds_traced(value):
        parts = [traced(part) for part in value]
        return Traced(np.stack([x.exact for x in parts]), np.stack([x.copies for x in parts]))
    array = np.asarray(value)
    is_real = all(isinstance(x, Real) for x in array.flat) if array.dtype == object else False
    if array.dtype.kind not in "biuf" and not is_real:
        if array.dtype.kind == "c":
            not_covered("complex numbers")
        raise TypeError(f"{value!r:.60} is not a number or an array of numbers")
    return Traced(numbers(array), np.repeat(array.astype(dtype)[..., None], COPIES, axis=-1))
