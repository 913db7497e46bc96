"""Unpack gzip, bzip2, xz and a zip archive of one file."""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable
from io import BytesIO
from typing import Any

from rlsproof.core.errors import InputError
from rlsproof.report.wording import listed, printable
from rlsproof.tables.limits import require_size

# Unpacked bytes that are held at one time while they are only counted.
CHUNK = 1 << 20
# A download may be packed once more than the file that was sent.
_LAYERS = 2
_OPENERS: dict[bytes, Callable[[BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


def unpacked(source: str, data: bytes, check: Callable[[bytes, int, int], None]) -> bytes:
    """The content of a packed file, or else the data as they are.

    The size that a packed file states can be wrong, so the content is first counted without
    being kept. `check` gets its first bytes, and the bytes and lines so far.
    """
    for _ in range(_LAYERS):
        opener = _opener(source, data)
        if opener is None:
            break
        start, size, lines = b"", 0, 0
        with opener(BytesIO(data)) as stream:
            while chunk := stream.read(CHUNK):
                start, size, lines = start or chunk, size + len(chunk), lines + chunk.count(b"\n")
                check(start, size, lines)
        with opener(BytesIO(data)) as stream:
            data = stream.read()
    return data


def checked_archive(source: str, data: bytes) -> zipfile.ZipFile:
    """A zip archive within the limit. zipfile gives no more of a member than its stated size."""
    archive = zipfile.ZipFile(BytesIO(data))
    members = archive.infolist()
    require_size(source, size=sum(member.file_size for member in members))
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        # zipfile unpacks the other methods whole, however little is asked for.
        raise InputError(f"{source} is packed by an unusual method; unpack it first")
    return archive


def _opener(source: str, data: bytes) -> Callable[[BytesIO], Any] | None:
    if not data.startswith(b"PK\x03\x04"):
        return next((opener for start, opener in _OPENERS.items() if re.match(start, data)), None)
    archive = checked_archive(source, data)
    names = [n for n in archive.namelist() if not n.endswith("/") and not n.startswith("__MACOSX/")]
    if "xl/workbook.xml" in names or all(name.endswith(".npy") for name in names):
        return None
    if "mimetype" in names or "[Content_Types].xml" in names:
        raise InputError(f"{source} is an office document but not .xlsx; save it as .xlsx or CSV")
    if len(names) > 1:
        raise InputError(
            f"{source} is an archive of several files ({listed(list(map(printable, names)))}); "
            "unpack it and give one of them"
        )
    return lambda _: archive.open(names[0])
