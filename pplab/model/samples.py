"""Many independent runs of a process, held as one flat array and the offsets of each run."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pplab.model.arguments import (
    Floats,
    Integers,
    Window,
    as_edges,
    as_events,
    as_times,
    as_window,
    shown,
    slack,
)
from pplab.model.cells import BLOCK
from pplab.model.regions import Box, Region, RegionLike

FEW_BINS = 32  # up to this many, comparing with each edge is quicker than a binary search


def offsets_of(counts: Integers | list[int]) -> Integers:
    """Where each run starts in the flat array, and where the last one ends, from their counts."""
    offsets = np.zeros(len(counts) + 1, dtype=np.int64)
    np.add.accumulate(counts, dtype=np.int64, out=offsets[1:])
    return offsets


def blocks_of(offsets: Integers) -> Iterator[tuple[int, int]]:
    """Ranges (first, last) of whole runs, `last` excluded, that hold about BLOCK points each."""
    runs = len(offsets) - 1
    work = max(runs, int(offsets[-1]), 1)  # the points, or the runs if most of them are empty
    runs_a_block = max(1, BLOCK * runs // work)
    return pairwise([*range(0, runs, runs_a_block), runs])


class Sample:
    """Independent runs of a process. Run i is `flat[offsets[i]:offsets[i + 1]]`, read-only."""

    def __init__(self, flat: Floats, offsets: Integers, domain: Region) -> None:
        self.flat = flat
        self.offsets = offsets
        self.domain = domain
        flat.setflags(write=False)
        offsets.setflags(write=False)

    @property
    def counts(self) -> Integers:
        """The number of points in each run, as an array with one whole number for each."""
        return np.diff(self.offsets)

    def __len__(self) -> int:
        """The number of runs."""
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[Floats]:
        """The points of each run in turn."""
        return (self.flat[first:last] for first, last in pairwise(self.offsets))

    def __getitem__(self, index: int) -> Floats:
        """The points of one run, as a read-only array. A negative index counts from the end."""
        try:
            run = range(len(self))[operator.index(index)]
        except TypeError:
            raise TypeError(
                f"index = {shown(index)} is not a whole number: take one run at a time, "
                "or slice list(sample)."
            ) from None
        except IndexError:
            raise IndexError(f"index = {index}, but there are only {len(self)} runs.") from None
        return self.flat[self.offsets[run] : self.offsets[run + 1]]


class Paths(Sample):
    """Independent paths of a process in time, all on one window.

    `paths[i]` is the sorted array of path i's arrival times, `len(paths)` is the number of paths,
    and a `for` loop goes through them. `counts`, `count_at` and `increments` count the arrivals of
    all the paths at once. The times are read-only, so copy a path before you change it.

    The samplers in `pplab.simulate` make these, and `Paths.from_arrays` makes one from times of
    your own. You will rarely call the constructor, which checks nothing.

    Parameters
    ----------
    flat : ndarray of floats
        Every arrival time, path after path.
    offsets : ndarray of ints
        Where each path starts in `flat`, and where the last one ends. Path i is
        `flat[offsets[i]:offsets[i + 1]]`.
    domain : Region
        The window, as a region with one coordinate.

    Notes
    -----
    Lesson 01 draws many paths at once, and reads N(t) off them.

    Examples
    --------
    >>> from pplab import Paths
    >>> paths = Paths.from_arrays([[0.4, 0.9, 2.5], [], [1.0]], window=3)
    >>> len(paths), paths[0].tolist()
    (3, [0.4, 0.9, 2.5])
    >>> paths.counts.tolist(), paths.count_at(1).tolist()
    ([3, 0, 1], [2, 0, 1])
    >>> paths.increments([0, 1, 3]).tolist()
    [[2, 1], [0, 0], [1, 0]]
    """

    @classmethod
    def from_arrays(cls, paths: Iterable[ArrayLike], window: Window) -> Self:
        """Gather paths of your own, each an array of arrival times.

        Parameters
        ----------
        paths : iterable of array_like
            The arrival times of each path, in any order. Paths may differ in length, or be empty.
        window : float or (float, float)
            The time for which every path was watched: a number T for [0, T], or (start, stop).

        Returns
        -------
        Paths
            Sorted copies of the paths, with `counts`, `count_at` and `increments`.

        Raises
        ------
        ValueError
            If a time lies outside the window.

        Examples
        --------
        >>> from pplab import Paths
        >>> Paths.from_arrays([[4, 1], [2]], window=5)[0].tolist()
        [1.0, 4.0]
        """
        ends = as_window(window)
        arrays = [as_events(f"paths[{i}]", path, ends) for i, path in enumerate(paths)]
        flat = np.concatenate([np.empty(0), *arrays])  # there may be no paths at all
        counts = [len(times) for times in arrays]
        return cls(flat, offsets_of(counts), Box([ends]))

    def __repr__(self) -> str:
        return f"<Paths: {len(self):,} on {self.window}, {len(self.flat):,} arrivals in all>"

    @property
    def times(self) -> Floats:
        """Every arrival time, path after path, as one flat and read-only array."""
        return self.flat

    @property
    def window(self) -> tuple[float, float]:
        """The stretch of time that every path covers, as (start, stop)."""
        start, stop = self.domain.bounds[0].tolist()
        return start, stop

    def count_at(self, t: ArrayLike) -> Integers:
        """N(t) for each path, which is its number of arrivals up to and including time t.

        Parameters
        ----------
        t : float or array_like
            A time in the window, or several in any order.

        Returns
        -------
        ndarray of ints
            For one time, a count for each path. For a list of times, a row for each path and a
            column for each time.

        Raises
        ------
        ValueError
            If a time lies outside the window, where nothing was watched.

        Examples
        --------
        >>> from pplab import Paths
        >>> paths = Paths.from_arrays([[0.4, 0.9, 2.5], [1.0]], window=3)
        >>> paths.count_at(1).tolist()
        [2, 1]
        >>> paths.count_at([0.5, 1, 3]).tolist()
        [[1, 2, 3], [0, 1, 1]]
        """
        times = as_times("t", t, self.window)
        distinct, position = np.unique(times, return_inverse=True)
        since_previous = self._tally(distinct)[:, :-1]
        if times.ndim == 0:
            return since_previous[:, 0].copy()
        return since_previous.cumsum(axis=1)[:, position]  # in the order in which they were asked

    def increments(self, edges: ArrayLike) -> Integers:
        """Each path's number of arrivals in each interval between two neighbouring edges.

        The count in (a, b] is N(b) − N(a). An arrival on an edge belongs to the earlier interval.

        Parameters
        ----------
        edges : array_like
            Two or more times in the window, in increasing order.

        Returns
        -------
        ndarray of ints, of shape (len(paths), len(edges) - 1)
            A row for each path, and a column for each interval.

        Raises
        ------
        ValueError
            If the edges do not increase, or one lies outside the window.

        Examples
        --------
        >>> from pplab import Paths
        >>> paths = Paths.from_arrays([[0.4, 0.9, 2.5], [1.0]], window=3)
        >>> paths.increments([0, 1, 2, 3]).tolist()
        [[2, 0, 1], [1, 0, 0]]
        """
        times = as_times("edges", as_edges("edges", edges), self.window)
        return self._tally(times)[:, 1:-1]  # without what lies before or after all the edges

    def _tally(self, edges: Floats) -> Integers:
        """Each path's counts up to the first edge, between edges, and after the last, as a row."""
        edges = edges + slack(edges, self.window[0])  # an arrival on an edge has not passed it
        bins = len(edges) + 1
        tally = np.empty((len(self), bins), dtype=np.int64)
        for first, last in blocks_of(self.offsets):
            times = self.flat[self.offsets[first] : self.offsets[last]]
            # An arrival's bin is the number of edges that it has passed.
            passed: Any
            if bins <= FEW_BINS:
                passed = np.zeros(len(times), dtype=np.uint8)
                for edge in edges:
                    passed += (times > edge).view(np.uint8)
            else:
                passed = np.searchsorted(edges, times)
            # Each bin of each path gets a slot of its own, so that one bincount fills them all.
            slots = (last - first) * bins
            counts = np.diff(self.offsets[first : last + 1])
            slot = np.repeat(np.arange(0, slots, bins), counts)
            slot += passed
            tally[first:last] = np.bincount(slot, minlength=slots).reshape(-1, bins)
        return tally


