"""Matching submissions with the people on the teacher's roster, where the evidence is clear.

A submission is matched by id, or else by a name that only one row and one submission have. What
this leaves in doubt, the teacher settles in people.csv.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain, permutations

from pplab_teacher.grading.person_names import could_be_one, plain_id, squashed, words
from pplab_teacher.grading.roster import Person
from pplab_teacher.grading.students import Student


class Enrolment:
    """The people on a roster, to be found by the ids and the names of these submissions."""

    def __init__(self, people: Sequence[Person], students: Sequence[Student]) -> None:
        self.people = people
        on_platform = defaultdict(list)
        for student in students:
            if student.platform is not None:
                on_platform[student.platform].append(student)
        # For each platform: the id that the roster has for each person, if it has any.
        self._ids = {platform: self._best_ids(own) for platform, own in on_platform.items()}
        # The platforms of whose ids one was found beside the right name, and so by no accident.
        self._proven = {
            platform
            for platform, own in on_platform.items()
            if _agreements(own, self._ids[platform])
        }

    def _best_ids(self, students: Sequence[Student]) -> dict[Person, str]:
        """Each person's id in the column that has the most ids of one platform's `students`."""
        platform = students[0].platform
        assert platform is not None
        if platform.name == "Moodle":
            return {person: person.participant for person in self.people if person.participant}
        if not platform.id_is_on_rosters:
            return {}
        columns: dict[int, dict[Person, str]] = defaultdict(dict)
        for person in self.people:
            for index, id in person.ids.items():
                columns[index][person] = id

        def fit(ids: dict[Person, str]) -> tuple[int, int]:
            found = sum(bool(_with_id(student, ids)) for student in students)
            return _agreements(students, ids), found

        best = max(columns.values(), key=fit, default={})
        return best if any(fit(best)) else {}

    def id_of(self, person: Person) -> str:
        """The id to show for a person: the platform's if the roster has it, or else their first."""
        known = [ids[person] for ids in self._ids.values() if person in ids]
        return next(chain(known, person.ids.values()), "")

    def match(self, students: Sequence[Student]) -> tuple[dict[str, Person], set[Person]]:
        """Each student's person, by the student's key, and all whom some student may be.

        A student who cannot be matched is given the reason, as their `doubt`.
        """
        by_id = {student.key: self._by_id(student) for student in students}
        by_name = {each.key: [] if by_id[each.key] else self._by_name(each) for each in students}
        # A student claims each person whom their id or name leads to.
        id_claims = Counter(chain.from_iterable(by_id.values()))
        all_claims = id_claims + Counter(chain.from_iterable(by_name.values()))

        matched = {}
        claimed = set()
        for student in students:
            candidates = by_id[student.key] or by_name[student.key]
            claims = id_claims if by_id[student.key] else all_claims  # Only an id contests an id.
            student.doubt = self._objection(student, candidates, claims)
            claimed |= {person for person in candidates if _is_the_same_name(student, person)}
            if not student.doubt:
                matched[student.key] = candidates[0]
        return matched, claimed

    def _by_id(self, student: Student) -> list[Person]:
        """The people who have this student's id, in the column for the student's platform."""
        if student.platform is None:
            return []
        return _with_id(student, self._ids[student.platform])

    def _by_name(self, student: Student) -> list[Person]:
        """The people who have this student's name, and are not known to have another id."""
        namesakes = self._namesakes(student)
        if student.platform is None or student.platform not in self._proven:
            return namesakes
        return [person for person in namesakes if person not in self._ids[student.platform]]

    def _namesakes(self, student: Student) -> list[Person]:
        """The people whom this student's files are called after."""
        if not _has_a_name(student):
            return []
        return [person for person in self.people if person.gives_name_to(student.name)]

    def _objection(
        self, student: Student, candidates: Sequence[Person], claims: Mapping[Person, int]
    ) -> str:
        """Why a student cannot be matched, or "" if their one candidate is surely them.

        `claims` counts the students who lead to each person.
        """
        if not candidates:
            return student.doubt or "is not on the roster under this id or name"
        rows = " or ".join(str(each.row + 1) for each in candidates)  # as a spreadsheet counts them
        person = candidates[0]
        if len(candidates) > 1 or claims[person] > 1:
            return f"shares a name or id with another: see row {rows} of the roster"
        if _is_the_same_name(student, person):
            return ""
        return f"has the id of row {rows} of the roster, but that row is for {person.name}"


def _has_a_name(student: Student) -> bool:
    """False if the platform gave no name for a student, so that the id stands in for one."""
    return student.name != student.id


def _with_id(student: Student, ids: Mapping[Person, str]) -> list[Person]:
    """The people among `ids` who have this student's."""
    own = plain_id(student.id)
    return [person for person, id in ids.items() if plain_id(id) == own]


def _agreements(students: Sequence[Student], ids: Mapping[Person, str]) -> int:
    """How many of these students have an id among `ids`, and no other name than its owner's."""
    return sum(
        any(_is_the_same_name(student, person) for person in _with_id(student, ids))
        for student in students
    )


def _is_the_same_name(student: Student, person: Person) -> bool:
    """Whether a student's name is a person's, in part or with more. A missing name is anybody's."""
    if not _has_a_name(student) or could_be_one(student.name, person.name):
        return True
    # Canvas runs the words together, so "Ann Marie Able" may be "ableann".
    pairs = {first + second for first, second in permutations(words(person.name), 2)}
    return squashed(student.name) in pairs or person.gives_name_to(student.name)
