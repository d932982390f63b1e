"""Regions of space: boxes in any dimension, discs and polygons.

Every region is the image of a box, its *chart*, under a map that preserves volume. A uniform
point of the chart is therefore a uniform point of the region, an integral over the region is an
integral over the chart, and an intensity is never evaluated outside its region.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pplab.model.arguments import Floats, as_array, as_interval, as_positive, is_number, shown
from pplab.model.trapezoids import cut_at, share_before, slice_polygon

# A grid's cuts are bent by up to 1/(4 × WARP) of its length, which is under 1%. The number is
# irrational, so that the cuts avoid round numbers.
WARP = 10 * math.pi


class Region(ABC):
    """A set of finite volume. Its methods hold points as columns: one row a coordinate."""

    bounds: Floats  # the smallest box around the region, a (low, high) row an axis
    chart: Floats  # the box that `place` maps onto the region, in the same form

    @property
    def dimension(self) -> int:
        """The number of coordinates that a point has, which is 2 in the plane."""
        return len(self.bounds)

    @property
    def area(self) -> float:
        """The area of the region, or its length or volume in another dimension."""
        return float(math.prod([high - low for low, high in self.chart.tolist()]))

    def uniform(self, n: int, rng: np.random.Generator) -> Floats:
        """Draw n independent points, each uniform in the region.

        Parameters
        ----------
        n : int
            How many points to draw.
        rng : numpy.random.Generator
            The source of random numbers, such as `np.random.default_rng(1)`. A seed will not do.

        Returns
        -------
        ndarray of shape (d, n)
            A column for each point. Transpose it for the rows that `contains` takes.

        Examples
        --------
        >>> import numpy as np
        >>> from pplab import Disc
        >>> Disc((0, 0), 1).uniform(5, np.random.default_rng(1)).shape
        (2, 5)
        """
        return self.from_unit_cube(rng.random((self.dimension, n)))

    def from_unit_cube(self, points: Floats) -> Floats:
        """Carry points of the unit cube to the region, so that uniform points stay uniform.

        They are stretched over the box `chart`, and `place` then maps that onto the region.

        Parameters
        ----------
        points : ndarray of floats, of shape (d, n)
            A column for each point, with coordinates from 0 to 1. The array is overwritten.

        Returns
        -------
        ndarray of shape (d, n)
            The points of the region, a column each.

        Examples
        --------
        A quarter of a disc's area lies within half of its radius.

        >>> import numpy as np
        >>> from pplab import Disc
        >>> Disc((0, 0), 2).from_unit_cube(np.array([[0.25], [0.0]])).tolist()
        [[1.0], [0.0]]
        """
        for axis, (low, high) in enumerate(self.chart.tolist()):
            row = points[axis]
            row *= high - low
            if low:  # adding 0 would cost a pass over the row
                row += low
        return self.place(points)

    def contains(self, points: ArrayLike) -> NDArray[np.bool_]:
        """Whether each point lies in the region.

        A disc includes its edge. A point exactly on a polygon's outline may count either way.

        Parameters
        ----------
        points : array_like of shape (n, d)
            A row for each point, and a column for each coordinate. Write one point as `[(x, y)]`.

        Returns
        -------
        ndarray of bool, of shape (n,)
            True for each point that is inside.

        Examples
        --------
        >>> from pplab import Disc
        >>> Disc((0, 0), 1).contains([(0.6, 0.6), (0.8, 0.8)]).tolist()
        [True, False]
        """
        rows = as_array("points", points)
        if rows.ndim != 2 or rows.shape[1] != self.dimension:
            raise ValueError(
                f"points has shape {rows.shape}: pass one row a point, (n, {self.dimension})."
            )
        return self._contains(rows)

    @abstractmethod
    def _contains(self, rows: Floats) -> NDArray[np.bool_]:
        """Whether each row lies in the region. The shape of `rows` has been checked."""

    @abstractmethod
    def place(self, points: Floats) -> Floats:
        """Map points of the chart to points of the region."""

    @abstractmethod
    def grid(self, cells: int) -> list[Floats]:
        """Cuts along each axis of the chart, about as fine in the region as `cells` a side."""


def _uneven_cuts(low: float, high: float, cells: float) -> Floats:
    """The edges of nearly equal cells from `low` to `high`. Their number `cells` is rounded up.

    A slight warp keeps the edges off round numbers, and out of step with waves.
    """
    even = np.linspace(0, 1, math.ceil(cells) + 1)
    cuts = low + (high - low) * (even + even * (1 - even) / WARP)
    cuts[-1] = high
    return cuts


class Box(Region):
    """A product of intervals, which users write as a list of (low, high) pairs."""

    def __init__(self, sides: Sequence[tuple[float, float]]) -> None:
        self.bounds = self.chart = np.array(sides)

    def __repr__(self) -> str:
        return str([tuple(side) for side in self.bounds.tolist()])

    def _contains(self, rows: Floats) -> NDArray[np.bool_]:
        """Whether each row lies in the box, whose faces count as inside."""
        lows, highs = self.bounds.T
        return np.asarray(((rows >= lows) & (rows <= highs)).all(axis=1))

    def place(self, points: Floats) -> Floats:
        """The points as they are, since a box is its own chart."""
        return points

    def grid(self, cells: int) -> list[Floats]:
        """For each axis, the cuts that divide the box into `cells` nearly equal parts."""
        return [_uneven_cuts(low, high, cells) for low, high in self.bounds]


class Disc(Region):
    """A disc in the plane, as a region in which to simulate or count points.

    It holds the points whose distance from `centre` is at most `radius`. Pass it as the region to
    `simulate.in_space`, `mean_count` or `plot.pattern`.

    Parameters
    ----------
    centre : (float, float)
        The coordinates (x, y) of the centre. They are kept as `disc.centre`.
    radius : float
        The radius, above 0. It is kept as `disc.radius`.

    Attributes
    ----------
    bounds : ndarray of shape (2, 2)
        The smallest rectangle around the disc, as a (low, high) row for each coordinate.
    chart : ndarray of shape (2, 2)
        The rectangle that `place` maps onto the disc, as the ranges of r²/2 and of the angle.

    Notes
    -----
    Lesson 08 scatters points in a disc, and shows why a uniform radius is the wrong way to do it.

    Examples
    --------
    >>> from pplab import Disc, simulate
    >>> pond = Disc((0, 0), 2)
    >>> round(pond.area, 3)
    12.566
    >>> fish = simulate.in_space(5, pond, rng=1)[0]
    >>> bool(pond.contains(fish).all())
    True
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
        """Whether each row is at most `radius` from the centre."""
        return np.hypot(*(rows - self.centre).T) <= self.radius

    def place(self, points: Floats) -> Floats:
        """Map points of the chart to the disc. The map keeps areas, and the samplers rely on it.

        Parameters
        ----------
        points : ndarray of shape (2, n)
            A column for each point: r²/2, where r is its distance from the centre, and its angle.

        Returns
        -------
        ndarray of shape (2, n)
            The coordinates x and y, a column for each point.

        Examples
        --------
        >>> import numpy as np
        >>> from pplab import Disc
        >>> Disc((1, 1), 3).place(np.array([[2.0], [0.0]])).tolist()
        [[3.0], [1.0]]
        """
        r = np.sqrt(2 * points[0])
        angle = points[1]
        return np.stack([self.centre[0] + r * np.cos(angle), self.centre[1] + r * np.sin(angle)])

    def grid(self, cells: int) -> list[Floats]:
        """Cut the disc into rings and sectors, on which an intensity can be integrated.

        Parameters
        ----------
        cells : int
            How fine to cut: about as fine as a square around the disc with this many cells a side.

        Returns
        -------
        list of two ndarrays
            The cuts along the axes of the chart: values of r²/2, and angles.

        Examples
        --------
        >>> from pplab import Disc
        >>> [len(cuts) - 1 for cuts in Disc((0, 0), 1).grid(10)]
        [10, 32]
        """
        # The chart stretches the middle of the disc, so the rings are twice as fine as a box's.
        radii = _uneven_cuts(0, self.radius, cells)
        angles = _uneven_cuts(0, 2 * math.pi, math.pi * cells)  # the rim is π diameters long
        return [radii**2 / 2, angles]


