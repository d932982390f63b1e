"""Finding a roster's row of headings, and its columns of names and of ids, by the values in them.

So a roster may be in any language. A familiar heading only settles what the values leave open, as
between a column of names and one of partners.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations

from pplab_teacher.grading.person_names import spellings, squashed, words

TITLE_ROWS = 20  # the most rows that can stand above the headings
NUMBER = r"\d+(?:[.,]\d+)?"
LARGEST_MARK = 100  # A number up to this may be a mark, or count the rows. A larger one is an id.
NAMES_DIFFER = 0.7  # More than this share of a class's names differ. Its tutors' names do not.

NAME = r"(full |student )?name|student"
FIRST_NAME = r"(first|given) ?name|first"
LAST_NAME = r"(last|sur|family) ?name|last"
ID = (
    r"(student |sis user |sis login |orgdefined|s)?id( number)?"
    r"|login|github|(github_)?username|email( address)?"
)


@dataclass(frozen=True)
class Column:
    """One column of a roster."""

    index: int
    heading: str
    cells: list[str]  # the text in each person's row

    @property
    def values(self) -> list[str]:
        """Its cells that have a letter or a digit. A gradebook may have a dash for "nothing"."""
        return [cell for cell in self.cells if any(map(str.isalnum, cell))]

    @property
    def has_whole_names(self) -> bool:
        """Whether most of its values have several words."""
        return sum(len(words(value)) > 1 for value in self.values) > len(self.values) / 2

    def mostly(self, pattern: str) -> bool:
        """Whether most of its values have a match for this pattern."""
        return sum(bool(re.search(pattern, value)) for value in self.values) > len(self.values) / 2

    def is_headed(self, pattern: str) -> bool:
        return bool(re.fullmatch(pattern, self.heading, re.IGNORECASE))


def is_familiar(heading: str) -> bool:
    """Whether a heading is a usual one for names or ids."""
    return bool(re.fullmatch("|".join([NAME, FIRST_NAME, LAST_NAME, ID]), heading, re.IGNORECASE))


def row_of_headings(rows: Sequence[Sequence[str]]) -> int:
    """The index of the row that has the headings, below any title.

    A later row with a number or an email address is a person's. Of the others it is the first with
    a familiar heading, or failing that the fullest.
    """
    candidates = [0]
    for row in range(1, min(len(rows), TITLE_ROWS)):
        if not any(re.fullmatch(rf"#?{NUMBER}|\S+@\S+", cell) for cell in rows[row]):
            candidates.append(row)
    for row in candidates:
        if any(map(is_familiar, rows[row])):
            return row
    return max(candidates, key=lambda row: sum(bool(cell) for cell in rows[row]))


def holds_ids(column: Column) -> bool:
    """Whether a column has student numbers, usernames or email addresses."""
    tells_people_apart = len(set(column.values)) > len(column.values) / 2
    if not tells_people_apart:
        return False
    if column.is_headed(ID):
        return True
    if column.mostly(r"\s") or _is_written_as_names(column):
        return False
    return not any(map(could_be_a_mark, column.values))


def could_be_a_mark(value: str) -> bool:
    """Whether a value is a number such as 7 or 83.3, and not one such as 007 or 51001."""
    if not re.fullmatch(NUMBER, value) or re.match(r"0\d", value):
        return False
    return not value.isdecimal() or int(value) <= LARGEST_MARK


def _is_written_as_names(column: Column) -> bool:
    """Whether most of a column's cells begin with a capital, if their script has capitals."""
    written_as_names = [
        value
        for value in column.values
        if value[0].isalpha() and not value[0].islower() and not re.search(r"[@\d]", value)
    ]
    return len(written_as_names) > len(column.cells) / 2


