"""How `check` copes with code that misbehaves."""

import contextlib
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from pplab import check, simulate
from pplab_checker import watchdog
from tests.checks.wrong import rate_as_scale


def test_a_stub_is_not_attempted():
    def method_1(rate, T, rng):
        raise NotImplementedError

    assert "not attempted" in str(check("method_1", method_1))
    assert "`method_1`, which is not written" in str(check("method_2", lambda *a: method_1(*a)))


def test_an_exception_shows_the_students_line():
    def method_1(rate, T, rng):
        return rng.exponential(-rate)

    feedback = str(check("method_1", method_1))
    assert "`method_1(4, 10, np.random.default_rng(0))` raised ValueError" in feedback
    assert feedback.endswith("return rng.exponential(-rate)")


def spins(*_):
    while True:
        pass


def swallows_everything(*_):
    while True:
        try:
            time.sleep(100)
        except:  # noqa: E722
            continue


def swallows_and_returns(*_):
    with contextlib.suppress(BaseException):
        spins()
    return 1, 2


@pytest.mark.parametrize(
    "answer", [spins, lambda *_: 3**10**18, swallows_everything, swallows_and_returns]
)
def test_an_endless_loop_is_stopped(answer, monkeypatch):
    monkeypatch.setattr(watchdog, "CALL_SECONDS", 0.1)
    before = signal.getsignal(signal.SIGALRM), sys.gettrace()
    assert "endless loop" in str(check("gamma_posterior", answer))
    assert (signal.getsignal(signal.SIGALRM), sys.gettrace()) == before


def test_an_endless_loop_is_stopped_in_another_thread(monkeypatch):
    monkeypatch.setattr(watchdog, "CALL_SECONDS", 0.1)
    with ThreadPoolExecutor() as pool:
        assert pool.submit(check, "method_1", spins).result().fault == "endless loop"


def test_the_student_can_still_interrupt():
    with pytest.raises(KeyboardInterrupt):
        check("method_1", lambda *_: signal.raise_signal(signal.SIGINT))


@pytest.mark.parametrize(
    ("answer", "feedback"),
    [
        (lambda *_: sys.exit(), "SystemExit"),
        (lambda *_: input(), "from its arguments"),
        (lambda rate, T: 0, r"takes `(rate, T)`"),
        (lambda *_: print("only prints"), "returned nothing"),
        ((3, [1, 2, 3]), "without calling it"),
    ],
)
def test_other_accidents_are_explained(answer, feedback, capsys):
    assert feedback in str(check("method_1", answer))
    assert capsys.readouterr().out == ""


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(ValueError, match="Did you mean 'method_1'"):
        check("Method1", None)


def test_a_verdict_repeats_unless_it_is_given_a_seed():
    verdicts = [check("method_1", rate_as_scale, seed=seed) for seed in (None, None, 5)]
    assert verdicts[0] == verdicts[1] != verdicts[2]
    assert "<img" in verdicts[0]._repr_html_()


def test_what_an_answer_says_stays_text():
    assert "<script>" not in check("method_1", lambda *_: "<script>")._repr_html_()


def test_an_answer_that_calls_pplab_is_noticed():
    def method_2(rate, T, rng):
        S = simulate.by_interarrivals(rate, T, rng=rng)[0]
        return len(S), S

    assert check("method_2", method_2).used_pplab
    assert not check("method_1", rate_as_scale).used_pplab
