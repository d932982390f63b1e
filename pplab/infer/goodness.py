"""A Monte Carlo test of whether event times fit a Poisson process (lesson 11).

1. Move each rounded time to a random place in its step, and change the clock so that the events
   should be independent uniform points of [0, 1].
2. Measure three kinds of departure from that.
3. Do the same to many records simulated from the model, with the same number of events, refitting
   each if the intensity was fitted.
4. The p-value is the share of all records whose worst departure is as bad as ours.
"""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pplab.infer.fits import Fit
from pplab.infer.verdicts import Component, put_in_words
from pplab.model.arguments import (
    Floats,
    Seed,
    Window,
    as_events,
    as_generator,
    as_nonnegative,
    as_window,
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
    resolution: float = 0,
    rng: Seed = None,
) -> GoodnessOfFit:
    """Test the times against a Poisson process, and say what kind of departure was seen.

    No `intensity` means a constant rate of unknown size. A result of `log_linear` or
    `change_point` for these same times is allowed for as a fit. Any other intensity is taken as
    fixed beforehand, total and all. `resolution` is the step that times were rounded down to.

    >>> result = goodness_of_fit(np.arange(50) + 0.5, 50, rng=1)
    >>> result.pvalue, "regular" in result.verdict
    (0.001, True)
    """
    rng, step = as_generator(rng), as_nonnegative("resolution", resolution)
    start, stop = as_window(window)
    events = as_events("times", times, (start, stop))
    clock = survey(Intensity(1 if intensity is None else intensity, Box([(start, stop)])))
    if (impossible := _where_none_can_be(events, step, clock)).size:
        verdict = f"The model is refuted: the event at {impossible[0]:.6g} has the intensity 0."
        return GoodnessOfFit(0.0, {}, verdict)

    fitted = (
        isinstance(intensity, Fit)
        and intensity.window == (start, stop)
        and np.array_equal(intensity.times, events)
    )
    low, high = clock.at(events), clock.at(np.minimum(events + step, stop))
    ours = np.sort(rng.uniform(low, high) if step else low) / (clock.total or 1)
    # An event at an end of the window may be what defined that end. So it is held fixed, and the
    # others are tested between such events, which is exact whether it did or not.
    first = int(len(events) > 0 and events[0] == start)
    last = int(len(events) > first and events[-1] + 1.001 * step >= stop)
    head, free, tail = np.split(ours, [first, len(ours) - last])
    left, right = head[0] if first else 0, tail[0] if last else 1

    def measure(shares: Floats) -> Floats:
        if fitted and isinstance(intensity, Fit):
            held = ((0, 0), (first, last))
            u = np.pad(left + (right - left) * shares, held, constant_values=(left, right))
            u = intensity.refitted((clock.inverse(u * clock.total) - start) / (stop - start))
            lowest, highest = u[:, :1] if first else 0, u[:, -1:] if last else 1
            shares = (u[:, first : u.shape[1] - last] - lowest) / np.maximum(
                highest - lowest, 1e-300
            )
        return _departures(shares)

    table = _ours_and_simulated((free - left) / max(right - left, 1e-300), measure, rng)
    columns = dict(zip(("trend", "gaps", "local gaps"), table.T, strict=True))
    if intensity is not None and not fitted:
        counts = np.append(len(events), rng.poisson(clock.total, len(table) - 1))
        columns["count"] = np.sqrt(counts + 3 / 8)  # which makes a Poisson count nearly normal
    columns = {name: column for name, column in columns.items() if np.ptp(column) > 1e-9}

    tests, worst = {}, np.full(len(table), -np.inf)
    for name, column in columns.items():
        score = (column - column.mean()) / column.std()
        badness = score if name == "trend" else abs(score)
        tests[name] = Component(float(score[0]), float(np.mean(badness >= badness[0])))
        worst = np.maximum(worst, badness)
    pvalue = float(np.mean(worst >= worst[0]))
    ties = 0 if step else len(events) - len(np.unique(events))
    return GoodnessOfFit(pvalue, tests, put_in_words(pvalue, tests, ours, intensity is None, ties))


def _where_none_can_be(events: Floats, step: float, clock: Survey) -> Floats:
    """The events that have no intensity anywhere near them."""
    start, stop = clock.region.bounds[0]
    near = 1e-6 * (stop - start)
    first, last = clock.cell_at(events - near), clock.cell_at(events + step + near)
    alive = np.concatenate([[0], (clock.cells.mass > 0).cumsum()])
    return events[alive[last + 1] == alive[first]]


def _ours_and_simulated(
    ours: Floats, measure: Callable[[Floats], Floats], rng: np.random.Generator
) -> Floats:
    """A row of departures for our record, and then one for each simulated record."""
    n = len(ours)
    if not n:
        return np.zeros((RECORDS + 1, 3))
    records, block = int(np.clip(2e7 / n, FEWEST_RECORDS, RECORDS)), max(1, 200_000 // n)
    rows = [measure(ours[None, :])]
    for first in range(0, records, block):
        sums = rng.standard_exponential((min(block, records - first), n + 1)).cumsum(axis=1)
        rows.append(measure(sums[:, :-1] / sums[:, -1:]))  # sorted uniforms, with no sort
    return np.vstack(rows)


def _departures(u: Floats) -> Floats:
    """For each sorted row: how uneven it is overall, in its gaps, and in its nearby gaps."""
    n = u.shape[1]
    cramer_von_mises = 1 / (12 * n) + ((u - (np.arange(n) + 0.5) / n) ** 2).sum(axis=1)
    gaps = np.diff(u, prepend=0, append=1, axis=1).clip(1e-300)
    spread = -np.sqrt(gaps).sum(axis=1)  # least when all the gaps are equal
    # The same within stretches of about 20 gaps, from which a slow change of rate cancels.
    firsts = np.linspace(0, n + 1, max(1, (n + 1) // 20), endpoint=False).astype(int)
    roots, lengths = (np.add.reduceat(x, firsts, axis=1) for x in (np.sqrt(gaps), gaps))
    local_spread = -(roots / np.sqrt(lengths)).sum(axis=1)
    return np.column_stack([np.log(cramer_von_mises), spread, local_spread])
