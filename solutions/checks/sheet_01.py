"""Method 1."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats, Integers
from pplab_checker import kit
from pplab_checker.answer import Answer, advising
from pplab_checker.kit import cases, processes, values
from pplab_checker.kit.cases import Causes, Draws
from pplab_checker.kit.slips import Slips, diagnosed, each
from pplab_checker.results import parts_of

from .inputs import how_many, quarters
from .samplers import Rng, renewal, scattered, shortcuts

N = stats.poisson(2)
third_call = kit.number(
    N.cdf(2),
    slips={
        "That is the probability that the third call has come by then.": N.sf(2),
        "If three calls have come by then, the third is not late.": N.cdf(3),
        "If two calls have come by then, the third is still late.": N.cdf(1),
        "Two calls is only one of the ways in which the third can be late.": N.pmf(2),
        "That is P(N(4) = 3). The third call is late if fewer have come.": N.pmf(3),
        "A late call means few calls, not many.": [N.sf(3), N.sf(1)],
        "It may also be that no call has come at all.": N.cdf(2) - N.pmf(0),
        "That is the probability that the first call is late.": N.pmf(0),
        "That asks each of three gaps to be long. It is their sum that counts.": N.pmf(0) ** 3,
        "A sum of three gaps is not exponential.": np.exp(-4 / 6),
        "The mean count is the rate times the time.": [
            stats.poisson.cdf(2, mean) for mean in (8, 0.5, 4)
        ],
        "SciPy's third argument is `loc`, a shift. Write `scale=1/rate`.": stats.gamma.sf(
            4, 3, 0.5
        ),
        "The term for two calls needs its 2!.": 7 * np.exp(-2),
    },
    hint="Say the same thing in terms of N(4).",
    praise="That is right. The third call is late exactly when at most two have come.",
)


@kit.custom
def exponential_by_inversion(answer: Answer) -> None:
    """It turns uniform numbers into exponential gaps with the right rate."""
    u = np.array([0.1, 0.5, 0.75, 0.999])
    first = abs(np.ravel(parts_of(answer(u, 0.5))[:1]))
    rising = len(first) < 2 or first[-1] >= first[0]  # from 1 − u or from u: either will do

    def right(u: Floats, rate: float) -> Floats:
        return -np.log(1 - u if rising else u) / rate

    slips: Slips = {
        "That multiplies by the rate. A higher rate should give shorter gaps.": lambda u, rate: (
            right(u, 1 / rate)
        ),
        "A minus sign is lost: gaps are positive, and the logarithm of a number below 1 is not.": (
            lambda u, rate: -right(u, rate)
        ),
        "The logarithm must be the natural one.": lambda u, rate: right(u, rate) / np.log(10),
        "That is the CDF, where we need its inverse.": lambda u, rate: -np.expm1(-rate * u),
        "That is the density, where we need the inverse of the CDF.": lambda u, rate: (
            rate * np.exp(-rate * u)
        ),
        "The rate belongs outside the logarithm.": [
            lambda u, rate: -np.log((1 - u) / rate),
            lambda u, rate: -np.log(u / rate),
            lambda u, rate: -np.log(1 - u / rate),
        ],
        "The logarithm of 1 − u is not 1 minus the logarithm of u.": [
            lambda u, rate: (1 - np.log(u)) / rate,
            lambda u, rate: (np.log(u) - 1) / rate,
        ],
    }
    inputs = [(u, 0.5), (u, 4), (answer.rng.uniform(0.001, 0.999, 50), 1.3)]
    values.agrees(answer, right, inputs, slips, "Solve u = F(x) for x, for each u.")


def plain(rate: float, T: float, rng: Rng) -> Floats:
    return scattered(rate * T, 0, T, rng)


def _causes(draws: Draws) -> Causes:
    whole = int(draws.case.mean)
    rounded = draws.mean_is(whole) and abs(draws.counts.var() - whole) < 0.1 * whole
    return {
        **shortcuts(draws),
        "Neither T nor the mean count need be a whole number: do not round them.": (
            whole < draws.case.mean and rounded
        ),
    }


def constant_rate(answer: Answer, slips: Slips, hint: str) -> None:
    """The test of either method. Its slips return S alone."""

    def counted(sampler: Callable[..., Floats]) -> Callable[..., Any]:
        def both(rate: float, T: float, rng: Rng) -> Any:
            S = sampler(rate, T, rng)
            return len(S), S

        return both

    either: Slips = {
        "The first arrival of each path is lost.": lambda rate, T, rng: plain(rate, T, rng)[1:],
        "The last arrival of each path is lost.": lambda rate, T, rng: plain(rate, T, rng)[:-1],
        "The time 0 is stored, but it is the start, not an arrival.": (
            lambda rate, T, rng: np.append(0, plain(rate, T, rng))
        ),
        "The time T is stored, but it is the end, not an arrival.": (
            lambda rate, T, rng: np.append(plain(rate, T, rng), T)
        ),
        "That is the lesson's example, with the rate 0.5 and T = 25. Use the arguments.": (
            lambda rate, T, rng: plain(0.5, 25, rng)
        ),
    }
    paired: dict[str, list[Any]] = {}
    for advice, slip in each({**either, **slips}):
        paired.setdefault(advice, []).append(counted(slip))
    processes.poisson_process(
        answer,
        cases.count_and_times,
        processes.constant_rates(),
        _causes,
        right=counted(plain),
        slips=paired,
        hint=hint,
        far_cases=processes.far_constant_rates(),
    )


def _with_gaps(gaps: Callable[..., Any]) -> Callable[..., Floats]:
    return lambda rate, T, rng: renewal(lambda n: gaps(rate, n, rng), T)


def _with_overshoot(rate: float, T: float, rng: Rng) -> Floats:
    return np.append(plain(rate, T, rng), T + rng.exponential(1 / rate))


def _testing_another_gap(rate: float, T: float, rng: Rng) -> Floats:
    times = [0.0]
    while times[-1] + rng.exponential(1 / rate) <= T:
        times.append(times[-1] + rng.exponential(1 / rate))
    return np.array(times[1:])


def _gaps(S: Floats) -> Floats:
    return np.diff(S, prepend=0)


def _poisson_many_gaps(rate: float, T: float, rng: Rng) -> Floats:
    return rng.exponential(1 / rate, rng.poisson(rate * T)).cumsum()


@kit.custom
def method_1(answer: Answer) -> None:
    """Its counts, its times and their independence are those of a Poisson process."""
    slips: Slips = {
        "Your gaps have the mean `rate`, and should have the mean 1/rate. NumPy's `exponential` "
        "takes the scale, 1/rate, and a logarithm must be divided by the rate.": _with_gaps(
            lambda rate, n, rng: rng.exponential(rate, n)
        ),
        "Your gaps are shifted. SciPy's first argument is `loc`: `stats.expon` needs `scale=`.": [
            _with_gaps(lambda rate, n, rng: rate + rng.exponential(1, n)),
            _with_gaps(lambda rate, n, rng: 1 / rate + rng.exponential(1, n)),
        ],
        "The logarithm must be the natural one.": _with_gaps(
            lambda rate, n, rng: -np.log10(rng.random(n)) / rate
        ),
        "Your gaps are uniform, where they should be exponential.": [
            _with_gaps(lambda rate, n, rng: rng.random(n) / rate),
            _with_gaps(lambda rate, n, rng: 2 * rng.random(n) / rate),
        ],
        "The gaps in a path are all equal: draw a new one inside the loop.": lambda rate, T, rng: (
            np.arange(gap := rng.exponential(1 / rate), T, gap)
        ),
        "One gap is tested against T, and another is then added. Draw each gap once, and give it "
        "a name.": _testing_another_gap,
        "Do not draw the number of gaps first: go on until you pass T.": [
            _poisson_many_gaps,
            lambda rate, T, rng: (S := _poisson_many_gaps(rate, T, rng))[S <= T],
        ],
        "Those are the gaps, and S must hold the arrival times, their running totals.": [
            lambda rate, T, rng: _gaps(plain(rate, T, rng)),
            lambda rate, T, rng: np.sort(_gaps(plain(rate, T, rng))),
            lambda rate, T, rng: _gaps(_with_overshoot(rate, T, rng)),
        ],
        "The first arrival of each path is lost, and the one that passes T is kept. Store each "
        "time after you test it, and before you add the next gap.": (
            lambda rate, T, rng: _with_overshoot(rate, T, rng)[1:]
        ),
    }
    constant_rate(answer, slips, "Follow one path by hand, with a print at each step.")


@kit.custom
def count_at(answer: Answer) -> None:
    """It counts an arrival at exactly t, allows t = T, and refuses to look past the window."""

    def right(T: float, S: Floats, t: float) -> int:
        return int(np.sum(S <= t))

    slips: Slips = {
        "An arrival at exactly t counts.": lambda T, S, t: np.sum(S < t),
        "That is one too few: a position in S is not a count.": [
            lambda T, S, t: right(T, S, t) - 1,
            lambda T, S, t: max(right(T, S, t) - 1, 0),
        ],
        "That is the number of arrivals after t.": [
            lambda T, S, t: np.sum(S > t),
            lambda T, S, t: np.sum(S >= t),
        ],
        "That is the length of S, whatever t is. A mask is as long as its array, and its `sum` "
        "counts the true values.": lambda T, S, t: len(S),
        "When t is past the last arrival, all of them count.": lambda T, S, t: np.argmax(S > t),
        "That adds up the times, where we want to count them.": lambda T, S, t: S[S <= t].sum(),
    }
    S = np.array([0.4, 0.9, 2.5, 2.75])
    groups: dict[str, list[Any]] = {
        "": [(3.0, S, t) for t in (1.0, 0.9, 2.6, 2.5)],
        "Before the first arrival the count is 0.": [(3.0, S, 0.1), (3.0, S, 0)],
        "The window ends at T, not at the last arrival.": [(3.0, S, 2.9)],
        "The end of the window, t = T, is allowed.": [(3.0, S, 3), (2.75, S, 2.75)],
        "A path may have no arrivals.": [(5, np.array([]), 2)],
        "Two arrivals at one time are two arrivals.": [(9, np.array([1.0, 2, 2, 3]), 2)],
    }
    with diagnosed(answer, right, [given for group in groups.values() for given in group], slips):
        for note, group in groups.items():
            with advising(note):
                for given in group:
                    values.same(answer, values.whole(answer, answer(*given), "N(t)"), right(*given))
    for t in (3.001, 7):
        values.refuses(answer, (3, S, t), "nothing is known about the time after T.")


def _quantile(u: Floats, pmf: Floats) -> Integers:
    return (np.cumsum(pmf) < u[:, None]).sum(axis=1)


def _random_pmf(rng: Rng) -> tuple[Floats, Floats]:
    """Eighths of probability, of which a value may get none, and u in sixteenths."""
    last = how_many(0, 5, rng)
    pmf = np.bincount(rng.integers(last + 1, size=8), minlength=last + 1) / 8
    return quarters(how_many(1, 5, rng), 3.75, rng) / 4, pmf


discrete_by_inversion = kit.function(
    _quantile,
    inputs=[
        (np.array([0.1, 0.3, 0.6, 0.95]), np.array([0.25, 0.25, 0.5])),
        (np.array([0.25, 0.26, 0.5, 0.51]), np.array([0.25, 0, 0.25, 0, 0.5])),
        (np.random.default_rng(0).random(40), np.array([0, 0.125, 0.5, 0, 0.375])),
    ],
    random_input=_random_pmf,
    slips={
        "When u equals F(k), the smallest value with F ≥ u is k itself.": lambda u, pmf: _quantile(
            u + 1e-12, pmf
        ),
        "That is always one too many: the values start at 0.": lambda u, p: _quantile(u, p) + 1,
        "That is the last k with F(k) below u. We want the first that reaches u.": [
            lambda u, pmf: _quantile(u, pmf) - 1,
            lambda u, pmf: np.maximum(_quantile(u, pmf) - 1, 0),
            lambda u, pmf: _quantile(u + 1e-12, pmf) - 1,
        ],
        "Compare u with the CDF, the running total of the pmf, and not with the pmf itself.": [
            lambda u, pmf: np.searchsorted(pmf, u),
            lambda u, pmf: np.argmax(pmf >= u[:, None], axis=1),
            lambda u, pmf: np.sum(pmf < u[:, None], axis=1),
        ],
        "That goes on past the first k with F(k) ≥ u. Stop there, with `break`.": [
            lambda u, pmf: np.nonzero(np.cumsum(pmf) >= u[:, None])[1],
            lambda u, pmf: np.full(len(u), len(pmf) - 1),
        ],
        "That is F(k), where we want k itself.": lambda u, pmf: np.cumsum(pmf)[_quantile(u, pmf)],
        "`np.searchsorted` takes the sorted table first, and then what to look up in it.": (
            lambda u, pmf: np.searchsorted(u, np.cumsum(pmf))
        ),
        "That is the k whose F(k) is nearest to u. We want the first that reaches u.": (
            lambda u, pmf: abs(np.cumsum(pmf) - u[:, None]).argmin(axis=1)
        ),
    },
    hint="Look for the smallest k with F(k) ≥ u.",
    praise="It is the generalised inverse, at the jumps and on the flat parts of the CDF too.",
)
