"""Running a wrong answer, the right one and any slip on the same inputs, to compare them."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from pplab_checker.answer import Answer
from pplab_checker.kit import likeness
from pplab_checker.kit.likeness import Source, same_results

Function: TypeAlias = Callable[..., Any]

SEED = 1  # fixed, so that the same wrong answer is always told the same cause
MOST_POINTS = 100_000  # drawn by one function on one input; more would only slow the feedback

# When a slip nearly fits. These trade naming a wrong slip against missing the true one.
FEWEST_SHARED_ERRORS = 2
INPUTS_PER_MISS = 3  # so the slip may differ from the answer on a third of the inputs


class Inquiry:
    """An experiment that compares a wrong answer with the right function and with slips.

    `solution` is the right function, and `inputs` holds tuples of arguments. For samplers, `runs`
    says how often each input may be run. For other functions it is empty.

    A function takes part as a `Source` of results. `theirs` is the student's, and `right` is the
    solution's.
    """

    def __init__(
        self,
        answer: Answer,
        solution: Function,
        inputs: Sequence[tuple[Any, ...]],
        runs: Sequence[int] = (),
    ) -> None:
        """Run the answer and the solution, to learn whether they differ on these inputs."""
        self.answer = answer
        self.inputs = inputs
        self.runs = runs
        self.rng = np.random.default_rng(SEED)
        self.theirs = self.source(answer.value)
        self.right = self.source(solution)
        example = self.right(0, 1)[0]
        self.pair = isinstance(example, tuple)  # whether a right result is a pair
        self.runs = [min(most, likeness.LOOK) for most in runs]
        # A fault that is too slight to show here, or lies elsewhere, would be like many a slip.
        self.visible = not np.isscalar(example) and not self.alike(self.theirs, self.right)
        if not self.visible:  # look closer: at single numbers, and where a first look saw nothing
            self.runs = [min(most, likeness.CLOSE_LOOK) for most in runs]
            self.visible = not self.alike(self.theirs, self.right)

    def call(self, function: Function, given: tuple[Any, ...], rng: np.random.Generator) -> Any:
        """The result of a function on one input, or None if it fails. A sampler also gets `rng`."""
        if self.runs:
            return self.answer.probe(*given, rng, of=function)
        return self.answer.probe(*given, of=function)

    def source(self, function: Function, deadline: float = math.inf) -> Source:
        """A function's results on demand: `source(i, n)` gives the first n on the input number i.

        Results are kept, so asking again calls the function only for those that are missing. Once
        `time.monotonic()` has passed the `deadline`, a call counts as failed.
        """
        made: dict[int, list[Any]] = defaultdict(list)
        points: dict[int, int] = defaultdict(int)

        def results(i: int, n: int) -> list[Any]:
            """The first n results on input i. A failure, or too many points, ends them early."""
            while len(made[i]) < n and points[i] < MOST_POINTS:
                in_time = time.monotonic() < deadline
                result = self.call(function, self.inputs[i], self.rng) if in_time else None
                made[i].append(result)
                if result is None:
                    points[i] = MOST_POINTS  # so that this input is not tried again
                else:
                    points[i] += _size(result)
            return made[i][:n]

        return results

    def firsts(self, source: Source) -> list[Any]:
        """The source's first result on each input."""
        return [source(i, 1)[0] for i in range(len(self.inputs))]

    def alike(self, first: Source, second: Source) -> bool:
        """Whether two sources behave alike on the inputs: in law for samplers, or else exactly."""
        if self.runs:
            return likeness.alike_in_law(first, second, self.runs, self.pair)
        return likeness.exactly_alike(self.firsts(first), self.firsts(second))

    def explained_by(self, slip: Source) -> bool:
        """Whether the answer behaves like this slip, and unlike the right function.

        Unless they are samplers, the answer and the slip must also share a wrong result.
        """
        if not self.visible or not self.alike(self.theirs, slip):
            return False
        if self.runs:
            return True
        return len(self._shared_errors(slip)) > 0

    def mended_by(self, edited: Source) -> bool:
        """Whether an edited answer is right on every input, and plainly unlike the answer itself.

        Without the second condition, an idle edit could seem to mend a slight fault by chance.
        """
        if not self.alike(self.right, edited) or self.alike(edited, self.theirs):
            return False
        return all(result is not None for result in self.firsts(edited))

    def nearly_explained_by(self, slip: Source) -> bool:
        """Whether the answer matches this slip on most inputs, in a way that is no coincidence.

        A student's slip often differs at the edges from our version of it. So a few misses are
        forgiven, if the two share enough intricate wrong results. It is false for samplers.
        """
        if self.runs:
            return False
        agreements = list(map(same_results, self.firsts(self.theirs), self.firsts(slip)))
        few_misses = agreements.count(False) <= len(agreements) / INPUTS_PER_MISS
        intricate = [error for error in self._shared_errors(slip) if likeness.is_intricate(error)]
        return few_misses and len(intricate) >= FEWEST_SHARED_ERRORS

    def _shared_errors(self, slip: Source) -> list[Any]:
        """The student's results that are the same as the slip's, and not as the right one's."""
        results = zip(
            self.firsts(self.theirs), self.firsts(slip), self.firsts(self.right), strict=True
        )
        return [
            theirs
            for theirs, slipped, right in results
            if same_results(theirs, slipped) and not same_results(theirs, right)
        ]


def _size(result: Any) -> int:
    """Roughly how many numbers a result holds: a list's length, an array's size, or else 1.

    For a tuple it is the sum over its parts.
    """
    parts = result if isinstance(result, tuple) else [result]
    size = 0
    for part in parts:
        if isinstance(part, list):
            size += len(part)
        else:
            size += getattr(part, "size", 1)
    return size
