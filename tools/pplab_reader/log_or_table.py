"""Deciding whether a file with timestamps is better read as a table or as a log."""

import re
from collections import Counter

from pplab_reader.log_stamps import SEARCHED, clocks_stand_apart, place_of
from pplab_reader.spellings import AFTER_CLOCK, kind_of
from pplab_reader.tables import SPACES, Table, both_ends, cells_of

FEWEST_STAMPED_LINES = 2  # of a log, since a single timestamp may be a title's
# The share of its rows that a regular table has alike. Less would allow more ragged tables, and
# take more logs with long messages for tables.
REGULAR = 0.7


def table_suits(table: Table, sample: list[str], spelling: re.Pattern[str]) -> bool:
    """Whether the file is better read as this table than as a log with timestamps in `spelling`.

    `sample` holds lines of the file, including any that the table took for its titles.
    """
    rows = both_ends(table.lines)
    matches = [match for row in rows if (match := spelling.search(row, 0, SEARCHED))]
    if len(matches) <= len(rows) / 2:
        # Most rows have no timestamp. They are a table's, or else they continue a log's messages.
        is_regular = _is_regular(table, rows)
        stamped_lines = [line for line in sample if spelling.search(line, 0, SEARCHED)]
        return is_regular or len(stamped_lines) < FEWEST_STAMPED_LINES

    if table.separator != SPACES and _header_names_a_time(table, spelling):
        return True
    labelled = [match for match in matches if place_of(match, "first") not in ("start", "first")]
    if len(labelled) > len(rows) / 2:  # as in `"time": "2021-03-01"`, which no table's cell has
        return False
    if table.separator == SPACES:
        return len(matches) == len(rows) and _timestamps_line_up(table, matches)
    whole = [match for match in matches if _lies_in_cells(match, table, numbers_count=True)]
    return len(whole) > len(matches) / 2


def _is_regular(table: Table, rows: list[str]) -> bool:
    """Whether the table has a column that is largely of numbers, of dates or of times of day.

    If spaces separate the cells, these `rows` of it must also be largely of one width.
    """
    rows_of_width = Counter(len(cells_of(row, table.separator)) for row in rows)
    if table.separator == SPACES and max(rows_of_width.values()) <= REGULAR * len(rows):
        return False
    return any(column.kind != "" and column.held > REGULAR for column in table.columns)


def _header_names_a_time(table: Table, spelling: re.Pattern[str]) -> bool:
    """Whether a column has a name like "time" or "year", in a header that holds no timestamp.

    A header with a timestamp is more likely the first line of a log.
    """
    names_a_time = any(column.means("time") or column.part for column in table.columns)
    return names_a_time and not spelling.search(" ".join(table.names))


def _timestamps_line_up(table: Table, matches: list[re.Match[str]]) -> bool:
    """Whether a table that is split at spaces keeps every matched timestamp whole, in one place.

    Each must lie in cells of its own, after the same number of words. If the lines have a time of
    day apart from the date, the table must have a column for it.
    """
    # In "2021-03-01 4.44" a size can pass for a clock. A header, or a minute of 60 or more, shows
    # that such a number belongs in a cell of its own.
    minutes = [int(match["minute"]) for match in matches if match.groupdict().get("minute")]
    numbers_count = any(table.names) or any(minute >= 60 for minute in minutes)
    all_whole = all(_lies_in_cells(match, table, numbers_count) for match in matches)

    words_before = {len(match.string[: match.start()].split()) for match in matches}
    has_clock_column = any(column.kind == "clock" for column in table.columns)
    clock_is_lost = clocks_stand_apart(matches) and not has_clock_column
    return all_whole and len(words_before) == 1 and not clock_is_lost


def _lies_in_cells(match: re.Match[str], table: Table, numbers_count: bool) -> bool:
    """Whether all of a matched timestamp lies in cells of its row that hold nothing else.

    Those are cells of dates, of times of day and of endings like "PM", and if `numbers_count` also
    cells of plain numbers. Only letters and digits are compared.
    """
    fit_cells = []
    for cell in cells_of(match.string, table.separator):
        kind = kind_of(cell, table.own)
        is_fit = numbers_count if kind == "number" else kind != ""
        if is_fit or re.fullmatch(AFTER_CLOCK, cell):
            fit_cells.append(cell)
    return re.sub(r"\W", "", match[0]) in re.sub(r"\W", "", "".join(fit_cells))
