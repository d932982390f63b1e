"""Tables whose rows are periods, each with a count of events."""

from typing import Any

import numpy as np

from pplab.model.arguments import Floats
from pplab_reader.calendar_days import HOUR
from pplab_reader.numbers import WHOLE, read_numbers
from pplab_reader.tables import SHORT_QUOTE, Column, Table, labels

THOUSANDS = r"\d{1,3}([,.'’ \xa0\u202f]\d{3})+"  # as in 1,200 or 1 200 000
DOTTED_THOUSANDS = r"\d{1,3}(\.\d{3})*"  # as in 950 or 1.200

MOST_EVENTS = 10**7  # since each takes memory, however small the file is
LEAST_READABLE = 0.5  # of the counts. With fewer, the column is more likely the wrong one.
TIMES_EXAMINED = 50_000  # the earliest, which are enough to show periods and are quick to count

# The rest are judgements. Looser values would catch more tables of counts or of running totals,
# and would also put a needless question about more tables of events.
LEAST_WHOLE = 0.8  # the share of whole numbers in a column that could hold counts
FEWEST_RISES = 7  # of running totals
RISES_A_FALL = 8  # of running totals, which fall only when they are corrected
FEWEST_PERIODS = 3  # since two times have only one gap
NEARLY_ALL = 0.9  # of the periods must be alike, in their length or in their number of rows
MONTHS_DIFFER = 0.11  # by up to this share of their length
FEWEST_GAPS = 5  # since fewer could be as alike as months by chance
STEPS_APART = 3  # as far as periods lie apart, with a weekend between them
MANY_PAIRS = 5  # of events that chance would put in one step, so that to find none is telling


def read_counts(texts: list[str], column: Column, decimal: str | None) -> Floats:
    """The count in each of a column's texts, or NaN where there is none.

    It is an error if a count is negative or has a fraction, if most rows have none, or if they add
    up to more than `MOST_EVENTS`.
    """
    if decimal is None:
        dots_mark_thousands = column.all_like(DOTTED_THOUSANDS) and not column.all_like(WHOLE)
        decimal = "," if dots_mark_thousands else "."
    counts = read_numbers(texts, decimal, separator="")
    known = ~np.isnan(counts)
    bad = known & ((counts < 0) | (counts != counts.round()))
    if bad.any() or known.mean() < LEAST_READABLE:
        example = texts[np.argmax(bad | ~known)][:SHORT_QUOTE]
        raise ValueError(
            f"counts = {column.label} holds {example!r}, which is not "
            "a count: pass a column of whole numbers, 0 or more."
        )
    total = counts[known].sum()
    if total > MOST_EVENTS:
        raise ValueError(
            f"counts = {column.label} adds up to {total:,.0f} events, past the limit of "
            f"{MOST_EVENTS:,}: keep fewer rows, or work with the counts themselves."
        )
    return counts


def keep_rising(times: Any, counts: Floats) -> bool:
    """Whether the counts, summed for each distinct time, nearly always grow like running totals."""
    _, period_of_row = np.unique(times, return_inverse=True)
    totals = np.bincount(period_of_row, weights=np.nan_to_num(counts))
    changes = np.diff(totals)
    rises = int(np.sum(changes > 0))
    falls = int(np.sum(changes < 0))
    return rises >= FEWEST_RISES and rises >= RISES_A_FALL * falls


def step_could_be_a_period(step: float, in_microseconds: bool) -> bool:
    """Whether a step is long enough to count events in: an hour, or 1 among plain numbers."""
    return step >= (HOUR if in_microseconds else 1)


