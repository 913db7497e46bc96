"""Tell what kind of text a file is, find its rows, and account for every line."""

import math

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, line_list
from rlsproof.tables.text import records
from rlsproof.tables.text.decoding import Lines
from rlsproof.tables.text.delimited import delimited_rows
from rlsproof.tables.text.non_samples import non_samples
from rlsproof.tables.text.options import TextOptions
from rlsproof.tables.text.rows import Rows
from rlsproof.tables.text.transposed import transposed_rows

# Lines between rows are only spacing if all but this share of the rows have them.
_USUAL_SPACING = 0.05


def find_rows(
    source: str,
    every: Lines,
    options: TextOptions,
    output: str,
    signals: str | None,
    open_ended: bool,
) -> tuple[Rows, Array, str]:
    """The rows, the lost rows before each, and a sentence on what became of each line."""
    first, last = options.line_range()
    chosen = {number: line for number, line in every.items() if first <= number <= last}
    rows = None
    if chosen and options.header is None:
        rows = _other_than_delimited(source, chosen, options, output, signals)
    elif signals == "rows" and chosen:
        raise InputError("with --signals rows, each line starts with its name; leave out --header")
    rows = rows or delimited_rows(source, every, chosen, options, output)

    # An edge that the user chose with --lines is taken as whole.
    open_start = options.lines is None and min(rows.lines) == 1 and not any(rows.layout.names)
    open_end = (
        open_ended
        and last == math.inf
        and rows.may_be_cut
        and max(every) in rows.harmless | rows.lines.keys()
    )
    for what, numbers in non_samples(rows, open_start, open_end).items():
        rows.skipped[what] = sorted({*rows.skipped.get(what, []), *numbers})
        for number in numbers:
            del rows.lines[number]
    if not rows.lines:
        raise InputError(f"{source} has no rows of numbers")

    outside = sorted(every.keys() - chosen.keys() - {rows.layout.header})
    return rows, _lost_before(rows), f"{source}: {_describe(rows, outside)}."


def _describe(rows: Rows, outside: list[int]) -> str:
    span = range(min(rows.lines), max(rows.lines) + 1)
    body = {f"{counted(len(rows.lines), 'row')} of {rows.kind}": span, **rows.skipped}
    told = [] if any(rows.layout.names) else ["no header"]
    for parts, word in (
        (rows.above, "line"),
        (body, rows.place_word),
        ({"left out by --lines": outside}, "line"),
    ):
        told += [
            f"{what}, {line_list(at).replace('line', word)}" for what, at in parts.items() if at
        ]
    return "; ".join(told)


def _other_than_delimited(
    source: str, lines: Lines, options: TextOptions, output: str, signals: str | None
) -> Rows | None:
    rows = None
    # In "a: 1 b: 2", a column that is given by its number is counted among all the cells.
    counts_cells = output.isdecimal() and records.has_bare_numbers(lines)
    if options.delimiter is None:
        rows = records.json_rows(source, lines)
        if not rows and not counts_cells:
            rows = records.named_value_rows(source, lines, start_is_known=bool(options.lines))
    return rows or transposed_rows(source, lines, options.delimiter_mark(), output, signals)


def _lost_before(rows: Rows) -> Array:
    numbers = np.array(list(rows.lines))
    harmless = sorted(
        {*rows.harmless, *rows.skipped["left out as totals or statistics"]} - rows.lines.keys()
    )
    between = np.diff(numbers - np.searchsorted(harmless, numbers)) - 1
    # Some files have a blank line after every row.
    usual = int(np.quantile(between, _USUAL_SPACING, method="lower")) if len(between) else 0
    cut_first = any(number < numbers[0] for number in rows.skipped["left out as cut short"])
    return np.concatenate([[int(cut_first)], np.maximum(between - usual, 0)])
