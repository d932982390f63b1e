"""A student's answer as a check sees it: safe to call, and with a record of the tests made."""

import inspect
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any, TypeVar

import numpy as np

from pplab.model.arguments import shown
from pplab_checker import watchdog
from pplab_checker.calls import Seeded, copied, written
from pplab_checker.feedback import NotAttempted, Raised, Stopped, Unfit, Wrong, advising
from pplab_checker.python_slips import LONGEST_ERROR, calls
from pplab_checker.student_lines import StudentLines
from pplab_checker.watchdog import Overdue, Watchdog

__all__ = ["LEVEL", "Answer", "NotAttempted", "Raised", "Wrong", "advising"]

# The chance that one statistical test rejects a right answer. A check makes some dozens of tests,
# and their levels must add up to less than the budget in docs/checks.md.
LEVEL = 5e-7
WATCHED_CALLS = 3  # watching what an answer calls slows it, so only its first calls are watched
PROBE_SECONDS = 2.0 * watchdog.SLOWER  # a probe only improves the advice, so it gets less time
SEEDS_PER_RUN = 3  # a failure seen once in n runs turns up in 3n seeds about 95 times in 100
LEAST_SHARE_OF_RUNS = 0.1  # that a slow answer gets; with fewer, the χ² tests would be too rough

Result = TypeVar("Result")


