"""Method 2."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab_checker import kit
from pplab_checker.answer import Answer
from pplab_checker.kit import cases, processes
from pplab_checker.kit.cases import BIG, MEDIUM, TINY, Case
from pplab_checker.kit.slips import Slips

from .samplers import Rng, scattered, shortcuts, stepwise, uniform
from .sheet_01 import constant_rate, plain

late_start = kit.number(
    0.7**4,
    slips={
        "That ignores what we know about the total.": [np.exp(-3), 1 - np.exp(-3)],
        "That is the probability that the first click has come by then.": 1 - 0.7**4,
        "That is the probability that all four come early.": 0.3**4,
        "That is the probability that the last click is late. We need all four.": 1 - 0.3**4,
        "That is the chance for one click, and there are four.": [0.7, 0.3],
        "All four clicks must be late, no more and no fewer.": [0.7**3, 0.7**5],
        "That is the joint probability: divide by P(N(10) = 4).": (
            np.exp(-3) * stats.poisson.pmf(4, 7)
        ),
        "The joint probability also needs no click in the first 3 seconds.": (
            stats.poisson.pmf(4, 7) / stats.poisson.pmf(4, 10)
        ),
        "The joint probability also needs four clicks in the last 7 seconds.": (
            np.exp(-3) / stats.poisson.pmf(4, 10)
        ),
        "Given the count, the first click is not exponential.": np.exp(-1.2),
        "The clicks are independent: multiply their chances, and nothing else.": [
            4 * 0.7,
            4 * 0.7**4,
            0.7**4 / 24,
            0.7**4 * 24,
        ],
    },
    hint="If the first click is late, where are all four?",
    praise="That is right. Given the count, the clicks are independent and uniform, at any rate.",
)


def _with_count(count: Callable[..., int]) -> Callable[..., Floats]:
    return lambda rate, T, rng: uniform(count(rate, T, rng), 0, T, rng)


def _redrawn_if_0(rate: float, T: float, rng: Rng) -> int:
    while (count := rng.poisson(rate * T)) == 0:
        pass
    return count


@kit.custom
def method_2(answer: Answer) -> None:
    """Its counts, its times and their independence are those of a Poisson process."""
    slips: Slips = {
        "The mean count is the rate times T. Yours is the rate alone, and must grow with T.": (
            _with_count(lambda rate, T, rng: rng.poisson(rate))
        ),
        "The mean count is the rate times T: one is divided by the other.": [
            _with_count(lambda rate, T, rng: rng.poisson(rate / T)),
            _with_count(lambda rate, T, rng: rng.poisson(T / rate)),
        ],
        "The count is fixed at its mean. Draw it from the Poisson law.": _with_count(
            lambda rate, T, rng: round(rate * T)
        ),
        "Your paths are never empty, but a count of 0 is as legitimate as any other.": [
            _with_count(_redrawn_if_0),
            _with_count(lambda rate, T, rng: max(1, rng.poisson(rate * T))),
        ],
        "T belongs inside the Poisson draw. T times a Poisson count is not Poisson.": _with_count(
            lambda rate, T, rng: int(T * rng.poisson(rate))
        ),
        "The count must be Poisson, and yours is exponential.": _with_count(
            lambda rate, T, rng: int(rng.exponential(rate * T))
        ),
        "All the times lie below 1, but the window runs to T.": lambda rate, T, rng: (
            plain(rate, T, rng) / T
        ),
        "Your times lie between 1 and T. `rng.uniform` takes (low, high, size).": (
            lambda rate, T, rng: scattered(rate * T, 1, T, rng)
        ),
        "The uniform points are the arrival times. They are not gaps, to be added up.": (
            lambda rate, T, rng: rng.uniform(0, T, rng.poisson(rate * T)).cumsum()
        ),
        "Each time is drawn between the one before and T, so they pile up at the end. Draw each "
        "on the whole window, and then sort.": lambda rate, T, rng: (
            T - T * rng.random(rng.poisson(rate * T)).cumprod()
        ),
        "Given the count, the points are uniform on the window, and not exponential.": [
            lambda rate, T, rng: np.sort(rng.exponential(1 / rate, rng.poisson(rate * T))),
            lambda rate, T, rng: rng.exponential(1 / rate, rng.poisson(rate * T)).cumsum(),
        ],
    }
    hint = "Look at the count and at the points, each on its own."
    constant_rate(answer, slips, hint)


def _two_stretches(parts: Callable[..., Any]) -> Callable[..., Floats]:
    """`parts(before, after, change, T)` gives the mean count, start and stop of each stretch."""

    def sampler(before: float, after: float, change: float, T: float, rng: Rng) -> Floats:
        stretches = parts(before, after, change, T)
        return np.sort(np.concatenate([scattered(mean, a, b, rng) for mean, a, b in stretches]))

    return sampler


def _second(stretch: Callable[..., Any]) -> Callable[..., Floats]:
    """The first stretch is right, and `stretch(after, change, T)` gives the second."""
    return _two_stretches(lambda a, b, c, T: [(a * c, 0, c), stretch(b, c, T)])


@kit.custom
def two_rates(answer: Answer) -> None:
    """Each stretch has its own rate, and the two are independent."""

    def case(before: float, after: float, change: float, T: float, runs: int = 0) -> Case:
        means = [0, before * change, before * change + after * (T - change)]
        arguments = before, after, change, T
        return processes.on_line(arguments, lambda t: np.interp(t, [0, change, T], means), T, runs)

    right = _second(lambda b, c, T: (b * (T - c), c, T))
    slips: Slips = {
        "The second stretch lasts from `change` to T, so its length is T − change.": [
            _second(lambda b, c, T: (b * T, c, T)),
            _second(lambda b, c, T: (b * T, c, c + T)),
            _second(lambda b, c, T: (b * c, c, T)),
            _second(lambda b, c, T: (b * T - c, c, T)),
            _two_stretches(lambda a, b, c, T: [(a * T, 0, c), (b * T, c, T)]),
        ],
        "The second stretch must start at `change`, and yours starts at 0.": [
            _second(lambda b, c, T: (b * (T - c), 0, T - c)),
            _second(lambda b, c, T: (b * (T - c), 0, T)),
            _second(lambda b, c, T: (b * T, 0, T)),
        ],
        "The second stretch must end at T. `rng.uniform` takes its two ends, and not its length.": [
            _second(lambda b, c, T: (b * (T - c), c, T - c)),
            _second(lambda b, c, T: (b * (T - c), c, T + c)),
        ],
        "Both stretches have the rate `before`.": lambda a, b, c, T, rng: plain(a, T, rng),
        "The mean count of a stretch is its rate times its length.": _two_stretches(
            lambda a, b, c, T: [(a, 0, c), (b, c, T)]
        ),
        "The total is right, but the points are spread as if the rate were constant.": (
            _two_stretches(lambda a, b, c, T: [(a * c + b * (T - c), 0, T)])
        ),
        "One stretch is returned without the other.": [
            _two_stretches(lambda a, b, c, T: [(a * c, 0, c)]),
            _two_stretches(lambda a, b, c, T: [(b * (T - c), c, T)]),
        ],
        "The counts are fixed at their means. Draw them from the Poisson law.": (
            lambda a, b, c, T, rng: np.append(
                uniform(int(a * c), 0, c, rng), uniform(int(b * (T - c)), c, T, rng)
            )
        ),
        "Your rates are upside down. NumPy's `exponential` takes the scale, 1/rate.": (
            lambda a, b, c, T, rng: right(1 / a, 1 / b, c, T, rng)
        ),
        "A gap at the old rate must not run past the change: start afresh there.": (
            lambda a, b, c, T, rng: stepwise(lambda t: rng.exponential(1 / (a if t < c else b)), T)
        ),
        "The ends of the stretches are stored as if they were arrivals.": [
            lambda a, b, c, T, rng: np.sort(np.append(right(a, b, c, T, rng), [0, c, T])),
            lambda a, b, c, T, rng: np.sort(np.append(right(a, b, c, T, rng), [0, c])),
            lambda a, b, c, T, rng: np.sort(np.append(right(a, b, c, T, rng), c)),
        ],
        "The second stretch starts at `change`, and not at the last arrival before it.": [
            partial(_from_last_arrival, to_the_end=True),
            partial(_from_last_arrival, to_the_end=False),
            lambda a, b, c, T, rng: np.append(
                early := plain(a, c, rng), scattered(b * (T - c), early.max(initial=0), T, rng)
            ),
        ],
    }
    settings = [
        case(1, 6, 4, 10, MEDIUM[1]),
        case(0.5, 0.2, 3, 5.5, TINY[1]),
        case(1600, 300, 1.5, 3.5, BIG[1]),
    ]
    far_cases = {
        "grid": case(1000, 3000, 0.004, 0.01),
        "window": case(0.003, 0.01, 1200, 3000),
        "batch": case(0.2, 0.3, 2, 3.5),
        "cap": case(100, 2300, 3, 8),
    }
    hint = "Look at each stretch alone: its mean count, and where it starts and ends."
    processes.poisson_process(
        answer,
        cases.times,
        settings,
        shortcuts,
        right=right,
        slips=slips,
        hint=hint,
        far_cases=far_cases,
    )


def _from_last_arrival(
    before: float, after: float, change: float, T: float, rng: Rng, *, to_the_end: bool
) -> Floats:
    early = plain(before, change, rng)
    start = early.max(initial=0)
    return np.append(early, start + plain(after, T - (start if to_the_end else change), rng))
