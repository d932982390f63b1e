"""Trapezoids: cutting a polygon into them, and cutting one at a given share of its area."""

from itertools import pairwise

import numpy as np

from pplab.model.arguments import Floats, shown

TINY = 1e-300  # replaces a divisor of 0, so that 0 / 0 comes out as 0
# Two heights in a polygon count as equal if they differ by no more than this share of its height,
# plus this many units in the last place of its largest y.
HEIGHT_TOLERANCE = 1e-9
LAST_PLACES = 4


def share_before(across: Floats, left: Floats, right: Floats) -> Floats:
    """The share of a trapezoid's area that lies to the left of a cut `across` it, from 0 to 1.

    `left` and `right` are the heights of its two sides.
    """
    lean = _lean(left, right)
    return across * (2 * lean + across * (1 - 2 * lean))


def _lean(left: Floats, right: Floats) -> Floats:
    """A trapezoid's left height as a share of the sum of both. It is 1/2 if both are 0."""
    both = np.asarray(left + right)
    return np.divide(left, both, out=np.full_like(both, 0.5), where=both > 0)


def cut_at(share: Floats, left: Floats, right: Floats) -> Floats:
    """How far across a trapezoid, from 0 to 1, to cut so that `share` of its area lies to the left.

    `left` and `right` are the heights of its two sides. This solves the quadratic in
    `share_before`, in a form that stays accurate for nearly equal sides.
    """
    lean = _lean(left, right)
    root = lean + np.sqrt(np.maximum(lean**2 + share * (1 - 2 * lean), 0))
    return np.minimum(share / np.maximum(root, TINY), 1)


def slice_polygon(vertices: Floats) -> tuple[Floats, Floats, Floats]:
    """Cut a polygon into trapezoids, along a vertical line through each vertex.

    Returns x, floor and roof. Each has a row for the left sides and a row for the right sides,
    and a column a trapezoid. An outline that crosses itself, or encloses no area, is an error.
    """
    xs, ys = vertices.T
    next_vertices = np.roll(vertices, -1, axis=0)
    rounding = HEIGHT_TOLERANCE * np.ptp(ys) + LAST_PLACES * np.spacing(np.abs(ys).max())
    pieces = []
    turns = set()  # 1 where the outline goes round a trapezoid anticlockwise, and -1 if clockwise
    for left, right in pairwise(np.unique(xs)):
        x = np.array([[left], [right]])
        y, direction = _edges_across(vertices, next_vertices, x)
        # From the bottom up, the edges lead into the polygon and out of it by turns.
        floor, roof = y[:, ::2], y[:, 1::2]
        has_area = (roof - floor).max(axis=0) > rounding
        # A simple outline runs one way along every floor and the other way along every roof.
        turns.update(direction[::2][has_area])
        turns.update(-direction[1::2][has_area])
        edges_cross = (np.diff(y) < -rounding).any()
        if len(turns) > 1 or edges_cross:
            raise ValueError(
                f"vertices = {shown(vertices)} make an outline that crosses itself between "
                f"x = {left:g} and x = {right:g}: list them in order around the shape."
            )
        piece = np.stack([np.broadcast_to(x, floor.shape), floor, np.maximum(roof, floor)])
        pieces.append(piece[:, :, has_area])
    if not turns:
        raise ValueError(
            f"vertices = {shown(vertices)} enclose no area: pass three or more that are not "
            "on one line."
        )
    x, floor, roof = np.concatenate(pieces, axis=2)
    return x, floor, roof


def _edges_across(starts: Floats, ends: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The heights and the directions of the edges that span a vertical strip, lowest edge first.

    Edge i runs from the point `starts[i]` to `ends[i]`, and `x` is [[left], [right]]. The heights
    have a row for each side of the strip. A direction is 1 for rightwards, and -1 for leftwards.
    """
    left, right = x.ravel()
    x0, y0 = starts.T
    x1, y1 = ends.T
    spans = (np.minimum(x0, x1) <= left) & (np.maximum(x0, x1) >= right)
    run = (x1 - x0)[spans]
    rise = (y1 - y0)[spans]
    heights = y0[spans] + (x - x0[spans]) / run * rise
    upwards = np.argsort(heights.sum(axis=0))
    return heights[:, upwards], np.sign(run[upwards])
