"""Intensities: numbers, rate tables and functions, evaluated with every value checked."""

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


class RateTable:
    """A piecewise-constant intensity: `rates[i]` from `edges[i]` up to `edges[i + 1]`.

    >>> shifts = RateTable([0, 8, 24], [0.5, 2])
    >>> shifts([7.9, 8, 24]).tolist()
    [0.5, 2.0, 2.0]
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
        self.edges.flags.writeable = self.rates.flags.writeable = False
        margins = slack(self.edges, self.edges[1])  # the first edge may stand for minus infinity
        self._starts = (self.edges - margins)[:-1]
        self._stop = self.edges[-1] + margins[-1]

    def __repr__(self) -> str:
        return f"RateTable({shown(self.edges)}, {shown(self.rates)})"

    def __call__(self, t: ArrayLike) -> Any:
        times = as_array("t", t)
        outside = self._outside(times)
        if outside.size:
            raise ValueError(
                f"t = {outside[0]:.16g} is outside the table, which covers [{self.edges[0]:.16g}, "
                f"{self.edges[-1]:.16g}]: extend the table."
            )
        return self.rates[np.searchsorted(self._starts[1:], times, side="right")]

    def _outside(self, times: Floats) -> Floats:
        return times[(times < self._starts[0]) | (times > self._stop)]


def where(point: Floats) -> str:
    """A place, as an error message names it."""
    numbers = ", ".join(f"{x:.6g}" if abs(x) < 1e3 else f"{x:.13g}" for x in point)
    return f"t = {numbers}" if len(point) == 1 else f"the point ({numbers})"


class Intensity:
    """A user's intensity on a region, which refuses any value that no intensity can take.

    With a `bound`, it also refuses any value above that.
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
        self.region, self.name = region, name
        self.constant = as_nonnegative(name, given) if is_number(given) else None
        if isinstance(given, RateTable):
            self._require_cover(given)
        elif self.constant is None and not callable(given):
            raise TypeError(
                f"{name} = {shown(given)} is not an intensity: pass a number, "
                "a RateTable or a function."
            )
        self.bound = None if bound is None else Intensity(bound, region, name="bound")
        self._largest = 0.0

    def __call__(self, points: Floats) -> Floats:
        """The value at each column of `points`."""
        if self.constant is not None:
            values = np.full(points.shape[1], self.constant)
        else:
            values = self._evaluate(points)
        if not values.size:
            return values
        least, most = values.item(values.argmin()), values.item(values.argmax())  # or the first NaN
        if not math.isfinite(most - abs(least)):
            self._refuse(points, values, np.isfinite(values).argmin(), "it must be finite")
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
        locked = points.view()
        locked.setflags(write=False)  # or `t %= 24` in the function would move our points
        coordinates = [locked[axis] for axis in range(len(locked))]  # quicker than unpacking
        try:
            values = np.asarray(self.given(*coordinates))
        except Exception:  # written with math.sin or if/else, it takes numbers only
            values = None
        if values is None or values.shape != points.shape[1:] or values.dtype.kind not in "biuf":
            return self._evaluate_singly(points)
        return values.astype(float, copy=False)

    def _evaluate_singly(self, points: Floats) -> Floats:
        self._require_one_argument_a_coordinate()
        with suppress(Exception):
            return np.array(list(map(float, map(self.given, *points.tolist()))))
        values = np.empty(points.shape[1])  # once more, slowly, to name the place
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
        raise ValueError(f"{self.name} is {values[i]:.6g} at {where(points[:, i])}, but {remedy}.")

    def _require_below(self, points: Floats, values: Floats, bounds: Floats) -> None:
        excess = values - bounds - ROUNDING * self._largest
        worst = excess.argmax()
        if excess[worst] > 0:
            remedy = (
                f"bound is only {bounds[worst]:.6g} there, so thinning would lose points. "
                "Raise the bound, or leave it out to have one found"
            )
            self._refuse(points, values, worst, remedy)

    def _require_cover(self, table: RateTable) -> None:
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
        try:
            signature = inspect.signature(self.given)
        except (TypeError, ValueError):
            return  # some built-in functions do not publish one
        try:
            signature.bind(*range(self.region.dimension))
        except TypeError:
            names = ", ".join(f"x{axis + 1}" for axis in range(self.region.dimension))
            raise TypeError(
                f"{self.name} takes {signature}, but needs one argument a coordinate: "
                f"write it as lambda {'t' if names == 'x1' else names}: ..."
            ) from None
