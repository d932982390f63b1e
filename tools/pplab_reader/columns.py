"""Finding the columns of a table that hold the events' times.

Each rule gives its columns, or none if it does not apply. Where two could be meant, it asks.
"""

import calendar
import re
from itertools import pairwise, takewhile

from pplab_reader.column_choice import (
    FORMULA,
    HOLDS_CLOCK,
    as_argument,
    numbers_named_as_times,
    of_kind,
    the_only,
    why_unreadable,
)
from pplab_reader.column_names import CLOCK_PARTS, DATE_PARTS
from pplab_reader.date_fields import month_named
from pplab_reader.number_column import number_column
from pplab_reader.settings import Settings
from pplab_reader.spellings import (
    AFTER_CLOCK,
    MIDNIGHT,
    MONTH_NAME,
    MONTHS,
    SIX_DIGITS,
    UNIT,
    kind_of,
)
from pplab_reader.tables import WITH_PANDAS, Column, Table, labels

# A value that is a part of a date.
DAYISH = (
    rf"\d\d?\W?{MONTH_NAME}|{MONTH_NAME}\W?\d\d?"  # "1 Mar" or "Mar 1"
    rf"|(?i:{'|'.join([*MONTHS, *calendar.month_name[1:]])})"  # "Mar" or "March", but not "Mary"
    r"|\d\d?[/-]\d\d?"  # "3/14"
    r"|\W?(19|20)\d\d[^\d.,].*\d"  # "2021d060"
    r"|(?i:mon|tue|wed|thu|fri|sat|sun)([a-z]*day)?"
)
BEGINS_WITH_CLOCK = r"\d\d?:\d\d.*"  # as in "10:00 - 10:30"
FEWEST_PERIODS_ACROSS = 3  # since one or two headings, such as "May", may be meant otherwise
NEARLY_ALL = 0.9  # of the rows must have an ending such as "PM", since those without are lost


def time_columns(table: Table, settings: Settings, taken: list[Column | None]) -> list[Column]:
    """The columns that make up a time, with any that only finish it, such as one of AM and PM.

    They are those that the caller named, or else are found among all but those that are `taken`
    for the counts or the runs.
    """
    if settings.named_columns:
        chosen = [table.column("column", name) for name in settings.named_columns]
        if twice := [column for column in chosen if column in taken]:
            raise ValueError(
                f"column {labels(twice)} cannot be both the times and their `counts` or `by`. For "
                "a run each calendar day, pass by='date'."
            )
    else:
        columns = [column for column in table.columns if column not in taken and column.values]
        chosen = _by_the_first_rule_that_applies(table, columns, settings)
    if chosen[-1].kind == "declared":  # it fits the caller's format, and so is complete
        return chosen
    return chosen + _endings(table, chosen)


def _by_the_first_rule_that_applies(
    table: Table, columns: list[Column], settings: Settings
) -> list[Column]:
    """The columns of the times, by the first rule that finds any. Plain numbers come last.

    A format such as "unix" or "gaps" says that the times are numbers, so no other rule is tried.
    """
    format = settings.format
    across_the_top = _periods_across_the_top(columns)
    chosen = []
    if not format or "%" in format:
        chosen = _in_callers_format(columns) or _date_and_clock(columns) or _date_in_parts(columns)
        chosen = chosen or _clock_alone(columns, may_be_several_days=settings.by is None)
    if across_the_top and not chosen and not numbers_named_as_times(columns):
        raise ValueError(f"{across_the_top}, and each needs a row, with its count. {WITH_PANDAS}")
    chosen = chosen or [number_column(table, columns, format)]
    if across_the_top:
        table.losses.append(
            f"The times were taken from column {labels(chosen)}, but {across_the_top}. If those "
            f"hold the counts, give each a row in pandas, and if not, pass "
            f"column={as_argument(chosen)}"
        )
    return chosen


