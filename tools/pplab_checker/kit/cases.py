"""The settings on which a sampler is tried, and the samples that come back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pplab.model.arguments import Floats, Integers
from pplab.model.regions import Region
from pplab_checker.answer import Answer, Wrong
from pplab_checker.feedback import beside
from pplab_checker.kit import values

# (mean count, runs): medium samples show most faults, tiny ones show the empty case and the
# count's tails, and big ones show fine structure. Together they hold 120,000 points.
MEDIUM, TINY, BIG = (40, 1200), (2, 6000), (3000, 20)

Causes = Mapping[str, Any]  # advice, and whether the evidence supports it
Quantity = tuple[Callable[[Floats], Floats], Callable[[Any], Any]]  # its values, its CDF


@dataclass(frozen=True)
class Case:
    arguments: tuple[Any, ...]  # all but the generator
    mean: float
    runs: int
    region: Region
    quantities: Mapping[str, Quantity]  # the things about one point that are tested one by one
    unit: Callable[[Floats], Floats] | None = None  # needed if those things are not independent
    note: str = ""  # what the arguments stand for

    def to_unit_cube(self, points: Floats) -> Floats:
        """Map the points so that, if they are right, they are uniform."""
        if self.unit:
            return self.unit(points)
        return np.column_stack([cdf(value(points)) for value, cdf in self.quantities.values()])


@dataclass(frozen=True)
class Draws:
    """The evidence from one case. An exercise's list of likely causes asks it questions."""

    case: Case
    counts: Integers
    points: Floats  # a row a point, run after run

    @property
    def run(self) -> Integers:
        """The run of each point."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def mean_is(self, mean: float, low: float = -np.inf, high: float = np.inf) -> bool:
        """Whether about `mean` points a run have their first coordinate in [low, high)."""
        x, runs = self.points[:, 0], len(self.counts)
        seen = np.sum((low <= x) & (x < high)) / runs
        return bool(abs(seen - mean) <= 4 * np.sqrt(abs(mean) / runs) + 0.002 * mean)

    def share_is(self, share: float, chosen: Any) -> bool:
        """Whether about that share of the points is `chosen`."""
        return bool(abs(np.mean(chosen) - share) <= 2.5 / np.sqrt(max(len(chosen), 1)))


def times(answer: Answer, result: Any, what: str = "a flat array of times") -> Floats:
    """A path: a flat array in increasing order."""
    S = values.numbers(answer, result, what, (-1,))
    if (falls := S[1:] < S[:-1]).any():
        before, after = beside(*S[falls.argmax() :][:2])
        raise Wrong(
            "not sorted",
            f"The times from {answer.last_call} are not sorted: {before} comes before {after}. "
            "Arrival times increase.",
        )
    return S


def count_and_times(answer: Answer, result: Any) -> Floats:
    count, S = values.pair(answer, result, "(N, S), with the count first")
    N, S = values.whole(answer, count, "N, the first of the pair (N, S),"), times(answer, S)
    if len(S) != N:
        raise Wrong(
            "N is not len(S)",
            f"{answer.last_call} returned N = {N} with {len(S)} times in S. N must be the length "
            "of S.",
            look="Is an arrival counted but not stored, or stored but not counted?",
        )
    return S


def points_in_plane(answer: Answer, result: Any) -> Floats:
    return values.numbers(answer, result, "an array of shape (n, 2), with a row a point,", (-1, 2))
