"""Problem set 2: varying rates, and space."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import integrate, special, stats

from pplab.model.arguments import Floats
from pplab.model.regions import Disc
from pplab_checker import kit
from pplab_checker.answer import Answer
from pplab_checker.kit import cases, processes
from pplab_checker.kit.cases import BIG, MEDIUM, TINY, Case, Quantity
from pplab_checker.kit.laws import likely_range
from pplab_checker.kit.slips import Slips

from .quantities import Cap, random_number
from .samplers import Rng, scattered, stepwise

A_MEAN = "That is the mean count, and we want a probability."

no_late_sale = kit.number(
    np.exp(-5 / 3),
    slips={
        A_MEAN: 5 / 3,
        "That is for no visitor at all. Most late visitors buy nothing.": np.exp(-14),
        "That is for the visitors who do not buy.": np.exp(-14 + 5 / 3),
        "The chance of a sale changes within the hour. Multiply first, and then integrate.": [
            np.exp(-14 / 8),
            np.exp(-14 / 4),
        ],
        "That uses an average chance for the whole day, and late visitors buy less often.": [
            np.exp(-14 / 2),
            np.exp(-14 / 3),
        ],
        "The sales do not have a constant rate: integrate from 3 to 4.": [
            np.exp(-3),
            np.exp(-8 / 3),
        ],
        "That is for the wrong stretch of time. The last hour runs from 3 to 4.": [
            np.exp(-32 / 3),
            np.exp(-9),
        ],
    },
    hint="Begin with the intensity of the sales.",
    praise="That is right. The sales are a Poisson process of their own.",
)

two_early_sales = kit.number(
    stats.binom.pmf(2, 6, 5 / 32),
    slips={
        "That takes the sales to be uniform, which needs a constant rate.": stats.binom.pmf(
            2, 6, 1 / 4
        ),
        "That uses the visitors' intensity, and the condition is on the sales.": stats.binom.pmf(
            2, 6, 1 / 16
        ),
        "That makes no use of the total of six.": stats.poisson.pmf(2, 5 / 3),
        "Given the total, the count in the first hour is not Poisson.": stats.poisson.pmf(
            2, 6 * 5 / 32
        ),
        "That is for two particular sales. Any two of the six will do.": (
            stats.binom.pmf(2, 6, 5 / 32) / 15
        ),
        "That is the chance that one given sale is in the first hour.": 5 / 32,
        "That divides by the mean number of visitors, where we need that of the sales.": (
            stats.binom.pmf(2, 6, 5 / 96)
        ),
        "That is the probability of both events. Divide by that of the condition.": (
            stats.poisson.pmf(2, 5 / 3) * stats.poisson.pmf(4, 9)
        ),
    },
    hint="Given their number, the sales are independent. What is the density of one?",
    praise="That is right. Given the total, the count in the first hour is binomial.",
)


def _sales(
    c: float,
    T: float,
    rng: Rng,
    *,
    count: Callable[..., int] = lambda c, T, rng: rng.poisson(c * T**2 / 2),
    place: Callable[..., Floats] = np.sqrt,
    chance: Callable[..., Any] = lambda t, T: 1 - t / T,
) -> Floats:
    """`place` turns a uniform number into a visitor's time, as a share of T."""
    t = np.sort(T * place(rng.random(count(c, T, rng))))
    return t[rng.random(len(t)) < chance(t, T)]


def _one_coin(c: float, T: float, rng: Rng) -> Floats:
    t = _sales(c, T, rng, chance=lambda t, T: 1)
    return t[rng.random() < 1 - t / T]


