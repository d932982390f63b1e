"""Method 2."""

import numpy as np

from pplab.checks import kit
from pplab.checks.answer import Answer
from pplab.checks.kit import cases, processes
from pplab.checks.kit.cases import BIG, MEDIUM, TINY, Case, Causes, Draws

from .sheet_01 import constant_rate_causes

late_start = kit.number(
    0.7**4,
    slips={
        "That ignores what we know about the total.": np.exp(-3),
        "That is the probability that the first click has come by then.": 1 - 0.7**4,
        "That is the probability that all four come early.": 0.3**4,
        "That is the chance for one click, and there are four.": 0.7,
    },
    hint="If the first click is late, where are all four?",
    praise="Given the count, the clicks are independent and uniform, and the rate plays no part.",
)


@kit.custom
def method_2(answer: Answer) -> None:
    """Its counts, its times and their independence are those of a Poisson process."""
    processes.poisson_process(
        answer, cases.count_and_times, processes.constant_rates(), constant_rate_causes
    )


@kit.custom
def two_rates(answer: Answer) -> None:
    """Each stretch has its own rate, and the two are independent."""

    def case(before: float, after: float, change: float, T: float, runs: int) -> Case:
        means = [0, before * change, before * change + after * (T - change)]
        arguments = before, after, change, T
        return processes.on_line(arguments, lambda t: np.interp(t, [0, change, T], means), T, runs)

    def causes(d: Draws) -> Causes:
        before, after, change, T = d.case.arguments
        too_long = d.mean_is(before * change + after * T)
        constant = d.mean_is(d.case.mean * change / T, 0, change)
        late = d.mean_is(before * change, 0, change) and not d.mean_is(d.case.mean)
        return {
            "The second stretch lasts from `change` to T, which is less than T.": too_long,
            "The two rates seem to be swapped.": d.mean_is(after * change, 0, change),
            "The points are spread as if the rate were constant.": constant,
            "The first stretch is right. Does a gap at the old rate run past the change?": late,
            "The second stretch must start at `change`.": d.points.max() <= max(change, T - change),
        }

    settings = [
        case(1, 6, 4, 10, MEDIUM[1]),
        case(0.5, 0.2, 3, 5.5, TINY[1]),
        case(1600, 300, 1.5, 3.5, BIG[1]),
    ]
    processes.poisson_process(answer, cases.times, settings, causes)
