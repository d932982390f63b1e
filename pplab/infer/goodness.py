"""A Monte Carlo test of whether event times fit a Poisson process (lesson 11).

1. Move each rounded time to a random place in its step, and change the clock so that the events
   should be independent uniform points of [0, 1].
2. Measure three kinds of departure from that.
3. Do the same to many records simulated from the model, with the same number of events, refitting
   each if the intensity was fitted.
4. The p-value is the share of all records whose worst departure is as bad as ours.
"""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pplab.infer.conclusions import Component, put_in_words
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

RECORDS, FEWEST_RECORDS = 999, 199  # simulated; long records get fewer


@dataclass(frozen=True)
class GoodnessOfFit:
    """`pvalue` allows for having looked in several ways. Each of `tests` stands alone."""

    pvalue: float
    tests: dict[str, Component]
    verdict: str

    def __repr__(self) -> str:
        lines = [f"  {name:12}p = {test.pvalue:.3f}" for name, test in self.tests.items()]
        return "\n".join([textwrap.fill(self.verdict, 88), *lines])


def goodness_of_fit(
    times: ArrayLike,
    window: Window,
    *,
    intensity: IntensityLike | None = None,
    resolution: ArrayLike = 0,
    rng: Seed = None,
) -> GoodnessOfFit:
    """Test the times against a Poisson process, and say what kind of departure was seen.

    No `intensity` means a constant rate of unknown size. A result of `log_linear` or
    `change_point` for these same times is allowed for as a fit. Any other intensity is taken as
    fixed beforehand, total and all. `resolution` is the step that times were rounded down to:
    one number, or one for each of `times` in the order given, with 0 for an exact time.

    >>> result = goodness_of_fit(np.arange(50) + 0.5, 50, rng=1)
    >>> result.pvalue, "regular" in result.verdict
    (0.001, True)
    """
    rng = as_generator(rng)
    start, stop = as_window(window)
    events = as_events("times", times, (start, stop))
    steps = _steps(resolution, as_times("times", times, (start, stop)))
    clock = survey(Intensity(1 if intensity is None else intensity, Box([(start, stop)])))
    if (impossible := _where_none_can_be(events, steps, clock)).size:
        verdict = f"The model is refuted: the event at {impossible[0]:.6g} has the intensity 0."
        return GoodnessOfFit(0.0, {}, verdict)

    fit = _fit_to(events, (start, stop), intensity)
    ours = _on_clock(events, steps, clock, rng)  # 1. Change the clock.
    held = _held_ends(events, steps, (start, stop))
    table = _ours_and_simulated(ours, held, clock, fit, rng)  # 2 and 3. Measure every record.
    columns = dict(zip(("trend", "gaps", "local gaps"), table.T, strict=True))
    if intensity is not None and fit is None:
        counts = np.append(len(events), rng.poisson(clock.total, len(table) - 1))
        columns["count"] = np.sqrt(counts + 3 / 8)  # which makes a Poisson count nearly normal
    pvalue, tests = _pvalues(columns, len(table))  # 4. Rank our record among them all.

    exact = events[steps == 0]
    ties = len(exact) - len(np.unique(exact))
    return GoodnessOfFit(pvalue, tests, put_in_words(pvalue, tests, ours, intensity is None, ties))


def _steps(resolution: ArrayLike, times: Floats) -> Floats:
    """The step of each event, from the earliest event to the latest."""
    if not np.iterable(resolution):
        return np.full(len(times), as_nonnegative("resolution", resolution))
    steps = as_array("resolution", resolution)
    if steps.shape != times.shape or (steps < 0).any():
        raise ValueError(
            f"resolution = {shown(resolution)} does not fit {len(times):,} times: pass one step "
            "that is 0 or more, or one such step for each time."
        )
    return steps[np.lexsort((steps, times))]


def _where_none_can_be(events: Floats, steps: Floats, clock: Survey) -> Floats:
    """The events that have no intensity anywhere near them."""
    start, stop = clock.region.bounds[0]
    near = 1e-6 * (stop - start)
    first, last = clock.cell_at(events - near), clock.cell_at(events + steps + near)
    alive = np.concatenate([[0], (clock.cells.mass > 0).cumsum()])
    return events[alive[last + 1] == alive[first]]


