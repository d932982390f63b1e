"""Is it Poisson?"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import special, stats

from pplab.model.arguments import Floats
from pplab_checker import kit

from .inputs import how_many, quarter, quarters, rate_table
from .samplers import Rng

loglik = 20 * np.log(2) - 20
constant_aic = kit.number(
    2 - 2 * loglik,
    slips={
        "That is the log-likelihood, from which the AIC is made.": [loglik, -loglik],
        "The rate was estimated, so there is a parameter to pay for.": -2 * loglik,
        "The log-likelihood has a second term, for the events that did not come.": (
            2 - 40 * np.log(2)
        ),
        "The second term of the log-likelihood is the rate times T, and it is subtracted.": [
            2 - 2 * (20 * np.log(2) - term) for term in (2, 10, -20)
        ],
        "Each of the 20 events adds the logarithm of the rate.": 2 - 2 * (np.log(2) - 20),
        "Only one parameter was fitted.": [4 - 2 * loglik, 40 - 2 * loglik],
        "Both terms of the AIC have the factor 2.": [1 - 2 * loglik, 2 - loglik, 1 - loglik],
        "That is the BIC, whose charge grows with the data.": np.log(20) - 2 * loglik,
        "Use the likelihood of the times, not the pmf of the count.": (
            2 - 2 * stats.poisson.logpmf(20, 20)
        ),
        "A better fit must lower the AIC: check the sign.": 2 + 2 * loglik,
        "The logarithm must be the natural one.": 2 - 2 * (20 * np.log10(2) - 20),
        "The estimate of the rate is the count over the time.": [
            2 - 2 * (20 * np.log(rate) - mean) for rate, mean in [(0.5, 5), (0.5, 20), (20, 20)]
        ],
    },
    hint="Begin with the estimate of the rate.",
    praise="That is right: the log-likelihood at the best rate, and the charge for one parameter.",
)


def _dispersion(
    k: Any,
    f: Any,
    *,
    counts: Callable[..., Any] = np.repeat,
    divisor: Callable[..., float] = lambda counts, k: len(counts) - 1,
) -> float:
    seen = counts(k, f)
    return np.sum((seen - seen.mean()) ** 2) / divisor(seen, k) / seen.mean()


def _over_n(counts: Any, k: Any) -> int:
    return len(counts)


def _of_counts(counts: Callable[..., Any]) -> list[Callable[..., float]]:
    return [
        partial(_dispersion, counts=counts),
        partial(_dispersion, counts=counts, divisor=_over_n),
    ]


def _random_frequencies(rng: Rng) -> tuple[Any, ...]:
    """Some values are not listed, and one that is may never have been seen."""
    rows = how_many(2, 5, rng)
    frequencies = np.append(rng.integers(0, 9, rows - 1), how_many(2, 9, rng))
    return np.sort(rng.choice(9, rows, replace=False)), frequencies


dispersion_index = kit.function(
    _dispersion,
    inputs=[
        (np.array(k), np.array(f))
        for k, f in [
            ([0, 1, 2, 3, 4], [109, 65, 22, 3, 1]),
            ([0, 1, 7], [5, 2, 1]),
            ([3, 4], [6, 6]),
        ]
    ],
    random_input=_random_frequencies,
    slips={
        "Divide the sum of squares by n − 1. `np.var` divides by n unless you pass `ddof=1`.": (
            partial(_dispersion, divisor=_over_n)
        ),
        "n is the sum of the frequencies, and not the number of rows in the table.": [
            partial(_dispersion, divisor=lambda counts, k: len(k) - 1),
            partial(_dispersion, divisor=lambda counts, k: len(counts) * (1 - 1 / len(k))),
            lambda k, f: f @ (k - (mean := k @ f / len(k))) ** 2 / (len(k) - 1) / mean,
        ],
        "The frequencies are not the counts: they say how often each count was seen.": _of_counts(
            lambda k, f: f
        ),
        "Each value must be weighted by how often it was seen.": [
            *_of_counts(lambda k, f: k),
            lambda k, f: np.sum((k - (mean := k @ f / f.sum())) ** 2) / (f.sum() - 1) / mean,
            lambda k, f: f @ (k - k.mean()) ** 2 / (f.sum() - 1) / k.mean(),
        ],
        "A value that was seen f times is f counts, and not one count f times as large.": (
            _of_counts(np.multiply)
        ),
        "`np.repeat` takes the values first, and then how often each comes.": _of_counts(
            lambda k, f: np.repeat(f, k)
        ),
        "That is the mean over the variance.": lambda k, f: 1 / _dispersion(k, f),
        "That has the standard deviation, where we want the variance.": lambda k, f: (
            np.repeat(k, f).std(ddof=1) / np.repeat(k, f).mean()
        ),
        "That is the variance. Divide it by the mean.": lambda k, f: np.repeat(k, f).var(ddof=1),
    },
    hint="Write out the counts of a small table one by one, and find their mean and variance.",
    praise="It weighs each value by how often it was seen.",
)


def _loglik(
    times: Floats,
    edges: Floats,
    rates: Floats,
    *,
    shift: int = 1,
    logs: Callable[..., float] = lambda at_events: np.log(at_events).sum(),
    integral: Callable[..., float] = lambda means, i, rates, edges: means.sum(),
) -> float:
    """`integral` is given each stretch's mean count, and the stretch i of each event."""
    i = np.searchsorted(edges, times) - shift
    return logs(rates[i]) - integral(rates * np.diff(edges), i, rates, edges)


def _with_integral(*integrals: Callable[..., float]) -> list[Callable[..., float]]:
    return [partial(_loglik, integral=integral) for integral in integrals]


