"""The fields of a column of timestamps, such as the year and the hour, as arrays of numbers.

Rows are grouped by their shape, such as "99/99/9999 9:99 PM". One pattern match finds where the
fields of a shape lie, and NumPy then reads those digits from all its rows at once.

The fields are named after the groups of the patterns in `spellings`. A "loose" date, such as
03/04/05, has a "first", a "middle" and a "last", whose order is settled in `date_order`. There
are five more fields:

- "loose": which kind of loose date it is, or 0;
- "short year": 1 if the year has two digits;
- "has clock": 1 if there is a time of day;
- "days later": the days from 1 January, if the date is given as a day of the year;
- "may be range": 1 if the zone may be the end of a range, as in 09:30-10:00.
"""

import re
from collections import Counter, defaultdict
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from pplab_reader.calendar_days import HOUR, MINUTE
from pplab_reader.spellings import AS_NINES, LONGEST, MONTHS, ZONES, Patterns, match_time

Fields: TypeAlias = dict[str, Any]

# The kinds of loose date.
ANY_ORDER = 1  # as in 03/04/05
ALL_DIGITS = 2  # as in 030405
YEAR_LAST = 3  # as in 03/04/2005

RANGE = r"(?<![T:9])99?:99\s*-\s?99?:99"  # the shape of 09:30-10:00, but not of T09:30-10:00
MOST_DIGITS = 6  # that are read of a field, since a fraction of a second stops at microseconds
# An unusual spelling is believed if one row in this many has it, and at least this many do.
# Asking for fewer would lose fewer true dates, and take more stray values for dates.
ONE_ROW_IN = 10
FEWEST_ROWS = 2

# The groups of a pattern that give each part of a date.
_GIVEN_BY = {
    "year": ("year", "last"),
    "month": ("month", "name", "middle", "day_of_year"),
    "day": ("day", "first", "day_of_year"),
}


class Shape(NamedTuple):
    """The rows whose texts differ only in their digits, and the match of a spelling to them."""

    match: re.Match[str]  # against the text with each digit written as 9
    rows: Any  # their positions


def believed_shapes(cells: list[str], spellings: Patterns) -> list[Shape]:
    """The shapes of the cells that are taken for timestamps.

    Those in the column's usual spelling are. Another spelling counts if it gives the same parts
    of a date, and cannot be a stray value such as 1.2.10 or 123456: it has a full year between
    marks, or many rows use it.
    """
    shapes = _matching_shapes(cells, spellings)
    if not shapes:
        return []
    rows_with = Counter[Any]()
    for shape in shapes:
        rows_with[_spelling(shape.match)] += len(shape.rows)
    matches = [shape.match for shape in shapes]
    usual = max(matches, key=lambda match: (rows_with[_spelling(match)], _has_full_year(match)))
    many = max(FEWEST_ROWS, len(cells) / ONE_ROW_IN)

    believed = []
    for shape in shapes:
        if parts_given(shape.match) != parts_given(usual):
            continue
        spelling = _spelling(shape.match)
        is_common = spelling == _spelling(usual) or rows_with[spelling] >= many
        if is_common or _has_full_year(shape.match):
            believed.append(shape)
    return believed


def _matching_shapes(cells: list[str], spellings: Patterns) -> list[Shape]:
    """The cells grouped by their shape, without the shapes that fit none of the spellings."""
    shape_of_row = "\n".join(cells).translate(AS_NINES).split("\n")
    group_of_row, distinct = pd.factorize(np.array(shape_of_row, dtype=object))
    rows_by_group = group_of_row.argsort(kind="stable")
    starts = np.append(0, np.bincount(group_of_row).cumsum())  # of each group in `rows_by_group`
    shapes = []
    for i, text in enumerate(distinct):
        if len(text) <= LONGEST and (match := match_time(text, spellings)):
            shapes.append(Shape(match, rows_by_group[starts[i] : starts[i + 1]]))
    return shapes


def _spelling(match: re.Match[str]) -> tuple[Any, ...]:
    """A key that is equal for matches with the same pattern, mark (such as "/") and parts."""
    return match.re, match.groupdict().get("mark"), *sorted(parts_given(match))


def _year_digits(match: re.Match[str]) -> int:
    """The number of digits in a match's year, or in the last field of a loose date, or else 0."""
    groups = match.groupdict()
    for name in _GIVEN_BY["year"]:
        if groups.get(name):
            return len(groups[name])
    return 0


def _has_full_year(match: re.Match[str]) -> bool:
    """Whether a match has a year of four digits, and is not all digits as 20210315 is."""
    return _year_digits(match) == 4 and not match[0].isdigit()


def parts_given(match: re.Match[str]) -> set[str]:
    """The parts of a date that a matched timestamp has, among "year", "month" and "day"."""
    groups = match.groupdict()
    given = set()
    for part, names in _GIVEN_BY.items():
        if any(groups.get(name) for name in names):
            given.add(part)
    return given


