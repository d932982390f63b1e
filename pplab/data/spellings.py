"""The ways in which people write numbers, dates, times of day and the names of columns."""

import re
import unicodedata
from functools import lru_cache

MISSING = {"", "na", "n/a", "nan", "nat", "none", "null", "unknown", "missing", "?", "-", "--"}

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
MONTH_NAME = rf"(?i:(?:{'|'.join(MONTHS)})[^\W\d_]*)\.?"
# Hours ahead of UTC. Names with several meanings, such as IST, are left out.
ZONES = {
    **{"Z": 0, "UTC": 0, "UT": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2},
    **{"MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9, "AEST": 10, "AEDT": 11, "EST": -5},
    **{"EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
}

_ZONE = (
    r"(?:\s*(?P<zone>Z|(?!AM|PM)[A-Z]{2,5}))?"
    r"(?:\s*(?P<sign>[+-])(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?)?(?:\s*[(\[].*[)\]])?"
)
_CLOCK = (
    r"(?P<hour>\d\d?)(?:(?P<colon>[:h.])(?P<minute>\d\d)"
    r"(?:(?P=colon)(?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?"
    r"|(?=\s*(?i:[ap]\.?m)))(?:\s*(?P<half>(?i:[ap]))(?i:\.?\s?m\.?))?"
)
_PACKED_CLOCK = r"(?P<hour>\d\d)(?P<minute>\d\d)(?:(?P<second>\d\d)(?:\.(?P<fraction>\d+))?)?"
_WEEKDAY = r"(?:[^\W\d_]{2,12}\.?,?\s+)??"
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?", rf"(?P<name>{MONTH_NAME})"
_YEAR, _GAP = r"(?P<year>\d{4}|\d\d)", r"(?:\s+de\s+|\s+of\s+|[\s,/-]*)"
_DATES = [
    r"(?P<year>\d{4})[-/.年]\s?(?P<month>\d\d?)[-/.月]\s?(?P<day>\d\d?)[日.]?",
    r"(?P<first>\d\d?)(?P<mark>[-/.])\s?(?P<middle>\d\d?)(?P=mark)\s?(?P<last>\d{4}|\d\d)",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}[\s,/-]+{_YEAR}",
    rf"(?P<year>\d{{4}}){_GAP}{_NAME}{_GAP}{_DAY}",
]
_THEN = r"(?:T|_|:|,?\s+(?:at\s+|-\s+)?|,)"
_PACKED_DATE = r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"
TIMES = [
    re.compile(pattern)
    for pattern in [
        *(rf"{_WEEKDAY}{date}(?:{_THEN}{_CLOCK}{_ZONE})?" for date in _DATES),
        rf"{_WEEKDAY}{_NAME}\s+{_DAY}\s+{_CLOCK}{_ZONE}\s+(?P<year>\d{{4}})",  # as `date` prints
        rf"{_PACKED_DATE}[T _-](?:{_PACKED_CLOCK}){_ZONE}",
        rf"{_PACKED_DATE}{_THEN}{_CLOCK}{_ZONE}",
        r"(?P<year>\d{4})[-/](?P<month>\d\d)",
        rf"{_NAME}[\s-]+(?P<year>\d{{4}})",
        rf"(?=\d\d?\s?[:haApP]){_CLOCK}{_ZONE}",
    ]
]
# All digits, and so read as dates only where something says that they are.
PACKED = [
    re.compile(rf"{_PACKED_DATE}(?:{_PACKED_CLOCK})?"),
    re.compile(rf"(?P<first>\d\d)(?P<middle>\d\d)(?P<last>\d\d)(?P<packed>)(?: {_CLOCK}{_ZONE})?"),
]
NUMBER = re.compile(
    r"[-+−]?(?:\d+[.,]?\d*|[.,]\d+|\d{1,3}(?:[,.'’ \xa0\u202f]\d{3})+(?:[.,]\d+)?)(?:[eE][-+]?\d+)?"
)
AS_NINES = str.maketrans("012345678", "9" * 9)


@lru_cache(maxsize=10_000)
def match_time(shape: str, packed: bool = False) -> re.Match[str] | None:
    """`shape` is a text with each digit written as 9, so that one match serves many rows."""
    patterns = TIMES + PACKED if packed else TIMES
    return next(filter(None, (pattern.fullmatch(shape) for pattern in patterns)), None)


def kind_of(text: str) -> str:
    """ "number", "date" (with or without a time), "clock", or "" for anything else."""
    if len(text) > 80:
        return ""
    shape = text.strip().translate(AS_NINES)
    if NUMBER.fullmatch(shape):
        return "number"
    match = match_time(shape)
    if not match:
        return ""
    fields = match.re.groupindex
    return "date" if "year" in fields or "first" in fields else "clock"


def plain(name: str) -> str:
    """A column's name in small letters, with no accents and single spaces."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    letters = unicodedata.normalize("NFKD", spaced).casefold()
    return " ".join(
        re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    )


def is_time_name(name: str) -> bool:
    words = (
        "t ts time times date dates datetime timestamp when arrival arrivals seconds secs "
        "minutes hours days years epoch datum zeit uhrzeit zeitpunkt zeitstempel fecha "
        "hora heure temps"
    )
    return bool(set(plain(name).split()) & set(words.split()))
