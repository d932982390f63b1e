"""The covariance of increments."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pplab import simulate
from pplab.model.arguments import Floats
from pplab_checker import kit
from pplab_checker.answer import Answer
from pplab_checker.kit import values
from pplab_checker.kit.slips import Slips, diagnosed

from .inputs import how_many, path, paths, quarter
from .samplers import Rng

totals_correlation = kit.number(
    0.4**0.5,
    slips={
        "That is the covariance. Divide it by both standard deviations.": 3,
        "N(5) contains N(2), so the two are not independent.": 0,
        "Divide by the standard deviations, not by the variances.": 3 / (3 * 7.5),
        "That is the square of the answer. Divide by both standard deviations, which differ.": 0.4,
        "The two standard deviations are not equal.": 1,
        "The covariance is the variance of the count that the two share, which is N(2).": [
            4.5 / 22.5**0.5,
            7.5 / 22.5**0.5,
        ],
        "The rate belongs in the covariance, and in both variances.": [2 / 22.5**0.5, 3 / 10**0.5],
        "Divide by the product of the standard deviations, not by their sum.": (
            3 / (3**0.5 + 7.5**0.5)
        ),
        "The second count is all of N(5), and not just its increment.": 3 / (3 * 4.5) ** 0.5,
    },
    hint="Start from the covariance and the two variances.",
    praise="That is right. The correlation of N(s) and N(t) is the root of s/t, at any rate.",
)


def _table(paths: Any, edges: Floats, side: Any = "right") -> Floats:
    return np.array([np.diff(np.searchsorted(S, edges, side)) for S in paths])


def _of_table(table: Callable[..., Any]) -> list[Callable[..., Any]]:
    """The moments of `table(paths, edges)`, dividing by n − 1 and by n."""

    def version(ddof: int) -> Callable[..., Any]:
        return lambda *given: (
            np.mean(rows := table(*given), 0),
            np.cov(rows, None, False, ddof=ddof),
        )

    return [version(1), version(0)]


def _with(moments: Callable[..., Any]) -> Callable[..., Any]:
    """The table is right, and `moments(table)` is what becomes of it."""
    return lambda paths, edges: moments(_table(paths, edges))


MOMENT_SLIPS: Slips = {
    "Those are running totals. An increment is the difference of two.": [
        *_of_table(lambda paths, edges: [np.searchsorted(S, edges, "right") for S in paths]),
        *_of_table(lambda paths, edges: [np.searchsorted(S, edges[1:], "right") for S in paths]),
    ],
    "An arrival on an edge belongs to the interval that ends there, (a, b]. `np.histogram` and a "
    "plain `np.searchsorted` count in [a, b).": [
        *_of_table(lambda paths, edges: [np.histogram(S, edges)[0] for S in paths]),
        *_of_table(lambda paths, edges: _table(paths, edges, "left")),
    ],
    "An arrival on an edge belongs to exactly one interval, the one that ends there.": [
        *_of_table(
            lambda P, e: [S.searchsorted(e[1:], "right") - S.searchsorted(e[:-1]) for S in P]
        ),
        *_of_table(
            lambda P, e: [S.searchsorted(e[1:]) - S.searchsorted(e[:-1], "right") for S in P]
        ),
    ],
    "An empty path is a row of zeros, and counts like any other.": _of_table(
        lambda paths, edges: _table([S for S in paths if len(S)], edges)
    ),
    "There is one interval fewer than there are edges.": [
        *_of_table(lambda paths, edges: _table(paths, np.append(0, edges))),
        *_of_table(lambda paths, edges: _table(paths, np.append(edges, edges[-1]))),
        *_of_table(lambda paths, edges: _table(paths, edges[:-1])),
    ],
    "That is a matrix over the paths. `np.cov` takes each row for a variable, unless you pass "
    "`rowvar=False`.": _with(lambda x: (x.mean(0), np.cov(x))),
    "Take the means down the columns, with `axis=0`: one for each interval.": [
        _with(lambda x: (x.mean(1), np.cov(x.T))),
        _with(lambda x: (x.mean(), np.cov(x.T))),
    ],
    "Those are correlations, not covariances.": _with(lambda x: (x.mean(0), np.corrcoef(x.T))),
    "Subtract the means before you multiply.": [
        _with(lambda x: (x.mean(0), x.T @ x / len(x))),
        _with(lambda x: (x.mean(0), x.T @ x / (len(x) - 1))),
    ],
    "Those are the variances alone. Estimate the entries off the diagonal too.": [
        _with(lambda x: (x.mean(0), x.var(0))),
        _with(lambda x: (x.mean(0), x.var(0, ddof=1))),
        _with(lambda x: (x.mean(0), np.diag(x.var(0)))),
        _with(lambda x: (x.mean(0), np.diag(x.var(0, ddof=1)))),
    ],
}


def _random_record(rng: Rng) -> tuple[list[Floats], Floats]:
    return paths(how_many(2, 5, rng), 4, rng), path(how_many(3, 5, rng), 4, rng)


@kit.custom
def increment_moments(answer: Answer) -> None:
    """The means and the covariance matrix are right, for uneven edges and empty paths too."""
    small = [[0.5, 0.7, 2.5], [1.5], [], [0.2, 1.1, 1.2, 1.3, 2.2]]
    on_edges = [[1.0, 2.0], [0.5, 1.0, 1.0, 3.0], [2.0]]
    many = simulate.by_interarrivals(1.5, 5, size=60, rng=answer.rng)
    records: list[Any] = [(small, range(4)), (many, [0.5, 1, 3, 4.5]), (on_edges, range(4))]
    inputs = [([np.array(S) for S in paths], np.array(edges, float)) for paths, edges in records]
    right, over_n = _of_table(_table)
    hint = "Print your table of counts, which has a row a path and a column an interval."
    for group in (inputs, values.random_inputs(_random_record)):
        with diagnosed(answer, right, group, MOMENT_SLIPS, hint):
            for given in group:
                n = len(given[1]) - 1
                means, cov = values.pair(answer, answer(*given), "(means, cov)")
                means = values.numbers(answer, means, f"{n} means, one for each interval,", (n,))
                values.same(answer, means, right(*given)[0], "the means ")
                cov = values.numbers(answer, cov, f"a {n} × {n} matrix", (n, n))
                if not values.accurate(cov, over_n(*given)[1]):
                    values.same(answer, cov, right(*given)[1], "the covariances ")


def _over_pairs(entry: Callable[..., float]) -> Callable[..., Floats]:
    """The rate times `entry(a, b, c, d)`, for each two intervals (a, b) and (c, d)."""
    return lambda rate, pairs: rate * np.array([[entry(*x, *y) for y in pairs] for x in pairs])


_shared = _over_pairs(lambda a, b, c, d: max(0, min(b, d) - max(a, c)))


def _random_intervals(rng: Rng) -> tuple[Any, ...]:
    intervals = [tuple(path(2, 4, rng).tolist()) for _ in range(how_many(1, 4, rng))]
    return quarter(4, rng), intervals


count_covariance = kit.function(
    _shared,
    inputs=[
        (1.5, [(0, 2), (1, 4), (5, 6)]),
        (0.4, [(0, 1), (0, 3), (0, 5)]),
        (2.5, [(3, 4.5), (0, 10), (4.5, 7), (0.25, 3.5)]),
    ],
    random_input=_random_intervals,
    slips={
        "Intervals that lie apart share no time, so their covariance is 0.": [
            _over_pairs(lambda a, b, c, d: min(b, d) - max(a, c)),
            _over_pairs(lambda a, b, c, d: abs(min(b, d) - max(a, c))),
        ],
        "Counts are independent only if their intervals do not overlap.": _over_pairs(
            lambda a, b, c, d: (b - a) * ((a, b) == (c, d))
        ),
        "The overlap runs from the later start to the earlier end, whichever interval has it.": [
            _over_pairs(lambda a, b, c, d: max(b, d) - min(a, c)),
            _over_pairs(lambda a, b, c, d: max(0, b - c)),
            _over_pairs(lambda a, b, c, d: max(0, min(b - c, d - a))),
            _over_pairs(lambda a, b, c, d: min(b - a, d - c)),
            _over_pairs(lambda a, b, c, d: max(0, b - c if (a, b) <= (c, d) else d - a)),
        ],
        "That is the formula for two counts that both start at 0.": _over_pairs(
            lambda a, b, c, d: min(b, d)
        ),
        "The variance of a Poisson count is its mean, so the rate comes in once.": (
            lambda rate, pairs: _shared(rate**2, pairs)
        ),
        "One half of the matrix is left at 0. It is symmetric.": [
            lambda *given: np.triu(_shared(*given)),
            lambda *given: np.tril(_shared(*given)),
        ],
        "The diagonal holds the variances: an interval shares all its time with itself.": (
            lambda rate, pairs: _shared(rate, pairs) * (1 - np.eye(len(pairs)))
        ),
    },
    hint="Cut two intervals into what they share and the rest.",
    praise="The covariance of two counts is the mean count in the time that they share.",
)
