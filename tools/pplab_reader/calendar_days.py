"""Arithmetic on the calendar, for whole arrays. A moment is held as microseconds since 1970."""

from typing import Any

import numpy as np

MILLISECOND = 1000
SECOND = 10**6
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
DAYS_A_YEAR = 365.25

# The starts of these two years. Python's `datetime` holds only the moments between them.
YEAR_1 = -719_162 * DAY
YEAR_10000 = 2_932_897 * DAY


def days_since_1970(year: Any, month: Any, day: Any) -> Any:
    """The number of days from 1 January 1970 to each date, or NaN where there is no such date."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first = months.astype("datetime64[D]").astype(np.int64)
    next_first = (months + np.timedelta64(1, "M")).astype("datetime64[D]").astype(np.int64)
    real = (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= next_first - first)
    return np.where(real, first + day - 1, np.nan)


def with_century(year: Any, last_year: int) -> Any:
    """The years, with each of two digits put in the hundred years that end with `last_year`.

    >>> with_century(np.array([30, 31, 1851]), 2030).tolist()
    [2030, 1931, 1851]
    """
    return np.where(year < 100, last_year - (last_year - year) % 100, year)
