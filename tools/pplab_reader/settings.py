"""What the caller of `read_events` has declared about a file."""

import re
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from pplab.data.event_times import SECONDS
from pplab.model.arguments import as_nonnegative, as_whole, shown

MOST_RUNS = 10**7  # since each takes memory, even with no events


@dataclass
class Settings:
    """The arguments of `read_events`, which its docstring explains, checked as they are stored."""

    column: Any
    unit: str | None
    dayfirst: bool | None
    window: Any
    decimal: str | None
    counts: Any
    format: str | None
    resolution: float | None
    by: Any = None
    runs: int | None = None

    def __post_init__(self) -> None:
        """Refuse an argument that could suit no file, and put `unit` in the singular."""
        if isinstance(self.unit, str) and self.unit.removesuffix("s") in SECONDS:
            self.unit = self.unit.removesuffix("s")
        elif self.unit is not None:
            raise ValueError(f"unit = {shown(self.unit)} is not known: pass one of {[*SECONDS]}.")
        if self.dayfirst not in (None, True, False):
            raise ValueError(f"dayfirst = {shown(self.dayfirst)}: pass True, False or None.")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal = {shown(self.decimal)}: pass '.', ',' or None.")
        if self.counts is True or not isinstance(self.counts, str | Integral | None):
            raise ValueError(
                f"counts = {shown(self.counts)}: pass the name or the position of one column, or "
                "False if each row is one event."
            )
        if not isinstance(self.format, str | None):
            raise ValueError(f"format = {shown(self.format)} is not text: pass one like '%H:%M'.")
        if self.resolution is not None:
            self.resolution = as_nonnegative("resolution", self.resolution)
        if isinstance(self.window, np.ndarray | pd.Series | pd.Index) and self.window.ndim:
            self.window = tuple(self.window)
        is_stopwatch = self.format and "%M" in self.format and not re.search("%[HI]", self.format)
        if is_stopwatch and isinstance(self.window, tuple | list):
            self.window = tuple(_with_its_hours(end) for end in self.window)
        self._check_runs()

    def _check_runs(self) -> None:
        """Refuse a `by` or a `runs` that could suit no file."""
        if self.by is True or not isinstance(self.by, str | Integral | None):
            raise ValueError(
                f"by = {shown(self.by)}: pass the name or the position of one column, or 'date'."
            )
        if self.runs is not None:
            self.runs = as_whole("runs", self.runs, least=1)
            if not self.has_runs:
                raise ValueError("`runs` counts the runs that `by` tells apart: pass that too.")
            if self.runs > MOST_RUNS:
                raise ValueError(f"runs = {self.runs:,} is past the limit of {MOST_RUNS:,}.")
        if self.has_runs and self.format == "gaps":
            raise ValueError(
                "with `by`, the times cannot be gaps. Add up those of each run, with `groupby` and "
                "`cumsum` in pandas, and pass the DataFrame."
            )

    @property
    def has_runs(self) -> bool:
        """Whether the caller has said what tells the runs apart, which may be column 0."""
        return self.by is not None and self.by is not False

    @property
    def has_by_column(self) -> bool:
        """Whether that is a column, and not the calendar day."""
        return self.has_runs and self.by != "date"

    @property
    def named_columns(self) -> tuple[str | int, ...]:
        """The names or positions in `column`, as a tuple. It is empty if the caller gave none."""
        if self.column is None:
            return ()
        if isinstance(self.column, tuple | list):
            return tuple(self.column)
        return (self.column,)

    @property
    def has_counts(self) -> bool:
        """Whether the caller gave a column of counts, which may be the one at position 0."""
        return self.counts is not None and self.counts is not False


def _with_its_hours(end: Any) -> Any:
    """An end of a stopwatch's window as a time of day: "75:30" becomes "01:15:30"."""
    reading = re.fullmatch(r"(?P<minutes>\d+)(?P<seconds>:\d\d(\.\d+)?)", str(end))
    if not reading:
        return end
    hours, minutes = divmod(int(reading["minutes"]), 60)
    return f"{hours:02}:{minutes:02}{reading['seconds']}"
