"""What every file format is read into."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import line_list, listed, printable, quoted


class Table(ABC):
    """Named columns. A cell is judged only when its column is used.

    `notes` says how the file was read. `places` holds the number that each row has in the file,
    where it is called a `place_word`. `lost_before` counts, for each row, the empty or spoiled
    rows just before it, each of which may stand for a lost sample.
    """

    def __init__(self, source: str, names: Sequence[str], places: Array, place_word: str) -> None:
        self.source = source
        self.places = places
        self.place_word = place_word
        self.lost_before = np.zeros(len(places), dtype=int)
        self.units = [""] * len(names)
        # In a report a bare number would read as a position or a coefficient.
        self.names = [
            printable(name) if name and not name.isdecimal() else f"column {index + 1}"
            for index, name in enumerate(names)
        ]
        self._headed = {name: index for index, name in enumerate(names) if name.isdecimal()}
        self.notes: list[str] = []
        self.picked_by_name = False

    @abstractmethod
    def numbers(self, columns: Sequence[int], *, finite: bool = True) -> Array:
        """These columns as float64, with NaN where a value is missing.

        Infinity is refused, unless `finite` is off.
        """

    @abstractmethod
    def texts(self, column: int, limit: int | None = None) -> list[str]:
        """The cells of a column as the file shows them, up to `limit` of them."""

    @abstractmethod
    def others(self, taken: Sequence[int]) -> list[int]:
        """The remaining columns that are meant as numbers. Those left out are noted."""

    def is_nameless(self, column: int) -> bool:
        return re.fullmatch(r"column \d+|Unnamed: 0|.*\.\d+", self.names[column]) is not None

    def where(self, rows: Array) -> str:
        """Such as 'lines 3, 7-9', for these rows of the table."""
        return line_list(np.sort(self.places[rows]).tolist()).replace("line", self.place_word)

    def pick(self, wanted: str) -> list[int]:
        """Columns from names, numbers counted from 1 and ranges such as 2-5, between commas."""
        if whole := self._named(wanted.strip()):
            return whole
        return [index for part in wanted.split(",") for index in self._pick_part(part.strip())]

    def pick_one(self, option: str, wanted: str) -> int:
        columns = self.pick(wanted)
        if len(columns) != 1:
            raise InputError(f"{option} {quoted(wanted)} names {len(columns)} columns; give one")
        return columns[0]

    def _pick_part(self, part: str) -> list[int]:
        if found := self._named(part):
            return found
        if (headed := self._headed.get(part)) is not None:
            if part not in map(str, range(1, len(self.names) + 1)) or int(part) == headed + 1:
                return [headed]
            raise InputError(
                f"{self.source}: {part} is both a position and the name of column {headed + 1}; "
                f"write 'column {headed + 1}' for the name, or 'column {part}' for the position"
            )
        if span := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", part):
            first, last = int(span[1]), int(span[2] or span[1])
            if 1 <= first <= last <= len(self.names):
                return list(range(first - 1, last))
        raise InputError(
            f"{self.source} has no column {quoted(part)}. Its columns, numbered 1 to "
            f"{len(self.names)}, are: {listed(self.names)}. If the header of a text file was "
            "missed, give --header LINE. This is how the file was read: "
            + " ".join(self.notes).removesuffix(".")
        )

    def _named(self, name: str) -> list[int]:
        name = printable(name)
        found = [i for i, own in enumerate(self.names) if own == name] or [
            i for i, own in enumerate(self.names) if own.casefold() == name.casefold()
        ]
        # A matrix, a struct or a list stands for all its columns.
        parts = [i for i, own in enumerate(self.names) if own.startswith(f"{name}.")]
        if parts and name not in self.names:
            return parts
        if not found and name and self.units.count(name) == 1:
            found = [self.units.index(name)]
        if len(found) > 1:
            raise InputError(
                f"{self.source}: columns {found[0] + 1} and {found[1] + 1} are both named "
                f"{quoted(name)}; give the number"
            )
        self.picked_by_name |= bool(found)
        return found
