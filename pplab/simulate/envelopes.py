"""Envelopes: the intensities above the target from which thinning draws its candidates."""

from typing import Protocol

import numpy as np

from pplab.model.arguments import Floats
from pplab.model.intensity import Intensity
from pplab.model.regions import Region
from pplab.model.survey import Survey, survey


class Envelope(Protocol):
    total: float  # the mean number of candidates in one run

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats | float]:
        """n independent candidates, a column each, and the envelope's height at each."""


class Flat:
    """A constant bound: the candidates are uniform."""

    def __init__(self, region: Region, height: float) -> None:
        self.region, self.height = region, height
        self.total = height * region.area

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Floats, float]:
        return self.region.uniform(n, rng), self.height


class Steps:
    """A bound found by a survey: one height on each of its cells, a little above the peak there.

    Each cell holds a whole number of equally likely tickets, so that picking a cell is one
    look-up. Rounding the tickets up only raises the envelope, and leaves it above 0 everywhere.
    """

    def __init__(self, found: Survey, heights: Floats | None = None) -> None:
        self.found = found
        volumes = found.cells.width.prod(axis=0)
        masses = volumes * (1.05 * found.cells.peak if heights is None else heights)
        ticket = masses.mean() / 7.3 or 1e-300
        tickets = (masses / ticket).astype(np.intp) + 1
        self.heights = tickets * ticket / volumes
        self.total = float(tickets.sum() * ticket)
        self._cell_of_ticket = np.repeat(np.arange(len(tickets)), tickets)

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        cells, region = self.found.cells, self.found.region
        cell = self._cell_of_ticket.take(rng.integers(len(self._cell_of_ticket), size=n))
        self._latest = cell
        points = rng.random((region.dimension, n))
        points *= cells.width.take(cell, axis=1)
        points += cells.low.take(cell, axis=1)
        np.minimum(points, region.chart[:, 1:], out=points)  # against rounding
        return region.place(points), self.heights.take(cell)

    def raised(self, candidate: int, value: float) -> "Steps":
        """A higher envelope, after the intensity took `value` at one of the latest candidates.

        What the survey missed once it may have missed elsewhere, so every lower step doubles too.
        """
        cell = self._latest[candidate]
        lifted = np.minimum(2 * self.heights, 2 * value)
        lifted[max(cell - 1, 0) : cell + 2] = 2 * value
        return Steps(self.found, np.maximum(self.heights, lifted))


class Curve:
    """A bound that varies along a line: the candidates come by inverting its Λ."""

    def __init__(self, bound: Intensity) -> None:
        self.bound, self.found = bound, survey(bound)
        self.total = self.found.total

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        points = self.found.inverse(self.total * rng.random(n))[None, :]
        return points, self.bound(points)


def envelope_for(target: Intensity, found: Survey) -> Envelope:
    """The user's bound where candidates can be drawn straight from it, or else a found one.

    A bound that varies in space could only be simulated by thinning it in its turn, and two
    thinnings in a row are one thinning. So that bound is checked but not drawn from.
    """
    bound = target.bound or target
    if bound.constant is not None:
        return Flat(target.region, bound.constant)
    if target.bound is not None and target.region.dimension == 1:
        return Curve(target.bound)
    return Steps(found)
