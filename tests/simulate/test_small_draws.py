"""A small draw under a constant bound is scanned instead of surveyed. What must still hold?"""

import math

import numpy as np
import pytest

from pplab import RateTable, simulate
from pplab.model import scan
from pplab.simulate import thinning
from tests.simulate.test_hard_intensities import REFUSED, SQUARE

PLACES = np.random.default_rng(1).random((100, 2))


def draw(intensity, dimension=1, **options):
    if dimension == 1:
        return simulate.by_thinning(intensity, 1, rng=1, **options)
    return simulate.in_space(intensity, SQUARE, rng=1, **options)


@pytest.fixture
def surveys(monkeypatch):
    made, survey = [], thinning.survey
    monkeypatch.setattr(thinning, "survey", lambda f, **how: made.append(f) or survey(f, **how))
    return made


@pytest.mark.parametrize(
    ("intensity", "dimension", "size", "surveyed"),
    [
        (lambda t: 1 + t**2, 1, 1, False),
        (lambda t: 2 + math.sin(2 * math.pi * 25 * t), 1, 1, False),
        (lambda t: np.sin(t) / t + np.sin(1 - t) / (1 - t), 1, 1, False),
        (lambda t: 1 + t**2, 1, 10_000, False),
        (lambda t: 1 + t**2, 1, 10_001, True),
        (lambda t: abs(t - 0.3), 1, 1, True),
        (lambda t: 1 + (t > 0.3), 1, 1, True),
        (RateTable([0, 1], [2]), 1, 1, True),
        (lambda x, y: 9 * np.exp(-((x - 0.3) ** 2 + (y - 0.6) ** 2) / 0.01), 2, 1, False),
        (lambda x, y: 1 + (x > 0.3), 2, 1, True),
        (lambda x, y: 1 + (y > 0.3), 2, 1, True),
    ],
)
def test_only_a_small_draw_from_a_smooth_function_goes_unsurveyed(
    surveys, intensity, dimension, size, surveyed
):
    draw(intensity, dimension, bound=10, size=size)
    assert bool(surveys) == surveyed


@pytest.mark.parametrize("dimension", [1, 2])
def test_the_sample_is_the_same_after_a_scan_as_after_a_survey(monkeypatch, dimension):
    scanned = draw(lambda *x: 20 * sum(x), dimension, bound=40, size=3)
    monkeypatch.setattr(thinning, "FEW_CANDIDATES", 0)
    surveyed = draw(lambda *x: 20 * sum(x), dimension, bound=40, size=3)
    assert [run.tolist() for run in scanned] == [run.tolist() for run in surveyed]


@pytest.mark.parametrize(("intensity", "window", "message"), REFUSED.values(), ids=REFUSED)
def test_what_is_refused_with_no_bound_is_refused_with_one(intensity, window, message):
    with pytest.raises(ValueError, match=f"{message}|bound is only"):
        simulate.by_thinning(intensity, window, bound=100, rng=1)


@pytest.mark.parametrize(("value", "message"), [(3, "only 2"), (-1, "negative"), (np.nan, "nan")])
def test_a_fault_of_the_promised_width_is_refused_wherever_it_lies(value, message):
    for a, b in [*PLACES, (1 / 10_000, 1 / 400), (1 - 1 / 10_000, 1 - 1 / 400)]:
        with pytest.raises(ValueError, match=message):
            draw(lambda t, a=a: np.where(abs(t - a) < 1 / 10_000, value, 1), bound=2)
        with pytest.raises(ValueError, match=message):
            draw(
                lambda x, y, a=a, b=b: np.where(np.hypot(x - a, y - b) < 1 / 400, value, 1),
                2,
                bound=2,
            )


@pytest.mark.parametrize(("dimension", "width"), [(1, 1 / 5000), (2, 1 / 200)])
def test_the_grid_is_as_fine_as_promised(dimension, width):
    axis = np.unique(np.concatenate([strip[0].ravel() for strip in scan._strips(dimension)]))
    assert len(axis) == scan.POINTS[dimension]
    assert np.diff([0, *axis, 1]).max() * math.sqrt(dimension) < width


@pytest.mark.parametrize("corner", [(0, 0), (0, 1), (1, 0), (1, 1)])
def test_a_bound_that_is_just_too_low_at_an_end_or_a_corner_is_refused(corner):
    a, b = corner
    with pytest.raises(ValueError, match="bound is only"):
        draw(lambda t: 2 - abs(t - a), bound=2 - 1e-9)
    with pytest.raises(ValueError, match="bound is only"):
        draw(lambda x, y: 2 - abs(x - a) - abs(y - b), 2, bound=2 - 1e-9)


def test_a_smooth_peak_that_passes_the_bound_by_the_promised_share_is_refused():
    for a, b in PLACES:
        with pytest.raises(ValueError, match="bound is only"):
            draw(lambda t, a=a, b=b: np.exp(-(((t - a) / (0.03 * b)) ** 2)), bound=1 - 3e-4)


def test_a_faint_pole_that_stays_below_the_bound_on_the_grid_is_refused():
    for a, _ in PLACES[:20]:
        with pytest.raises(ValueError, match="bound is only"):
            draw(lambda t, a=a: 1 + 1e-8 / abs(t - a), bound=10)
    for a, b in PLACES[:3]:
        with pytest.raises(ValueError, match="bound is only"):
            draw(lambda x, y, a=a, b=b: 1 + 1e-6 / np.hypot(x - a, y - b) ** 2, 2, bound=10)


def test_a_spike_between_the_scans_points_is_refused_only_by_a_large_draw():
    """This is the limit that docs/sampling.md states."""
    left, right = scan._strips(1)[0][0, 2000:2002]

    def spike(t):
        return 1 + 9 * ((left + 1e-9 < t) & (t < right - 1e-9))

    draw(spike, bound=2)
    for size in (40_000, 60_000):  # a candidate lands on it; the survey finds it
        with pytest.raises(ValueError, match="only 2"):
            draw(spike, bound=2, size=size)


def test_every_call_looks_at_the_function_afresh():
    height = 1

    def bump(t):
        return 1 + height * (abs(t - 0.3) < 0.001)

    draw(bump, bound=2)
    height = 2
    with pytest.raises(ValueError, match="only 2"):
        draw(bump, bound=2)
