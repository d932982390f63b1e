"""Method 1."""

from contextlib import nullcontext

import numpy as np
from scipy import stats

from pplab.checks import kit
from pplab.checks.answer import Answer, advising
from pplab.checks.kit import cases, processes, values
from pplab.checks.kit.cases import Causes, Draws
from pplab.model.arguments import Floats, Integers


def constant_rate_causes(d: Draws) -> Causes:
    """The usual slips in a sampler of (rate, T), by either method."""
    rate, T = d.case.arguments
    mean = rate * T

    def gaps_have(gap: float, variance: float) -> bool:
        return d.mean_is(T / gap + (variance / gap**2 - 1) / 2)  # a renewal process's mean count

    if d.mean_is(mean) and abs(d.counts.mean() - mean) < 0.5:
        return {"All the times lie below 1, but the window runs to T.": d.mean_is(mean, 0, 1)}
    scale = gaps_have(rate, rate**2)
    shift = gaps_have(rate + 1, 1) or gaps_have(1 / rate + 1, 1)
    lost = d.mean_is(mean - 1 + np.exp(-mean))
    capped = np.mean(d.counts == d.counts.max()) > 0.1 and d.counts.var() > 0.1
    return {
        "The rate was used as a scale: NumPy's `exponential` takes the scale, 1/rate, and a "
        "logarithm must be divided by the rate.": scale,
        "SciPy's first argument is `loc`, a shift: `stats.expon` needs `scale=`.": shift,
        "About one arrival a path is lost. Is the first skipped, or the last one dropped?": lost,
        "There is about one arrival a path too many.": d.mean_is(mean + 1),
        "The count seems to be capped: a fixed batch of gaps can run out before T.": capped,
        "The mean count must grow with T.": d.mean_is(rate) or d.mean_is(rate / T),
        "The rate seems to play no part.": d.mean_is(T),
        "The logarithm must be the natural one.": d.mean_is(mean * np.log(10)),
    }


N = stats.poisson(2)
third_call = kit.number(
    N.cdf(2),
    slips={
        "That is the probability that the third call has come by then.": N.sf(2),
        "If three calls have come by then, the third is not late.": N.cdf(3),
        "Two calls is only one of the ways in which the third can be late.": N.pmf(2),
        "That is the probability that the first call is late.": N.pmf(0),
        "The mean count is the rate times the time.": stats.poisson.cdf(2, 8),
    },
    hint="Say the same thing in terms of N(4).",
    praise="The third call is late exactly when at most two have come.",
)


@kit.custom
def exponential_by_inversion(answer: Answer) -> None:
    """It turns uniform numbers into exponential gaps with the right rate."""
    u = np.array([0.1, 0.5, 0.75, 0.999])
    first = values.numbers(answer, answer(u, 0.5), "an array as long as u", u.shape)
    rising = abs(first[-1]) >= abs(first[0])  # from 1 − u or from u: either will do

    def right(u: Floats, rate: float) -> Floats:
        return -np.log(1 - u if rising else u) / rate

    slips: values.Slips = {
        "A higher rate should give shorter gaps.": lambda u, rate: right(u, 1 / rate),
        "Gaps are positive, and the logarithm of a number below 1 is not.": lambda u, rate: (
            -right(u, rate)
        ),
        "The rate seems to play no part.": lambda u, _: right(u, 1),
        "The logarithm must be the natural one.": lambda u, rate: right(u, rate) / np.log(10),
        "That is the CDF, where we need its inverse.": lambda u, rate: -np.expm1(-rate * u),
    }
    inputs = [(u, 0.5), (u, 4), (answer.rng.uniform(0.001, 0.999, 50), 1.3)]
    values.agrees(answer, right, inputs, slips, "Each gap must be computed from its own u.")


@kit.custom
def method_1(answer: Answer) -> None:
    """Its counts, its times and their independence are those of a Poisson process."""
    processes.poisson_process(
        answer, cases.count_and_times, processes.constant_rates(), constant_rate_causes
    )


@kit.custom
def count_at(answer: Answer) -> None:
    """It counts an arrival at exactly t, allows t = T, and refuses to look past the window."""
    S = np.array([0.4, 0.9, 2.5, 2.75])
    inputs = [(3.0, S, t) for t in (1.0, 0.1, 0.9, 0, 2.9, 3)]
    inputs += [(2.75, S, 2.75), (5, np.array([]), 2), (9, np.array([1.0, 2, 2, 3]), 2)]
    for T, times, t in inputs:
        right = np.sum(times <= t)
        slips = {
            "An arrival at exactly t counts.": np.sum(times < t),
            "That is one too few: a position in S is not a count.": right - 1,
            "That is the number of arrivals after t.": len(times) - right,
        }
        with advising("The end of the window, t = T, is allowed.") if t == T else nullcontext():
            seen = values.whole(answer, answer(T, times, t), "N(t)")
        values.same(answer, seen, right, slips)
    for t in (3.001, 7):
        values.refuses(answer, (3, S, t), "nothing is known about the time after T.")


@kit.custom
def discrete_by_inversion(answer: Answer) -> None:
    """It is the generalised inverse, at the jumps and on the flat parts of the CDF too."""

    def right(u: Floats, pmf: Floats) -> Integers:
        return (np.cumsum(pmf) < u[:, None]).sum(axis=1)

    slips: values.Slips = {
        "When u equals F(k), the smallest value with F ≥ u is k itself.": lambda u, pmf: (
            np.cumsum(pmf) <= u[:, None]
        ).sum(axis=1),
        "The values start at 0.": lambda u, pmf: right(u, pmf) + 1,
        "Compare u with the CDF, not with the pmf.": lambda u, pmf: np.searchsorted(pmf, u),
    }
    inputs = [
        (np.array([0.1, 0.3, 0.6, 0.95]), np.array([0.25, 0.25, 0.5])),
        (np.array([0.25, 0.26, 0.5, 0.51]), np.array([0.25, 0, 0.25, 0, 0.5])),
        (answer.rng.random(40), np.array([0, 0.125, 0.5, 0, 0.375])),
    ]
    values.agrees(answer, right, inputs, slips, "Look for the smallest k with F(k) ≥ u.")
