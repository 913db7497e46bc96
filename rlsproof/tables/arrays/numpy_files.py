"""NumPy's .npy and .npz files."""

import math
from collections.abc import Callable
from functools import cache, partial
from io import BytesIO
from typing import IO

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.tables.arrays.table import Variables, fields
from rlsproof.tables.limits import require_size
from rlsproof.tables.packing import checked_archive


def load_npy(source: str, data: bytes) -> Variables:
    return _array_or_fields(source, "data", partial(BytesIO, data))


def load_npz(source: str, data: bytes) -> Variables:
    archive = checked_archive(source, data)
    members = [name for name in archive.namelist() if name.endswith(".npy")]
    require_size(source, columns=len(members))
    variables: Variables = {}
    for member in members:
        name = member.removesuffix(".npy")
        variables |= _array_or_fields(source, name, partial(archive.open, member))
    return variables


def _array_or_fields(source: str, name: str, opened: Callable[[], IO[bytes]]) -> Variables:
    """Only the header is read here."""
    npy, file = np.lib.format, opened()
    first_version = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:  # stored as a pickle, which can run code when it is loaded
        return {name: None}
    require_size(source, size=math.prod(shape) * dtype.itemsize)

    @cache
    def load() -> Array:
        return npy.read_array(opened(), allow_pickle=False)

    return fields("" if dtype.names else name, shape, dtype, load)
