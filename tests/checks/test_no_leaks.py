"""No message gives away the answer to another marked part of its sheet."""

import re

import numpy as np
import pytest

from pplab import check
from pplab_checker.loading import exercises
from tests.checks import right

WORKED = right.worked()
ONE_STEP = {
    "x": lambda x: x,
    "1 - x": lambda x: 1 - x,
    "1 / x": lambda x: 1 / x,
    "x²": np.square,
    "√x": np.sqrt,
    "exp(-x)": lambda x: np.exp(-x),
    "1 - exp(-x)": lambda x: -np.expm1(-x),
}


def junk(worked):
    """Answers that take no thought, of each shape that a check may want."""
    if not callable(worked):
        return [0, 1, -1, 0.5, 123]
    if not right.is_sampler(worked):
        return [lambda *_: 0, lambda *_: [0], lambda *_: (0, 0), lambda *given: given[0]]
    return [
        lambda *given: given[-1].poisson(1),
        lambda *given: given[-1].random(),
        lambda *given: given[-1].random() < 0.5,
        lambda *given: given[-1].poisson(1, 2),
        lambda *given: np.sort(given[-1].random(3)),
        lambda *given: (3, np.sort(given[-1].random(3))),
        lambda *given: np.arange(given[-1].poisson(2)),
        lambda *given: given[-1].random((3, 2)) / 4,
    ]


def numbers_in(message):
    """The numbers outside a message's code. A percentage counts as its share."""
    prose = re.sub(r"`[^`]*`|It was at line.*", "", message, flags=re.S)
    found = re.findall(r"(\d[\d,]*(?:\.\d+)?(?:e-\d+)?)(%?)", prose)
    return {float(text.replace(",", "")) / (100 if percent else 1) for text, percent in found}


def leaks(name, message):
    """How the numbers in a message on this exercise would pass its sheet's other paper parts."""
    sheet = exercises()[name].sheet
    others = [
        other
        for other, exercise in exercises().items()
        if exercise.sheet == sheet and exercise.on_paper and other != name
    ]
    found = []
    for number in numbers_in(message) - {0, 1}:  # these two stand in any text
        for step, function in ONE_STEP.items():
            with np.errstate(all="ignore"):
                guess = function(np.float64(number))
            near = [other for other in others if np.isclose(guess, WORKED[other], rtol=0.02)]
            found += [
                f"{other} is {step} for x = {number:g}" for other in near if check(other, guess)
            ]
    return found


def test_the_search_would_find_a_leak():
    assert leaks("packets_bought", "It is 4 on average, where 6.65 is right.")
    assert leaks("puddles_met", "It is 0.999 on average, where 1.91 is right.")


@pytest.mark.usefixtures("without_figures")
@pytest.mark.parametrize("name", exercises())
def test_junk_earns_no_other_answer(name):
    """The junk's own average may hit an answer by luck. What the check tells has no such luck."""
    for answer in junk(WORKED[name]):
        message = check(name, answer).message
        if found := leaks(name, message):
            again = leaks(name, check(name, answer, seed=1).message)
            assert set(found).isdisjoint(again), message


def test_junk_does_not_earn_the_formula_that_is_asked_for():
    def upside_down(points, area):
        return WORKED["clark_evans_ratio"](points, area) * area / len(points)

    assert "√" not in check("clark_evans_ratio", upside_down).message
