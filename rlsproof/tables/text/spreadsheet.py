"""A sheet of an .xlsx workbook as lines of text, so that it is read as its CSV would be."""

import datetime
import re
from io import BytesIO
from typing import Any

from rlsproof.core.errors import InputError
from rlsproof.report.wording import listed, quoted
from rlsproof.tables.limits import require_size
from rlsproof.tables.packing import checked_archive
from rlsproof.tables.text.decoding import Lines
from rlsproof.tables.text.rows import tab_separated

# A sheet is the data if it has this many times as many rows with numbers as any other, which is
# then a cover or a summary.
_DOMINANT = 10


def sheet_lines(source: str, data: bytes, wanted: str | None) -> tuple[str, Lines, list[str]]:
    """The name of the sheet, its rows by their numbers, and a note if there are other sheets."""
    checked_archive(source, data)
    book = _workbook(data, values=True)
    titles = [sheet.title for sheet in book.worksheets]
    names = listed([quoted(title) for title in titles])
    if wanted is not None and wanted not in titles:
        raise InputError(f"{source} has no sheet {quoted(wanted)}. Its sheets are {names}")
    sheets = {
        title: _lines(source, data, book, title) for title in ([wanted] if wanted else titles)
    }
    sizes = {
        title: sum(bool(re.search(r"(?:^|\t)-?\d", line)) for line in lines.values())
        for title, lines in sheets.items()
    }
    title = max(sizes, key=sizes.__getitem__)
    if sum(_DOMINANT * size > sizes[title] for size in sizes.values()) > 1:
        raise InputError(
            f"{source} has numbers on several sheets. Give --sheet with one of {names}"
        )
    return title, sheets[title], [f"The sheets are {names}; --sheet chooses."][: len(titles) - 1]


def _workbook(data: bytes, values: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _lines(source: str, data: bytes, book: Any, title: str) -> Lines:
    rows: dict[int, list[str]] = {}
    unsaved, size = set(), 0
    book[title].reset_dimensions()  # some programs state them wrongly
    for number, row in enumerate(book[title].iter_rows(), 1):
        texts = [_text(cell.value) for cell in row]
        # A cell that is stored with no value is only formatted, or is a formula never worked out.
        if any(
            cell.value is None and cell.data_type == "n" and hasattr(cell, "row") for cell in row
        ):
            unsaved.add(number)
        while texts and not texts[-1]:
            texts.pop()
        size += sum(map(len, texts)) + len(row)
        require_size(source, size=size, rows=number, columns=len(texts))
        if texts or number in unsaved:
            rows[number] = texts
    if unsaved:
        _show_formulas(rows, unsaved, _workbook(data, values=False)[title])
    width = max(map(len, rows.values()), default=0)
    require_size(source, columns=width, size=width * len(rows))
    # A table need not start in column A.
    left = min(
        (next(i for i, text in enumerate(row) if text) for row in rows.values() if any(row)),
        default=0,
    )
    return {
        n: tab_separated([*row, *[""] * (width - len(row))][left:])
        for n, row in rows.items()
        if any(row)
    }


def _show_formulas(rows: dict[int, list[str]], unsaved: set[int], formulas: Any) -> None:
    """Put a formula that has no value in its cell, so that it does not pass for an empty one."""
    formulas.reset_dimensions()
    for number, row in enumerate(formulas.iter_rows(max_row=max(unsaved)), 1):
        for i, cell in enumerate(row if number in unsaved else ()):
            if cell.data_type == "f" and not "".join(rows[number][i : i + 1]):
                rows[number] += [""] * (i + 1 - len(rows[number]))
                rows[number][i] = cell.value if isinstance(cell.value, str) else "="


def _text(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        return repr(value.total_seconds())
    return "" if value is None else str(value).strip()
