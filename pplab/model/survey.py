"""The survey of an intensity, which gives its integral, a bound on it and the inverse of Λ.

The survey lays a fine grid of cells over the region, and halves each cell whose integral is in
doubt until none is. It is sure to see a feature 1/5,000 of a window wide, or 1/200 of a side in
the plane. No finite survey sees everything: docs/sampling.md says what to do about finer detail.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from pplab.model.arguments import Floats, Integers, Window, as_window, is_number
from pplab.model.cells import Cells, boxes
from pplab.model.intensity import Intensity, IntensityLike, RateTable
from pplab.model.refinement import first_cells, first_grid, refined
from pplab.model.regions import Box, Region, RegionLike, as_region
from pplab.model.trapezoids import cut_at, share_before

SMALLEST_FLOAT = 5e-324  # the smallest above 0


@dataclass(frozen=True)
class Survey:
    """Cells that cover a region's chart. On a line they are in order, from left to right."""

    region: Region
    cells: Cells
    cumulative: Floats  # Λ before each cell, and after the last

    @property
    def total(self) -> float:
        """Λ of the whole region, which is the mean number of points in it."""
        return float(self.cumulative[-1])

    def cell_at(self, times: Floats) -> Integers:
        """On a line, the position of the cell that holds each time, or else of the nearest cell."""
        return np.searchsorted(self.cells.low[0, 1:], times, side="right")

    def at(self, times: Floats) -> Floats:
        """On a line, Λ from the window's start to each time."""
        cells = self.cells
        cell = self.cell_at(times)
        across = ((times - cells.low[0][cell]) / cells.width[0][cell]).clip(0, 1)
        share = share_before(across, *cells.ends[:, cell])  # of the cell's own mass
        return self.cumulative[cell] + cells.mass[cell] * share

    def inverse(self, levels: Floats) -> Floats:
        """On a line, the first time at which Λ reaches each level.

        The table of Λ finds the cell. Inside it the intensity is as good as a straight line.
        """
        cells = self.cells
        # A level of 0 is raised a little, so that it skips any first cells that have no mass.
        cell = np.searchsorted(self.cumulative[1:-1], np.maximum(levels, SMALLEST_FLOAT))
        share = np.minimum((levels - self.cumulative[cell]) / cells.mass[cell], 1)
        across = cut_at(share, cells.ends[0][cell], cells.ends[1][cell])
        times = cells.low[0][cell] + across * cells.width[0][cell]
        return np.minimum(times, self.region.bounds[0, 1])  # rounding must not pass the end


def survey(intensity: Intensity, *, only_to_bound: bool = False) -> Survey:
    """Cover the intensity's region with cells, and integrate the intensity over each.

    An intensity that is too lively to integrate is an error. With `only_to_bound` it will do,
    provided that it is bounded.
    """
    if intensity.constant is not None or isinstance(intensity.given, RateTable):
        cells = _flat_cells(intensity)
    else:
        cells = refined(intensity, first_cells(intensity), only_to_bound)
    return Survey(intensity.region, cells, np.concatenate([[0], cells.mass.cumsum()]))


def _flat_cells(intensity: Intensity) -> Cells:
    """The cells of a number or a rate table. It is constant on each, so they are exact.

    The cells end at the edges of the table, and at those of the bound if that is a table too.
    """
    region = intensity.region
    givens = [intensity.given]
    if intensity.bound is not None and intensity.bound.constant is None:
        givens.append(intensity.bound.given)
        # Measuring checks every value against the bound, so this finds where that is too low.
        Cells.measure(intensity, *boxes(first_grid(region)))
    grid = list(region.chart)  # one cell, which is the whole chart
    for given in givens:
        if isinstance(given, RateTable):
            start, stop = region.chart[0]
            grid = [np.union1d(grid[0], np.clip(given.edges, start, stop))]
    low, width = boxes(grid)
    rates = intensity(region.place(low + width / 2))
    mass = rates * width.prod(axis=0)
    return Cells(low, width, mass, doubt=np.zeros_like(low), peak=rates, ends=np.stack([rates] * 2))


def mean_count(intensity: IntensityLike, window_or_region: Window | RegionLike) -> float:
    """The mean number of points in a window or a region, which is the integral of the intensity.

    In time this is Λ = ∫ λ(t) dt over the window, and in space it is the integral of λ over the
    region. The number of points of a Poisson process there has the law Poisson(Λ). A number or a
    `RateTable` is integrated exactly. A function is integrated numerically, on a fine grid that is
    made finer wherever the answer is in doubt.

    Parameters
    ----------
    intensity : float, RateTable or function
        The rate λ, in events per unit time, or in points per unit area or volume. It is never a
        scale, which is a mean gap. Pass a number for a constant rate, a `RateTable` for one that
        changes in steps over time, or a function with one argument for each coordinate, such as
        `lambda t: 2 * t` or `lambda x1, x2: x1 + x2`. Its values must be finite, and 0 or more.
    window_or_region : float, (float, float), list of (float, float), Disc or Polygon
        Where to count. A window of time is a number T for [0, T], or a pair (start, stop). A region
        is a `Disc`, a `Polygon`, or a list with a (low, high) pair for each coordinate, such as
        `[(0, 2), (0, 1)]` for a rectangle 2 wide and 1 tall.

    Returns
    -------
    float
        Λ, a number of points. It need not be whole.

    Raises
    ------
    ValueError
        If the intensity is negative or not finite somewhere, grows without bound, or changes too
        fast to be integrated. The message names the place.

    Notes
    -----
    Lesson 06 defines the mean count in time, and lesson 08 in the plane.

    A function can be examined at only finitely many points. So a spike that is narrower than
    1/5,000 of a window, or 1/200 of a side in the plane, can be missed with no warning. Integrate
    a short window around such a spike separately.

    Examples
    --------
    >>> from pplab import mean_count
    >>> mean_count(1.5, (2, 6))
    6.0
    >>> round(mean_count(lambda x: x / 50 + 3 * x**2 / 100, 15), 9)
    36.0
    >>> round(mean_count(lambda x1, x2: 500 * x1, [(0, 2), (0, 1)]), 9)
    1000.0
    """
    given: Any = window_or_region
    # A window is a number or holds numbers, as (0, 5) does. A region holds pairs, or is a shape.
    holds_numbers = np.iterable(given) and any(map(is_number, given))
    is_window = is_number(given) or holds_numbers
    region = Box([as_window(given)]) if is_window else as_region(given)
    return survey(Intensity(intensity, region)).total
