"""`read_events`: the times of events, from a file as people really save it."""

import os
import warnings
from pathlib import Path
from typing import Any

from pplab.data.event_times import Events
from pplab_reader.reader import read
from pplab_reader.settings import Settings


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
    """Read a table, or lines of text with a timestamp in each, and print what was read.

    Timestamps become `unit`s since the window's start, and plain numbers stay as they are.
    `window` is a pair of dates or of numbers, like the times; without it, their span is taken.
    Rows that are left out raise a warning that counts them. Where the file allows two readings,
    an error names the argument that settles it:

    - `column`: a name, a position from 0, or a tuple of those that make up a time;
    - `dayfirst` for dates like 03/04/2020, and `decimal` ("." or ",") for numbers like 1,234;
    - `counts`: the column that says how many events a row stands for, or False if each is one;
    - `format`: a `strptime` pattern, or "unix", "unix ms", "excel" or "gaps";
    - `resolution`: the step that the times were rounded down to, in their unit.

    >>> from pplab import data
    >>> events = read_events(data.path("coal"), window=(1851, 1963))
    191 events from column 'date', as plain numbers, in the window [1851, 1963].
    The first is '1851.20260095825', taken for 1851.20260095825.
    The last is '1962.21971252567', taken for 1962.21971252567.
    """
    settings = Settings(column, unit, dayfirst, window, decimal, counts, format, resolution)
    events, losses = read(Path(path).expanduser(), settings)
    for loss in losses:
        warnings.warn(loss, stacklevel=2)
    print(events)
    return events
