"""Method 2 (lessons 02 and 06): draw the count, scatter that many points, and sort them."""

from __future__ import annotations

import numpy as np

from pplab.model.arguments import Seed, Window, as_generator, as_window
from pplab.model.intensity import Intensity, IntensityLike
from pplab.model.regions import Box
from pplab.model.samples import Paths, offsets_of
from pplab.model.survey import survey
from pplab.simulate.batching import sort_runs, transform
from pplab.simulate.size_limits import as_size, limit_points


def by_order_statistics(
    intensity: IntensityLike, window: Window, *, size: int = 1, rng: Seed = None
) -> Paths:
    """Simulate a Poisson process by drawing its count, and then scattering that many points.

    Let Λ be the integral of the intensity λ over the window. Draw a Poisson(Λ) count, draw that
    many independent times with the density λ(t) / Λ, and sort them. For a constant rate the times
    are uniform, and this is Method 2.

    Parameters
    ----------
    intensity : float, RateTable or function
        The rate λ(t), in events per unit time. It is never a scale, which is a mean gap. Pass a
        number for a constant rate, a `RateTable` for one that changes in steps, or a function of
        time such as `lambda t: 2 * t`. Its values must be finite, and 0 or more.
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
    ValueError
        If the intensity is negative or not finite somewhere, or cannot be integrated, or if the
        call asks for over 200 million arrivals on average.

    Notes
    -----
    Lesson 02 derives the method for a constant rate, and lesson 06 for one that varies.

    A function can be examined at only finitely many times. So a spike that is narrower than
    1/5,000 of the window can be missed, with no warning. A `RateTable` is exact.

    Examples
    --------
    With λ(t) = 2t on [0, 2], the mean count is 4. The times have the density t/2, with mean 4/3.

    >>> from pplab import simulate
    >>> paths = simulate.by_order_statistics(lambda t: 2 * t, 2, size=10_000, rng=1)
    >>> round(float(paths.counts.mean())), round(float(paths.times.mean()), 1)
    (4, 1.3)
    """
    size = as_size(size)
    rng = as_generator(rng)
    start, stop = as_window(window)
    target = Intensity(intensity, Box([(start, stop)]))
    found = survey(target)
    limit_points(found.total, size)

    offsets = offsets_of(rng.poisson(found.total, size))  # 1. Draw each path's count.
    times = rng.random(offsets[-1])  # 2. Draw that many points, by inversion.
    if target.constant is None:
        transform(times, lambda u: found.inverse(u * found.total))
    else:
        transform(times, lambda u: np.minimum(start + (stop - start) * u, stop))
    return Paths(sort_runs(times, offsets), offsets, target.region)  # 3. Sort them.
