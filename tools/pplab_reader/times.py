"""Reading the chosen columns: a time for each row, as a number or as a moment on the calendar."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pplab.model.arguments import Floats
from pplab_reader import steps
from pplab_reader.column_names import plain
from pplab_reader.dates import DAY, HOUR, read_dates
from pplab_reader.joining import joined, side_by_side
from pplab_reader.numbers import FORMATS, format_suggested, read_numbers
from pplab_reader.settings import Settings
from pplab_reader.spellings import UNIT
from pplab_reader.tables import Column, Table

YEAR_1, YEAR_10000 = -719_162 * DAY, 2_932_897 * DAY


@dataclass
class Times:
    """`local` holds numbers, or microseconds since 1970 as the clock on the wall showed them."""

    local: Any
    valid: Any
    kind: str = "number"  # or "gap", "clock" or "date"
    offset: Any = None  # of that clock from UTC, if the file gives zones
    bare: Any = None  # which dates have no time of day
    dayfirst: bool | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def timed(self) -> bool:
        return self.kind in ("clock", "date")

    def steps(self, rows: Any, periods: bool) -> tuple[float, Floats]:
        """The step that these rows were rounded to, and each one's own."""
        if not self.timed:
            return steps.steps_of(self.local[rows], steps.DECIMALS, periods)
        step, lengths = steps.calendar_steps(self.local[rows], periods)
        if step < DAY and self.bare is not None and self.bare[rows].mean() > 0.05:
            bare = self.bare[rows]
            self.notes.append(f"Dates with no time of day, among others with one: {bare.sum():,}.")
            return DAY if bare.mean() > 0.5 else step, np.where(bare, DAY, lengths)
        return step, lengths


def read_times(
    table: Table, columns: list[Column], texts: list[list[str]], settings: Settings
) -> Times:
    format, first = settings.format, columns[0]
    alone = len(columns) == 1 or columns[1].share(UNIT) == 1
    if table.own:
        return _dates(_padded(side_by_side(texts), settings), table.own, settings)
    if not format and (first.kind in ("date", "clock", "packed") or not alone):
        times = _dates(*joined(columns, texts), settings)
        clocks = [c for c in table.columns if c not in columns and _may_be_clock(c)]
        if clocks and times.bare.all() and len(columns) == 1:
            times.notes.append(
                f"The dates have no time of day. If it is in column {clocks[0].label}, pass "
                f"column=({first.label}, {clocks[0].label})."
            )
        return times
    values = read_numbers(side_by_side(texts), settings.decimal, table.separator)
    times = Times(values, ~np.isnan(values))
    if format == "gaps":
        return _from_gaps(times, texts[0])
    if format:
        return _from_epoch(times, format)
    if suggested := format_suggested(first.values):
        times.notes.append(
            f"These stay plain numbers. If they are {FORMATS[suggested].words}, pass "
            f"format={suggested!r}."
        )
    return times


def _may_be_clock(column: Column) -> bool:
    return column.kind == "clock" or (bool(column.kind) and "time" in plain(column.name).split())


def _padded(texts: list[str], settings: Settings) -> list[str]:
    """Under a format of digits alone, 205 is 0205: a spreadsheet drops leading zeros."""
    example = pd.Timestamp("2000-11-11").strftime(str(settings.format))
    if not example.isdecimal() or "%f" in str(settings.format):
        return texts
    return [text.zfill(len(example)) if text else text for text in texts]


def _dates(texts: list[str], spellings: Any, settings: Settings) -> Times:
    dates = read_dates(texts, spellings, settings.dayfirst, settings.window)
    times = Times(dates.local, dates.valid, "date", None, ~dates.clocked, dates.dayfirst)
    moments = dates.local[dates.valid]
    hours = moments % DAY // HOUR
    if not dates.dated:
        times.kind = "clock"
        times.notes.append("The times have no dates, and were all put on one day.")
        if not settings.format:
            times.notes.append("If they are minutes and seconds, pass format='%M:%S'.")
    if not (settings.named or settings.format) and _leap_back(moments):
        if not dates.dated:
            raise ValueError(
                "the times have no dates, and start again as if on another day: add the dates to "
                "the file. If they are all on one day after all, pass their `column`."
            )
        days = np.diff(moments // DAY)
        halves = hours.min() >= 1 and hours.max() <= 12 and np.isnan(dates.offset).all()
        if halves and days.min() * days.max() >= 0:
            raise ValueError(
                "the hours run from 1 to 12, and start again within a day: if the file has words "
                "of its own for AM and PM, replace them. If not, pass the times' `column`."
            )
    if np.isfinite(dates.offset[dates.valid]).any():
        offsets = pd.Series(np.where(dates.valid, dates.offset, np.nan))
        times.offset = offsets.ffill().bfill().to_numpy().astype(np.int64)
        if missing := np.isnan(dates.offset[dates.valid]).sum():
            times.notes.append(
                f"Times with no zone were given that of the row before: {missing:,}."
            )
    return times


def _leap_back(moments: Any) -> bool:
    """Whether they run one way, but for some long leaps in the other."""
    changes = np.diff(moments)
    ways = [way * changes for way in (1, -1) if changes.size]
    return any(np.mean(way >= 0) >= 0.65 and way.min() < -4 * HOUR for way in ways)


def _from_gaps(gaps: Times, texts: list[str]) -> Times:
    if (bad := ~(gaps.local >= 0)).any():
        raise ValueError(
            f"{texts[bad.argmax()][:40]!r} is not a gap, and every later time depends on it: "
            "each must be a number, 0 or more."
        )
    return Times(np.cumsum(gaps.local, dtype=np.longdouble).astype(float), gaps.valid, "gap")


def _from_epoch(numbers: Times, format: str) -> Times:
    zero, length = FORMATS[format].zero, FORMATS[format].length
    local = np.nan_to_num(numbers.local) * length + zero
    valid = numbers.valid & (local >= YEAR_1) & (local < YEAR_10000)
    local = np.where(valid, local, 0)
    if format == "excel":  # whose fractions of a day have too few digits to be exact
        to_seconds = (abs(local - local.round(-6)) < 5000).all()
        return Times(local.round(-6 if to_seconds else -3).astype(np.int64), valid, "date")
    return Times(local.round().astype(np.int64), valid, "date", np.zeros(len(local), np.int64))
