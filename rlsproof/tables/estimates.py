"""Match a file of logged estimates to the steps of a regression."""

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.report.wording import counted, listed
from rlsproof.tables.regression import Regression
from rlsproof.tables.table import Table

# A logged θ0 may have been printed with as few as the six digits of C's %g.
_PRINTING_ERROR = 1e-5


def logged_estimates(
    table: Table, columns: str | None, regression: Regression, theta0: Array
) -> tuple[Array, list[str]]:
    """A row for each step, and notes on how the table was read."""
    steps, n = regression.phi.shape
    used = table.others([]) if columns is None else table.pick(columns)
    names = listed([table.names[i] for i in used])
    if len(used) != n:
        raise InputError(
            f"{table.source} gives {counted(len(used), 'column')} ({names}) for "
            f"{counted(n, 'parameter')}; choose them with --estimate-columns"
        )
    logged = table.numbers(used, finite=False)
    notes = [*table.notes, f"Estimates: {names}."]
    extra = max(len(logged) - steps, 0)
    if extra == 1 and np.allclose(logged[0], theta0, rtol=_PRINTING_ERROR, atol=0):
        notes.append("Their first row is θ0, and is left out.")
    elif extra and extra == regression.skipped:
        notes.append(f"Those for the {counted(extra, 'row')} that only supply lags are left out.")
    elif extra:
        raise InputError(
            f"{table.source} has {counted(len(logged), 'row')}, but the data have "
            f"{counted(steps, 'step')}; log θ once after each sample"
        )
    return logged[extra:], notes
