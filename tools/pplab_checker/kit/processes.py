"""The test that a sampler draws a given Poisson process, on a line or in the plane."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import stats

import pplab
from pplab.model.arguments import Floats
from pplab.model.regions import Box
from pplab_checker.answer import Answer, Wrong, advising
from pplab_checker.kit import laws
from pplab_checker.kit.cases import BIG, MEDIUM, TINY, Case, Causes, Draws
from pplab_checker.kit.slips import Slips, diagnosed
from pplab_checker.results import FINE_ROUNDING, decimals_of

Reader = Callable[[Answer, Any], Floats]
Diagnosis = Callable[[Draws], Causes]

OWN_NUMBERS = "Does each point get random numbers of its own?"


def on_line(
    arguments: tuple[Any, ...], cumulative: Callable[..., Any], T: float, runs: int, note: str = ""
) -> Case:
    """A case on [0, T] whose mean count up to t is `cumulative(t)`."""
    mean = float(cumulative(T))
    time = (lambda points: points[:, 0]), (lambda t: cumulative(t) / mean)
    return Case(arguments, mean, runs, Box([(0, T)]), {"arrival time": time}, note=note)


def constant_rates() -> list[Case]:
    """For a sampler of (rate, T). No rate and no T is 1, which would hide a slip."""

    def case(rate: float, T: float, runs: int) -> Case:
        return on_line((rate, T), lambda t: rate * t, T, runs)

    return [case(4, 10, MEDIUM[1]), case(0.2, 10.5, TINY[1]), case(1200, 2.5, BIG[1])]


def poisson_process(
    answer: Answer,
    read: Reader,
    cases: Sequence[Case],
    causes: Diagnosis | None = None,
    *,
    right: Callable[..., Any] | None = None,
    slips: Slips | None = None,
    hint: str = "",
) -> None:
    """`read` turns what the answer returns into its points.

    A fault is put down to one of the `slips`, which are wrong versions of the sampler `right`.
    `causes` is for a whole family of slips, which shows in the draws.
    """
    inputs, runs = [case.arguments for case in cases], [case.runs for case in cases]
    diagnosis = diagnosed(answer, right, inputs, slips or {}, hint, runs=runs) if right else None
    with diagnosis or advising(hint):
        laws.uses_its_rng(answer, lambda rng: read(answer, answer(*cases[0].arguments, rng)))
        total = 0
        for case in cases:
            draws = draw(answer, read, case)
            with explained(answer, draws, causes):
                in_region(draws)
                off_any_grid(draws)
                laws.poisson_counts(answer, draws.counts, case.mean)
                independent_points(answer, draws)
            total += int(draws.counts.sum())
        events = stats.poisson(sum(case.mean * case.runs for case in cases))
        laws.overall_rate(answer, total, events)


def draw(answer: Answer, read: Reader, case: Case) -> Draws:
    runs: list[Floats] = []
    total = 0
    for run in answer.runs(lambda rng: read(answer, answer(*case.arguments, rng)), case.runs):
        runs.append(run)
        total += len(run)
        if total >= 10 * case.mean * case.runs:  # far too many is enough
            break
    points = np.concatenate(runs).reshape(-1, case.region.dimension)
    return Draws(case, np.array([len(run) for run in runs]), points)


@contextmanager
def reported(answer: Answer, runs: int, note: str = "") -> Iterator[None]:
    """Add to a failure what was run."""
    try:
        yield
    except Wrong as wrong:
        times = f"{runs:,} times" if runs > 1 else "once"
        wrong.ran = f"I ran {answer.last_call} {times}{note}."
        raise


@contextmanager
def explained(answer: Answer, draws: Draws, causes: Diagnosis | None = None) -> Iterator[None]:
    """Add to a failure what was run, and the first cause that the draws support."""
    with reported(answer, len(draws.counts), draws.case.note):
        try:
            yield
        except Wrong as wrong:
            supported = causes(draws).items() if causes and len(draws.points) else ()
            wrong.cause = next((advice for advice, fits in supported if fits), wrong.cause)
            raise


def in_region(draws: Draws) -> None:
    region, points = draws.case.region, draws.points
    middle = region.bounds.mean(axis=1)
    outside = ~region.contains(points + 10.0**-FINE_ROUNDING * np.sign(middle - points))
    if not outside.any():
        return
    if region.dimension > 1:
        x, y = points[outside][0]
        message = f"{outside.mean():.1%} of your points, such as ({x:.3g}, {y:.3g}), lie outside"
        raise Wrong("outside the region", f"{message} {region}.", _scatter(draws))
    t, (start, stop) = points[outside][0, 0], region.bounds[0]
    message = (
        f"{outside.sum():,} of your {len(points):,} times, such as {t:.7g}, lie outside the window "
        f"[{start:g}, {stop:g}]."
    )
    last = (draws.counts.cumsum() - 1)[draws.counts > 0]
    overshoots = t > stop and outside.sum() == outside[last].sum() > 0.9 * len(last)
    cause = "Only a path's last time does so: the arrival that passes T must be dropped."
    raise Wrong("outside the window", message, cause=cause if overshoots else "")


def grid_step(draws: Draws) -> float:
    """The step of a grid that is coarse enough to make the times repeat, or else 0."""
    distinct = np.unique(draws.points[:, 0].round(11))
    if not 2 < len(distinct) < 0.95 * len(draws.points):
        return 0
    step = np.diff(distinct).min()
    in_steps = np.diff(distinct) / step
    fine = step < 1.5 * 10.0**-FINE_ROUNDING
    return float(step) if not fine and np.allclose(in_steps, in_steps.round()) else 0


def off_any_grid(draws: Draws) -> None:
    """Continuous times never repeat, and never land on an end of the window."""
    if draws.points.shape[1] > 1 or len(draws.points) < 200:
        return
    times, (start, stop) = draws.points[:, 0], draws.case.region.bounds[0]
    distinct, runs = np.unique(times.round(11)), len(draws.counts)
    look = ""
    if len(distinct) > 1 and (distinct == distinct.round()).all():
        message = "Your times are all whole numbers, where they should be continuous."
        look = (
            "It is the count that is Poisson, and not a gap or a time. Is something drawn as an "
            "integer, or stored in an array of integers?"
        )
    elif step := grid_step(draws):
        message = (
            f"Your times all lie on a grid with the step {step:.3g}, and should be continuous."
        )
    elif (times == start).sum() > runs / 2:
        message = f"Your paths begin with the time {start:g}, which is the start, not an arrival."
    elif (times == stop).sum() > runs / 2:
        message = f"Your paths end with the time {stop:g}, which is the end, not an arrival."
    elif len(distinct) < 0.9 * len(times):
        message = "The same times turn up again and again, which chance never does."
        look = "Is a time stored twice, one draw used for many, or a generator reseeded?"
    else:
        return
    raise Wrong("times repeat", message, look=look)


def _unrounded(draws: Draws) -> Draws:
    """Rounding that is fine enough to be forgiven must not show in the smallest gaps."""
    if draws.points.shape[1] > 1 or decimals_of(draws.points) != FINE_ROUNDING:
        return draws
    errors = np.random.default_rng(0).uniform(-0.5, 0.5, len(draws.points)) / 10**FINE_ROUNDING
    times = (draws.points[:, 0] + errors).clip(*draws.case.region.bounds[0])
    return Draws(draws.case, draws.counts, times[np.lexsort([times, draws.run]), None])


def _span(case: Case, value: Callable[[Floats], Floats]) -> tuple[float, float]:
    """The least and the greatest value that a quantity takes on the region."""
    sides = [np.linspace(low, high, 101) for low, high in case.region.bounds]
    grid = np.stack(np.meshgrid(*sides), axis=-1).reshape(-1, len(sides))
    values = value(grid[case.region.contains(grid)])
    return values.min(), values.max()


def independent_points(answer: Answer, draws: Draws) -> None:
    """Given the counts, the points must be independent, with the case's density."""
    draws = _unrounded(draws)
    for name, (value, cdf) in draws.case.quantities.items():
        seen = value(draws.points)
        steps = np.diff(seen)[np.diff(draws.run) == 0]
        if len(steps) > 100 and abs(steps).max() < 1e-9:  # the next test would blame their law
            message = f"Within a run, all your points have the same {name}."
            raise Wrong("dependent points", message, look=OWN_NUMBERS)
        laws.continuous_law(answer, seen, cdf, name, _span(draws.case, value))
    unit = draws.case.to_unit_cube(draws.points).clip(0, 1)
    dimension = unit.shape[1]
    side = 36 if dimension == 1 else 6
    if not laws.evenly_filled(answer, laws.cell_of(unit, side), 36):
        message = "Some stretches of the window get too many points, and others too few."
        if dimension == 1:
            raise Wrong("wrong positions", message)
        raise Wrong(
            "wrong positions",
            "Each coordinate alone passed my tests, but the two together do not.",
            _scatter(draws),
            look="Are they drawn apart though they depend on each other, or the reverse?",
        )

    run = draws.run
    weights = (draws.counts - draws.counts.mean())[run]
    if weights.any():
        z = weights @ (unit - 0.5).sum(axis=1) / np.sqrt(weights @ weights * dimension / 12)
        if answer.rejects(2 * stats.norm.sf(abs(z))):
            message = "Where your points fall depends on how many there are, and it should not."
            raise Wrong("dependent points", message)
    for side in sorted({2, max(2, int((draws.case.mean / 2) ** (1 / dimension)))}):
        _neither_clumped_nor_spread(answer, draws, run, laws.cell_of(unit, side), side**dimension)
    if dimension == 1:
        # Sorted uniforms, as exactly independent Exp(1) gaps (Rényi's representation).
        ends = draws.counts.cumsum()
        level = -np.log1p(-unit[:, 0].clip(0, 1 - 1e-16))
        remaining = ends[run] - np.arange(len(run))
        gaps = np.where(remaining == draws.counts[run], level, np.diff(level, prepend=0))
        laws.exponential_gaps(answer, gaps * remaining, "gap (on a scale where its mean is 1)")


def _neither_clumped_nor_spread(
    answer: Answer, draws: Draws, run: Any, cell: Any, cells: int
) -> None:
    """Pearson's χ² within each run, added over the runs and matched to its exact two moments."""
    table = np.bincount(run * cells + cell, minlength=len(draws.counts) * cells).reshape(-1, cells)
    table, n = table[draws.counts > 1], draws.counts[draws.counts > 1]
    statistic = ((table**2).sum(axis=1) * cells / n - n).sum()
    mean, variance = len(n) * (cells - 1), 2 * (cells - 1) * (1 - 1 / n).sum()
    law = stats.gamma(mean**2 / variance, scale=variance / mean)
    if answer.rejects(laws.two_sided(law, statistic)):
        how = "clump together more" if statistic > mean else "are spread more evenly"
        raise Wrong(
            "dependent points",
            f"Within a run your points {how} than independent points would.",
            _scatter(draws, draws.counts[0]) if draws.points.shape[1] > 1 else None,
            look=OWN_NUMBERS,
        )


def _scatter(draws: Draws, most: int = 3000) -> Callable[[Any], None]:
    return lambda ax: pplab.plot.pattern(
        draws.points[:most], draws.case.region, label="yours", ax=ax
    )
