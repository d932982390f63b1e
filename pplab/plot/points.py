"""The points themselves: on a line, under an intensity, and in the plane."""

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
from pplab.model.regions import RegionLike, as_region
from pplab.plot.distributions import bars, curve
from pplab.plot.figures import name_axes, tick_whole_numbers
from pplab.plot.style import DROPPED, SIMULATION, THEORY

HOLLOW: dict[str, Any] = {"mfc": "none", "mec": DROPPED, "mew": 0.7, "label": "dropped"}


def path(
    times: ArrayLike,
    window: Window,
    *,
    xlabel: str = "time t",
    title: str | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> None:
    """The step path N(t), with a dot on top of each jump if there are few enough to see.

    >>> path([0.4, 0.9], 1)
    >>> plt.gca().lines[0].get_ydata().tolist()
    [0, 1, 2, 2]
    """
    ax = ax or plt.gca()
    start, stop = as_window(window)
    S = as_events("times", times, (start, stop))
    dots = list(range(1, len(S) + 1)) if len(S) <= 80 else []
    look: dict[str, Any] = {
        "color": SIMULATION,
        "lw": 1.3,
        "marker": "o",
        "markevery": dots,
    } | style
    if not dots:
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
    """A row of tick marks for each named record of times, the first on top.

    >>> events({"Monday": [1, 4], "Tuesday": [2]}, 5)
    >>> [label.get_text() for label in plt.gca().get_yticklabels()]
    ['Monday', 'Tuesday']
    """
    if not ax:
        ax = plt.gca() if plt.get_fignums() else _strip(len(rows))
    ends = as_window(window)
    for i, (name, times) in enumerate(rows.items()):
        S = as_events(name, times, ends)
        ax.axhline(i, color=DROPPED, lw=0.5)
        ax.vlines(S, i - 0.3, i + 0.3, color=SIMULATION, lw=1.4 if len(S) < 100 else 0.6)
    ax.set_yticks(range(len(rows)), list(rows))
    ax.set(xlim=ends, ylim=(len(rows) - 0.5, -0.5))
    ax.spines["left"].set_visible(False)
    ax.tick_params(axis="y", length=0)
    name_axes(ax, xlabel, "", title)


def _strip(rows: int) -> Axes:
    figure = plt.figure(layout="constrained")
    figure.set_figheight(0.8 + 0.4 * rows)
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
    """Arrivals per path and per unit of time in each bin, under the `intensity`.

    `bins` is a number of equal bins, or their edges. Each bin is divided by its own width.

    >>> rate_histogram(Paths.from_arrays([[1, 5, 9]], 10), bins=[0, 4, 8, 10])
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
    """Thinning as a picture: candidates at their heights, solid where `keep` is true.

    >>> candidates([1, 2], [0.5, 2.5], lambda t: t, 3, 3, keep=[True, False])
    >>> plt.gca().get_legend_handles_labels()[1]
    ['kept', 'dropped', 'intensity λ', 'bound']
    """
    ax = ax or plt.gca()
    t, y, kept = as_array("times", times), as_array("heights", heights), np.asarray(keep, bool)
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
    """An (n, 2) array of points inside the outline of their region, on equal scales.

    >>> pattern([[0.2, 0.3]], Disc((0, 0), 1))
    >>> plt.gca().lines[0].get_xydata().tolist()
    [[0.2, 0.3]]
    """
    ax = ax or plt.gca()
    shape, xy = as_region(region), as_array("points", points)
    in_pairs = xy.size == 0 or xy.shape[1:] == (2,)
    if shape.dimension != 2 or not in_pairs:
        raise ValueError(
            f"points has shape {xy.shape} and region has {shape.dimension} dimensions: "
            "pass an (n, 2) array and a region of the plane."
        )
    xy = xy.reshape(-1, 2)
    size = float(np.clip(45 / max(len(xy), 1) ** 0.45, 1, 4))
    look: dict[str, Any] = {
        "color": SIMULATION,
        "ms": size,
        "mew": 0,
        "label": None if dropped is None else "kept",
    }
    ax.plot(*xy.T, "o", zorder=3, **look | style)
    if dropped is not None:
        ax.plot(*as_array("dropped", dropped).reshape(-1, 2).T, "o", ms=size, **HOLLOW)
    outline: patches.Patch
    if isinstance(shape, Disc):
        outline = patches.Circle(shape.centre, shape.radius)
    elif isinstance(shape, Polygon):
        outline = patches.Polygon(shape.vertices)
    else:
        (left, right), (bottom, top) = shape.bounds
        outline = patches.Rectangle((left, bottom), right - left, top - bottom)
    outline.set(fill=False, edgecolor=THEORY, lw=1, zorder=4)
    ax.add_patch(outline)
    ax.margins(0.02)
    ax.autoscale_view()
    ax.set_aspect("equal")
    name_axes(ax, xlabel, ylabel, title)
