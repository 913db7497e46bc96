"""Lines among the rows that are not samples: totals, a footer, and a cut first or last line."""

import re
from itertools import takewhile

from rlsproof.tables import cells
from rlsproof.tables.text.rows import Rows

_SUMMARY = re.compile(
    r"""[\s,;|"]*(?:grand\ |sub-?|column\ )?
    (?:totals?|sums?|means?|averages?|avg|median|min|max|minimum|maximum|count|variance|sd
      |std?\.?\ ?(?:dev\w*)?|standard\ deviation|rms|summe|gesamt|mittelwert|moyenne|somme|totale
      |suma|promedio|合計|合计|平均|Σ)
    (?:\ \([^)]*\))?[:.]?"?(?:\s*[,;|\t]|\s+[-+.\d])""",
    re.IGNORECASE | re.VERBOSE,
)
# A short label anywhere in a last row, such as "Overall total".
_SUMMARY_CELL = re.compile(r"(?:\w+ )?(?:total|sum|mean|average)s?(?: \w+){0,3}:?", re.IGNORECASE)
# A block of statistics has no more rows than this.
_SUMMARY_ROWS = 8
# The rows with which an edge line is compared, and the fewest that show how numbers are printed.
_SAMPLE = 1000
_FEWEST = 15
# Digits from after the point, read as a whole number, are far beyond the rest of their column.
_FAR_BEYOND = 10


def non_samples(rows: Rows, open_start: bool, open_end: bool) -> dict[str, list[int]]:
    """These lines, by what they are. An open edge is one at which a cell may have been cut."""
    shape, numbers = rows.layout.shape, list(rows.lines)

    def row(number: int) -> list[str]:
        return cells.split(rows.lines[number], shape.delimiter)

    inner = [cell for cell in map(row, numbers[1:-1][-_SAMPLE:]) if len(cell) >= shape.width]
    starts_with_digits = 2 * sum(bool(re.search(r"\d", r[0])) for r in inner) > len(inner)

    summaries = _summaries(rows, starts_with_digits)

    def is_footer(number: int) -> bool:
        """A word in any language where the rows have a number or a date, or a line of words."""
        line = row(number)
        label = not re.search(r"\d", line[0]) and not cells.is_missing(line[0])
        label |= line[0].endswith("%") and bool(summaries)  # a quartile
        wordy = len(line) < shape.width and not any(map(cells.is_value, line))
        sums_up = any(
            _SUMMARY_CELL.fullmatch(cell) and sum(r[i] == cell for r in inner) < 2
            for i, cell in enumerate(line[: shape.width])
        )
        return number in summaries or sums_up or (label and (starts_with_digits or wordy))

    footer = set(takewhile(is_footer, numbers[:0:-1])) - set(summaries)
    first, last = row(numbers[0]), row(numbers[-1])
    cut = []
    if len(numbers) > 2:
        if len(first) < shape.width or (
            open_start and _lacks_start(first[0], [r[0] for r in inner])
        ):
            cut.append(numbers[0])
        end = [r[shape.width - 1] for r in inner]
        if len(last) < shape.width or (
            open_end and len(last) == shape.width and _lacks_end(last[-1], end)
        ):
            cut.append(numbers[-1])
    return {
        "left out as totals or statistics": summaries,
        "left out as a footer": sorted(footer),
        "left out as cut short": [n for n in cut if n not in footer and n not in summaries],
    }


def _summaries(rows: Rows, starts_with_digits: bool) -> list[int]:
    """The rows that start with a word such as Total or Mean."""
    numbers = list(rows.lines)
    found = [number for number, line in rows.lines.items() if _SUMMARY.match(line)]
    edges = {*numbers[:_SUMMARY_ROWS], *numbers[-_SUMMARY_ROWS:]}
    if found == numbers or not (starts_with_digits or edges.issuperset(found)):
        # In a column of text, "min" or "max" may be a mode of the plant.
        return [n for n in found if found != numbers and "total" in rows.lines[n].lower()]
    return found


def _lacks_start(cell: str, others: list[str]) -> bool:
    """Whether the cell is what is left of a number like the others, without its first digits."""
    others = [other for other in others if cells.is_number(other)]
    if len(others) < _FEWEST or not cells.is_number(cell):
        return False
    if re.match(r"[.,]|0\d", cell):
        return not any(re.match(r"[.,]|0\d", other) for other in others)
    decimals = {_decimals(other) for other in others}
    if _decimals(cell) or decimals == {0} or cell == "0":
        return False
    largest = max(abs(cells.value(other)) for other in others)
    return len(decimals) == 1 or abs(cells.value(cell)) > _FAR_BEYOND * largest


def _lacks_end(cell: str, others: list[str]) -> bool:
    """Whether the cell is what is left of a number like the others, without its last digits."""
    numbers = [other for other in others if cells.is_number(other)]
    if 2 * len(numbers) <= len(others) or cells.not_finite(cell) is not None:
        return False
    if not cells.is_number(cell):
        return cells.is_number(f"{cell}0")
    if len(numbers) < _FEWEST:
        return False
    whole = not any(map(_decimals, numbers))
    lengths = {len(text.lstrip("-+")) if whole else _decimals(text) for text in numbers}
    length = len(cell.lstrip("-+")) if whole else _decimals(cell)
    # Where the lengths vary, the shortest so far is no surprise if it is only one shorter.
    return length < min(lengths) - (len(lengths) > 1)


def _decimals(number: str) -> int:
    """The characters from the decimal mark to the end, which include an exponent."""
    found = re.search(r"[.,].*", number)
    return len(found[0]) if found else 0
