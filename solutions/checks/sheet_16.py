"""Races between clocks."""

from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from pplab.model.arguments import Floats
from pplab_checker import kit

from .inputs import how_many, quarters
from .quantities import Cap, from_pmf, random_number
from .samplers import Rng

last_customer_out = kit.number(
    10 / 36,
    slips={
        "That is one of two cases. Either clerk may be the first to be free.": 5 / 36,
        "That would be right for equal clerks. The fast one is more often the first to be free, "
        "and then more often finishes first again.": 1 / 2,
        "That is the probability that you are not the last.": 26 / 36,
        "That is the chance in one race. There are two, and either clerk may serve you.": [
            1 / 6,
            5 / 6,
        ],
        "That is the chance that one particular clerk wins twice running. You are last if the "
        "second race goes to the other counter.": [1 / 36, 25 / 36],
        "The three customers are not alike: you start later, and the clerks differ.": 1 / 3,
        "A clock wins with its rate over the sum of the rates, and not over the other rate.": [
            1 / 5,
            2 * (1 / 5) * (4 / 5),
        ],
    },
    hint="Take the two cases of which clerk is free first. In each, who must win the next race?",
    praise="That is right. The customer who is still being served starts afresh beside you.",
)


def _shares(weights: Floats) -> Floats:
    return weights / weights.sum()


def _weights(ratios: Floats) -> Floats:
    return np.append(1, np.cumprod(ratios))


def _balanced(up: Floats, down: Floats) -> Floats:
    return _shares(_weights(up / down))


balance_shares = kit.function(
    _balanced,
    inputs=[
        (np.array([1.0, 2, 0.5]), np.array([3.0, 1.5, 4])),
        (np.array([2.0, 2, 2, 2]), np.array([1.0, 2, 3, 3])),
        (np.array([0.9, 0.6]), np.array([2.0, 5])),
    ],
    edge_cases={"There may be just two states.": [(np.array([1.0]), np.array([4.0]))]},
    random_input=lambda rng: tuple(quarters((2, how_many(1, 6, rng)), 4, rng)),
    slips={
        "Those are the weights. Divide them by their total, so that they add up to 1.": (
            lambda up, down: _weights(up / down)
        ),
        "The ratio is upside down. A higher rate up puts more time into the upper state.": (
            lambda up, down: _balanced(down, up)
        ),
        "Each ratio compares a state with the one below it, so the ratios must be multiplied "
        "together.": [
            lambda up, down: _shares(np.append(1, up / down)),
            lambda up, down: _shares(np.append(1, np.cumsum(up / down))),
        ],
        "That pairs `up[n]` with another entry than `down[n]`. Those two cross the same line.": [
            lambda up, down: _balanced(up, np.roll(down, 1)),
            lambda up, down: _balanced(np.roll(up, 1), down),
        ],
        "The weights are cut down to whole numbers, as in an array of integers.": lambda up, down: (
            _shares(np.array(list(accumulate(up / down, lambda w, r: int(w * r), initial=1))))
        ),
        "The state 0 is missing. It has a weight too, and K rates join K + 1 states.": (
            lambda up, down: _shares(np.cumprod(up / down))
        ),
        "The total that you divide by leaves out the weight of the state 0.": lambda up, down: (
            _weights(up / down) / np.cumprod(up / down).sum()
        ),
        "The top state is missing. K rates join K + 1 states.": lambda up, down: _balanced(
            up[:-1], down[:-1]
        ),
        "The shares are geometric only if the ratio is the same at every step. Yours uses the "
        "first ratio throughout.": [
            lambda up, down: _shares((up[0] / down[0]) ** np.arange(len(up) + 1)),
            lambda up, down: (1 - up[0] / down[0]) * (up[0] / down[0]) ** np.arange(len(up) + 1),
        ],
        "Those are the shares of the jumps, and we want the shares of the time.": lambda up, down: (
            _shares(_weights(up / down) * (np.append(up, 0) + np.append(0, down)))
        ),
    },
    hint="Try two states by hand. How often is the line between them crossed in each direction?",
    praise="Its shares balance the crossings at every level, and add up to 1.",
)


def _colony_law(start: int, birth: float, death: float, T: float) -> Any:
    """One cell's family has died out or has a geometric size, and the families are independent."""
    growth = np.exp((birth - death) * T)
    scale = (growth - 1) / (birth * growth - death)
    extinct, ratio = death * scale, birth * scale
    family = np.append(extinct, (1 - extinct) * (1 - ratio) * ratio ** np.arange(200))
    return from_pmf(np.polynomial.polynomial.polypow(family, start))


def _colony(
    start: int,
    birth: float,
    death: float,
    T: float,
    rng: Rng,
    *,
    wait: Callable[..., float] = lambda n, rate, rng: rng.exponential(1 / (n * rate)),
    chance: Callable[..., float] = lambda birth, death: birth / (birth + death),
    overshoot: bool = False,
    floor: int = 0,
) -> int:
    """`wait` is given the size, and the total rate of one cell."""
    t, n = 0.0, start
    while n > floor and t <= T:
        t += wait(n, birth + death, rng)
        if t <= T or overshoot:
            n += 1 if rng.random() < chance(birth, death) else -1
    return n


def _at_first_rate(start: int, birth: float, death: float, T: float, rng: Rng) -> int:
    return _colony(
        start, birth, death, T, rng, wait=lambda n, rate, rng: rng.exponential(1 / (start * rate))
    )


