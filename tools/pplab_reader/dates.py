"""Reading a column of dates and times, in which rows may be spelled differently.

Rows are grouped by their shape, such as "99/99/9999 9:99 PM". One pattern match finds where the
fields of a shape lie, and NumPy then reads those digits from all its rows at once.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from pplab.model.arguments import is_number, shown
from pplab_reader.spellings import (
    AS_NINES,
    IN_CELLS,
    LONGEST,
    MONTHS,
    PACKED,
    ZONES,
    Patterns,
    match_time,
)

SECOND = 10**6  # everything is in microseconds
HOUR, DAY = 3600 * SECOND, 86_400 * SECOND
RANGE = r"(?<![T:9])99?:99\s*-\s?99?:99"
ORDERS = {"day first": (2, 1, 0), "month first": (2, 0, 1), "year first": (0, 1, 2)}
_GIVEN_BY = {
    "year": ("year", "last"),
    "month": ("month", "name", "middle", "day_of_year"),
    "day": ("day", "first", "day_of_year"),
}
_ANY_ORDER, _PACKED, _YEAR_LAST = 1, 2, 3  # loose dates, like 03/04/05, 030405 and 03/04/2005


@dataclass
class Dates:
    local: Any  # since 1970, as the clock on the wall showed
    offset: Any  # of that clock from UTC; NaN where no zone is given
    valid: Any
    clocked: Any  # which rows have a time of day
    dated: bool  # False for times of day alone
    dayfirst: bool | None


def read_dates(
    cells: list[str], spellings: Patterns, dayfirst: bool | None, window: Any = None
) -> Dates:
    """The `window` gives the year to dates that have none, or only two digits of it."""
    texts = np.array(cells, dtype=object)
    fields: dict[str, Any] = defaultdict(lambda: np.zeros(len(texts), dtype=np.int64))
    offset, matches = np.full(len(texts), np.nan), _in_the_usual_spelling(cells, spellings)
    for match, rows in matches:
        found = _fields(match, texts[rows])
        offset[rows] = found.pop("offset", np.nan)
        for name, values in found.items():
            fields[name][rows] = values
    _require_known_zones({match.groupdict().get("zone") or "" for match, _ in matches})

    given = _parts_given(matches[0][0]) if matches else set()
    last_year = _last_year(window)
    year = np.where(fields["short"], _with_century(fields["year"], last_year), fields["year"])
    days = _days(year, fields["month"], fields["day"]) + fields["days later"]
    if (loose := fields["loose"] > 0).any():
        _refuse_half_converted(fields, loose)
        days[loose], dayfirst = _in_some_order(fields, loose, texts[loose], dayfirst, last_year)
    if given and "year" not in given:
        days = _in_the_window(fields, read_window(window, dayfirst) if window else None)
    if not window:
        _require_one_century(days[(fields["short"] > 0) & ~np.isnan(days)])

    hour, minute, second = fields["hour"], fields["minute"], fields["second"]
    clock = ((hour * 60 + minute) * 60 + second) * SECOND + fields["fraction"]
    _refuse_ranges(texts, clock, offset, fields["may be range"] > 0)
    valid = ~np.isnan(days) & (hour <= 24) & (minute < 60) & (second <= 60)
    valid &= ~(abs(offset) > 15 * HOUR)
    local = np.nan_to_num(days).astype(np.int64) * DAY + clock
    return Dates(local, offset, valid, fields["clocked"] > 0, bool(given), dayfirst)


def read_window(window: Any, dayfirst: bool | None) -> tuple[int, int]:
    """The two ends of a window of dates, in UTC if they have zones."""
    ends = list(window) if isinstance(window, tuple | list) else []
    if len(ends) == 2 and not any(map(is_number, ends)):
        dates = [read_dates([str(end).strip()], IN_CELLS + PACKED, dayfirst) for end in ends]
        if all(end.valid[0] for end in dates):
            start, stop = (int(end.local[0]) - int(np.nan_to_num(end.offset[0])) for end in dates)
            if start >= stop:
                raise ValueError(
                    f"window = {shown(window)} is empty: it must stop after it starts."
                )
            return start, stop
    raise ValueError(
        f"window = {shown(window)} is not a pair of dates, as the times in this file need: "
        'pass one like ("2020-01-01", "2021-01-01").'
    )


def _in_the_usual_spelling(cells: list[str], spellings: Patterns) -> list[tuple[Any, Any]]:
    """The match and the rows of each shape that counts.

    Another spelling counts if it gives the same parts as the usual one, and cannot be a stray
    value such as 1.2.10 or 123456: it has a full year between marks, or many rows use it.
    """
    all_shapes = "\n".join(cells).translate(AS_NINES).split("\n")
    groups, shapes = pd.factorize(np.array(all_shapes, dtype=object))
    order, ends = groups.argsort(kind="stable"), np.append(0, np.bincount(groups).cumsum())
    matches, tally = [], Counter[Any]()
    for i, shape in enumerate(shapes):
        if len(shape) <= LONGEST and (match := match_time(shape, spellings)):
            matches.append((match, order[ends[i] : ends[i + 1]]))
            tally[_spelling(match)] += len(matches[-1][1])
    if not matches:
        return []
    usual = max((match for match, _ in matches), key=lambda m: (tally[_spelling(m)], _is_plain(m)))

    def counts(match: re.Match[str]) -> bool:
        many = tally[_spelling(match)] >= max(2, len(cells) / 10)
        believed = _spelling(match) == _spelling(usual) or _is_plain(match) or many
        return believed and _parts_given(match) == _parts_given(usual)

    return [(match, rows) for match, rows in matches if counts(match)]


def _spelling(match: re.Match[str]) -> tuple[Any, ...]:
    return match.re, match.groupdict().get("mark"), *sorted(_parts_given(match))


def _is_plain(match: re.Match[str]) -> bool:
    words = match.groupdict()
    return len(words.get("year") or words.get("last") or "") == 4 and not match[0].isdigit()


def _parts_given(match: re.Match[str]) -> set[str]:
    """Which of "year", "month" and "day" it has."""
    words = match.groupdict()
    return {part for part, groups in _GIVEN_BY.items() if any(map(words.get, groups))}


def _fields(match: re.Match[str], texts: Any) -> dict[str, Any]:
    digits = texts.astype(str).view(np.int32).reshape(len(texts), -1) - ord("0")
    words = {name: text for name, text in match.groupdict().items() if text is not None}
    found: dict[str, Any] = {"year": 1970, "month": 1, "day": 1}  # for a time of day alone
    for name, text in words.items():
        if text.isdigit():
            length = min(len(text), 6)
            powers = 10 ** np.arange(length)[::-1]
            if name == "fraction":
                powers *= 10 ** (6 - length)
            found[name] = digits[:, match.start(name) : match.start(name) + length] @ powers
    found["short"] = len(words.get("year", words.get("last", ""))) == 2
    found["clocked"] = bool({"hour", "minute", "second"} & words.keys())
    if "day_of_year" in words:
        later = found["day_of_year"] - 1
        found["days later"] = later
        found["month"] = (later >= 0) & (later < 365 + (found["year"] % 4 == 0))  # else no month
    if "name" in words:
        name = words["name"].lower()
        found["month"] = next((n for start, n in MONTHS.items() if name.startswith(start)), 0)
    if "half" in words:
        afternoon = 12 if words["half"] in "pP" else 0
        found["hour"] = np.where(found["hour"] > 12, found["hour"], found["hour"] % 12 + afternoon)
    if "first" in words:
        if len(words["last"]) == 4:
            found["loose"] = _YEAR_LAST
        elif "packed" in words:
            found["loose"] = _PACKED
        else:
            found["loose"] = _ANY_ORDER
    if "sign" in words:
        minutes = 60 * found.pop("zone_hour") + found.pop("zone_minute", 0)
        found["offset"] = int(words["sign"] + "60") * SECOND * minutes
        declared = "utc" in match.re.groupindex
        found["may be range"] = not declared and bool(re.search(RANGE, match[0]))
    elif (zone := words.get("zone", words.get("utc"))) in ZONES:
        found["offset"] = ZONES[zone] * HOUR
    return found


def _require_known_zones(zones: set[str]) -> None:
    if (unknown := zones - {"", *ZONES}) and len(zones) > 1:
        raise ValueError(
            f"the time zone {min(unknown)!r} is mixed with others and has no one meaning: "
            "replace it in the file by its offset, such as +05:30."
        )


def _refuse_ranges(texts: Any, clock: Any, offset: Any, may_be: Any) -> None:
    """In 09:30-10:00, what would be the zone is later than the clock."""
    ranges = may_be & (-offset > clock)
    if ranges.sum() > 0.6 * may_be.sum():
        raise ValueError(
            f"{texts[ranges][0]!r} seems to be a range of times: keep only the start of each in "
            "the file. If it is a time with its zone, pass a `format` that ends in %z."
        )


def _refuse_half_converted(fields: dict[str, Any], loose: Any) -> None:
    """A spreadsheet that expects the other order swaps what dates it can, and leaves the rest."""
    others = fields["day"][~loose & (fields["day"] > 0)]
    impossible = np.maximum(fields["first"], fields["middle"])[loose] > 12
    if min(len(others), len(impossible)) >= 2 and others.max() <= 12 and impossible.all():
        raise ValueError(
            "the dates up to the 12th of a month are spelled unlike the rest, as when a "
            "spreadsheet has swapped their days and months: go back to the original file."
        )


def _last_year(window: Any) -> int:
    """A year of two digits lies in the century about the window, or else in the one just past."""
    years = re.findall(r"(?<!\d)(?:1[5-9]|2\d)\d\d(?!\d)", str(window))
    return (int(years[0]) + int(years[-1])) // 2 + 50 if years else date.today().year + 5


def _with_century(year: Any, last: int) -> Any:
    return np.where(year < 100, last - (last - year) % 100, year)


def _require_one_century(days: Any) -> None:
    """A hole of over fifty years would close if the years on one side had another century."""
    years = np.unique(days // 365.25 + 1970).astype(int)
    if (np.diff(years) > 50).any():
        raise ValueError(
            f"the years have two digits, and would run from about {years[0]} to {years[-1]} with a "
            "long hole: pass a `window` that shows their century."
        )


def _in_the_window(fields: dict[str, Any], window: tuple[int, int] | None) -> Any:
    """Days since 1970, for dates with no year: each takes the first that the window allows."""
    if window is None or window[1] - window[0] > 366 * DAY:
        raise ValueError(
            "the dates have no year: pass a `window` of at most a year that holds them, such as "
            '("2024-11-01", "2025-02-01"), or add the years to the file.'
        )
    year = np.datetime64(window[0], "us").item().year
    this, following = (_days(np.int64(y), fields["month"], fields["day"]) for y in (year, year + 1))
    return np.where(this >= window[0] // DAY, this, following) + fields["days later"]


def _days(year: Any, month: Any, day: Any) -> Any:
    """Days since 1970, or NaN where there is no such date."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first = months.astype("datetime64[D]").astype(np.int64)
    next_first = (months + np.timedelta64(1, "M")).astype("datetime64[D]").astype(np.int64)
    real = (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= next_first - first)
    return np.where(real, first + day - 1, np.nan)


