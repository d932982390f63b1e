"""Envelopes: the intensities above the target from which thinning draws its candidates."""

from typing import Protocol

import numpy as np

from pplab.model.arguments import Floats
from pplab.model.intensity import Intensity
from pplab.model.regions import Region
from pplab.model.survey import Survey, survey

# A step stands this many times as high as the peak seen in its cell, since the true peak may lie
# between the points that were seen. More room wastes candidates, and less risks starting again.
HEADROOM = 1.05
# More tickets make a tighter envelope and a longer table. This mean is not a whole number, so that
# cells of equal mass do not lie just where rounding changes their number of tickets.
TICKETS_A_CELL = 7.3
EMPTY_TICKET = 1e-300  # a ticket's mass when the intensity is 0 everywhere: as good as none


class Envelope(Protocol):
    """An intensity that lies above the target, and from which candidates are easy to draw."""

    total: float  # the mean number of candidates in one run

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats | float]:
        """n independent candidates, a column each, and the envelope's height at each."""


class Flat:
    """A constant bound: the candidates are uniform."""

    def __init__(self, region: Region, height: float) -> None:
        self.region = region
        self.height = height
        self.total = height * region.area

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Floats, float]:
        """n uniform candidates, a column each, and the envelope's one height."""
        return self.region.uniform(n, rng), self.height


class Steps:
    """A bound found by a survey: one height on each of its cells, a little above the peak there.

    Each cell holds a whole number of equally likely tickets, so that picking a cell is one
    look-up. Rounding the tickets up only raises the envelope, and leaves it above 0 everywhere.
    """

    def __init__(self, found: Survey, heights: Floats | None = None) -> None:
        """Share out the tickets, so that the steps reach `heights`, or else pass the peaks seen."""
        self.found = found
        volumes = found.cells.width.prod(axis=0)
        if heights is None:
            heights = HEADROOM * found.cells.peak
        masses = volumes * heights
        ticket_mass = float(masses.mean()) / TICKETS_A_CELL
        if ticket_mass == 0:
            ticket_mass = EMPTY_TICKET
        tickets = (masses / ticket_mass).astype(np.intp) + 1
        self.heights = tickets * ticket_mass / volumes
        self.total = float(tickets.sum() * ticket_mass)
        self._cell_of_ticket = np.repeat(np.arange(len(tickets)), tickets)

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """n candidates, a column each, and the height of the step at each.

        A random ticket picks a candidate's cell, and the candidate is uniform in that cell.
        """
        cells = self.found.cells
        region = self.found.region
        cell = self._cell_of_ticket.take(rng.integers(len(self._cell_of_ticket), size=n))
        self._latest_cells = cell  # for `raised`
        points = rng.random((region.dimension, n))
        points *= cells.width.take(cell, axis=1)
        points += cells.low.take(cell, axis=1)
        np.minimum(points, region.chart[:, 1:], out=points)  # against rounding
        return region.place(points), self.heights.take(cell)

    def raised(self, candidate: int, value: float) -> "Steps":
        """A higher envelope, after the intensity took `value` at one of the latest candidates.

        That candidate's step and its two neighbours rise to twice the value. What the survey missed
        once it may have missed elsewhere, so every other step doubles too, up to the same height.
        """
        cell = self._latest_cells[candidate]
        lifted = np.minimum(2 * self.heights, 2 * value)
        lifted[max(cell - 1, 0) : cell + 2] = 2 * value
        return Steps(self.found, np.maximum(self.heights, lifted))


class Curve:
    """A bound that varies along a line: the candidates come by inverting its Λ."""

    def __init__(self, bound: Intensity) -> None:
        self.bound = bound
        self.found = survey(bound)
        self.total = self.found.total

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """n candidates in one row, with a density in proportion to the bound, and its heights."""
        points = self.found.inverse(self.total * rng.random(n))[None, :]
        return points, self.bound(points)


def envelope_for(target: Intensity, found: Survey) -> Envelope:
    """The envelope from which to draw candidates for `target`, whose survey is `found`.

    It is the user's bound where candidates can be drawn straight from it, or else a found one.
    A bound that varies in space could only be simulated by thinning it in its turn, and two
    thinnings in a row are one thinning. So that bound is checked but not drawn from.
    """
    if target.bound is None:
        if target.constant is not None:  # a constant is its own bound
            return Flat(target.region, target.constant)
        return Steps(found)
    if target.bound.constant is not None:
        return Flat(target.region, target.bound.constant)
    if target.region.dimension == 1:
        return Curve(target.bound)
    return Steps(found)
