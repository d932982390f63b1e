"""by_hand.csv, the table in which the teacher marks written answers, and changes any other mark.

Grading adds a row for each answer. Its `key` is such as `s3f2a9c01b7e-b41d8c`: the student's code,
and a hash that shows whether the answer has changed. A row that the teacher adds has no key.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pplab_teacher.grading.notes import ToDecide
from pplab_teacher.grading.person_names import squashed
from pplab_teacher.grading.rows import Answer, Change, Row
from pplab_teacher.grading.spreadsheets import as_text
from pplab_teacher.grading.students import Student
from pplab_teacher.grading.typed_tables import TypedTable, hex_digest, student_code
from pplab_teacher.masters import Course

COLUMNS = ["student", "id", "question", "out of", "mark", "comment", "key"]
NEEDED_COLUMNS = ["question", "mark", "key"]  # The teacher may delete any of the others.
ADJUSTMENT = "adjustment"  # the question of a row whose mark is added to the total
ANSWER_DIGITS = 5  # enough to show that one answer has changed. Teachers' files hold them.


@dataclass(frozen=True)
class _Typed:
    """What one row of by_hand.csv says."""

    row: int
    question: str
    mark: float | None
    comment: str
    answer_code: str  # the second part of its key, or "" if it has none


class HandMarks:
    """The teacher's marks and comments in by_hand.csv, and the rows that grading adds to it."""

    def __init__(self, path: Path, students: Sequence[Student], course: Course) -> None:
        """Read the table, or start an empty one. Raises ValueError if it has a faulty row."""
        self._table = TypedTable(path, COLUMNS, NEEDED_COLUMNS)
        self._students = students
        self._course = course
        self._by_code = {
            student_code(key): student
            for student in students
            for key in (student.key, *student.other_keys)
        }
        # The rows for each student's key and question, and those that count for nobody.
        self._typed: dict[tuple[str, str], list[_Typed]] = defaultdict(list)
        self._unused: list[_Typed] = []
        for row in self._table.rows:
            self._read_row(row)

    def _read_row(self, row: int) -> None:
        """Take in one row of the table. Raises ValueError if it is faulty."""
        table = self._table
        code = table.code_in(row)
        question = self._question_in(row)
        mark = self._mark_in(row, question)
        _, _, answer_code = table.get(row, "key").partition("-")
        typed = _Typed(row, question, mark, table.get(row, "comment"), answer_code)
        if self._is_adjustment(question) and mark is None:
            raise ValueError(f"{table.place(row)} has no number under 'mark': type one, or 0.")
        is_empty = mark is None and not (question and typed.comment)
        if is_empty and not code:
            return  # It may hold a remark of the teacher's own.

        is_ours = code and question not in (ADJUSTMENT, *self._course.exercises)
        if is_ours:
            student = self._by_code.get(code)
            if student and not is_empty:
                self._require_own_key(row, student)
        else:
            self._require_a_sound_row(typed)
            student = self._student_named_in(row, self._by_code.get(code))
        if student is None:
            self._unused.append(typed)
            return

        rows_for_it = self._typed[student.key, question]
        for earlier in rows_for_it:
            differ = None not in (mark, earlier.mark) and mark != earlier.mark
            if differ and not self._is_adjustment(question):
                both = f"{table.place(row)} and row {earlier.row + 1}"
                raise ValueError(f"{both} differ on one answer: delete one.")
        rows_for_it.append(typed)

    def _question_in(self, row: int) -> str:
        """The name in a row's `question`, to which a spreadsheet may have given a capital."""
        name = self._table.get(row, "question")
        return name if self._course.knows(name) else name.lower()

    def _is_adjustment(self, question: str) -> bool:
        """Whether a row is an adjustment. An exercise that a teacher has so named comes first."""
        return question == ADJUSTMENT and not self._course.knows(question)

    def _mark_in(self, row: int, question: str) -> float | None:
        """The mark in a row, or None if it has none.

        Raises ValueError if it is not a number, or is not from 0 to the row's "out of". An
        adjustment may be any number.
        """
        place = self._table.place(row)
        mark = _parse_number(self._table.get(row, "mark"), f"the mark in {place}")
        if mark is None or self._is_adjustment(question):
            return mark
        out_of = _parse_number(self._table.get(row, "out of"), f"'out of' in {place}")
        if question in self._course.exercises:
            out_of = 1
        elif not self._table.get(row, "key") and question in self._course.questions:
            out_of = out_of or self._course.questions[question].marks
        if mark < 0 or (out_of is not None and mark > out_of):
            of_what = "" if out_of is None else f" out of {out_of:g}"
            raise ValueError(
                f"{place} gives {mark:g}{of_what}: change that. For a bonus or a penalty, add a "
                f"row with the question {ADJUSTMENT}."
            )
        return mark

    def _require_a_sound_row(self, typed: _Typed) -> None:
        """Raise ValueError if a row that the teacher added has a slip in its question or mark."""
        place = self._table.place(typed.row)
        if self._table.separator == "," and typed.mark is not None and typed.comment.isdecimal():
            raise ValueError(
                f"{place} has the mark {typed.mark:g} and the comment {typed.comment}. Where "
                "commas separate the cells, write 1.5 and not 1,5."
            )
        if not self._course.knows(typed.question) and typed.question != ADJUSTMENT:
            raise ValueError(
                f"{place} has {typed.question!r} for its question: type {ADJUSTMENT}, or the name "
                "of a column of marks in grades.csv. For a sheet of your own, pass --course."
            )

    def _names_in(self, row: int) -> list[str]:
        """What a row has under `student` and `id`, as far as it has anything there."""
        cells = [self._table.get(row, heading) for heading in ("student", "id")]
        return [cell for cell in cells if squashed(cell)]

    def _answering_to(self, names: Sequence[str]) -> list[Student]:
        """The students who answer to all of these names and ids."""
        return [student for student in self._students if all(map(student.answers_to, names))]

    def _require_own_key(self, row: int, owner: Student) -> None:
        """Raise ValueError if a row has the key of one student, its `owner`, and another's name."""
        names = self._names_in(row)
        if all(map(owner.answers_to, names)):
            return
        # A row may have the name of someone whom an earlier grading took for its owner.
        others = [student for student in self._answering_to(names) if not student.is_absent]
        if others:
            raise ValueError(
                f"{self._table.place(row)} has the name of {others[0].name} and the key of "
                f"{owner.name}, as after sorting only some columns. Empty the key if the mark is "
                f"for {others[0].name}, or else the name and the id."
            )

    def _student_named_in(self, row: int, by_key: Student | None) -> Student:
        """The one student whom a row of the teacher's names. Raises ValueError if there is none.

        The row may be a copy of another with its key, so the student `by_key` only breaks a tie.
        """
        names = self._names_in(row)
        fitting = self._answering_to(names)
        if by_key is not None and any(each is by_key for each in fitting):
            return by_key
        place = self._table.place(row)
        if not names:
            raise ValueError(f"{place} does not say whose it is: type a student or an id.")

        is_for = f"{place} is for {' with the id '.join(names)}"
        for team in self._students:
            if all(map(team.has_member, names)):
                raise ValueError(
                    f"{is_for}, whose team has one total: type {team.name} under 'student' to "
                    "change that. One member's alone you must change in the gradebook."
                )
        if len(fitting) > 1:
            raise ValueError(f"{is_for}, who could be several students: type the id.")
        if not fitting:
            raise ValueError(
                f"{is_for}, and no such student is being graded: type the name or the id that "
                "grades.csv has. Someone who handed in nothing must be on the --roster."
            )
        return fitting[0]

    def give_to(self, row: Row) -> None:
        """Put the teacher's marks and comments into a student's row, with notes on them."""
        for (key, name), rows_for_it in self._typed.items():
            if key != row.who.key:
                continue
            if self._is_adjustment(name):
                row.adjustments = [Change(typed.mark, typed.comment) for typed in rows_for_it]
            elif not self._is_being_marked(name):
                self._unused += rows_for_it
            elif name in self._course.exercises:
                row.changes[name] = _joined(rows_for_it)
            else:
                self._give_to_answer(row, name, rows_for_it)
        row.notes += _notes_on_marks_by_hand(row)

    def _is_being_marked(self, name: str) -> bool:
        """Whether a name is that of an exercise or a question on a sheet that is to be marked."""
        return any(self._course.wants(sheet) for sheet in self._course.sheets_of([name]))

    def _give_to_answer(self, row: Row, name: str, rows_for_it: Sequence[_Typed]) -> None:
        """Give one of a student's answers its mark and comment, and note if it has changed since.

        A row of the teacher's own counts without an answer, which may have come on paper.
        """
        if name not in row.written:
            if all(typed.answer_code for typed in rows_for_it):
                self._unused += rows_for_it
                return
            row.written[name] = Answer(self._course.questions[name])
        answer = row.written[name]
        verdict = _joined(rows_for_it)
        answer.mark = verdict.mark
        answer.comment = verdict.comment

        codes = {typed.answer_code for typed in rows_for_it if typed.mark is not None}
        if codes and codes.isdisjoint(["", _answer_code(row, answer), _code_of_text(answer)]):
            advice = "look at its mark again, and then empty that row's key"
            row.notes.append(ToDecide(f"{name} has changed since its row was made: {advice}"))

    def add_rows(self, answers: Sequence[tuple[Row, Answer]]) -> None:
        """Add a row for each of these answers that has none, and save the table if it has changed.

        A row of ours that has no mark yet gets the key of its answer as that is now.
        """
        for row, answer in answers:
            question = answer.question
            key = f"{student_code(row.who.key)}-{_answer_code(row, answer)}"
            rows_for_it = self._typed.get((row.who.key, question.name), [])
            for typed in rows_for_it:
                if typed.answer_code and typed.mark is None:
                    self._table.set(typed.row, "key", key)
            if not rows_for_it:
                cells = {
                    "student": as_text(row.student),
                    "id": as_text(row.id),
                    "question": question.name,
                    "out of": f"{question.marks:g}" if question.marks else "",
                    "key": key,
                }
                self._table.append(cells)
        self._table.save()

    def unused_marks(self) -> list[str]:
        """A line for each row whose mark `give_to` has given to nobody."""
        lines = []
        for typed in sorted(self._unused, key=lambda typed: typed.row):
            if typed.mark is not None:
                name = self._table.get(typed.row, "student") or self._table.get(typed.row, "id")
                lines.append(f"row {typed.row + 1}: {name}, {typed.question}, {typed.mark:g}")
        return lines


