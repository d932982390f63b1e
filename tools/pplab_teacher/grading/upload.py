"""upload.csv: the teacher's roster, with each total that is safe to put into a gradebook."""

from collections.abc import Sequence
from pathlib import Path

from pplab_teacher.grading.assignment import in_words
from pplab_teacher.grading.roster import Roster
from pplab_teacher.grading.rows import Row
from pplab_teacher.masters import Course

DECIMALS = 2  # of a scaled total, which is as many as the platforms show


class Totals:
    """The totals for a roster. `sheets` are those that were set, and `out_of` is `--out-of`."""

    def __init__(
        self, roster: Roster, course: Course, sheets: Sequence[str], out_of: float | None
    ) -> None:
        self._roster = roster
        self._sheets = sheets
        self._most = course.most_marks(sheets)
        self._out_of = out_of
        self._ceiling = roster.maximum or out_of

    def scaled(self, row: Row) -> tuple[float, float] | None:
        """A student's uploaded total and what it is out of, or None unless it was scaled."""
        if self._out_of is None or not self._is_due(row) or row.not_uploaded:
            return None
        return self._total_of(row), self._out_of

    def _is_due(self, row: Row) -> bool:
        """Whether a student is on the roster, and handed in work or has marks from the teacher."""
        return bool(row.who.roster_rows) and not row.has_nothing

    def _total_of(self, row: Row) -> float:
        """A student's total on the scale of the upload."""
        if self._out_of is None or not self._most:
            return row.total
        return round(row.total * self._out_of / self._most, DECIMALS)

    def write(self, rows: Sequence[Row], path: Path) -> list[str]:
        """Save the roster with the totals at `path`, and return some lines to print about them.

        A student who is on the roster and is left without a total gets the reason in their row.
        """
        totals: dict[int, float] = {}  # by the roster's row
        names: dict[int, str] = {}
        for row in rows:
            if not self._is_due(row):
                continue
            row.not_uploaded = self._objection(row)
            if not row.not_uploaded:
                totals |= dict.fromkeys(row.who.roster_rows, self._total_of(row))
                names |= dict.fromkeys(row.who.roster_rows, row.student)
        replaced = self._roster.write(totals, path)

        lines = [f"upload.csv has {len(totals)} totals, under {self._roster.heading!r}."]
        lines += self._lines_on_scale()
        if replaced:
            old_marks = ", ".join(f"{names[row]} ({mark})" for row, mark in replaced.items())
            lines.append(f"They replace what the roster had for: {old_marks}.")
        return lines

    def _objection(self, row: Row) -> str:
        """Why a student's total must not be uploaded, or "" if it may be."""
        if not row.settled:
            return "not all of the work could be judged: add a row for it to by_hand.csv"
        if self._ceiling is None:
            return ""
        if others := other_sheets(row, self._sheets):
            return f"has a total for {in_words(others)}: say with --sheet which sheets count"
        if row.total and not self._most:
            return "has a total for no known sheet: say with --sheet which sheets count"
        if (total := self._total_of(row)) > self._ceiling:
            return f"has {total:g}, which is above the maximum of {self._ceiling:g}"
        return ""

    def _lines_on_scale(self) -> list[str]:
        """What the totals are out of, and a warning if the gradebook expects something else."""
        if not self._sheets:
            return []
        worth = f"the {self._most:g} marks of {in_words(self._sheets)}"
        if self._out_of is None:
            lines = [f"They are out of {worth}."]
        else:
            lines = [f"They are scaled from {worth} to {self._out_of:g}."]
        maximum = self._roster.maximum
        if maximum is not None and maximum != (self._out_of or self._most):
            lines.append(
                f"BUT THE GRADEBOOK'S COLUMN IS OUT OF {maximum:g}. To scale the totals to that, "
                f"grade again with --out-of {maximum:g}."
            )
        return lines


def other_sheets(row: Row, sheets: Sequence[str]) -> list[str]:
    """The sheets that were not set, and on which a student has marks or has all their work."""
    attempted = row.attempted_sheets
    if not any(sheet in sheets for sheet in attempted):
        return attempted
    earned = [name for name, mark in row.marks.items() if mark]
    return [sheet for sheet in row.course.sheets_of(earned) if sheet not in sheets]
