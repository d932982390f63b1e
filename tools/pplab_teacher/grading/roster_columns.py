"""Finding a roster's row of headings, and its columns of names and of ids, by the values in them.

So a roster may be in any language. A heading such as "ID" only confirms what looks doubtful.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations

from pplab_teacher.grading.person_names import spellings, squashed, words

TITLE_ROWS = 20  # the most rows that can stand above the headings
NUMBER = r"\d+(?:[.,]\d+)?"
LARGEST_MARK = 100  # A number up to this may be a mark, or count the rows. A larger one is an id.
ID_HEADING = r"(?i)\bs?id\b|definedid|user|login|github"
SURNAME_HEADING = r"(?i)last|sur|family|nach"


@dataclass(frozen=True)
class Column:
    """One column of a roster."""

    index: int
    heading: str
    cells: list[str]  # the text in each person's row

    @property
    def values(self) -> list[str]:
        """Its cells that have a letter or a digit. A gradebook may have a dash for "nothing"."""
        return [cell for cell in self.cells if squashed(cell)]

    @property
    def tells_people_apart(self) -> bool:
        """Whether most of its values differ, as names do and the sections of a class do not."""
        return len(set(self.values)) > len(self.values) / 2

    def mostly(self, pattern: str) -> bool:
        """Whether most of its values have a match for this pattern."""
        return sum(bool(re.search(pattern, value)) for value in self.values) > len(self.values) / 2


def row_of_headings(rows: Sequence[Sequence[str]]) -> int:
    """The index of the row that has the headings, below any title.

    It is the fullest of the first rows, leaving out those with a number or an email address, which
    are people's. Of equals it is the first that no empty row follows, as one may follow a title.
    """

    def likeliness(row: int) -> tuple[int, bool]:
        goes_on = row + 1 < len(rows) and any(rows[row + 1])
        return sum(bool(cell) for cell in rows[row]), goes_on

    candidates = [0]
    for row in range(1, min(len(rows), TITLE_ROWS)):
        if not any(re.fullmatch(rf"#?{NUMBER}|\S+@\S+", cell) for cell in rows[row]):
            candidates.append(row)
    return max(candidates, key=likeliness)


def holds_ids(column: Column) -> bool:
    """Whether a column has student numbers, usernames or email addresses."""
    if not column.tells_people_apart or column.mostly(r"\s"):
        return False
    if re.search(ID_HEADING, column.heading):
        return True
    return not looks_like_names(column) and not any(map(_could_be_a_mark, column.values))


def _could_be_a_mark(value: str) -> bool:
    """Whether a value is a number such as 7 or 83.3, and not one such as 007 or 51001."""
    if not re.fullmatch(NUMBER, value) or re.match(r"0\d", value):
        return False
    return not value.isdecimal() or int(value) <= LARGEST_MARK


def looks_like_names(column: Column) -> bool:
    """Whether a column's values differ, and most are written as names are: with a capital."""
    written_as_names = [
        value
        for value in column.values
        if value[0].isalpha() and not value[0].islower() and not re.search(r"@|[^\s\d]\d", value)
    ]
    is_mostly_names = len(written_as_names) > len(column.cells) / 2
    return is_mostly_names and column.tells_people_apart


def name_columns(columns: Sequence[Column], names: Collection[str]) -> list[Column]:
    """The one or two columns that make up a person's name, or none if the roster has no names.

    They are those in which the most of the submissions' `names` are found. If none is, as when
    teams hand in, they are the first that look like names.
    """
    texts = [column for column in columns if column.values and not column.mostly(rf"^{NUMBER}$|@")]
    candidates = [[column] for column in texts if not holds_ids(column)]
    for first, second in combinations(texts, 2):
        # Without capitals, both parts of a name pass for usernames. One of each is no name.
        if holds_ids(first) == holds_ids(second):
            candidates.append([first, second])
    wanted = {squashed(name) for name in names}

    def likeliness(candidate: list[Column]) -> tuple[int, bool, int, bool]:
        is_whole_name = len(candidate) == 2 or _has_whole_names(candidate[0])
        leftmost = -candidate[0].index
        return _names_found(candidate, wanted), _look_right(candidate), leftmost, is_whole_name

    likely = [each for each in candidates if _names_found(each, wanted) or _look_right(each)]
    best = max(likely, key=likeliness, default=[])
    if len(best) == 2 and re.search(SURNAME_HEADING, best[0].heading):
        return best[::-1]  # only so that a name is shown in its usual order
    return best


def _names_found(candidate: Sequence[Column], wanted: Collection[str]) -> int:
    """How well some columns name the submissions: a point for each name that one row has.

    A name that several rows have takes a point away, since the column may be one of teams.
    """
    rows_with: Counter[str] = Counter()
    for cells in zip(*(column.cells for column in candidate), strict=True):
        if all(cells):
            rows_with.update(spellings(" ".join(cells)))
    found = [rows_with[name] for name in wanted if name in rows_with]
    return max(0, sum(1 if rows == 1 else -1 for rows in found))


def _look_right(candidate: Sequence[Column]) -> bool:
    """Whether this is a column of names, or two side by side that each have a part of a name."""
    if not all(looks_like_names(column) and not holds_ids(column) for column in candidate):
        return False
    if len(candidate) == 1:
        return True
    first, second = candidate
    return second.index == first.index + 1 and not any(map(_has_whole_names, candidate))


def _has_whole_names(column: Column) -> bool:
    """Whether most of a column's values have several words."""
    return sum(len(words(value)) > 1 for value in column.values) > len(column.values) / 2
