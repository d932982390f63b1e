"""The kit, as a teacher writes in it."""

import numpy as np
import pytest

from pplab import check
from pplab_checker import kit
from pplab_checker.answer import Answer
from pplab_checker.checking import judge
from pplab_checker.watchdog import Watchdog

LATE_RAMP = kit.sampler(lambda t, c: c * (t - 2), window=(2, 4), inputs=[1, 20, 500])


def late_ramp(c, rng, factor=1, power=0.5):
    return np.sort(2 + 2 * rng.random(rng.poisson(2 * c * factor)) ** power)


def test_a_right_sampler_passes_within_the_budget_of_false_alarms():
    with Watchdog() as dog:
        answer = Answer("late_ramp", late_ramp, np.random.default_rng(1), dog)
        LATE_RAMP.test(answer)
    assert 0 < sum(level for _, level in answer.tests) <= 5e-5


@pytest.mark.parametrize(
    ("change", "fault"), [({"factor": 0.98}, "wrong mean"), ({"power": 1}, "wrong positions")]
)
def test_a_wrong_sampler_fails(change, fault):
    assert judge("f", LATE_RAMP, lambda c, rng: late_ramp(c, rng, **change)).fault == fault


def test_a_reference_that_changes_its_argument_does_not_change_the_students():
    def second(S):
        S.sort()
        return S[1]

    exercise = kit.function(second, inputs=[[5, 1, 3]], slips={"Sort first.": lambda S: S[1]})
    assert judge("f", exercise, lambda S: sorted(S)[1])
    assert judge("f", exercise, lambda S: S[1]).message == (
        "`f([5, 1, 3])` gave 1 where I expected 3.\n\n"
        "Diagnosis: Your results match a known slip. If it is yours: Sort first."
    )


def test_a_custom_check_that_returns_its_verdict_passes_nobody():
    exercise = kit.custom(lambda answer: answer(2) == 4)
    assert judge("f", exercise, lambda x: 99).status == "not checked"


def test_the_right_number_may_be_0():
    assert [judge("x", kit.number(0), x).status for x in (0, 1)] == ["passed", "failed"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: kit.number("0.5"), "right = '0.5' is not a number"),
        (lambda: kit.number(1, slips={2: "Twice."}), "slip 2 = 'Twice.' is not a number"),
        (lambda: kit.function(abs, inputs=[]), "every answer would pass"),
        (lambda: kit.function(print, inputs=[1]), "the right result for"),
        (lambda: kit.function(abs, inputs=[1], slips={"Sign.": -1}), "is not a function"),
        (lambda: kit.sampler(lambda t, c: c - t, window=9, inputs=[3]), "cannot be negative"),
        (lambda: kit.sampler(lambda t, c: c, window=1, inputs=[0.1]), "mean count of 0.1"),
    ],
)
def test_a_faulty_setting_is_refused_at_once(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


def test_a_figure_that_cannot_be_drawn_does_not_cost_the_verdict():
    @kit.custom
    def drawn(answer):
        raise kit.Wrong("wrong value", "That is too large.", lambda ax: ax.plot([1, 2], [3]))

    assert judge("drawn", drawn, abs).message == "That is too large."


def test_check_follows_edits_and_owns_up_to_a_fault(tmp_path, monkeypatch):
    (tmp_path / "checks").mkdir()
    monkeypatch.chdir(tmp_path)
    file = tmp_path / "checks" / "sheet_mine.py"
    source = "from pplab_checker import kit\n@kit.custom\ndef mine(answer):\n    answer(1) / {}"
    file.write_text(source.format(1))
    assert check("mine", abs).passed
    file.write_text(source.format(0))
    verdict = check("mine", abs)
    assert verdict.status == "not checked"
    assert "ZeroDivisionError: division by zero (line 4 of sheet_mine.py)" in str(verdict)
    assert check("mine", lambda x: x / 0).status == "failed"


def test_random_inputs_find_a_fault_that_the_chosen_ones_miss():
    chosen = {"right": abs, "inputs": [1.5, 2]}
    assert judge("f", kit.function(**chosen), lambda x: x).passed
    exercise = kit.function(**chosen, random_input=lambda rng: rng.normal())
    assert judge("f", exercise, lambda x: x).fault == "wrong value"
    assert judge("f", exercise, np.abs).passed


def test_the_tolerance_forgives_a_numerical_method_but_no_miscount():
    assert judge("f", kit.function(np.sqrt, inputs=[2]), lambda x: 1.4143).passed
    assert not judge("f", kit.function(np.sqrt, inputs=[2], tolerance=1e-6), lambda x: 1.4143)
    assert not judge("f", kit.function(abs, inputs=[50_000]), lambda n: n + 1)


def by_diff(S):
    return np.diff(S).min()


def by_builtin(S):
    return min(S[1:] - S[:-1])


def by_ufunc(S):
    return np.subtract(S[1:], S[:-1]).min()


def by_a_library_that_uses_diff(S):
    return np.histogram(S, S, density=True)[0][:1].size * (S[1:] - S[:-1]).min()


@pytest.mark.parametrize(
    ("name", "banned", "answer"),
    [
        ("np.diff", np.diff, by_diff),
        ("min", min, by_builtin),
        ("np.subtract", np.subtract, by_ufunc),
    ],
)
def test_only_the_students_own_call_of_a_forbidden_function_fails(name, banned, answer):
    exercise = kit.function(by_diff, inputs=[np.array([1.0, 2, 5])], forbidden={name: banned})
    assert f"calls `{name}`" in judge("f", exercise, answer).message
    assert judge("f", exercise, by_a_library_that_uses_diff).passed
