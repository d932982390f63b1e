"""Whether two functions behave alike on all of an exercise's inputs: exactly, or in law.

This only ever chooses what a wrong answer is told. It never decides whether an answer is right. So
its thresholds are judgements, which trade naming a wrong slip against missing the true one.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from pplab_checker.kit.run_features import Features, features
from pplab_checker.results import close, parts_of

# `source(i, n)` gives n results of a function on the input number i, with None for a failure.
Source: TypeAlias = Callable[[int, int], list[Any]]

FEWEST_AGREEMENTS = 2  # two different functions often agree on one input

GLANCE = 30  # runs, which are enough to tell most samplers apart, and cost little
LOOK = 500  # runs, which are enough for most faults of a sampler of arrays
CLOSE_LOOK = 4000  # runs, for a slighter fault, or for one number, which says less than a path

APART = 4.6  # standard errors; so many because dozens of features are compared, on each input
FEWEST_VALUES = 5  # a smaller sample has no standard error worth the name
FEW_RUNS_WIDENING = 5  # n runs widen `APART` by the share 5/n, much as Student's t would
DECIMALS = 9  # features that agree so far are equal, but for the errors of floats
SAME_MEAN = 1e-8  # so are means that differ by less, which matters for a feature that never varies


def same_results(first: Any, second: Any) -> bool | None:
    """Whether two results hold the same numbers, or None if either is not made of numbers.

    Small errors are forgiven, and an array of one entry counts as that number.
    """
    first_parts, second_parts = parts_of(first), parts_of(second)
    if not first_parts or not second_parts:
        return None
    if len(first_parts) != len(second_parts):
        return False
    pairs = zip(first_parts, second_parts, strict=True)
    return all(close(_unwrapped(one), _unwrapped(other)) for one, other in pairs)


def _unwrapped(array: Any) -> Any:
    """An array of one entry as a bare number, of the shape (). Any other comes back as it is."""
    return array.reshape(()) if array.size == 1 else array


def exactly_alike(first: list[Any], second: list[Any]) -> bool:
    """Whether two functions agree, given the result of each on every input.

    An input on which either gave no numbers is passed over. They must agree on all the others, and
    there must be two of those, unless there is only one input.
    """
    agreements = list(map(same_results, first, second))
    if False in agreements:
        return False
    return agreements.count(True) >= min(FEWEST_AGREEMENTS, len(agreements))


def is_intricate(result: Any) -> bool:
    """Whether a result is hard to hit by coincidence: it has a fraction, or over two entries."""
    for array in parts_of(result):
        has_fraction = (array % 1).any()
        if has_fraction or array.size > 2:
            return True
    return False


def alike_in_law(first: Source, second: Source, runs: Sequence[int], pair: bool) -> bool:
    """Whether two samplers seem to have the same law on every input.

    `runs[i]` is the most runs that input i may get, and `pair` says whether a result is a pair.
    Small samples are compared before large ones, since a glance tells most samplers apart.
    """
    for i, most in enumerate(runs):
        # A later input may be an extreme one, on which a student's slip simply breaks down.
        if i > 0 and first(i, 1)[0] is None:
            continue
        sizes = sorted({min(GLANCE, most), min(LOOK, most), most})
        for n in sizes:
            if _features_apart(features(first(i, n), pair), features(second(i, n), pair)):
                return False
    return True


def _features_apart(first: Features, second: Features) -> bool:
    """Whether the features of two samplers' runs show that the samplers differ.

    They do if their results have different forms, or if a feature that both have differs in law.
    One may have just some of the other's features, as when none of its runs had a point.
    """
    shared = [name for name in first if name in second]
    if not shared or len(shared) < min(len(first), len(second)):
        return True
    return any(_samples_apart(first[name], second[name]) for name in shared)


def _samples_apart(first: Any, second: Any) -> bool:
    """Whether two samples of numbers plainly differ in their means, their spreads or their CDFs.

    It is false if either sample is too small to tell.
    """
    first, second = np.sort(first.round(DECIMALS)), np.sort(second.round(DECIMALS))
    if min(len(first), len(second)) < FEWEST_VALUES:
        return False
    if _means_apart(first, second):
        return True
    middle = np.median(np.concatenate([first, second]))
    if _means_apart(abs(first - middle), abs(second - middle)):
        return True
    return _cdfs_apart(first, second)


def _means_apart(first: Any, second: Any) -> bool:
    """Whether the means of two samples differ by more than about `APART` standard errors.

    A nan in either sample sets them apart too.
    """
    standard_error = np.sqrt(first.var() / len(first) + second.var() / len(second))
    errors_allowed = APART * (1 + FEW_RUNS_WIDENING / min(len(first), len(second)))
    are_near = abs(first.mean() - second.mean()) <= errors_allowed * standard_error + SAME_MEAN
    return not are_near


def _cdfs_apart(first: Any, second: Any) -> bool:
    """Whether the CDFs of two sorted samples are anywhere more than `APART` standard errors apart.

    The standard error is taken where it is greatest, which is at the median.
    """
    both = np.concatenate([first, second])
    first_cdf = np.searchsorted(first, both, side="right") / len(first)
    second_cdf = np.searchsorted(second, both, side="right") / len(second)
    standard_error = np.sqrt(1 / len(first) + 1 / len(second)) / 2
    return bool(abs(first_cdf - second_cdf).max() > APART * standard_error)
