"""Every sampler against theory, on the course's own examples."""

import numpy as np
import pytest
from scipy import stats

from pplab import Paths, RateTable, simulate
from tests.laws import assert_follows, assert_mean, assert_poisson, assert_share

VARYING = [simulate.by_order_statistics, simulate.by_thinning, simulate.by_time_change]


def concert(x):
    return x / 50 + 3 * x**2 / 100


@pytest.mark.parametrize("sampler", [simulate.by_interarrivals, *VARYING])
class TestConstantRate:
    def test_increments_are_poisson_and_independent(self, sampler):
        """With 375,000 events, a rate that is 1% off is six standard errors off."""
        paths = sampler(1.5, (2, 7), size=50_000, rng=1)
        hourly = paths.increments(range(2, 8))
        assert_poisson(paths.counts, 7.5)
        assert_poisson(hourly[:, 0], 1.5)
        assert_mean((hourly[:, 0] - 1.5) * (hourly[:, 1] - 1.5), 0, 1.5**2)
        assert_follows(paths.times, stats.uniform(2, 5).cdf)

    def test_neighbouring_paths_are_independent(self, sampler):
        centred = sampler(0.7, 1, size=100_000, rng=2).counts - 0.7
        assert_mean(centred[::2] * centred[1::2], 0, 0.7**2)

    def test_a_long_path_has_exponential_gaps(self, sampler):
        gaps = np.diff(sampler(4, 30_000, rng=3)[0][:100_000])
        assert_follows(gaps, stats.expon(scale=1 / 4).cdf)

    def test_a_tiny_rate_gives_mostly_empty_paths(self, sampler):
        assert_share(sampler(1e-3, 1, size=500_000, rng=4).counts > 0, 1 - np.exp(-1e-3))


def test_method_1_draws_more_gaps_when_its_first_batch_falls_short():
    """At a mean of 1 the first batch has five gaps, and 0.06% of paths need more."""
    rng = np.random.default_rng(5)
    counts = np.array([simulate.by_interarrivals(1, 1, rng=rng).counts[0] for _ in range(30_000)])
    assert_share(counts > 5, stats.poisson.sf(5, 1))


@pytest.mark.parametrize("sampler", VARYING)
def test_the_concert(sampler):
    paths = sampler(concert, 15, size=10_000, rng=6)
    assert_poisson(paths.counts, 36)
    assert_poisson(paths.count_at(10), 11)
    assert_follows(paths.times, lambda x: (x**2 + x**3) / 3600)


@pytest.mark.parametrize("bound", [7.05, RateTable([0, 10, 15], [3.2, 7.05]), lambda x: x / 2])
def test_thinning_under_any_kind_of_bound(bound):
    paths = simulate.by_thinning(concert, 15, bound=bound, size=10_000, rng=7)
    assert_poisson(paths.counts, 36)
    assert_follows(paths.times, lambda x: (x**2 + x**3) / 3600)


@pytest.mark.parametrize(
    ("intensity", "cumulative"),
    [
        (1.3, lambda t: 1.3 * t),
        (lambda t: t**2, lambda t: t**3 / 3),
        (lambda t: 1e15 * t**2, lambda t: 1e15 * t**3 / 3),
        (lambda t: 1e-9, lambda t: 1e-9 * t),
        (lambda t: 2 / (1 + t), lambda t: 2 * np.log1p(t)),
        (lambda t: 100 * np.exp(-t), lambda t: -100 * np.expm1(-t)),
        (RateTable([0, 5, 100], [0, 2]), lambda t: 2 * (t - 5)),
    ],
)
def test_first_arrivals_are_gamma_on_the_rate_1_clock(intensity, cumulative):
    times = simulate.first_arrivals(intensity, 12, size=10_000, rng=8)
    assert times.shape == (10_000, 12)
    assert (np.diff(times) > 0).all()
    assert_follows(cumulative(times[:, 0]), stats.expon.cdf)
    assert_follows(cumulative(times[:, -1]), stats.gamma(12).cdf)


@pytest.mark.parametrize("bound", [None, 750, lambda x1, x2: 90 * x1 + 120 * x2])
def test_the_bowl(bound):
    region = [(0, 3), (0, 4)]
    patterns = simulate.in_space(
        lambda x1, x2: 30 * (x1**2 + x2**2), region, bound=bound, size=200, rng=9
    )
    x1, x2 = patterns.points.T
    assert patterns.region == region
    assert_poisson(patterns.counts, 3000)
    assert_mean(x1, 1.77, x1.var())
    assert_mean(x2, 2.64, x2.var())
    assert_share((x1 < 1.5) & (x2 < 2), 1 / 16)


def test_split_streams_are_poisson_and_independent():
    rng = np.random.default_rng(10)
    streams = [simulate.by_interarrivals(rate, 10, size=20_000, rng=rng) for rate in (0.5, 1.2)]
    right, left = simulate.split(simulate.superpose(*streams), [0.8, 0.2], rng=rng)
    assert_poisson(right.counts, 13.6)
    assert_poisson(left.counts, 3.4)
    assert_mean((right.counts - 13.6) * (left.counts - 3.4), 0, 13.6 * 3.4)


ONE = Paths.from_arrays([[1]], 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate.by_interarrivals(-1, 5), "rate = -1 is negative"),
        (lambda: simulate.by_interarrivals("2", 5), "rate = '2' is not a number"),
        (lambda: simulate.by_interarrivals(concert, 5), "use by_thinning"),
        (lambda: simulate.by_interarrivals(1, (3, 2)), r"window = \(3, 2\)"),
        (lambda: simulate.by_interarrivals(1, np.inf), "window = inf"),
        (lambda: simulate.by_interarrivals(1, 5, size=2.5), "size = 2.5"),
        (lambda: simulate.by_interarrivals(1, 5, size=-1), "size = -1"),
        (lambda: simulate.by_interarrivals(1, 5, rng="seed"), "rng = 'seed'"),
        (lambda: simulate.by_thinning([1, 2], 5), r"intensity = \[1, 2\]"),
        (lambda: simulate.by_thinning(1, 5, bound=-2), "bound = -2"),
        (lambda: simulate.in_space(concert, [(0, 1), (0, 1)]), "lambda x1, x2"),
        (lambda: simulate.first_arrivals(1, 0), "n = 0"),
        (lambda: simulate.split(ONE, [0.8]), "adding up to 1"),
        (lambda: simulate.split(ONE, 0.8), r"such as \[0.8, 0.2\]"),
        (lambda: simulate.superpose(ONE, Paths.from_arrays([[1]], 3)), "same window"),
        (lambda: simulate.superpose(ONE, np.array([1.0])), "Paths.from_arrays"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
