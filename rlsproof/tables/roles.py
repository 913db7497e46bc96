"""Decide which columns are the output, the regressors and the time, and read their numbers."""

from dataclasses import dataclass

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import listed
from rlsproof.tables.limits import require_problem_size
from rlsproof.tables.table import Table
from rlsproof.tables.time.column import TimeColumn, even_first_column, given_time, time_columns
from rlsproof.tables.time.names import is_time_name

# The output depends on a column if that lowers the squared error by this many times the variance
# of the noise, which is five standard deviations.
_DEPENDS = 25
# The rows that are enough for that test, and the relative noise that float64 leaves in its fit.
_TEST_ROWS = 5000
_ROUNDING = 1e-10
# Names that instruments give to the time axis, and people to a regressor.
_AXIS_OR_SIGNAL = ("T", "X")


@dataclass(frozen=True)
class Roles:
    """`plain` are the regressors without lags. `values` has NaN where one is missing."""

    output: int
    plain: list[int]
    inputs: list[int]
    time: TimeColumn | None
    values: dict[int, Array]


def assign_roles(
    table: Table, y: str, x: str | None, u: str | None, time: str | None, has_lags: bool
) -> Roles:
    """What was decided for the user is added to the table's notes."""
    output = table.pick_one("--y", y)
    inputs = [] if u is None else table.pick(u)
    plain = [] if x is None else table.pick(x)
    if output in plain + inputs:
        raise InputError(f"{table.names[output]} is the output, so it cannot be in --x or --u")
    times = [] if time == "none" else time_columns(table, output, plain + inputs)
    if time not in (None, "none"):
        chosen = given_time(table, time or "")
        times = [chosen, *(other for other in times if other.columns != chosen.columns)]
    by_default = x is None and not has_lags
    if by_default:
        plain = _default_regressors(table, output, times)
    require_problem_size(len(table.places), len(plain) + len(inputs))

    # Dates that are asked for as a regressor count the seconds from the earliest.
    values = {
        t.columns[-1]: t.stamps - np.nanmin(t.stamps)
        for t in times
        if t.date_order and t.columns[-1] in plain and not t.texts[0].isdecimal()
    }
    table.notes += [
        f"As a regressor, {table.names[i]} is in seconds from its earliest value." for i in values
    ]
    used = [i for i in (output, *plain, *inputs) if i not in values]
    values |= dict(zip(used, table.numbers(used).T, strict=True))
    if by_default:
        plain = _filled(table, plain, values)
    if not times and time is None:
        times = _unnamed_time(table, output, plain, inputs, values, by_default, has_lags)
    values = {i: values[i] for i in (output, *plain, *inputs)}
    return Roles(output, plain, inputs, times[0] if times else None, values)


def _default_regressors(table: Table, output: int, times: list[TimeColumn]) -> list[int]:
    timing = [i for time in times for i in time.columns]
    plain = table.others([output, *timing])
    if not plain:  # a trend is all that can be meant
        return [time.columns[0] for time in times[:1] if not time.date_order]
    if timing:
        names = listed(list(dict.fromkeys(table.names[i] for i in timing)))
        table.notes.append(f"Left out as time or a counter: {names}. To regress on it, give --x.")
    return plain


def _filled(table: Table, plain: list[int], values: dict[int, Array]) -> list[int]:
    """Leave out the columns with no value, and let no other cost most of the rows unasked."""
    counts = {i: int(np.isfinite(values[i]).sum()) for i in values}
    if empty := [i for i in plain if not counts[i]]:
        table.notes.append(f"Left out as empty: {listed([table.names[i] for i in empty])}.")
    for i in plain:
        if 0 < 2 * counts[i] < max(counts.values()):
            raise InputError(
                f"{table.source}: {table.names[i]} has a value in only {counts[i]:,} of "
                f"{len(table.places):,} rows. Name the regressors with --x, "
                "which may include it"
            )
    return [i for i in plain if counts[i]]


def _unnamed_time(
    table: Table,
    output: int,
    plain: list[int],
    inputs: list[int],
    values: dict[int, Array],
    by_default: bool,
    has_lags: bool,
) -> list[TimeColumn]:
    """The first column, if it may be the time although no name says so."""
    for i, name in enumerate(table.names):
        if is_time_name(name) and i != output and any(table.texts(i, 1)):
            table.notes.append(
                f"{name} was not taken as the time, since it does not hold numbers or dates that "
                "keep rising or falling. The rows were taken in the order of the file."
            )
    asked_for = 0 in (output, *inputs) or (0 in plain and (not by_default or len(plain) == 1))
    time = None if asked_for else even_first_column(table)
    if time is None:
        return []
    advice = "Give --time 1 if it is the time, or --time none if it is not"
    if 0 in plain:
        others = [values[i] for i in plain if i]
        unclear = table.is_nameless(0) or time.name in _AXIS_OR_SIGNAL
        if unclear and not _depends(values[output], values[0], others):
            raise InputError(
                f"{table.source}: {time.name} runs in even steps, and the output does not depend "
                f"on it. {advice}"
            )
        table.notes.append(
            f"{time.name} runs in even steps, and was taken as a regressor. If it is the time, "
            "give --time 1."
        )
        return []
    if time.spacing().direction > 0:
        return [time]
    if has_lags or table.is_nameless(0):
        raise InputError(
            f"{table.source}: {time.name} falls in even steps, so the rows may run newest first. "
            + advice
        )
    table.notes.append(
        f"{time.name} falls in even steps. If the rows run newest first, give --time 1."
    )
    return []


@np.errstate(all="ignore")
def _depends(y: Array, column: Array, others: list[Array]) -> bool:
    """An F test of one column in a least-squares fit with the others and a constant."""
    data = np.column_stack([y, np.ones(len(y)), *others, column])
    data = data[np.isfinite(data).all(axis=1)]
    data = data[:: max(len(data) // _TEST_ROWS, 1)]
    freedom = len(data) - data.shape[1] + 1
    if freedom < 1:
        return True
    data[:, -1] -= data[0, -1]
    data = np.nan_to_num(data / np.abs(data).max(axis=0))
    without, with_it = (
        np.sum((data[:, 0] - phi @ np.linalg.lstsq(phi, data[:, 0])[0]) ** 2)
        for phi in (data[:, 1:-1], data[:, 1:])
    )
    return bool(without - with_it > _DEPENDS * max(with_it / freedom, _ROUNDING**2))
