"""Writing the results of the whole class: grades.csv, the marking pages and the summary."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from pplab_teacher.grading.by_hand import ADJUSTMENT
from pplab_teacher.grading.pages import render
from pplab_teacher.grading.pictures import Gallery
from pplab_teacher.grading.rows import Answer, Row
from pplab_teacher.grading.showing import model_answer
from pplab_teacher.grading.spreadsheets import as_text, new_spreadsheet
from pplab_teacher.masters import Course


def answers_by_question(rows: Sequence[Row], course: Course) -> dict[str, list[tuple[Row, Answer]]]:
    """For each question that is marked by hand, every student's row with their answer to it.

    This is the order of the marking pages, and of the answers on each.
    """
    answers = {}
    for name in course.questions:
        to_it = [(row, row.written[name]) for row in rows if name in row.written]
        if to_it:
            answers[name] = to_it
    return answers


def write_marking_pages(
    rows: Sequence[Row], course: Course, gallery: Gallery, set_comment: Callable[[str], str]
) -> None:
    """Write a page for each question, with every answer to it under the model answer."""
    for name, answers in answers_by_question(rows, course).items():
        question = course.questions[name]
        _write_page(
            "by_hand.html",
            gallery.pages / f"{name}.html",
            question=question,
            model=model_answer(question, gallery),
            answers=answers,
            set_comment=set_comment,
        )


def write_summary(
    rows: Sequence[Row], course: Course, decisions: dict[str, list[str]], out: Path
) -> None:
    """Write summary.html. `decisions` has the lines that the console shows, by their headings."""
    outcomes = {}
    for name in _exercise_columns(rows, course):
        outcomes[name] = Counter(row.outcomes.get(name, "not attempted") for row in rows)
    _write_page(
        "summary.html",
        out / "summary.html",
        rows=rows,
        outcomes=outcomes,
        decisions=decisions,
        answers=answers_by_question(rows, course),
    )


def write_grades(rows: Sequence[Row], course: Course, out: Path) -> None:
    """Write grades.csv, with a row for each student and a column for each exercise and question."""
    exercises = _exercise_columns(rows, course)
    questions = _question_columns(rows, course)
    is_adjusted = any(row.adjustment is not None for row in rows)
    last_columns = [ADJUSTMENT, "late"] if is_adjusted else ["late"]
    table = new_spreadsheet(
        ["student", *exercises, "total", "notes", "id", *questions, *last_columns]
    )
    for row in rows:
        marks = row.marks
        # An exercise has no mark if its check broke down, and 0 if its sheet was not handed in.
        marks |= {name: 0 for name in exercises if name not in row.verdicts and name not in marks}
        cells = [as_text(row.student)]
        cells += [_cell(marks.get(name)) for name in exercises]
        cells += [_cell(row.total), as_text(_notes(row, exercises)), as_text(row.id)]
        cells += [_cell(marks.get(name)) for name in questions]
        if is_adjusted:
            cells.append(_cell(row.adjustment))
        cells.append("yes" if row.who.is_late else "")
        table.append(cells)
    table.save(out / "grades.csv")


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
        for name, answer in row.written.items():
            if answer.question.marks or answer.mark is not None:
                counting.add(name)
    return [name for name in course.questions if name in counting]


def _notes(row: Row, exercises: Sequence[str]) -> str:
    """All the notes on a student, in a table that has columns for these `exercises`."""
    missing_sheets = row.course.sheets_of(name for name in exercises if name not in row.verdicts)
    notes = [row.who.doubt, *row.notes, row.not_uploaded]
    notes += [f"nothing found for sheet {sheet}" for sheet in missing_sheets]
    return "; ".join(note for note in notes if note)


def _cell(mark: float | None) -> str:
    """A mark as grades.csv has it."""
    return "" if mark is None else f"{mark:g}"


def _write_page(template: str, path: Path, **values: Any) -> None:
    """Fill in one of the HTML templates with these values, and save it at `path`."""
    path.parent.mkdir(exist_ok=True)
    path.write_text(render(template, **values), encoding="utf-8", errors="replace")
