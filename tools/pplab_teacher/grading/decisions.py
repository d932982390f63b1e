"""What the console says at the end: all that needs the teacher's decision, by name, and no more."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from pplab_teacher.grading.assignment import in_words
from pplab_teacher.grading.notes import ToDecide
from pplab_teacher.grading.rows import Row
from pplab_teacher.grading.upload import other_sheets

MOST_NAMES_TO_MARK = 10  # With more answers left to mark than this, their number says enough.


def decisions(
    rows: Sequence[Row], sheets: Sequence[str], strays: Sequence[str]
) -> dict[str, list[str]]:
    """The lines to print under each heading. `sheets` are those that were set."""
    late = [row for row in rows if row.who.is_late and not _has_paid_for_lateness(row)]
    absent = [row for row in rows if row.has_nothing]
    return {
        "Say who these are, in the column 'roster' of people.csv, for their totals to go back": (
            _by_remark((row, row.who.doubt) for row in rows)
        ),
        "These files are nobody's. To give one to a student, type in its row of people.csv": list(
            strays
        ),
        "These have no total in upload.csv": _by_remark((row, row.not_uploaded) for row in rows),
        "Look at these": _by_remark(
            (row, remark) for row in rows for remark in _to_look_at(row, sheets)
        ),
        "These were late, which costs nothing unless you add an adjustment to by_hand.csv": (
            _names(late)
        ),
        "No work was found for these, whose cells in upload.csv are left as they were": (
            _names(absent)
        ),
        "Still to mark in by_hand.csv, and so not in the totals": _still_to_mark(rows),
    }


def print_under_headings(lines: dict[str, list[str]]) -> None:
    """Print each heading that has any lines, with them. No file's name can steer a terminal."""
    for heading, own_lines in lines.items():
        if own_lines:
            print(f"\n{heading}:")
        for line in own_lines:
            print("  " + "".join(c if c.isprintable() else " " for c in line))


def _has_paid_for_lateness(row: Row) -> bool:
    """Whether the teacher has given a student a penalty, or waived it with an adjustment of 0."""
    return any(change.mark is not None and change.mark <= 0 for change in row.adjustments)


def _to_look_at(row: Row, sheets: Sequence[str]) -> list[str]:
    """The notes on a student that need a decision, and that no other heading covers."""
    remarks: list[str] = [note for note in row.notes if isinstance(note, ToDecide)]
    unjudged = [name for name in row.verdicts if name not in row.marks]
    if unjudged:
        remarks.append(f"the check of {', '.join(unjudged)} broke down, and gave no mark")
    is_uploaded = row.who.roster_rows and not row.has_nothing and not row.not_uploaded
    if is_uploaded and not row.marks and not row.total and not row.still_to_mark:
        remarks.append("has 0 in upload.csv, since nothing of theirs could be marked")
    others = other_sheets(row, sheets)
    if sheets and others and not row.not_uploaded:
        remarks.append(f"the total includes {in_words(others)}, which --sheet can leave out")
    return remarks


def _by_remark(remarks: Iterable[tuple[Row, str]]) -> list[str]:
    """A line for each different remark, with the names of all the students whom it is about."""
    about = defaultdict(list)
    for row, remark in remarks:
        if remark:
            about[remark].append(_label(row))
    return [f"{'; '.join(names)}: {remark}" for remark, names in about.items()]


def _still_to_mark(rows: Sequence[Row]) -> list[str]:
    """A line for each written question that has unmarked answers."""
    lines = []
    for name in rows[0].course.questions:
        waiting = [row for row in rows if name in row.still_to_mark]
        if len(waiting) > MOST_NAMES_TO_MARK:
            lines.append(f"by_hand/{name}.html: {len(waiting)} answers")
        elif waiting:
            lines.append(f"by_hand/{name}.html: {'; '.join(map(_label, waiting))}")
    return lines


def _names(rows: Sequence[Row]) -> list[str]:
    """One line with these students' names, or no line if there are none."""
    return ["; ".join(_label(row) for row in rows)] if rows else []


def _label(row: Row) -> str:
    """A student's name, with their id if that differs from it."""
    return f"{row.student} ({row.id})" if row.id not in ("", row.student) else row.student
