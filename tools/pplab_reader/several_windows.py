"""A record that is made of many short windows, its *runs*, such as matches or opening hours.

Every run has the same window. Each row gets the number of its run, and its time on that run's own
clock.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pplab.model.arguments import shown
from pplab_reader.calendar_days import DAY
from pplab_reader.dates import is_window_of_clocks, read_window
from pplab_reader.event_rows import Rows
from pplab_reader.settings import Settings
from pplab_reader.spellings import MISSING
from pplab_reader.tables import WITH_PANDAS, Column, Table
from pplab_reader.times import Times

NO_RUN = -1  # the number of the run of a row that has no label
WHOLE_NUMBER = r"\d{1,15}(\.0)?"
CLOCK = re.compile(r"\d\d?:\d\d[\d:.]*( ?[apAP]\.?[mM]\.?)?")
FEWEST_EVENTS = 8  # of a run, that show how much of the window it fills
LEAST_FILLED = 0.6  # Eight Poisson events fill more than this nine times in ten.


@dataclass
class Runs:
    """Which run each row of the table belongs to."""

    of_row: Any  # from 0 to `found` - 1, or `NO_RUN`
    found: int
    source: str  # what tells them apart, for a note
    numbers: Any = None  # each run's own number, if the labels are whole numbers or dates


def runs_by_label(table: Table, column: Column, days_only: bool) -> Runs:
    """A run for each value of a column: in order if they are numbers, or else as they come.

    If `days_only`, a value's time of day is no part of it.
    """
    texts = table.texts(column)
    if days_only:
        texts = [CLOCK.sub("", text) for text in texts]
    codes, labels = pd.factorize(np.array(texts, dtype=object))
    labels = pd.Series(labels, dtype=object)
    kept = labels[~labels.str.lower().isin(MISSING - {"na", "none"})]  # which may be real labels
    if kept.empty:
        raise ValueError(f"by = {column.label} names a column that is empty.")
    numbers = None
    if kept.str.fullmatch(WHOLE_NUMBER).all() and kept.astype(float).is_unique:
        kept = kept.astype(float).sort_values()
        numbers = kept.to_numpy().astype(np.int64)
    run_of_code = np.full(len(labels), NO_RUN)
    run_of_code[kept.index] = np.arange(len(kept))
    return Runs(run_of_code[codes], len(kept), f"column {column.label}", numbers)


def rows_with_a_run(rows: Rows, runs: Runs, table: Table) -> Rows:
    """The rows that say which run they belong to. It is an error if most do not."""
    has_run = runs.of_row[rows.positions] != NO_RUN
    if has_run.all():
        return rows
    lost = f"{np.sum(~has_run):,} of {len(has_run):,} rows have nothing in {runs.source}"
    advice = f"If each goes with the row above, fill it in with `ffill`. {WITH_PANDAS}"
    if has_run.mean() < 1 / 2:
        raise ValueError(f"{lost}. {advice}")
    table.losses.append(f"{lost}, and were skipped. {advice}".removesuffix("."))
    return rows.only(has_run)


def on_own_clocks(rows: Rows, times: Times, runs: Runs | None, settings: Settings) -> Runs:
    """Put each row's time on its run's clock, which changes `rows` and `times`. Returns the runs.

    Timestamps become times of day, unless the window is a pair of dates. If `runs` is None, each
    calendar day is one.
    """
    if not times.in_microseconds:
        assert runs is not None
        return runs
    of_clocks = is_window_of_clocks(settings.window)
    if runs is not None and times.kind == "date" and not of_clocks:
        if settings.window is None:
            raise ValueError(
                "with `by`, pass the `window` of each run: two dates if all were watched at once, "
                "or two times of day such as ('09:00', '17:00') if each lies within one day."
            )
        return runs
    if settings.window is not None and not of_clocks:
        raise ValueError(
            f"window = {shown(settings.window)} must be each run's, and so two times of day such "
            "as ('09:00', '17:00'). If it is in the numbers of another column, such as minutes "
            "since each run began, pass that `column`."
        )

    local = times.local[rows.positions]
    if times.kind == "date" and not (local % DAY).any():
        raise ValueError(
            "the dates have no time of day, so they cannot say when in its run an event came: "
            "pass the `column` that does, or leave out `by`."
        )
    days = (local - _start_of_day(settings.window)) // DAY
    rows.times = local - days * DAY
    if runs is None:
        runs = _runs_by_day(days, rows, len(times.local))
    elif times.kind == "date":
        _require_one_day_each(days, runs, rows)
    if times.offset is not None:
        times.notes.append("The times of day are as they were written, and were not moved to UTC.")
    times.kind = "clock"
    times.offset = None
    return runs


def _start_of_day(window: Any) -> int:
    """The time of day at which one run ends and the next begins.

    It is midnight, unless the window runs through that. Then it is halfway through the time off.
    """
    if window is None:
        return 0
    start, stop = read_window(window, dayfirst=None, overnight=True)
    return (start + stop - DAY) // 2 if stop > DAY else 0


def _runs_by_day(days: Any, rows: Rows, row_count: int) -> Runs:
    """A run for each of these days, which are those of the `rows`."""
    numbers, run_of_row = np.unique(days, return_inverse=True)
    of_row = np.full(row_count, NO_RUN)
    of_row[rows.positions] = run_of_row
    first, last = numbers[[0, -1]].astype("datetime64[D]")
    return Runs(of_row, len(numbers), f"date, from {first} to {last}", numbers)


def _require_one_day_each(days: Any, runs: Runs, rows: Rows) -> None:
    """Raise if a run has rows on several days, which a window of one day would pile up."""
    days_of_run = pd.Series(days).groupby(runs.of_row[rows.positions]).nunique()
    if days_of_run.max() > 1:
        raise ValueError(
            f"by {runs.source}, a run has rows on {days_of_run.max():,} days, but the window lies "
            "within one. Pass by='date' for a run each day, or two dates as the `window`."
        )


def places_of(runs: Runs, total: int | None) -> tuple[Any, int]:
    """The place of each run that was found among them all, and their number. `total` is `runs`.

    Runs that are numbered or dated keep their places, if the missing ones can fill the holes.
    Otherwise those are spread evenly, since a heap of them would look like a fall in the rate.
    """
    if total is None:
        return np.arange(runs.found), runs.found
    if total < runs.found:
        raise ValueError(
            f"runs = {total}, but there are {runs.found:,} by {runs.source}: `runs` counts them "
            "all, those with events and those without."
        )
    if runs.numbers is not None:
        if 1 <= runs.numbers[0] and runs.numbers[-1] <= total:
            return runs.numbers - 1, total
        if np.ptp(runs.numbers) + 1 == total:
            return runs.numbers - runs.numbers[0], total
    return np.arange(runs.found) * total // runs.found, total


def notes_on(runs: Runs, total: int | None, rows: Rows, window: tuple[Any, Any]) -> list[str]:
    """How many runs there are, and a doubt if their events fill only a part of the window."""
    found = f"Runs found by {runs.source}: {runs.found:,}."
    if total is None:
        notes = [
            f"{found} A run with no event usually has no row, and leaving it out overstates the "
            "rate. If you watched more runs than that, pass their number as `runs`."
        ]
    else:
        notes = [f"{found} With {total - runs.found:,} that have no row, they make {total:,}."]

    by_run = pd.Series(rows.times).groupby(runs.of_row[rows.positions])
    filled = (by_run.max() - by_run.min())[by_run.nunique() >= FEWEST_EVENTS] / np.ptp(window)
    if len(filled) and filled.median() < LEAST_FILLED:
        notes.append(
            f"In a typical run, the events fill only {filled.median():.0%} of the window. If the "
            "runs began at different times, give each row its minutes since its own run began, and "
            "pass that `column`."
        )
    return notes
