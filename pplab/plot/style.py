"""Colours and Matplotlib settings. The colours are Okabe and Ito's, safe for colour-blind eyes."""

from typing import Any

import matplotlib as mpl
from cycler import cycler

SIMULATION = "#0072B2"
SECOND = "#D55E00"  # a second simulation, beside the first
COLOURS = (SIMULATION, SECOND, "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
THEORY = "#1A1A1A"
DROPPED = "#8C8C8C"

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
    """Make these settings Matplotlib's defaults, for figures drawn by hand as well.

    >>> use_style()
    >>> mpl.rcParams["axes.spines.top"]
    False
    """
    mpl.rcParams.update(STYLE)
