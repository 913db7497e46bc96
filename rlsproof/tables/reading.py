"""Read a table from a file or standard input. The content decides the format, not the name."""

import re
import sys
from pathlib import Path

from rlsproof.core.errors import InputError
from rlsproof.report.wording import printable
from rlsproof.tables.arrays.matlab import load_mat
from rlsproof.tables.arrays.numpy_files import load_npy, load_npz
from rlsproof.tables.arrays.table import ArrayTable
from rlsproof.tables.limits import MAX_BYTES, require_size
from rlsproof.tables.table import Table
from rlsproof.tables.text.table import TextOptions, TextTable

_HDF5 = "is a MATLAB 7.3 or HDF5 file, which is not read; in MATLAB, write it with save -v7"
_REFUSED = {
    b"MATLAB 7.3 MAT-file": _HDF5,
    b"\x89HDF": _HDF5,
    b"\xd0\xcf\x11\xe0": "is a spreadsheet; save the table as CSV",
    b"\x1f\x8b": "is compressed; unpack it into a pipe and give - as the file",
}
_LOADERS = {b"PK\x03\x04": load_npz, b"\x93NUMPY": load_npy, b"MATLAB 5.0 MAT-file": load_mat}


def read_table(file: str, options: TextOptions | None = None) -> Table:
    """`file` is a path, or - for standard input."""
    source = "standard input" if file == "-" else printable(file)
    data = _read_bytes(source, file)
    for start, reason in _REFUSED.items():
        if data.startswith(start):
            raise InputError(f"{source} {reason}")
    load = next((load for start, load in _LOADERS.items() if data.startswith(start)), None)
    # MATLAB's version 4 has no signature, but starts with a small 32-bit number.
    if file.lower().endswith(".mat") and re.match(b".[\0-\x0f]\0\0|\0\0[\0-\x0f]", data, re.DOTALL):
        load = load_mat
    if load is None:
        return TextTable(source, data, options or TextOptions())
    if options not in (None, TextOptions()):
        raise InputError(f"{source} is not text; leave out the options that describe text")
    return ArrayTable(source, load, data)


def _read_bytes(source: str, file: str) -> bytes:
    try:
        if file != "-":
            require_size(source, size=Path(file).stat().st_size)
            with Path(file).open("rb") as stream:
                data = stream.read(MAX_BYTES + 1)
        elif sys.stdin is None or sys.stdin.isatty():
            raise InputError("standard input is not a pipe or a file; give a file name")
        else:
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None
    require_size(source, size=len(data))
    return data
