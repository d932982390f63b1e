"""The course's figures: simulation in blue, theory as a dark line, dropped points hollow and grey.

Each function draws on `ax`, or on the current axes. A figure ends with `show`.
"""

from pplab.plot.distributions import curve, density, ks, matrix, pmf
from pplab.plot.figures import panels, show
from pplab.plot.points import candidates, events, path, pattern, rate_histogram
from pplab.plot.style import COLOURS, DROPPED, SECOND, SIMULATION, THEORY, use_style

__all__ = [
    "COLOURS",
    "DROPPED",
    "SECOND",
    "SIMULATION",
    "THEORY",
    "candidates",
    "curve",
    "density",
    "events",
    "ks",
    "matrix",
    "panels",
    "path",
    "pattern",
    "pmf",
    "rate_histogram",
    "show",
    "use_style",
]
