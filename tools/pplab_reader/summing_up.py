"""Making the `Events` from the rows that were kept, with the sentences that report on them."""

from dataclasses import replace
from typing import Any

import numpy as np

from pplab.data.event_times import SECONDS, Events
from pplab.model.regions import Box
from pplab.model.samples import Paths, offsets_of
from pplab_reader.calendar_days import SECOND
from pplab_reader.event_rows import Rows
from pplab_reader.tables import Column, Table
from pplab_reader.time_words import in_words, iso_text, zone_suffix
from pplab_reader.times import Times

UNITS_TO_CHOOSE = ["second", "minute", "hour", "day", "week", "year"]  # Months differ in length.


def first_and_last(
    rows: Rows, times: Times, table: Table, columns: list[Column], in_runs: bool
) -> list[str]:
    """Two sentences, which set the earliest and latest rows' texts beside their readings."""
    sentences = []
    latest = len(rows.times) - 1 - rows.times[::-1].argmax()
    words = ["earliest in any run", "latest in any run"] if in_runs else ["first", "last"]
    for which, i in zip(words, [rows.times.argmin(), latest], strict=True):
        written = table.written(rows.positions[i], columns)
        taken_for = in_words(rows.times[i], times)
        if rows.counts[i] > 1:
            taken_for = f"{rows.counts[i]:,.0f} events at {taken_for}"
        sentences.append(f"The {which} is {written!r}, taken for {taken_for}.")
    return sentences


def note_on_repeats(rows: Rows, places: Any, steps_in_all: float) -> list[str]:
    """A sentence on the rows that repeat a time within their run, or none if no row does.

    The rows are in order. `steps_in_all` is the number of steps in all the time that was watched,
    or 0 if the times were not rounded.
    """
    repeats = np.sum((np.diff(rows.times) == 0) & (np.diff(places) == 0))
    if not repeats:
        return []
    n = len(rows.times)
    note = f"Rows that repeat a time: {repeats:,} of {n:,}."
    if steps_in_all:
        steps_with_an_event = -steps_in_all * np.expm1(-n / steps_in_all)
        note += f" At a constant rate, rounding would give about {n - steps_with_an_event:,.0f}."
    return [note]


def suitable_unit(events: float, watched: float, window_length: float) -> str:
    """The shortest unit that holds an event on average, but no longer one than the window.

    `watched` is the length of all the runs, and both lengths are in microseconds.
    """
    chosen = UNITS_TO_CHOOSE[0]
    for unit in UNITS_TO_CHOOSE:
        unit_length = SECONDS[unit] * SECOND
        if unit_length > window_length:
            break
        chosen = unit
        if events * unit_length >= watched:
            break
    return chosen


def as_events(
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
            unit=times.unit,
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


def end_to_end(events: Events, places: Any, runs: int) -> Events:
    """The events of several runs, on one clock that starts at 0 and goes through the runs in turn.

    The `events` have their times within their runs, and `places` has the run of each, in order.
    """
    start, stop = events.window
    length = stop - start
    offsets = offsets_of(np.bincount(places, minlength=runs))
    laid_out = places * length + (events.times - start)
    # Rounding must not put an event at the very end of one run after the start of the next.
    laid_out = np.minimum(laid_out, (places + 1) * length)
    return replace(
        events,
        times=laid_out,
        window=(0.0, runs * length),
        _paths=Paths(events.times, offsets, Box([events.window])),
    )
