"""The grader's half that lives in the student's kernel: it notes attempts and checks them."""

import ast
import builtins
import inspect
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import publish_display_data

from pplab.model.arguments import is_number
from pplab_checker import watchdog
from pplab_checker.checking import judge
from pplab_checker.loading import Exercise, exercises
from pplab_checker.verdict import Verdict
from pplab_teacher.grading import RESULT, WRONG_KIND
from pplab_teacher.grading.unattended import make_safe, publish_figures
from pplab_teacher.grading.verdict_json import as_fields

# What a sheet's first cell provides, in case that cell was moved or deleted.
PREAMBLE = """
import matplotlib.pyplot as plt, numpy as np
from scipy import special, stats
from pplab import check, plot, progress, simulate
rng = np.random.default_rng(1)
"""
# A check gives up after this share of the time limit, and so reports before its kernel is killed.
CHECK_SHARE_OF_LIMIT = 0.9
# One call of an answer may take the time limit divided by this, if that is more than `check`
# allows. At the usual limit of 60 seconds the two agree.
CALLS_PER_LIMIT = 12


@dataclass(frozen=True, eq=False)
class _Attempt:
    """A value that an exercise's name has had, and what every other name stood for at the time."""

    value: Any
    visible_names: dict[str, Any]


class _Rank(IntEnum):
    """How likely a value is to be meant as an exercise's answer. The lowest is the likeliest."""

    RIGHT_KIND = 0  # a number where one is asked for, or a function where one is
    NOT_A_NUMBER = 1  # such as "0.24", which is still a try at a number
    BLANK = 2
    NOT_A_FUNCTION = 3  # the name has probably been reused for something else


class Marker:
    """Watches a notebook run in this kernel, and then checks its answers for the grader.

    The grader calls its public methods by running code such as `_pplab.report_names()`.
    """

    def __init__(self, shell: Any, seconds: float, checks: Sequence[str] = ()) -> None:
        """Set up this IPython shell for marking, and make this object its built-in `_pplab`.

        `seconds` is the limit for checking one answer, and `checks` holds the teacher's folders of
        checks. A student's own copy of the checks is never used.
        """
        self.shell = shell
        self.namespace = shell.user_ns  # the notebook's global variables
        self.exercises = exercises(*map(Path, checks))
        self.attempts: dict[str, list[_Attempt]] = defaultdict(list)  # from the earliest on
        watchdog.TOTAL_SECONDS = CHECK_SHARE_OF_LIMIT * seconds
        watchdog.CALL_SECONDS = max(watchdog.CALL_SECONDS, seconds / CALLS_PER_LIMIT)
        make_safe(shell)
        exec(PREAMBLE, self.namespace)
        shell.events.register("post_run_cell", self._note_attempts)
        vars(builtins)["_pplab"] = self  # `%reset` and `del` do not reach the built-ins.

    def show_figures(self) -> None:
        """Send the open figures to the grader, and close them."""
        publish_figures()

    def report_names(self) -> None:
        """Stop noting attempts, and send the grader the names of the exercises that have any.

        Each such name is set to its likeliest attempt, since one answer may call another.
        """
        self.shell.events.unregister("post_run_cell", self._note_attempts)
        found = []
        for name in self.exercises:
            attempts = self._likeliest_first(name)
            if attempts:
                self.namespace[name] = attempts[0].value
                found.append(name)
        publish_display_data({RESULT: {"names": found}})

    def report_verdict(self, name: str) -> None:
        """Check the answer to one exercise, and send the grader the verdict."""
        publish_display_data({RESULT: as_fields(self._verdict(name))})

    def _visible_names(self) -> dict[str, Any]:
        """A snapshot of every name that the notebook's code can see: its own and the built-ins."""
        return vars(builtins) | self.namespace

    def _note_attempts(self, result: Any) -> None:
        """Record an attempt for each exercise whose name has a new value.

        IPython calls this after each statement, with the result of running it.
        """
        code = result.info.raw_cell if result else ""
        for name in self.exercises.keys() & self.namespace.keys():
            value = self.namespace[name]
            # `from numpy import *` brings in a `split`, which is also the name of an exercise.
            is_from_star_import = name not in code and value is getattr(np, name, ...)
            if is_from_star_import:
                continue
            attempts = self.attempts[name]
            if not attempts or attempts[-1].value is not value:
                attempts.append(_Attempt(value, self._visible_names()))

    def _likeliest_first(self, name: str) -> list[_Attempt]:
        """The attempts at an exercise, the likeliest to be its answer first.

        Values of the right kind come before stubs and the like. Among equals the latest is first.
        """
        exercise = self.exercises[name]
        latest_first = reversed(self.attempts[name])
        return sorted(latest_first, key=lambda attempt: _rank(attempt.value, exercise))

    def _verdict(self, name: str) -> Verdict:
        """The verdict on an exercise: that of its likeliest attempt which proves to be a real one.

        An attempt is not real if its check finds it blank or of the wrong kind. If no attempt is
        real, the verdict is that of the likeliest.
        """
        verdicts = []
        for attempt in self._likeliest_first(name):
            verdict = self._check(name, attempt)
            if verdict.status != "not attempted" and verdict.fault not in WRONG_KIND:
                return verdict
            verdicts.append(verdict)
        return verdicts[0]

    def _check(self, name: str, attempt: _Attempt) -> Verdict:
        """The verdict on one attempt at an exercise.

        A function may fail only because a later cell reused a name that it relies on. So it gets a
        second try, with such names as they were when it was defined, and passes if either try does.
        """
        exercise = self.exercises[name]
        if _is_stub(attempt.value):
            return judge(name, exercise, ...)  # `...` is judged to be not attempted.
        verdict = judge(name, exercise, attempt.value)
        if verdict.passed:
            return verdict

        then = attempt.visible_names
        now = self._visible_names()
        used = _names_used(attempt.value, then)
        changed = [key for key in then if key in used and now.get(key) is not then[key]]
        if not changed:
            return verdict
        self.namespace.update({key: then[key] for key in changed})
        second_verdict = judge(name, exercise, attempt.value)
        self.namespace.update({key: now.get(key) for key in changed})
        return second_verdict if second_verdict.passed else verdict