class Answer:
    """A student's answer, wrapped so that a check can call it safely.

    `answer(*arguments)` calls the student's function on copies of any lists and arrays, and returns
    its result. If the function raises an error, runs too long or returns nothing, that call raises
    a `Wrong` which says so.

    Parameters
    ----------
    name : str
        The exercise's name, by which messages refer to the function.
    value : object
        What the student handed in: a function or a number.
    rng : numpy.random.Generator
        The source of the check's random numbers.
    dog : Watchdog
        The keeper of the time limits, inside its `with` block.

    Attributes
    ----------
    name, value, rng
        As above. Pass `rng` to a sampler, and draw any random inputs from it.
    arguments : tuple
        The arguments of the latest call.
    last_call : str
        The latest call as code, for a message.
    tests : list of (float, float)
        The p-value and the level of each statistical test that `rejects` was asked about.
    used_pplab : bool
        Whether the function was seen to call one of pplab's own samplers.
    other_chance : str
        What to change, if the function was seen to draw from something other than its `rng`.
    left_out : bool
        Whether any runs were left out, because the function could not finish them.
    lines : StudentLines
        The finder of the student's line that raised an error, or that takes the time.

    Notes
    -----
    `check` makes the `Answer`, and a `kit.custom` check receives it. See "Add a question" in
    docs/teachers.md.

    Examples
    --------
    >>> with Watchdog() as dog:
    ...     answer = Answer("doubled", lambda x: 2 * x, np.random.default_rng(0), dog)
    ...     answer(21)
    42
    >>> answer.last_call
    '`doubled(21)`'
    """

    def __init__(self, name: str, value: Any, rng: np.random.Generator, dog: Watchdog) -> None:
        self.name = name
        self.value = value
        self.rng = rng
        self.tests: list[tuple[float, float]] = []  # each statistical test's p-value and level
        self.used_pplab = False
        self.other_chance = ""
        self.left_out = False
        self.lines = StudentLines(value)
        self.arguments: tuple[Any, ...] = ()
        self._dog = dog
        dog.on_tick = self.lines.glimpse
        self._calls = 0
        self._too_slow: list[Any] = []  # functions that ran out of time, and are not probed again
        self._forbidden: dict[int, str] = {}  # the names of forbidden functions: see `forbid`
        self._forbidden_used = ""  # the name of a forbidden function that the answer has called

    def rejects(self, pvalue: float, level: float = LEVEL) -> bool:
        """Record a statistical test, and say whether it fails: its p-value is at most `level`.

        A p-value of nan fails too.
        """
        self.tests.append((float(pvalue), level))
        return not pvalue > level

    def forbid(self, name: str, function: Any) -> None:
        """Fail the answer if it later calls this function, or a method of this object.

        `name` is what the message calls it, such as "stats.poisson". Python does not report the
        calls of a ufunc, such as `np.exp`, so that is sought by its `name` in the answer's source.
        """
        if isinstance(function, np.ufunc) and calls(self.value, name):
            self._forbidden_used = name
        # A running Python function is known by its code, which NumPy hides under a wrapper.
        # Anything else is known by itself.
        code_or_object = getattr(inspect.unwrap(function), "__code__", function)
        self._forbidden[id(code_or_object)] = name

    @property
    def last_call(self) -> str:
        """The latest call, as the student can paste it."""
        return written(self.name, self.arguments)

    def __call__(self, *arguments: Any) -> Any:
        """Call the student's function on copies of the arguments, and return its result.

        It raises `NotAttempted` for the sheet's stub. It raises a `Wrong` if the function cannot
        be called so, raises an error, runs too long, uses what is forbidden or returns nothing.
        """
        self.arguments = arguments
        self._calls += 1
        if self._calls == 1:
            self._require_function()
        watched = self._calls <= WATCHED_CALLS and sys.getprofile() is None
        try:
            if watched:
                sys.setprofile(self._notice_call)
            result = self._dog.call(_result, [self.value, *map(copied, arguments)])
        except NotImplementedError as error:
            raise self._not_written(error) from None
        except Overdue as error:
            self._too_slow.append(self.value)
            raise self._stopped(error) from None
        except (Exception, SystemExit) as error:
            said = f"{self.last_call} raised {type(error).__name__}: {str(error)[:LONGEST_ERROR]}"
            raised = Raised(error, said)
            raised.place = self.lines.of_error(error)
            raise raised from None
        finally:
            if watched:
                sys.setprofile(None)
        if self._forbidden_used:
            raise Unfit(
                "uses a forbidden function",
                f"Your answer calls `{self._forbidden_used}`, and the sheet asks you to do without "
                "it.",
            )
        if result is None or result is ...:
            raise Wrong(
                "returns nothing",
                f"{self.last_call} returned nothing.",
                cause="That call ended without a `return`, or returned something that has no "
                "value. Printing a value does not return it.",
            )
        return result

    def runs(
        self, draw: Callable[[Any], Result], number: int, rng: np.random.Generator | None = None
    ) -> Iterator[Result]:
        """Yield `number` results of `draw(rng)`, which calls the answer. `rng` is ours by default.

        If a run raises a `Wrong`, the student cannot repeat it, because the generator has moved on.
        So a seed is sought with which `draw` fails as well, and that failure is raised instead. If
        none is found, the first one is raised.
        """
        try:
            for _ in range(number):
                yield draw(rng or self.rng)
        except (Stopped, Unfit):  # the first is too slow to try again, and the second needs no seed
            raise
        except Wrong as wrong:
            failed_arguments = self.arguments
            repeatable = self._repeatable_failure(draw, SEEDS_PER_RUN * number)
            if repeatable is not None:
                raise repeatable from None
            self.arguments = failed_arguments
            wrong.ran = "This happened in one of my runs."
            raise

    def sample(self, draw: Callable[[Any], Result], number: int) -> Iterator[Result]:
        """Like `runs`, but a slow answer gets fewer of them: at least a tenth, and at least two.

        So a test must count the results, and not rely on `number`.
        """
        deadline = time.monotonic() + watchdog.SAMPLE_SECONDS
        fewest = max(2, LEAST_SHARE_OF_RUNS * number)
        for done, result in enumerate(self.runs(draw, number), start=1):
            yield result
            if fewest <= done < number and time.monotonic() > deadline:
                self.left_out = True
                return

    def _repeatable_failure(self, draw: Callable[[Any], Any], seeds: int) -> Wrong | None:
        """The failure of `draw` with the first seed in `range(seeds)` that makes it fail.

        It is None if no seed does, or if that seed does not give the same message a second time.
        A call that ran out of time is trusted without a second try.
        """
        for seed in range(seeds):
            failure = self._failure(draw, seed)
            if failure is None:
                continue
            if isinstance(failure, Stopped):
                return failure
            again = self._failure(draw, seed)
            repeats = again is not None and again.message == failure.message
            return failure if repeats else None
        return None

    def _failure(self, draw: Callable[[Any], Any], seed: int) -> Wrong | None:
        """The `Wrong` that `draw` raises on a new generator with this seed, or None if none."""
        try:
            draw(Seeded(seed))
        except Wrong as wrong:
            return wrong
        return None

    def probe(self, *arguments: Any, of: Callable[..., Any] | None = None) -> Any:
        """Call the student's function, or the function `of`, in the search for a cause.

        It returns the result, or None if the call raises an error or runs too long. Unlike an
        ordinary call, it never fails the answer, and does not become `last_call`. A function that
        has once run too long is not called again.
        """
        function = self.value if of is None else of
        if any(function is slow for slow in self._too_slow):
            return None
        try:
            return self._dog.call(_result, [function, *map(copied, arguments)], PROBE_SECONDS)
        except Overdue:
            self._too_slow.append(function)
            return None
        except (Exception, SystemExit):
            return None

    def _notice_call(self, frame: FrameType, event: str, called: Any) -> None:
        """Note whether the running code is one of pplab's samplers, or is forbidden.

        This is a hook for `sys.setprofile`, so Python runs it at every call and return.
        """
        if str(frame.f_globals.get("__name__")).startswith("pplab.simulate"):
            self.used_pplab = True
        if not self._forbidden:
            return
        # A function counts only if the student calls it, and not if a library or the checker does.
        suspects = []
        if event == "c_call" and self.lines.owns(frame):  # a function in C has no frame of its own
            suspects.append(called)
        if event == "call" and frame.f_back and self.lines.owns(frame.f_back):
            suspects.append(frame.f_code)
        if "self" in frame.f_code.co_varnames:  # a method, whose object may be forbidden
            suspects.append(frame.f_locals.get("self"))
        for suspect in suspects:
            if id(suspect) in self._forbidden:
                self._forbidden_used = self._forbidden[id(suspect)]

    def _require_function(self) -> None:
        """Raise `NotAttempted` or `Unfit`, unless the answer can be called on `self.arguments`."""
        if self.value is None or self.value is ...:
            raise NotAttempted("Write the function in the cell above, and run that cell.")
        if not callable(self.value):
            raise Unfit(
                "not a function",
                f"I expected a function and got {shown(self.value)}. Pass `{self.name}` itself, "
                "without calling it. If a later cell reused that name, run your answer again.",
            )
        try:
            signature = inspect.signature(self.value)
        except (TypeError, ValueError):  # some built-in functions do not tell what they take
            return
        try:
            signature.bind(*self.arguments)
        except TypeError:
            raise Unfit(
                "wrong arguments",
                f"I call your function as {self.last_call}, but it takes `{signature}`. "
                "Keep the arguments that the sheet gives it.",
            ) from None

    def _not_written(self, error: NotImplementedError) -> Exception:
        """What to raise for a call that ended in this NotImplementedError.

        If the answer's own body raised it, the exercise is not attempted. If another function did,
        such as the stub of an earlier exercise, the answer fails and is told that function's name.
        """
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        raiser = frames[-1].f_code.co_name
        if raiser in (self.name, getattr(self.value, "__name__", None)):
            return NotAttempted(
                "Put your code in place of `raise NotImplementedError`, and run it."
            )
        return Raised(error, f"{self.last_call} calls `{raiser}`, which is not written yet.")

    def _stopped(self, error: Overdue) -> Stopped:
        """The failure for running out of time: that of the whole check, or else that of a call."""
        if self._dog.out_of_time:
            stopped = Stopped(
                "too slow",
                f"I stopped after {watchdog.TOTAL_SECONDS:g} seconds and {self._calls:,} calls: "
                "your function is too slow to test.",
            )
            stopped.place = self.lines.busiest()
            return stopped
        stopped = Stopped(
            "endless loop",
            f"I stopped {self.last_call} after {watchdog.CALL_SECONDS:g} seconds. It has far too "
            "much to do, or it is in an endless loop.",
            look="Print what the loop's condition compares. Does it ever get there?",
        )
        stopped.place = self.lines.of_error(error)
        return stopped


def _result(function: Callable[..., Any], *arguments: Any) -> Any:
    """The result of `function(*arguments)`, with an iterator turned into a list.

    So is an iterator in either half of a pair. What a student yields is as good as a list.
    """
    result = function(*arguments)
    if type(result) is tuple and len(result) == 2:
        return _listed(result[0]), _listed(result[1])
    return _listed(result)


def _listed(result: Any) -> Any:
    """An iterator as a list. Anything else comes back as it is."""
    return list(result) if hasattr(result, "__next__") else result
