"""Reading a column of dates and times, in which rows may be spelled differently.

Rows are grouped by their shape, such as "99/99/9999 9:99 PM". One pattern match finds where the
fields of a shape lie, and NumPy then reads those digits from all its rows at once.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pplab.data.spellings import AS_NINES, MONTHS, ZONES, match_time

SECOND = 10**6  # everything is in microseconds
DAY = 86_400 * SECOND
ORDERS = {"day first": (2, 1, 0), "month first": (2, 0, 1), "year first": (0, 1, 2)}
_ANY_ORDER, _PACKED, _YEAR_LAST = 1, 2, 3  # loose dates, like 03/04/05, 030405 and 03/04/2005


@dataclass
class Dates:
    local: Any  # since 1970, as the clock on the wall showed
    offset: Any  # of that clock from UTC; NaN where no zone is given
    valid: Any
    dayfirst: bool | None = None

    @property
    def utc(self) -> Any:
        return self.local - np.nan_to_num(self.offset).astype(np.int64)


def read_dates(texts: Any, dayfirst: bool | None, *, compact: bool = False) -> Dates:
    """With `compact`, a run of 6, 8, 12 or 14 digits is a date."""
    texts = np.asarray(texts, dtype=object)
    groups, shapes = pd.factorize(np.array([t.translate(AS_NINES) for t in texts], dtype=object))
    fields: dict[str, Any] = defaultdict(lambda: np.zeros(len(texts), dtype=np.int64))
    offset, zones = np.full(len(texts), np.nan), set[str]()
    rows_by_shape = np.split(groups.argsort(kind="stable"), np.bincount(groups).cumsum()[:-1])
    for shape, rows in zip(shapes, rows_by_shape, strict=True):
        if len(shape) <= 80 and (match := match_time(shape, compact)):
            found = _fields(match, texts[rows])
            offset[rows] = found.pop("offset", np.nan)
            zones.add(match.groupdict().get("zone") or "")
            for name, values in found.items():
                fields[name][rows] = values
    if (unknown := zones - {"", *ZONES}) and len(zones) > 1:
        raise ValueError(
            f"the time zone {min(unknown)!r} is mixed with others and has no one meaning: "
            "replace it in the file by its offset, such as +05:30."
        )

    days = _days(fields["year"], fields["month"], fields["day"])
    if (loose := fields["loose"] > 0).any():
        days[loose], dayfirst = _in_some_order(fields, loose, texts[loose], dayfirst)
    hour, minute, second = fields["hour"], fields["minute"], fields["second"]
    clock = ((hour * 60 + minute) * 60 + second) * SECOND + fields["fraction"]
    valid = ~np.isnan(days) & (hour <= 24) & (minute < 60) & (second <= 60)
    valid &= fields["dated"] == fields["dated"].max()  # among dates, a time of day alone is lost
    return Dates(np.nan_to_num(days).astype(np.int64) * DAY + clock, offset, valid, dayfirst)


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
    if len(words.get("year", "")) == 2:
        found["year"] = _with_century(found["year"])
    if "name" in words:
        found["month"] = next(
            n for start, n in MONTHS.items() if words["name"].lower().startswith(start)
        )
    if "half" in words:
        afternoon = 12 if words["half"] in "pP" else 0
        found["hour"] = np.where(found["hour"] > 12, found["hour"], found["hour"] % 12 + afternoon)
    found["dated"] = int("year" in words or "first" in words)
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
    elif words.get("zone") in ZONES:
        found["offset"] = ZONES[words["zone"]] * 3600 * SECOND
    return found


def _with_century(year: Any) -> Any:
    return year + np.select([year < 69, year < 100], [2000, 1900], 0)


def _days(year: Any, month: Any, day: Any) -> Any:
    """Days since 1970, or NaN where there is no such date."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first = months.astype("datetime64[D]").astype(np.int64)
    next_first = (months + np.timedelta64(1, "M")).astype("datetime64[D]").astype(np.int64)
    real = (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= next_first - first)
    return np.where(real, first + day - 1, np.nan)


def _in_some_order(
    fields: dict[str, Any], rows: Any, texts: Any, dayfirst: bool | None
) -> tuple[Any, bool | None]:
    """Dates like 03/04/05, read in the one order that the whole column allows."""
    parts = [fields[name][rows] for name in ("first", "middle", "last")]
    kind = fields["loose"][rows]
    readings = {
        order: _days(_with_century(parts[y]), parts[m], parts[d])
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
                "settles it: pass dayfirst=True or dayfirst=False."
            )
    return days, dayfirst if others else order == "day first"
