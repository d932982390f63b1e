"""Whether two functions behave alike on all of an exercise's inputs: exactly, or in law.

This only ever chooses what a wrong answer is told. It never decides whether an answer is right.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from pplab_checker.results import close, parts_of

# `source(i, n)` gives n results of a function on the input number i, with None for a failure.
Source: TypeAlias = Callable[[int, int], list[Any]]

GLANCE, MOST_PATHS, MOST_NUMBERS = 30, 500, 4000  # runs; one number says less than a path does
APART = 4.6  # standard errors


def same_results(first: Any, second: Any) -> bool | None:
    """None if either gave nothing to compare."""
    ours, theirs = parts_of(first), parts_of(second)
    if not ours or not theirs:
        return None
    pairs = zip(map(_unwrapped, ours), map(_unwrapped, theirs), strict=False)
    return len(ours) == len(theirs) and all(close(a, b) for a, b in pairs)


def _unwrapped(part: Any) -> Any:
    return part.reshape(()) if part.size == 1 else part


def exactly_alike(first: list[Any], second: list[Any]) -> bool:
    """They agree wherever both have a result, which is on two inputs at least."""
    same = list(map(same_results, first, second))
    return False not in same and same.count(True) >= min(2, len(same))


def is_intricate(result: Any) -> bool:
    """Whether it is more than a whole number or two."""
    return any(part.size > 2 or (part % 1).any() for part in parts_of(result))


def alike_in_law(first: Source, second: Source, runs: Sequence[int], pair: bool) -> bool:
    """No feature of a run tells them apart. A glance comes first, and is mostly enough."""
    for i, most in enumerate(runs):
        if i and first(i, 1)[0] is None:  # a slip can also break down on an extreme input
            continue
        for n in sorted({min(n, most) for n in (GLANCE, MOST_PATHS, enough_runs(second))}):
            ours, theirs = features(first(i, n), pair), features(second(i, n), pair)
            shared = ours.keys() & theirs.keys()  # runs with no points have fewer features
            if not shared or len(shared) < min(len(ours), len(theirs)):
                return False
            if any(_apart(ours[name], theirs[name]) for name in ours if name in shared):
                return False
    return True


def enough_runs(source: Source) -> int:
    return MOST_NUMBERS if np.isscalar(source(0, 1)[0]) else MOST_PATHS


def features(results: list[Any], pair: bool) -> dict[str, Any]:
    """Each is an array with one number a run. There are none if the results have no one form."""
    if pair:
        return _of_pairs(results)
    parts = [parts_of(result) for result in results]
    if any(len(part) != 1 for part in parts):
        return {}
    arrays = [part[0].astype(float) for part in parts]
    if all(array.ndim == 0 for array in arrays):
        return {"value": np.array(arrays)}
    if not all(array.ndim for array in arrays):
        return {}
    counts = np.array([len(array) if array.size else 0 for array in arrays])
    filled = [array for array in arrays if array.size]
    if not filled:
        return {"count": counts}
    if {array.shape[1:] for array in filled} not in ({()}, {(2,)}):
        return {}
    return {"count": counts} | _of_points(np.concatenate(filled), counts[counts > 0])


def _of_pairs(results: list[Any]) -> dict[str, Any]:
    if not all(isinstance(result, tuple | list) and len(result) == 2 for result in results):
        return {}
    halves = [features([result[i] for result in results], False) for i in (0, 1)]
    if not all(halves):
        return {}
    first, second = (next(iter(half.values())) for half in halves)
    found = {f"{name} {i}": values for i in (0, 1) for name, values in halves[i].items()}
    return found | {"difference": first - second, "sum": first + second}


def _of_points(points: Any, counts: Any) -> dict[str, Any]:
    firsts, lasts = counts.cumsum() - counts, counts.cumsum() - 1
    if points.ndim == 2:
        x, y = points.T
        found, measures = {}, {"x": x, "y": y, "xy": x * y, "distance": np.hypot(x, y)}
    else:
        gaps = np.diff(points, prepend=0)
        gaps[firsts] = 0
        found = {"first": points[firsts], "last": points[lasts]}
        measures = {"time": points, "gap": np.sqrt(abs(gaps)), "fall": 1.0 * (gaps < 0)}
    for name, values in measures.items():
        found[f"mean {name}"] = np.add.reduceat(values, firsts) / counts
        found[f"mean square {name}"] = np.add.reduceat(values**2, firsts) / counts
        found[f"least {name}"] = np.minimum.reduceat(values, firsts)
        found[f"greatest {name}"] = np.maximum.reduceat(values, firsts)
    return found


def _apart(first: Any, second: Any) -> bool:
    """By their means, their spreads, or the greatest gap between their distribution functions."""
    first, second = np.sort(first.round(9)), np.sort(second.round(9))
    if min(len(first), len(second)) < 5:
        return False
    both = np.concatenate([first, second])
    middle = np.median(both)
    if _means_apart(first, second) or _means_apart(abs(first - middle), abs(second - middle)):
        return True
    shares = (np.searchsorted(values, both, "right") / len(values) for values in (first, second))
    gap = abs(np.subtract(*shares)).max()
    return bool(gap > APART / 2 * np.sqrt(1 / len(first) + 1 / len(second)))


def _means_apart(first: Any, second: Any) -> bool:
    error = np.sqrt(first.var() / len(first) + second.var() / len(second))
    leeway = APART * (1 + 5 / min(len(first), len(second)))  # wider for few runs, as Student's t is
    return not abs(first.mean() - second.mean()) <= leeway * error + 1e-8
