"""Finding a table's header among its first rows, and giving each column a name.

A "value" is a cell that is a number, a date or a time of day, as against words. A table's "value
columns" are the positions at which most of its rows of data have one.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pplab_reader.column_names import means, plain
from pplab_reader.separators import Kind, are_successive, usual_width
from pplab_reader.spellings import LONGEST, MISSING
from pplab_reader.tables import SAMPLE, SPACES, WITH_PANDAS, both_ends, cells_of

MISTYPED = r"\W*\d[\d\W]*\w?"  # as in "~1.5" or "12x": more like a spoilt value than a name
# Two ways to part names that hold spaces: at wide gaps, as in "pulse size   time", and at any gap
# but one before a bracket, as in "size time (s)".
GAPS_BETWEEN_NAMES = (r"\s\s+", r"\s(?![\s(\[])")
MOST_COLUMNS = 2000  # since the work of examining a table grows with its width
# The rows, from the first that looks like data, in which a header is still sought. More would allow
# longer titles, and take more rows of words among the data for a header.
ROWS_INTO_DATA = 8


class _Merit(NamedTuple):
    """How like a header a row is. Merits are compared field by field, in this order."""

    asked_for: bool  # whether it has a name that the caller asked for
    name_count: int
    names_a_time: bool


def find_header(
    lines: list[str], separator: str, named: Sequence[str | int], kind: Kind
) -> tuple[list[str], int]:
    """The names in the header, or [] if there is none, and the position of the first row of data.

    `lines` holds the table's first lines, and `named` the columns that the caller asked for.
    """
    rows = [cells_of(line, separator)[:MOST_COLUMNS] for line in lines]
    value_positions = [_positions_of_values(row, kind) for row in rows]
    width, value_columns = _shape_of_data(lines, value_positions, separator, kind)
    if _has_pandas_header(rows, width):
        return rows[0], 1
    if not value_columns:  # with no data to go by, a first line without digits is the header
        if re.search(r"\d", lines[0]):
            return [], 0
        return rows[0], 1

    # Weigh each row of words that lies above the data, or just inside it.
    first_data = _first_row_of_data(value_positions, value_columns)
    merits = {}
    for n, row in enumerate(rows[: first_data + ROWS_INTO_DATA]):
        has_data = bool(value_positions[n] & value_columns)
        if not has_data and not _is_spoilt_data(row, width, value_columns):
            merits[n] = _merit(row, _names_in(lines[n], separator, width), width, named)
    candidates = _possible_headers(merits, first_data)
    if not candidates:
        return [], 0

    best = max(candidates, key=lambda n: (merits[n], n))  # a tie goes to the later row
    only_a_title = merits[best].name_count < width / 2 and not merits[best].asked_for
    if only_a_title:
        return [], candidates[-1] + 1
    names = _names_in(lines[best], separator, width)
    if not names:  # the line has too many words for the columns, so each word is taken for a name
        names = rows[best]
    return names, best + 1


def _positions_of_values(row: list[str], kind: Kind) -> set[int]:
    """The positions of the row's cells that are numbers, dates or times of day."""
    return {i for i, cell in enumerate(row) if kind(cell)}


