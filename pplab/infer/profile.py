"""A smoothed estimate of a varying rate (lesson 11).

The events are counted on an even grid, and the counts are smoothed. A stretch that no event's
curve reaches is one long step of the table, so a fine grid costs nothing where it is empty.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from pplab.model import RateTable
from pplab.model.arguments import Integers, Window, as_events, as_positive, as_window, slack

# The grid has at least this many steps in the window, and this many in a bandwidth.
STEPS = 2000
STEPS_A_BANDWIDTH = 20
REACH = 5  # bandwidths, beyond which a normal curve has less than a millionth of its area
WIDEST = 2  # in windows: a wider curve would give the same flat profile, only more slowly
MOST_STEPS = 10_000_000  # in the table
FEWEST_FLOATS = 1000  # a bandwidth must hold this many floating-point numbers


def rate_profile(times: ArrayLike, window: Window, bandwidth: float) -> RateTable:
    """Estimate a rate that varies, by smoothing the events.

    Each event is spread out as a normal curve with the area 1, and the curves are added up. This is
    a kernel estimate. What would spill past an end of the window is folded back, so the rate does
    not sag there, and its integral is the number of events.

    Parameters
    ----------
    times : array_like
        The times of the events, in any order. All must lie in the window.
    window : float or (float, float)
        The whole time that was watched, and not just the span of the events: a number T for
        [0, T], or a pair (start, stop).
    bandwidth : float
        The standard deviation of each curve, in the unit of the times. A narrow one shows noise,
        and a wide one hides real change.

    Returns
    -------
    RateTable
        The estimate over the whole window, in events per unit time. `profile(t)` is its value at t,
        and it can be passed as an intensity to `plot.curve` or to a sampler. Near an event, the
        table's steps are at most a twentieth of the bandwidth.

    Raises
    ------
    ValueError
        If a time lies outside the window. Also if the bandwidth is so narrow that floating-point
        numbers are too coarse for the steps, or that it takes over ten million of them.

    Notes
    -----
    Lesson 11 smooths the explosions in coal mines, with a slider for the bandwidth.

    Examples
    --------
    Ten evenly spaced events in each unit of time give a rate of 10, right up to the ends.

    >>> import numpy as np
    >>> from pplab import infer
    >>> profile = infer.rate_profile(np.arange(0.05, 10, 0.1), 10, bandwidth=1)
    >>> profile([0, 5, 10]).round(1).tolist()
    [10.0, 10.0, 10.0]
    """
    start, stop = as_window(window)
    events = as_events("times", times, (start, stop))
    bandwidth = _as_bandwidth(bandwidth, start, stop)
    if not events.size:
        return RateTable([start, stop], [0])
    steps = max(STEPS, math.ceil(STEPS_A_BANDWIDTH * ((stop - start) / bandwidth)))
    step = (stop - start) / steps
    width = min(bandwidth / step, WIDEST * steps)  # the bandwidth, counted in steps
    reach = math.ceil(REACH * width)

    # 1. Count the events in each step.
    cells = ((events + slack(events, start) - start) / step).astype(np.int64)
    counts, cuts = _counts_and_cuts(np.minimum(cells, steps - 1), steps, reach)
    edges = np.append(start + step * cuts, stop)
    # 2. Smooth the counts. Mirroring them at the ends folds back what would spill.
    curve = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    heights = np.convolve(np.pad(counts, reach, mode="symmetric"), curve, mode="valid")
    # 3. Scale the area to the number of events.
    area = (heights * np.diff(edges)).sum()
    return RateTable(edges, heights * (len(events) / area))


def _as_bandwidth(value: float, start: float, stop: float) -> float:
    """The bandwidth as a float, wide enough for floating-point numbers to draw in this window."""
    bandwidth = as_positive("bandwidth", value)
    least = FEWEST_FLOATS * math.ulp(max(abs(start), abs(stop)))
    if bandwidth < least:
        raise ValueError(
            f"bandwidth = {bandwidth:g} is too narrow for floating-point numbers to draw in the "
            f"window [{start:.12g}, {stop:.12g}]: pass {2 * least:.1g} or more, or measure from "
            "a nearer origin in a shorter window."
        )
    return bandwidth


def _counts_and_cuts(cells: Integers, steps: int, reach: int) -> tuple[Integers, Integers]:
    """For each step of the table: how many events it holds, and the grid's cell where it starts.

    The grid has `steps` cells, and `cells` has each event's cell, in order. A cell within `reach`
    of an event is a step of its own. The middle of a longer gap is merged into one step.
    """
    gaps = np.diff(cells, prepend=0, append=steps)  # in cells of the grid
    shortened = np.minimum(gaps, 2 * (reach + 1))  # the same gaps, in steps of the table
    ends = shortened.cumsum()  # each event's step in the table, and then the table's length
    if ends[-1] > MOST_STEPS:
        raise ValueError(
            f"bandwidth is so narrow that these {len(cells):,} events need a table of {ends[-1]:,} "
            f"steps, and the limit is {MOST_STEPS:,}: widen it, or smooth a part of the record."
        )
    # Each step is one cell long, but the middle one of a long gap takes the cells left out too.
    lengths = np.ones(ends[-1], dtype=np.int64)
    is_long = gaps > shortened
    middles = ends[is_long] - (reach + 1)
    lengths[middles] += (gaps - shortened)[is_long]
    counts = np.bincount(ends[:-1], minlength=ends[-1])
    return counts, lengths.cumsum() - lengths
