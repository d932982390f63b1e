"""The test of a number that was worked out on paper. The feedback never shows the right one."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pplab.model.arguments import shown
from pplab_checker.answer import Answer
from pplab_checker.feedback import NotAttempted, Wrong
from pplab_checker.kit.slips import each, one_of

FIGURES = 3  # the significant figures that the sheets ask for
SHORT_BY_A_FIGURE = 5  # units of the last of those: the most that rounding to one fewer can change
NEAR_MISS = 0.02  # a judgement of what rounding on the way can do; its message says "2%"
COUNTED_FIGURES = 12  # of a float; later ones may be errors of arithmetic, as in 0.1 + 0.2


def on_paper(answer: Answer, right: float, slips: Mapping[str, Any], hint: str) -> None:
    """Test that the answer is a number within one unit of the third significant figure of `right`.

    Otherwise it raises a `Wrong`. Its cause is the advice of any of the exercise's `slips` that
    gives that number, or else of a usual slip such as a wrong sign. `causes.py` has the order.
    """
    given = _given_number(answer.value)
    error = abs(given - right)
    unit = _unit(right, FIGURES)
    if error <= unit:
        return
    listed = _advice_for(given, each(slips))
    usual = _advice_for(given, _usual_slips(right))

    message = f"{given:.6g} is not the answer."
    may_be_rounded = _figures(given) < FIGURES and error <= SHORT_BY_A_FIGURE * unit
    if may_be_rounded and not listed:
        message += " It has too few figures to tell: give three significant figures or more."
    elif error < NEAR_MISS * abs(right) and not listed and not usual:
        message += (
            " It is within 2%, as comes of rounding on the way, of a simulation, or of a "
            "coincidence. Work it out exactly."
        )
    raise Wrong("wrong value", message, cause=listed or usual, look=hint)


def _given_number(value: Any) -> float:
    """The student's answer as a finite float.

    It raises `NotAttempted` for `...` or None, and a `Wrong` for anything else that is not one
    finite number.
    """
    if value is ... or value is None:
        raise NotAttempted("Put your number in place of the dots, and run that cell.")
    message = f"I expected one number, such as 0.123 or 2 / 7, not {shown(value)}."
    number = _as_float(value)
    if number is None:
        raise Wrong("not a number", message, cause=_why_no_number(value))
    if math.isnan(number):
        cause = (
            "A root or a logarithm of a negative number gives nan, as when a minus sign is lost. "
            "So can 0/0, the mean of an empty array, or an overflow."
        )
        raise Wrong("wrong value", message, cause=cause)
    if math.isinf(number):
        cause = "A division by 0, the logarithm of 0, or an overflow gives that."
        raise Wrong("wrong value", message, cause=cause)
    return number


def _as_float(value: Any) -> float | None:
    """A real number, or an array of just one, as a float. Text, a bool and all else give None."""
    if isinstance(value, str | bool):
        return None
    try:
        return float(np.asarray(value).item())
    except Exception:  # a student's object can raise anything
        return None


def _why_no_number(value: Any) -> str:
    """The advice for text, a pair or a complex number in place of a real one, or else ""."""
    if isinstance(value, str):
        return "That is text: take off the quotes."
    if isinstance(value, tuple) and len(value) == 2:
        return "A comma makes a pair. Python writes a decimal with a point."
    if isinstance(value, complex):
        return "A root of a negative number gives that. Is a minus sign lost?"
    return ""


def _unit(value: float, figure: int) -> float:
    """One unit in that significant figure of the value: 0.001 for the third figure of 0.677.

    0 has no significant figures, and is taken to be of the size of 1.
    """
    size = abs(value) if value != 0 else 1
    first_figure_power = math.floor(math.log10(size))
    return 10.0 ** (first_figure_power + 1 - figure)


def _figures(value: float) -> int:
    """How many significant figures a number has, without zeros at its end: 2 for 0.68 or 6800."""
    mantissa, _ = f"{abs(value):.{COUNTED_FIGURES - 1}e}".split("e")
    return len(mantissa.replace(".", "").rstrip("0"))


def _advice_for(given: float, slips: Iterable[tuple[str, float]]) -> str:
    """The advice of the slips, each (advice, value), that give the student's number, or else ""."""
    fitting = [advice for advice, value in slips if _is_written_for(given, value)]
    return one_of(fitting, "Your number matches")


def _is_written_for(given: float, value: float) -> bool:
    """Whether the number `given` is `value`, as a student would round it.

    One with three figures may be off by a unit in the third, and one with more by a unit in the
    fourth, so that few slips fit by chance. One with fewer must be what three figures round to.
    """
    if value == 0:
        return given == 0
    figures = _figures(given)
    if figures < FIGURES:
        leeway = _unit(value, FIGURES) / 2
    elif figures == FIGURES:
        leeway = _unit(value, FIGURES)
    else:
        leeway = _unit(value, FIGURES + 1)
    return abs(given - value) <= leeway


def _usual_slips(right: float) -> list[tuple[str, float]]:
    """The wrong numbers that any right one can turn into, each as (advice, value). 0 has none."""
    if right == 0:
        return []
    slips = [("That has the wrong sign.", -right)]
    if 0 < right < 1:
        slips += [
            ("That is 1 minus the answer, as for the opposite event.", 1 - right),
            ("Give it as a plain number, not as a percentage.", 100 * right),
        ]
    if right > 0:
        slips += [
            ("That is 1 over the answer: is a fraction upside down?", 1 / right),
            ("That is the square of the answer.", right**2),
            ("That is the square root of the answer.", right**0.5),
        ]
    return slips
