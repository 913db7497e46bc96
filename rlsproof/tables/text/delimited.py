"""Rows of cells between delimiters: CSV, TSV and blank-separated text."""

from dataclasses import replace

from rlsproof.core.errors import InputError
from rlsproof.report.wording import quoted
from rlsproof.tables.cells import split
from rlsproof.tables.text import instruments
from rlsproof.tables.text.decoding import Lines
from rlsproof.tables.text.layout import find_layout, with_header_naming
from rlsproof.tables.text.options import TextOptions
from rlsproof.tables.text.rows import Rows
from rlsproof.tables.text.shape import DELIMITERS, is_comment, is_empty, is_remark, uncommented


def delimited_rows(
    source: str, every: Lines, chosen: Lines, options: TextOptions, output: str
) -> Rows:
    """`chosen` holds the lines within --lines, which may leave out the header."""
    if bare := instruments.without_monitor_stamps(chosen):
        every, chosen = every | bare, bare
    settings, header_line = instruments.settings_lines(chosen)
    header_line = header_line if options.header is None else options.header
    if header_line and header_line not in every:
        raise InputError(f"--header is {header_line}, but {source} has no text there")
    header = (header_line, every[header_line]) if header_line else None
    top = header_line or 0
    lines = {
        n: line
        for n, line in chosen.items()
        if n > top and n not in settings and not is_empty(line)
    }
    layout = find_layout(source, lines, options.delimiter_mark(), header, header_line is None)
    if header_line is None:
        layout = with_header_naming(output, layout, lines)
    first, shape = layout.first_row, layout.shape
    beyond = (
        split(uncommented(every[layout.header]), shape.delimiter)[shape.width :]
        if layout.header
        else []
    )
    names = instruments.names_beside_settings(layout, lines)
    layout = replace(layout, names=names, remarks=sum(map(is_remark, beyond)))

    body = {number: line for number, line in lines.items() if number >= first}
    comments = [number for number, line in body.items() if is_comment(line)]
    # A logger that starts again writes its header again.
    heading = {every[n].strip() for n in range(layout.header or first, first) if n in every}
    repeats = [number for number, line in body.items() if line.strip() in heading]
    joined = [n + i + 1 for n, line in body.items() for i in range(line.count("\n"))]
    for number in {*comments, *repeats}:
        del body[number]
    if not body:
        raise InputError(f"{source} has no rows of numbers")

    above = [n for n, line in chosen.items() if n < first and not is_empty(line)]
    title = [number for number in above if number < (layout.header or first)]
    empty = {
        n for n, line in chosen.items() if n > max([*title, layout.header or 0]) and is_empty(line)
    }
    blank = empty | (set(range(first, max(body))) - chosen.keys() - set(joined))
    mark = next(name for name, mark in DELIMITERS.items() if mark == shape.delimiter)
    kind = f"the sheet {quoted(options.sheet)}" if options.sheet else f"{mark}-separated data"
    return Rows(
        layout,
        body,
        kind + (" without the time stamps before each row" if bare else ""),
        above={
            "title": list(range(title[0], title[-1] + 1)) if title else [],
            "header": [layout.header] if layout.header else [],
        },
        skipped={
            "skipped below the header": [n for n in above[len(title) :] if n != layout.header],
            "skipped as blank": sorted(blank),
            "inside quoted cells": joined,
            "skipped as comments": comments,
            "skipped as a repeated header": sorted({*repeats, *(n for n in settings if n > first)}),
        },
        # A row that was commented out is a lost sample.
        harmless={*joined, *(n for n in comments if not shape.is_row(uncommented(lines[n])))},
    )
