"""Published measurements, each with its credit and its terms. docs/data.md describes them."""

from __future__ import annotations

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
    "goals": "openfootball (CC0), from its repository worldcup.json",
}
TABLES = ("horse_kicks", "rutherford_geiger", "flying_bombs")
REGIONS = {
    "japanesepines": [(0, 1), (0, 1)],
    "redwood": [(0, 1), (-1, 0)],
    "cells": [(0, 1), (0, 1)],
}
# The earthquakes were watched for in the week that ended at this moment, in UTC.
QUAKES_END = np.datetime64("2018-02-07T01:49:14")
QUAKES_HOURS = 168


def path(name: str) -> Path:
    """Where the file of one of the course's data sets is on this computer.

    Use it to look at the raw data, or to try `read_events` before you have data of your own.

    Parameters
    ----------
    name : str
        One of "horse_kicks", "rutherford_geiger", "flying_bombs", "coal", "geyser",
        "japanesepines", "redwood", "cells", "earthquakes", "bird_strikes" and "goals".

    Returns
    -------
    pathlib.Path
        The file's location, inside the installed package.

    Notes
    -----
    Lesson 14 reads the bird strikes and the goals from their files.

    Examples
    --------
    >>> from pplab import data
    >>> data.path("coal").name
    'coal.csv'
    """
    return Path(__file__).parent / "files" / f"{_one_of(CREDITS, name)}.csv"


def credit(name: str) -> str:
    """Whom to cite for one of the course's data sets, and its terms of use.

    The data keep their own terms, which the course's licence does not change. Give the credit
    wherever you show them.

    Parameters
    ----------
    name : str
        One of "horse_kicks", "rutherford_geiger", "flying_bombs", "coal", "geyser",
        "japanesepines", "redwood", "cells", "earthquakes", "bird_strikes" and "goals".

    Returns
    -------
    str
        One line, with the authors, where our copy came from, and any terms.

    Notes
    -----
    Lesson 11 prints the credit for the coal mines, and lesson 15 those for its three patterns.

    Examples
    --------
    >>> from pplab import data
    >>> data.credit("horse_kicks")
    'Bortkiewicz (1898), from the published table'
    """
    return CREDITS[_one_of(CREDITS, name)]


def count_table(name: str) -> Integers:
    """The counts behind a published frequency table, one for each corps-year, interval or square.

    A table says how often each count was seen. Here each count is repeated that many times, so that
    you can take a mean or a variance directly.

    Parameters
    ----------
    name : str
        "horse_kicks" for deaths in each of 200 corps-years of the Prussian army,
        "rutherford_geiger" for alpha particles in each of 2,608 intervals of 1/8 minute, or
        "flying_bombs" for hits on each of 576 squares of London. That table's last class is
        "5 and over", and its total shows that this one square had 7.

    Returns
    -------
    ndarray of ints
        The counts, from the smallest to the largest. The tables do not give their order in time.

    Notes
    -----
    Lesson 11 tests all three tables against the Poisson law.

    Examples
    --------
    The mean and the variance nearly agree, as those of a Poisson law do.

    >>> from pplab import data
    >>> counts = data.count_table("horse_kicks")
    >>> len(counts), int(counts.sum())
    (200, 122)
    >>> round(float(counts.mean()), 2), round(float(counts.var()), 2)
    (0.61, 0.61)
    """
    values, frequencies = _columns(_one_of(TABLES, name), int)
    return np.repeat(values, frequencies)


def pattern(name: str) -> tuple[Floats, list[tuple[int, int]]]:
    """A real pattern of points in the plane, and the region that was searched for them.

    Each region is a square, whose side is the unit of length.

    Parameters
    ----------
    name : str
        "japanesepines" for 65 pine saplings, "redwood" for 62 redwood seedlings, or "cells" for the
        centres of 42 cells.

    Returns
    -------
    points : ndarray of shape (n, 2)
        A row (x, y) for each point.
    region : list of (int, int)
        The (low, high) ends of x and of y, in the form that `plot.pattern` and `infer` take.

    Notes
    -----
    Lesson 15 asks which of the three patterns could be completely random.

    Examples
    --------
    >>> from pplab import data
    >>> points, region = data.pattern("redwood")
    >>> points.shape, region
    ((62, 2), [(0, 1), (-1, 0)])
    """
    return _columns(_one_of(REGIONS, name)).T, list(REGIONS[name])


def coal() -> Events:
    """The dates of the explosions in British coal mines that killed ten or more people.

    There were 191 from 1851 to 1962, and they became rarer towards the end of the 19th century.

    Returns
    -------
    Events
        Its `times` are in decimal years, so 1851.5 is the middle of 1851. Its `window` is 1851 to
        1963, by convention.

    Notes
    -----
    Lesson 11 refutes a constant rate for these dates, and fits two better models.

    Examples
    --------
    >>> from pplab import data
    >>> coal = data.coal()
    >>> len(coal.times), coal.window
    (191, (1851.0, 1963.0))
    """
    years = _columns("coal")[0]
    return Events(years, window=(1851.0, 1963.0), resolution=0.0, column="date", unit="year")


def geyser() -> Floats:
    """The waits between eruptions of the geyser Old Faithful, in August 1985.

    These are gaps, not times. Their running sum, `np.cumsum(waits)`, gives the times of the
    eruptions after the first.

    Returns
    -------
    ndarray of shape (299,)
        The waits in order, in minutes.

    Notes
    -----
    Lesson 11 shows that the eruptions are too regular for a Poisson process.

    Examples
    --------
    Exponential gaps have a standard deviation equal to their mean. These vary far less.

    >>> from pplab import data
    >>> waits = data.geyser()
    >>> len(waits), round(float(waits.std() / waits.mean()), 1)
    (299, 0.2)
    """
    return _columns("geyser")[0]


def earthquakes(network: str | None = None) -> Events:
    """The times of a week of earthquakes: all of them, or those of one recording network.

    The US Geological Survey listed them in the 168 hours up to 01:49:14 UTC on 7 February 2018.
    Blasts are left out.

    Parameters
    ----------
    network : str, optional
        The code of one network, such as "nn" for Nevada's. The default is all of them together.

    Returns
    -------
    Events
        Its `times` are in hours since the start of the week, and its `window` is (0, 168).

    Raises
    ------
    ValueError
        If no network has this code. The message lists the codes.

    Notes
    -----
    Lesson 13 fits a process in which events breed to Nevada's earthquakes.

    Examples
    --------
    >>> from pplab import data
    >>> len(data.earthquakes().times), len(data.earthquakes("nn").times)
    (1679, 251)
    """
    stamps, *_, networks = _columns("earthquakes", str)
    if network is not None:
        codes = sorted(set(networks.tolist()))
        stamps = stamps[networks == _one_of(codes, network, "network")]
    moments = np.char.rstrip(stamps, "Z").astype("datetime64[ms]")
    hours = QUAKES_HOURS + (moments - QUAKES_END) / np.timedelta64(1, "h")
    window = (0.0, float(QUAKES_HOURS))
    return Events(np.sort(hours), window, resolution=0.0, column="time", unit="hour")


def _columns(name: str, kind: type = float) -> Any:
    """A data set without its headings, as an array of type `kind` with a row for each column."""
    return np.loadtxt(path(name), dtype=kind, delimiter=",", skiprows=1, ndmin=2).T


def _one_of(names: Any, name: str, argument: str = "name") -> str:
    """`name`, if it is among `names`. If not, an error lists them and calls it `argument`."""
    if name not in names:
        raise ValueError(f"{argument} = {name!r} is not known here: pass one of {list(names)}.")
    return name
