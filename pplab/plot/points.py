"""The points themselves: on a line, under an intensity, and in the plane."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pplab.model import Disc, Paths, Polygon
from pplab.model.arguments import Window, as_array, as_events, as_window, forgiving
from pplab.model.intensity import IntensityLike
from pplab.model.regions import Region, RegionLike, as_region
from pplab.plot.distributions import bars, curve
from pplab.plot.figures import name_axes, tick_whole_numbers
from pplab.plot.style import DROPPED, HOLLOW, SIMULATION, THEORY

MOST_DOTS = 80  # on a path: more would run together
CROWDED = 100  # a row with this many events gets thinner ticks
HALF_TICK = 0.3  # half the height of a tick, where the rows are 1 apart
# The height of a figure of rows, in inches: room for the axis, and for each row.
AXIS_HEIGHT = 0.8
ROW_HEIGHT = 0.4

# Among n points a dot is DOT_SCALE / n ** DOT_SHRINKAGE across, within limits. A power near 1/2
# keeps the amount of ink about the same. The sizes are in Matplotlib's points.
DOT_SCALE = 45
DOT_SHRINKAGE = 0.45
SMALLEST_DOT = 1
LARGEST_DOT = 4


def path(
    times: ArrayLike,
    window: Window,
    *,
    xlabel: str = "time t",
    title: str | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> None:
    """Draw one path N(t), the number of arrivals up to each time, as a staircase.

    The path rises by 1 at each arrival. With up to 80 arrivals, a dot on top of each jump shows
    that the arrival counts from that very moment. Finish the figure with `plot.show`.

    Parameters
    ----------
    times : array_like
        The arrival times of one path, such as `paths[0]`, in any order.
    window : float or (float, float)
        The stretch of time: a number T for [0, T], or a pair (start, stop).
    xlabel : str, default "time t"
        The name of the horizontal axis.
    title : str, optional
        A title to put above the axes.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, such as one of those from `plot.panels`. The default is the current
        axes.
    **style
        Options for Matplotlib's `step`, such as `label="one path"` for the legend, or `color`.

    Raises
    ------
    ValueError
        If a time lies outside the window.

    Notes
    -----
    Lesson 01 reads N(t) off the arrival times, and draws it.

    Examples
    --------
    The path starts at 0, rises twice, and stays at 2 until the window ends.

    >>> import matplotlib.pyplot as plt
    >>> from pplab import plot
    >>> plot.path([0.4, 0.9], 1)
    >>> plt.gca().lines[0].get_ydata().tolist()
    [0, 1, 2, 2]
    """
    ax = ax or plt.gca()
    start, stop = as_window(window)
    S = as_events("times", times, (start, stop))
    # The line's points are the start, each arrival and the stop. Only arrivals get a dot.
    dots = list(range(1, len(S) + 1)) if len(S) <= MOST_DOTS else []
    look: dict[str, Any] = {
        "color": SIMULATION,
        "lw": 1.3,
        "marker": "o",
        "markevery": dots,
    } | style
    if not dots:  # then the legend shows none either
        look["marker"] = ""
    ax.step([start, *S, stop], [*range(len(S) + 1), len(S)], where="post", **look)
    ax.set_xlim(start, stop)
    tick_whole_numbers(ax.yaxis)
    name_axes(ax, xlabel, "arrivals so far, N(t)", title)


def events(
    rows: Mapping[str, ArrayLike],
    window: Window,
    *,
    xlabel: str = "time t",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw records of event times as rows, with a tick for each event.

    The rows share one time axis, so that bunches and gaps can be compared by eye. Finish the figure
    with `plot.show`.

    Parameters
    ----------
    rows : dict of str to array_like
        The name and the times of each record, such as `{"Monday": [1, 4]}`. The first is on top.
    window : float or (float, float)
        The stretch of time: a number T for [0, T], or a pair (start, stop).
    xlabel : str, default "time t"
        The name of the horizontal axis.
    title : str, optional
        A title to put above the axes.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, such as one of those from `plot.panels`. The default is the current
        axes, or a new figure just tall enough for the rows if none is open.

    Raises
    ------
    ValueError
        If a time lies outside the window.

    Notes
    -----
    Lesson 00 draws the arrivals of several nights, and lesson 05 two streams and their merger.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from pplab import plot
    >>> plot.events({"Monday": [1, 4], "Tuesday": [2]}, 5)
    >>> [label.get_text() for label in plt.gca().get_yticklabels()]
    ['Monday', 'Tuesday']
    """
    if not ax:
        ax = plt.gca() if plt.get_fignums() else _strip(len(rows))
    ends = as_window(window)
    for i, (name, times) in enumerate(rows.items()):
        S = as_events(name, times, ends)
        ax.axhline(i, color=DROPPED, lw=0.5)
        thickness = 1.4 if len(S) < CROWDED else 0.6
        ax.vlines(S, i - HALF_TICK, i + HALF_TICK, color=SIMULATION, lw=thickness)
    ax.set_yticks(range(len(rows)), list(rows))
    ax.set(xlim=ends, ylim=(len(rows) - 0.5, -0.5))  # upside down, so that row 0 is on top
    ax.spines["left"].set_visible(False)
    ax.tick_params(axis="y", length=0)
    name_axes(ax, xlabel, "", title)


