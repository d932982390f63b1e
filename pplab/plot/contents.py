"""What a figure plots, in words and rounded numbers, for nbval to compare in place of pixels.

Colours, fonts and whatever else depends on them, such as automatic ticks, are left out.
"""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from matplotlib.collections import Collection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator

MIME_TYPE = "text/vnd.pplab.figure"
MOST_LISTED = 12  # a longer series is summarised
PARTS = 6  # a summary gives the mean of each of this many parts of the series
# Shares such as 0.1235 sit exactly where rounding flips, so every number is first moved off them.
NUDGE = math.pi / 1000
NOISE = 1e-11  # a smaller difference, relative to the values or to 1, is only rounding
RANGE_DIGITS = 3  # numbers are kept to this many digits after the first digit of their range
MOST_DECIMALS = 9  # so that the noise never shows

Series: TypeAlias = tuple[str, Any, dict[str, Any]]  # its kind, its artist, and numbers by name


def contents_of(figure: Figure, description: str) -> list[str]:
    """What a figure plots: a line for it, and one for each heading, legend, panel and series."""
    lines = [f"figure: {description}"]
    lines += [f"heading: {text.get_text()}" for text in figure.texts]
    insets = [inset for ax in figure.axes for inset in ax.child_axes]
    panels = [ax for ax in figure.axes + insets if ax.get_visible()]
    legends = [*figure.legends, *(ax.get_legend() for ax in panels)]
    for legend in legends:
        if legend is not None:
            lines.append(f"legend: {[text.get_text() for text in legend.get_texts()]}")
    for number, ax in enumerate(panels, start=1):
        lines.append(f"panel {number}: {'; '.join(_frame(ax))}")
        if ax.get_label() != "<colorbar>":  # a colour bar plots no data of its own
            lines += [f"panel {number}, {_in_words(series)}" for series in _series(ax)]
    return lines


def _in_words(series: Series) -> str:
    """A series as text: its kind, its label if it has one, and a summary of each of its columns."""
    kind, artist, columns = series
    name = kind
    label = artist.get_label()
    # Matplotlib gives an unlabelled artist a label such as "_child0".
    if label and not str(label).startswith("_"):
        name += f" {str(label)!r}"
    numbers = "; ".join(f"{key} {_summary(values)}" for key, values in columns.items())
    return f"{name}: {numbers}"


def _frame(ax: Any) -> Iterator[str]:
    """Phrases for a panel's title, its axes' names, and any limits and ticks chosen by hand."""
    if ax.get_title():
        yield f"title {ax.get_title()!r}"
    letters = "xyz" if ax.name == "3d" else "xy"
    for letter in letters:
        axis = getattr(ax, f"{letter}axis")
        words = f"{letter} {axis.get_label_text()!r}"
        if axis.get_scale() != "linear":
            words += f" on a {axis.get_scale()} scale"
        if not getattr(ax, f"get_autoscale{letter}_on")():
            words += f" over {_summary(axis.get_view_interval())}"
        if isinstance(axis.get_major_locator(), FixedLocator):
            words += f" marked {[tick.get_text() for tick in axis.get_ticklabels()]}"
        yield words
    if ax.name == "3d":
        yield f"seen from {_summary([ax.elev, ax.azim])}"


def _series(ax: Any) -> Iterator[Series]:
    """Each thing that is drawn in a panel, as its kind, its artist and its numbers by name.

    The bars of one chart make one series, and are not listed again among the shapes.
    """
    in_bars: set[Patch] = set()
    for bars in ax.containers:
        if isinstance(bars, BarContainer):
            in_bars.update(bars)
            boxes = np.reshape([bar.get_bbox().bounds for bar in bars], (-1, 4))
            yield "bars", bars, dict(zip(("x", "y", "width", "height"), boxes.T, strict=True))
    for line in filter(Line2D.get_visible, ax.lines):
        yield _line(line)
    for patch in filter(Patch.get_visible, ax.patches):
        if patch not in in_bars:
            outline = patch.get_patch_transform().transform(patch.get_path().vertices)
            yield "shape", patch, _xy(outline)
    for collection in filter(Collection.get_visible, ax.collections):
        yield "shapes", collection, _collection(collection)
    for image in ax.images:
        place = {"extent": image.get_extent(), "scale": image.get_clim()}
        yield "image", image, {"values": image.get_array(), **place}
    for text in ax.texts:
        yield f"text {text.get_text()!r}", text, _xy([getattr(text, "xy", text.get_position())])


