"""The user's answers to what a text file or a workbook leaves open."""

import math
import re
from dataclasses import dataclass

from rlsproof.core.errors import InputError
from rlsproof.report.wording import quoted
from rlsproof.tables.text.shape import DELIMITERS

_DECIMALS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class TextOptions:
    """`header` is a line number, or 0 for none."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    lines: str | None = None
    sheet: str | None = None

    def delimiter_mark(self) -> str | None:
        return _choice("--delimiter", self.delimiter, DELIMITERS)

    def decimal_mark(self) -> str | None:
        return _choice("--decimal", self.decimal, _DECIMALS)

    def line_range(self) -> tuple[int, float]:
        text = self.lines
        found = re.fullmatch(r"(\d{0,9}):(\d{0,9})", ":" if text is None else text)
        if found is None:
            raise InputError(f"--lines is {quoted(text or '')}; write FIRST:LAST, FIRST: or :LAST")
        first, last = int(found[1] or 1), int(found[2]) if found[2] else math.inf
        if first > last:
            raise InputError(f"--lines is {text}; the first line comes after the last")
        return first, last


def _choice(option: str, given: str | None, choices: dict[str, str]) -> str | None:
    if given is None or given in choices.values():
        return given
    if given not in choices:
        raise InputError(f"{option} is {quoted(given)}; use one of {', '.join(choices)}")
    return choices[given]
