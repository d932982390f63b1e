"""Thinning (lessons 06 and 08): draw too many points, and keep each with the right probability."""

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

MOST_ATTEMPTS = 20
FEW_CANDIDATES = 100_000  # a call that expects more than this can afford a survey


def by_thinning(
    intensity: IntensityLike,
    window: Window,
    *,
    bound: IntensityLike | None = None,
    size: int = 1,
    rng: Seed = None,
) -> Paths:
    """Paths thinned from a process with intensity `bound`, which is found if left out.

    A bound that lies below the intensity somewhere is an error.

    >>> paths = by_thinning(lambda t: 2 * t, 2, bound=4, size=10_000, rng=1)
    >>> round(float(paths.counts.mean()))
    4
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
    """Patterns in a region of any dimension, by thinning.

    >>> patterns = in_space(lambda x1, x2: 500 * x1, [(0, 2), (0, 1)], size=100, rng=1)
    >>> patterns.points.mean(axis=0).round(1).tolist()
    [1.3, 0.5]
    """
    target = Intensity(intensity, as_region(region), bound=bound)
    return Patterns(*_sample(target, as_size(size), as_generator(rng)), target.region)


class _TooLow(Exception):
    """A candidate landed where a found envelope lies below the intensity."""

    def __init__(self, higher: Steps, evidence: str) -> None:
        self.higher, self.evidence = higher, evidence


def _thin(
    target: Intensity, envelope: Envelope, size: int, rng: np.random.Generator
) -> tuple[Floats, Integers]:
    def trial(n: int) -> tuple[Floats, Booleans]:
        points, heights = envelope.draw(n, rng)  # 2. Place the candidates.
        values = target(points)
        if isinstance(envelope, Steps) and (over := values > heights).any():
            i = int(np.where(over, values, 0).argmax())
            evidence = f"{values[i]:.6g} at {where(points[:, i])}"
            raise _TooLow(envelope.raised(i, values[i]), evidence)
        coins = rng.random(n)
        coins *= heights
        return points, coins < values  # 3. Keep each with probability target / envelope.

    limit_candidates(envelope.total, size)
    counts = rng.poisson(envelope.total, size)  # 1. Draw each run's number of candidates.
    return keep_some(counts, trial)


def _checked_envelope(target: Intensity, size: int) -> Envelope:
    """A survey would cost many times a small draw, so there a scan may clear a given bound."""
    if target.bound is not None and target.bound.constant is not None:
        given = Flat(target.region, target.bound.constant)
        if given.total * max(size, 1) <= FEW_CANDIDATES and cleared_by_scan(target):
            return given
    found = survey(target, only_to_bound=True)
    limit_points(found.total, size, target.region.dimension)
    return envelope_for(target, found)


def _sample(target: Intensity, size: int, rng: np.random.Generator) -> tuple[Floats, Integers]:
    """Thin, and start again under a higher envelope whenever a found one proves too low."""
    envelope = _checked_envelope(target, size)
    for _ in range(MOST_ATTEMPTS):
        try:
            return _thin(target, envelope, size, rng)
        except _TooLow as miss:
            envelope, latest = miss.higher, miss.evidence
    raise ValueError(
        f"intensity rose above {MOST_ATTEMPTS} bounds in a row, last to {latest}: "
        "cap it with np.minimum, or pass a bound."
    )
