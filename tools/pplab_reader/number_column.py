"""Finding the column of times in a table that has no dates, but only plain numbers.

Any number could be a time, so a column's name, or the lack of any other, must say that it is.
"""

from pplab_reader.column_choice import (
    FORMULA,
    HOLDS_CLOCK,
    numbers_named_as_times,
    of_kind,
    the_only,
    why_unreadable,
)
from pplab_reader.numbers import WHOLE
from pplab_reader.spellings import MONTH_NAME
from pplab_reader.tables import LONG_QUOTE, SPACES, Column, Table

HOLDS_DIGIT = r".*\d.*"
MARKED_NUMBER = r"\W?\d.*"
HOLDS_LONG_NUMBER = r".*(\d\.\d{3}|\d{9}).*"  # as in "1.204511]" or "t=1677715411": maybe a time
SMALL_WHOLE = r"\d{1,8}(\.0+)?"  # with fewer digits than a Unix time
PERIOD_NAME = rf"{MONTH_NAME}.{{0,5}}|.*\b(19|20)\d\d(\D.*)?"  # as in "Jan-20" or "2020 Q1"
NEARLY_ALL = 0.9  # of a column's values must be like that, which forgives a few strays


def number_column(table: Table, columns: list[Column], format: str | None) -> Column:
    """The one of the `columns` whose plain numbers are the times. If in doubt, an error asks.

    Unless the caller gave a `format`, the column is refused if it seems to hold gaps or counts,
    or to be some other number in the lines of a log.
    """
    named = _named_for_format(columns, format)
    if not named:
        _refuse_unreadable_times(columns)
    candidates = _candidates(columns, named)
    if not candidates:
        _refuse_spoilt_numbers(columns)
        raise ValueError(
            "none of the columns holds dates, or numbers that are times, in a row such as "
            f"{table.lines[0][:LONG_QUOTE]!r}. If they are spelled in an unusual way, pass "
            "`format`, or mend them in pandas and pass the DataFrame."
        )
    if format:
        return the_only(candidates)

    if _seems_an_unknown_log(table, columns, candidates):
        raise ValueError(
            f"no timestamp was recognised in a line such as {table.lines[0][:LONG_QUOTE]!r}: pass "
            "its `format`, such as '%d/%m/%Y %H:%M', or the `column` of the times, from 0."
        )
    number = the_only(candidates)
    if number.means("gap"):
        raise ValueError(
            f"the column {number.label} seems to hold gaps, not times: pass format='gaps' if it "
            f"does, or column={number.label} if they are times after all."
        )
    if _seems_counted(number, columns):
        raise ValueError(
            f"the column {number.label} seems to hold counts, not times: if it does, pass "
            f"counts={number.label} and the `column` of the periods, with its `format` if it is "
            f"like '%b-%y'. If they are times after all, pass column={number.label}."
        )
    if not named:
        _warn_of_spoilt_numbers(table, columns, number)
    return number


def _named_for_format(columns: list[Column], format: str | None) -> list[Column]:
    """The columns of numbers named as times, or those named as gaps if the format is "gaps".

    If no column is named as gaps, that format too gets those named as times.
    """
    gaps = [column for column in of_kind(columns, "number", "packed") if column.means("gap")]
    if format == "gaps" and gaps:
        return gaps
    return numbers_named_as_times(columns)


def _refuse_unreadable_times(columns: list[Column]) -> None:
    """Raise if a column of words seems to hold the times, in a form that cannot be read.

    It is named as times and has digits, like "5th week of 2020", or it has clocks or formulas.
    """
    for column in of_kind(columns, ""):
        meant_as_times = column.means("time") and column.mostly_like(HOLDS_DIGIT)
        if meant_as_times or column.mostly_like(HOLDS_CLOCK) or column.mostly_like(FORMULA):
            raise ValueError(why_unreadable(column))


