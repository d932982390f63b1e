"""A quick way to the pixels of `png_of`, for the figures that a slider draws and drops."""

import functools
import struct
import zlib
from typing import Final

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont
from numpy.typing import NDArray

from pplab.plot.figures import SCREEN_DPI, SHARPNESS, finish, png_of
from pplab.plot.rulers import rulers_for

SAVEFIG_SETTINGS: Final = ("savefig.bbox", "savefig.facecolor", "savefig.transparent")


def quick_png_of(figure: Figure) -> bytes:
    """Finish a figure and draw it once, where `savefig` draws twice. It is of no further use."""
    if any(mpl.rcParams[name] != mpl.rcParamsDefault[name] for name in SAVEFIG_SETTINGS):
        return png_of(figure)
    canvas = _Canvas(figure)
    finish(figure)
    figure.set_dpi(SCREEN_DPI * SHARPNESS)
    rulers = [ruler for ax in figure.axes for ruler in rulers_for(ax)]
    for ruler in rulers:
        ruler.stand_in()
    canvas.draw()
    # Whether an axis needs an offset depends on its ticks, and so is known only after the layout.
    if any(ruler.axis.get_major_formatter().get_offset() for ruler in rulers):
        for ruler in rulers:
            ruler.step_aside()
        canvas.draw()
    return _encode(np.asarray(canvas.buffer_rgba()))


class _Canvas(FigureCanvasAgg):
    def get_renderer(self) -> RendererAgg:
        width, height = self.get_width_height()
        return _shared_renderer(width, height, self.figure.dpi, findfont(FontProperties()))

    def is_saving(self) -> bool:
        return True  # as in savefig, which draws animated artists too


@functools.lru_cache(maxsize=4)
def _shared_renderer(width: int, height: int, dpi: float, font: str) -> RendererAgg:
    """Matplotlib keeps the sizes of texts with their renderer. They hold for one `font` only."""
    return RendererAgg(width, height, dpi)


def _encode(pixels: NDArray[np.uint8]) -> bytes:
    """RGBA pixels as a PNG. Pillow would try filters on every row, and take three times as long."""
    height, width, _ = pixels.shape
    rows = np.pad(pixels.reshape(height, -1), [(0, 0), (1, 0)])  # a leading 0 means no filter
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)  # 8 bits each of R, G, B and A
    body = zlib.compress(rows.data, level=3)
    return b"\x89PNG\r\n\x1a\n" + _chunk(b"IHDR", header) + _chunk(b"IDAT", body) + _chunk(b"IEND")


def _chunk(name: bytes, body: bytes = b"") -> bytes:
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
