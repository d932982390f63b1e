"""Finding a student's answer to a question that is marked by hand: some text, or a figure."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from nbformat import NotebookNode

from pplab_teacher.grading.notebooks import Cell
from pplab_teacher.grading.runs import Run
from pplab_teacher.masters import Question
from pplab_teacher.sheets import MARKED_LATER

MOST_PICTURES = 4  # for one answer, since one page shows the answers of the whole class


@dataclass
class Written:
    """What a student put under one question, and the teacher's mark and comment for it."""

    question: Question
    text: str = ""
    pictures: list[str] = field(default_factory=list)  # as `data:` addresses
    mark: float | None = None
    comment: str = ""

    @property
    def is_blank(self) -> bool:
        return not (self.text or self.pictures)


def written_in(run: Run, question: Question) -> Written | None:
    """The answer to a question in this notebook, or None if the notebook has no place for it.

    The answer is what the student typed, pasted, printed or drew in the question's own cell, and in
    any cells that they added around it. The lines that the blank sheet has there are left out.
    """
    cells = run.notebook.cells
    place = _place_of_answer(cells, question)
    if place is None:
        return None
    prompt_lines = question.cells[question.place].source.splitlines()
    lines = []
    pictures = []
    for cell in _cells_of_answer(cells, place, question):
        for line in cell.source.splitlines():
            if line == "" or line not in prompt_lines:
                lines.append(line)
        printed = run.text[cell.number]
        lines += ["", printed, ""]
        pictures += run.pictures(cell)
    text = re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()  # No two empty lines are adjacent.
    return Written(question, text, pictures[:MOST_PICTURES])


def _place_of_answer(cells: Sequence[Cell], question: Question) -> int | None:
    """The index in a student's cells at which a question's answer lies, or None if there is none.

    The answer's own cell is known by its id, or by its heading "Your answer to `name`". If that
    cell is gone, the place is just after the cell that precedes it on the blank sheet.
    """
    own_cell = question.cells[question.place]
    for index, cell in enumerate(cells):
        if cell.id == own_cell.id or f"to `{question.name}`" in cell.source:
            return index
    if question.place == 0:
        return None
    cell_above = question.cells[question.place - 1]
    for index, cell in enumerate(cells):
        if _is_copy_of(cell, cell_above):
            return index + 1
    return None


def _cells_of_answer(cells: Sequence[Cell], place: int, question: Question) -> Sequence[Cell]:
    """The unbroken stretch of cells around the index `place` that can be part of the answer."""
    start = place
    while start > 0 and _can_be_part_of_answer(cells[start - 1], question):
        start -= 1
    end = place
    while end < len(cells) and _can_be_part_of_answer(cells[end], question):
        end += 1
    return cells[start:end]


def _can_be_part_of_answer(cell: Cell, question: Question) -> bool:
    """Whether a cell is the question's own cell for the answer, or one that the student added."""
    own_cell = question.cells[question.place]
    names_in_cell = MARKED_LATER.findall(cell.source)
    if cell.id == own_cell.id or question.name in names_in_cell:
        return True
    if names_in_cell:  # It belongs to another question.
        return False
    rest_of_sheet = [given for given in question.cells if given is not own_cell]
    return not any(_is_copy_of(cell, given) for given in rest_of_sheet)


def _is_copy_of(cell: Cell, given: NotebookNode) -> bool:
    """Whether a student's cell is this cell of the blank sheet, by its id or by its text.

    Either will do, because some editors lose the ids and some students edit the text.
    """
    return bool(cell.id == given.id or cell.source.strip() == given.source.strip())
