"""Match a file of logged estimates to the steps of a regression.

Once rows of the data are left out or reversed, the file may have a row for each step or for each
row of the data, in either order. Its length, its time column and its values tell which.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, listed, quoted
from rlsproof.tables.reading import read_table
from rlsproof.tables.regression import Regression
from rlsproof.tables.table import Table
from rlsproof.tables.text.options import TextOptions
from rlsproof.tables.time.column import TimeColumn, time_columns

# A logged θ0 may have been printed with as few as the six digits of C's %g.
_PRINTING_ERROR = 1e-5
# An update moves θ towards its own sample, and away from another's half of the time. A match is
# believed if at most this share of its updates move away, and each rival has this many more.
_MOVES_AWAY = 0.1
_MARGIN = 3

# A sentence on how the rows were matched, and the row of the file for each step.
_Match = tuple[str, Array]
# A table, its columns that are θ, and its time columns.
_Parameters = tuple[Table, list[int], list[TimeColumn]]


def logged_estimates(
    file: str | None, options: TextOptions, columns: str | None, data: Regression, theta0: Array
) -> tuple[Array, list[str]]:
    """A row for each step, and notes on how they were read. No `file` means that of the data."""
    n, told = data.phi.shape[1], 0 if file else len(data.table.notes)
    if file:
        table, used, times = _read(file, options, columns, n)
    else:
        table, used, times = _parameters(data.table, columns, n)
    names = listed([table.names[i] for i in used])
    logged = table.numbers(used, finite=False)
    notes = [*table.notes[told:], f"Estimates: {names}."]
    how, rows = "", data.rows
    if table is not data.table:
        how, rows = _match(table, logged, times[0] if times else None, data, theta0)
    notes += [how] if how else []
    if data.leaves_rows_out:
        notes.append(
            "Your estimates are compared with a filter that skips the rows that were left out. If "
            "yours used them, or let its lags reach across a gap, the two will differ from there."
        )
    return logged[rows], notes


def _read(file: str, options: TextOptions, columns: str | None, n: int) -> _Parameters:
    try:
        return _parameters(read_table(file, options), columns, n)
    except InputError:
        # A log of many parameters that stops early is wide, as one with its signals in rows is.
        with suppress(InputError):
            return _parameters(read_table(file, options, signals="columns"), columns, n)
        raise


def _parameters(table: Table, columns: str | None, n: int) -> _Parameters:
    used = [] if columns is None else table.pick(columns)
    times = [time for time in time_columns(table, None, used) if time.columns[0] not in used]
    if columns is None:
        used = table.others([i for time in times for i in time.columns])
    if len(used) != n:
        raise InputError(
            f"{table.source} gives {counted(len(used), 'column')} of estimates "
            f"({listed([table.names[i] for i in used])}), but the model has "
            f"{counted(n, 'parameter')}; name the columns of θ with --estimate-columns"
        )
    return table, used, times


def _match(
    table: Table, logged: Array, time: TimeColumn | None, data: Regression, theta0: Array
) -> _Match:
    complete, early = _by_length(logged, time.spacing().direction if time else 0, data, theta0)
    timed = _by_time(table, time, data, is_complete=bool(complete))
    distinct: dict[bytes, _Match] = {}
    for how, rows in (complete or early) + timed:
        distinct.setdefault(rows.tobytes(), (how.strip(), rows))
    matches = list(distinct.values())
    if not matches:
        raise InputError(
            f"{table.source} has {counted(len(logged), 'row')}, but the data have "
            f"{counted(len(data.rows), 'step')}; log θ once after each sample"
        )
    if len(matches) == 1:
        return matches[0]
    away = [_updates_away(logged[rows], data) for _, rows in matches]
    best, second = np.argsort([count for count, _ in away], kind="stable")[:2]
    if away[best][0] <= _MOVES_AWAY * away[best][1] and away[second][0] >= away[best][0] + _MARGIN:
        return matches[best]
    if timed:
        return timed[0]
    raise InputError(
        f"the rows of {table.source} cannot be matched to those of {data.table.source}, which "
        "were reversed or partly left out. Give both files the same time column, or put the "
        "estimates in the data file and name their columns with --estimate-columns"
    )


def _by_length(
    logged: Array, direction: int, data: Regression, theta0: Array
) -> tuple[list[_Match], list[_Match]]:
    """The matches that use the whole record, and those in which the log stops early."""
    forward = np.arange(len(logged))
    orders = {"": forward} if direction >= 0 else {}
    if direction < 0 or (data.samples.is_reversed and not direction):
        orders[" They run newest first, and were reversed."] = forward[::-1]
    complete, early = [], []
    for turned, order in orders.items():
        starts_at_theta0 = np.allclose(logged[order[0]], theta0, rtol=_PRINTING_ERROR, atol=0)
        for how, positions, total in _listings(data):
            if len(order) == total:
                complete.append((how + turned, order[positions]))
            elif len(order) == total + 1 and starts_at_theta0:
                how = f"Their first row is θ0, and is left out. {how}"
                complete.append((how + turned, order[positions + 1]))
            elif positions[0] < len(order) < total:
                early.append((how + turned, order[positions[positions < len(order)]]))
    if not data.leaves_rows_out and len(orders) == 1:
        # Nothing else is in doubt, so a log that stops early has a row for each step.
        early = early[:1] if len(logged) < len(data.rows) else []
    return complete, early


def _listings(data: Regression) -> Iterator[tuple[str, Array, int]]:
    """What a log may have a row for, oldest first: a sentence, each step's row, and the length."""
    steps, table = len(data.rows), data.table
    yield "", np.arange(steps), steps
    sample_of_row = np.zeros(len(table.places), dtype=int)
    sample_of_row[np.sort(data.samples.rows)] = np.arange(len(data.samples.rows))
    rows = np.arange(len(table.places))
    for in_file in (sample_of_row, rows, rows + np.cumsum(table.lost_before)):
        total = int(in_file.max()) + 1
        positions = (
            total - 1 - in_file[data.rows] if data.samples.is_reversed else in_file[data.rows]
        )
        how = "Where a row of the data is not a step, its estimate is left out too."
        yield how, positions, total
        yield how, positions - data.lags, total - data.lags


