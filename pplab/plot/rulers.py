"""A cheap stand-in for an ordinary x or y axis, which draws the same pixels.

Matplotlib builds three lines and two texts for each tick, and updates and measures them all many
times in one drawing. A `Ruler` moves a single tick along the axis, and measures each label once.
"""

from collections.abc import Iterator

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, Tick
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.transforms import Bbox, BlendedAffine2D


def rulers_for(ax: Axes) -> list["Ruler"]:
    """A ruler for each axis of `ax` that is ordinary. Matplotlib draws the others itself."""
    special = type(ax) is not Axes or ax.get_axes_locator() is not None  # polar, 3-D, colour bar
    if special or not ax.axison:
        return []
    sides = {"bottom": ax.xaxis, "left": ax.yaxis}
    return [Ruler(ax, axis) for side, axis in sides.items() if _is_ordinary(ax, axis, side)]


def _is_ordinary(ax: Axes, axis: Axis, side: str) -> bool:
    """Whether it is linear, with ticks that are all alike, and lies wholly along `side`."""
    tick, *others = axis.majorTicks
    # To style ticks singly, one must have them built. Matplotlib 3.9 starts with two blank ones.
    built = len(others) > 1 or tick.label1.get_text() != ""
    return (
        axis.get_visible()
        and axis.get_in_layout()
        and axis.get_scale() == "linear"
        and len(axis.get_minorticklocs()) == 0
        and not built
        and not tick.tick2line.get_visible()
        and not tick.label2.get_visible()
        and axis.get_label_position() == side
        and isinstance(axis.label.get_transform(), BlendedAffine2D)  # else it was placed by hand
        and ax.spines[side].get_position() == ("outward", 0)
    )


class Ruler(Artist):
    """The ticks, grid lines and name of `axis`. It does not draw an offset, such as 1e6."""

    def __init__(self, ax: Axes, axis: Axis) -> None:
        super().__init__()
        self.ax, self.axis = ax, axis
        self.horizontal = axis is ax.xaxis
        self.measured: dict[str, Bbox] = {}  # each label's box, about its anchor
        self.set_zorder(axis.get_zorder())
        self.set_clip_on(False)  # or the layout would pass it over

    def stand_in(self) -> None:
        self.ax.add_artist(self)
        self.axis.set_visible(False)

    def step_aside(self) -> None:
        self.remove()
        self.axis.set_visible(True)

    def draw(self, renderer: RendererBase) -> None:
        boxes = []
        for tick in self._ticks():
            tick.draw(renderer)
            boxes.append(self._box_of(tick.label1))
        self._place_name(boxes)
        self.axis.label.draw(renderer)

    def get_tightbbox(self, renderer: RendererBase | None = None) -> Bbox:
        """The room that it needs. As in Matplotlib, a long name does not count along the axis."""
        ticks = self._place_name([self._box_of(tick.label1) for tick in self._ticks()])
        if not self.axis.get_label_text() or not self.axis.label.get_visible():
            return ticks
        name = self.axis.label.get_window_extent(renderer)
        if self.horizontal:
            return Bbox.from_extents(ticks.x0, name.y0, ticks.x1, ticks.y1)
        return Bbox.from_extents(name.x0, ticks.y0, ticks.x1, ticks.y1)

    def _ticks(self) -> Iterator[Tick]:
        """The one tick, moved to each of its places in turn."""
        tick = self.axis.majorTicks[0]
        places = self.axis.get_majorticklocs()
        labels = self.axis.get_major_formatter().format_ticks(list(places))
        low, high = sorted(self.axis.get_view_interval())
        slack = 1e-10 * (high - low)
        for place, label in zip(places, labels, strict=True):
            if low - slack <= place <= high + slack:
                tick.update_position(place)
                tick.label1.set_text(label)
                yield tick

    def _box_of(self, label: Text) -> Bbox:
        if not label.get_visible():
            return self._marks()
        x, y = label.get_transform().transform(label.get_position())
        text = label.get_text()
        if text not in self.measured:
            self.measured[text] = label.get_window_extent().translated(-x, -y)
        return self.measured[text].translated(x, y)

    def _marks(self) -> Bbox:
        """The panel, moved outwards by the length of a tick mark."""
        tick = self.axis.majorTicks[0]
        length = self._pixels(tick.get_tick_padding()) if tick.tick1line.get_visible() else 0
        shift = (0, -length) if self.horizontal else (-length, 0)
        return self.ax.bbox.translated(*shift)

    def _place_name(self, boxes: list[Bbox]) -> Bbox:
        """Put the name just outside the panel and these `boxes`, and return the box of those."""
        ticks = Bbox.union([self.ax.bbox, *boxes])
        gap = self._pixels(self.axis.labelpad)
        if self.horizontal:
            self.axis.label.set_y(ticks.y0 - gap)
        else:
            self.axis.label.set_x(ticks.x0 - gap)
        return ticks

    def _pixels(self, points: float) -> float:
        return points * self.ax.figure.dpi / 72
