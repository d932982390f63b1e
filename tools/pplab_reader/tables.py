"""A table of texts, and what a sample of its rows shows of each column."""

import csv
import difflib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import Any

from pplab_reader.column_names import means, part_named, plain
from pplab_reader.spellings import MISSING, SIX_DIGITS, Patterns, kind_of

SPACES = " "  # as a separator, it stands for any run of white space
NO_SEPARATOR = "\x1f"  # a character that no file holds

# How much is looked at. More would be surer, and slower.
SAMPLE = 300  # lines at each end of a file, from which its layout is worked out
FIRST_VALUES = 50  # of a column, which show whether it counts up
LONGEST_CELL = 10**8  # characters, which is as many as a file may have
MATCHED_LENGTH = 200  # characters of a value that are matched against a pattern

# How much of the file a message quotes, so that it stays short enough to read.
SHORT_QUOTE = 40  # characters
LONG_QUOTE = 60
MOST_LABELS = 12
# How a refusal ends if the table itself must be changed.
WITH_PANDAS = "No argument can settle this: mend the table in pandas, and pass the DataFrame."

# As in 20200131, 202001311345 or 20200131134500, in the years 1800 to 2099.
FULL_PACKED_DATE = r"(1[89]|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?"
NEARLY_ALL = 0.9  # of a column's numbers must be like that, which forgives a few mistyped ones


@dataclass(frozen=True)
class Column:
    """One column of a table, as a sample of its rows shows it."""

    position: int
    name: str  # empty if there is no header
    values: list[str]  # from the sample, without the missing ones
    kind: str  # the commonest, as `kind_of` has it; "packed" is for dates like 20200131
    held: float  # the share of rows that have a value of that kind

    @property
    def label(self) -> str:
        """The column as a caller would pass it: its name in quotes, or else its position."""
        return repr(self.name) if self.name else str(self.position)

    @property
    def part(self) -> str | None:
        """The part of a date or a clock that the column is named for, such as "month", or None.

        Only a column of numbers or of words can be a part.
        """
        return part_named(self.name) if self.kind in ("number", "") else None

    def means(self, meaning: str) -> bool:
        """Whether the column's name has one of the `MEANINGS`, such as "time" or "count"."""
        return means(self.name, meaning)

    def share(self, pattern: str) -> float:
        """The share of the column's values that match the pattern in full, or 0 if it has none."""
        alike = [value for value in self.values if re.fullmatch(pattern, value[:MATCHED_LENGTH])]
        return len(alike) / max(len(self.values), 1)

    def all_like(self, pattern: str) -> bool:
        """Whether the column has values, and every one matches the pattern in full."""
        return self.share(pattern) == 1

    def mostly_like(self, pattern: str) -> bool:
        """Whether more than half of the column's values match the pattern in full."""
        return self.share(pattern) > 1 / 2

    @property
    def counts_up(self) -> bool:
        """Whether the column begins with successive whole numbers in any order, such as 3, 1, 2."""
        first = self.values[:FIRST_VALUES]
        if not first or not all(re.fullmatch(r"\d{1,18}", value) for value in first):
            return False
        numbers = set(map(int, first))
        none_repeated = len(numbers) == len(first)
        none_skipped = len(numbers) == max(numbers) - min(numbers) + 1
        return none_repeated and none_skipped


