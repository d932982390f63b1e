"""`check`: running an exercise's test on an answer."""

import difflib
import io
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from pplab.model.arguments import Seed, as_generator, shown
from pplab_checker.answer import Answer, NotAttempted, Wrong
from pplab_checker.calls import STAND_IN, afresh
from pplab_checker.causes import general_cause
from pplab_checker.loading import Exercise, exercises, trouble
from pplab_checker.verdict import BROKE_DOWN, Verdict
from pplab_checker.watchdog import Watchdog

USUAL_SEED = 0
# For `progress`: the latest verdict on each exercise, and what its name then stood for.
CHECKED: dict[str, tuple[Verdict, Any]] = {}
LEANS_ON_PPLAB = (
    "Your answer calls one of pplab's own samplers, so it does not show that you can do this "
    "yourself. Grading flags that to your teacher: write it without `pplab`."
)


def check(name: str, answer: Any, *, seed: Seed = None) -> Verdict:
    """Test your answer to the exercise `name`, and say what is wrong with it, if anything.

    A wrong answer never raises. Without a `seed`, the same answer gets the same verdict.
    It knows the course's exercises, and those in a folder `checks` beside the notebook.

    >>> check("gamma_posterior", lambda a, b, n, t: (a + n, b + t)).passed
    True
    >>> print(check("third_call", ...))
    third_call: not attempted.
    Put your number in place of the dots, and run that cell.
    """
    verdict = judge(name, _find(name), answer, seed)
    CHECKED[name] = verdict, sys._getframe(1).f_globals.get(name)
    return verdict


def judge(name: str, exercise: Exercise, answer: Any, seed: Seed = None) -> Verdict:
    rng = as_generator(USUAL_SEED if seed is None else seed)
    with _quietly(), Watchdog() as dog:
        attempt = Answer(name, answer, rng, dog)
        try:
            exercise.test(attempt)
        except NotAttempted as blank:
            return Verdict(name, "not attempted", str(blank))
        except Wrong as wrong:
            return _failed(attempt, wrong)
        except Exception as error:  # what the answer raises is a Wrong, so this is the test's own
            message = (
                f"The check itself broke down, with {trouble(error, exercise.file)}. "
                "That says nothing about your answer. Show this to your teacher."
            )
            return Verdict(name, "not checked", message, fault=BROKE_DOWN)
    message = "\n\n".join([exercise.praise, *[LEANS_ON_PPLAB] * attempt.used_pplab])
    return Verdict(name, "passed", message, used_pplab=attempt.used_pplab)


def _failed(attempt: Answer, wrong: Wrong) -> Verdict:
    name = attempt.name
    if attempt.arguments:
        with suppress(Exception):  # a search that breaks down must not change the verdict
            wrong.cause = general_cause(attempt, wrong)
    parts = [wrong.told()]
    if STAND_IN in parts[0]:
        parts.append(
            "The arguments are too long to show. To have them in `verdict.arguments`, run "
            f'`verdict = check("{name}", {name})`.'
        )
    if attempt.used_pplab:
        parts.append(LEANS_ON_PPLAB)
    figure = None
    with suppress(Exception):  # nor must a figure that cannot be drawn
        figure = _png(wrong.draw) if wrong.draw else None
    message, arguments = "\n\n".join(parts), afresh(attempt.arguments)
    return Verdict(name, "failed", message, figure, wrong.fault, attempt.used_pplab, arguments)


def _find(name: str) -> Exercise:
    if not isinstance(name, str):
        raise TypeError(
            f"name = {shown(name)} is not text: pass the exercise's name and then your answer, "
            'as in check("method_1", method_1).'
        )
    known = exercises(Path("checks"))
    if name not in known:
        (nearest,) = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0)
        raise ValueError(
            f"name = {name!r} is not an exercise. Did you mean {nearest!r}? A sheet of your "
            "teacher's own needs its folder `checks` beside it."
        )
    return known[name]


class _Nowhere(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


@contextmanager
def _quietly() -> Iterator[None]:
    """An answer is called thousands of times, so what it prints, shows or warns of is dropped."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    keyboard = RuntimeError("an answer takes its input from its arguments, not from `input()`")
    with (
        redirect_stdout(_Nowhere()),
        redirect_stderr(_Nowhere()),
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
        patch("builtins.input", side_effect=keyboard),
        patch.object(shell.display_pub, "publish", lambda *_, **__: None)
        if shell
        else nullcontext(),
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
