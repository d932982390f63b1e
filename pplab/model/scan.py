"""The scan: one pass over a fixed grid, which checks an intensity's values but measures nothing.

It sees any feature as wide as the survey promises to see, at a small part of the cost. It cannot
look closer, so unless the values are smooth it leaves the verdict to the survey.
"""

from functools import cache

import numpy as np

from pplab.model.arguments import Floats
from pplab.model.cells import BLOCK
from pplab.model.intensity import Intensity, RateTable
from pplab.model.regions import Box
from pplab.model.survey import SETTLED

POINTS = {1: 5200, 2: 293}  # a side, by dimension: neighbours are 1/5,000 and 1/200 apart at most
INSET = 1e-11  # the ends themselves are left out, as in the survey: sin(t) / t has no value at 0
SIXTH_DIFFERENCE = np.array([1.0, -6, 15, -20, 15, -6, 1])


@cache
def _strips(dimension: int) -> list[Floats]:
    """The grid on the unit cube, in strips that overlap so that no difference is lost."""
    side, overlap = POINTS[dimension], len(SIXTH_DIFFERENCE) - 1
    axes = Box([(INSET, 1 - INSET)] * dimension).grid(side - 1)
    grid = np.array(np.meshgrid(*axes, indexing="ij"))
    step = BLOCK // side ** (dimension - 1)
    return [grid[:, i : i + step + overlap].copy() for i in range(0, side - overlap, step)]


def cleared_by_scan(intensity: Intensity) -> bool:
    """Whether the values on the grid are smooth. One that the intensity may not take is an error.

    The answer is no where a scan does not apply: off a window or a rectangle, and for numbers and
    tables, whose survey is exact.
    """
    region = intensity.region
    is_function = intensity.constant is None and not isinstance(intensity.given, RateTable)
    if not (is_function and isinstance(region, Box) and region.dimension in POINTS):
        return False
    total = roughest = 0.0
    for strip in _strips(region.dimension):
        values = intensity(region.from_unit_cube(strip.reshape(len(strip), -1).copy()))
        total += values.sum()
        table = values.reshape(strip.shape[1:])
        for axis in range(table.ndim):
            roughest = max(roughest, _roughness(table.swapaxes(axis, -1)))
    return roughest <= SETTLED[region.dimension] * total


def _roughness(rows: Floats) -> float:
    """The largest sixth difference along a row. A pole, a jump or a kink makes it large."""
    differences = np.correlate(rows.ravel(), SIXTH_DIFFERENCE, "same").reshape(rows.shape)
    within_rows = np.abs(differences[..., 3:-3])
    return within_rows.item(within_rows.argmax())
