"""The step that times were rounded to: the coarsest on which nearly all of them lie."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab_reader.dates import DAY, SECOND

DECIMALS = [1 / 10**digits for digits in range(7)]
CLOCK = [DAY, *(SECOND * s for s in (3600, 1800, 900, 600, 300, 60, 1)), 100_000, 10_000, 1000]
MONTH = 365.25 * DAY / 12

NEARLY_ALL, CHANCE = 0.9, 1e-3
FEWEST = 8  # distinct times that must show an unusual step, since people choose round numbers


def steps_of(values: Floats, usual: Sequence[float], periods: bool) -> tuple[float, Floats]:
    """The step, and each value's own, which is 0 if the value does not lie on it.

    `usual` holds the steps that are believed as soon as all the values lie on one, coarsest first.
    If the values are the starts of `periods`, equal gaps between them show the step too.
    """
    ordered = np.sort(values)
    distinct = np.unique(ordered)
    rows, some = _thinned(ordered), _thinned(distinct)
    exact = (s for s in usual if _on(rows, s, 0).all() and _on(distinct, s, 0).all())
    finest = next(exact, 0.0)
    if periods and len(distinct) > 1:
        gap = (distinct[-1] - distinct[0]) / (len(distinct) - 1)
        if _on(distinct, gap, distinct[0]).all():
            return float(gap), np.full(len(values), gap)
    candidates = [(step, 0.0) for step in usual]
    if len(distinct) >= FEWEST:
        candidates += _from_gaps(distinct)
    for step, anchor in sorted(candidates, key=lambda pair: -float(f"{pair[0]:.6g}")):
        if step > 1.5 * finest and _on(rows, step, anchor).mean() >= NEARLY_ALL:
            hits = _on(some, step, anchor).sum() - 2 * (step not in usual)  # which made the step
            if stats.binom.sf(hits - 1, len(some), max(finest / step, 1e-6)) < CHANCE:
                return float(f"{step:.13g}"), step * _on(values, step, anchor)
    return finest, np.full(len(values), finest)


def _thinned(ordered: Floats) -> Floats:
    return ordered[:: 1 + len(ordered) // 2000]


def _on(values: Floats, step: float, anchor: float) -> Any:
    """Which values lie a whole number of steps from the anchor, but for floating-point error."""
    error = 4 * np.spacing(abs(values).max())
    if error > 0.04 * step:  # floats of this size are themselves too coarse to tell
        return np.zeros(len(values), dtype=bool)
    offsets = values - anchor
    return abs(offsets - step * np.round(offsets / step)) <= error


def _from_gaps(distinct: Floats) -> Iterator[tuple[float, float]]:
    """A step divides most gaps. So try the parts of a few, each with a time that it starts at."""
    gaps = np.diff(distinct)
    by_size = gaps.argsort(kind="stable")
    for i in {by_size[int(share * (len(gaps) - 1))] for share in (0, 0.15, 0.3, 0.5)}:
        for parts in range(1, 41):
            step, anchor = gaps[i] / parts, distinct[i]
            if step > 100 * np.spacing(abs(distinct[[0, -1]]).max()):
                yield _refined(step, _thinned(distinct) - anchor), float(anchor)


def _refined(step: float, offsets: Floats) -> float:
    """The farthest value on the step gives it to more digits than one gap does."""
    multiples = np.round(offsets / step)
    near = (abs(offsets / step - multiples) < 1e-4) & (multiples != 0)
    if not near.any():
        return float(step)
    return float(np.median(offsets[near] / multiples[near]))


def calendar_steps(local: Any, periods: bool) -> tuple[float, Floats]:
    """The same for microseconds on the calendar, where months are steps of unequal length."""
    moments = local.astype("datetime64[us]")
    months = moments.astype("datetime64[M]")
    firsts = moments == months
    if firsts.mean() < NEARLY_ALL or len(np.unique(months[firsts])) < (2 if periods else 4):
        return steps_of(local.astype(float), CLOCK, periods)
    number, _ = steps_of(months[firsts].astype(float), (12, 1), periods)
    lengths = (months + np.timedelta64(round(number), "M")).astype("datetime64[us]") - moments
    return number * MONTH, firsts * lengths.astype(float)


def period_starts(local: Any) -> Any:
    """A table may give a month, a quarter or a year by its last day, or a month by its middle."""
    days = local.astype("datetime64[us]").astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    gaps = np.diff(np.unique(months)).astype(int)
    if len(gaps) < 2 or len(gaps) + 1 < len(np.unique(local)) or np.ptp(gaps) > 0:
        return local
    if ((days + np.timedelta64(1, "D")).astype("datetime64[M]") > months).all():
        months = months - np.timedelta64(gaps[0] - 1, "M")
    elif gaps[0] > 1 or np.ptp((days - months).astype(int)) > 0:
        return local
    return months.astype("datetime64[us]").astype(np.int64)
