"""From lines of text to a table: which lines are its rows, and what its columns are called."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial

from pplab_reader.header_row import find_header, name_each_column
from pplab_reader.separators import Kind, guess_separator
from pplab_reader.spellings import MISSING, Patterns, kind_of
from pplab_reader.tables import SAMPLE, SHORT_QUOTE, SPACES, Table, both_ends, cells_of

# All that an empty row may hold: spaces, separators, quotes, and the marks of a file's two ends.
BLANK = ' \t,;|"\x1a\xa0\ufeff'
# The start of a comment: #, // or %, but not a spreadsheet's #N/A or #REF!.
COMMENT = re.compile(r'[" ]*(#(?!N/A|[A-Z/0]+[!?])|//|%)')
# The start of a row like `#tag,2021-03-01`. The groups are the tag and the separator.
TAG = re.compile(r'"?\W([^\W_][^,;\t|]*)([,;\t|])')
FOOTER = re.compile(r'"?# [^\W\d]')  # the start of a last line like `# exported,2021-03-01`
TICKET_NUMBER = re.compile(r'"?#\d')  # the start of a row like `#123,2021-03-01`
STATED_SEPARATOR = re.compile(r'"?sep=([^"])"?[,;]*')  # a spreadsheet's first line, as in `sep=;`
TOTAL = re.compile(r"(?i)\W*(grand |sub)?(total|sum|summe|mean|average)\b")  # as in `Total,3227`
# A whole cell in quotes, such as `"a ""b"" c"`, with a separator or a line's end on each side.
QUOTED_CELL = re.compile(r'(?<![^,;\t|\n]) ?"[^"]*(?:""[^"]*)*"(?= ?(?![^,;\t|\n]))')
# What seems to be such a cell, but runs between two quotes that are each alone in their cell.
DITTO_MARKS = re.compile(r' ?"[,;\t|\n].*[,;\t|]"', re.DOTALL)


def as_table(
    lines: list[str], separator: str, named: Sequence[str | int], decimal: str | None, own: Patterns
) -> Table:
    """The lines as a table, without their comments, titles, header and rows of totals.

    `separator` is "" if it is not yet known. `named` holds the columns that the caller asked for,
    and `own` the pattern of the caller's format, if there is one.
    """
    notes = []
    kind = partial(kind_of, own=own)
    rows = _with_quotes_joined(lines)
    if inside_quotes := len(lines) - len(rows):
        notes.append(f"Lines inside quotes, and so part of the row before: {inside_quotes:,}.")
    lines = rows
    may_have_comments = any(map(COMMENT.match, lines))
    rows, comments = without_comments(lines) if may_have_comments else (_not_blank(lines), [])
    rows, separator = _rows_and_separator(rows, separator, decimal, kind)
    shape = _usual_shape(rows, separator, kind)
    if len(rows) > 1 and may_have_comments and shape and separator != SPACES:
        rows, comments = _comments_by_shape(lines, rows, shape, separator, kind, notes)

    header, first_row = find_header(rows[:SAMPLE], separator, named, kind)
    titles = first_row - 1 if header else first_row
    if passed_over := titles + len(comments):
        notes.append(f"Title and comment rows passed over: {passed_over:,}.")
    rows = rows[first_row:]

    losses = []
    if len(rows) > 1 and FOOTER.match(rows[-1]):
        losses.append(
            f"The last row was taken for a comment: {rows.pop()[:SHORT_QUOTE]!r}. If it is an "
            "event, load the file with pandas, and pass the DataFrame"
        )
    if totals := _totals_at_the_end(rows, shape, separator, kind):
        losses.append(f"Rows of totals at the end, which were skipped: {totals}")
        rows = rows[:-totals]
    if not rows:
        raise ValueError("the file has a header but no rows: it needs one for each event.")
    names = name_each_column(header, comments, rows, separator, kind)
    return Table(names, rows, separator, own, notes, losses)


def _rows_and_separator(
    rows: list[str], separator: str, decimal: str | None, kind: Kind
) -> tuple[list[str], str]:
    """The rows, and their separator: as a first line like `sep=;` states it, as given, or guessed.

    Such a first line is dropped. A lone line of numbers, such as `[1.5, 2.5]`, becomes a row for
    each number. It is an error if there are no rows.
    """
    if rows and (stated := STATED_SEPARATOR.fullmatch(rows[0])):
        separator = stated[1]
        rows = rows[1:]
    if len(rows) == 1:
        rows = [rows[0].strip("[](), ")]  # as Python prints a list
    if not any(rows):
        raise ValueError("the file holds no rows: it needs one for each event.")
    if not separator:
        separator = guess_separator(rows, decimal, kind)
    if len(rows) == 1:
        cells = cells_of(rows[0], separator)
        if all(kind(cell) == "number" for cell in cells):
            rows = cells
    return rows, separator


def _usual_shape(rows: list[str], separator: str, kind: Kind) -> tuple[str, ...]:
    """The kind of each cell, in the commonest sort of row that has a number, a date or a clock."""
    shapes = Counter(tuple(map(kind, cells_of(row, separator))) for row in both_ends(rows))
    return max(filter(any, shapes), key=lambda shape: shapes[shape], default=())


def _has_shape(row: str, shape: tuple[str, ...], separator: str, kind: Kind) -> bool:
    """Whether a row is shaped like the data, but for cells that are missing. Some value is not."""
    cells = cells_of(row, separator)
    if len(cells) != len(shape) or not any(map(kind, cells)):
        return False
    pairs = zip(cells, shape, strict=True)
    return all(kind(cell) == usual or cell.lower() in MISSING for cell, usual in pairs)


def _comments_by_shape(
    lines: list[str],
    rows: list[str],
    shape: tuple[str, ...],
    separator: str,
    kind: Kind,
    notes: list[str],
) -> tuple[list[str], list[str]]:
    """The rows and the comments among the lines, once the `shape` of the data is known.

    `rows` are those that their first characters suggested. Where the data begin with a value, no
    line that begins like a comment is a row. Where they begin with words, any line among them is
    that has their shape, such as "# 9 Diner,2021-03-01", unless it is one of them commented out.
    """
    suggested = set(rows)
    kept: list[str] = []
    comments = []
    rescued = []
    first_cells = {cells_of(row, separator)[0] for row in both_ends(rows)}
    for line in lines:
        if not COMMENT.match(line):
            if line in suggested:
                kept.append(line)
        elif shape[0]:
            comments.append(line)
        elif line in suggested:
            kept.append(line)
        elif cells_of(line.lstrip("#/% "), separator)[0] in first_cells:
            comments.append(line)
        elif kept and _has_shape(line, shape, separator, kind):
            kept.append(line)
            rescued.append(line)
        else:
            comments.append(line)
    if rescued:
        notes.append(
            f"Rows that begin like comments, but were read as data: {len(rescued):,} (the first is "
            f"{rescued[0][:SHORT_QUOTE]!r}). To leave them out, pass a DataFrame without them."
        )
    return kept, comments


def _totals_at_the_end(rows: list[str], shape: tuple[str, ...], separator: str, kind: Kind) -> int:
    """The number of rows at the very end that begin with a word like "Total" or "Mean".

    A row is no total if the word only begins a longer name, and it has the `shape` of the data,
    with a date. Dates have no sum, whereas numbers and times of day may.
    """
    totals = 0
    for row in reversed(rows):
        if not TOTAL.match(row):
            break
        is_a_name = not TOTAL.fullmatch(cells_of(row, separator)[0].rstrip(":"))
        if is_a_name and "date" in shape and _has_shape(row, shape, separator, kind):
            break
        totals += 1
    return totals


def _with_quotes_joined(lines: list[str]) -> list[str]:
    """The lines, with those that a properly quoted cell runs over joined into one by spaces."""
    some_quote_is_open = any(line.count('"') % 2 == 1 for line in lines if '"' in line)
    if not some_quote_is_open:
        return lines
    return QUOTED_CELL.sub(_on_one_line, "\n".join(lines)).split("\n")


def _on_one_line(cell: re.Match[str]) -> str:
    """A quoted cell with spaces for its line breaks, unless its quotes are two ditto marks."""
    if DITTO_MARKS.fullmatch(cell[0]):
        return cell[0]
    return cell[0].replace("\n", " ")


def without_comments(lines: list[str]) -> tuple[list[str], list[str]]:
    """Two lists: the lines that are neither blank nor comments, and the comments.

    If most lines look like comments, and the last of those begins like "#123", then they are
    numbered rows, and no line is a comment.
    """
    lines = _not_blank(lines)
    comments = [line for line in filter(COMMENT.match, lines) if not _is_tagged_row(line)]
    if not comments:
        return lines, []
    if len(comments) > len(lines) / 2 and TICKET_NUMBER.match(comments[-1]):
        return lines, []
    unwanted = set(comments)
    return [line for line in lines if line not in unwanted], comments


def _not_blank(lines: list[str]) -> list[str]:
    return [line for line in lines if line.strip(BLANK)]


def _is_tagged_row(line: str) -> bool:
    """Whether a line that begins like a comment is a row with a tag, such as `#tag,2021-03-01`.

    No space follows the mark, the tag is not a value that was commented out, and a cell has a date.
    """
    start = TAG.match(line)
    if not start:
        return False
    tag, separator = start.groups()
    if kind_of(tag):  # it is a number, a date or a time of day
        return False
    return any(kind_of(cell) == "date" for cell in cells_of(line, separator))
