"""Starting a figure, and showing it with a legend and a description."""

from __future__ import annotations

import base64
import io
from dataclasses import dataclass
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pplab.plot.contents import MIME_TYPE, contents_of
from pplab.plot.style import HEIGHT, WIDTH

SCREEN_DPI = 100  # the pixels of the page that an inch of a figure takes
SHARPNESS = 1.5  # the picture's own pixels for each of those, for the sake of fine screens


@dataclass
class Picture:
    """A display bundle. Outside Jupyter it prints as its description."""

    data: dict[str, Any]
    metadata: dict[str, Any]

    def __repr__(self) -> str:
        return str(self.data["text/plain"])

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return self.data, self.metadata


def panels(rows: int = 1, columns: int = 2, *, height: float = HEIGHT, **options: Any) -> Any:
    """Start a figure with a grid of panels, as wide as the course's other figures.

    Parameters
    ----------
    rows : int, default 1
        The number of panels from top to bottom.
    columns : int, default 2
        The number of panels from left to right.
    height : float, default 3.1
        The height of the whole figure, in inches.
    **options
        Passed on to `plt.subplots`, such as `sharey=True`.

    Returns
    -------
    Axes, or an array of them
        One for each panel, to pass as `ax` to the other functions of `plot`. The array is flat if
        there is one row or one column.

    Notes
    -----
    Lesson 00 first sets two panels side by side.

    Examples
    --------
    >>> left, right = panels(sharey=True)
    >>> left.figure is right.figure
    True
    """
    return plt.subplots(rows, columns, figsize=(WIDTH, height), layout="constrained", **options)[1]


def show(description: str) -> None:
    """Show the current figure and close it, in place of `plt.show`.

    All that has a label goes into one legend above the panels, where it can cover no data.

    Parameters
    ----------
    description : str
        A sentence on what the figure shows. It is the alt text, for readers who cannot see it.

    Notes
    -----
    Lesson 00 ends its figures with this, as every later lesson does.

    Examples
    --------
    >>> _ = plt.plot([0, 1], [0, 2])
    >>> show("A line that rises from 0 to 2.")
    <Figure: A line that rises from 0 to 2.>
    """
    figure = plt.gcf()
    display(picture_of(figure, png_of(figure), description))


def name_axes(ax: Axes, xlabel: str, ylabel: str, title: str | None = None) -> None:
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if title is not None:
        ax.set_title(title)


def tick_whole_numbers(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def png_of(figure: Figure) -> bytes:
    """The figure as a PNG, with its legend added. The figure is then closed."""
    _tidy_shared_axes(figure)
    _add_legend(figure)
    picture = io.BytesIO()
    try:
        figure.savefig(
            picture, format="png", dpi=SCREEN_DPI * SHARPNESS, metadata={"Software": None}
        )
    finally:
        plt.close(figure)
    return picture.getvalue()


def screen_width(figure: Figure) -> int:
    return round(figure.get_figwidth() * SCREEN_DPI)


def picture_of(figure: Figure, png: bytes, description: str) -> Picture:
    """What a notebook stores of a figure: its PNG, its alt text, and its contents in words."""
    data = {
        "image/png": base64.b64encode(png).decode(),
        "text/plain": f"<Figure: {description}>",
        MIME_TYPE: "\n".join(contents_of(figure, description)),  # which only nbval reads
    }
    return Picture(data, {"image/png": {"alt": description, "width": screen_width(figure)}})


def _tidy_shared_axes(figure: Figure) -> None:
    """An axis that several panels share is named once, on the outside."""
    for ax in figure.axes:
        if place := ax.get_subplotspec():
            if len(ax.get_shared_x_axes().get_siblings(ax)) > 1 and not place.is_last_row():
                ax.set_xlabel("")
            if len(ax.get_shared_y_axes().get_siblings(ax)) > 1 and not place.is_first_col():
                ax.set_ylabel("")


def _add_legend(figure: Figure) -> None:
    """Add one legend above all the panels, in as few rows as fit, unless there is one already."""
    if figure.legends or any(ax.get_legend() for ax in figure.axes):
        return
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    if entries:
        figure.set_layout_engine("constrained")
        for columns in range(len(entries), 0, -1):
            legend = figure.legend(
                entries.values(), entries, loc="outside upper center", ncols=columns
            )
            if columns == 1 or legend.get_window_extent().width < figure.bbox.width:
                break
            legend.remove()
