"""Which of the student's own lines was running: at an error, or for most of the time."""

import traceback
from collections import Counter
from collections.abc import Iterable
from types import FrameType
from typing import Any


class StudentLines:
    """The lines of a student's function, and of the helpers in its notebook.

    A line is the student's if it shares its global variables with the function, as all the cells of
    a notebook do. So time that is spent inside NumPy or SciPy counts for the line that called them.
    """

    def __init__(self, function: Any) -> None:
        self._notebook = getattr(function, "__globals__", None)
        self._glimpses: Counter[str] = Counter()

    def owns(self, frame: FrameType) -> bool:
        """Whether this frame runs the student's code."""
        return frame.f_globals is self._notebook

    def of_error(self, error: BaseException) -> str:
        """The student's last line in an error's traceback, in words, or "" if it has none."""
        innermost_first = reversed(list(traceback.walk_tb(error.__traceback__)))
        line = self._first_own(innermost_first)
        return f"It was at {line}" if line else ""

    def glimpse(self, frame: FrameType) -> None:
        """Note which of the student's lines is running. The watchdog calls this at every tick."""
        if line := self._first_own(traceback.walk_stack(frame)):
            self._glimpses[line] += 1

    def busiest(self) -> str:
        """The line that was glimpsed most often, with its share of the time, or "" if none was."""
        if not self._glimpses:
            return ""
        ((line, times),) = self._glimpses.most_common(1)
        return f"About {times / self._glimpses.total():.0%} of its time went on {line}"

    def _first_own(self, steps: Iterable[tuple[FrameType, int]]) -> str:
        """The first of these (frame, line number) that is the student's, with its code, or ""."""
        for frame, number in steps:
            if self.owns(frame) and number is not None:
                (place,) = traceback.StackSummary.extract(iter([(frame, number)]))
                return f"line {place.lineno}, in `{place.name}`:\n    {place.line}"
        return ""
