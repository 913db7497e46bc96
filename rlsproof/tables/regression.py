"""Build phi and y from a table's columns."""

from dataclasses import dataclass

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, listed
from rlsproof.tables.limits import require_problem_size
from rlsproof.tables.table import Table


@dataclass(frozen=True)
class Regression:
    """`skipped` rows at the top of the table only supply lags."""

    phi: Array
    y: Array
    names: list[str]
    skipped: int
    notes: list[str]


def build_regression(
    table: Table,
    y: str,
    *,
    x: str | None = None,
    u: str | None = None,
    arx: tuple[int, int] | None = None,
    from_rest: bool = False,
    intercept: bool = False,
) -> Regression:
    """phi_k is [1, x_k, u_(k-1) .. u_(k-NB), y_(k-1) .. y_(k-NA)], less the parts not asked for."""
    output_lags, input_lags = _lags(arx, u, from_rest)
    output = table.pick_one("--y", y)
    inputs = [] if u is None else table.pick(u)
    plain = table.pick(x) if x is not None else [] if arx else table.others([output])
    if output in plain + inputs:
        raise InputError(f"{table.names[output]} is the output, so it cannot be in --x or --u")
    n = intercept + len(plain) + len(inputs) * input_lags + output_lags
    if n == 0:
        raise InputError(f"there is no regressor beside the output. {' '.join(table.notes)}")
    require_problem_size(0, n)

    used = [output, *plain, *inputs]
    columns = dict(zip(used, table.numbers(used).T, strict=True))
    rows = len(columns[output])
    require_problem_size(rows, n)
    skipped = 0 if from_rest else max(output_lags, input_lags)
    if rows <= skipped:
        raise InputError(f"{table.source} has {counted(rows, 'row')}; --arx needs over {skipped}")

    terms = [(i, 0) for i in plain]
    terms += [(i, lag) for i in inputs for lag in range(1, input_lags + 1)]
    terms += [(output, lag) for lag in range(1, output_lags + 1)]
    names = ["intercept"] * intercept
    names += [table.names[i] + (f"[k-{lag}]" if lag else "") for i, lag in terms]
    delayed = [np.concatenate([np.zeros(lag), columns[i]])[:rows] for i, lag in terms]
    phi = np.column_stack([np.ones(rows)] * intercept + delayed)

    notes = [*table.notes, f"Output: {table.names[output]}. Regressors: {listed(names)}."]
    if skipped:
        notes.append(f"Step 0 is data row {skipped + 1}; the rows before it only supply lags.")
    return Regression(phi[skipped:], columns[output][skipped:], names, skipped, notes)


def _lags(arx: tuple[int, int] | None, u: str | None, from_rest: bool) -> tuple[int, int]:
    if arx is None:
        if u is not None or from_rest:
            raise InputError("--u and --from-rest need --arx NA NB")
        return 0, 0
    if min(arx) < 0 or max(arx) == 0:
        raise InputError(f"--arx is {arx[0]} {arx[1]}; give lags of 0 or more, not both 0")
    if (u is None) != (arx[1] == 0):
        raise InputError("--arx with NB above 0 and --u COL go together")
    return arx
