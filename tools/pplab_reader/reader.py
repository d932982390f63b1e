"""`read_events`, and the stages that it takes a file through, in their order."""

from __future__ import annotations

import os
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from pplab.data.event_times import LINES, SECONDS, Events
from pplab_reader.calendar_days import SECOND
from pplab_reader.columns import time_columns
from pplab_reader.counts import ask_if_counted, step_could_be_a_period
from pplab_reader.event_rows import Rows, account_for_unreadable, readable_rows, sorted_with_events
from pplab_reader.event_window import given_window, guessed_window, rows_inside
from pplab_reader.layout import as_table
from pplab_reader.lines import read_lines
from pplab_reader.logs import as_log
from pplab_reader.numbers import FORMATS, format_suggested
from pplab_reader.settings import Settings
from pplab_reader.spellings import pattern_of
from pplab_reader.tables import NO_SEPARATOR, Table, labels
from pplab_reader.time_words import in_words, iso_text, zone_suffix
from pplab_reader.times import Times, read_times

NUMERIC = ("unix", "unix ms", "excel", "gaps")  # the formats that are not `strptime` patterns


def read_events(
    path: str | os.PathLike[str],
    *,
    column: str | int | tuple[str | int, ...] | None = None,
    unit: str = "day",
    dayfirst: bool | None = None,
    window: Any = None,
    decimal: str | None = None,
    counts: str | int | bool | None = None,
    format: str | None = None,
    resolution: float | None = None,
) -> Events:
    """Read the times of events from a file, and print what was read.

    Timestamps become `unit`s since the window's start, and plain numbers stay as they are.
    Begin with `path` alone, and check the first and the last event that are printed. Where the
    file allows two readings, an error names the argument that settles it.

    Parameters
    ----------
    path : str or path-like
        The file, of at most 100 MB. It is a table (CSV, TSV, aligned text or xlsx), or lines of
        text with a timestamp in each, such as a server log or an exported chat.
    column : str, int, or tuple of these, optional
        Where the times are: a column's name, its position from 0, or the columns that make up
        a time, such as `("Date", "Time")`. If each line of text has two timestamps, it is the
        label before one of them, or "first" or "second". By default it is worked out.
    unit : str, default "day"
        What timestamps are turned into: "second", "minute", "hour", "day", "week", "month" or
        "year". A year is 365.25 days, and a month a twelfth of that. Plain numbers ignore it.
    dayfirst : bool, optional
        True if 03/04/2020 is in April, and False if it is in March. It is needed only if no row
        settles the order.
    window : pair of dates, pair of numbers, or number, optional
        When the record starts and stops, in dates or in numbers as the times are. A date stands
        for the midnight at its start, so all of March is `("2021-03-01", "2021-04-01")`. A number
        `T` means `(0, T)`. By default it runs from the first event to one step past the last,
        which overstates the rate a little, so give it if you know it.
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

    Returns
    -------
    Events
        Its `times` are a sorted array with one number for each event, its `window` is the pair
        `(start, stop)`, and its `resolution` is the step of the rounding, all in the same unit.
        If the file held dates, `origin` is the date that is time 0, and `dates(times)` turns
        times back into dates. Timestamps with a time zone are converted to UTC.

    Raises
    ------
    ValueError
        If the file can be read in two ways, most of its rows have no readable time, the window
        holds none of them, or an argument does not suit the file. The message says what to
        pass, or how to mend the file.
    TypeError
        If `resolution` is not a number.
    FileNotFoundError
        If there is no file at `path`.

    Warns
    -----
    UserWarning
        Once for each kind of row that was left out, with their number: rows with no readable
        time or count, rows outside the window, and rows of totals at the end.

    Notes
    -----
    Lesson 14 reads your own file with this function, and goes on to test whether the rate is
    constant, find the cycles on the calendar, fit a model and try a forecast.

    The manual's page `docs/reading.md` lists what is worked out and what is asked.

    Examples
    --------
    >>> from pplab import data
    >>> events = read_events(data.path("coal"), window=(1851, 1963))
    191 events from column 'date', as plain numbers, in the window [1851, 1963].
    The first is '1851.20260095825', taken for 1851.20260095825.
    The last is '1962.21971252567', taken for 1962.21971252567.
    >>> len(events.times), events.window
    (191, (1851.0, 1963.0))
    """
    settings = Settings(column, unit, dayfirst, window, decimal, counts, format, resolution)
    events, losses = read(Path(path).expanduser(), settings)
    for loss in losses:
        warnings.warn(loss, stacklevel=2)
    print(events)
    return events


