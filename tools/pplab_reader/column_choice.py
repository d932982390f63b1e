"""What the rules for finding the times share: picking out columns, and asking which is meant."""

from collections.abc import Sequence

from pplab_reader.numbers import format_suggested
from pplab_reader.tables import LONG_QUOTE, SHORT_QUOTE, WITH_PANDAS, Column, labels

HOLDS_CLOCK = r".*\d:\d\d.*"  # as in "at 9:30 or so"
TWO_CLOCKS = r"\d\d?:\d\d.*[-–o] ?\d\d?:\d\d.*"  # as in "10:00 - 10:30", or with "to"
FORMULA = "=.*"  # a spreadsheet's, as in "=A2+1"
MOST_CHOICES = 6  # that an error spells out, so that it stays short enough to read


def of_kind(columns: list[Column], *kinds: str) -> list[Column]:
    """The columns that have one of these kinds. The kind "" is that of words."""
    return [column for column in columns if column.kind in kinds]


def numbers_named_as_times(columns: list[Column]) -> list[Column]:
    """The columns of numbers with a name like "time", but not like "waiting time".

    A "date" that holds numbers is left out too, since it is taken for the day of the month.
    """
    named = [column for column in of_kind(columns, "number") if column.means("time")]
    return [column for column in named if not column.means("gap") and column.part != "day"]


def the_only(candidates: list[Column], date: Sequence[Column] = ()) -> Column:
    """The one candidate, or the first of several with the same values. Otherwise an error asks.

    If the candidates are times of day, `date` holds the columns of their date.
    """
    if all(column.values == candidates[0].values for column in candidates):
        return candidates[0]
    choices = [_how_to_choose(column, date) for column in candidates[:MOST_CHOICES]]
    question = (
        f"the times could be in column {labels(candidates, ' or ')}. Say which, by the first "
        f"value: {'; '.join(choices)}."
    )
    if not date and any(column.counts_up for column in candidates):
        question += " If the rows are periods, name their column of `counts` too."
    raise ValueError(question)


def _how_to_choose(column: Column, date: Sequence[Column]) -> str:
    """The arguments that choose a column, and its first value: "column='start' for '1.5'".

    They include the columns of its `date`, or if there are none a `format` that its values suggest.
    """
    arguments = f"column={as_argument([*date, column])}"
    if not date and (format := format_suggested(column.values)):
        arguments += f", format={format!r}"
    return f"{arguments} for {column.values[0]!r}"


def as_argument(columns: Sequence[Column]) -> str:
    """The columns as a caller would pass them: `'Date'` for one, and `('Date', 'Time')` for two."""
    return labels(columns) if len(columns) == 1 else f"({labels(columns)})"


def why_unreadable(column: Column) -> str:
    """The message for a column that should hold times, but has formulas or an unknown spelling."""
    formulas = [value for value in column.values if value.startswith("=")]
    if formulas:
        return (
            f"column {column.label} holds a formula with no stored result, "
            f"{formulas[0][:SHORT_QUOTE]!r}: "
            "open the file in a spreadsheet program, and save it again."
        )
    example = column.values[0][:LONG_QUOTE]
    if column.mostly_like(TWO_CLOCKS):
        return (
            f"column {column.label} holds ranges of times, such as {example!r}, and only the start "
            f"of each can be read. {WITH_PANDAS}"
        )
    return (
        f"column {column.label} has no readable time, but values such as {example!r}. Pass another "
        "`column`, or their `format`, such as '%d/%m/%Y %H:%M', or '%M:%S.%f' for a stopwatch. If "
        "none fits, mend them in pandas, and pass the DataFrame."
    )
