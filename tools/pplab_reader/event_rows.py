"""The rows of a table that stand for events, each with its time, its step and its count."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from pplab.data.event_times import SECONDS
from pplab.model.arguments import Floats, shown
from pplab_reader.calendar_days import DAY, SECOND
from pplab_reader.column_choice import as_argument
from pplab_reader.counts import keep_rising, read_counts
from pplab_reader.settings import Settings
from pplab_reader.spellings import MISSING
from pplab_reader.steps import period_starts
from pplab_reader.tables import LONG_QUOTE, WITH_PANDAS, Column, Table
from pplab_reader.times import Times

LEAST_READABLE = 0.5  # of the rows. With fewer, the column or its format is more likely wrong.
STOPWATCH = r"(2[5-9]|[3-9]\d|\d{3,}):[0-5]\d([:.]\d+)?"  # as in "72:01"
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


def account_for_unreadable(
    table: Table, times: Times, columns: list[Column], source: str, run_of_row: Any
) -> None:
    """Count the rows with no readable time in `table.losses`, or raise if they are most rows.

    `columns` hold the times, and `source` names them. `run_of_row` has each row's run, or is None.
    A row that is its run's only one, and has no time at all, stands for a run with no event.
    """
    unreadable = ~times.valid
    if run_of_row is not None and unreadable.any():
        is_blank = np.array([text.lower() in MISSING for text in table.texts(columns[-1])])
        _, run, rows_of_run = np.unique(run_of_row, return_inverse=True, return_counts=True)
        unreadable &= ~(is_blank & (rows_of_run[run] == 1) & (run_of_row >= 0) & times.valid.any())
    if not unreadable.any():
        return

    first = int(unreadable.argmax())
    example = table.written(first, columns).strip()[:LONG_QUOTE]
    lost = f"{unreadable.sum():,} of {len(unreadable):,} rows have no readable time"
    if not table.text:  # a log has no columns to name
        lost += f" in column {source}"
    advice = _advice_on_unreadable([table.cell(first, column) for column in columns], columns)
    if 1 - unreadable.mean() >= LEAST_READABLE:
        loss = f"{lost} (the first is {example!r}), and were skipped. {advice}"
        table.losses.append(loss.rstrip(". "))
        return
    advice = advice or (
        "Pass another `column`, or a `format` that fits, such as '%d/%m/%Y %H:%M'. If none does, "
        "mend the table in pandas, and pass the DataFrame."
    )
    raise ValueError(f"{lost}, such as {example!r}. {advice}")


def _advice_on_unreadable(cells: list[str], columns: list[Column]) -> str:
    """The cause of a row's unreadable time and what to do, or "" if its `cells` do not show one."""
    blank = [cell.lower() in MISSING for cell in cells]
    if cells[0].startswith("="):
        return "It is a formula with no stored result: save the file from a spreadsheet program."
    if blank[0] and not blank[-1]:
        return (
            f"Column {columns[0].label} is blank there. If it goes with the row above, fill it in "
            f"with `ffill`. {WITH_PANDAS}"
        )
    if blank[-1] and not blank[0] and columns[-1].kind == "clock":
        return (
            f"Column {columns[-1].label} is blank there. To take every row by its date alone, pass "
            f"column={as_argument(columns[:-1])}."
        )
    if len(cells) == 1 and re.fullmatch(STOPWATCH, cells[0]):
        return (
            "That is past the end of a clock, as a stopwatch's times can be, and such times must "
            f"be turned into numbers. {WITH_PANDAS}"
        )
    return ""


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


def _declared_step(resolution: float, unit: str | None, times: Times) -> float:
    """The caller's `resolution`, turned from `unit`s into microseconds if the times are in them."""
    if not times.in_microseconds or not resolution:
        return resolution
    if unit is None:
        raise ValueError(f"resolution = {resolution:g} is in `unit`s: pass that too.")
    step = resolution * (SECONDS[unit] * SECOND)
    if step > LONGEST_STEP:
        raise ValueError(f"resolution = {resolution:g} is over a thousand years.")
    return step


def with_events(rows: Rows, settings: Settings) -> Rows:
    """The rows whose count is above 0. It is an error if there are none."""
    rows = rows.only(rows.counts > 0)
    if not rows.counts.size:
        raise ValueError(f"counts = {shown(settings.counts)} adds up to no events at all.")
    return rows
