"""Loose dates, like 03/04/05: whether the day, the month or the year comes first.

A "reading" is the days since 1970 that the dates give in one order, with NaN for no such date.
"""

from typing import Any, TypeAlias

import numpy as np

from pplab_reader.calendar_days import days_since_1970, with_century
from pplab_reader.date_fields import ALL_DIGITS, YEAR_LAST, Fields

Readings: TypeAlias = dict[str, Any]  # by the name of the order

# The fields that hold the year, the month and the day.
ORDERS = {
    "day first": ("last", "middle", "first"),
    "month first": ("last", "first", "middle"),
    "year first": ("first", "middle", "last"),
}
FEWEST_FOR_A_SPAN = 3  # distinct dates, since the span of two says little about their order
FEWEST_OF_A_SPELLING = 2  # to suspect a spreadsheet, since one row may be a stray


def read_in_one_order(
    fields: Fields, rows: Any, texts: Any, dayfirst: bool | None, last_year: int
) -> tuple[Any, bool | None]:
    """The days since 1970 of dates like 03/04/05, read in the one order that they all allow.

    The second result is `dayfirst`: as the dates show it if just one order is left, and otherwise
    as it was given. It is an error if no order fits, or if two fit and give different dates.

    `rows` is a mask of those dates among the `fields`, and `texts` holds them as they are written.
    """
    readings = _readings(fields, rows, last_year)
    # A text that is a date in no order, such as 45/45/45, is unreadable and rules out nothing.
    is_date = np.any([~np.isnan(days) for days in readings.values()], axis=0)
    if not is_date.any():
        return readings["day first"], dayfirst

    fitting = {order: days for order, days in readings.items() if not np.isnan(days[is_date]).any()}
    if dayfirst is not None:
        ruled_out = "month first" if dayfirst else "day first"
        fitting.pop(ruled_out, None)
    if "year first" in fitting and len(fitting) > 1:
        all_digits = (fields["loose"][rows] == ALL_DIGITS).all()
        fitting = _settle_year_first(fitting, is_date, texts, all_digits, dayfirst)
    if not fitting:
        raise _no_order_fits(readings, is_date, texts, dayfirst)
    _require_agreement(fitting, is_date, texts)

    order, *others = fitting
    if not others:
        dayfirst = order == "day first"
    return fitting[order], dayfirst


def _readings(fields: Fields, rows: Any, last_year: int) -> Readings:
    """The days since 1970 that the loose dates in these rows give in each of the `ORDERS`.

    "year first" is left out if any date ends in a year of four digits.
    """
    some_end_in_a_year = (fields["loose"][rows] == YEAR_LAST).any()
    readings = {}
    for order, names in ORDERS.items():
        if order == "year first" and some_end_in_a_year:
            continue
        year, month, day = (fields[name][rows] for name in names)
        readings[order] = days_since_1970(with_century(year, last_year), month, day)
    return readings


def _settle_year_first(
    fitting: Readings, is_date: Any, texts: Any, all_digits: bool, dayfirst: bool | None
) -> Readings:
    """The readings that remain once "year first" has been weighed against the others that fit.

    It remains alone, or is dropped, or all remain if the signs disagree. There are two signs.
    By custom, dates that are `all_digits`, like 990201, put the year first, and others put it last.
    And mistaking a day for a year scatters the dates over decades, so the tightest span is likely.
    """
    others = {order: days for order, days in fitting.items() if order != "year first"}
    its_span = np.ptp(fitting["year first"][is_date])
    is_tightest = all(its_span < np.ptp(days[is_date]) for days in others.values())

    is_customary = all_digits and not dayfirst
    if is_customary and (is_tightest or len(set(texts)) < FEWEST_FOR_A_SPAN):
        return {"year first": fitting["year first"]}
    if dayfirst is not None or not is_tightest:
        return others
    return fitting


def _no_order_fits(
    readings: Readings, is_date: Any, texts: Any, dayfirst: bool | None
) -> ValueError:
    """The error for dates that fit no one order. It quotes a date against each order that fails."""
    clashes = []
    for order, days in readings.items():
        misfits = texts[np.isnan(days) & is_date]
        if len(misfits):
            clashes.append(f"{misfits[0]!r} is not {order}")
    return ValueError(
        f"the dates fit no one order with dayfirst={dayfirst}: {' and '.join(clashes)}. "
        "Change `dayfirst`, or mend those rows."
    )


def _require_agreement(fitting: Readings, is_date: Any, texts: Any) -> None:
    """Raise an error that asks for `dayfirst` if two of the fitting orders differ on any date."""
    order, *others = fitting
    for other in others:
        differ = is_date & (fitting[order] != fitting[other])
        if differ.any():
            raise ValueError(
                f"a date such as {texts[differ][0]!r} could be {order} or {other}, and no row "
                "settles it: pass dayfirst=True if the day is first, or else dayfirst=False."
            )


def refuse_half_converted(fields: Fields, loose: Any) -> None:
    """Raise if the `loose` dates are all past the 12th of a month, and the other dates are not.

    That is the mark of a spreadsheet that expects the other order. It turns 02/03/2023 into
    2023-02-03, and leaves 15/03/2023 as it is because there is no month 15.
    """
    other_days = fields["day"][~loose & (fields["day"] > 0)]
    loose_days = np.maximum(fields["first"], fields["middle"])[loose]
    if min(len(other_days), len(loose_days)) < FEWEST_OF_A_SPELLING:
        return
    if (other_days <= 12).all() and (loose_days > 12).all():
        raise ValueError(
            "the dates up to the 12th of a month are spelled unlike the rest, as when a "
            "spreadsheet has swapped their days and months: go back to the original file."
        )
