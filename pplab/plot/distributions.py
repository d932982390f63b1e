"""Distributions: what was simulated as bars, the theory as a dark line, and covariances."""

from __future__ import annotations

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
# A law's pmf is drawn in full if its values span no more than this. Otherwise the line covers the
# data, and all of the law between these two quantiles.
SHORT_SUPPORT = 12
OUTER_QUANTILES = (0.0005, 0.9995)
# In points: the size of the dots on a pmf, and the room that they share when there are many.
DOT_SIZE = 4
ROOM_FOR_DOTS = 120
KS_LEVEL = 0.05  # the chance that uniform values leave the band
CURVE_POINTS = 2000  # more than the pixels across a figure, so that a jump looks upright
CURVE_INSET = 1e-9  # a curve leaves out the ends themselves: sin(t) / t has no value at 0

DARK = 0.6  # past this share of the deepest colour, white text is easier to read than black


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
    """Draw the share of the counts at each value as bars, under the pmf of a law.

    The pmf, or probability mass function, gives the probability of each value. If the counts follow
    the law, the bars come close to its dots. Finish the figure with `plot.show`.

    Parameters
    ----------
    counts : array_like
        Whole numbers, one from each run, such as `paths.counts`.
    law : frozen SciPy distribution, optional
        A discrete law with its parameters filled in, such as `stats.poisson(1.3)`. It is drawn as
        dark dots on a line. If it is left out, only the bars are drawn.
    label : str, default "simulated"
        The name of the bars in the legend.
    theory : str, default "theory"
        The name of the law in the legend.
    xlabel : str, default "count"
        The name of the horizontal axis.
    title : str, optional
        A title to put above the axes.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, such as one of those from `plot.panels`. The default is the current
        axes.

    Raises
    ------
    ValueError
        If the counts are not whole numbers. Use `plot.density` for those.

    Notes
    -----
    Lesson 00 sets draws from the Poisson distribution beside its pmf.

    Examples
    --------
    Half of these counts are 1, so the middle bar has the height 0.5.

    >>> import matplotlib.pyplot as plt
    >>> from scipy import stats
    >>> from pplab import plot
    >>> plot.pmf([0, 1, 1, 3], stats.poisson(1.3))
    >>> [float(bar.get_height()) for bar in plt.gca().patches]
    [0.25, 0.5, 0.25]
    """
    ax = ax or plt.gca()
    values, frequencies = np.unique(as_array("counts", counts), return_counts=True)
    if (values != values.round()).any():
        raise ValueError(f"counts = {shown(counts)} are not whole numbers: use plot.density.")
    ax.bar(values, frequencies / frequencies.sum(), color=SIMULATION, alpha=BAR_ALPHA, label=label)
    if law is not None:
        k = _values_to_draw(law, values)
        dot_size = min(DOT_SIZE, ROOM_FOR_DOTS / len(k))
        ax.plot(k, law.pmf(k), "o-", ms=dot_size, color=THEORY, lw=1.1, label=theory)
    tick_whole_numbers(ax.xaxis)
    name_axes(ax, xlabel, "probability", title)