def _fit_to(
    events: Floats, window: tuple[float, float], intensity: IntensityLike | None
) -> Fit | None:
    """The intensity, if it was fitted to this very record."""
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
    return np.sort(levels) / (clock.total or 1)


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
        """The free events of each row, as shares of their span."""
        left, right = self.span(u)
        free = u[:, self.first : u.shape[1] - self.last]
        return (free - left) / np.maximum(right - left, 1e-300)

    def restored(self, shares: Floats, record: Floats) -> Floats:
        """The inverse of `removed`, with the held events of the one row in `record`."""
        left, right = self.span(record)
        u = record.repeat(len(shares), axis=0)
        u[:, self.first : u.shape[1] - self.last] = left + (right - left) * shares
        return u


def _held_ends(events: Floats, steps: Floats, window: tuple[float, float]) -> _HeldEnds:
    start, stop = window
    first = int(len(events) > 0 and events[0] == start)
    last = int(len(events) > first and (events + 1.001 * steps).max() >= stop)
    return _HeldEnds(first, last)


def _refitted(u: Floats, fit: Fit, clock: Survey) -> Floats:
    """Each row, taken back from the model's clock and put on that of its own fit."""
    start, stop = fit.window
    times = clock.inverse(u * clock.total)
    return fit.refitted((times - start) / (stop - start))


def _ours_and_simulated(
    ours: Floats, held: _HeldEnds, clock: Survey, fit: Fit | None, rng: np.random.Generator
) -> Floats:
    """A row of departures for our record, and then one for each simulated record."""
    record = ours[None, :]

    def measure(shares: Floats) -> Floats:
        if fit is not None:
            whole = held.restored(shares, record)
            shares = held.removed(_refitted(whole, fit, clock))
        return _departures(shares)

    free = held.removed(record)
    if not free.size:
        return np.zeros((RECORDS + 1, 3))
    rows = [measure(free)]
    for block in _uniform_records(free.size, rng):
        rows.append(measure(block))
    return np.vstack(rows)


def _uniform_records(n: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Simulated records of n sorted uniform points, a row each, a block of rows at a time."""
    records = int(np.clip(2e7 / n, FEWEST_RECORDS, RECORDS))
    block = max(1, 200_000 // n)
    for first in range(0, records, block):
        sums = rng.standard_exponential((min(block, records - first), n + 1)).cumsum(axis=1)
        yield sums[:, :-1] / sums[:, -1:]  # sorted uniforms, with no sort


def _departures(u: Floats) -> Floats:
    """For each sorted row: how uneven it is overall, in its gaps, and in its nearby gaps."""
    n = u.shape[1]
    cramer_von_mises = 1 / (12 * n) + ((u - (np.arange(n) + 0.5) / n) ** 2).sum(axis=1)
    gaps = np.diff(u, prepend=0, append=1, axis=1).clip(1e-300)
    spread = -np.sqrt(gaps).sum(axis=1)  # least when all the gaps are equal
    # The same within stretches of about 20 gaps, from which a slow change of rate cancels.
    firsts = np.linspace(0, n + 1, max(1, (n + 1) // 20), endpoint=False).astype(int)
    roots = np.add.reduceat(np.sqrt(gaps), firsts, axis=1)
    lengths = np.add.reduceat(gaps, firsts, axis=1)
    local_spread = -(roots / np.sqrt(lengths)).sum(axis=1)
    return np.column_stack([np.log(cramer_von_mises), spread, local_spread])


def _pvalues(columns: dict[str, Floats], records: int) -> tuple[float, dict[str, Component]]:
    """The p-value of the worst departure, and a test of each kind. Our record comes first."""
    tests = {}
    worst = np.full(records, -np.inf)
    for name, column in columns.items():
        if np.ptp(column) > 1e-9:
            score = (column - column.mean()) / column.std()
            badness = score if name == "trend" else abs(score)
            tests[name] = Component(float(score[0]), _share_as_bad(badness))
            worst = np.maximum(worst, badness)
    return _share_as_bad(worst), tests


def _share_as_bad(badness: Floats) -> float:
    """The share of all records that are as bad as the first."""
    return float(np.mean(badness >= badness[0]))
