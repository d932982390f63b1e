"""Assertions about random samples. Each fails on a true claim less than once in a million."""

import numpy as np
from scipy import stats

LEVEL = 1e-6
ERRORS = 5  # standard errors: a two-sided normal tail of 6e-7


def assert_mean(values, mean, variance):
    assert abs(np.mean(values) - mean) <= ERRORS * np.sqrt(variance / len(values))


def assert_poisson(counts, mean):
    """The total is exactly Poisson; the variance is judged by its own standard error."""
    total = stats.poisson(mean * len(counts))
    assert total.ppf(LEVEL / 2) <= np.sum(counts) <= total.isf(LEVEL / 2)
    assert_mean((np.asarray(counts) - mean) ** 2, mean, 1.2 * (mean + 2 * mean**2))  # 1.2: skew


def assert_share(hits, probability):
    assert stats.binomtest(int(np.sum(hits)), len(hits), probability).pvalue > LEVEL


def assert_follows(values, cdf):
    assert stats.kstest(values, cdf).pvalue > LEVEL
