"""The teacher's class list or gradebook: who is who in it, and writing the totals back."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from pplab_teacher.grading.person_names import could_be_one, tidy, words
from pplab_teacher.grading.platforms import PLATFORMS
from pplab_teacher.grading.spreadsheets import Spreadsheet
from pplab_teacher.grading.students import Student

IDS = [column for platform in PLATFORMS for column in platform.id_columns]
IDS += ["sis login id", "email", "email address"]
NAMES = ["student", "name", "full name", "student name"]
FIRST_NAMES = ["first name", "firstname", "given name"]
LAST_NAMES = ["last name", "lastname", "surname", "family name"]
# How the first four platforms, and people, head a column of marks.
FOR_MARKS = r"(?i)\(\d+\)$|\(real\)$|\|\d+$|points grade|^(grade|mark|score|total)s?$"


@dataclass(frozen=True)
class Person:
    row: int
    name: str
    ids: dict[str, str] = field(compare=False)  # by column

    @cached_property
    def spellings(self) -> set[str]:
        """What a file of theirs could be called: an id, or the name with any of its words first."""
        parts, ids = words(self.name), [_squashed(id) for id in self.ids.values()]
        names = {"".join(parts[first:] + parts[:first]) for first in range(len(parts))}
        return names | {id + name for id in ids for name in ("", *names)}

    def answers_to(self, name: str) -> bool:
        return _squashed(name) in self.spellings or could_be_one(name, self.name)


class Roster:
    def __init__(self, path: Path, column: str | None) -> None:
        self.path, self.table = path, Spreadsheet.read(path)
        headings = [" ".join(heading.casefold().split()) for heading in self.table.header]
        if self._is_moodle_worksheet(headings):  # whose headings are in the site's language
            headings[0] = "participant"
        self._ids = {id: headings.index(id) for id in IDS if id in headings}
        halves = [_first(headings, FIRST_NAMES), _first(headings, LAST_NAMES)]
        self._names = halves if None not in halves else [_first(headings, NAMES)]
        people = map(self._person, range(1, len(self.table.rows)))
        self.people = [
            p for p in people if p.ids or p.name.casefold() not in ("", "points possible")
        ]
        if not self.people:
            raise ValueError(
                f"{path} lists nobody. Its first row must have a heading such as Name, Student, "
                f"ID or Username, and has {self.table.header}."
            )
        self.column = self._column(column)
        self.heading = self.table.get(0, self.column)

    def _is_moodle_worksheet(self, headings: Sequence[str]) -> bool:
        """Each row then begins with the same word and a number, as in "Participant 51001"."""
        cells = filter(None, (self.table.get(row, 0) for row in range(1, len(self.table.rows))))
        shapes = {re.sub(r"\d+$", "9", cell) for cell in cells}
        one_shape = len(shapes) == 1 and re.fullmatch(r"\D{5,}9", shapes.pop())
        return bool(one_shape) and headings[0] not in IDS + NAMES + FIRST_NAMES + LAST_NAMES

    def _person(self, row: int) -> Person:
        name = " ".join(self.table.get(row, column) for column in self._names)
        ids = {id: self.table.get(row, column).lstrip("#") for id, column in self._ids.items()}
        if "participant" in ids:
            ids["participant"] = re.sub(r"\D", "", ids["participant"])
        return Person(row, tidy(name), {column: id for column, id in ids.items() if id})

    def _column(self, asked: str | None) -> int:
        """Where the totals go. A plain class list gets a new column, and a gradebook never does."""
        header, taken = self.table.header, [*self._ids.values(), *self._names]
        free = [column for column in range(len(header)) if column not in taken]
        found = for_marks = [column for column in free if re.search(FOR_MARKS, header[column])]
        if asked is not None:
            exact = [c for c in range(len(header)) if header[c].casefold() == asked.casefold()]
            begun = rf"(?i)(?<!\w){re.escape(asked)}(?!\w)"
            found = exact or [column for column in free if re.search(begun, header[column])]
        if len(found) == 1 and found[0] in free and (asked or not self._has_marks(found[0])):
            return found[0]
        is_gradebook = for_marks or "participant" in self._ids or "End-of-Line Indicator" in header
        if found or is_gradebook:
            choices = ", ".join(repr(header[column]) for column in for_marks or free)
            tried = f"{asked!r} names no one column for marks. " if asked else ""
            raise ValueError(
                f"{tried}Which column of {self.path} is for these marks? Pass --column with one "
                f"of {choices}. The marks that it holds will be replaced."
            )
        column = max(map(len, self.table.rows))
        for row in [0, *(person.row for person in self.people)]:
            self.table.set(row, column, "" if row else asked or "total")
        return column

    def _has_marks(self, column: int) -> bool:
        """They may be another assignment's, except in Moodle's worksheet, which is for one."""
        cells = (self.table.get(person.row, column) for person in self.people)
        return "participant" not in self._ids and any(re.match(r"\d", cell) for cell in cells)

    def enrol(self, students: list[Student], strays: Sequence[str] = ()) -> dict[str, Person]:
        """Who each student is, by their key: by id, or else by a name that only one person has.

        Whoever cannot be matched gets a note, and whoever handed in nothing joins the list.
        """
        by_id = {student.key: self._with_the_id_of(student) for student in students}
        in_use = {self._id_column(student) for student in students if by_id[student.key]}
        candidates = {s.key: by_id[s.key] or self._with_the_name_of(s, in_use) for s in students}
        id_claims = Counter(person for people in by_id.values() for person in people)
        claims = Counter(person for people in candidates.values() for person in people)
        matched = {}
        for student in students:
            people, rivals = candidates[student.key], id_claims if by_id[student.key] else claims
            if doubt := self._doubt(student, people, rivals):
                student.notes.append(doubt)
                continue
            (person,) = people
            if student.name != student.id and not person.answers_to(student.name):
                student.notes.append(f"is called {student.name} in the download")
            matched[student.key] = person
            student.name = person.name or student.name
            student.id = student.id or self._id_of(person, student)
        absent = [person for person in self.people if person not in claims]
        all_matched = len(matched) == len(students)
        students += [self._absentee(p, students[0], strays, all_matched) for p in absent]
        students.sort(key=lambda student: (student.name.casefold(), student.key))
        return matched

    def _doubt(self, student: Student, people: Sequence[Person], claims: Counter[Person]) -> str:
        """Why a student cannot be taken for the one person who was found, if that is so."""
        if not people:
            return "is not on the roster under this id or name"
        rows = " or ".join(str(person.row + 1) for person in people)
        if len(people) > 1 or claims[people[0]] > 1:
            return f"shares a name or id with another: see row {rows} of the roster"
        if not people[0].answers_to(student.name) and self._with_the_name_of(student, set()):
            return f"has the id of row {rows} of the roster, but the name of another row"
        return ""

    def _absentee(
        self, person: Person, like: Student, strays: Sequence[str], sure: bool
    ) -> Student:
        id = self._id_of(person, like)
        files = [file for file in strays if _squashed(Path(file).stem) in person.spellings]
        if files:
            note = f"no notebook was handed in, only: {', '.join(files)}"
        elif sure:
            note = "handed in nothing"
        else:
            note = "handed in nothing, unless under a name or id that could not be matched"
        return Student(person.name or id, [], [note], f"roster {person.row}", id)

    def _with_the_name_of(self, student: Student, in_use: set[str | None]) -> list[Person]:
        if student.name == student.id:  # the platform gave no name
            return []
        column, name = self._id_column(student), _squashed(student.name)
        namesakes = [person for person in self.people if name in person.spellings]
        # If this list has the platform's ids, whoever has another id is another person.
        return [person for person in namesakes if not (column in in_use and column in person.ids)]

    def _id_column(self, student: Student) -> str | None:
        columns = student.platform.id_columns if student.platform else ()
        return next((column for column in columns if column in self._ids), None)

    def _with_the_id_of(self, student: Student) -> list[Person]:
        column = self._id_column(student) or ""
        return [p for p in self.people if column in p.ids and _same_id(p.ids[column], student.id)]

    def _id_of(self, person: Person, like: Student) -> str:
        """Of the same kind as another student's, if the roster has that kind."""
        return person.ids.get(self._id_column(like) or "") or next(iter(person.ids.values()), "")

    def write(self, totals: Mapping[Person, float], path: Path) -> list[str]:
        """Returns whose cells were not empty, with what they held."""
        replaced = []
        cells = (cell.strip('"') for row in self.table.rows for cell in row)
        point = "," if any(re.fullmatch(r"\d+,\d\d?", cell) for cell in cells) else "."
        for person, total in totals.items():
            old, new = self.table.get(person.row, self.column), f"{total:g}".replace(".", point)
            if old not in ("", "-"):
                replaced.append(f"{person.name} ({old})")
            self.table.set(person.row, self.column, new)
        self.table.save(path)
        return replaced


def _first(headings: Sequence[str], wanted: Sequence[str]) -> int | None:
    return next((headings.index(heading) for heading in wanted if heading in headings), None)


def _squashed(name: str) -> str:
    return "".join(words(name))


def _same_id(first: str, second: str) -> bool:
    """A spreadsheet drops a number's leading zeros."""
    if first.isdecimal() and second.isdecimal():
        return int(first) == int(second)
    return first.casefold() == second.casefold()
