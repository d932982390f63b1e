"""The Poisson distribution."""

import numpy as np
from scipy import stats

from pplab.checks import kit
from pplab.checks.answer import Answer, advising
from pplab.checks.kit import values

pmf = stats.poisson.pmf


one_then_three = kit.number(
    pmf(1, 1.3) * pmf(2, 2.6),
    slips={
        "N(1) and N(3) overlap, so their probabilities do not multiply.": pmf(1, 1.3) * pmf(3, 3.9),
        "N(3) includes the first hour's patient.": pmf(1, 1.3) * pmf(3, 2.6),
        "The second stretch lasts two hours, not one.": pmf(1, 1.3) * pmf(2, 1.3),
        "That is the probability given N(1) = 1. We want that of both.": pmf(2, 2.6),
    },
    hint="What must happen in (0, 1], and what in (1, 3]?",
    praise="You turned two overlapping counts into two independent increments.",
)


@kit.custom
def poisson_pmf(answer: Answer) -> None:
    """It is right for small counts, for a mean of 0, and at k = mu = 1000."""
    slips: values.Slips = {
        "Check the sign in the exponential.": lambda k, mu: pmf(k, mu) * np.exp(2 * mu),
        "That is P(N ≤ k), where we want P(N = k).": stats.poisson.cdf,
        "The factor that makes the pmf add up to 1 is missing.": lambda k, mu: (
            pmf(k, mu) * np.exp(mu)
        ),
        "Check the factorial: Γ(k) is (k − 1)!, not k!.": lambda k, mu: pmf(k, mu) * k,
        "That is the logarithm of the probability.": stats.poisson.logpmf,
    }
    values.agrees(answer, pmf, [(3, 1.3), (0, 1.3), (1, 0.2), (12, 12.5), (7, 3)], slips)
    edges = {
        "At this size the power and the factorial are too large to store, and exp(−mu) rounds to "
        "0, although the result is an ordinary number. Sums are safer than products.": [
            (1000, 1000.0),
            (1000, 1000),
            (30, 25),
            (950, 1000.5),
        ],
        "A mean of 0 is allowed: the count is then certainly 0.": [(0, 0.0), (2, 0.0)],
    }
    for advice, inputs in edges.items():
        with advising(advice):
            values.agrees(answer, pmf, inputs, {})


@kit.custom
def capacity(answer: Answer) -> None:
    """It finds the smallest capacity that is safe enough, for small and large loads."""

    def right(mu: float, risk: float) -> float:
        return stats.poisson.isf(risk, mu)

    slips: values.Slips = {
        "A count equal to the capacity can be handled.": lambda mu, risk: right(mu, risk) + 1,
        "That capacity is exceeded just too often.": lambda mu, risk: right(mu, risk) - 1,
        "That is the other tail.": lambda mu, risk: stats.poisson.ppf(risk, mu),
    }
    inputs = [(1.3, 0.01), (1.3, 0.05), (12.5, 0.001), (0.01, 0.05), (100, 0.01)]
    values.agrees(answer, right, inputs, slips, "Compare P(N > c) with the risk.")
    with advising("For so large a mean exp(−mu) rounds to 0, and so does a product with it."):
        values.agrees(answer, right, [(900, 0.02)], {})
