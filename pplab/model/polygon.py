"""`Polygon`: a region of the plane with straight sides, held as a row of trapezoids."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pplab.model.arguments import Floats, as_array, as_interval, shown
from pplab.model.regions import Region, uneven_cuts
from pplab.model.trapezoids import cut_at, share_before, slice_polygon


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
            across = uneven_cuts(0, 1, cells * lengths[piece])[1:-1]
            share = share_before(across, left, right)
            swept.append(self._area_before[piece] + share * self._areas[piece])
        up = uneven_cuts(0, 1, cells * self._height.max() / tall)
        return [np.unique(np.concatenate(swept)), up]
