"""The files that a notebook needs, found by the names in its code and the links in its text."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from urllib.parse import unquote

from pplab_teacher.grading.entries import Entry, Unreadable, on_disk
from pplab_teacher.grading.limits import ARCHIVE_BYTES
from pplab_teacher.grading.notebooks import Cell, read_cells

# The address in ![](proof.png), [](<my proof.pdf>), <img src="proof.png"> or `[1]: proof.png`.
ADDRESS = re.compile(r"""(?:\]\( *<?|\b(?:src|href) *= *["']?|\]: +<?)([^)>"'\n]+)""")


def own_files(
    notebook: Entry, cells: Sequence[Cell], others: Sequence[Entry] = ()
) -> dict[tuple[str, ...], Entry]:
    """The files that a notebook names, or that those name in their turn, by their paths from it.

    `others` are all the student's files. Without them, all that lies beside the notebook on disk is
    the student's. A file is left out if its code cannot be read, or the size limit has no room.
    """
    available = _available_files(notebook, others)
    needed: dict[tuple[str, ...], Entry] = {}
    bytes_left = ARCHIVE_BYTES
    code_to_search = [_code_of_cells(cells), _names_in_text_as_code(cells, available)]
    while code_to_search:
        for name in _names_used(code_to_search.pop(), available):
            for entry in available.pop(name):
                if not _may_be_needed(entry) or entry.size > bytes_left:
                    continue
                try:
                    code_to_search.append(_code_of_file(entry))
                except Unreadable:
                    continue
                needed[entry.parts] = entry
                bytes_left -= entry.size
    return needed


def _may_be_needed(entry: Entry) -> bool:
    """Whether an entry is a real file, other than a notebook in a sub-folder.

    The entry's path is taken from the folder of the notebook that is to be run.
    """
    is_stand_in = entry.parts[-1] == ""  # as for an empty folder
    in_sub_folder = len(entry.parts) > 1
    return not is_stand_in and not (entry.is_notebook and in_sub_folder)


def _available_files(notebook: Entry, others: Sequence[Entry]) -> dict[str, Iterable[Entry]]:
    """For each name that a notebook could use, the file or the folder's files that it would bring.

    Names come from three places, and a later place overrides an earlier one. `others` are all the
    student's files, if those are known. Each entry is renamed to its path from the notebook.
    """
    available: dict[str, Iterable[Entry]] = {}

    # 1. What the student handed in anywhere, except notebooks.
    for entry in others:
        if not entry.is_notebook:
            name = entry.parts[-1]
            available[name] = [entry.renamed((name,))]

    # 2. What lies beside the notebook on disk.
    if notebook.path is not None:
        for path in notebook.path.parent.iterdir():
            if others and ".ipynb" in path.name:
                continue  # in a class's folder, it may be another student's notebook
            available[path.name] = on_disk(path, (path.name,))

    # 3. What the student handed in beside the notebook.
    available.update(_handed_in_beside(notebook, others))

    available.pop(notebook.parts[-1], None)  # a notebook does not need itself
    return available


def _handed_in_beside(notebook: Entry, others: Sequence[Entry]) -> dict[str, list[Entry]]:
    """The files among `others` that lie in or under a notebook's folder, and in no further zip.

    Each is renamed to its path from that folder, and listed under the first part of that path.
    """
    folder = notebook.parts[:-1]
    beside = defaultdict(list)
    for entry in others:
        if entry.parts[: len(folder)] == folder and entry.archive == notebook.archive:
            from_folder = entry.parts[len(folder) :]
            beside[from_folder[0]].append(entry.renamed(from_folder))
    return beside


def _names_used(code: str, names: Iterable[str]) -> list[str]:
    """The names of files and folders, among `names`, that this code imports, runs or quotes.

    `import mine` uses mine.py, and `open("./data/a.csv")` uses the folder data. To quote a
    notebook's name is not enough: it counts only if it is run.
    """
    import_lines = " ".join(re.findall(r"(?m)^\s*(?:from|import|%run)\s.*", code))
    used = []
    for name in names:
        if not name:
            continue
        module = name.removesuffix(".py")
        is_imported = re.search(rf"\b{re.escape(module)}\b", import_lines)
        is_quoted = re.search(rf"""["'](\./)?{re.escape(name)}["'/]""", code)
        if is_imported or (is_quoted and ".ipynb" not in name):
            used.append(name)
    return used


def _code_of_file(entry: Entry) -> str:
    """The code in a notebook or a .py file, and "" for any other file."""
    if entry.is_notebook:
        return _code_of_cells(read_cells(entry))
    if entry.parts[-1].endswith(".py"):
        return entry.read().decode(errors="replace")
    return ""


def _names_in_text_as_code(cells: Sequence[Cell], names: Iterable[str]) -> str:
    """The files that the text cells show, link to or mention, each in quotes, as code names one.

    A mention, such as "see proofs.pdf", counts if it is of one of these `names`, with its ending.
    """
    text = "\n".join(cell.source for cell in cells if not cell.is_code)
    found = [unquote(address).strip() for address in ADDRESS.findall(text)]
    for name in names:
        if "." in name and name in text and re.search(rf"(?<![\w/-]){re.escape(name)}\b", text):
            found.append(name)
    return " ".join(f'"{name}"' for name in found)


def _code_of_cells(cells: Sequence[Cell]) -> str:
    """The source of all the code cells, as one text."""
    return "\n".join(cell.source for cell in cells if cell.is_code)
