"""What the text of one cell is: a number, a damaged number or plain text."""

import csv
import re

BLANKS = " "

# Fortran writes D or Q for E, and drops the letter before an exponent of three digits.
_NUMBER = re.compile(
    r"[-+−]?(?:(?:\d+(?:\.\d*)?|\.\d+|\d*,\d+)(?:[eEdDqQ][-+−]?\d+)?|\d?[.,]\d+[-+]\d{3})", re.ASCII
)
_PLAIN = str.maketrans("dDqQ,−", "eeee.-")
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+])")
_NOT_FINITE = re.compile(r"[-+]?(?:(inf|infinity|1\.#inf0*)|nan(?:\(\w*\))?|1\.#(?:ind|qnan)0*)")
_MISSING = re.compile(r"|na|n/a|null|none|nil|missing|err|error|[-–—?.*#]+|#[a-z/0]+[!?]|#n/?[av]")
_DATE_OR_TIME = re.compile(
    r"\d+([-/.])\w+\1\d+|\d:\d\d|^\d{4}-\d\d$|\d [^\W\d]{3,}\.? \d|\dT\d{4}|\d[年년]"
)
_STARTS_AS_NUMBER = re.compile(r"\W{0,3}\d")
_GROUPED = {
    ".": re.compile(r"[-+−]?[1-9]\d{0,2}(?:[,'’\s]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+−]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d*)?"),
}


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without their quotes and surrounding blanks."""
    if '"' not in line:
        return line.split() if delimiter == BLANKS else [c.strip() for c in line.split(delimiter)]
    text = " ".join(line.split()) if delimiter == BLANKS else line
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = text.split(delimiter)
    return [cell.strip() for cell in cells]


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def value(cell: str) -> float:
    """The float64 nearest to a cell for which `is_number` holds."""
    try:
        return float(cell)
    except ValueError:
        return float(_BARE_EXPONENT.sub("e", cell.translate(_PLAIN)))


def not_finite(cell: str) -> float | None:
    """NaN or infinity, if the cell is one of the ways in which programs print them."""
    found = _NOT_FINITE.fullmatch(cell.lower())
    return None if found is None else float("inf" if found[1] else "nan")


def is_date_or_time(cell: str) -> bool:
    return _DATE_OR_TIME.search(cell) is not None


def is_value(cell: str) -> bool:
    return is_number(cell) or not_finite(cell) is not None


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell.lower()) is not None or not_finite(cell) is not None


def is_grouped(cell: str, decimal: str) -> bool:
    """Whether it reads as a number with its thousands marked, given the decimal mark."""
    return _GROUPED[decimal].fullmatch(cell) is not None


def ungrouped(cell: str, decimal: str) -> str:
    return re.sub(rf"[^-+−\d{decimal}]", "", cell) if is_grouped(cell, decimal) else cell


def is_numeric(cell: str) -> bool:
    """Whether it is meant as a number, readable or not: 1.5, 1.5V, 12%, but not 2024-01-31."""
    if is_value(cell) or is_grouped(cell, ".") or is_grouped(cell, ","):
        return True
    return bool(_STARTS_AS_NUMBER.match(cell)) and not is_date_or_time(cell)
