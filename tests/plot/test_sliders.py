import re

import ipywidgets
import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure

from pplab import explore
from pplab.plot import sliders
from pplab.plot.contents import MIME_TYPE
from pplab_teacher.lab import WIDGET_VIEW


@pytest.fixture
def shown(monkeypatch):
    pictures = []
    monkeypatch.setattr(sliders, "display", pictures.append)
    return pictures


def parts(picture):
    reference = f"IPY_MODEL_{picture.data[WIDGET_VIEW]['model_id']}"
    return ipywidgets.widget_serialization["from_json"](reference, None).children


def line(slope=1):
    """A line."""
    if slope == 9:
        raise RuntimeError("too <steep>")
    plt.plot([0, 1], [0, slope])
    plt.show()


def test_one_bundle_holds_the_widget_its_first_state_and_fixed_text(shown):
    explore(line, slope=(0, 9))
    (picture,) = shown
    assert set(picture.data) == {WIDGET_VIEW, "image/png", "text/plain", MIME_TYPE}
    assert picture.data[MIME_TYPE].endswith("slider 'slope': at 1, from 0 to 9 by 1")
    assert picture.data["text/plain"] == "<Figure: A line. Sliders: slope = 1.>"


def test_a_slider_moved_five_times_leaves_one_figure_and_spares_the_others(shown):
    explore(line, slope=(0, 9))
    explore(line, slope=(0, 9))
    (slider, view), (_, other) = map(parts, shown)
    before, seen = other.value, set()
    for slider.value in [2, 3, 4, 5, 6]:
        seen.add(re.search('src="(.*?)"', view.value)[1])
    assert (len(seen), len(shown), plt.get_fignums()) == (5, 2, [])
    assert other.value == before


def test_a_figure_that_draw_keeps_and_returns_is_drawn_again(shown):
    ax = Figure().add_subplot()

    def kept(slope=1):
        ax.clear()
        ax.plot([0, 1], [0, slope])
        return ax.figure

    explore(kept, slope=(0, 9))
    slider, view = parts(shown[0])
    first = view.value
    slider.value = 5
    assert view.value.partition(" alt=")[0] != first.partition(" alt=")[0]


def test_an_error_in_the_first_drawing_is_raised(shown):
    with pytest.raises(RuntimeError, match="steep"):
        explore(line, slope=[9])


def test_a_later_error_replaces_the_figure_until_it_is_gone(shown):
    explore(line, slope=(0, 9))
    slider, view = parts(shown[0])
    slider.value = 9
    assert "too &lt;steep&gt;" in view.value
    assert "<img" not in view.value
    slider.value = 8
    assert view.value.startswith("<img")


def test_the_alt_text_follows_the_slider_and_stays_text(shown):
    def quoted(slope=1):
        """The line "y < x"."""
        line(slope)

    explore(quoted, slope=(0, 9))
    slider, view = parts(shown[0])
    slider.value = 3
    assert 'alt="The line &quot;y &lt; x&quot;. Sliders: slope = 3."' in view.value


@pytest.mark.parametrize("control", [3, (5, 1), (0, 1, 0), [], "abc"])
def test_a_bad_control_is_named(control):
    with pytest.raises(ValueError, match="slope = "):
        explore(line, slope=control)
