"""Thinning (lessons 06 and 08): draw too many points, and keep each with the right probability."""

from __future__ import annotations

import numpy as np

from pplab.model.arguments import Booleans, Floats, Integers, Seed, Window, as_generator, as_window
from pplab.model.intensity import Intensity, IntensityLike, where
from pplab.model.regions import Box, RegionLike, as_region
from pplab.model.samples import Paths, Patterns
from pplab.model.scan import cleared_by_scan
from pplab.model.survey import survey
from pplab.simulate.batching import keep_some, sort_runs
from pplab.simulate.envelopes import Envelope, Flat, Steps, envelope_for
from pplab.simulate.size_limits import as_size, limit_candidates, limit_points

MOST_ATTEMPTS = 20  # envelopes to try, each higher, before the intensity is taken to have no bound
FEW_CANDIDATES = 100_000  # a call that expects more than this can afford a survey


def by_thinning(
    intensity: IntensityLike,
    window: Window,
    *,
    bound: IntensityLike | None = None,
    size: int = 1,
    rng: Seed = None,
) -> Paths:
    """Simulate a Poisson process whose rate varies, by drawing too many points and dropping some.

    Draw candidates from a Poisson process whose rate, the bound, is nowhere below the intensity λ.
    Keep the candidate at time t with probability λ(t) / bound, independently of the others. Those
    that are kept form a Poisson process with the intensity λ. A higher bound gives the same law,
    and only wastes more candidates.

    Parameters
    ----------
    intensity : float, RateTable or function
        The rate λ(t), in events per unit time. It is never a scale, which is a mean gap. Pass a
        number for a constant rate, a `RateTable` for one that changes in steps, or a function of
        time such as `lambda t: 2 * t`. Its values must be finite, and 0 or more.
    window : float or (float, float)
        The stretch of time: a number T for [0, T], or a pair (start, stop).
    bound : float, RateTable or function, optional
        The rate of the candidates, in events per unit time. It must be at least the intensity
        throughout the window, and it may vary with time too. If it is left out, a staircase just
        above the intensity is found for you.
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
        If the intensity is above the bound, negative or not finite somewhere. The message names the
        place. Also if the call asks for over 200 million arrivals, or 1,000 million candidates.

    Notes
    -----
    Lesson 06 derives thinning, and shows what a bound that is too low would do.

    A function can be examined at only finitely many times. So a bound that is found for you can
    miss a spike narrower than 1/5,000 of the window, with no warning. With a number that you know
    to be a bound, thinning is exact.

    Examples
    --------
    The intensity 2t is at most 4 on [0, 2]. Its integral is 1 up to time 1, and 4 up to time 2.

    >>> from pplab import simulate
    >>> paths = simulate.by_thinning(lambda t: 2 * t, 2, bound=4, size=10_000, rng=1)
    >>> paths.count_at([1, 2]).mean(axis=0).round().tolist()
    [1.0, 4.0]
    """
    target = Intensity(intensity, Box([as_window(window)]), bound=bound)
    points, offsets = _sample(target, as_size(size), as_generator(rng))
    return Paths(sort_runs(points[:, 0], offsets), offsets, target.region)


