"""Marking by hand: finding each student's written answers, and reading the teacher's marks."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from nbformat import NotebookNode

from pplab_teacher.grading.notebooks import Cell
from pplab_teacher.grading.running import Run
from pplab_teacher.grading.spreadsheets import Spreadsheet, as_text, new_spreadsheet
from pplab_teacher.grading.students import Student
from pplab_teacher.masters import Question
from pplab_teacher.sheets import MARKED_LATER

COLUMNS = ["student", "id", "question", "out of", "mark", "comment", "key"]
MOST_PICTURES = 4


@dataclass
class Written:
    """What a student put under one question, and what the teacher has made of it."""

    question: Question
    text: str = ""
    pictures: list[str] = field(default_factory=list)  # as data: addresses
    mark: float | None = None
    comment: str = ""

    @property
    def is_blank(self) -> bool:
        return not (self.text or self.pictures)


def written_in(run: Run, question: Question) -> Written | None:
    """The answer's own cell, with any that the student has added around it."""
    cells, slot = run.notebook.cells, question.cells[question.place]
    others = [cell for cell in question.cells if cell is not slot]

    def is_the_answers(cell: Cell) -> bool:
        names = MARKED_LATER.findall(cell.source)
        if cell.id == slot.id or question.name in names:
            return True
        return not names and not any(_alike(cell, other) for other in others)

    own = [i for i, c in enumerate(cells) if c.id == slot.id or f"to `{question.name}`" in c.source]
    above = question.cells[: question.place][-1:]
    after = [i + 1 for i, c in enumerate(cells) if any(_alike(c, given) for given in above)]
    if not own and not after:
        return None
    start = (own or after)[0]
    before = list(takewhile(is_the_answers, reversed(cells[:start])))
    lines, pictures, given = [], [], slot.source.splitlines()
    for cell in [*reversed(before), *takewhile(is_the_answers, cells[start:])]:
        lines += [line for line in cell.source.splitlines() if not line or line not in given]
        lines += ["", run.text[cell.number], ""]
        pictures += run.pictures(cell)
    text = re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()
    return Written(question, text, pictures[:MOST_PICTURES])


def _alike(cell: Cell, given: NotebookNode) -> bool:
    """Some editors lose the ids, and some students edit the text."""
    return bool(cell.id == given.id or cell.source.strip() == given.source.strip())


@dataclass(frozen=True)
class _Typed:
    row: int
    mark: float | None
    comment: str
    answer: str  # a digest of the answer when the row was made


class HandMarks:
    """by_hand.csv. Rows are found by their `key`, which no spreadsheet takes for a number."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.table = Spreadsheet.read(path) if path.exists() else new_spreadsheet(COLUMNS)
        self._header = [heading.casefold() for heading in self.table.header]
        if missing := [name for name in ("question", "mark", "key") if name not in self._header]:
            raise ValueError(
                f"the first row of {path} has no heading {missing[0]!r}: put it back. "
                "If Excel showed all the headings in one cell, open it with Data, From Text/CSV."
            )
        self.typed: dict[tuple[str, str], _Typed] = {}
        for row in range(1, len(self.table.rows)):
            self._read(row)

    def _get(self, row: int, column: str) -> str:
        return self.table.get(row, self._header.index(column) if column in self._header else None)

    def _read(self, row: int) -> None:
        place = f"row {row + 1} of {self.path}"
        student, _, answer = self._get(row, "key").partition("-")
        mark = _number(self._get(row, "mark"), f"the mark in {place}")
        most = _number(self._get(row, "out of"), f"'out of' in {place}")
        if mark is not None and most is not None and mark > most:
            raise ValueError(f"{place} gives {mark:g} out of {most:g}: change one of the two.")
        if not re.fullmatch("(s[0-9a-f]{11})?", student):
            raise ValueError(
                f"{place} has {student!r} for its key: put back the one that was there."
            )
        if mark is not None and not student:
            raise ValueError(
                f"{place} has a mark and no key. Use the rows that pplab grade adds, and where "
                "commas separate the cells, write 1.5 and not 1,5."
            )
        if not student:
            return
        key = student, self._get(row, "question")
        earlier = self.typed.get(key)
        if earlier and earlier.mark is not None and mark not in (None, earlier.mark):
            raise ValueError(f"{place} and row {earlier.row + 1} differ on one answer: delete one.")
        if not earlier or earlier.mark is None:
            self.typed[key] = _Typed(row, mark, self._get(row, "comment"), answer)

    def take_in(self, student: str, answers: Iterable[Written]) -> list[str]:
        """Give the answers their marks. `student` is a student's key. Returns notes."""
        notes = []
        for written in answers:
            name = written.question.name
            if typed := self.typed.get((_digest("s", student), name)):
                written.mark, written.comment = typed.mark, typed.comment
            if typed and typed.mark is not None and typed.answer not in ("", _version(written)):
                notes.append(f"{name} has changed since its row was made: look at its mark again")
            if written.mark is None and written.question.marks:
                notes.append(f"{name}: {'not answered' if written.is_blank else 'still to mark'}")
        return notes

    def update(self, answers: Sequence[tuple[Student, Written]]) -> list[str]:
        """Save a row for each answer that has none. Returns the rows whose marks are for none."""
        before, unused = deepcopy(self.table.rows), dict(self.typed)
        for student, written in answers:
            question, who = written.question, _digest("s", student.key)
            key, typed = f"{who}-{_version(written)}", unused.pop((who, question.name), None)
            if typed is None:
                cells = {"student": as_text(student.name), "id": as_text(student.id), "key": key}
                cells["question"] = question.name
                cells["out of"] = f"{question.marks:g}" if question.marks else ""
                self.table.append([cells.get(heading, "") for heading in self._header])
            elif typed.mark is None:
                self.table.set(typed.row, self._header.index("key"), key)
        if self.table.rows != before:
            self.table.save(self.path)
        return [
            f"  row {typed.row + 1}: {self._get(typed.row, 'student')}, {question}, {typed.mark:g}"
            for (_, question), typed in unused.items()
            if typed.mark is not None
        ]


def _number(text: str, what: str) -> float | None:
    if not text:
        return None
    if not re.fullmatch(r"[0-9]+([.,][0-9]*)?|[.,][0-9]+", text):
        raise ValueError(f"{what} is {text!r}: type a number such as 2 or 1.5, or leave it empty.")
    return float(text.replace(",", "."))


def _version(written: Written) -> str:
    return _digest("a", written.text)[:6]


def _digest(letter: str, text: str) -> str:
    return letter + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:11]
