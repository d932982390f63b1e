"""`check`, and the list of exercises that it knows."""

import difflib
import inspect
import io
import pkgutil
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any
from unittest.mock import patch

import numpy as np

from pplab.checks import sheets
from pplab.checks.answer import Answer, NotAttempted, Wrong
from pplab.checks.verdict import Verdict
from pplab.checks.watchdog import Watchdog
from pplab.model.arguments import Seed, as_generator, shown

USUAL_SEED = 0


@dataclass(frozen=True)
class Exercise:
    sheet: str  # "01"
    test: Callable[[Answer], None]  # raises Wrong; its docstring is what a right answer is told
    on_paper: bool  # whether the answer is a number, where the others are functions


@cache
def exercises() -> dict[str, Exercise]:
    """Every exercise by name, in the order of the course: each sheet's module lists its own."""
    return {
        test.__name__: Exercise(module.name.removeprefix("sheet_"), test, test in sheet.ON_PAPER)
        for module in pkgutil.iter_modules(sheets.__path__)
        for sheet in [import_module(f"{sheets.__name__}.{module.name}")]
        for test in sheet.ON_PAPER + sheet.IN_CODE
    }


def check(name: str, answer: Any, *, seed: Seed = None) -> Verdict:
    """Test your answer to the exercise `name`, and say what is wrong with it, if anything.

    A wrong answer never raises. Without a `seed`, the same answer gets the same verdict.

    >>> check("gamma_posterior", lambda a, b, n, t: (a + n, b + t)).passed
    True
    >>> print(check("third_call", ...))
    third_call: not attempted.
    Put your number in place of the dots, and run that cell.
    """
    test = _find(name).test
    rng = as_generator(USUAL_SEED if seed is None else seed)
    with _quietly(), Watchdog() as dog:
        attempt = Answer(name, answer, rng, dog)
        try:
            test(attempt)
        except NotAttempted as blank:
            return Verdict(name, "not attempted", str(blank))
        except Wrong as wrong:
            figure = _png(wrong.draw) if wrong.draw else None
            return Verdict(name, "failed", wrong.message, figure, wrong.fault, attempt.used_pplab)
        except Exception as error:  # a result so odd that the tests themselves trip over it
            message = f"I could not test what {attempt.last_call} returned ({error!r})."
            return Verdict(name, "failed", message, fault="could not be tested")
    praise = " ".join((inspect.getdoc(test) or "").split())
    return Verdict(name, "passed", praise, used_pplab=attempt.used_pplab)


def _find(name: str) -> Exercise:
    if not isinstance(name, str):
        raise TypeError(
            f"name = {shown(name)} is not text: pass the exercise's name and then your answer, "
            'as in check("method_1", method_1).'
        )
    if name not in exercises():
        (nearest,) = difflib.get_close_matches(name.lower(), exercises(), n=1, cutoff=0)
        raise ValueError(f"name = {name!r} is not an exercise. Did you mean {nearest!r}?")
    return exercises()[name]


class _Nowhere(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


@contextmanager
def _quietly() -> Iterator[None]:
    """An answer is called thousands of times, so what it prints or warns of is dropped."""
    keyboard = RuntimeError("an answer takes its input from its arguments, not from `input()`")
    with (
        redirect_stdout(_Nowhere()),
        redirect_stderr(_Nowhere()),
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
        patch("builtins.input", side_effect=keyboard),
    ):
        yield


def _png(draw: Callable[[Any], None]) -> bytes:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from pplab.plot.figures import png_of
    from pplab.plot.style import STYLE

    with rc_context(STYLE):
        figure = Figure(figsize=(4.8, 2.7))
        draw(figure.add_subplot())
        return png_of(figure)
