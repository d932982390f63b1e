"""Points in the plane."""

import numpy as np

from pplab.checks import kit
from pplab.checks.answer import Answer
from pplab.checks.kit import cases, processes
from pplab.checks.kit.cases import BIG, MEDIUM, TINY, Case, Causes, Draws, Quantity
from pplab.model.arguments import Floats
from pplab.model.regions import Box, Disc

SCALES = (MEDIUM, TINY, BIG)


bare_corner = kit.number(
    np.exp(-1.25),
    slips={
        "That is the mean count, and we want a probability.": 1.25,
        "The intensity is not constant on the corner: integrate it.": np.exp(-15 / 4),
        "The intensity at the centre is not its average: integrate it.": np.exp(-3.75 / 4),
        "Each of the two terms must be integrated over both coordinates.": np.exp(-2.5),
        "That is the probability of at least one point.": 1 - np.exp(-1.25),
    },
    hint="Begin with the mean count in the corner.",
    praise="You integrated the intensity over the corner, and took the chance of a count of 0.",
)


def _swapped(draws: Draws) -> bool:
    return bool(draws.case.region.contains(draws.points[:, ::-1]).all())


@kit.custom
def ramp_pattern(answer: Answer) -> None:
    """The count is Poisson, and the points are independent with the right density."""
    quantities: dict[str, Quantity] = {
        "coordinate x₁": (lambda p: p[:, 0], lambda x: x**2 / 4),
        "coordinate x₂": (lambda p: p[:, 1], lambda x: x),
    }
    settings = [
        Case((mean / 2,), mean, runs, Box([(0, 2), (0, 1)]), quantities) for mean, runs in SCALES
    ]

    def causes(d: Draws) -> Causes:
        return {
            "The mean count is the integral of the intensity over the whole rectangle.": (
                any(d.mean_is(d.case.mean * factor) for factor in (0.5, 2))
            ),
            "The mean count must depend on c.": (d.mean_is(1000)),
            "x₁ stops short of 2: check the constant in the inverse CDF.": (
                d.points[:, 0].max() < 1.5 and d.points[:, 1].max() <= 1
            ),
            "x₁ is uniform, where its density should rise.": (d.share_is(0.5, d.points[:, 0] < 1)),
            "You have applied the CDF, where we need its inverse.": (
                d.share_is(0.5**0.5, d.points[:, 0] < 1)
            ),
            "The columns seem to be swapped: x₁ comes first.": (
                d.points[:, 1].max() > 1 and _swapped(d)
            ),
        }

    processes.poisson_process(answer, cases.points_in_plane, settings, causes)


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
    box = Box([(0, 3), (0, 4)])
    settings = [Case((mean / 100,), mean, runs, box, quantities, unit) for mean, runs in SCALES]

    def causes(d: Draws) -> Causes:
        return {
            "The columns seem to be swapped: x₁ comes first.": (
                d.points[:, 0].max() > 3 and _swapped(d)
            ),
            "Every candidate is kept.": (d.mean_is(3 * d.case.mean)),
            "You keep what should be dropped.": (d.mean_is(2 * d.case.mean)),
            "There are too few candidates. Their mean number is the bound times the area.": (
                d.mean_is(d.case.mean / 3) or d.mean_is(d.case.mean / 12)
            ),
            "The mean count must depend on c.": (d.mean_is(3000)),
            "The points are uniform, where they should crowd the far corner.": (
                d.share_is(0.5, d.points[:, 0] < 1.5)
            ),
            "The far corner is short of points, which is the mark of a bound that is too low.": (
                d.counts.mean() < d.case.mean
                and np.mean((d.points > [2.5, 3.5]).all(axis=1)) < 0.048
            ),
        }

    processes.poisson_process(answer, cases.points_in_plane, settings, causes)


@kit.custom
def disc_pattern(answer: Answer) -> None:
    """The count is Poisson, and the points are independent and uniform on the disc."""

    def case(rate: float, radius: float, runs: int) -> Case:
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

    def distance(draws: Draws) -> Floats:
        return np.hypot(*draws.points.T) / draws.case.arguments[1]

    def causes(d: Draws) -> Causes:
        return {
            "The points fill the square around the disc.": (
                d.share_is(np.pi / 4, distance(d) <= 1)
            ),
            "The count is that of a smaller area. If you drop the corners of a square, "
            "its count must come from the square's area.": (d.mean_is(d.case.mean * np.pi / 4)),
            "The mean count is the rate times the area of the disc.": (not d.mean_is(d.case.mean)),
            "Half of your points lie within half the radius, where there is a quarter of the area. "
            "A uniform radius crowds the centre.": (d.share_is(0.5, distance(d) < 0.5)),
            "The points stop short of the rim, or pass it. "
            "Where does the radius enter your formula?": (abs(distance(d).max() - 1) > 0.05),
            "The angle must go all the way round, in radians.": (np.mean(d.points[:, 1] < 0) < 0.1),
        }

    settings = [case(1.4, 3, MEDIUM[1]), case(2.6, 0.5, TINY[1]), case(430, 1.5, BIG[1])]
    processes.poisson_process(answer, cases.points_in_plane, settings, causes)
