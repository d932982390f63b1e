"""Is the pattern random?"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist, pdist

from pplab import data, infer
from pplab.model.arguments import Floats
from pplab_checker import kit

from .inputs import how_many
from .samplers import Rng

DISC = np.pi * 0.1**2
twin_shoots_k = kit.number(
    DISC + 1 / 40,
    slips={
        "That is K for a Poisson process. A shoot also has its twin for a neighbour.": DISC,
        "That counts the twin alone. The shoots of other seeds can be neighbours too.": 1 / 40,
        "That is the mean number of neighbours. K divides it by the intensity.": 1 + 40 * DISC,
        "That has the intensity of the seeds, where we need that of the shoots.": [
            (1 + 20 * DISC) / 20,
            (1 + 40 * DISC) / 20,
            (1 + 20 * DISC) / 40,
            1 + 20 * DISC,
        ],
        "That adds a count to an area. The twin must be divided by the intensity too.": DISC + 1,
        "That doubles the Poisson value. Twice the intensity alone would leave K as it is.": (
            2 * DISC
        ),
    },
    hint="Count the twin and the shoots of the other seeds separately.",
    praise="That is right. The twin adds the same amount to K at every distance beyond its own.",
)


def _neighbours(points: Floats, r: float) -> Any:
    return (cdist(points, points) <= r).sum(axis=1) - 1


def _clear(points: Floats, r: float) -> Any:
    """For each coordinate of each point, whether it is more than r from both 0 and 1."""
    return (r < points) & (points < 1 - r)


def _inner(points: Floats, r: float) -> Any:
    return _clear(points, r).all(axis=1)


def _around(centres: Callable[..., Any]) -> Callable[..., float]:
    """The estimate from the points that `centres(points, r)` picks."""
    return lambda P, r: _neighbours(P, r)[centres(P, r)].mean() / (len(P) - 1)


_border = _around(_inner)
_uncorrected = _around(lambda P, r: slice(None))
BORDER_SLIPS: dict[str, Any] = {
    "That counts each point as its own neighbour.": lambda P, r: _border(P, r) + 1 / (len(P) - 1),
    "That takes every point as a centre, and not only the inner ones.": _uncorrected,
    "That counts only inner points as neighbours. A point near the edge can be one too.": [
        lambda P, r: _neighbours(P[_inner(P, r)], r).mean() / (len(P) - 1),
        lambda P, r: _uncorrected(P[_inner(P, r)], r),
    ],
    "That divides by n, where the sheet asks for n − 1.": lambda P, r: (
        _border(P, r) * (len(P) - 1) / len(P)
    ),
    "That averages over all n points. The mean is over the inner ones.": lambda P, r: (
        _border(P, r) * _inner(P, r).mean()
    ),
    "That leaves the mean number of neighbours undivided by the intensity.": lambda P, r: (
        _border(P, r) * (len(P) - 1)
    ),
    "That keeps clear of only some sides. An inner point is more than r from all four.": [
        _around(lambda P, r: (r < P).all(axis=1)),
        _around(lambda P, r: _clear(P, r).any(axis=1)),
        _around(lambda P, r: _clear(P, r)[:, 0]),
    ],
    "That compares a squared distance with r. Square both, or neither.": lambda P, r: (
        _neighbours(P, r**0.5)[_inner(P, r)].mean() / (len(P) - 1)
    ),
    "That is the weighted estimate of the lesson, and not the border method.": lambda P, r: (
        infer.k_function(P, [(0, 1), (0, 1)], r)
    ),
}

# No distance between two of these points, or from one of them to a side, equals a radius below.
FEW = np.array([[0.5, 0.5], [0.6, 0.55], [0.75, 0.6], [0.9, 0.6], [0.45, 0.1], [0.05, 0.3]])
MANY = np.arange(1, 41)[:, None] ** 2 * np.sqrt([2, 3]) % 1


def _random_pattern(rng: Rng) -> tuple[Floats, float]:
    """One point is inner, and r lies between the distances that whole hundredths can have."""
    points = np.vstack([rng.random((how_many(1, 7, rng), 2)).round(2), [0.5, 0.5]])
    return rng.permutation(points), float(rng.choice([0.115, 0.215, 0.335, 0.455]))


border_method_k = kit.function(
    _border,
    inputs=[(FEW, 0.2), (FEW, 0.32), (MANY, 0.15), (MANY, 0.25)],
    edge_cases={"An inner point may have no neighbour.": [(FEW, 0.02)]},
    random_input=_random_pattern,
    slips=BORDER_SLIPS,
    hint="Try it on three or four points that you can draw. Which are inner, and whom do they see?",
    praise="It takes only the inner points as centres, and all the others as possible neighbours.",
)

REDWOODS, RADIUS = data.pattern("redwood")[0] + np.array([0, 1]), 0.125


def _crowding(estimate: Callable[..., float]) -> float:
    return estimate(REDWOODS, RADIUS) / (np.pi * RADIUS**2)


redwood_crowding = kit.number(
    _crowding(_border),
    slips={
        "That is the estimate of K. Divide it by the Poisson value.": _border(REDWOODS, RADIUS),
        "That is the Poisson value over the estimate, and we want the reverse.": (
            1 / _crowding(_border)
        ),
        "That divides by r², and the Poisson value is the area of a disc.": (
            np.pi * _crowding(_border)
        ),
        **{advice: _crowding(slip) for advice, slip in BORDER_SLIPS.items() if callable(slip)},
    },
    hint="Print the least and the greatest coordinates of the points that you pass. Then look at "
    "what you divide by.",
    praise="That is right. The seedlings have far more neighbours than a Poisson pattern would.",
)


def _nearest(points: Floats) -> Any:
    return np.sort(cdist(points, points), axis=1)[:, 1]


def _scaled(distance: Callable[..., float]) -> Callable[..., float]:
    """`distance(points)`, over the Poisson mean."""
    return lambda P, area: distance(P) * 2 * np.sqrt(len(P) / area)


_ratio = _scaled(lambda P: _nearest(P).mean())


def _random_plot(rng: Rng) -> tuple[Floats, float]:
    """Points in a square, which may be very large or very small, and its area."""
    side = float(rng.choice([0.01, 1, 5, 5000]))
    return (side * rng.random((how_many(2, 7, rng), 2))).round(5), side**2


clark_evans_ratio = kit.function(
    _ratio,
    inputs=[(np.array([[0.0, 0], [3, 4], [3, 5]]), 30), (FEW, 1), (MANY * [4, 2] - 1, 8)],
    edge_cases={"There may be only two points.": [(FEW[:2], 1)]},
    random_input=_random_plot,
    slips={
        "That is 0, as when each point is taken for its own nearest neighbour.": lambda P, area: 0,
        "That is the mean distance. Divide it by the Poisson mean.": lambda P, area: _nearest(
            P
        ).mean(),
        "That is the Poisson mean over the observed one, and we want the reverse.": (
            lambda P, area: 1 / _ratio(P, area)
        ),
        "The intensity is the number of points over the area.": [
            lambda P, area: _ratio(P, 1),
            lambda P, area: _ratio(P, 1 / area),
        ],
        "Your Poisson mean grows with the intensity, and it should shrink. Is something upside "
        "down, or are brackets missing?": lambda P, area: _ratio(P, area) * area / len(P),
        "Here the sheet asks for the intensity n/area, and not (n − 1)/area.": lambda P, area: (
            _ratio(P, area) * np.sqrt(1 - 1 / len(P))
        ),
        "That has the wrong Poisson mean. Find P(distance > r), and integrate it over all r.": [
            lambda P, area: _ratio(P, area) / 2,
            lambda P, area: _ratio(P, area) / 4,
            lambda P, area: _ratio(P, area) * np.sqrt(np.pi) / 2,
            lambda P, area: _nearest(P).mean() * 2 * len(P) / area,
        ],
        "That averages over all pairs. Each point has only one nearest neighbour.": _scaled(
            lambda P: pdist(P).mean()
        ),
        "That looks only at the later points. A nearest neighbour may come earlier in the array.": (
            _scaled(lambda P: np.mean([cdist(P[[i]], P[i + 1 :]).min() for i in range(len(P) - 1)]))
        ),
        "That takes the closest pair of all. Find the nearest neighbour of each point.": _scaled(
            lambda P: pdist(P).min()
        ),
        "That averages the squares of the distances. Take the root of each first.": _scaled(
            lambda P: (_nearest(P) ** 2).mean()
        ),
    },
    hint="Find the n distances first, and test them on three points that you can draw.",
    praise="It finds each point's nearest neighbour, and scales the mean by the intensity.",
)
