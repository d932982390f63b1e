"""Cells on which a function can be integrated: a first grid, halved wherever it leaves doubt."""

import numpy as np

from pplab.model.arguments import Booleans, Floats
from pplab.model.cells import Cells, boxes, rule
from pplab.model.intensity import Intensity, where
from pplab.model.regions import Region

FIRST_GRID = {1: 4099, 2: 113, 3: 15, 4: 5, 5: 3}  # cells a side, by dimension; then 1
MOST_VALUES = 8_000_000  # evaluations to spend on halving
MOST_HALVINGS = 400  # rounds of halving, after which the intensity is taken to have a pole
# As shares of the whole integral, by dimension (3 stands for 3 or more):
SETTLED = {1: 1e-12, 2: 1e-8, 3: 1e-6}  # a cell with less doubt than this is left alone
TOLERATED = {1: 1e-6, 2: 2e-3, 3: 2e-2}  # more doubt than this, over all cells, is an error

NARROWEST = 8  # in floating-point numbers: rounding would spoil the halves of a cell this narrow
# A closer look finds higher values near a pole, but hardly at a jump or in fast waves. These are
# judgements, as multiples of the highest value on the first grid.
BOUNDED_GROWTH = 2  # up to this, the intensity is taken to be bounded
POLE_GROWTH = 100  # past this, it is taken to have a pole

# In space a curved edge can graze a cell between its points. So a cell that looks calm is given a
# share of the doubt next door, and of its parent's. Larger shares miss less, and cost more cuts.
NEIGHBOUR_SHARE = 1 / 4
PARENT_SHARE = 1 / 32

# These slight biases choose among axes in equal doubt, so that rounding does not.
FAVOUR_LONGER = 0.01  # a power of the cell's length along the axis
FAVOUR_LATER = 1.001  # a factor for each place in the order of the axes

SHOWN_DECIMALS = 12  # a message puts a pole at 0, and not at 1e-120


def first_grid(region: Region) -> list[Floats]:
    """The cuts along each axis of the region's chart with which a survey starts."""
    return region.grid(FIRST_GRID.get(region.dimension, 1))


def first_cells(intensity: Intensity) -> Cells:
    """The cells of the first grid, measured. In space, their doubt spreads to their neighbours."""
    dimension = intensity.region.dimension
    grid = first_grid(intensity.region)
    cells = Cells.measure(intensity, *boxes(grid))
    if dimension > 1 and cells.doubt.max() > SETTLED[min(dimension, 3)] * cells.mass.sum():
        _suspect_neighbours(cells, [len(cuts) - 1 for cuts in grid])
    return cells


def refined(intensity: Intensity, cells: Cells, only_to_bound: bool) -> Cells:
    """The cells, with each that is in doubt halved again and again until it is settled.

    On a line they are returned from left to right. A pole is an error. So is too much doubt when
    the evaluations run out, unless the cells are wanted `only_to_bound` a bounded intensity.
    """
    dimension = intensity.region.dimension
    first_peak = float(cells.peak.max())
    values_a_cell = rule(dimension)[0].shape[1]
    cuts_left = MOST_VALUES // (2 * values_a_cell)
    settled: list[Cells] = []
    settled_mass = 0.0
    for _ in range(MOST_HALVINGS):
        doubt = cells.doubt.sum(axis=0)
        unsure = doubt > SETTLED[min(dimension, 3)] * (settled_mass + cells.mass.sum())
        if not unsure.any():
            break
        # Rounding limits how small a cell can be. A jump may end there, but not a growing peak.
        too_narrow = (cells.width <= NARROWEST * np.spacing(abs(cells.low))).any(axis=0)
        if (unsure & too_narrow & (cells.peak > POLE_GROWTH * first_peak)).any():
            raise _pole_error(intensity, cells[unsure])
        if cuts_left == 0:
            break
        cells.doubt[:, too_narrow] = 0
        to_cut = _most_doubtful(unsure & ~too_narrow, doubt, cuts_left)
        if to_cut.any():
            cuts_left -= int(to_cut.sum())
            settled.append(cells[~to_cut])
            settled_mass += settled[-1].mass.sum()
            cells = _halved(intensity, cells[to_cut])
    else:  # the rounds ran out, with cells still in doubt
        raise _pole_error(intensity, cells)

    if settled:
        cells = Cells.join([*settled, cells])
    is_accurate = cells.doubt.sum() <= TOLERATED[min(dimension, 3)] * cells.mass.sum()
    if not is_accurate:
        _keep_as_bound_or_refuse(intensity, cells, first_peak, only_to_bound)
    if settled and dimension == 1:
        return cells[np.argsort(cells.low[0])]
    return cells


