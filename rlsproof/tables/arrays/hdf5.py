"""HDF5 files, which MATLAB writes with -v7.3."""

import math
from functools import cache
from io import BytesIO
from typing import Any

from rlsproof.core.exact import Array
from rlsproof.tables.arrays.table import NUMBER_KINDS, Variables, fields, import_extra
from rlsproof.tables.limits import require_size

_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


def load_hdf5(source: str, data: bytes) -> Variables:
    h5py = import_extra(source, "h5py", "a MATLAB 7.3 or HDF5 file", "hdf5")
    variables: Variables = {}
    size = 0

    def visit(path: str, item: Any) -> None:
        nonlocal size
        # MATLAB keeps the contents of cells and objects under #refs# and #subsystem#.
        if not isinstance(item, h5py.Dataset) or path.startswith("#"):
            return
        name = path.replace("/", ".")
        # Octave keeps each variable as a group of its type and its value.
        is_octave = "OCTAVE_NEW_FORMAT" in item.parent.attrs
        if is_octave and not name.endswith(".value"):
            return
        name = name.replace(".value.", ".").removesuffix(".value") if is_octave else name
        is_matlab = is_octave or data.startswith(b"MATLAB")
        if not _is_array(item):
            variables[name] = None
            return
        # A chunk is unpacked whole, and may be larger than its array.
        size += max(item.nbytes, math.prod(item.chunks or ()) * item.dtype.itemsize)
        require_size(source, size=size)

        @cache
        def load() -> Array:
            return item[()].T if is_matlab else item[()]  # MATLAB stores columns first

        shape = item.shape[::-1] if is_matlab else item.shape
        variables.update(fields(name, shape, item.dtype, load))

    h5py.File(BytesIO(data), "r").visititems(visit)  # this follows no link to another file
    return variables


def _is_array(item: Any) -> bool:
    """Whether it holds values of its own: no object, no reference and no part of another file."""
    kind = item.attrs.get("MATLAB_class", "double")
    kind = kind.decode() if isinstance(kind, bytes) else str(kind)
    marked = {"MATLAB_empty", "MATLAB_object_decode"} & set(item.attrs)
    if marked or "MATLAB_sparse" in item.parent.attrs or not kind.startswith(_MATLAB_NUMBERS):
        return False
    is_text = item.dtype.kind == "S" or "vlen" in (item.dtype.metadata or {})
    readable = item.dtype.kind in NUMBER_KINDS or item.dtype.names or is_text
    return bool(readable and item.shape and not item.external and not item.is_virtual)
