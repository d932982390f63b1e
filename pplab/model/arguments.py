"""Reading arguments: each function returns a clean value, or says what is wrong with it."""

import math
import reprlib
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Booleans: TypeAlias = NDArray[np.bool_]
Window: TypeAlias = float | tuple[float, float]
Seed: TypeAlias = Any  # whatever numpy.random.default_rng takes

FEWEST_FLOATS = 50_000  # an interval must hold this many floating-point numbers
SLACK = 4 * math.ulp(1)  # as a share of a number: 4 to 8 units in its last place


def shown(value: object) -> str:
    """A short form of a value, for an error message."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist() if value.size <= 1000 else value.ravel()[:10].tolist()
    return reprlib.repr(value)


def is_number(value: object) -> bool:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    return isinstance(value, (float, int, Real)) and not isinstance(value, bool)  # Real is slow


def as_number(name: str, value: Any) -> float:
    if not is_number(value):
        raise TypeError(f"{name} = {shown(value)} is not a number: pass one real number.")
    if not math.isfinite(value):
        raise ValueError(f"{name} = {shown(value)} is not finite: pass a finite number.")
    return float(value)


def as_nonnegative(name: str, value: Any) -> float:
    number = as_number(name, value)
    if number < 0:
        raise ValueError(f"{name} = {shown(value)} is negative: pass a number that is 0 or more.")
    return number


def as_positive(name: str, value: Any) -> float:
    number = as_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} = {shown(value)} is not positive: pass a number above 0.")
    return number


def as_fraction(name: str, value: Any) -> float:
    number = as_number(name, value)
    if not 0 < number < 1:
        raise ValueError(f"{name} = {shown(value)} is not between 0 and 1: write 95% as 0.95.")
    return number


def as_whole(name: str, value: Any, *, least: int = 0) -> int:
    number = as_number(name, value)
    if not number.is_integer() or number < least:
        raise ValueError(f"{name} = {shown(value)}: pass a whole number that is {least} or more.")
    return int(number)


def as_array(name: str, values: ArrayLike) -> Floats:
    """A fresh array of finite floats."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError
        array = array.astype(float)
    except (TypeError, ValueError):
        raise TypeError(
            f"{name} = {shown(values)} is not an array of numbers: pass real numbers, "
            "in rows of equal length if there are rows."
        ) from None
    if not np.isfinite(array).all():
        bad = array[~np.isfinite(array)][0]
        raise ValueError(f"{name} = {shown(values)} holds {bad}: pass finite numbers only.")
    return array


def as_edges(name: str, values: ArrayLike) -> Floats:
    edges = as_array(name, values)
    if edges.ndim != 1 or len(edges) < 2 or (np.diff(edges) <= 0).any():
        raise ValueError(f"{name} = {shown(values)}: pass two or more numbers in increasing order.")
    return edges


def as_interval(name: str, pair: Any) -> tuple[float, float]:
    try:
        low, high = pair
    except (TypeError, ValueError):
        low = high = None
    if not (is_number(low) and is_number(high)):
        raise TypeError(f"{name} = {shown(pair)} is not a pair of numbers: pass one like (0, 10).")
    low, high = float(low), float(high)
    if not math.isfinite(high - low):
        raise ValueError(f"{name} = {shown(pair)} is not finite: give it two finite ends.")
    if high <= low:
        raise ValueError(f"{name} = {shown(pair)} is empty: it must stop after it starts.")
    if high - low < FEWEST_FLOATS * math.ulp(max(abs(low), abs(high))):
        raise ValueError(
            f"{name} = {shown(pair)} is so short, this far from 0, that floating-point numbers "
            "cannot tell its points apart: measure from a nearer origin."
        )
    return low, high


def as_window(window: Any) -> tuple[float, float]:
    """(start, stop), from that pair or from a number T that means [0, T]."""
    if is_number(window):
        return 0.0, as_positive("window", window)
    return as_interval("window", window)


def slack(times: ArrayLike, origin: float = 0) -> Floats:
    """How far rounding may have moved times that were computed as `origin` plus something.

    A time within this of an edge, or of an end of a window, is taken to be on it.

    >>> bool(0.3 < 3 * 0.1 < 0.3 + slack(0.3))
    True
    """
    return SLACK * np.maximum(np.abs(times), abs(origin))


def forgiving(edges: Floats) -> Floats:
    """Edges for NumPy's histograms, moved so that a value within rounding of one is on it."""
    margin = slack(edges, edges[0])
    return np.append((edges - margin)[:-1], (edges + margin)[-1])


def as_times(name: str, values: ArrayLike, window: tuple[float, float]) -> Floats:
    """An array of times in the window, of any shape. One within rounding of an end is put on it."""
    times, (start, stop) = as_array(name, values), window
    margin = slack(stop, start)
    outside = times[(times < start - margin) | (times > stop + margin)]
    if outside.size:
        raise ValueError(
            f"{name}: {outside[0]:.16g} lies outside the window [{start:.16g}, {stop:.16g}], "
            "where nothing was watched. Stay inside it, or use a longer window."
        )
    times[times <= start + slack(start)] = start
    times[times >= stop - margin] = stop
    return times


def as_events(name: str, values: ArrayLike, window: tuple[float, float]) -> Floats:
    """One record of event times in the window, sorted."""
    times = as_times(name, values, window)
    if times.ndim != 1:
        raise ValueError(f"{name} = {shown(values)} is not one record: pass a flat list of times.")
    return np.sort(times)


def as_generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng = {shown(rng)} cannot seed a generator: pass a NumPy Generator, "
            "a whole number that is 0 or more, or None."
        ) from None
