"""Many independent runs of a process, held as one flat array and the offsets of each run."""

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


def offsets_of(counts: Integers | list[int]) -> Integers:
    """Where each run starts in the flat array, and where the last one ends."""
    offsets = np.zeros(len(counts) + 1, dtype=np.int64)
    np.add.accumulate(counts, dtype=np.int64, out=offsets[1:])
    return offsets


def blocks_of(offsets: Integers) -> Iterator[tuple[int, int]]:
    """Ranges of whole runs that hold about BLOCK points each."""
    runs = len(offsets) - 1
    step = max(1, BLOCK * runs // max(runs, int(offsets[-1]), 1))
    return pairwise([*range(0, runs, step), runs])


class Sample:
    """Run i is `flat[offsets[i]:offsets[i + 1]]`. The arrays are read-only."""

    def __init__(self, flat: Floats, offsets: Integers, domain: Region) -> None:
        self.flat, self.offsets, self.domain = flat, offsets, domain
        flat.setflags(write=False)
        offsets.setflags(write=False)

    @property
    def counts(self) -> Integers:
        """The number of points in each run."""
        return np.diff(self.offsets)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[Floats]:
        return (self.flat[first:last] for first, last in pairwise(self.offsets))

    def __getitem__(self, index: int) -> Floats:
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
    """Independent paths of a process in time. `paths[i]` is a sorted array of arrival times.

    >>> paths = Paths.from_arrays([[0.4, 0.9, 2.5], [], [1.0]], window=3)
    >>> paths.counts.tolist(), paths.count_at(1).tolist()
    ([3, 0, 1], [2, 0, 1])
    >>> paths.increments([0, 1, 3]).tolist()
    [[2, 1], [0, 0], [1, 0]]
    """

    @classmethod
    def from_arrays(cls, paths: Iterable[ArrayLike], window: Window) -> Self:
        """Gather paths of your own, each an array of arrival times."""
        ends = as_window(window)
        arrays = [as_events(f"paths[{i}]", path, ends) for i, path in enumerate(paths)]
        return cls(np.concatenate([[], *arrays]), offsets_of(list(map(len, arrays))), Box([ends]))

    def __repr__(self) -> str:
        return f"<Paths: {len(self):,} on {self.window}, {len(self.flat):,} arrivals in all>"

    @property
    def times(self) -> Floats:
        """Every arrival time, path after path."""
        return self.flat

    @property
    def window(self) -> tuple[float, float]:
        start, stop = self.domain.bounds[0].tolist()
        return start, stop

    def count_at(self, t: ArrayLike) -> Integers:
        """N(t) for each path; an arrival exactly at t counts. Several times give a row a path."""
        times = as_times("t", t, self.window)
        distinct, position = np.unique(times, return_inverse=True)
        tally = self._tally(distinct)[:, :-1]
        if times.ndim == 0:
            return tally[:, 0].copy()
        return tally.cumsum(axis=1)[:, position]

    def increments(self, edges: ArrayLike) -> Integers:
        """The number of arrivals in each (a, b] between two edges, a row a path."""
        return self._tally(as_times("edges", as_edges("edges", edges), self.window))[:, 1:-1]

    def _tally(self, edges: Floats) -> Integers:
        """Each path's counts up to the first edge, between edges, and after the last."""
        edges = edges + slack(edges, self.window[0])  # an arrival on an edge has not passed it
        bins = len(edges) + 1
        tally = np.empty((len(self), bins), dtype=np.int64)
        for first, last in blocks_of(self.offsets):
            times = self.flat[self.offsets[first] : self.offsets[last]]
            passed: Any = np.zeros(len(times), dtype=np.uint8)
            if bins <= 32:  # a few comparisons are quicker than a binary search
                for edge in edges:
                    passed += (times > edge).view(np.uint8)
            else:
                passed = np.searchsorted(edges, times)
            slots = (last - first) * bins
            slot = np.repeat(np.arange(0, slots, bins), np.diff(self.offsets[first : last + 1]))
            slot += passed
            tally[first:last] = np.bincount(slot, minlength=slots).reshape(-1, bins)
        return tally


class Patterns(Sample):
    """Independent patterns of points in space. `patterns[i]` is an (n, d) array.

    >>> from pplab import simulate
    >>> patterns = simulate.in_space(5, [(0, 2), (0, 1)], size=3, rng=1)
    >>> len(patterns), patterns[0].shape[1], patterns.region
    (3, 2, [(0.0, 2.0), (0.0, 1.0)])
    """

    def __repr__(self) -> str:
        return f"<Patterns: {len(self):,} in {self.domain}, {len(self.flat):,} points in all>"

    @property
    def points(self) -> Floats:
        """Every point, pattern after pattern, as one (n, d) array."""
        return self.flat

    @property
    def region(self) -> RegionLike:
        if isinstance(self.domain, Box):
            return [(low, high) for low, high in self.domain.bounds.tolist()]
        return self.domain
