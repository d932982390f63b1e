"""One text for each row, from a date and a time of day, or from a year, a month and so on.

Each column has a role: "date", "clock", or one of the parts from "year" to "second".
"""

import re
from collections.abc import Callable

from pplab_reader.column_names import CLOCK_PARTS, DATE_PARTS
from pplab_reader.spellings import (
    AFTER_CLOCK,
    FROM_PARTS,
    IN_CELLS,
    MIDNIGHT,
    PACKED,
    SIX_DIGITS,
    Patterns,
)
from pplab_reader.tables import Column, labels

UNREADABLE = "?"  # stands for an empty cell, which must spoil its row and not shorten the time


def joined(columns: list[Column], texts: list[list[str]]) -> tuple[list[str], Patterns]:
    """One timestamp for each row, joined from the columns' `texts`, and the spellings it can have.

    It has the date, then the time of day, and then any endings such as "PM" or a zone.
    """
    by_role: dict[str, list[str]] = {}
    endings = []
    for column, its_texts in zip(columns, texts, strict=True):
        if by_role and column.all_like(AFTER_CLOCK):
            endings.append(_change_each(_unreadable_if_empty, its_texts))
        else:
            by_role[_role(column, columns, taken=set(by_role))] = its_texts
    pieces = [piece for piece in (_date_texts(by_role), _clock_texts(by_role)) if piece]
    spellings = FROM_PARTS if "month" in by_role else IN_CELLS + PACKED
    return side_by_side(pieces + endings), spellings


def side_by_side(texts: list[list[str]], between: str = " ") -> list[str]:
    """Several columns of texts as one, joined row by row.

    >>> side_by_side([["9", "10"], ["30", "45"]], ":")
    ['9:30', '10:45']
    """
    if len(texts) == 1:
        return texts[0]
    return list(map(between.join, zip(*texts, strict=True)))


def _role(column: Column, columns: list[Column], taken: set[str]) -> str:
    """The first role that this one of the `columns` could have, and that is not `taken`."""
    for role in _possible_roles(column, is_first=column is columns[0], after_date="date" in taken):
        if role not in taken:
            return role
    raise ValueError(
        f"the columns {labels(columns)} do not make up one time: name a date and then a time of "
        "day, or a year, a month, a day and so on. Give a week or a quarter by its first day: work "
        "that out in pandas, and pass the DataFrame."
    )


def _possible_roles(column: Column, is_first: bool, after_date: bool) -> list[str]:
    """The roles that a column could have in a timestamp, in the order in which to try them.

    What it holds decides, or else its name. Failing both, it could be any part from the year to
    the second, or from the hour if it comes after a whole date.
    """
    widest = max(map(len, column.values), default=0)
    like_990201 = is_first and column.mostly_like(r"\d+") and widest == SIX_DIGITS
    if column.kind in ("date", "packed") or like_990201:
        return ["date"]
    if column.kind == "clock":
        return ["clock"]
    if column.means("other period"):  # such as a week
        return []
    parts = CLOCK_PARTS if after_date else DATE_PARTS + CLOCK_PARTS
    if column.part in parts:
        return [column.part]
    return parts


def _change_each(change: Callable[[str], str], texts: list[str]) -> list[str]:
    """Each of the texts after `change`, which for speed is called once for each distinct text."""
    changed = {text: change(text) for text in set(texts)}
    return [changed[text] for text in texts]


def _unreadable_if_empty(text: str) -> str:
    return text if text else UNREADABLE


def _padded_part(text: str) -> str:
    """A part of a date or a clock with at least two characters: "5" and "5.0" become "05".

    An empty text becomes `UNREADABLE`.
    """
    if not text:
        return UNREADABLE
    return re.sub(r"\.0+$", "", text).zfill(2)


def _padded_clock_part(text: str) -> str:
    """A part of a clock as `_padded_part` has it, but with a fraction padded too: "05.25"."""
    return re.sub(r"^(?=\d\.)", "0", _padded_part(text))


def _date_texts(by_role: dict[str, list[str]]) -> list[str]:
    """Each row's date, from the column of dates or as "year/month/day". It is [] with neither."""
    if "date" in by_role:
        dates = by_role["date"]
        if len(by_role) == 1 and not dates[0].isdecimal():  # there is nothing to join or to pad
            return dates
        return _change_each(_bare_date, dates)
    parts = [_change_each(_padded_part, by_role[part]) for part in DATE_PARTS if part in by_role]
    if not parts:
        return []
    if "year" not in by_role:
        parts.insert(0, [""] * len(parts[0]))  # which gives "/02/28"
    return side_by_side(parts, "/")


def _bare_date(text: str) -> str:
    """A date without a spreadsheet's changes: "201" becomes "000201", and an added "0:00" goes."""
    if re.fullmatch(r"\d{3,5}", text):
        return text.zfill(SIX_DIGITS)
    return re.sub(MIDNIGHT, "", text)


def _clock_texts(by_role: dict[str, list[str]]) -> list[str]:
    """Each row's time of day, from the column of clocks or from its parts. It is [] with none."""
    if "clock" in by_role:
        return _change_each(_unreadable_if_empty, by_role["clock"])
    parts = [by_role[part] for part in CLOCK_PARTS if part in by_role]
    if not parts:
        return []
    if len(parts) == 1:
        return _clocks_from_digits(parts[0])
    return side_by_side([_change_each(_padded_clock_part, part) for part in parts], ":")


def _clocks_from_digits(texts: list[str]) -> list[str]:
    """Times of day with colons, from a column like 13, 1345 or 134500.

    The widest number shows which of the three it is. Any other text gains no colons.

    >>> _clocks_from_digits(["1345", "5", "13.45"])
    ['13:45:00', '00:05:00', '13.45']
    """
    padded = [_padded_part(text) for text in set(texts)]
    widest = max((len(text) for text in padded if text.isdecimal()), default=2)
    width = min(widest + widest % 2, SIX_DIGITS)  # 2, 4 or 6

    def with_colons(text: str) -> str:
        """One text as "hh:mm:ss", if it is a whole number of at most six digits."""
        digits = _padded_part(text)
        if not digits.isdecimal() or len(digits) > SIX_DIGITS:
            return digits
        hhmmss = digits.zfill(width).ljust(SIX_DIGITS, "0")
        return f"{hhmmss[:2]}:{hhmmss[2:4]}:{hhmmss[4:]}"

    return _change_each(with_colons, texts)
