"""Finding the columns of a table that hold the events' times.

Each rule gives its columns, or none if it does not apply. Where two could be meant, it asks.
"""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from pplab_reader.column_names import PARTS, plain
from pplab_reader.numbers import format_suggested
from pplab_reader.spellings import AFTER_CLOCK, MONTH_NAME, UNIT, kind_of
from pplab_reader.tables import SPACES, Column, Table, labels

MIDNIGHT = r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$"
# A name or a value that is a part of a date.
DAYISH = (
    rf"date|days?|(\d\d?\W?)?{MONTH_NAME}(\W?\d\d?)?|\d\d?[/-]\d\d?|\W?(19|20)\d\d[^\d.,].*\d"
    r"|(?i:mon|tue|wed|thu|fri|sat|sun)([a-z]*day)?"
)
HOLDS_CLOCK, FORMULA, WHOLE = r".*\d:\d\d.*", "=.*", r"\d+(\.0+)?"


def time_columns(
    table: Table, named: Sequence[str | int], counts: Column | None, format: str | None
) -> list[Column]:
    """The columns that make up a time, with any that only finish it, such as one of AM and PM."""
    chosen = [table.column("column", name) for name in named]
    columns = [column for column in table.columns if column != counts and column.values]
    if not chosen:
        _refuse_wide(table)
    if not chosen and format and "%" not in format:
        chosen = [_number(table, columns, format)]
    for rule in (_declared, _dates, _parts, _clocks):
        chosen = chosen or rule(columns)
    chosen = chosen or [_number(table, columns, format)]
    if not (table.own and chosen[-1].kind == "declared"):
        chosen += _endings(table, chosen)
    return chosen


def _refuse_wide(table: Table) -> None:
    tops = [column.name or column.values[0] for column in _of_kind(table.columns, "number")]
    periods = [top for top in tops if kind_of(top) == "date" or re.fullmatch(MONTH_NAME, top)]
    if len(periods) >= 3:
        raise ValueError(
            f"the periods, such as {periods[0]!r} and {periods[1]!r}, run across the top: give "
            "each a row, with its date and its count."
        )


def _of_kind(columns: list[Column], *kinds: str) -> list[Column]:
    return [column for column in columns if column.kind in kinds]


def _times_of_day(columns: list[Column]) -> list[Column]:
    return [column for column in _of_kind(columns, "clock") if not column.means("gap")]


def _named_as_times(columns: list[Column]) -> list[Column]:
    numbers = _of_kind(columns, "number")
    return [c for c in numbers if c.means("time") and not c.means("gap") and c.part != "day"]


def _declared(columns: list[Column]) -> list[Column]:
    fitting = _of_kind(columns, "declared")
    return [_only(fitting)] if fitting else []


def _dates(columns: list[Column]) -> list[Column]:
    """A date, with its time of day if that has a column of its own."""
    dates = _of_kind(columns, "date", "packed")
    for before, after in pairwise([] if dates else columns):
        if after.kind == "clock" and before.kind == "number" and len(before.values[-1]) == 6:
            dates = [before]  # such as 990201
    events = [column for column in dates if not column.means("bookkeeping")]
    if not events and (not dates or _named_as_times(columns) or _parts(columns)):
        return []
    date = _only(events or dates)
    if any(":" in re.sub(MIDNIGHT, "", value) for value in date.values):
        return [date]
    return [date, *_time_of_day([column for column in columns if column != date], date)]


def _parts(columns: list[Column]) -> list[Column]:
    """Columns of years, months and days. One of the first or the last may be lacking."""
    parts = {column.part: column for column in columns}
    date = [parts[part] for part in ("year", "month", "day") if part in parts]
    if "month" not in parts or len(date) < (3 if _named_as_times(columns) else 2):
        return []
    if "day" not in parts:
        return [] if _times_of_day(columns) else date
    return date + _time_of_day([column for column in columns if column not in date], *date)


def _time_of_day(columns: list[Column], *date: Column) -> list[Column]:
    """The columns that give the time on that date, if there are any."""
    parts = {column.part: column for column in columns}
    clocks = [column for column in _times_of_day(columns) if not column.means("no clock")]
    if not clocks and "hour" in parts:
        return [parts[part] for part in takewhile(parts.__contains__, list(PARTS)[3:])]
    named = [c for c in columns if c.means("time of day") and not c.means("gap")]
    if len(date) == 1:  # such as 1345
        clocks = clocks or _of_kind(named, "number")
    if clocks:
        return [_only(clocks, *date)]
    for column in _of_kind(columns, ""):
        begins_with_clock = column.share(r"\d\d?:\d\d.*") > 0.5 and not column.means("gap")
        if begins_with_clock or (column in named and column.share(FORMULA) > 0.5):
            raise ValueError(
                f"{_unreadable(column)} To take the dates alone, pass column={_argument(date)}."
            )
    return []


def _clocks(columns: list[Column]) -> list[Column]:
    """Times of day with no date, unless a part of one shows that there are several days."""
    if not (clocks := _times_of_day(columns)):
        return []
    for column in columns:
        if re.fullmatch(DAYISH, plain(column.name)) or re.fullmatch(DAYISH, column.values[0][:20]):
            raise ValueError(
                f"column {column.label} seems to hold part of a date, but no whole date was found: "
                f"write dates like 2020-01-31, pass their `format`, or pass "
                f"column={clocks[0].label} if all the events are on one day."
            )
    return [_only(clocks)]


