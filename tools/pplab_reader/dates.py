"""Reading a column of dates and times, in which rows may be spelled differently."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from pplab.model.arguments import is_number, shown
from pplab_reader.calendar_days import (
    DAY,
    DAYS_A_YEAR,
    HOUR,
    MINUTE,
    SECOND,
    days_since_1970,
    with_century,
)
from pplab_reader.date_fields import Fields, Shape, believed_shapes, parts_given, read_fields
from pplab_reader.date_order import read_in_one_order, refuse_half_converted
from pplab_reader.spellings import IN_CELLS, PACKED, ZONES, Patterns, kind_of
from pplab_reader.tables import WITH_PANDAS

FULL_YEAR = r"(?<!\d)(?:1[5-9]|2\d)\d\d(?!\d)"  # a whole number from 1500 to 2999
LARGEST_OFFSET = 15 * HOUR  # no zone is farther from UTC
LONGEST_YEAR = 366 * DAY
HALF_A_CENTURY = 50
YEARS_AHEAD = 5  # that a two-digit year may lie. More would suit plans, and misread old records.
# The share of the texts like 09:30-10:00 that must end later than they start, to be called ranges.
# Less would catch more ranges, and would refuse more mornings in zones west of Greenwich.
MOSTLY_RANGES = 0.6


@dataclass
class Dates:
    """A column of timestamps as they were read. The arrays have an entry for each row."""

    local: Any  # microseconds since 1970, as the clock on the wall showed them
    offset: Any  # of that clock from UTC; NaN where no zone is given
    valid: Any  # which rows are readable
    clocked: Any  # which rows have a time of day
    dated: bool  # False for times of day alone
    dayfirst: bool | None  # as it was given, or as the dates showed


def read_dates(
    cells: list[str], spellings: Patterns, dayfirst: bool | None, window: Any = None
) -> Dates:
    """The moments that the cells stand for. A cell that is no real moment is marked as not valid.

    The `window` gives the year to dates that have none, or only two digits of it.
    """
    texts = np.array(cells, dtype=object)
    shapes = believed_shapes(cells, spellings)
    fields, offset = read_fields(shapes, texts)
    _require_known_zones(shapes)

    parts = parts_given(shapes[0].match) if shapes else set()  # all the shapes give the same
    days, dayfirst = _read_days(fields, texts, parts, dayfirst, window)
    hour, minute, second = fields["hour"], fields["minute"], fields["second"]
    clock = hour * HOUR + minute * MINUTE + second * SECOND + fields["fraction"]
    _refuse_ranges(texts, clock, offset, fields["may be range"] > 0)

    real_clock = (hour <= 24) & (minute < 60) & (second <= 60)  # with 24:00, and leap seconds
    impossible_zone = abs(offset) > LARGEST_OFFSET
    return Dates(
        local=np.nan_to_num(days).astype(np.int64) * DAY + clock,
        offset=offset,
        valid=~np.isnan(days) & real_clock & ~impossible_zone,
        clocked=fields["has clock"] > 0,
        dated=bool(parts),
        dayfirst=dayfirst,
    )


def _read_days(
    fields: Fields, texts: Any, parts: set[str], dayfirst: bool | None, window: Any
) -> tuple[Any, bool | None]:
    """Each row's date in days since 1970, or NaN, and `dayfirst` as far as the dates settle it.

    `parts` says which of "year", "month" and "day" the dates have.
    """
    last_year = _last_year(window)
    short_year = fields["short year"] > 0
    year = np.where(short_year, with_century(fields["year"], last_year), fields["year"])
    days = days_since_1970(year, fields["month"], fields["day"]) + fields["days later"]

    loose = fields["loose"] > 0  # the dates like 03/04/05, whose order is not yet known
    if loose.any():
        refuse_half_converted(fields, loose)
        days[loose], dayfirst = read_in_one_order(fields, loose, texts[loose], dayfirst, last_year)
    if parts and "year" not in parts:
        ends = read_window(window, dayfirst) if window else None
        days = _days_in_the_window(fields, ends)
    if not window:
        _require_one_century(days[short_year & ~np.isnan(days)])
    return days, dayfirst


def is_window_of_clocks(window: Any) -> bool:
    """Whether a window is a pair of times of day, such as ("09:00", "17:00")."""
    is_pair = isinstance(window, tuple | list) and len(window) == 2
    return is_pair and all(kind_of(str(end)) == "clock" for end in window)


def read_window(window: Any, dayfirst: bool | None, overnight: bool = False) -> tuple[int, int]:
    """The two ends of a window of dates, in microseconds since 1970. Any zones become UTC.

    If `overnight`, a window of times of day is each run's, and may stop on the next day.
    """
    not_dates = ValueError(
        f"window = {shown(window)} is not a pair of dates, as these times need: "
        'pass one like ("2020-01-01", "2021-01-01"), or ("09:00", "17:00") for times of day.'
    )
    is_pair = isinstance(window, tuple | list) and len(window) == 2
    if not is_pair or any(is_number(end) for end in window):
        raise not_dates
    start, stop = (_read_one_moment(str(end).strip(), dayfirst) for end in window)
    if start is None or stop is None:
        raise not_dates
    if overnight and is_window_of_clocks(window):
        if np.isfinite(read_dates(list(map(str, window)), IN_CELLS, dayfirst).offset).any():
            raise ValueError(f"window = {shown(window)} goes by the local clock: drop its zones.")
        if start >= stop:
            stop += DAY
    if start >= stop:
        raise ValueError(f"window = {shown(window)} is empty: it must stop after it starts.")
    return start, stop


def _read_one_moment(text: str, dayfirst: bool | None) -> int | None:
    """A timestamp in microseconds since 1970, in UTC if it has a zone, or None if unreadable."""
    dates = read_dates([text], IN_CELLS + PACKED, dayfirst)
    if not dates.valid[0]:
        return None
    return int(dates.local[0]) - int(np.nan_to_num(dates.offset[0]))


def _require_known_zones(shapes: list[Shape]) -> None:
    """Raise if a zone's name is not known, such as IST, unless every timestamp has that name."""
    names = {shape.match.groupdict().get("zone") for shape in shapes}  # with None for no name
    unknown = [name for name in names if name and name not in ZONES]
    if unknown and len(names) > 1:
        raise ValueError(
            f"the time zone {min(unknown)!r} is mixed with others and has no one meaning, so "
            f"it must be replaced by its offset, such as +05:30. {WITH_PANDAS}"
        )


