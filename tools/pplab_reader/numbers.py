"""Reading a column of plain numbers, with either decimal mark."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pplab.model.arguments import Floats
from pplab_reader.dates import DAY, SECOND
from pplab_reader.spellings import UNIT, UNITS

LARGEST = 1e100
GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"  # whole thousands, as in 12,345


class Format(NamedTuple):
    """A way of writing a moment as a number, which is read so only if the user says so."""

    words: str
    looks: str
    zero: int = 0  # in microseconds since 1970
    length: int = 0  # of its unit, in microseconds


FORMATS = {
    "unix": Format("Unix times", r"([3-9]\d{8}|[12]\d{9})(\.\d+)?", 0, SECOND),
    "unix ms": Format("Unix times in milliseconds", r"([3-9]\d{11}|[12]\d{12})(\.\d*)?", 0, 1000),
    "excel": Format("a spreadsheet's dates", r"[1-7]\d{4}(\.\d+)?", -25_569 * DAY, DAY),
    "%Y%m": Format("years and months", r"(19|20)\d\d(0[1-9]|1[0-2])"),
    "%H%M": Format("hours and minutes", r"([01]\d|2[0-3])[0-5]\d"),
}


def format_suggested(values: list[str]) -> str | None:
    """The format that nearly all these numbers look like."""
    for name, format in FORMATS.items():
        alike = [value for value in values if re.fullmatch(format.looks, value.replace(",", "."))]
        padded = name != "%H%M" or any(value[0] == "0" for value in alike)  # and so no years
        if padded and len(alike) > 0.9 * len(values):
            return name
    return None


def read_numbers(cells: list[str], decimal: str | None, separator: str) -> Floats:
    """NaN where a row holds no number."""
    if decimal != ",":
        with suppress(ValueError):  # the usual case, and the quick one
            return _finite(np.array(cells, dtype=object).astype(float))
    texts, everything = pd.Series(cells, dtype=object), "\n".join(cells)
    if units := set(re.findall(rf"(?m)(?<=\d) ?({UNIT})$", everything)):
        _require_one_unit(units)
        texts = texts.str.replace(rf"(?<=\d) ?({UNIT})$", "", regex=True)
    if any(mark in everything for mark in "'’ \xa0\u202f−"):
        texts = texts.str.replace("(?<=\\d)['’ \xa0\u202f](?=\\d{3})", "", regex=True)
        texts = texts.str.replace("−", "-")
    if "," in everything or decimal == ",":
        comma = (decimal or _decimal_mark(texts, separator)) == ","
        thousands = r"\." if comma else ","
        # A mark that does not stand between thousands is a decimal mark, whichever it is.
        grouped = texts.str.fullmatch(GROUPED % thousands + r"(?:[.,]\d+)?")
        texts = texts.mask(grouped, texts.str.replace(thousands, "", regex=True))
        texts = texts.str.replace(",", ".")
    return _finite(np.array([_float(text) for text in texts.to_numpy()]))


def _finite(values: Floats) -> Floats:
    return np.where(abs(values) < LARGEST, values, np.nan)


def _float(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def _require_one_unit(written: set[str]) -> None:
    units = [name for name, ways in UNITS.items() if any(re.fullmatch(ways, w) for w in written)]
    if len(units) > 1:
        raise ValueError(
            f"the numbers are in several units, {' and '.join(units)}: write them all in one."
        )


def _decimal_mark(texts: Any, separator: str) -> str:
    marked = texts[texts.str.fullmatch(r"[-+]?[\d.]*,[\d.,]+(?:[eE][-+]?\d+)?")]
    if marked.empty or marked.str.contains(r",[^.,]*[.,]").any():  # 1,234.5 or 1,234,567
        return "."
    if separator == ";" or not marked.str.fullmatch(GROUPED % ",").all():
        return ","
    if texts.str.fullmatch(r"[-+]?\d*\.\d+").any():
        return "."
    raise ValueError(
        f"a number such as {marked.iloc[0]!r} may have a decimal comma or a comma for thousands: "
        "pass decimal=',' for the first, or decimal='.' for the second."
    )
