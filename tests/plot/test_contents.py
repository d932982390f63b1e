"""A figure's contents change with what it plots, and with nothing else."""

import datetime

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

from pplab import plot
from pplab.plot.contents import _summary, contents_of
from pplab.plot.figures import png_of

GAPS = np.random.default_rng(1).exponential(size=2000)


def drawn(shift=0, mean=3, stretch=1, labels=("first", "second"), panels=3, **style):
    axes = plot.panels(1, panels)
    plot.pmf([1, 2, 2, 5], stats.poisson(mean, loc=shift), ax=axes[0])
    for label, sign in zip(labels, (1, -1), strict=True):
        plot.curve(lambda t, sign=sign: np.exp(sign * t), 1, label=label, ax=axes[1], **style)
    if panels > 2:
        plot.density(GAPS * stretch, ax=axes[2])
    return finished()


def finished():
    figure = plt.gcf()
    png_of(figure)
    return contents_of(figure, "A figure.")


@pytest.fixture(scope="module")
def usual():
    return drawn()


@pytest.mark.parametrize(
    ("change", "series"),
    [
        ({"shift": 1}, ["panel 1, line 'theory'"]),
        ({"mean": 3.03}, ["panel 1, line 'theory'"]),
        ({"stretch": 1.1}, ["panel 3, shape 'simulated'"]),
        ({"panels": 2}, ["panel 3", "panel 3, shape 'simulated'"]),
        (
            {"labels": ("second", "first")},
            ["legend", "panel 2, line 'first'", "panel 2, line 'second'"],
        ),
    ],
)
def test_a_change_shows_in_its_own_series_alone(usual, change, series):
    changed = drawn(**change)
    assert [line.split(":")[0] for line in usual if line not in changed] == series


def test_colours_and_fonts_do_not_show(usual):
    with mpl.rc_context({"font.size": 17, "font.family": "serif", "axes.facecolor": "yellow"}):
        assert drawn(color="red", lw=4) == usual


@pytest.mark.parametrize(
    "draw",
    [
        lambda y: plt.scatter([0, 0, 0], y),
        lambda y: plt.barh(["a", "b", "c"], y),
        lambda y: plt.errorbar([1, 2, 3], [1, 1, 1], yerr=y),
        lambda y: plt.fill_between([1, 2, 3], y),
        lambda y: plt.vlines(y, 0, 1),
        lambda y: plt.colorbar(plt.imshow([y, [0, np.nan, 9]])),
        lambda y: plt.pcolormesh([y]),
        lambda y: plt.contourf([y, [0, 0, 9]]),
        lambda y: plt.annotate("here", y[:2], (0, 0)),
        lambda y: plt.plot([datetime.date(2020, 1, day) for day in (1, 2, 3)], y),
        lambda y: plt.axes(projection="3d").plot([0, 1, 2], [0, 1, 2], y),
        lambda y: plt.gca().inset_axes((0, 0, 0.5, 0.5)).plot(y),
        lambda y: plt.xlim(y[:2]),
        lambda y: plt.xticks([0, 1, 2], y),
    ],
)
def test_each_kind_of_drawing_is_seen(draw):
    draw([1, 2, 4])
    before = finished()
    draw([1, 3, 4])
    assert finished() != before


def test_a_long_series_shows_one_moved_value_and_two_that_changed_places():
    heights = np.exp(-np.arange(40) / 10)
    moved, swapped = heights.copy(), heights.copy()
    moved[20] += 0.02
    swapped[[2, 3]] = heights[[3, 2]]
    assert len({_summary(heights), _summary(moved), _summary(swapped)}) == 3


@pytest.mark.parametrize("values", [[0.12345, 1], [0.0625, 10], [0, 0], [0, 0.1], [5, 5], [0, 1e3]])
def test_rounding_error_does_not_show_even_at_a_tie_or_at_zero(values):
    error = np.array([1e-17, -1e-17]) + np.spacing(values)
    assert _summary(values + error) == _summary(values) == _summary(values - error)