def _refuse_spoilt_numbers(columns: list[Column]) -> None:
    """Raise if a column has numbers with marks, such as 45+2'. It is for when no other will do."""
    for column in of_kind(columns, ""):
        if column.mostly_like(MARKED_NUMBER):
            raise ValueError(why_unreadable(column))


def _warn_of_spoilt_numbers(table: Table, columns: list[Column], chosen: Column) -> None:
    """Warn if the times may rather be in a column of numbers with marks, such as 45+2'.

    That is only so if the `chosen` column could be one of labels: it has small whole numbers.
    """
    spoilt = [column for column in of_kind(columns, "") if column.mostly_like(MARKED_NUMBER)]
    is_a_period = chosen.part or chosen.means("other period")
    if spoilt and chosen.all_like(SMALL_WHOLE) and not is_a_period:
        table.losses.append(
            f"The times were taken from column {chosen.label}. If they are in column "
            f"{spoilt[0].label}, which has values such as {spoilt[0].values[0][:LONG_QUOTE]!r}, "
            "turn those into numbers in pandas, and pass the DataFrame. If not, pass "
            f"column={chosen.label}"
        )


def _candidates(columns: list[Column], named: list[Column]) -> list[Column]:
    """The columns of numbers that have the best claim to be the times, or [] if none has any.

    Those that are `named` as times come before the rest. Within each group, those that merely
    number the rows come last.
    """
    numbers = of_kind(columns, "number", "packed")
    measured = [column for column in numbers if not _numbers_the_rows(column)]
    named_and_measured = [column for column in named if column in measured]
    if named_and_measured:
        return named_and_measured
    if named:
        return named
    if measured:
        return measured
    # Only row numbers are left. With a name, and beside other columns, they are not times.
    if numbers and numbers[0].name and len(columns) > 1:
        return []
    return numbers


def _numbers_the_rows(column: Column) -> bool:
    """Whether a column is named like "id", or counts up without being a part such as the year."""
    return column.means("row number") or (column.counts_up and not column.part)


def _seems_an_unknown_log(table: Table, columns: list[Column], candidates: list[Column]) -> bool:
    """Whether the table seems to be lines of text, whose timestamps were not recognised.

    Such a table is split at spaces, has no header, and has columns of words. Either those words
    hide a long number, or none of the `candidates` could be times.
    """
    words = of_kind(columns, "")
    if table.separator != SPACES or any(table.names) or not words:
        return False
    if any(column.mostly_like(HOLDS_LONG_NUMBER) for column in words):
        return True
    return not any(_could_be_times(column) for column in candidates)


def _could_be_times(column: Column) -> bool:
    """Whether a column's numbers could be times, and are not more likely counts or codes.

    Small whole numbers could only if they are in order, up or down, and not all the same.
    """
    if not column.all_like(SMALL_WHOLE):
        return True
    values = [float(value) for value in column.values]
    in_order = values in (sorted(values), sorted(values, reverse=True))
    return in_order and len(set(values)) > 1


def _seems_counted(number: Column, columns: list[Column]) -> bool:
    """Whether the column `number` seems to hold counts, and not times.

    Its numbers must be whole. Then it is enough that it is named as counts and not as times, or
    that its values are unlike times and another of the `columns` could give their periods.
    """
    if not number.all_like(WHOLE):
        return False
    if number.means("count") and not number.means("time"):
        return True
    others = [column for column in columns if column != number]
    has_periods = any(_could_give_periods(column, number) for column in others)
    return has_periods and not _could_be_times(number)


def _could_give_periods(column: Column, counts: Column) -> bool:
    """Whether `column` could say which period each of the supposed `counts` belongs to.

    It must count up, or hold names like "Jan-20". The more the counts' own name suggests times,
    the more is asked of this column's name.
    """
    holds_period_names = column.kind == "" and column.share(PERIOD_NAME) > NEARLY_ALL
    if not column.counts_up and not holds_period_names:
        return False
    if counts.means("time") or counts.part:  # "arrivals" may be either times or counts
        return column.means("time") or column.part is not None
    if counts.name:
        return column.name != "" and not column.means("row number")
    return True