def read_fields(shapes: list[Shape], texts: Any) -> tuple[Fields, Any]:
    """The fields of all the texts, and their offsets from UTC, as arrays with one for each text.

    A field is 0 wherever it is not given, and an offset is NaN. So a text with none of these
    shapes has month 0, and is no date.
    """
    fields: Fields = defaultdict(lambda: np.zeros(len(texts), dtype=np.int64))
    offset = np.full(len(texts), np.nan)
    for match, rows in shapes:
        its_fields = _fields_of_shape(match, texts[rows])
        offset[rows] = its_fields.pop("offset", np.nan)
        for name, values in its_fields.items():
            fields[name][rows] = values
    return fields, offset


def _fields_of_shape(match: re.Match[str], texts: Any) -> Fields:
    """The fields of texts that all have the matched shape, with their "offset" if they have a zone.

    Texts of one shape differ only in their digits, so they share any month's name and AM or PM.
    A field is an array, or one number if it is the same for all the texts.
    """
    groups = {name: text for name, text in match.groupdict().items() if text is not None}
    fields: Fields = {"year": 1970, "month": 1, "day": 1}  # for the parts that are not given
    fields.update(_numbers_in_groups(match, texts))
    fields["short year"] = _year_digits(match) == 2
    fields["has clock"] = any(part in groups for part in ("hour", "minute", "second"))
    if "day_of_year" in groups:
        fields["days later"] = fields["day_of_year"] - 1
        real = _is_day_of(fields["year"], fields["day_of_year"])
        fields["month"] = np.where(real, 1, 0)  # January, or no month and so no date
    if "name" in groups:  # the month is a word, as in "3 Mar 2021"
        fields["month"] = month_named(groups["name"])
    if "half" in groups and "hour" in groups:  # the "A" of AM, or the "P" of PM
        fields["hour"] = _on_24_hour_clock(fields["hour"], is_pm=groups["half"] in ("p", "P"))
    if "first" in groups:  # a "loose" date like 03/04/05, whose order is not known yet
        fields["loose"] = _kind_of_loose_date(groups)
    fields.update(_zone_fields(match, groups, fields))
    return fields


def _numbers_in_groups(match: re.Match[str], texts: Any) -> Fields:
    """For each group of the match that is all digits, the number that each text has there.

    The group "fraction", which is of a second, is given in microseconds.
    """
    # NumPy holds a character in 32 bits, so `digits[i, j]` is the digit at place j of text i.
    digits = texts.astype(str).view(np.int32).reshape(len(texts), -1) - ord("0")
    numbers = {}
    for name, text in match.groupdict().items():
        if text is None or not text.isdigit():
            continue
        start = match.start(name)
        length = min(len(text), MOST_DIGITS)
        place_values = 10 ** np.arange(length)[::-1]  # such as 100, 10, 1
        if name == "fraction":
            place_values *= 10 ** (MOST_DIGITS - length)
        numbers[name] = digits[:, start : start + length] @ place_values
    return numbers


def _is_day_of(year: Any, day_of_year: Any) -> Any:
    """A mask of the days, counted from 1, that their year has. A leap year has 366."""
    is_leap = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    days_in_year = np.where(is_leap, 366, 365)
    return (day_of_year >= 1) & (day_of_year <= days_in_year)


def month_named(name: str) -> int:
    """The number of the month with this name, from 1 to 12, or 0 if the name is not known."""
    for beginning, number in MONTHS.items():
        if name.lower().startswith(beginning):
            return number
    return 0


def _on_24_hour_clock(hour: Any, is_pm: bool) -> Any:
    """Hours with AM or PM, as hours from midnight. One past 12, as in "13:00 PM", is kept."""
    start_of_half = 12 if is_pm else 0
    return np.where(hour > 12, hour, start_of_half + hour % 12)


def _kind_of_loose_date(groups: dict[str, str]) -> int:
    """`YEAR_LAST` for a date like 03/04/2005, `ALL_DIGITS` for 030405, and else `ANY_ORDER`."""
    if len(groups["last"]) == 4:
        return YEAR_LAST
    if "packed" in groups:
        return ALL_DIGITS
    return ANY_ORDER


def _zone_fields(match: re.Match[str], groups: dict[str, str], fields: Fields) -> Fields:
    """The "offset" from UTC in microseconds, from a zone like +05:30 or CET, or {} without one.

    An unknown name counts as no zone, and a zone in digits also gets the field "may be range".
    `groups` holds the match's groups that took part, and `fields` the numbers in them.
    """
    if "sign" in groups:
        size = fields["zone_hour"] * HOUR + fields.get("zone_minute", 0) * MINUTE
        declared = "utc" in match.re.groupindex  # only the pattern of a caller's %z has this group
        return {
            "offset": -size if groups["sign"] == "-" else size,
            "may be range": not declared and bool(re.search(RANGE, match[0])),
        }
    name = groups["zone"] if "zone" in groups else groups.get("utc")
    if name in ZONES:
        return {"offset": ZONES[name] * HOUR}
    return {}
