"""Right answers pass however they are written, and wrong ones are told why they are wrong."""

import re

import numpy as np
import pytest
from scipy import optimize

from pplab import check
from pplab_checker.answer import Answer
from pplab_checker.loading import exercises
from pplab_checker.watchdog import Watchdog
from tests.checks import right
from tests.checks.wrong import WRONG

WORKED = right.worked()


@pytest.mark.filterwarnings("ignore:a warning on the way")
@pytest.mark.parametrize("name", [name for name in WORKED if right.is_sampler(WORKED[name])])
def test_a_right_sampler_passes_and_the_false_alarms_stay_within_their_budget(name):
    with Watchdog() as dog:
        answer = Answer(name, (WORKED | right.LOOPS)[name], np.random.default_rng(1), dog)
        exercises()[name].test(answer)
    assert 0 < sum(level for _, level in answer.tests) <= 5e-5


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("method_1", right.in_batches),
        ("method_1", WORKED["method_2"]),
        ("method_2", WORKED["method_1"]),
        ("exponential_by_inversion", lambda u, rate: [-np.log(x) / rate for x in u]),
        ("increment_moments", lambda P, e: _moments_over_n(P, e)),
        ("lcg", lambda *arguments: np.array(WORKED["lcg"](*arguments))),
        ("third_call", 0.677),
        ("third_call", 0.676),
        ("short_period", np.int64(5)),
    ],
)
def test_another_right_answer_passes(name, answer):
    verdict = check(name, answer)
    assert verdict.passed, verdict


@pytest.mark.parametrize("method", ["Nelder-Mead", "Powell", "L-BFGS-B", "SLSQP", "bounded"])
def test_a_rate_that_an_optimiser_finds_passes(method):
    def pooled_rate(counts, lengths):
        def cost(rate):
            return -np.sum(counts * np.log(rate * lengths) - rate * lengths)

        if method == "bounded":
            return optimize.minimize_scalar(cost, bounds=(1e-9, 1000), method=method).x
        return optimize.minimize(cost, [1.0], bounds=[(1e-9, 1000)], method=method).x

    verdict = check("pooled_rate", pooled_rate)
    assert verdict.passed, verdict


def _moments_over_n(paths, edges):
    table = np.diff([[np.sum(S <= edge) for edge in edges] for S in paths])
    return list(table.mean(axis=0)), np.cov(table.T, ddof=0).tolist()


@pytest.mark.parametrize(
    ("name", "answer", "feedback"), WRONG, ids=lambda x: getattr(x, "__name__", None)
)
def test_a_wrong_answer_is_told_its_cause(name, answer, feedback):
    verdict = check(name, answer)
    assert verdict.status == "failed"
    assert re.search(feedback, str(verdict), re.S), verdict


@pytest.mark.parametrize("name", [name for name in right.LOOPS if right.off_by(name, 1, None)])
def test_a_rate_that_is_2_per_cent_low_fails(name):
    assert check(name, right.off_by(name, 0.98, WORKED[name])).status == "failed"


NONSENSE = [
    None,
    "text",
    {},
    [],
    [[1], [1, 2]],
    (1, 2, 3),
    np.nan,
    1j,
    (0, []),
    np.zeros((2, 2)),
    10**400,
    iter([]),
]


@pytest.mark.parametrize("name", exercises())
def test_nonsense_never_passes_and_is_always_explained(name):
    for value in NONSENSE:
        for verdict in check(name, value), check(name, lambda *_, value=value: value):
            assert not verdict.passed
            assert verdict.status != "not checked", verdict


@pytest.mark.parametrize("name", [name for name in exercises() if not callable(WORKED[name])])
def test_feedback_on_a_number_does_not_give_it_away(name):
    assert f"{WORKED[name]:.3g}" not in str(check(name, -1))
