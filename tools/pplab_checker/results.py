"""Whatever an answer returned, as arrays that can be compared."""

from typing import Any

import numpy as np

FINE_ROUNDING = 6  # decimals; a result that is rounded no more than this is still right
SIX_DIGITS = 1e-6  # the relative error that is forgiven, since two right methods round differently
NEGLIGIBLE = 1e-12  # the absolute error that is forgiven, since 0 allows no relative one
REAL_KINDS = "biufO"  # NumPy's letters for booleans, integers, floats, and objects such as Fraction


def parts_of(result: Any) -> list[Any]:
    """A result as a list of arrays, which is empty if the result is not made of numbers.

    Most results give one array. A pair with halves of different shapes, such as `(2, [0.5, 1.5])`,
    gives an array for each half.
    """
    whole = _array(result)
    if whole is not None:
        return [whole]
    if isinstance(result, tuple | list) and len(result) == 2:
        first, second = _array(result[0]), _array(result[1])
        if first is not None and second is not None:
            return [first, second]
    return []


def _array(result: Any) -> Any:
    """A result as a new array of floats, or None if it cannot be one. Booleans stay booleans."""
    if result is None:
        return None
    try:
        array = np.array(result)
        if array.dtype.kind not in REAL_KINDS:
            return None
        return array if array.dtype == bool else array.astype(float)
    except Exception:  # a student's object can raise anything
        return None


def identical(first: list[Any], second: list[Any]) -> bool:
    """Whether two lists of arrays hold the same values, bit for bit."""
    return [part.tobytes() for part in first] == [part.tobytes() for part in second]


def decimals_of(values: Any) -> int | None:
    """The fewest decimals that can write all the values, or None if that is over `FINE_ROUNDING`.

    >>> decimals_of([0.5, 1.25]), decimals_of([3, 4]), decimals_of([1 / 3])
    (2, 0, None)
    """
    values = np.asarray(values, dtype=float)
    float_error = 2 * np.spacing(abs(values))  # two units in the last place
    for decimals in range(FINE_ROUNDING + 1):
        if (abs(values - values.round(decimals)) <= float_error).all():
            return decimals
    return None


def close(seen: Any, expected: Any, tolerance: float = SIX_DIGITS) -> bool:
    """Whether `seen` has the shape of `expected`, and each entry is as good as the expected one.

    An entry may be off by the share `tolerance`, or be the expected one rounded to `FINE_ROUNDING`
    decimals. A nan matches a nan.
    """
    if np.shape(seen) != np.shape(expected):
        return False
    seen, expected = np.asarray(seen, dtype=float), np.asarray(expected, dtype=float)
    near = np.isclose(seen, expected, rtol=tolerance, atol=NEGLIGIBLE, equal_nan=True)
    rounded = abs(seen - expected.round(FINE_ROUNDING)) < NEGLIGIBLE
    return bool((near | rounded).all())
