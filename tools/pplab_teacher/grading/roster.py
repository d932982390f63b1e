"""The teacher's class list or gradebook: who is in it, and where and how the totals go back."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path

from pplab_teacher.grading.person_names import plain_id, spellings, squashed, tidy
from pplab_teacher.grading.roster_columns import (
    ID,
    NAME,
    NUMBER,
    Column,
    could_be_a_mark,
    holds_ids,
    is_familiar,
    name_columns,
    row_of_headings,
)
from pplab_teacher.grading.spreadsheets import Spreadsheet

# The heading of a column of marks.
FOR_MARKS = (
    r"(?i)\(\d+\)$"  # Canvas: "Sheet 10 (42)"
    r"|\(real\)$"  # Moodle: "Assignment: Sheet 10 (Real)"
    r"|\|\d+$"  # Blackboard: "Sheet 10 [Total Pts: 4] |77"
    r"|points grade"  # Brightspace: "Sheet 10 Points Grade <Numeric MaxPoints:4>"
    r"|^(grade|mark|score|total)s?$"  # a teacher's own list: "Marks"
)
# The most marks, in Blackboard's heading and in Brightspace's.
MAXIMUM_IN_HEADING = rf"\[[^\[\]\d]*({NUMBER})[^\[\]]*\] *\|\d+$|MaxPoints: *({NUMBER})"
POINTS_POSSIBLE = "points possible"  # begins the row in which Canvas has the most marks
# The first cell of a row in Moodle's worksheet, such as "Participant 51001" or "参与者51001".
PARTICIPANT = r"(?P<word>[A-Z][a-z]\D{4,}|[^\x00-\x7f]\D+)\d+"
CHARACTERS_OF_AN_ID = 4  # A shorter id is part of too many files' names.
GRADE_AMONG_FIRST = 6  # columns of that worksheet. An empty column after those is for comments.


@dataclass(frozen=True)
class Person:
    """Somebody who is listed on the roster."""

    row: int  # counting the file's first as 0
    name: str
    ids: dict[int, str] = field(compare=False)  # by the index of their column
    participant: str = field(compare=False)  # their number in Moodle's worksheet, or ""
    cells: list[str] = field(compare=False)  # all that is in their row, but for the marks

    @cached_property
    def spellings(self) -> set[str]:
        return spellings(self.name)

    def gives_name_to(self, file: str) -> bool:
        """Whether a file or a folder is called after this person's name, one of their ids, or both.

        With both there may be more besides, as in "Able_Ann_aable_4711".
        """
        name = squashed(file)
        if name in self.spellings or name in self._squashed_ids:
            return True
        spelled = [spelling for spelling in self.spellings if spelling in name]
        if any(name.replace(spelling, "", 1) in self._squashed_ids for spelling in spelled):
            return True
        return bool(spelled) and any(_has_whole(id, file) for id in self.ids.values())

    @cached_property
    def _squashed_ids(self) -> set[str]:
        return {squashed(id) for id in self.ids.values()}

    def is_named_by(self, value: str) -> bool:
        """Whether something that the teacher typed is this person's name, or is in their row."""
        in_row = {plain_id(cell) for cell in (*self.cells, self.participant) if cell}
        return plain_id(value) in in_row or squashed(value) in self.spellings


