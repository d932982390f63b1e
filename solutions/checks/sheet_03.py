"""The covariance of increments."""

from typing import Any

import numpy as np

from pplab import simulate
from pplab.checks import kit
from pplab.checks.answer import Answer
from pplab.checks.kit import values
from pplab.model import Paths
from pplab.model.arguments import Floats

totals_correlation = kit.number(
    0.4**0.5,
    slips={
        "That is the covariance. Divide it by both standard deviations.": 3,
        "N(5) contains N(2), so the two are not independent.": 0,
        "Divide by the standard deviations, not by the variances.": 3 / (3 * 7.5),
        "Divide by both standard deviations, which are not equal.": 0.4,
    },
    hint="Start from the covariance and the two variances.",
    praise="The correlation of N(s) and N(t) is the root of s/t, whatever the rate.",
)


@kit.custom
def increment_moments(answer: Answer) -> None:
    """The means and the covariance matrix are right, for uneven edges and empty paths too."""
    small = [[0.5, 0.7, 2.5], [1.5], [], [0.2, 1.1, 1.2, 1.3, 2.2]]
    on_edges = [[1.0, 2.0], [0.5, 1.0, 1.0, 3.0], [2.0]]
    for paths, edges in [
        (Paths.from_arrays(small, 3), np.array([0.0, 1, 2, 3])),
        (simulate.by_interarrivals(1.5, 5, size=60, rng=answer.rng), np.array([0.5, 1, 3, 4.5])),
        (Paths.from_arrays(on_edges, 3), np.array([0.0, 1, 2, 3])),
    ]:
        table, totals, k = paths.increments(edges), paths.count_at(edges[1:]), len(edges) - 1
        means, cov = values.pair(answer, answer(list(paths), edges), "(means, cov)")
        means = values.numbers(answer, means, f"{k} means, one for each interval,", (k,))
        slips: dict[str, Any] = {
            "Those are means of running totals, not of increments.": totals.mean(axis=0),
            "An arrival on an edge belongs to the interval that ends there: (a, b].": np.mean(
                [np.histogram(S, edges)[0] for S in paths], axis=0
            ),
            "An arrival on an edge belongs to the interval that ends there.": np.mean(
                [np.diff(np.searchsorted(S, edges)) for S in paths], axis=0
            ),
            "An empty path is a row of zeros, and counts like any other.": table[
                paths.counts > 0
            ].mean(axis=0),
        }
        values.same(answer, means, table.mean(axis=0), slips, "These are the means.")
        what = f"a {k} × {k} matrix (`np.cov` takes each row for a variable unless told otherwise)"
        cov = values.numbers(answer, cov, what, (k, k))
        slips = {
            "Those are correlations, not covariances.": np.corrcoef(table.T),
            "Subtract the means before you multiply.": table.T @ table / len(table),
            "Estimate the entries off the diagonal too.": np.diag(table.var(axis=0, ddof=1)),
        }
        if not values.close(cov, np.cov(table.T, ddof=0)):
            values.same(answer, cov, np.cov(table.T), slips, "These are the covariances.")


@kit.custom
def count_covariance(answer: Answer) -> None:
    """The covariance of two counts is the mean count in the time that they share."""

    def overlap(intervals: Any) -> Floats:
        a, b = np.transpose(intervals)
        return np.minimum.outer(b, b) - np.maximum.outer(a, a)

    def right(rate: float, intervals: Any) -> Floats:
        return rate * overlap(intervals).clip(0)

    slips: values.Slips = {
        "Intervals that lie apart share no time, "
        "rather than a negative time.": lambda rate, intervals: rate * overlap(intervals),
        "The rate seems to play no part.": lambda _, intervals: right(1, intervals),
        "Counts are independent only if their intervals do not overlap.": lambda rate, intervals: (
            np.diag(right(rate, intervals).diagonal())
        ),
    }
    inputs = [
        (1.5, [(0, 2), (1, 4), (5, 6)]),
        (0.4, [(0, 1), (0, 3), (0, 5)]),
        (2.5, [(3, 4.5), (0, 10), (4.5, 7), (0.25, 3.5)]),
    ]
    values.agrees(
        answer, right, inputs, slips, "Cut two intervals into what they share and the rest."
    )
