"""Pictures of where a wrong sampler's points fall, beside where they should."""

from collections.abc import Callable
from typing import Any

import numpy as np

import pplab
from pplab.model.arguments import Floats
from pplab_checker.kit.cases import Draws

BINS = 40  # more would show finer shape, but more noise
SHOWN_SHARE = 0.995  # of the points; the farthest few could squeeze all others into a corner
DOTS = 800  # in a right pattern; more would run together in a small figure
MOST_DOTS = 20_000  # in a wrong one, since more would only be slow to draw
SEED = 0  # of the right pattern, so that the same answer gets the same picture


def rate_against_time(draws: Draws) -> Callable[[Any], None]:
    """A `draw(ax)` of the arrivals per unit of time in all the paths, under the right intensity."""
    times = draws.points[:, 0]
    _, cdf = draws.case.quantities["arrival time"]
    start, stop = draws.case.region.bounds[0]

    def draw(ax: Any) -> None:
        """Draw the bars over the window and any times outside it, and the theory inside it."""
        shown_stop = _end_of_arrivals(cdf, start, stop)
        low, high = np.quantile(times, [1 - SHOWN_SHARE, SHOWN_SHARE]) if len(times) else (start, 0)
        edges = np.linspace(min(start, low), max(shown_stop, high), BINS + 1)
        rates = np.histogram(times, edges)[0] / len(draws.counts) / np.diff(edges)
        ax.stairs(rates, edges, fill=True, alpha=0.6, label="yours")
        fine = np.linspace(start, shown_stop, 10 * BINS + 1)
        right_rates = draws.case.mean * np.diff(cdf(fine)) / np.diff(fine)
        ax.plot((fine[1:] + fine[:-1]) / 2, right_rates, color=pplab.plot.THEORY, label="theory")
        ax.set(xlabel="time t", ylabel="arrivals per unit time")

    return draw


def _end_of_arrivals(cdf: Callable[[Any], Any], start: float, stop: float) -> float:
    """The window's end, halved for as long as the half that is cut off holds next to nothing.

    A process on the whole half-line has a huge window, and only its start is worth drawing.
    """
    while cdf(np.array([(start + stop) / 2]))[0] > SHOWN_SHARE:
        stop = (start + stop) / 2
    return stop


def beside_right_pattern(
    draws: Draws, right: Callable[..., Floats], runs: int = 0
) -> Callable[[Any], None]:
    """A `draw(ax)` of some runs' points, and beside them as many runs of the sampler `right`.

    Unless `runs` says how many, they are enough for about `DOTS` points.
    """
    runs = runs or int(np.clip(DOTS / draws.case.mean, 1, len(draws.counts)))

    def draw(ax: Any) -> None:
        """Draw two panels on the same scales, in place of the axes."""
        rng = np.random.default_rng(SEED)
        patterns = {
            "yours": draws.points[draws.run < runs],
            "right": np.concatenate([right(*draws.case.arguments, rng) for _ in range(runs)]),
        }
        figure = ax.figure
        ax.remove()
        panels = figure.subplots(1, 2, sharex=True, sharey=True)
        colours = pplab.plot.SIMULATION, pplab.plot.THEORY
        for panel, (name, points), colour in zip(panels, patterns.items(), colours, strict=True):
            panel.plot(*points[:MOST_DOTS].T, ".", markersize=2, color=colour)
            panel.set(title=f"{name}: {len(points):,} points", xlabel="$x_1$", aspect="equal")
        panels[0].set(ylabel="$x_2$")
        figure.suptitle("one run" if runs == 1 else f"{runs:,} runs together", fontsize="medium")

    return draw
