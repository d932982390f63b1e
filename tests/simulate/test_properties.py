"""What holds of every sample, whatever was asked for."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pplab import Disc, Polygon, RateTable, simulate

seeds, sizes = st.integers(0, 2**32), st.integers(0, 300)
starts, lengths = st.floats(-1e6, 1e6), st.floats(1e-2, 1e3)


@st.composite
def path_makers(draw):
    start, length, mean = draw(starts), draw(lengths), draw(st.floats(0, 300))
    window, rate = (start, start + length), mean / length
    shares = np.array(draw(st.lists(st.sampled_from([0, 0.1, 1, 3]), min_size=1, max_size=5)))
    table = RateTable(np.linspace(*window, len(shares) + 1), rate * shares)
    sampler = draw(
        st.sampled_from(
            [
                simulate.by_interarrivals,
                simulate.by_order_statistics,
                simulate.by_thinning,
                simulate.by_time_change,
            ]
        )
    )
    varying = [table, lambda t: rate * (1 + np.sin((t - start) / length * 9))]
    intensity = (
        rate if sampler is simulate.by_interarrivals else draw(st.sampled_from([rate, *varying]))
    )
    size, seed = draw(sizes), draw(seeds)
    return lambda: sampler(intensity, window, size=size, rng=seed)


@st.composite
def pattern_makers(draw):
    x, side, size, seed = draw(starts), draw(st.floats(1, 5)), draw(sizes), draw(seeds)
    arrow = x + side * np.array([(0, 0), (2, 1), (0, 2), (1, 1)])
    region = draw(st.sampled_from([[(x, x + side)] * 3, Disc((x, -x), side), Polygon(arrow)]))
    intensity = draw(st.sampled_from([0, 0.7, lambda first, *_: 1 + np.cos(first)]))
    return lambda: simulate.in_space(intensity, region, size=size, rng=seed)


samples = st.one_of(path_makers(), pattern_makers())


@given(path_makers())
def test_paths_are_sorted_and_inside_their_window(make):
    paths = make()
    start, stop = paths.window
    assert all((np.diff(S) >= 0).all() for S in paths)
    assert ((start <= paths.times) & (paths.times <= stop)).all()
    assert (paths.count_at(stop) == paths.counts).all()


@given(pattern_makers())
def test_points_are_inside_their_region(make):
    patterns = make()
    assert patterns.domain.contains(patterns.points).all()


@given(samples)
def test_counts_agree_with_the_arrays_and_the_seed_fixes_the_sample(make):
    first, second = make(), make()
    assert [len(run) for run in first] == first.counts.tolist() == second.counts.tolist()
    assert first.counts.sum() == len(first.flat)
    assert (first.flat == second.flat).all()


@given(samples, st.lists(st.integers(0, 5), min_size=1, max_size=4).filter(any), seeds)
def test_superpose_undoes_split(make, weights, seed):
    sample = make()
    again = simulate.superpose(*simulate.split(sample, np.divide(weights, sum(weights)), rng=seed))
    assert len(again) == len(sample)
    for before, after in zip(sample, again, strict=True):
        in_order = sorted if before.ndim > 1 else list  # a pattern's points have no order
        assert in_order(before.tolist()) == in_order(after.tolist())
