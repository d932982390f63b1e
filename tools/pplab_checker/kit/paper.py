"""A number that was worked out on paper. The feedback never shows the right one."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from pplab.model.arguments import shown
from pplab_checker.answer import Answer
from pplab_checker.feedback import NotAttempted, Wrong
from pplab_checker.kit.slips import each, one_of


def on_paper(answer: Answer, right: float, slips: Mapping[str, Any], hint: str) -> None:
    """It must be right to within one unit in the third significant figure."""
    given = _number(answer.value, hint)
    if abs(given - right) <= _unit(right, 3):
        return
    seen = f"{given:.6g} is not the answer."
    known = [advice for advice, value in each(slips) if _is_written_for(given, value)]
    usual = [advice for advice, value in _usual_slips(right) if _is_written_for(given, value)]
    if _figures(given) < 3 and abs(given - right) <= 5 * _unit(right, 3) and not known:
        seen += " It has too few figures to tell: give three significant figures or more."
    elif abs(given - right) < 0.02 * abs(right) and not known + usual:
        seen += (
            " It is within 2%, as comes of rounding on the way, of a simulation, or of a "
            "coincidence. Work it out exactly."
        )
    raise Wrong("wrong value", seen, cause=one_of(known) or one_of(usual), look=hint)


def _number(value: Any, hint: str) -> float:
    if value is ... or value is None:
        raise NotAttempted("Put your number in place of the dots, and run that cell.")
    seen = f"I expected one number, such as 0.123 or 2 / 7, not {shown(value)}."
    number = None
    with suppress(Exception):
        number = None if isinstance(value, str | bool) else float(np.asarray(value).item())
    if number is not None and math.isfinite(number):
        return number
    cause = ""
    if isinstance(value, str):
        cause = "That is text: take off the quotes."
    elif isinstance(value, tuple) and len(value) == 2:
        cause = "A comma makes a pair. Python writes a decimal with a point."
    elif isinstance(value, complex):
        cause = "A root of a negative number gives that. Is a minus sign lost?"
    elif number is not None and math.isnan(number):
        cause = (
            "A root or a logarithm of a negative number gives nan, as when a minus sign is lost. "
            f"So can 0/0, the mean of an empty array, or an overflow. {hint}"
        ).strip()
    elif number is not None:
        cause = "A division by 0, the logarithm of 0, or an overflow gives that."
    raise Wrong("not a number" if number is None else "wrong value", seen, cause=cause)


def _unit(value: float, figure: int) -> float:
    """One unit in that significant figure."""
    return 10.0 ** (math.floor(math.log10(abs(value) or 1)) + 1 - figure)


def _figures(value: float) -> int:
    return len(f"{abs(value):.11e}".partition("e")[0].replace(".", "").rstrip("0"))


def _is_written_for(given: float, value: float) -> bool:
    """The more figures are given, the closer they must be, so that few slips fit by chance."""
    figures = _figures(given)
    leeway = _unit(value, 3) if figures == 3 else _unit(value, 4)
    if figures < 3:
        leeway = _unit(value, 3) / 2
    return math.isfinite(value) and abs(given - value) <= (leeway if value else 0)


def _usual_slips(right: float) -> list[tuple[str, float]]:
    """What any number can turn into."""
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
    for factor in (2, 3, 10):
        advice = f"That is out by a factor of {factor}: look for one that is lost or extra."
        slips += [(advice, right * factor), (advice, right / factor)]
    return slips if right else []
