"""MATLAB's .mat files up to -v7.

SciPy reads the values. It can neither list a file that holds an object, such as a string or a
table, nor tell the size of a struct, so the tags of the file are walked here first.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from itertools import chain
from typing import Any

import numpy as np

from rlsproof.tables.arrays.table import NUMBER_KINDS, Variable, Variables
from rlsproof.tables.limits import require_size
from rlsproof.tables.packing import CHUNK

# From the format: the length of the file's header and of a tag, two types of element, and the
# classes of array.
_HEADER, _TAG = 128, 8
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHAR, _OPAQUE = 1, 2, 4, 17
_NUMBERS = range(6, 16)
# What SciPy holds in memory for each element of a cell array or a struct, at the least.
_BYTES_PER_ELEMENT = 100


@dataclass(frozen=True)
class _Header:
    name: str
    kind: int
    shape: tuple[int, ...]


def load_mat4(source: str, data: bytes) -> Variables:
    from scipy.io import loadmat

    loaded = loadmat(BytesIO(data))  # this version is never packed
    return {
        name: Variable.of(v) if isinstance(v, np.ndarray) else None for name, v in loaded.items()
    }


def load_mat(source: str, data: bytes) -> Variables:
    order = "<" if data[_HEADER - 2 : _HEADER] == b"IM" else ">"
    listing, start, size = [], _HEADER, 0
    while start < len(data):
        kind, length = struct.unpack_from(f"{order}II", data, start)
        end = start + _TAG + length
        if end > len(data):
            raise EOFError("it ends in the middle of a variable")
        stream = _Stream(
            source, data[start + _TAG * (kind == _COMPRESSED) : end], kind == _COMPRESSED, size
        )
        headers = _headers(stream, order)
        own = next(headers)
        size = _check_inner(source, own, headers) + stream.size
        require_size(source, size=size)
        listing.append((own, slice(start, end)))
        start = end

    def load(span: slice, name: str) -> Any:
        from scipy.io import loadmat

        return loadmat(BytesIO(data[:_HEADER] + data[span]))[name]

    variables: Variables = {}
    for own, span in listing:
        if own.kind in _NUMBERS and own.name:  # the nameless one holds the contents of objects
            variables[own.name] = Variable(own.shape, partial(load, span, own.name))
        elif own.kind in (_CELL, _STRUCT, _CHAR):
            variables |= _flattened(own.name, load(span, own.name))
        elif own.name:
            variables[own.name] = None
    return variables


def _check_inner(source: str, own: _Header, inner: Iterator[_Header]) -> int:
    """Hold the arrays inside a variable to the limits, and give the memory that they add."""
    size = 0
    for header in chain([own], inner):
        if header.kind in (_CELL, _STRUCT):
            size += _BYTES_PER_ELEMENT * math.prod(header.shape)
        longest = max(header.shape, default=0) if own.kind in (_CELL, _STRUCT, _CHAR) else 0
        require_size(source, size=size, rows=longest)
    return size


def _flattened(name: str, value: Any) -> Variables:
    """The arrays in a struct or a cell array. An array of single values is one column."""
    if type(value) is not np.ndarray or not value.size:
        return {name: None}
    if value.dtype.names and value.size == 1:
        parts = {field: value[field].item() for field in value.dtype.names}
    elif value.dtype.names:
        parts = {field: value[field] for field in value.dtype.names}
    elif value.dtype.kind != "O":
        return {name: Variable.of(value)}
    elif all(
        type(item) is np.ndarray and item.size < 2 and not item.dtype.hasobject
        for item in value.flat
    ):
        numbers = all(item.dtype.kind in NUMBER_KINDS for item in value.flat)
        items = [item.item() if item.size else math.nan for item in value.flat]
        return {
            name: Variable.of(
                np.array(items, dtype=None if numbers else object).reshape(value.shape)
            )
        }
    else:
        parts = {str(i): item for i, item in enumerate(value.flat, 1)}
    return {
        k: v for key, part in parts.items() for k, v in _flattened(f"{name}.{key}", part).items()
    }


class _Stream:
    """The bytes of one variable, unpacked a chunk at a time and counted against the limit."""

    def __init__(self, source: str, data: bytes, packed: bool, earlier: int) -> None:
        self.size = earlier  # with that of the variables before this one
        self._source, self._data = source, data
        self._unpacker = zlib.decompressobj() if packed else None
        self._chunk = BytesIO(b"" if packed else data)

    def read(self, count: int, keep: bool = True) -> bytes:
        require_size(self._source, size=self.size + count)
        kept = b""
        while count:
            part = self._chunk.read(count)
            if not part and not self._refill():
                break
            count, self.size = count - len(part), self.size + len(part)
            kept += part if keep else b""
        return kept

    def _refill(self) -> bool:
        if self._unpacker is None:
            return False
        chunk = self._unpacker.decompress(self._data, CHUNK)
        self._data, self._chunk = self._unpacker.unconsumed_tail, BytesIO(chunk)
        return bool(chunk)


def _headers(stream: _Stream, order: str) -> Iterator[_Header]:
    """The header of a variable, and then of each array inside it."""

    def element(tag: bytes, keep: bool = True) -> bytes:
        kind, length = struct.unpack(f"{order}II", tag)
        if kind >> 16:  # up to four bytes are stored in the tag itself
            return tag[4 : 4 + (kind >> 16)]
        return stream.read(length + -length % _TAG, keep and length < CHUNK)[:length]

    while len(tag := stream.read(_TAG)) == _TAG:
        kind, length = struct.unpack(f"{order}II", tag)
        if kind != _MATRIX:
            element(tag, keep=False)
        elif length:
            kind = struct.unpack_from(f"{order}I", element(stream.read(_TAG)))[0] & 0xFF
            sides = b"" if kind == _OPAQUE else element(stream.read(_TAG))
            shape = struct.unpack(f"{order}{len(sides) // 4}I", sides)
            yield _Header(element(stream.read(_TAG)).decode("latin-1"), kind, shape)
