"""A student's row in the results: their marks, and their work as HTML.

The rows of a whole class are kept until the end, so a row holds no notebook and no picture.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from pplab_checker.verdict import BROKE_DOWN, Verdict
from pplab_teacher.grading.entries import Entry
from pplab_teacher.grading.manifests import read_manifest
from pplab_teacher.grading.marks import Marks
from pplab_teacher.grading.notes import ToDecide
from pplab_teacher.grading.other_files import OtherFile, copy_other_files
from pplab_teacher.grading.pictures import Gallery
from pplab_teacher.grading.runs import Run
from pplab_teacher.grading.showing import Showing
from pplab_teacher.grading.students import Student
from pplab_teacher.grading.written_answers import Excerpt, Written
from pplab_teacher.masters import Course, Question

DECIMALS = 6  # to which a total is rounded, so that 0.1 + 0.2 is 0.3


@dataclass(frozen=True)
class Shown:
    """One cell of a student's notebook, as HTML."""

    number: int
    html: str


@dataclass
class Answer:
    """What a student handed in for a question that is marked by hand, and the teacher's verdict."""

    question: Question
    own: list[Shown] = field(default_factory=list)  # the answer's cell, and those added around it
    added: list[Shown] = field(default_factory=list)  # what they wrote elsewhere
    text: str = ""  # what was typed and printed in `own`
    digest: str = ""  # a hash of what else was typed and pasted, in `own` and `added`
    mark: float | None = None
    comment: str = ""


@dataclass(frozen=True)
class Change:
    """A mark that the teacher gives in place of a check's, or an adjustment, with its comment."""

    mark: float | None
    comment: str


@dataclass
class Row:
    """All that the tables and pages say about one student."""

    who: Student
    page: str  # the path of their feedback, within the folder for the results
    course: Course
    verdicts: dict[str, Verdict]
    notes: list[str]
    handed_in: set[str]  # the sheets that they handed in and attempted
    all_ran: bool  # False if the grader itself failed on a notebook
    written: dict[str, Answer]  # by the question's name
    # Each notebook's name, and the rest of what is theirs in it.
    work: list[tuple[str, list[Shown]]]
    files: list[OtherFile]
    changes: dict[str, Change] = field(default_factory=dict)  # by the exercise's name
    adjustments: list[Change] = field(default_factory=list)
    not_uploaded: str = ""  # why their place on the roster got no total

    @property
    def student(self) -> str:
        return self.who.name

    @property
    def id(self) -> str:
        return self.who.id

    @property
    def outcomes(self) -> dict[str, str]:
        """For each exercise: "passed", "not attempted", or the fault that its check found."""
        return {name: verdict.fault or verdict.status for name, verdict in self.verdicts.items()}

    @property
    def marks(self) -> dict[str, float]:
        """The mark for each exercise and question that has one. The teacher's comes first."""
        marks: dict[str, float] = {}
        for name, verdict in self.verdicts.items():
            if verdict.fault != BROKE_DOWN:
                marks[name] = int(verdict.passed)
        by_hand: dict[str, Change | Answer] = {**self.changes, **self.written}
        return marks | {name: each.mark for name, each in by_hand.items() if each.mark is not None}

    @property
    def adjustment(self) -> float | None:
        """The sum of the teacher's adjustments, or None if there is none."""
        given = [change.mark for change in self.adjustments if change.mark is not None]
        return round(sum(given), DECIMALS) if given else None

    @property
    def total(self) -> float:
        """All the marks, with the adjustment. It is never below 0."""
        return max(0, round(sum(self.marks.values()) + (self.adjustment or 0), DECIMALS))

    @property
    def has_the_teachers_word(self) -> bool:
        """Whether the teacher has replaced a check's mark, or adjusted the total."""
        replaced = any(change.mark is not None for change in self.changes.values())
        return replaced or self.adjustment is not None

    @property
    def has_nothing(self) -> bool:
        """Whether they handed in nothing, and have no mark from the teacher either."""
        return self.who.is_absent and not self.marks and self.adjustment is None

    @property
    def settled(self) -> bool:
        """False if something on our side kept an answer from being judged, and it has no mark."""
        unjudged = self.verdicts.keys() - self.marks.keys()
        return not unjudged and (self.all_ran or self.has_the_teachers_word)

    @property
    def attempted_sheets(self) -> list[str]:
        """The sheets on which they attempted anything, or have a mark from the teacher."""
        tried = [name for name, outcome in self.outcomes.items() if outcome != "not attempted"]
        earned = [name for name, mark in self.marks.items() if mark]
        return sorted({*self.handed_in, *self.course.sheets_of([*tried, *earned])})

    @property
    def still_to_mark(self) -> list[str]:
        """The written questions that they may have answered, and that have no mark yet."""
        return [
            name
            for name, answer in self.written.items()
            if answer.question.marks and answer.mark is None and self.may_have_answered(answer)
        ]

    def may_have_answered(self, answer: Answer) -> bool:
        """Whether they handed in anything that could be this answer."""
        in_a_file = any(file.could_be_an_answer for file in self.files)
        return bool(answer.own or answer.added or in_a_file)