class Roster:
    """A class list or gradebook in a CSV file, with a column for the totals."""

    def __init__(self, path: Path, column: str | None) -> None:
        """Read the file at `path`. `column` is the teacher's --column, for the totals, if given.

        Raises ValueError if the file lists nobody, or if it is not clear where the totals go.
        """
        self.path = path
        self.table = Spreadsheet.read(path)
        texts = [self.table.texts(row) for row in range(len(self.table.rows))]
        self._header_row = row_of_headings(texts)
        below = range(self._header_row + 1, len(texts))
        self._points_row = next((row for row in below if _is_points_row(texts[row])), None)
        self._rows = [row for row in below if any(texts[row]) and row != self._points_row]
        if not self._rows:
            raise ValueError(f"{path} lists nobody: it needs a row of headings, and one a student.")

        width = max(len(cells) for cells in texts)
        self._columns = [self._read_column(index) for index in range(width)]
        self._has_participants = _holds_participants(self._columns[0])
        self._maximum_column = self._find_maximum_column()
        self.column = self._column_for_totals(column)
        self.heading = self.table.get(self._header_row, self.column)
        self.maximum = self._read_maximum()

    def _read_column(self, index: int) -> Column:
        cells = [self.table.get(row, index) for row in self._rows]
        return Column(index, self.table.get(self._header_row, index), cells)

    def people(self, names: Collection[str]) -> list[Person]:
        """A person for each row that has a name or an id. `names` are those of the submissions.

        Raises ValueError if there is none, or if the row that was taken for headings is a person's.
        """
        columns = [column for column in self._other_columns() if column.index != self.column]
        for_names = name_columns(columns, names)
        for_ids = [column for column in columns if holds_ids(column) and column not in for_names]
        for_ids.sort(key=lambda column: not column.is_headed(ID))  # The first wins a tie.
        self._require_headings(for_names, for_ids, names)

        people = []
        for place, row in enumerate(self._rows):
            name = tidy(" ".join(column.cells[place] for column in for_names))
            ids = {
                column.index: column.cells[place].lstrip("#").removesuffix(".0")
                for column in for_ids
            }
            ids = {index: id for index, id in ids.items() if squashed(id)}
            participant = ""
            if self._has_participants:
                participant = re.sub(r"\D", "", self._columns[0].cells[place])
            if name or ids or participant:
                cells = [column.cells[place] for column in columns]
                people.append(Person(row, name, ids, participant, cells))
        if not people:
            raise ValueError(f"{self.path} lists nobody: no column of it has names or ids.")
        return people

    def _require_headings(
        self, for_names: list[Column], for_ids: list[Column], names: Collection[str]
    ) -> None:
        """Raise ValueError if the headings are a student's name or number, and so are missing."""
        if any(is_familiar(column.heading) for column in self._columns):
            return
        name = " ".join(column.heading for column in for_names)
        is_a_student = any(squashed(each) in spellings(name) for each in names)
        if is_a_student or any(column.heading.isdecimal() for column in for_ids):
            raise ValueError(
                f"row {self._header_row + 1} of {self.path} seems to be a student's. Put a row "
                "above the first student, with a heading for each column."
            )

    def _columns_of_marks(self) -> list[Column]:
        """The columns that are for marks.

        They are headed as a platform heads them, such as "Sheet 10 (42)". Moodle's worksheet is in
        the site's language, and there it is the one before the maximum, or else an empty one.
        """
        headed = [column for column in self._columns if re.search(FOR_MARKS, column.heading)]
        if headed or not self._has_participants:
            return headed
        if self._maximum_column is not None:
            return [self._columns[self._maximum_column.index - 1]]
        first_columns = self._columns[:GRADE_AMONG_FIRST]
        return [column for column in first_columns if column.heading and not any(column.cells)]

    def _other_columns(self) -> list[Column]:
        """The columns that are not for marks, and so may say who a row is for."""
        for_marks = self._columns_of_marks()
        return [column for column in self._columns if column not in for_marks]

    def _find_maximum_column(self) -> Column | None:
        """The column of Moodle's worksheet that has the most marks, or None for any other table.

        It has one number all the way down, and follows a column that could be of marks.
        """
        if not self._has_participants:
            return None
        for column in reversed(self._columns[1:]):
            if _number(column.cells[0]) is None or len(set(column.cells)) > 1:
                continue
            if all(map(could_be_a_mark, self._columns[column.index - 1].values)):
                return column
        return None

    def _column_for_totals(self, asked: str | None) -> int:
        """The index of the column in which the totals go, which is added if need be.

        It is the one column that the teacher `asked` for. If they named none, it is the only column
        of marks, unless that may hold another assignment's. A plain class list with no such column
        gets a new one. In every other case this raises a ValueError that asks for --column.
        """
        candidates = self._columns_of_marks() if asked is None else self._columns_called(asked)
        if not candidates and not self._is_gradebook():
            return self._add_column(asked or "total")
        if len(candidates) != 1 or candidates[0] not in self._free_columns():
            raise self._which_column_error(asked)

        (column,) = candidates
        is_for_one_assignment = self._has_participants  # as Moodle's worksheet is
        has_marks = any(re.match(r"\d", cell) for cell in column.cells)
        if has_marks and not asked and not is_for_one_assignment:
            raise self._which_column_error(asked)
        return column.index

    def _free_columns(self) -> list[Column]:
        """The columns that hold neither the names nor an id for most people."""
        others = self._other_columns()
        taken = name_columns(others, names=[])
        for column in others:
            is_full = len(column.values) > len(column.cells) / 2
            if is_full and holds_ids(column) and (column.is_headed(ID) or column.mostly(r"[\d@]")):
                taken.append(column)
        return [column for column in self._columns if column not in taken]

    def _columns_called(self, asked: str) -> list[Column]:
        """The columns whose heading is `asked`, whatever its capitals.

        Failing those, they are the columns, other than of names and ids, whose heading has it as
        whole words. So "sheet 1" finds "Sheet 1 (41)", and does not find "Sheet 10 (42)".
        """
        exact = [each for each in self._columns if each.heading.casefold() == asked.casefold()]
        if exact:
            return exact
        whole_words = rf"(?i)(?<!\w){re.escape(asked)}(?!\w)"
        return [column for column in self._free_columns() if re.search(whole_words, column.heading)]

    def _is_gradebook(self) -> bool:
        """Whether the table has a column of marks or came from a platform, unlike a class list."""
        from_brightspace = any(each.heading == "End-of-Line Indicator" for each in self._columns)
        return bool(self._columns_of_marks()) or from_brightspace or self._has_participants

    def _add_column(self, heading: str) -> int:
        """Add an empty column with this heading beyond the longest row, and return its index."""
        column = len(self._columns)
        self.table.set(self._header_row, column, heading)
        for row in self._rows:
            self.table.set(row, column, "")
        return column

    def _which_column_error(self, asked: str | None) -> ValueError:
        """The error that asks the teacher to choose the column for the totals.

        It offers the columns of marks or, if there are none, all but the names and ids.
        """
        offered = self._columns_of_marks() or self._free_columns()
        choices = ", ".join(repr(column.heading) for column in offered) or "a new heading"
        tried = f"{asked!r} names no one column for marks. " if asked else ""
        return ValueError(
            f"{tried}Which column of {self.path} is for these marks? Pass --column with one "
            f"of {choices}. The marks that it holds will be replaced."
        )

    def _read_maximum(self) -> float | None:
        """The most marks that the gradebook states for the totals' column, or None if it does not.

        A maximum of 0 is how a platform marks a column of extra credit, and so is none.
        """
        stated = ""
        if self._points_row is not None:
            stated = self.table.get(self._points_row, self.column)
        elif self._maximum_column is not None and self._maximum_column.index == self.column + 1:
            stated = self._maximum_column.cells[0]
        elif in_heading := re.search(MAXIMUM_IN_HEADING, self.heading):
            stated = in_heading[1] or in_heading[2]
        return _number(stated) or None

    def write(self, totals: Mapping[int, float], path: Path) -> dict[int, str]:
        """Put these totals, which go by row, in the column for them, and save the table at `path`.

        Returns the other marks that they replace, by row.
        """
        decimal_sign = "," if self._has_decimal_commas() else "."
        replaced = {}
        for row, total in totals.items():
            old_mark = self.table.get(row, self.column)
            if squashed(old_mark) and _number(old_mark) != total:
                replaced[row] = old_mark
            self.table.set(row, self.column, f"{total:g}".replace(".", decimal_sign))
        self.table.save(path)
        return replaced

    def _has_decimal_commas(self) -> bool:
        """Whether any cell of the table is a number with a decimal comma, such as "2,5"."""
        cells = chain.from_iterable(self.table.rows)
        return any(re.fullmatch(r"\d+,\d\d?", cell.strip('"')) for cell in cells)


def _has_whole(id: str, file: str) -> bool:
    """Whether a file's name has an id in it, and not as a part of a longer one."""
    more = r"\d" if id.isdecimal() else r"[^\W_]"
    whole = re.search(rf"(?i)(?<!{more}){re.escape(id)}(?!{more})", file)
    return bool(whole) and len(id) >= CHARACTERS_OF_AN_ID


def _is_points_row(cells: list[str]) -> bool:
    return any(cell.casefold() == POINTS_POSSIBLE for cell in cells)


def _holds_participants(column: Column) -> bool:
    """Whether each cell of a column is one word and a number, as in Moodle's worksheet."""
    if column.is_headed(NAME):  # as in a list of "Student 1", "Student 2" and so on
        return False
    cells = [re.fullmatch(PARTICIPANT, cell) for cell in column.values]
    return all(cells) and len({cell["word"] for cell in cells if cell}) == 1


def _number(text: str) -> float | None:
    """The number in a cell, with a decimal point or a decimal comma, or None if it has none."""
    return float(text.replace(",", ".")) if re.fullmatch(NUMBER, text) else None
