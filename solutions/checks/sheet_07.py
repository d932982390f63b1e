"""Time change."""

import numpy as np
from scipy import stats

from pplab.checks import kit
from pplab.checks.answer import Answer, advising
from pplab.checks.kit import cases, laws, processes, values
from pplab.model.arguments import Floats

median_first_fault = kit.number(
    (3 * np.log(2)) ** (1 / 3),
    slips={
        "That is the median on the rate-1 clock. Carry it back to the real one.": np.log(2),
        "The median of an Exp(1) time is not its mean.": 3 ** (1 / 3),
        "It is the probability of no fault that must be 1/2, not the mean count.": 1.5 ** (1 / 3),
        "Invert Λ, not λ.": np.log(2) ** 0.5,
        "Check the constant in Λ.": np.log(2) ** (1 / 3),
    },
    hint="What is P(S₁ > t)?",
    praise="The change of clock carries the median of an exponential to the median of the wait.",
)


def _wrong_clock(S: Floats) -> str:
    """What to say if these times, a row a run, are wrong: which clock has them at rate 1?"""
    if S[:, 0].max() == 0:
        return "The time 0 is the start, not a jump."
    clocks = {
        "": S**3 / 3,
        "These are the times of a rate-1 process: they still need mapping.": S,
        "You have inverted λ, where it is its integral Λ that must be inverted.": S**2,
        "Check the constant in Λ.": S**3,
        "The constant in Λ is on the wrong side.": 3 * S**3,
        "You have applied Λ, where we need its inverse.": np.cbrt(3 * S),
        "Add up the exponentials first, and map the sums.": (np.diff(S, prepend=0) ** 3 / 3).cumsum(
            axis=1
        ),
    }
    for advice, sums in clocks.items():
        if abs(sums[:, -1].mean() / S.shape[1] - 1) < 0.03:
            return advice
    return ""


@kit.custom
def first_jumps(answer: Answer) -> None:
    """On the clock Λ, its gaps are independent unit exponentials."""

    def jumps(n: int, rng: np.random.Generator) -> Floats:
        result = values.numbers(answer, answer(n, rng), f"a flat array of {n} times", (n,))
        return cases.times(answer, result)

    laws.uses_its_rng(answer, lambda rng: jumps(20, rng))
    total = 0.0
    for n, runs in [(20, 2500), (1, 2000), (2, 4000), (500, 120)]:
        S = np.array([jumps(n, answer.rng) for _ in range(runs)])
        clock = S**3 / 3
        with processes.reported(answer, runs), advising(_wrong_clock(S)):
            last = stats.gamma(n)
            laws.continuous_law(
                answer, S[:, -1], lambda t, last=last: last.cdf(t**3 / 3), "time of the last jump"
            )
            laws.continuous_law(
                answer, S[:, 0], lambda t: stats.expon.cdf(t**3 / 3), "time of the first jump"
            )
            gaps = np.diff(clock, prepend=0).ravel()
            laws.exponential_gaps(answer, gaps, "gap on the rate-1 clock")
        total += clock[:, -1].sum()
    laws.overall_rate(answer, total, stats.gamma(120_000))


@kit.custom
def table_inverse(answer: Answer) -> None:
    """It inverts Λ exactly, and takes the left end of every flat stretch."""

    def levels(edges: Floats, rates: Floats) -> Floats:
        return np.concatenate([[0], np.cumsum(rates * np.diff(edges))])

    def right(edges: Floats, rates: Floats, s: Floats) -> Floats:
        table, times = levels(edges, rates), []
        for level in s:
            end = table.searchsorted(level) + 1  # the first edge at which Λ reaches the level
            times.append(np.interp(level, table[:end], edges[:end]))
        return np.array(times)

    slips: values.Slips = {
        "Where Λ is flat, we want the smallest time at which it "
        "has that value.": lambda edges, rates, s: np.interp(s, levels(edges, rates), edges),
        "A stretch adds its rate times its length to Λ.": lambda edges, rates, s: np.interp(
            s, np.cumsum([0, *rates]), edges
        ),
        "That is Λ itself, where we need its inverse.": lambda edges, rates, s: np.interp(
            s, edges, levels(edges, rates)
        ),
    }
    tables = [
        ([0, 2, 5], [1.5, 4], [1.5, 3, 7, 15]),
        ([0, 7, 9, 12, 14], [0, 4, 0, 2.5], [1, 7.5, 9, 12]),
        ([0, 7, 9, 12, 14, 20], [0, 4, 0, 2.5, 0], [4, 8, 13]),
    ]
    inputs = [tuple(np.array(part, float) for part in table) for table in tables]
    values.agrees(answer, right, inputs, slips, "Find the stretch first, and then the place in it.")
