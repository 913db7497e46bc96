"""Tables in text: CSV, TSV and blank-separated, as people and programs write them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, line_list, listed, quoted
from rlsproof.tables import cells
from rlsproof.tables.table import Table
from rlsproof.tables.text.decoding import Lines, decode, numbered_lines
from rlsproof.tables.text.layout import find_layout
from rlsproof.tables.text.shape import DELIMITERS, is_comment, is_empty

_DECIMALS = {"point": ".", "comma": ","}
_BOOLEANS = {"false": 0.0, "true": 1.0}


@dataclass(frozen=True)
class TextOptions:
    """The user's answers to what a file leaves open. `header` is a line number, or 0 for none."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    lines: str | None = None


class TextTable(Table):
    def __init__(self, source: str, data: bytes, options: TextOptions) -> None:
        delimiter = _choice("--delimiter", options.delimiter, DELIMITERS)
        self._decimal = _choice("--decimal", options.decimal, _DECIMALS)
        text, remark = decode(source, data, options.encoding)
        every = numbered_lines(source, text)
        first, last = _line_range(options.lines)
        header = None
        if options.header:
            if options.header not in every:
                raise InputError(f"--header is {options.header}, but {source} has no text there")
            header = options.header, every[options.header]
            first = max(first, options.header + 1)
        lines = {n: line for n, line in every.items() if first <= n <= last and not is_empty(line)}
        layout = find_layout(source, lines, delimiter, header, search=options.header is None)

        super().__init__(source, layout.names)
        self._layout = layout
        body = {number: line for number, line in lines.items() if number >= layout.first_row}
        self._rows = {number: line for number, line in body.items() if not is_comment(line)}
        self.notes += [self._describe_lines(every, lines, body), *remark]

    def numbers(self, columns: Sequence[int], *, finite: bool = True) -> Array:
        if self._layout.question and not self.picked_by_name:
            raise InputError(self._layout.question)
        values = np.empty((len(self._rows), len(columns)))
        marks = _DecimalMarks()
        for k, number in enumerate(self._rows):
            row = self._cells(number)
            values[k] = [self._value(row[i], (number, i), finite, marks) for i in columns]
        if self._decimal is None:
            self._settle_decimal_mark(marks)
        return values

    def others(self, taken: Sequence[int]) -> list[int]:
        rest = [i for i in range(self._layout.width) if i not in taken]
        # One number makes a column numeric, and its other cells errors.
        numberless = set(rest)
        words: Counter[int] = Counter()
        for number in self._rows:
            if not numberless:
                break
            row = self._cells(number)
            numberless = {i for i in numberless if not cells.is_number(row[i])}
            for i in numberless:
                if not cells.is_missing(row[i]):
                    words[i] += -1 if cells.is_numeric(row[i]) or row[i].lower() in _BOOLEANS else 1
        text = sorted(i for i in numberless if words[i] > 0)
        # Rows that start or end with a delimiter leave an empty column with no name.
        edges = {
            i for i in numberless & {0, self._layout.width - 1} if self._is_nameless_and_empty(i)
        }
        if text:
            self.notes.append(f"Left out as text: {listed([self.names[i] for i in text])}.")
        unnamed = 0 in rest and self._layout.header and self._layout.names[0] in ("", "Unnamed: 0")
        if unnamed and all(self._cells(number)[0].isdecimal() for number in self._rows):
            self.notes.append("Left out as row labels: column 1.")
            edges.add(0)
        return [i for i in rest if i not in text and i not in edges]

    def _is_nameless_and_empty(self, column: int) -> bool:
        named = self._layout.names[column]
        return not named and not any(self._cells(number)[column] for number in self._rows)

    def _cells(self, number: int) -> list[str]:
        row, width = cells.split(self._rows[number], self._layout.delimiter), self._layout.width
        if len(row) < width or any(row[width:]):
            raise InputError(
                f"{self.source}, line {number}, column {min(len(row), width) + 1}: the line has "
                f"{counted(len(row), 'cell')} and other rows have {width}. Repair it, or choose "
                "the data with --lines FIRST:LAST"
            )
        return row

    def _value(self, cell: str, at: tuple[int, int], finite: bool, marks: "_DecimalMarks") -> float:
        if cell.lower() in _BOOLEANS:
            return _BOOLEANS[cell.lower()]
        text = cells.ungrouped(cell, self._decimal) if self._decimal else cell
        if not cells.is_number(text):
            special = None if finite else cells.not_finite(text)
            if special is None:
                raise self._error(at, _complaint(cell))
            return special
        if self._decimal and ("," if self._decimal == "." else ".") in text:
            raise self._error(at, f"{quoted(cell)} does not have the mark given by --decimal")
        marks.see(text, at)
        value = cells.value(text)
        if math.isinf(value) or (not value and re.match(r"[^eEdDqQ]*[1-9].*[-−]\d", text)):
            raise self._error(at, f"{quoted(cell)} is outside the range of float64")
        return value

    def _settle_decimal_mark(self, marks: "_DecimalMarks") -> None:
        if marks.comma is None:
            return
        cell, at = marks.comma
        advice = "Give --decimal comma or --decimal point; the other mark then groups thousands"
        if marks.point:
            other, (number, _) = marks.point
            clash = f"{quoted(cell)} has a comma, but {quoted(other)} on line {number} has a point"
            raise self._error(at, f"{clash}. {advice}")
        if marks.commas_may_group and self._layout.delimiter != ";":
            raise self._error(at, f"the comma in {quoted(cell)} can be read two ways. {advice}")
        self.notes.append("Commas in numbers are decimal marks.")

    def _error(self, at: tuple[int, int], complaint: str) -> InputError:
        number, column = at
        name = f" ({self.names[column]})" if self._layout.names[column] else ""
        if number == self._layout.first_row:
            header = self._layout.header
            options = (
                f"{header} --lines {number + 1}:"
                if header
                else f"{number}, or --lines {number + 1}:"
            )
            complaint += f". If this line is not data, give --header {options}"
        return InputError(f"{self.source}, line {number}, column {column + 1}{name}: {complaint}")

    def _describe_lines(self, every: Lines, chosen: Lines, body: Lines) -> str:
        """Say what became of every line."""
        header, first, last = self._layout.header, self._layout.first_row, max(body)
        above = [number for number in chosen if number < first and number != header]
        title = [number for number in above if number < (header or first)]
        joined = {n + i + 1 for n, line in body.items() for i in range(line.count("\n"))}
        empty = {n for n, line in every.items() if is_empty(line)}
        blank = {n for n in empty if n > max([*title, header or 0])} | set(range(first, last))
        kind = next(name for name, mark in DELIMITERS.items() if mark == self._layout.delimiter)
        parts = {
            "title": range(title[0], title[-1] + 1) if title else [],
            "header": [header] if header else [],
            f"{counted(len(self._rows), 'row')} of {kind}-separated data": range(first, last + 1),
            "skipped below the header": above[len(title) :],
            "skipped as blank": sorted(blank - body.keys() - joined),
            "inside quoted cells": sorted(joined),
            "skipped as comments": [n for n in body if n not in self._rows],
            "left out by --lines": sorted(every.keys() - chosen.keys() - empty - {header}),
        }
        told = "; ".join(f"{what}, {line_list(lines)}" for what, lines in parts.items() if lines)
        return f"{self.source}: {'' if header else 'no header; '}{told}."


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
    if not cell:
        return "the cell is empty"
    if cells.is_grouped(cell, ".") or cells.is_grouped(cell, ","):
        return f"{quoted(cell)} has its thousands marked; give --decimal point or --decimal comma"
    return f"{quoted(cell)} is not a finite number"


def _choice(option: str, given: str | None, choices: dict[str, str]) -> str | None:
    if given is None or given in choices.values():
        return given
    if given not in choices:
        raise InputError(f"{option} is {quoted(given)}; use one of {', '.join(choices)}")
    return choices[given]


def _line_range(text: str | None) -> tuple[int, float]:
    found = re.fullmatch(r"(\d{0,9}):(\d{0,9})", ":" if text is None else text)
    if found is None:
        raise InputError(f"--lines is {quoted(text or '')}; write FIRST:LAST, FIRST: or :LAST")
    first, last = int(found[1] or 1), int(found[2]) if found[2] else math.inf
    if first > last:
        raise InputError(f"--lines is {text}; the first line comes after the last")
    return first, last