stall_sales = kit.sampler(
    lambda t, c, T: c * t * (1 - t / T),
    window=lambda c, T: T,
    inputs=[(2.5, 5), (1.5, 3), (6, 10)],
    far_inputs={
        "grid": (1.2e6, 0.01),
        "window": (1.4e-5, 3000),
        "batch": (0.5, 1.9),
        "cap": (1000, 8),
    },
    slips={
        "These are all the visitors, and only some of them buy.": partial(
            _sales, chance=lambda t, T: 1
        ),
        "These are the visitors who do not buy.": partial(_sales, chance=lambda t, T: t / T),
        "The chance of a sale must depend on the visitor's own time.": [
            partial(_sales, chance=lambda t, T, share=share: share) for share in (1 / 2, 1 / 3)
        ],
        "One uniform number decides for all the visitors. Each needs its own.": _one_coin,
        "The uniform number that places a visitor is used again for the sale. Draw a new one.": (
            partial(_sales, chance=lambda t, T: (t / T) ** 2 < 1 - t / T)
        ),
        "The bound c suits T = 4 only. Where is the intensity of the sales greatest?": partial(
            _sales, chance=lambda t, T: np.minimum(1 - t / T, 1 / t)
        ),
        "Your stall closes at 4 in the chance of a sale, whatever T is.": partial(
            _sales, chance=lambda t, T: 1 - t / 4
        ),
        "The visitors come at a constant rate, where theirs should rise.": [
            partial(_sales, place=lambda u: u),
            partial(_sales, place=lambda u: u, count=lambda c, T, rng: rng.poisson(c * T**2)),
            partial(_sales, place=lambda u: u, count=lambda c, T, rng: rng.poisson(c * T)),
        ],
        "That is twice the right number. The visitors' mean count is the integral of ct.": partial(
            _sales, count=lambda c, T, rng: rng.poisson(c * T**2)
        ),
        "You have applied the CDF of a visitor's time, where we need its inverse.": partial(
            _sales, place=np.square
        ),
    },
    hint="Look at the visitors alone, and then at the chance with which each buys.",
    praise="Its counts, its times and their independence fit the intensity of the sales.",
)

fourth_complaint_mean = kit.number(
    1.25**4 - 1,
    slips={
        "That is the time at which the mean count is 4. A change of clock does not carry means "
        "over.": np.expm1(0.8),
        "That is the mean of 1 + S₄.": 1.25**4,
        "That keeps the rate at its first value, 5.": 0.8,
        "That is four times the mean of the first gap, but the gaps grow.": 1,
        "That draws each gap at the rate that holds when it begins. The rate falls during it.": (
            1.2**4 - 1
        ),
        "That is for the third complaint, or for the fifth.": [1.25**3 - 1, 1.25**5 - 1],
        "That is the median, and we want the mean.": np.expm1(stats.gamma(4).median() / 5),
        "That is the mean on the rate-1 clock. Change it back to weeks.": 4,
    },
    hint="Write 1 + S₄ as a product of four independent factors.",
    praise="That is right. It is later than the time at which the mean count reaches 4.",
)


def _complaint(a: float, n: int, rng: Rng) -> float:
    return float(np.expm1(rng.gamma(n) / a))


def _complaint_law(a: float, n: int) -> Any:
    def cdf(t: Any) -> Any:
        return stats.gamma.cdf(a * np.log1p(np.maximum(t, 0)), n)

    return cdf, (0, np.expm1(stats.gamma.isf(1e-9, n) / a))


complaint_time = random_number(
    _complaint,
    law=_complaint_law,
    inputs=[(7, 3), (3, 1), (2.5, 8)],
    far_inputs={"grid": (2e4, 5), "window": (4, 36)},
    caps=[Cap((5000, 10_500), likely=np.expm1(np.array(likely_range(stats.gamma(10_500))) / 5000))],
    what="time of the complaint",
    slips={
        "That is 1 more than the time. Check that your inverse of Λ sends 0 to 0.": (
            lambda a, n, rng: _complaint(a, n, rng) + 1
        ),
        "That inverts each gap and then adds. Add the rate-1 gaps first, and invert their sum.": (
            lambda a, n, rng: np.expm1(rng.exponential(1, n) / a).sum()
        ),
        "You have applied Λ, where we need its inverse.": (
            lambda a, n, rng: a * np.log1p(rng.gamma(n))
        ),
        "That keeps the rate at its first value, a.": lambda a, n, rng: rng.gamma(n) / a,
        "That is the time on the rate-1 clock. Change it back to weeks.": (
            lambda a, n, rng: rng.gamma(n)
        ),
        "That draws each gap at the rate that holds when it begins. The rate falls during it.": (
            lambda a, n, rng: np.prod(1 + rng.exponential(1, n) / a) - 1
        ),
        "That is complaint number n + 1. The first has n = 1.": (
            lambda a, n, rng: _complaint(a, n + 1, rng)
        ),
        "That is the first complaint, whatever n is.": lambda a, n, rng: _complaint(a, 1, rng),
    },
    hint="Each call gives one time, the n-th. Over many calls, Λ of that time should average n.",
    praise="Its time has the right law, for the first complaint and for later ones.",
)

