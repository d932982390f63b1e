"""The table of grades, the feedback pages and the class summary. Students' text stays text."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from pplab.checks.verdict import BROKE_DOWN
from pplab.course.grading.marks import Marks
from pplab.course.masters import Course

MARKS = {"passed": 1, BROKE_DOWN: ""}  # any other outcome is 0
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

    @property
    def total(self) -> int:
        return list(self.outcomes.values()).count("passed")


def file_name(student: str) -> str:
    name = re.sub(r"[^\w]+", "-", student).strip("-").encode()[:80].decode(errors="ignore")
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


def write_feedback(marks: Marks, out: Path, page: str) -> Row:
    _render("feedback.html", out / page, marks=marks)
    outcomes = {name: verdict.fault or verdict.status for name, verdict in marks.verdicts.items()}
    return Row(marks.student, page, outcomes, marks.attempted_sheets, marks.notes)


def write_tables(rows: Sequence[Row], strays: Sequence[str], out: Path, course: Course) -> None:
    sheets = {sheet for row in rows for sheet in row.attempted_sheets}
    columns = [name for name, exercise in course.exercises.items() if exercise.sheet in sheets]
    # Excel needs the byte-order mark to read accents.
    with (out / "grades.csv").open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        table = csv.writer(file)
        table.writerow(["student", *columns, "total", "notes"])
        for row in rows:
            absent = course.sheets_of(name for name in columns if name not in row.outcomes)
            notes = row.notes + [f"nothing found for sheet {sheet}" for sheet in absent]
            marks = [MARKS.get(row.outcomes.get(name, ""), 0) for name in columns]
            table.writerow([_as_text(row.student), *marks, row.total, _as_text("; ".join(notes))])
    outcomes = {
        name: Counter(row.outcomes.get(name, "not attempted") for row in rows) for name in columns
    }
    _render("summary.html", out / "summary.html", rows=rows, outcomes=outcomes, strays=strays)


def _as_text(text: str) -> str:
    """One line, which a spreadsheet will not take for a formula."""
    line = " ".join(re.sub(r"[\x00-\x1f]", " ", text).split())[:30_000]
    line = re.sub(r";( ?)(?=[=+\-@])", r";\1'", line)  # some locales' Excel splits at semicolons
    return f"'{line}" if line.startswith(("=", "+", "-", "@")) else line


def _render(template: str, path: Path, **values: Any) -> None:
    path.write_text(PAGES.get_template(template).render(values), encoding="utf-8", errors="replace")