@dataclass(frozen=True)
class _Candidate:
    """One column that may have the names, or two that may each have a part of them."""

    columns: list[Column]
    rows_of: dict[str, set[int]]  # for each submission's name that it has, the rows that have it

    @property
    def score(self) -> int:
        """A point for each name that one row has, less one for each that several have, as teams."""
        return max(0, sum(1 if len(rows) == 1 else -1 for rows in self.rows_of.values()))

    @property
    def looks_like_names(self) -> bool:
        """Whether these are whole names with capitals, side by side, of which few are the same."""
        if not all(_is_written_as_names(each) and not holds_ids(each) for each in self.columns):
            return False
        names = list(zip(*(column.cells for column in self.columns), strict=True))
        if len(set(names)) <= NAMES_DIFFER * len(names):
            return False
        first, *others = self.columns
        if not others:
            return first.has_whole_names or not first.mostly("[A-Za-z]")
        in_parts = not first.has_whole_names and not others[0].has_whole_names
        return in_parts and others[0].index == first.index + 1

    def contradicts(self, other: "_Candidate") -> bool:
        """Whether both have the submissions' names, and mostly in different rows."""
        shared = self.rows_of.keys() & other.rows_of.keys()
        elsewhere = [name for name in shared if self.rows_of[name].isdisjoint(other.rows_of[name])]
        return other.score > 0 and len(elsewhere) >= self.score / 2 > 0


def name_columns(columns: Sequence[Column], names: Collection[str]) -> list[Column]:
    """The one or two columns that make up a person's name, or none if the roster has no names.

    They are those in which the submissions' `names` are found. If none is, as when teams hand in,
    they are the first that look like names. Raises ValueError if two disagree on who is where.
    """
    wanted = {squashed(name) for name in names}
    candidates = [_Candidate(each, _rows_of(each, wanted)) for each in _ways_to_a_name(columns)]
    if headed := _headed_as_names(columns):
        # In German, "Name" is the surname, and needs the column beside it.
        widened = [each for each in candidates if len(headed) == 1 and headed[0] in each.columns]
        best = max([_Candidate(headed, _rows_of(headed, wanted)), *widened], key=_by_score)
        return best.columns

    likely = [each for each in candidates if each.looks_like_names]
    # "Martin" is somebody's first name by chance, if the roster has whole names.
    parts = [column for each in likely if len(each.columns) == 2 for column in each.columns]
    found = [each for each in candidates if each.score]
    found = [each for each in found if len(each.columns) == 2 or each.columns[0] not in parts]
    if not found:
        return min(likely, key=lambda each: each.columns[0].index).columns if likely else []

    best = max(found, key=_by_score)
    if rival := next((each for each in found if best.contradicts(each)), None):
        raise ValueError(
            f"the roster has the students' names under both {best.columns[0].heading!r} and "
            f"{rival.columns[0].heading!r}, in different rows: head their own column 'Name'."
        )
    return best.columns


def _by_score(candidate: _Candidate) -> int:
    return candidate.score


def _headed_as_names(columns: Sequence[Column]) -> list[Column]:
    """The columns headed "First name" and "Last name", or else one headed "Name", or else none."""
    filled = [column for column in columns if len(column.values) > len(column.cells) / 2]
    first = [column for column in filled if column.is_headed(FIRST_NAME)]
    last = [column for column in filled if column.is_headed(LAST_NAME)]
    if first and last:
        return [first[0], last[0]]
    whole = [column for column in filled if column.is_headed(NAME)]
    return [column for column in whole if not column.mostly(f"^{NUMBER}$")][:1]


def _ways_to_a_name(columns: Sequence[Column]) -> list[list[Column]]:
    """Each column of words, and each pair of them, that could be a name."""
    texts = [
        column
        for column in columns
        if column.values and not column.mostly(rf"^{NUMBER}$|@") and not column.is_headed(ID)
    ]
    ways = [[column] for column in texts if not holds_ids(column)]
    for first, second in combinations(texts, 2):
        # Without capitals, both parts of a name pass for usernames. One of each is no name.
        alike = _is_written_as_names(first) == _is_written_as_names(second)
        if alike and not first.mostly(r"\d") and not second.mostly(r"\d"):
            ways.append([first, second])
    return ways


def _rows_of(columns: Sequence[Column], wanted: Collection[str]) -> dict[str, set[int]]:
    """For each of the squashed names that these columns have, the rows that have it.

    A submission's name may have more besides a whole name, such as a username.
    """
    rows_of = defaultdict(set)
    for row, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
        if not all(map(squashed, cells)):
            continue
        own = spellings(" ".join(cells))
        for name in wanted:
            if name in own or (len(own) > 1 and any(spelling in name for spelling in own)):
                rows_of[name].add(row)
    return rows_of