ALL_MASTS = "That counts all the masts, and only some of them work."
BROKEN_MASTS = "That counts the masts that do not work."


def _reach(rate: float, miss: float = 0.05) -> float:
    return float(np.sqrt(-np.log(miss) / (np.pi * rate)))


phone_range_needed = kit.number(
    _reach(0.4),
    slips={
        ALL_MASTS: _reach(0.5),
        BROKEN_MASTS: _reach(0.1),
        "With that range the probability is 0.95 that no mast is in reach.": _reach(0.4, 0.95),
        "That is the square of the range.": _reach(0.4) ** 2,
        "That is the area of the disc, and we want its radius.": np.log(20) / 0.4,
        "The area of a disc has a factor π.": _reach(0.4 / np.pi),
        "That puts 0.95 masts in reach on average, which is not a probability.": (
            (0.95 / (0.4 * np.pi)) ** 0.5
        ),
        "That is the mean distance to the nearest working mast.": 0.5 / 0.4**0.5,
    },
    hint="No working mast is in reach when a certain disc is empty.",
    praise="That is right. The working masts are a Poisson process of their own.",
)

second_mast_mean = kit.number(
    0.75 / 0.4**0.5,
    slips={
        ALL_MASTS: 0.75 / 0.5**0.5,
        BROKEN_MASTS: 0.75 / 0.1**0.5,
        "That is for the nearest working mast.": 0.5 / 0.4**0.5,
        "That doubles the distance to the nearest. It is areas that add, and not distances.": (
            1 / 0.4**0.5
        ),
        "That is the root of the mean of R₂², which is more than the mean of R₂.": (
            (2 / (0.4 * np.pi)) ** 0.5
        ),
        "That is the mean of R₂², or of the disc's area.": [2 / (0.4 * np.pi), 2 / 0.4],
        "That has the disc hold exactly one mast. R₂ > r also when it holds none.": 0.25 / 0.4**0.5,
        "A distance goes as 1 over the root of the rate, and yours as 1 over the rate.": 0.75 / 0.4,
    },
    hint="R₂ > r when the disc of radius r holds at most one working mast. Integrate over r.",
    praise="That is right. It is one and a half times the mean distance to the nearest.",
)


def _mast(rate: float, p: float, k: int, rng: Rng) -> float:
    return float(np.sqrt(rng.gamma(k) / (np.pi * rate * p)))


def _distance_law(rate: float, p: float, k: int) -> Any:
    return stats.gengamma(k, 2, scale=(np.pi * rate * p) ** -0.5)


def _mast_law(rate: float, p: float, k: int) -> Any:
    law = _distance_law(rate, p, k)
    return law.cdf, (0, law.isf(1e-9))


mast_distance = random_number(
    _mast,
    law=_mast_law,
    inputs=[(1.3, 0.7, 3), (6, 0.25, 1), (0.3, 0.6, 6)],
    far_inputs={"grid": (1e6, 0.6, 3), "window": (1e-6, 0.6, 3)},
    caps=[Cap((400, 0.9, 10_500), likely_range(_distance_law(400, 0.9, 10_500)))],
    what="distance",
    slips={
        ALL_MASTS: lambda rate, p, k, rng: _mast(rate, 1, k, rng),
        BROKEN_MASTS: lambda rate, p, k, rng: _mast(rate, 1 - p, k, rng),
        "That is the square of the distance.": lambda *given: _mast(*given) ** 2,
        "That is the area of the disc, and we want its radius.": (
            lambda *given: np.pi * _mast(*given) ** 2
        ),
        "The area of a disc has a factor π.": lambda *given: np.pi**0.5 * _mast(*given),
        "That adds k distances. It is the areas of the rings that add.": (
            lambda rate, p, k, rng: sum(_mast(rate, p, 1, rng) for _ in range(k))
        ),
        "That is mast number k + 1. The nearest has k = 1.": (
            lambda rate, p, k, rng: _mast(rate, p, k + 1, rng)
        ),
        "That is the nearest working mast, whatever k is.": (
            lambda rate, p, k, rng: _mast(rate, p, 1, rng)
        ),
        "The rate is upside down. NumPy's `exponential` and `gamma` take the scale.": [
            lambda rate, p, k, rng: _mast(1 / rate, 1 / p, k, rng),
            lambda rate, p, k, rng: _mast(1 / rate, p, k, rng),
        ],
    },
    hint="Over many calls, how many working masts should the disc out to your distance hold?",
    praise="Its distance has the right law, for dense and sparse masts and for several k.",
    runs=3700,
)

