"""The pictures that the pages show. Each is shrunk once, and kept in a file named by its hash."""

import base64
import hashlib
import io
import math
import re
import threading
import warnings
from pathlib import Path

from PIL import Image, ImageOps

from pplab_teacher.grading.entries import Unreadable
from pplab_teacher.grading.limits import DRAWING_BYTES, PICTURE_PIXELS
from pplab_teacher.grading.spreadsheets import replace_file

# The kinds of picture that are opened. Pillow knows more, and hands some to other programs.
FORMATS = ["PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF", "AVIF"]
PIXELS_SHOWN = 2 * 10**6  # a page of A4 at 140 dots an inch, on which handwriting is easily read
JPEG_QUALITY = 75
PNG_BYTES_KEPT = 300_000  # A PNG this small is a figure or a screenshot, which JPEG would blur.
NAME_DIGITS = 24  # of a picture's hash: too many for two pictures to share them by chance
SVG = re.compile(rb"\s*(?:\xef\xbb\xbf)?\s*(?:<[?!][^>]*>\s*)*<svg\b")  # how such a file begins
# A stored picture in a page. Text cannot look like this, since its "<" is written as an entity.
STORED = re.compile(r'<img src="(?P<address>pictures/[0-9a-f]+\.(?P<kind>png|jpeg))"')

_one_at_a_time = threading.Lock()  # An unpacked photo takes up to some hundred megabytes.


class Gallery:
    """The folder `pictures`, beside the marking pages. It also spares a second grading the work."""

    def __init__(self, pages: Path) -> None:
        self.pages = pages

    def add(self, content: bytes) -> str:
        """Store a picture, and return its address on a marking page.

        Raises Unreadable if it is damaged, of an unknown kind or past the limit on size.
        """
        if SVG.match(content):
            return _address_of_drawing(content)
        name = hashlib.sha256(content).hexdigest()[:NAME_DIGITS]
        with _one_at_a_time:
            for kind in ("png", "jpeg"):
                if (self.pages / f"pictures/{name}.{kind}").exists():
                    return f"pictures/{name}.{kind}"
            kind, shrunk = _shrink(content)
            (self.pages / "pictures").mkdir(parents=True, exist_ok=True)
            replace_file(self.pages / f"pictures/{name}.{kind}", shrunk)
        return f"pictures/{name}.{kind}"

    def size_of(self, address: str) -> tuple[int, int] | None:
        """The width and height of a picture that was added, or None if it is a drawing."""
        if address.startswith("data:"):
            return None
        with Image.open(self.pages / address) as picture:
            return picture.size

    def embed(self, page: str) -> str:
        """The page with its pictures inside it, so that it can be sent on as one file."""

        def embedded(picture: re.Match[str]) -> str:
            content = (self.pages / picture["address"]).read_bytes()
            return f'<img src="{_data_address(picture["kind"], content)}"'

        return STORED.sub(embedded, page)


def _data_address(kind: str, content: bytes) -> str:
    """An address that holds the picture itself."""
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _address_of_drawing(svg: bytes) -> str:
    """The address of an SVG picture, which is never stored as a file.

    A browser runs the scripts of an SVG file that is opened, but not of one that a page shows.
    """
    if len(svg) > DRAWING_BYTES:
        raise Unreadable(f"is a drawing of more than the limit of {DRAWING_BYTES // 10**6} MB")
    return _data_address("svg+xml", svg)


def _shrink(content: bytes) -> tuple[str, bytes]:
    """A picture in a size fit for a page: its kind, which is "png" or "jpeg", and its content."""
    too_large = f"has more than the limit of {PICTURE_PIXELS // 10**6} million pixels"
    try:
        with _open(content) as picture:
            pixels = picture.width * picture.height
            if pixels > PICTURE_PIXELS:
                raise Unreadable(too_large)
            is_small = len(content) <= PNG_BYTES_KEPT and pixels <= PIXELS_SHOWN
            if picture.format == "PNG" and is_small:
                picture.verify()
                return "png", content
            return "jpeg", _as_small_jpeg(picture)
    except Unreadable:
        raise
    except Image.DecompressionBombError:
        raise Unreadable(too_large) from None
    except Exception:  # Pillow has an exception for each kind of damage.
        raise Unreadable("is damaged, or of a kind that cannot be shown") from None


def _open(content: bytes) -> Image.Image:
    """A picture of which only the header has been read, so that its size is known at no cost."""
    Image.init()
    formats = [name for name in FORMATS if name in Image.OPEN]
    with warnings.catch_warnings(action="ignore"):  # It warns of sizes that we refuse anyway.
        return Image.open(io.BytesIO(content), formats=formats)


def _as_small_jpeg(picture: Image.Image) -> bytes:
    """The picture as a JPEG of at most `PIXELS_SHOWN`, upright and on white."""
    scale = min(1, math.sqrt(PIXELS_SHOWN / (picture.width * picture.height)))
    size = (math.ceil(picture.width * scale), math.ceil(picture.height * scale))
    picture.draft("RGB", size)  # A JPEG is then unpacked at no more than the size needed.
    if picture.mode.startswith("I;16"):  # a scanner's greys, which converting would turn white
        picture = picture.point(lambda grey: grey / 256)
    if picture.mode not in ("RGB", "RGBA") or "transparency" in picture.info:
        picture = picture.convert("RGBA")
    picture.thumbnail(size, reducing_gap=None)
    ImageOps.exif_transpose(picture, in_place=True)  # A phone stores a photo on its side.

    paper = Image.new("RGB", picture.size, "white")
    paper.paste(picture, mask=picture if picture.mode == "RGBA" else None)
    jpeg = io.BytesIO()
    paper.save(jpeg, "JPEG", quality=JPEG_QUALITY)
    return jpeg.getvalue()
