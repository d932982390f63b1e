"""Matching the students who handed in work with the people on the teacher's roster.

A student is matched by id, or else by a name that only one row and one submission have.
"""

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path

from pplab_teacher.grading.person_names import could_be_one, squashed, words
from pplab_teacher.grading.students import Student, sort_by_name


@dataclass(frozen=True)
class Person:
    """Somebody who is listed on the roster."""

    row: int  # counting the header as 0
    name: str
    ids: dict[str, str] = field(compare=False)  # by the heading of their column, in lower case

    @cached_property
    def spellings(self) -> set[str]:
        """What a file of this person's could be called, without capitals, accents or spaces.

        That is the name starting from any of its words, an id, or an id and then the name. Ann Able
        with the id 7 has "annable", "ableann", "7", "7annable" and "7ableann".
        """
        name_words = words(self.name)
        names = set()
        for first in range(len(name_words)):
            names.add("".join(name_words[first:] + name_words[:first]))
        spellings = set(names)
        for id in map(squashed, self.ids.values()):
            spellings.add(id)
            spellings.update(id + name for name in names)
        return spellings

    def answers_to(self, name: str) -> bool:
        """Whether `name` is one of this person's spellings, or their name in part or with more."""
        return squashed(name) in self.spellings or could_be_one(name, self.name)


def enrol_students(
    students: list[Student],
    people: Sequence[Person],
    id_headings: Container[str],
    strays: Sequence[str],
) -> dict[str, Person]:
    """Match students with the roster's people, and return each one's person by the student's key.

    `students` is changed in place. A matched student takes the roster's name, and any other gets a
    note. Whoever handed in nothing is added, and the list is sorted again. `id_headings` are the
    roster's columns of ids, and `strays` are the loose files that belong to nobody.
    """
    by_id = {student.key: _people_with_id(student, people, id_headings) for student in students}
    by_name = _look_up_by_name(students, by_id, people, id_headings)
    # A student claims each person whom their id or name leads to.
    id_claims = Counter(chain.from_iterable(by_id.values()))
    all_claims = id_claims + Counter(chain.from_iterable(by_name.values()))

    matched = {}
    for student in students:
        if by_id[student.key]:  # only another id can contest an id
            candidates = by_id[student.key]
            objection = _objection(student, candidates, id_claims, people)
        else:
            candidates = by_name[student.key]
            objection = _objection(student, candidates, all_claims, people)
        if objection:
            student.notes.append(objection)
        else:
            matched[student.key] = candidates[0]
            _take_name_and_id(student, candidates[0], id_headings)

    all_matched = len(matched) == len(students)
    for person in people:
        if person not in all_claims:
            id = _id_to_show(person, _id_heading(students[0], id_headings))
            note = _note_on_absence(person, strays, all_matched)
            absentee = Student(person.name or id, notes=[note], key=f"roster {person.row}", id=id)
            students.append(absentee)
    sort_by_name(students)
    return matched


def _id_heading(student: Student, id_headings: Container[str]) -> str | None:
    """The roster's heading for the kind of id that this student's platform gives, or None."""
    if student.platform is None:
        return None
    for heading in student.platform.id_columns:
        if heading in id_headings:
            return heading
    return None


def _people_with_id(
    student: Student, people: Sequence[Person], id_headings: Container[str]
) -> list[Person]:
    """The people who have this student's id, in the roster's column for the student's platform."""
    heading = _id_heading(student, id_headings)
    if heading is None:
        return []
    return [
        person
        for person in people
        if heading in person.ids and _same_id(person.ids[heading], student.id)
    ]


def _same_id(first: str, second: str) -> bool:
    """Whether two ids are equal but for capitals, or for the zeros that Excel drops from "007"."""
    if first.isdecimal() and second.isdecimal():
        return int(first) == int(second)
    return first.casefold() == second.casefold()


def _look_up_by_name(
    students: Sequence[Student],
    by_id: Mapping[str, Sequence[Person]],
    people: Sequence[Person],
    id_headings: Container[str],
) -> dict[str, list[Person]]:
    """The people whom each student could be by name, for the students whose id found nobody.

    Both `by_id` and the result go by the student's key. A column in which some student's id was
    found is proven to hold the platform's ids, so a namesake with another id there is left out.
    """
    proven_headings = {
        _id_heading(student, id_headings) for student in students if by_id[student.key]
    }
    by_name = {}
    for student in students:
        if by_id[student.key]:
            continue
        namesakes = _people_with_name(student, people)
        heading = _id_heading(student, id_headings)
        if heading in proven_headings:
            namesakes = [person for person in namesakes if heading not in person.ids]
        by_name[student.key] = namesakes
    return by_name


def _people_with_name(student: Student, people: Sequence[Person]) -> list[Person]:
    """The people who have this student's name among their spellings."""
    if student.name == student.id:  # the platform gave no name, and the id stands in for one
        return []
    name = squashed(student.name)
    return [person for person in people if name in person.spellings]


def _objection(
    student: Student,
    candidates: Sequence[Person],
    claims: Counter[Person],
    people: Sequence[Person],
) -> str:
    """A note on why a student cannot be matched, or "" if their one candidate is surely them.

    `candidates` are those among the roster's `people` whom the student's id or name leads to.
    `claims` counts the students who lead to each person.
    """
    if not candidates:
        return "is not on the roster under this id or name"
    rows = " or ".join(str(person.row + 1) for person in candidates)  # as a spreadsheet counts them
    person = candidates[0]
    if len(candidates) > 1 or claims[person] > 1:
        return f"shares a name or id with another: see row {rows} of the roster"
    if not person.answers_to(student.name) and _people_with_name(student, people):
        return f"has the id of row {rows} of the roster, but the name of another row"
    return ""


def _take_name_and_id(student: Student, person: Person, id_headings: Container[str]) -> None:
    """Give a matched student the roster's name, and also its id if they have none.

    If the name in the download was quite another, a note records it.
    """
    has_a_name = student.name != student.id
    if has_a_name and not person.answers_to(student.name):
        student.notes.append(f"is called {student.name} in the download")
    if person.name:
        student.name = person.name
    if not student.id:
        student.id = _id_to_show(person, _id_heading(student, id_headings))


def _id_to_show(person: Person, preferred_heading: str | None) -> str:
    """A person's id under the preferred heading, or else their first id, or "" with none."""
    if preferred_heading is not None and preferred_heading in person.ids:
        return person.ids[preferred_heading]
    ids = list(person.ids.values())
    return ids[0] if ids else ""


def _note_on_absence(person: Person, strays: Sequence[str], all_matched: bool) -> str:
    """The note for a person on the roster for whom no notebook was found.

    It names any of the loose files, `strays`, that is called after them. `all_matched` says that
    every submission has found its person, so that none can be this one's.
    """
    files = [file for file in strays if squashed(Path(file).stem) in person.spellings]
    if files:
        return f"no notebook was handed in, only: {', '.join(files)}"
    if all_matched:
        return "handed in nothing"
    return "handed in nothing, unless under a name or id that could not be matched"
