"""What the name of a column says about whether it is the time."""

import re

_UNITS = r"s|secs?|seconds?|[mnuµμ]s|(?:milli|micro|nano)(?:s|secs?|seconds?)|mins?|minutes|hours"
_TIME = (
    r"time|times|time ?stamps?|stamp|date|date ?time|epoch|uptime|elapsed|clock|utc"
    r"|millis|micros|x value|x axis"
    r"|zeit|zeitstempel|uhrzeit|datum|tiempo|tijd|tid|czas|время"
    r"|時間|时间|時刻|日時|시간"
)
_QUALIFIER = r"elapsed|unix|posix|epoch|utc|local|sim|simulation|relative|rel|absolute|abs|of day"
_TIME_NAME = re.compile(
    rf"(?:(?:{_QUALIFIER}) ?)?(?:{_TIME})(?: (?:{_TIME}|{_QUALIFIER}))?"
    rf"(?:(?: in)? ?(?:{_UNITS}|h))?"
    rf"|(?:temps|tempo)(?: in)? (?:{_UNITS})"
)
_TIME_WORD = re.compile(rf"(?:.* )?(?:{_TIME})(?: .*)?|secs?|seconds?|ms|ticks?|temps|tempo")
# With a capital, these are more often temperatures.
_SHORT = re.compile(rf"t(?:s|out)?|t\W*_?(?:in )?(?:{_UNITS})\W*")
_TIME_UNIT = re.compile(rf"(?:.* )?(?:{_UNITS})|sequence")
_COUNTER = re.compile(
    r"(?:(?:sample|row|frame|packet|record|step|seq|sequence|scan|tick)s? ?"
    r"(?:no|nr|num|number|id|index|count|counter)?"
    r"|index|idx|counter|iter|iteration|nr|no)"
)
_FIRST_COUNTER = re.compile(r"[ikn]|id|")


def is_time_name(name: str) -> bool:
    """Such as Time (s), t_ms or timestamp."""
    return bool(_SHORT.fullmatch(name.rpartition(".")[2]) or _TIME_NAME.fullmatch(_words(name)))


def hints_at_time(name: str, unit: str, is_first: bool) -> bool:
    """Such as gps_time, or a first column in seconds. A duration may be named so too."""
    # A slash makes a rate of it, as in m/s.
    units = [_words(text) for text in (name, unit) if is_first and "/" not in text]
    return bool(_TIME_WORD.fullmatch(_words(name)) or any(map(_TIME_UNIT.fullmatch, units)))


def is_time_unit(text: str) -> bool:
    return re.fullmatch(_UNITS, text.strip()) is not None


def is_counter_name(name: str, is_first: bool) -> bool:
    words = _words(name)
    return bool(_COUNTER.fullmatch(words) or (is_first and _FIRST_COUNTER.fullmatch(words)))


def _words(name: str) -> str:
    """In lower case and with single blanks, without the struct that it is a field of."""
    field = name.rstrip(".").rpartition(".")[2]
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", field))).lower()
