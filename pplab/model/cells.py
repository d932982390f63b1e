"""Small boxes of a chart, and what an intensity looks like on each."""

from dataclasses import dataclass, fields
from functools import cache, reduce
from typing import Any, Self

import numpy as np

from pplab.model.arguments import Floats
from pplab.model.intensity import Intensity

BLOCK = 2**15  # arrays of this many numbers stay in the processor's cache
# A cell's grid has five points a side. Past this dimension that is too many, and it gets a fixed
# number of scattered points instead.
MOST_GRID_DIMENSIONS = 5
SCATTERED_POINTS = 2**14  # Sobol' points are evenly spread only in powers of 2
JUST_INSIDE = 1e-7  # as a share of a cell's width: the intensity may have no value at the very end


@cache
def rule(dimension: int) -> tuple[Floats, Floats]:
    """Where to look in a unit cell, a column a point, and rows of weights for the values there.

    The first row of weights gives the mean value over the cell. Each later row gives the doubt in
    that mean which one axis causes.
    """
    if dimension > MOST_GRID_DIMENSIONS:
        return _scattered_rule(dimension)
    return _grid_rule(dimension)


def _grid_rule(dimension: int) -> tuple[Floats, Floats]:
    """The points of a grid in the unit cell, with weights for the mean and for each axis's doubt.

    The mean is by Gauss's three-point rule. An axis's doubt is the difference between Gauss's rule
    and Simpson's along that axis. Simpson's rule looks just inside both ends of the cell, so no
    jump can hide between two cells.
    """
    gauss_offset = 0.15**0.5  # Gauss's outer points lie this far from the middle of [0, 1]
    line = np.array([JUST_INSIDE, 0.5 - gauss_offset, 0.5, 0.5 + gauss_offset, 1 - JUST_INSIDE])
    gauss = np.array([0, 5, 8, 5, 0]) / 18
    simpson = np.array([1, 0, 4, 0, 1]) / 6
    # A grid point's weight is the product of its weights along the axes, which np.kron forms.
    weights = [reduce(np.kron, [gauss] * dimension)]
    for axis in range(dimension):
        along_axes = [(gauss + simpson) / 2] * dimension
        along_axes[axis] = gauss - simpson
        weights.append(reduce(np.kron, along_axes))
    return _combinations([line] * dimension), np.array(weights)


def _scattered_rule(dimension: int) -> tuple[Floats, Floats]:
    """Sobol' points in the unit cell, with weights for the mean and for each axis's doubt.

    The doubt is half the difference between the means over the two halves of the points. It is
    shared equally among the axes.
    """
    from scipy.stats import qmc

    points = qmc.Sobol(dimension, seed=0).random(SCATTERED_POINTS).T
    for_mean = np.ones(SCATTERED_POINTS)
    for_doubt = np.repeat([1.0, -1.0], SCATTERED_POINTS // 2) / dimension
    return points, np.array([for_mean] + [for_doubt] * dimension) / SCATTERED_POINTS


def _combinations(axes: list[Floats]) -> Floats:
    """Every way to take one number from each array, as the columns of an array."""
    rows = np.empty((0, 1))
    for axis in axes:
        rows = np.vstack([rows.repeat(len(axis), axis=1), np.tile(axis, rows.shape[1])])
    return rows


def boxes(grid: list[Floats]) -> tuple[Floats, Floats]:
    """The low corners and the widths of a grid's cells, a column a cell.

    `grid` has an array of cuts for each axis.
    """
    lows = [cuts[:-1] for cuts in grid]
    widths = [np.diff(cuts) for cuts in grid]
    return _combinations(lows), _combinations(widths)


@dataclass(frozen=True)
class Cells:
    """Small boxes, each with a summary of an intensity on it.

    The last axis of every array runs over the cells.
    """

    low: Floats  # the low corner, a row an axis
    width: Floats
    mass: Floats  # the integral of the intensity
    doubt: Floats  # how wrong that may be, a row an axis
    peak: Floats  # the largest value seen
    ends: Floats  # two rows: the values at the low and the high corner

    @classmethod
    def measure(cls, intensity: Intensity, low: Floats, width: Floats) -> Self:
        """The cells with these low corners and widths, with the intensity integrated over each.

        The cells are taken a block at a time, so that their points stay in the processor's cache.
        """
        dimension, number_of_cells = low.shape
        nodes, weights = rule(dimension)
        nodes_a_cell = nodes.shape[1]
        cells_a_block = max(1, BLOCK // nodes_a_cell)
        parts = []
        for first in range(0, number_of_cells, cells_a_block):
            corners = low[:, first : first + cells_a_block]
            sides = width[:, first : first + cells_a_block]
            points = nodes[:, :, None] * sides[:, None, :]  # indexed by axis, node and cell
            points += corners[:, None, :]
            values = intensity(intensity.region.place(points.reshape(dimension, -1)))
            values = values.reshape(nodes_a_cell, -1)
            integrals = weights @ values * sides.prod(axis=0)
            part = cls(
                low=corners,
                width=sides,
                mass=integrals[0],
                doubt=abs(integrals[1:]),
                peak=values.max(axis=0),
                ends=values[[0, -1]],
            )
            parts.append(part)
        return cls.join(parts)

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        """The cells of all the parts, one part after another."""
        joined = []
        for field in fields(cls):
            arrays = [getattr(part, field.name) for part in parts]
            joined.append(np.concatenate(arrays, axis=-1))
        return cls(*joined)

    def __len__(self) -> int:
        return len(self.mass)

    def __getitem__(self, which: Any) -> Self:
        """The cells that a mask or a list of positions picks out."""
        return type(self)(*(getattr(self, field.name)[..., which] for field in fields(self)))