def _shape_of_data(
    lines: list[str], value_positions: list[set[int]], separator: str, kind: Kind
) -> tuple[int, set[int]]:
    """The usual number of cells in a row of data, and the positions at which most have a value.

    To keep clear of titles, it goes by the lines in the later half that have values, or by the last
    line if none has. `value_positions` says where each line's values are.
    """
    later_half = range(len(lines) // 2, len(lines))
    data = [n for n in later_half if value_positions[n]]
    if not data:
        data = [len(lines) - 1]
    width, _ = usual_width([lines[n] for n in data], separator, kind)
    values_at = Counter[int]()
    for n in data:
        values_at.update(value_positions[n])
    return width, {i for i in values_at if i < width and values_at[i] > len(data) / 2}


def _has_pandas_header(rows: list[list[str]], width: int) -> bool:
    """Whether the rows begin with `,0,1,2`, which pandas writes above columns without names."""
    header = ["", *map(str, range(width - 1))]
    return len(rows) > 1 and width > 1 and rows[0] == header


def _first_row_of_data(value_positions: list[set[int]], value_columns: set[int]) -> int:
    """The position of the first row with values in most of the value columns, or else the end."""
    for n, positions in enumerate(value_positions):
        if len(positions & value_columns) > len(value_columns) / 2:
            return n
    return len(value_positions)


def _is_spoilt_data(row: list[str], width: int, value_columns: set[int]) -> bool:
    """Whether a row without values is still data: all missing like "NA", or mistyped like "~1.5".

    A mistyped row has the data's `width`, and such a cell in each of the value columns.
    """
    if all(cell.lower() in MISSING for cell in row):
        return True
    if len(row) != width:
        return False
    return all(re.fullmatch(MISTYPED, row[i][:LONGEST]) for i in value_columns)


def _merit(row: list[str], names: list[str], width: int, named: Sequence[str | int]) -> _Merit:
    """How like a header a row is, given the `names` that were found in it, which are [] for prose.

    The cells of prose count as names after all if one of them is among the caller's `named`.
    """
    wanted = {plain(str(name)) for name in named}
    asked_for = any(plain(cell) in wanted for cell in row)
    if asked_for and not names:
        names = row
    return _Merit(
        asked_for=asked_for,
        name_count=sum(name != "" for name in names[:width]),
        names_a_time=any(means(name, "time") for name in names),
    )


def _possible_headers(merits: dict[int, _Merit], first_data: int) -> list[int]:
    """The positions of the rows that could be the header, among those whose `merits` are given.

    They are the rows above the first data. But a title can hold a date, and so pass for data. The
    first later row that names a time, or a column that was asked for, therefore takes their place
    if it has more merit than them all.
    """
    above = [n for n in merits if n < first_data]
    for n, merit in merits.items():
        if n > first_data and (merit.asked_for or merit.names_a_time):
            beats_those_above = all(merit > merits[earlier] for earlier in above)
            return [n] if beats_those_above else above
    return above


def _names_in(line: str, separator: str, width: int) -> list[str]:
    """The names in a line that may be the header of `width` columns, or [] if it is prose.

    They are its cells, unless spaces separate them and there are too many. Then a name may hold
    spaces, as "time (s)" does, and the line is prose if no way to part it gives `width` names.
    """
    cells = cells_of(line, separator)
    if separator != SPACES or len(cells) <= width:
        return cells
    for gap in GAPS_BETWEEN_NAMES:
        names = re.split(gap, line.strip())
        if len(names) == width:
            return [name.strip() for name in names]
    return []


def name_each_column(
    header: list[str], comments: list[str], rows: list[str], separator: str, kind: Kind
) -> list[str]:
    """One name for each column of the rows, with "" for each that the header does not name."""
    row_width, _ = usual_width(both_ends(rows), separator, kind)
    width = max(len(header), row_width)
    if width > MOST_COLUMNS:
        raise ValueError(f"the file has {width:,} columns, which is too many. {WITH_PANDAS}")

    names = list(header)
    if not names and comments:  # NumPy writes its header as a comment
        names = _names_in_comment(comments[-1], separator, width, kind)
    if names and len(names) == width - 1 and _begin_with_row_names(rows[:SAMPLE], separator):
        names.insert(0, "")  # R and pandas leave the row names out of the header
    if separator == SPACES:
        for position in _clocks_after_dates(cells_of(rows[0], separator), kind):
            if len(names) < width:
                names.insert(position, "")  # a space has cut a timestamp with one name in two
    return names + [""] * (width - len(names))


def _names_in_comment(comment: str, separator: str, width: int, kind: Kind) -> list[str]:
    """The names in a comment like "# time size", or [] unless it has `width` and no date."""
    cells = cells_of(comment.lstrip("% ").removeprefix("# "), separator)
    if len(cells) != width or "date" in map(kind, cells):
        return []
    return [cell.strip("#% ") for cell in cells]


def _begin_with_row_names(rows: list[str], separator: str) -> bool:
    """Whether the rows seem to begin with names or numbers of their own.

    R starts every row with a quote, and pandas prints successive numbers followed by spaces.
    """
    if all(row.startswith('"') for row in rows):
        return True
    return separator == SPACES and are_successive([cells_of(row, separator)[0] for row in rows])


def _clocks_after_dates(cells: list[str], kind: Kind) -> list[int]:
    """The positions of the cells that are a time of day, and come straight after a date."""
    kinds = [kind(cell) for cell in cells]
    return [i for i in range(1, len(kinds)) if kinds[i - 1] == "date" and kinds[i] == "clock"]
