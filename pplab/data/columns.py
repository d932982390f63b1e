"""Finding the column of times in a table, and reading it."""

import difflib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from pplab.data.dates import DAY, SECOND, Dates, read_dates
from pplab.data.numbers import read_numbers, step_of
from pplab.data.spellings import MISSING, MONTH_NAME, is_time_name, kind_of, plain
from pplab.data.tables import Table

PARTS = {
    "year": "year|yr|yyyy|iyear|jahr|annee|ano",
    "month": "month|mon|mo|imonth|monat|mois|mes",
    "day": "day|dy|dd|iday|tag|jour|dia",
    "hour": "hour|hr|hh",
    "minute": "minute|min|mn",
    "second": "second|sec|ss",
}
BOOKKEEPING = r"updat|modif|edited|export|import|retrieved|synced"
ROW_NUMBERS = r"(.* )?(id|index|row|no|nr|number)|rownames|n|unnamed \d+"
GAPS = r"wait|gap|inter ?(val|arrival)|duration|between|service|reaction|response"
MIDNIGHT = r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$"
DAYISH = rf"date|days?|(\d\d?\W?)?{MONTH_NAME}"
STEPS = [DAY, *(SECOND * s for s in (3600, 1800, 900, 600, 300, 60, 1)), 100_000, 10_000, 1000]


@dataclass
class Column:
    name: str
    values: Any  # floats, or for dates microseconds since 1970
    step: Any = 0.0
    dated: bool = False
    zoned: bool = False
    dayfirst: bool | None = None
    notes: list[str] = field(default_factory=list)
    losses: list[str] = field(default_factory=list)  # rows that were left out, and why


def read_column(
    table: Table, named: Sequence[str | int], dayfirst: bool | None, decimal: str | None
) -> Column:
    chosen = [_position(table, name) for name in named] or _choose(table)
    name, texts = " + ".join(_label(table, i) for i in chosen), _texts(table, chosen)
    if len(chosen) == 1 and _kind(table, chosen[0]) not in ("date", "clock", "packed"):
        values = read_numbers(texts[0], decimal, table.separator)
        valid = ~np.isnan(values)
        column = Column(name, values[valid], step_of(values[valid]) if valid.any() else 0.0)
        if "date" in plain(name) and ((column.values > 1e4) & (column.values < 8e4)).all():
            column.notes.append("These look like a spreadsheet's dates, which count days.")
    else:
        dates = read_dates(_joined(table, chosen, texts), dayfirst, compact=True)
        valid = dates.valid
        column = _dated(name, dates)
        if _kind(table, chosen[0]) == "clock" and len(chosen) == 1:
            column.notes.append("The times have no dates, and were all put on one day.")

    if not valid.all():
        bad = " ".join(part.iloc[np.argmin(valid)] for part in texts)[:60]
        lost = f"{np.sum(~valid):,} of {len(valid):,} rows have no readable time in column {name}"
        if valid.mean() < 0.5:
            raise ValueError(
                f"{lost}, such as {bad!r}. Pass another `column`, or write the times as numbers "
                "or as dates like 2020-01-31 14:05."
            )
        column.losses.append(f"{lost} (the first is {bad!r})")
    if table.totals:
        column.losses.append(f"{table.totals} rows at the end are totals")
    return column


def _texts(table: Table, chosen: list[int]) -> list[Any]:
    """The chosen columns, with an AM or PM that stands in the next column joined on."""
    after = chosen[-1] + 1
    neighbours = _values(table, after) if after < len(table.names) else []
    if neighbours and all(re.fullmatch(r"(?i)[ap]\.?m\.?", value) for value in neighbours):
        *texts, half = table.columns([*chosen, after])
        return [*texts[:-1], texts[-1] + " " + half]
    unnamed_next = neighbours and table.names[chosen[-1]] and not table.names[after]
    if unnamed_next and _split_at_decimal_comma(table, chosen[-1]):
        raise ValueError(
            "the rows have more columns than the header, as if commas both separate the columns "
            "and mark decimals: save the file with semicolons or tabs, or name every column."
        )
    return table.columns(chosen)


def _split_at_decimal_comma(table: Table, i: int) -> bool:
    """Whether column i and the next could be the two halves of numbers like 3,25."""
    halves = _values(table, i) + _values(table, i + 1)
    return table.separator == "," and all(map(str.isdecimal, halves))


def _dated(name: str, dates: Dates) -> Column:
    local, offset = dates.local[dates.valid], dates.offset[dates.valid]
    column = Column(name, local, 0, dated=True, dayfirst=dates.dayfirst)
    if np.isfinite(offset).any():
        column.zoned = True
        if missing := np.isnan(offset).sum():
            column.notes.append(
                f"Times with no zone were given that of the row before: {missing:,}."
            )
        column.values = local - pd.Series(offset).ffill().bfill().to_numpy().astype(np.int64)
    column.step = next((step for step in STEPS if not (local % step).any()), 0)
    moments = local.astype("datetime64[us]")
    if len(set(local[:1000])) > 3 and (moments == moments.astype("datetime64[M]")).all():
        yearly = (moments == moments.astype("datetime64[Y]")).all()
        column.step = round(365.25 * DAY / (1 if yearly else 12))
    return column


