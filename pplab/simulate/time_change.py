"""Time change (lesson 07): simulate at rate 1, and map the times through the inverse of Λ."""

from __future__ import annotations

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

END_OF_TIME = 2.0**64  # an arrival that has not come by then is taken never to come
NEGLIGIBLE = 1e-9  # a smaller chance that the last arrival never comes is ignored
# A first stretch whose Λ is over this many times what is needed is shortened. Otherwise all the
# arrivals would fall in a few of its cells, which are too coarse for them.
MOST_EXCESS = 100


def by_time_change(
    intensity: IntensityLike, window: Window, *, size: int = 1, rng: Seed = None
) -> Paths:
    """Simulate a Poisson process whose rate varies, by changing the clock of one with rate 1.

    Let Λ(t) be the integral of the intensity from the start of the window to t. Draw the arrivals
    of a process with rate 1 on [0, Λ(stop)], and move each arrival s to the time t at which
    Λ(t) = s. No point is wasted. Λ and its inverse are computed numerically, so you need no formula
    for either.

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
    Lesson 07 derives the time change, and compares it with thinning.

    A function can be examined at only finitely many times. So a spike that is narrower than
    1/5,000 of the window can be missed, with no warning. A `RateTable` is exact.

    Examples
    --------
    With λ(t) = t², the mean count by time 3 is Λ(3) = 3³/3 = 9.

    >>> from pplab import simulate
    >>> paths = simulate.by_time_change(lambda t: t**2, 3, size=10_000, rng=1)
    >>> round(float(paths.counts.mean()))
    9
    """
    size = as_size(size)
    rng = as_generator(rng)
    found = _survey(intensity, *as_window(window))  # 1. Tabulate Λ.
    times, offsets = unit_paths(found.total, size, rng)  # 2. Run Method 1, in units of Λ(stop).
    transform(times, lambda u: found.inverse(u * found.total))  # 3. Invert Λ.
    return Paths(sort_runs(times, offsets), offsets, found.region)  # Only rounding can unsort.


def first_arrivals(intensity: IntensityLike, n: int, *, size: int = 1, rng: Seed = None) -> Floats:
    """Simulate the first n arrival times after time 0, however long they take.

    There is no window: the number of arrivals is fixed, and the time of the last is random. Let
    Λ(t) be the integral of the intensity from 0 to t. Arrival k comes when Λ reaches the sum of k
    independent Exp(1) values. For a constant rate, its time is gamma with shape k and that rate.

    Parameters
    ----------
    intensity : float, RateTable or function
        The rate λ(t), in events per unit time. It is never a scale, which is a mean gap. Pass a
        number for a constant rate, a `RateTable` for one that changes in steps, or a function of
        time such as `lambda t: 2 * t`. Its values must be finite, and 0 or more.
    n : int
        How many arrivals each path has, 1 or more.
    size : int, default 1
        How many independent paths to draw.
    rng : numpy.random.Generator or int, optional
        The source of random numbers: a generator, a seed such as 1, or anything else that
        `numpy.random.default_rng` takes. The same seed gives the same result. If it is left out,
        each call draws fresh numbers.

    Returns
    -------
    ndarray of shape (size, n)
        A row of increasing times for each path. So `result[:, -1]` has every path's n-th arrival.

    Raises
    ------
    ValueError
        If Λ stays so small that the n-th arrival may never come, as with `lambda t: np.exp(-t)` or
        a `RateTable` that ends too soon. A chance below 10⁻⁹ of that is ignored. Also if the
        intensity is negative or not finite somewhere, or cannot be integrated.

    Notes
    -----
    Lesson 07 derives the method, and shows an arrival that never comes. Lesson 01 uses it for the
    law of the n-th arrival at a constant rate.

    Examples
    --------
    With λ(t) = t², we have Λ(t) = t³/3. That reaches 500 at about t = 11.4.

    >>> from pplab import simulate
    >>> jumps = simulate.first_arrivals(lambda t: t**2, 500, size=400, rng=1)
    >>> jumps.shape, round(float(jumps[:, -1].mean()))
    ((400, 500), 11)
    """
    from scipy.special import gammainccinv

    n = as_whole("n", n, least=1)
    size = as_size(size)
    rng = as_generator(rng)
    limit_points(n, size)
    levels = rng.standard_exponential((size, n))  # 1. Add up unit exponentials.
    np.cumsum(levels, axis=1, out=levels)

    # The n-th sum is Gamma(n), and passes this level only with a negligible chance. Asking Λ to
    # reach it makes a refusal depend on the intensity, and not on the luck of the draw.
    safe_level = gammainccinv(n, NEGLIGIBLE)
    needed = float(max(safe_level, levels.max(initial=0)))
    stretches = []
    reached = [0.0]  # Λ at the start of each stretch, and at the end of the last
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
        """Replace each level in the block by the time at which Λ reaches it."""
        stretch_of_level = np.searchsorted(reached[1:], block)
        for i in np.unique(stretch_of_level):
            here = stretch_of_level == i
            block[here] = stretches[i].inverse(block[here] - reached[i])
        return block

    return transform(levels.ravel(), inverse).reshape(size, n)  # 3. Invert Λ.


def _survey(intensity: IntensityLike, start: float, stop: float) -> Survey:
    """The survey of a user's intensity on the window [start, stop]."""
    return survey(Intensity(intensity, Box([(start, stop)])))


def _stretches(intensity: IntensityLike, needed: float) -> Iterator[Survey]:
    """Surveys of stretches of time, end to end from 0, each of which doubles the time covered.

    `needed` is the level that Λ must reach. A rate table has just one stretch, up to its end.
    """
    if isinstance(intensity, RateTable):
        end = intensity.edges[-1]
        if end <= 0:  # the table covers no time after 0, and a survey of [0, 1] will say so
            end = 1
        yield _survey(intensity, 0, end)
        return
    stop = 1.0
    first = _survey(intensity, 0, stop)
    # If the arrivals are over in a sliver of the first stretch, look at that sliver closely.
    while first.total > MOST_EXCESS * needed:
        all_arrived = first.inverse(np.array([needed]))[0]
        stop = min(stop / 2, 2 * all_arrived)
        first = _survey(intensity, 0, stop)
    yield first
    while stop < END_OF_TIME:
        yield _survey(intensity, stop, 2 * stop)
        stop *= 2
