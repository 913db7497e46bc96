"""Text with one signal to a line, which may start with the signal's name."""

from itertools import zip_longest

from rlsproof.core.errors import InputError
from rlsproof.tables import cells
from rlsproof.tables.limits import MAX_COLUMNS, MAX_ROWS, require_size
from rlsproof.tables.orientation import has_signals_in_rows
from rlsproof.tables.text.decoding import Lines
from rlsproof.tables.text.rows import Rows, rows_of_cells
from rlsproof.tables.text.shape import guess_delimiter, is_comment, is_empty

# The characters of a line, and the lines or cells, that show what they hold.
_LINE_START = 2000
_SAMPLE = 20
# The line of a signal is not this many times shorter than another's. A title may be.
_SHORTER = 4


def transposed_rows(
    source: str, chosen: Lines, delimiter: str | None, output: str, signals: str | None
) -> Rows | None:
    """None if each line is a sample, as is usual."""
    if signals == "columns" or (len(chosen) > MAX_COLUMNS and not signals):
        return None
    lines = {n: line for n, line in chosen.items() if not is_empty(line) and not is_comment(line)}
    if not lines:
        return None
    require_size(source, columns=len(lines))
    longest = max(map(len, lines.values()))
    starts = [line[:_LINE_START] for line in lines.values() if _SHORTER * len(line) > longest]
    delimiter = delimiter or guess_delimiter(starts[-_SAMPLE:])
    block = _below_title(source, lines, delimiter)
    width = max(map(len, block.values()))
    labels = [row[0] for row in block.values()]
    named = any(labels) and not any(cells.is_value(c) or cells.is_date_or_time(c) for c in labels)
    if not signals:
        above = chosen.get(min(block) - 1, "")
        has_header = is_comment(above) and len(cells.split(above, delimiter)) >= width
        if has_header or not all(map(_holds_samples, block.values())):
            return None
        signals = "rows" if named and output in labels else None
    if not has_signals_in_rows(source, len(block), width - named, signals):
        return None

    for number, row in block.items():
        # Between blanks, a missing value leaves no trace of where it was.
        if len(row) < width and (delimiter == cells.BLANKS or 2 * len(row) < width):
            raise InputError(
                f"{source}, line {number}: this signal has {len(row):,} cells, and another has "
                f"{width:,}. Repair it, or choose the signals with --lines FIRST:LAST"
            )
    samples = enumerate(zip_longest(*block.values(), fillvalue=""), 1)
    table = {number: sample for number, sample in samples if number > named and any(sample)}
    if not table:
        raise InputError(f"{source} has no rows of numbers")
    names = labels if named else [""] * len(labels)
    rows = rows_of_cells(names, table, "data with one signal to a line")
    rows.place_word, rows.may_be_cut = "column", False
    rows.above = {"title": [number for number in lines if number not in block]}
    return rows


def _below_title(source: str, lines: Lines, delimiter: str) -> dict[int, list[str]]:
    """The cells of the lines from the first that is about as wide as any."""
    mark = None if delimiter == cells.BLANKS else delimiter
    for line in lines.values():
        require_size(source, rows=len(line.split(mark, MAX_ROWS + 1)) - 1)
    split = {number: cells.split(line, delimiter) for number, line in lines.items()}
    filled = {number: sum(map(bool, row)) for number, row in split.items()}
    most = max(filled.values())
    first = next(number for number, count in filled.items() if 2 * count >= most)
    return {number: row for number, row in split.items() if number >= first}


def _holds_samples(row: list[str]) -> bool:
    values = row[1:_SAMPLE]
    return 2 * sum(cells.is_numeric(c) or cells.is_date_or_time(c) for c in values) > len(values)
