"""`explore`: a figure that is drawn again whenever one of its sliders moves."""

from __future__ import annotations

import base64
import html
import inspect
import traceback
from collections.abc import Callable
from typing import Any
from unittest.mock import patch

import ipywidgets as widgets
import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.figure import Figure

from pplab.model.arguments import is_number, shown
from pplab.plot.contents import MIME_TYPE
from pplab.plot.figures import SCREEN_DPI, picture_of, png_of, screen_width

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
USUAL_STEPS = 50  # of a slider with no step of its own: fine enough to seem smooth


def explore(draw: Callable[..., Any], **controls: Any) -> None:
    """Show the figure that `draw` makes, with a slider for each of its named arguments.

    The figure is drawn again whenever a slider is let go. A notebook that is opened without being
    run has no sliders, and shows the figure at their first positions.

    Parameters
    ----------
    draw : function
        Plots one figure, and need not show or return it. Its docstring describes the figure to
        readers who cannot see it. If it is random, let it make its own generator from a fixed
        seed, so that only the sliders change the picture.
    **controls : tuple or list
        A slider for each argument of `draw` that is named here: `(low, high)`,
        `(low, high, step)`, or a list of choices. If all the numbers of a tuple are integers, so
        are the slider's. It starts at the argument's default in `draw`, or else in the middle.

    Raises
    ------
    ValueError
        If a control has none of those forms, or if `draw` plots nothing.

    Notes
    -----
    Lesson 00 has the first slider, and every later lesson has one.

    Examples
    --------
    >>> def ramp(slope=2):
    ...     "A line through the origin."
    ...     plt.plot([0, 1], [0, slope])
    >>> explore(ramp, slope=(0, 5))
    <Figure: A line through the origin. Sliders: slope = 2.>
    """
    if not callable(draw):
        raise TypeError(f"draw = {shown(draw)} is not a function: pass it without calling it.")
    defaults = {name: p.default for name, p in inspect.signature(draw).parameters.items()}
    sliders = {name: _slider(name, given, defaults.get(name)) for name, given in controls.items()}

    def settings() -> dict[str, Any]:
        return {name: slider.value for name, slider in sliders.items()}

    figure, png = _render(draw, settings())  # an error here fails the cell, and so its test
    description = " ".join((inspect.getdoc(draw) or "A figure.").split())

    def alt_text() -> str:
        positions = ", ".join(f"{name} = {value}" for name, value in settings().items())
        return f"{description} Sliders: {positions}."

    view = widgets.HTML(_image_tag(figure, png, alt_text()))  # an Image widget has no alt text

    def redraw(_: object) -> None:
        try:
            view.value = _image_tag(*_render(draw, settings()), alt_text())
        except Exception as error:  # Jupyter would hide it in the log, behind a stale figure
            view.value = f"<pre>{html.escape(''.join(traceback.format_exception(error)))}</pre>"

    for slider in sliders.values():
        slider.observe(redraw, names="value")
    box = widgets.VBox([*sliders.values(), view])
    picture = picture_of(figure, png, alt_text())
    picture.data[WIDGET_VIEW] = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    for name, slider in sliders.items():
        picture.data[MIME_TYPE] += f"\nslider {name!r}: {_positions(slider)}"
    display(picture)


def _image_tag(figure: Figure, png: bytes, alt: str) -> str:
    """The picture as HTML. Its size is given, so the page keeps still while it is decoded."""
    width, height = screen_width(figure), round(figure.get_figheight() * SCREEN_DPI)
    return (
        f'<img src="data:image/png;base64,{base64.b64encode(png).decode()}" '
        f'alt="{html.escape(alt)}" width="{width}" height="{height}" '
        'style="max-width: 100%; height: auto">'
    )


def _render(draw: Callable[..., Any], settings: dict[str, Any]) -> tuple[Figure, bytes]:
    """The figure that `draw` makes with these arguments, and its PNG. No figure is left open."""
    before = set(plt.get_fignums())
    if before:
        plt.figure()  # keep `draw` off a figure that belongs to someone else
    try:
        with patch.object(plt, "show"):  # a plt.show() in `draw` would leave a copy at each move
            result = draw(**settings)
        figure = result if isinstance(result, Figure) else plt.gcf()
        if not figure.axes:
            raise ValueError(
                f"draw = {shown(draw)} left no figure: let it plot, and leave showing to explore."
            )
        return figure, png_of(figure)
    finally:
        for number in set(plt.get_fignums()) - before:
            plt.close(number)


def _positions(slider: Any) -> str:
    """Where a slider is and where it can go, in words, so that nbval notices a change."""
    if isinstance(slider, widgets.SelectionSlider):
        return f"at {slider.label}, of {', '.join(map(str, slider.options))}"
    return f"at {slider.value:g}, from {slider.min:g} to {slider.max:g} by {slider.step:g}"


def _is_span(control: Any) -> bool:
    """Whether a control is (low, high) or (low, high, step), and runs upwards."""
    if not isinstance(control, tuple) or len(control) not in (2, 3):
        return False
    if not all(map(is_number, control)):
        return False
    empty = control[1] <= control[0]
    stuck = len(control) == 3 and control[2] <= 0
    return not (empty or stuck)


def _slider(name: str, control: Any, default: Any) -> Any:
    """The widget for one of `explore`'s controls, set at `default` if that will do."""
    options = {
        "description": name.replace("_", " "),
        "continuous_update": False,
        "style": {"description_width": "9em"},
        "layout": {"width": "32em", "max_width": "100%"},
    }
    if isinstance(control, list | range) and control:
        value = default if default in control else control[len(control) // 2]
        return widgets.SelectionSlider(options=list(control), value=value, **options)
    if not _is_span(control):
        raise ValueError(
            f"{name} = {shown(control)} is not a control: pass (low, high), (low, high, step) "
            "or a list of choices."
        )
    low, high = control[:2]
    whole = all(isinstance(number, int) for number in control)
    if len(control) == 3:
        step = control[2]
    elif whole:
        step = 1
    else:
        step = (high - low) / USUAL_STEPS
    middle = low + step * round((high - low) / step / 2)
    value = default if is_number(default) else middle
    if not whole:
        options["readout_format"] = ".2f" if step >= 0.01 else ".3g"
    slider = widgets.IntSlider if whole else widgets.FloatSlider
    return slider(value=value, min=low, max=high, step=step, **options)
