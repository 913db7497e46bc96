"""Decide which rows are samples, in what order, and which of them follow each other."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, listed, quoted
from rlsproof.tables import cells
from rlsproof.tables.table import Table
from rlsproof.tables.time.column import TimeColumn
from rlsproof.tables.time.dates import DAY
from rlsproof.tables.time.names import hints_at_time, is_counter_name
from rlsproof.tables.time.spacing import Spacing
from rlsproof.tables.totals import unlabelled_totals

# With a smaller share of its steps near one period, a record has no period for a lag to mean.
_HAS_PERIOD = 0.45
# A column names devices if, in the first rows, each of its values comes several times on average,
# and nearly never twice at one stamp.
_HEAD, _ROWS_EACH, _DISTINCT = 1000, 5, 0.98


@dataclass(frozen=True)
class Samples:
    """`rows` of the table, oldest first. Those with the same number in `stretch` have no gap."""

    rows: Array
    stretch: Array
    is_reversed: bool


@np.errstate(all="ignore")
def order_samples(table: Table, values: Array, time: TimeColumn | None, has_lags: bool) -> Samples:
    """`values` holds the columns in use. What was done is added to the table's notes."""
    rows = np.arange(len(values))
    if totals := unlabelled_totals(values):
        table.notes.append(
            f"Left out as the sum or the mean of the rows above: {table.where(rows[-totals:])}."
        )
        rows = rows[:-totals]
    spacing = time.spacing(rows) if time else None
    if time and spacing and not spacing.is_coarse:
        copies = ~np.diff(np.column_stack([time.stamps, values])[rows], axis=0).any(axis=1)
        if copies.any():
            table.notes.append(
                "Left out as a copy of the row before, with the same time: "
                f"{table.where(rows[1:][copies])}."
            )
            rows = rows[np.concatenate([[True], ~copies])]
            spacing = time.spacing(rows)

    breaks = np.diff(np.cumsum(table.lost_before)[rows]) > 0
    if time and spacing:
        if has_lags:
            _require_one_series(table, time, spacing)
            _require_period(table, time, spacing)
        # Where the time shows every sample, an empty row at which it does not skip is only a line.
        sees_all = spacing.direction and not spacing.is_coarse
        breaks = spacing.breaks if sees_all else spacing.breaks | breaks
        table.notes.append(_describe(table, time, spacing, rows))
    stretch = np.concatenate([[0], np.cumsum(breaks)])
    if spacing and spacing.direction < 0:
        return Samples(rows[::-1], stretch[::-1], True)
    return Samples(rows, stretch, False)


def _require_one_series(table: Table, time: TimeColumn, spacing: Spacing) -> None:
    """Rows that share a stamp come from a slow clock, unless a column tells them apart."""
    for i, name in enumerate(table.names) if spacing.is_coarse else ():
        if i in time.columns or hints_at_time(name, "", True) or is_counter_name(name, False):
            continue
        texts = table.texts(i, _HEAD)
        labels, pairs = sorted(set(texts)), set(zip(time.texts, texts, strict=False))
        most = max(Counter(time.texts[:_HEAD]).values())
        if (
            1 < len(labels) <= min(2 * most, len(texts) / _ROWS_EACH)
            and len(pairs) >= _DISTINCT * len(texts)
            and most > 1
            and all(label.isdecimal() or not cells.is_number(label) for label in labels)
        ):
            raise InputError(
                f"{table.source} seems to hold several series: rows share each value of "
                f"{time.name}, and {name} ({listed([quoted(label) for label in labels])}) tells "
                f"them apart. The lags of --arx would mix them. Keep the rows of one {name}, or "
                "give --time none if they are one series"
            )


def _require_period(table: Table, time: TimeColumn, spacing: Spacing) -> None:
    if spacing.direction and spacing.evenness >= _HAS_PERIOD:
        return
    if len(np.unique(time.stamps[np.isfinite(time.stamps)])) > 1:
        cause = "is in uneven steps" if spacing.direction else "is in no order"
        remedy = "Resample the record" if spacing.direction else "Sort the rows by time"
        raise InputError(
            f"{table.source}: {time.name} {cause}, but the lags of --arx need samples that follow "
            f"each other evenly. {remedy}, or give --time none to take the rows as they stand"
        )


def _period(period: float, is_seconds: bool) -> str:
    if is_seconds and period >= DAY:
        return counted(round(period / DAY), "day")
    return f"{period:.5g}{' s' if is_seconds else ''}"


def _describe(table: Table, time: TimeColumn, spacing: Spacing, rows: Array) -> str:
    text = f"Time: {time.name}" + (f", read as {time.date_order}" if time.date_order else "")
    if not spacing.direction:
        return f"{text}. It is in no order, so the rows were taken in the order of the file."
    if spacing.evenness < _HAS_PERIOD:
        text += ", in uneven steps."
    else:
        text += f", in steps of {_period(spacing.period, bool(time.date_order))}."
        if spacing.breaks.any():
            text += (
                f" It skips or goes back in {counted(int(spacing.breaks.sum()), 'place')}, after "
                f"{table.where(rows[:-1][spacing.breaks])}."
            )
    if spacing.direction < 0:
        text += " The rows run newest first, and were reversed."
    if (unknown := np.isnan(time.stamps[rows])).any():
        text += f" It is missing or cannot be read on {table.where(rows[unknown])}."
    if spacing.wraps:
        text += f" It wraps around {counted(spacing.wraps, 'time')}, which is no gap."
    if spacing.is_coarse:
        text += " Several rows share each stamp, so a gap shorter than one tick cannot be seen."
    return f"{text} If this is not the time, give --time COL or --time none."
