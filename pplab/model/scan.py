"""The scan: one pass over a fixed grid, which checks an intensity's values but measures nothing.

It sees any feature as wide as the survey promises to see, at a small part of the cost. It cannot
look closer, so unless the values are smooth it leaves the verdict to the survey.
"""

from functools import cache

import numpy as np

from pplab.model.arguments import Floats
from pplab.model.cells import BLOCK
from pplab.model.intensity import Intensity, RateTable
from pplab.model.refinement import SETTLED
from pplab.model.regions import Box

POINTS = {1: 5200, 2: 293}  # a side, by dimension: neighbours are 1/5,000 and 1/200 apart at most
INSET = 1e-11  # the ends themselves are left out, as in the survey: sin(t) / t has no value at 0
SIXTH_DIFFERENCE = np.array([1.0, -6, 15, -20, 15, -6, 1])
REACH = len(SIXTH_DIFFERENCE) // 2  # a difference uses this many neighbours on each side


@cache
def _strips(dimension: int) -> list[Floats]:
    """The scan's grid on the unit cube, cut into strips that fit in the processor's cache.

    A strip's first index chooses the coordinate, and the others the grid point. The strips overlap,
    so that every sixth difference lies wholly inside one of them.
    """
    side = POINTS[dimension]
    axes = Box([(INSET, 1 - INSET)] * dimension).grid(side - 1)
    grid = np.array(np.meshgrid(*axes, indexing="ij"))
    rows_a_strip = BLOCK // side ** (dimension - 1)
    overlap = 2 * REACH
    firsts = range(0, side - overlap, rows_a_strip)
    return [grid[:, first : first + rows_a_strip + overlap].copy() for first in firsts]


def cleared_by_scan(intensity: Intensity) -> bool:
    """Whether the intensity's values on a fixed grid are smooth, so that it needs no survey.

    A value that is negative, not finite or above the bound is an error. The answer is no where a
    scan does not apply: off a window or a rectangle, and for numbers and tables, whose survey is
    exact.
    """
    region = intensity.region
    is_function = intensity.constant is None and not isinstance(intensity.given, RateTable)
    if not (is_function and isinstance(region, Box) and region.dimension in POINTS):
        return False
    total = roughest = 0.0
    for strip in _strips(region.dimension):
        unit_points = strip.reshape(len(strip), -1).copy()  # the next line overwrites them
        values = intensity(region.from_unit_cube(unit_points))
        total += values.sum()
        table = values.reshape(strip.shape[1:])
        for axis in range(table.ndim):
            roughest = max(roughest, _roughness(table.swapaxes(axis, -1)))
    return roughest <= SETTLED[region.dimension] * total


def _roughness(rows: Floats) -> float:
    """The largest sixth difference along a row. A pole, a jump or a kink makes it large."""
    # The rows are joined, so that one call does them all. What spans two rows is then dropped.
    differences = np.correlate(rows.ravel(), SIXTH_DIFFERENCE, "same").reshape(rows.shape)
    within_rows = np.abs(differences[..., REACH:-REACH])
    return within_rows.item(within_rows.argmax())  # the maximum, but quicker than max
