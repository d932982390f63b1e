"""A redraw takes short cuts, and must still give the pixels that `savefig` gives."""

import io

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure

from pplab import Disc, plot
from pplab.plot.rulers import rulers_for
from pplab.plot.sliders import _render
from pplab.plot.style import STYLE


@pytest.fixture(autouse=True)
def _course_style():
    with mpl.rc_context(STYLE):
        yield


def pixels(draw, quickly, **settings):
    return plt.imread(io.BytesIO(_render(draw, settings, quickly=quickly)[1]))


def assert_same_pixels(draw, **settings):
    np.testing.assert_array_equal(pixels(draw, True, **settings), pixels(draw, False, **settings))


def line(top=3):
    plt.plot([0, 10], [0, top], label=f"up to {top}")
    plt.gca().set(xlabel="time $t$", ylabel="count", title="A line", xlim=(0, 10))
    return plt.gca()


def shared_panels():
    for ax in plot.panels(2, 2, sharex=True, sharey=True).flat:
        plot.pmf([0, 1, 1, 3], title="counts", ax=ax)


def heat_map():
    plt.colorbar(plt.imshow([[1, 2], [3, 4]]), label="drops")


def own_figure():
    figure = Figure()
    figure.add_subplot().plot([1, 2])
    return figure


DRAWINGS = {
    "shared panels": shared_panels,
    "colour bar": heat_map,
    "own figure": own_figure,
    "equal scales": lambda: plot.pattern([[0.2, 0.3]], Disc((0, 0), 1)),
    "words as ticks": lambda: plt.bar(["one", "a longer one"], [1, 2]),
    "dates": lambda: plt.plot(np.array(["2020-01-01", "2020-07-01"], "datetime64[D]"), [1, 2]),
    "3-D": lambda: plt.subplot(projection="3d").plot([0, 1], [0, 1], [0, 1]),
    "polar": lambda: plt.polar([0, 1, 2], [1, 2, 3]),
    "animated": lambda: plt.plot([0, 1], animated=True),
}
CHANGES = {
    "grid": lambda ax: ax.grid(),
    "log scale": lambda ax: ax.set(yscale="log", ylim=(0.1, 100)),
    "inverted": lambda ax: ax.invert_yaxis(),
    "minor ticks": lambda ax: ax.minorticks_on(),
    "no ticks": lambda ax: ax.set_xticks([]),
    "no tick labels": lambda ax: ax.tick_params(labelbottom=False, labelleft=False),
    "turned labels": lambda ax: ax.tick_params(labelrotation=40, labelsize=14, length=9),
    "one red label": lambda ax: ax.get_xticklabels()[2].set_color("red"),
    "one of two labels red": lambda ax: ax.set_xticks([2, 8], "ab")[1].label1.set_color("red"),
    "ticks on top": lambda ax: ax.xaxis.tick_top(),
    "labels on both sides": lambda ax: ax.tick_params(labelright=True),
    "name on the right": lambda ax: ax.yaxis.set_label_position("right"),
    "name placed by hand": lambda ax: ax.yaxis.set_label_coords(-0.2, 0.8),
    "moved spine": lambda ax: ax.spines["left"].set_position("center"),
    "hidden axis": lambda ax: ax.yaxis.set_visible(False),
    "no axes": lambda ax: ax.set_axis_off(),
    "twin": lambda ax: ax.twinx().set_ylabel("twin"),
    "inset": lambda ax: ax.inset_axes((0.1, 0.6, 0.3, 0.3)),
    "own legend": lambda ax: ax.legend(),
    "deep title": lambda ax: ax.set_title(r"$\sum_{i=1}^n x_i$", size=20),
    "heading": lambda ax: ax.figure.suptitle("A heading"),
    "text outside": lambda ax: ax.text(10.5, 1, "outside"),
}


@pytest.mark.parametrize("top", [0.00123, 3, -45_000, 7e9])
def test_tick_labels_of_any_width_and_offsets(top):
    assert_same_pixels(line, top=top)


@pytest.mark.parametrize("name", DRAWINGS)
def test_other_kinds_of_figure(name):
    assert_same_pixels(DRAWINGS[name])


@pytest.mark.parametrize("name", CHANGES)
def test_a_figure_changed_by_hand(name):
    assert_same_pixels(lambda: CHANGES[name](line()))


@pytest.mark.parametrize(
    "settings",
    [
        {"savefig.bbox": "tight"},
        {"savefig.transparent": True},
        {"font.sans-serif": ["DejaVu Serif"]},
        {"figure.facecolor": "none"},
    ],
    ids=str,
)
def test_an_earlier_redraw_under_other_settings_leaves_no_trace(settings):
    pixels(line, True)
    with mpl.rc_context(settings):
        assert_same_pixels(line)


def test_a_figure_that_is_kept_and_reused_is_not_spoilt():
    ax = Figure().add_subplot()
    _render(lambda: ax.figure, {}, quickly=True)
    assert ax.xaxis.get_visible()
    assert not ax.artists


def test_the_courses_own_panels_get_rulers():
    shared_panels()
    assert [len(rulers_for(ax)) for ax in plt.gcf().axes] == [2, 2, 2, 2]
