"""`read_events`, and the stages that it takes a file through, in their order."""

from __future__ import annotations

import os
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from pplab.data.event_times import LINES, Events
from pplab_reader.column_choice import HOLDS_CLOCK
from pplab_reader.columns import time_columns
from pplab_reader.counts import ask_if_counted, step_could_be_a_period
from pplab_reader.event_rows import Rows, account_for_unreadable, readable_rows, with_events
from pplab_reader.event_window import given_window, guessed_window, rows_inside
from pplab_reader.frames import as_frame_table
from pplab_reader.layout import as_table
from pplab_reader.lines import read_lines
from pplab_reader.logs import as_log
from pplab_reader.numbers import FORMATS, format_suggested
from pplab_reader.other_readings import clock_may_be_a_length, opening_hours, several_runs
from pplab_reader.settings import Settings
from pplab_reader.several_windows import (
    Runs,
    notes_on,
    on_own_clocks,
    places_of,
    rows_with_a_run,
    runs_by_label,
)
from pplab_reader.spellings import pattern_of
from pplab_reader.summing_up import (
    as_events,
    end_to_end,
    first_and_last,
    note_on_repeats,
    suitable_unit,
)
from pplab_reader.tables import NO_SEPARATOR, Column, Table, labels, long_cells_allowed
from pplab_reader.times import Times, read_times, start_again

NUMERIC = ("unix", "unix ms", "excel", "gaps")  # the formats that are not `strptime` patterns


def read_events(
    path: Any,
    *,
    column: str | int | tuple[str | int, ...] | None = None,
    unit: str | None = "day",
    dayfirst: bool | None = None,
    window: Any = None,
    decimal: str | None = None,
    counts: str | int | bool | None = None,
    format: str | None = None,
    resolution: float | None = None,
    by: str | int | bool | None = None,
    runs: int | None = None,
) -> Events:
    """Read the times of events from a file or a table, and print what was read.

    Timestamps become `unit`s since the window's start, and plain numbers stay as they are.
    Begin with `path` alone, and check the first and the last event that are printed. Where the
    file allows two readings, an error names the argument that settles it. For a file that
    cannot be read, or to keep only some rows, load it with pandas and pass the DataFrame.

    Parameters
    ----------
    path : str, path-like, DataFrame, Series, array or list
        The file, of at most 100 MB. It is a table (CSV, TSV, aligned text or xlsx), or lines of
        text with a timestamp in each, such as a server log or an exported chat. In a DataFrame or
        the like, dates, numbers and lengths of time are taken as they are, and text as in a file.
    column : str, int, or tuple of these, optional
        Where the times are: a column's name, its position from 0, or the columns that make up
        a time, such as `("Date", "Time")`. If each line of text has two timestamps, it is the
        label before one of them, or "first" or "second". By default it is worked out.
    unit : str or None, default "day"
        What timestamps are turned into: "second", "minute", "hour", "day", "week", "month" or
        "year". A year is 365.25 days, and a month a twelfth of that. Plain numbers ignore it.
        None chooses the shortest unit that holds an event on average.
    dayfirst : bool, optional
        True if 03/04/2020 is in April, and False if it is in March. It is needed only if no row
        settles the order.
    window : pair of dates, pair of numbers, or number, optional
        When the record starts and stops, in dates or in numbers as the times are. A date stands
        for the midnight at its start, so all of March is `("2021-03-01", "2021-04-01")`. A number
        `T` means `(0, T)`. By default it runs from the first event to one step past the last,
        which overstates the rate a little, so give it if you know it. With `by` it is each run's,
        such as `(1, 91)` for the minutes 1 to 90, or `("09:00", "17:00")`.
    decimal : {".", ","}, optional
        The decimal mark. It is needed only for numbers like 1,234, which can be read in two ways.
    counts : str, int or False, optional
        The name or the position of the column that says how many events a row stands for, or
        False if each row is one event. By default each row is one event, but a table that seems
        to hold counts is refused until you say.
    format : str, optional
        How the times are written: a `strptime` pattern such as "%d.%m.%y", "unix" or "unix ms"
        for seconds or milliseconds since 1970, "excel" for a spreadsheet's days since 1900, or
        "gaps" for the gaps between events. The usual spellings of dates need none.
    resolution : float, optional
        The step that the times were rounded down to, in their unit, or 0 if they were not
        rounded. By default it is worked out.
    by : str, int or False, optional
        For a record of many short windows, or *runs*: the column that says which match, day or
        machine a row belongs to, or "date" for its calendar day. False says that the record is one
        run, although it looks like several.
    runs : int, optional
        The number of runs, with those that have no row because nothing happened in them. By
        default it is the number that were found.

    Returns
    -------
    Events
        Its `times` are a sorted array with one number for each event, its `window` is the pair
        `(start, stop)`, and its `resolution` is the step of the rounding, all in the same unit.
        If the file held dates, `origin` is the date that is time 0, and `dates(times)` turns
        times back into dates. Timestamps with a time zone are converted to UTC. With `by`, `paths`
        has a path for each run, and `times` and `window` have the runs laid end to end from 0.

    Raises
    ------
    ValueError
        If the file can be read in two ways, most of its rows have no readable time, the window
        holds none of them, or an argument does not suit the file. The message says what to
        pass, or that the table must be mended first.
    TypeError
        If `resolution` is not a number, or `path` is neither a file's name nor a table.
    FileNotFoundError
        If there is no file at `path`.

    Warns
    -----
    UserWarning
        Once for each kind of row that was left out, with their number: rows with no readable
        time or count, rows outside the window, and rows of totals at the end. Also wherever the
        file could be read in another way, with what to pass for that.

    Notes
    -----
    Lesson 14 reads your own file with this function, and goes on to test whether the rate is
    constant, look for cycles on the calendar and try a forecast.

    The manual's page `docs/reading.md` lists what is worked out and what is asked.

    Examples
    --------
    >>> from pplab import data
    >>> events = read_events(data.path("coal"), window=(1851, 1963))
    191 events from column 'date', as plain numbers, in the window [1851, 1963].
    The first is '1851.20260095825', taken for 1851.20260095825.
    The last is '1962.21971252567', taken for 1962.21971252567.
    Rows that repeat a time: 1 of 191.
    >>> len(events.times), events.window
    (191, (1851.0, 1963.0))

    A table of three matches, of which one had no goal.

    >>> import pandas as pd
    >>> goals = pd.DataFrame({"match": [1, 1, 3], "minute": [12, 77, 40]})
    >>> events = read_events(goals, by="match", window=(1, 91), runs=3)  # doctest: +ELLIPSIS
    3 events from column 'minute', ...
    >>> events.paths.counts.tolist(), events.window
    ([2, 0, 1], (0.0, 270.0))
    """
    settings = Settings(
        column, unit, dayfirst, window, decimal, counts, format, resolution, by, runs
    )
    with long_cells_allowed():
        events, losses = read(path, settings)
    for loss in losses:
        warnings.warn(loss, stacklevel=2)
    print(events)
    return events


