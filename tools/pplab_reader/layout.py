"""From lines of text to a table: its rows, its separator and its header."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from pplab_reader.column_names import means, plain
from pplab_reader.spellings import MISSING, Patterns, kind_of
from pplab_reader.tables import NO_SEPARATOR, SAMPLE, SPACES, Table, both_ends, cells_of

Kind = Callable[[str], str]

COMMENT = re.compile(r'[" ]*(#(?!N/A|[A-Z/0]+[!?])|//|%)')  # but not a spreadsheet's #N/A or #REF!
TOTAL = re.compile(r"(?i)\W*(grand |sub)?(total|sum|summe|mean|average)\b")
MISTYPED = r"\W*\d[\d\W]*\w?"  # more like a spoilt value than a name
QUOTED_CELL = re.compile(r'(?<![^,;\t|\n]) ?"[^"]*(?:""[^"]*)*"(?= ?(?![^,;\t|\n]))')
DITTO_MARKS = re.compile(r' ?"[,;\t|\n].*[,;\t|]"', re.DOTALL)  # each quote is alone in its cell
MOST_COLUMNS = 2000


def as_table(
    lines: list[str], separator: str, named: Sequence[str | int], decimal: str | None, own: Patterns
) -> Table:
    """`named` holds the columns that the user asked for, and `separator` is "" if not known."""
    notes, kind = list[str](), partial(kind_of, own=own)
    rows = _with_quotes_joined(lines)
    if inside := len(lines) - len(rows):
        notes.append(f"Lines inside quotes, and so part of the row before: {inside:,}.")
    rows, comments = without_comments(rows)
    if rows and (stated := re.fullmatch(r'"?sep=([^"])"?[,;]*', rows[0])):
        rows, separator = rows[1:], stated[1]
    if len(rows) == 1:
        rows = [rows[0].strip("[](), ")]  # as Python prints a list
    if not any(rows):
        raise ValueError("the file holds no rows: it needs one for each event.")
    separator = separator or _separator(rows, decimal, kind)
    if len(rows) == 1 and all(kind(cell) == "number" for cell in cells_of(rows[0], separator)):
        rows = cells_of(rows[0], separator)  # a list of times on one line

    names, first = _header(rows[:SAMPLE], separator, named, kind)
    if titles := len(comments) + first - bool(names):
        notes.append(f"Title and comment rows passed over: {titles:,}.")
    last = len(rows)
    while last > first and TOTAL.match(rows[last - 1]):
        last -= 1
    if last == first:
        raise ValueError("the file has a header but no rows: it needs one for each event.")
    losses = [f"Rows of totals at the end, which were skipped: {len(rows) - last}"] * (
        last < len(rows)
    )
    rows = rows[first:last]
    names = _name_each_column(names, comments, rows, separator, kind)
    return Table(names, rows, separator, own, notes, losses)


def _with_quotes_joined(lines: list[str]) -> list[str]:
    """A cell that is properly quoted may run over several lines."""
    if not any(line.count('"') % 2 for line in lines if '"' in line):
        return lines

    def on_one_line(cell: re.Match[str]) -> str:
        return cell[0] if DITTO_MARKS.fullmatch(cell[0]) else cell[0].replace("\n", " ")

    return QUOTED_CELL.sub(on_one_line, "\n".join(lines)).split("\n")


def without_comments(lines: list[str]) -> tuple[list[str], list[str]]:
    """The lines that hold something, and apart from them the comments."""
    lines = [line for line in lines if line.strip(' \t,;|"\x1a\xa0\ufeff')]
    comments = [line for line in filter(COMMENT.match, lines) if not _is_tagged_row(line)]
    numbered = len(comments) > len(lines) / 2 and re.match(r'"?#\d', comments[-1])  # as in "#123"
    if not comments or numbered:
        return lines, []
    unwanted = set(comments)
    return [line for line in lines if line not in unwanted], comments


def _is_tagged_row(line: str) -> bool:
    """As in `#tag,2021-03-01`, where no space follows the mark and no value is commented out."""
    first = re.match(r'"?\W([^\W_][^,;\t|]*)([,;\t|])', line)
    if not first or kind_of(first[1]):
        return False
    return any(kind_of(cell) == "date" for cell in cells_of(line, first[2]))


def _usual_width(lines: list[str], separator: str, kind: Kind) -> tuple[int, float]:
    """The commonest number of cells among rows that hold a value, and the share that have it."""
    rows = (cells_of(line, separator) for line in lines)
    widths = Counter(len(row) for row in rows if any(map(kind, row)))
    width, count = max(widths.items(), key=lambda item: item[::-1], default=(1, 0))
    return width, count / len(lines)


def _separator(lines: list[str], decimal: str | None, kind: Kind) -> str:
    sample = both_ends(lines)
    data = [line for line in sample if re.search(r"\d", line)][-SAMPLE:] or sample

    def divides(separator: str, least: float) -> bool:
        width, share = _usual_width(data, separator, kind)
        return width > 1 and share >= least

    for separator in "\t;|":
        if divides(separator, 0.5):
            return separator
    values = [line for line in data if kind(line.strip('" '))]
    numbered = all(" " in line for line in data) and _count_up([s.partition(" ")[0] for s in data])
    if (
        len(values) >= len(data) / 2
        and not numbered
        and not _commas_separate(sample, values, decimal)
    ):
        return NO_SEPARATOR
    return "," if divides(",", 0.4) else SPACES


def _commas_separate(sample: list[str], lines: list[str], decimal: str | None) -> bool:
    """Lines like "3,25" or "Jan 5, 2020" can be one value or two."""
    if not any("," in line and '"' not in line for line in lines):
        return False
    above, values = sample[: sample.index(lines[0])], [line.strip('" ') for line in lines]
    if above and "," in above[-1].strip(", "):  # the header has two names
        return decimal != ","
    ends = {len(value.rpartition(",")[2]) for value in values}
    fractions = all(re.search(r":\d\d,\d+$", value) for value in values) and ends not in ({3}, {6})
    if above or not (fractions or all(kind_of(value) == "number" for value in values)):
        return False
    if decimal:
        return decimal == "."
    if any(re.search(r",0\d|^-?\d+$", value) for value in values):  # as only decimals would be
        return False
    firsts, _, seconds = zip(*(value.partition(",") for value in values), strict=True)
    if _count_up(firsts) or (any("." in value for value in values) and not fractions):
        return True
    if len(set(seconds)) > min(9, len(values) - 1) and not fractions:  # too varied to be labels
        return False
    raise ValueError(
        f"a line such as {values[0]!r} may be one value with a decimal comma, or two columns: "
        "pass decimal=',' for the first, or decimal='.' for the second."
    )


def _count_up(numbers: Sequence[str]) -> bool:
    """Whether there are several, and each is one more than the one before."""
    if not all(re.fullmatch(r"[-+]?\d{1,18}", number) for number in numbers):
        return False
    successors = [str(int(number) + 1) for number in numbers[:-1]]
    return len(numbers) > 1 and list(numbers[1:]) == successors


def _header(
    lines: list[str], separator: str, named: Sequence[str | int], kind: Kind
) -> tuple[list[str], int]:
    """The names in the header, if there is one, and the position of the first row of data."""
    rows = [cells_of(line, separator)[:MOST_COLUMNS] for line in lines]
    held = [{i for i, cell in enumerate(row) if kind(cell)} for row in rows]  # where its values are
    body = [n for n in range(len(rows) // 2, len(rows)) if held[n]] or [len(rows) - 1]
    width = _usual_width([lines[n] for n in body], separator, kind)[0]
    tally = Counter(i for n in body for i in held[n] if i < width)
    valued = {i for i in tally if tally[i] > len(body) / 2}

    if len(rows) > 1 and width > 1 and rows[0] == ["", *map(str, range(width - 1))]:
        return rows[0], 1  # the header that pandas gives to columns without names
    if not valued:
        return ([], 0) if re.search(r"\d", lines[0]) else (rows[0], 1)

    def is_text(n: int) -> bool:
        row = rows[n]
        blank = all(cell.lower() in MISSING for cell in row)
        mistyped = len(row) == width and all(re.fullmatch(MISTYPED, row[i][:80]) for i in valued)
        return not (held[n] & valued or blank or mistyped)

    def merit(n: int) -> tuple[bool, int, bool]:
        """Whether it has a name that was asked for, how many names, and whether one is a time's."""
        names = _names_in(lines[n], separator, width)
        asked_for = not {plain(str(name)) for name in named}.isdisjoint(map(plain, rows[n]))
        names = rows[n] if asked_for and not names else names
        return asked_for, sum(map(bool, names[:width])), any(means(name, "time") for name in names)

    is_data = [len(places & valued) > len(valued) / 2 for places in held]
    first = is_data.index(True) if any(is_data) else len(rows)
    merits = {n: merit(n) for n in range(min(first + 8, len(rows))) if is_text(n)}
    above = [n for n in merits if n < first]
    # A title can hold a date, so the header may come after what looks like the first data.
    later = [n for n, (asked_for, _, timed) in merits.items() if n > first and (asked_for or timed)]
    if later and not any(merits[n] >= merits[later[0]] for n in above):
        above = later[:1]
    if not above:
        return [], 0
    header = max(above, key=lambda n: (merits[n], n))
    asked_for, filled, _ = merits[header]
    if filled < width / 2 and not asked_for:  # only a title
        return [], above[-1] + 1
    return _names_in(lines[header], separator, width) or rows[header], header + 1