def _most_doubtful(eligible: Booleans, doubt: Floats, most: int) -> Booleans:
    """A mask of the eligible cells. If there are over `most`, it keeps those in most doubt."""
    worst_first = np.flatnonzero(eligible)[np.argsort(-doubt[eligible])]
    chosen = np.zeros_like(eligible)
    chosen[worst_first[:most]] = True
    return chosen


def _halved(intensity: Intensity, cells: Cells) -> Cells:
    """Cut each cell in two, across the axis that causes most doubt, and measure the halves.

    Among axes in equal doubt the longest is cut, and then the last.
    """
    dimension = len(cells.low)
    axes = np.arange(dimension)[:, None]
    length = cells.width / np.diff(intensity.region.chart)  # as a share of the chart's side
    priority = cells.doubt * length**FAVOUR_LONGER * FAVOUR_LATER**axes
    is_cut = axes == priority.argmax(axis=0)
    upper_corner = cells.low + np.where(is_cut, cells.width / 2, 0)
    shift = upper_corner - cells.low  # half the width as it was rounded, so that the halves meet
    lower_width = np.where(shift > 0, shift, cells.width)
    upper_width = cells.width - shift
    halves = Cells.measure(
        intensity, np.hstack([cells.low, upper_corner]), np.hstack([lower_width, upper_width])
    )
    if dimension > 1:  # a half that looks calm is believed only after a few more cuts
        inherited = np.tile(cells.doubt.mean(axis=0), 2) * PARENT_SHARE
        np.maximum(halves.doubt, inherited, out=halves.doubt)
    return halves


def _suspect_neighbours(cells: Cells, shape: list[int]) -> None:
    """Raise each cell's doubt, in place, to a share of the largest doubt in the cells around it.

    The cells form a grid, and `shape` has their number along each axis.
    """
    from scipy.ndimage import maximum_filter

    nearby = maximum_filter(cells.doubt.mean(axis=0).reshape(shape), size=3)
    np.maximum(cells.doubt, nearby.ravel() * NEIGHBOUR_SHARE, out=cells.doubt)


def _keep_as_bound_or_refuse(
    intensity: Intensity, cells: Cells, first_peak: float, only_to_bound: bool
) -> None:
    """Raise an error about cells whose integral is too doubtful, unless they can serve as a bound.

    They can if only a bound is wanted, and halving found nothing far above `first_peak`. Every
    cell is then given the highest peak of all, since its few values may be far from its own.
    """
    peak = float(cells.peak.max())
    if peak > POLE_GROWTH * first_peak:
        raise _pole_error(intensity, cells)
    if not only_to_bound or peak > BOUNDED_GROWTH * first_peak:
        raise _too_fast_error(intensity, cells)
    cells.peak[:] = peak


def _pole_error(intensity: Intensity, cells: Cells) -> ValueError:
    """The error for an intensity that grows without bound. It names the highest of the cells."""
    highest = cells[[cells.peak.argmax()]]
    return ValueError(
        f"{intensity.name} grows without bound near {_middle_in_words(intensity.region, highest)}, "
        f"where it reaches {highest.peak[0]:.3g}, and its integral may be infinite: keep away from "
        "that place, or cap it with np.minimum."
    )


def _too_fast_error(intensity: Intensity, cells: Cells) -> ValueError:
    """The error for an intensity that cannot be integrated. It names the cell in most doubt."""
    worst = cells[[cells.doubt.sum(axis=0).argmax()]]
    return ValueError(
        f"{intensity.name} changes too fast or too steeply to be integrated, most of all near "
        f"{_middle_in_words(intensity.region, worst)}: smooth or cap it, or work on smaller pieces "
        "of the window or region."
    )


def _middle_in_words(region: Region, cell: Cells) -> str:
    """Where the middle of one cell lies in the region, as an error message names the place."""
    middle = region.place(cell.low + cell.width / 2)[:, 0]
    return where(middle.round(SHOWN_DECIMALS))
