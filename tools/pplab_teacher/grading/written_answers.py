"""Finding a student's answer to a question that is marked by hand: some text, or a figure."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from nbformat import NotebookNode

from pplab_teacher.grading.notebooks import Cell
from pplab_teacher.grading.runs import Run
from pplab_teacher.masters import Course, Question
from pplab_teacher.sheets import MARKED_LATER, names_asked

HEADING = re.compile(r"^##? ", re.MULTILINE)  # which begins a section of a sheet, such as a problem


@dataclass(frozen=True)
class Excerpt:
    """What a student put into one cell: the cell, without what the blank sheet has there."""

    run: Run
    cell: Cell

    @property
    def printed(self) -> str:
        return self.run.text[self.cell.number]

    @property
    def is_blank(self) -> bool:
        cell = self.cell
        return not (cell.source.strip() or cell.attachments or self.printed.strip())


@dataclass
class Written:
    """What a student's notebook has that could answer one question. No excerpt is blank."""

    question: Question
    run: Run
    own: list[Excerpt]  # the answer's cell, and those added around it
    added: list[Excerpt]  # what they wrote elsewhere

    @property
    def text(self) -> str:
        """What was typed and printed in the answer's own cells. by_hand.csv holds its hash."""
        pieces = []
        for excerpt in self.own:
            pieces += [excerpt.cell.source, excerpt.printed]
        return re.sub(r"\n{3,}", "\n\n", "\n\n".join(pieces)).strip()


def written_in(run: Run, question: Question, course: Course) -> Written | None:
    """The answer to a question in this notebook, or None if the notebook has nothing of it.

    The answer is what the student typed, pasted, printed or drew in the question's own cell, and in
    any cells that they added around it. For a written answer, what they added elsewhere comes too.
    """
    cells = _cells_of_answer(run.notebook.cells, question)
    own_cell = question.cells[question.place]
    own = [Excerpt(run, _without_given(cell, own_cell)) for cell in cells or []]
    added = list(_added_elsewhere(run, question, course)) if question.marks else []
    written = Written(question, run, _not_blank(own), _not_blank(added))
    if cells is None and not written.added:
        return None
    return written


def _not_blank(excerpts: Sequence[Excerpt]) -> list[Excerpt]:
    return [excerpt for excerpt in excerpts if not excerpt.is_blank]


def _without_given(cell: Cell, given: NotebookNode) -> Cell:
    """A student's cell, without the lines and the pictures that it has from a cell of the sheet."""
    lines = cell.source.split("\n")
    comparison = SequenceMatcher(None, given.source.split("\n"), lines, autojunk=False)
    kept = []
    for change, _, _, start, end in comparison.get_opcodes():
        kept += [line for line in lines[start:end] if change != "equal" or not line]
    source = "\n".join(kept)
    attachments = {
        name: picture
        for name, picture in cell.attachments.items()
        if name not in given.get("attachments", {}) or f"attachment:{name}" in source
    }
    return replace(cell, source=source, attachments=attachments)


def _cells_of_answer(cells: Sequence[Cell], question: Question) -> Sequence[Cell] | None:
    """The unbroken stretch of cells that is a question's answer, or None if it has no place."""
    place = _place_of_answer(cells, question)
    if place is None:
        return None
    start = place
    while start > 0 and _can_be_part_of_answer(cells[start - 1], question):
        start -= 1
    end = place
    while end < len(cells) and _can_be_part_of_answer(cells[end], question):
        end += 1
    return cells[start:end]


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


def _added_elsewhere(run: Run, question: Question, course: Course) -> Iterator[Excerpt]:
    """What a student added to the sheet outside its written answers, that could answer this one.

    That is any new cell under the same problem, just above it, or under no problem, as at the end
    of the sheet. It is also anything typed into one of the problem's own text cells.
    """
    cells = run.notebook.cells
    originals = [_original_of(cell, question.cells) for cell in cells]
    if all(original is None for original in originals):  # It was not made from this sheet.
        return
    in_answers = _numbers_of_answers_cells(cells, question.sheet, course)
    sections = _sections(question.cells)
    own_problem = sections[question.place]
    problems = _sections_that_ask(question.cells, sections)

    for index, (cell, original) in enumerate(zip(cells, originals, strict=True)):
        if cell.number in in_answers:
            continue
        if original is not None:
            if sections[original] == own_problem and not cell.is_code:
                yield Excerpt(run, _without_given(cell, question.cells[original]))
        elif not _is_code_of_sheet(cell, question, course):
            above = _first_section(reversed(originals[:index]), sections)
            below = _first_section(originals[index:], sections)
            if own_problem in (above, below) or above not in problems:
                yield Excerpt(run, cell)


def _first_section(originals: Iterable[int | None], sections: Sequence[int]) -> int | None:
    """The section of the first of some cells that came with the sheet, or None if none did."""
    return next((sections[original] for original in originals if original is not None), None)


def _original_of(cell: Cell, blank: Sequence[NotebookNode]) -> int | None:
    """The index of the blank sheet's cell that a student's was made from, or None if it is new.

    Where the ids are lost, a text cell is known by beginning with all that the sheet has in it.
    """
    for index, given in enumerate(blank):
        if cell.id == given.id:
            return index
    for index, given in enumerate(blank):
        text = given.source.strip()
        if given.cell_type != "code" and text and cell.source.strip().startswith(text):
            return index
    return None


def _is_code_of_sheet(cell: Cell, question: Question, course: Course) -> bool:
    """Whether a cell without an id is the sheet's own code, or is work on a checked exercise."""
    if not cell.is_code:
        return False
    if any(name in cell.source for name in course.names_on(question.sheet)):
        return True
    return any(_is_copy_of(cell, given) for given in question.cells)


def _numbers_of_answers_cells(cells: Sequence[Cell], sheet: str, course: Course) -> set[int]:
    """The numbers of a student's cells that are shown as one of a sheet's written answers."""
    numbers: set[int] = set()
    for question in course.questions.values():
        if question.sheet == sheet and question.marks:
            numbers.update(cell.number for cell in _cells_of_answer(cells, question) or [])
    return numbers


def _sections(blank: Sequence[NotebookNode]) -> list[int]:
    """For each cell of a blank sheet, the number of the section that it is in."""
    sections = []
    section = 0
    for cell in blank:
        if cell.cell_type == "markdown" and HEADING.search(cell.source):
            section += 1
        sections.append(section)
    return sections


def _sections_that_ask(blank: Sequence[NotebookNode], sections: Sequence[int]) -> set[int]:
    """The numbers of a sheet's problems: the sections that have an exercise or a question."""
    return {sections[index] for index, cell in enumerate(blank) if names_asked([cell.source])}
