"""Finding arrays in what a call left behind, and bringing them to the shape that we compare."""

import inspect
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rlsproof.conformance.calling.names import is_getter
from rlsproof.conformance.calling.ways import Place
from rlsproof.core.exact import Array

_MOST_ITEMS = 8  # a longer sequence is an array, and not several results


class Left(NamedTuple):
    """What a call left: its result, the object that it was called on, and its arguments by name."""

    result: Any
    attribute: Any
    argument: dict[str, Any]

    def at(self, place: Place) -> Any:
        """None if there is nothing."""
        holder, key = getattr(self, place.source), place.key
        try:
            if key is None:
                return holder
            if isinstance(key, int) or isinstance(holder, Mapping):
                return holder[key]
            found = getattr(holder, key)
            return found() if inspect.ismethod(found) else found
        except (AttributeError, LookupError, TypeError):
            return None

    def places(self) -> Iterator[Place]:
        result = self.result
        if isinstance(result, tuple | list) and len(result) <= _MOST_ITEMS:
            yield from (Place("result", index) for index in range(len(result)))
        elif isinstance(result, Mapping):
            yield from (Place("result", key) for key in result if isinstance(key, str))
        elif result is not self.attribute and not hasattr(result, "shape"):
            yield from (Place("result", name) for name in _attributes(result))
        yield Place("result")
        yield from (Place("attribute", name) for name in _attributes(self.attribute))
        yield from (Place("argument", name) for name in self.argument)


def _attributes(holder: Any) -> list[str]:
    """Data and properties, public ones first, and the methods that only report theta or P."""

    def is_readable(name: str) -> bool:
        member = getattr(type(holder), name, None)
        is_stale = isinstance(member, cached_property)
        return not is_stale and (not inspect.isroutine(member) or is_getter(name))

    present = [name for name in dir(holder) if not name.startswith("__")]
    return sorted(filter(is_readable, present), key=lambda name: name.startswith("_"))


def as_array(value: Any, is_complex: bool = False) -> Array | None:
    """A copy with no axis of length 1, or None unless it is numbers, and real if they must be."""
    with suppress(TypeError, ValueError, OverflowError):
        array = np.array(value).squeeze()
        # Code that can take complex data often keeps real data in a complex type.
        if array.dtype.kind == "c" and not array.imag[np.isfinite(array)].any():
            array = array.real
        if array.dtype.kind in "fiu" + "c" * is_complex:
            return array
    return None


def arranged(array: Array | None, place: Place, shape: tuple[int, ...]) -> Array | None:
    """The array in this shape, if it has it but for axes of length 1 and what the place says."""
    stored = [shape[0] + place.has_prior, *shape[1:]]
    if place.transposed:
        stored[-2:] = reversed(stored[-2:])
    if array is None or array.squeeze().shape != tuple(length for length in stored if length != 1):
        return None
    array = array.reshape(stored)
    return (array.swapaxes(-1, -2) if place.transposed else array)[int(place.has_prior) :]


def stacked(rows: list[Array | None]) -> Array | None:
    """One array from that of each step. A step with none, as in a batch start, is NaN."""
    known = [row for row in rows if row is not None]
    if len({row.shape for row in known}) != 1:
        return None
    blank = np.full(known[0].shape, np.nan, np.float32)
    return np.array([blank if row is None else row for row in rows])
