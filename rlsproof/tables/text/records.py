"""Text in which each value carries its name: JSON Lines, and name:value or name=value logs."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from rlsproof.core.errors import InputError
from rlsproof.report.wording import listed, printable
from rlsproof.tables import cells
from rlsproof.tables.limits import require_size
from rlsproof.tables.text.decoding import Lines
from rlsproof.tables.text.rows import Rows, rows_of_cells
from rlsproof.tables.text.shape import is_comment

Record = dict[str, str]

# The last lines that decide the kind of text, and the characters of each that are looked at.
_SAMPLE = 50
_LINE_START = 2000
_NAME = r"[^\W\d][\w.\[\]()/%°-]{0,60}"
_PAIR = re.compile(
    rf"(?<![\w.])({_NAME})\s*[:=]\s*(?!{_NAME}\s*[:=])"
    r'("[^"]*"|\d{4}-\d\d-\d\d \d\d:[^\s,;|]*|[-+]?\d+,\d[^\s,;|]*|[^\s,;|]*)'
)
# A terminal's or a logger's time stamp, before the first name.
_STAMP = re.compile(r"\d[-+\d:.,/ TZ]*(?<=[\dZ])")
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?)(?![eE]$)((?:[^\W\d]|[%°/])+)")


def json_rows(source: str, lines: Lines) -> Rows | None:
    """One object or one list to a line. Nested values become the columns a.b and a.1."""
    if re.match(r'\s*(?:\[\s*\{|[\[{]\s*$|\{\s*"[^"]*"\s*:\s*\[\s*$)', next(iter(lines.values()))):
        raise InputError(f"{source} is one JSON document; write one sample to a line (JSON Lines)")
    if not _most(lines, lambda line: re.match(r'\s*(?:\{\s*"|\[[^\[\]]*,[^\[\]]*\]\s*$)', line)):
        return None
    # Numbers stay text, so that they are read as those of any other file.
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    records, edges = {}, (min(lines), max(lines))
    for number, line in lines.items():
        try:
            if line.lstrip().startswith(("{", "[")):
                records[number] = dict(_flattened("", decoder.decode(line)))
        except (ValueError, RecursionError) as error:
            is_unbalanced = line.count("{") != line.count("}") or line.count("[") != line.count("]")
            if not (number in edges and is_unbalanced):  # a cut line is only left out
                raise InputError(
                    f"{source}, line {number}: this is not JSON ({getattr(error, 'msg', error)}). "
                    "Repair it, or choose the data with --lines FIRST:LAST"
                ) from None
    return _as_rows(source, records, lines.keys() - records.keys(), "JSON Lines", may_be_cut=False)


def named_value_rows(source: str, lines: Lines, start_is_known: bool) -> Rows | None:
    """A sample may take several lines. `start_is_known` says that the first line starts one."""
    if not _most(lines, lambda line: any(map(cells.is_numeric, _pairs(line).values()))):
        return None
    found = {
        n: pairs for n, line in lines.items() if not is_comment(line) and (pairs := _pairs(line))
    }
    counts = Counter(name for pairs in found.values() for name in pairs)
    # A line with none of the usual names is a message, such as "battery: 3.7".
    usual = {name for name, count in counts.items() if 2 * count > max(counts.values())} - {"time"}
    found = {n: pairs for n, pairs in found.items() if usual & pairs.keys() or not usual}
    records = _joined(source, found, start_is_known)
    _strip_units(records)
    rows = _as_rows(source, records, lines.keys() - found.keys(), "named values", may_be_cut=True)
    rows.harmless = {n for n, line in lines.items() if n in found or is_comment(line)}
    return rows


def has_bare_numbers(lines: Lines) -> bool:
    """Whether blanks part the values from their names, so that cells can be counted."""
    return _most(lines, lambda line: sum(map(cells.is_number, line.split())) > 1)


def _most(lines: Lines, test: Callable[[str], object]) -> bool:
    last = (line[:_LINE_START] for line in reversed(lines.values()) if not is_comment(line))
    sample = list(islice((line for line in last if re.search(r"\d", line)), _SAMPLE))
    return 2 * sum(bool(test(line)) for line in sample) > len(sample)


def _flattened(name: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _flattened(f"{name}.{key}" if name else str(key), item)
    else:
        yield name, "" if value is None else str(value)


def _pairs(line: str) -> Record:
    """The named values of a line, or none if it also holds numbers that have no name."""
    before, *parts = _PAIR.split(line)
    if re.search(r"(?<![\w/^])\d", " ".join(parts[2::3])):
        return {}
    pairs = {}
    if parts and (stamp := _STAMP.search(before)):
        text = stamp[0]
        is_stamp = cells.is_date_or_time(text) or (cells.is_number(text) and len(parts) > 3)
        if not is_stamp or re.search(r"\d", before[stamp.end() :]):
            return {}
        pairs["time"] = text
    seen = Counter(pairs.keys())
    for name, value in zip(parts[::3], parts[1::3], strict=True):
        seen[name] += 1
        pairs[name if seen[name] == 1 else f"{name} {seen[name]}"] = value.strip('"')
    return pairs


def _joined(source: str, found: dict[int, Record], start_is_known: bool) -> dict[int, Record]:
    """Join the lines of each sample, if a sample takes several."""
    keys = {
        n: next((name for name in pairs if name != "time"), "time") for n, pairs in found.items()
    }
    counts = Counter(keys.values())
    order = [key for key, count in counts.items() if 2 * count > max(counts.values())]
    if len(order) < 2 or any(order[0] in pairs and order[1] in pairs for pairs in found.values()):
        return found
    after_pause = Counter(key for n, key in keys.items() if n - 1 not in keys).most_common(1)[0]
    if after_pause[0] in order and 2 * after_pause[1] > counts[order[0]]:
        lead = order.index(after_pause[0])
        order = order[lead:] + order[:lead]
    elif keys[max(keys)] != order[-1] and not start_is_known:
        raise InputError(
            f"{source} gives {listed(list(map(printable, order)))} on lines of their own, and does "
            "not show which of them starts a sample. Give --lines N: where line N starts one"
        )
    records: dict[int, Record] = {}
    previous = len(order)
    for number, pairs in found.items():
        position = order.index(keys[number]) if keys[number] in order else previous
        if position <= previous:
            record = records[number] = {}
        record |= pairs
        previous = position
    return records


def _strip_units(records: dict[int, Record]) -> None:
    """Read 3.3V as 3.3, if the name never comes with another unit."""
    for name in {name for record in islice(records.values(), _SAMPLE) for name in record}:
        having = [record for record in records.values() if name in record]
        if _WITH_UNIT.fullmatch(having[len(having) // 2][name]):
            parts = [(record, _WITH_UNIT.fullmatch(record[name])) for record in having]
            if len({found[2] for _, found in parts if found}) == 1:
                for record, found in parts:
                    record[name] = found[1] if found else record[name]


def _as_rows(
    source: str, records: dict[int, Record], others: set[int], kind: str, may_be_cut: bool
) -> Rows:
    if not any(records.values()):
        raise InputError(f"{source} has no rows of numbers")
    # The names come in the order of the commonest record. A cut line may have spoiled names.
    usual = Counter(tuple(record) for record in records.values()).most_common(1)[0][0]
    inner = list(records.values())[1:-1] if may_be_cut else records.values()
    names = list(dict.fromkeys([*usual, *(name for record in inner for name in record)]))
    require_size(source, columns=len(names), size=len(names) * len(records))
    edges = {min(records), max(records)} if may_be_cut else set()
    cut = [n for n in edges if not records[n].keys() >= set(usual)]
    table = {n: [r.get(name, "") for name in names] for n, r in records.items() if n not in cut}
    rows = rows_of_cells(names, table, kind)
    rows.may_be_cut = may_be_cut
    rows.skipped = {"skipped as other text": sorted(others), "left out as cut short": sorted(cut)}
    return rows
