"""Distributions: what was simulated as bars, and the theory as a dark line over them."""

from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import StepPatch
from numpy.typing import ArrayLike

from pplab.model.arguments import Floats, Window, as_array, as_events, as_window, shown
from pplab.model.intensity import Intensity, IntensityLike
from pplab.model.regions import Box
from pplab.plot.figures import name_axes, tick_whole_numbers
from pplab.plot.style import SIMULATION, THEORY

BAR_ALPHA = 0.6


def pmf(
    counts: ArrayLike,
    law: Any = None,
    *,
    label: str = "simulated",
    theory: str = "theory",
    xlabel: str = "count",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """The share of `counts` at each value, under the pmf of a frozen SciPy `law`.

    >>> from scipy import stats
    >>> pmf([0, 1, 1, 3], stats.poisson(1.3))
    >>> [float(bar.get_height()) for bar in plt.gca().patches]
    [0.25, 0.5, 0.25]
    """
    ax = ax or plt.gca()
    values, frequencies = np.unique(as_array("counts", counts), return_counts=True)
    if (values != values.round()).any():
        raise ValueError(f"counts = {shown(counts)} are not whole numbers: use plot.density.")
    ax.bar(values, frequencies / frequencies.sum(), color=SIMULATION, alpha=BAR_ALPHA, label=label)
    if law is not None:
        ends = np.concatenate([values, law.ppf([0.0005, 0.9995])])
        low, high = law.support()
        k = np.arange(low, high + 1) if high - low <= 12 else np.arange(ends.min(), ends.max() + 1)
        ax.plot(k, law.pmf(k), "o-", ms=min(4, 120 / len(k)), color=THEORY, lw=1.1, label=theory)
    tick_whole_numbers(ax.xaxis)
    name_axes(ax, xlabel, "probability", title)


def density(
    values: ArrayLike,
    pdf: Callable[..., Any] | None = None,
    *,
    bins: Any = 40,
    label: str = "simulated",
    theory: str = "theory",
    xlabel: str = "value",
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """A histogram of `values` on the scale of a density, under the curve `pdf`.

    Values outside the bins still count towards the total, so that the bars stay true to scale.

    >>> density([0.5, 0.7, 1.5, 9], bins=[0, 1, 2])
    >>> plt.gca().patches[0].get_data().values.tolist()
    [0.5, 0.25]
    """
    ax = ax or plt.gca()
    numbers = as_array("values", values)
    tally, edges = np.histogram(numbers, bins)
    heights = tally / max(numbers.size, 1) / np.diff(edges)
    bars(ax, heights, edges, label)
    if pdf is not None:
        curve(pdf, (edges[0], edges[-1]), label=theory, ax=ax)
    name_axes(ax, xlabel, "density", title)


def bars(ax: Axes, heights: Floats, edges: Floats, label: str | None) -> None:
    """As `ax.stairs`, which is slow to find its limits: it takes each side for a curve."""
    outline = StepPatch(heights, edges, facecolor=SIMULATION, lw=0, alpha=BAR_ALPHA, label=label)
    outline.sticky_edges.y.append(0)
    ax.add_artist(outline)
    ax.update_datalim([(edges[0], 0), (edges[-1], heights.max())])
    ax.autoscale_view()


def ks(u: ArrayLike, *, title: str | None = None, ax: Axes | None = None) -> None:
    """A KS plot: the empirical CDF of values that should be uniform on [0, 1], less the true CDF.

    Independent uniform values stay inside the grey band with probability 95%.

    >>> ks([0.25, 0.5])
    >>> float(plt.gca().lines[-1].get_ydata().max())
    0.5
    """
    from scipy.stats import kstwo

    ax = ax or plt.gca()
    x = as_events("u", u, (0, 1))
    band = kstwo.isf(0.05, len(x))
    ax.axhspan(-band, band, color="0.88", label="95% band")
    ax.axhline(0, color=THEORY, label="the model")
    corners = np.concatenate([[0], x.repeat(2), [1]])
    ax.plot(corners, np.arange(len(x) + 1).repeat(2) / len(x) - corners, lw=1.2, label="the data")
    ax.set_xlim(0, 1)
    name_axes(ax, "u", "empirical CDF − u", title)


def curve(function: IntensityLike, window: Window, *, ax: Axes | None = None, **style: Any) -> None:
    """An intensity, a density or a mean function, as a dark line. `style` goes to `ax.plot`.

    >>> curve(lambda t: t**2, 3, label="λ(t)")
    >>> round(float(plt.gca().lines[0].get_ydata()[-1]), 3)
    9.0
    """
    start, stop = as_window(window)
    t = start + (stop - start) * np.linspace(1e-9, 1 - 1e-9, 2000)
    values = Intensity(function, Box([(start, stop)]), name="function")(t[None, :])
    (ax or plt.gca()).plot(t, values, **{"color": THEORY, **style})


def matrix(
    values: ArrayLike,
    labels: Sequence[Any],
    *,
    name: str,
    limit: float | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """A square matrix as a heat map with its entries written in: blue above 0, red below.

    `name` says what the rows and columns are, and `limit` is the value of the deepest colour.

    >>> matrix([[1, 0.5], [0.5, 2]], [1, 2], name="hour")
    >>> [text.get_text() for text in plt.gca().texts]
    ['1.00', '0.50', '0.50', '2.00']
    """
    ax = ax or plt.gca()
    table = as_array("values", values)
    limit = limit or float(np.abs(table).max()) or 1
    ax.imshow(table, cmap="RdBu", vmin=-limit, vmax=limit)
    for (row, column), value in np.ndenumerate(table):
        ink = "white" if abs(value) > 0.6 * limit else THEORY
        ax.text(column, row, f"{value:z.2f}", ha="center", va="center", color=ink, size=8.5)
    ax.set_xticks(range(len(labels)), labels)
    ax.set_yticks(range(len(labels)), labels)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    name_axes(ax, name, name, title)