RegionLike: TypeAlias = Region | Sequence[tuple[float, float]]


class Polygon(Region):
    """A polygon in the plane, as a region in which to simulate or count points.

    It is the inside of an outline that does not cross itself, and it need not be convex. Pass it as
    the region to `simulate.in_space`, `mean_count` or `plot.pattern`.

    Parameters
    ----------
    vertices : array_like of shape (n, 2)
        Three or more corners (x, y), in order around the outline, in either direction. The last is
        joined to the first. They are kept as the array `polygon.vertices`.

    Attributes
    ----------
    bounds : ndarray of shape (2, 2)
        The smallest rectangle around the polygon, as a (low, high) row for each coordinate.
    chart : ndarray of shape (2, 2)
        The rectangle that `place` maps onto the polygon, as the ranges (0, area) and (0, 1).

    Raises
    ------
    ValueError
        If the outline crosses itself, as when the corners are out of order, or encloses no area.

    Notes
    -----
    Lesson 08 scatters fish in a lake that is a polygon.

    Examples
    --------
    An L-shaped room is a square with one quarter missing.

    >>> from pplab import Polygon
    >>> room = Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)])
    >>> room.area
    3.0
    >>> room.contains([(0.5, 1.5), (1.5, 1.5)]).tolist()
    [True, False]
    """

    def __init__(self, vertices: ArrayLike) -> None:
        self.vertices = as_array("vertices", vertices)
        if self.vertices.ndim != 2 or self.vertices.shape[1] != 2 or len(self.vertices) < 3:
            raise ValueError(f"vertices = {shown(vertices)}: pass three or more (x, y) pairs.")
        # Each has a column a trapezoid, with a row for its left side and a row for its right.
        self._x, self._floor, roof = slice_polygon(self.vertices)
        sides = [(axis.min(), axis.max()) for axis in self.vertices.T]
        self.bounds = np.array([as_interval("the polygon's extent", side) for side in sides])
        self._height = roof - self._floor
        self._areas = (self._x[1] - self._x[0]) * self._height.mean(axis=0)
        self._area_before = np.concatenate([[0], self._areas.cumsum()])
        # The area swept so far, trapezoid by trapezoid, and the share of the way up.
        self.chart = np.array([(0, self._area_before[-1]), (0, 1)])

    def __repr__(self) -> str:
        return f"Polygon({[tuple(vertex) for vertex in self.vertices.tolist()]})"

    def _contains(self, rows: Floats) -> NDArray[np.bool_]:
        """Whether each row is inside, which it is if an odd number of edges pass above it."""
        x, y = rows.T
        inside = np.zeros(len(rows), dtype=bool)
        next_vertices = np.roll(self.vertices, -1, axis=0)
        for (x0, y0), (x1, y1) in zip(self.vertices, next_vertices, strict=True):
            if x0 != x1:  # a vertical edge passes above no point
                spans_x = (x0 <= x) != (x1 <= x)
                edge_height = y0 + (x - x0) / (x1 - x0) * (y1 - y0)
                inside ^= spans_x & (y < edge_height)
        return inside

    def place(self, points: Floats) -> Floats:
        """Map points of the chart to the polygon. The map keeps areas, and the samplers rely on it.

        A vertical cut sweeps through the polygon's trapezoids, one after another. A point's first
        coordinate says where the cut stops, and its second how far up the cut to go.

        Parameters
        ----------
        points : ndarray of shape (2, n)
            A column for each point: the area swept so far, and the share of the way up.

        Returns
        -------
        ndarray of shape (2, n)
            The coordinates x and y, a column for each point.

        Examples
        --------
        >>> import numpy as np
        >>> from pplab import Polygon
        >>> Polygon([(0, 0), (4, 0), (4, 2), (0, 2)]).place(np.array([[6.0], [0.5]])).tolist()
        [[3.0], [1.0]]
        """
        swept, up = points
        piece = np.searchsorted(self._area_before[1:-1], swept, side="right")
        share = (swept - self._area_before[piece]) / self._areas[piece]
        across = cut_at(share, *self._height[:, piece])

        def at_cut(sides: Floats) -> Floats:
            """A quantity at each point's cut, from its values at the sides of the trapezoids."""
            left, right = sides
            return left[piece] + across * (right - left)[piece]

        return np.stack([at_cut(self._x), at_cut(self._floor) + up * at_cut(self._height)])

    def grid(self, cells: int) -> list[Floats]:
        """Cut the polygon into small cells, on which an intensity can be integrated.

        Parameters
        ----------
        cells : int
            How fine to cut: about as fine as a rectangle around it with this many cells a side.

        Returns
        -------
        list of two ndarrays
            The cuts along the axes of the chart: areas swept, and shares of the way up.

        Examples
        --------
        >>> from pplab import Polygon
        >>> [len(cuts) - 1 for cuts in Polygon([(0, 0), (4, 0), (4, 2), (0, 2)]).grid(10)]
        [10, 10]
        """
        wide, tall = np.diff(self.bounds).ravel()
        # A trapezoid needs more cuts the wider it is, and the further its floor or roof climbs.
        roof = self._floor + self._height
        climb = np.maximum(abs(self._floor[1] - self._floor[0]), abs(roof[1] - roof[0]))
        lengths = (self._x[1] - self._x[0]) / wide + climb / tall
        swept = [self._area_before]
        for piece, (left, right) in enumerate(self._height.T):
            across = _uneven_cuts(0, 1, cells * lengths[piece])[1:-1]
            share = share_before(across, left, right)
            swept.append(self._area_before[piece] + share * self._areas[piece])
        up = _uneven_cuts(0, 1, cells * self._height.max() / tall)
        return [np.unique(np.concatenate(swept)), up]


def as_region(region: Any) -> Region:
    """The argument as a `Region`. A list of (low, high) pairs becomes a `Box`."""
    if isinstance(region, Region):
        return region
    sides = list(region) if np.iterable(region) and not isinstance(region, str) else []
    if not sides or any(is_number(side) for side in sides):
        raise TypeError(
            f"region = {shown(region)} is not a region: pass a list of (low, high) pairs such as "
            "[(0, 2), (0, 1)], a Disc or a Polygon."
        )
    return Box([as_interval(f"region[{axis}]", side) for axis, side in enumerate(sides)])
