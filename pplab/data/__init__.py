"""The data sets that ship with the course, and a reader for event files of your own."""

from pplab.data.events import Events, read_events
from pplab.data.shipped import coal, count_table, credit, earthquakes, geyser, path, pattern

__all__ = [
    "Events",
    "coal",
    "count_table",
    "credit",
    "earthquakes",
    "geyser",
    "path",
    "pattern",
    "read_events",
]