_FAR = 72 * np.pi * np.exp(-5)
no_far_seed = kit.number(
    np.exp(-_FAR),
    slips={
        A_MEAN: _FAR,
        "That integrates along a line. A ring of radius r has the area 2πr dr.": np.exp(
            -_FAR / 12 / np.pi
        ),
        "The factor r is missing from the area of a ring, 2πr dr.": np.exp(-_FAR / 6),
        "The factor 2π is missing from the area of a ring, 2πr dr.": np.exp(-_FAR / 2 / np.pi),
        "Integration by parts gives two terms. One is lost, or has the wrong sign.": [
            np.exp(-_FAR * 5 / 6),
            np.exp(-_FAR * 4 / 6),
        ],
        "That is for a single seed.": 1 - 6 * np.exp(-5),
        "That fixes the number of seeds at its mean, and it is random.": [
            (1 - 6 * np.exp(-5)) ** n for n in (12 * np.pi, 38)
        ],
        "The factor c = 6 is missing.": np.exp(-_FAR / 6),
    },
    hint="Find the mean number of seeds outside the circle, ring by ring.",
    praise="That is right. The region is infinite, but its mean count is not.",
)


def _seeds(
    c: float,
    rng: Rng,
    *,
    count: Callable[..., int] = lambda c, rng: rng.poisson(2 * np.pi * c),
    distance: Callable[..., Floats] = lambda n, rng: rng.gamma(2, size=n),
    turn: float = 2 * np.pi,
    reach: float = np.inf,
) -> Floats:
    r = distance(count(c, rng), rng)
    angle = turn * rng.random(len(r))
    return np.column_stack([r * np.cos(angle), r * np.sin(angle)])[r < reach]


def _in_polar(c: float, rng: Rng) -> Floats:
    n = rng.poisson(2 * np.pi * c)
    return np.column_stack([rng.gamma(2, size=n), 2 * np.pi * rng.random(n)])


def _with_two_angles(c: float, rng: Rng) -> Floats:
    r, angle = _in_polar(c, rng).T
    return np.column_stack([r * np.cos(angle), r * np.sin(2 * np.pi * rng.random(len(r)))])


def _exponential(n: int, rng: Rng) -> Floats:
    return rng.exponential(size=n)


NO_EDGE = "The far seeds are missing. The plane has no edge, so no window will do."
SEED_SLIPS: Slips = {
    "Your distances are Exp(1). A ring further out has more area, which puts a factor r into "
    "their density.": [
        partial(_seeds, distance=_exponential),
        partial(_seeds, distance=_exponential, count=lambda c, rng: rng.poisson(c)),
    ],
    "The root of an exponential number is the distance for another intensity, exp(−r²).": partial(
        _seeds, distance=lambda n, rng: np.sqrt(_exponential(n, rng))
    ),
    "That doubles one exponential number. The sum of two independent ones has another law.": (
        partial(_seeds, distance=lambda n, rng: 2 * _exponential(n, rng))
    ),
    "The mean count is the integral of the intensity over the whole plane.": [
        partial(_seeds, count=lambda c, rng, k=k: rng.poisson(k * c)) for k in (1, np.pi)
    ],
    "The count is fixed at its mean. Draw it from the Poisson law.": partial(
        _seeds, count=lambda c, rng: round(2 * np.pi * c)
    ),
    "The angle must go all the way round, from 0 to 2π.": [
        partial(_seeds, turn=turn) for turn in (1, np.pi)
    ],
    "The two coordinates of a seed must share one angle.": _with_two_angles,
    "Those are distances and angles. Turn them into the coordinates x₁ and x₂.": _in_polar,
    NO_EDGE: partial(_seeds, reach=5),
}


