"""The survey of an intensity, which gives its integral, a bound on it and the inverse of Λ.

The survey lays a fine grid of cells over the region, and halves each cell whose integral is in
doubt until none is. It is sure to see a feature 1/5,000 of a window wide, or 1/200 of a side in
the plane. No finite survey sees everything: docs/sampling.md says what to do about finer detail.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pplab.model.arguments import Floats, Integers, Window, as_window, is_number
from pplab.model.cells import Cells, boxes, rule
from pplab.model.intensity import Intensity, IntensityLike, RateTable, where
from pplab.model.regions import Box, Region, RegionLike, as_region
from pplab.model.trapezoids import cut_at, share_before

FIRST_GRID = {1: 4099, 2: 113, 3: 15, 4: 5, 5: 3}  # cells a side, by dimension; then 1
MOST_VALUES = 8_000_000  # evaluations to spend on halving
MOST_HALVINGS = 400
# As shares of the whole integral, by dimension (3 stands for 3 or more):
SETTLED = {1: 1e-12, 2: 1e-8, 3: 1e-6}  # a cell with less doubt than this is left alone
TOLERATED = {1: 1e-6, 2: 2e-3, 3: 2e-2}  # more doubt than this, over all cells, is an error


@dataclass(frozen=True)
class Survey:
    """Cells that cover a region's chart. On a line they are in order, from left to right."""

    region: Region
    cells: Cells
    cumulative: Floats  # Λ before each cell, and after the last

    @property
    def total(self) -> float:
        return float(self.cumulative[-1])

    def cell_at(self, times: Floats) -> Integers:
        return np.searchsorted(self.cells.low[0, 1:], times, side="right")

    def at(self, times: Floats) -> Floats:
        """On a line, Λ from the window's start to each time."""
        cells, cell = self.cells, self.cell_at(times)
        across = ((times - cells.low[0][cell]) / cells.width[0][cell]).clip(0, 1)
        return self.cumulative[cell] + cells.mass[cell] * share_before(across, *cells.ends[:, cell])

    def inverse(self, levels: Floats) -> Floats:
        """On a line, the first time at which Λ reaches each level.

        The table of Λ finds the cell. Inside it the intensity is as good as a straight line.
        """
        cells = self.cells
        cell = np.searchsorted(self.cumulative[1:-1], np.maximum(levels, 5e-324))
        share = np.minimum((levels - self.cumulative[cell]) / cells.mass[cell], 1)
        across = cut_at(share, cells.ends[0][cell], cells.ends[1][cell])
        times = cells.low[0][cell] + across * cells.width[0][cell]
        return np.minimum(times, self.region.bounds[0, 1])


def survey(intensity: Intensity, *, only_to_bound: bool = False) -> Survey:
    """With `only_to_bound`, an intensity that is bounded but too lively to integrate will do."""
    if intensity.constant is not None or isinstance(intensity.given, RateTable):
        cells = _flat_cells(intensity)
    else:
        cells = _refined_cells(intensity, only_to_bound)
    return Survey(intensity.region, cells, np.concatenate([[0], cells.mass.cumsum()]))


def _first_grid(region: Region) -> list[Floats]:
    return region.grid(FIRST_GRID.get(region.dimension, 1))


def _flat_cells(intensity: Intensity) -> Cells:
    """A number or a table is constant between known edges, so its cells are exact."""
    region, bound = intensity.region, intensity.bound
    varying_bound = bound is not None and bound.constant is None
    if varying_bound:  # look all over for a place where it is too low
        Cells.measure(intensity, *boxes(_first_grid(region)))
    grid = list(region.chart)
    for table in (intensity.given, bound and bound.given):
        if isinstance(table, RateTable):
            grid = [np.union1d(grid[0], np.clip(table.edges, *region.chart[0]))]
    low, width = boxes(grid)
    rates = intensity(region.place(low + width / 2))
    mass = rates * width.prod(axis=0)
    return Cells(low, width, mass, np.zeros_like(low), rates, np.stack([rates, rates]))


