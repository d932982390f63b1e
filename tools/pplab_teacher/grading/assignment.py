"""Which sheets the class was asked for, and so how many marks a total is out of."""

from collections import Counter
from collections.abc import Sequence

from pplab_teacher.grading.rows import Answer, Row
from pplab_teacher.masters import Course


def sheets_set(rows: Sequence[Row], course: Course, maximum: float | None) -> list[str]:
    """The sheets that were set, or an empty list if the submissions do not show which.

    They are those of `--sheet`, or else those that the most students handed in. If the gradebook's
    `maximum` is known, and is what some student's sheets are worth, only such sheets are in the
    running.
    """
    if course.wanted:
        return sorted(set(course.wanted))
    votes = Counter(frozenset(row.handed_in) for row in rows if row.handed_in)
    fitting = Counter(
        {sheets: count for sheets, count in votes.items() if course.most_marks(sheets) == maximum}
    )
    ranking = (fitting or votes).most_common()
    if not ranking:
        return []
    sheets, count = ranking[0]
    is_tied = len(ranking) > 1 and ranking[1][1] == count
    return [] if is_tied else sorted(sheets)


def sheets_of_student(row: Row, sheets: Sequence[str]) -> list[str]:
    """The sheets that a student's total is for: the `sheets` that were set, and their own."""
    own = sorted({*sheets, *row.attempted_sheets})
    return own or row.course.sheets_of([*row.verdicts, *row.written])


def line_up_answers(row: Row, sheets: Sequence[str]) -> None:
    """Give a student's row an answer to each written question that they are to be marked on.

    A proof may be in a PDF although the notebook has lost its cell, or there is no notebook at all.
    And whoever hands in the whole course is not marked on the sheets that they left blank.
    """
    own_sheets = sheets_of_student(row, sheets)
    sheets_held = row.course.sheets_of(row.verdicts)
    written = {}
    for name, question in row.course.questions.items():
        answer = row.written.get(name, Answer(question))
        if answer.own or answer.added:
            written[name] = answer
        elif question.marks and question.sheet in own_sheets:
            has_its_sheet = name in row.written or question.sheet in sheets_held
            if has_its_sheet or row.may_have_answered(answer):
                written[name] = answer
    row.written = written


def in_words(sheets: Sequence[str]) -> str:
    """Some sheets as a message names them: "sheet 02", or "sheets 01 and 02"."""
    if len(sheets) == 1:
        return f"sheet {sheets[0]}"
    return f"sheets {', '.join(sheets[:-1])} and {sheets[-1]}"
