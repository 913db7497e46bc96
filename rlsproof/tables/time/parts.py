"""A time that is spread over columns such as year, month and day, or hour, minute and second."""

import re
from collections.abc import Sequence

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.tables.time.dates import DAY

# From the largest part to the smallest: its names, what is written before it, and its seconds.
_PARTS = (
    ("year|yr|yyyy", "", 0),
    ("month|mon|mo", "-", 0),
    ("day|dd", "-", DAY),
    ("hour|hr|hh", " ", 3600),
    ("minute|min|mm", ":", 60),
    ("second|sec|ss", ":", 1),
    ("millisecond|msec|ms", ".", 0.001),
)
YEAR, MONTH, HOUR, MILLISECOND = 0, 1, 3, 6
_LAST_YEAR = 9999


def part_columns(names: Sequence[str]) -> dict[int, int]:
    """{part: column} for the first two or more parts that follow each other, or else nothing."""
    found: dict[int, int] = {}
    for part, (pattern, _, _) in enumerate(_PARTS):
        named = [i for i, name in enumerate(names) if re.fullmatch(f"(?i)({pattern})s?", name)]
        if named:
            found[part] = named[0]
        elif len(found) > 1:
            break
        else:
            found = {}
    return found if len(found) > 1 else {}


def seconds(parts: dict[int, Array]) -> Array:
    """The time of each row, from an arbitrary start. It is NaN where a part is."""
    months = np.asarray(12 * parts.get(YEAR, 0) + parts.get(MONTH, 1) - 1, float)
    whole = np.nan_to_num(months).clip(0, 12 * _LAST_YEAR).astype(int)
    days = (np.datetime64("0000-01") + whole).astype("datetime64[D]").astype(float)
    start = np.where(np.isnan(months), np.nan, days * DAY) if MONTH in parts else 0
    return np.asarray(start + sum(_PARTS[part][2] * values for part, values in parts.items()))


def label(cells: dict[int, str]) -> str:
    """Such as 2024-01-31 12:00."""
    texts = (_PARTS[p][1] + cell.zfill(3 if p == MILLISECOND else 2) for p, cell in cells.items())
    return "".join(texts).lstrip("- :")
