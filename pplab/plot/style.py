"""Colours and Matplotlib settings. The colours are Okabe and Ito's, safe for colour-blind eyes."""

from __future__ import annotations

from typing import Any

import matplotlib as mpl
from cycler import cycler

SIMULATION = "#0072B2"
SECOND = "#D55E00"  # a second simulation, beside the first
COLOURS = (SIMULATION, SECOND, "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
THEORY = "#1A1A1A"
DROPPED = "#8C8C8C"
# The look of a point that thinning has dropped, as options of `ax.plot`.
HOLLOW: dict[str, Any] = {"mfc": "none", "mec": DROPPED, "mew": 0.7, "label": "dropped"}

WIDTH, HEIGHT = 7.2, 3.1  # inches

STYLE: dict[Any, Any] = {
    "figure.figsize": (WIDTH, HEIGHT),
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",  # opaque, so that a figure reads the same in a dark theme
    "axes.facecolor": "white",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "figure.labelsize": 10,
    "font.size": 10,
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
}


def use_style() -> None:
    """Make the course's settings Matplotlib's defaults, for figures drawn by hand as well.

    They set the size of a figure and of its text, a white background, and colours that are safe for
    colour-blind eyes. Call it once, at the top of a notebook. `matplotlib.rcdefaults()` undoes it.

    Notes
    -----
    Lesson 00 calls it in its first cell, and so does every later lesson.

    Examples
    --------
    >>> import matplotlib as mpl
    >>> from pplab import plot
    >>> plot.use_style()
    >>> mpl.rcParams["axes.spines.top"]
    False
    """
    mpl.rcParams.update(STYLE)
