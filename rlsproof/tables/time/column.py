"""Find the time column of a table.

Dates are the time. Numbers are the time only if their name says so and they run one way, because
a regressor may rise too. A first column in even steps is taken as the time if nothing else uses it.
"""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import listed, quoted
from rlsproof.tables import cells
from rlsproof.tables.table import Table
from rlsproof.tables.time import dates, names, parts
from rlsproof.tables.time.spacing import Spacing, spacing_of

# The rows that show whether a column is worth reading in full.
_HEAD = 30
# Steps are even if this share of them are of about one period. Sorted random values reach 0.35.
_EVEN = 0.6
# The period of a clock differs by less than this between two halves. That of a decay does not.
_STRAIGHT = 0.1
# Fewer rows than this can be in even steps by chance.
_FEWEST = 8
_COMPACT_DATE = re.compile(r"(?:19|20)\d\d[01]\d[0-3]\d(?:[T_ -]?\d{4}(?:\d\d)?(?:[.,]\d+)?Z?)?")


@dataclass(frozen=True)
class TimeColumn:
    """`columns` has several entries if the parts of the time stand apart.

    `stamps` is in seconds if the file has dates, which were then read in `date_order`.
    """

    columns: list[int]
    name: str
    texts: list[str]
    stamps: Array
    date_order: str = ""

    def spacing(self, rows: Array | slice = slice(None)) -> Spacing:
        cycle = dates.DAY if self.date_order == dates.TIME_OF_DAY else None
        return spacing_of(self.stamps[rows], cycle)


def given_time(table: Table, wanted: str) -> TimeColumn:
    """The column that --time names."""
    columns = table.pick(wanted)
    if (time := _from_parts(table)) and set(time.columns) == set(columns):
        return time
    if len(columns) > 2:
        raise InputError(
            f"--time {quoted(wanted)} names {len(columns)} columns; give one, or a date and a time"
        )
    if time := _read(table, columns):
        return time
    raise InputError(
        f"--time {quoted(wanted)} holds neither numbers nor dates that can be read: it starts with "
        f"{quoted(table.texts(columns[0], 1)[0])}. Write dates as 2024-01-31 12:00:00"
    )


def time_columns(table: Table, output: int | None, signals: Collection[int]) -> list[TimeColumn]:
    """All that tell the time or count the samples, the most telling first.

    `signals` are the columns that the user asked for as regressors or inputs.
    """
    columns = [i for i in range(len(table.names)) if i != output]
    heads = {i: table.texts(i, _HEAD) for i in columns}
    dated = [i for i in columns if _are_dates(heads[i])]
    clocks = [i for i in dated if any(":" in text for text in heads[i])]
    days = [i for i in dated if i not in clocks]
    groups = [[i] for i in dated]
    if days and clocks and not any(re.search(r"\d[-/]\w", text) for text in heads[clocks[0]]):
        groups = [[days[0], clocks[0]]]
    found = [time for group in groups if (time := _read(table, group))]
    split = _from_parts(table)
    if split and output not in split.columns and split.columns[-1] not in signals:
        found.append(split)
        columns = [i for i in columns if i not in split.columns]
    for i in columns:
        name, is_first = table.names[i], i == 0
        sure = names.is_time_name(name)
        hinted = i not in signals and names.hints_at_time(name, table.units[i], is_first)
        counts = i not in signals and names.is_counter_name(name, is_first)
        if i not in dated and (sure or hinted or counts) and (time := _read(table, [i])):
            spacing = time.spacing()
            even = spacing.evenness >= _EVEN and not (table.is_nameless(i) and not table.units[i])
            by_one = spacing.period == 1 and not spacing.is_coarse
            if spacing.direction and (sure or (even and (hinted or by_one))):
                found.append(time)

    def rank(time: TimeColumn) -> tuple[bool, ...]:
        spacing, name = time.spacing(), table.names[time.columns[-1]]
        # Of run1.t and run2.t, the one in the struct of the output is meant.
        struct, dot, _ = name.rpartition(".")
        beside_output = table.names[output or 0].startswith(struct + dot)
        tells_time = bool(time.date_order) or names.is_time_name(name)
        return not spacing.direction, not beside_output, spacing.is_coarse, not tells_time

    return sorted(found, key=rank) if len(found) > 1 else found


def even_first_column(table: Table) -> TimeColumn | None:
    """The first column, if it runs one way in even steps, whatever its name."""
    if len(table.places) < _FEWEST or not spacing_of(_numbers(table.texts(0, _HEAD))).direction:
        return None
    time = _read(table, [0])
    if time is None:
        return None
    spacing = time.spacing()
    steady = not spacing.is_coarse and (not spacing.backward or table.is_nameless(0))
    early, late = (
        time.spacing(half).period for half in np.array_split(np.arange(len(time.texts)), 2)
    )
    straight = abs(early - late) < _STRAIGHT * spacing.period
    return time if spacing.evenness >= _EVEN and steady and straight else None


def _from_parts(table: Table) -> TimeColumn | None:
    """Columns such as hour, minute and second, if together they run one way."""
    columns = parts.part_columns(table.names)
    if not columns:
        return None
    texts = {part: table.texts(i) for part, i in columns.items()}
    time = TimeColumn(
        list(columns.values()),
        listed([table.names[i] for i in columns.values()]),
        [
            parts.label(dict(zip(texts, row, strict=True)))
            for row in zip(*texts.values(), strict=True)
        ],
        parts.seconds({part: _numbers(column) for part, column in texts.items()}),
        dates.TIME_OF_DAY if min(columns) == parts.HOUR else "the parts of one time",
    )
    return time if time.spacing().direction else None


def _are_dates(texts: Sequence[str]) -> bool:
    dated = (cells.is_date_or_time(text) and not cells.is_number(text) for text in texts)
    return 2 * sum(dated) > sum(map(bool, texts))


def _read(table: Table, columns: list[int]) -> TimeColumn | None:
    texts = [" ".join(row).strip() for row in zip(*map(table.texts, columns), strict=True)]
    name = " and ".join(table.names[i] for i in columns)
    stamps = _numbers(texts)
    unit = texts[0].lstrip("-+.0123456789")
    if names.is_time_unit(unit):  # as in 10ms
        stamps = _numbers([text.removesuffix(unit) for text in texts])
    is_numbers = 2 * np.isfinite(stamps).sum() > len(texts)
    if is_numbers and not all(_COMPACT_DATE.fullmatch(text) for text in texts if text):
        return TimeColumn(columns, name, texts, stamps)
    found = [
        TimeColumn(columns, name, texts, values, order) for order, values in dates.readings(texts)
    ]

    def oddness(time: TimeColumn) -> tuple[bool, int]:
        spacing = time.spacing()
        return not spacing.direction, int(spacing.breaks.sum())

    # Of 01/02 as January or February, the right reading is the one in which time does not jump.
    return min(
        found, key=oddness, default=TimeColumn(columns, name, texts, stamps) if is_numbers else None
    )


def _numbers(texts: Sequence[str]) -> Array:
    stamps = np.array([cells.value(text) if cells.is_number(text) else math.nan for text in texts])
    return np.where(np.isfinite(stamps), stamps, math.nan)