def _names_in(line: str, separator: str, width: int) -> list[str]:
    """Between spaces, names may hold spaces too. More words than that explains are prose."""
    names = cells_of(line, separator)
    if separator != SPACES or len(names) <= width:
        return names
    readings = (re.split(gap, line.strip()) for gap in (r"\s\s+", r"\s(?![\s(\[])"))
    return next(([name.strip() for name in names] for names in readings if len(names) == width), [])


def _name_each_column(
    names: list[str], comments: list[str], rows: list[str], separator: str, kind: Kind
) -> list[str]:
    """One name for each column, where the header has fewer or there is none."""
    width = max(len(names), _usual_width(both_ends(rows), separator, kind)[0])
    if width > MOST_COLUMNS:
        raise ValueError(f"the file has {width:,} columns: save just the column of times.")
    if not names and comments:  # NumPy writes its header as a comment
        last = cells_of(comments[-1].lstrip("% ").removeprefix("# "), separator)
        names = [name.strip("#% ") for name in last] if len(last) == width else []
    firsts = [cells_of(row, separator)[0] for row in rows[:SAMPLE]]
    numbered = separator == SPACES and _count_up(firsts)
    if names and len(names) == width - 1 and (numbered or all(r[0] == '"' for r in rows[:SAMPLE])):
        names = ["", *names]  # R and pandas leave the row names out of the header
    kinds = list(map(kind, cells_of(rows[0], separator)))
    for i in range(1, len(kinds)):
        if separator == SPACES and len(names) < width and kinds[i - 1 : i + 1] == ["date", "clock"]:
            names.insert(i, "")  # a space has cut a timestamp in two
    return names + [""] * (width - len(names))
