"""Guessing what separates the cells of a table's rows.

A "value" is a text that is a number, a date or a time of day, as against words.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from pplab_reader.spellings import kind_of
from pplab_reader.tables import NO_SEPARATOR, SAMPLE, SPACES, both_ends, cells_of

Kind = Callable[[str], str]  # `kind_of` with the caller's format: it gives "" for all but a value

# The share of the lines that a separator must cut into the same number of cells. Less would allow
# more ragged tables, and take more marks in text for separators. Commas are tried last of the
# marks, and are allowed more ragged rows, as when a note holds commas of its own.
LEAST_AGREEMENT = 0.5
LEAST_AGREEMENT_FOR_COMMAS = 0.4
MOST_LABELS = 9  # different numbers after a comma that could be labels, as the digits 1 to 9 could
ONLY_DECIMALS_HAVE = r",0\d|^-?\d+$"  # a zero that leads, as in "3,05", or no comma, as in "3"


def guess_separator(lines: list[str], decimal: str | None, kind: Kind) -> str:
    """The separator of the lines' cells, or `NO_SEPARATOR` if each line is a single value.

    Tabs, semicolons and bars are tried first, then single values, then commas, and last spaces.
    """
    sample = both_ends(lines)
    data = [line for line in sample if re.search(r"\d", line)][-SAMPLE:]
    if not data:
        data = sample

    for separator in "\t;|":
        if _divides(separator, data, kind, LEAST_AGREEMENT):
            return separator
    if _are_single_values(data, sample, decimal, kind):
        return NO_SEPARATOR
    if _divides(",", data, kind, LEAST_AGREEMENT_FOR_COMMAS):
        return ","
    return SPACES


def usual_width(lines: list[str], separator: str, kind: Kind) -> tuple[int, float]:
    """The commonest number of cells in lines that hold a value, and their share of all the lines.

    A tie goes to the greater number. If no line holds a value, the result is (1, 0).
    """
    lines_of_width = Counter[int]()
    for line in lines:
        cells = cells_of(line, separator)
        if any(kind(cell) for cell in cells):
            lines_of_width[len(cells)] += 1
    usual = max(lines_of_width, key=lambda width: (lines_of_width[width], width), default=1)
    return usual, lines_of_width[usual] / len(lines)


def _divides(separator: str, lines: list[str], kind: Kind, least_share: float) -> bool:
    """Whether at least that share of the lines have one width, above 1, with this separator."""
    width, share = usual_width(lines, separator, kind)
    return width > 1 and share >= least_share


def _are_single_values(data: list[str], sample: list[str], decimal: str | None, kind: Kind) -> bool:
    """Whether at least half of the `data` lines are each one value, and do not merely look it.

    "1 664.18" may be a row's number and then a value, and "3,25" may be two columns. `sample`
    holds the lines of `data`, with any others around them.
    """
    value_lines = [line for line in data if kind(line.strip('" '))]
    if len(value_lines) < len(data) / 2:
        return False
    first_words = [line.partition(" ")[0] for line in data]
    if all(" " in line for line in data) and are_successive(first_words):
        return False
    return not _commas_separate(sample, value_lines, decimal)


def _commas_separate(sample: list[str], value_lines: list[str], decimal: str | None) -> bool:
    """Whether lines that each read as one value, like "3,25" or "Jan 5, 2020", are two columns.

    A header decides, if `sample` has one above them. Without one, only numbers and clocks like
    "10:00:00,25" are in doubt. For those the caller's `decimal` decides, or else their digits.
    """
    has_unquoted_comma = any("," in line and '"' not in line for line in value_lines)
    if not has_unquoted_comma:
        return False

    lines_above = sample[: sample.index(value_lines[0])]
    if lines_above:
        header_has_two_names = "," in lines_above[-1].strip(", ")
        return header_has_two_names and decimal != ","

    values = [line.strip('" ') for line in value_lines]
    are_clocks = _are_clocks_with_doubtful_fractions(values)
    are_numbers = all(kind_of(value) == "number" for value in values)
    if not are_clocks and not are_numbers:
        return False
    if decimal:
        return decimal == "."
    return _digits_show_two_columns(values, are_clocks)


def _are_clocks_with_doubtful_fractions(values: list[str]) -> bool:
    """Whether all the values end like "10:00:00,25", where the 25 may be a column of its own.

    There is no doubt if all have three digits after the comma, or all six, as fractions in logs do.
    """
    if not all(re.search(r":\d\d,\d+$", value) for value in values):
        return False
    lengths = {len(value.rpartition(",")[2]) for value in values}
    all_milliseconds = lengths == {3}
    all_microseconds = lengths == {6}
    return not (all_milliseconds or all_microseconds)


def _digits_show_two_columns(values: list[str], are_clocks: bool) -> bool:
    """True if values like "3,25" are two columns, and False if their commas are decimal marks.

    If the digits show neither, an error asks for `decimal`. The values are all numbers, unless
    they `are_clocks` like "10:00:00,25".
    """
    if any(re.search(ONLY_DECIMALS_HAVE, value) for value in values):
        return False
    before_commas = [value.partition(",")[0] for value in values]
    if are_successive(before_commas):  # they are the rows' numbers
        return True
    if not are_clocks:
        if any("." in value for value in values):  # the dot is the decimal mark
            return True
        after_commas = {value.partition(",")[2] for value in values}
        if len(after_commas) > MOST_LABELS or len(after_commas) == len(values):
            return False  # they are too varied to be a column of labels
    raise ValueError(
        f"a line such as {values[0]!r} may be one value with a decimal comma, or two columns: "
        "pass decimal=',' for the first, or decimal='.' for the second."
    )


def are_successive(texts: Sequence[str]) -> bool:
    """Whether the texts are two or more whole numbers, and each is one more than the one before."""
    if not all(re.fullmatch(r"[-+]?\d{1,18}", text) for text in texts):
        return False
    successors = [str(int(text) + 1) for text in texts[:-1]]
    return len(texts) > 1 and list(texts[1:]) == successors
