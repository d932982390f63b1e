"""The test that a sampler draws a given Poisson process, on a line or in the plane.

Each step returns nothing if it is passed, and otherwise raises a `Wrong`. `process_failures` and
`law_failures` have the wording.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab.model.regions import Box
from pplab_checker.answer import Answer
from pplab_checker.feedback import Wrong
from pplab_checker.kit import far, laws, point_figures, process_failures
from pplab_checker.kit.cases import BIG, MEDIUM, TINY, Case, Causes, Draws, arrival_times
from pplab_checker.kit.independence import each_quantity, independent_points
from pplab_checker.kit.slips import Slips, diagnosed
from pplab_checker.results import FINE_ROUNDING

__all__ = [
    "Diagnosis",
    "Reader",
    "constant_rates",
    "draw",
    "explained",
    "far_beyond",
    "far_constant_rates",
    "grid_step",
    "in_region",
    "independent_points",
    "off_any_grid",
    "on_line",
    "poisson_process",
    "reported",
]

Reader = Callable[[Answer, Any], Floats]  # turns what the answer returned into its points
Diagnosis = Callable[[Draws], Causes]  # says which families of slips the draws point to

FAR_TOO_MANY = 10  # times the points that are due; such an answer fails, and could fill the memory

# The faults that show in where the points fall. The others are about the law of the count or of the
# gaps, and keep the figure of that law.
SHOWN_BY_PLACES = {
    "outside the window",
    "outside the region",
    "times repeat",
    "wrong mean",
    "wrong positions",
}

ROUNDING_STEP = 10.0**-FINE_ROUNDING  # a right answer may round its points to this
FINE_GRID = 1.5 * ROUNDING_STEP  # a smaller step is that rounding, give or take errors of floats
SAME_TIME_DECIMALS = 11  # times that agree so far are equal, but for the errors of floats

# These are judgements. Forgiven rounding makes a few right times repeat, so a test that asked for
# fewer repeats, or made do with fewer times, would risk failing a right answer.
FEWEST_TIMES = 200  # for any test of repeats
DISTINCT_ON_A_GRID = 0.95  # a grid is looked for if a smaller share of the times is distinct
FEWEST_DISTINCT = 0.9  # with a smaller share the answer fails, on a grid or not


def on_line(
    arguments: tuple[Any, ...],
    cumulative: Callable[..., Any],
    T: float,
    runs: int = 0,
    note: str = "",
) -> Case:
    """The `Case` of a sampler on [0, T] whose mean count up to t should be `cumulative(t)`.

    The sampler is to be run `runs` times on `arguments`; a far case leaves that to `far_beyond`.
    `note` tells the student what the arguments mean.
    """
    mean = float(cumulative(T))
    quantities = {"arrival time": (arrival_times, lambda t: cumulative(t) / mean)}
    return Case(arguments, mean, runs, Box([(0, T)]), quantities, note=note)


def constant_rates() -> list[Case]:
    """A medium, a tiny and a big case for a sampler of (rate, T, rng) with a constant rate.

    No rate and no T is 1, which would hide a slip.
    """
    _, medium_runs = MEDIUM
    _, tiny_runs = TINY
    _, big_runs = BIG
    return [
        _constant_rate(rate=4, T=10, runs=medium_runs),
        _constant_rate(rate=0.2, T=10.5, runs=tiny_runs),
        _constant_rate(rate=1200, T=2.5, runs=big_runs),
    ]


def far_constant_rates() -> dict[str, Case]:
    """The far cases for the same sampler, each under the shortcut that fails on it."""
    return {
        "grid": _constant_rate(rate=2000, T=0.01),
        "window": _constant_rate(rate=0.007, T=3000),
        "batch": _constant_rate(rate=0.3, T=1.5),
        "cap": _constant_rate(rate=1500, T=8),
    }


def _constant_rate(rate: float, T: float, runs: int = 0) -> Case:
    """The case in which a sampler is given (rate, T), and should have that rate on [0, T]."""
    return on_line((rate, T), lambda t: rate * t, T, runs)


def poisson_process(
    answer: Answer,
    read: Reader,
    cases: Sequence[Case],
    causes: Diagnosis | None = None,
    *,
    right: Callable[..., Any] | None = None,
    slips: Slips | None = None,
    hint: str = "",
    far_cases: Mapping[str, Case] | None = None,
) -> None:
    """Test that the answer draws the Poisson process of each case, and raise a `Wrong` if not.

    `read(answer, result)` turns what the answer returns into its points. `far_cases` are tried
    last, by `far_beyond`.

    The other arguments only explain a failure. `slips` are wrong versions of the sampler `right`,
    and are tried only if that is given. `causes` recognises whole families of slips in the draws.
    `hint` says what to look at if no cause is found.
    """
    inputs = [case.arguments for case in cases]
    runs = [case.runs for case in cases]
    with diagnosed(answer, right, inputs, slips or {}, hint, runs=runs):
        laws.uses_its_rng(answer, lambda rng: read(answer, answer(*cases[0].arguments, rng)))
        total, total_due = 0, 0.0
        for case in cases:
            draws = draw(answer, read, case, fewer_if_slow=True)
            with explained(answer, draws, causes, right):
                in_region(draws)
                off_any_grid(draws)
                laws.poisson_counts(answer, draws.counts, case.mean)
                independent_points(answer, draws)
            total += int(draws.counts.sum())
            total_due += case.mean * len(draws.counts)
        laws.overall_rate(answer, total, stats.poisson(total_due))
    far_beyond(answer, read, far_cases or {}, right)


def far_beyond(
    answer: Answer,
    read: Reader,
    far_cases: Mapping[str, Case],
    right: Callable[..., Any] | None = None,
    count: Callable[[Answer, Draws], None] | None = None,
) -> None:
    """Test the counts and the positions on each case, which is under the shortcut that fails it.

    `far` has the shortcuts, and sets the runs. `count(answer, draws)` is the test of the counts,
    where they are not Poisson. The sampler `right` serves for a picture.
    """

    def test(case: Case, runs: int) -> None:
        draws = draw(answer, read, replace(case, runs=runs), fewer_if_slow=True)
        with explained(answer, draws, right=right):
            in_region(draws)
            if count:
                count(answer, draws)
            else:
                laws.far_counts(answer, draws.counts, case.mean)
            each_quantity(answer, draws)

    far.try_on(answer, test, far_cases)


def draw(answer: Answer, read: Reader, case: Case, *, fewer_if_slow: bool = False) -> Draws:
    """Run the answer as often as the case asks, and gather its counts and its points.

    `read(answer, result)` turns one result into its points. The runs stop early once they hold far
    more points than all of them together should. For `fewer_if_slow`, see `Answer.sample`.
    """
    most_points = FAR_TOO_MANY * case.mean * case.runs
    repeat = answer.sample if fewer_if_slow else answer.runs
    runs: list[Floats] = []
    total = 0
    for run in repeat(lambda rng: read(answer, answer(*case.arguments, rng)), case.runs):
        runs.append(run)
        total += len(run)
        if total >= most_points:
            break
    counts = np.array([len(run) for run in runs])
    points = np.concatenate(runs).reshape(-1, case.region.dimension)
    return Draws(case, counts, points)


@contextmanager
def reported(answer: Answer, runs: int, note: str = "") -> Iterator[None]:
    """If the `with` block raises a `Wrong`, add that the latest call was run `runs` times.

    `note` ends that sentence, as in ", with p = 0.8".
    """
    try:
        yield
    except Wrong as wrong:
        times = f"{runs:,} times" if runs > 1 else "once"
        wrong.ran = f"I ran {answer.last_call} {times}{note}."
        raise


@contextmanager
def explained(
    answer: Answer,
    draws: Draws,
    causes: Diagnosis | None = None,
    right: Callable[..., Any] | None = None,
) -> Iterator[None]:
    """If the `with` block raises a `Wrong`, add what was run, a picture, and a cause if one shows.

    `causes(draws)` maps each piece of advice to whether it fits, and the first that fits becomes
    the cause. It is not asked if there are no points. `causes.py` ranks this among other causes.
    A pattern in the plane is drawn beside one from the sampler `right`, if that is given.
    """
    with reported(answer, len(draws.counts), draws.case.note):
        try:
            yield
        except Wrong as wrong:
            wrong.draw = _picture(wrong, draws, right)
            if causes is not None and len(draws.points) > 0:
                fitting = [advice for advice, fits in causes(draws).items() if fits]
                if fitting:
                    wrong.cause = fitting[0]
            raise


def _picture(
    wrong: Wrong, draws: Draws, right: Callable[..., Any] | None
) -> Callable[[Any], None] | None:
    """The `draw(ax)` that fits a failure: of where the points fall, or else the test's own."""
    if wrong.fault in SHOWN_BY_PLACES and "arrival time" in draws.case.quantities:
        return point_figures.rate_against_time(draws)
    if right and draws.case.region.dimension == 2:
        if wrong.fault in SHOWN_BY_PLACES:
            return point_figures.beside_right_pattern(draws, right)
        if wrong.fault == "dependent points":  # which runs that are laid together would hide
            return point_figures.beside_right_pattern(draws, right, runs=1)
    return wrong.draw


