"""Small boxes of a chart, and what an intensity looks like on each."""

from dataclasses import dataclass, fields
from functools import cache, reduce
from typing import Any, Self

import numpy as np

from pplab.model.arguments import Floats
from pplab.model.intensity import Intensity

BLOCK = 2**15  # arrays of this many numbers stay in the processor's cache


@cache
def rule(dimension: int) -> tuple[Floats, Floats]:
    """Where to look in a unit cell, and rows of weights for the values seen there.

    The first row gives the mean. Each later row gives the doubt in it that one axis causes:
    the difference between Gauss's rule and Simpson's along that axis. Simpson's rule looks just
    inside both ends of the cell, so no jump can hide between two cells.
    """
    if dimension > 5:  # a full grid would be too large: compare two halves of a Sobol' set
        from scipy.stats import qmc

        scattered = qmc.Sobol(dimension, seed=0).random(2**14).T
        halves = np.repeat([1.0, -1.0], 2**13) / dimension
        return scattered, np.array([np.ones(2**14)] + [halves] * dimension) / 2**14
    line = np.array([1e-7, 0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5, 1 - 1e-7])
    gauss, simpson = np.array([0, 5, 8, 5, 0]) / 18, np.array([1, 0, 4, 0, 1]) / 6
    rows = [[gauss] * dimension]
    for axis in range(dimension):
        row = [(gauss + simpson) / 2] * dimension
        row[axis] = gauss - simpson
        rows.append(row)
    return _combinations([line] * dimension), np.array([reduce(np.kron, row) for row in rows])


def _combinations(axes: list[Floats]) -> Floats:
    """Every way to take one number from each array, as the columns of an array."""
    rows = np.empty((0, 1))
    for axis in axes:
        rows = np.vstack([rows.repeat(len(axis), axis=1), np.tile(axis, rows.shape[1])])
    return rows


def boxes(grid: list[Floats]) -> tuple[Floats, Floats]:
    """The low corners and the widths of a grid's cells."""
    lows, widths = [cuts[:-1] for cuts in grid], [np.diff(cuts) for cuts in grid]
    return _combinations(lows), _combinations(widths)


@dataclass(frozen=True)
class Cells:
    """The last axis of every array runs over the cells."""

    low: Floats  # the low corner, a row an axis
    width: Floats
    mass: Floats  # the integral of the intensity
    doubt: Floats  # how wrong that may be, a row an axis
    peak: Floats  # the largest value seen
    ends: Floats  # two rows: the values at the low and the high corner

    @classmethod
    def measure(cls, intensity: Intensity, low: Floats, width: Floats) -> Self:
        nodes, weights = rule(len(low))
        step = max(1, BLOCK // nodes.shape[1])
        parts = []
        for first in range(0, low.shape[1], step):
            corner, side = low[:, first : first + step], width[:, first : first + step]
            points = nodes[:, :, None] * side[:, None, :]
            points += corner[:, None, :]
            values = intensity(intensity.region.place(points.reshape(len(low), -1)))
            values = values.reshape(nodes.shape[1], -1)
            sums = weights @ values * side.prod(axis=0)
            parts.append(cls(corner, side, sums[0], abs(sums[1:]), values.max(0), values[[0, -1]]))
        return cls.join(parts)

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        return cls(*(np.concatenate(column, axis=-1) for column in columns))

    def __len__(self) -> int:
        return len(self.mass)

    def __getitem__(self, which: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[..., which] for field in fields(self)))
