"""The settings on which a sampler is tried, and the samples that come back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pplab.model.arguments import Floats, Integers
from pplab.model.regions import Region
from pplab_checker.answer import Answer
from pplab_checker.feedback import Wrong, beside
from pplab_checker.kit import values

# Three sizes of sample, each as (mean count, runs). Together they hold 120,000 points.
MEDIUM = (40, 1200)  # shows most faults
TINY = (2, 6000)  # shows the empty case, and the count's tails
BIG = (3000, 20)  # shows fine structure

# How near the draws must come to what a slip would give. These only choose the advice, and trade
# naming a wrong slip against missing the true one.
MEAN_ERRORS = 4  # standard errors
MEAN_SLACK = 0.002  # a share of the mean, on top, since a slip's mean may be known only roughly
SHARE_ERRORS = 5  # standard errors

Causes = Mapping[str, Any]  # advice, and whether the evidence supports it
# Something about one point, such as its angle: a function that measures it on each row of an array
# of points, and the CDF that it should have.
Quantity = tuple[Callable[[Floats], Floats], Callable[[Any], Any]]


@dataclass(frozen=True)
class Case:
    """One setting on which a sampler is tried, with what a right sampler would give there."""

    arguments: tuple[Any, ...]  # all but the generator
    mean: float  # the right mean count of one run
    runs: int  # how often the sampler is called
    region: Region  # where its points must lie
    quantities: Mapping[str, Quantity]  # the things about one point that are tested one by one
    unit: Callable[[Floats], Floats] | None = None  # makes right points uniform; see `to_unit_cube`
    note: str = ""  # what the arguments stand for

    def to_unit_cube(self, points: Floats) -> Floats:
        """Map the points so that, if they are right, they are uniform on the unit cube.

        Each quantity, put through its own CDF, gives one coordinate. That works only if the
        quantities are independent, so any other case brings its own map, as `unit`.
        """
        if self.unit:
            return self.unit(points)
        return np.column_stack([cdf(measure(points)) for measure, cdf in self.quantities.values()])


@dataclass(frozen=True)
class Draws:
    """All that a sampler returned on one case. An exercise's likely causes ask it questions."""

    case: Case
    counts: Integers  # the number of points in each run
    points: Floats  # a row a point, run after run

    @property
    def run(self) -> Integers:
        """The number of the run that each point belongs to: [0, 0, 2] for the counts [2, 0, 1]."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def mean_is(self, mean: float, low: float = -np.inf, high: float = np.inf) -> bool:
        """Whether about `mean` points a run have their first coordinate in [low, high)."""
        x = self.points[:, 0]
        runs = len(self.counts)
        seen = np.sum((low <= x) & (x < high)) / runs
        standard_error = np.sqrt(abs(mean) / runs)  # for Poisson counts
        return bool(abs(seen - mean) <= MEAN_ERRORS * standard_error + MEAN_SLACK * mean)

    def share_is(self, share: float, chosen: Any) -> bool:
        """Whether about that share of `chosen` is true. It has an entry for each point or run."""
        standard_error = 0.5 / np.sqrt(max(len(chosen), 1))  # the greatest that a share can have
        return bool(abs(np.mean(chosen) - share) <= SHARE_ERRORS * standard_error)


def arrival_times(points: Floats) -> Floats:
    """The times of points on a line, which come as one column, in a flat array."""
    return points[:, 0]


def times(answer: Answer, result: Any, what: str = "a flat array of times") -> Floats:
    """A sampler's result as a path: a flat array of finite times, none less than the one before.

    It raises a `Wrong` for any other result. `what` says in that message what was expected.
    """
    S = values.numbers(answer, result, what, (-1,))
    falls = S[1:] < S[:-1]
    if falls.any():
        first_fall = falls.argmax()
        before, after = beside(S[first_fall], S[first_fall + 1])
        raise Wrong(
            "not sorted",
            f"The times from {answer.last_call} are not sorted: {before} comes before {after}. "
            "Arrival times increase.",
        )
    return S


def count_and_times(answer: Answer, result: Any) -> Floats:
    """The path S of a result (N, S). It raises a `Wrong` unless S is a path and N its length."""
    count, path = values.pair(answer, result, "(N, S), with the count first")
    N = values.whole(answer, count, "N, the first of the pair (N, S),")
    S = times(answer, path)
    if len(S) != N:
        raise Wrong(
            "N is not len(S)",
            f"{answer.last_call} returned N = {N} with {len(S)} times in S. N must be the length "
            "of S.",
            look="Is an arrival counted but not stored, or stored but not counted?",
        )
    return S


def points_in_plane(answer: Answer, result: Any) -> Floats:
    """A sampler's result as an array of the shape (n, 2). It raises a `Wrong` for any other."""
    return values.numbers(answer, result, "an array of shape (n, 2), with a row a point,", (-1, 2))
