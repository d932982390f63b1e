"""Making a student's sheet from its master.

Code between `### BEGIN SOLUTION` and `### END SOLUTION` becomes a stub. Text between them is a
model answer, and becomes a prompt. A cell tagged `solution` is left out, and the figure of a cell
tagged `target` is kept as a picture to aim at.
"""

import hashlib
import json
import re
from collections.abc import Collection, Iterable

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n.*?^ *### END SOLUTION$", re.M | re.S)
WRITTEN = re.compile(
    r"^### BEGIN SOLUTION: *(?P<name>\w+), *(?P<marks>\d+(?:\.\d+)?) marks? *\n"
    r"(?P<model>.*?)^### END SOLUTION *$",
    re.M | re.S,
)
CHECK = re.compile(r"""^[^#\n]*?(?<![\w.])(?:pplab\.)?check\(\s*["'](\w+)["']""", re.M)
LATER = "marked after hand-in"
MARKED_LATER = re.compile(rf"`(\w+)`[^`\n]*{LATER}")


def names_asked(sources: Iterable[str]) -> list[str]:
    """The exercises that a master or a sheet checks, or says will be marked later."""
    names = []
    for source in sources:
        names += CHECK.findall(source) + MARKED_LATER.findall(source)
    return list(dict.fromkeys(names))


def sheet_of(master: NotebookNode, private: Collection[str] = ()) -> NotebookNode:
    """The checks of the `private` exercises stay with the teacher, so their cells are replaced."""
    sheet = nbformat.from_dict(master)
    asked = names_asked(cell.source for cell in master.cells)
    cells = []
    for cell in sheet.cells:
        tags = cell.metadata.get("tags", [])
        if {"solution", "solutions"} & {tag.lower() for tag in tags}:
            continue
        if "target" in tags:
            cells.append(_target(cell))
        if cell.cell_type != "code":
            _prompt(cell)
        elif set(names_asked([cell.source])) & set(private):
            cell = _marked_later(cell)
        else:
            cell.update(source=_blanked(cell, asked), outputs=[], execution_count=None)
        if re.search(r"(BEGIN|END) SOLUTION", cell.source, re.I):
            raise ValueError(
                f"the cell that begins {cell.source[:40]!r} has a stray solution marker: use "
                "'### BEGIN SOLUTION' and '### END SOLUTION' in pairs. In a text cell the first "
                "also names the question, as in '### BEGIN SOLUTION: why_not, 2 marks'."
            )
        cells.append(cell)
    sheet.cells = cells
    sheet.metadata.pop("widgets", None)  # their saved state holds outputs
    sheet.metadata["pplab"] = {"blank": fingerprint(sheet)}
    return sheet


def _blanked(cell: NotebookNode, asked: list[str]) -> str:
    """No stub raises when its cell is run, so a blank sheet runs from top to bottom."""

    def stub(block: re.Match[str]) -> str:
        if indent := block[1]:
            return f"{indent}# YOUR CODE HERE\n{indent}raise NotImplementedError"
        numbers = [name for name in asked if re.search(rf"(?m)^{name} *=(?!=)", block[0])]
        if not numbers and "grade_id" in cell.metadata.get("nbgrader", {}):
            numbers = [cell.metadata.nbgrader.grade_id]
        blanks = [
            f"{name} = ...  # YOUR ANSWER HERE: a number, or an expression for it"
            for name in numbers
        ]
        return "\n".join(blanks) or "# YOUR CODE HERE"

    return SOLUTION.sub(stub, cell.source)


def _prompt(cell: NotebookNode) -> None:
    """Take the model answer out of a text cell, with the pictures that only it showed."""
    found = list(WRITTEN.finditer(cell.source))
    if len(found) > 1:
        raise ValueError(f"{found[1]['name']} shares its cell: give each written answer its own.")
    if not found:
        return
    name, marks = found[0]["name"], float(found[0]["marks"])
    heading = (
        f"**Your answer to `{name}`** ({marks:g} {'mark' if marks == 1 else 'marks'}, {LATER})"
    )
    cell.source = WRITTEN.sub(
        f"{heading}\n\n*Double-click this cell, and write here.*", cell.source
    )
    for picture in list(cell.get("attachments", {})):
        if f"attachment:{picture}" not in cell.source:
            del cell.attachments[picture]


def _marked_later(cell: NotebookNode) -> NotebookNode:
    names = names_asked([cell.source])
    if SOLUTION.search(cell.source):
        raise ValueError(f"the check of {names[0]} shares a cell with an answer: give it its own.")
    text = new_markdown_cell(" ".join(f"*`{name}` is {LATER}.*" for name in names))
    text.id = cell.id
    return text


def _target(cell: NotebookNode) -> NotebookNode:
    figures = [output for output in cell.outputs if "image/png" in output.get("data", {})]
    if not figures:
        raise ValueError(
            "a cell tagged 'target' has no stored figure: run the master, and save it."
        )
    about = figures[0].metadata.get("image/png", {}).get("alt", "The figure to aim at.")
    picture = new_markdown_cell(f"The figure to aim at:\n\n![{about}](attachment:{cell.id}.png)")
    picture.id = f"{cell.id}-target"
    picture.attachments = {f"{cell.id}.png": {"image/png": figures[0].data["image/png"]}}
    return picture


def fingerprint(notebook: NotebookNode) -> str:
    """It changes when something is typed into a notebook, and not when the notebook is run."""
    sources = [cell.source for cell in notebook.cells]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()[:16]
