"""The test that a sampler draws a given Poisson process, on a line or in the plane."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import stats

import pplab
from pplab.checks.answer import Answer, Wrong
from pplab.checks.kit import laws
from pplab.checks.kit.cases import BIG, MEDIUM, TINY, Case, Causes, Draws
from pplab.model.arguments import Floats
from pplab.model.regions import Box

Reader = Callable[[Answer, Any], Floats]
Diagnosis = Callable[[Draws], Causes]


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


def poisson_process(answer: Answer, read: Reader, cases: Sequence[Case], causes: Diagnosis) -> None:
    """`read` turns what the answer returns into its points."""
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
    laws.overall_rate(answer, total, stats.poisson(sum(case.mean * case.runs for case in cases)))


def draw(answer: Answer, read: Reader, case: Case) -> Draws:
    runs: list[Floats] = []
    total = 0
    while len(runs) < case.runs and total < 10 * case.mean * case.runs:  # far too many is enough
        runs.append(read(answer, answer(*case.arguments, answer.rng)))
        total += len(runs[-1])
    points = np.concatenate(runs).reshape(-1, case.region.dimension)
    return Draws(case, np.array([len(run) for run in runs]), points)


@contextmanager
def reported(answer: Answer, runs: int, note: str = "") -> Iterator[None]:
    """Begin a failure's message with what was run."""
    try:
        yield
    except Wrong as wrong:
        wrong.message = f"I ran {answer.last_call} {runs:,} times{note}. {wrong.message}".strip()
        raise


@contextmanager
def explained(answer: Answer, draws: Draws, causes: Diagnosis) -> Iterator[None]:
    """Add to a failure what was run, and the first cause that the evidence supports."""
    with reported(answer, len(draws.counts), draws.case.note):
        try:
            yield
        except Wrong as wrong:
            wrong.message += " " + _cause(wrong.fault, draws, causes)
            raise


def _cause(fault: str, draws: Draws, causes: Diagnosis) -> str:
    if not len(draws.points):
        return "No run had any points at all."
    if fault in ("wrong mean", "wrong positions", "outside the region"):
        for advice, fits in causes(draws).items():
            if fits:
                return advice
    if fault == "wrong mean" and draws.case.mean > 1000:
        return (
            "Smaller samples were right. Is there a fixed number of draws that can run out, "
            "or a time step that holds one arrival at most?"
        )
    return ""


def in_region(draws: Draws) -> None:
    region, points = draws.case.region, draws.points
    middle = region.bounds.mean(axis=1)
    outside = ~region.contains(points + 1e-12 * (middle - points).clip(-1e3, 1e3))
    if not outside.any():
        return
    if region.dimension > 1:
        x, y = points[outside][0]
        message = f"{outside.mean():.1%} of your points, such as ({x:.3g}, {y:.3g}), lie outside"
        raise Wrong("outside the region", f"{message} {region}.", _scatter(draws))
    t, (start, stop) = points[outside][0, 0], region.bounds[0]
    message = f"The time {t:.4g} lies outside the window [{start:g}, {stop:g}]."
    last = (draws.counts.cumsum() - 1)[draws.counts > 0]
    if t > stop and outside.sum() == outside[last].sum():
        message += " Only a path's last time does so: the arrival that passes T must be dropped."
    raise Wrong("outside the window", message)


def off_any_grid(draws: Draws) -> None:
    """Continuous times never repeat, and never land on an end of the window."""
    if draws.points.shape[1] > 1 or len(draws.points) < 200:
        return
    times, (start, stop) = draws.points[:, 0], draws.case.region.bounds[0]
    distinct, runs = np.unique(times.round(11)), len(draws.counts)
    step = np.diff(distinct).min(initial=np.inf)
    in_steps = np.diff(distinct) / step
    on_grid = 2 < len(distinct) < 0.95 * len(times) and np.allclose(in_steps, in_steps.round())
    if len(distinct) > 1 and (distinct == distinct.round()).all():
        message = (
            "Your times are all whole numbers. Gaps and times are continuous: it is the count "
            "that is Poisson, while the gaps are exponential. Is something drawn as an integer?"
        )
    elif on_grid:
        message = (
            f"Your times all lie on a grid with the step {step:.3g}, where they should be "
            "continuous. If you round them or space them evenly, don't. If you flip one coin per "
            "time step, a step can never hold two arrivals, so the count's variance is too small: "
            f"yours is {draws.counts.var():.3g}, against {draws.case.mean:.4g}."
        )
    elif (times == start).sum() > runs / 2:
        message = f"Your paths begin with the time {start:g}, which is the start, not an arrival."
    elif (times == stop).sum() > runs / 2:
        message = f"Your paths end with the time {stop:g}, which is the end, not an arrival."
    elif len(distinct) < 0.9 * len(times):
        message = (
            "The same times turn up again and again, which chance never does. Is a time stored "
            "twice, or a generator reseeded inside the function?"
        )
    else:
        return
    raise Wrong("times repeat", message)


def independent_points(answer: Answer, draws: Draws) -> None:
    """Given the counts, the points must be independent, with the case's density."""
    for name, (value, cdf) in draws.case.quantities.items():
        laws.continuous_law(answer, value(draws.points), cdf, name)
    unit = draws.case.to_unit_cube(draws.points).clip(0, 1)
    dimension = unit.shape[1]
    side = 36 if dimension == 1 else 6
    if not laws.evenly_filled(answer, laws.cell_of(unit, side), 36):
        message = "Some stretches of the window get too many points, and others too few."
        if dimension > 1:
            message = (
                "Each coordinate has the right law alone, but the two together do not. Are they "
                "drawn apart where they depend on each other, or tied where they should not be?"
            )
        raise Wrong("wrong positions", message, _scatter(draws) if dimension > 1 else None)

    run = np.repeat(np.arange(len(draws.counts)), draws.counts)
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
        message = (
            f"Pooled over all runs your points are right, but within a run they {how} than "
            "independent points would. Does each point get random numbers of its own?"
        )
        if statistic < mean and draws.points.shape[1] == 1:
            message += " One coin flip per time step also keeps points apart."
        raise Wrong(
            "dependent points",
            message,
            _scatter(draws, draws.counts[0]) if draws.points.shape[1] > 1 else None,
        )


def _scatter(draws: Draws, most: int = 3000) -> Callable[[Any], None]:
    return lambda ax: pplab.plot.pattern(
        draws.points[:most], draws.case.region, label="yours", ax=ax
    )
