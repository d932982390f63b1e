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
# Booleans, signed and unsigned integers, floats, and Python objects such as fractions.
NUMERIC_KINDS = "biufO"
# A message shows only the first few numbers of an array, so a large one is not converted whole.
LARGE_ARRAY = 1000
FIRST_FEW = 10


def shown(value: object) -> str:
    """A short form of a value, for an error message. NumPy's types are shown as Python's."""
    if isinstance(value, np.ndarray | np.generic):
        if value.size > LARGE_ARRAY:
            return reprlib.repr(value.ravel()[:FIRST_FEW].tolist())
        return reprlib.repr(value.tolist())
    return reprlib.repr(value)


def is_number(value: object) -> bool:
    """Whether the value is one real number. `np.array(2.5)` is one, and `True` is not."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    # Real covers float and int, but they are much quicker to test, so they come first.
    return isinstance(value, (float, int, Real)) and not isinstance(value, bool)


def as_number(name: str, value: Any) -> float:
    """The value as a finite float. An error calls the argument `name`."""
    if not is_number(value):
        raise TypeError(f"{name} = {shown(value)} is not a number: pass one real number.")
    if not math.isfinite(value):
        raise ValueError(f"{name} = {shown(value)} is not finite: pass a finite number.")
    return float(value)


def as_nonnegative(name: str, value: Any) -> float:
    """The value as a finite float that is 0 or more. An error calls the argument `name`."""
    number = as_number(name, value)
    if number < 0:
        raise ValueError(f"{name} = {shown(value)} is negative: pass a number that is 0 or more.")
    return number


def as_positive(name: str, value: Any) -> float:
    """The value as a finite float above 0. An error calls the argument `name`."""
    number = as_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} = {shown(value)} is not positive: pass a number above 0.")
    return number


def as_fraction(name: str, value: Any) -> float:
    """The value as a float strictly between 0 and 1. An error calls the argument `name`."""
    number = as_number(name, value)
    if not 0 < number < 1:
        raise ValueError(f"{name} = {shown(value)} is not between 0 and 1: write 95% as 0.95.")
    return number


def as_whole(name: str, value: Any, *, least: int = 0) -> int:
    """The value as an int that is `least` or more. A whole float, such as 1e4, will do."""
    number = as_number(name, value)
    if not number.is_integer() or number < least:
        raise ValueError(f"{name} = {shown(value)}: pass a whole number that is {least} or more.")
    return int(number)


def as_array(name: str, values: ArrayLike) -> Floats:
    """The values as a fresh array of finite floats. An error calls the argument `name`."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in NUMERIC_KINDS:
            raise TypeError  # astype would accept the text "1.5", or drop an imaginary part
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
    """The values as the edges of bins: a flat array of two or more, strictly increasing."""
    edges = as_array(name, values)
    if edges.ndim != 1 or len(edges) < 2 or (np.diff(edges) <= 0).any():
        raise ValueError(f"{name} = {shown(values)}: pass two or more numbers in increasing order.")
    return edges


def as_interval(name: str, pair: Any) -> tuple[float, float]:
    """The pair as finite floats (low, high), far enough apart to have many floats between them."""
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
    """The window as (start, stop), from that pair or from a number T that means [0, T]."""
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
    """Edges for NumPy's histograms, moved so that a value within rounding of one is on it.

    NumPy's bins include their left edges, so those move down. The last bin includes its right
    edge as well, so that one moves up.
    """
    margin = slack(edges, edges[0])
    left_edges = edges[:-1] - margin[:-1]
    return np.append(left_edges, edges[-1] + margin[-1])


def as_times(name: str, values: ArrayLike, window: tuple[float, float]) -> Floats:
    """An array of times in the window, of any shape. One within rounding of an end is put on it."""
    times = as_array(name, values)
    start, stop = window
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
    """The values as one record of event times: a flat, sorted array inside the window."""
    times = as_times(name, values, window)
    if times.ndim != 1:
        raise ValueError(f"{name} = {shown(values)} is not one record: pass a flat list of times.")
    return np.sort(times)


def as_generator(rng: Seed) -> np.random.Generator:
    """A NumPy generator from a seed or from None. A generator is returned as it is."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng = {shown(rng)} cannot seed a generator: pass a NumPy Generator, "
            "a whole number that is 0 or more, or None."
        ) from None
