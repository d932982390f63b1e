"""Reading a submitted notebook, however it was saved, and cutting it into statements."""

import ast
import json
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from IPython.core.inputtransformer2 import TransformerManager

from pplab.checks.folders import exercises
from pplab.course.grading.entries import Entry, Unreadable, on_disk
from pplab.course.grading.limits import ARCHIVE_BYTES


@dataclass(frozen=True)
class Cell:
    number: int  # from 1, counting every kind of cell
    source: str
    is_code: bool


@dataclass(frozen=True)
class Statement:
    """Notebooks run a statement at a time, so that a bad line cannot cost the rest of its cell."""

    cell: int
    line: int
    code: str

    @property
    def answers(self) -> list[str]:
        """The exercises that it seems meant to answer, even if it does not compile."""
        return [name for name in exercises() if name in self.code and self._binds(name)]

    def _binds(self, name: str) -> bool:
        value = "(?!=)" if exercises()[name].on_paper else r"\s*lambda"
        ways = rf"def\s+{name}\b|{name}\s*={value}|from\s.*\simport\s.*\b{name}\b"
        return bool(re.search(rf"(?m)^ *(?:{ways})", self.code))


def read_cells(entry: Entry) -> list[Cell]:
    """Only sources are read: no output, metadata, id or kernel name matters."""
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
        sources = ("".join(cell.get("source") or cell.get("input") or "") for cell in raw)
        texts = (re.sub(r"\r\n?", "\n", s).encode(errors="replace").decode() for s in sources)
        return [
            Cell(number, text.lstrip("\ufeff"), cell.get("cell_type", "code") == "code")
            for number, (cell, text) in enumerate(zip(raw, texts, strict=True), start=1)
        ]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise Unreadable("is cut short or is not a notebook") from None


def cells_to_run(cells: Sequence[Cell]) -> list[Cell]:
    """The code cells, and a text cell that is nothing but an answer which no code cell gives."""
    code = [statement for cell in cells if cell.is_code for statement in statements(cell)]
    real = [s for s in code if not re.search(r"NotImplementedError|=\s*\.\.\.", s.code)]
    given = {name for statement in real for name in statement.answers}

    def is_lost_answer(cell: Cell) -> bool:
        return bool(
            set(Statement(cell.number, 1, cell.source).answers) - given and _parse(cell.source)
        )

    return [
        cell for cell in cells if cell.source.strip() and (cell.is_code or is_lost_answer(cell))
    ]


def _parse(code: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def statements(cell: Cell) -> Iterator[Statement]:
    code = re.sub(r"^\s*%%(time|timeit|capture)\b.*", "", cell.source)
    with suppress(Exception):  # magics and shell escapes become Python
        code = TransformerManager().transform_cell(code)
    tree = _parse(code)
    if tree is None:  # each block that starts at the margin gets its own chance
        starts = [m.start() for m in re.finditer(r"(?m)^(?!else|elif|except|finally)\w", code)]
        lines = sorted({1, *(code.count("\n", 0, start) + 1 for start in starts)})
    else:
        firsts = ([node, *getattr(node, "decorator_list", [])] for node in tree.body)
        ends = [0, *(node.end_lineno or 0 for node in tree.body)]
        tops = (min(node.lineno for node in nodes) for nodes in firsts)
        lines = [top for top, end in zip(tops, ends, strict=False) if top > end]
    text = code.split("\n")
    for first, after in zip(lines, [*lines[1:], len(text) + 1], strict=False):
        yield Statement(cell.number, first, "\n".join(text[first - 1 : after - 1]))


def own_files(
    notebook: Entry, cells: Sequence[Cell], others: Iterable[Entry] = ()
) -> dict[tuple[str, ...], Entry]:
    """The files beside a notebook that its code names, or that those files name in their turn."""
    folder = notebook.parts[:-1]
    beside: dict[str, list[Entry]] = {}
    for entry in others:
        if entry.parts[: len(folder)] == folder and entry.archive == notebook.archive != ():
            beside.setdefault(entry.parts[len(folder)], []).append(entry)
    on_hand = {path.name: path for path in notebook.path.parent.iterdir()} if notebook.path else {}

    found: dict[tuple[str, ...], Entry] = {}
    unread = ["\n".join(cell.source for cell in cells if cell.is_code)]
    room = ARCHIVE_BYTES
    while unread:
        code = unread.pop()
        imported = " ".join(re.findall(r"(?m)^\s*(?:from|import|%run)\s.*", code))
        for name in [*beside, *on_hand]:
            module = re.escape(name.removesuffix(".py"))
            quoted = re.search(rf"""["'](\./)?{re.escape(name)}["'/]""", code)
            if name and (quoted or re.search(rf"\b{module}\b", imported)):
                for entry in beside.pop(name, None) or on_disk(on_hand.pop(name), (*folder, name)):
                    if entry.parts[-1] and not entry.is_notebook and entry.size <= room:
                        with suppress(Unreadable):
                            if entry.parts[-1].endswith(".py"):
                                unread.append(entry.read().decode(errors="replace"))
                            found[entry.parts[len(folder) :]] = entry
                            room -= entry.size
    return found
