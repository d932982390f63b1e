"""A matrix, such as one of covariances, as a heat map."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pplab.model.arguments import as_array
from pplab.plot.figures import name_axes
from pplab.plot.style import THEORY

DARK = 0.6  # past this share of the deepest colour, white text is easier to read than black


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
