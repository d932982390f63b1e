"""Regions of space: boxes in any dimension, discs and polygons.

Every region is the image of a box, its *chart*, under a map that preserves volume. A uniform
point of the chart is therefore a uniform point of the region, an integral over the region is an
integral over the chart, and an intensity is never evaluated outside its region.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pplab.model.arguments import Floats, as_array, as_interval, as_positive, is_number, shown
from pplab.model.trapezoids import cut_at, share_before, slice_polygon


class Region(ABC):
    """A set of finite volume. Its methods hold points as columns: one row a coordinate."""

    bounds: Floats  # the smallest box around the region, a (low, high) row an axis
    chart: Floats  # likewise

    @property
    def dimension(self) -> int:
        return len(self.bounds)

    @property
    def area(self) -> float:
        """The length, area or volume."""
        return float(math.prod([high - low for low, high in self.chart.tolist()]))

    def uniform(self, n: int, rng: np.random.Generator) -> Floats:
        """n independent uniform points."""
        return self.from_unit_cube(rng.random((self.dimension, n)))

    def from_unit_cube(self, points: Floats) -> Floats:
        """Stretch points of the unit cube over the chart, in place, and map them to the region."""
        for axis, (low, high) in enumerate(self.chart.tolist()):
            row = points[axis]
            row *= high - low
            if low:
                row += low
        return self.place(points)

    def contains(self, points: ArrayLike) -> NDArray[np.bool_]:
        """Whether each row of an (n, d) array lies in the region."""
        rows = as_array("points", points)
        if rows.ndim != 2 or rows.shape[1] != self.dimension:
            raise ValueError(
                f"points has shape {rows.shape}: pass one row a point, (n, {self.dimension})."
            )
        return self._contains(rows)

    @abstractmethod
    def _contains(self, rows: Floats) -> NDArray[np.bool_]: ...

    @abstractmethod
    def place(self, points: Floats) -> Floats:
        """Map points of the chart to points of the region."""

    @abstractmethod
    def grid(self, cells: int) -> list[Floats]:
        """Cuts along each axis of the chart, about as fine in the region as `cells` a side."""


def _cuts(low: float, high: float, cells: float) -> Floats:
    """Nearly even cuts. The slight warp keeps them off round numbers and out of step with waves."""
    even = np.linspace(0, 1, math.ceil(cells) + 1)
    cuts = low + (high - low) * (even + even * (1 - even) / (10 * math.pi))
    cuts[-1] = high
    return cuts


class Box(Region):
    """A product of intervals, which users write as a list of (low, high) pairs."""

    def __init__(self, sides: Sequence[tuple[float, float]]) -> None:
        self.bounds = self.chart = np.array(sides)

    def __repr__(self) -> str:
        return str([tuple(side) for side in self.bounds.tolist()])

    def _contains(self, rows: Floats) -> NDArray[np.bool_]:
        return np.asarray(((rows >= self.bounds[:, 0]) & (rows <= self.bounds[:, 1])).all(axis=1))

    def place(self, points: Floats) -> Floats:
        return points

    def grid(self, cells: int) -> list[Floats]:
        return [_cuts(low, high, cells) for low, high in self.bounds]


class Disc(Region):
    """The points of the plane within `radius` of `centre`.

    >>> round(Disc((0, 0), 2).area, 3)
    12.566
    """

    def __init__(self, centre: ArrayLike, radius: float) -> None:
        middle = as_array("centre", centre)
        if middle.shape != (2,):
            raise ValueError(f"centre = {shown(centre)} is not a point of the plane: pass (x, y).")
        self.centre = (float(middle[0]), float(middle[1]))
        self.radius = as_positive("radius", radius)
        sides = [(c - self.radius, c + self.radius) for c in self.centre]
        self.bounds = np.array([as_interval("the disc's extent", side) for side in sides])
        self.chart = np.array([(0, self.radius**2 / 2), (0, 2 * math.pi)])  # r²/2 and the angle

    def __repr__(self) -> str:
        return f"Disc({self.centre}, {self.radius})"

    def _contains(self, rows: Floats) -> NDArray[np.bool_]:
        return np.hypot(*(rows - self.centre).T) <= self.radius

    def place(self, points: Floats) -> Floats:
        r, angle = np.sqrt(2 * points[0]), points[1]
        return np.stack([self.centre[0] + r * np.cos(angle), self.centre[1] + r * np.sin(angle)])

    def grid(self, cells: int) -> list[Floats]:
        # The chart stretches the middle of the disc, so the rings are twice as fine as a box's.
        return [_cuts(0, self.radius, cells) ** 2 / 2, _cuts(0, 2 * math.pi, math.pi * cells)]


class Polygon(Region):
    """The inside of an outline that does not cross itself, traced in either direction.

    >>> Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]).area
    3.0
    """

    def __init__(self, vertices: ArrayLike) -> None:
        self.vertices = as_array("vertices", vertices)
        if self.vertices.ndim != 2 or self.vertices.shape[1] != 2 or len(self.vertices) < 3:
            raise ValueError(f"vertices = {shown(vertices)}: pass three or more (x, y) pairs.")
        self._x, self._floor, roof = slice_polygon(self.vertices)
        sides = [(axis.min(), axis.max()) for axis in self.vertices.T]
        self.bounds = np.array([as_interval("the polygon's extent", side) for side in sides])
        self._height = roof - self._floor
        self._areas = (self._x[1] - self._x[0]) * self._height.mean(axis=0)
        self._before = np.concatenate([[0], self._areas.cumsum()])
        # The area swept so far, trapezoid by trapezoid, and the share of the way up.
        self.chart = np.array([(0, self._before[-1]), (0, 1)])

    def __repr__(self) -> str:
        return f"Polygon({[tuple(vertex) for vertex in self.vertices.tolist()]})"

    def _contains(self, rows: Floats) -> NDArray[np.bool_]:
        """A point is inside when a ray from it crosses the outline an odd number of times."""
        x, y = rows.T
        inside = np.zeros(len(rows), dtype=bool)
        for (x0, y0), (x1, y1) in zip(self.vertices, np.roll(self.vertices, -1, 0), strict=True):
            if x0 != x1:
                inside ^= ((x0 <= x) != (x1 <= x)) & (y < y0 + (x - x0) / (x1 - x0) * (y1 - y0))
        return inside

    def place(self, points: Floats) -> Floats:
        swept, up = points
        piece = np.searchsorted(self._before[1:-1], swept, side="right")
        share = (swept - self._before[piece]) / self._areas[piece]
        across = cut_at(share, *self._height[:, piece])

        def at_cut(sides: Floats) -> Floats:
            left, right = sides
            return left[piece] + across * (right - left)[piece]

        return np.stack([at_cut(self._x), at_cut(self._floor) + up * at_cut(self._height)])

    def grid(self, cells: int) -> list[Floats]:
        wide, tall = np.diff(self.bounds).ravel()
        climb = np.abs([np.diff(self._floor.T), np.diff((self._floor + self._height).T)]).max(0)
        lengths = (self._x[1] - self._x[0]) / wide + climb.ravel() / tall
        swept = [self._before]
        for piece, (left, right) in enumerate(self._height.T):
            across = _cuts(0, 1, cells * lengths[piece])[1:-1]
            share = share_before(across, left, right)
            swept.append(self._before[piece] + share * self._areas[piece])
        return [np.unique(np.concatenate(swept)), _cuts(0, 1, cells * self._height.max() / tall)]


RegionLike: TypeAlias = Region | Sequence[tuple[float, float]]


def as_region(region: Any) -> Region:
    if isinstance(region, Region):
        return region
    sides = list(region) if np.iterable(region) and not isinstance(region, str) else []
    if not sides or any(is_number(side) for side in sides):
        raise TypeError(
            f"region = {shown(region)} is not a region: pass a list of (low, high) pairs such as "
            "[(0, 2), (0, 1)], a Disc or a Polygon."
        )
    return Box([as_interval(f"region[{axis}]", side) for axis, side in enumerate(sides)])
