"""What a row of a text table looks like, as its last lines show."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, takewhile

from rlsproof.core.errors import InputError
from rlsproof.tables import cells
from rlsproof.tables.cells import BLANKS, split
from rlsproof.tables.limits import require_size
from rlsproof.tables.text.decoding import Lines

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "blank": BLANKS}
# Enough rows to outvote a footer and a few damaged ones.
_SAMPLE = 200
# No cell is expected to be longer, so a line's length bounds its columns before it is split.
_LONGEST_CELL = 100
# A row shows a number within this many characters.
_LINE_START = 1000

_EMPTY = re.compile(r'[\s,;|]*(?:""[\s,;|]*)*')
# A spreadsheet's #N/A, #DIV/0! or #### in the first column is a damaged cell, not a comment.
_COMMENT = re.compile(r"\s*(?!#N/?[AV]\b|#[A-Z/0]+[!?]|#+\s*[,;|\t]|#{2,}\s+[-+.\d])(?:#+|%+|//)")
_RULE = re.compile(r"[-=_+|:\s]*[-=_]{3}[-=_+|:\s]*")
_UNIT = re.compile(r"[\[(](?![-+\d.,]*\d[\d.,]*[\])]).*[\])]")
_UNIT_WORD = re.compile(
    r"[kmunµμ]?(?:s|V|A|W|Hz|N|Nm|Pa|m|g|bar|Ohm)|(?:deg ?|°)[CF]?|K|%|rpm|dB|(?:m|rad)/s[2²]?"
    r"|(?i:sec|seconds?|volts?|amps?|amperes?|watts?|sequence|value)"
)
# Names of columns that describe the record. Rows often end before them.
_REMARK = re.compile(
    r"(?:comment|note|remark|annotation|setting)s?|start|increment|\w+ ?=.*", re.IGNORECASE
)


def is_remark(name: str) -> bool:
    return _REMARK.fullmatch(name) is not None


def uncommented(line: str) -> str:
    return line[mark.end() :] if (mark := _COMMENT.match(line)) else line


def is_empty(line: str) -> bool:
    return _EMPTY.fullmatch(line) is not None


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


@dataclass(frozen=True)
class RowShape:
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
        text, mark = uncommented(line), is_comment(line)
        row = split(text, self.delimiter)
        readings = [row]
        if self.delimiter == BLANKS:
            # A label before the names ("Data: y x"), or names with single blanks inside them.
            readings += [row[1:] if row and row[0].endswith(":") else []]
            readings += [re.split(r"\s{2,}|\t", text.strip())]
            readings += [split(text, ",")] if mark else []  # as np.savetxt(header="a,b") writes
            if self.numeric[:1] == [2]:  # one name for a date and a time with a blank between them
                readings += [[*row[:1], "time of day", *row[1:]]]
        if len(row) > self.width and all(is_remark(name) for name in row[self.width :] if name):
            readings += [row[: self.width]]
        elif (
            self.delimiter != BLANKS
            and len(row) == self.width - 1
            and self.width - 1 not in self.numeric
        ):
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

    def units(self, line: str) -> list[str] | None:
        """The line as a unit for each column, if most of them are well-known units."""
        row = [cell.strip("[]()") for cell in split(line, self.delimiter)][: self.width]
        if len(row) <= max(self.numeric, default=self.width):
            return None
        given = [row[i] for i in self.numeric if row[i] not in ("", "-")]
        known = sum(_UNIT_WORD.fullmatch(cell) is not None for cell in given)
        if 2 * known <= len(given) or any(map(cells.is_number, given)):
            return None
        return row + [""] * (self.width - len(row))

    def is_decoration(self, line: str) -> bool:
        """A rule or a row of bracketed units, as found below a header."""
        units = [cell for cell in split(line, self.delimiter) if cell not in ("", "-")]
        return bool(_RULE.fullmatch(line) or (units and all(map(_UNIT.fullmatch, units))))


def row_shape(source: str, lines: Lines, rows: list[int], delimiter: str | None) -> RowShape:
    """`rows` are the numbers of the lines that are not comments."""
    sample = _last_rows(lines, rows)
    if not sample:
        raise InputError(f"{source} has no rows of numbers")
    require_size(source, columns=max(map(len, sample)) // _LONGEST_CELL)
    delimiter = delimiter or guess_delimiter(sample)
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
    return RowShape(delimiter, width, numeric, counts_rows)


def _last_rows(lines: Lines, rows: list[int]) -> list[str]:
    """The last run of lines with numbers, if it has several, so that a long title has no vote."""

    def has_numbers(number: int) -> bool:
        words = re.split(r'[\s,;|"]+', lines[number][:_LINE_START])
        return any(map(cells.is_value, words))

    tail = rows[: -_SAMPLE - 1 : -1]
    run = list(takewhile(has_numbers, tail))
    if len(run) < 2:
        run = list(filter(has_numbers, tail))
    return [lines[number] for number in run]


def guess_delimiter(sample: list[str]) -> str:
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
