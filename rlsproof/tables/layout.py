"""Find the delimiter, the title, the header and the first row of a text table.

The end of the file shows what a row looks like. The data start at the first line like that, or at
damaged rows just above it, and every later line must be a row. So no row can pass for a title.
"""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, takewhile

from rlsproof.core.errors import InputError
from rlsproof.report.wording import counted
from rlsproof.tables import cells
from rlsproof.tables.cells import BLANKS, split
from rlsproof.tables.table import require_size

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "blank": BLANKS}
_SAMPLE = 200

_EMPTY = re.compile(r'[\s,;|]*(?:""[\s,;|]*)*')
# A spreadsheet's #N/A, #DIV/0! or #### in the first column is a damaged cell, not a comment.
_COMMENT = re.compile(r"\s*(?!#N/?[AV]\b|#[A-Z/0]+[!?]|#+\s*[,;|\t]|#{2,}\s+[-+.\d])(?:#+|%+|//)")
_RULE = re.compile(r"[-=_+|:\s]*[-=_]{3}[-=_+|:\s]*")
_UNIT = re.compile(r"[\[(](?![-+\d.,]*\d[\d.,]*[\])]).*[\])]")

Lines = dict[int, str]


@dataclass(frozen=True)
class Layout:
    """`doubt` is a question about the header, which is settled if a column is picked by name."""

    delimiter: str
    width: int
    first_row: int
    header: int | None
    names: list[str]
    doubt: str = ""