def _joined(rows_for_it: Sequence[_Typed]) -> Change:
    """What several rows for one answer come to: the mark that they agree on, and each comment."""
    marks = [typed.mark for typed in rows_for_it if typed.mark is not None]
    comments = dict.fromkeys(typed.comment for typed in rows_for_it if typed.comment)
    return Change(marks[0] if marks else None, "\n\n".join(comments))


def _notes_on_marks_by_hand(row: Row) -> list[str]:
    """Notes on what the teacher has changed in a student's row, and on what is still unmarked."""
    notes = []
    for name, change in row.changes.items():
        if change.mark is not None:
            notes.append(f"{name}: {change.mark:g} by hand, in place of the check's mark")
    for name, answer in row.written.items():
        if answer.mark is None and answer.question.marks:
            state = "still to mark" if row.may_have_answered(answer) else "not answered"
            notes.append(f"{name}: {state}")
    if sum(row.marks.values()) + (row.adjustment or 0) < 0:
        notes.append(ToDecide("the adjustment is more than all the marks, so the total is 0"))
    return notes


def _parse_number(text: str, what: str) -> float | None:
    """The number in a cell, or None if it is empty. `what` names the cell in an error.

    It may have a sign, and a decimal point or a decimal comma: 2, -1, 1.5, 1,5 or .5. An apostrophe
    before it is what keeps a spreadsheet from taking "+1" for a formula.
    """
    if not text:
        return None
    number = text.removeprefix("'").replace(",", ".").replace("\N{MINUS SIGN}", "-")
    if not re.fullmatch(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)", number):
        raise ValueError(f"{what} is {text!r}: type a number such as 2 or 1.5, or leave it empty.")
    return float(number)


def _answer_code(row: Row, answer: Answer) -> str:
    """The second part of a row's key: "b" and a short hash of all that could be the answer."""
    copies = [file.link.rpartition("/")[2] for file in row.files if file.could_be_an_answer]
    everything = "\n".join([answer.digest, *sorted(copies)])  # A copy is named by its hash.
    return "b" + hex_digest(everything)[:ANSWER_DIGITS]


def _code_of_text(answer: Answer) -> str:
    """The second part of a key that version 0.2.0 wrote: "a" and a hash of the text alone."""
    return "a" + hex_digest(answer.text)[:ANSWER_DIGITS]
