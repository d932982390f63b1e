"""Where a table could be read in another way too, a warning or a note says how to get that one.

None of this changes what is read.
"""

from typing import Any

import numpy as np

from pplab_reader.calendar_days import DAY, HOUR
from pplab_reader.column_choice import as_argument
from pplab_reader.column_names import DATE_PARTS, part_named, plain
from pplab_reader.tables import Column, Table, labels
from pplab_reader.time_words import clock_text
from pplab_reader.times import Times

# These are judgements. Looser values would catch more misreadings, and warn of more sound ones.
PLACES_TRIED = 40  # at which a column's cells are compared with those of the row before
FEWEST_PLACES = 3  # that show a column to stay the same while the times go on
NEARLY_ALL = 0.9  # of the times that start again must do so with a new label
SELDOM = 0.3  # of the other rows may have a new label
FEWEST_LENGTHS = 5  # since fewer could all be in the small hours by chance
SMALL_HOURS = 5 * HOUR
MORNING = 9 * HOUR  # Minutes and seconds, read as hours and minutes, mostly come before this.
OUT_OF_ORDER = 0.25  # of the neighbours on one date. At random it is half.
FEWEST_A_DAY = 3  # events, on average, that can show at which hours a record was kept
SHORTEST_NIGHT = 8 * HOUR
GAPS_A_NIGHT = 5  # the night is at least this many times as long as a gap in the daytime


def several_runs(table: Table, used: list[Column], times: Times) -> str:
    """Advice for times without dates that seem to be from several days or runs, or else "".

    Either other columns are named for the parts of a date, or the times start again wherever
    another column changes.
    """
    others = [column for column in table.columns if column not in used and column.values]
    if times.kind == "clock" and (date := _named_for_a_date(others)):
        if len(date) == len(DATE_PARTS):
            return f"If {labels(date)} give their dates, pass column={as_argument(date + used)}."
        if len(set(date[-1].values)) > 1:
            return _advice_to_pass_by(date[-1])
    if label := _changing_as_times_start_again(table, others, times):
        return _advice_to_pass_by(label)
    return ""


def _advice_to_pass_by(column: Column) -> str:
    return (
        f"If column {column.label} says which day, match or machine a row belongs to, pass "
        f"by={column.label}, and the `window` of each."
    )


def _named_for_a_date(columns: list[Column]) -> list[Column]:
    """The first columns that have "year", "month" and "day" in their names, as far as there are."""
    found = []
    for part in DATE_PARTS:
        named = [each for each in columns if part in map(part_named, plain(each.name).split())]
        found += named[:1]
    return found


def _changing_as_times_start_again(
    table: Table, columns: list[Column], times: Times
) -> Column | None:
    """The first column that changes wherever the times turn back, and seldom elsewhere, or None."""
    rows = np.flatnonzero(times.valid)
    changes = np.diff(times.local[rows])
    is_newest_first = np.sum(changes < 0) > np.sum(changes > 0)
    turns_back = changes > 0 if is_newest_first else changes < 0
    if not turns_back.any() or np.sum(~turns_back) < FEWEST_PLACES:
        return None

    def share_changing(column: Column, mask: Any) -> float:
        places = np.flatnonzero(mask)
        tried = places[:: 1 + len(places) // PLACES_TRIED]
        differ = [table.cell(rows[i], column) != table.cell(rows[i + 1], column) for i in tried]
        return float(np.mean(differ))

    for column in columns:
        repeats_itself = len(set(column.values)) < len(column.values)
        if not repeats_itself or share_changing(column, turns_back) < NEARLY_ALL:
            continue
        if share_changing(column, ~turns_back) <= SELDOM:
            return column
    return None


def clock_may_be_a_length(used: list[Column], times: Times) -> str:
    """A warning if the column that was joined to the dates may hold lengths of time, or else "".

    Lengths look like the small hours. They are also in no order, even where the dates are.
    """
    clocks = [column for column in used if column.kind == "clock"]
    if times.kind != "date" or not clocks or times.valid.sum() < FEWEST_LENGTHS:
        return ""
    (clock, *_) = clocks
    days, hours = np.divmod(times.local[times.valid], DAY)
    day_changes = np.diff(days)
    dates_in_order = day_changes.min() >= 0 or day_changes.max() <= 0
    changes = np.diff(hours)[day_changes == 0]
    against_the_rest = min(np.sum(changes < 0), np.sum(changes > 0))
    in_no_order = len(changes) >= FEWEST_LENGTHS and against_the_rest > OUT_OF_ORDER * len(changes)
    is_called_more_than_time = len(plain(clock.name).split()) > 1
    all_short = hours.max() < SMALL_HOURS
    mostly_short = np.median(hours) < MORNING and dates_in_order and in_no_order
    is_surely_a_clock = used[-1] is not clock or clock.mostly_like(r".*[A-Za-z+].*")  # PM, a zone
    if is_surely_a_clock or not hours.any():
        return ""
    if not all_short and not (mostly_short and is_called_more_than_time):
        return ""
    return (
        f"Column {clock.label} was taken for the time of day. If it holds lengths of time, pass "
        f"column={as_argument(used[: used.index(clock)])}, and if not, column={as_argument(used)}"
    )


def opening_hours(local: Any) -> str:
    """A note if these moments, by the clock on the wall, stop every night, or else ""."""
    moments = np.sort(local)
    moments = moments[np.append(True, np.diff(moments) > 0)]  # which is quicker than np.unique
    days, hours = np.divmod(moments, DAY)
    gaps = np.diff(moments)
    overnight = np.diff(days) > 0
    day_count = overnight.sum() + 1
    if day_count < 2 or len(moments) < FEWEST_A_DAY * day_count:
        return ""
    if np.median(gaps[overnight]) < max(SHORTEST_NIGHT, GAPS_A_NIGHT * gaps[~overnight].mean()):
        return ""
    return (
        f"The events fall on {day_count:,} days, between {clock_text(hours.min())} and "
        f"{clock_text(hours.max())}. The nights count as time with no events. If you watched for "
        "only some hours a day, pass by='date', and those hours as the `window`."
    )
