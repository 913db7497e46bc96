"""Whether the signals of a block of numbers are its columns, as is usual, or its rows."""

from rlsproof.core.errors import InputError

# A block with fewer columns than this is an ordinary table, however few its rows.
_WIDE = 12
# No one fits this many times as many parameters as there are samples.
_CLEARLY_WIDER = 4


def has_signals_in_rows(what: str, rows: int, columns: int, signals: str | None) -> bool:
    """`signals` is the user's answer, if there is one."""
    if signals:
        return signals == "rows"
    if columns <= rows or columns < _WIDE:
        return False
    if columns < _CLEARLY_WIDER * rows:
        raise InputError(
            f"{what} has {rows:,} rows and {columns:,} columns. Give --signals rows if each row "
            "is a signal, or --signals columns if each row is a sample"
        )
    return True
