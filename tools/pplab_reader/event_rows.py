"""The rows of a table that stand for events, each with its time, its step and its count."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pplab.data.event_times import SECONDS
from pplab.model.arguments import Floats, shown
from pplab_reader.calendar_days import DAY, SECOND
from pplab_reader.counts import keep_rising, read_counts
from pplab_reader.settings import Settings
from pplab_reader.steps import period_starts
from pplab_reader.tables import LONG_QUOTE, Column, Table
from pplab_reader.times import Times

LEAST_READABLE = 0.5  # of the rows. With fewer, the column or its format is more likely wrong.
LONGEST_STEP = 1000 * 365 * DAY  # which keeps a time plus its step well within 64 bits


@dataclass
class Rows:
    """The rows that are used, as arrays with an entry for each.

    Times and steps are plain numbers, or else microseconds.
    """

    positions: Any  # in the table
    times: Any  # in UTC, if the file gives zones
    steps: Floats  # the step that each time was rounded down to, or 0
    counts: Any  # how many events each row stands for

    def only(self, kept: Any) -> "Rows":
        """The rows that `kept` picks out. It is a mask, or an array of indices."""
        return Rows(self.positions[kept], self.times[kept], self.steps[kept], self.counts[kept])


def account_for_unreadable(table: Table, times: Times, texts: list[list[str]], source: str) -> None:
    """Count the rows with no readable time in `table.losses`, or raise if they are most rows.

    `texts` holds each column of the times in full, and `source` names those columns.
    """
    if times.valid.all():
        return
    first_unreadable = times.valid.argmin()
    example = " ".join(column[first_unreadable] for column in texts)[:LONG_QUOTE]
    lost = f"{np.sum(~times.valid):,} of {len(times.valid):,} rows have no readable time"
    if not table.text:  # a log has no columns to name
        lost += f" in column {source}"
    if times.valid.mean() >= LEAST_READABLE:
        table.losses.append(f"{lost} (the first is {example!r}), and were skipped")
        return
    if example.startswith("="):
        advice = "It is a formula with no stored result: save the file from a spreadsheet program."
    else:
        advice = "Pass another `column`, or a `format` that fits, such as '%d/%m/%Y %H:%M'."
    raise ValueError(f"{lost}, such as {example!r}. {advice}")


def readable_rows(
    table: Table, times: Times, counts_column: Column | None, settings: Settings
) -> tuple[Rows, float]:
    """The rows with a readable time, and the step that those times were rounded to.

    Unless the caller gave a `resolution`, a date in a table of counts is moved to the start of
    its month, quarter or year if it stands for one. That changes `times.local` too.
    """
    positions = np.flatnonzero(times.valid)
    if counts_column is None:
        counts = np.ones(len(positions))
    else:
        counts = _counts_of_readable_rows(table, times, counts_column, settings.decimal)

    if settings.resolution is None:
        if settings.has_counts and times.kind == "date":
            times.local[positions] = period_starts(times.local[positions])
        step, steps = times.steps(positions, periods=settings.has_counts)
    else:
        step = _declared_step(settings.resolution, settings.unit, times)
        steps = np.full(len(positions), step)

    values = times.local if times.offset is None else times.local - times.offset
    return Rows(positions, values[positions], steps, counts), step


def _counts_of_readable_rows(
    table: Table, times: Times, column: Column, decimal: str | None
) -> Floats:
    """The count of each row that has a readable time, with 0 where the count is unreadable.

    The table gets a loss for those rows, and a note if the counts look like running totals.
    """
    counts = read_counts(table.texts(column), column, decimal)[times.valid]
    if keep_rising(times.local[times.valid], counts):
        table.notes.append("The counts keep rising. If they are running totals, this is wrong.")
    unreadable = np.isnan(counts).sum()
    if unreadable:
        table.losses.append(f"Rows with no readable count, which were taken for 0: {unreadable:,}")
    return np.nan_to_num(counts)


def _declared_step(resolution: float, unit: str, times: Times) -> float:
    """The caller's `resolution`, turned from `unit`s into microseconds if the times are in them."""
    if not times.in_microseconds:
        return resolution
    step = resolution * (SECONDS[unit] * SECOND)
    if step > LONGEST_STEP:
        raise ValueError(f"resolution = {resolution:g} is over a thousand years.")
    return step


def sorted_with_events(rows: Rows, settings: Settings) -> Rows:
    """The rows whose count is above 0, in the order of time. It is an error if there are none."""
    rows = rows.only(rows.counts > 0)
    if not rows.counts.size:
        raise ValueError(f"counts = {shown(settings.counts)} adds up to no events at all.")
    return rows.only(rows.times.argsort(kind="stable"))