def _periods_across_the_top(columns: list[Column]) -> str:
    """A clause if columns of numbers are headed by dates, or by successive months, and else ""."""
    tops = [column.name or column.values[0] for column in of_kind(columns, "number")]
    periods = [top for top in tops if kind_of(top) == "date"]
    like_months = [top for top in tops if re.fullmatch(MONTH_NAME, top)]
    months = [month_named(top) for top in like_months]
    if all((later - earlier) % 12 == 1 for earlier, later in pairwise(months)):
        periods += like_months
    if len(periods) < FEWEST_PERIODS_ACROSS:
        return ""
    return f"periods such as {periods[0]!r} and {periods[1]!r} run across the top"


def _in_callers_format(columns: list[Column]) -> list[Column]:
    """The column whose values fit the caller's `format`, as a list of one, or else []."""
    fitting = of_kind(columns, "declared")
    return [the_only(fitting)] if fitting else []


def _date_and_clock(columns: list[Column]) -> list[Column]:
    """The column of dates, followed by those of the time of day if it has none itself, or else [].

    Dates that keep the books, such as "updated", are taken only if nothing else gives the times.
    """
    dates = of_kind(columns, "date", "packed")
    if not dates:
        dates = _six_digits_before_a_clock(columns)
    if not dates:
        return []

    event_dates = [column for column in dates if not column.means("bookkeeping")]
    if event_dates:
        date = the_only(event_dates)
    elif numbers_named_as_times(columns) or _date_in_parts(columns):
        return []
    else:
        date = the_only(dates)

    has_own_clock = any(":" in re.sub(MIDNIGHT, "", value) for value in date.values)
    if has_own_clock:
        return [date]
    return [date, *_time_of_day(columns, [date])]


def _six_digits_before_a_clock(columns: list[Column]) -> list[Column]:
    """The last column of numbers like 990201 just before times of day, as a list of one, or []."""
    found = []
    for column, following in pairwise(columns):
        like_990201 = re.fullmatch(rf"\d{{{SIX_DIGITS}}}", column.values[-1])
        if like_990201 and following.kind == "clock":
            found = [column]
    return found


def _date_in_parts(columns: list[Column]) -> list[Column]:
    """The columns of the year, the month and the day, and then of any time of day, or else [].

    A month with only a year or only a day will do. But such a part of a date gives way to any
    column of numbers that is named as the times, and the result is then [].
    """
    by_part = {column.part: column for column in columns}
    date = [by_part[part] for part in DATE_PARTS if part in by_part]
    has_year_or_day = "year" in by_part or "day" in by_part
    if "month" not in by_part or not has_year_or_day:
        return []
    if len(date) < len(DATE_PARTS) and numbers_named_as_times(columns):
        return []
    if "day" in by_part:
        return date + _time_of_day(columns, date)
    if _clock_columns(columns):  # a time of day cannot follow a year and a month
        return []
    return date


def _clock_columns(columns: list[Column]) -> list[Column]:
    """The columns that hold times of day, without those that are named like "duration"."""
    return [column for column in of_kind(columns, "clock") if not column.means("gap")]


def _time_of_day(columns: list[Column], date: list[Column]) -> list[Column]:
    """The columns that give the time of day on the `date`, or [] if none does.

    The first choice is a column of clocks, and the next is columns of hours, minutes and seconds.
    A date in one column may also have a "time" of numbers, like 1345.
    """
    others = [column for column in columns if column not in date]
    clocks = [column for column in _clock_columns(others) if not column.means("no clock")]
    if clocks:
        return [the_only(clocks, date)]
    if parts := _clock_in_parts(others):
        return parts
    numbers = [column for column in of_kind(others, "number") if _is_named_as_clock(column)]
    if numbers and len(date) == 1:
        return [the_only(numbers, date)]
    _refuse_unreadable_clocks(others, date)
    return []