def read(path: Path, settings: Settings) -> tuple[Events, list[str]]:
    """The file's events, and the text of a warning for each kind of row that was left out.

    As they go, the stages add to `table.notes`, `times.notes` and `table.losses`.
    """
    table = _read_table(path, settings)

    # Choose the columns.
    counts_column = table.column("counts", settings.counts) if settings.has_counts else None
    columns = time_columns(table, settings.named_columns, counts_column, settings.format)
    if counts_column in columns:
        raise ValueError(f"column {labels(columns)} cannot be both the times and their `counts`.")
    source = LINES if table.text else " + ".join(column.label for column in columns)

    # Read a time for each row, and keep the rows that have one.
    texts = [table.texts(column) for column in columns]
    times = read_times(table, columns, texts, settings)
    account_for_unreadable(table, times, texts, source)
    rows, step = readable_rows(table, times, counts_column, settings)
    if settings.counts is None and times.kind != "gap":
        could_be_period = step_could_be_a_period(step, times.in_microseconds)
        ask_if_counted(table, columns, times.local, rows.positions, step, could_be_period)

    # Settle the window, and keep the rows that have events in it.
    if settings.window is None:
        window = guessed_window(rows, times, settings.has_counts)
    else:
        window = given_window(settings.window, times)
        rows = rows_inside(rows, window, step, table, times, settings)
    rows = sorted_with_events(rows, settings)

    # Say what was read, and what was left out.
    losses = [f"{loss}." for loss in table.losses]
    notes = (*_first_and_last(rows, times, texts), *table.notes, *times.notes, *losses)
    return _as_events(rows, times, window, step, source, settings.unit, notes), losses


def _read_table(path: Path, settings: Settings) -> Table:
    """The file as a table. If the file is a log, the table holds the timestamps of its lines."""
    file_notes: list[str] = []
    lines, separator = read_lines(path, file_notes)

    own_patterns = []  # the pattern of the caller's `format`, if that is like "%H:%M"
    if settings.format and settings.format not in NUMERIC:
        own_patterns.append(pattern_of(settings.format))
    named = list(settings.named_columns)
    if settings.has_counts:
        named.append(settings.counts)
    table = as_table(
        lines, separator, named, settings.decimal, tuple(map(re.compile, own_patterns))
    )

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
    return table


def _has_numbers_like_times(table: Table) -> bool:
    """Whether a column of numbers looks like one of the `FORMATS`, such as Unix times."""
    numbers = [column for column in table.columns if column.kind == "number"]
    return any(format_suggested(column.values) for column in numbers)


def _first_and_last(rows: Rows, times: Times, texts: list[list[str]]) -> list[str]:
    """Two sentences, which set the first and the last row's text beside what it was taken for.

    The `rows` are in the order of time, and `texts` holds each column of the times in full.
    """
    sentences = []
    for which, i in [("first", 0), ("last", -1)]:
        written = " ".join(column[rows.positions[i]] for column in texts)
        taken_for = in_words(rows.times[i], times)
        if rows.counts[i] > 1:
            taken_for = f"{rows.counts[i]:,.0f} events at {taken_for}"
        sentences.append(f"The {which} is {written!r}, taken for {taken_for}.")
    return sentences


def _as_events(
    rows: Rows,
    times: Times,
    window: tuple[Any, Any],
    step: float,
    source: str,
    unit: str,
    notes: tuple[str, ...],
) -> Events:
    """The rows as `Events`, with each row repeated as often as its count says.

    Plain numbers stay as they are, and microseconds become `unit`s since the window's start.
    """
    start, stop = window
    counts = rows.counts.astype(np.intp)
    values = rows.times.repeat(counts)
    steps = rows.steps.repeat(counts)
    if not times.in_microseconds:
        return Events(
            times=values,
            window=(float(start), float(stop)),
            resolution=step,
            column=source,
            unit=None,
            notes=notes,
            _steps=steps,
        )
    unit_length = SECONDS[unit] * SECOND
    return Events(
        times=(values - start) / unit_length,
        window=(0.0, float((stop - start) / unit_length)),
        resolution=step / unit_length,
        column=source,
        unit=unit,
        origin=iso_text(start, times) + zone_suffix(times),
        notes=notes,
        _steps=steps / unit_length,
    )
