"""The ways in which people write a timestamp or a number.

A timestamp is defined once, in `_timestamps`, and serves both a table's cells and lines of text.
The patterns' named groups, such as "year" and "hour", are the fields that `date_fields` reads.
"""

import re
from functools import lru_cache
from typing import TypeAlias

Patterns: TypeAlias = tuple[re.Pattern[str], ...]

MISSING = {"", "na", "n/a", "nan", "nat", "none", "null", "unknown", "missing", "?", "-", "--"}
LONGEST = 80  # characters in a value. Longer texts are taken for words, which saves matching them.
SIX_DIGITS = 6  # the length of a date like 990201, and of a clock like 134500
AS_NINES = str.maketrans("012345678", "9" * 9)  # turns a text into its shape, such as "99:99"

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
# The number of the month, from 1, for each of those beginnings.
MONTHS = {start: number for number, starts in enumerate(_MONTHS, 1) for start in starts.split()}
# One of those beginnings and any further letters, as in "Mar", "Sept." or "février".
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
_REAL_OFFSET = r"[+-](?:0\d|1[0-4]):?(?:00|30|45)"  # one that a zone could have: +0100 or -03:30
# Any offset, as in +1, -0500 or +05:30.
_OFFSET = r"(?P<sign>[+-])\s?(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?"
# All that follows a clock in its cell must be a zone, as in "Z", " IST" or " GMT+0100 (CET)".
_ZONE_IN_CELL = rf"(?:\s*(?P<zone>Z|(?!AM|PM)[A-Z]{{2,5}}))?(?:\s*{_OFFSET})?(?:\s*[(\[].*[)\]])?"
# In a line it could be "INFO" or "-5 degrees". So a name must be known, and an offset must be a
# real one or touch the clock.
_ZONE_IN_LINE = rf"(?: ?(?:{_NAMED_ZONE})\b)?(?: {_REAL_OFFSET}\b|[+-]\d\d?(?::?\d\d)?(?![\d:]))?"
# What may stand in the next column, and yet belong to a clock: "PM", "CET" or "UTC+01:00".
AFTER_CLOCK = rf"(?i:[ap]\.?m\.?)|(?:{_NAMED_ZONE})|(?:UTC|GMT)?{_REAL_OFFSET}"
# The midnight that a spreadsheet adds to a date, as in " 0:00", "T00:00:00" or " 12:00 AM".
MIDNIGHT = r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$"

_HALF = r"(?P<half>[apAP])\.?\s?[mM]\b\.?"  # as in "PM" or "a.m."
# As in "9:05", "9h05", "09.05.30", "9:05:30.25 pm" or "9 pm". %s is the mark before a fraction.
_HOURS_TO_SECONDS = (
    r"(?P<hour>\d\d?)(?:(?P<colon>[:h.])(?P<minute>\d\d)"
    r"(?:(?P=colon)(?P<second>\d\d)(?:%s(?P<fraction>\d{1,12}))?)?"
    rf"|(?=\s{{0,3}}[apAP]\.?[mM]))(?:\s{{0,3}}{_HALF})?"
)
_CLOCK = _HOURS_TO_SECONDS % "[.,:]"
# In a line a comma may be punctuation, so it starts a fraction only before 3, 6 or 9 digits.
_CLOCK_IN_LINE = _HOURS_TO_SECONDS % r"(?:[.:]|,(?=(?:\d{3}){1,3}\b))"
_NO_NUMBER = r"(?=\d\d?\s?[:haApP])"  # with no date before it, 12.30 is no clock
# As in 1345, 134500 or 134500.25.
_PACKED_CLOCK = r"(?P<hour>\d\d)(?P<minute>\d\d)(?:(?P<second>\d\d)(?:\.(?P<fraction>\d{1,12}))?)?"
_PACKED_DATE = r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"  # as in 20210314
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?"  # as in "3", "3rd" or "3."
_NAME = rf"(?P<name>{MONTH_NAME})"
_YEAR = r"(?P<year>\d{4}|\d\d(?!:))"  # two digits before a colon are an hour
_GAP = r"(?:\sde\s|\sof\s|[\s,/-]{0,4})"  # between the parts, as in "3rd of May, 2021"
_DATES = [
    # 2021-03-14 or 2021年3月14日
    r"(?P<year>\d{4})[-/.:年]\s?(?P<month>\d\d?)[-/.:月]\s?(?P<day>\d\d?)[日.]?",
    # 14/03/2021 or 3.14.21, in an order that only the whole column can show
    r"(?P<first>\d\d?)(?P<mark>[-/.])\s?(?P<middle>\d\d?)(?P=mark)\s?(?P<last>\d{4}|\d\d)",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",  # 14 March 2021 or 14-Mar-21
    rf"{_NAME}{_GAP}{_DAY}[\s,/-]{{1,4}}{_YEAR}",  # March 14, 2021
    rf"(?P<year>\d{{4}}){_GAP}{_NAME}{_GAP}{_DAY}",  # 2021 Mar 14
]
# What stands between a date and its clock, such as "T", ", " or " at ".
_THEN = r"(?:T|_|:|,?\s{1,12}(?:at\s|-\s)?|,(?=\d\d?:))"
_WEEKDAY = r"(?:[^\W\d_]{2,12}\.?,?\s+)??"  # any word, such as "Thu, ", if it is needed to match


