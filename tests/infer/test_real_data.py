"""Estimates and tests, against published values and values from R."""

import numpy as np
import pytest
from scipy import optimize

from pplab import Disc, data, infer, mean_count, simulate
from tests.laws import assert_poisson

COAL = data.coal()


@pytest.mark.parametrize(
    ("name", "runs", "total", "mean"),
    [
        ("horse_kicks", 200, 122, 0.6100),
        ("rutherford_geiger", 2608, 10_097, 3.8715),
        ("flying_bombs", 576, 537, 0.9323),
    ],
)
def test_count_tables(name, runs, total, mean):
    counts = data.count_table(name)
    assert (len(counts), counts.sum(), round(counts.mean(), 4)) == (runs, total, mean)


def test_coal_at_a_constant_rate():
    found = infer.rate(COAL.times, COAL.window)
    assert (found.estimate, *found.interval) == pytest.approx(
        (1.705357, 1.472071, 1.965111), abs=1e-6
    )
    assert 191 * np.log(found.estimate) - 191 == pytest.approx(-89.0491, abs=5e-5)


@pytest.mark.parametrize(
    ("fit", "params", "loglik"),
    [
        (infer.log_linear, (1.39155, -0.018360), -58.5982),
        (infer.change_point, (1890.190, 3.18962, 0.90646), -52.4937),
    ],
)
def test_coal_fits_are_right_and_serve_as_intensities(fit, params, loglik):
    found = fit(COAL.times, COAL.window)
    assert found.params == pytest.approx(params, rel=3e-5)
    assert found.loglik == pytest.approx(loglik, abs=5e-5)
    assert np.log(found(COAL.times)).sum() - mean_count(found, COAL.window) == pytest.approx(
        found.loglik
    )
    assert_poisson(simulate.by_thinning(found, COAL.window, size=500, rng=1).counts, 191)


@pytest.mark.parametrize("times", [[1, 2, 3, 7], [2, 8], [9.9, 9.99, 10]])
def test_log_linear_agrees_with_a_general_optimiser(times):
    def loss(p):
        return np.exp(p[0] + p[1] * 10) * -np.expm1(-10 * p[1]) / p[1] - np.sum(
            p[0] + p[1] * np.array(times)
        )

    fit = infer.log_linear(times, 10)
    best = optimize.minimize(loss, np.add(fit.params, [0.3, 0.01]), method="Nelder-Mead")
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-3)


def test_a_change_can_be_upwards_and_events_can_lie_on_the_ends():
    assert infer.change_point([0, 7, 8, 8, 9, 10], 10).params == pytest.approx((7, 1 / 7, 5 / 3))


def test_geyser():
    gaps = data.geyser()
    summary = gaps.mean(), gaps.std() / gaps.mean(), np.corrcoef(gaps[:-1], gaps[1:])[0, 1]
    assert np.round(summary, 2).tolist() == [72.31, 0.19, -0.70]


def test_pines():
    points, region = data.pattern("japanesepines")
    found = infer.quadrat_test(points, region, 3)
    assert (found.statistic, found.pvalue) == pytest.approx((15.169231, 0.111874), abs=1e-6)
    assert infer.k_function(points, region, [0.055, 0.105]) == pytest.approx(
        [0.00955085, 0.03312409], abs=1e-8
    )


def test_k_is_the_area_of_a_disc_on_any_rectangle():
    region = [(5, 8), (-1, 0)]
    values = [
        infer.k_function(p, region, 0.4) for p in simulate.in_space(30, region, size=500, rng=1)
    ]
    assert abs(np.mean(values) - np.pi * 0.16) < 5 * np.std(values) / np.sqrt(500)


def test_a_smoothed_constant_rate_does_not_sag_at_the_ends():
    paths = simulate.by_interarrivals(10, 20, size=400, rng=1)
    ends = np.array([infer.rate_profile(S, 20, 1)([0, 20]) for S in paths])
    assert (abs(ends.mean(axis=0) - 10) < 5 * ends.std(axis=0) / np.sqrt(400)).all()
    assert mean_count(infer.rate_profile(paths[0], 20, 50), 20) == pytest.approx(len(paths[0]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: infer.log_linear([], 10), "no event strictly inside"),
        (lambda: infer.change_point([0, 10], 10), "no event strictly inside"),
        (
            lambda: infer.quadrat_test(data.pattern("redwood")[0], [(0, 1), (0, 1)], 3),
            "outside the region",
        ),
        (lambda: infer.quadrat_test(*data.pattern("cells"), 7), "fewer bins"),
        (lambda: infer.k_function(*data.pattern("cells"), 1.0), "shortest side"),
        (lambda: infer.k_function([(0, 0)] * 2, Disc((0, 0), 1), 0.1), "not a rectangle"),
        (lambda: data.pattern("pines"), "japanesepines"),
        (lambda: data.earthquakes("xx"), "network = 'xx'"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
