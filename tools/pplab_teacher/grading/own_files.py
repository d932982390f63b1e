"""The student's own files that a notebook needs, found by the names in its code."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from pplab_teacher.grading.entries import Entry, Unreadable, on_disk
from pplab_teacher.grading.limits import ARCHIVE_BYTES
from pplab_teacher.grading.notebooks import Cell, read_cells


def own_files(
    notebook: Entry, cells: Sequence[Cell], others: Sequence[Entry] = ()
) -> dict[tuple[str, ...], Entry]:
    """The files that a notebook names, or that those name in their turn, by their paths from it.

    `others` are all the student's files. Without them, all that lies beside it is the student's.
    """
    names = _names_on_hand(notebook, others)
    found: dict[tuple[str, ...], Entry] = {}
    unread, room = [_code(cells)], ARCHIVE_BYTES
    while unread:
        for name in _named(unread.pop(), list(names)):
            for entry in names.pop(name):
                in_a_folder = entry.is_notebook and len(entry.parts) > 1
                if entry.parts[-1] and entry.size <= room and not in_a_folder:
                    with suppress(Unreadable):
                        unread.append(_code_in(entry))
                        found[entry.parts] = entry
                        room -= entry.size
    return found


def _names_on_hand(notebook: Entry, others: Sequence[Entry]) -> dict[str, Iterable[Entry]]:
    """What each name would bring: what lies beside it, or else what was handed in elsewhere."""
    names: dict[str, Iterable[Entry]] = {
        entry.parts[-1]: [entry.renamed(entry.parts[-1:])]
        for entry in others
        if not entry.is_notebook
    }
    for path in notebook.path.parent.iterdir() if notebook.path else ():
        if not others or ".ipynb" not in path.name:  # in a class's folder, it is another student's
            names[path.name] = on_disk(path, (path.name,))
    folder, beside = notebook.parts[:-1], defaultdict(list)
    for entry in others:
        if entry.parts[: len(folder)] == folder and entry.archive == notebook.archive:
            beside[entry.parts[len(folder)]].append(entry.renamed(entry.parts[len(folder) :]))
    names |= beside
    names.pop(notebook.parts[-1], None)
    return names


def _named(code: str, names: Iterable[str]) -> Iterator[str]:
    """Another notebook counts only if it is run."""
    imported = " ".join(re.findall(r"(?m)^\s*(?:from|import|%run)\s.*", code))
    for name in filter(None, names):
        module = re.escape(name.removesuffix(".py"))
        quoted = re.search(rf"""["'](\./)?{re.escape(name)}["'/]""", code)
        if re.search(rf"\b{module}\b", imported) or (quoted and ".ipynb" not in name):
            yield name


def _code_in(entry: Entry) -> str:
    if entry.is_notebook:
        return _code(read_cells(entry))
    return entry.read().decode(errors="replace") if entry.parts[-1].endswith(".py") else ""


def _code(cells: Sequence[Cell]) -> str:
    return "\n".join(cell.source for cell in cells if cell.is_code)
