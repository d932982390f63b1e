"""Marks and sums."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab_checker import kit
from pplab_checker.kit.laws import likely_range

from .inputs import how_many, path, quarter, quarters
from .quantities import Cap, random_number
from .samplers import Rng, scattered, uniform

river_spread = kit.number(
    60**0.5,
    slips={
        "That is the variance, and we want its root.": 60,
        "That is the mean level.": 30,
        "That is the root of the mean. The level is not Poisson, so square f in the integral.": (
            30**0.5
        ),
        "That gives every storm the mean height. E[Y²] is not E[Y]².": [45**0.5, 45],
        "That has the variance of a height, where we need its mean square.": [15**0.5, 15],
        "The whole contribution is squared, the decay as well as the height.": [120**0.5, 120],
        "That is for rises of height 1. The heights are missing.": [5**0.5, 5],
        "The integral of exp(−2s/5) is 5/2, and not 2/5.": [9.6**0.5, 9.6],
        "The density of the heights, 1/6, is missing from the intensity.": [360**0.5, 360],
    },
    hint="The variance is the integral of f² times the intensity, over age and height.",
    praise="That is right. Campbell's theorem squares the height and the decay together.",
)


def _exits(
    rate: float,
    longest: float,
    T: float,
    rng: Rng,
    *,
    count: Callable[..., int] = lambda mean, rng: rng.poisson(mean),
    stays: Callable[..., Any] = lambda n, longest, rng: rng.uniform(0, longest, n),
    late: Callable[..., Floats] = lambda exits, T: exits[exits <= T],
) -> Floats:
    """`late` deals with those who leave after T."""
    entries = uniform(count(rate * T, rng), 0, T, rng)
    return np.sort(late(entries + stays(len(entries), longest, rng), T))


def _staying(stays: Callable[..., Any]) -> Callable[..., Floats]:
    return partial(_exits, stays=stays)


museum_exits = kit.sampler(
    lambda t, rate, longest, T: rate * np.minimum(t / longest, 1),
    window=lambda rate, longest, T: T,
    inputs=[(8, 4, 7), (2, 4, 3), (150, 2, 6)],
    far_inputs={
        "grid": (2500, 0.004, 0.01),
        "window": (0.008, 1200, 3000),
        "batch": (0.3, 0.2, 1.5),
        "cap": (1500, 1, 8),
    },
    slips={
        "Your times come at the full rate from the start, as the entries do. The museum opens "
        "empty, so at first few can leave.": lambda rate, longest, T, rng: scattered(
            rate * T, 0, T, rng
        ),
        "Those who leave after T are included. Drop them.": partial(
            _exits, late=lambda exits, T: exits
        ),
        "Those who leave after T are moved to T. Drop them.": partial(_exits, late=np.minimum),
        "Those are the lengths of the stays. A visitor leaves at the entry time plus the stay.": (
            lambda rate, longest, T, rng: scattered(rate * T, 0, longest, rng)
        ),
        "You stop at the first visitor who leaves after T, but a later one may leave in time.": (
            partial(_exits, late=lambda exits, T: exits[np.maximum.accumulate(exits) <= T])
        ),
        "One stay serves for all the visitors. Each needs its own.": _staying(
            lambda n, longest, rng: rng.uniform(0, longest)
        ),
        "Every visitor stays for the same fixed time. Draw the stays.": [
            _staying(lambda n, longest, rng: longest),
            _staying(lambda n, longest, rng: longest / 2),
        ],
        "The stays are sorted, so early visitors get the short ones. Add first, and then sort.": (
            _staying(lambda n, longest, rng: np.sort(rng.uniform(0, longest, n)))
        ),
        "The number of visitors is fixed at its mean. Draw it from the Poisson law.": partial(
            _exits, count=lambda mean, rng: int(mean)
        ),
        "The stays run up to `longest`, and yours run up to 1.": _staying(
            lambda n, longest, rng: rng.random(n)
        ),
        "The stays run up to `longest`, and yours are exponential with that mean.": _staying(
            lambda n, longest, rng: rng.exponential(longest, n)
        ),
    },
    hint="Look at the entries alone, then at the stays, and then at which exits you keep.",
    praise="Its exits are a Poisson process, whose rate builds up after the opening as it should.",
)


def _masts(
    rate: float,
    reach: float,
    rng: Rng,
    *,
    count: Callable[..., int] = lambda mean, rng: rng.poisson(mean),
    power: float = 0.5,
    ranges: Callable[..., Any] = lambda n, rng: rng.random(n),
) -> int:
    """Distances and ranges are in units of `reach`."""
    n = count(rate * np.pi * reach**2, rng)
    return int(np.sum(rng.random(n) ** power < ranges(n, rng)))


def _mean_heard(rate: float, reach: float) -> float:
    return rate * np.pi * reach**2 / 3


masts_heard = random_number(
    _masts,
    law=lambda rate, reach: stats.poisson(_mean_heard(rate, reach)),
    inputs=[(2, 3), (8, 0.5), (0.4, 5)],
    edge_cases={"Mostly there is no mast within `reach`.": (0.05, 1.5)},
    far_inputs={"window": (2e-6, 3000)},
    caps=[Cap((450, 3), likely_range(stats.poisson(_mean_heard(450, 3))))],
    what="number of masts heard",
    slips={
        "That counts every mast within `reach`. Most have a shorter range than that.": partial(
            _masts, ranges=lambda n, rng: 1
        ),
        "You hear as many as if every mast had the mean range. The area that a mast covers goes "
        "with the square of its range, and E[Y²] is not E[Y]².": partial(
            _masts, ranges=lambda n, rng: 0.5
        ),
        "You hear half of the masts within `reach`, as if their distances were uniform. More "
        "masts are far than near: see the disc in lesson 08.": partial(_masts, power=1),
        "One range serves for all the masts. Each needs its own.": partial(
            _masts, ranges=lambda n, rng: rng.random()
        ),
        "The number of masts is fixed at its mean. Draw it from the Poisson law.": [
            partial(_masts, count=lambda mean, rng: round(mean)),
            lambda rate, reach, rng: rng.binomial(int(4 * rate * reach**2), np.pi / 12),
        ],
        "That is the mean, and we want one random draw.": (
            lambda rate, reach, rng: _mean_heard(rate, reach)
        ),
        "You hear a quarter as many as you should. Do your masts stand on all sides of you?": (
            lambda rate, reach, rng: _masts(rate / 4, reach, rng)
        ),
        "That is as many as the masts within `reach` that you cannot hear. Is the comparison the "
        "wrong way round?": lambda rate, reach, rng: rng.poisson(2 * _mean_heard(rate, reach)),
        "The mean number of masts is the rate times the area of the region, and yours leaves "
        "out the area.": lambda rate, reach, rng: rng.poisson(rate / 3),
    },
    hint="How many masts stand within `reach`, and how are their distances distributed?",
    praise="Its counts have the Poisson law that the marking theorem predicts.",
)


def _after_claims(capital: float, premium: float, S: Floats, Y: Floats) -> Floats:
    return capital + premium * S - Y.cumsum()


def _lowest(capital: float, premium: float, S: Floats, Y: Floats) -> float:
    return float(_after_claims(capital, premium, S, Y).min(initial=capital))


def _at_first_ruin(capital: float, premium: float, S: Floats, Y: Floats) -> float:
    after = _after_claims(capital, premium, S, Y)
    return float(after[after < 0][0] if (after < 0).any() else after.min(initial=capital))


def _random_claims(rng: Rng) -> tuple[Any, ...]:
    n = how_many(1, 5, rng)
    return how_many(0, 6, rng), quarter(2, rng), path(n, 6, rng), quarters(n, 4, rng)


lowest_capital = kit.function(
    _lowest,
    inputs=[
        (5, 1.5, np.array([1.0, 2, 2.5, 9]), np.array([2.0, 4.5, 1, 3])),
        (2, 0.5, np.array([0.5, 3, 4, 20]), np.array([3.0, 0.25, 4, 1])),
        (4, 2, np.array([3.0, 5, 6]), np.array([1.0, 2.5, 3])),
        (1, 3, np.array([0.25, 0.5, 4]), np.array([2.5, 2, 0.5])),
    ],
    edge_cases={
        "There may be no claims.": [(3, 2, np.array([]), np.array([]))],
        "The sums and the times may be very large.": [
            (5e9, 1e6, np.array([400.0, 3000]), np.array([2e9, 4e9]))
        ],
    },
    random_input=_random_claims,
    slips={
        "The starting capital counts too. It is the lowest if no claim takes the capital below "
        "it.": lambda u, c, S, Y: _after_claims(u, c, S, Y).min(),
        "That is the capital after the last claim. It may have been lower before.": (
            lambda u, c, S, Y: _after_claims(u, c, S, Y)[-1]
        ),
        "That subtracts only the latest claim. All the earlier ones have been paid too.": (
            lambda u, c, S, Y: (u + c * S - Y).min(initial=u)
        ),
        "That looks just before each claim. The low points come just after.": lambda u, c, S, Y: (
            _after_claims(u, c, S, Y) + Y
        ).min(initial=u),
        "S holds the times of the claims, and not the gaps between them.": lambda u, c, S, Y: (
            _lowest(u, c, S.cumsum(), Y)
        ),
        "Premiums flow in per unit of time, and not per claim.": lambda u, c, S, Y: _lowest(
            u, c, np.arange(1.0, len(S) + 1), Y
        ),
        "That stops at the first ruin. Carry on, for the capital may fall further.": _at_first_ruin,
        "The result may be negative. Do not cut it off at 0.": lambda u, c, S, Y: max(
            0, _lowest(u, c, S, Y)
        ),
        "The starting capital is left out.": lambda u, c, S, Y: _lowest(0, c, S, Y),
    },
    hint="Work out the capital just after each claim, by hand, for the call above.",
    praise="It finds the low point, whether that is the start, a dip or a ruin.",
)

capital_required = kit.number(
    8 * np.log(75),
    slips={
        "The factor ρ in front of the exponential is missing.": 8 * np.log(100),
        "The exponent r is (1 − ρ)/E[Y], and yours is not divided by the mean claim.": (
            4 * np.log(75)
        ),
        "The exponent r is 1 − ρ divided by the mean claim, and yours is multiplied by it.": (
            2 * np.log(75)
        ),
        "That is for the lesson's insurer. This one has another ρ and another r.": 5 * np.log(80),
        "That keeps the lesson's ρ of 0.8. Work it out for this insurer.": 10 * np.log(80),
        "ρ is the rate times the mean claim over the premium, and yours leaves out the mean "
        "claim.": np.log(37.5) / 0.3125,
        "That takes the logarithm to base 10. We need the natural one.": 8 * np.log10(75),
        "1% is 0.01, and yours is for 0.1.": 8 * np.log(7.5),
    },
    hint="Set the probability of ruin equal to 0.01, and take logarithms.",
    praise="That is right. The capital needed grows only with the logarithm of the safety wanted.",
)