def _line(line: Any) -> Series:
    """A line as a series. Its kind is "line", "dots", or a style of steps like "steps-post"."""
    if line.get_linestyle() == "None":
        kind = "dots"
    elif line.get_drawstyle() == "default":
        kind = "line"
    else:
        kind = line.get_drawstyle()
    if hasattr(line, "get_data_3d"):
        return kind, line, dict(zip("xyz", line.get_data_3d(), strict=True))
    return kind, line, _xy(line.get_xydata())


def _collection(collection: Collection) -> dict[str, Any]:
    """The x and y of a collection of shapes, and the values that colour them, if there are any.

    A scatter plot places one marker at many offsets. The other kinds hold their own outlines.
    """
    if np.any(collection.get_offsets()):
        columns = _xy(collection.get_offsets())
    else:
        outlines = [path.vertices for path in collection.get_paths()]
        columns = _xy(np.vstack([np.empty((0, 2)), *outlines]))
    if collection.get_array() is not None:
        columns["values"] = collection.get_array()
    return columns


def _xy(points: Any) -> dict[str, Any]:
    """The coordinates of some (x, y) points, as two arrays by name. Masked values stay masked."""
    x, y = np.ma.reshape(points, (-1, 2)).T
    return {"x": x, "y": y}


def _summary(values: Any) -> str:
    """The numbers to about a thousandth of their range, or a digest of them if there are many.

    The means of the parts see a smooth change. The checksum weighs each value by its place, and
    so sees a few values that have moved or changed places.

    >>> _summary([0.25, 0.5, -1e-17])
    '[0.25 0.5 0]'
    >>> _summary(np.arange(100) / 4)
    '100 values in [0 24.75], by parts [2 6.25 10.5 14.75 18.88 22.88], checksum [-7.29]'
    """
    everything: Any = np.ma.masked_invalid(np.ma.asarray(values, dtype=float))
    finite = everything.compressed()
    missing = everything.size - finite.size
    gaps = f" and {missing} missing" if missing else ""
    if not finite.size:
        return f"[]{gaps}"
    digits = _decimals_for(finite)

    def listed(numbers: Any) -> str:
        """The numbers in brackets, each nudged and then rounded to `digits` decimals."""
        rounded = (round(x + NUDGE * 10.0**-digits, digits) for x in map(float, numbers))
        return f"[{' '.join(f'{x:z.12g}' for x in rounded)}]"

    if finite.size <= MOST_LISTED:
        return listed(finite) + gaps
    ends = listed([finite.min(), finite.max()])
    parts = listed(part.mean() for part in np.array_split(finite, PARTS))
    weights = np.cos(np.arange(finite.size) ** 2.0) / np.sqrt(finite.size)
    checksum = listed([weights @ (finite - finite.mean())])
    return f"{finite.size} values in {ends}, by parts {parts}, checksum {checksum}{gaps}"


def _decimals_for(numbers: Any) -> int:
    """How many decimals show these numbers to about a thousandth of their range.

    If they are all equal but for rounding, their size takes the place of their range.
    """
    size = max(float(abs(numbers).max()), NOISE)
    spread = np.ptp(numbers)
    if spread <= NOISE * max(size, 1):
        spread = size
    first_digit = math.floor(math.log10(spread) + NUDGE)  # as a power of 10
    return min(RANGE_DIGITS - first_digit, MOST_DECIMALS)
