"""Starting a figure, and showing it with a legend and a description."""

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

SCREEN_DPI, SHARPNESS = 100, 1.5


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
    """The axes of a new figure, `height` inches tall. `options` go to `plt.subplots`.

    >>> left, right = panels(sharey=True)
    >>> left.figure is right.figure
    True
    """
    return plt.subplots(rows, columns, figsize=(WIDTH, height), layout="constrained", **options)[1]


def show(description: str) -> None:
    """Show the current figure. `description` is its alt text, for readers who cannot see it.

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


def finish(figure: Figure) -> None:
    """Name each shared axis once, and add the legend."""
    _tidy_shared_axes(figure)
    _add_legend(figure)


def png_of(figure: Figure) -> bytes:
    """Finish a figure and close it."""
    finish(figure)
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
    """One legend for all panels, above them, where it can cover no data."""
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