def ask_if_counted(
    table: Table, used: list[Column], times: Any, rows: Any, step: float, coarse: bool
) -> None:
    """Raise an error that asks for `counts` if the table seems to hold counts, and not events.

    It seems so if it has a column of whole numbers and a row for each period, or if that column
    is named like "count" and the step is `coarse`, which means long enough to be a period. On
    weaker signs the table only gets a note.

    `used` holds the columns of the times, `times` has one for every row of the table, and `rows`
    holds the positions of the readable ones.
    """
    possible = [column for column in table.columns if column not in used and _could_count(column)]
    if not possible:
        return
    earliest = np.sort(times[rows])[:TIMES_EXAMINED].astype(float)
    distinct, rows_at_each = np.unique(earliest, return_counts=True)
    # A table of several places has a row for each of them in every period.
    names = [column for column in table.columns if column.kind == "" and column not in used]
    has_places = coarse and any(len(set(each.values)) == rows_at_each.max() for each in names)
    periodic = _are_periods(distinct, rows_at_each, step, has_places)
    named = [column for column in possible if column.means("count")]
    # A column with no more values than a period has rows may be a code, such as a place's.
    varied = [column for column in possible if len(set(column.values)) > rows_at_each.max()]

    if named and (periodic or coarse):
        raise _question_about_counts(table, named, times, rows, periodic)
    if periodic:
        suspects = varied if varied else possible
        raise _question_about_counts(table, suspects, times, rows, periodic)
    if coarse and varied and rows_at_each.max() == 1:
        table.notes.append(
            f"Each row was taken for one event. If column {varied[0].label} counts events, "
            f"pass counts={varied[0].label}."
        )


def _question_about_counts(
    table: Table, suspects: list[Column], times: Any, rows: Any, periodic: bool
) -> ValueError:
    """The error that asks whether one of the `suspects` holds counts.

    It offers the first of them as `counts`, unless that looks like a running total.
    """
    first = suspects[0]
    counts = read_numbers(table.texts(first), decimal=".", separator="")
    if keep_rising(times[rows], counts[rows]):
        advice = (
            f"pass it as `counts`. But {first.label} keeps rising: if it is a running "
            "total, take its differences in pandas, and pass the DataFrame."
        )
    else:
        advice = f"pass it, as in counts={first.label}."
    seen = "a row for each period" if periodic else "times that may be periods"
    return ValueError(
        f"the table may hold counts: it has {seen}, and whole numbers beside them. If column "
        f"{labels(suspects, ' or ')} says how many events a row stands for, {advice} If each row "
        "is one event, pass counts=False."
    )


def _could_count(column: Column) -> bool:
    """Whether a column could hold counts: it has mainly whole numbers, and they are not all 1.

    Row numbers and the parts of a date or a clock could not, unless they are named like "count".
    """
    # Whole numbers that are sorted by length, and then as text, are in the order of their size.
    ascending = sorted(column.values, key=lambda value: (len(value), value))
    serial = column.counts_up and column.values == ascending
    identifies_the_row = serial or column.means("row number") or column.part is not None
    if identifies_the_row and not column.means("count"):
        return False
    return column.share(f"{WHOLE}|{THOUSANDS}") >= LEAST_WHOLE and not column.all_like("1")


def _are_periods(distinct: Floats, rows_at_each: Any, step: float, has_places: bool) -> bool:
    """Whether the sorted `distinct` times are too regular for events, and so look like periods.

    If each has one row, they must be evenly spaced, or so crowded that events at random would
    often share a step. Otherwise nearly all must have the same number of rows, and be evenly
    spaced or, if that number is above 1, lie within a few steps. If the table `has_places` too,
    they may lie anywhere.
    """
    if len(distinct) < FEWEST_PERIODS:
        return False
    evenly_spaced = _are_evenly_spaced(distinct, step)
    if rows_at_each.max() == 1:
        pairs = float(len(distinct)) ** 2 / 2
        pairs_sharing_a_step = pairs * step / (distinct[-1] - distinct[0] + step)
        return evenly_spaced or bool(pairs_sharing_a_step > MANY_PAIRS)
    usual_rows = np.median(rows_at_each)
    if np.mean(rows_at_each == usual_rows) < NEARLY_ALL:
        return False
    nearly_adjacent = np.median(np.diff(distinct)) <= STEPS_APART * step
    return evenly_spaced or bool(usual_rows > 1 and (nearly_adjacent or has_places))


def _are_evenly_spaced(distinct: Floats, step: float) -> bool:
    """Whether nearly all the gaps between the sorted times are as alike as months' lengths are.

    If the gaps are few, they may differ only by that share of the `step`, and not of the usual gap.
    """
    gaps = np.diff(distinct)
    usual_gap = np.median(gaps)
    leeway = MONTHS_DIFFER * (usual_gap if len(gaps) >= FEWEST_GAPS else step)
    return bool(np.mean(abs(gaps - usual_gap) <= leeway) >= NEARLY_ALL)