def read(path: Any, settings: Settings) -> tuple[Events, list[str]]:
    """The events of a file or a table, and the text of each warning.

    As they go, the stages add to `table.notes`, `times.notes` and `table.losses`.
    """
    table = _read_table(path, settings)

    # Choose the columns.
    counts_column = table.column("counts", settings.counts) if settings.has_counts else None
    by_column = _column_of_runs(table, settings)
    columns = time_columns(table, settings, taken=[counts_column, by_column])
    source = LINES if table.text else " + ".join(column.label for column in columns)

    # Read a time for each row, and keep the rows that have one.
    times = read_times(table, columns, settings)
    if settings.has_runs and by_column is None and times.kind != "date":
        by_column = _column_of_dates(table, columns)
    runs = runs_by_label(table, by_column, settings.by == "date") if by_column else None
    account_for_unreadable(table, times, columns, source, runs.of_row if runs else None)
    rows, step = readable_rows(table, times, counts_column, settings)
    if settings.counts is None and times.kind != "gap":
        could_be_period = step_could_be_a_period(step, times.in_microseconds)
        used = [*columns, by_column] if by_column else columns
        ask_if_counted(table, used, times.local, rows.positions, step, could_be_period)
    _say_what_else_it_could_be(table, columns, times, settings)

    # Tell the runs apart.
    if runs:
        rows = rows_with_a_run(rows, runs, table)
    if settings.has_runs:
        runs = on_own_clocks(rows, times, runs, settings)

    # Settle the window, and keep the rows that have events in it.
    if settings.window is None:
        window = guessed_window(rows, times, settings.has_counts)
    else:
        window = given_window(times, settings)
        rows = rows_inside(rows, window, step, table, times, settings)
    rows = with_events(rows, settings)

    events = _sum_up(table, columns, source, times, rows, runs, window, step, settings)
    return events, [f"{loss}." for loss in table.losses]


def _column_of_runs(table: Table, settings: Settings) -> Column | None:
    """The column that tells the runs apart, or None if there are none or they are calendar days.

    To name a column of dates that has times of day beside it is to ask for calendar days.
    """
    if not settings.has_by_column:
        return None
    column = table.column("by", settings.by)
    has_bare_dates = column.kind == "date" and not column.mostly_like(HOLDS_CLOCK)
    has_clocks = any(other.kind == "clock" for other in table.columns)
    return None if has_bare_dates and has_clocks and not settings.named_columns else column


