"""Whatever an answer returned, as arrays that can be compared."""

from typing import Any

import numpy as np

FINE_ROUNDING = 6  # decimals; a result that is rounded no more than this is still right


def parts_of(result: Any) -> list[Any]:
    """One array, or one for each half of an uneven pair. None at all if it is not numbers."""
    if (array := _array(result)) is not None:
        return [array]
    if isinstance(result, tuple | list) and len(result) == 2:
        halves = list(map(_array, result))
        return [] if any(half is None for half in halves) else halves
    return []


def _array(result: Any) -> Any:
    try:
        array = np.array(result)
        if result is None or array.dtype.kind not in "biufO":
            return None
        return array if array.dtype == bool else array.astype(float)
    except Exception:
        return None


def identical(first: list[Any], second: list[Any]) -> bool:
    return [part.tobytes() for part in first] == [part.tobytes() for part in second]


def decimals_of(values: Any) -> int | None:
    """The number of decimals that they all have, if that is at most FINE_ROUNDING."""
    values = np.asarray(values, dtype=float)
    for decimals in range(FINE_ROUNDING + 1):
        if (abs(values - values.round(decimals)) <= 2 * np.spacing(abs(values))).all():
            return decimals
    return None


def close(seen: Any, expected: Any, tolerance: float = 1e-6) -> bool:
    if np.shape(seen) != np.shape(expected):
        return False
    seen, expected = np.asarray(seen, dtype=float), np.asarray(expected, dtype=float)
    near = np.isclose(seen, expected, rtol=tolerance, atol=1e-12, equal_nan=True)
    rounded = abs(seen - expected.round(FINE_ROUNDING)) < 1e-12
    return bool((near | rounded).all())
