"""Intensities that fool other simulators: each gets the right law, or an error that says why."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from pplab import Disc, Polygon, RateTable, mean_count, simulate
from tests.laws import assert_follows, assert_poisson, assert_share

SAMPLERS = [simulate.by_order_statistics, simulate.by_thinning, simulate.by_time_change]
SQUARE, FAR = [(0, 1), (0, 1)], 1.7e9


def on_a_line(intensity, window, **options):
    """`in_space`, on a region of one dimension."""
    return simulate.in_space(intensity, [window if np.ndim(window) else (0, window)], **options)


def in_place(t):
    t %= 2
    return t


def humps(t):
    return 10 * (t // (2 * np.pi)) + 5 * (1 - np.cos(np.minimum(t % (2 * np.pi), np.pi)))


# Each is (intensity, window, Λ as a function).
RIGHT = {
    "narrow peak": (
        lambda t: 1 + 50 * stats.norm.pdf(t, 3.1416, 0.001),
        (0, 10),
        lambda t: t + 50 * stats.norm.cdf(t, 3.1416, 0.001),
    ),
    "two humps": (lambda t: max(0, 5 * math.sin(t)), (0, 10), humps),
    "if and else": (lambda t: 1 if t < 3 else 4, (0, 5), lambda t: t + 3 * np.maximum(t - 3, 0)),
    "a constant": (lambda t: 3, (0, 2), lambda t: 3 * t),
    "sums its argument": (lambda t: np.sum([t, 1]), (0, 4), lambda t: t**2 / 2 + t),
    "changes its argument": (in_place, (0, 4), lambda t: 2 * (t // 2) + (t % 2) ** 2 / 2),
    "empty half": (RateTable([0, 5, 10], [0, 2]), (0, 10), lambda t: 2 * np.maximum(t - 5, 0)),
    "part of a table": (
        RateTable([0, 5, 10], [1, 2]),
        (4, 7),
        lambda t: np.maximum(t - 4, 2 * t - 9),
    ),
    "fast wave": (
        lambda t: 1 + np.sin(1e3 * t),
        (0, 10),
        lambda t: t + (1 - np.cos(1e3 * t)) / 1e3,
    ),
    "mild pole at 0": (lambda t: 5 / np.sqrt(t), (0, 4), lambda t: 10 * np.sqrt(t)),
    "negative times": (lambda t: t**2, (-3, 3), lambda t: t**3 / 3 + 9),
    "far from 0": (
        lambda t: np.where(t < FAR + 3, 1, 1 + t - FAR),
        (FAR, FAR + 10),
        lambda t: t - FAR + np.maximum((t - FAR) ** 2 - 9, 0) / 2,
    ),
    "rounding below 0": (
        lambda t: t * t - 0.2 * t + 0.01,
        (0, 3),
        lambda t: ((t - 0.1) ** 3 + 1e-3) / 3,
    ),
}


@pytest.mark.parametrize(("intensity", "window", "cumulative"), RIGHT.values(), ids=RIGHT)
class TestRight:
    def test_mean_count(self, intensity, window, cumulative):
        assert mean_count(intensity, window) == pytest.approx(cumulative(window[1]), rel=1e-7)

    @pytest.mark.parametrize("sampler", [*SAMPLERS, on_a_line])
    def test_law(self, sampler, intensity, window, cumulative):
        sample, total = sampler(intensity, window, size=1500, rng=1), cumulative(window[1])
        assert_poisson(sample.counts, total)
        assert_follows(sample.flat.ravel(), lambda t: cumulative(t) / total)


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_no_point_falls_where_the_intensity_is_0(sampler):
    assert (
        np.sin(sampler(lambda t: np.maximum(0, 5 * np.sin(t)), 10, size=20_000, rng=2).times) > 0
    ).all()
    assert sampler(RateTable([0, 5, 10], [0, 2]), 10, size=20_000, rng=2).times.min() >= 5
    for nothing in (0, lambda t: 0 * t, RateTable([0, 10], [0])):
        assert sampler(nothing, 10, size=3).counts.tolist() == [0, 0, 0]


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_the_phase_of_a_fast_wave_is_right(sampler):
    times = sampler(lambda t: 1 + np.sin(2000 * np.pi * t), 10, size=5000, rng=3).times
    assert_share(times * 1000 % 1 < 0.5, 1 / 2 + 1 / np.pi)


def test_thinning_takes_a_wave_that_is_too_fast_to_integrate():
    paths = simulate.by_thinning(lambda t: 1 + np.sin(1e7 * t), 10, size=5000, rng=3)
    assert_poisson(paths.counts, 10)
    assert_share(np.sin(1e7 * paths.times) > 0, 1 / 2 + 1 / np.pi)


def test_a_feature_of_the_promised_width_is_seen_wherever_it_lies():
    for a in np.random.default_rng(4).uniform(0, 0.9998, 100):
        assert mean_count(lambda t, a=a: 5000 * ((a < t) & (t < a + 1 / 5000)), 1) == pytest.approx(
            1
        )


@pytest.mark.parametrize(
    "region",
    [SQUARE, Disc((0.5, 0.5), 0.5), Polygon([(0, 0), (1, 0.3), (0.9, 1), (0.1, 0.8)])],
    ids=["box", "disc", "polygon"],
)
def test_a_spot_of_the_promised_width_is_seen_in_the_plane(region):
    for a, b in np.random.default_rng(5).uniform(0.3, 0.7, (6, 2)):
        area = mean_count(lambda x, y, a=a, b=b: np.hypot(x - a, y - b) < 1 / 400, region)
        assert area == pytest.approx(np.pi / 400**2, rel=2e-3)


def test_a_found_bound_that_proves_too_low_is_raised():
    """This spike lies between the survey's points, and so the first envelope misses it."""

    def spike(t):
        return 1 + 1000 * (abs(t - 0.500013) < 2e-6)

    assert mean_count(spike, 1) == pytest.approx(1)
    paths = simulate.by_thinning(lambda t: 1e4 * spike(t), 1, size=200, rng=6)
    assert_poisson(paths.increments([0.500011, 0.500015])[:, 0], 1e4 * 1001 * 4e-6)