def make_row(student: Student, marks: Marks, page: str, gallery: Gallery) -> Row:
    """A student's row, with no marks by hand yet. Their pictures and other files are stored."""
    course = marks.course
    runs = _runs_to_show(marks)
    files = _files_of(student, runs, course)
    showing = Showing(gallery, [*files, *_data_files(runs)])
    given = {cell.source for blank in course.blanks for cell in blank.cells}

    written = {name: _answer(each, showing) for name, each in marks.written.items()}
    work = [(run.label, _rest_of_work(run, marks, showing, given)) for run in runs]
    others = [entry for entry in files if not any(entry is run.entry for run in runs)]
    folder = f"files/{PurePosixPath(page).stem}"
    other_files = copy_other_files(others, folder, showing, given)

    left_out = [ToDecide(f"not shown: {what}") for what in dict.fromkeys(showing.left_out)]
    return Row(
        who=student,
        page=page,
        course=course,
        verdicts=marks.verdicts,
        notes=[*marks.notes, *left_out],
        handed_in=marks.handed_in,
        all_ran=marks.all_ran,
        written=written,
        work=work,
        files=other_files,
    )


def _runs_to_show(marks: Marks) -> list[Run]:
    """The notebooks that count, for their exercises or for their written answers."""
    runs = list(marks.runs)
    for written in marks.written.values():
        runs += [written.run, *(excerpt.run for excerpt in written.added)]
    return list(dict.fromkeys(runs))


def _data_files(runs: Sequence[Run]) -> list[Entry]:
    """All the files that these notebooks had beside them when they ran."""
    return [entry for run in runs for entry in run.files.values()]


def _files_of(student: Student, runs: Sequence[Run], course: Course) -> list[Entry]:
    """A student's own files: what they handed in, and what a loose notebook names beside it."""
    handed_in = [entry for entry in student.entries if entry.parts[-1] and not read_manifest(entry)]
    names = {entry.parts[-1] for entry in handed_in}
    beside = [entry for entry in _data_files(runs) if entry.parts[-1] not in names]
    teachers = {parts[-1] for files in course.data_files.values() for parts in files}
    return [entry for entry in handed_in + beside if entry.parts[-1] not in teachers]


def _answer(written: Written, showing: Showing) -> Answer:
    """A written answer as HTML."""
    digest = hashlib.sha256()
    for excerpt in written.own + written.added:
        cell = excerpt.cell
        for text in (cell.source, *cell.attachments.values()):
            digest.update(text.encode(errors="replace"))
    return Answer(
        written.question,
        own=[Shown(each.cell.number, showing.excerpt(each)) for each in written.own],
        added=[Shown(each.cell.number, showing.excerpt(each)) for each in written.added],
        text=written.text,
        digest=digest.hexdigest(),
    )


def _rest_of_work(run: Run, marks: Marks, showing: Showing, given: set[str]) -> list[Shown]:
    """A notebook's cells as HTML, without the sheet's own text and the written answers."""
    in_answers: set[int] = set()
    for written in marks.written.values():
        if written.question.marks:
            in_answers.update(each.cell.number for each in written.own if each.run is run)
    shown = []
    for cell in run.notebook.cells:
        is_theirs = cell.source.strip() and cell.source not in given
        if (cell in run.cells or is_theirs) and cell.number not in in_answers:
            shown.append(Shown(cell.number, showing.excerpt(Excerpt(run, cell))))
    return shown
