"""Writing grades.csv and the HTML pages. A student's text never becomes markup or a formula."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from pplab_checker.verdict import BROKE_DOWN
from pplab_teacher.grading.marks import Marks
from pplab_teacher.grading.person_names import is_of_a_word
from pplab_teacher.grading.spreadsheets import as_text, new_spreadsheet
from pplab_teacher.grading.written_answers import Written
from pplab_teacher.masters import Course

PAGES = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)
FILE_NAME_BYTES = 80  # long enough for a person's name, and well within the limits on a path
WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.I)  # No file may have such a name.


@dataclass(frozen=True)
class Row:
    """A student's row in the tables: the little that is kept once their feedback is written."""

    student: str  # their name
    page: str  # the path of their feedback, within the folder for the results
    outcomes: dict[str, str]  # for each exercise: "passed", "not attempted", or the fault
    attempted_sheets: list[str]
    notes: list[str]
    id: str = ""
    written: dict[str, Written] = field(default_factory=dict)  # by the question's name
    settled: bool = True  # False if something on our side kept an answer from being judged

    @property
    def total(self) -> float:
        """One mark for each exercise that passed, plus the marks that were given by hand."""
        passed = list(self.outcomes.values()).count("passed")
        by_hand = sum(written.mark or 0 for written in self.written.values())
        return passed + by_hand


def file_name(student: str) -> str:
    """A student's name in a form that is safe in a file name: "Zoë O'Neil" gives `Zoë-O-Neil`."""
    spaced = ""
    for character in student:
        is_allowed = is_of_a_word(character) or character == "_"
        spaced += character if is_allowed else " "
    name = "-".join(spaced.split())
    name = name.encode()[:FILE_NAME_BYTES].decode(errors="ignore")  # The cut may split a letter.
    if not name:
        return "student"
    if WINDOWS_DEVICE.fullmatch(name):
        return f"student-{name}"
    return name


def page_names(students: Sequence[str]) -> list[str]:
    """The path of a feedback page for each of these names, such as `feedback/Ada.html`.

    A name that is taken gets underscores added. Capitals are ignored, as some systems ignore them.
    """
    taken = set()
    pages = []
    for student in students:
        name = file_name(student)
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        pages.append(f"feedback/{name}.html")
    return pages


def write_feedback(marks: Marks, out: Path, page: str, id: str = "") -> Row:
    """Write a student's feedback to `out / page`, and return their row for the tables."""
    outcomes = {name: verdict.fault or verdict.status for name, verdict in marks.verdicts.items()}
    row = Row(
        student=marks.student,
        page=page,
        outcomes=outcomes,
        attempted_sheets=marks.attempted_sheets,
        notes=marks.notes,
        id=id,
        written=marks.written,
        settled=marks.all_ran and BROKE_DOWN not in outcomes.values(),
    )
    given: set[str] = set()  # The page leaves out the text cells that came with a sheet.
    for blank in marks.course.blanks:
        given.update(cell.source for cell in blank.cells)
    _write_page("feedback.html", out / page, marks=marks, given=given, total=row.total)
    return row


def write_tables(rows: Sequence[Row], strays: Sequence[str], out: Path, course: Course) -> None:
    """Write the class's results into `out`: the pages in by_hand/, grades.csv and summary.html.

    `strays` names the files that were nobody's.
    """
    answers = _answers_by_question(rows)
    for name, answers_to_it in answers.items():
        path = out / "by_hand" / f"{name}.html"
        _write_page("by_hand.html", path, question=course.questions[name], answers=answers_to_it)

    exercises = _exercise_columns(rows, course)
    _write_grades(rows, exercises, _question_columns(rows, course), out, course)

    outcomes = {}
    for name in exercises:
        outcomes[name] = Counter(row.outcomes.get(name, "not attempted") for row in rows)
    path = out / "summary.html"
    _write_page("summary.html", path, rows=rows, outcomes=outcomes, strays=strays, answers=answers)


def _answers_by_question(rows: Sequence[Row]) -> dict[str, list[tuple[Row, Written]]]:
    """For each question that is marked by hand, every student's row with their answer to it."""
    answers = defaultdict(list)
    for row in rows:
        for name, written in row.written.items():
            answers[name].append((row, written))
    return answers


def _exercise_columns(rows: Sequence[Row], course: Course) -> list[str]:
    """The exercises that get a column in grades.csv, in the course's order.

    They are those of the sheets that the teacher chose, or else of the sheets that anyone tried.
    """
    sheets = set(course.wanted)
    if not sheets:
        for row in rows:
            sheets.update(row.attempted_sheets)
    return [name for name, exercise in course.exercises.items() if exercise.sheet in sheets]


def _question_columns(rows: Sequence[Row], course: Course) -> list[str]:
    """The questions marked by hand that get a column in grades.csv, in the course's order.

    They are those in anyone's work that are worth marks, or for which the teacher has typed a mark.
    """
    counting = set()
    for row in rows:
        for name, written in row.written.items():
            if written.question.marks or written.mark is not None:
                counting.add(name)
    return [name for name in course.questions if name in counting]


def _write_grades(
    rows: Sequence[Row], exercises: list[str], questions: list[str], out: Path, course: Course
) -> None:
    """Write grades.csv, with a row for each student and a column for each exercise and question."""
    table = new_spreadsheet(["student", *exercises, "total", "notes", "id", *questions])
    for row in rows:
        missing_sheets = course.sheets_of(name for name in exercises if name not in row.outcomes)
        notes = row.notes + [f"nothing found for sheet {sheet}" for sheet in missing_sheets]
        table.append(
            [
                as_text(row.student),
                *(_exercise_mark(row, name) for name in exercises),
                f"{row.total:g}",
                as_text("; ".join(notes)),
                as_text(row.id),
                *(_hand_mark(row, name) for name in questions),
            ]
        )
    table.save(out / "grades.csv")


def _exercise_mark(row: Row, name: str) -> str:
    """A student's cell for an exercise: "1" if it passed, "" if its check broke down, else "0"."""
    outcome = row.outcomes.get(name)
    if outcome == "passed":
        return "1"
    if outcome == BROKE_DOWN:
        return ""
    return "0"


def _hand_mark(row: Row, name: str) -> str:
    """A student's cell for a question: the mark that the teacher typed, or "" if there is none."""
    written = row.written.get(name)
    if written is None or written.mark is None:
        return ""
    return f"{written.mark:g}"


def _write_page(template: str, path: Path, **values: Any) -> None:
    """Fill in one of the HTML templates with these values, and save it at `path`."""
    path.parent.mkdir(exist_ok=True)
    page = PAGES.get_template(template).render(values)
    path.write_text(page, encoding="utf-8", errors="replace")
