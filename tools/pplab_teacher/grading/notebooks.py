"""Reading a submitted notebook, however it was saved, and cutting it into statements."""

import ast
import json
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any
from urllib.parse import unquote

from IPython.core.inputtransformer2 import TransformerManager

from pplab_checker.loading import Exercise
from pplab_teacher.grading.entries import Entry, Unreadable
from pplab_teacher.grading.limits import FIGURE_BYTES


@dataclass(frozen=True)
class Cell:
    number: int  # from 1, counting every kind of cell
    source: str
    is_code: bool
    id: str = ""
    pictures: tuple[str, ...] = ()  # that were pasted into it, as data: addresses


@dataclass(frozen=True)
class Notebook:
    cells: list[Cell]
    python: str  # the version that it was last run on, if it says
    blank: str  # the fingerprint of the sheet that it was made from, if it says


@dataclass(frozen=True)
class Statement:
    """Notebooks run a statement at a time, so that a bad line cannot cost the rest of its cell."""

    cell: int
    line: int
    code: str
    answers: tuple[str, ...]  # the exercises that it seems meant to answer


def answered_by(code: str, exercises: Mapping[str, Exercise]) -> tuple[str, ...]:
    """The exercises' names that some code binds, even if it does not compile."""

    def binds(name: str) -> bool:
        value = "(?!=)" if exercises[name].on_paper else r"\s*lambda"
        ways = rf"def\s+{name}\b|{name}\s*={value}|from\s.*\simport\s.*\b{name}\b"
        return bool(re.search(rf"(?m)^ *(?:{ways})", code))

    return tuple(name for name in exercises if name in code and binds(name))


def read_cells(entry: Entry) -> list[Cell]:
    return read_notebook(entry).cells


def read_notebook(entry: Entry) -> Notebook:
    """No output is read, and no metadata or id can cost a mark."""
    content = entry.read()
    if not content.strip():
        raise Unreadable("is empty")
    try:
        try:
            notebook = json.loads(content)  # UTF-8, -16 or -32, with or without a mark
        except UnicodeDecodeError:
            notebook = json.loads(content.decode("cp1252", "replace"))
        pages = notebook.get("worksheets", [notebook])  # formats before 4 have worksheets
        raw = [cell for page in pages for cell in page["cells"] if isinstance(cell, dict)]
        cells = [_cell(number, cell) for number, cell in enumerate(raw, start=1)]
        python = _text_at(notebook, "metadata", "language_info", "version")
        return Notebook(cells, python, _text_at(notebook, "metadata", "pplab", "blank"))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise Unreadable("is cut short or is not a notebook") from None


def _cell(number: int, stored: dict[str, Any]) -> Cell:
    source = "".join(stored.get("source") or stored.get("input") or "")
    source = re.sub(r"\r\n?", "\n", source).encode(errors="replace").decode().lstrip("\ufeff")
    id = _text_at(stored, "id") or _text_at(stored, "metadata", "id")  # where Colab keeps it
    pictures = []
    for name in re.findall(r"attachment:([^)\"'\n]+)", source):
        for kind in ("image/png", "image/jpeg"):
            picture = _text_at(stored, "attachments", unquote(name), kind)
            if 0 < len(picture) <= FIGURE_BYTES:
                pictures.append(f"data:{kind};base64,{picture}")
    return Cell(number, source, stored.get("cell_type", "code") == "code", id, tuple(pictures[:4]))


def _text_at(stored: Any, *keys: str) -> str:
    for key in keys:
        stored = stored.get(key) if isinstance(stored, dict) else None
    return stored if isinstance(stored, str) else ""


def cells_to_run(cells: Sequence[Cell], exercises: Mapping[str, Exercise]) -> list[Cell]:
    """The code cells, and a text cell that is nothing but an answer which no code cell gives."""
    given: set[str] = set()
    for cell in cells:
        for statement in statements(cell, exercises) if cell.is_code else ():
            if not re.search(r"NotImplementedError|=\s*\.\.\.", statement.code):
                given.update(statement.answers)

    def is_lost_answer(cell: Cell) -> bool:
        return bool(set(answered_by(cell.source, exercises)) - given and _parse(cell.source))

    return [
        cell for cell in cells if cell.source.strip() and (cell.is_code or is_lost_answer(cell))
    ]


def _parse(code: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def statements(cell: Cell, exercises: Mapping[str, Exercise]) -> Iterator[Statement]:
    code = re.sub(r"^\s*%%(time|timeit|capture)\b.*", "", cell.source)
    with suppress(Exception):  # magics and shell escapes become Python
        code = TransformerManager().transform_cell(code)
    lines = code.split("\n")
    for first, after in pairwise([*_first_lines(code), len(lines) + 1]):
        text = "\n".join(lines[first - 1 : after - 1])
        yield Statement(cell.number, first, text, answered_by(text, exercises))


def _first_lines(code: str) -> list[int]:
    """Where each statement starts, counting from 1."""
    tree = _parse(code)
    if tree is None:  # each block that starts at the margin gets its own chance
        starts = [m.start() for m in re.finditer(r"(?m)^(?!else|elif|except|finally)\w", code)]
        return sorted({1, *(code.count("\n", 0, start) + 1 for start in starts)})
    firsts, reached = [], 0
    for node in tree.body:
        top = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])])
        if top > reached:  # after a semicolon it stays with the statement before
            firsts.append(top)
        reached = node.end_lineno or 0
    return firsts
