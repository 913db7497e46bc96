"""NumPy's .npy and .npz files."""

import io
import math
import zipfile

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.tables.arrays.table import Variables
from rlsproof.tables.limits import require_size


def load_npy(source: str, data: bytes) -> Variables:
    return _array_or_fields(source, "data", io.BytesIO(data))


def load_npz(source: str, data: bytes) -> Variables:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if not all(member.filename.endswith(".npy") for member in members):
            raise InputError(f"{source} is a spreadsheet or an archive; save the table as CSV")
        require_size(source, size=sum(member.file_size for member in members), columns=len(members))
        variables: Variables = {}
        for member in members:
            content = io.BytesIO(archive.read(member))
            variables |= _array_or_fields(source, member.filename.removesuffix(".npy"), content)
        return variables


def _array_or_fields(source: str, name: str, file: io.BytesIO) -> Variables:
    npy = np.lib.format
    first_version = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0)(
        file
    )
    if dtype.hasobject:  # stored as a pickle, which can run code when it is loaded
        return {name: None}
    require_size(source, size=math.prod(shape) * dtype.itemsize)
    file.seek(0)
    array = np.load(file, allow_pickle=False)
    return {field: array[field] for field in array.dtype.names} if dtype.names else {name: array}