def _refined_cells(intensity: Intensity, only_to_bound: bool) -> Cells:
    region = intensity.region
    kind = min(region.dimension, 3)
    grid = _first_grid(region)
    cells = Cells.measure(intensity, *boxes(grid))
    first_peak = float(cells.peak.max())
    if kind > 1 and cells.doubt.max() > SETTLED[kind] * cells.mass.sum():
        _suspect_neighbours(cells, [len(cuts) - 1 for cuts in grid])
    allowance = MOST_VALUES // (2 * rule(region.dimension)[0].shape[1])
    settled, settled_mass = [], 0.0
    for _ in range(MOST_HALVINGS):
        doubt = cells.doubt.sum(axis=0)
        unsure = doubt > SETTLED[kind] * (settled_mass + cells.mass.sum())
        # Rounding limits how small a cell can be. A jump may end there, but not a growing peak.
        atomic = (cells.width <= 8 * np.spacing(abs(cells.low))).any(axis=0)
        if (unsure & atomic & (cells.peak > 100 * first_peak)).any():
            raise _unsettled(intensity, cells[unsure], pole=True)
        if not unsure.any() or not allowance:
            break
        cells.doubt[:, atomic] = 0
        unsure &= ~atomic
        worst_first = np.flatnonzero(unsure)[np.argsort(-doubt[unsure])]
        unsure[worst_first[allowance:]] = False
        if unsure.any():
            allowance -= int(unsure.sum())
            settled.append(cells[~unsure])
            settled_mass += settled[-1].mass.sum()
            cells = _halved(intensity, cells[unsure])
    else:
        raise _unsettled(intensity, cells, pole=True)
    cells = Cells.join([*settled, cells]) if settled else cells
    if not cells.doubt.sum() <= TOLERATED[kind] * cells.mass.sum():
        peak = float(cells.peak.max())
        if not only_to_bound or peak > 2 * first_peak:
            raise _unsettled(intensity, cells, pole=peak > 100 * first_peak)
        cells.peak[:] = peak  # the few values seen in a cell may be far from its own peak
    return cells[np.argsort(cells.low[0])] if settled and region.dimension == 1 else cells


def _halved(intensity: Intensity, cells: Cells) -> Cells:
    """Cut each cell in two, across the axis that causes most doubt."""
    axes = np.arange(len(cells.low))[:, None]
    # Among axes in equal doubt the longest is cut, and then the last, whatever the rounding.
    claim = cells.doubt * (cells.width / np.diff(intensity.region.chart)) ** 0.01 * 1.001**axes
    middle = cells.low + np.where(axes == claim.argmax(axis=0), cells.width / 2, 0)
    shift = middle - cells.low
    lower = np.where(shift > 0, shift, cells.width)
    halves = Cells.measure(
        intensity, np.hstack([cells.low, middle]), np.hstack([lower, cells.width - shift])
    )
    if len(axes) > 1:  # a half that looks calm is believed only after a few more cuts
        np.maximum(halves.doubt, np.tile(cells.doubt.mean(axis=0), 2) / 32, out=halves.doubt)
    return halves


def _suspect_neighbours(cells: Cells, shape: list[int]) -> None:
    """In space a curved edge can graze a cell between its points, so doubt spreads next door."""
    from scipy.ndimage import maximum_filter

    nearby = maximum_filter(cells.doubt.mean(axis=0).reshape(shape), size=3)
    np.maximum(cells.doubt, nearby.ravel() / 4, out=cells.doubt)


def _unsettled(intensity: Intensity, cells: Cells, *, pole: bool) -> ValueError:
    trouble = cells.peak if pole else cells.doubt.sum(axis=0)
    worst = cells[[trouble.argmax()]]
    place = where(intensity.region.place(worst.low + worst.width / 2)[:, 0].round(12))
    if pole:
        return ValueError(
            f"{intensity.name} grows without bound near {place}, where it reaches "
            f"{worst.peak[0]:.3g}, and its integral may be infinite: keep away from that place, "
            "or cap it with np.minimum."
        )
    return ValueError(
        f"{intensity.name} changes too fast or too steeply to be integrated, most of all near "
        f"{place}: smooth or cap it, or work on smaller pieces of the window or region."
    )


def mean_count(intensity: IntensityLike, window_or_region: Window | RegionLike) -> float:
    """Λ, the integral of the intensity: the mean number of points in a window or a region.

    >>> round(mean_count(lambda x: x / 50 + 3 * x**2 / 100, 15), 9)
    36.0
    >>> round(mean_count(lambda x1, x2: 500 * x1, [(0, 2), (0, 1)]), 9)
    1000.0
    """
    given: Any = window_or_region
    is_pair = np.iterable(given) and any(map(is_number, given))
    region = Box([as_window(given)]) if is_number(given) or is_pair else as_region(given)
    return survey(Intensity(intensity, region)).total