def _joined(table: Table, chosen: list[int], texts: list[Any]) -> Any:
    """One text a row, from a date and a time of day, or from a year, a month, a day and so on."""
    if len(chosen) == 2 and _kind(table, chosen[0]) == "clock":
        chosen, texts = chosen[::-1], texts[::-1]
    first = _kind(table, chosen[0])
    if first == "packed" or (len(chosen) == 2 and texts[0].str.len().max() == 6):
        texts[0] = _packed_date(texts[0])
    if len(chosen) == 1:
        return texts[0]
    if first in ("date", "packed") and len(chosen) > 2:  # a date, an hour, a minute and so on
        clock = texts[1]
        for part in texts[2:]:
            clock = clock + ":" + part.str.zfill(2)
        return texts[0].str.replace(MIDNIGHT, "", regex=True) + " " + clock
    if len(chosen) == 2 and texts[0].str.len().max() > 4:
        texts[0] = texts[0].str.replace(MIDNIGHT, "", regex=True)
        clock = texts[1]
        numeric = _kind(table, chosen[1]) in ("number", "packed")
        if numeric and not clock.str.contains(".", regex=False).any():  # 13, 1345 or 134500
            longest = int(clock.str.len().max())
            width = longest + longest % 2
            padded = clock.mask(clock != "", clock.str.zfill(width).str.ljust(6, "0"))
            clock = padded.str.replace(r"^(\d\d)(\d\d)(\d\d)$", r"\1:\2:\3", regex=True)
        return texts[0] + " " + clock.mask(clock == "", "?")
    roles = [_part(table.names[i]) for i in chosen]
    if set(roles) == set(list(PARTS)[: len(roles)]):  # named, and so in any order
        texts = [texts[roles.index(role)] for role in list(PARTS)[: len(roles)]]
    parts = [part.str.replace(r"\.0+$", "", regex=True) for part in texts]
    year = parts[0]
    joined = year.str.zfill(4) if year.str.len().max() > 2 else year
    for mark, part in zip("-- ::", parts[1:], strict=False):
        two_digits = part.mask(part == "", "?").str.replace(r"^(?=\d(\.|$))", "0", regex=True)
        joined = joined + mark + two_digits
    ends_with_hour = len(texts) == 4 and not texts[3].str.contains(":").any()
    return joined + ":00" if ends_with_hour else joined


def _packed_date(texts: Any) -> Any:
    """A spreadsheet drops the leading zeros of a date like 000201."""
    return texts.mask(texts.str.fullmatch(r"\d{3,5}"), texts.str.zfill(6))


def _part(name: str) -> str | None:
    return next((part for part, words in PARTS.items() if re.fullmatch(words, plain(name))), None)


def _label(table: Table, i: int) -> str:
    return repr(table.names[i]) if table.names[i] else str(i)