def _column_of_dates(table: Table, used: list[Column]) -> Column:
    """The column that by="date" means where the times themselves have no dates.

    It is the one of that name, or else the only one that holds dates.
    """
    others = [column for column in table.columns if column not in used]
    named = [column for column in others if column.name.casefold() == "date"]
    candidates = named or [column for column in others if column.kind == "date"]
    if len(candidates) == 1:
        return candidates[0]
    raise ValueError(
        f"by = 'date', but the times in column {labels(used)} have no dates: pass the column "
        f"that tells the days apart, from among {labels(table.columns)}."
    )


def _say_what_else_it_could_be(
    table: Table, columns: list[Column], times: Times, settings: Settings
) -> None:
    """Warn of other readings of the times. Raise if they cannot well be from one day."""
    is_sure_of_columns = bool(settings.named_columns or settings.format)
    if not is_sure_of_columns and (warning := clock_may_be_a_length(columns, times)):
        table.losses.append(warning)
    if settings.by is not None or times.kind == "gap":
        return
    if times.kind == "date":
        if note := opening_hours(times.local[times.valid]):
            times.notes.append(note)
        return

    advice = several_runs(table, columns, times)
    if times.kind == "clock" and not is_sure_of_columns and start_again(times.local[times.valid]):
        raise ValueError(
            "the times have no dates, and start again as if on another day. "
            f"{advice or 'Add a column of dates or days, and pass the DataFrame.'} If they are "
            "all on one day after all, pass by=False."
        )
    if advice:
        table.losses.append(f"The rows were all put on one clock. {advice} If not, pass by=False")


def _sum_up(
    table: Table,
    columns: list[Column],
    source: str,
    times: Times,
    rows: Rows,
    runs: Runs | None,
    window: tuple[Any, Any],
    step: float,
    settings: Settings,
) -> Events:
    """The rows as `Events`, in the order of their runs and times, with notes on what was read."""
    places = np.zeros(len(rows.times), dtype=np.intp)
    run_count = 1
    notes = []
    if runs:
        place_of_run, run_count = places_of(runs, settings.runs)
        places = place_of_run[runs.of_row[rows.positions]].astype(np.intp)
        notes = notes_on(runs, settings.runs, rows, window)
    order = np.lexsort((rows.times, places)) if runs else rows.times.argsort(kind="stable")
    rows, places = rows.only(order), places[order]

    length = float(window[1] - window[0])
    notes = first_and_last(rows, times, table, columns, in_runs=bool(runs)) + notes
    if not settings.has_counts:
        notes += note_on_repeats(rows, places, run_count * length / step if step else 0)
    notes += [*table.notes, *times.notes, *(f"{loss}." for loss in table.losses)]

    unit = settings.unit or suitable_unit(rows.counts.sum(), run_count * length, length)
    events = as_events(rows, times, window, step, source, unit, tuple(notes))
    if runs:
        return end_to_end(events, places.repeat(rows.counts.astype(np.intp)), run_count)
    return events


def _read_table(path: Any, settings: Settings) -> Table:
    """The file or the caller's data as a table. For a log, it holds the timestamps of the lines."""
    own_patterns = []  # the pattern of the caller's `format`, if that is like "%H:%M"
    if settings.format and settings.format not in NUMERIC:
        own_patterns.append(pattern_of(settings.format))
    own = tuple(map(re.compile, own_patterns))
    if not isinstance(path, str | os.PathLike):
        return as_frame_table(path, own)

    file_notes: list[str] = []
    file_losses: list[str] = []
    lines, separator = read_lines(Path(path).expanduser(), file_notes, file_losses)
    named = list(settings.named_columns)
    if settings.has_counts:
        named.append(settings.counts)
    if settings.has_by_column:
        named.append(settings.by)
    table = as_table(lines, separator, named, settings.decimal, own)

    log = None
    if settings.format not in NUMERIC:
        log = as_log(lines, table, named, own_patterns)
    elif settings.format in ("unix", "unix ms") and not _has_numbers_like_times(table):
        # The Unix times may lie inside the lines, as in ": 1677715411:0;ls".
        whole_lines = Table([""], lines, NO_SEPARATOR)
        log = as_log(lines, whole_lines, named, [FORMATS[settings.format].looks])
    if log is not None:
        table = log
    table.notes = file_notes + table.notes
    table.losses = file_losses + table.losses
    return table


def _has_numbers_like_times(table: Table) -> bool:
    """Whether a column of numbers looks like one of the `FORMATS`, such as Unix times."""
    numbers = [column for column in table.columns if column.kind == "number"]
    return any(format_suggested(column.values) for column in numbers)
