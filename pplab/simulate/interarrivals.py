"""Method 1 (lesson 01): add exponential gaps until one passes the end, and drop that one."""

from __future__ import annotations

import numpy as np

from pplab.model.arguments import (
    Floats,
    Integers,
    Seed,
    Window,
    as_generator,
    as_nonnegative,
    as_window,
    shown,
)
from pplab.model.regions import Box
from pplab.model.samples import Paths
from pplab.simulate.batching import cut_into_runs
from pplab.simulate.size_limits import as_size, limit_points

LEAST_RATE = 1e-300  # a lower rate counts as 0, since its gaps could overflow
# Gaps are drawn for the mean count and this many standard deviations more. Spare gaps are wasted,
# but with too few a second batch must often be drawn and joined on.
SPARE = 3


def by_interarrivals(rate: float, window: Window, *, size: int = 1, rng: Seed = None) -> Paths:
    """Simulate a Poisson process with a constant rate, by adding up its gaps.

    The gaps between arrivals are independent and exponential, with mean 1 / rate. Add them up until
    an arrival passes the end of the window, and drop that one. This is Method 1. In a window of
    length T, the number of arrivals has the law Poisson(rate × T).

    Parameters
    ----------
    rate : float
        The mean number of events per unit time, 0 or more. It is never a scale: for one event in
        2 minutes the rate is 0.5, although NumPy's `exponential` would take the mean gap, 2.
    window : float or (float, float)
        The stretch of time: a number T for [0, T], or a pair (start, stop).
    size : int, default 1
        How many independent paths to draw.
    rng : numpy.random.Generator or int, optional
        The source of random numbers: a generator, a seed such as 1, or anything else that
        `numpy.random.default_rng` takes. The same seed gives the same result. If it is left out,
        each call draws fresh numbers.

    Returns
    -------
    Paths
        The `size` paths. `paths[i]` is the sorted array of path i's arrival times, `paths.counts`
        has each path's number of arrivals, and `paths.count_at(t)` has each path's N(t).

    Raises
    ------
    TypeError
        If the rate is a function or a `RateTable`. Use `by_thinning` or `by_time_change` for those.
    ValueError
        If the rate is negative, or the call asks for over 200 million arrivals on average.

    Notes
    -----
    Lesson 01 proves that the gaps are exponential, and builds this method by hand.

    Examples
    --------
    Calls come at 0.5 a minute for 25 minutes. Over many paths, the calls a minute match the rate.

    >>> from pplab import simulate
    >>> paths = simulate.by_interarrivals(0.5, 25, size=2000, rng=1)
    >>> len(paths), round(float(paths.counts.mean()) / 25, 1)
    (2000, 0.5)
    """
    if callable(rate):
        raise TypeError(
            f"rate = {shown(rate)} varies, and Method 1 needs a constant: pass a number, "
            "or use by_thinning or by_time_change."
        )
    start, stop = as_window(window)
    mean = as_nonnegative("rate", rate) * (stop - start)
    times, offsets = unit_paths(mean, as_size(size), as_generator(rng))
    times *= stop - start  # from [0, 1) to the window
    if start != 0:
        times += start
        np.minimum(times, stop, out=times)  # against rounding
    return Paths(times, offsets, Box([(start, stop)]))


def unit_paths(rate: float, size: int, rng: np.random.Generator) -> tuple[Floats, Integers]:
    """The flat times and the offsets of `size` paths on [0, 1), with this constant rate."""
    limit_points(rate, size)
    return cut_into_runs(lambda T: _one_path(rate, T, rng), rate, size)


def _one_path(rate: float, T: float, rng: np.random.Generator) -> Floats:
    """The sorted arrival times of one path on [0, T), by Method 1."""
    if rate < LEAST_RATE:
        return np.empty(0)

    def arrivals_after(now: float) -> Floats:
        """A batch of the next arrival times, which is nearly always long enough to pass T."""
        expected = rate * (T - now)
        enough = int(expected + SPARE * expected**0.5) + 1
        gaps = rng.exponential(1 / rate, enough)  # 1. Draw gaps.
        gaps[0] += now
        return np.cumsum(gaps, out=gaps)  # 2. Add them up.

    times = arrivals_after(0)
    while times[-1] < T:  # 3. Go on until an arrival passes T.
        times = np.concatenate([times, arrivals_after(times[-1])])
    return times[: np.searchsorted(times, T)]  # 4. Drop what lies past T.
