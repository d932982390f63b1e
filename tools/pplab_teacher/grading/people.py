"""people.csv, the table in which the teacher says whose each submission is.

It has a row for each submission, and for each file that is nobody's. What the teacher types under
`roster` comes before all that `enrolment` finds. Submissions of the same people become one student.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path

from pplab_teacher.grading.enrolment import Enrolment
from pplab_teacher.grading.notes import ToDecide
from pplab_teacher.grading.person_names import tidy
from pplab_teacher.grading.roster import Person, Roster
from pplab_teacher.grading.spreadsheets import as_text
from pplab_teacher.grading.students import Student, sort_by_name
from pplab_teacher.grading.typed_tables import TypedTable, student_code

COLUMNS = ["student", "id", "found in", "roster", "key"]
NEEDED_COLUMNS = ["roster", "key"]
NOBODY = "-"  # under `roster`, for a submission that is meant to have no row of the roster


class People:
    """What people.csv says about these submissions and stray files."""

    def __init__(self, path: Path, submissions: Sequence[Student], strays: Sequence[Student]):
        """Read the table, and add the rows that it lacks. Raises ValueError if one is faulty."""
        self._table = TypedTable(path, COLUMNS, NEEDED_COLUMNS)
        self._submissions = submissions
        self._strays = strays
        self._rows: dict[str, int] = {}  # by a submission's key
        self._typed: dict[str, str] = {}  # what is under `roster`, by a submission's key
        self.unused: list[str] = []  # a line for each typed row whose submission is not here

        by_code = {student_code(each.key): each for each in (*submissions, *strays)}
        for row in self._table.rows:
            self._read_row(row, by_code)
        self._add_rows()

    def _read_row(self, row: int, by_code: Mapping[str, Student]) -> None:
        """Take in one row of the table. `by_code` has each submission, by its student's code."""
        table = self._table
        code = table.code_in(row)
        typed = tidy(table.get(row, "roster"))
        if typed and not code:
            raise ValueError(f"{table.place(row)} has no key: type in the rows that grading adds.")
        if code not in by_code:
            if typed:
                self.unused.append(f"row {row + 1}: {table.get(row, 'student')}, {typed}")
            return
        key = by_code[code].key
        found_in = table.get(row, "found in")
        others = [each for each in by_code.values() if as_text(each.found_in) == found_in]
        if typed and others and as_text(by_code[code].found_in) != found_in:
            raise ValueError(
                f"{table.place(row)} has another row's key, as after sorting only some columns: "
                "delete the row, grade again, and type in the new one."
            )
        if typed and self._typed.setdefault(key, typed) != typed:
            other_row = self._rows[key] + 1
            raise ValueError(f"{table.place(row)} and row {other_row} differ: delete one.")
        if typed or key not in self._rows:
            self._rows[key] = row

    @property
    def unclaimed_strays(self) -> list[str]:
        """The files that are nobody's, and of which the teacher has said nothing."""
        return [stray.found_in for stray in self._strays if stray.key not in self._typed]

    def settle(self, roster: Roster | None) -> list[Student]:
        """The students to grade, in order of name.

        With a roster, they take its names, and whoever handed in nothing is among them.
        """
        claimed = [each for each in self._strays if self._typed.get(each.key, NOBODY) != NOBODY]
        work = [*self._submissions, *claimed]
        for submission in work:
            if submission.key in self._typed:
                submission.doubt = ""
        if roster is None:
            students = self._settle_without_roster(work)
        else:
            students = self._settle_with_roster(work, roster)
        sort_by_name(students)
        return students

    def _settle_without_roster(self, work: Sequence[Student]) -> list[Student]:
        """Join the submissions that have the same thing typed, to each other or to its bearer."""
        untyped = [each for each in work if each.key not in self._typed]
        groups: dict[Hashable, list[Student]] = defaultdict(list)
        for submission in work:
            typed = self._typed.get(submission.key, NOBODY)
            bearers = [each for each in untyped if typed != NOBODY and each.answers_to(typed)]
            if typed == NOBODY:
                groups[submission.key].append(submission)
            elif len(bearers) == 1:
                groups[bearers[0].key].append(submission)
            else:
                groups["typed", typed.casefold()].append(submission)

        students = []
        for group in groups.values():
            student = self._joined(group)
            typed = self._typed.get(student.key, NOBODY)
            if typed != NOBODY and not student.id:
                _rename(student, typed)
            students.append(student)
        return students

    def _settle_with_roster(self, work: Sequence[Student], roster: Roster) -> list[Student]:
        """Give each submission its rows of the roster, and join those that have the same."""
        enrolment = Enrolment(roster.people([each.name for each in work]), work)
        matched, claimed = enrolment.match([each for each in work if each.key not in self._typed])
        people_of = {key: frozenset([person]) for key, person in matched.items()}
        for key, typed in self._typed.items():
            if typed != NOBODY:
                people_of[key] = self._people_named(key, enrolment.people, roster)
                claimed |= people_of[key]
        self._take_out_clashes(work, people_of)

        groups: dict[Hashable, list[Student]] = defaultdict(list)
        for submission in work:
            groups[people_of.get(submission.key, submission.key)].append(submission)
        students = []
        for group in groups.values():
            student = self._joined(group)
            _enrol(student, people_of.get(student.key, frozenset()), enrolment)
            students.append(student)

        absent = [person for person in enrolment.people if person not in claimed]
        all_matched = not any(student.doubt for student in students)
        return students + [self._absentee(each, enrolment, all_matched) for each in absent]

    def _people_named(
        self, key: str, people: Sequence[Person], roster: Roster
    ) -> frozenset[Person]:
        """The people typed for a submission. Raises ValueError if one is not on the roster."""
        typed = self._typed[key]
        values = [typed]
        if not any(person.is_named_by(typed) for person in people):
            values = typed.split(" + " if " + " in typed else "+")  # An address may have a "+".
        named = set()
        for value in values:
            holders = {person for person in people if person.is_named_by(value)}
            if not holders:
                raise ValueError(
                    f"{self._table.place(self._rows[key])} has {value!r} under roster, and no row "
                    f"of {roster.path} has that. Type a name, an id or a team as it stands there, "
                    f"with ' + ' between several, or {NOBODY} for nobody."
                )
            named |= holders
        return frozenset(named)

    def _take_out_clashes(
        self, work: Sequence[Student], people_of: dict[str, frozenset[Person]]
    ) -> None:
        """Take a submission out of `people_of`, with a doubt, if a row would get two totals.

        What the teacher typed prevails over what was found. If both were typed, neither does.
        """
        before = dict(people_of)
        with_people = [submission for submission in work if submission.key in before]
        typed = [submission for submission in with_people if submission.key in self._typed]
        for submission in with_people:
            for other in typed:
                shared = before[submission.key] & before[other.key]
                if not shared or other is submission:
                    continue
                same_people = before[submission.key] == before[other.key]
                both_typed = submission.key in self._typed
                two_ids = bool(submission.id and other.id)
                if same_people and (both_typed or not two_ids):
                    continue  # They will be joined.
                row = min(person.row for person in shared) + 1
                submission.doubt = f"and {other.name} are both for row {row} of the roster"
                people_of.pop(submission.key, None)

    def _joined(self, group: Sequence[Student]) -> Student:
        """One student with all these submissions. The best known of them takes in the others."""
        student, *others = sorted(group, key=lambda each: (not each.id, each.key in self._typed))
        for other in others:
            student.entries += other.entries
            student.manifests |= other.manifests
            student.notes += other.notes
            student.notes.append(f"has {other.found_in} too, as people.csv says")
            student.is_late |= other.is_late
            student.other_keys.append(other.key)
            student.other_names += [other.name, other.id]
        student.entries.sort(key=lambda entry: entry.saved)
        return student

    def _absentee(self, person: Person, enrolment: Enrolment, all_matched: bool) -> Student:
        """A student for a person on the roster for whom no notebook was found.

        `all_matched` says that every submission has found its person, so that none can be theirs.
        """
        files = [file for file in self.unclaimed_strays if person.gives_name_to(Path(file).stem)]
        note = "handed in nothing"
        if files:
            note = ToDecide(f"no notebook was handed in, only: {', '.join(files)}")
        elif not all_matched:
            note += ", unless under a name or id that could not be matched"
        student = Student(enrolment.id_of(person), notes=[note], key=f"roster {person.row}")
        student.is_absent = True
        _enrol(student, frozenset([person]), enrolment)
        return student

    def _add_rows(self) -> None:
        """Add a row for each submission and stray that has none, and save the table."""
        for submission in (*self._submissions, *self._strays):
            if submission.key not in self._rows:
                cells = {
                    "student": as_text(submission.name),
                    "id": as_text(submission.id),
                    "found in": as_text(submission.found_in),
                    "key": student_code(submission.key),
                }
                self._table.append(cells)
        self._table.save()


def _enrol(student: Student, people: frozenset[Person], enrolment: Enrolment) -> None:
    """Give a student their rows of the roster. One person also gives their name and their ids."""
    student.roster_rows = sorted(person.row for person in people)
    if len(people) > 1:
        in_order = sorted(people, key=lambda person: person.row)
        names = [person.name or enrolment.id_of(person) for person in in_order]
        student.notes.append(f"is the work of {' + '.join(names)}")
        for person in people:
            student.members += [person.name, *person.ids.values(), person.participant]
    if len(people) == 1:
        (person,) = people
        _rename(student, person.name or student.name)
        student.id = student.id or enrolment.id_of(person)
        student.other_names += [*person.ids.values(), person.participant]


def _rename(student: Student, name: str) -> None:
    """Give a student another name. They still answer to the old one."""
    student.other_names.append(student.name)
    student.name = name