def _rank(value: Any, exercise: Exercise) -> _Rank:
    """How likely this value is to be meant as the answer to the exercise, judging by its kind."""
    if value is ... or value is None or _is_stub(value):
        return _Rank.BLANK
    if exercise.on_paper:  # It asks for a number, and every other exercise for a function.
        return _Rank.RIGHT_KIND if is_number(value) else _Rank.NOT_A_NUMBER
    return _Rank.RIGHT_KIND if callable(value) else _Rank.NOT_A_FUNCTION


def _names_used(function: Any, namespace: dict[str, Any]) -> set[str]:
    """The global and attribute names in a function's code, and in all the code that it reaches.

    It reaches the functions that are nested in it, and those in `namespace` that it names. Anything
    that is not a function uses no names.
    """
    used: set[str] = set()
    if not inspect.isfunction(function):
        return used
    unread = [function.__code__]
    while unread:
        code = unread.pop()
        nested = [constant for constant in code.co_consts if inspect.iscode(constant)]
        unread += nested
        for name in set(code.co_names) - used:
            used.add(name)
            if inspect.isfunction(namespace.get(name)):
                unread.append(namespace[name].__code__)
    return used


def _is_stub(value: Any) -> bool:
    """Whether a value is a function whose body has only placeholders, such as `pass`."""
    try:
        source = textwrap.dedent(inspect.getsource(value))
        (definition,) = ast.parse(source).body
    except Exception:  # It has no source, as a number has none, or that is not one statement.
        return False
    if not isinstance(definition, ast.FunctionDef):
        return False
    return all(_is_placeholder(statement) for statement in definition.body)


def _is_placeholder(statement: ast.stmt) -> bool:
    """Whether a statement is `pass`, `raise NotImplementedError`, or a bare constant.

    A docstring and `...` are bare constants.
    """
    if isinstance(statement, ast.Expr):
        return isinstance(statement.value, ast.Constant)
    if isinstance(statement, ast.Raise):
        return "NotImplementedError" in ast.dump(statement)
    return isinstance(statement, ast.Pass)
