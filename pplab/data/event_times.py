"""`Events`: the times at which things happened, and the window in which they were watched for."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np

from pplab.model.arguments import Floats
from pplab.model.samples import Paths

LINES = "the lines' timestamps"  # stands for the column, when the times did not come from one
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
LINE_WIDTH = 88  # of the printed summary
# A window's ends are printed to 10 digits, which hides rounding. Ends as large as this, such as
# seconds since 1970, need all 16.
HUGE_TIME = 10**9
NEARLY_WHOLE = 1.001  # a step this near to a whole unit, as a factor, is named in that unit


@dataclass(frozen=True, repr=False, eq=False)
class Events:
    """A record of real events: their times, and the window in which they were watched for.

    Pass its `times` and its `window` to the functions of `pplab.infer`. Printing it gives a
    summary. If the record is made of several runs, such as matches, these have the runs laid end to
    end from 0, and `paths` has them apart.

    `read_events`, `data.coal` and `data.earthquakes` make these, so you will rarely call the
    constructor. Each argument is kept as an attribute of the same name.

    Parameters
    ----------
    times : ndarray of floats
        The times of the events, sorted, and measured in `unit`.
    window : (float, float)
        The start and the stop of the time that was watched, in the same unit.
    resolution : float
        The step that the times were rounded down to, in the same unit. It is 0 if they were not
        rounded.
    column : str
        The name of the column that the times came from.
    unit : str or None
        "second", "minute", "hour", "day", "week", "month" or "year", or None for plain numbers. A
        year is 365.25 days, and a month is a twelfth of that.
    origin : str, optional
        The date or the time of day that is time 0, if the times were given as such.
    notes : tuple of str, optional
        Remarks on how the times were obtained, which are printed under the summary.
    _steps : ndarray of floats, optional
        Each time's own step, if they are not all `resolution`. Read it through `steps`.
    _paths : Paths, optional
        The runs, if the record is made of several. Read it through `paths`.

    Notes
    -----
    Lesson 14 takes such a record from its first plot to a forecast, and lesson 11 tests the record
    of the coal mines.

    Examples
    --------
    >>> from pplab import data, infer
    >>> coal = data.coal()
    >>> coal
    191 events from column date, in years, in the window [1851, 1963].
    >>> round(infer.rate(coal.times, coal.window).estimate, 2)
    1.71

    Times that were rounded down to whole numbers have a resolution of 1.

    >>> import numpy as np
    >>> data.Events(np.array([1.0, 4.0]), (0, 5), 1, "'t'", None)
    2 events from column 't', as plain numbers, in the window [0, 5], in steps of 1.
    """

    times: Floats
    window: tuple[float, float]
    resolution: float
    column: str
    unit: str | None
    origin: str | None = None
    notes: tuple[str, ...] = ()
    _steps: Floats | None = None
    _paths: Paths | None = None

    @property
    def has_dates(self) -> bool:
        """Whether the times lie on the calendar, which numbers, times of day and runs do not."""
        # A date is written like 2020-03-01, and a time of day like 09:30.
        return self.origin is not None and "-" in self.origin and self._paths is None

    @property
    def paths(self) -> Paths:
        """The record as a `Paths`, with a path for each run, on the window that each run has.

        A record that was read without `by` is a single run.
        """
        return Paths.from_arrays([self.times], self.window) if self._paths is None else self._paths

    @property
    def steps(self) -> Floats:
        """The length of the step that each time was rounded down to, as an array like `times`.

        It is usually `resolution` throughout. But months differ in length, and a time that is finer
        than the others may have a step of 0.
        """
        return np.full(len(self.times), self.resolution) if self._steps is None else self._steps

    def dates(self, times: Any) -> Any:
        """The moments on the calendar that some times stand for.

        Parameters
        ----------
        times : float or array_like
            Times on this record's clock, in `unit` since `origin`. They need not be events.

        Returns
        -------
        numpy.datetime64, or an ndarray of them
            The moments, to the microsecond, in the shape of `times`.

        Raises
        ------
        ValueError
            If the record does not lie on the calendar, which `has_dates` tells you.

        Examples
        --------
        >>> import numpy as np
        >>> from pplab import data
        >>> events = data.Events(np.array([1.5]), (0, 7), 0, "when", "day", origin="2020-03-01")
        >>> str(events.dates(1.5))
        '2020-03-02T12:00:00.000000'
        """
        if not (self.has_dates and self.origin and self.unit):
            raise ValueError("these events have no dates: see `has_dates`.")
        time_zero = self.origin.removesuffix(" UTC")
        microseconds = np.round(np.asarray(times, dtype=float) * SECONDS[self.unit] * 10**6)
        return np.datetime64(time_zero, "us") + microseconds.astype("timedelta64[us]")

    def __repr__(self) -> str:
        """A sentence that sums up the record, with each of the notes under it."""
        unit = f"in {self.unit}s" if self.unit else "as plain numbers"
        since = f" since {self.origin}" if self.origin else ""
        step = f", in steps of {self._step_in_words()}" if self.resolution else ""
        source = self.column if self.column == LINES else f"column {self.column}"
        events = "event" if len(self.times) == 1 else "events"
        digits = 10 if max(map(abs, self.window)) < HUGE_TIME else 16
        start, stop = self.window if self._paths is None else self._paths.window
        where = f"in the window [{start:.{digits}g}, {stop:.{digits}g}]"
        if self._paths is not None:
            where += f" of each of {len(self._paths):,} runs" if len(self._paths) > 1 else ""
        summary = f"{len(self.times):,} {events} from {source}, {unit}{since}, {where}{step}."
        return "\n".join(textwrap.fill(line, LINE_WIDTH) for line in (summary, *self.notes))

    def _step_in_words(self) -> str:
        """The resolution in the longest unit that fits into it, such as "15 minutes".

        For times that have no unit, it is a plain number.
        """
        if not self.unit:
            return f"{self.resolution:.12g}"
        seconds = self.resolution * SECONDS[self.unit]
        fitting = [unit for unit in SECONDS if SECONDS[unit] < NEARLY_WHOLE * seconds]
        unit = max(fitting, key=lambda unit: SECONDS[unit], default="second")
        number = f"{seconds / SECONDS[unit]:.3g}"
        return f"{number} {unit}" if number == "1" else f"{number} {unit}s"
