"""Helpers for a notebook course on Poisson processes.

- `simulate` repeats a lesson's algorithm for thousands of runs, and gives `Paths` or `Patterns`.
- `infer` estimates rates and tests models, and `compare` sets a simulation beside its theory.
- `plot` draws the course's figures, and `explore` gives one of them sliders.
- `data` holds published measurements.
- `model` has what these share: samples, regions and intensities.

Type a name and a question mark in a notebook, as in `simulate.by_thinning?`, to learn its arguments
and the lesson that teaches it. What needs Matplotlib, Jupyter or SciPy loads on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pplab import _elsewhere, simulate
from pplab.model import Disc, Paths, Patterns, Polygon, RateTable, mean_count

if TYPE_CHECKING:  # for editors, which cannot follow `__getattr__`
    from pplab import data, infer, plot
    from pplab.infer.comparison import compare
    from pplab.plot.sliders import explore
    from pplab_checker.checking import check
    from pplab_checker.sheet_progress import progress
    from pplab_reader import read_events

__version__ = "0.3.0"

__all__ = [
    "Disc",
    "Paths",
    "Patterns",
    "Polygon",
    "RateTable",
    "check",
    "compare",
    "data",
    "explore",
    "infer",
    "mean_count",
    "plot",
    "progress",
    "read_events",
    "simulate",
]

_HOMES = {
    "compare": "pplab.infer.comparison",
    "explore": "pplab.plot.sliders",
    **_elsewhere.NAMES,
}


def __getattr__(name: str) -> Any:
    """Import a public name when it is first asked for, which keeps `import pplab` quick."""
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    if name in __all__:
        return import_module(f"pplab.{name}")
    raise AttributeError(f"module 'pplab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
