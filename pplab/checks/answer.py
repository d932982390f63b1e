"""A student's answer as a check sees it: safe to call, and with a record of the tests made."""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

import numpy as np

from pplab.checks.watchdog import CALL_SECONDS, TOTAL_SECONDS, Overdue, Watchdog
from pplab.model.arguments import shown

LEVEL = 5e-7  # the chance that one statistical test rejects a right answer; see docs/checks.md


class Wrong(Exception):
    """The answer is wrong. `draw(ax)`, if given, shows the evidence."""

    def __init__(self, fault: str, message: str, draw: Callable[[Any], None] | None = None) -> None:
        super().__init__(message)
        self.fault, self.message, self.draw = fault, message, draw


class Raised(Wrong):
    """The answer raised `error`."""

    def __init__(self, error: BaseException, message: str) -> None:
        super().__init__(f"raised {type(error).__name__}", message)
        self.error = error


@contextmanager
def advising(advice: str) -> Iterator[None]:
    """Add `advice` to whatever goes wrong inside."""
    try:
        yield
    except Wrong as wrong:
        wrong.message += ("\n\n" if "\n" in wrong.message else " ") + advice
        raise


class NotAttempted(Exception):
    """The answer is still the sheet's stub."""


class Answer:
    def __init__(self, name: str, value: Any, rng: np.random.Generator, dog: Watchdog) -> None:
        self.name, self.value, self.rng = name, value, rng
        self.tests: list[tuple[float, float]] = []  # the p-value and the level of each
        self.used_pplab = False
        self._dog, self._calls = dog, 0
        self._arguments: tuple[Any, ...] = ()

    def rejects(self, pvalue: float, level: float = LEVEL) -> bool:
        self.tests.append((float(pvalue), level))
        return not pvalue > level

    @property
    def last_call(self) -> str:
        """The latest call, as the student would type it."""
        return f"`{self.name}({', '.join(map(_typed, self._arguments))})`"

    def __call__(self, *arguments: Any) -> Any:
        """Call the answer on copies of the arguments, which it is free to change."""
        self._arguments, self._calls = arguments, self._calls + 1
        if self._calls == 1:
            self._require_function()
        profiler = sys.getprofile()
        try:
            if self._calls <= 3 and profiler is None:
                sys.setprofile(self._notice_samplers)
            result = self._dog.call(self.value, [copied(argument) for argument in arguments])
        except NotImplementedError as error:
            raise self._stub(error) from None
        except Overdue as error:
            raise self._overdue(error) from None
        except (Exception, SystemExit) as error:
            said = f"{type(error).__name__}: {str(error)[:500]}"
            raise Raised(error, f"{self.last_call} raised {said}{self._line(error)}") from None
        finally:
            if self._calls <= 3 and profiler is None:
                sys.setprofile(None)
        if result is None or result is ...:
            message = f"{self.last_call} returned nothing. Does every branch end in a `return`?"
            raise Wrong("returns nothing", message)
        return result

    def _notice_samplers(self, frame: FrameType, *_: Any) -> None:
        self.used_pplab |= str(frame.f_globals.get("__name__")).startswith("pplab.simulate")

    def _require_function(self) -> None:
        if self.value is None or self.value is ...:
            raise NotAttempted("Write the function in the cell above, and run that cell.")
        if not callable(self.value):
            raise Wrong(
                "not a function",
                f"I expected a function and got {shown(self.value)}. Pass `{self.name}` itself, "
                "without calling it. If a later cell reused that name, run your answer again.",
            )
        try:
            signature = inspect.signature(self.value)
        except (TypeError, ValueError):
            return
        try:
            signature.bind(*self._arguments)
        except TypeError:
            raise Wrong(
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

    def _overdue(self, error: BaseException) -> Wrong:
        if self._dog.out_of_time:
            return Wrong(
                "too slow",
                f"I stopped after {TOTAL_SECONDS:g} seconds and {self._calls:,} calls: your "
                "function is too slow to test. Does it plot, or redo a long sum at every step?",
            )
        return Wrong(
            "endless loop",
            f"I stopped {self.last_call} after {CALL_SECONDS:g} seconds. It has far too much "
            f"to do, or it is in an endless loop.{self._line(error)}",
        )

    def _line(self, error: BaseException) -> str:
        """The last line of the student's own that was running."""
        own = getattr(self.value, "__globals__", None)
        steps = [s for s in traceback.walk_tb(error.__traceback__) if s[0].f_globals is own]
        if not steps:
            return ""
        (place,) = traceback.StackSummary.extract(iter(steps[-1:]))
        return f"\n\nIt was at line {place.lineno}, in `{place.name}`:\n    {place.line}"


def copied(argument: Any) -> Any:
    if isinstance(argument, list):
        return [copied(item) for item in argument]
    return argument.copy() if isinstance(argument, np.ndarray) else argument


def abridged(items: Any, written: Callable[[Any], str], most: int) -> str:
    """The first few items, as a list."""
    texts = [written(item) for item in items[:most]]
    if len(items) > most:
        texts.append("...")
    return f"[{', '.join(texts)}]"


def _typed(argument: Any) -> str:
    if isinstance(argument, np.random.Generator):
        return "rng"
    if callable(argument):
        return str(getattr(argument, "__name__", argument))
    if isinstance(argument, list | np.ndarray):
        return abridged(argument, _typed, 8)
    return f"{argument:.6g}" if isinstance(argument, float) else str(argument)
