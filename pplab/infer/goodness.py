"""A Monte Carlo test of whether event times fit a Poisson process (lesson 11).

1. Move each rounded time to a random place in its step, and change the clock so that the events
   should be independent uniform points of [0, 1].
2. Measure three kinds of departure from that.
3. Do the same to many records simulated from the model, with the same number of events, refitting
   each if the intensity was fitted.
4. The p-value is the share of all records whose worst departure is as bad as ours.
"""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pplab.infer.conclusions import Component, put_in_words
from pplab.infer.departures import KINDS, departures, pvalues
from pplab.infer.fits import Fit
from pplab.model.arguments import (
    Floats,
    Seed,
    Window,
    as_array,
    as_events,
    as_generator,
    as_nonnegative,
    as_times,
    as_window,
    shown,
)
from pplab.model.intensity import Intensity, IntensityLike
from pplab.model.regions import Box
from pplab.model.survey import Survey, survey

# The most and the fewest records to simulate. With ours they make a round 1,000 or 200.
RECORDS = 999
FEWEST_RECORDS = 199
EVENTS_IN_ALL = 20_000_000  # long records are fewer, to keep near this many events and save time
EVENTS_A_BLOCK = 200_000  # simulated at once, which limits the memory used
NEAR = 1e-6  # as a share of the window: an event this near to some intensity is possible
STEP_SLACK = 1.001  # stretches a step, lest rounding leave it just short of the window's end
LEAST_SPAN = 1e-300  # so that a record whose times are all tied does not give 0 / 0
LINE_WIDTH = 88  # of the printed verdict


@dataclass(frozen=True)
class GoodnessOfFit:
    """The result of `infer.goodness_of_fit`.

    Printing it shows the verdict, and the p-value of each of the tests.

    Attributes
    ----------
    pvalue : float
        The p-value to report. It allows for having looked in several ways. A value of 0.05 or less
        is taken as evidence against the model.
    tests : dict of str to Component
        A `statistic` and a `pvalue` for each way of looking, each of which stands alone. "trend"
        sees a rate of the wrong shape. "gaps" sees clusters, regularity and cycles. "local gaps"
        sees clusters and regularity, whatever the trend. "count" sees a rate of the wrong size, and
        is there only for a fixed intensity. A test that can tell nothing is left out.
    verdict : str
        The conclusion in words, with the kind of departure that was seen.

    Notes
    -----
    Lesson 11 explains the test, and lesson 14 applies it to data of your own.

    Examples
    --------
    >>> from pplab import data, infer
    >>> coal = data.coal()
    >>> result = infer.goodness_of_fit(coal.times, coal.window, rng=1)
    >>> list(result.tests), result.tests["trend"].pvalue
    (['trend', 'gaps', 'local gaps'], 0.001)
    """

    pvalue: float
    tests: dict[str, Component]
    verdict: str

    def __repr__(self) -> str:
        lines = [f"  {name:12}p = {test.pvalue:.3f}" for name, test in self.tests.items()]
        return "\n".join([textwrap.fill(self.verdict, LINE_WIDTH), *lines])