def _refuse_ranges(texts: Any, clock: Any, offset: Any, may_be_range: Any) -> None:
    """Raise if the texts like 09:30-10:00 seem to be ranges, and not times with a zone.

    In a range, the end that was read as the zone's `offset` is later than the `clock`.
    """
    ranges = may_be_range & (-offset > clock)
    if ranges.sum() > MOSTLY_RANGES * may_be_range.sum():
        raise ValueError(
            f"{texts[ranges][0]!r} seems to be a range of times: keep only the start of each in "
            "pandas, and pass the DataFrame. If it is a time with its zone, pass a `format` that "
            "ends in %z."
        )


def _last_year(window: Any) -> int:
    """The latest year that a year of two digits can stand for.

    It is half a century past the middle of the window, or a few years from now if the window
    names no year.
    """
    years = re.findall(FULL_YEAR, str(window))
    if not years:
        return date.today().year + YEARS_AHEAD
    middle = (int(years[0]) + int(years[-1])) // 2
    return middle + HALF_A_CENTURY


def _require_one_century(days: Any) -> None:
    """Raise if these dates, whose years had two digits, have a hole of over half a century.

    The hole would be shorter if the years on one side of it had another century.
    """
    years = np.unique(days // DAYS_A_YEAR + 1970).astype(int)
    if (np.diff(years) > HALF_A_CENTURY).any():
        raise ValueError(
            f"the years have two digits, and would run from about {years[0]} to {years[-1]} with a "
            "long hole: pass a `window` that shows their century."
        )


def _days_in_the_window(fields: Fields, window: tuple[int, int] | None) -> Any:
    """The days since 1970 of dates that have no year. They need a window of at most a year.

    A date is put in the year in which the window starts, or in the next if it would be too early.
    """
    if window is None or window[1] - window[0] > LONGEST_YEAR:
        raise ValueError(
            "the dates have no year: pass a `window` of at most a year that holds them, such as "
            '("2024-11-01", "2025-02-01"), or add the years to the file.'
        )
    start = window[0]
    year = np.datetime64(start, "us").item().year
    that_year = days_since_1970(np.int64(year), fields["month"], fields["day"])
    next_year = days_since_1970(np.int64(year + 1), fields["month"], fields["day"])
    return np.where(that_year >= start // DAY, that_year, next_year) + fields["days later"]