def _by_time(
    table: Table, time: TimeColumn | None, data: Regression, is_complete: bool
) -> list[_Match]:
    """The match by time stamps, if both files have the same ones."""
    if not time or not data.time or time.name.casefold() != data.time.name.casefold():
        return []
    row_at = {stamp: row for row, stamp in enumerate(time.stamps.tolist())}
    rows = np.array([row_at.get(stamp, -1) for stamp in data.time.stamps[data.rows].tolist()])
    found = int((rows >= 0).sum())
    if len(row_at) < len(time.stamps) or not found:
        return []
    if (rows[:found] >= 0).all():
        return [(f"They were matched to the data by {time.name}.", rows[:found])]
    # Stamps that only start later may count the samples in another way.
    if is_complete or np.ptp(np.flatnonzero(rows >= 0)) < found:
        return []
    lacking = data.time.texts[data.rows[np.argmax(rows < 0)]]
    raise InputError(
        f"{table.source} has no row where {time.name} is {quoted(lacking)}, but the data do; "
        "log θ once after each sample"
    )


@np.errstate(all="ignore")
def _updates_away(thetas: Array, data: Regression) -> tuple[int, int]:
    """How many updates make the error on their own sample larger, and how many change it."""
    phi, y = data.phi[1 : len(thetas)], data.y[1 : len(thetas)]
    before, after = (np.abs(y - np.sum(phi * t, axis=1)) for t in (thetas[:-1], thetas[1:]))
    return int((after > before).sum()), int((after > before).sum() + (after < before).sum())
