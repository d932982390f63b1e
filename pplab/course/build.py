"""`pplab build`: making the student's sheets in exercises/ from the masters in solutions/.

In a master, code between nbgrader's `### BEGIN SOLUTION` and `### END SOLUTION` becomes a stub,
a cell tagged `solution` is left out, and the figure of a cell tagged `target` is kept as a
picture to aim at.
"""

import hashlib
import json
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from pplab.course.refresh import write

SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n.*?^ *### END SOLUTION$", re.M | re.S)


def sheet_of(master: NotebookNode) -> NotebookNode:
    sheet = nbformat.from_dict(master)
    cells = []
    for cell in sheet.cells:
        tags = cell.metadata.get("tags", [])
        if "solution" in tags:
            continue
        if "target" in tags:
            cells.append(_target(cell))
        if cell.cell_type == "code":
            cell.update(source=_blanked(cell), outputs=[], execution_count=None)
        if re.search(r"(BEGIN|END) SOLUTION", cell.source, re.I):
            raise ValueError(
                f"the cell that begins {cell.source[:40]!r} has a stray solution marker: use "
                "'### BEGIN SOLUTION' and '### END SOLUTION' in pairs, and in code cells only."
            )
        cells.append(cell)
    sheet.cells = cells
    sheet.metadata["pplab"] = {"blank": _fingerprint(sheet)}
    return sheet


def _blanked(cell: NotebookNode) -> str:
    """No stub raises when its cell is run, so a blank sheet runs from top to bottom."""

    def stub(block: re.Match[str]) -> str:
        if indent := block[1]:
            return f"{indent}# YOUR CODE HERE\n{indent}raise NotImplementedError"
        if name := cell.metadata.get("nbgrader", {}).get("grade_id"):
            return f"{name} = ...  # YOUR ANSWER HERE: a number, or an expression for it"
        return "# YOUR CODE HERE"

    return SOLUTION.sub(stub, cell.source)


def _target(cell: NotebookNode) -> NotebookNode:
    figures = [output for output in cell.outputs if "image/png" in output.get("data", {})]
    if not figures:
        raise ValueError("a cell tagged 'target' has no stored figure: run `make refresh`.")
    about = figures[0].metadata.get("image/png", {}).get("alt", "The figure to aim at.")
    picture = new_markdown_cell(f"The figure to aim at:\n\n![{about}](attachment:{cell.id}.png)")
    picture.id = f"{cell.id}-target"
    picture.attachments = {f"{cell.id}.png": {"image/png": figures[0].data["image/png"]}}
    return picture


def _fingerprint(sheet: NotebookNode) -> str:
    sources = [cell.source for cell in sheet.cells]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()[:16]


def _worked_in(path: Path) -> bool:
    """Whether anything has been typed into a sheet. Running it is not work."""
    try:
        sheet = nbformat.read(path, as_version=4)
        return bool(sheet.metadata["pplab"]["blank"] != _fingerprint(sheet))
    except Exception:  # whatever this file is, it is not ours to replace
        return True


def build(folder: Path, *, force: bool = False) -> list[Path]:
    """Write every sheet. If a student has worked in any of them, write none."""
    masters = sorted((folder / "solutions").glob("*.ipynb"))
    if not masters:
        raise FileNotFoundError(f"{folder / 'solutions'} holds no masters to build from.")
    sheets = {}
    for master in masters:
        try:
            sheets[folder / "exercises" / master.name] = sheet_of(nbformat.read(master, 4))
        except ValueError as error:
            raise ValueError(f"{master}: {error}") from None
    if not force and (worked := [str(p) for p in sheets if p.exists() and _worked_in(p)]):
        raise FileExistsError(
            f"somebody has worked in {', '.join(worked)}, so nothing was written. "
            "Move that work elsewhere, or pass --force to overwrite it."
        )
    (folder / "exercises").mkdir(exist_ok=True)
    for path, sheet in sheets.items():
        write(sheet, path)
    return list(sheets)
