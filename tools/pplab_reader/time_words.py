"""Writing out a time, for a note or an error."""

from datetime import datetime
from typing import Any

import numpy as np

from pplab_reader.calendar_days import DAY, YEAR_1, YEAR_10000
from pplab_reader.times import Times


def in_words(time: Any, times: Times) -> str:
    """One of the `times` for a person to read, such as "2.5" or "7 May 1990 09:30:00 UTC"."""
    if not times.in_microseconds:
        return f"{time:.15g}"
    text = _moment_text(time, times, "%d %B %Y")
    if times.kind == "date":
        text = text.removeprefix("0")  # "7 May", and not "07 May"
    return text + zone_suffix(times)


def iso_text(time: Any, times: Times) -> str:
    """Microseconds since 1970 as a caller could type them, such as "1990-05-07 09:30:00"."""
    return _moment_text(time, times, "%Y-%m-%d")


def clock_text(time: Any) -> str:
    """Microseconds since midnight as a time of day, to the minute, such as "09:30"."""
    return f"{_as_datetime(int(time)):%H:%M}"


def zone_suffix(times: Times) -> str:
    """The ending " UTC" if the file gives time zones, and "" if it does not."""
    return "" if times.offset is None else " UTC"


def _moment_text(time: Any, times: Times, date_format: str) -> str:
    """Microseconds since 1970 as text: the date in `date_format`, and then the time of day.

    The date is left out if the `times` have no dates, and otherwise a midnight is left out.
    """
    moment = _as_datetime(int(time))
    if times.kind == "clock":
        return str(moment.time())
    # On some systems `strftime` does not pad a year before 1000 to four digits.
    date = moment.strftime(date_format.replace("%Y", f"{moment.year:04}"))
    if int(time) % DAY == 0:
        return date
    return f"{date} {moment.time()}"


def _as_datetime(microseconds: int) -> datetime:
    """Microseconds since 1970 as a `datetime`, clipped to the years 1 to 9999 that it can hold."""
    clipped = min(max(microseconds, YEAR_1), YEAR_10000 - 1)
    return np.datetime64(clipped, "us").item()
