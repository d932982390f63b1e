"""Reading a submitted notebook, however it was saved."""

import json
import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from pplab_teacher.grading.entries import Entry, Unreadable
from pplab_teacher.grading.limits import FIGURE_BYTES

PICTURES_PER_CELL = 4  # enough for a few photographed pages, without making the feedback huge


@dataclass(frozen=True)
class Cell:
    """One cell of a student's notebook, without its outputs."""

    number: int  # from 1, counting every kind of cell
    source: str
    is_code: bool
    id: str = ""
    pictures: tuple[str, ...] = ()  # those that were pasted into it, as `data:` addresses


@dataclass(frozen=True)
class Notebook:
    """What the grader reads of a student's notebook."""

    cells: list[Cell]
    python: str  # the version that it was last run on, or "" if it does not say
    blank: str  # the fingerprint of the sheet that it was made from, or "" if it does not say


def read_cells(entry: Entry) -> list[Cell]:
    """The cells of the notebook in this file. Raises Unreadable if it is not a notebook."""
    return read_notebook(entry).cells


def read_notebook(entry: Entry) -> Notebook:
    """The notebook in this file, in any version of the format. Raises Unreadable if it is not one.

    Outputs are not read. Nothing is validated, so that no odd metadata or id can cost a mark.
    """
    content = entry.read()
    if not content.strip():
        raise Unreadable("is empty")
    try:
        notebook = _parse_json(content)
        raw_cells = _raw_cells(notebook)
        return Notebook(
            cells=[_read_cell(number, raw) for number, raw in enumerate(raw_cells, start=1)],
            python=_text_at(notebook, "metadata", "language_info", "version"),
            blank=_text_at(notebook, "metadata", "pplab", "blank"),
        )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise Unreadable("is cut short or is not a notebook") from None


def _parse_json(content: bytes) -> Any:
    """The value of JSON in UTF-8, UTF-16 or UTF-32, or failing those in Windows's Western code."""
    try:
        return json.loads(content)
    except UnicodeDecodeError:
        return json.loads(content.decode("cp1252", "replace"))


def _raw_cells(notebook: dict[str, Any]) -> list[dict[str, Any]]:
    """The cells in a notebook's JSON. Before version 4 of the format, they lie in worksheets."""
    cells = []
    for worksheet in notebook.get("worksheets", [notebook]):
        cells += [cell for cell in worksheet["cells"] if isinstance(cell, dict)]
    return cells


def _read_cell(number: int, raw: dict[str, Any]) -> Cell:
    """The `Cell` for one cell's JSON. A cell that does not state its type is taken for code."""
    source = _source_of(raw)
    cell_id = _text_at(raw, "id")
    if not cell_id:
        cell_id = _text_at(raw, "metadata", "id")  # Colab keeps it there.
    is_code = raw.get("cell_type", "code") == "code"
    return Cell(number, source, is_code, cell_id, _pasted_pictures(raw, source))


def _source_of(raw: dict[str, Any]) -> str:
    """The text in a cell's JSON, with Unix line endings and no byte-order mark."""
    lines = raw.get("source")
    if not lines:
        lines = raw.get("input")  # Before version 4 of the format, code is kept there.
    if not lines:
        return ""
    source = re.sub(r"\r\n?", "\n", "".join(lines))
    source = source.encode(errors="replace").decode()  # Half a surrogate pair becomes "?".
    return source.lstrip("\ufeff")


def _pasted_pictures(raw: dict[str, Any], source: str) -> tuple[str, ...]:
    """The first few attached pictures that a cell's source shows, as `data:` addresses.

    Only PNGs and JPEGs count, and only those within the limit on size.
    """
    pictures = []
    # The name in ![](attachment:my%20proof.png), or in <img src="attachment:proof.png">.
    for name in re.findall(r"attachment:([^)\"'\n]+)", source):
        for kind in ("image/png", "image/jpeg"):
            picture = _text_at(raw, "attachments", unquote(name), kind)
            if picture and len(picture) <= FIGURE_BYTES:
                pictures.append(f"data:{kind};base64,{picture}")
    return tuple(pictures[:PICTURES_PER_CELL])


def _text_at(nested: Any, *keys: str) -> str:
    """The string at `nested[key_1][key_2]...`, or "" if that is missing or is not a string."""
    for key in keys:
        if not isinstance(nested, dict):
            return ""
        nested = nested.get(key)
    return nested if isinstance(nested, str) else ""
