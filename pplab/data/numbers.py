"""Reading a column of plain numbers, with either decimal mark."""

from typing import Any

import numpy as np
import pandas as pd

from pplab.model.arguments import Floats

GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"  # whole thousands, as in 12,345


def read_numbers(texts: Any, decimal: str | None, separator: str) -> Floats:
    """NaN where a row holds no number."""
    everything = "".join(texts.to_numpy())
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
    try:
        values = texts.to_numpy().astype(float)
    except ValueError:
        readable = pd.to_numeric(texts, errors="coerce").notna()
        values = texts.where(readable, "nan").to_numpy().astype(float)
    return np.where(np.isfinite(values), values, np.nan)


def _decimal_mark(texts: Any, separator: str) -> str:
    marked = texts[texts.str.fullmatch(r"[-+]?[\d.]*,[\d.,]+(?:[eE][-+]?\d+)?")]
    if marked.empty or marked.str.contains(r",.*[.,]").any():  # 1,234.5 or 1,234,567
        return "."
    if separator == ";" or not marked.str.fullmatch(GROUPED % ",").all():
        return ","
    if texts.str.fullmatch(r"[-+]?\d*\.\d+").any():
        return "."
    raise ValueError(
        f"a number such as {marked.iloc[0]!r} may have a decimal comma or a comma for thousands: "
        "pass decimal=',' for the first, or decimal='.' for the second."
    )


def step_of(values: Floats) -> float:
    """The power of ten, from 1 down to a millionth, to which all the values seem rounded."""
    for digits in range(7):
        if np.spacing(abs(values).max()) > 0.01 / 10**digits:
            break  # floats of this size are themselves too coarse to tell
        if np.allclose(values, values.round(digits), rtol=1e-15, atol=0):
            return 1 / 10**digits
    return 0.0
