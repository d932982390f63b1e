"""The Poisson distribution."""

from collections.abc import Callable
from itertools import count

import numpy as np
from scipy import special, stats

from pplab_checker import kit

from .inputs import how_many, quarter

pmf, cdf = stats.poisson.pmf, stats.poisson.cdf

first, rest = pmf(1, 1.3), pmf(2, 2.6)
one_then_three = kit.number(
    first * rest,
    slips={
        "N(1) and N(3) overlap, so their probabilities do not multiply.": first * pmf(3, 3.9),
        "N(3) includes the first hour's patient.": first * pmf(3, 2.6),
        "The second stretch lasts two hours, and its mean count must match.": [
            first * pmf(2, 1.3),
            first * pmf(2, 3.9),
        ],
        "A mean count is the rate times the time, and these counts overlap.": first * pmf(3, 1.3),
        "That is a conditional probability. We want that of both events.": [
            rest,
            first * rest / pmf(3, 3.9),
        ],
        "That is the probability of one of the two events alone.": [first, pmf(3, 3.9)],
        "For both to happen, multiply the probabilities.": [first + rest, first + pmf(3, 3.9)],
        "That is twice the answer, as comes of leaving out the 2! in the pmf.": 2 * first * rest,
        "The counts are exactly 1 and 3: use the pmf, not the CDF.": cdf(1, 1.3) * cdf(2, 2.6),
        "The two further patients need not come one in each hour.": first**3,
    },
    hint="What must happen in (0, 1], and what in (1, 3]?",
    praise="That is right. Two overlapping counts turn into two independent increments.",
)


def _from_logs(
    power: Callable[..., float], factorial: Callable[..., float]
) -> Callable[..., float]:
    return lambda k, mu: np.exp(power(k, mu) - mu - factorial(k)) if mu else float(k == 0)


def _log_factorial(k: int) -> float:
    return special.gammaln(k + 1)


_pmf = _from_logs(special.xlogy, _log_factorial)
poisson_pmf = kit.function(
    _pmf,
    inputs=[(3, 1.3), (0, 1.3), (1, 0.2), (12, 12.5), (7, 3)],
    edge_cases={
        "At this size the power and the factorial are too large to store, and exp(−mu) rounds to "
        "0, although the result is an ordinary number. Add logarithms, the factorial's too.": [
            (1000, 1000.0),
            (1000, 1000),
            (30, 25),
            (950, 1000.5),
        ],
        "A mean of 0 is allowed, and has no logarithm. The count is then certainly 0.": [
            (0, 0.0),
            (2, 0.0),
        ],
    },
    random_input=lambda rng: (how_many(0, 30, rng), quarter(20, rng)),
    slips={
        "Check the sign in the exponential.": lambda k, mu: _pmf(k, mu) * np.exp(2 * mu),
        "That is P(N ≤ k), where we want P(N = k).": special.pdtr,
        "The factor exp(−mu) is missing.": lambda k, mu: _pmf(k, mu) * np.exp(mu),
        "Check the factorial: Γ(k) is (k − 1)!, not k!.": _from_logs(
            special.xlogy, special.gammaln
        ),
        "That divides by k, and not by k!.": _from_logs(special.xlogy, lambda k: np.log(k or 1)),
        "Stirling's formula is only an approximation. `special.gammaln` is exact.": _from_logs(
            special.xlogy,
            lambda k: special.xlogy(k + 0.5, k or 1) - k + np.log(2 * np.pi) / 2 * (k > 0),
        ),
        "The division by k! is missing.": _from_logs(special.xlogy, lambda _: 0),
        "To divide by k!, subtract its logarithm.": _from_logs(
            special.xlogy, lambda k: -_log_factorial(k)
        ),
        "The logarithm of mu to the power k is k times the logarithm of mu.": [
            _from_logs(np.multiply, _log_factorial),
            _from_logs(lambda k, mu: special.xlogy(mu, k), _log_factorial),
            _from_logs(lambda k, mu: np.log(mu) ** k, _log_factorial),
        ],
        "The logarithm must be the natural one.": _from_logs(
            lambda k, mu: k * np.log10(mu), _log_factorial
        ),
        "That is the logarithm of the probability.": lambda k, mu: np.log(_pmf(k, mu)),
    },
    hint="Compare your formula with the pmf, term by term.",
    forbidden={"stats.poisson": stats.poisson},
    praise="It is right for small counts, for a mean of 0, and at k = mu = 1000.",
)


def _capacity(mu: float, risk: float) -> float:
    return stats.poisson.isf(risk, mu)


def _first_unlikely(mu: float, risk: float) -> int:
    return next(c for c in count() if pmf(c, mu) <= risk)


capacity = kit.function(
    _capacity,
    inputs=[(1.3, 0.01), (1.3, 0.05), (12.5, 0.001), (100, 0.01)],
    edge_cases={
        "A capacity of 0 is allowed.": [(0.01, 0.05)],
        "For so large a mean exp(−mu) rounds to 0, and a power or a factorial overflows.": [
            (900, 0.02)
        ],
    },
    random_input=lambda rng: (quarter(12, rng), float(rng.choice([0.9, 0.7, 0.4, 0.1, 0.0001]))),
    slips={
        "That is always one too many. A count equal to the capacity can be handled, so the total "
        "must include P(N = c) itself.": lambda mu, risk: _capacity(mu, risk) + 1,
        "That is always one too few: it is the last capacity that is exceeded too often.": (
            lambda mu, risk: _capacity(mu, risk) - 1
        ),
        "That is the other tail. It is P(N > c) that must be small, not P(N ≤ c).": [
            lambda mu, risk: stats.poisson.ppf(risk, mu),
            lambda mu, risk: stats.poisson.ppf(risk, mu) + 1,
        ],
        "That compares P(N = c) with the risk, and we want P(N > c).": _first_unlikely,
        "That is the normal approximation. Add up the pmf itself.": lambda mu, risk: np.ceil(
            stats.norm.isf(risk, mu, mu**0.5)
        ),
        "That is a probability. Return the capacity c itself.": [
            lambda mu, risk: cdf(_capacity(mu, risk), mu),
            lambda mu, risk: 1 - cdf(_capacity(mu, risk), mu),
        ],
    },
    hint="Compare P(N > c) with the risk.",
    praise="It finds the smallest capacity that is safe enough, for small and large loads.",
)
