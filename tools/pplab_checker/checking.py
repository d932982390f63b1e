"""`check`: running an exercise's test on an answer."""

from __future__ import annotations

import difflib
import io
import random
import re
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import (
    AbstractContextManager,
    contextmanager,
    nullcontext,
    redirect_stderr,
    redirect_stdout,
    suppress,
)
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from pplab.model.arguments import Seed, as_generator, shown
from pplab_checker.answer import Answer
from pplab_checker.calls import STAND_IN, afresh
from pplab_checker.causes import general_cause
from pplab_checker.feedback import NotAttempted, Unfit, Wrong
from pplab_checker.loading import Exercise, exercises, trouble
from pplab_checker.verdict import BROKE_DOWN, Verdict
from pplab_checker.watchdog import Watchdog

USUAL_SEED = 0  # fixed, so that the same answer gets the same verdict
FIGURE_INCHES = (4.8, 2.7)  # small enough to sit inside the box of feedback
LONGEST_CALL = 70  # characters in the first sentence; a longer call would bury the finding
GLOBAL_SEEDS = 2**32  # as many as `np.random.seed` takes
# For `progress`: the latest verdict on each exercise, and what the notebook's variable of the same
# name held at that moment.
CHECKED: dict[str, tuple[Verdict, Any]] = {}
LEANS_ON_PPLAB = (
    "Your answer calls one of pplab's own samplers, so it does not show that you can do this "
    "yourself. Grading flags that to your teacher: write it without `pplab`."
)
LEFT_OUT = "Your function could not finish all my runs in good time, so I judged it on fewer."


def check(name: str, answer: Any, *, seed: Seed = None) -> Verdict:
    """Test your answer to an exercise, and say what is wrong with it, if anything.

    Parameters
    ----------
    name : str
        The exercise's name, as its sheet gives it. It may be one of the course's own, or one from a
        folder `checks` beside the notebook.
    answer : number or function
        Your number, or your function itself, without calling it. The check brings its own inputs.
    seed : int or numpy.random.Generator, optional
        Where the check's random numbers come from. Without it, the same answer always gets the same
        verdict.

    Returns
    -------
    Verdict
        The feedback, which a notebook shows as a box. Its `passed` says whether the answer is
        right. A wrong answer gets a verdict too, even if it raises an error or never ends.

    Raises
    ------
    TypeError
        If `name` is not text.
    ValueError
        If no exercise has that name. Also if the folder `checks` has a faulty file, or uses a name
        that is taken.

    Notes
    -----
    Lesson 00 has the first sheet that calls it. A function that draws random numbers is run
    thousands of times, and what it prints is not shown. A right one fails by chance less than once
    in 10,000 checks: docs/checks.md has the tests.

    Examples
    --------
    >>> check("gamma_posterior", lambda a, b, n, t: (a + n, b + t)).passed
    True
    >>> print(check("third_call", ...))
    third_call: not attempted.
    Put your number in place of the dots, and run that cell.
    """
    variables = sys._getframe(1).f_globals  # those of the notebook that called us
    exercise = _find_exercise(name)
    # IPython keeps the cells that it has run in `_ih`. They are about this answer only if it is the
    # notebook's variable of that name.
    cells = variables.get("_ih", ()) if variables.get(name) is answer else ()
    verdict = judge(name, exercise, answer, seed, cells)
    CHECKED[name] = verdict, variables.get(name)
    return verdict


def judge(
    name: str, exercise: Exercise, answer: Any, seed: Seed = None, cells: Sequence[str] = ()
) -> Verdict:
    """Run an exercise's test on an answer, silently and within the time limits, for a verdict.

    Unlike `check`, it is handed the exercise, and records nothing for `progress`. `cells` is the
    code that the answer's notebook has run, in which the cause of a wrong number is sought.
    """
    rng = as_generator(USUAL_SEED if seed is None else seed)
    with _quietly(), _shared_generators_seeded(rng), Watchdog() as dog:
        attempt = Answer(name, answer, rng, dog)
        try:
            exercise.test(attempt)
        except NotAttempted as blank:
            return Verdict(name, "not attempted", str(blank))
        except Wrong as wrong:
            return _failed(attempt, wrong, cells)
        except Exception as error:  # what the answer raises is a Wrong, so this is the test's own
            message = (
                f"The check itself broke down, with {trouble(error, exercise.file)}. "
                "That says nothing about your answer. Show this to your teacher."
            )
            return Verdict(name, "not checked", message, fault=BROKE_DOWN)
    if attempt.other_chance:
        return _failed(attempt, _right_but_for_rng(attempt), cells)
    paragraphs = [exercise.praise]
    if attempt.left_out:
        paragraphs.append(f"{LEFT_OUT} {attempt.lines.busiest()}".strip())
    if attempt.used_pplab:
        paragraphs.append(LEANS_ON_PPLAB)
    return Verdict(name, "passed", "\n\n".join(paragraphs), used_pplab=attempt.used_pplab)