def _in_some_order(
    fields: dict[str, Any], rows: Any, texts: Any, dayfirst: bool | None, last_year: int
) -> tuple[Any, bool | None]:
    """Dates like 03/04/05, read in the one order that the whole column allows."""
    parts = [fields[name][rows] for name in ("first", "middle", "last")]
    kind = fields["loose"][rows]
    readings = {
        order: _days(_with_century(parts[y], last_year), parts[m], parts[d])
        for order, (y, m, d) in ORDERS.items()
        if order != "year first" or (kind != _YEAR_LAST).all()
    }
    possible = np.any([~np.isnan(days) for days in readings.values()], axis=0)
    fitting = {o: days for o, days in readings.items() if not np.isnan(days[possible]).any()}
    if not possible.any():
        return readings["day first"], dayfirst
    if dayfirst is not None:
        fitting.pop("month first" if dayfirst else "day first", None)
    if "year first" in fitting and len(fitting) > 1:
        # Mistaking a day for a year scatters the events over decades. Packed dates, as in 990201,
        # put the year first by custom, and the others put it last.
        spans = {order: np.ptp(days[possible]) for order, days in fitting.items()}
        tightest = spans.pop("year first") < min(spans.values())
        by_custom = (kind == _PACKED).all() and not dayfirst
        if by_custom and (tightest or len(set(texts)) < 3):
            fitting = {"year first": fitting["year first"]}
        elif dayfirst is not None or not tightest:
            del fitting["year first"]
    if not fitting:
        odd = {order: texts[np.isnan(days) & possible] for order, days in readings.items()}
        clashes = [f"{bad[0]!r} is not {order}" for order, bad in odd.items() if len(bad)]
        raise ValueError(
            f"the dates fit no one order with dayfirst={dayfirst}: {' and '.join(clashes)}. "
            "Change `dayfirst`, or mend those rows."
        )
    (order, days), *others = fitting.items()
    for other, other_days in others:
        if (differ := possible & (days != other_days)).any():
            raise ValueError(
                f"a date such as {texts[differ][0]!r} could be {order} or {other}, and no row "
                "settles it: pass dayfirst=True if the day is first, or else dayfirst=False."
            )
    return days, dayfirst if others else order == "day first"
