"""A DataFrame, a Series, an array or a list, as a `Table`.

Its columns are chosen as a file's are. Times and numbers that have a type are then taken as they
are, and anything else is read from its text.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pplab_reader.spellings import Patterns
from pplab_reader.tables import SAMPLE, Column, Table

ONE_DAY = pd.Timedelta(days=1)
TIMES_IN_AN_INDEX = {"date", "datetime", "datetime64", "period", "time", "timedelta64"}
TABLES = (pd.DataFrame, pd.Series, pd.Index, pd.api.extensions.ExtensionArray, np.ndarray)


@dataclass
class FrameTable(Table):
    """A table in memory. Its `lines` are only the rows at both ends, as a file would have them."""

    frame: Any = None

    def texts(self, column: Column) -> list[str]:
        return _as_texts(self.frame.iloc[:, column.position])

    def cell(self, row: int, column: Column) -> str:
        return _as_texts(self.frame.iloc[[row], column.position])[0]

    def typed(self, column: Column) -> Any:
        """The column as a Series, if it holds moments, lengths of time or plain numbers.

        Numbers of fewer than 64 bits are read from their text, since 0.1 in 32 is 0.10000000149.
        """
        values = self.frame.iloc[:, column.position]
        kind = values.dtype.kind
        if kind in "Mm":
            return values
        is_exact = kind in "iu" or (kind == "f" and values.dtype.itemsize == 8)
        return values if is_exact and column.kind == "number" else None


def as_frame_table(data: Any, own: Patterns) -> FrameTable:
    """The caller's data as a table. `own` holds the pattern of the caller's format, if any."""
    frame = _as_frame(data)
    if frame.empty:
        raise ValueError("the table has no rows: it needs one for each event.")
    sample = frame if len(frame) <= 2 * SAMPLE else frame.iloc[np.r_[:SAMPLE, -SAMPLE:0]]
    columns = [_as_texts(sample.iloc[:, i]) for i in range(frame.shape[1])]
    lines = ["\t".join(row).replace('"', " ") for row in zip(*columns, strict=True)]
    return FrameTable(list(frame.columns), lines, "\t", own, frame=frame)


def _as_frame(data: Any) -> Any:
    """The data as a DataFrame whose columns are named by texts, with "" for each that has no name.

    An index comes last among them, if it has a name or holds times, as after `groupby`.
    """
    if not isinstance(data, (*TABLES, list, tuple, range, dict)):
        raise TypeError(
            f"path is of the type {type(data).__name__}: pass the name of a file, or a DataFrame, "
            "a Series, an array or a list."
        )
    if isinstance(data, np.ndarray) and not data.dtype.isnative:  # as from a FITS file
        data = data.astype(data.dtype.newbyteorder("="))
    frame = pd.DataFrame(data)
    is_unnamed = isinstance(frame.columns, pd.RangeIndex)
    names = ["" if is_unnamed else _name_of(label) for label in frame.columns]
    columns = [frame.iloc[:, i].reset_index(drop=True) for i in range(len(names))]

    is_series_of_times = isinstance(data, pd.Series) and data.dtype.kind == "M"
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        holds_times = values.inferred_type in TIMES_IN_AN_INDEX
        if (holds_times and not is_series_of_times) or (name and not holds_times):
            columns.append(pd.Series(values))
            names.append(_name_of(name or ""))
    return pd.DataFrame(dict(enumerate(map(_plainly_typed, columns)))).set_axis(names, axis=1)


def _plainly_typed(values: Any) -> Any:
    """A Series in the usual type for its values. A period, such as a quarter, becomes its start."""
    if isinstance(values.dtype, pd.PeriodDtype):
        return values.dt.start_time
    if isinstance(values.dtype, pd.SparseDtype):
        return values.sparse.to_dense()
    return values.infer_objects()


def _name_of(label: Any) -> str:
    """A column's label as one text. The columns of a pivot table have several."""
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label).strip()


def _as_texts(values: Any) -> list[str]:
    """A Series as a file would have it: each value as a line of text, and a missing one as ""."""
    if values.dtype.kind == "m":
        return _lengths_as_texts(values)
    texts: list[str] = values.astype(str).where(values.notna().to_numpy(), "").tolist()
    if re.search(r"[\t\r\n]", "".join(texts)):
        return [" ".join(text.split()) for text in texts]
    return [text.strip() for text in texts]


def _lengths_as_texts(lengths: Any) -> list[str]:
    """Lengths of time as times of day, so that they can follow a date, or else as seconds."""
    if lengths.dropna().between(pd.Timedelta(0), ONE_DAY, inclusive="left").all():
        return _as_texts((pd.Timestamp(0) + lengths).dt.time)
    return _as_texts(lengths.dt.total_seconds())
