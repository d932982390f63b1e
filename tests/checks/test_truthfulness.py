"""A message says what was seen, and keeps a diagnosis apart from a general hint."""

import random
import re

import numpy as np
import pytest

from pplab import check
from pplab_checker import watchdog
from pplab_checker.feedback import DIAGNOSIS, GENERAL_HINT
from pplab_checker.verdict import FINDING_STYLE, HINT_STYLE
from tests.checks.wrong import path, scattered

pytestmark = pytest.mark.usefixtures("without_figures")


def prints_its_count(chances, rng):
    missing, packets = set(range(len(chances))), 0
    while missing:
        missing.discard(rng.choice(len(chances), p=chances))
        packets += 1
    print(packets)


def races_with_rates_for_scales(people, contact, recovery, rng):
    well, ill = people - 1, 1
    while ill and well:
        if rng.exponential(contact * ill * well / people) < rng.exponential(recovery * ill):
            well, ill = well - 1, ill + 1
        else:
            ill -= 1
    return people - well


def stores_the_ends(before, after, change, T, rng):
    late = change + scattered(after, T - change, rng)
    return [0, *scattered(before, change, rng), change, *late, T]


def averages_the_triangles(S):
    return np.mean(np.diff(S) ** 2) / 2


def draws_each_after_the_last(rate, T, rng):
    times = [0]
    for _ in range(rng.poisson(rate * T)):
        times.append(rng.uniform(times[-1], T))
    return path(times[1:])


def lets_histogram_choose_the_bins(paths, t, k):
    counts = [np.sum(S <= t) for S in paths if len(S) == k]
    return np.histogram(counts, k + 1)[0] / len(counts)


def is_always_approved(rate, deadlines, rng):
    return True


@pytest.mark.parametrize(
    ("name", "answer", "true", "false"),
    [
        ("packets_bought", prints_its_count, "without a `return`", "loop"),
        ("outbreak_size", races_with_rates_for_scales, "1 over what you give", "no difference"),
        ("two_rates", stores_the_ends, "ends of the stretches are stored", "plus `change`"),
        ("mean_wait", averages_the_triangles, "by the wrong thing", "That is the area"),
        ("method_2", draws_each_after_the_last, "pile up at the end", "T is stored"),
        ("conditional_pmf", lets_histogram_choose_the_bins, "spreads its bins", "only the paths"),
        ("peeking_trial", is_always_approved, "should be random", "should be new"),
    ],
)
def test_an_answer_is_told_its_own_cause_and_not_a_near_one(name, answer, true, false):
    message = check(name, answer).message
    assert true in message
    assert false not in message


def has_two_slips(a, b, threshold, rng):
    while True:
        rate = rng.gamma(a, b)
        if rng.poisson(rate) > threshold:
            return rng.poisson(rate)


def test_a_general_hint_neither_reads_nor_looks_like_a_diagnosis():
    hinted = check("signed_junction", has_two_slips)
    assert GENERAL_HINT in hinted.message
    assert DIAGNOSIS not in hinted.message
    assert HINT_STYLE in hinted._repr_html_()
    assert FINDING_STYLE not in hinted._repr_html_()

    diagnosed = check("mean_wait", averages_the_triangles)
    assert GENERAL_HINT not in diagnosed.message
    assert FINDING_STYLE in diagnosed._repr_html_()
    assert HINT_STYLE not in diagnosed._repr_html_()


def test_the_finding_comes_before_a_long_call():
    paragraphs = check("conditional_pmf", lets_histogram_choose_the_bins).message.split("\n\n")
    assert paragraphs[0].startswith("`conditional_pmf(...)` gave [0.25, 0, 0, 0.75]")
    assert paragraphs[-1].startswith("The call was `conditional_pmf([np.array([0.5, 2.0, 4.0])")


# ---- Chance that does not come from `rng`


def from_numpys_own(rate, T, rng):
    return path(np.sort(np.random.uniform(0, T, np.random.poisson(rate * T))))  # noqa: NPY002


def from_pythons_own(rate, T, rng):
    times = [random.expovariate(rate)]
    while times[-1] <= T:
        times.append(times[-1] + random.expovariate(rate))
    return path(times[:-1])


@pytest.mark.parametrize(
    ("answer", "change"),
    [
        (from_numpys_own, "Write `rng.` in place of `np.random.`"),
        (from_pythons_own, "`rng.exponential(1 / rate)`"),
    ],
)
def test_a_right_law_from_another_generator_is_told_the_one_change(answer, change):
    verdict = check("method_1", answer)
    assert (verdict.status, verdict.fault) == ("failed", "ignores rng")
    assert verdict.message.startswith("Your results have the right law")
    assert change in verdict.message


def test_a_real_fault_is_told_before_the_generator():
    def overshoots(rate, T, rng):
        times = [0]
        while times[-1] < T:
            times.append(times[-1] + np.random.exponential(1 / rate))  # noqa: NPY002
        return path(times[1:])

    verdict = check("method_1", overshoots)
    assert re.search("passes T must be dropped.*`np.random`", verdict.message, re.S)
    assert verdict == check("method_1", overshoots)


def test_a_check_leaves_the_shared_generators_as_they_were():
    np.random.seed(5)  # noqa: NPY002
    check("method_1", from_numpys_own)
    assert np.random.random() == np.random.RandomState(5).random()  # noqa: NPY002


# ---- Slow answers


def dawdles(a, n, rng):
    sum(range(10**5))
    return np.expm1(rng.gamma(n) / a)


def test_a_slow_right_answer_passes_on_fewer_runs_and_is_told_its_slow_line(monkeypatch):
    monkeypatch.setattr(watchdog, "SAMPLE_SECONDS", 0)
    verdict = check("complaint_time", dawdles)
    assert verdict.passed
    assert "judged it on fewer" in verdict.message
    assert verdict.message.endswith("sum(range(10**5))")


def test_an_answer_that_runs_out_of_time_is_told_the_line_that_took_it(monkeypatch):
    def waits(rate, T, rng):
        S = scattered(rate, T, rng)
        sum(range(10**6))
        return path(S)

    monkeypatch.setattr(watchdog, "TOTAL_SECONDS", 1)
    verdict = check("method_1", waits)
    assert verdict.fault == "too slow"
    assert verdict.message.endswith("sum(range(10**6))")
