import pickle

import numpy as np
import pytest

from pplab import Disc, Paths, simulate

PATHS = Paths.from_arrays([[], [2.5, 0.4, 1.0], [], [3.0], []], 3)


def test_paths_index_and_iterate_like_a_list():
    assert [path.tolist() for path in PATHS] == [[], [0.4, 1.0, 2.5], [], [3.0], []]
    assert PATHS[-2].tolist() == [3.0]
    assert (len(PATHS), PATHS.window, PATHS.times.tolist()) == (5, (0, 3), [0.4, 1.0, 2.5, 3.0])
    with pytest.raises(IndexError, match="only 5 runs"):
        PATHS[5]


def test_an_arrival_at_t_counts_and_the_end_is_allowed():
    assert PATHS.count_at(1).tolist() == [0, 2, 0, 0, 0]
    assert PATHS.count_at(3).tolist() == PATHS.counts.tolist()
    assert PATHS.count_at([3, 0, 1, 1])[1].tolist() == [3, 0, 2, 2]


@pytest.mark.parametrize("t", [3.001, -1, float("nan")])
def test_a_time_that_was_not_watched_is_refused(t):
    with pytest.raises(ValueError, match=r"^t\b"):
        PATHS.count_at(t)


@pytest.mark.parametrize("edges", [[0, 2, 1], [1], [0, 4], [0, 1, 1]])
def test_bad_edges_are_refused(edges):
    with pytest.raises(ValueError, match="edges"):
        PATHS.increments(edges)


@pytest.mark.parametrize("bins", [5, 300])
def test_increments_agree_with_a_search_of_each_path(bins):
    paths = simulate.by_interarrivals(20, 5, size=1000, rng=1)
    edges = np.linspace(0.5, 4.5, bins + 1)
    expected = [np.diff(np.searchsorted(S, edges, side="right")) for S in paths]
    assert (paths.increments(edges) == expected).all()


def test_a_path_cannot_be_changed_by_accident():
    with pytest.raises(ValueError, match="read-only"):
        PATHS[1][0] = 9


def test_samples_pickle_without_their_intensity():
    patterns = simulate.in_space(lambda x, y: 5 + x, Disc((0, 0), 1), size=3, rng=1)
    copy = pickle.loads(pickle.dumps(patterns))
    assert (copy.points == patterns.points).all()
    assert copy.region.radius == 1
    assert pickle.loads(pickle.dumps(PATHS)).count_at(1).tolist() == [0, 2, 0, 0, 0]
