"""Nonnegative solutions of linear equations, in exact fractions.

A floating-point solver would give weights that the kernel rejects.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from flint import fmpq

from rlsproof.proof.search.polynomials import ONE, accumulate

_TARGET = -1  # the key of the right-hand side in a row, which no column has
_ENTRIES_PER_WORK = 8  # Updating an entry costs far less than rewriting a monomial.
_MOST_WORK = 1_000_000  # entries updated, after which the search gives up


def strict_weights(
    columns: Sequence[Mapping[Any, fmpq]],
    target: Mapping[Any, fmpq],
    definite: Sequence[bool] | None,
    spend: Callable[[int], None] = lambda work: None,
) -> dict[int, fmpq] | None:
    """As `nonnegative_weights`. If columns are marked as `definite`, one of them must be used."""
    if definite is None:
        return nonnegative_weights(columns, target, spend)
    # Solve (1 + t) target = sum of weighted columns. Scaling by t lets the definite columns'
    # weights be held to at least 1, which is how a strict goal is posed.
    marked = [{**c, "definite": ONE} if d else c for c, d in zip(columns, definite, strict=True)]
    extra = [{m: -c for m, c in target.items()}, {"definite": -ONE}]
    weights = nonnegative_weights([*marked, *extra], {**target, "definite": ONE}, spend)
    if weights is None:
        return None
    scale = 1 + weights.get(len(columns), 0)
    return {j: w / scale for j, w in weights.items() if j < len(columns)}


def nonnegative_weights(
    columns: Sequence[Mapping[Any, fmpq]], target: Mapping[Any, fmpq], spend: Callable[[int], None]
) -> dict[int, fmpq] | None:
    """Positive weights for some of the columns that sum them to the target, if any are found."""
    table: dict[Hashable, dict[int, fmpq]] = {key: {_TARGET: c} for key, c in target.items()}
    for j, column in enumerate(columns):
        for key, c in column.items():
            table.setdefault(key, {})[j] = c
    rows = _without_useless_columns(list(table.values()))
    rows = [{j: -c for j, c in row.items()} if row.get(_TARGET, 0) < 0 else row for row in rows]

    # Phase one of the simplex method. Bland's rule, lowest index first, prevents cycling.
    basis = [-2 - i for i in range(len(rows))]
    cost: dict[int, fmpq] = {}
    for row in rows:
        accumulate(cost, row.items())
    work = 0
    while _TARGET in cost:
        entering = min((j for j, c in cost.items() if j != _TARGET and c > 0), default=None)
        if entering is None or work > _MOST_WORK:
            return None
        _, _, leaving = min(
            (row.get(_TARGET, 0) / row[entering], basis[i], i)
            for i, row in enumerate(rows)
            if row.get(entering, 0) > 0
        )
        before, scale = work, rows[leaving][entering]
        pivot = rows[leaving] = {j: c / scale for j, c in rows[leaving].items()}
        for row in (*rows, cost):
            if row is not pivot and entering in row:
                factor, work = -row[entering], work + len(pivot)
                accumulate(row, [(j, factor * c) for j, c in pivot.items()])
        basis[leaving] = entering
        spend((work - before) // _ENTRIES_PER_WORK)
    return {j: row[_TARGET] for j, row in zip(basis, rows, strict=True) if _TARGET in row}


def _without_useless_columns(rows: list[dict[int, fmpq]]) -> list[dict[int, fmpq]]:
    """A row that must sum to zero, with entries of one sign, rules all its columns out."""
    while True:
        one_signed = (r for r in rows if _TARGET not in r and len({c > 0 for c in r.values()}) == 1)
        useless = {j for row in one_signed for j in row}
        if not useless:
            return rows
        rows = [kept for r in rows if (kept := {j: c for j, c in r.items() if j not in useless})]
