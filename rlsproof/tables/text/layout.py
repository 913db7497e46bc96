"""Find the delimiter, the title, the header and the first row of a text table.

The end of the file shows what a row looks like. The data start at the first line like that, or at
damaged rows just above it, and every later line must be a row. So no row can pass for a title.
"""

from dataclasses import dataclass, replace
from itertools import takewhile

from rlsproof.core.errors import InputError
from rlsproof.report.wording import counted
from rlsproof.tables import cells
from rlsproof.tables.cells import BLANKS, split
from rlsproof.tables.text.decoding import Lines
from rlsproof.tables.text.shape import RowShape, is_comment, row_shape
from rlsproof.tables.time.names import is_time_name

# Rows that are compared with a first row of whole numbers, to tell whether it is a header.
_TOP_ROWS = 5


@dataclass(frozen=True)
class Layout:
    """`question` is a doubt about the header, which is settled if a column is picked by name.

    `remarks` counts the header's names, such as Comment, that lie beyond the end of most rows.
    """

    shape: RowShape
    first_row: int
    header: int | None
    names: list[str]
    units: list[str] | None = None
    question: str = ""
    remarks: int = 0


def find_layout(
    source: str, lines: Lines, delimiter: str | None, header: tuple[int, str] | None, search: bool
) -> Layout:
    """`lines` holds no empty line. `header` is one that the user gave; else `search` finds one."""
    rows = [number for number, line in lines.items() if not is_comment(line)]
    shape = row_shape(source, lines, rows, delimiter)
    if header:
        names = shape.names(header[1])
        if names is None:
            raise _wrong_width(source, header[0], header[1], shape)
        units = shape.units(lines[rows[0]])
        return Layout(shape, rows[bool(units)], header[0], names, units)
    if not search:
        return Layout(shape, rows[0], None, [""] * shape.width)
    return _search(source, lines, rows, shape)


def with_header_naming(column: str, layout: Layout, lines: Lines) -> Layout:
    """If the header lacks this column, it may be a row of units, below the header that has it."""
    if column.isdecimal() or column.casefold() in map(str.casefold, layout.names):
        return layout
    number = (layout.header or 0) - 1
    while number in lines and (names := layout.shape.names(lines[number])):
        if column in names:
            return replace(layout, header=number, names=names, units=None, question="")
        number -= 1
    return layout


def _search(source: str, lines: Lines, rows: list[int], shape: RowShape) -> Layout:
    start = next((i for i, number in enumerate(rows) if shape.is_row(lines[number])), None)
    if start is None or not shape.numeric:
        raise InputError(
            f"{source} has no rows of numbers in columns; check line {rows[-1]}, "
            "or give --delimiter"
        )
    while start and not shape.is_decoration(line := lines[rows[start - 1]]):
        if shape.units(line) or not shape.is_damaged_row(line):
            break
        start -= 1
    first = rows[start]
    above = [n for n in takewhile(first.__gt__, lines) if not shape.is_decoration(lines[n])]
    plain = [number for number in above if not is_comment(lines[number])]
    for number in plain:
        row = list(filter(None, split(lines[number], shape.delimiter)))
        if len(row) > 1 and all(cells.is_number(cell) or cells.is_missing(cell) for cell in row):
            raise InputError(
                f"{source}, line {number}, column 1: this looks like data, but text separates it "
                f"from the rows that start on line {first}. Choose the data with --lines FIRST:LAST"
            )

    # The header is the last plain line above the rows, or else a comment directly above them.
    candidates = [*plain[-1:], *above[-1:]]
    header = next((n for n in candidates if shape.is_header(lines[n])), None)
    if (
        plain
        and plain[-1] - 1 in plain
        and shape.units(lines[plain[-1]])
        and shape.is_header(lines[plain[-2]])
    ):
        header, plain = plain[-2], []  # the last line gives the units
    if header is None:
        if plain and shape.delimiter != BLANKS:
            last = lines[plain[-1]]
            if sum(map(bool, split(last, shape.delimiter))) > 1:
                raise _wrong_width(source, plain[-1], last, shape)
        _refuse_numbered_header(
            source, [lines[n] for n in rows[start : start + _TOP_ROWS]], first, shape
        )
    names = (shape.names(lines[header]) if header else None) or [""] * shape.width
    below = (
        (shape.units(lines[n]) for n in range(header + 1, first) if n in lines) if header else ()
    )
    # A ruined row does not start with the name of a time axis.
    question = (
        "" if is_time_name(names[0]) else _header_question(source, lines, plain, shape, first)
    )
    return Layout(shape, first, header, names, next(filter(None, below), None), question)


def _header_question(
    source: str, lines: Lines, plain: list[int], shape: RowShape, first: int
) -> str:
    """If a line higher in the same paragraph could be the header, a ruined row may lie below it."""
    number = plain[-1] - 1 if plain else 0
    while number in lines:
        if shape.is_header(lines[number]) and not is_comment(lines[number]):
            return (
                f"{source}, line {plain[-1]}, column 1: this may be the header, or a damaged row "
                f"below a header on line {number}. Repair it, or give --lines {first}: to read "
                "from the next row of data, and --header with the line that holds the names"
            )
        number -= 1
    return ""


def _refuse_numbered_header(source: str, top: list[str], number: int, shape: RowShape) -> None:
    """Headers such as pandas' 0, 1, 2 or the wavelengths 450, 550, 650 would pass for data."""
    first, *rest = (split(line, shape.delimiter) for line in top)
    labels = first if first[0] else first[1:]
    if len(labels) < 2 or not rest or not all(c.isdecimal() and len(c) < 10 for c in labels):
        return
    numbers = list(map(int, labels))
    whole = [cell.lstrip("-").isdecimal() for row in rest for cell in row[-len(labels) :]]
    counts = numbers == list(range(len(labels))) and not all(whole)
    if counts or (numbers == sorted(set(numbers)) and not any(whole)):
        raise InputError(
            f"{source}, line {number}, column 1: these rising whole numbers may name the columns. "
            f"Give --header {number} if they do, or --header 0 if they are data"
        )


def _wrong_width(source: str, number: int, line: str, shape: RowShape) -> InputError:
    count = len(split(line, shape.delimiter))
    return InputError(
        f"{source}, line {number}, column {min(count, shape.width) + 1}: this header has "
        f"{counted(count, 'name')}, but the last rows have {counted(shape.width, 'cell')}. Check "
        "for commas inside numbers, and give --delimiter. If the line is a title, skip it with "
        f"--lines {number + 1}:"
    )