def goodness_of_fit(
    times: ArrayLike,
    window: Window,
    *,
    intensity: IntensityLike | None = None,
    resolution: ArrayLike = 0,
    rng: Seed = None,
) -> GoodnessOfFit:
    """Test whether event times fit a Poisson process, and say what kind of departure was seen.

    If the model is right, the values Λ(Sᵢ) / Λ(stop) are like independent uniform points, where the
    Sᵢ are the times and Λ is the integral of the intensity. The test measures their trend and the
    evenness of their gaps. It does the same for 999 records simulated from the model, with the same
    number of events. The p-value is the share of all the records, ours included, whose worst
    departure is at least as bad as ours.

    Parameters
    ----------
    times : array_like
        The times of the events, in any order. All must lie in the window.
    window : float or (float, float)
        The whole time that was watched, and not just the span of the events: a number T for
        [0, T], or a pair (start, stop).
    intensity : float, RateTable, function or fit, optional
        The model's rate, in events per unit time, and never a scale. Leave it out for a constant
        rate of unknown size. A result of `log_linear` or `change_point` for these same times and
        window is allowed for as a fit: each simulated record is fitted afresh. A number, a
        `RateTable` or a function of time is taken as fixed beforehand, total and all, so the number
        of events is tested too.
    resolution : float or array_like, default 0
        The step that the times were rounded down to, in their own unit: one number, or one for each
        of `times` in the order given. A step of 0 means an exact time. Each rounded time is moved
        to a random place in its step.
    rng : numpy.random.Generator or int, optional
        The source of random numbers: a generator, a seed such as 1, or anything else that
        `numpy.random.default_rng` takes. The same seed gives the same result. If it is left out,
        each call draws fresh numbers.

    Returns
    -------
    GoodnessOfFit
        Print it, or use its `pvalue`, its `verdict` in words, and its separate `tests`. The least
        p-value is 0.001, or up to 0.005 for over 20,000 events, which get fewer simulations. But
        an event where the intensity is 0 refutes the model outright, with a p-value of 0.

    Raises
    ------
    ValueError
        If a time lies outside the window, or `resolution` is negative or has the wrong length.

    Notes
    -----
    Lesson 11 builds a Monte Carlo test like this one by hand.

    A large p-value does not prove the model right. An intensity that you fitted yourself is taken
    as fixed, which makes the test reject too seldom. An event at an end of the window may have
    defined that end, so it is held fixed and the others are tested.

    Examples
    --------
    Evenly spaced events have a steady rate, but are far too regular to be Poisson.

    >>> import numpy as np
    >>> from pplab import infer
    >>> result = infer.goodness_of_fit(np.arange(100) + 0.5, 100, rng=1)
    >>> result.pvalue, "regular" in result.verdict
    (0.001, True)
    """
    rng = as_generator(rng)
    start, stop = as_window(window)
    events = as_events("times", times, (start, stop))
    steps = _steps(resolution, as_times("times", times, (start, stop)))
    model = 1 if intensity is None else intensity  # given the count, all constant rates are alike
    clock = survey(Intensity(model, Box([(start, stop)])))
    impossible = _where_none_can_be(events, steps, clock)
    if impossible.size:
        verdict = f"The model is refuted: the event at {impossible[0]:.6g} has the intensity 0."
        return GoodnessOfFit(0.0, {}, verdict)

    fit = _fit_to(events, (start, stop), intensity)
    ours = _on_clock(events, steps, clock, rng)  # 1. Change the clock.
    held = _held_ends(events, steps, (start, stop))
    table = _ours_and_simulated(ours, held, clock, fit, rng)  # 2 and 3. Measure every record.
    columns = dict(zip(KINDS, table.T, strict=True))
    if intensity is not None and fit is None:  # a fixed intensity predicts the count as well
        counts = np.append(len(events), rng.poisson(clock.total, len(table) - 1))
        columns["count"] = np.sqrt(counts + 3 / 8)  # which makes a Poisson count nearly normal
    pvalue, tests = pvalues(columns, len(table))  # 4. Rank our record among them all.

    exact = events[steps == 0]
    ties = len(exact) - len(np.unique(exact))
    return GoodnessOfFit(pvalue, tests, put_in_words(pvalue, tests, ours, intensity is None, ties))


def _steps(resolution: ArrayLike, times: Floats) -> Floats:
    """The step that each time was rounded down to, from the earliest event to the latest.

    `resolution` is one step for all, or one for each of `times`, which are not yet sorted.
    """
    if not np.iterable(resolution):
        return np.full(len(times), as_nonnegative("resolution", resolution))
    steps = as_array("resolution", resolution)
    if steps.shape != times.shape or (steps < 0).any():
        raise ValueError(
            f"resolution = {shown(resolution)} does not fit {len(times):,} times: pass one step "
            "that is 0 or more, or one such step for each time."
        )
    return steps[np.lexsort((steps, times))]  # by time, and among equal times by step


def _where_none_can_be(events: Floats, steps: Floats, clock: Survey) -> Floats:
    """The events for which the intensity is 0 throughout their step, and just around it."""
    start, stop = clock.region.bounds[0]
    near = NEAR * (stop - start)
    first = clock.cell_at(events - near)
    last = clock.cell_at(events + steps + near)
    # Entry i is the number of cells before cell i that have some mass.
    live_before = np.concatenate([[0], (clock.cells.mass > 0).cumsum()])
    return events[live_before[last + 1] == live_before[first]]


