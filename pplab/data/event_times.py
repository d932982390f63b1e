"""`Events`: the times at which things happened, and the window in which they were watched for."""

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np

from pplab.model.arguments import Floats

LINES = "the lines' timestamps"  # stands for the column, in a file that is no table
DAY = 86_400
SECONDS = {
    "second": 1,
    "minute": 60,
    "hour": 3600,
    "day": DAY,
    "week": 7 * DAY,
    "month": 365.25 * DAY / 12,
    "year": 365.25 * DAY,
}


@dataclass(frozen=True, repr=False, eq=False)
class Events:
    """Sorted `times` in a `window`, rounded down to `resolution` (0 if they were not rounded).

    >>> Events(np.array([1.0, 4.0]), (0, 5), 1, "'t'", None)
    2 events from column 't', as plain numbers, in the window [0, 5], in steps of 1.
    """

    times: Floats
    window: tuple[float, float]
    resolution: float
    column: str
    unit: str | None  # None if the file held plain numbers
    origin: str | None = None  # the date that is time 0, if the file held dates
    notes: tuple[str, ...] = ()
    _steps: Floats | None = None

    @property
    def has_dates(self) -> bool:
        """Whether the times lie on the calendar, which numbers and times of day do not."""
        return "-" in (self.origin or "")

    @property
    def steps(self) -> Floats:
        """The length of each time's own step. Months differ, and a finer time may have none."""
        return np.full(len(self.times), self.resolution) if self._steps is None else self._steps

    def dates(self, times: Any) -> Any:
        """The moments that these times stand for, as NumPy datetimes."""
        if not (self.has_dates and self.origin and self.unit):
            raise ValueError("these events have no dates: see `has_dates`.")
        elapsed = np.round(np.asarray(times, dtype=float) * SECONDS[self.unit] * 10**6)
        return np.datetime64(self.origin.removesuffix(" UTC"), "us") + elapsed.astype("m8[us]")

    def __repr__(self) -> str:
        unit = f"in {self.unit}s" if self.unit else "as plain numbers"
        since = f" since {self.origin}" if self.origin else ""
        step = f", in steps of {self._step_in_words()}" if self.resolution else ""
        source = self.column if self.column == LINES else f"column {self.column}"
        events = "event" if len(self.times) == 1 else "events"
        digits = 10 if max(map(abs, self.window)) < 10**9 else 16
        summary = (
            f"{len(self.times):,} {events} from {source}, {unit}{since}, "
            f"in the window [{self.window[0]:.{digits}g}, {self.window[1]:.{digits}g}]{step}."
        )
        return "\n".join(textwrap.fill(line, 88) for line in (summary, *self.notes))

    def _step_in_words(self) -> str:
        if not self.unit:
            return f"{self.resolution:.12g}"
        seconds = self.resolution * SECONDS[self.unit]
        fitting = [unit for unit in SECONDS if SECONDS[unit] < 1.001 * seconds]
        unit = max(fitting, key=lambda unit: SECONDS[unit], default="second")
        number = f"{seconds / SECONDS[unit]:.3g}"
        return f"{number} {unit}" if number == "1" else f"{number} {unit}s"