def _number(table: Table, columns: list[Column], format: str | None) -> Column:
    """Any number could be a time, so its name or the lack of another must say that it is."""
    numbers = _of_kind(columns, "number", "packed")
    gaps = [column for column in numbers if column.means("gap")]
    named = (gaps if format == "gaps" else []) or _named_as_times(columns)
    for column in [] if named else _of_kind(columns, ""):
        meant = column.means("time") and column.share(r".*\d.*") > 0.5
        if meant or column.share(HOLDS_CLOCK) > 0.5 or column.share(FORMULA) > 0.5:
            raise ValueError(_unreadable(column))
    measured = [column for column in numbers if not _numbers_the_rows(column)]
    if not numbers or (not measured and not named and numbers[0].name and len(columns) > 1):
        raise ValueError(
            f"none of the columns holds dates, or numbers that are times, in a row such as "
            f"{table.lines[0][:60]!r}. If they are spelled in an unusual way, pass `format`."
        )
    candidates = [column for column in named if column in measured] or named or measured or numbers
    words = _of_kind(columns, "") if table.separator == SPACES and not any(table.names) else []
    hidden = any(column.share(r".*(\d\.\d{3}|\d{9}).*") > 0.5 for column in words)  # a time, maybe
    if words and not format and (hidden or not any(map(_could_be_times, candidates))):
        raise ValueError(
            f"no timestamp was recognised in a line such as {table.lines[0][:60]!r}: pass its "
            "`format`, such as '%d/%m/%Y %H:%M', or the `column` of the times, from 0."
        )
    number = _only(candidates)
    if not format and number.means("gap"):
        raise ValueError(
            f"the column {number.label} seems to hold gaps, not times: pass format='gaps' if it "
            f"does, or column={number.label} if they are times after all."
        )
    if not format and _seems_counted(number, columns):
        raise ValueError(
            f"the column {number.label} seems to hold counts, not times: if it does, pass "
            f"counts={number.label} and the `column` of the periods, with its `format` if it is "
            f"like '%b-%y'. If they are times after all, pass column={number.label}."
        )
    return number


def _numbers_the_rows(column: Column) -> bool:
    return column.means("row number") or (column.counts_up and not column.part)


def _could_be_times(column: Column) -> bool:
    """Whole numbers that are small, and rise and fall, are more likely counts or codes."""
    if column.share(r"\d{1,8}(\.0+)?") < 1:
        return True
    values = [float(value) for value in column.values]
    return len(set(values)) > 1 and values in (sorted(values), sorted(values, reverse=True))


def _seems_counted(number: Column, columns: list[Column]) -> bool:
    """It is named as counts, or it rises and falls beside a column that could name periods."""
    if number.share(WHOLE) < 1:
        return False
    if number.means("count") and not number.means("time"):
        return True
    periods = [c for c in columns if c != number and (c.counts_up or _names_periods(c))]
    if number.means("time") or number.part:  # "arrivals" may be either
        periods = [column for column in periods if column.part or column.means("time")]
    elif number.name:
        periods = [column for column in periods if column.name and not column.means("row number")]
    return bool(periods) and not _could_be_times(number)


def _names_periods(column: Column) -> bool:
    """As "Jan-20", "2020 Q1" and "2023-W01" do."""
    return not column.kind and column.share(rf"{MONTH_NAME}.{{0,5}}|.*\b(19|20)\d\d(\D.*)?") > 0.9


def _endings(table: Table, chosen: list[Column]) -> list[Column]:
    """The next columns, while they hold only AM or PM, a zone, or a number's unit."""
    last = chosen[-1]
    after = table.columns[last.position + 1 :]
    if len(chosen) == 1 and last.kind == "number":
        if after and _cut_at_decimal_comma(table, last, after[0]):
            raise ValueError(
                "the rows have more columns than the header, as if commas both separate the "
                "columns and mark decimals: save the file with semicolons or tabs, or name every "
                "column."
            )
        return [column for column in after[:1] if column.share(UNIT) == 1]
    endings = []
    if last.kind == "date" and last.name and after and not after[0].name:
        endings = _of_kind(after[:1], "clock")  # which the date's name covers too
    if endings or len(chosen) > 1 or last.share(HOLDS_CLOCK) > 0.5:
        endings += takewhile(_finishes_a_clock, after[len(endings) :])
    return [column for column in endings if column not in chosen]


def _finishes_a_clock(column: Column) -> bool:
    return column.held > 0.9 and column.share(AFTER_CLOCK) == 1


def _cut_at_decimal_comma(table: Table, column: Column, after: Column) -> bool:
    unnamed_half = bool(column.name) and not after.name and table.separator == ","
    return unnamed_half and column.share(r"\d+") == after.share(r"\d+") == 1


def _only(candidates: list[Column], *date: Column) -> Column:
    """The one candidate, or the first of several that are copies of each other."""
    if len({tuple(column.values) for column in candidates}) == 1:
        return candidates[0]
    choices = []
    for column in candidates[:6]:
        format = None if date else format_suggested(column.values)
        with_format = f", format={format!r}" if format else ""
        choices.append(f"column={_argument([*date, column])}{with_format} for {column.values[0]!r}")
    counted = not date and any(column.counts_up for column in candidates)
    raise ValueError(
        f"the times could be in column {labels(candidates, ' or ')}. Say which, by the first "
        f"value: {'; '.join(choices)}."
        + " If the rows are periods, name their column of `counts` too."
        * counted
    )


def _argument(columns: Sequence[Column]) -> str:
    return labels(columns) if len(columns) == 1 else f"({labels(columns)})"


def _unreadable(column: Column) -> str:
    formulas = [value for value in column.values if value.startswith("=")]
    if formulas:
        return (
            f"column {column.label} holds a formula with no stored result, {formulas[0][:40]!r}: "
            "open the file in a spreadsheet program, and save it again."
        )
    return (
        f"column {column.label} has no readable time, but values such as "
        f"{column.values[0][:60]!r}: pass their `format`, such as '%d/%m/%Y %H:%M', or another "
        "`column`."
    )