def _timestamps(clock: str, zone: str) -> list[str]:
    """A pattern for each spelling of a moment that has a day, given those of a clock and a zone."""
    return [
        *(rf"{date}(?:{_THEN}{clock}{zone})?" for date in _DATES),  # a date, and perhaps a clock
        *(rf"{_NO_NUMBER}{clock}{zone},?\s(?:on\s)?{date}" for date in _DATES),  # the reverse
        rf"{_NAME}\s{{1,3}}{_DAY}\s{clock}{zone}\s(?P<year>\d{{4}})",  # as `date` prints
        rf"{_NAME}\s{{1,3}}{_DAY}\s{clock}\s(?P<year>\d{{4}}){zone}",  # as `git log` prints
        rf"{_NAME}\s{{1,3}}{_DAY}{_THEN}{_NO_NUMBER}{clock}{zone}",  # a system log has no year
        rf"{_DAY}\s{_NAME}{_THEN}{_NO_NUMBER}{clock}{zone}",  # 14 Mar 09:05
        rf"{_PACKED_DATE}[T _-]{_PACKED_CLOCK}{zone}",  # 20210314T090500
        rf"{_PACKED_DATE}{_THEN}{clock}{zone}",  # 20210314 09:05
    ]


def _compiled(*patterns: str) -> Patterns:
    return tuple(map(re.compile, patterns))


def in_lines(*patterns: str) -> Patterns:
    """The patterns, compiled to match only where they are not part of a longer word or number."""
    before = r"(?<![^\W_])(?<!\d[.:])"  # no letter or digit, and nothing like "1." or "1:"
    # No letter or digit, and nothing like ".5". Nor ":5", unless it follows three digits.
    after = r"(?![^\W_]|\.\d|(?<!\d{3}):\d)"
    return _compiled(*(f"{before}(?:{pattern}){after}" for pattern in patterns))


IN_CELLS = _compiled(
    *(_WEEKDAY + timestamp for timestamp in _timestamps(_CLOCK, _ZONE_IN_CELL)),
    r"(?P<year>\d{4})[-/](?P<month>\d\d)",  # 2021-03
    rf"{_NAME}[\s-]+(?P<year>\d{{4}})",  # March 2021
    _NO_NUMBER + _CLOCK + _ZONE_IN_CELL,  # a time of day alone
)
IN_LINES = in_lines(*_timestamps(_CLOCK_IN_LINE, _ZONE_IN_LINE))
CLOCK_IN_LINES = in_lines(rf"(?=\d\d?:){_CLOCK_IN_LINE}{_ZONE_IN_LINE}")
# All digits, and so read as dates only where something says that they are.
PACKED = _compiled(
    rf"{_PACKED_DATE}(?:{_PACKED_CLOCK})?",  # 20210314 or 202103140905
    # 210314 or "210314 09:05". The empty group only marks this spelling.
    rf"(?P<first>\d\d)(?P<middle>\d\d)(?P<last>\d\d)(?P<packed>)(?: {_CLOCK}{_ZONE_IN_CELL})?",
)
# How columns of years, months and days are joined: "2021/03/14 09:05", "2021/Mar" or "/03/14".
FROM_PARTS = _compiled(
    rf"(?P<year>\d{{2,4}})?/(?:(?P<month>\d\d?)|{_NAME})(?:/{_DAY})?(?: {_CLOCK}{_ZONE_IN_CELL})?"
)
# As in "-12", "12,5", ".5", "1 234.5", "1e-3" or "5 min".
NUMBER = re.compile(
    r"[-+−]?(?:\d+[.,]?\d*|[.,]\d+|\d{1,3}(?:[,.'’ \xa0\u202f]\d{3})+(?:[.,]\d+)?)"
    rf"(?:[eE][-+]?\d+)?(?: ?(?:{UNIT}))?"
)

# The pattern for each piece of a `strptime` format.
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
    """The regular expression for a `strptime` format, with the same groups as the other spellings.

    It is an error if the format has no directive, an unknown one, or two for the same part.
    """
    pieces = re.findall(r"%.?|.", " ".join(format.split()))  # directives, and single characters
    unknown = [piece for piece in pieces if piece.startswith("%") and piece not in _DIRECTIVES]
    if unknown or "%" not in format:
        raise ValueError(
            f"format = {format!r} is not known: pass 'unix', 'unix ms', 'excel', 'gaps', or a "
            f"pattern such as '%d/%m/%Y %H:%M', made with {' '.join(_DIRECTIVES).strip()}."
        )
    pattern = "".join(_pattern_of_piece(piece) for piece in pieces)
    group_names = re.findall(r"<(\w+)>", pattern)
    if len(group_names) > len(set(group_names)):
        raise ValueError(f"format = {format!r} gives a part twice: %m is a month, %M a minute.")
    return pattern


def _pattern_of_piece(piece: str) -> str:
    """The regular expression for one directive of a format, such as "%Y", or for one character."""
    if piece in _DIRECTIVES:
        return _DIRECTIVES[piece]
    if piece.isdigit():  # it must match a shape, in which every digit is a 9
        return r"\d"
    return re.escape(piece)


@lru_cache(maxsize=10_000)
def match_time(shape: str, patterns: Patterns = IN_CELLS) -> re.Match[str] | None:
    """The match of the first of the patterns that fits the whole shape, or None.

    A shape is a text with each digit written as 9, so that one cached match serves many rows.
    """
    for pattern in patterns:
        if match := pattern.fullmatch(shape):
            return match
    return None


def kind_of(text: str, own: Patterns = ()) -> str:
    """What a text is: a "number", a "date" (with or without a time), a "clock", or else "".

    Whatever fits the pattern of the caller's `own` format is "declared".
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
    has_date = any(group in match.re.groupindex for group in ("year", "first", "day"))
    return "date" if has_date else "clock"
