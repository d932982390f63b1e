import numpy as np
import pytest
from scipy import stats

from pplab import compare, simulate


def test_the_table_has_theory_simulation_and_standard_error():
    values = np.tile([1.0, 3.0], 200)
    assert str(compare(("x", values, 2.1))).split()[-5:] == ["x", "2.100", "2.000", "0.050", "2.0"]


def test_a_sampler_3_per_cent_slow_is_caught():
    counts = simulate.by_interarrivals(0.97, 10, size=10_000, rng=1).counts
    with pytest.raises(AssertionError, match="mean of N"):
        compare(("N", counts, stats.poisson(10)))


def test_a_wrong_law_with_the_right_mean_and_variance_is_caught():
    values = np.random.default_rng(1).normal(1, 1, 10_000)
    with pytest.raises(AssertionError, match=r"P\(gap"):
        compare(("gap", values, stats.expon()))


def test_a_rare_event_that_never_turned_up_is_no_alarm():
    table = compare(("rare", np.zeros(500, bool), 1e-3), ("count", np.zeros(500), 1e-3))
    assert [row.agrees for row in table.rows] == [True, True]
    with pytest.raises(AssertionError):
        compare(("common", np.zeros(500, bool), 0.1))


def test_small_skewed_samples_raise_no_false_alarm():
    """A plain five-error rule fails about 1 in 2,000 of these."""
    samples = np.random.default_rng(1).chisquare(1, (5000, 100))
    assert all(compare(("x", sample, 1)).rows[0].agrees for sample in samples)


def test_labels_stay_text():
    assert "&lt;b&gt;" in compare(("<b>", np.ones(100), 1))._repr_html_()


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        (("x", np.ones(100), 1), "tuple"),
        ([("x", 1.02, 1)], "at least 100 runs"),
        ([("x", np.full(100, np.nan), 1)], "holds nan"),
        ([("x", np.ones(100), np.nan)], "not finite"),
    ],
)
def test_a_claim_that_cannot_be_tested_is_refused(claims, message):
    with pytest.raises((TypeError, ValueError), match=message):
        compare(*claims)
