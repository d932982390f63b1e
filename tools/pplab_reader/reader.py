"""The stages of `read_events`, and its account of what it did.

1. `lines` decodes the file.
2. `layout` splits it into a table's rows, or else `logs` finds a timestamp in each line.
3. `columns` finds the time in a row.
4. `times` reads it, and `steps` sees how it was rounded.
5. Here the rows become events in a window, and every row is accounted for.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pplab.data.event_times import LINES, SECONDS, Events
from pplab.model.arguments import Floats, as_window, shown
from pplab_reader.columns import time_columns
from pplab_reader.counts import ask_if_counted, keep_rising, read_counts
from pplab_reader.dates import DAY, SECOND, read_window
from pplab_reader.layout import as_table
from pplab_reader.lines import read_lines
from pplab_reader.logs import as_log
from pplab_reader.numbers import FORMATS, format_suggested
from pplab_reader.settings import Settings
from pplab_reader.spellings import pattern_of
from pplab_reader.steps import period_starts
from pplab_reader.tables import NO_SEPARATOR, Column, Table, labels
from pplab_reader.times import Times, read_times

NUMERIC = ("unix", "unix ms", "excel", "gaps")  # the formats that are no patterns


@dataclass
class Rows:
    """The rows that are used. Times and steps are plain numbers, or else microseconds."""

    positions: Any  # in the table
    times: Any
    steps: Floats
    counts: Any

    def only(self, kept: Any) -> "Rows":
        return Rows(self.positions[kept], self.times[kept], self.steps[kept], self.counts[kept])


def read(path: Path, settings: Settings) -> tuple[Events, list[str]]:
    """The events, and a warning for each kind of row that was left out."""
    table = _table(path, settings)
    counted = table.column("counts", settings.counts) if settings.counted else None
    columns = time_columns(table, settings.named, counted, settings.format)
    if counted in columns:
        raise ValueError(f"column {labels(columns)} cannot be both the times and their `counts`.")
    texts = list(map(table.texts, columns))
    times = read_times(table, columns, texts, settings)
    name = LINES if table.text else " + ".join(c.label for c in columns)
    _account_for_unreadable(table, times, texts, name)

    rows, step = _rows(table, times, counted, settings)
    coarse = step >= (60 * SECOND if times.timed else 1) and times.kind != "gap"
    if settings.counts is None and times.kind != "gap":
        period = step >= (3600 * SECOND if times.timed else 1)
        ask_if_counted(table, columns, times.local, rows.positions, step, period)
    if settings.window is None:
        window = _guessed_window(rows, times, bool(counted))
    else:
        window = _given_window(settings.window, times)
        rounded = coarse or bool(counted or settings.resolution)
        rows = _inside(rows, window, rounded, table, times, settings)
    rows = rows.only(rows.counts > 0)
    if not rows.counts.size:
        raise ValueError(f"counts = {shown(settings.counts)} adds up to no events at all.")
    rows = rows.only(rows.times.argsort(kind="stable"))

    losses = [f"{loss}." for loss in table.losses]
    notes = (*_evidence(rows, times, texts), *table.notes, *times.notes, *losses)
    return _events(rows, times, window, step, name, settings.unit, notes), losses


def _table(path: Path, settings: Settings) -> Table:
    notes: list[str] = []
    lines, separator = read_lines(path, notes)
    format = settings.format or ""
    pattern = [pattern_of(format)] if format and format not in NUMERIC else []
    named = [*settings.named, *([settings.counts] if settings.counted else [])]
    table = as_table(lines, separator, named, settings.decimal, tuple(map(re.compile, pattern)))
    numbers = [column for column in table.columns if column.kind == "number"]
    if format not in NUMERIC:
        table = as_log(lines, table, named, pattern) or table
    elif "unix" in format and not any(format_suggested(column.values) for column in numbers):
        as_text = Table([""], lines, NO_SEPARATOR)
        table = as_log(lines, as_text, named, [FORMATS[format].looks]) or table
    table.notes[:0] = notes
    return table


def _account_for_unreadable(table: Table, times: Times, texts: list[list[str]], name: str) -> None:
    if times.valid.all():
        return
    bad = " ".join(column[times.valid.argmin()] for column in texts)[:60]
    lost = f"{np.sum(~times.valid):,} of {len(times.valid):,} rows have no readable time"
    lost += "" if table.text else f" in column {name}"
    if times.valid.mean() < 0.5:
        formula = "It is a formula with no stored result: save the file from a spreadsheet program."
        advice = "Pass another `column`, or a `format` that fits, such as '%d/%m/%Y %H:%M'."
        raise ValueError(f"{lost}, such as {bad!r}. {formula if bad[:1] == '=' else advice}")
    table.losses.append(f"{lost} (the first is {bad!r}), and were skipped")


def _rows(
    table: Table, times: Times, counted: Column | None, settings: Settings
) -> tuple[Rows, float]:
    """The readable rows, and the step that their times were rounded to."""
    counts = np.ones(len(times.valid))
    if counted:
        counts = read_counts(table.texts(counted), counted, settings.decimal)
        if keep_rising(times.local[times.valid], counts[times.valid]):
            table.notes.append("The counts keep rising. If they are running totals, this is wrong.")
    if unknown := np.sum(times.valid & np.isnan(counts)):
        table.losses.append(f"Rows with no readable count, which were taken for 0: {unknown:,}")
    positions = np.flatnonzero(times.valid)
    if counted and times.kind == "date" and settings.resolution is None:
        times.local[positions] = period_starts(times.local[positions])
    if settings.resolution is None:
        step, steps = times.steps(positions, periods=bool(counted))
    else:
        step = settings.resolution * (SECONDS[settings.unit] * SECOND if times.timed else 1)
        steps = np.full(len(positions), step)
        if times.timed and step > 1000 * 365 * DAY:
            raise ValueError(f"resolution = {settings.resolution:g} is over a thousand years.")
    values = times.local if times.offset is None else times.local - times.offset
    return Rows(positions, values[positions], steps, np.nan_to_num(counts[positions])), step


def _given_window(window: Any, times: Times) -> tuple[Any, Any]:
    if times.timed:
        return read_window(window, times.dayfirst)
    try:
        return as_window(window)
    except TypeError as error:
        raise ValueError(f"{error} If the file's numbers are dates, pass their `format`.") from None


def _guessed_window(rows: Rows, times: Times, counted: bool) -> tuple[Any, Any]:
    lengths = rows.steps.round().astype(np.int64) if times.timed else rows.steps
    start, stop = rows.times.min(), (rows.times + lengths).max()
    if times.kind == "gap":
        start, stop = 0.0, rows.times.max()
        note = "The window runs from the start of the first gap to the end of the last."
    elif counted:
        note = "The window covers the rows' periods, each of which starts at its row's time."
        _, once = np.unique(rows.times, return_index=True)
        if (missing := 1 - lengths[once].sum() / ((stop - start) or 1)) > 0.005:
            note += f" No row covers {missing:.0%} of it, and that time counts as empty."
    else:
        note = (
            "The window was guessed from the first and the last event, which overstates the rate a "
            "little. If you know when the record starts and stops, pass `window`."
        )
    if start == stop:
        raise ValueError("all the events are at one time, so no window can be guessed: pass one.")
    times.notes.append(note)
    return start, stop


def _inside(
    rows: Rows,
    window: tuple[Any, Any],
    rounded: bool,
    table: Table,
    times: Times,
    settings: Settings,
) -> Rows:
    """A time that was `rounded` down to the window's end stands for an event after it."""
    start, stop = window
    at_end = (rows.times == stop) & (rows.steps > 0)
    at_end &= (rounded or at_end.sum() > 1) and times.kind != "gap"
    inside = (start <= rows.times) & (rows.times <= stop) & ~at_end
    advice = ""
    if at_end.any():
        later = stop + rows.steps[at_end].max()
        end = repr(_moment(later, times, "%Y-%m-%d")) if times.timed else f"{later:.12g}"
        advice = f" Those stamped with its very end come after it: to take them in, end it at {end}"
    if not inside.any():
        span = " to ".join(_in_words(time, times) for time in (rows.times.min(), rows.times.max()))
        raise ValueError(
            f"window = {shown(settings.window)} holds none of the {len(inside):,} rows, which run "
            f"from {span}.{advice}"
        )
    if not inside.all():
        lost = f"{np.sum(~inside):,} of {len(inside):,} rows lie outside the window"
        table.losses.append(f"{lost}, and were skipped.{advice}".removesuffix("."))
    return rows.only(inside)