colony_size = random_number(
    _colony,
    law=_colony_law,
    inputs=[(3, 1.6, 0.4, 1.0), (2, 0.2, 0.7, 0.6), (6, 0.5, 1.5, 1.8)],
    edge_cases={
        "The colony begins with one cell.": (1, 1.5, 1, 0.8),
        "A cell lives for less than a thousandth of T. A grid fails here, even one that cuts T "
        "into a fixed number of steps.": (3, 2000, 2600, 1),
    },
    far_inputs={"grid": (3, 3e4, 2e4, 4e-5), "window": (3, 6e-4, 4e-4, 2000)},
    # Of 10,500 cells about 32 are left, and the variance is about the same.
    caps=[Cap((10_500, 0.1, 3, 2), likely=(4, 75))],
    what="colony's size",
    slips={
        "Every cell has clocks of its own, so the total rate is proportional to the number of "
        "cells.": partial(_colony, wait=lambda n, rate, rng: rng.exponential(1 / rate)),
        "The total rate stays at its first value. Work it out again after each event.": (
            _at_first_rate
        ),
        "NumPy's `exponential` takes the scale, which is 1 over the total rate.": partial(
            _colony, wait=lambda n, rate, rng: rng.exponential(n * rate)
        ),
        "The event that comes after T is carried out too. Test the time before you change the "
        "size.": partial(_colony, overshoot=True),
        "That is the mean size, and we want one random colony.": (
            lambda start, birth, death, T, rng: start * np.exp((birth - death) * T)
        ),
        "Divisions and deaths are swapped.": partial(
            _colony, chance=lambda birth, death: death / (birth + death)
        ),
        "A division and a death are not equally likely. Each wins in proportion to its rate.": (
            partial(_colony, chance=lambda birth, death: 0.5)
        ),
        "The chance of a division is its rate over the total rate, and not the rate itself.": (
            partial(_colony, chance=lambda birth, death: birth)
        ),
        "The colony begins with `start` cells, and yours begins with one.": (
            lambda start, *rest: _colony(1, *rest)
        ),
        "Your colony stops changing when one cell is left. That cell can still divide or die.": (
            partial(_colony, floor=1)
        ),
    },
    hint="With n cells, how long is the wait for the next event, and which kind is it?",
    praise="Its sizes have the right law, for a colony that grows and for two that dwindle.",
    runs=3700,
)


def _outbreak_law(people: int, contact: float, recovery: float) -> Any:
    """`reach[s, i]` is the chance of ever being in that state. No state is visited twice."""
    reach = np.zeros((people, people + 1))
    reach[people - 1, 1] = 1
    for s in range(people - 1, -1, -1):
        spreads = contact * s / (contact * s + recovery * people)
        for i in range(people - s, 0, -1):
            reach[s, i - 1] += reach[s, i] * (1 - spreads)
            if s:
                reach[s - 1, i + 1] += reach[s, i] * spreads
    return from_pmf(np.append(0, reach[::-1, 0]))


def _outbreak(
    people: int,
    contact: float,
    recovery: float,
    rng: Rng,
    *,
    odds: Callable[..., float] = lambda s, i, people: s / people,
    extra: int = 0,
) -> int:
    """`odds` is the rate of infections over that of recoveries, if contact = recovery."""
    s, i, cases = people - 1 + extra, 1, 1
    while i > 0 and s > 0:
        infections = contact * odds(s, i, people)
        if rng.random() < infections / (infections + recovery):
            s, i, cases = s - 1, i + 1, cases + 1
        else:
            i -= 1
    return cases


outbreak_size = random_number(
    _outbreak,
    law=_outbreak_law,
    inputs=[(12, 3, 1.5), (3, 4, 0.5), (20, 1.2, 0.8)],
    edge_cases={"There are only two people.": (2, 1.5, 1)},
    far_inputs={"grid": (12, 6e4, 2e4), "window": (12, 6e-4, 2e-4)},
    # With the chance 1 − 10⁻⁹, everyone falls ill.
    caps=[Cap((10_500, 1e9, 1), likely=(10_500, 10_500))],
    what="outbreak's size",
    slips={
        "The first ill person is not counted.": [
            lambda *given: _outbreak(*given) - 1,
            lambda *given: _outbreak(*given, extra=1) - 1,
        ],
        "That is the number who were never ill.": lambda people, *rest: (
            people - _outbreak(people, *rest)
        ),
        "The first ill person is one of the `people`, so one fewer is susceptible.": partial(
            _outbreak, extra=1
        ),
        "The rate of infections is not divided by `people`.": partial(
            _outbreak, odds=lambda s, i, people: s
        ),
        "Each ill person has a clock for recovery, so i of them recover at i times the rate.": (
            partial(_outbreak, odds=lambda s, i, people: i * s / people)
        ),
        "Each ill person spreads it, so the rate of infections has the factor i.": partial(
            _outbreak, odds=lambda s, i, people: s / people / i
        ),
        "Infection slows as the susceptible are used up. Work out the rates again after each "
        "move, with the present s.": [
            partial(_outbreak, odds=lambda s, i, people: 1),
            partial(_outbreak, odds=lambda s, i, people: (people - 1) / people),
        ],
        "Your result is always 0, as is the number who are still ill at the end.": lambda *given: 0,
    },
    hint="Write down the two rates in the state (s, i), and what each move does to s and to i.",
    praise="Its sizes have the right law, in three households of different sizes.",
)
