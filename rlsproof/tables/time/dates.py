"""Read dates and times of day as seconds.

A library that guesses cell by cell reads 01/02 and 13/02 in different orders. Here a whole column
is read in one order, and every order that fits is offered.
"""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from rlsproof.core.exact import Array

DAY = 86_400
_HOUR, _MINUTE = 3_600, 60
_CLOCK = re.compile(
    r"(?<![\d:])(?P<h>\d{1,4}):(?P<m>\d\d)(?::(?P<s>\d\d))?(?:[.,:](?P<fraction>\d+))?"
    r"\s*(?:(?P<half>[ap])\.?m\b\.?)?\s*(?:z|utc|gmt|[a-z]{1,3}t\b)?"
    r"\s*(?:(?P<sign>[-+])(?P<zone_h>\d\d):?(?P<zone_m>\d\d)?)?"
)
# 20240131T120000, and 31.01.2024 12.00.00, which are given their marks before they are read.
_COMPACT = re.compile(r"^((?:19|20)\d\d)(\d\d)(\d\d)(?:[t_ -]?(\d\d)(\d\d)(\d\d)?)?(?![\d:])")
_DOTTED = re.compile(r"(?<=\d)[ t_](\d\d?)([.-])(\d\d)\2(\d\d)\b")
_NOISE = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th|t)\b|\bat\b")
# In order of preference, where two fit equally well.
_ORDERS = {
    "year, month, day": ("%Y %m %d", "%Y %b %d", "%Y %m"),
    "day, month, year": ("%d %m %Y", "%d %b %Y", "%d %m %y", "%d %b %y", "%b %Y", "%m %Y", "%d %b"),
    "month, day, year": ("%m %d %Y", "%b %d %Y", "%m %d %y", "%b %d %y", "%b %d"),
    "short year, month, day": ("%y %m %d",),
}
# An order must read this share of the dates; the rest count as missing.
_READABLE = 0.9
TIME_OF_DAY = "time of day"


def readings(texts: Sequence[str]) -> Iterator[tuple[str, Array]]:
    """Each order that fits the column, with the seconds that it gives; NaN where it gives none."""
    dates, seconds = zip(*map(_date_and_seconds, texts), strict=True)
    clock, distinct = np.array(seconds), set(dates) - {""}
    found = {
        order: {date: _day(date, forms) for date in distinct} for order, forms in _ORDERS.items()
    }
    counts = {order: sum(map(math.isfinite, days.values())) for order, days in found.items()}
    needed = _READABLE * sum(bool(re.search(r"\d", text)) for text in texts)
    fits = False
    for order, days in found.items():
        if counts[order] == max(counts.values()) > 0:
            values = np.array([days.get(date, math.nan) for date in dates]) * DAY
            if np.isfinite(values).sum() >= needed:
                fits = True
                yield order, values + np.nan_to_num(clock)
    # The time of day alone still shows the order and the gaps, whatever the language of the date.
    if not fits and np.isfinite(clock).sum() >= needed > 0:
        yield TIME_OF_DAY, clock


def _date_and_seconds(text: str) -> tuple[str, float]:
    text = _DOTTED.sub(r" \1:\3:\4", _COMPACT.sub(_with_marks, text.lower()))
    found = _CLOCK.search(text)
    if found is None:
        return text, math.nan
    hours, minutes, seconds = (int(found[part] or 0) for part in "hms")
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"] == "p")
    if found["fraction"] and not found["s"]:  # a stopwatch's 12:34.5
        hours, minutes, seconds = 0, hours, minutes
    zone = int(found["zone_h"] or 0) * _HOUR + int(found["zone_m"] or 0) * _MINUTE
    total = hours * _HOUR + minutes * _MINUTE + seconds + (zone if found["sign"] == "-" else -zone)
    date = f"{text[: found.start()]} {text[found.end() :]}".strip()
    return date, total + float(f"0.{found['fraction'] or 0}")


def _with_marks(found: re.Match[str]) -> str:
    clock = f" {found[4]}:{found[5]}:{found[6] or '00'}" if found[4] else ""
    return f"{found[1]}-{found[2]}-{found[3]}{clock}"


def _day(date: str, forms: Sequence[str]) -> float:
    """Days since 1970, or NaN if the date has none of these forms."""
    words = [
        word if word.isdecimal() else word[:3]
        for word in re.findall(r"\d+|[a-z]+", _NOISE.sub(" ", date))
    ]
    for form in forms:
        if form.count("%") == len(words):
            # A leap year stands in for a year that is not given.
            year = ("", "") if "%y" in form.lower() else (" 2000", " %Y")
            try:
                return (
                    datetime.strptime(" ".join(words) + year[0], form + year[1])
                    - datetime(1970, 1, 1)
                ).days
            except ValueError:
                continue
    return math.nan
