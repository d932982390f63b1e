"""The step that times were rounded to: the coarsest on which nearly all of them lie."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab_reader.calendar_days import DAY, DAYS_A_YEAR, HOUR, MILLISECOND, MINUTE, SECOND

# The usual steps of plain numbers, of microseconds and of months, each with the coarsest first.
DECIMALS = [1 / 10**digits for digits in range(7)]
CLOCK = [
    DAY,
    HOUR,
    *(minutes * MINUTE for minutes in (30, 15, 10, 5, 1)),
    SECOND,
    *(milliseconds * MILLISECOND for milliseconds in (100, 10, 1)),
]
YEAR_AND_MONTH = (12, 1)
MONTH = DAYS_A_YEAR * DAY / 12

# What it takes to believe a step on which not all of the times lie, or an unusual one.
NEARLY_ALL = 0.9  # the share of the times that must lie on it, which forgives a few strays
CHANCE = 1e-3  # how rarely so many may lie on it by chance
LEAST_CHANCE = 1e-6  # for one time to lie on it, so that unrounded times do not have a chance of 0
COARSER = 1.5  # its least ratio to the step that all lie on, so that it is not that step again
MOSTLY = 0.7  # of the times on a usual step are more than its half would put there
FEWEST = 8  # distinct times that must show an unusual step, since people choose round numbers
# How many distinct months show a step of months. A few events can fall on firsts by chance, so
# they need more than the periods of a table of counts do.
FEWEST_MONTHS = 4
FEWEST_MONTHS_OF_COUNTS = 2

# The search for an unusual step. More of each would find more steps, and take longer.
THINNED = 2000  # the most values on which a step is tried
GAP_QUANTILES = (0, 0.15, 0.3, 0.5)  # the gaps that are tried: short ones, which hold few steps
MOST_PARTS = 40  # that a gap is cut into

# Floating-point error. A "spacing" is the distance from the largest value to the next float.
ERROR_IN_SPACINGS = 4  # how far a few sums may have moved a value
MOST_ERROR_IN_STEPS = 0.04  # with more, too many values would seem to lie on the step
LEAST_STEP_IN_SPACINGS = 100  # the step at which the error is that large
NEAR_IN_STEPS = 1e-4  # how far a value may be from a multiple of a step that is not yet refined


def steps_of(values: Floats, usual: Sequence[float], periods: bool) -> tuple[float, Floats]:
    """The step that the values were rounded to, and each value's own: that step, or 0 if off it.

    `usual` holds the steps that are believed as soon as all the values lie on one, coarsest first.
    A coarser step wins if nearly all lie on it, and chance does not explain that. If the values
    are the starts of `periods`, equal gaps between them show the step too.
    """
    ordered = np.sort(values)
    distinct = np.unique(ordered)
    if periods and len(distinct) > 1:
        mean_gap = (distinct[-1] - distinct[0]) / (len(distinct) - 1)
        if _on_step(distinct, mean_gap, distinct[0]).all():
            return float(mean_gap), np.full(len(values), mean_gap)

    sample = _thinned(ordered)
    exact_step = _step_of_all(sample, distinct, usual)
    for step, anchor in _candidates(distinct, usual):
        if step <= COARSER * exact_step or _on_step(sample, step, anchor).mean() < NEARLY_ALL:
            continue
        witnesses = _thinned(distinct) if step in usual else _off_coarser(distinct, step, usual)
        if _beyond_chance(witnesses, step, anchor, exact_step, is_usual=step in usual):
            tidy_step = float(f"{step:.13g}")  # without its floating-point error
            return tidy_step, np.where(_on_step(values, step, anchor), step, 0)
    return exact_step, np.full(len(values), exact_step)


def _step_of_all(sample: Floats, distinct: Floats, usual: Sequence[float]) -> float:
    """The first of the `usual` steps on which all the `distinct` values lie, or 0 if none.

    The small `sample` of them is tried first, since it rules out most steps quickly.
    """
    for step in usual:
        if _on_step(sample, step, 0).all() and _on_step(distinct, step, 0).all():
            return step
    return 0.0


def _candidates(distinct: Floats, usual: Sequence[float]) -> list[tuple[float, float]]:
    """The steps to try, coarsest first, each with an anchor from which its multiples are counted.

    They are the `usual` steps and, given enough `distinct` values, those that their gaps suggest.
    """
    candidates = [(step, 0.0) for step in usual]
    if len(distinct) >= FEWEST:
        candidates += _steps_from_gaps(distinct)
    # Steps that agree to six digits count as equal, so that the usual one of them stays ahead.
    return sorted(candidates, key=lambda candidate: float(f"{candidate[0]:.6g}"), reverse=True)


def _off_coarser(distinct: Floats, step: float, usual: Sequence[float]) -> Floats:
    """Some of the values, without those on the next usual step that is a multiple of `step`.

    Whole minutes are all even numbers of seconds, and so are no evidence for a step of two seconds.
    """
    values = _thinned(distinct)
    multiples = [each for each in usual if each > COARSER * step and _is_whole(each / step)]
    if not multiples:
        return values
    on_coarser = _on_step(values, min(multiples), 0)
    return values[~on_coarser] if MOSTLY < on_coarser.mean() < 1 else values


def _is_whole(ratio: float) -> bool:
    return abs(ratio - round(ratio)) < NEAR_IN_STEPS


def _beyond_chance(
    distinct: Floats, step: float, anchor: float, exact_step: float, is_usual: bool
) -> bool:
    """Whether more of the values lie on `step` than chance would put there.

    All of them lie on the finer `exact_step`, so each has a chance of `exact_step / step`.
    """
    hits = _on_step(distinct, step, anchor).sum()
    if not is_usual:
        hits -= 2  # the step was made from the gap between two values, so those prove nothing
    chance_of_one = max(exact_step / step, LEAST_CHANCE)
    chance_of_as_many = stats.binom.sf(hits - 1, len(distinct), chance_of_one)
    return bool(chance_of_as_many < CHANCE)


def _thinned(ordered: Floats) -> Floats:
    """At most `THINNED` of the values, taken at even intervals."""
    return ordered[:: 1 + len(ordered) // THINNED]


def _on_step(values: Floats, step: float, anchor: float) -> Any:
    """A mask of the values that lie a whole number of steps from the anchor.

    Floating-point error is forgiven. If the floats are too coarse to tell, none counts.
    """
    error = ERROR_IN_SPACINGS * np.spacing(abs(values).max())
    if error > MOST_ERROR_IN_STEPS * step:
        return np.zeros(len(values), dtype=bool)
    offsets = values - anchor
    return abs(offsets - step * np.round(offsets / step)) <= error


def _steps_from_gaps(distinct: Floats) -> Iterator[tuple[float, float]]:
    """Steps that the sorted values may lie on, each with a value that serves as its anchor.

    A true step divides most gaps. So these are a few short gaps, their halves, thirds and so on.
    """
    gaps = np.diff(distinct)
    by_size = gaps.argsort(kind="stable")
    tried = {by_size[int(quantile * (len(gaps) - 1))] for quantile in GAP_QUANTILES}
    largest = max(abs(distinct[0]), abs(distinct[-1]))
    least_step = LEAST_STEP_IN_SPACINGS * np.spacing(largest)
    for i in tried:
        anchor = distinct[i]
        offsets = _thinned(distinct) - anchor
        for parts in range(1, MOST_PARTS + 1):
            step = gaps[i] / parts
            if step > least_step:
                yield _refined(step, offsets), float(anchor)


def _refined(step: float, offsets: Floats) -> float:
    """The step to more digits than one gap gives, from the offsets that are near its multiples.

    Each such offset, divided by its multiple, is an estimate, and the result is their median.
    If there are none, the step stays as it is.
    """
    multiples = np.round(offsets / step)
    near = (abs(offsets / step - multiples) < NEAR_IN_STEPS) & (multiples != 0)
    if not near.any():
        return float(step)
    return float(np.median(offsets[near] / multiples[near]))


def calendar_steps(local: Any, periods: bool) -> tuple[float, Floats]:
    """The step that microseconds since 1970 were rounded to, and each one's own step.

    If nearly all are the first moment of a month, the step is a number of average months, and a
    moment's own step has the length that the calendar gives it. Otherwise `steps_of` decides.
    """
    moments = local.astype("datetime64[us]")
    months = moments.astype("datetime64[M]")
    starts_a_month = moments == months
    fewest = FEWEST_MONTHS_OF_COUNTS if periods else FEWEST_MONTHS
    if starts_a_month.mean() < NEARLY_ALL or len(np.unique(months[starts_a_month])) < fewest:
        return steps_of(local.astype(float), CLOCK, periods)
    months_a_step, _ = steps_of(months[starts_a_month].astype(float), YEAR_AND_MONTH, periods)
    ends = (months + np.timedelta64(round(months_a_step), "M")).astype("datetime64[us]")
    lengths = (ends - moments).astype(float)
    return months_a_step * MONTH, np.where(starts_a_month, lengths, 0)


def period_starts(local: Any) -> Any:
    """The starts of the months, quarters or years that these microseconds since 1970 stand for.

    A table may give such a period by its last day, or every month by the same day, such as the
    15th. Any other moments are returned as they are.
    """
    days = local.astype("datetime64[us]").astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    distinct_months = np.unique(months)
    gaps = np.diff(distinct_months).astype(int)
    evenly_spaced = len(gaps) > 1 and np.ptp(gaps) == 0
    if not evenly_spaced or len(np.unique(local)) > len(distinct_months):
        return local

    months_a_period = gaps[0]
    all_last_days = ((days + np.timedelta64(1, "D")).astype("datetime64[M]") > months).all()
    all_on_the_same_day = np.ptp((days - months).astype(int)) == 0
    if all_last_days:
        starts = months - np.timedelta64(months_a_period - 1, "M")
    elif months_a_period == 1 and all_on_the_same_day:
        starts = months
    else:
        return local
    return starts.astype("datetime64[us]").astype(np.int64)
