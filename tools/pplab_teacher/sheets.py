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

# A worked answer in a code cell, from its first marker to its last. Group 1 is its indentation.
SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n.*?^ *### END SOLUTION$", re.M | re.S)
# A model answer in a text cell. Its first line is like "### BEGIN SOLUTION: why_not, 2 marks".
WRITTEN = re.compile(
    r"^### BEGIN SOLUTION: *(?P<name>\w+), *(?P<marks>\d+(?:\.\d+)?) marks? *\n"
    r"(?P<model>.*?)^### END SOLUTION *$",
    re.M | re.S,
)
# The name in `check("third_call", ...)` or `pplab.check("third_call", ...)`, outside a comment.
# `my_check("x")` and `other.check("x")` do not match.
CHECK = re.compile(r"""^[^#\n]*?(?<![\w.])(?:pplab\.)?check\(\s*["'](\w+)["']""", re.M)
LATER = "marked after hand-in"
# The name in a sheet's line such as "*`busy_minute` is marked after hand-in.*"
MARKED_LATER = re.compile(rf"`(\w+)`[^`\n]*{LATER}")
HASH_DIGITS = 16  # Sheets and students' folders hold hashes of this length, so it must not change.


def names_asked(sources: Iterable[str]) -> list[str]:
    """The names of the exercises and questions that these cells' sources ask for, each once.

    A cell asks for a name if it calls `check` with it, or says that it is marked after hand-in.
    """
    names = []
    for source in sources:
        names += CHECK.findall(source) + MARKED_LATER.findall(source)
    return list(dict.fromkeys(names))


def sheet_of(master: NotebookNode, private: Collection[str] = ()) -> NotebookNode:
    """The blank sheet for a master: a copy of it without the answers and the outputs.

    `private` names the exercises whose checks stay with the teacher. A cell that checks one of them
    is replaced by a line which says that it is marked after hand-in.
    """
    sheet = nbformat.from_dict(master)
    asked = names_asked(cell.source for cell in master.cells)
    cells = []
    for cell in sheet.cells:
        tags = cell.metadata.get("tags", [])
        if any(tag.lower() in ("solution", "solutions") for tag in tags):
            continue
        if "target" in tags:
            cells.append(_picture_to_aim_at(cell))
        if cell.cell_type != "code":
            _replace_model_answer(cell)
        elif any(name in private for name in names_asked([cell.source])):
            cell = _marked_later_notice(cell)
        else:
            cell.update(source=_source_with_stubs(cell, asked), outputs=[], execution_count=None)
        _require_no_marker(cell)
        cells.append(cell)
    sheet.cells = cells
    sheet.metadata.pop("widgets", None)  # Their saved state holds outputs.
    sheet.metadata["pplab"] = {"blank": fingerprint(sheet)}
    return sheet


def _require_no_marker(cell: NotebookNode) -> None:
    """Raise ValueError if a sheet's cell still has a solution marker, and so perhaps an answer."""
    if re.search(r"(BEGIN|END) SOLUTION", cell.source, re.I):
        raise ValueError(
            f"the cell that begins {cell.source[:40]!r} has a stray solution marker: use "
            "'### BEGIN SOLUTION' and '### END SOLUTION' in pairs. In a text cell the first "
            "also names the question, as in '### BEGIN SOLUTION: why_not, 2 marks'."
        )


def _source_with_stubs(cell: NotebookNode, asked: list[str]) -> str:
    """The source of a master's code cell, with a stub in place of each worked answer.

    `asked` holds the names of the master's exercises.
    """
    return SOLUTION.sub(lambda solution: _stub(solution, cell, asked), cell.source)


def _stub(solution: re.Match[str], cell: NotebookNode, asked: list[str]) -> str:
    """The code that a student gets in place of one worked answer in a cell.

    An indented answer is a function's body, and becomes `raise NotImplementedError`. Any other
    becomes `name = ...` for each of the `asked` exercises that it assigns. No stub raises when its
    cell is run, so a blank sheet runs from top to bottom.
    """
    worked_answer = solution[0]
    indent = solution[1]
    if indent:
        return f"{indent}# YOUR CODE HERE\n{indent}raise NotImplementedError"
    # A line that begins with "name =", but not with "name ==".
    assigned = [name for name in asked if re.search(rf"(?m)^{name} *=(?!=)", worked_answer)]
    if not assigned and "grade_id" in cell.metadata.get("nbgrader", {}):
        assigned = [cell.metadata.nbgrader.grade_id]  # nbgrader's name for the cell stands in.
    if not assigned:
        return "# YOUR CODE HERE"
    return "\n".join(
        f"{name} = ...  # YOUR ANSWER HERE: a number, or an expression for it" for name in assigned
    )


def _replace_model_answer(cell: NotebookNode) -> None:
    """Replace a text cell's model answer, if it has one, by a prompt for the student's own.

    The attached pictures that the rest of the cell does not show are deleted with it.
    """
    answers = list(WRITTEN.finditer(cell.source))
    if not answers:
        return
    if len(answers) > 1:
        raise ValueError(f"{answers[1]['name']} shares its cell: give each written answer its own.")
    name = answers[0]["name"]
    marks = float(answers[0]["marks"])
    unit = "mark" if marks == 1 else "marks"
    heading = f"**Your answer to `{name}`** ({marks:g} {unit}, {LATER})"
    prompt = f"{heading}\n\n*Double-click this cell, and write here.*"
    cell.source = WRITTEN.sub(prompt, cell.source)
    for picture in list(cell.get("attachments", {})):
        if f"attachment:{picture}" not in cell.source:
            del cell.attachments[picture]


def _marked_later_notice(check_cell: NotebookNode) -> NotebookNode:
    """A text cell to replace a cell of checks, saying that its exercises are marked later."""
    names = names_asked([check_cell.source])
    if SOLUTION.search(check_cell.source):
        raise ValueError(f"the check of {names[0]} shares a cell with an answer: give it its own.")
    notice = new_markdown_cell(" ".join(f"*`{name}` is {LATER}.*" for name in names))
    notice.id = check_cell.id
    return notice


def _picture_to_aim_at(cell: NotebookNode) -> NotebookNode:
    """A text cell that shows the first figure among the stored outputs of a master's code cell."""
    figures = [output for output in cell.outputs if "image/png" in output.get("data", {})]
    if not figures:
        raise ValueError(
            "a cell tagged 'target' has no stored figure: run the master, and save it."
        )
    alt_text = figures[0].metadata.get("image/png", {}).get("alt", "The figure to aim at.")
    picture = new_markdown_cell(f"The figure to aim at:\n\n![{alt_text}](attachment:{cell.id}.png)")
    picture.id = f"{cell.id}-target"
    picture.attachments = {f"{cell.id}.png": {"image/png": figures[0].data["image/png"]}}
    return picture


def fingerprint(notebook: NotebookNode) -> str:
    """A short hash of the text of a notebook's cells. Typing changes it, and running does not."""
    sources = [cell.source for cell in notebook.cells]
    return short_hash(json.dumps(sources))


def short_hash(text: str) -> str:
    """The first hexadecimal digits of a text's SHA-256."""
    return hashlib.sha256(text.encode()).hexdigest()[:HASH_DIGITS]
