"""Intensities: numbers, rate tables and functions, evaluated with every value checked."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pplab.model.arguments import (
    Floats,
    as_array,
    as_edges,
    as_nonnegative,
    is_number,
    shown,
    slack,
)
from pplab.model.regions import Region

IntensityLike: TypeAlias = float | Callable[..., Any]

ROUNDING = 1e-12  # a value this close to 0 or to its bound, relatively, is taken to be there
REAL_KINDS = "biuf"  # NumPy's booleans, signed and unsigned integers, and floats
FAR_FROM_ZERO = 1000  # a message gives a coordinate this large more digits, as a year needs


class RateTable:
    """An intensity that changes in steps, such as one rate for each hour of the day.

    The rate is `rates[i]` from `edges[i]` up to `edges[i + 1]`. At an edge the new rate has begun,
    and the last rate holds at the last edge too. Call the table like a function to look up a rate.
    It can be passed wherever an intensity in time is wanted, if it covers the whole window. Its
    integral is a sum of rectangles, and so is exact.

    Parameters
    ----------
    edges : array_like
        The times at which the steps start and end: two or more, in increasing order. They are kept
        as the read-only array `table.edges`.
    rates : array_like
        The rate on each step, so one fewer than the edges. A rate is in events per unit time, and
        is 0 or more. It is neither a scale (a mean gap) nor the step's total. They are kept as the
        read-only array `table.rates`.

    Raises
    ------
    ValueError
        If the edges do not increase, a rate is negative, or the number of rates is wrong.

    Notes
    -----
    Lesson 06 uses a table as a staircase envelope for thinning, and lesson 07 uses one for the
    hourly rates of a café.

    Examples
    --------
    Calls come at 0.5 an hour until 8 o'clock, and at 2 an hour for the rest of the day.

    >>> from pplab import RateTable, mean_count
    >>> shifts = RateTable([0, 8, 24], [0.5, 2])
    >>> shifts([7.9, 8, 24]).tolist()
    [0.5, 2.0, 2.0]
    >>> mean_count(shifts, 24)
    36.0
    """

    def __init__(self, edges: ArrayLike, rates: ArrayLike) -> None:
        self.edges = as_edges("edges", edges)
        self.rates = as_array("rates", rates)
        if self.rates.shape != (len(self.edges) - 1,):
            raise ValueError(
                f"rates = {shown(rates)} does not fit {len(self.edges)} edges: pass "
                f"{len(self.edges) - 1} rates, one for each stretch between two edges."
            )
        as_nonnegative(f"rates[{self.rates.argmin()}]", self.rates.min())
        self.edges.flags.writeable = False
        self.rates.flags.writeable = False
        # A time within rounding of an edge counts as on it. The rounding is measured from the
        # second edge, since the first may be a huge number that stands for minus infinity.
        margins = slack(self.edges, self.edges[1])
        self._starts = (self.edges - margins)[:-1]
        self._stop = self.edges[-1] + margins[-1]

    def __repr__(self) -> str:
        return f"RateTable({shown(self.edges)}, {shown(self.rates)})"

    def __call__(self, t: ArrayLike) -> Any:
        """The rate at each of the times `t`.

        Parameters
        ----------
        t : float or array_like
            A time, or an array of times, between the first edge and the last.

        Returns
        -------
        float or ndarray
            The rates, in events per unit time, in the shape of `t`.

        Raises
        ------
        ValueError
            If a time lies outside the table.

        Examples
        --------
        >>> from pplab import RateTable
        >>> float(RateTable([0, 8, 24], [0.5, 2])(8))
        2.0
        """
        times = as_array("t", t)
        outside = self._outside(times)
        if outside.size:
            raise ValueError(
                f"t = {outside[0]:.16g} is outside the table, which covers [{self.edges[0]:.16g}, "
                f"{self.edges[-1]:.16g}]: extend the table."
            )
        return self.rates[np.searchsorted(self._starts[1:], times, side="right")]

    def _outside(self, times: Floats) -> Floats:
        """The times that lie before the first edge or after the last, by more than rounding."""
        return times[(times < self._starts[0]) | (times > self._stop)]


def where(point: Floats) -> str:
    """A place in the words of an error message: "t = 2.5", or "the point (1, 2.5)"."""
    coordinates = []
    for x in point:
        digits = 6 if abs(x) < FAR_FROM_ZERO else 13
        coordinates.append(f"{x:.{digits}g}")
    if len(coordinates) == 1:
        return f"t = {coordinates[0]}"
    return f"the point ({', '.join(coordinates)})"


class Intensity:
    """A user's intensity on a region, which refuses any value that no intensity can take.

    `given` is a number, a `RateTable` or a function, and error messages call it `name`. With a
    `bound`, it also refuses any value above that.
    """

    def __init__(
        self,
        given: IntensityLike,
        region: Region,
        *,
        name: str = "intensity",
        bound: IntensityLike | None = None,
    ) -> None:
        self.given: Any = given
        self.region = region
        self.name = name
        self.constant = as_nonnegative(name, given) if is_number(given) else None
        if isinstance(given, RateTable):
            self._require_cover(given)
        elif self.constant is None and not callable(given):
            raise TypeError(
                f"{name} = {shown(given)} is not an intensity: pass a number, "
                "a RateTable or a function."
            )
        self.bound = None if bound is None else Intensity(bound, region, name="bound")
        self._largest = 0.0  # the largest value so far, which sets the scale of rounding errors

    def __call__(self, points: Floats) -> Floats:
        """The value at each column of `points`.

        A value that is not finite, is negative or passes the bound is an error. One that is below
        0 only by rounding is returned as 0.
        """
        if self.constant is not None:
            values = np.full(points.shape[1], self.constant)
        else:
            values = self._evaluate(points)
        if not values.size:
            return values
        # On a small array these are quicker than min and max. If there is a NaN, both find it.
        least = values.item(values.argmin())
        most = values.item(values.argmax())
        if not math.isfinite(most - abs(least)):  # one test for both extremes
            first_bad = np.isfinite(values).argmin()
            self._refuse(points, values, first_bad, "it must be finite")
        self._largest = max(self._largest, most)
        if least < -ROUNDING * self._largest:
            remedy = "it cannot be negative. If you mean 0 there, use np.maximum(0, ...)"
            self._refuse(points, values, values.argmin(), remedy)
        if self.bound is not None:
            surely_below = self.bound.constant is not None and most <= self.bound.constant
            if not surely_below:
                self._require_below(points, values, self.bound(points))
        return np.maximum(values, 0) if least < 0 else values

    @np.errstate(all="ignore")  # a NaN or an overflow gets its own error
    def _evaluate(self, points: Floats) -> Floats:
        """The user's function at each column of `points`, unchecked.

        It is called once with whole arrays. If that fails, it is called a point at a time.
        """
        locked = points.view()
        locked.setflags(write=False)  # or `t %= 24` in the function would move our points
        coordinates = [locked[axis] for axis in range(len(locked))]  # quicker than unpacking
        try:
            values = np.asarray(self.given(*coordinates))
        except Exception:  # written with math.sin or if/else, it takes numbers only
            values = None
        # The call failed, or did not give one real number a point, as `lambda t: 3` does not.
        if (
            values is None
            or values.shape != points.shape[1:]
            or values.dtype.kind not in REAL_KINDS
        ):
            return self._evaluate_singly(points)
        return values.astype(float, copy=False)

    def _evaluate_singly(self, points: Floats) -> Floats:
        """The user's function at each column of `points`, called with plain numbers for each.

        If a call fails, the error names the point.
        """
        self._require_one_argument_a_coordinate()
        with suppress(Exception):
            return np.array(list(map(float, map(self.given, *points.tolist()))))
        # Some call failed. Go through the points once more, slowly, to find which.
        values = np.empty(points.shape[1])
        for i, point in enumerate(points.T.tolist()):
            try:
                values[i] = float(self.given(*point))
            except Exception as error:
                raise ValueError(
                    f"{self.name} gave no real number at {where(points[:, i])} "
                    f"({type(error).__name__}: {error}): it must give one everywhere."
                ) from error
        return values

    def _refuse(self, points: Floats, values: Floats, i: np.intp, remedy: str) -> None:
        """Raise an error that gives value i, the place where it was taken, and the remedy."""
        raise ValueError(f"{self.name} is {values[i]:.6g} at {where(points[:, i])}, but {remedy}.")

    def _require_below(self, points: Floats, values: Floats, bounds: Floats) -> None:
        """Raise an error if any value is above its bound by more than rounding."""
        excess = values - bounds - ROUNDING * self._largest
        worst = excess.argmax()
        if excess[worst] > 0:
            remedy = (
                f"bound is only {bounds[worst]:.6g} there, so thinning would lose points. "
                "Raise the bound, or leave it out to have one found"
            )
            self._refuse(points, values, worst, remedy)

    def _require_cover(self, table: RateTable) -> None:
        """Raise an error unless the region is a window, and the table covers all of it."""
        if self.region.dimension != 1:
            raise TypeError(
                f"{self.name} = {table} has one coordinate and the region has "
                f"{self.region.dimension}: pass a function with one argument a coordinate."
            )
        start, stop = self.region.bounds[0]
        if table._outside(self.region.bounds[0]).size:
            raise ValueError(
                f"{self.name} = {table} covers [{table.edges[0]}, {table.edges[-1]}], not the "
                f"whole window [{start}, {stop}]: extend the table or shorten the window."
            )

    def _require_one_argument_a_coordinate(self) -> None:
        """Raise an error if the function's signature does not take one argument a coordinate."""
        try:
            signature = inspect.signature(self.given)
        except (TypeError, ValueError):
            return  # some built-in functions do not publish one
        try:
            signature.bind(*range(self.region.dimension))
        except TypeError:
            if self.region.dimension == 1:
                names = "t"
            else:
                names = ", ".join(f"x{axis + 1}" for axis in range(self.region.dimension))
            raise TypeError(
                f"{self.name} takes {signature}, but needs one argument a coordinate: "
                f"write it as lambda {names}: ..."
            ) from None
