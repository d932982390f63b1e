"""Time change (lesson 07): simulate at rate 1, and map the times through the inverse of Λ."""

from collections.abc import Iterator

import numpy as np

from pplab.model.arguments import Floats, Seed, Window, as_generator, as_whole, as_window
from pplab.model.intensity import Intensity, IntensityLike, RateTable
from pplab.model.regions import Box
from pplab.model.samples import Paths
from pplab.model.survey import Survey, survey
from pplab.simulate.batching import sort_runs, transform
from pplab.simulate.interarrivals import unit_paths
from pplab.simulate.size_limits import as_size, limit_points

END_OF_TIME = 2.0**64
NEGLIGIBLE = 1e-9  # a smaller chance that the last arrival never comes is ignored


def by_time_change(
    intensity: IntensityLike, window: Window, *, size: int = 1, rng: Seed = None
) -> Paths:
    """Paths of a rate-1 process on [0, Λ], carried back to the window by the inverse of Λ.

    >>> paths = by_time_change(lambda t: t**2, 3, size=10_000, rng=1)
    >>> round(float(paths.counts.mean()))
    9
    """
    size, rng = as_size(size), as_generator(rng)
    found = _survey(intensity, *as_window(window))  # 1. Tabulate Λ.
    times, offsets = unit_paths(found.total, size, rng)  # 2. Run Method 1, in units of Λ(stop).
    transform(times, lambda u: found.inverse(u * found.total))  # 3. Invert Λ.
    return Paths(sort_runs(times, offsets), offsets, found.region)  # Only rounding can unsort.


def first_arrivals(intensity: IntensityLike, n: int, *, size: int = 1, rng: Seed = None) -> Floats:
    """The first n arrival times after time 0, as a (size, n) array.

    It is an error if Λ stays so small that the n-th arrival may never come.

    >>> jumps = first_arrivals(lambda t: t**2, 500, size=200, rng=1)
    >>> jumps.shape, round(float(jumps[:, -1].mean()))
    ((200, 500), 11)
    """
    from scipy.special import gammainccinv

    n, size, rng = as_whole("n", n, least=1), as_size(size), as_generator(rng)
    limit_points(n, size)
    levels = rng.standard_exponential((size, n))  # 1. Add up unit exponentials.
    np.cumsum(levels, axis=1, out=levels)

    needed = float(max(gammainccinv(n, NEGLIGIBLE), levels.max(initial=0)))
    stretches, reached = [], [0.0]
    for stretch in _stretches(intensity, needed):  # 2. Follow Λ until it passes every sum.
        stretches.append(stretch)
        reached.append(reached[-1] + stretch.total)
        if reached[-1] >= needed:
            break
    else:
        raise ValueError(
            f"n = {n} is too many for this intensity: its integral Λ reaches only "
            f"{reached[-1]:.6g} by t = {stretch.region.bounds[0, 1]:.3g}, so arrival {n} may never "
            "come. Simulate on a window with by_time_change, or extend the intensity."
        )

    def inverse(block: Floats) -> Floats:
        which = np.searchsorted(reached[1:], block)
        for i in np.unique(which):
            block[which == i] = stretches[i].inverse(block[which == i] - reached[i])
        return block

    return transform(levels.ravel(), inverse).reshape(size, n)  # 3. Invert Λ.


def _survey(intensity: IntensityLike, start: float, stop: float) -> Survey:
    return survey(Intensity(intensity, Box([(start, stop)])))


def _stretches(intensity: IntensityLike, needed: float) -> Iterator[Survey]:
    """Surveys of ever longer stretches of time, end to end from 0."""
    if isinstance(intensity, RateTable):
        yield _survey(intensity, 0, intensity.edges[-1] if intensity.edges[-1] > 0 else 1)
        return
    stop = 1.0
    # If the arrivals are over in a sliver of the first stretch, look at that sliver closely.
    while (first := _survey(intensity, 0, stop)).total > 100 * needed:
        stop = min(stop / 2, 2 * first.inverse(np.array([needed]))[0])
    yield first
    while stop < END_OF_TIME:
        yield _survey(intensity, stop, 2 * stop)
        stop *= 2
