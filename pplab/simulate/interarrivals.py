"""Method 1 (lesson 01): add exponential gaps until one passes the end, and drop that one."""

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


def by_interarrivals(rate: float, window: Window, *, size: int = 1, rng: Seed = None) -> Paths:
    """Paths of a Poisson process with a constant rate, built from their gaps.

    >>> paths = by_interarrivals(0.5, 25, size=2000, rng=1)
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
    times *= stop - start
    if start:
        times += start
        np.minimum(times, stop, out=times)  # against rounding
    return Paths(times, offsets, Box([(start, stop)]))


def unit_paths(rate: float, size: int, rng: np.random.Generator) -> tuple[Floats, Integers]:
    """The flat times and the offsets of `size` paths on [0, 1)."""
    limit_points(rate, size)
    return cut_into_runs(lambda T: _one_path(rate, T, rng), rate, size)


def _one_path(rate: float, T: float, rng: np.random.Generator) -> Floats:
    if rate < 1e-300:  # the mean gap would overflow
        return np.empty(0)

    def arrivals_after(now: float) -> Floats:
        expected = rate * (T - now)
        gaps = rng.exponential(1 / rate, int(expected + 3 * expected**0.5) + 1)  # 1. Draw gaps.
        gaps[0] += now
        return np.cumsum(gaps, out=gaps)  # 2. Add them up.

    times = arrivals_after(0)
    while times[-1] < T:  # 3. Go on until an arrival passes T.
        times = np.concatenate([times, arrivals_after(times[-1])])
    return times[: np.searchsorted(times, T)]  # 4. Drop what lies past T.
