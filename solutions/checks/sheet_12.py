"""Waiting and queues."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pplab.model.arguments import Floats
from pplab_checker import kit

from .inputs import how_many, path, quarters
from .samplers import Rng

bill_spread = kit.number(
    (12 * 4000) ** 0.5,
    slips={
        "That is the variance, and we want its root.": 12 * 4000,
        "That uses the variance of a bill, and leaves out that of the number of customers.": [
            (12 * 2400) ** 0.5,
            12 * 2400,
        ],
        "That treats every bill as if it were the mean bill. E[Y²] is not E[Y]².": 12**0.5 * 40,
        "That is for one hour, and the day has eight.": (1.5 * 4000) ** 0.5,
        "The mean number of customers is the rate times the hours.": (8 * 4000) ** 0.5,
        "That is the mean of the takings.": 480,
        "The takings are not Poisson, so their variance is not their mean.": 480**0.5,
        "That is for one bill.": [2400**0.5, 4000**0.5],
        "It is variances that add, over customers and over hours, and not standard deviations.": [
            12 * 4000**0.5,
            12 * 2400**0.5,
            8 * (1.5 * 4000) ** 0.5,
            20 * (72 / 7) ** 0.5 + 160 * (12 / 7) ** 0.5,
        ],
        "Weigh each squared amount by its own probability.": [
            (12 * (400 * small + 25_600 * large)) ** 0.5
            for small, large in [(1 / 7, 6 / 7), (0.5, 0.5), (36 / 49, 1 / 49)]
        ],
    },
    hint="First find E[Y²] for one bill.",
    praise="That is right. The variance of a compound total takes the mean square of one amount.",
)


def _of_gaps(wait: Callable[..., float]) -> Callable[..., float]:
    return lambda S: wait(np.diff(S))


_wait = _of_gaps(lambda x: x @ x / (2 * x.sum()))
mean_wait = kit.function(
    _wait,
    inputs=[
        np.array(S, float) for S in ([0, 5, 20], [10, 20, 30, 40], [7, 8, 9, 37.5], [2, 3.5, 9])
    ],
    edge_cases={
        "The unit of time may be very large or very small.": [
            np.array([0.001, 0.002, 0.005]),
            np.array([1e6, 2e6, 5e6]),
        ]
    },
    random_input=lambda rng: path(how_many(2, 6, rng), 9, rng),
    slips={
        "That is half the mean gap, but a passenger is more likely to come during a long gap than "
        "a short one.": _of_gaps(lambda x: x.mean() / 2),
        "That is the mean gap, which is the mean wait only for a Poisson process.": _of_gaps(
            np.mean
        ),
        "That is twice the wait. It is the length of the passenger's gap, of which half is left.": (
            lambda S: 2 * _wait(S)
        ),
        "The passenger comes between the first bus and the last, not from time 0.": [
            lambda S: _wait(S) * np.ptp(S) / S[-1],
            lambda S: _wait(np.append(0, S)),
        ],
        "That is the area under the wait. Divide it by the total time.": _of_gaps(
            lambda x: x @ x / 2
        ),
        "That divides the area under the wait by the wrong thing. Divide it by the total time, and "
        "by nothing else.": [
            _of_gaps(lambda x: x @ x / 2 / len(x)),
            _of_gaps(lambda x: x @ x / 2 / (len(x) + 1)),
            _of_gaps(lambda x: x @ x / 2 / x.mean()),
            _of_gaps(lambda x: x @ x / 2 / len(x) / x.sum()),
        ],
        "The whole of the divisor needs brackets: `/ 2 * x` multiplies by x.": [
            _of_gaps(lambda x: x @ x / 2 * x.sum()),
            _of_gaps(lambda x: x @ x / 2 / len(x) * x.mean()),
        ],
        "Square each gap first, and then add.": _of_gaps(lambda x: x.sum() / 2),
        "That has the variance of the gaps, where we need their mean square.": _of_gaps(
            lambda x: x.var() / (2 * x.mean())
        ),
        "S holds the times of the buses. The formula needs the gaps between them.": lambda S: (
            S @ S / (2 * S.sum())
        ),
        "The last gap is left out.": lambda S: _wait(S[:-1]) * np.ptp(S[:-1]) / np.ptp(S),
    },
    hint="Each gap gives a triangle. Find their total area, and the total time.",
    praise="It gives each gap the weight of its length.",
)


def _beds(arrivals: Floats, stays: Floats, times: Floats) -> Any:
    return ((arrivals <= times[:, None]) & (times[:, None] < arrivals + stays)).sum(axis=1)


S, Y = np.array([1.0, 2, 2.5, 6]), np.array([9, 1, 2, 0.5])


def _random_ward(rng: Rng) -> tuple[Floats, ...]:
    """The times come in no order, and often fall on an arrival or a departure."""
    n = how_many(1, 5, rng)
    return path(n, 3, rng), quarters(n, 2, rng), quarters(how_many(1, 5, rng), 5, rng)


beds_in_use = kit.function(
    _beds,
    inputs=[(S, Y, np.array([0.5, 2.75, 3.5, 7, 12])), (S, Y, np.array([2.0, 3, 6, 10]))],
    edge_cases={
        "There may be no patients.": [(S[:0], Y[:0], np.array([1.0, 2]))],
        "The unit of time may be very large or very small.": [
            (S * unit, Y * unit, np.array([0.5, 2.75, 3.5, 7]) * unit) for unit in (1e-4, 1e4)
        ],
    },
    random_input=_random_ward,
    slips={
        "That counts all who have come. Patients also leave.": lambda S, Y, t: _beds(
            S, Y + np.inf, t
        ),
        "That counts those who have not come yet, too.": lambda S, Y, t: _beds(0 * S, S + Y, t),
        "That counts every patient. A bed is in use if its patient has come and has not left.": (
            lambda S, Y, t: np.full(len(t), len(S))
        ),
        "A stay is a length of time. The time of leaving is the arrival plus the stay.": [
            lambda S, Y, t: _beds(S, Y - S, t),
            lambda S, Y, t: S.searchsorted(t, "right") - np.sort(Y).searchsorted(t, "right"),
        ],
        "A bed is free from the moment that its patient leaves.": lambda S, Y, t: _beds(
            S, Y + 1e-9, t
        ),
        "A bed is in use from the moment that its patient arrives.": lambda S, Y, t: _beds(
            S + 1e-9, Y - 1e-9, t
        ),
        "An arrival or a departure at exactly that time has happened. `np.searchsorted` needs "
        '`side="right"`.': lambda S, Y, t: _beds(S, Y, t - 1e-9),
        "Patients do not leave in the order in which they came: sort the times of leaving.": (
            lambda S, Y, t: S.searchsorted(t, "right") - (S + Y).searchsorted(t, "right")
        ),
        "Each stay belongs to its own patient. Add first, and then sort.": lambda S, Y, t: _beds(
            S, np.sort(Y), t
        ),
        "That gives a number for each patient, where we want one for each time.": lambda S, Y, t: (
            (S <= t[:, None]) & (t[:, None] < S + Y)
        ).sum(axis=0),
    },
    hint="Count those who have come by one of the times, and those who have left.",
    praise="It counts those who have come and not yet left, in whichever order they leave.",
)
