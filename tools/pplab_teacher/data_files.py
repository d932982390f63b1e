"""The files beside a teacher's master that go out with its sheet, and are there at grading.

A file goes out if the master uses it and the blank sheet names it. One that only the worked answers
name may itself hold answers, so it stays back.
"""

import re
from pathlib import Path
from typing import TypeAlias

from nbformat import NotebookNode

from pplab_teacher.grading.entries import Entry, entries_of, on_disk
from pplab_teacher.grading.notebooks import read_cells
from pplab_teacher.grading.own_files import own_files

DataFiles: TypeAlias = dict[tuple[str, ...], Entry]  # by their paths from the master's folder


def files_to_hand_out(master: Path, sheet: NotebookNode) -> DataFiles:
    """The files that go out with the blank `sheet` of this master."""
    text = "\n".join(cell.source for cell in sheet.cells)
    return {parts: entry for parts, entry in _files_used(master).items() if _is_named(parts, text)}


def files_kept_back(master: Path, handed_out: DataFiles) -> list[str]:
    """The paths of the files that this master uses, other than those that are `handed_out`."""
    return ["/".join(parts) for parts in _files_used(master) if parts not in handed_out]


def _files_used(master: Path) -> DataFiles:
    """The files beside a master that it reads, imports, shows or quotes in backticks.

    Its checks and the other masters are never among them.
    """
    (entry,) = entries_of(master)
    cells = read_cells(entry)
    used = own_files(entry, cells)
    for beside in on_disk(master.parent, ("",)):
        parts = beside.parts[1:]
        if any(f"`{'/'.join(parts)}`" in cell.source for cell in cells):
            used[parts] = beside
    return {
        parts: entry
        for parts, entry in used.items()
        if parts[-1] and parts[0] != "checks" and not entry.is_notebook
    }


def _is_named(parts: tuple[str, ...], text: str) -> bool:
    """Whether a text names a file, imports it, or has its whole folder in quotes or backticks."""
    name = re.escape(parts[-1]).replace(r"\ ", "(?: |%20)")
    ways = [rf"(?<![\w-]){name}(?!\w)"]
    if parts[-1].endswith(".py"):
        module = re.escape(parts[0].removesuffix(".py"))
        ways.append(rf"^\s*(?:from|import) +{module}\b")
    if len(parts) > 1:  # as in Path("days"), or in f"days/{day}.csv"
        folder = re.escape(parts[0])
        ways.append(rf"""["'`](?:\./)?{folder}(?:/?["'`]|/[^"'`\n]*[{{*])""")
    return any(re.search(way, text, re.MULTILINE) for way in ways)
