"""Causes that no exercise lists, tried on a teacher's own, and forms that do no harm."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pplab import check, simulate
from pplab_checker import kit
from pplab_checker.checking import judge
from tests.checks import right
from tests.checks.wrong import path, scattered

WORKED = right.worked()
SCALED = kit.function(
    lambda S, k: np.sort(S[S > 0]) / k,
    inputs=[(np.array([0.9, -1, 0.31, 0.5]), 7), (np.array([2.6, 0.11, -3, 1.7, 0.2]), 3)],
)
FLAT = kit.sampler(lambda t, c, T: c + 0 * t, window=lambda c, T: T, inputs=[(4, 10), (0.5, 6)])
kept, shared_rng = [], np.random.default_rng(3)


def scaled(S, k):
    return np.sort(S[S > 0]) / k


def keeps_a_list_outside(S, k):
    kept.extend(scaled(S, k))
    return kept


def sorts_into_none(S, k):
    return S[S > 0].sort() / k


def throws_the_sort_away(S, k):
    S = S[S > 0]
    np.sort(S)
    return S / k


def returns_in_the_loop(S, k):
    found = []
    for x in scaled(S, k):
        found.append(x)
        return found


def writes_a_caret(S, k):
    return scaled(S, k ^ 1)


def leaves_out_brackets(S, k):
    return (scaled(S, k) ** 3) ** 1 / 3


def uses_math(S, k):
    return math.fabs(scaled(S, k))


def chains_a_comparison(S, k):
    return S[0 < S < 9] / k


def adds_to_join(S, k):
    return scaled(S, k) + S[:2]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (keeps_a_list_outside, "`kept` is made outside the function"),
        (sorts_into_none, "works in place and returns `None`"),
        (throws_the_sort_away, "throws it away"),
        (returns_in_the_loop, "`return` is inside the loop"),
        (writes_a_caret, "`^` is not a power"),
        (leaves_out_brackets, "A root needs brackets"),
        (uses_math, "functions of `math` take one number"),
        (chains_a_comparison, "need single values"),
        (adds_to_join, "does not join them"),
        (lambda S, k: S > 0, "which is a mask"),
        (lambda S, k: S[S > 0] / k, "not sorted"),
        (lambda S, k: 1 - scaled(S, k), "1 minus the right result"),
        (lambda S, k: scaled(S, k).round(3), "rounded to 3 decimals"),
        (lambda S, k: scaled(S, k)[:-1], "The last value is missing"),
    ],
)
def test_a_function_is_told_a_general_cause(answer, cause):
    assert cause in str(judge("f", SCALED, answer))


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda c, T, rng: np.linspace(0.1, T - 0.1, rng.poisson(c * T)), "evenly spaced"),
        (lambda c, T, rng: scattered(c, T, shared_rng), "notebook's own `shared_rng`"),
        (lambda c, T, rng: np.sort(stats.uniform.rvs(0, T, 9)), "`random_state=rng`"),
        (lambda c, T, rng: scattered(c, T, rng).round(3), "rounded to 3 decimals"),
        (lambda c, T, rng: path(scattered(c, T, rng)), "Return just the array"),
        (lambda c, T, rng: scattered(c, T, rng)[rng.random() < 0.5], "a single true or false"),
    ],
)
def test_a_sampler_is_told_a_general_cause(answer, cause):
    assert cause in str(judge("f", FLAT, answer))


def test_a_slip_that_fits_one_input_by_chance_is_not_named():
    exercise = kit.function(lambda x: x**2, inputs=[3, 4, 5], slips={"Twice.": lambda x: 2 * x})
    assert "Twice." in str(judge("f", exercise, lambda x: x + x))
    assert "Twice." not in str(judge("f", exercise, lambda x: x + 3))


def test_a_slip_that_never_ends_does_not_hang_the_search(monkeypatch):
    def halvings(x):
        n = 0
        while x != 1:
            x, n = x / 2, n + 1
        return n

    monkeypatch.setattr("pplab_checker.answer.PROBE_SECONDS", 0.05)
    exercise = kit.function(halvings, inputs=[8, 64], slips={"Endless.": lambda x: halvings(x + 1)})
    assert judge("f", exercise, lambda x: x**3 % 11).status == "failed"


def test_slips_that_cannot_be_told_apart_are_both_offered():
    told = str(judge("x", kit.number(5, slips={"First.": 7, "Second.": 7}), 7))
    assert "more than one known slip. See which is yours:\n- First.\n- Second." in told


def test_a_cause_of_another_exercise_is_not_offered():
    def rounded(rate, T, rng):
        return path(scattered(rate, T, rng).round(2))

    told = str(check("method_2", rounded))
    assert "rounded to 2 decimals" in told
    assert "coin" not in told


def with_result(name, change):
    return lambda *arguments: change(WORKED[name](*arguments))


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("method_1", lambda r: (float(r[0]), pd.Series(r[1]))),
        ("method_2", lambda r: (np.array([r[0]]), r[1].round(6))),
        ("two_rates", iter),
        ("fill_in", lambda S: S.round(6)),
        ("first_jumps", lambda S: S.round(6)),
        ("split", lambda parts: tuple(part.round(6) for part in parts)),
        ("disc_pattern", lambda points: points.round(6)),
        ("count_at", float),
        ("poisson_pmf", lambda p: round(p, 6)),
        ("capacity", lambda c: np.array([c])),
        ("exponential_by_inversion", lambda gaps: (round(gap, 6) for gap in gaps)),
        ("shortest_interval", lambda ends: np.round(ends, 6)),
        ("lcg", iter),
    ],
)
def test_a_harmless_form_passes(name, change):
    verdict = check(name, with_result(name, change))
    assert verdict.passed, verdict


def test_a_forbidden_function_fails_the_answer_and_is_named():
    verdict = check("poisson_pmf", lambda k, mu: stats.poisson(mu).pmf(k))
    assert not verdict.passed
    assert "`stats.poisson`" in verdict.message


def test_an_answer_that_leans_on_pplab_is_told_so():
    def method_2(rate, T, rng):
        return path(simulate.by_interarrivals(rate, T, rng=rng)[0])

    assert "pplab's own samplers" in check("method_2", method_2)._repr_html_().replace(
        "&#x27;", "'"
    )
