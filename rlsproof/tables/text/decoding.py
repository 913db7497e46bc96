"""From bytes to numbered lines."""

import codecs
import re

from rlsproof.core.errors import InputError
from rlsproof.report.wording import quoted
from rlsproof.tables.limits import require_size

# The text of each line, by its number in the file.
Lines = dict[int, str]

_OPEN_QUOTE = re.compile(r'(?:^|[,;|\t])"(?:[^"]|"")*$')
_CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*"(?:[,;|\t]|$)')
# A quote that stays open for longer than this is a stray mark, not a cell with line breaks.
_LINES_IN_CELL = 20
# Enough of the start of a file to show what kind of text it is.
_HEAD = 1000
# Lines allowed beyond the limit on rows, for a title.
_TITLE_LINES = 1000
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(source: str, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed."""
    encoding = encoding or next((e for mark, e in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    even, odd = data[0:_HEAD:2], data[1:_HEAD:2]
    if encoding is None and 2 * max(even.count(0), odd.count(0)) > len(even):
        encoding = "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8"), []
    except LookupError:
        raise InputError(f"--encoding {quoted(encoding or '')} is not a known encoding") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"{source} is not {encoding} text: {error}") from None
    # Digits are the same in all the legacy code pages, so only names depend on this choice.
    note = (
        "The text is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding."
    )
    return data.decode("cp1252", errors="replace"), [note]


def require_few_lines(source: str, count: int) -> None:
    require_size(source, rows=count - _TITLE_LINES)


def numbered_lines(source: str, text: str) -> Lines:
    """The lines that are not blank."""
    require_few_lines(source, max(text.count("\n"), text.count("\r")))
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text:
        number = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{source}, line {number}: there is a zero byte, so this is not text. "
            "It is in no other known format either"
        )
    if re.search(r"^# name: .*\n# type: ", text[:_HEAD], re.MULTILINE):
        raise InputError(f"{source} is in Octave's own text format; write it with save -v7")
    lines = text.split("\n")
    if '"' in text:
        _join_quoted(lines)
    return {n: line for n, line in enumerate(lines, 1) if line.strip()}


def _join_quoted(lines: list[str]) -> None:
    """Move the rest of a quoted cell that holds line breaks up to the line on which it opens."""
    for i, line in enumerate(lines):
        if line.count('"') % 2 and _OPEN_QUOTE.search(line):
            ahead = range(i + 1, min(i + _LINES_IN_CELL, len(lines)))
            end = next((j for j in ahead if lines[j].count('"') % 2), None)
            if end and _CLOSING_QUOTE.match(lines[end]):
                lines[i : end + 1] = ["\n".join(lines[i : end + 1])] + [""] * (end - i)
