"""Trapezoids: cutting a polygon into them, and cutting one at a given share of its area."""

from itertools import pairwise

import numpy as np

from pplab.model.arguments import Floats, shown


def share_before(across: Floats, left: Floats, right: Floats) -> Floats:
    """The share of a trapezoid's area that lies to the left of a cut `across` it, from 0 to 1.

    `left` and `right` are the heights of its two sides.
    """
    lean = _lean(left, right)
    return across * (2 * lean + across * (1 - 2 * lean))


def _lean(left: Floats, right: Floats) -> Floats:
    both = np.asarray(left + right)
    return np.divide(left, both, out=np.full_like(both, 0.5), where=both > 0)


def cut_at(share: Floats, left: Floats, right: Floats) -> Floats:
    """The inverse of `share_before`, in a form that stays accurate for nearly equal sides."""
    lean = _lean(left, right)
    root = lean + np.sqrt(np.maximum(lean**2 + share * (1 - 2 * lean), 0))
    return np.minimum(share / np.maximum(root, 1e-300), 1)


def slice_polygon(vertices: Floats) -> tuple[Floats, Floats, Floats]:
    """Cut a polygon along a vertical line through each vertex.

    Returns x, floor and roof. Each has a row for the left sides and a row for the right sides,
    and a column a trapezoid.
    """
    (x0, y0), (x1, y1) = vertices.T, np.roll(vertices, -1, axis=0).T
    rounding = 1e-9 * np.ptp(y0) + 4 * np.spacing(np.abs(y0).max())
    pieces, turns = [], set()
    for left, right in pairwise(np.unique(x0)):
        across = (np.minimum(x0, x1) <= left) & (np.maximum(x0, x1) >= right)
        run, rise = (x1 - x0)[across], (y1 - y0)[across]
        x = np.array([[left], [right]])
        y = y0[across] + (x - x0[across]) / run * rise
        upwards = np.argsort(y.sum(axis=0))
        y, run = y[:, upwards], run[upwards]
        floor, roof = y[:, ::2], y[:, 1::2]
        solid = (roof - floor).max(axis=0) > rounding
        # A simple outline runs one way along every floor and the other way along every roof.
        turns |= {*np.sign(run[::2][solid]), *-np.sign(run[1::2][solid])}
        if len(turns) > 1 or (np.diff(y) < -rounding).any():
            raise ValueError(
                f"vertices = {shown(vertices)} make an outline that crosses itself between "
                f"x = {left:g} and x = {right:g}: list them in order around the shape."
            )
        piece = np.stack([np.broadcast_to(x, floor.shape), floor, np.maximum(roof, floor)])
        pieces.append(piece[:, :, solid])
    if not turns:
        raise ValueError(
            f"vertices = {shown(vertices)} enclose no area: pass three or more that are not "
            "on one line."
        )
    x, floor, roof = np.concatenate(pieces, axis=2)
    return x, floor, roof
