"""The tests that, given their number, a sampler's points are independent with the right density.

Most of them work on `unit`: the points, a row each, mapped so that right ones are uniform on the
unit interval or the unit square. Each raises a `Wrong` if it fails, which `process_failures` or
`law_failures` words.
"""

from collections.abc import Callable

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab_checker.answer import Answer
from pplab_checker.kit import laws, process_failures
from pplab_checker.kit.cases import Case, Draws
from pplab_checker.results import FINE_ROUNDING, decimals_of

JITTER_SEED = 0  # undoing a rounding has its own generator, so as to leave the answer's alone
SPAN_GRID = 101  # points along each axis; a span only serves to quote a mean in a message

SAME_VALUE = 1e-9  # values that differ by less are equal, but for the errors of floats
FEW_NEIGHBOURS = 100  # a judgement: no more equal pairs than this are left to the other tests

# More cells would see finer faults, but leave fewer points in each, where χ² needs many.
SQUARE_SIDE = 6
CELLS = SQUARE_SIDE**2  # on a line too

# Within a run, a coarse grid sees large clumps, and a fine one sees points that keep apart.
COARSE_SIDE = 2
POINTS_PER_FINE_CELL = 2  # on average, so that a cell often holds a pair

BELOW_ONE = 1 - 1e-16  # the last float before 1, where the logarithm of 1 − u is still finite


def independent_points(answer: Answer, draws: Draws) -> None:
    """Test that, given the counts, the points are independent and have the case's density."""
    draws = _unrounded(draws)
    each_quantity(answer, draws)
    unit = draws.case.to_unit_cube(draws.points).clip(0, 1)
    dimension = unit.shape[1]
    _test_joint_density(answer, unit)
    _test_places_against_count(answer, draws, unit)
    for side in _grid_sides(draws.case.mean, dimension):
        _test_spread_within_runs(answer, draws, unit, side)
    if dimension == 1:
        gaps = _independent_gaps(draws, unit[:, 0])
        laws.exponential_gaps(answer, gaps, "gap (on a scale where its mean is 1)")


def _unrounded(draws: Draws) -> Draws:
    """The draws, with times that were rounded to `FINE_ROUNDING` decimals made continuous again.

    Such rounding is forgiven, but would show in the smallest gaps. So each time is moved at random
    within its step, and each run is sorted again. Any other draws come back as they are.
    """
    if draws.points.shape[1] > 1 or decimals_of(draws.points) != FINE_ROUNDING:
        return draws
    rng = np.random.default_rng(JITTER_SEED)
    jitter = rng.uniform(-0.5, 0.5, len(draws.points)) / 10**FINE_ROUNDING
    start, stop = draws.case.region.bounds[0]
    times = (draws.points[:, 0] + jitter).clip(start, stop)
    by_run_then_time = np.lexsort([times, draws.run])
    return Draws(draws.case, draws.counts, times[by_run_then_time].reshape(-1, 1))


def each_quantity(answer: Answer, draws: Draws) -> None:
    """Test that each quantity of the case, such as a point's angle, follows its own law.

    First it tests that the quantity is not shared by all the points of a run. The test of the law
    would fail then too, but would blame the wrong thing.
    """
    in_same_run = np.diff(draws.run) == 0  # for each point and the next
    for name, (measure, cdf) in draws.case.quantities.items():
        values = measure(draws.points)
        changes = np.diff(values)[in_same_run]
        if len(changes) > FEW_NEIGHBOURS and abs(changes).max() < SAME_VALUE:
            raise process_failures.shared_within_run(name)
        laws.continuous_law(answer, values, cdf, name, _span(draws.case, measure))


def _span(case: Case, measure: Callable[[Floats], Floats]) -> tuple[float, float]:
    """The least and the greatest value of `measure(points)`, on a grid over the case's region."""
    axes = [np.linspace(low, high, SPAN_GRID) for low, high in case.region.bounds]
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes))
    values = measure(grid[case.region.contains(grid)])
    return values.min(), values.max()