def _right_but_for_rng(attempt: Answer) -> Unfit:
    """The failure of a sampler that passed every test of its law, but does not keep to `rng`."""
    return Unfit(
        "ignores rng",
        f"Your results have the right law, and one change is left to make. {attempt.other_chance}"
        "\n\nThe sheet asks for that, because if some chance does not come from `rng`, nobody can "
        "repeat your simulation, or track down a rare bug in it.",
    )


def _failed(attempt: Answer, wrong: Wrong, cells: Sequence[str]) -> Verdict:
    """The verdict on an answer whose test raised `wrong`, with a cause and a figure if possible."""
    with suppress(Exception):  # a search that breaks down must not change the verdict
        wrong.cause = general_cause(attempt, wrong, cells)
    message = _failure_message(attempt, wrong)
    figure = None
    if wrong.draw:
        with suppress(Exception):  # nor must a figure that cannot be drawn
            figure = _png(wrong.draw)
    return Verdict(
        attempt.name,
        "failed",
        message,
        figure=figure,
        fault=wrong.fault,
        used_pplab=attempt.used_pplab,
        arguments=afresh(attempt.arguments),
    )


def _failure_message(attempt: Answer, wrong: Wrong) -> str:
    """What `wrong` tells, and then a long call, and any rule of the sheet that is broken too."""
    told = wrong.told()
    call = re.search(rf"`{re.escape(attempt.name)}\([^`]*\)`", told)
    if call and len(call[0]) > LONGEST_CALL:
        paragraphs = [told.replace(call[0], f"`{attempt.name}(...)`"), f"The call was {call[0]}."]
    else:
        paragraphs = [told]
    if STAND_IN in told:
        paragraphs.append(
            "The arguments are too long to show. To have them in `verdict.arguments`, run "
            f'`verdict = check("{attempt.name}", {attempt.name})`.'
        )
    if attempt.other_chance and not isinstance(wrong, Unfit):
        paragraphs.append(f"There is also a smaller thing to change. {attempt.other_chance}")
    if attempt.used_pplab:
        paragraphs.append(LEANS_ON_PPLAB)
    return "\n\n".join(paragraphs)


def _find_exercise(name: str) -> Exercise:
    """The exercise of this name, from the course or from `checks/` in the working folder.

    For an unknown name it raises a ValueError that suggests the nearest known one.
    """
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


@contextmanager
def _shared_generators_seeded(rng: np.random.Generator) -> Iterator[None]:
    """Seed `np.random` and `random` from `rng` for the `with` block, and put them back afterwards.

    An answer that draws from them has its law judged too, and should get the same verdict again.
    """
    numpy_state, python_state = np.random.get_state(), random.getstate()  # noqa: NPY002
    seed = int(rng.integers(GLOBAL_SEEDS))
    np.random.seed(seed)  # noqa: NPY002
    random.seed(f"not NumPy's {seed}")  # the two run one algorithm, and must not run in step
    try:
        yield
    finally:
        np.random.set_state(numpy_state)  # noqa: NPY002
        random.setstate(python_state)


class _Nowhere(io.TextIOBase):
    """A text stream that drops all that is written to it."""

    def write(self, text: str) -> int:
        """Drop the text, and report that all of it was written."""
        return len(text)


@contextmanager
def _quietly() -> Iterator[None]:
    """Drop all that the `with` block prints, shows or warns of, and make `input()` raise an error.

    An answer is called thousands of times, so its output would flood the notebook.
    """
    no_keyboard = RuntimeError("an answer takes its input from its arguments, not from `input()`")
    with (
        redirect_stdout(_Nowhere()),
        redirect_stderr(_Nowhere()),
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
        patch("builtins.input", side_effect=no_keyboard),
        _without_displays(),
    ):
        yield


def _without_displays() -> AbstractContextManager[Any]:
    """A context in which IPython shows no figure or other display. Elsewhere it does nothing."""
    if "IPython" not in sys.modules:
        return nullcontext()
    shell = sys.modules["IPython"].get_ipython()
    if shell is None:
        return nullcontext()
    return patch.object(shell.display_pub, "publish", lambda *_, **__: None)


def _png(draw: Callable[[Any], None]) -> bytes:
    """The PNG picture that `draw(ax)` makes on new axes, in the course's style."""
    # Matplotlib is slow to import, and most checks draw nothing.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from pplab.plot.figures import png_of
    from pplab.plot.style import STYLE

    with rc_context(STYLE):
        figure = Figure(figsize=FIGURE_INCHES)
        draw(figure.add_subplot())
        return png_of(figure)
