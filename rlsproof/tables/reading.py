"""Read a table from a file or standard input. The content decides the format, not the name."""

import re
import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from rlsproof.core.errors import InputError
from rlsproof.report.wording import printable, quoted
from rlsproof.tables import packing
from rlsproof.tables.arrays.hdf5 import load_hdf5
from rlsproof.tables.arrays.matlab import load_mat, load_mat4
from rlsproof.tables.arrays.numpy_files import load_npy, load_npz
from rlsproof.tables.arrays.parquet import load_parquet
from rlsproof.tables.arrays.table import ArrayTable
from rlsproof.tables.arrays.wav import load_wav
from rlsproof.tables.limits import require_size
from rlsproof.tables.table import Table
from rlsproof.tables.text.decoding import decode, numbered_lines, require_few_lines
from rlsproof.tables.text.options import TextOptions
from rlsproof.tables.text.spreadsheet import sheet_lines
from rlsproof.tables.text.table import TextTable

_ZIP = b"PK\x03\x04"
# By the pattern that a file starts with.
_LOADERS = {
    _ZIP: load_npz,
    b"\x93NUMPY": load_npy,
    b"MATLAB 5.0 MAT-file": load_mat,
    b"(?:MATLAB.{506})?\x89HDF|MATLAB 7.3 MAT-file": load_hdf5,
    b"PAR1\x15": load_parquet,
    b"(?:RIFF|RIFX|RF64)....WAVE": load_wav,
}
_REFUSED = {
    b"\xd0\xcf\x11\xe0": "is an old or an encrypted spreadsheet; save it as .xlsx or CSV",
    rb"\x28\xb5\x2f\xfd": "is packed with zstd; unpack it into a pipe and give - as the file",
    b"TDSm": "is a TDMS file; export it from LabVIEW as .lvm or CSV",
}
# MATLAB's version 4 has no signature, but starts with a small 32-bit number.
_MAT4 = b".[\0-\x0f]\0\0|\0\0[\0-\x0f]"
_MAT_NAME = re.compile(r"\.mat(\.\w+)?$", re.IGNORECASE)


def read_table(
    file: str, options: TextOptions | None = None, *, output: str = "", signals: str | None = None
) -> Table:
    """`file` is a path, or - for standard input.

    `output` is the column wanted as y, which tells what to read where a file holds several
    things. `signals` says whether each signal is one of the `rows` or of the `columns`.
    """
    if signals not in (None, "rows", "columns"):
        raise InputError(f"--signals is {quoted(signals or '')}; use rows or columns")
    source = "standard input" if file == "-" else printable(file)
    options = options or TextOptions()
    loaders = _LOADERS | ({_MAT4: load_mat4} if _MAT_NAME.search(file) else {})

    def check_unpacked(start: bytes, size: int, lines: int) -> None:
        require_size(source, size=size)
        if not any(_starts(start, pattern) for pattern in loaders):
            require_few_lines(source, lines)

    data = _read_bytes(source, file)
    with _blaming_damage(source):
        data = packing.unpacked(source, data, check_unpacked)
        for pattern, reason in _REFUSED.items():
            if _starts(data, pattern):
                raise InputError(f"{source} {reason}")
        load = next((load for pattern, load in loaders.items() if _starts(data, pattern)), None)
        if data.startswith(_ZIP) and "xl/workbook.xml" in zipfile.ZipFile(BytesIO(data)).namelist():
            sheet, lines, notes = sheet_lines(source, data, options.sheet)
            options, open_ended = replace(options, delimiter="tab", sheet=sheet), False
        elif load:
            if options != TextOptions():
                raise InputError(f"{source} is not text; leave out the options that describe text")
            return ArrayTable(source, load(source, data), output, signals)
    if load is None:
        if options.sheet:
            raise InputError(f"{source} is not an .xlsx workbook; leave out --sheet")
        text, notes = decode(source, data, options.encoding)
        text = text.rstrip("\0")  # a logger that loses power leaves the rest of its block empty
        lines, open_ended = numbered_lines(source, text), text[-1:] not in "\n\r\x1a\t "
    table = TextTable(source, lines, options, output, signals, open_ended=open_ended)
    table.notes += notes
    return table


def _starts(data: bytes, pattern: bytes) -> bool:
    return re.match(pattern, data, re.DOTALL) is not None


@contextmanager
def _blaming_damage(source: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # the libraries raise a dozen types on damaged files
        raise InputError(f"{source} is damaged: {printable(str(error))}") from None


def _read_bytes(source: str, file: str) -> bytes:
    try:
        if file != "-":
            require_size(source, size=Path(file).stat().st_size)
            with Path(file).open("rb") as stream:
                return _within_limit(source, stream)
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("standard input is not a pipe or a file; give a file name")
        return _within_limit(source, sys.stdin.buffer)
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None


def _within_limit(source: str, stream: BinaryIO) -> bytes:
    """A pipe does not tell its size beforehand."""
    data = BytesIO()
    while chunk := stream.read(packing.CHUNK):
        require_size(source, size=data.tell() + len(chunk))
        data.write(chunk)
    return data.getvalue()
