"""Slips that any function can have, which show in its results as a whole.

Each is a change, such as sorting, that turns the student's results into the right ones, or the
right ones into the student's. A change may return None or raise an error where it does not apply.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from pplab_checker.kit.inquiry import Function, Inquiry
from pplab_checker.kit.likeness import Source
from pplab_checker.results import FINE_ROUNDING, parts_of

Changes: TypeAlias = Mapping[str, Function]  # advice, and a change to a result


def _on_each(change: Function, result: Any) -> Any:
    """The result after the change. If it is a tuple, each of its parts is changed separately."""
    if type(result) is tuple:
        return tuple(change(part) for part in result)
    return change(result)


def _sorted(values: Any) -> Any:
    """The values in order. A single number comes back as it is."""
    return np.sort(values) if np.ndim(values) else values


def _swapped(result: Any) -> Any:
    """The two halves of a pair the other way round, or None if the result has another length."""
    if len(result) != 2:
        return None
    return result[1], result[0]


def _without_count(pair: Any) -> Any:
    """The array of a pair such as (N, S), or None unless the pair is a number and then an array."""
    count, values = pair
    if np.ndim(count) == 0 and np.ndim(values) > 0:
        return values
    return None


def _rounded(decimals: int, result: Any) -> Any:
    """The result, or each part of a tuple, rounded to that many decimals."""
    return _on_each(lambda values: np.round(values, decimals), result)


# What is wrong, if this change would make the student's result `r` right.
REPAIRS: Changes = {
    "Your values are the right ones, but they are not sorted: `np.sort` does that.": partial(
        _on_each, _sorted
    ),
    "The two things that you return are swapped.": _swapped,
    "Return just the array, and not a pair such as (N, S).": _without_count,
    "Your rows and columns are swapped. `np.column_stack` makes columns.": np.transpose,
    "The columns are swapped.": np.fliplr,
    "Your array has a pair of brackets too many: it should be flat.": np.ravel,
    "Your values are in the reverse order.": np.flip,
    "Those are the differences of the values, such as gaps: add them up.": np.cumsum,
    "Those are running totals of the values.": lambda r: np.diff(r, prepend=0),
    "That is the right result with the opposite sign.": np.negative,
    "That is 1 minus the right result, as for the opposite event.": lambda r: 1 - np.array(r),
    "That is 1 over the right result: is a fraction upside down?": lambda r: 1 / np.array(r),
    "That is the square of the right result: is a root missing?": np.sqrt,
    "That is the square root of the right result.": np.square,
    "That is the logarithm of the right result.": np.exp,
    "That is e to the power of the right result.": np.log,
    "These are the terms of the right result: add them up.": np.sum,
    "You have one value too many, at the start.": lambda r: r[1:],
    "You have one value too many, at the end.": lambda r: r[:-1],
}
# What is wrong, if this change would make the right result `r` the student's.
DAMAGES: Changes = {
    "The first value is missing.": lambda r: r[1:],
    "The last value is missing.": lambda r: r[:-1],
    "That is only the first of the values.": lambda r: r[0],
    "That is only the last of the values. Is each stored over the one before?": lambda r: r[-1],
    "Your result is right, but rounded down to whole numbers. `//`, `int` and an array of "
    "integers all do that.": np.trunc,
    **{
        f"Your result is right, but rounded to {n} decimals: return it unrounded.": partial(
            _rounded, n
        )
        for n in range(FINE_ROUNDING)
    },
}


def general_slip(inquiry: Inquiry) -> str:
    """The advice of the first of `REPAIRS` or `DAMAGES` that explains the answer, or "" if none.

    `DAMAGES` are not tried on samplers, and nothing is if the inquiry shows no fault at all.
    `causes.py` ranks this among other causes.
    """
    if not inquiry.visible:
        return ""
    for advice, repair in REPAIRS.items():
        if _mends(inquiry, repair):
            return advice
    if inquiry.runs:
        return ""
    for advice, damage in DAMAGES.items():
        if inquiry.explained_by(_changed(inquiry.right, damage)):
            return advice
    return ""


def _mends(inquiry: Inquiry, repair: Function) -> bool:
    """Whether this repair makes the student's results like the right ones.

    Unless the function is a sampler, the repair must also give numbers on every input for which
    the student's function gave a result.
    """
    repaired = _changed(inquiry.theirs, repair)
    if not inquiry.alike(repaired, inquiry.right):
        return False
    if inquiry.runs:
        return True
    for before, after in zip(inquiry.firsts(inquiry.theirs), inquiry.firsts(repaired), strict=True):
        if before is not None and not parts_of(after):
            return False
    return True


def _changed(source: Source, change: Function) -> Source:
    """A source like this one, with the change made to each result, or None where that fails."""
    return lambda i, n: [_tried(change, result) for result in source(i, n)]


def _tried(change: Function, result: Any) -> Any:
    """The changed result, or None if there is no result or the change raises an error on it."""
    if result is None:
        return None
    try:
        return change(result)
    except Exception:
        return None
