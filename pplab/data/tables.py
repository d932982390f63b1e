"""From lines of text to a table: its separator, its header and its rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pplab.data.lines import read_lines
from pplab.data.spellings import MISSING, is_time_name, kind_of, plain

SAMPLE = 300  # lines that are looked at to work out the layout
SPACES = r"\s+"
COMMENT = re.compile(r'[" ]*(#(?!N/A|[A-Z/0]+[!?])|//|%)')  # but not a spreadsheet's #N/A or #REF!
MISTYPED = r"\W*\d[\d\W]*\w?"  # more like a spoilt value than a name
WHOLE_LINE = "\x1f"  # a separator that never occurs


@dataclass
class Table:
    names: list[str]  # empty strings if there is no header
    sample: list[list[str]]  # some rows, from the start and the end
    lines: list[str]
    separator: str
    notes: list[str]
    totals: int  # rows of totals that were left out

    def columns(self, wanted: Sequence[int]) -> list[Any]:
        """Those columns in full, as Series of text."""
        width = max(len(self.names), *map(len, self.sample))
        heading = (" " if self.separator == SPACES else self.separator).join(map(str, range(width)))
        try:
            frame = pd.read_csv(
                io.StringIO("\n".join([heading, *self.lines])),
                sep=self.separator,
                usecols=list(wanted),
                dtype=object,
                na_filter=False,
                index_col=False,
                skipinitialspace=True,
            )
        except pd.errors.ParserError as error:
            raise ValueError(f"the file has a quote that is never closed ({error}).") from None
        if joined := len(self.lines) - len(frame):
            self.notes.append(f"Lines inside quotes, and so part of the row before: {joined:,}.")
        return [frame[str(i)].fillna("").str.strip() for i in wanted]


def read_table(path: Path, named: Sequence[str | int], decimal: str | None) -> Table:
    notes: list[str] = []
    lines, separator = read_lines(path, notes)
    lines = [line for line in lines if line.strip(' \t,;|"\x1a\xa0\ufeff')]
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;]*', lines[0])):
        lines, separator = lines[1:], declared[1]

    comments = [line for line in lines if COMMENT.match(line)]
    if len(comments) > len(lines) / 2 and re.match(r'"?#\d', comments[-1]):
        comments = []  # these are rows that begin with a number like "#123"
    elif comments:
        lines = [line for line in lines if not COMMENT.match(line)]
    if not lines:
        raise ValueError(f"{path.name} holds no rows: it needs one for each event.")
    if len(lines) == 1:
        lines = [lines[0].strip("[](), ")]  # as Python prints a list
    separator = separator or _separator(lines, decimal)
    if len(lines) == 1 and all(kind_of(cell) == "number" for cell in _cells(lines[0], separator)):
        lines = _cells(lines[0], separator)  # a list of times on one line

    header, first = _find_header([_cells(line, separator) for line in lines[:SAMPLE]], named)
    names = _cells(lines[header], separator) if header is not None else []
    if titles := len(comments) + (first - 1 if names else first):
        notes.append(f"Title and comment rows passed over: {titles:,}.")
    lines, totals = lines[first:], 0
    while lines and re.match(r"(?i)\W*(grand |sub)?(total|sum|summe|mean|average)\b", lines[-1]):
        lines, totals = lines[:-1], totals + 1
    if not lines:
        raise ValueError(f"{path.name} has a header but no rows: it needs one for each event.")
    sample = [_cells(line, separator) for line in _both_ends(lines)]
    width = max(len(names), _usual_width(sample)[0])
    if not names and comments:  # NumPy writes its header as a comment
        last = [
            cell.strip("#% ")
            for cell in _cells(comments[-1].lstrip("% ").removeprefix("# "), separator)
        ]
        names = last if len(last) == width else []
    one_name_short = bool(names) and len(names) == width - 1
    if one_name_short and all(line[0] == '"' for line in lines[:SAMPLE]):
        names = ["", *names]  # R leaves the row names out of its header
    rows = [_padded(row, width) for row in sample]
    return Table(_padded(names, width), rows, lines, separator, notes, totals)


def _padded(row: list[str], width: int) -> list[str]:
    return row + [""] * (width - len(row))


def _cells(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        line, separator = " ".join(line.split()), " "
    row = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [""])
    return [cell.strip() for cell in row]


def _both_ends(lines: list[str]) -> list[str]:
    return lines if len(lines) <= 2 * SAMPLE else lines[:SAMPLE] + lines[-SAMPLE:]


def _usual_width(rows: list[list[str]]) -> tuple[int, float]:
    """The commonest number of cells among rows that hold a value, and the share that have it."""
    widths = Counter(len(row) for row in rows if any(map(kind_of, row)))
    width, count = max(widths.items(), key=lambda item: item[::-1], default=(1, 0))
    return width, count / len(rows)


def _separator(lines: list[str], decimal: str | None) -> str:
    sample = _both_ends(lines)
    data = [line for line in sample if re.search(r"\d", line)][-SAMPLE:] or sample
    for separator in "\t;|":
        width, share = _usual_width([_cells(line, separator) for line in data])
        if width > 1 and share >= 0.5:
            return separator
    values = [line.strip('" ') for line in data if kind_of(line.strip('" '))]
    with_commas = [line for line in data if "," in line and kind_of(line) and '"' not in line]
    if len(values) >= len(data) / 2 and not with_commas:
        return WHOLE_LINE
    if len(values) >= len(data) / 2 and not _commas_separate(sample, values, decimal):
        return WHOLE_LINE
    width, share = _usual_width([_cells(line, ",") for line in data])
    return "," if width > 1 and share >= 0.4 else SPACES


def _commas_separate(sample: list[str], values: list[str], decimal: str | None) -> bool:
    """Lines like "3,25" or "Jan 5, 2020" can be one value or two."""
    above = sample[: [line.strip('" ') for line in sample].index(values[0])]
    if above and "," in above[-1].strip(", "):
        return decimal != ","
    if any(kind_of(value) != "number" for value in values):
        return False
    if decimal or above:
        return decimal == "." and not above
    if any(re.search(r",0\d|^-?\d+$", value) for value in values):
        return False
    firsts = [value.split(",")[0] for value in values[:SAMPLE]]
    if any("." in value for value in values) or _count_up(firsts):
        return True  # the first column numbers the rows
    if len({value.split(",")[1] for value in values}) > min(9, len(values) - 1):
        return False  # too varied to be labels
    raise ValueError(
        f"a line such as {values[0]!r} may be one number with a decimal comma, or two columns: "
        "pass decimal=',' for the first, or decimal='.' and column=0 or 1 for the second."
    )


def _count_up(numbers: list[str]) -> bool:
    """Whether there are several, and each is one more than the one before."""
    if not all(re.fullmatch(r"[-+]?\d+", number) for number in numbers):
        return False
    successors = [str(int(number) + 1) for number in numbers[:-1]]
    return len(numbers) > 1 and numbers[1:] == successors


def _find_header(rows: list[list[str]], named: Sequence[str | int]) -> tuple[int | None, int]:
    """The positions of the header, if there is one, and of the first row of data."""
    body = [row for row in rows[len(rows) // 2 :] if any(map(kind_of, row))] or rows[-1:]
    width = _usual_width(body)[0]
    kinds = [[kind_of(cell) for cell in _padded(row, width)[:width]] for row in rows]

    def mostly_values(i: int) -> bool:
        cells = [row[i] for row in body if len(row) > i]
        return sum(bool(kind_of(cell)) for cell in cells) > len(body) / 2

    valued = [i for i in range(width) if mostly_values(i)]

    unnamed = ["", *map(str, range(width - 1))]
    if len(rows) > 1 and width > 1 and rows[0] == unnamed:
        return 0, 1  # the header that pandas gives to columns without names
    if not valued:
        return (None, 0) if re.search(r"\d", "".join(rows[0])) else (0, 1)

    def is_data(n: int) -> bool:
        return sum(bool(kinds[n][i]) for i in valued) > len(valued) / 2

    def is_text(n: int) -> bool:
        row = rows[n]
        has_value = any(kinds[n][i] for i in valued)
        blank = all(cell.lower() in MISSING for cell in row)
        if has_value or blank:
            return False
        mistyped = len(row) == width and all(re.fullmatch(MISTYPED, row[i]) for i in valued)
        return not mistyped

    def is_asked_for(n: int) -> bool:
        return any(plain(cell) == plain(str(name)) for cell in rows[n] for name in named)

    def filled(n: int) -> int:
        return sum(map(bool, rows[n][:width]))

    def names_a_time(n: int) -> bool:
        return any(map(is_time_name, rows[n]))

    def merit(n: int) -> tuple[bool, int, bool]:
        return is_asked_for(n), filled(n), names_a_time(n)

    first = next((n for n in range(len(rows)) if is_data(n)), len(rows))
    texts = [n for n in range(min(first + 8, len(rows))) if is_text(n)]
    above = [n for n in texts if n < first]
    # A title can hold a date, so the header may come after what looks like the first data.
    later = [n for n in texts if n > first and (is_asked_for(n) or names_a_time(n))]
    if later and not any(merit(n) >= merit(later[0]) for n in above):
        above = later[:1]
    if not above:
        return None, 0
    header = max(above, key=lambda n: (merit(n), n))
    if filled(header) < width / 2 and not is_asked_for(header):  # only a title
        return None, above[-1] + 1
    return header, header + 1
