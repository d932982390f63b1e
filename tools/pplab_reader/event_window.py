"""The window in which the events were watched for, and the rows that lie in it.

A window's ends are plain numbers, or else microseconds since 1970, as the rows' times are.
"""

from typing import Any

import numpy as np
import pandas as pd

from pplab.data.event_times import SECONDS
from pplab.model.arguments import as_window, is_number, shown
from pplab_reader.calendar_days import MINUTE
from pplab_reader.dates import is_window_of_clocks, read_window
from pplab_reader.event_rows import Rows
from pplab_reader.settings import Settings
from pplab_reader.tables import Table
from pplab_reader.time_words import in_words, iso_text
from pplab_reader.times import Times

LEAST_UNCOVERED = 0.005  # the share of a window that is worth a note: any less is shown as 0%


def given_window(times: Times, settings: Settings) -> tuple[Any, Any]:
    """The caller's `window` as (start, stop), read as dates or as numbers to match the times."""
    window = settings.window
    if times.kind == "date" and is_window_of_clocks(window):
        raise ValueError(
            f"window = {shown(window)} has no dates, but the times do. If you watched at these "
            "hours of each day, pass by='date' too."
        )
    if times.in_microseconds:
        return read_window(window, times.dayfirst, overnight=settings.has_runs)
    if times.unit and isinstance(window, tuple | list):  # The times were lengths, and so may it be.
        length = pd.Timedelta(seconds=SECONDS[times.unit])
        window = [end if is_number(end) else pd.Timedelta(end) / length for end in window]
    try:
        return as_window(window)
    except TypeError as error:
        raise ValueError(f"{error} If the file's numbers are dates, pass their `format`.") from None


def guessed_window(rows: Rows, times: Times, has_counts: bool) -> tuple[Any, Any]:
    """The window from the first time to one step past the last, or from 0 to the end of the gaps.

    A note in `times.notes` says how it was guessed.
    """
    steps = rows.steps.round().astype(np.int64) if times.in_microseconds else rows.steps
    if times.kind == "gap":
        start, stop = 0.0, rows.times.max()
    else:
        start, stop = rows.times.min(), (rows.times + steps).max()
    if start == stop:
        raise ValueError("all the events are at one time, so no window can be guessed: pass one.")

    if times.kind == "gap":
        note = "The window runs from the start of the first gap to the end of the last."
    elif has_counts:
        note = _note_on_periods(rows.times, steps, stop - start)
    else:
        note = (
            "The window was guessed from the first and the last event, which overstates the rate a "
            "little. If you know when the record starts and stops, pass `window`."
        )
    times.notes.append(note)
    return start, stop


def _note_on_periods(starts: Any, lengths: Any, window_length: Any) -> str:
    """A note that the window covers the rows' periods, with the share of it that they miss."""
    note = "The window covers the rows' periods, each of which starts at its row's time."
    _, one_row_of_each_period = np.unique(starts, return_index=True)
    uncovered = 1 - lengths[one_row_of_each_period].sum() / window_length
    if uncovered > LEAST_UNCOVERED:
        note += f" No row covers {uncovered:.0%} of it, and that time counts as empty."
    return note


def rows_inside(
    rows: Rows, window: tuple[Any, Any], step: float, table: Table, times: Times, settings: Settings
) -> Rows:
    """The rows that lie in the window. It is an error if there are none.

    The others are counted in `table.losses`. They include any whose time was rounded down to
    the window's end, since those events came after it.
    """
    start, stop = window
    after_end = _rounded_down_to(stop, rows, step, times, settings)
    inside = (start <= rows.times) & (rows.times <= stop) & ~after_end
    advice = ""
    if after_end.any():
        advice = _advice_to_end_at(stop + rows.steps[after_end].max(), times)
    if not inside.any():
        raise ValueError(
            f"window = {shown(settings.window)} holds none of the {len(inside):,} rows, which run "
            f"from {in_words(rows.times.min(), times)} to {in_words(rows.times.max(), times)}."
            f"{advice}"
        )
    if not inside.all():
        lost = f"{np.sum(~inside):,} of {len(inside):,} rows lie outside the window"
        # A loss is stored without its last full stop.
        table.losses.append(f"{lost}, and were skipped.{advice}".removesuffix("."))
    return rows.only(inside)


def _rounded_down_to(stop: Any, rows: Rows, step: float, times: Times, settings: Settings) -> Any:
    """A mask of the rows whose time is `stop` only because it was rounded down.

    A lone time on a fine `step`, such as 3 among times like 2.114, is taken to be exact. So is a
    sum of gaps.
    """
    none = np.zeros(len(rows.times), dtype=bool)
    if times.kind == "gap":
        return none
    at_stop = (rows.times == stop) & (rows.steps > 0)
    coarse = step >= (MINUTE if times.in_microseconds else 1)  # whole minutes, or whole numbers
    declared = settings.has_counts or bool(settings.resolution)
    repeated = at_stop.sum() > 1
    if coarse or declared or repeated:
        return at_stop
    return none


def _advice_to_end_at(later_stop: Any, times: Times) -> str:
    """A sentence, with no full stop, that tells the caller to end the window at `later_stop`.

    A row dated 31 March happened during that day, and so after a window that ends at its midnight.
    """
    end = repr(iso_text(later_stop, times)) if times.in_microseconds else f"{later_stop:.12g}"
    return f" Those stamped with its very end come after it: to take them in, end it at {end}"
