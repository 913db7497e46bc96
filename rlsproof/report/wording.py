"""Numbers, lists and users' text as they appear in messages."""

import math
from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(text: str) -> str:
    return f"'{printable(text[:40])}{'...' if len(text) > 40 else ''}'"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 12) -> str:
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return ", ".join(items)


def line_list(numbers: Iterable[int]) -> str:
    """'line 3', or 'lines 1-4, 9', from numbers in rising order."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    text = listed([f"{a}" if a == b else f"{a}-{b}" for a, b in runs], most=6)
    return f"line {text}" if text.isdigit() else f"lines {text}"


def figure(value: float) -> str:
    """Two significant digits, with a short exponent: 0.25, 340, 3.1e25."""
    if not math.isfinite(value):
        return "not finite"
    mantissa, _, exponent = f"{float(f'{value:.2g}'):.4g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def power_of_ten(exponent: float) -> str:
    """10 ** exponent, which may be far outside the range of float64."""
    if abs(exponent) < 300 or not math.isfinite(exponent):
        return figure(10.0**exponent)
    return f"1e{exponent:.0f}"
