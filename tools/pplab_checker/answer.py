"""A student's answer as a check sees it: safe to call, and with a record of the tests made."""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any, TypeVar

import numpy as np

from pplab.model.arguments import shown
from pplab_checker import watchdog
from pplab_checker.calls import Seeded, copied, written
from pplab_checker.feedback import NotAttempted, Raised, Stopped, Unfit, Wrong, advising
from pplab_checker.watchdog import Overdue, Watchdog

__all__ = ["LEVEL", "Answer", "NotAttempted", "Raised", "Wrong", "advising"]

LEVEL = 5e-7  # the chance that one statistical test rejects a right answer; see docs/checks.md
WATCHED_CALLS = 3  # in which it is noted what the answer calls
PROBE_SECONDS = 2.0 * watchdog.SLOWER

Result = TypeVar("Result")


class Answer:
    def __init__(self, name: str, value: Any, rng: np.random.Generator, dog: Watchdog) -> None:
        self.name, self.value, self.rng = name, value, rng
        self.tests: list[tuple[float, float]] = []  # the p-value and the level of each
        self.used_pplab = False
        self.arguments: tuple[Any, ...] = ()  # of the latest call
        self._dog, self._calls = dog, 0
        self._too_slow: list[Any] = []  # functions that are not to be probed
        self._forbidden: dict[int, str] = {}
        self._used = ""

    def rejects(self, pvalue: float, level: float = LEVEL) -> bool:
        self.tests.append((float(pvalue), level))
        return not pvalue > level

    def forbid(self, name: str, function: Any) -> None:
        """Fail the answer if it calls this function, or a method of this object."""
        self._forbidden[id(getattr(function, "__code__", function))] = name

    @property
    def last_call(self) -> str:
        """The latest call, as the student can paste it."""
        return written(self.name, self.arguments)

    def __call__(self, *arguments: Any) -> Any:
        """Call the answer on copies of the arguments, which it is free to change."""
        self.arguments, self._calls = arguments, self._calls + 1
        if self._calls == 1:
            self._require_function()
        watched = self._calls <= WATCHED_CALLS and sys.getprofile() is None
        try:
            if watched:
                sys.setprofile(self._notice_call)
            result = self._dog.call(_result, [self.value, *map(copied, arguments)])
        except NotImplementedError as error:
            raise self._stub(error) from None
        except Overdue as error:
            raise self._at_its_line(self._overdue(), error) from None
        except (Exception, SystemExit) as error:
            said = f"{self.last_call} raised {type(error).__name__}: {str(error)[:500]}"
            raise self._at_its_line(Raised(error, said), error) from None
        finally:
            if watched:
                sys.setprofile(None)
        if self._used:
            message = f"Your answer calls `{self._used}`, and the sheet asks you to do without it."
            raise Unfit("uses a forbidden function", message)
        if result is None or result is ...:
            look = "Does every branch end in a `return`? Printing a value does not return it."
            raise Wrong("returns nothing", f"{self.last_call} returned nothing.", look=look)
        return result

    def runs(
        self, draw: Callable[[Any], Result], number: int, rng: np.random.Generator | None = None
    ) -> Iterator[Result]:
        """`draw(rng)` again and again. If one run fails, a seed is sought with which it fails."""
        try:
            for _ in range(number):
                yield draw(rng or self.rng)
        except Wrong as wrong:
            arguments = self.arguments
            for seed in range(0 if isinstance(wrong, Stopped | Unfit) else 3 * number):
                if again := self._failure(draw, seed):
                    twice = again if isinstance(again, Stopped) else self._failure(draw, seed)
                    if twice and twice.message == again.message:
                        raise again from None
                    break
            self.arguments = arguments
            if not isinstance(wrong, Stopped | Unfit):
                wrong.ran = "This happened in one of my runs."
            raise

    def _failure(self, draw: Callable[[Any], Any], seed: int) -> Wrong | None:
        try:
            draw(Seeded(seed))
        except Wrong as wrong:
            return wrong
        return None

    def probe(self, *arguments: Any, of: Callable[..., Any] | None = None) -> Any:
        """A call in search of a cause, `of` the answer or of another function. None if it fails."""
        function = self.value if of is None else of
        if not any(function is slow for slow in self._too_slow):
            try:
                given = [function, *map(copied, arguments)]
                return self._dog.call(_result, given, PROBE_SECONDS)
            except Overdue:
                self._too_slow.append(function)
            except (Exception, SystemExit):
                pass
        return None

    def _notice_call(self, frame: FrameType, event: str, called: Any) -> None:
        self.used_pplab |= str(frame.f_globals.get("__name__")).startswith("pplab.simulate")
        if self._forbidden:
            owner = frame.f_locals.get("self") if "self" in frame.f_code.co_varnames else None
            for thing in [called] if event == "c_call" else [frame.f_code, owner]:
                self._used = self._forbidden.get(id(thing), self._used)

    def _require_function(self) -> None:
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
        except (TypeError, ValueError):
            return
        try:
            signature.bind(*self.arguments)
        except TypeError:
            raise Unfit(
                "wrong arguments",
                f"I call your function as {self.last_call}, but it takes `{signature}`. "
                "Keep the arguments that the sheet gives it.",
            ) from None

    def _stub(self, error: BaseException) -> Exception:
        *_, (frame, _) = traceback.walk_tb(error.__traceback__)
        if frame.f_code.co_name not in (self.name, getattr(self.value, "__name__", None)):
            return Raised(
                error,
                f"{self.last_call} calls `{frame.f_code.co_name}`, which is not written yet.",
            )
        return NotAttempted("Put your code in place of `raise NotImplementedError`, and run it.")

    def _overdue(self) -> Stopped:
        self._too_slow.append(self.value)
        if self._dog.out_of_time:
            return Stopped(
                "too slow",
                f"I stopped after {watchdog.TOTAL_SECONDS:g} seconds and {self._calls:,} calls: "
                "your function is too slow to test.",
                look="Does it plot, or redo a long sum at every step?",
            )
        return Stopped(
            "endless loop",
            f"I stopped {self.last_call} after {watchdog.CALL_SECONDS:g} seconds. It has far too "
            "much to do, or it is in an endless loop.",
            look="Print what the loop's condition compares. Does it ever get there?",
        )

    def _at_its_line(self, wrong: Wrong, error: BaseException) -> Wrong:
        """Add the last line of the student's own that was running."""
        own = getattr(self.value, "__globals__", None)
        steps = [s for s in traceback.walk_tb(error.__traceback__) if s[0].f_globals is own]
        for place in traceback.StackSummary.extract(iter(steps[-1:])):
            wrong.place = f"It was at line {place.lineno}, in `{place.name}`:\n    {place.line}"
        return wrong


def _result(function: Callable[..., Any], *arguments: Any) -> Any:
    """What a generator yields is as good as a list."""
    result = function(*arguments)
    if type(result) is tuple and len(result) == 2:
        return _listed(result[0]), _listed(result[1])
    return _listed(result)


def _listed(result: Any) -> Any:
    return list(result) if hasattr(result, "__next__") else result
