"""The largest file and the largest model that are taken on."""

from rlsproof.core.errors import InputError

# A file within these three can be held in a laptop's memory, as text and as numbers.
MAX_BYTES = 500_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
# The exact reference costs n² for each row, and phi is copied several times.
MAX_PARAMETERS = 100
MAX_ENTRIES = 20_000_000


def require_size(source: str, *, size: int = 0, rows: int = 0, columns: int = 0) -> None:
    for count, limit, unit in (
        (size, MAX_BYTES, "bytes"),
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
    ):
        if count > limit:
            raise InputError(f"{source} is over the limit of {limit:,} {unit}; give a part of it")


def require_problem_size(rows: int, n: int) -> None:
    if n > MAX_PARAMETERS:
        raise InputError(f"there are {n:,} regressors; the limit is {MAX_PARAMETERS}")
    if rows * n > MAX_ENTRIES:
        raise InputError(
            f"{rows:,} rows of {n} regressors are over the limit of {MAX_ENTRIES:,} numbers; "
            "give a part of the record"
        )