def _strip(rows: int) -> Axes:
    """The axes of a new figure that is just tall enough for this many rows of events."""
    figure = plt.figure(layout="constrained")
    figure.set_figheight(AXIS_HEIGHT + ROW_HEIGHT * rows)
    return figure.add_subplot()


def rate_histogram(
    paths: Paths,
    intensity: IntensityLike | None = None,
    *,
    bins: Any = 30,
    label: str = "simulated",
    theory: str = "intensity λ",
    xlabel: str = "time t",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw the rate of arrivals in many paths as bars, under the intensity that it should match.

    A bar's height is the number of arrivals in its bin, divided by the number of paths and by the
    bin's own width. That estimates the mean of λ(t) over the bin. Finish the figure with
    `plot.show`.

    Parameters
    ----------
    paths : Paths
        The paths, as a sampler or `Paths.from_arrays` returned them.
    intensity : float, RateTable or function, optional
        The rate λ(t) in theory, in events per unit time, and never a scale: a number, a `RateTable`
        or a function of time. It is drawn as a dark line. If it is left out, only the bars are.
    bins : int or array_like, default 30
        A number of equal bins over the paths' window, or the edges of the bins. Bins are cut off at
        the ends of the window.
    label : str, default "simulated"
        The name of the bars in the legend.
    theory : str, default "intensity λ"
        The name of the line in the legend.
    xlabel : str, default "time t"
        The name of the horizontal axis.
    title : str, optional
        A title to put above the axes.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, such as one of those from `plot.panels`. The default is the current
        axes.

    Notes
    -----
    Lesson 06 uses it to check that thinning gives the right intensity.

    Examples
    --------
    Each bin holds one arrival. The last is half as wide, so its rate is twice as high.

    >>> import matplotlib.pyplot as plt
    >>> from pplab import Paths, plot
    >>> plot.rate_histogram(Paths.from_arrays([[1, 5, 9]], 10), bins=[0, 4, 8, 10])
    >>> plt.gca().patches[0].get_data().values.tolist()
    [0.25, 0.25, 0.5]
    """
    ax = ax or plt.gca()
    edges = np.histogram_bin_edges(paths.times, bins, range=paths.window)
    edges = np.unique(np.clip(edges, *paths.window))  # time outside the window was not watched
    tally = np.histogram(paths.times, forgiving(edges))[0]
    rates = tally / len(paths) / np.diff(edges)
    bars(ax, rates, edges, label)
    if intensity is not None:
        curve(intensity, paths.window, label=theory, ax=ax)
    ax.set_xlim(paths.window)
    name_axes(ax, xlabel, "arrivals per unit time", title)


def candidates(
    times: ArrayLike,
    heights: ArrayLike,
    intensity: IntensityLike,
    bound: IntensityLike,
    window: Window,
    *,
    keep: ArrayLike,
    xlabel: str = "time t",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw thinning as a picture, with the kept candidates solid and the dropped ones hollow.

    Give each candidate a uniform height between 0 and the bound. Keeping those that lie under the
    intensity is then thinning. This draws the candidates that you pass, and simulates nothing.
    Finish the figure with `plot.show`.

    Parameters
    ----------
    times : array_like
        The time of each candidate.
    heights : array_like
        The height of each candidate, on the scale of a rate.
    intensity : float, RateTable or function
        The rate λ(t) that is wanted, in events per unit time, and never a scale: a number, a
        `RateTable` or a function of time. It is drawn as a dark line.
    bound : float, RateTable or function
        The rate of the candidates, in the same units and forms. It is drawn as a dashed line.
    window : float or (float, float)
        The stretch of time: a number T for [0, T], or a pair (start, stop).
    keep : array_like of bool
        True for each candidate that is kept, such as `heights < intensity(times)`.
    xlabel : str, default "time t"
        The name of the horizontal axis.
    title : str, optional
        A title to put above the axes.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, such as one of those from `plot.panels`. The default is the current
        axes.

    Notes
    -----
    Lesson 06 derives thinning, and draws this picture of it.

    Examples
    --------
    The first candidate lies under the intensity λ(t) = t, and the second above it.

    >>> import matplotlib.pyplot as plt
    >>> from pplab import plot
    >>> plot.candidates([1, 2], [0.5, 2.5], lambda t: t, bound=3, window=3, keep=[True, False])
    >>> plt.gca().get_legend_handles_labels()[1]
    ['kept', 'dropped', 'intensity λ', 'bound']
    """
    ax = ax or plt.gca()
    t = as_array("times", times)
    y = as_array("heights", heights)
    kept = np.asarray(keep, bool)
    ax.plot(t[kept], y[kept], "o", color=SIMULATION, label="kept")
    ax.plot(t[~kept], y[~kept], "o", **HOLLOW)
    curve(intensity, window, label="intensity λ", ax=ax)
    curve(bound, window, label="bound", ls="--", lw=1.1, ax=ax)
    ax.set(xlim=as_window(window), ylim=(0, None))
    name_axes(ax, xlabel, "height (a rate)", title)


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
    xlabel : str, optional
        The name of the horizontal axis, which is x₁ by default.
    ylabel : str, optional
        The name of the vertical axis, which is x₂ by default.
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