def _moment(time: Any, times: Times, date: str) -> str:
    """Microseconds since 1970 as text. `date` is the format of the part before the clock."""
    last = np.datetime64("9999-12-31T23:59:59.999999").astype(np.int64)
    moment = np.datetime64(int(np.clip(int(time), -719_162 * DAY, last)), "us").item()
    day = moment.strftime(date.replace("%Y", f"{moment.year:04}"))
    if times.kind == "clock":
        return str(moment.time())
    return day if int(time) % DAY == 0 else f"{day} {moment.time()}"


def _in_words(time: Any, times: Times) -> str:
    if not times.timed:
        return f"{time:.15g}"
    return _moment(time, times, "%d %B %Y").removeprefix("0" * (times.kind == "date")) + _zone(
        times
    )


def _zone(times: Times) -> str:
    return "" if times.offset is None else " UTC"


def _evidence(rows: Rows, times: Times, texts: list[list[str]]) -> list[str]:
    """The first and the last event as the file has them, beside what they were taken for."""
    lines = []
    for which, i in [("first", 0), ("last", -1)]:
        written = " ".join(column[rows.positions[i]] for column in texts)
        events = f"{rows.counts[i]:,.0f} events at " if rows.counts[i] > 1 else ""
        lines.append(
            f"The {which} is {written!r}, taken for {events}{_in_words(rows.times[i], times)}."
        )
    return lines


def _events(
    rows: Rows,
    times: Times,
    window: tuple[Any, Any],
    step: float,
    name: str,
    unit: str,
    notes: tuple[str, ...],
) -> Events:
    (start, stop), counts = window, rows.counts.astype(np.intp)
    values, steps = rows.times.repeat(counts), rows.steps.repeat(counts)
    if not times.timed:
        return Events(values, (float(start), float(stop)), step, name, None, None, notes, steps)
    scale = SECONDS[unit] * SECOND
    origin = _moment(start, times, "%Y-%m-%d") + _zone(times)
    ends = 0.0, float((stop - start) / scale)
    return Events(
        (values - start) / scale, ends, step / scale, name, unit, origin, notes, steps / scale
    )
