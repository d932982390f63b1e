"""Numbers that describe each run of a sampler, so that `likeness` can compare two samplers."""

from typing import Any, TypeAlias

import numpy as np

from pplab_checker.results import parts_of

# By its name, such as "count" or "greatest gap", an array with one number for each run. A feature
# of the points leaves out the runs that have none.
Features: TypeAlias = dict[str, Any]


def features(results: list[Any], pair: bool) -> Features:
    """The features of a sampler's results, one result a run. `pair` says that each is a pair.

    Single numbers have the one feature "value". Arrays of times, or of points in the plane, have
    "count" and features of their points. Results of mixed or other forms have no features.
    """
    if pair:
        return _of_pairs(results)
    parts = [parts_of(result) for result in results]
    if any(len(part) != 1 for part in parts):
        return {}
    arrays = [part[0].astype(float) for part in parts]
    is_number = [array.ndim == 0 for array in arrays]
    if all(is_number):
        return {"value": np.array(arrays)}
    if any(is_number):
        return {}
    return _of_arrays(arrays)


def _of_pairs(results: list[Any]) -> Features:
    """The features of results that are pairs, such as (N, S). There are none if any is no pair.

    They are those of each half, with the sum and the difference of the halves' values or counts,
    which show how the halves depend on each other.
    """
    if not all(isinstance(result, tuple | list) and len(result) == 2 for result in results):
        return {}
    first = features([result[0] for result in results], pair=False)
    second = features([result[1] for result in results], pair=False)
    if not first or not second:
        return {}
    found = {f"{name} 0": values for name, values in first.items()}
    found |= {f"{name} 1": values for name, values in second.items()}
    found["difference"] = _value_or_count(first) - _value_or_count(second)
    found["sum"] = _value_or_count(first) + _value_or_count(second)
    return found


def _value_or_count(found: Features) -> Any:
    """The main feature: each run's value if it gave one number, and its count if an array."""
    return found["value"] if "value" in found else found["count"]


def _of_arrays(runs: list[Any]) -> Features:
    """The count of each run's array, with the features of its times or its points in the plane.

    There are no features unless the arrays with entries are all flat, or all have two columns.
    """
    counts = np.array([len(run) if run.size else 0 for run in runs])
    filled = [run for run in runs if run.size]
    if not filled:
        return {"count": counts}
    if all(run.ndim == 1 for run in filled):
        return {"count": counts} | _of_times(np.concatenate(filled), counts[counts > 0])
    if all(run.shape[1:] == (2,) for run in filled):
        return {"count": counts} | _of_plane(np.concatenate(filled), counts[counts > 0])
    return {}


def _of_times(times: Any, counts: Any) -> Features:
    """The features of paths, whose times are laid end to end. `counts` has their lengths, all > 0.

    They are each path's first and last time, and summaries of its times, of the roots of its gaps,
    and of its falls, where a time is less than the one before.
    """
    firsts = counts.cumsum() - counts
    lasts = counts.cumsum() - 1
    gaps = np.diff(times, prepend=0)
    gaps[firsts] = 0  # a path's first time has no time before it
    measures = {"time": times, "gap": np.sqrt(abs(gaps)), "fall": (gaps < 0).astype(float)}
    return {"first": times[firsts], "last": times[lasts]} | _summaries(measures, counts)


def _of_plane(points: Any, counts: Any) -> Features:
    """Summaries, such as the mean, of each pattern's x, y, xy and distance from the origin.

    `points` has a row (x, y) for each point, pattern after pattern. `counts` says how many points
    each pattern has, which is never 0.
    """
    x, y = points.T
    return _summaries({"x": x, "y": y, "xy": x * y, "distance": np.hypot(x, y)}, counts)


def _summaries(measures: dict[str, Any], counts: Any) -> Features:
    """The mean, the mean square, the least and the greatest of each measure, within each run.

    A measure has a value for each point, run after run. `counts` has the runs' lengths, all > 0.
    """
    firsts = counts.cumsum() - counts
    found = {}
    for name, values in measures.items():
        found[f"mean {name}"] = np.add.reduceat(values, firsts) / counts
        found[f"mean square {name}"] = np.add.reduceat(values**2, firsts) / counts
        found[f"least {name}"] = np.minimum.reduceat(values, firsts)
        found[f"greatest {name}"] = np.maximum.reduceat(values, firsts)
    return found
