"""The ways in which people write a timestamp or a number.

A timestamp is defined once, in `_timestamps`, and serves both a table's cells and lines of text.
"""

import re
from functools import lru_cache
from typing import TypeAlias

Patterns: TypeAlias = tuple[re.Pattern[str], ...]

MISSING = {"", "na", "n/a", "nan", "nat", "none", "null", "unknown", "missing", "?", "-", "--"}
LONGEST = 80  # characters in a value
AS_NINES = str.maketrans("012345678", "9" * 9)

# How each month's name begins in English, French, German, Spanish, Italian, Dutch or Portuguese.
_MONTHS = [
    "jan jän ene gen",
    "feb fév fev",
    "mar mär mrz mrt maa",
    "apr avr abr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aoû aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec déc dez dic",
]
MONTHS = {start: number for number, starts in enumerate(_MONTHS, 1) for start in starts.split()}
MONTH_NAME = rf"(?i:(?:{'|'.join(MONTHS)})[^\W\d_]{{0,9}})\.?"
# Hours ahead of UTC. Names with several meanings, such as IST, are left out.
ZONES = {
    **{"Z": 0, "UTC": 0, "UT": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2},
    **{"MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9, "AEST": 10, "AEDT": 11, "EST": -5},
    **{"EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
}
# The units that may follow a number.
UNITS = {
    "ms": "ms|msec|milliseconds?",
    "seconds": "s|secs?|seconds?",
    "minutes": "mins?|minutes?",
    "hours": "h|hrs?|hours?",
    "days": "days?",
    "weeks": "weeks?",
    "years": "yrs?|years?",
}
UNIT = "|".join(UNITS.values())

_NAMED_ZONE = "|".join(ZONES)
_REAL_OFFSET = r"[+-](?:0\d|1[0-4]):?(?:00|30|45)"
_OFFSET = r"(?P<sign>[+-])\s?(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?"
# All that follows a clock in its cell must be a zone. In a line it could be "INFO" or "-5 degrees".
_ZONE_IN_CELL = rf"(?:\s*(?P<zone>Z|(?!AM|PM)[A-Z]{{2,5}}))?(?:\s*{_OFFSET})?(?:\s*[(\[].*[)\]])?"
_ZONE_IN_LINE = rf"(?: ?(?:{_NAMED_ZONE})\b)?(?: {_REAL_OFFSET}\b|[+-]\d\d?(?::?\d\d)?(?![\d:]))?"
# What may stand in the next column, and yet belong to a clock.
AFTER_CLOCK = rf"(?i:[ap]\.?m\.?)|(?:{_NAMED_ZONE})|(?:UTC|GMT)?{_REAL_OFFSET}"

_HALF = r"(?P<half>[apAP])\.?\s?[mM]\b\.?"
_HOURS_TO_SECONDS = (
    r"(?P<hour>\d\d?)(?:(?P<colon>[:h.])(?P<minute>\d\d)"
    r"(?:(?P=colon)(?P<second>\d\d)(?:%s(?P<fraction>\d{1,12}))?)?"
    rf"|(?=\s{{0,3}}[apAP]\.?[mM]))(?:\s{{0,3}}{_HALF})?"
)
_CLOCK = _HOURS_TO_SECONDS % "[.,:]"
_CLOCK_IN_LINE = _HOURS_TO_SECONDS % r"(?:[.:]|,(?=(?:\d{3}){1,3}\b))"  # a comma may just be one
_NO_NUMBER = r"(?=\d\d?\s?[:haApP])"  # with no date before it, 12.30 is no clock
_PACKED_CLOCK = r"(?P<hour>\d\d)(?P<minute>\d\d)(?:(?P<second>\d\d)(?:\.(?P<fraction>\d{1,12}))?)?"
_PACKED_DATE = r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?", rf"(?P<name>{MONTH_NAME})"
_YEAR, _GAP = r"(?P<year>\d{4}|\d\d(?!:))", r"(?:\sde\s|\sof\s|[\s,/-]{0,4})"
_DATES = [
    r"(?P<year>\d{4})[-/.:年]\s?(?P<month>\d\d?)[-/.:月]\s?(?P<day>\d\d?)[日.]?",
    r"(?P<first>\d\d?)(?P<mark>[-/.])\s?(?P<middle>\d\d?)(?P=mark)\s?(?P<last>\d{4}|\d\d)",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}[\s,/-]{{1,4}}{_YEAR}",
    rf"(?P<year>\d{{4}}){_GAP}{_NAME}{_GAP}{_DAY}",
]
_THEN = r"(?:T|_|:|,?\s{1,12}(?:at\s|-\s)?|,(?=\d\d?:))"
_WEEKDAY = r"(?:[^\W\d_]{2,12}\.?,?\s+)??"


def _timestamps(clock: str, zone: str) -> list[str]:
    """Every spelling of a moment that has a day."""
    return [
        *(rf"{date}(?:{_THEN}{clock}{zone})?" for date in _DATES),
        *(rf"{_NO_NUMBER}{clock}{zone},?\s(?:on\s)?{date}" for date in _DATES),
        rf"{_NAME}\s{{1,3}}{_DAY}\s{clock}{zone}\s(?P<year>\d{{4}})",  # as `date` prints
        rf"{_NAME}\s{{1,3}}{_DAY}\s{clock}\s(?P<year>\d{{4}}){zone}",  # as `git log` prints
        rf"{_NAME}\s{{1,3}}{_DAY}{_THEN}{_NO_NUMBER}{clock}{zone}",  # a system log has no year
        rf"{_DAY}\s{_NAME}{_THEN}{_NO_NUMBER}{clock}{zone}",
        rf"{_PACKED_DATE}[T _-]{_PACKED_CLOCK}{zone}",
        rf"{_PACKED_DATE}{_THEN}{clock}{zone}",
    ]


def _compiled(*patterns: str) -> Patterns:
    return tuple(map(re.compile, patterns))


def in_lines(*patterns: str) -> Patterns:
    """The same spellings, where they are not part of a longer word or number."""
    before, after = r"(?<![^\W_])(?<!\d[.:])", r"(?![^\W_]|\.\d|(?<!\d{3}):\d)"
    return _compiled(*(f"{before}(?:{pattern}){after}" for pattern in patterns))


IN_CELLS = _compiled(
    *(_WEEKDAY + timestamp for timestamp in _timestamps(_CLOCK, _ZONE_IN_CELL)),
    r"(?P<year>\d{4})[-/](?P<month>\d\d)",
    rf"{_NAME}[\s-]+(?P<year>\d{{4}})",
    _NO_NUMBER + _CLOCK + _ZONE_IN_CELL,
)
IN_LINES = in_lines(*_timestamps(_CLOCK_IN_LINE, _ZONE_IN_LINE))
CLOCK_IN_LINES = in_lines(rf"(?=\d\d?:){_CLOCK_IN_LINE}{_ZONE_IN_LINE}")
# All digits, and so read as dates only where something says that they are.
PACKED = _compiled(
    rf"{_PACKED_DATE}(?:{_PACKED_CLOCK})?",
    rf"(?P<first>\d\d)(?P<middle>\d\d)(?P<last>\d\d)(?P<packed>)(?: {_CLOCK}{_ZONE_IN_CELL})?",
)
# How columns of years, months and days are joined.
FROM_PARTS = _compiled(
    rf"(?P<year>\d{{2,4}})?/(?:(?P<month>\d\d?)|{_NAME})(?:/{_DAY})?(?: {_CLOCK}{_ZONE_IN_CELL})?"
)
NUMBER = re.compile(
    r"[-+−]?(?:\d+[.,]?\d*|[.,]\d+|\d{1,3}(?:[,.'’ \xa0\u202f]\d{3})+(?:[.,]\d+)?)"
    rf"(?:[eE][-+]?\d+)?(?: ?(?:{UNIT}))?"
)

_DIRECTIVES = {
    "%Y": r"(?P<year>\d{4})",
    "%y": r"(?P<year>\d\d)",
    "%m": r"(?P<month>\d\d?)",
    "%d": r"(?P<day>\d\d?)",
    "%j": r"(?P<day_of_year>\d{1,3})",
    "%H": r"(?P<hour>\d\d?)",
    "%I": r"(?P<hour>\d\d?)",
    "%M": r"(?P<minute>\d\d?)",
    "%S": r"(?P<second>\d\d?)",
    "%f": r"(?P<fraction>\d{1,12})",
    "%p": _HALF,
    "%b": _NAME,
    "%B": _NAME,
    "%a": r"[^\W\d_]{2,12}\.?",
    "%A": r"[^\W\d_]{2,12}",
    "%z": rf"(?:(?P<utc>Z)|{_OFFSET})",
    "%Z": r"(?P<zone>[A-Z]{1,5})",
    "%%": "%",
    " ": r"\s{1,12}",
}


def pattern_of(format: str) -> str:
    """A `strptime` pattern as one more spelling, so that it is read by the same rules."""
    pieces = re.findall(r"%.?|.", " ".join(format.split()))
    unknown = [piece for piece in pieces if piece[0] == "%" and piece not in _DIRECTIVES]
    if unknown or "%" not in format:
        raise ValueError(
            f"format = {format!r} is not known: pass 'unix', 'unix ms', 'excel', 'gaps', or a "
            f"pattern such as '%d/%m/%Y %H:%M', made with {' '.join(_DIRECTIVES).strip()}."
        )
    literals = (r"\d" if piece.isdigit() else re.escape(piece) for piece in pieces)
    pattern = "".join(map(_DIRECTIVES.get, pieces, literals))
    if len(fields := re.findall(r"<(\w+)>", pattern)) > len(set(fields)):
        raise ValueError(f"format = {format!r} gives a part twice: %m is a month, %M a minute.")
    return pattern


@lru_cache(maxsize=10_000)
def match_time(shape: str, patterns: Patterns = IN_CELLS) -> re.Match[str] | None:
    """`shape` is a text with each digit written as 9, so that one match serves many rows."""
    return next(filter(None, (pattern.fullmatch(shape) for pattern in patterns)), None)


def kind_of(text: str, own: Patterns = ()) -> str:
    """One of "number", "date" (with or without a time), "clock", and "" for anything else.

    Whatever fits the user's `own` format is "declared".
    """
    if len(text) > LONGEST:
        return ""
    shape = text.strip().translate(AS_NINES)
    if own and match_time(shape, own):
        return "declared"
    if NUMBER.fullmatch(shape):
        return "number"
    match = match_time(shape)
    if not match:
        return ""
    return "date" if {"year", "first", "day"} & match.re.groupindex.keys() else "clock"
