"""The settings that instruments write among their data, where they could pass for samples.

Most exports need nothing here: their settings are a title, and the names and units follow it.
"""

import re
from itertools import islice

from rlsproof.tables.cells import split
from rlsproof.tables.text.decoding import Lines
from rlsproof.tables.text.layout import Layout

# An instrument lists fewer settings than this.
_SETTINGS = 40
_LABVIEW_START = re.compile(r"LabVIEW Measurement|Channels[\t,]|\*\*\*Start_Special")
_LABVIEW_END = re.compile(r"\*\*\*End_(?:of_Header|Special)")
_MONITOR_STAMP = re.compile(r"^\[?(?:[-\d/.]+[ T])?\d\d:\d\d:\d\d(?:\.\d+)?\]?(?: ->|:)? +")
# Not a zone such as +0100, nor a decimal comma between blanks.
_FIRST_NUMBER = re.compile(r"(?![-+]\d{4}\b)[-+]?[\d.][-+\d.eE]*(?:[;\t]|, |,\S*$)")
_NAMED_SETTING = re.compile(r'\s*"?[^\W\d]')


def without_monitor_stamps(lines: Lines) -> Lines | None:
    """The lines less the time of arrival that a serial monitor puts before each, if it does.

    No delimiter follows that stamp, so it would hide the first number of the row.
    """
    last = list(islice(reversed(lines.values()), _SETTINGS))
    stamps = ((line, _MONITOR_STAMP.match(line)) for line in last)
    hidden = sum(bool(stamp and _FIRST_NUMBER.match(line, stamp.end())) for line, stamp in stamps)
    if 2 * hidden <= len(last):
        return None
    return {number: _MONITOR_STAMP.sub("", line) for number, line in lines.items()}


def settings_lines(lines: Lines) -> tuple[set[int], int | None]:
    """The lines that hold settings, and the line of names if it is among them."""
    top = dict(islice(lines.items(), _SETTINGS))
    if any(map(_LABVIEW_END.match, top.values())):
        return _labview_headers(lines), None
    # Yokogawa gives each setting as a row, named in a first column that samples leave empty.
    names = next((n for n, line in top.items() if re.match(r'"?TraceName\b', line)), None)
    return {n for n, line in top.items() if names and _NAMED_SETTING.match(line)}, names


def _labview_headers(lines: Lines) -> set[int]:
    """A .lvm file has a header of its own, and one for each segment."""
    found, inside = set(), True
    for number, line in lines.items():
        inside = (inside or bool(_LABVIEW_START.match(line))) and not line.startswith("X_Value")
        if inside or _LABVIEW_END.match(line):
            found.add(number)
        inside = inside and not _LABVIEW_END.match(line)
    return found


def names_beside_settings(layout: Layout, lines: Lines) -> list[str]:
    """The layout's names, unless settings stand to the left of each channel, as Tektronix has it.

    Each channel then takes a setting's name, its value, its unit, the time and the signal.
    """
    shape = layout.shape
    top = [split(line, shape.delimiter) for line in islice(lines.values(), _SETTINGS)]
    names = list(layout.names)
    for i, cell in enumerate(top[0]):
        if (
            cell == "Record Length"
            and {i + 3, i + 4} <= set(shape.numeric)
            and i not in shape.numeric
        ):
            sources = (row[i + 1] for row in top if row[i : i + 1] == ["Source"] and row[i + 1 :])
            names[i : i + 5] = [*["settings"] * 3, "Time", names[i + 4] or next(sources, "")]
    return names
