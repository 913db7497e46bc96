"""Build phi and y from a table's columns."""

from dataclasses import dataclass

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, listed, printable
from rlsproof.tables.limits import require_problem_size
from rlsproof.tables.roles import assign_roles
from rlsproof.tables.samples import Samples, order_samples
from rlsproof.tables.table import Table
from rlsproof.tables.time.column import TimeColumn

# The stretches of steps whose place in the file the notes give. A label gives that of any step.
_LISTED_STRETCHES = 4


@dataclass(frozen=True)
class Regression:
    """Step k is the row `rows[k]` of `table`. A stretch of samples starts with `lags` that only
    supply lags."""

    phi: Array
    y: Array
    names: list[str]
    notes: list[str]
    table: Table
    rows: Array
    lags: int
    samples: Samples
    time: TimeColumn | None

    @property
    def leaves_rows_out(self) -> bool:
        return len(self.rows) + self.lags < len(self.table.places)

    def labels(self) -> list[str] | None:
        """The time and the place in the file of each step; None if counting rows finds them."""
        places = self.table.places[self.rows]
        if self.time is None and (np.diff(places) == 1).all():
            return None
        labels = [f"{self.table.place_word} {place}" for place in places.tolist()]
        if self.time is None:
            return labels
        name = "" if self.time.date_order else f"{self.time.name} = "
        texts = (printable(self.time.texts[row]) for row in self.rows.tolist())
        return [f"{name}{t}, {at}" if t else at for t, at in zip(texts, labels, strict=True)]


def build_regression(
    table: Table,
    y: str,
    *,
    x: str | None = None,
    u: str | None = None,
    arx: tuple[int, int] | None = None,
    from_rest: bool = False,
    intercept: bool = False,
    time: str | None = None,
) -> Regression:
    """phi_k is [1, x_k, u_(k-1) .. u_(k-NB), y_(k-1) .. y_(k-NA)], less the parts not asked for.

    A row is a step only if all of these and y_k are there, with no gap in time among them.
    """
    output_lags, input_lags = _lags(arx, u, from_rest)
    require_problem_size(0, output_lags + input_lags)
    roles = assign_roles(table, y, x, u, time, has_lags=arx is not None)
    terms = [(i, 0) for i in roles.plain]
    terms += [(i, lag) for i in roles.inputs for lag in range(1, input_lags + 1)]
    terms += [(roles.output, lag) for lag in range(1, output_lags + 1)]
    if not terms and not intercept:
        raise InputError(
            f"no column is left to serve as a regressor; name some with --x, or use --arx. "
            f"{' '.join(table.notes)}"
        )
    require_problem_size(len(table.places), intercept + len(terms))
    values = np.column_stack(list(roles.values.values()))
    samples = order_samples(table, values, roles.time, has_lags=arx is not None)
    count, lags = len(samples.rows), max(output_lags, input_lags)
    if count <= lags and not from_rest:
        raise InputError(
            f"{table.source} has {counted(count, 'row')}, but --arx needs more than {lags}"
        )

    # What came before a cut first line is not known to be rest.
    at_rest = from_rest and not table.lost_before[0]

    def delayed(column: int, lag: int) -> Array:
        before = np.full(lag, 0.0 if at_rest else np.nan)
        series = np.concatenate([before, roles.values[column][samples.rows]])[:count]
        earlier = np.concatenate([np.full(lag, samples.stretch[0]), samples.stretch])[:count]
        return np.where(earlier == samples.stretch, series, np.nan)

    phi = np.column_stack([np.ones(count)] * intercept + [delayed(*term) for term in terms])
    output = delayed(roles.output, 0)
    whole = np.isfinite(phi).all(axis=1) & np.isfinite(output)
    names = ["intercept"] * intercept
    names += [table.names[i] + (f"[k-{lag}]" if lag else "") for i, lag in terms]
    notes = [*table.notes, f"Output: {table.names[roles.output]}. Regressors: {listed(names)}."]
    lags = 0 if at_rest else lags
    reasons = _left_out(table, samples.rows, whole, roles.values, lags)
    if not whole.any():
        raise InputError(f"{table.source} has no row that can be used. {' '.join(reasons + notes)}")
    rows = samples.rows[whole]
    notes += [*reasons, _places_of_steps(table, rows)]
    return Regression(
        phi[whole], output[whole], names, notes, table, rows, lags, samples, roles.time
    )


def _left_out(
    table: Table, rows: Array, whole: Array, values: dict[int, Array], lags: int
) -> list[str]:
    """Say which rows are not steps, and why."""
    notes = []
    holes = {i: np.isnan(column[rows]) for i, column in values.items()}
    missing = np.any(list(holes.values()), axis=0) & ~whole
    if missing.any():
        columns = listed([table.names[i] for i in holes if holes[i][missing].any()])
        notes.append(
            f"Left out for a missing value of {columns}: {counted(int(missing.sum()), 'row')}, "
            f"{table.where(rows[missing])}. A filter that is fed a NaN never recovers from it."
        )
    starting = ~missing & (np.arange(len(rows)) < lags)
    if starting.any():
        notes.append(f"Used only to supply the first lags: {table.where(rows[starting])}.")
    if (after := ~whole & ~missing & ~starting).any():
        notes.append(
            "Left out because a lag would reach across a gap, an empty row or a missing value: "
            f"{counted(int(after.sum()), 'row')}, {table.where(rows[after])}."
        )
    return notes


def _places_of_steps(table: Table, rows: Array) -> str:
    places = table.places[rows]
    starts = [0, *(np.flatnonzero(np.abs(np.diff(places)) != 1) + 1).tolist()]
    shown = starts[:_LISTED_STRETCHES]
    steps = sorted({*shown, len(rows) - 1})
    told = ", ".join(f"step {k:,} is {table.place_word} {places[k]}" for k in steps)
    more = (
        f" In all, the steps come from {len(starts):,} runs of consecutive rows."
        if len(starts) > len(shown)
        else ""
    )
    return f"In the file, {told}.{more}"


def _lags(arx: tuple[int, int] | None, u: str | None, from_rest: bool) -> tuple[int, int]:
    if arx is None:
        if u is not None or from_rest:
            raise InputError("--u and --from-rest need --arx NA NB")
        return 0, 0
    if min(arx) < 0 or max(arx) == 0:
        raise InputError(f"--arx is {arx[0]} {arx[1]}; give lags of 0 or more, not both 0")
    if u is None and arx[1]:
        raise InputError(f"--arx {arx[0]} {arx[1]} uses past inputs; name the input with --u COL")
    if u is not None and not arx[1]:
        raise InputError(f"--arx {arx[0]} 0 uses no input; raise NB, or leave out --u")
    return arx