@pytest.mark.parametrize(
    ("intensity", "region", "total"),
    [
        (lambda x, y: 10 * math.sqrt(1 - x * x - y * y), Disc((0, 0), 1), 20 * np.pi / 3),
        (lambda x, y: 1 / np.hypot(x, y), Disc((0, 0), 1), 2 * np.pi),
        (lambda x, y: 50 if x > y else 10, SQUARE, 30),
        (lambda x, y: 10 * np.linalg.norm([x, y]) ** 2, SQUARE, 20 / 3),
        (lambda x, y: 2e5 * np.exp(-((x - 0.3) ** 2 + (y - 0.6) ** 2) / 8e-6), SQUARE, 1.6 * np.pi),
        (lambda x, y: 20 * (x - FAR), [(FAR, FAR + 1), (-FAR, 1 - FAR)], 10),
        (lambda x, y, z: 5.0 * (x * x + y * y + z * z < 1), [(-1, 1)] * 3, 20 * np.pi / 3),
        (lambda *x: 3 * sum(x), [(0, 1)] * 4, 6),
        (lambda *x: 3 * sum(x), [(0, 1)] * 9, 13.5),
        (0.01, [(0, 2)] * 10, 10.24),
    ],
)
def test_hard_intensities_in_space(intensity, region, total):
    assert mean_count(intensity, region) == pytest.approx(total, rel=1e-3)
    assert_poisson(simulate.in_space(intensity, region, size=3000, rng=7).counts, total)


REFUSED = {
    "negative": (lambda t: 5 * np.sin(t), 10, r"is -5 at t = 4\.71"),
    "briefly negative": (lambda t: 1 - 2 * (abs(t - 7) < 0.001), 10, "is -1 at t = (6.99|7)"),
    "nan": (lambda t: np.sqrt(5 - t), 10, "is nan at t = "),
    "infinite": (lambda t: np.where(t > 5, np.inf, 1), 10, "is inf at t = "),
    "pole": (lambda t: 1 / abs(t - 5), 10, "t = 5"),
    "pole on a high floor": (lambda t: 1e6 + 1 / abs(t - np.pi), 10, r"t = 3\.1415"),
    "pole at 0": (lambda t: 1 / t, 1, "without bound near t = 0"),
    "raises": (lambda t: math.log(t - 1), 3, "no real number at t = .*ValueError"),
    "returns nothing": (lambda t: None, 3, "no real number"),
    "complex": (lambda t: (t - 5 + 0j) ** 0.5, 10, "no real number"),
    "negative number": (-1, 10, "intensity = -1"),
    "short table": (RateTable([0, 5], [1]), 10, "not the whole window"),
    "backward window": (1, (3, 2), r"\(3, 2\)"),
    "grainy window": (1, (1e16, 1e16 + 10), "nearer origin"),
}


@pytest.mark.parametrize("call", [mean_count, *SAMPLERS, on_a_line])
@pytest.mark.parametrize(("intensity", "window", "message"), REFUSED.values(), ids=REFUSED)
def test_refused(call, intensity, window, message):
    with pytest.raises(ValueError, match=message):
        call(intensity, window)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: simulate.by_thinning(lambda x: x / 50 + 3 * x**2 / 100, 15, bound=3),
            "7.05 at t = 15.*only 3",
        ),
        (lambda: simulate.by_thinning(RIGHT["narrow peak"][0], 10, bound=5), r"t = 3\.14"),
        (lambda: simulate.by_thinning(2, 10, bound=lambda t: 2 + np.sin(t)), "only 1"),
        (lambda: simulate.by_thinning(RateTable([0, 1e-6, 9], [5, 1]), 9, bound=2), "is 5 at"),
        (lambda: simulate.in_space(lambda x, y: 9 * x, SQUARE, bound=8), "at the point"),
        (lambda: simulate.in_space(lambda x, y: x - y, SQUARE), "at the point.*negative"),
        (lambda: simulate.in_space(lambda x, y: 1 / abs(x - 0.3), SQUARE), r"\(0\.3, "),
        (lambda: mean_count(lambda t: 1 + np.sin(1e7 * t), 10), "too fast"),
        (lambda: simulate.first_arrivals(lambda t: np.exp(-t), 5), "only 1 by .* may never come"),
        (lambda: simulate.first_arrivals(0, 1), "may never come"),
        (lambda: simulate.first_arrivals(RateTable([0, 5], [1]), 5), "only 5 by t = 5"),
    ],
)
def test_other_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        *[
            (lambda f=f: f(1e12, 1), r"1e\+12 points .* 200,000,000")
            for f in [simulate.by_interarrivals, *SAMPLERS, on_a_line]
        ],
        (lambda: simulate.by_thinning(1, 1, bound=1e12), "candidates .* 1,000,000,000"),
        (lambda: simulate.by_interarrivals(1e-9, 1, size=10**10), "limit of 20,000,000"),
        (lambda: simulate.first_arrivals(1, 10**6, size=10**6), r"1e\+12 points"),
    ],
)
def test_too_much_is_refused_before_it_is_allocated(call, message):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            call()
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