def in_region(draws: Draws) -> None:
    """Test that every point lies in the case's region.

    Forgiven rounding can push a right point just outside. So each point is first moved by one step
    of that rounding towards the middle.
    """
    region = draws.case.region
    middle = region.bounds.mean(axis=1)
    moved = draws.points + ROUNDING_STEP * np.sign(middle - draws.points)
    outside = ~region.contains(moved)
    if not outside.any():
        return
    if region.dimension > 1:
        raise process_failures.outside_region(draws, outside)
    raise process_failures.outside_window(draws, outside)


def off_any_grid(draws: Draws) -> None:
    """Test that times are continuous: that they seldom repeat, or land on an end of the window.

    Points in the plane are not tested, and nor are very few times.
    """
    if draws.points.shape[1] > 1 or len(draws.points) < FEWEST_TIMES:
        return
    times = draws.points[:, 0]
    distinct = _distinct_times(draws)
    start, stop = draws.case.region.bounds[0]
    half_the_runs = len(draws.counts) / 2

    if len(distinct) > 1 and (distinct == distinct.round()).all():
        raise process_failures.whole_times()
    if step := grid_step(draws):
        raise process_failures.times_on_grid(step)
    for end, time in [("start", start), ("end", stop)]:
        paths = len(np.unique(draws.run[times == time]))
        if paths > half_the_runs:
            raise process_failures.on_an_end(paths, time, end)
    if len(distinct) < FEWEST_DISTINCT * len(times):
        raise process_failures.repeated_times(draws)


def grid_step(draws: Draws) -> float:
    """The step of the grid on which all the times lie, or 0 if there is no such grid.

    A grid counts only if it is coarse enough to make times repeat, and coarser than the rounding
    that is forgiven.
    """
    distinct = _distinct_times(draws)
    if len(distinct) <= 2:  # any two times lie on a grid
        return 0
    if len(distinct) >= DISTINCT_ON_A_GRID * len(draws.points):
        return 0
    gaps = np.diff(distinct)
    step = gaps.min()
    if step < FINE_GRID:
        return 0
    gaps_in_steps = gaps / step
    if not np.allclose(gaps_in_steps, gaps_in_steps.round()):
        return 0
    return float(step)


def _distinct_times(draws: Draws) -> Floats:
    """The different times of all the runs, sorted. Times that differ only by a hair are one."""
    return np.unique(draws.points[:, 0].round(SAME_TIME_DECIMALS))