class Patterns(Sample):
    """Independent patterns of points in space, all in one region.

    `patterns[i]` is an (n, d) array, with a row for each point of pattern i and a column for each
    coordinate. `len(patterns)` is the number of patterns, and a `for` loop goes through them. The
    points are read-only, so copy a pattern before you change it.

    `simulate.in_space` makes these. You will rarely call the constructor, which checks nothing.

    Parameters
    ----------
    flat : ndarray of floats, of shape (n, d)
        Every point, a row each, pattern after pattern.
    offsets : ndarray of ints
        Where each pattern starts in `flat`, and where the last one ends. Pattern i is
        `flat[offsets[i]:offsets[i + 1]]`.
    domain : Region
        The region in which the points lie.

    Notes
    -----
    Lesson 08 draws many patterns at once, and tests their counts and their points.

    Examples
    --------
    >>> from pplab import simulate
    >>> patterns = simulate.in_space(5, [(0, 2), (0, 1)], size=3, rng=1)
    >>> len(patterns), patterns[0].shape[1], patterns.region
    (3, 2, [(0.0, 2.0), (0.0, 1.0)])
    >>> len(patterns.points) == int(patterns.counts.sum())
    True
    """

    def __repr__(self) -> str:
        return f"<Patterns: {len(self):,} in {self.domain}, {len(self.flat):,} points in all>"

    @property
    def points(self) -> Floats:
        """Every point, pattern after pattern, as one read-only (n, d) array."""
        return self.flat

    @property
    def region(self) -> RegionLike:
        """Where the points lie, as a list of (low, high) pairs, a `Disc` or a `Polygon`."""
        if isinstance(self.domain, Box):
            return [(low, high) for low, high in self.domain.bounds.tolist()]
        return self.domain
