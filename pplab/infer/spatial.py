"""Quadrat counts and Ripley's K, for a pattern in a rectangle (lesson 15)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from scipy.spatial import KDTree

from pplab.model.arguments import Floats, as_array, as_whole, forgiving, shown
from pplab.model.regions import Box, RegionLike, as_region

SEARCH_SLACK = 1 + 1e-9  # pairs are sought a little further than asked, lest rounding lose one


@dataclass(frozen=True)
class QuadratTest:
    """The result of `infer.quadrat_test`.

    For a completely random pattern, the statistic is near its degrees of freedom.

    Attributes
    ----------
    statistic : float
        Pearson's χ² for the counts in the cells. It is well above `df` if the points cluster, and
        well below it if they keep apart.
    df : int
        The degrees of freedom, which is the number of cells less 1.
    pvalue : float
        The two-sided p-value, from the χ² law. It is small for either kind of departure.

    Notes
    -----
    Lesson 15 explains the test, and applies it to three real patterns.

    Examples
    --------
    The centres of cells keep apart, so their counts are too even.

    >>> from pplab import data, infer
    >>> result = infer.quadrat_test(*data.pattern("cells"), bins=3)
    >>> result.df, result.statistic < result.df
    (8, True)
    """

    statistic: float
    df: int
    pvalue: float


def quadrat_test(points: ArrayLike, region: RegionLike, bins: int) -> QuadratTest:
    """Test whether a pattern is completely random, by counting its points in equal cells.

    The rectangle is cut into m equal cells, called quadrats. With n points, each cell expects
    e = n / m of them. For a Poisson pattern with a constant rate, Pearson's statistic
    Σ (count − e)² / e has roughly the χ² law with m − 1 degrees of freedom. Clusters make it too
    large, and points that keep apart make it too small.

    Parameters
    ----------
    points : array_like of shape (n, d)
        The pattern, with a row for each point and a column for each coordinate. It needs two
        points or more, all inside the region.
    region : list of (float, float)
        The whole rectangle that was searched, as a (low, high) pair for each coordinate, such as
        `[(0, 2), (0, 1)]`. A box in another dimension will do, but a `Disc` or a `Polygon` will
        not.
    bins : int
        The number of cells along each side, 2 or more. So 3 makes 9 cells in the plane.

    Returns
    -------
    QuadratTest
        Its `statistic` is χ², its `df` is m − 1, and its `pvalue` is two-sided. The p-value is
        approximate, and needs a few points in each cell on average.

    Raises
    ------
    ValueError
        If a point lies outside the region, or there are more cells than points.
    TypeError
        If the region is not a rectangle.

    Notes
    -----
    Lesson 15 makes this test by hand. A rate that varies over the region can also make χ² large.

    Examples
    --------
    All 8 points lie in one of 4 cells, which each expect 2. So χ² is (6² + 2² + 2² + 2²) / 2.

    >>> from pplab import infer
    >>> result = infer.quadrat_test([(0.1, 0.1)] * 8, [(0, 1), (0, 1)], 2)
    >>> result.statistic, result.df, result.pvalue < 0.001
    (24.0, 3, True)
    """
    xy, box = _in_box(points, region)
    cells = as_whole("bins", bins, least=2) ** box.dimension
    if cells > len(xy):
        raise ValueError(f"bins = {bins} makes {cells} cells for {len(xy)} points: use fewer bins.")
    edges = [forgiving(np.linspace(low, high, int(bins) + 1)) for low, high in box.bounds]
    counts = np.histogramdd(xy, edges)[0]
    statistic = float(stats.chisquare(counts.ravel()).statistic)
    law = stats.chi2(cells - 1)
    return QuadratTest(statistic, cells - 1, float(2 * min(law.cdf(statistic), law.sf(statistic))))


def k_function(points: ArrayLike, region: RegionLike, r: ArrayLike) -> Any:
    """Estimate Ripley's K, which tells how many neighbours a point has within each distance.

    K(r) is the mean number of other points within r of a typical point, divided by the rate. For a
    Poisson pattern in the plane it is πr². More suggests clusters, and less suggests points that
    keep apart.

    The estimate counts the ordered pairs of points that are at most r apart, and multiplies by
    area / (n(n − 1)). Neighbours beyond the edge were not seen. To make up for them, each pair is
    weighted by one over the share of the region in which a pair like it would fit.

    Parameters
    ----------
    points : array_like of shape (n, d)
        The pattern, with a row for each point and a column for each coordinate. It needs two
        points or more, all inside the region.
    region : list of (float, float)
        The whole rectangle that was searched, as a (low, high) pair for each coordinate, such as
        `[(0, 2), (0, 1)]`. A box in another dimension will do, but a `Disc` or a `Polygon` will
        not.
    r : float or array_like
        The distances, each from 0 to less than the shortest side of the region.

    Returns
    -------
    float or ndarray
        The estimate of K at each distance, in the shape of `r`. In the plane it is an area.

    Raises
    ------
    ValueError
        If a point lies outside the region, or a distance is negative or too long.
    TypeError
        If the region is not a rectangle.

    Notes
    -----
    Lesson 15 derives the estimate and its weights. It also shows that a rate which varies over the
    region can pass for clusters.

    Examples
    --------
    Two points lie 0.5 apart. Such a pair would fit in half of the square, so its weight is 2.

    >>> from pplab import infer
    >>> infer.k_function([(0.25, 0.5), (0.75, 0.5)], [(0, 1), (0, 1)], [0.4, 0.6]).tolist()
    [0.0, 2.0]
    """
    xy, box = _in_box(points, region)
    radii = as_array("r", r)
    sides = np.diff(box.bounds).ravel()
    if not radii.size or radii.min() < 0 or radii.max() >= sides.min():
        raise ValueError(
            f"r = {shown(r)}: pass distances from 0 to less than the shortest side, "
            f"{sides.min():g}."
        )
    pairs = KDTree(xy).query_pairs(radii.max() * SEARCH_SLACK, output_type="ndarray")
    first, second = pairs.T
    apart = abs(xy[first] - xy[second])
    distances = np.linalg.norm(apart, axis=1)
    weights = 1 / (1 - apart / sides).prod(axis=1)
    # With the closest pairs first, the weight within any distance is one running sum.
    order = distances.argsort()
    running_weight = np.append(0, weights[order].cumsum())
    within = running_weight[distances[order].searchsorted(radii, "right")]
    n = len(xy)
    return 2 * within * box.area / (n * (n - 1))  # each pair was found in only one order


def _in_box(points: ArrayLike, region: RegionLike) -> tuple[Floats, Box]:
    """The points as an array and the region as a `Box`, given two or more points, all inside."""
    box = as_region(region)
    xy = as_array("points", points)
    if not isinstance(box, Box):
        raise TypeError(
            f"region = {shown(region)} is not a rectangle: pass a list of (low, high) pairs, "
            "and the points that lie in it."
        )
    inside = box.contains(xy)
    if not inside.all():
        raise ValueError(
            f"points holds {tuple(xy[~inside][0].tolist())}, outside the region {box}: "
            "pass the whole region that was searched."
        )
    if len(xy) < 2:
        raise ValueError(f"points holds {len(xy)} of them: pass at least two.")
    return xy, box
