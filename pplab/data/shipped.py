"""Published measurements, each with its credit and its terms. docs/data.md describes them."""

from pathlib import Path
from typing import Any

import numpy as np

from pplab.data.event_times import Events
from pplab.model.arguments import Floats, Integers

_SPATSTAT = "from the R package spatstat.data (GPL-2 or later)"
_VEGA = "(public domain), from the npm package vega-datasets"
CREDITS = {
    "horse_kicks": "Bortkiewicz (1898), from the published table",
    "rutherford_geiger": "Rutherford and Geiger (1910), from the published table",
    "flying_bombs": "Clarke (1946), from the published table",
    "coal": "Jarrett (1979), from the R package boot (unlimited use)",
    "geyser": "Azzalini and Bowman (1990), from the R package MASS (GPL-2 or GPL-3)",
    "japanesepines": f"Numata (1961) and Diggle (2003), {_SPATSTAT}",
    "redwood": f"Strauss (1975) and Ripley (1977), {_SPATSTAT}",
    "cells": f"Crick and Ripley, in Ripley (1977), {_SPATSTAT}",
    "earthquakes": f"US Geological Survey {_VEGA}",
    "bird_strikes": f"US FAA Wildlife Strike Database {_VEGA}",
}
TABLES = ("horse_kicks", "rutherford_geiger", "flying_bombs")
REGIONS = {
    "japanesepines": [(0, 1), (0, 1)],
    "redwood": [(0, 1), (-1, 0)],
    "cells": [(0, 1), (0, 1)],
}
QUAKES_END, QUAKES_HOURS = np.datetime64("2018-02-07T01:49:14"), 168


def path(name: str) -> Path:
    """Where a data set's CSV file is.

    >>> path("coal").name
    'coal.csv'
    """
    return Path(__file__).parent / "files" / f"{_one_of(CREDITS, name)}.csv"


def credit(name: str) -> str:
    """Whom to cite, and the terms of use.

    >>> credit("horse_kicks")
    'Bortkiewicz (1898), from the published table'
    """
    return CREDITS[_one_of(CREDITS, name)]


def count_table(name: str) -> Integers:
    """One count for each corps-year, interval or square of a published frequency table.

    >>> counts = count_table("horse_kicks")
    >>> len(counts), int(counts.sum())
    (200, 122)
    """
    values, frequencies = _columns(_one_of(TABLES, name), int)
    return np.repeat(values, frequencies)


def pattern(name: str) -> tuple[Floats, list[tuple[int, int]]]:
    """The points of "japanesepines", "redwood" or "cells", and the region that was searched.

    >>> points, region = pattern("redwood")
    >>> points.shape, region
    ((62, 2), [(0, 1), (-1, 0)])
    """
    return _columns(_one_of(REGIONS, name)).T, list(REGIONS[name])


def coal() -> Events:
    """Explosions in British coal mines that killed ten or more, in decimal years.

    >>> len(coal().times), coal().window
    (191, (1851.0, 1963.0))
    """
    return Events(_columns("coal")[0], (1851.0, 1963.0), 0.0, "date", "year")


def geyser() -> Floats:
    """The waits between eruptions of Old Faithful, in minutes. These are gaps, not times.

    >>> len(geyser())
    299
    """
    return _columns("geyser")[0]


def earthquakes(network: str | None = None) -> Events:
    """A week of earthquakes, in hours: all of them, or those of one recording network.

    >>> len(earthquakes().times), len(earthquakes("nn").times)
    (1679, 251)
    """
    stamps, *_, networks = _columns("earthquakes", str)
    if network is not None:
        stamps = stamps[networks == _one_of(sorted(set(networks.tolist())), network, "network")]
    moments = np.char.rstrip(stamps, "Z").astype("datetime64[ms]")
    hours = QUAKES_HOURS + (moments - QUAKES_END) / np.timedelta64(1, "h")
    return Events(np.sort(hours), (0.0, float(QUAKES_HOURS)), 0.0, "time", "hour")


def _columns(name: str, kind: type = float) -> Any:
    return np.loadtxt(path(name), dtype=kind, delimiter=",", skiprows=1, ndmin=2).T


def _one_of(names: Any, name: str, argument: str = "name") -> str:
    if name not in names:
        raise ValueError(f"{argument} = {name!r} is not known here: pass one of {list(names)}.")
    return name
