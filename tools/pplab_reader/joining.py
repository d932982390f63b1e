"""One text for each row, from a date and a time of day, or from a year, a month and so on."""

import re
from collections.abc import Callable

from pplab_reader.column_names import PARTS
from pplab_reader.columns import MIDNIGHT
from pplab_reader.spellings import AFTER_CLOCK, FROM_PARTS, IN_CELLS, PACKED, Patterns
from pplab_reader.tables import Column, labels


def joined(columns: list[Column], texts: list[list[str]]) -> tuple[list[str], Patterns]:
    """The texts, and the spellings that they can have."""
    cells: dict[str, list[str]] = {}
    endings = []
    for column, its_texts in zip(columns, texts, strict=True):
        if cells and column.share(AFTER_CLOCK) == 1:
            endings.append(_each(lambda text: text or "?", its_texts))
        else:
            cells[_role(column, columns, set(cells))] = its_texts
    pieces = [piece for piece in (_date(cells), _clock(cells)) if piece]
    spellings = FROM_PARTS if "month" in cells else IN_CELLS + PACKED
    return side_by_side(pieces + endings), spellings


def side_by_side(texts: list[list[str]], between: str = " ") -> list[str]:
    if len(texts) == 1:
        return texts[0]
    return list(map(between.join, zip(*texts, strict=True)))


def _role(column: Column, columns: list[Column], taken: set[str]) -> str:
    """What a column holds shows its role, or else its name, or else its place among the others."""
    six_digits = max(map(len, column.values), default=0) == 6 and column is columns[0]
    order = list(PARTS)[3:] if "date" in taken else list(PARTS)
    if column.kind in ("date", "packed") or (column.kind == "number" and six_digits):
        order = ["date"]
    elif column.kind == "clock":
        order = ["clock"]
    elif column.means("other period"):
        order = []
    elif column.part in order:
        order = [column.part]
    if free := [role for role in order if role not in taken]:
        return free[0]
    raise ValueError(
        f"the columns {labels(columns)} do not make up one time: name a date and then a time of "
        "day, or a year, a month, a day and so on. Give a week or a quarter by its first day."
    )


def _each(change: Callable[[str], str], texts: list[str]) -> list[str]:
    changed = {text: change(text) for text in set(texts)}
    return [changed[text] for text in texts]


def _part(text: str) -> str:
    """An empty cell must spoil its row, and not shorten the time."""
    return re.sub(r"\.0+$", "", text).zfill(2) if text else "?"


def _date(cells: dict[str, list[str]]) -> list[str]:
    if "date" in cells:
        if len(cells) == 1 and not cells["date"][0].isdecimal():
            return cells["date"]
        return _each(_bare_date, cells["date"])
    parts = [_each(_part, cells[part]) for part in ("year", "month", "day") if part in cells]
    if parts and "year" not in cells:
        parts.insert(0, [""] * len(parts[0]))
    return side_by_side(parts, "/") if parts else []


def _bare_date(text: str) -> str:
    """A spreadsheet adds a midnight to a date, and drops the leading zeros of 000201."""
    return text.zfill(6) if re.fullmatch(r"\d{3,5}", text) else re.sub(MIDNIGHT, "", text)


def _clock(cells: dict[str, list[str]]) -> list[str]:
    if "clock" in cells:
        return _each(lambda text: text or "?", cells["clock"])
    parts = [cells[part] for part in ("hour", "minute", "second") if part in cells]
    if len(parts) != 1:
        padded = [_each(lambda text: re.sub(r"^(?=\d\.)", "0", _part(text)), p) for p in parts]
        return side_by_side(padded, ":") if parts else []
    digits = [len(_part(text)) for text in set(parts[0]) if _part(text).isdecimal()]
    width = min(6, 2 * ((max(digits, default=2) + 1) // 2))

    def with_colons(text: str) -> str:
        """From 13, 1345 or 134500, as wide as the column's widest."""
        if not (whole := _part(text)).isdecimal() or len(whole) > 6:
            return whole
        return ":".join(re.findall("..", whole.zfill(width).ljust(6, "0")))

    return _each(with_colons, parts[0])
