"""The teacher's class list or gradebook: reading who is in it, and writing the totals back."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path

from pplab_teacher.grading.enrolment import Person, enrol_students
from pplab_teacher.grading.person_names import tidy
from pplab_teacher.grading.platforms import PLATFORMS
from pplab_teacher.grading.spreadsheets import Spreadsheet
from pplab_teacher.grading.students import Student

__all__ = ["Person", "Roster"]

# The headings of the columns that say who a row is for, in lower case and in order of preference.
IDS = list(chain.from_iterable(platform.id_columns for platform in PLATFORMS))
IDS += ["sis login id", "email", "email address"]
NAMES = ["student", "name", "full name", "student name"]
FIRST_NAMES = ["first name", "firstname", "given name"]
LAST_NAMES = ["last name", "lastname", "surname", "family name"]

# The heading of a column of marks.
FOR_MARKS = (
    r"(?i)\(\d+\)$"  # Canvas: "Sheet 10 (42)"
    r"|\(real\)$"  # Moodle: "Assignment: Sheet 10 (Real)"
    r"|\|\d+$"  # Blackboard: "Sheet 10 [Total Pts: 4] |77"
    r"|points grade"  # Brightspace: "Sheet 10 Points Grade"
    r"|^(grade|mark|score|total)s?$"  # a teacher's own list: "Marks"
)
# A cell such as "Participant 51001" or "Teilnehmer/in51001". The word must have five characters or
# more, so that an id with a short prefix, such as "s1234", does not pass.
_PARTICIPANT = r"(?P<word>\D{5,})\d+"


class Roster:
    """A class list or gradebook in a CSV file, with its people and a column for their totals."""

    def __init__(self, path: Path, column: str | None) -> None:
        """Read the file at `path`. `column` is the teacher's --column, for the totals, if given.

        Raises ValueError if the file lists nobody, or if it is not clear where the totals go.
        """
        self.path = path
        self.table = Spreadsheet.read(path)
        headings = [" ".join(heading.casefold().split()) for heading in self.table.header]
        if self._is_moodle_worksheet(headings):
            headings[0] = "participant"  # in place of a heading in the site's own language
        self._id_columns = {id: headings.index(id) for id in IDS if id in headings}
        self._name_columns = _find_name_columns(headings)

        self.people = self._read_people()
        if not self.people:
            raise ValueError(
                f"{path} lists nobody. Its first row must have a heading such as Name, Student, "
                f"ID or Username, and has {self.table.header}."
            )
        self.column = self._column_for_totals(column)
        self.heading = self.table.get(0, self.column)

    def _is_moodle_worksheet(self, headings: Sequence[str]) -> bool:
        """Whether the table is Moodle's offline grading worksheet, in any language.

        There each row begins with the same word and a number, as in "Participant 51001". A first
        column with a heading that we know for an id or a name is not taken for that.
        """
        if headings[0] in IDS + NAMES + FIRST_NAMES + LAST_NAMES:
            return False
        first_words = set()
        for row in range(1, len(self.table.rows)):
            cell = self.table.get(row, 0)
            if not cell:
                continue
            participant = re.fullmatch(_PARTICIPANT, cell)
            if not participant:
                return False
            first_words.add(participant["word"])
        return len(first_words) == 1

    def _read_people(self) -> list[Person]:
        """A person for each row that has an id or a name, except Canvas's "Points Possible"."""
        people = []
        for row in range(1, len(self.table.rows)):
            name = tidy(" ".join(self.table.get(row, column) for column in self._name_columns))
            ids = self._read_ids(row)
            if ids or name.casefold() not in ("", "points possible"):
                people.append(Person(row, name, ids))
        return people

    def _read_ids(self, row: int) -> dict[str, str]:
        """The ids in one row, by the heading of their column. Empty cells are left out."""
        ids = {}
        for heading, column in self._id_columns.items():
            id = self.table.get(row, column).lstrip("#")  # Brightspace writes "#1001"
            if heading == "participant":  # Moodle writes "Participant 51001"
                id = re.sub(r"\D", "", id)
            if id:
                ids[heading] = id
        return ids

    def _column_for_totals(self, asked: str | None) -> int:
        """The index of the column in which the totals go, which is added if need be.

        It is the one column that the teacher `asked` for. If they named none, it is the only column
        of marks, unless that may hold another assignment's. A plain class list with no such column
        gets a new one. In every other case this raises a ValueError that asks for --column.
        """
        candidates = self._columns_of_marks() if asked is None else self._columns_called(asked)
        if not candidates and not self._is_gradebook():
            return self._add_column(asked or "total")
        if len(candidates) != 1:
            raise self._which_column_error(asked)

        column = candidates[0]
        if column not in self._free_columns():  # it holds names or ids
            raise self._which_column_error(asked)
        if not asked and self._may_hold_other_marks(column):
            raise self._which_column_error(asked)
        return column

    def _free_columns(self) -> list[int]:
        """The indices of the columns that hold neither the names nor the ids."""
        taken = {*self._id_columns.values(), *self._name_columns}
        return [column for column in range(len(self.table.header)) if column not in taken]

    def _columns_of_marks(self) -> list[int]:
        """The indices of the columns that are headed as marks are, such as "Sheet 10 (42)"."""
        header = self.table.header
        return [column for column in self._free_columns() if re.search(FOR_MARKS, header[column])]

    def _columns_called(self, asked: str) -> list[int]:
        """The indices of the columns whose heading is `asked`, whatever its capitals.

        Failing those, they are the columns, other than of names and ids, whose heading has it as
        whole words. So "sheet 1" finds "Sheet 1 (41)", and does not find "Sheet 10 (42)".
        """
        header = self.table.header
        exact = [
            column
            for column, heading in enumerate(header)
            if heading.casefold() == asked.casefold()
        ]
        if exact:
            return exact
        whole_words = rf"(?i)(?<!\w){re.escape(asked)}(?!\w)"
        return [column for column in self._free_columns() if re.search(whole_words, header[column])]

    def _is_gradebook(self) -> bool:
        """Whether the table has a column of marks or came from a platform, unlike a class list."""
        from_moodle = "participant" in self._id_columns
        from_brightspace = "End-of-Line Indicator" in self.table.header
        return bool(self._columns_of_marks()) or from_moodle or from_brightspace

    def _may_hold_other_marks(self, column: int) -> bool:
        """Whether a column has numbers in it, which may be the marks for another assignment."""
        if "participant" in self._id_columns:  # Moodle's worksheet is for one assignment only
            return False
        cells = [self.table.get(person.row, column) for person in self.people]
        return any(re.match(r"\d", cell) for cell in cells)

    def _add_column(self, heading: str) -> int:
        """Add an empty column with this heading beyond the longest row, and return its index."""
        column = max(len(cells) for cells in self.table.rows)
        self.table.set(0, column, heading)
        for person in self.people:
            self.table.set(person.row, column, "")
        return column

    def _which_column_error(self, asked: str | None) -> ValueError:
        """The error that asks the teacher to choose the column for the totals.

        It offers the columns of marks or, if there are none, all but the names and ids.
        """
        header = self.table.header
        offered = self._columns_of_marks() or self._free_columns()
        choices = ", ".join(repr(header[column]) for column in offered)
        tried = f"{asked!r} names no one column for marks. " if asked else ""
        return ValueError(
            f"{tried}Which column of {self.path} is for these marks? Pass --column with one "
            f"of {choices}. The marks that it holds will be replaced."
        )

    def enrol(self, students: list[Student], strays: Sequence[str] = ()) -> dict[str, Person]:
        """Match students with this roster's people, and return each one's by the student's key.

        A student is matched by id, or else by a name that only one row and one submission have.
        `students` is changed in place: a matched student takes the roster's name, any other gets a
        note, and whoever handed in nothing joins the list. `strays` are the loose files that belong
        to nobody, which the note on such a person names if they are called after them.
        """
        return enrol_students(students, self.people, self._id_columns.keys(), strays)

    def write(self, totals: Mapping[Person, float], path: Path) -> list[str]:
        """Put these totals in the roster's column for them, and save the table at `path`.

        Returns the marks that they replace, each with its person's name, as in "Ann Able (7)".
        """
        decimal_sign = "," if self._has_decimal_commas() else "."
        replaced = []
        for person, total in totals.items():
            old_mark = self.table.get(person.row, self.column)
            if old_mark not in ("", "-"):  # a gradebook may have a dash for no mark
                replaced.append(f"{person.name} ({old_mark})")
            self.table.set(person.row, self.column, f"{total:g}".replace(".", decimal_sign))
        self.table.save(path)
        return replaced

    def _has_decimal_commas(self) -> bool:
        """Whether any cell of the table is a number with a decimal comma, such as "2,5"."""
        cells = chain.from_iterable(self.table.rows)
        return any(re.fullmatch(r"\d+,\d\d?", cell.strip('"')) for cell in cells)


def _find_name_columns(headings: Sequence[str]) -> list[int]:
    """The indices of the columns that make up a name: first and last, or else whole, or none."""
    first_name = _find_column(headings, FIRST_NAMES)
    last_name = _find_column(headings, LAST_NAMES)
    if first_name is not None and last_name is not None:
        return [first_name, last_name]
    whole_name = _find_column(headings, NAMES)
    if whole_name is not None:
        return [whole_name]
    return []


def _find_column(headings: Sequence[str], wanted: Sequence[str]) -> int | None:
    """The index in `headings` of the first of the `wanted` headings that is there, or None."""
    for heading in wanted:
        if heading in headings:
            return headings.index(heading)
    return None
