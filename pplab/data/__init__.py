"""The data sets that ship with the course, and `Events`, which holds a record of event times."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pplab import _elsewhere
from pplab.data.event_times import Events
from pplab.data.shipped import coal, count_table, credit, earthquakes, geyser, path, pattern

if TYPE_CHECKING:
    from pplab_reader import read_events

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


def __getattr__(name: str) -> Any:
    """Import `read_events` when it is first asked for, since only lesson 14 needs it."""
    if name == "read_events":
        return import_module(_elsewhere.NAMES[name]).read_events
    raise AttributeError(f"module 'pplab.data' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
