"""What by_hand.csv and people.csv share: grading adds rows to them, and the teacher types in them.

A row says whose it is by a code, such as `s3f2a9c01b7e`, since a spreadsheet may change a name or
an id. The code begins with a letter, so that it is never taken for a number.
"""

import hashlib
import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from pathlib import Path

from pplab_teacher.grading.spreadsheets import Spreadsheet, new_spreadsheet

STUDENT_DIGITS = 11  # enough to tell all students apart. Teachers' files hold them: do not change.
STUDENT_CODE = re.compile(f"s[0-9a-f]{{{STUDENT_DIGITS}}}")
OTHER_FORMS = [".xlsx", ".xls", ".ods", ".numbers", ".txt"]  # in which "Save As" may put a table


class TypedTable:
    """A CSV file whose columns are known by their headings. The teacher may move and add some."""

    def __init__(self, path: Path, columns: Sequence[str], needed: Sequence[str]) -> None:
        """Read the table, or start one with these `columns`.

        Raises ValueError if one of the `needed` columns is gone.
        """
        self.path = path
        self._sheet = Spreadsheet.read(path) if path.exists() else new_spreadsheet(columns)
        self._rows_as_read = deepcopy(self._sheet.rows)
        self._header = [heading.casefold() for heading in self._sheet.texts(0)]
        self.separator = self._sheet.separator
        for heading in needed:
            if heading not in self._header:
                raise ValueError(
                    f"the first row of {path} has no heading {heading!r}: put it back. If Excel "
                    "showed all the headings in one cell, open it with Data, From Text/CSV."
                )

    @property
    def rows(self) -> range:
        """The index of each row but the headings', which are row 0."""
        return range(1, len(self._sheet.rows))

    def place(self, row: int) -> str:
        """A row as a message names it, with the number that a spreadsheet gives it."""
        return f"row {row + 1} of {self.path}"

    def get(self, row: int, heading: str) -> str:
        """The text in a row under this heading, or "" if the table has no such column."""
        if heading not in self._header:
            return ""
        return self._sheet.get(row, self._header.index(heading))

    def set(self, row: int, heading: str, text: str) -> None:
        """Put text in a row under this heading, if the table has such a column."""
        if heading in self._header and text != self.get(row, heading):
            self._sheet.set(row, self._header.index(heading), text)

    def append(self, cells: Mapping[str, str]) -> None:
        """Add a row with these texts, by their headings."""
        self._sheet.append([cells.get(heading, "") for heading in self._header])

    def code_in(self, row: int) -> str:
        """The student's code in a row's `key`, or "". Raises ValueError if it has been damaged."""
        code, _, _ = self.get(row, "key").partition("-")
        if code and not STUDENT_CODE.fullmatch(code):
            raise ValueError(
                f"{self.place(row)} has {code!r} for its key: put back the one that was there. "
                "In a row of your own, leave it empty."
            )
        return code

    def save(self) -> None:
        """Write the table, if it is new or has changed since it was read."""
        if not self.path.exists() or self._sheet.rows != self._rows_as_read:
            self._sheet.save(self.path)


def unread_copies(path: Path) -> list[str]:
    """A warning for each copy of a table that was saved later in another form, and is not read."""
    warnings = []
    for ending in OTHER_FORMS:
        copy = path.with_suffix(ending)
        if copy.exists() and path.exists() and copy.stat().st_mtime >= path.stat().st_mtime:
            warnings.append(
                f"What you typed in {copy.name} does not count: save it as {path.name}."
            )
    return warnings


def student_code(student_key: str) -> str:
    """The code for a student's rows: "s" and a short hash of their key."""
    return "s" + hex_digest(student_key)[:STUDENT_DIGITS]


def hex_digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
