"""Waiting and queues."""

from typing import Any

import numpy as np

from pplab.checks import kit
from pplab.checks.answer import Answer
from pplab.checks.kit import values
from pplab.model.arguments import Floats

bill_spread = kit.number(
    (12 * 4000) ** 0.5,
    slips={
        "That is the variance, and we want its root.": 12 * 4000,
        "That leaves out the randomness of the number of customers.": (12 * 2400) ** 0.5,
        "That treats every bill as if it were the mean bill.": 12**0.5 * 40,
        "That is for one hour.": (1.5 * 4000) ** 0.5,
        "That is the mean of the takings.": 480,
    },
    hint="First find E[Y²] for one bill.",
    praise="The variance of a compound total takes the mean square of one amount.",
)


@kit.custom
def mean_wait(answer: Answer) -> None:
    """It gives each gap the weight of its length."""

    def right(S: Floats) -> float:
        return (np.diff(S) ** 2).sum() / (2 * np.ptp(S))

    slips: values.Slips = {
        "A passenger is more likely to come during a long gap than a short one.": lambda S: (
            np.diff(S).mean() / 2
        ),
        "That is the mean gap, which is the mean wait only for a Poisson process.": lambda S: (
            np.diff(S).mean()
        ),
        "That is the length of the passenger's gap, of which only a part is left.": lambda S: (
            2 * right(S)
        ),
        "The passenger comes between the first bus and the last, not from time 0.": lambda S: (
            right(S) * np.ptp(S) / S[-1]
        ),
    }
    days = [[0, 5, 20], [10, 20, 30, 40], [7, 8, 9, 37.5]]
    values.agrees(answer, right, [(np.array(S, float),) for S in days], slips)


@kit.custom
def beds_in_use(answer: Answer) -> None:
    """It counts those who have come and not yet left, in whichever order they leave."""

    def right(arrivals: Floats, stays: Floats, times: Floats) -> Any:
        return ((arrivals <= times[:, None]) & (times[:, None] < arrivals + stays)).sum(axis=1)

    slips: values.Slips = {
        "Patients also leave.": lambda S, Y, t: right(S, Y + np.inf, t),
        "A stay is a length of time, not the time of leaving.": lambda S, Y, t: right(S, Y - S, t),
        "A bed is free from the moment that its patient leaves.": lambda S, Y, t: right(
            S, Y + 1e-9, t
        ),
        "A bed is in use from the moment that its patient arrives.": lambda S, Y, t: right(
            S + 1e-9, Y - 1e-9, t
        ),
        "Patients do not leave in the order in which they came.": lambda S, Y, t: (
            S.searchsorted(t, "right") - (S + Y).searchsorted(t, "right")
        ),
    }
    S, Y = np.array([1.0, 2, 2.5, 6]), np.array([9, 1, 2, 0.5])
    inputs = [
        (S, Y, np.array([0.5, 2.75, 3.5, 7, 12])),
        (S, Y, np.array([2.0, 3, 6, 10])),
        (S[:0], Y[:0], np.array([1.0, 2])),
    ]
    values.agrees(
        answer, right, inputs, slips, "Count arrivals and departures at exactly that time."
    )
