"""Running a wrong answer, the right one and any slip on the same inputs, to compare them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from pplab_checker.answer import Answer
from pplab_checker.kit import likeness
from pplab_checker.kit.likeness import Source, same_results

Function: TypeAlias = Callable[..., Any]

MOST_POINTS = 100_000  # drawn on one input


class Inquiry:
    """`runs` is empty unless the functions are samplers."""

    def __init__(
        self,
        answer: Answer,
        solution: Function,
        inputs: Sequence[tuple[Any, ...]],
        runs: Sequence[int] = (),
    ) -> None:
        self.answer, self.solution, self.inputs, self.runs = answer, solution, inputs, runs
        self.rng = np.random.default_rng(1)
        self.theirs, self.right = self.source(answer.value), self.source(solution)
        self.pair = isinstance(self.right(0, 1)[0], tuple)
        # A fault that is too slight to show here, or lies elsewhere, would be like many a slip.
        self.visible = not self.alike(self.theirs, self.right)

    def call(self, function: Function, given: tuple[Any, ...], rng: np.random.Generator) -> Any:
        arguments = (*given, rng) if self.runs else given
        return self.answer.probe(*arguments, of=function)

    def source(self, function: Function) -> Source:
        made: dict[int, list[Any]] = defaultdict(list)
        points: dict[int, int] = defaultdict(int)

        def results(i: int, n: int) -> list[Any]:
            while len(made[i]) < n and points[i] < MOST_POINTS:
                result = self.call(function, self.inputs[i], self.rng)
                made[i].append(result)
                points[i] += MOST_POINTS if result is None else _length(result)
            return made[i][:n]

        return results

    def firsts(self, source: Source) -> list[Any]:
        """One result for each input."""
        return [source(i, 1)[0] for i in range(len(self.inputs))]

    def alike(self, first: Source, second: Source) -> bool:
        if self.runs:
            return likeness.alike_in_law(first, second, self.runs, self.pair)
        return likeness.exactly_alike(self.firsts(first), self.firsts(second))

    def explained_by(self, slip: Source) -> bool:
        if not self.visible or not self.alike(self.theirs, slip):
            return False
        return bool(self.runs or self._shared_errors(slip))

    def nearly_explained_by(self, slip: Source) -> bool:
        """A student's slip often differs at the edges from our version of it.

        So a few misses are forgiven, if two shared errors are too intricate for a coincidence.
        """
        if self.runs:
            return False
        same = list(map(same_results, self.firsts(self.theirs), self.firsts(slip)))
        intricate = list(filter(likeness.is_intricate, self._shared_errors(slip)))
        return len(intricate) >= 2 and same.count(False) <= len(same) / 3

    def _shared_errors(self, slip: Source) -> list[Any]:
        results = zip(*map(self.firsts, (self.theirs, slip, self.right)), strict=True)
        return [a for a, b, right in results if same_results(a, b) and not same_results(a, right)]


def _length(result: Any) -> int:
    halves = result if isinstance(result, tuple) else [result]
    return sum(len(half) if isinstance(half, list) else getattr(half, "size", 1) for half in halves)