def _clock_in_parts(columns: list[Column]) -> list[Column]:
    """The columns of the hour, the minute and the second, up to the first that is lacking."""
    by_part = {column.part: column for column in columns}
    found = []
    for part in CLOCK_PARTS:
        if part not in by_part:
            break
        found.append(by_part[part])
    return found


def _is_named_as_clock(column: Column) -> bool:
    """Whether a column's name is like "call time", and not like "waiting time"."""
    return column.means("time of day") and not column.means("gap")


def _refuse_unreadable_clocks(columns: list[Column], date: list[Column]) -> None:
    """Raise if a column of words seems to give the time on the `date`, but cannot be read.

    Its values begin with a clock, like "10:00 - 10:30", or are formulas under a name like "time".
    """
    for column in of_kind(columns, ""):
        begins_with_clock = column.mostly_like(BEGINS_WITH_CLOCK) and not column.means("gap")
        clock_formulas = _is_named_as_clock(column) and column.mostly_like(FORMULA)
        if begins_with_clock or clock_formulas:
            raise ValueError(
                f"{why_unreadable(column)} To take the dates alone, pass "
                f"column={as_argument(date)}."
            )


def _clock_alone(columns: list[Column], may_be_several_days: bool) -> list[Column]:
    """The column of times of day, as a list of one, or else []. It is for tables with no date.

    It is an error if another column holds parts of several dates, and the caller has not said
    whether those are days.
    """
    clocks = _clock_columns(columns)
    if not clocks:
        return []
    if not may_be_several_days:
        return [the_only(clocks)]
    for column in columns:
        if column.share(DAYISH) > NEARLY_ALL and len(set(column.values)) > 1:
            raise ValueError(
                f"column {column.label} seems to hold part of a date, but no whole date was found. "
                f"Pass by={column.label} for a run each day, or by=False if all the events are on "
                "one day. For one long record, pass the dates' `format`, or mend them in pandas "
                "and pass the DataFrame."
            )
    return [the_only(clocks)]


def _endings(table: Table, chosen: list[Column]) -> list[Column]:
    """The columns straight after the `chosen` ones that only finish the time.

    A plain number may be followed by its unit. A named date may be followed by a clock with no
    name, and a clock by AM or PM and a zone.
    """
    last = chosen[-1]
    following = table.columns[last.position + 1 :]
    if not following:
        return []
    next_column = following[0]

    if len(chosen) == 1 and last.kind == "number":
        _refuse_cut_at_decimal_comma(table, last, next_column)
        return [next_column] if next_column.all_like(UNIT) else []

    name_covers_both = last.name != "" and next_column.name == ""
    if last.kind == "date" and next_column.kind == "clock" and name_covers_both:
        endings = [next_column, *takewhile(_finishes_a_clock, following[1:])]
    elif len(chosen) > 1 or last.mostly_like(HOLDS_CLOCK):
        endings = list(takewhile(_finishes_a_clock, following))
    else:
        endings = []
    return [column for column in endings if column not in chosen]


def _finishes_a_clock(column: Column) -> bool:
    """Whether a column is filled in nearly every row, and holds only AM, PM or time zones."""
    return column.held > NEARLY_ALL and column.all_like(AFTER_CLOCK)


def _refuse_cut_at_decimal_comma(table: Table, column: Column, next_column: Column) -> None:
    """Raise if a comma seems to have cut numbers in two, as with `1,2,5` under `id,time`.

    Then a named column of digits is followed by a column of digits that has no name.
    """
    only_first_is_named = column.name != "" and next_column.name == ""
    both_are_digits = column.all_like(r"\d+") and next_column.all_like(r"\d+")
    if table.separator == "," and only_first_is_named and both_are_digits:
        raise ValueError(
            "the rows have more columns than the header, as if commas both separate the "
            "columns and mark decimals. No argument can settle this: save the file with "
            "semicolons, or mend the table in pandas and pass the DataFrame."
        )