def is_empty(line: str) -> bool:
    return _EMPTY.fullmatch(line) is not None


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def find_layout(
    source: str, lines: Lines, delimiter: str | None, header: tuple[int, str] | None, search: bool
) -> Layout:
    """`lines` holds no empty line. `header` is one that the user gave; else `search` finds one."""
    rows = [number for number, line in lines.items() if not is_comment(line)]
    sample = _last_rows(lines, rows)
    if not sample:
        raise InputError(f"{source} has no rows of numbers")
    require_size(source, columns=max(map(len, sample)) // 100)  # before an endless line is split
    delimiter = delimiter or _delimiter(sample)
    split_sample = [split(line, delimiter) for line in sample]
    # A tie goes to the wider rows: cells are lost more often than gained.
    widths = Counter(len(row) for row in split_sample)
    width = max(widths, key=lambda w: (widths[w], w))
    require_size(source, columns=width)
    columns = zip(*(row for row in split_sample if len(row) == width), strict=True)
    numeric = [
        i
        for i, column in enumerate(columns)
        if 2 * sum(map(cells.is_numeric, column)) > len(column)
    ]
    labels = [int(row[0]) for row in split_sample if re.fullmatch(r"\d{1,9}", row[0])]
    counts_rows = len(labels) == len(sample) > 1 and all(a == b + 1 for a, b in pairwise(labels))
    shape = _Shape(delimiter, width, numeric, counts_rows)
    if header:
        names = shape.names(header[1])
        if names is None:
            raise _misfit(source, header[0], header[1], shape)
        return Layout(delimiter, width, rows[0], header[0], names)
    if not search:
        return Layout(delimiter, width, rows[0], None, [""] * width)
    return _search(source, lines, rows, shape)


@dataclass(frozen=True)
class _Shape:
    """What a row looks like: its cells, and which of them are numbers."""

    delimiter: str
    width: int
    numeric: list[int]
    counts_rows: bool  # the first column does, so a header may leave it out

    def is_row(self, line: str) -> bool:
        row = split(line, self.delimiter)
        return len(row) == self.width and all(cells.is_numeric(row[i]) for i in self.numeric)

    def is_damaged_row(self, line: str) -> bool:
        row = split(line, self.delimiter)
        if len(row) == self.width:
            row = [row[i] for i in self.numeric]
            if any(map(cells.is_number, row)):
                return True
        elif self.delimiter != BLANKS and any(map(cells.is_number, row[:1] + row[2:])):
            return True
        words = re.split(r"[\s,;|]+", " ".join(row).strip())
        # A title may start or end with a count ("Run 12"), but seldom a fraction or two numbers.
        fraction = any(cells.is_number(w) and not w.isdecimal() for w in (words[0], words[-1]))
        if self.delimiter == BLANKS and (fraction or all(map(cells.is_number, words[-2:]))):
            return True
        return 2 * sum(cells.is_numeric(w) or cells.is_missing(w) for w in words) > len(words)

    def names(self, line: str) -> list[str] | None:
        """The line as a header, if it has a name for each column."""
        text = line[mark.end() :] if (mark := _COMMENT.match(line)) else line
        row = split(text, self.delimiter)
        readings = [row]
        if self.delimiter == BLANKS:
            # A label before the names ("Data: y x"), or names with single blanks inside them.
            readings += [row[1:] if row and row[0].endswith(":") else []]
            readings += [re.split(r"\s{2,}|\t", text.strip())]
            readings += [split(text, ",")] if mark else []  # as np.savetxt(header="a,b") writes
        elif not any(row[self.width :]) and len(row) > self.width:
            readings += [row[: self.width]]
        elif len(row) == self.width - 1 and self.width - 1 not in self.numeric:
            readings += [[*row, ""]]  # only the rows end with a delimiter
        if self.counts_rows:
            readings += [["", *row]]  # as R and pandas print a table
        return next((names for names in readings if len(names) == self.width), None)

    def is_header(self, line: str) -> bool:
        """A title that a spreadsheet padded with delimiters has too few names to be one."""
        names = self.names(line)
        return names is not None and 2 * sum(bool(names[i]) for i in self.numeric) > len(
            self.numeric
        )

    def is_decoration(self, line: str) -> bool:
        """A rule or a row of bracketed units, as found below a header."""
        units = [cell for cell in split(line, self.delimiter) if cell not in ("", "-")]
        return bool(_RULE.fullmatch(line) or (units and all(map(_UNIT.fullmatch, units))))


def _last_rows(lines: Lines, rows: list[int]) -> list[str]:
    """The last run of lines with numbers, if it has several, so that a long title has no vote."""

    def has_numbers(number: int) -> bool:
        words = re.split(r'[\s,;|"]+', lines[number][:1000])
        return any(map(cells.is_value, words))

    tail = rows[: -_SAMPLE - 1 : -1]
    run = list(takewhile(has_numbers, tail))
    if len(run) < 2:
        run = list(filter(has_numbers, tail))
    return [lines[number] for number in run]


def _delimiter(sample: list[str]) -> str:
    """Of the marks that most rows have, the one that leaves the most digits inside numbers."""

    def digits(delimiter: str) -> int:
        numbers = (c for line in sample for c in split(line, delimiter) if cells.is_value(c))
        return sum(character.isalnum() for cell in numbers for character in cell)

    common = [
        mark
        for mark in "\t;|,"
        if 2 * sum(len(split(line.strip(), mark)) > 1 for line in sample) >= len(sample)
    ]
    # Blanks compete only with commas, and only if those can be decimal commas.
    words = (word for line in sample for word in line.split())
    if not common or (common == [","] and all(word.count(",") < 2 for word in words)):
        common.append(BLANKS)
    return max(common, key=digits)


def _search(source: str, lines: Lines, rows: list[int], shape: _Shape) -> Layout:
    start = next((i for i, number in enumerate(rows) if shape.is_row(lines[number])), None)
    if start is None or not shape.numeric:
        raise InputError(
            f"{source} has no rows of numbers in columns; check line {rows[-1]}, "
            "or give --delimiter"
        )
    while start and not shape.is_decoration(line := lines[rows[start - 1]]):
        if not shape.is_damaged_row(line):
            break
        start -= 1
    first = rows[start]
    above = [n for n in takewhile(first.__gt__, lines) if not shape.is_decoration(lines[n])]
    plain = [number for number in above if not is_comment(lines[number])]
    for number in plain:
        row = list(filter(None, split(lines[number], shape.delimiter)))
        if len(row) > 1 and all(cells.is_number(cell) or cells.is_missing(cell) for cell in row):
            raise InputError(
                f"{source}, line {number}, column 1: this looks like data, but text parts it from "
                f"the rows that start on line {first}. Choose the data with --lines FIRST:LAST"
            )

    # The header is the last plain line above the rows, or else a comment directly above them.
    candidates = [*plain[-1:], *above[-1:]]
    header = next((n for n in candidates if shape.is_header(lines[n])), None)
    if header is None:
        if plain and shape.delimiter != BLANKS:
            last = lines[plain[-1]]
            if sum(map(bool, split(last, shape.delimiter))) > 1:
                raise _misfit(source, plain[-1], last, shape)
        _refuse_numbered_header(source, [lines[n] for n in rows[start : start + 5]], first, shape)
    names = shape.names(lines[header]) if header else None
    doubt = _doubt(source, lines, plain, shape, first)
    return Layout(shape.delimiter, shape.width, first, header, names or [""] * shape.width, doubt)


def _doubt(source: str, lines: Lines, plain: list[int], shape: _Shape, first: int) -> str:
    """If a line higher in the same paragraph could be the header, a ruined row may lie below it."""
    number = plain[-1] - 1 if plain else 0
    while number in lines:
        if shape.is_header(lines[number]) and not is_comment(lines[number]):
            return (
                f"{source}, line {plain[-1]}, column 1: is this a damaged row below a header on "
                f"line {number}? If it is not, give --lines {first}: and, for a header, --header "
                "with its line"
            )
        number -= 1
    return ""


def _refuse_numbered_header(source: str, top: list[str], number: int, shape: _Shape) -> None:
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


def _misfit(source: str, number: int, line: str, shape: _Shape) -> InputError:
    count = len(split(line, shape.delimiter))
    return InputError(
        f"{source}, line {number}, column {min(count, shape.width) + 1}: this header has "
        f"{counted(count, 'name')}, but the last rows have {counted(shape.width, 'cell')}. Check "
        "for commas inside numbers and give --delimiter; or, if it is a title, --lines "
        f"{number + 1}:"
    )
