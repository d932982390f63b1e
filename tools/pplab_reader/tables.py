"""A table of texts, and what a sample of its rows shows of each column."""

import csv
import difflib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from pplab_reader.column_names import means, part_named, plain
from pplab_reader.spellings import MISSING, Patterns, kind_of

SAMPLE = 300  # lines at each end of a file, from which its layout is worked out
SPACES = " "
NO_SEPARATOR = "\x1f"  # a character that no file holds


@dataclass(frozen=True)
class Column:
    position: int
    name: str  # empty if there is no header
    values: list[str]  # from the sample, without the missing ones
    kind: str  # the commonest, as `kind_of` has it; "packed" is for dates like 20200131
    held: float  # the share of rows that have a value of that kind

    @property
    def label(self) -> str:
        return repr(self.name) if self.name else str(self.position)

    @property
    def part(self) -> str | None:
        return part_named(self.name) if self.kind in ("number", "") else None

    def means(self, meaning: str) -> bool:
        return means(self.name, meaning)

    def share(self, pattern: str) -> float:
        """The share of its values that are wholly like the pattern."""
        alike = [value for value in self.values if re.fullmatch(pattern, value[:200])]
        return len(alike) / max(len(self.values), 1)

    @property
    def counts_up(self) -> bool:
        """Whether it begins with successive whole numbers, in any order."""
        first = self.values[:50]
        if not first or not all(re.fullmatch(r"\d{1,18}", value) for value in first):
            return False
        whole = set(map(int, first))
        return len(whole) == len(first) == max(whole) - min(whole) + 1


@dataclass
class Table:
    names: list[str]  # one for each column
    lines: list[str]  # one for each row
    separator: str
    own: Patterns = ()  # the format that the user declared
    notes: list[str] = field(default_factory=list)
    losses: list[str] = field(default_factory=list)  # rows that may be events, and were left out
    text: bool = False  # whether the rows are timestamps, found in lines of text

    @cached_property
    def columns(self) -> list[Column]:
        rows = [cells_of(line, self.separator) for line in both_ends(self.lines)]
        columns = []
        for i, name in enumerate(self.names):
            values = [row[i] for row in rows if i < len(row) and row[i].lower() not in MISSING]
            kind, count = _usual_kind(values, name, self.own)
            columns.append(Column(i, name, values, kind, count / len(rows)))
        return columns

    def column(self, argument: str, name: str | int) -> Column:
        """The column that the user named, or gave the position of."""
        if isinstance(name, int) and 0 <= name < len(self.names):
            return self.columns[name]
        exact = [column for column in self.columns if column.name == name]
        alike = [c for c in self.columns if c.name and plain(c.name) == plain(str(name))]
        if len(found := exact or alike) == 1:
            return found[0]
        if found:
            positions = [column.position for column in found]
            raise ValueError(
                f"{argument} = {name!r} names {len(found)} columns: pass one of {positions}."
            )
        near = difflib.get_close_matches(str(name), self.names, n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise ValueError(
            f"{argument} = {name!r} is not in the file, whose columns are "
            f"{labels(self.columns)}.{hint}"
        )

    def texts(self, column: Column) -> list[str]:
        """That column in full."""
        i = column.position
        return [cells[i].strip() if i < len(cells) else "" for cells in self._rows()]

    def _rows(self) -> Iterator[list[str]]:
        """One reader is quicker than one a line, for as long as each row keeps to its line."""
        done = 0
        if self.separator != SPACES:
            reader = csv.reader(self.lines, delimiter=self.separator, skipinitialspace=True)
            with suppress(csv.Error):
                for cells in reader:
                    if reader.line_num > done + 1:
                        break
                    yield cells
                    done += 1
        yield from (_split(line, self.separator) for line in self.lines[done:])


def labels(columns: Sequence[Column], between: str = ", ") -> str:
    shown = [column.label[:40] for column in columns[:12]]
    return between.join(shown + ["..."] * (len(columns) > 12))


def both_ends(lines: list[str]) -> list[str]:
    return lines if len(lines) <= 2 * SAMPLE else lines[:SAMPLE] + lines[-SAMPLE:]


def cells_of(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in _split(line, separator)] or [""]


def _split(line: str, separator: str) -> list[str]:
    """Each line is split alone, so a stray quote cannot swallow the rows after it."""
    if '"' not in line:
        return line.split(None if separator == SPACES else separator)
    if separator == SPACES:
        line = " ".join(line.split())
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"the row that begins {line[:40]!r} cannot be split: {error}.") from None


def _usual_kind(values: list[str], name: str, own: Patterns) -> tuple[str, int]:
    kinds = [kind_of(value, own) for value in values]
    tally = Counter(kinds)
    kind = max(tally, key=lambda kind: (tally[kind], kind), default="")
    numbers = [value for value, its in zip(values, kinds, strict=True) if its == "number"]
    packed = kind == "number" and _are_packed_dates(numbers, name)
    return "packed" if packed else kind, tally[kind]


def _are_packed_dates(numbers: list[str], name: str) -> bool:
    """Nearly all are like 20200131, or else all are like 200131 and the name says "date"."""
    month_day = r"(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
    full_date = rf"(1[89]|20)\d\d{month_day}(\d{{4}}|\d{{6}})?"
    full = [number for number in numbers if re.fullmatch(full_date, number)]
    if len(full) >= 0.9 * len(numbers):
        return True
    short = all(re.fullmatch(r"\d{3,6}", number) for number in numbers)
    return short and any(len(number) == 6 for number in numbers) and means(name, "date")
