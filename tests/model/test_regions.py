import numpy as np
import pytest

from pplab import Disc, Polygon, RateTable, simulate
from tests.laws import assert_poisson, assert_share

ELL = np.array([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)])


@pytest.mark.parametrize("intensity", [20, lambda x, y: 20 + 0 * x], ids=["number", "function"])
@pytest.mark.parametrize("origin", [0, 5e6])
@pytest.mark.parametrize("vertices", [ELL, ELL[::-1], [*ELL, ELL[0]]], ids=["ccw", "cw", "closed"])
def test_each_part_of_an_ell_gets_its_share(vertices, origin, intensity):
    patterns = simulate.in_space(intensity, Polygon(np.add(vertices, origin)), size=2000, rng=1)
    x, y = (patterns.points - origin).T
    assert_poisson(patterns.counts, 60)
    assert_share(x > 1, 1 / 3)
    assert_share(y > 1, 1 / 3)
    assert not ((x > 1) & (y > 1)).any()


def test_a_thin_slanted_river_is_sampled_evenly():
    river = Polygon([(0, 0), (1, 1), (1, 1.0001), (0, 0.0001)])
    patterns = simulate.in_space(lambda x, y: 2e5 * x, river, size=2000, rng=1)
    assert_poisson(patterns.counts, 10)
    assert_share(patterns.points[:, 0] < 0.5, 1 / 4)
    assert river.contains(patterns.points).all()


def test_a_triangle_is_sampled_evenly():
    points = simulate.in_space(1e5, Polygon([(0, 0), (1, 0), (0, 1)]), rng=1).points
    assert_share(points[:, 0] > 0.5, 1 / 4)
    assert_share(points[:, 1] > 0.5, 1 / 4)


def test_a_quarter_of_a_disc_lies_within_half_its_radius():
    disc = Disc((1e6, -3), 2)
    patterns = simulate.in_space(3, disc, size=3000, rng=1)
    assert_poisson(patterns.counts, 12 * np.pi)
    assert_share(Disc(disc.centre, 1).contains(patterns.points), 1 / 4)
    assert_share(patterns.points[:, 1] > -3, 1 / 2)
    assert disc.contains(patterns.points).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "crosses itself"),
        (lambda: Polygon([(0, 0), (1, 1), (2, 2), (2, 0), (1, 1), (0, 2)]), "crosses itself"),
        (lambda: Polygon([(0, 0), (1, 1), (2, 2)]), "no area"),
        (lambda: Polygon([(0, 0), (1, 1)]), "three or more"),
        (lambda: Disc((0, 0), -1), "radius = -1"),
        (lambda: Disc((0, 0, 0), 1), "centre"),
        (lambda: simulate.in_space(1, (0, 1)), "list of .low, high. pairs"),
        (lambda: simulate.in_space(1, [(0, 1), (3, 2)]), r"region\[1\] = \(3, 2\)"),
        (lambda: RateTable([0, 1, 2], [1]), "pass 2 rates"),
        (lambda: RateTable([0, 1, 2], [1, -2]), r"rates\[1\] = -2"),
        (lambda: RateTable([0, 2, 1], [1, 2]), "increasing"),
        (lambda: RateTable([0, 1], [1])(1.5), "outside the table"),
    ],
)
def test_a_bad_shape_or_table_is_refused(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
