"""Reading a submitted notebook, however it was saved."""

import base64
import json
import re
import threading
from dataclasses import dataclass, field
from typing import Any

from pplab_teacher.grading.entries import Entry, Unreadable

# An address that holds a picture, as Colab pastes one. In quotes it may run over several lines.
DATA_ADDRESS = re.compile(
    r"""(?<=["'])data:[\w/+.-]*;base64,(?P<quoted>[\w+/=%\s]+)"""
    r"|data:[\w/+.-]*;base64,(?P<bare>[\w+/=%]+)",
    re.ASCII,
)

_one_at_a_time = threading.Lock()  # Reading a notebook takes some times its size in memory.


@dataclass(frozen=True)
class Cell:
    """One cell of a student's notebook."""

    number: int  # from 1, counting every kind of cell
    source: str
    is_code: bool
    id: str = ""
    # The pictures that were pasted into it, in base 64, by the name that follows "attachment:".
    attachments: dict[str, str] = field(default_factory=dict, compare=False)
    # Of its outputs when it was saved: the pictures in base 64, and the Markdown and formulas.
    saved_pictures: list[str] = field(default_factory=list, compare=False)
    saved_texts: list[str] = field(default_factory=list, compare=False)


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

    Nothing is validated, so that no odd metadata, output or id can cost a mark.
    """
    with _one_at_a_time:
        return _parse_notebook(entry.read())


def _parse_notebook(content: bytes) -> Notebook:
    """The notebook that a file's content is. Raises Unreadable if it is not one."""
    if not content or content.isspace():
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
    if raw.get("cell_type", "code") != "code":
        source, pasted = lift_pictures(source)
        return Cell(number, source, False, cell_id, attachments_of(raw) | pasted)

    cell = Cell(number, source, True, cell_id)
    outputs = raw.get("outputs")
    for output in outputs if isinstance(outputs, list) else []:
        _add_saved_output(output, cell)
    return cell


def _add_saved_output(output: Any, cell: Cell) -> None:
    """Add a stored output to its cell, if it is a picture, a formula or some Markdown.

    The student saw it, and running the cell may not bring it back, as for want of a photo's file.
    """
    data = output.get("data") if isinstance(output, dict) else None
    if picture := _picture_in(data):
        cell.saved_pictures.append(picture)
    elif text := _text_at(data, "text/markdown") or _text_at(data, "text/latex"):
        cell.saved_texts.append(text)
    elif "<img" in (page := _text_at(data, "text/html")):
        cell.saved_pictures.extend(lift_pictures(page)[1].values())


def _source_of(raw: dict[str, Any]) -> str:
    """The text in a cell's JSON, with Unix line endings and no byte-order mark."""
    lines = raw.get("source")
    if not lines:
        lines = raw.get("input")  # Before version 4 of the format, code is kept there.
    if not lines:
        return ""
    # Joining a string would give the same string, but only after making a list of its characters.
    text = lines if isinstance(lines, str) else "".join(lines)
    source = re.sub(r"\r\n?", "\n", text)
    source = source.encode(errors="replace").decode()  # Half a surrogate pair becomes "?".
    return source.lstrip("\ufeff")


def lift_pictures(text: str) -> tuple[str, dict[str, str]]:
    """A text with the pictures that it holds turned into attachments, and those in base 64 by name.

    One photo makes a text millions of characters long, and every search of it slow.
    """
    pictures: dict[str, str] = {}

    def lift(address: re.Match[str]) -> str:
        name = f"pasted-{len(pictures) + 1}"
        pictures[name] = address["quoted"] or address["bare"]
        return f"attachment:{name}"

    return DATA_ADDRESS.sub(lift, text), pictures


def attachments_of(raw: dict[str, Any]) -> dict[str, str]:
    """The pictures that are attached to a cell's JSON, in base 64, by their names."""
    attached = raw.get("attachments")
    if not isinstance(attached, dict):
        return {}
    pictures = {name: _picture_in(bundle) for name, bundle in attached.items()}
    return {name: picture for name, picture in pictures.items() if picture}


def _picture_in(bundle: Any) -> str:
    """The first picture, in base 64, among one thing's forms by MIME type, or "" if none is one."""
    if not isinstance(bundle, dict):
        return ""
    for kind in bundle:
        if kind.startswith("image/") and (picture := _text_at(bundle, kind)):
            if picture.lstrip().startswith("<"):  # An SVG output is stored as it stands.
                return base64.b64encode(picture.encode(errors="replace")).decode()
            return picture
    return ""


def _text_at(nested: Any, *keys: str) -> str:
    """The text at `nested[key_1][key_2]...`, or "" if that is missing or is not text.

    A notebook may store a text as a list of its lines.
    """
    for key in keys:
        if not isinstance(nested, dict):
            return ""
        nested = nested.get(key)
    if isinstance(nested, list):
        return "".join(line for line in nested if isinstance(line, str))
    return nested if isinstance(nested, str) else ""
