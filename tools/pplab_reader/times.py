"""Reading the chosen columns: a time for each row, as a number or as a moment on the calendar."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pplab.data.event_times import SECONDS
from pplab.model.arguments import Floats
from pplab_reader.calendar_days import DAY, HOUR, MILLISECOND, YEAR_1, YEAR_10000
from pplab_reader.column_names import plain
from pplab_reader.dates import Dates, read_dates
from pplab_reader.joining import joined, side_by_side
from pplab_reader.numbers import FORMATS, format_suggested, nan_if_huge, read_numbers
from pplab_reader.settings import Settings
from pplab_reader.spellings import UNIT, Patterns
from pplab_reader.steps import DECIMALS, calendar_steps, steps_of
from pplab_reader.tables import SAMPLE, SHORT_QUOTE, Column, Table

# Up to this share, dates with no time of day pass for midnights whose clock was left out.
FEW_BARE_DATES = 0.05
# Times "start again" if this share of their changes go one way, and one leaps this far the other.
# Lower values would catch more files, and would also refuse more that are merely out of order.
MOSTLY_ONE_WAY = 0.65
LONG_LEAP = 4 * HOUR
# A spreadsheet's fraction of a day has too few digits to be exact. This much error is forgiven.
SPREADSHEET_ERROR = 5 * MILLISECOND


@dataclass
class Times:
    """A time for every row of the table, readable or not. The arrays have an entry for each."""

    local: Any  # numbers, or microseconds since 1970 as the clock on the wall showed them
    valid: Any  # which rows have a readable time
    kind: str = "number"  # or "gap" for sums of gaps, "clock" for times of day alone, or "date"
    offset: Any = None  # of the wall's clock from UTC, if the file gives zones
    bare: Any = None  # which dates have no time of day
    dayfirst: bool | None = None  # as the caller said, or as the dates showed
    unit: str | None = None  # of plain numbers, if they were made from lengths of time
    notes: list[str] = field(default_factory=list)

    @property
    def in_microseconds(self) -> bool:
        """Whether these are dates or times of day, held in microseconds, and not plain numbers."""
        return self.kind in ("clock", "date")

    def steps(self, rows: Any, periods: bool) -> tuple[float, Floats]:
        """The step that the times of these rows were rounded to, and each row's own step.

        `periods` is whether each time starts a period, as in a table of counts. If more than a few
        dates have no time of day, among others with one, they get a step of a day and a note.
        """
        if not self.in_microseconds:
            return steps_of(self.local[rows], DECIMALS, periods)
        step, own_steps = calendar_steps(self.local[rows], periods)
        if step >= DAY or self.bare is None:
            return step, own_steps
        bare = self.bare[rows]
        if bare.mean() <= FEW_BARE_DATES:
            return step, own_steps
        self.notes.append(f"Dates with no time of day, among others with one: {bare.sum():,}.")
        if bare.sum() > len(bare) / 2:
            step = DAY
        return step, np.where(bare, DAY, own_steps)


def read_times(table: Table, columns: list[Column], settings: Settings) -> Times:
    """A time for each row of the table, from the chosen `columns`."""
    typed = table.typed(columns[0]) if len(columns) == 1 else None
    if typed is not None and typed.dtype.kind == "m":
        return _from_lengths(typed, settings.unit, settings.format)
    if typed is not None and typed.dtype.kind == "M":
        times = _from_moments(typed)
        if not (times.local[times.valid] % DAY).any():
            _suggest_a_clock_column(times, table, columns[0])
        return times

    if table.own:  # the caller gave a pattern, such as "%H%M"
        texts = side_by_side([table.texts(column) for column in columns])
        return _from_dates(_with_leading_zeros(texts, str(settings.format)), table.own, settings)

    if not settings.format and _hold_dates_or_clocks(columns):
        timestamps, spellings = joined(columns, [table.texts(column) for column in columns])
        times = _from_dates(timestamps, spellings, settings)
        if len(columns) == 1 and times.bare.all():
            _suggest_a_clock_column(times, table, columns[0])
        return times

    if typed is not None:
        values = nan_if_huge(typed.to_numpy(dtype=float, na_value=np.nan))
    else:
        texts = side_by_side([table.texts(column) for column in columns])
        values = read_numbers(texts, settings.decimal, table.separator)
    numbers = Times(values, valid=~np.isnan(values))
    if settings.format == "gaps":
        return _from_gaps(numbers, table, columns[0])
    if settings.format:
        return _from_epoch(numbers, settings.format)
    if suggested := format_suggested(columns[0].values):
        numbers.notes.append(
            f"These stay plain numbers. If they are {FORMATS[suggested].words}, pass "
            f"format={suggested!r}."
        )
    return numbers


def _from_moments(moments: Any) -> Times:
    """The `Times` of a Series of timestamps, with a time zone or without."""
    valid = moments.notna().to_numpy()
    if moments.dt.tz is None:
        local, offset = _microseconds(moments), None
    else:
        local = _microseconds(moments.dt.tz_localize(None))
        offset = local - _microseconds(moments.dt.tz_convert("UTC").dt.tz_localize(None))
    return Times(local, valid & (local >= YEAR_1) & (local < YEAR_10000), "date", offset)


def _microseconds(moments: Any) -> Any:
    """Timestamps without a zone as microseconds since 1970, with 0 for a missing one."""
    values = moments.to_numpy(dtype="datetime64[us]", na_value=np.datetime64("NaT", "us"))
    return np.where(np.isnat(values), 0, values.astype(np.int64))


def _from_lengths(lengths: Any, unit: str | None, format: str | None) -> Times:
    """The `Times` of a Series of lengths of time: plain numbers of `unit`s since some start."""
    if unit is None:
        raise ValueError("the times are lengths of time: pass the `unit` to turn them into.")
    values = lengths.dt.total_seconds().to_numpy(dtype=float, na_value=np.nan) / SECONDS[unit]
    if format != "gaps":
        return Times(values, ~np.isnan(values), unit=unit)
    if not (values >= 0).all():
        raise ValueError("a gap is missing or negative, and every later time depends on it.")
    return Times(values.cumsum(), values >= 0, "gap", unit=unit)


def _hold_dates_or_clocks(columns: list[Column]) -> bool:
    """Whether the chosen columns make up a date or a time of day, and not a plain number."""
    if columns[0].kind in ("date", "clock", "packed"):
        return True
    # Several columns are a year, a month and so on, unless the second is a unit such as "min".
    return len(columns) > 1 and not columns[1].all_like(UNIT)


def _suggest_a_clock_column(times: Times, table: Table, date: Column) -> None:
    """Add a note to `times` if another column may hold the time of day that the dates lack."""
    clocks = [column for column in table.columns if column != date and _may_be_clock(column)]
    if clocks:
        times.notes.append(
            f"The dates have no time of day. If it is in column {clocks[0].label}, pass "
            f"column=({date.label}, {clocks[0].label})."
        )


def _may_be_clock(column: Column) -> bool:
    """Whether a column holds times of day, or holds numbers or dates and has "time" in its name."""
    if column.kind == "clock":
        return True
    return column.kind != "" and "time" in plain(column.name).split()


def _with_leading_zeros(texts: list[str], format: str) -> list[str]:
    """The texts, padded with zeros if the format is a fixed number of digits and nothing else.

    Under "%H%M", 205 becomes 0205, since a spreadsheet drops leading zeros.
    """
    example = pd.Timestamp("2000-11-11").strftime(format)
    if not example.isdecimal() or "%f" in format:  # a fraction has no fixed width
        return texts
    return [text.zfill(len(example)) if text else text for text in texts]


def _from_dates(texts: list[str], spellings: Patterns, settings: Settings) -> Times:
    """The `Times` of texts that are dates, or times of day, in one of these spellings."""
    dates = read_dates(texts, spellings, settings.dayfirst, settings.window)
    if not settings.named_columns and not settings.format:  # either shows that the caller is sure
        _refuse_hours_that_start_again(dates)

    times = Times(dates.local, dates.valid, "date", bare=~dates.clocked, dayfirst=dates.dayfirst)
    if not dates.dated:
        times.kind = "clock"
        if not settings.has_runs:
            times.notes.append("The times have no dates, and were all put on one day.")
        if not settings.format and not any(text.count(":") > 1 for text in texts[:SAMPLE]):
            times.notes.append("If the times are minutes and seconds, pass format='%M:%S'.")

    has_zone = np.isfinite(dates.offset[dates.valid])
    if has_zone.any():
        offsets = pd.Series(np.where(dates.valid, dates.offset, np.nan))
        times.offset = offsets.ffill().bfill().to_numpy().astype(np.int64)
        if not has_zone.all():
            times.notes.append(
                f"Times with no zone were given that of the row before: {np.sum(~has_zone):,}."
            )
    return times


def _refuse_hours_that_start_again(dates: Dates) -> None:
    """Raise if the times start again in a way that shows a missing AM or PM.

    That is like 11:30, 12:10, 3:09 on one date, in a file whose days are in order and whose hours
    all lie from 1 to 12.
    """
    moments = dates.local[dates.valid]
    if not dates.dated or not start_again(moments):
        return
    hours = moments % DAY // HOUR
    twelve_hour_clock = hours.min() >= 1 and hours.max() <= 12
    no_zones = np.isnan(dates.offset).all()
    day_changes = np.diff(moments // DAY)
    days_in_order = day_changes.min() >= 0 or day_changes.max() <= 0
    if twelve_hour_clock and no_zones and days_in_order:
        raise ValueError(
            "the hours run from 1 to 12, and start again within a day: if the file has words "
            "of its own for AM and PM, replace them in pandas, and pass the DataFrame. If not, "
            "pass the times' `column`."
        )


def start_again(moments: Any) -> bool:
    """Whether the moments mostly run one way, up or down, and yet take a long leap the other."""
    changes = np.diff(moments)
    if not changes.size:
        return False
    rise_and_leap_down = np.mean(changes >= 0) >= MOSTLY_ONE_WAY and changes.min() < -LONG_LEAP
    fall_and_leap_up = np.mean(changes <= 0) >= MOSTLY_ONE_WAY and changes.max() > LONG_LEAP
    return bool(rise_and_leap_down or fall_and_leap_up)


def _from_gaps(gaps: Times, table: Table, column: Column) -> Times:
    """The running sums of the gaps between events. An unreadable or negative gap is an error."""
    bad = np.isnan(gaps.local) | (gaps.local < 0)
    if bad.any():
        example = table.cell(bad.argmax(), column)[:SHORT_QUOTE]
        raise ValueError(
            f"{example!r} is not a gap, and every later time depends on it: "
            "each must be a number, 0 or more."
        )
    sums = np.cumsum(gaps.local, dtype=np.longdouble)  # so that rounding errors do not build up
    return Times(sums.astype(float), gaps.valid, "gap")


def _from_epoch(numbers: Times, format: str) -> Times:
    """The dates that the numbers stand for in a format: "unix", "unix ms" or "excel".

    A date outside the years 1 to 9999 counts as unreadable.
    """
    local = np.nan_to_num(numbers.local) * FORMATS[format].length + FORMATS[format].zero
    valid = numbers.valid & (local >= YEAR_1) & (local < YEAR_10000)
    local = np.where(valid, local, 0)
    if format == "excel":
        return Times(_without_spreadsheet_error(local), valid, "date")
    in_utc = np.zeros(len(local), np.int64)
    return Times(local.round().astype(np.int64), valid, "date", offset=in_utc)


def _without_spreadsheet_error(microseconds: Floats) -> Any:
    """The moments, rounded to whole seconds if all are near one, and otherwise to milliseconds."""
    whole_seconds = microseconds.round(-6)
    if (abs(microseconds - whole_seconds) < SPREADSHEET_ERROR).all():
        return whole_seconds.astype(np.int64)
    return microseconds.round(-3).astype(np.int64)
