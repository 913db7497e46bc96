"""What every kind of text is read into: rows of cells, and what became of the other lines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from rlsproof.tables.text.decoding import Lines
from rlsproof.tables.text.layout import Layout
from rlsproof.tables.text.shape import RowShape

_MARKS = str.maketrans('\t\n\r"', "   '")


@dataclass
class Rows:
    """`above` and `skipped` list other lines by what they are.

    `harmless` holds the lines between rows that cannot stand for a lost sample.
    """

    layout: Layout
    lines: Lines
    kind: str
    above: dict[str, list[int]] = field(default_factory=dict)
    skipped: dict[str, list[int]] = field(default_factory=dict)
    harmless: set[int] = field(default_factory=set)
    place_word: str = "line"
    may_be_cut: bool = True  # whether a line that lacks its end can look like a whole one


def tab_separated(cells: Iterable[str]) -> str:
    return "\t".join(cell.translate(_MARKS) for cell in cells)


def rows_of_cells(names: Sequence[str], cells: Mapping[int, Sequence[str]], kind: str) -> Rows:
    """For the kinds of text whose cells are found otherwise than by a delimiter."""
    shape = RowShape("\t", len(names), list(range(len(names))), counts_rows=False)
    lines = {number: tab_separated(row) for number, row in cells.items()}
    return Rows(Layout(shape, min(lines), None, list(names)), lines, kind)
