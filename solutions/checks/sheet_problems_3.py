"""Problem set 3: inference and models."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab_checker import kit
from pplab_checker.answer import Answer
from pplab_checker.feedback import beside
from pplab_checker.kit import cases, far, laws, processes, values
from pplab_checker.kit.slips import Slips, diagnosed

from .quantities import Cap, from_pmf, random_number, successes
from .samplers import Rng

# 1. A pump on trial

FAILURES = stats.poisson(0.004 * 600)
pump_approved = kit.number(
    FAILURES.cdf(1),
    slips={
        "That is the chance of at most two failures. After n failures, the upper end comes from "
        "the shape n + 1.": FAILURES.cdf(2),
        "That is the chance of no failure. Must the record be spotless?": FAILURES.pmf(0),
        "That is the chance of exactly one failure. Which other counts pass?": FAILURES.pmf(1),
        "That is the chance that the estimate meets the limit. The rule asks more: the whole "
        "interval must.": [FAILURES.cdf(5), FAILURES.cdf(6)],
        "That is for a pump whose rate is the limit, 0.01. This one has 0.004.": 7 * np.exp(-6),
        "That is a level of the interval. The chance of approval depends on the true rate.": [
            0.95,
            0.975,
            0.025,
        ],
    },
    hint="Which counts give an upper end below the limit?",
    praise="That is right. Even a pump that is well within the limit usually fails so short a "
    "trial.",
)

FIRST, SECOND = stats.gamma.ppf(0.975, [1, 2])
approved_by_peeking = kit.number(
    0.025 + FIRST * np.exp(-SECOND),
    slips={
        "That is the chance at one of the two moments alone. The maker may use either.": 0.025,
        "That adds the chances of two events that overlap.": [
            0.05,
            0.025 + SECOND * np.exp(-SECOND),
        ],
        "That treats the two moments as independent, but the later count includes the earlier.": [
            1 - 0.975**2,
            0.025 + 0.975 * SECOND * np.exp(-SECOND),
        ],
        "After one failure, the pump must also go on without another until the second moment.": (
            0.025 + FIRST * 0.025
        ),
        "That is for one look, at 600 hours.": 7 * np.exp(-6),
        "That is the chance of approval after exactly one failure. It can also come before any.": (
            FIRST * np.exp(-SECOND)
        ),
        "That waits until 600 hours after one failure. The maker can stop sooner.": (
            0.025 + FIRST * np.exp(-6)
        ),
        "That is for the rate 0.004 of part (a). This pump has the rate 0.01.": (
            np.exp(-0.4 * FIRST) + 0.4 * FIRST * np.exp(-0.4 * SECOND)
        ),
    },
    hint="Split the event by the number of failures at the moment of approval.",
    praise="That is right. Each moment alone has the chance 0.025, and a choice of moments has "
    "more.",
)


def _trial(
    rate: float,
    deadlines: Floats,
    rng: Rng,
    *,
    passes: Callable[..., Any] = lambda counts, n: (counts <= n).any(),
) -> bool:
    counts = rng.poisson(rate * np.diff(deadlines, prepend=0)).cumsum()
    return bool(passes(counts, np.arange(len(deadlines))))


def _trial_law(rate: float, deadlines: Floats) -> Any:
    """`waiting[k]` is the chance of k failures so far, and no approval yet."""
    k, approved = np.arange(len(deadlines)), 0.0
    waiting = 1.0 * (k == 0)
    for n, length in enumerate(np.diff(deadlines, prepend=0)):
        waiting = np.convolve(waiting, stats.poisson.pmf(k, rate * length))[: len(k)]
        approved, waiting[n] = approved + waiting[n], 0
    return stats.bernoulli(approved)


peeking_trial = random_number(
    _trial,
    law=_trial_law,
    inputs=[
        (2, np.arange(1, 13) / 2),
        (0.5, np.array([3, 3.5, 4, 20])),
        (0.02, np.array([120.0, 230])),
    ],
    edge_cases={"There may be only one deadline.": (0.3, np.array([2.0]))},
    far_inputs={"grid": (2e4, np.array([1e-4, 1.5e-4])), "window": (1e-4, np.array([2e4, 3e4]))},
    # About 1,500 failures come before the first of these deadlines, and the last allows 1,199.
    caps=[Cap((100, np.linspace(15, 16, 1200)), likely=(0, 0))],
    what="result (with True as 1)",
    slips={
        "That approves as often as one look at the last deadline does. Any deadline will do.": (
            partial(_trial, passes=lambda counts, n: counts[-1] <= n[-1])
        ),
        "That approves as often as one look at the first deadline does. Does a `return` end your "
        "loop too soon?": partial(_trial, passes=lambda counts, n: counts[0] == 0),
        "That approves as seldom as if every deadline had to be met. One is enough.": partial(
            _trial, passes=lambda counts, n: (counts <= n).all()
        ),
        "That approves as if one failure fewer were allowed. `deadlines[n]` allows n.": partial(
            _trial, passes=lambda counts, n: (counts < n).any()
        ),
        "That approves as if one failure more were allowed. `deadlines[0]` allows none.": partial(
            _trial, passes=lambda counts, n: (counts <= n + 1).any()
        ),
        "That compares the gaps with the deadlines. Add them up, to get the times of failure.": (
            lambda rate, deadlines, rng: (
                rng.exponential(1 / rate, len(deadlines)) > deadlines
            ).any()
        ),
        "That approves as often as if each deadline had a new pump. All the counts must come from "
        "one path.": lambda rate, deadlines, rng: (
            rng.poisson(rate * deadlines) <= np.arange(len(deadlines))
        ).any(),
        "That behaves as if the rate were upside down. NumPy's `exponential` takes the scale, "
        "1/rate.": lambda rate, deadlines, rng: _trial(1 / rate, deadlines, rng),
    },
    hint="Print one path, and its count at each deadline.",
    praise="It approves as often as it should, on each list of deadlines that I tried.",
)


# 2. The ferry

BOARDING = 2 - np.exp(-0.6) - np.exp(-5.4)
empty_jetty = kit.number(
    BOARDING / 6,
    slips={
        "That is for even gaps of 10 minutes.": (1 - np.exp(-3)) / 3,
        "That gives the two gaps equal weights, but more passengers come in the long one.": (
            (1 - np.exp(-0.6)) / 1.2 + (1 - np.exp(-5.4)) / 10.8
        ),
        "That is the share of the ferries that find the jetty empty.": 1 - BOARDING / 2,
        "That is the chance of an empty jetty at the end of the passenger's gap. The passenger "
        "comes part of the way through it.": 0.1 * np.exp(-0.6) + 0.9 * np.exp(-5.4),
        "That puts a mean time into the exponential. Average the exponential itself.": [
            np.exp(-0.3 * 8.2),
            np.exp(-0.3 * 5),
            np.exp(-0.3 * 10),
            0.1 * np.exp(-0.3) + 0.9 * np.exp(-2.7),
        ],
        "That counts a first passenger in every gap, but a gap may have none.": 2 / 6,
        "That is for one cycle of 20 minutes, and is not yet a share.": [BOARDING, BOARDING / 0.3],
        "That divides a number of passengers by 20 minutes. A share needs like over like.": (
            BOARDING / 20
        ),
    },
    hint="How many passengers in one cycle are the first in their gap, on average?",
    praise="That is right. It is also the share of the time for which the jetty is empty.",
)


def _found(
    rate: float,
    ferries: Floats,
    rng: Rng,
    *,
    load: Callable[..., Any] = lambda means, rng: rng.poisson(means),
    seen: Callable[..., Any] = np.arange,
) -> Floats:
    """`load` draws the number who board each ferry, and `seen(n)` is what n of them found."""
    loads = load(rate * np.diff(ferries, prepend=0), rng)
    return np.concatenate([seen(n) for n in loads])


JETTY_SLIPS: Slips = {
    "Your passengers count themselves. Each finds only those who came earlier.": partial(
        _found, seen=lambda n: np.arange(n) + 1
    ),
    "Your passengers count all who board with them, even those who come later.": [
        partial(_found, seen=lambda n: np.full(n, n - 1)),
        partial(_found, seen=lambda n: np.full(n, n)),
    ],
    "That is what each ferry finds. We want a number for each passenger.": partial(
        _found, seen=lambda n: [n]
    ),
    "Your jetty is never cleared. Each ferry takes everyone who is waiting.": (
        lambda rate, ferries, rng: _found(rate, ferries[-1:], rng)
    ),
    "The passengers for the first ferry are missing. They come from time 0 on.": (
        lambda rate, ferries, rng: _found(rate, ferries[1:] - ferries[0], rng)
    ),
    "That reads `ferries` as gaps, and they are times of departure.": (
        lambda rate, ferries, rng: _found(rate, ferries.cumsum(), rng)
    ),
    "That behaves as if the rate were upside down. NumPy's `exponential` takes the scale, "
    "1/rate.": lambda rate, ferries, rng: _found(1 / rate, ferries, rng),
}


def _queues(answer: Answer, result: Any) -> Floats:
    found = values.numbers(answer, result, "a flat array, with a number for each passenger,", (-1,))
    before = np.append(-1, found[:-1])
    if (odd := (found != 0) & (found != before + 1)).any():
        i = int(odd.argmax())
        who = f"passenger {i + 1} finds {found[i]:g}"
        who += f", where the one before found {before[i]:g}" if i else ""
        raise kit.Wrong(
            "impossible values",
            f"In a run of {answer.last_call}, {who}. The first passenger finds 0, and each later "
            "one finds either 0 or one more than the passenger before.",
        )
    return found


@kit.custom
def jetty_crowds(answer: Answer) -> None:
    """The number of passengers has the right law, as have the numbers of them who find 0, 1 and 3
    people waiting."""
    inputs = [(0.4, np.array([13.0, 16, 29, 32])), (2.5, np.array([1, 1.2, 3, 3.5, 3.6]))]
    runs, hint = 3000, "Print the arrival times of one short run, beside what each passenger found."

    def draw(arguments: tuple[Any, ...], rng: Rng) -> Floats:
        return _queues(answer, answer(*arguments, rng))

    with diagnosed(answer, _found, inputs, JETTY_SLIPS, hint, runs=[runs] * 2):
        laws.uses_its_rng(answer, partial(draw, inputs[0]))
        for rate, ferries in inputs:
            seen = list(answer.sample(partial(draw, (rate, ferries)), runs))
            with processes.reported(answer, len(seen)):
                counts = np.array([len(found) for found in seen])
                laws.poisson_counts(answer, counts, rate * ferries[-1], "number of passengers")
                for k in (0, 1, 3):  # in a gap, one passenger finds k if more than k come
                    law = successes(stats.poisson.sf(k, rate * np.diff(ferries, prepend=0)))
                    finders = np.array([np.count_nonzero(found == k) for found in seen])
                    laws.discrete_law(answer, finders, law, f"number of passengers who find {k}")

    def all_passengers_come(arguments: tuple[Any, ...], runs: int) -> None:
        rate, ferries = arguments
        counts = [len(found) for found in answer.sample(partial(draw, arguments), runs)]
        with processes.reported(answer, len(counts)):
            laws.far_counts(answer, counts, rate * ferries[-1], "number of passengers")

    far_inputs = {
        "grid": (3e4, np.array([2e-4, 3e-4, 6e-4])),
        "window": (0.003, np.array([2000.0, 3000, 6000])),
        "batch": (0.3, np.array([1.5])),
        "cap": (1200, np.array([0.2, 9])),
    }
    far.try_on(answer, all_passengers_come, far_inputs)


# 3. Wearing out

SCORE = np.log(1000 / np.array([680, 850, 900, 960])).sum()
wear_pvalue = kit.number(
    stats.gamma.cdf(2 * SCORE, 4),
    slips={
        "That is for the shape 5, or a Poisson count of more than 4. The sum has four terms, and "
        "the count must be at least 4.": stats.gamma.cdf(2 * SCORE, 5),
        "That is for the shape 3. A Gamma(k, b) time is at most w when a Poisson count is at "
        "least k.": stats.gamma.cdf(2 * SCORE, 3),
        "That tests b = 1, a constant rate. The claim is b = 2.": stats.gamma.cdf(SCORE, 4),
        "That takes b for the scale of the gamma law, and it is the rate.": stats.gamma.cdf(
            SCORE / 2, 4
        ),
        "SciPy's third argument is `loc`, a shift. Write `scale=1/rate`.": [
            stats.gamma.cdf(SCORE, 4, 2),
            stats.gamma.cdf(SCORE, 4, 0.5),
        ],
        "That is the other tail. Failures that crowd towards the end make W small.": (
            stats.gamma.sf(2 * SCORE, 4)
        ),
        "That counts both tails, and we ask only about faster wear.": (
            2 * stats.gamma.cdf(2 * SCORE, 4)
        ),
        "That is one term of the Poisson tail.": stats.poisson.pmf(4, 2 * SCORE),
        "That is W itself. How likely is so small a value?": SCORE,
        "That uses logarithms to the base 10.": stats.gamma.cdf(2 * SCORE / np.log(10), 4),
    },
    hint="Find W, and write its gamma CDF as the tail of a Poisson count.",
    praise="That is right, and it needed no estimate of c.",
)


def _score(
    c: float,
    b: float,
    n: int,
    rng: Rng,
    *,
    times: Callable[..., Floats] = lambda gaps, b: gaps.cumsum() ** (1 / b),
) -> float:
    S = times(rng.exponential(1 / c, n), b)
    return np.log(S[-1] / S[:-1]).sum()


def _score_law(c: float, b: float, n: int) -> Any:
    law = stats.gamma(n - 1, scale=1 / b)
    return law.cdf, (0, law.isf(1e-7))


wear_score = random_number(
    _score,
    law=_score_law,
    inputs=[(0.3, 2.5, 6), (4, 3.5, 2), (2, 1.4, 12)],
    edge_cases={"b is below 1, so the machine fails less often as it ages.": (1.5, 0.6, 4)},
    far_inputs={"grid": (1e7, 2.5, 4), "window": (1e-9, 2.5, 4)},
    caps=[Cap((3, 2.5, 10_500), laws.likely_range(stats.gamma(10_499, scale=1 / 2.5)))],
    what="value of W",
    slips={
        "That is W for the power 1/b. To get the times, apply the inverse of Λ, and not Λ.": (
            lambda c, b, n, rng: _score(c, 1 / b, n, rng)
        ),
        "That is W for a constant rate. Are the times still on the rate-1 clock?": (
            lambda c, b, n, rng: _score(c, 1, n, rng)
        ),
        "That takes the power of each gap. Add the rate-1 gaps first, and then invert Λ.": partial(
            _score, times=lambda gaps, b: (gaps ** (1 / b)).cumsum()
        ),
        "That is W for the power b − 1, which belongs to the intensity. The clock is Λ.": (
            lambda c, b, n, rng: _score(c, b - 1, n, rng)
        ),
        "That is W for the power b + 1. Λ is the mean count already, and needs no integrating.": (
            lambda c, b, n, rng: _score(c, b + 1, n, rng)
        ),
        "That is W for n + 1 failures. The n-th ends the watch, which leaves n − 1 terms.": (
            lambda c, b, n, rng: _score(c, b, n + 1, rng)
        ),
        "That is W with gaps in place of times. Add up the unit exponentials first.": [
            partial(_score, times=lambda gaps, b: gaps ** (1 / b)),
            partial(_score, times=lambda gaps, b: np.sort(gaps) ** (1 / b)),
        ],
        "That is −W. The last time goes on top of each ratio.": lambda *given: -_score(*given),
        "That is the mean of the logarithms, and W is their sum.": lambda c, b, n, rng: (
            _score(c, b, n, rng) / (n - 1)
        ),
    },
    hint="Print the times of one run. Is c times their b-th power near 1, 2, 3, and so on?",
    praise="Its values follow the gamma law of part (a).",
)


# 4. Never on a Sunday

WEEK = np.array([19, 34, 33, 36, 35, 29, 5])
MISFIT = stats.chisquare(WEEK[:6]).statistic
six_days_pvalue = kit.number(
    stats.chi2.sf(MISFIT, 5),
    slips={
        "That is for all seven days. Leave the Sundays out.": stats.chisquare(WEEK).pvalue,
        "That has six degrees of freedom. The total is fixed, which takes one away.": (
            stats.chi2.sf(MISFIT, 6)
        ),
        "That has four degrees of freedom. Fixing the total and estimating the mean are the same "
        "thing, and cost one between them.": stats.chi2.sf(MISFIT, 4),
        "That is the statistic. We want its p-value.": [MISFIT, stats.chisquare(WEEK).statistic],
        "That counts both tails. Here only a large misfit speaks against the model.": (
            2 * stats.chi2.sf(MISFIT, 5)
        ),
        "That expects a share of all 191 explosions, but the Sundays' have been left out.": [
            stats.chi2.sf(np.sum((WEEK[:6] - mean) ** 2) / mean, 5) for mean in (191 / 6, 191 / 7)
        ],
        "That divides each square by the observed count, and not by the expected one.": (
            stats.chi2.sf(np.sum((WEEK[:6] - 31) ** 2 / WEEK[:6]), 5)
        ),
        "That leaves out a day other than Sunday. Day 0 was a Tuesday.": [
            stats.chisquare(np.delete(WEEK, day)).pvalue for day in range(6)
        ],
    },
    hint="Does your table match the figure? Round each d before you make it an integer.",
    praise="That is right. The six days differ no more than chance would often make them.",
)


def _table(n: int, days: int, rng: Rng) -> Any:
    return np.bincount(rng.integers(days, size=n), minlength=days)


def _least_law(n: int, days: int) -> Any:
    """The table is one of independent Poisson counts, given that their total is n."""
    k, at_least = np.arange(n + 1), []
    pmf = stats.poisson.pmf(k, n / days)
    for least in range(n // days + 2):
        total = np.ones(1)
        for _ in range(days):
            total = np.convolve(total, pmf * (k >= least))
        at_least.append(total[n])
    return from_pmf(-np.diff(at_least))


def _least_seen(n: int, days: int, rng: Rng) -> int:
    table = _table(n, days, rng)
    return table[table > 0].min()


quietest_weekday = random_number(
    lambda n, days, rng: _table(n, days, rng).min(),
    law=_least_law,
    inputs=[(140, 9), (7, 4), (30, 2)],
    edge_cases={"There are fewer events than days.": (3, 5)},
    far_inputs={},
    # Each of the two counts has the mean 6,000 and the standard deviation 55.
    caps=[Cap((12_000, 2), likely=(5690, 6000))],
    what="smallest count",
    slips={
        "That behaves like the count of one fixed day. We want the least of all the counts.": (
            lambda n, days, rng: _table(n, days, rng)[0]
        ),
        "That behaves like the largest count.": lambda *given: _table(*given).max(),
        "That behaves like the number of a day. We want the count on that day.": (
            lambda *given: _table(*given).argmin()
        ),
        "That behaves like the least of independent counts, but they must add up to n.": [
            lambda n, days, rng: rng.poisson(n / days, days).min(),
            lambda n, days, rng: min(_table(n, days, rng)[0] for _ in range(days)),
        ],
        "That passes over a day with no events, whose count is 0.": [
            _least_seen,
            lambda n, days, rng: np.bincount(rng.integers(days, size=n)).min(),
        ],
        "That behaves like a week with one day fewer. `rng.integers` leaves out its upper end.": (
            lambda n, days, rng: _table(n, days - 1, rng).min()
        ),
        "Your result is always 0. Does your table have a place for a day that is never drawn?": (
            lambda n, days, rng: 0
        ),
    },
    hint="Print one table. Does it have `days` entries, even when some are 0, and add up to n?",
    praise="It has the law of the smallest count, even when a day can be empty.",
    runs=3000,
)


# 5. Warning signs

CRASHES = stats.nbinom(3, 2 / 3)
BEFORE = 65.5 / 17  # the mean count, given that it is at least 3
crashes_after_sign = kit.number(
    (3 + BEFORE) / 3,
    slips={
        "That is the mean for all junctions. A bad first year is evidence of a high rate.": 1.5,
        "That is their mean count in the first year, which was part rate and part luck.": BEFORE,
        "That is for a junction with exactly 3 crashes. Some of those chosen had more.": 2,
        "That is for more than 3 crashes. A junction with exactly 3 gets a sign too.": (
            3 + CRASHES.expect(lb=4, conditional=True)
        )
        / 3,
        "That takes the first year's count to be Poisson. Over all junctions, it varies more.": (
            3 + stats.poisson(1.5).expect(lb=3, conditional=True)
        )
        / 3,
        "That has not been divided by the probability of getting a sign.": [
            (3 + BEFORE) / 3 * CRASHES.sf(2),
            (3 + BEFORE * CRASHES.sf(2)) / 3,
        ],
        "The year of watching also adds 1 to the gamma law's rate.": (3 + BEFORE) / 2,
        "That has 1/3 where the negative binomial needs b/(b + 1) = 2/3.": [
            (3 + stats.nbinom(3, 1 / 3).expect(lb=3, conditional=True)) / (b + 1) for b in (2, 0.5)
        ],
    },
    hint="Find the mean for a junction that had n crashes, and then average over the chosen n.",
    praise="That is right. It lies between their own first year and the mean of all junctions.",
)


def _chosen(a: float, b: float, threshold: int, rng: Rng) -> tuple[float, int]:
    """The rate and the first count of a junction that gets a sign."""
    while True:
        rate = rng.gamma(a, 1 / b)
        count = rng.poisson(rate)
        if count >= threshold:
            return rate, count


def _next_year(a: float, b: float, threshold: int, rng: Rng) -> int:
    return rng.poisson(_chosen(a, b, threshold, rng)[0])


def _next_year_law(a: float, b: float, threshold: int) -> Any:
    first, second = np.arange(threshold, 120), np.arange(120)
    predictive = stats.nbinom.pmf(second, a + first[:, None], (b + 1) / (b + 2))
    return from_pmf(stats.nbinom.pmf(first, a, b / (b + 1)) @ predictive)


signed_junction = random_number(
    _next_year,
    law=_next_year_law,
    inputs=[(2, 1.25, 3), (0.8, 0.4, 1), (6, 3, 2)],
    edge_cases={"With the threshold 0, the first junction gets a sign.": (2, 1.25, 0)},
    far_inputs={},
    # One junction in 10,000 reaches this threshold, and its second year has a mean near 98.
    caps=[Cap((1, 0.1, 97), likely=(25, 320), runs=2)],
    what="second year's count",
    slips={
        "That behaves like a junction taken at random. Keep the rate of the one that was chosen, "
        "and after a miss draw a new rate as well as a new count.": lambda a, b, threshold, rng: (
            _next_year(a, b, 0, rng)
        ),
        "That behaves like the first year's count. The second year needs a count of its own.": (
            lambda a, b, threshold, rng: _chosen(a, b, threshold, rng)[1]
        ),
        "That behaves like the junction's rate. We want a year's count at that rate.": (
            lambda a, b, threshold, rng: _chosen(a, b, threshold, rng)[0]
        ),
        "That behaves as if the first year's count were the junction's rate.": (
            lambda a, b, threshold, rng: rng.poisson(_chosen(a, b, threshold, rng)[1])
        ),
        "That behaves as if every junction had the mean rate.": lambda a, b, threshold, rng: (
            rng.poisson(a / b)
        ),
        "That behaves as if the first count had to be exactly `threshold`. More will do too.": (
            lambda a, b, threshold, rng: rng.poisson(rng.gamma(a + threshold, 1 / (b + 1)))
        ),
        "That behaves as if the first count had to exceed `threshold`. Reaching it is enough.": (
            lambda a, b, threshold, rng: _next_year(a, b, threshold + 1, rng)
        ),
        "That behaves as if b were the scale. NumPy's `gamma` must be given 1/b.": (
            lambda a, b, threshold, rng: _next_year(a, 1 / b, threshold, rng)
        ),
    },
    hint="Print the rate and both counts of a few junctions that you choose.",
    praise="Its counts have the law of a chosen junction's second year.",
    runs=8000,
)


# 6. After the main shock


def _mean_tremors(nu: float, alpha: float, beta: float, c: float, T: float) -> float:
    settled, speed = nu / (1 - alpha), beta * (1 - alpha)
    return settled * T + (nu + c - settled) * (1 - np.exp(-speed * T)) / speed


DIRECT = 3 * (1 - np.exp(-6))
mean_tremors = kit.number(
    _mean_tremors(0.4, 0.6, 2, 6, 3),
    slips={
        "That leaves out the tremors that are set off by other tremors.": 1.2 + DIRECT,
        "That counts whole families, but some of their members come after the three hours.": [
            (1.2 + DIRECT) / 0.4,
            (1.2 + 3) / 0.4,
        ],
        "That is the long-run rate times three hours. The main shock adds to it.": 3,
        "That leaves out the main shock: the intensity starts at ν + c.": (
            _mean_tremors(0.4, 0.6, 2, 0, 3)
        ),
        "That starts the intensity at c, without the background.": (
            _mean_tremors(0.4, 0.6, 2, 5.6, 3)
        ),
        "That starts from the long-run rate plus c. With no earlier tremors, λ*(0) is ν + c.": (
            _mean_tremors(0.4, 0.6, 2, 6.6, 3)
        ),
        "That lets the mean intensity settle at the speed β. New tremors keep it up for longer.": (
            3 + 2.7 * (1 - np.exp(-6))
        ),
        "That is the mean intensity at 3 hours. The mean count is its integral.": (
            1 + 5.4 * np.exp(-2.4)
        ),
        "That follows the fading part of the intensity for ever, and we stop at three hours.": (
            3 + 6.75
        ),
        "That counts the main shock too.": 1 + _mean_tremors(0.4, 0.6, 2, 6, 3),
    },
    hint="Find a differential equation for the mean of λ*(t), and integrate its solution.",
    praise="That is right. The mean intensity settles at the speed β(1 − α).",
)


def _tremors(
    nu: float,
    alpha: float,
    beta: float,
    c: float,
    T: float,
    rng: Rng,
    *,
    keeps_all: bool = False,
    dropped: Callable[..., tuple[float, float]] = lambda old, new: new,
    ceiling: float = math.inf,
) -> Floats:
    """By thinning. After a dropped candidate, `dropped` picks the (time, excess) to go on from."""
    times: list[float] = []
    t, excess = 0.0, c
    while True:
        bound = min(nu + excess, ceiling)
        gap = rng.exponential(1 / bound)
        later, faded = t + gap, excess * math.exp(-beta * gap)
        if later > T:
            return np.array(times)
        if keeps_all or rng.random() * bound < nu + faded:
            times.append(later)
            t, excess = later, faded + alpha * beta
        else:
            t, excess = dropped((t, excess), (later, faded))


def _every_candidate_excites(
    nu: float, alpha: float, beta: float, c: float, T: float, rng: Rng
) -> Floats:
    return _tremors(
        nu, alpha, beta, c, T, rng, dropped=lambda old, new: (new[0], new[1] + alpha * beta)
    )


TREMOR_SLIPS: Slips = {
    "Your paths behave like those of the faulty sampler, which holds the intensity at its last "
    "value all through each gap.": partial(_tremors, keeps_all=True),
    "Your paths behave as if a dropped candidate raised the intensity. Only a tremor does.": (
        _every_candidate_excites
    ),
    "Your paths behave as if the excess did not fade on the way to a dropped candidate.": partial(
        _tremors, dropped=lambda old, new: (new[0], old[1])
    ),
    "Your paths behave as if a dropped candidate were drawn again from the same start. Time has "
    "passed: go on from where it fell.": partial(_tremors, dropped=lambda old, new: old),
    "Your paths behave as if the bound stayed at ν + c. Tremors can lift the intensity above "
    "that.": lambda nu, alpha, beta, c, T, rng: _tremors(
        nu, alpha, beta, c, T, rng, ceiling=nu + c
    ),
    "Your paths behave as if there were no main shock. The excess starts at c.": (
        lambda nu, alpha, beta, c, T, rng: _tremors(nu, alpha, beta, 0, T, rng)
    ),
    "Your paths behave as if the main shock had c children on average. It has c/β.": (
        lambda nu, alpha, beta, c, T, rng: _tremors(nu, alpha, beta, c * beta, T, rng)
    ),
    "Your paths behave as if no tremor raised the intensity.": (
        lambda nu, alpha, beta, c, T, rng: _tremors(nu, 0, beta, c, T, rng)
    ),
    "Your paths behave as if a tremor raised the intensity by α. The jump is αβ.": (
        lambda nu, alpha, beta, c, T, rng: _tremors(nu, alpha / beta, beta, c, T, rng)
    ),
}


def _rescaled(draws: cases.Draws) -> Floats:
    """The times on the clock Λ*, run after run. If they are right, they are one rate-1 process."""
    nu, alpha, beta, c, T = draws.case.arguments
    rescaled, clock = [], 0.0
    for S in np.split(draws.points[:, 0], draws.counts.cumsum()[:-1]):
        last, excess = 0.0, c
        for t in [*S.tolist(), T]:
            faded = excess * math.exp(-beta * (t - last))
            clock += nu * (t - last) + (excess - faded) / beta
            rescaled.append(clock)
            last, excess = t, faded + alpha * beta
        rescaled.pop()  # T is no event
    return np.array(rescaled)


def _tremor_case(arguments: tuple[float, ...], runs: int) -> cases.Case:
    *model, T = arguments
    return processes.on_line(arguments, partial(_mean_tremors, *model), T, runs)


def _spread_of_total(draws: cases.Draws) -> float:
    """A bound on the standard deviation of all the counts together: √mean / (1 − α)."""
    alpha = draws.case.arguments[1]
    return (draws.case.mean * len(draws.counts)) ** 0.5 / (1 - alpha)


def _mean_count(answer: Answer, draws: cases.Draws) -> None:
    counts, mean = draws.counts, draws.case.mean
    error = _spread_of_total(draws) / len(counts)
    if answer.rejects(2 * stats.norm.sf(abs(counts.mean() - mean) / error)):
        how = "high" if counts.mean() > mean else "low"
        seen, right = beside(counts.mean(), mean)
        message = f"Your mean count is {seen} where {right} was expected, which is too {how}."
        raise kit.Wrong("wrong mean", message)


@kit.custom
def tremor_times(answer: Answer) -> None:
    """Its mean count is right, and on the clock Λ* its gaps pass for independent unit
    exponentials."""
    inputs = [(0.5, 0.5, 3, 8, 4), (1.5, 0.7, 4, 0.5, 2.5), (0.2, 0.3, 0.6, 1.5, 5)]
    runs, hint = 1500, "Try it with alpha = 0 first, where it must give a Poisson process."
    with diagnosed(answer, _tremors, inputs, TREMOR_SLIPS, hint, runs=[runs] * len(inputs)):
        laws.uses_its_rng(answer, lambda rng: cases.times(answer, answer(*inputs[0], rng)))
        pooled = []
        for arguments in inputs:
            case = _tremor_case(arguments, runs)
            draws = processes.draw(answer, cases.times, case, fewer_if_slow=True)
            with processes.explained(answer, draws):
                processes.in_region(draws)
                processes.off_any_grid(draws)
                _mean_count(answer, draws)
                # A fixed number of gaps, which a right answer all but surely reaches.
                sure = int(case.mean * len(draws.counts) - 7 * _spread_of_total(draws))
                gaps = np.diff(_rescaled(draws), prepend=0)[:sure]
                laws.exponential_gaps(answer, gaps, "gap on the clock Λ*")
            pooled += gaps.tolist()
        laws.overall_rate(answer, sum(pooled), stats.gamma(len(pooled)), "gap on the clock Λ*")

    def has_its_mean(arguments: tuple[float, ...], runs: int) -> None:
        case = _tremor_case(arguments, runs)
        draws = processes.draw(answer, cases.times, case, fewer_if_slow=True)
        with processes.explained(answer, draws):
            processes.in_region(draws)
            _mean_count(answer, draws)

    far_inputs = {
        "grid": (1500, 0.3, 4000, 2000, 0.005),
        "window": (0.0025, 0.3, 0.004, 0.003, 3000),
        "cap": (300, 0.3, 3, 8, 7),
    }
    far.try_on(answer, has_its_mean, far_inputs)