def _values_to_draw(law: Any, seen: Floats) -> Any:
    """The whole numbers at which to draw a discrete law's pmf, beside the values that were `seen`.

    A law with few values is drawn in full. Any other is drawn over its bulk and over the data.
    """
    to_cover = np.concatenate([seen, law.ppf(OUTER_QUANTILES)])
    low, high = law.support()
    if high - low <= SHORT_SUPPORT:
        return np.arange(low, high + 1)
    return np.arange(to_cover.min(), to_cover.max() + 1)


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
    """Draw a histogram on the scale of a density, under the curve of a pdf.

    A bar's area is the share of the values in its bin, so the bars can be compared with a
    probability density function (pdf). Values outside the bins still count towards the total, so
    that the bars stay true to scale. Finish the figure with `plot.show`.

    Parameters
    ----------
    values : array_like
        The numbers that were simulated or observed.
    pdf : function, optional
        The density in theory, such as `stats.expon(scale=2).pdf`. It is drawn as a dark line. If it
        is left out, only the bars are drawn.
    bins : int or array_like, default 40
        A number of equal bins, from the least value to the greatest, or the edges of the bins.
    label : str, default "simulated"
        The name of the bars in the legend.
    theory : str, default "theory"
        The name of the curve in the legend.
    xlabel : str, default "value"
        The name of the horizontal axis.
    title : str, optional
        A title to put above the axes.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, such as one of those from `plot.panels`. The default is the current
        axes.

    Notes
    -----
    Lesson 01 sets simulated gaps beside the exponential density.

    Examples
    --------
    One of these four values lies beyond the bins, so the bars have a total area of 3/4.

    >>> import matplotlib.pyplot as plt
    >>> from pplab import plot
    >>> plot.density([0.5, 0.7, 1.5, 9], bins=[0, 1, 2])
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
    """Draw a histogram with these heights between these edges, as one filled outline.

    `ax.stairs` draws the same, but is slow to find its limits: it takes each side for a curve.
    """
    outline = StepPatch(heights, edges, facecolor=SIMULATION, lw=0, alpha=BAR_ALPHA, label=label)
    outline.sticky_edges.y.append(0)  # no margin under the bars
    ax.add_artist(outline)
    ax.update_datalim([(edges[0], 0), (edges[-1], heights.max())])
    ax.autoscale_view()


def ks(u: ArrayLike, *, title: str | None = None, ax: Axes | None = None) -> None:
    """Draw a Kolmogorov–Smirnov (KS) plot, which shows whether values are uniform on [0, 1].

    The empirical CDF at u is the share of the values that are at most u. The plot shows that share
    less u, which is the uniform CDF. For independent uniform values, the whole line stays inside
    the grey band with probability 95%. Finish the figure with `plot.show`.

    Parameters
    ----------
    u : array_like
        The values, from 0 to 1, in any order. For event times Sᵢ on [0, T] and a model with the
        mean count Λ(t), pass Λ(Sᵢ) / Λ(T). At a constant rate, that is Sᵢ / T.
    title : str, optional
        A title to put above the axes.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, such as one of those from `plot.panels`. The default is the current
        axes.

    Raises
    ------
    ValueError
        If a value lies outside [0, 1].

    Notes
    -----
    Lesson 11 judges three models by their KS plots. The band is for a model that was fixed in
    advance, and is too lenient for one that was fitted to the same data.

    Examples
    --------
    All of these values are at most 0.5, where half should be. So the line reaches 1 − 0.5.

    >>> import matplotlib.pyplot as plt
    >>> from pplab import plot
    >>> plot.ks([0.25, 0.5])
    >>> float(plt.gca().lines[-1].get_ydata().max())
    0.5
    """
    from scipy.stats import kstwo

    ax = ax or plt.gca()
    x = as_events("u", u, (0, 1))
    band = kstwo.isf(KS_LEVEL, len(x))
    ax.axhspan(-band, band, color="0.88", label="95% band")
    ax.axhline(0, color=THEORY, label="the model")
    # The empirical CDF jumps at each value, so the line has two corners there.
    corners = np.concatenate([[0], x.repeat(2), [1]])
    empirical = np.arange(len(x) + 1).repeat(2) / len(x)
    ax.plot(corners, empirical - corners, lw=1.2, label="the data")
    ax.set_xlim(0, 1)
    name_axes(ax, "u", "empirical CDF − u", title)


def curve(function: IntensityLike, window: Window, *, ax: Axes | None = None, **style: Any) -> None:
    """Draw an intensity, a density or a mean function as a dark line.

    This is the course's line for theory, which is often laid over a simulation on the same axes.
    It does not name the axes. Finish the figure with `plot.show`.

    Parameters
    ----------
    function : float, RateTable or function
        What to draw: a number for a level line, a `RateTable` for steps, or a function of one
        argument, such as `lambda t: t**2`. Its values must be finite, and 0 or more.
    window : float or (float, float)
        Where to draw it: a number T for [0, T], or a pair (start, stop).
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, such as one of those from `plot.panels`. The default is the current
        axes.
    **style
        Options for Matplotlib's `plot`, such as `label="λ(t)"` for the legend, `ls="--"` or
        `color`.

    Raises
    ------
    ValueError
        If the function is negative or not finite at a point that is drawn. Use `plt.plot` for a
        curve that goes below 0.

    Notes
    -----
    Lesson 01 draws the mean count λt over a simulated path.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from pplab import plot
    >>> plot.curve(lambda t: t**2, 3, label="λ(t)")
    >>> round(float(plt.gca().lines[0].get_ydata()[-1]), 3)
    9.0
    """
    start, stop = as_window(window)
    t = start + (stop - start) * np.linspace(CURVE_INSET, 1 - CURVE_INSET, CURVE_POINTS)
    checked_function = Intensity(function, Box([(start, stop)]), name="function")
    values = checked_function(t[None, :])
    look: dict[str, Any] = {"color": THEORY} | style
    ax = ax or plt.gca()
    ax.plot(t, values, **look)


def matrix(
    values: ArrayLike,
    labels: Sequence[Any],
    *,
    name: str,
    limit: float | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw a square matrix as a heat map, with its entries written in.

    An entry is blue above 0 and red below, and deeper the further it is from 0. It is written to
    two decimals. Finish the figure with `plot.show`.

    Parameters
    ----------
    values : array_like of shape (n, n)
        The matrix, such as the result of `np.cov`. Its first row is drawn at the top.
    labels : sequence
        A label for each of the n rows. The columns get the same ones.
    name : str
        What the rows and the columns are, such as "hour". It names both axes.
    limit : float, optional
        The size of an entry that gets the deepest colour. The default is that of the largest. Give
        two panels the same limit to compare their colours.
    title : str, optional
        A title to put above the axes.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, such as one of those from `plot.panels`. The default is the current
        axes.

    Notes
    -----
    Lesson 03 draws the covariances of the counts in different hours.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from pplab import plot
    >>> plot.matrix([[1, 0.5], [0.5, 2]], [1, 2], name="hour")
    >>> [text.get_text() for text in plt.gca().texts]
    ['1.00', '0.50', '0.50', '2.00']
    """
    ax = ax or plt.gca()
    table = as_array("values", values)
    if not limit:
        limit = float(np.abs(table).max())
    if limit == 0:  # every entry is 0, and the colours still need a range
        limit = 1
    ax.imshow(table, cmap="RdBu", vmin=-limit, vmax=limit)
    for (row, column), value in np.ndenumerate(table):
        ink = "white" if abs(value) > DARK * limit else THEORY
        ax.text(column, row, f"{value:z.2f}", ha="center", va="center", color=ink, size=8.5)
    ax.set_xticks(range(len(labels)), labels)
    ax.set_yticks(range(len(labels)), labels)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    name_axes(ax, name, name, title)
