"""Points in the plane."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pplab.model.arguments import Floats
from pplab.model.regions import Box, Disc
from pplab_checker import kit
from pplab_checker.answer import Answer
from pplab_checker.kit import cases, processes
from pplab_checker.kit.cases import BIG, MEDIUM, TINY, Case, Causes, Draws, Quantity
from pplab_checker.kit.slips import Slips

from .samplers import Rng

SCALES = (MEDIUM, TINY, BIG)
FAR_MEAN = 12_000  # points in one run, which outgrow a cap
FIXED = "The count is fixed at its mean. Draw it from the Poisson law."

bare_corner = kit.number(
    np.exp(-1.25),
    slips={
        "That is the mean count, and we want a probability.": 1.25,
        "The intensity is not constant on the corner: integrate it.": np.exp(
            [-15 / 4, -15, -7.5]
        ).tolist(),
        "The intensity at the centre is not its average: integrate it.": np.exp(-3.75 / 4),
        "Each of the two terms must be integrated over both coordinates.": np.exp(-2.5),
        "The intensity has two terms, and that integrates only one.": np.exp(-0.625),
        "The two squares are added, so their integrals do not multiply.": np.exp(-30 / 24**2),
        "The factor 30 is missing.": np.exp(-1.25 / 30),
        "The integral is the mean count already. Do not scale it by the area.": [
            np.exp(-1.25 / 4),
            np.exp(-5),
        ],
        "That is the probability of at least one point.": 1 - np.exp(-1.25),
        "That is the probability of exactly one point.": 1.25 * np.exp(-1.25),
    },
    hint="Begin with the mean count in the corner.",
    praise="That is right. The count in the corner is Poisson, with the integral for its mean.",
)


def _ramp(
    c: float,
    rng: Rng,
    *,
    count: Callable[..., int] = lambda c, rng: rng.poisson(2 * c),
    point: Callable[..., Any] = lambda u, v: (2 * np.sqrt(u), v),
) -> Floats:
    """`point` is given two uniform numbers for each point."""
    return np.column_stack(point(*rng.random((2, count(c, rng)))))


def _thinned_ramp(c: float, rng: Rng, mean: float, top: float) -> Floats:
    """The mean number of candidates is `mean` times c, and each is kept with chance x₁ / top."""
    x = rng.uniform([0, 0], [2, 1], (rng.poisson(mean * c), 2))
    return x[rng.random(len(x)) < x[:, 0] / top]


RAMP_SLIPS: Slips = {
    "The mean count is the integral of the intensity over the whole rectangle.": [
        partial(_ramp, count=lambda c, rng, k=k: rng.poisson(k * c)) for k in (0.5, 1, 4)
    ],
    FIXED: partial(_ramp, count=lambda c, rng: int(2 * c)),
    "x₁ stops short of 2, or passes it. Check the constant in the inverse of its CDF, x²/4.": [
        partial(_ramp, point=lambda u, v, k=k: (k * np.sqrt(u), v)) for k in (1, 2**0.5, 4, 0.5)
    ],
    "x₁ is uniform, where its density should rise.": partial(_ramp, point=lambda u, v: (2 * u, v)),
    "You have applied the CDF of x₁, where we need its inverse.": [
        partial(_ramp, point=lambda u, v, k=k: (k * u**2, v)) for k in (0.25, 1, 2, 4)
    ],
    "One uniform number makes both coordinates. Each needs its own.": partial(
        _ramp, point=lambda u, v: (2 * np.sqrt(u), u)
    ),
    "x₂ is uniform on [0, 1]: the intensity does not depend on it.": [
        partial(_ramp, point=lambda u, v: (2 * np.sqrt(u), np.sqrt(v))),
        partial(_ramp, point=lambda u, v: (2 * np.sqrt(u), 2 * v)),
    ],
    "All the points share one x₂. A draw needs its `size`.": partial(
        _ramp, point=lambda u, v: (2 * np.sqrt(u), v[:1].repeat(len(v)))
    ),
    "It is x₁ whose density rises, and x₂ is uniform.": partial(
        _ramp, point=lambda u, v: (2 * u, np.sqrt(v))
    ),
    "The intensity reaches 2c, so c is a bound that is too low.": partial(
        _thinned_ramp, mean=2, top=1
    ),
}
COORDINATES = "Look at the count alone, and then at each coordinate."


@kit.custom
def ramp_pattern(answer: Answer) -> None:
    """The count is Poisson, and the points are independent with the right density."""
    quantities: dict[str, Quantity] = {
        "coordinate x₁": (lambda p: p[:, 0], lambda x: x**2 / 4),
        "coordinate x₂": (lambda p: p[:, 1], lambda x: x),
    }

    def case(mean: float, runs: int = 0) -> Case:
        return Case((mean / 2,), mean, runs, Box([(0, 2), (0, 1)]), quantities)

    processes.poisson_process(
        answer,
        cases.points_in_plane,
        [case(*scale) for scale in SCALES],
        right=_ramp,
        slips=RAMP_SLIPS,
        hint=COORDINATES,
        far_cases={"cap": case(FAR_MEAN)},
    )


def _bowl(
    c: float,
    rng: Rng,
    *,
    count: Callable[..., int] = lambda c, rng: rng.poisson(300 * c),
    keep: Callable[..., Any] = lambda u, x, y, c: u < (x**2 + y**2) / 25,
    sides: tuple[float, float] = (3, 4),
) -> Floats:
    """`keep` is given a uniform number for each candidate (x, y)."""
    points = rng.random((count(c, rng), 2)) * sides
    return points[keep(rng.random(len(points)), *points.T, c)] if len(points) else points


def _candidates(per_c: float) -> Callable[..., Floats]:
    return partial(_bowl, count=lambda c, rng: rng.poisson(per_c * c))


def _keeping(keep: Callable[..., Any]) -> Callable[..., Floats]:
    return partial(_bowl, keep=keep)


BOWL_SLIPS: Slips = {
    "Every candidate is kept.": _keeping(lambda u, x, y, c: u < 1),
    "You keep what should be dropped.": _keeping(lambda u, x, y, c: u > (x**2 + y**2) / 25),
    "The mean number of candidates is the bound times the area, which is 12.": [
        _candidates(25),
        _candidates(25 * 7),
    ],
    "The candidates must come at the rate of the bound, and yours come at the rate c.": (
        _candidates(12)
    ),
    "The number of candidates comes from the bound, and not from the intensity's integral.": (
        _candidates(100)
    ),
    "The number of candidates is fixed at its mean. Draw it from the Poisson law.": partial(
        _bowl, count=lambda c, rng: int(300 * c)
    ),
    "The intensity and the bound both have c, so it cancels in the chance of keeping a point.": [
        _keeping(lambda u, x, y, c: u < (x**2 + y**2) / 25 / c),
        _keeping(lambda u, x, y, c: u < (x**2 + y**2) / 25 * c),
    ],
    "The chance of keeping a candidate must be the intensity over the bound, and yours is the "
    "intensity itself.": _keeping(lambda u, x, y, c: u < c * (x**2 + y**2)),
    "The intensity has x₁² + x₂², and yours is another function of the two.": [
        _keeping(lambda u, x, y, c: u < (x + y) ** 2 / 25),
        _keeping(lambda u, x, y, c: u < (x + y) / 25),
        _keeping(lambda u, x, y, c: u < 2 * (x + y) / 25),
        _keeping(lambda u, x, y, c: u < np.hypot(x, y) / 25),
    ],
    "One uniform number decides for all the candidates. Each needs its own.": _keeping(
        lambda u, x, y, c: u[0] < (x**2 + y**2) / 25
    ),
    "The candidates must fill the rectangle, with x₁ up to 3 and x₂ up to 4.": [
        partial(_bowl, sides=sides) for sides in [(1, 1), (3, 3), (4, 4), (4, 3)]
    ],
    "The points are uniform, where they should crowd the far corner.": _keeping(
        lambda u, x, y, c: u < 1 / 3
    ),
}


def _low_bound(draws: Draws) -> Causes:
    """Whether the rate is right near the origin, and cut off at some height beyond."""
    (c,), height = draws.case.arguments, (draws.points**2).sum(axis=1)
    x, y = np.meshgrid(np.arange(0.005, 3, 0.01), np.arange(0.005, 4, 0.01))
    bowl, caps = (x**2 + y**2).ravel(), np.linspace(0, 25, 51)
    means = [12 * c * np.minimum(bowl, cap).mean() for cap in caps]
    capped = np.minimum(bowl, np.interp(draws.counts.mean(), means, caps))
    fits = all(
        draws.share_is(capped[bowl < h].sum() / capped.sum(), height < h) for h in (3, 9, 16, 20)
    )
    return {
        "The far corner is short of points, which is the mark of a bound that is too low. Where is "
        "the intensity largest?": fits and draws.counts.mean() < 0.99 * draws.case.mean
    }


@kit.custom
def bowl_pattern(answer: Answer) -> None:
    """The count is Poisson, and the two coordinates have the right joint density."""

    def first(x: Floats) -> Floats:
        return (4 * x**3 + 64 * x) / 300

    def unit(points: Floats) -> Floats:
        x, y = points.T  # the CDF of x₁, and that of x₂ given x₁
        return np.column_stack([first(x), (3 * x**2 * y + y**3) / (12 * x**2 + 64)])

    quantities: dict[str, Quantity] = {
        "coordinate x₁": (lambda p: p[:, 0], first),
        "coordinate x₂": (lambda p: p[:, 1], lambda y: (9 * y + y**3) / 100),
    }

    def case(mean: float, runs: int = 0) -> Case:
        return Case((mean / 100,), mean, runs, Box([(0, 3), (0, 4)]), quantities, unit)

    hint = "Look at the candidates alone, and then at the chance with which each is kept."
    processes.poisson_process(
        answer,
        cases.points_in_plane,
        [case(*scale) for scale in SCALES],
        _low_bound,
        right=_bowl,
        slips=BOWL_SLIPS,
        hint=hint,
        far_cases={"cap": case(FAR_MEAN)},
    )


def _polar(r: Floats, angle: Floats) -> Any:
    return r * np.cos(angle), r * np.sin(angle)


def _disc(
    rate: float,
    R: float,
    rng: Rng,
    *,
    area: Callable[..., float] = lambda R: np.pi * R**2,
    distance: Callable[..., Floats] = lambda u, R: R * np.sqrt(u),
    turn: float = 2 * np.pi,
    point: Callable[..., Any] = _polar,
) -> Floats:
    u, v = rng.random((2, rng.poisson(rate * area(R))))
    return np.column_stack(point(distance(u, R), turn * v))


def _in_square(
    rate: float, R: float, rng: Rng, area: float, low: float = -1, cut: Any = np.hypot
) -> Floats:
    """Thinning of the square, on the scale where the radius is 1."""
    points = R * rng.uniform(low, 1, (rng.poisson(rate * area * R**2), 2))
    return points[cut(*points.T) <= R]


DISC_SLIPS: Slips = {
    "The mean count is the rate times the area of the disc, π times the radius squared.": [
        partial(_disc, area=area)
        for area in (
            lambda R: 1,
            lambda R: np.pi,
            lambda R: R**2,
            lambda R: np.pi * R,
            lambda R: 2 * np.pi * R,
            lambda R: 2 * np.pi * R**2,
            lambda R: 4 * R**2,
            lambda R: (np.pi * R) ** 2,
        )
    ],
    FIXED: lambda rate, R, rng: _disc(3 * rate + 30 / R**2, R, rng)[: int(rate * np.pi * R**2)],
    "If you drop the corners of a square, its count must come from the square's area.": [
        partial(_in_square, area=np.pi),
        partial(_in_square, area=1),
    ],
    "The points fill the square around the disc.": [
        partial(_in_square, area=area, cut=np.minimum) for area in (4, np.pi)
    ],
    "The square must run from minus the radius, and yours covers one quarter of the disc.": [
        partial(_in_square, area=area, low=0) for area in (4, 1)
    ],
    "That compares the squared distance with the radius. Square both, or neither.": partial(
        _in_square, area=4, cut=lambda x, y: x**2 + y**2
    ),
    "A uniform radius crowds the centre: half of your points lie in a quarter of the area.": (
        partial(_disc, distance=lambda u, R: R * u)
    ),
    "You have applied the CDF of the distance, where we need its inverse.": partial(
        _disc, distance=lambda u, R: R * u**2
    ),
    "The distance must run up to the radius, which belongs outside the root.": [
        partial(_disc, distance=lambda u, R: np.sqrt(R * u)),
        partial(_disc, distance=lambda u, R: R**2 * np.sqrt(u)),
    ],
    "The points fill the disc of radius 1. Scale the distance by the radius.": partial(
        _disc, distance=lambda u, R: np.sqrt(u)
    ),
    "The angle must go all the way round, from 0 to 2π.": [
        partial(_disc, turn=turn) for turn in (1, np.pi / 2, np.pi)
    ],
    "Those are polar coordinates. Turn them into (x₁, x₂).": partial(
        _disc, point=lambda *both: both
    ),
    "The two coordinates of a point must share one angle.": lambda rate, R, rng: _disc(
        rate, R, rng, point=lambda r, a: (r * np.cos(a), r * np.sin(rng.permutation(a)))
    ),
    "One coordinate takes the cosine, and the other the sine.": partial(
        _disc, point=lambda r, a: (r * np.cos(a), r * np.cos(a))
    ),
    "One uniform number makes both the distance and the angle. Each needs its own.": (
        lambda rate, R, rng: _disc(
            rate, R, rng, point=lambda r, a: _polar(r, 2 * np.pi * (r / R) ** 2)
        )
    ),
}


@kit.custom
def disc_pattern(answer: Answer) -> None:
    """The count is Poisson, and the points are independent and uniform on the disc."""

    def case(rate: float, radius: float, runs: int = 0) -> Case:
        quantities: dict[str, Quantity] = {
            "distance from the centre": (lambda p: np.hypot(*p.T), lambda r: (r / radius) ** 2),
            "angle (in turns from the x₁ axis)": (
                lambda p: np.arctan2(p[:, 1], p[:, 0]) / (2 * np.pi) % 1,
                lambda a: a,
            ),
        }
        return Case(
            (rate, radius), rate * np.pi * radius**2, runs, Disc((0, 0), radius), quantities
        )

    settings = [case(1.4, 3, MEDIUM[1]), case(2.6, 0.5, TINY[1]), case(430, 1.5, BIG[1])]
    hint = "Look at the count alone, and then at the distances and the angles."
    processes.poisson_process(
        answer,
        cases.points_in_plane,
        settings,
        right=_disc,
        slips=DISC_SLIPS,
        hint=hint,
        far_cases={"grid": case(60_000, 0.01), "window": case(1e-6, 2500), "cap": case(600, 2.5)},
    )
