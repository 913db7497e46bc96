"""Tables in text, as people and programs write them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, listed, quoted
from rlsproof.tables import cells
from rlsproof.tables.table import Table
from rlsproof.tables.text.decoding import Lines
from rlsproof.tables.text.dialects import find_rows
from rlsproof.tables.text.options import TextOptions
from rlsproof.tables.text.shape import is_remark

_BOOLEANS = {"false": 0.0, "true": 1.0}
# Cells that float() reads as we would: no decimal comma, and no exponent near the end of the range.
_ORDINARY = re.compile(
    r"[-+.\d]{1,40}(?:[eE][-+]?\d\d?)?(?: [-+.\d]{1,40}(?:[eE][-+]?\d\d?)?)*", re.ASCII
)


class TextTable(Table):
    def __init__(
        self,
        source: str,
        lines: Lines,
        options: TextOptions,
        output: str,
        signals: str | None,
        open_ended: bool,
    ) -> None:
        """`open_ended` says that the last line has no line end, and so may have been cut."""
        self._decimal = options.decimal_mark()
        rows, lost_before, account = find_rows(source, lines, options, output, signals, open_ended)
        super().__init__(source, rows.layout.names, np.array(list(rows.lines)), rows.place_word)
        self._layout, self._shape, self._rows = rows.layout, rows.layout.shape, rows.lines
        self.lost_before = lost_before
        self.units = rows.layout.units or self.units
        self.notes.append(account)

    def numbers(self, columns: Sequence[int], *, finite: bool = True) -> Array:
        if self._layout.question and not self.picked_by_name:
            raise InputError(self._layout.question)
        values = np.empty((len(self._rows), len(columns)))
        marks = _DecimalMarks()
        for k, number in enumerate(self._rows):
            row = self._cells(number)
            picked = [row[i] for i in columns]
            text = " ".join(picked)
            # Most rows take this short way, once there is no decimal mark left to take note of.
            if (marks.point or "." not in text) and not self._decimal and _ORDINARY.fullmatch(text):
                try:
                    values[k] = list(map(float, picked))
                    continue
                except ValueError:
                    pass
            values[k] = [self._value(row[i], (number, i), finite, marks) for i in columns]
        if self._decimal is None:
            self._settle_decimal_mark(marks)
        return values

    def texts(self, column: int, limit: int | None = None) -> list[str]:
        found = [self._cells(number)[column] for number in islice(self._rows, limit)]
        return [cells.ungrouped(cell, self._decimal) for cell in found] if self._decimal else found

    def others(self, taken: Sequence[int]) -> list[int]:
        rest = [i for i in range(self._shape.width) if i not in taken]
        remarks = {i for i in rest if is_remark(self.names[i]) and i not in self._shape.numeric}
        # One number makes any other column numeric, and its other cells errors.
        numberless, empty = set(rest) - remarks, set(rest) - remarks
        words: Counter[int] = Counter()
        for number in self._rows:
            if not numberless:
                break
            row = self._cells(number)
            numberless = {i for i in numberless if not cells.is_number(row[i])}
            empty = {i for i in empty if not row[i]}
            for i in numberless:
                if not cells.is_missing(row[i]):
                    words[i] += -1 if _is_meant_as_number(row[i]) else 1
        text = remarks | {i for i in numberless if words[i] > 0}
        labels = set()
        unnamed = 0 in rest and self._layout.header and self._layout.names[0] in ("", "Unnamed: 0")
        if unnamed and all(cell.isdecimal() for cell in self.texts(0)):
            labels = {0}
        # Rows that start or end with a delimiter leave an empty column that needs no mention.
        edges = {i for i in (0, self._shape.width - 1) if not self._layout.names[i]}
        for what, columns in {"text": text, "empty": empty - edges, "row labels": labels}.items():
            if columns:
                names = dict.fromkeys(self.names[i] for i in sorted(columns))
                self.notes.append(f"Left out as {what}: {listed(list(names))}.")
        return [i for i in rest if i not in text | empty | labels]

    def _cells(self, number: int) -> list[str]:
        row, width = cells.split(self._rows[number], self._shape.delimiter), self._shape.width
        if len(row) == width - 1 and self._may_end_early():
            return [*row, ""]
        if len(row) < width or any(row[width + self._layout.remarks :]):
            raise InputError(
                f"{self.source}, line {number}, column {min(len(row), width) + 1}: the line has "
                f"{counted(len(row), 'cell')} and other rows have {width}. Repair it, or choose "
                "the data with --lines FIRST:LAST"
            )
        return row

    def _may_end_early(self) -> bool:
        return is_remark(self.names[-1]) and self._shape.width - 1 not in self._shape.numeric

    def _value(self, cell: str, at: tuple[int, int], finite: bool, marks: "_DecimalMarks") -> float:
        if cell.lower() in _BOOLEANS:
            return _BOOLEANS[cell.lower()]
        text = cells.ungrouped(cell, self._decimal) if self._decimal else cell
        if not cells.is_number(text):
            special = cells.not_finite(text)
            if not cells.is_missing(text) or (finite and special == math.inf):
                raise self._error(at, _complaint(cell))
            return math.nan if special is None else special
        if self._decimal and ("," if self._decimal == "." else ".") in text:
            raise self._error(at, f"{quoted(cell)} has another decimal mark than --decimal says")
        marks.see(text, at)
        value = cells.value(text)
        if math.isinf(value) or (not value and re.match(r"[^eEdDqQ]*[1-9].*[-−]\d", text)):
            raise self._error(at, f"{quoted(cell)} is outside the range of float64")
        return value

    def _settle_decimal_mark(self, marks: "_DecimalMarks") -> None:
        if marks.comma is None:
            return
        cell, at = marks.comma
        advice = "Give --decimal comma or --decimal point; the other is read as grouping thousands"
        if marks.point:
            other, (number, _) = marks.point
            clash = f"{quoted(cell)} has a comma, but {quoted(other)} on line {number} has a point"
            raise self._error(at, f"{clash}. {advice}")
        if marks.commas_may_group and self._shape.delimiter != ";":
            raise self._error(at, f"the comma in {quoted(cell)} can be read two ways. {advice}")
        self.notes.append("Commas in numbers are decimal marks.")

    def _error(self, at: tuple[int, int], complaint: str) -> InputError:
        number, column = at
        name = f" ({self.names[column]})" if self._layout.names[column] else ""
        if self.place_word == "column":
            return InputError(
                f"{self.source}, signal {column + 1}{name}, column {number}: {complaint}"
            )
        if number == self._layout.first_row and (self._layout.header or not name):
            header = self._layout.header
            options = (
                f"{header} --lines {number + 1}:"
                if header
                else f"{number}, or --lines {number + 1}:"
            )
            complaint += f". If this line is not data, give --header {options}"
        return InputError(f"{self.source}, line {number}, column {column + 1}{name}: {complaint}")


class _DecimalMarks:
    """The first cell with each mark, and whether every comma might mark thousands."""

    def __init__(self) -> None:
        self.point: tuple[str, tuple[int, int]] | None = None
        self.comma: tuple[str, tuple[int, int]] | None = None
        self.commas_may_group = True

    def see(self, cell: str, at: tuple[int, int]) -> None:
        if "," in cell:
            self.comma = self.comma or (cell, at)
            self.commas_may_group = self.commas_may_group and cells.is_grouped(cell, ".")
        elif not self.point and "." in cell:
            self.point = cell, at


def _complaint(cell: str) -> str:
    if cell.startswith("="):
        return f"{quoted(cell)} is a formula with no saved value; open the workbook and save it"
    if cells.is_grouped(cell, ".") or cells.is_grouped(cell, ","):
        return f"{quoted(cell)} has a thousands separator; give --decimal point or --decimal comma"
    return f"{quoted(cell)} is not a finite number"


def _is_meant_as_number(cell: str) -> bool:
    return cells.is_numeric(cell) or cell.lower() in _BOOLEANS or cell.startswith("=")
