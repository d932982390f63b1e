"""The table of grades and the pages. Students' text stays text."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from pplab_checker.verdict import BROKE_DOWN
from pplab_teacher.grading.by_hand import Written
from pplab_teacher.grading.marks import Marks
from pplab_teacher.grading.person_names import is_of_a_word
from pplab_teacher.grading.spreadsheets import as_text, new_spreadsheet
from pplab_teacher.masters import Course

MARKS = {"passed": "1", BROKE_DOWN: ""}  # any other outcome is 0
PAGES = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)


@dataclass(frozen=True)
class Row:
    """The little that is kept of a student once their page is written."""

    student: str
    page: str
    outcomes: dict[str, str]  # "passed", "not attempted" or the fault
    attempted_sheets: list[str]
    notes: list[str]
    id: str = ""
    written: dict[str, Written] = field(default_factory=dict)
    settled: bool = True  # False if something on our side kept an answer from being judged

    @property
    def total(self) -> float:
        by_hand = sum(written.mark or 0 for written in self.written.values())
        return list(self.outcomes.values()).count("passed") + by_hand


def file_name(student: str) -> str:
    pieces = "".join(c if is_of_a_word(c) or c == "_" else " " for c in student).split()
    name = "-".join(pieces).encode()[:80].decode(errors="ignore")
    reserved = re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)?", name)  # empty, or Windows's own
    return f"student-{name}".rstrip("-") if reserved else name


def page_names(students: Sequence[str]) -> list[str]:
    """A file name for each, distinct even where capitals are not."""
    names: dict[str, str] = {}
    for student in students:
        name = file_name(student)
        while name.casefold() in names:
            name += "_"
        names[name.casefold()] = f"feedback/{name}.html"
    return list(names.values())


def write_feedback(marks: Marks, out: Path, page: str, id: str = "") -> Row:
    given = {cell.source for blank in marks.course.blanks for cell in blank.cells}
    outcomes = {name: verdict.fault or verdict.status for name, verdict in marks.verdicts.items()}
    settled = marks.all_ran and BROKE_DOWN not in outcomes.values()
    sheets = marks.attempted_sheets
    row = Row(marks.student, page, outcomes, sheets, marks.notes, id, marks.written, settled)
    _render("feedback.html", out / page, marks=marks, given=given, total=row.total)
    return row


def write_tables(rows: Sequence[Row], strays: Sequence[str], out: Path, course: Course) -> None:
    sheets = course.wanted or {sheet for row in rows for sheet in row.attempted_sheets}
    columns = [name for name, exercise in course.exercises.items() if exercise.sheet in sheets]
    answers = defaultdict(list)
    for row in rows:
        for name, written in row.written.items():
            answers[name].append((row, written))
    for name, pairs in answers.items():
        question = course.questions[name]
        _render("by_hand.html", out / "by_hand" / f"{name}.html", question=question, answers=pairs)

    by_hand = [
        name for name in course.questions if any(_counts(w) for _, w in answers.get(name, []))
    ]
    _write_grades(rows, columns, by_hand, out, course)
    outcomes = {
        name: Counter(row.outcomes.get(name, "not attempted") for row in rows) for name in columns
    }
    values = {"rows": rows, "outcomes": outcomes, "strays": strays, "answers": answers}
    _render("summary.html", out / "summary.html", **values)


def _counts(written: Written) -> bool:
    return bool(written.question.marks) or written.mark is not None


def _write_grades(
    rows: Sequence[Row], columns: list[str], by_hand: list[str], out: Path, course: Course
) -> None:
    table = new_spreadsheet(["student", *columns, "total", "notes", "id", *by_hand])
    for row in rows:
        absent = course.sheets_of(name for name in columns if name not in row.outcomes)
        notes = row.notes + [f"nothing found for sheet {sheet}" for sheet in absent]
        marks = [MARKS.get(row.outcomes.get(name, ""), "0") for name in columns]
        typed = {name: f"{w.mark:g}" for name, w in row.written.items() if w.mark is not None}
        added = [as_text(row.id), *(typed.get(name, "") for name in by_hand)]
        table.append(
            [as_text(row.student), *marks, f"{row.total:g}", as_text("; ".join(notes)), *added]
        )
    table.save(out / "grades.csv")


def _render(template: str, path: Path, **values: Any) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(PAGES.get_template(template).render(values), encoding="utf-8", errors="replace")