@kit.custom
def seed_shadow(answer: Answer) -> None:
    """The count is Poisson, and the seeds are independent, at the right distances and angles."""
    quantities: dict[str, Quantity] = {
        "distance from the tree": (lambda p: np.hypot(*p.T), stats.gamma(2).cdf),
        "angle": (lambda p: np.arctan2(p[:, 1], p[:, 0]), stats.uniform(-np.pi, 2 * np.pi).cdf),
    }
    field = Disc((0, 0), 35)  # one seed in 4 × 10¹³ falls further out
    patterns = []

    def case(c: float, runs: int = 0) -> Case:
        return Case((c,), 2 * np.pi * c, runs, field, quantities)

    def read_and_keep(answer: Answer, result: Any) -> Floats:
        patterns.append(cases.points_in_plane(answer, result))
        return patterns[-1]

    processes.poisson_process(
        answer,
        read_and_keep,
        [case(6.4, MEDIUM[1]), case(0.32, TINY[1]), case(480, BIG[1])],
        right=_seeds,
        slips=SEED_SLIPS,
        hint="Look at the count alone, then at the distances, and then at the angles.",
        far_cases={"cap": case(1900)},
    )
    _reaches_far(answer, np.concatenate(patterns))


def _reaches_far(answer: Answer, seeds: Floats) -> None:
    """Test that the farthest of all the seeds is far enough along an axis, as no window allows."""
    reach = abs(seeds).max()
    # One coordinate has the density |x| K₁(|x|) / π. Four sides would count the corners twice, so
    # we take a little less.
    beyond_a_side, _ = integrate.quad(lambda x: x * special.k1(x) / np.pi, reach, np.inf)
    due = 3.5 * beyond_a_side * len(seeds)
    if answer.rejects(np.exp(-due)):
        raise kit.Wrong(
            "wrong positions",
            f"None of your {len(seeds):,} seeds has a coordinate beyond ±{reach:.3g}, where some "
            f"{due:,.0f} should have.",
            cause=NO_EDGE,
        )


NO_ENDS = "A puddle whose centre lies beyond an end of the walk can still reach it."
SQUARE_ENDS = (
    "That takes the whole rectangle round the walk. Its corners are too far from the ends."
)
ONE_SIDE = "The centre of a puddle can lie on either side of the walk."
ONE_DISC = "That is for one point, and the walk has a length."
_ENDS = np.pi * 1.5**2

dry_walk_chance = kit.number(
    np.exp(-0.1 * (12 + _ENDS)),
    slips={
        A_MEAN: 0.1 * (12 + _ENDS),
        NO_ENDS: np.exp(-1.2),
        SQUARE_ENDS: np.exp(-2.1),
        ONE_SIDE: [np.exp(-0.6), np.exp(-0.1 * (6 + _ENDS)), np.exp(-0.1 * (6 + _ENDS / 2))],
        ONE_DISC: np.exp(-0.1 * _ENDS),
        "Each of the two ends adds half a disc.": [
            np.exp(-0.1 * (12 + discs * _ENDS)) for discs in (0.5, 2)
        ],
        "That treats the metres of the walk as independent, but one puddle can cover several.": (
            np.exp(-0.4 * _ENDS)
        ),
        "The rate is per square metre, so it must multiply an area, and not a length.": np.exp(
            -0.4
        ),
    },
    hint="Where must the centre of a puddle lie, if the puddle is to touch the walk?",
    praise="That is right. The walk is dry when one fixed region holds no centre.",
)


def _track(r: float, length: float) -> float:
    """The area within r of the walk."""
    return 2 * r * length + np.pi * r**2


def _puddles(
    rate: float,
    radius: float,
    length: float,
    rng: Rng,
    *,
    area: Callable[..., float] = _track,
) -> int:
    return rng.poisson(rate * area(radius, length))


def _within(area: Callable[..., float]) -> Callable[..., int]:
    return partial(_puddles, area=area)


def _of_fixed_number(rate: float, r: float, length: float, rng: Rng) -> int:
    box = 2 * r * (length + 2 * r)
    return int(np.sum(rng.random(round(rate * box)) < _track(r, length) / box))