def _of_the_counts(times: Floats, edges: Floats, rates: Floats) -> float:
    return stats.poisson.logpmf(np.histogram(times, edges)[0], rates * np.diff(edges)).sum()


def _records(*records: Any) -> list[tuple[Floats, ...]]:
    return [tuple(np.array(part, float) for part in record) for record in records]


def _random_record(rng: Rng) -> tuple[Floats, ...]:
    edges, rates = rate_table(rng)
    edges += how_many(0, 2, rng)
    stretches = rng.choice(np.flatnonzero(rates), how_many(0, 5, rng))
    times = edges[stretches] + np.diff(edges)[stretches] * rng.uniform(0.1, 0.9, len(stretches))
    return np.sort(times.round(3)), edges, rates


table_loglik = kit.function(
    _loglik,
    inputs=_records(
        ([0.5, 1.2, 1.7, 6], [0, 2, 10], [1.5, 0.25]),
        ([0.3, 0.4, 2.5], [0, 1, 4, 4.5], [3, 0.6, 1.2]),
        ([2.2, 5.5], [2, 3, 6, 8], [1.1, 0.4, 2]),
    ),
    edge_cases={
        "There may be no events at all, and the stretches still count.": _records(
            ([], [0, 2, 10], [1.5, 0.25])
        ),
        "A stretch without events may have the rate 0, and 0 · log 0 is nan. Take logarithms only "
        "at the events.": _records(([3.5, 3.6, 8.1], [3, 4, 7.5, 9], [2, 0, 0.7])),
        "There are many events, so the product of their rates overflows. Add the logarithms.": (
            _records((np.arange(400) / 400 + 0.001, [0, 1], [400]))
        ),
    },
    random_input=_random_record,
    slips={
        "The data also say that nothing else happened: the integral Λ is missing.": _with_integral(
            lambda *_: 0
        ),
        "Each stretch adds its rate times its length to Λ.": _with_integral(
            lambda means, i, rates, edges: rates.sum(),
            lambda means, i, rates, edges: rates @ edges[1:],
            lambda means, i, rates, edges: rates.mean() * np.ptp(edges),
        ),
        "Λ takes each stretch once, however many events it holds, and even if it holds none.": (
            _with_integral(
                lambda means, i, rates, edges: means[i].sum(),
                lambda means, i, rates, edges: means[np.unique(i)].sum(),
                lambda means, i, rates, edges: rates[i].sum(),
                lambda means, i, rates, edges: means.sum() * len(i),
            )
        ),
        "Λ is subtracted.": _with_integral(lambda means, *_: -means.sum()),
        "Each event adds the logarithm of its rate, and yours adds the rate itself.": partial(
            _loglik, logs=np.sum
        ),
        "Take the logarithm of each event's rate first, and then add.": partial(
            _loglik, logs=lambda at_events: np.log(at_events.sum())
        ),
        "The logarithm must be the natural one.": partial(
            _loglik, logs=lambda at_events: np.log10(at_events).sum()
        ),
        "There is a logarithm for each event, and not for each stretch.": lambda t, e, r: _loglik(
            t, e, r, logs=lambda _: np.log(r).sum()
        ),
        "That takes the next stretch's rate. `np.searchsorted` finds the edge after an event.": (
            partial(_loglik, shift=0)
        ),
        "Use the likelihood of the times, not that of the counts.": [
            _of_the_counts,
            lambda t, e, r: (
                _of_the_counts(t, e, r) + special.gammaln(np.histogram(t, e)[0] + 1).sum()
            ),
        ],
    },
    hint="Look at the two terms apart. Which rate is in force at each event?",
    praise="It has both terms, and an empty stretch at rate 0 costs nothing.",
)


def _pvalue(
    observed: float, others: Floats, worse: Any = np.greater_equal, top: int = 1, bottom: int = 1
) -> float:
    return (top + np.sum(worse(others, observed))) / (bottom + len(others))


monte_carlo_pvalue = kit.function(
    _pvalue,
    inputs=[(observed, np.array([3.0, 1, 4, 1, 5, 9, 2, 6, 5])) for observed in (5.5, 5, 10, 0, 1)],
    random_input=lambda rng: (quarter(3, rng) - 1, quarters(how_many(1, 9, rng), 3, rng) - 1),
    slips={
        "Our own record is one of the records, above the line and below it.": [
            partial(_pvalue, top=0, bottom=0),
            partial(_pvalue, top=0),
            partial(_pvalue, bottom=0),
            partial(_pvalue, worse=np.greater, top=0, bottom=0),
        ],
        "A tie is at least as bad as our record.": partial(_pvalue, worse=np.greater),
        "Large values are the bad ones, and that counts the small ones.": [
            partial(_pvalue, worse=np.less_equal),
            partial(_pvalue, worse=np.less),
        ],
        "Both the top and the bottom of the fraction need brackets.": [
            lambda x, others: 1 + np.sum(others >= x) / (1 + len(others)),
            lambda x, others: np.sum(others >= x) + 1 / (1 + len(others)),
            lambda x, others: (1 + np.sum(others >= x)) / len(others) + 1,
            lambda x, others: np.sum(others >= x) + 1 / len(others) + 1,
        ],
        "That is the number of records, where we want their share.": lambda x, others: (
            1 + np.sum(others >= x)
        ),
        "That adds up the large values, where we want to count them.": lambda x, others: (
            (1 + others[others >= x].sum()) / (1 + len(others))
        ),
    },
    hint="Count the records by hand, ours included.",
    praise="It counts our own record and the ties, so a true model is not rejected too often.",
)