def _fit_to(
    events: Floats, window: tuple[float, float], intensity: IntensityLike | None
) -> Fit | None:
    """The intensity, if it was fitted to these very events in this window, and otherwise None."""
    if not isinstance(intensity, Fit):
        return None
    same_record = intensity.window == window and np.array_equal(intensity.times, events)
    return intensity if same_record else None


def _on_clock(events: Floats, steps: Floats, clock: Survey, rng: np.random.Generator) -> Floats:
    """Each event's share of Λ, sorted. A rounded time takes a random place in its step."""
    levels = clock.at(events)
    if steps.any():
        stop = clock.region.bounds[0, 1]
        levels = rng.uniform(levels, clock.at(np.minimum(events + steps, stop)))
    if clock.total == 0:  # an intensity that is 0 throughout has no shares to give
        return np.sort(levels)
    return np.sort(levels) / clock.total


@dataclass(frozen=True)
class _HeldEnds:
    """How many events, 0 or 1, are held fixed at each end of a record.

    An event at an end of the window may be what defined that end. So it is held fixed, and the
    others are tested between such events, which is exact whether it did or not.
    """

    first: int
    last: int

    def span(self, u: Floats) -> tuple[Floats | float, Floats | float]:
        """Where the free events of each row can lie: from a held event, or else from 0 or 1."""
        left = u[:, :1] if self.first else 0
        right = u[:, -1:] if self.last else 1
        return left, right

    def removed(self, u: Floats) -> Floats:
        """Each row without its held events, and with the others as shares of their span."""
        left, right = self.span(u)
        free = u[:, self.first : u.shape[1] - self.last]
        return (free - left) / np.maximum(right - left, LEAST_SPAN)

    def restored(self, shares: Floats, record: Floats) -> Floats:
        """Whole records: each row of `shares`, put between the held events of the one `record`.

        This is the inverse of `removed`.
        """
        left, right = self.span(record)
        u = record.repeat(len(shares), axis=0)
        u[:, self.first : u.shape[1] - self.last] = left + (right - left) * shares
        return u


def _held_ends(events: Floats, steps: Floats, window: tuple[float, float]) -> _HeldEnds:
    """Which ends of the window have an event on them, to be held fixed.

    A rounded event is on the stop if its step reaches it. A single event is not held twice.
    """
    start, stop = window
    first = int(len(events) > 0 and events[0] == start)
    last = int(len(events) > first and (events + STEP_SLACK * steps).max() >= stop)
    return _HeldEnds(first, last)


def _refitted(u: Floats, fit: Fit, clock: Survey) -> Floats:
    """Each row of shares of Λ, turned back into times and put on the clock of its own fit."""
    start, stop = fit.window
    times = clock.inverse(u * clock.total)
    return fit.refitted((times - start) / (stop - start))


def _ours_and_simulated(
    ours: Floats, held: _HeldEnds, clock: Survey, fit: Fit | None, rng: np.random.Generator
) -> Floats:
    """A row of departures for our record, and then one for each simulated record."""
    record = ours[None, :]

    def measure(shares: Floats) -> Floats:
        """The departures of each row of free events, after refitting if the model is a fit."""
        if fit is not None:
            whole = held.restored(shares, record)
            shares = held.removed(_refitted(whole, fit, clock))
        return departures(shares)

    free = held.removed(record)
    if not free.size:  # with no events to test, no record departs
        return np.zeros((RECORDS + 1, len(KINDS)))
    rows = [measure(free)]
    for block in _uniform_records(free.size, rng):
        rows.append(measure(block))
    return np.vstack(rows)


def _uniform_records(n: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Simulated records of n sorted uniform points, a row each, a block of rows at a time."""
    records = int(np.clip(EVENTS_IN_ALL / n, FEWEST_RECORDS, RECORDS))
    block = max(1, EVENTS_A_BLOCK // n)
    for first in range(0, records, block):
        rows = min(block, records - first)
        # The running sums of n + 1 exponentials, over their total, are n sorted uniform points.
        sums = rng.standard_exponential((rows, n + 1)).cumsum(axis=1)
        yield sums[:, :-1] / sums[:, -1:]