puddles_met = random_number(
    _puddles,
    law=lambda rate, r, length: stats.poisson(rate * _track(r, length)),
    inputs=[(0.12, 1.3, 3), (6, 0.8, 0.5), (2, 0.4, 6)],
    edge_cases={"Mostly there is no centre anywhere near the walk.": (0.02, 0.6, 2)},
    far_inputs={"grid": (1200, 0.001, 4), "window": (2e-6, 800, 3000)},
    caps=[Cap((1400, 0.8, 4), likely_range(stats.poisson(1400 * _track(0.8, 4))))],
    what="number of puddles",
    slips={
        NO_ENDS: [
            _within(lambda r, length: 2 * r * length),
            _within(lambda r, length: 2 * r * length + np.pi * r**2 / 2),
        ],
        SQUARE_ENDS: _within(lambda r, length: 2 * r * (length + 2 * r)),
        ONE_SIDE: _within(lambda r, length: r * length + np.pi * r**2 / 2),
        ONE_DISC: _within(lambda r, length: np.pi * r**2),
        "The mean number of centres must be the rate times the area of your whole window.": [
            _within(lambda r, length: _track(r, length) / (2 * r * (length + 2 * r))),
            _within(lambda r, length: _track(r, length) * length / (length + 2 * r)),
        ],
        "The count varies too little. Is the number of centres fixed?": _of_fixed_number,
        "That says whether any puddle is met, and we want how many are.": lambda *given: int(
            _puddles(*given) > 0
        ),
    },
    hint="Plot the centres that you count in a run with a high rate. Is it the shape from (a)?",
    praise="Its count has the right law, for short and long walks.",
)


def _bathtub(t: Any, c: float) -> Any:
    return c * (1 + (t - 2) ** 2)


def _breakdowns(c: float, T: float, rng: Rng, *, bound: Callable[..., float]) -> Floats:
    """Thinning under the constant `bound(c, T)`, which may be too low."""
    t = scattered(bound(c, T) * T, 0, T, rng)
    return t[rng.random(len(t)) < _bathtub(t, c) / bound(c, T)]


def _under_current_rate(c: float, T: float, rng: Rng) -> Floats:
    t = stepwise(lambda t: rng.exponential(1 / _bathtub(t, c)), T)
    bounds = _bathtub(np.append(0, t)[:-1], c)
    return t[rng.random(len(t)) < _bathtub(t, c) / bounds]


def _highest(c: float, T: float) -> float:
    return max(_bathtub(0, c), _bathtub(T, c))


breakdowns_mended = kit.sampler(
    lambda t, c, T: _bathtub(t, c),
    window=lambda c, T: T,
    inputs=[(0.5, 5), (0.6, 2.5), (2, 6)],
    far_inputs={
        "grid": (400, 0.01),
        "window": (2e-6, 300),
        "batch": (0.3, 0.3),
        "cap": (4700, 0.6),
    },
    slips={
        "This behaves like the faulty sampler. The rate at the last candidate is no bound where "
        "the intensity rises.": _under_current_rate,
        "The intensity at 0 is no bound in a long window.": partial(
            _breakdowns, bound=lambda c, T: _bathtub(0, c)
        ),
        "The intensity at T is no bound in a short window.": partial(
            _breakdowns, bound=lambda c, T: _bathtub(T, c)
        ),
        "c is the least value of the intensity, and a bound must be above the greatest.": partial(
            _breakdowns, bound=lambda c, T: c
        ),
        "Your bound suits c = 0.5 and T = 5 only. Work it out from the arguments.": partial(
            _breakdowns, bound=lambda c, T: 5
        ),
        "The candidates come at the rate 1/bound. NumPy's `exponential` takes the scale.": (
            lambda c, T, rng: _breakdowns(c / _highest(c, T) ** 2, T, rng, bound=_highest)
        ),
        "The mean number of candidates is the bound times T, and yours is the bound.": (
            lambda c, T, rng: _breakdowns(c / T, T, rng, bound=_highest)
        ),
        "Every candidate is kept.": lambda c, T, rng: scattered(_highest(c, T) * T, 0, T, rng),
        "Each gap is drawn at the rate that holds when it begins, which changes during it.": (
            lambda c, T, rng: stepwise(lambda t: rng.exponential(1 / _bathtub(t, c)), T)
        ),
    },
    hint="Look at the bound, for T = 2.5 and for T = 5. Then see whether the candidates come at "
    "that rate, and whether each has a coin of its own.",
    praise="It fits the intensity where it falls and where it rises, in short and long windows.",
)
