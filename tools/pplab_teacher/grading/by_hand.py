"""by_hand.csv, the table into which the teacher types the marks for written answers and figures.

A row's `key` is such as `s3f2a9c01b7e-a41d8c`. The part before the dash is a hash that stands for
the student, and the part after it stands for the text of their answer. Each begins with a letter,
so that no spreadsheet takes it for a number.
"""

import hashlib
import re
from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

from pplab_teacher.grading.spreadsheets import Spreadsheet, as_text, new_spreadsheet
from pplab_teacher.grading.students import Student
from pplab_teacher.grading.written_answers import Written

COLUMNS = ["student", "id", "question", "out of", "mark", "comment", "key"]
NEEDED_COLUMNS = ["question", "mark", "key"]  # The teacher may delete any of the others.
# The lengths of the two hashes in a key. The first must tell all students apart, and the second
# need only show that one answer has changed. Teachers' files hold them, so they must not change.
STUDENT_DIGITS = 11
ANSWER_DIGITS = 5
STUDENT_CODE = re.compile(f"s[0-9a-f]{{{STUDENT_DIGITS}}}")  # such as s3f2a9c01b7e


@dataclass(frozen=True)
class _TypedRow:
    """What one row of by_hand.csv says about an answer."""

    row: int  # its index, where the headings are row 0
    mark: float | None
    comment: str
    answer_code: str  # the hash of the answer that the row is about, or "" if its key has none


class HandMarks:
    """The teacher's marks and comments in by_hand.csv, and the rows that grading adds to it."""

    def __init__(self, path: Path) -> None:
        """Read the table, or start an empty one. Raises ValueError if it has a faulty row."""
        self.path = path
        self.table = Spreadsheet.read(path) if path.exists() else new_spreadsheet(COLUMNS)
        self._header = [heading.casefold() for heading in self.table.header]
        for heading in NEEDED_COLUMNS:
            if heading not in self._header:
                raise ValueError(
                    f"the first row of {path} has no heading {heading!r}: put it back. If Excel "
                    "showed all the headings in one cell, open it with Data, From Text/CSV."
                )
        self.typed: dict[tuple[str, str], _TypedRow] = {}  # by student's code and question's name
        for row in range(1, len(self.table.rows)):
            self._read_row(row)

    def _cell(self, row: int, heading: str) -> str:
        """The text in a row under this heading, or "" if the table has no such column."""
        if heading not in self._header:
            return ""
        return self.table.get(row, self._header.index(heading))

    def _read_row(self, row: int) -> None:
        """Add one row of the table to `self.typed`. Raises ValueError if its mark or key is faulty.

        A row with neither a key nor a mark is passed over. Of several rows for one answer, the
        first with a mark counts, and no other may give a different mark.
        """
        place = f"row {row + 1} of {self.path}"
        mark = self._mark_in(row, place)
        student_code, _, answer_code = self._cell(row, "key").partition("-")
        if not student_code:
            if mark is not None:
                raise ValueError(
                    f"{place} has a mark and no key. Use the rows that pplab grade adds, and where "
                    "commas separate the cells, write 1.5 and not 1,5."
                )
            return
        if not STUDENT_CODE.fullmatch(student_code):
            raise ValueError(
                f"{place} has {student_code!r} for its key: put back the one that was there."
            )

        question = self._cell(row, "question")
        earlier = self.typed.get((student_code, question))
        if earlier is None or earlier.mark is None:
            comment = self._cell(row, "comment")
            self.typed[student_code, question] = _TypedRow(row, mark, comment, answer_code)
        elif mark is not None and mark != earlier.mark:
            raise ValueError(f"{place} and row {earlier.row + 1} differ on one answer: delete one.")

    def _mark_in(self, row: int, place: str) -> float | None:
        """The mark in a row, or None if it has none. `place` names the row in an error.

        Raises ValueError if the mark is not a number, or is more than the row's "out of".
        """
        mark = _parse_number(self._cell(row, "mark"), f"the mark in {place}")
        out_of = _parse_number(self._cell(row, "out of"), f"'out of' in {place}")
        if mark is not None and out_of is not None and mark > out_of:
            raise ValueError(f"{place} gives {mark:g} out of {out_of:g}: change one of the two.")
        return mark

    def take_in(self, student: str, answers: Iterable[Written]) -> list[str]:
        """Copy the teacher's marks and comments onto a student's answers, and return notes on them.

        `student` is the student's key. An answer gets a note if it has changed since it was marked,
        or if it is worth marks and has not been given any.
        """
        notes = []
        for written in answers:
            name = written.question.name
            typed = self.typed.get((_student_code(student), name))
            if typed is not None:
                written.mark = typed.mark
                written.comment = typed.comment
                has_changed = typed.answer_code and typed.answer_code != _answer_code(written)
                if typed.mark is not None and has_changed:
                    notes.append(
                        f"{name} has changed since its row was made: look at its mark again"
                    )
            if written.mark is None and written.question.marks:
                state = "not answered" if written.is_blank else "still to mark"
                notes.append(f"{name}: {state}")
        return notes

    def update(self, answers: Sequence[tuple[Student, Written]]) -> list[str]:
        """Add a row for each answer that has none, and save the table if it has changed.

        A row that has no mark yet gets the key of its answer as that is now. Returns a line to
        print for each row that has a mark but belongs to none of these answers.
        """
        rows_before = deepcopy(self.table.rows)
        unclaimed = dict(self.typed)
        for student, written in answers:
            student_code = _student_code(student.key)
            key = f"{student_code}-{_answer_code(written)}"
            typed = unclaimed.pop((student_code, written.question.name), None)
            if typed is None:
                self._add_row(student, written, key)
            elif typed.mark is None:
                self.table.set(typed.row, self._header.index("key"), key)
        if self.table.rows != rows_before:
            self.table.save(self.path)

        lines = []
        for (_, question), typed in unclaimed.items():
            if typed.mark is not None:
                name = self._cell(typed.row, "student")
                lines.append(f"  row {typed.row + 1}: {name}, {question}, {typed.mark:g}")
        return lines

    def _add_row(self, student: Student, written: Written, key: str) -> None:
        """Append an unmarked row for an answer, in whatever order the table has its columns."""
        question = written.question
        cells = {
            "student": as_text(student.name),
            "id": as_text(student.id),
            "question": question.name,
            "out of": f"{question.marks:g}" if question.marks else "",
            "key": key,
        }
        self.table.append([cells.get(heading, "") for heading in self._header])


def _parse_number(text: str, what: str) -> float | None:
    """The number in a cell, or None if it is empty. `what` names the cell in an error.

    A number has no sign, and may have a decimal point or a decimal comma: 2, 1.5, 1,5 or .5.
    """
    if not text:
        return None
    if not re.fullmatch(r"[0-9]+([.,][0-9]*)?|[.,][0-9]+", text):
        raise ValueError(f"{what} is {text!r}: type a number such as 2 or 1.5, or leave it empty.")
    return float(text.replace(",", "."))


def _student_code(student_key: str) -> str:
    """The first part of a row's key: "s" and a short hash that stands for the student."""
    return "s" + _hex_digest(student_key)[:STUDENT_DIGITS]


def _answer_code(written: Written) -> str:
    """The second part of a row's key: "a" and a short hash of the answer's text."""
    return "a" + _hex_digest(written.text)[:ANSWER_DIGITS]


def _hex_digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
