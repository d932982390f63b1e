"""A pattern of points in the plane, inside the outline of its region."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pplab.model import Disc, Polygon
from pplab.model.arguments import as_array
from pplab.model.regions import Region, RegionLike, as_region
from pplab.plot.figures import name_axes
from pplab.plot.style import HOLLOW, SIMULATION, THEORY

# Among n points a dot is DOT_SCALE / n ** DOT_SHRINKAGE across, within limits. A power near 1/2
# keeps the amount of ink about the same. The sizes are in Matplotlib's points.
DOT_SCALE = 45
DOT_SHRINKAGE = 0.45
SMALLEST_DOT = 1
LARGEST_DOT = 4


def pattern(
    points: ArrayLike,
    region: RegionLike,
    *,
    dropped: ArrayLike | None = None,
    xlabel: str = "$x_1$",
    ylabel: str = "$x_2$",
    title: str | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> None:
    """Draw a pattern of points in the plane, inside the outline of its region.

    Both axes have the same scale, so that distances are true. The more points there are, the
    smaller the dots. Finish the figure with `plot.show`.

    Parameters
    ----------
    points : array_like of shape (n, 2)
        A row (x, y) for each point, such as `patterns[0]`.
    region : list of (float, float), Disc or Polygon
        Where the points lie. A list has a (low, high) pair for each coordinate, so
        `[(0, 2), (0, 1)]` is a rectangle 2 wide and 1 tall.
    dropped : array_like of shape (m, 2), optional
        Candidates that thinning dropped, which are drawn hollow and grey. The legend then calls
        the other points "kept".
    xlabel : str, default "$x_1$"
        The name of the horizontal axis.
    ylabel : str, default "$x_2$"
        The name of the vertical axis.
    title : str, optional
        A title to put above the axes.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, such as one of those from `plot.panels`. The default is the current
        axes.
    **style
        Options for Matplotlib's `plot`, such as `color`, `label`, or `ms` for the size of the dots.

    Raises
    ------
    ValueError
        If the points or the region do not have two coordinates.

    Notes
    -----
    Lesson 08 draws Poisson patterns in rectangles, a disc and a polygon.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from pplab import Disc, plot
    >>> plot.pattern([[0.2, 0.3]], Disc((0, 0), 1))
    >>> plt.gca().lines[0].get_xydata().tolist()
    [[0.2, 0.3]]
    """
    ax = ax or plt.gca()
    shape = as_region(region)
    xy = as_array("points", points)
    in_pairs = xy.size == 0 or xy.shape[1:] == (2,)
    if shape.dimension != 2 or not in_pairs:
        raise ValueError(
            f"points has shape {xy.shape} and region has {shape.dimension} dimensions: "
            "pass an (n, 2) array and a region of the plane."
        )
    xy = xy.reshape(-1, 2)
    size = _dot_size(len(xy))
    look: dict[str, Any] = {
        "color": SIMULATION,
        "ms": size,
        "mew": 0,
        "label": None if dropped is None else "kept",
    }
    ax.plot(*xy.T, "o", zorder=3, **(look | style))
    if dropped is not None:
        dropped_xy = as_array("dropped", dropped).reshape(-1, 2)
        ax.plot(*dropped_xy.T, "o", ms=size, **HOLLOW)
    outline = _outline(shape)
    outline.set(fill=False, edgecolor=THEORY, lw=1, zorder=4)
    ax.add_patch(outline)
    ax.margins(0.02)
    ax.autoscale_view()
    ax.set_aspect("equal")
    name_axes(ax, xlabel, ylabel, title)


def _dot_size(points: int) -> float:
    """How large to draw each of this many points. The more there are, the smaller the dots."""
    size = DOT_SCALE / max(points, 1) ** DOT_SHRINKAGE
    return float(np.clip(size, SMALLEST_DOT, LARGEST_DOT))


def _outline(region: Region) -> patches.Patch:
    """The shape of a disc, a polygon or a rectangle, as a patch for Matplotlib."""
    if isinstance(region, Disc):
        return patches.Circle(region.centre, region.radius)
    if isinstance(region, Polygon):
        return patches.Polygon(region.vertices)
    (left, right), (bottom, top) = region.bounds
    return patches.Rectangle((left, bottom), right - left, top - bottom)