def _test_joint_density(answer: Answer, unit: Floats) -> None:
    """Test that the points of all runs together fill a grid on the unit interval or square evenly.

    `unit` holds the points, mapped so that right ones are uniform.
    """
    on_a_line = unit.shape[1] == 1
    side = CELLS if on_a_line else SQUARE_SIDE
    if laws.evenly_filled(answer, laws.cell_of(unit, side), CELLS):
        return
    if on_a_line:
        raise process_failures.uneven_window()
    raise process_failures.wrong_joint_density()


def _test_places_against_count(answer: Answer, draws: Draws, unit: Floats) -> None:
    """Test that the points of busy runs lie no earlier or later than those of quiet ones.

    `unit` holds the points of `draws`, mapped so that right ones are uniform. Each one's offset
    from the middle is weighted by its run's excess count. For a right sampler, the sum of those is
    nearly normal with the mean 0. Nothing is tested if all the counts are equal.
    """
    weights = (draws.counts - draws.counts.mean())[draws.run]
    if not weights.any():
        return
    offsets = (unit - 0.5).sum(axis=1)
    variance = weights @ weights * unit.shape[1] / 12  # a uniform coordinate has the variance 1/12
    z = weights @ offsets / np.sqrt(variance)
    if answer.rejects(2 * stats.norm.sf(abs(z))):
        raise process_failures.places_depend_on_count()


def _grid_sides(mean: float, dimension: int) -> list[int]:
    """The cells along each axis of a coarse grid and a fine one, for runs of `mean` points.

    The fine grid is left out if the runs are too small for it to be finer than the coarse one.
    """
    fine_side = int((mean / POINTS_PER_FINE_CELL) ** (1 / dimension))
    if fine_side > COARSE_SIDE:
        return [COARSE_SIDE, fine_side]
    return [COARSE_SIDE]


def _test_spread_within_runs(answer: Answer, draws: Draws, unit: Floats, side: int) -> None:
    """Test that the points of a run neither clump together nor spread out too evenly.

    `unit` holds the points of `draws`, mapped so that right ones are uniform. Each run with two
    points or more gets Pearson's χ², on a grid with `side` cells along each axis. The sum over the
    runs is compared with the gamma law that has its exact mean and variance.
    """
    runs = len(draws.counts)
    cells = side ** unit.shape[1]
    run_and_cell = draws.run * cells + laws.cell_of(unit, side)
    points_in_cell = np.bincount(run_and_cell, minlength=runs * cells).reshape(runs, cells)

    has_pair = draws.counts > 1
    n = draws.counts[has_pair]
    chi_squares = (points_in_cell[has_pair] ** 2).sum(axis=1) * cells / n - n
    statistic = chi_squares.sum()

    mean = len(n) * (cells - 1)
    variance = 2 * (cells - 1) * (1 - 1 / n).sum()
    law = stats.gamma(mean**2 / variance, scale=variance / mean)
    if answer.rejects(laws.two_sided(law, statistic)):
        raise process_failures.wrong_spread(clumped=statistic > mean)


def _independent_gaps(draws: Draws, uniforms: Floats) -> Floats:
    """A gap for each point, such that a right sampler's are all independent and Exp(1).

    `uniforms` holds the times of `draws`, mapped so that right ones are uniform on [0, 1]. Mapped
    again by −log(1 − u), a run is a sorted sample of Exp(1). By Rényi's representation, each of its
    gaps becomes Exp(1) once it is multiplied by the number of points that were still to come.
    """
    run = draws.run
    exponentials = -np.log1p(-uniforms.clip(0, BELOW_ONE))
    run_ends = draws.counts.cumsum()
    still_to_come = run_ends[run] - np.arange(len(run))  # in its run, the point itself included
    is_first_of_run = still_to_come == draws.counts[run]
    gaps = np.where(is_first_of_run, exponentials, np.diff(exponentials, prepend=0))
    return gaps * still_to_come
