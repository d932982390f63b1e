"""Method 2 (lessons 02 and 06): draw the count, scatter that many points, and sort them."""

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
    """Paths made of a Poisson(Λ) number of independent points with density λ/Λ.

    >>> paths = by_order_statistics(lambda t: 2 * t, 2, size=10_000, rng=1)
    >>> round(float(paths.counts.mean())), round(float(paths.times.mean()), 1)
    (4, 1.3)
    """
    size, rng = as_size(size), as_generator(rng)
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
