"""Reading a column of plain numbers, with either decimal mark."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pplab.model.arguments import Floats
from pplab_reader.calendar_days import DAY, MILLISECOND, SECOND
from pplab_reader.spellings import UNIT, UNITS
from pplab_reader.tables import WITH_PANDAS

LARGEST = 1e100  # past any real time, and small enough that sums and products do not overflow
NEARLY_ALL = 0.9  # of the numbers must look like a format, which forgives a few strays

WHOLE = r"\d+(\.0+)?"  # as in 12 or 12.0
GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"  # whole thousands, as in 12,345, once %s is the mark
WITH_COMMA = r"[-+]?[\d.]*,[\d.,]+(?:[eE][-+]?\d+)?"  # as in 12,5 or 1.234,5 or 1,5e3
WITH_DECIMAL_POINT = r"[-+]?\d*\.\d+"
MARK_AFTER_COMMA = r",[^.,]*[.,]"  # as in 1,234.5 or 1,234,567
UNIT_AT_END = rf"(?<=\d) ?({UNIT})$"  # as in "5 min"
THOUSANDS_GAPS = "'’ \xa0\u202f"  # apostrophes and spaces, as in 1'234 or 1 234
TYPESET_MINUS = "−"


class Format(NamedTuple):
    """A way of writing a moment as a number, which is read so only if the caller says so."""

    words: str  # what a note calls such numbers
    looks: str  # a pattern for the likely ones
    zero: int = 0  # the moment that 0 stands for, in microseconds since 1970
    length: int = 0  # of its unit, in microseconds


FORMATS = {
    # From 300000000 to 2999999999 seconds, which is from 1979 to 2065.
    "unix": Format("Unix times", r"([3-9]\d{8}|[12]\d{9})(\.\d+)?", 0, SECOND),
    "unix ms": Format(
        "Unix times in milliseconds", r"([3-9]\d{11}|[12]\d{12})(\.\d*)?", 0, MILLISECOND
    ),
    # From 10000 to 79999 days since 30 December 1899, which is from 1927 to 2119.
    "excel": Format("a spreadsheet's dates", r"[1-7]\d{4}(\.\d+)?", -25_569 * DAY, DAY),
    "%Y%m": Format("years and months", r"(19|20)\d\d(0[1-9]|1[0-2])"),  # as in 202103
    "%H%M": Format("hours and minutes", r"([01]\d|2[0-3])[0-5]\d"),  # as in 0930
}


def format_suggested(values: list[str]) -> str | None:
    """The name of the first of the `FORMATS` that nearly all these numbers look like, or None."""
    for name, format in FORMATS.items():
        alike = [value for value in values if re.fullmatch(format.looks, value.replace(",", "."))]
        if name == "%H%M" and not any(value.startswith("0") for value in alike):
            continue  # without one like 0930, they may be years
        if len(alike) > NEARLY_ALL * len(values):
            return name
    return None


def read_numbers(cells: list[str], decimal: str | None, separator: str) -> Floats:
    """The number in each cell, or NaN where there is none.

    Marks for thousands are allowed, and so is one unit after the numbers. If `decimal` is None,
    the decimal mark is worked out from the cells and the table's `separator`.
    """
    if decimal != ",":
        with suppress(ValueError):  # the usual case, and the quick one
            return nan_if_huge(np.array(cells, dtype=object).astype(float))

    texts = pd.Series(cells, dtype=object)
    everything = "\n".join(cells)  # one search of this shows whether a slow step is needed
    if units := set(re.findall(UNIT_AT_END, everything, re.MULTILINE)):
        _require_one_unit(units)
        texts = texts.str.replace(UNIT_AT_END, "", regex=True)
    if any(mark in everything for mark in THOUSANDS_GAPS + TYPESET_MINUS):
        texts = texts.str.replace(rf"(?<=\d)[{THOUSANDS_GAPS}](?=\d{{3}})", "", regex=True)
        texts = texts.str.replace(TYPESET_MINUS, "-")
    if "," in everything or decimal == ",":
        if decimal is None:
            decimal = _decimal_mark(texts, separator)
        texts = _with_decimal_points(texts, decimal)
    return nan_if_huge(np.array([_float_or_nan(text) for text in texts.to_numpy()]))


def _with_decimal_points(texts: Any, decimal: str) -> Any:
    """A Series of numbers as Python writes them: "1.234,5" becomes "1234.5" if `decimal` is ",".

    A mark that does not stand between thousands is a decimal mark, whichever it is.
    """
    thousands_mark = r"\." if decimal == "," else ","
    has_thousands = texts.str.fullmatch((GROUPED % thousands_mark) + r"(?:[.,]\d+)?")
    texts = texts.mask(has_thousands, texts.str.replace(thousands_mark, "", regex=True))
    return texts.str.replace(",", ".")


def nan_if_huge(values: Floats) -> Floats:
    """The values, with NaN for each whose size is `LARGEST` or more."""
    return np.where(abs(values) < LARGEST, values, np.nan)


def _float_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def _require_one_unit(written: set[str]) -> None:
    """Raise if these words name several units: "s" and "min" do, but "s" and "sec" do not."""
    units = []
    for unit, spellings in UNITS.items():
        if any(re.fullmatch(spellings, word) for word in written):
            units.append(unit)
    if len(units) > 1:
        raise ValueError(f"the numbers are in several units, {' and '.join(units)}. {WITH_PANDAS}")


def _decimal_mark(texts: Any, separator: str) -> str:
    """The decimal mark of a Series of numbers, "." or ",". If nothing shows it, an error asks."""
    with_comma = texts[texts.str.fullmatch(WITH_COMMA)]
    if with_comma.empty:
        return "."
    if with_comma.str.contains(MARK_AFTER_COMMA).any():  # a decimal mark would come last
        return "."
    if separator == ";":  # which spreadsheets use where the comma is the decimal mark
        return ","
    if not with_comma.str.fullmatch(GROUPED % ",").all():  # as in 12,5, which is not thousands
        return ","
    if texts.str.fullmatch(WITH_DECIMAL_POINT).any():
        return "."
    raise ValueError(
        f"a number such as {with_comma.iloc[0]!r} may have a decimal comma or a comma for "
        "thousands: pass decimal=',' for the first, or decimal='.' for the second."
    )