def in_space(
    intensity: IntensityLike,
    region: RegionLike,
    *,
    bound: IntensityLike | None = None,
    size: int = 1,
    rng: Seed = None,
) -> Patterns:
    """Simulate a Poisson process in the plane, or in a region of any dimension.

    The number of points in any part of the region is Poisson, and its mean is the integral of the
    intensity λ over that part. The method is thinning. Scatter candidates at a rate, the bound,
    that is nowhere below λ, and keep the candidate at x with probability λ(x) / bound.

    Parameters
    ----------
    intensity : float or function
        The rate λ, in points per unit area (or length, or volume). It is never a scale. Pass a
        number for a constant rate, or a function with one argument for each coordinate, such as
        `lambda x1, x2: 500 * x1`. Its values in the region must be finite, and 0 or more. With only
        one coordinate, a `RateTable` will do too.
    region : list of (float, float), Disc or Polygon
        Where the points lie. A list has a (low, high) pair for each coordinate, so
        `[(0, 2), (0, 1)]` is a rectangle 2 wide and 1 tall.
    bound : float or function, optional
        A rate that is at least the intensity throughout the region, in the same units. If it is
        left out, one is found for you. With two or more coordinates a function is only checked, and
        the candidates come from a bound that is found.
    size : int, default 1
        How many independent patterns to draw.
    rng : numpy.random.Generator or int, optional
        The source of random numbers: a generator, a seed such as 1, or anything else that
        `numpy.random.default_rng` takes. The same seed gives the same result. If it is left out,
        each call draws fresh numbers.

    Returns
    -------
    Patterns
        The `size` patterns. `patterns[i]` is an (n, d) array with a row for each point of pattern
        i, `patterns.counts` has each pattern's number of points, and `patterns.points` stacks all.

    Raises
    ------
    ValueError
        If the intensity is above the bound, negative or not finite somewhere. The message names the
        place. Also if the call asks for over 200 million coordinates, or 1,000 million candidates.
    TypeError
        If the function does not take one argument for each coordinate.

    Notes
    -----
    Lesson 08 defines the process in the plane, and simulates it by thinning.

    A function can be examined at only finitely many points. So a bound that is found for you can
    miss a spike narrower than 1/200 of a side in the plane, or a wider one in more dimensions, with
    no warning. With a number that you know to be a bound, thinning is exact.

    Examples
    --------
    The intensity 500 x₁ pulls the points to the right, so their mean position is (4/3, 1/2).

    >>> from pplab import simulate
    >>> patterns = simulate.in_space(lambda x1, x2: 500 * x1, [(0, 2), (0, 1)], size=100, rng=1)
    >>> patterns.points.mean(axis=0).round(1).tolist()
    [1.3, 0.5]
    """
    target = Intensity(intensity, as_region(region), bound=bound)
    points, offsets = _sample(target, as_size(size), as_generator(rng))
    return Patterns(points, offsets, target.region)


class _TooLow(Exception):
    """A candidate landed where a found envelope lies below the intensity."""

    def __init__(self, higher: Steps, evidence: str) -> None:
        self.higher = higher  # the envelope to try next
        self.evidence = evidence  # the intensity's value and its place, in words


def _thin(
    target: Intensity, envelope: Envelope, size: int, rng: np.random.Generator
) -> tuple[Floats, Integers]:
    """The points, a row each, and the offsets of `size` runs thinned from the envelope.

    Raises `_TooLow` if a candidate shows that a found envelope lies below the target.
    """

    def trial(n: int) -> tuple[Floats, Booleans]:
        """n candidates, a column each, and whether each is kept."""
        points, heights = envelope.draw(n, rng)  # 2. Place the candidates.
        values = target(points)
        if isinstance(envelope, Steps):  # `target` itself checks a bound that the user gave
            too_high = values > heights
            if too_high.any():
                highest = int(np.where(too_high, values, 0).argmax())
                evidence = f"{values[highest]:.6g} at {where(points[:, highest])}"
                raise _TooLow(envelope.raised(highest, values[highest]), evidence)
        coins = rng.random(n)
        coins *= heights
        return points, coins < values  # 3. Keep each with probability target / envelope.

    limit_candidates(envelope.total, size)
    counts = rng.poisson(envelope.total, size)  # 1. Draw each run's number of candidates.
    return keep_some(counts, trial)


def _checked_envelope(target: Intensity, size: int) -> Envelope:
    """The envelope for `size` runs, once the target has been examined for values it may not take.

    A survey does the examining, but it would cost many times a small draw. So a small draw under a
    constant bound tries the cheaper scan first.
    """
    if target.bound is not None and target.bound.constant is not None:
        given = Flat(target.region, target.bound.constant)
        if given.total * max(size, 1) <= FEW_CANDIDATES and cleared_by_scan(target):
            return given
    found = survey(target, only_to_bound=True)
    limit_points(found.total, size, target.region.dimension)
    return envelope_for(target, found)


def _sample(target: Intensity, size: int, rng: np.random.Generator) -> tuple[Floats, Integers]:
    """The points, a row each, and the offsets of `size` runs of the target, by thinning.

    Whenever a found envelope proves too low, the whole draw starts again under a higher one.
    """
    envelope = _checked_envelope(target, size)
    for _ in range(MOST_ATTEMPTS):
        try:
            return _thin(target, envelope, size, rng)
        except _TooLow as miss:
            envelope = miss.higher
            latest = miss.evidence
    raise ValueError(
        f"intensity rose above {MOST_ATTEMPTS} bounds in a row, last to {latest}: "
        "cap it with np.minimum, or pass a bound."
    )