@dataclass
class Table:
    """A file's rows, still as lines of text, with what is to be said about how they were read."""

    names: list[str]  # one for each column
    lines: list[str]  # one for each row
    separator: str
    own: Patterns = ()  # the pattern of the caller's own `format`, if there is one
    notes: list[str] = field(default_factory=list)
    # The warnings: of rows that were left out, and of other ways to read the file.
    losses: list[str] = field(default_factory=list)
    text: bool = False  # whether the rows are timestamps, found in lines of text

    @cached_property
    def columns(self) -> list[Column]:
        """The table's columns, as the rows at both its ends show them."""
        rows = [cells_of(line, self.separator) for line in both_ends(self.lines)]
        columns = []
        for i, name in enumerate(self.names):
            values = [row[i] for row in rows if i < len(row) and row[i].lower() not in MISSING]
            kind, count = _usual_kind(values, name, self.own)
            columns.append(Column(i, name, values, kind, count / len(rows)))
        return columns

    def column(self, argument: str, name: str | int) -> Column:
        """The one column with this name or position. `argument` is what an error calls the name.

        If no column has exactly that name, then case, accents and punctuation are ignored.
        """
        if isinstance(name, Integral) and 0 <= int(name) < len(self.names):
            return self.columns[int(name)]
        found = [column for column in self.columns if column.name == name]
        if not found:
            wanted = plain(str(name))
            named = [column for column in self.columns if column.name]
            found = [column for column in named if plain(column.name) == wanted]
        if len(found) == 1:
            return found[0]
        if found:
            positions = [column.position for column in found]
            raise ValueError(
                f"{argument} = {name!r} names {len(found)} columns: pass one of {positions}."
            )
        near = difflib.get_close_matches(str(name), self.names, n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise ValueError(
            f"{argument} = {name!r} is not in the table, whose columns are "
            f"{labels(self.columns)}.{hint}"
        )

    def texts(self, column: Column) -> list[str]:
        """The column's text in every row of the table, with "" where a row is too short."""
        i = column.position
        return [cells[i].strip() if i < len(cells) else "" for cells in self._rows()]

    def cell(self, row: int, column: Column) -> str:
        """The column's text in one row."""
        cells = cells_of(self.lines[row], self.separator)
        return cells[column.position] if column.position < len(cells) else ""

    def written(self, row: int, columns: Sequence[Column]) -> str:
        """A row's time as it is written in these columns."""
        return " ".join(self.cell(row, column) for column in columns)

    def typed(self, column: Column) -> Any:
        """The column's values if they have a type of their own, or else None, as in any file."""
        return None

    def _rows(self) -> Iterator[list[str]]:
        """The cells of each line in turn.

        One CSV reader for all the lines is quickest. If it fails, or a stray quote makes it run on
        into the next line, then the remaining lines are split one at a time.
        """
        done = 0
        if self.separator != SPACES:
            reader = csv.reader(self.lines, delimiter=self.separator, skipinitialspace=True)
            with suppress(csv.Error):
                for cells in reader:
                    if reader.line_num > done + 1:  # this row took more than one line
                        break
                    yield cells
                    done += 1
        for line in self.lines[done:]:
            yield _split(line, self.separator)


@contextmanager
def long_cells_allowed() -> Iterator[None]:
    """Lift, for a `with` block, the limit that Python's `csv` sets on the length of a cell."""
    limit = csv.field_size_limit(LONGEST_CELL)
    try:
        yield
    finally:
        csv.field_size_limit(limit)


def labels(columns: Sequence[Column], between: str = ", ") -> str:
    """The columns' labels, joined for a message. Long labels and long lists are cut short."""
    shown = [column.label[:SHORT_QUOTE] for column in columns[:MOST_LABELS]]
    if len(columns) > MOST_LABELS:
        shown.append("...")
    return between.join(shown)


def both_ends(lines: list[str]) -> list[str]:
    """The first and the last `SAMPLE` lines, or all the lines if there are no more than that."""
    return lines if len(lines) <= 2 * SAMPLE else lines[:SAMPLE] + lines[-SAMPLE:]


def cells_of(line: str, separator: str) -> list[str]:
    """The cells of a line, without the spaces around them. A blank line has one empty cell."""
    cells = [cell.strip() for cell in _split(line, separator)]
    return cells if cells else [""]


def _split(line: str, separator: str) -> list[str]:
    """The cells of one line, where a separator between quotes does not end a cell.

    The line is split alone, so a stray quote cannot swallow the rows after it.
    """
    if '"' not in line:
        return line.split() if separator == SPACES else line.split(separator)
    if separator == SPACES:
        line = " ".join(line.split())
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(
            f"the row that begins {line[:SHORT_QUOTE]!r} cannot be split: {error}."
        ) from None


def _usual_kind(values: list[str], name: str, own: Patterns) -> tuple[str, int]:
    """The commonest kind among a column's values, and the number of values of that kind.

    A tie goes to the kind that is last in the alphabet, and so never to "". Numbers that are dates,
    like 20200131, have the kind "packed".
    """
    kinds = [kind_of(value, own) for value in values]
    tally = Counter(kinds)
    usual = max(tally, key=lambda kind: (tally[kind], kind), default="")
    if usual == "number":
        numbers = [value for value, kind in zip(values, kinds, strict=True) if kind == "number"]
        if _are_packed_dates(numbers, name):
            return "packed", len(numbers)
    return usual, tally[usual]


def _are_packed_dates(numbers: list[str], name: str) -> bool:
    """Whether the numbers in the column with this name are dates that are written as bare digits.

    They are if nearly all are like 20200131. If the name says "date", they may instead all be
    like 200131, of which some may have lost their leading zeros.
    """
    full_dates = [number for number in numbers if re.fullmatch(FULL_PACKED_DATE, number)]
    if len(full_dates) >= NEARLY_ALL * len(numbers):
        return True
    all_short = all(re.fullmatch(r"\d{3,6}", number) for number in numbers)
    some_complete = any(len(number) == SIX_DIGITS for number in numbers)
    return all_short and some_complete and means(name, "date")