def _position(table: Table, name: str | int) -> int:
    if name in table.names and table.names.count(str(name)) == 1:
        return table.names.index(str(name))
    if isinstance(name, int) and 0 <= name < len(table.names):
        return name
    alike = [i for i, other in enumerate(table.names) if other and plain(other) == plain(str(name))]
    if len(alike) == 1:
        return alike[0]
    if alike:
        raise ValueError(f"column = {name!r} names {len(alike)} columns: pass one of {alike}.")
    labels = ", ".join(_label(table, i) for i in range(len(table.names)))
    near = difflib.get_close_matches(str(name), table.names, n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    raise ValueError(f"column = {name!r} is not in the file, whose columns are {labels}.{hint}")


def _values(table: Table, i: int) -> list[str]:
    return [row[i] for row in table.sample if row[i].lower() not in MISSING]


def _kind(table: Table, i: int) -> str:
    """The commonest kind in a column; "packed" is for numbers that are dates, like 20200131."""
    values = _values(table, i)
    kinds = Counter(map(kind_of, values))
    kind = max(kinds, key=lambda kind: (kinds[kind], kind), default="")
    if kind == "number":
        numbers = [value for value in values if kind_of(value)]
        if _are_packed_dates(numbers, table.names[i]):
            return "packed"
    return kind


def _are_packed_dates(numbers: list[str], name: str) -> bool:
    """Nearly all are like 20200131, or else all are like 200131 and the name says "date"."""
    month_day = r"(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
    full_date = rf"(1[89]|20)\d\d{month_day}(\d{{4}}|\d{{6}})?"
    full = [number for number in numbers if re.fullmatch(full_date, number)]
    if len(full) >= 0.9 * len(numbers):
        return True
    short = all(re.fullmatch(r"\d{3,6}", number) for number in numbers)
    some_have_six = any(len(number) == 6 for number in numbers)
    named_as_date = bool(re.search(r"\bdat(e|um)|fecha", plain(name)))
    return short and some_have_six and named_as_date


def _choose(table: Table) -> list[int]:
    everything = range(len(table.names))
    kinds = [_kind(table, i) for i in everything]
    names = [plain(name) for name in table.names]
    parts = {_part(name): i for i, name in enumerate(table.names)}
    dates = [i for i in everything if kinds[i] in ("date", "packed")]
    clocks = [i for i in everything if kinds[i] == "clock"]
    numbers = [i for i in everything if kinds[i] == "number"]
    if not dates and clocks and numbers:
        before_clock = clocks[0] - 1
        if len(table.sample[-1][before_clock]) == 6:
            dates = [before_clock]  # 990201 before a time of day
    events = [i for i in dates if not re.search(BOOKKEEPING, names[i])]
    timed = [i for i in numbers if is_time_name(names[i]) and not re.search(GAPS, names[i])]

    if not events and {"year", "month", "day"} <= parts.keys():
        chosen = _leading_parts(parts, list(PARTS))
        return chosen + clocks if len(chosen) == 3 and len(clocks) == 1 else chosen
    if events or (dates and not timed):
        return _with_time_of_day(table, _only(table, events or dates), clocks, timed)
    if clocks := [i for i in clocks if not re.search(GAPS, names[i])]:
        dayish = [i for i in everything if _holds_part_of_date(table, i)]
        if dayish:
            raise ValueError(
                f"column {_label(table, dayish[0])} seems to hold part of a date, "
                "but no whole date "
                "was found: write dates like 2020-01-31, "
                f"or pass column={_label(table, clocks[0])} "
                "if all the events are on one day."
            )
        return [_only(table, clocks)]

    unread = [i for i in everything if not kinds[i] and _seems_meant_as_time(table, i)]
    if unread and not timed:
        return unread[:1]  # for the error that shows one of its values
    measured = [i for i in numbers if not _numbers_the_rows(table, i)]
    only_row_numbers = numbers and not measured and names[numbers[0]]
    if not numbers or (only_row_numbers and len(names) > 1):
        labels = ", ".join(_label(table, i) for i in everything)
        raise ValueError(f"none of the columns ({labels}) holds dates or numbers that are times.")
    timed_and_measured = [i for i in timed if i in measured]
    number = _only(table, timed_and_measured or timed or measured or numbers)
    if re.search(GAPS, names[number]):
        raise ValueError(
            f"the column {_label(table, number)} seems to hold gaps, not times: save their running "
            f"sum, or pass column={_label(table, number)} if they are times after all."
        )
    return [number]


def _leading_parts(parts: dict[str | None, int], wanted: list[str]) -> list[int]:
    """The columns of the wanted parts of a time, up to the first part that has none."""
    return [parts[part] for part in takewhile(lambda part: part in parts, wanted)]


def _holds_part_of_date(table: Table, i: int) -> bool:
    """Its name or its first value is like "day" or "5 Jan"."""
    clues = [plain(table.names[i]), *_values(table, i)[:1]]
    return any(re.fullmatch(DAYISH, clue) for clue in clues)


def _seems_meant_as_time(table: Table, i: int) -> bool:
    """It is named like a time, and its first values hold digits."""
    has_digits = bool(re.search(r"\d.*\d", " ".join(_values(table, i)[:3])))
    return has_digits and is_time_name(plain(table.names[i]))


def _with_time_of_day(table: Table, date: int, clocks: list[int], timed: list[int]) -> list[int]:
    if any(":" in re.sub(MIDNIGHT, "", value) for value in _values(table, date)):
        return [date]
    parts = {_part(name): i for i, name in enumerate(table.names)}
    if not clocks and "hour" in parts:
        return [date, *_leading_parts(parts, ["hour", "minute", "second"])]
    named = [
        i for i in timed if re.search(r"\b(time|zeit|uhrzeit|heure|hora)$", plain(table.names[i]))
    ]
    clocks = [i for i in clocks if not re.search(GAPS, plain(table.names[i]))] or named
    return [date, _only(table, clocks, date)] if clocks else [date]


def _numbers_the_rows(table: Table, i: int) -> bool:
    values = _values(table, i)[:50]
    if re.fullmatch(ROW_NUMBERS, plain(table.names[i])):
        return True
    if _part(table.names[i]):
        return False
    whole = [int(value) for value in values if value.isdecimal()]
    return len(whole) == len(values) and sorted(whole) == list(range(min(whole), max(whole) + 1))


def _only(table: Table, candidates: list[int], date: int | None = None) -> int:
    """The one candidate, or the first of several that are copies of each other."""
    if len({tuple(_values(table, i)) for i in candidates}) > 1:
        labels = [_label(table, i) for i in candidates]
        example = labels[0] if date is None else f"({_label(table, date)}, {labels[0]})"
        raise ValueError(
            f"the times could be in column {' or '.join(labels)}: say which, "
            f"as in column={example}."
        )
    return candidates[0]
