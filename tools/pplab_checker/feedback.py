"""What a wrong answer is told: what was run, what was seen, and the cause if it is known."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


class Wrong(Exception):
    """The answer is wrong. `message` says what was seen, and `draw(ax)`, if given, shows it.

    Give a `cause` only where the evidence singles it out. `look` says what to look at next, and is
    told if no cause is found.
    """

    def __init__(
        self,
        fault: str,
        message: str,
        draw: Callable[[Any], None] | None = None,
        *,
        cause: str = "",
        look: str = "",
    ) -> None:
        super().__init__(message)
        self.fault, self.message, self.draw = fault, message, draw
        self.cause, self.look = cause, look
        self.ran = ""  # for many runs; a single call stands in the message
        self.place = ""  # the student's line that was running

    def told(self) -> str:
        evidence = " ".join(filter(None, [self.ran, self.message]))
        return "\n\n".join(filter(None, [evidence, self._advice(), self.place]))

    def _advice(self) -> str:
        return self.cause or self.look


class Raised(Wrong):
    """The answer raised `error`."""

    def __init__(self, error: BaseException, message: str) -> None:
        super().__init__(f"raised {type(error).__name__}", message)
        self.error = error

    def _advice(self) -> str:
        """The cause is one of Python, and so leaves room for a word on the input."""
        return f"{self.cause} {self.look}".strip()


class Stopped(Wrong):
    """The answer ran out of time, and so is not called again."""


class Unfit(Wrong):
    """The answer is not what the sheet asks for, whatever its results. It needs no other advice."""

    def _advice(self) -> str:
        return ""


class NotAttempted(Exception):
    """The answer is still the sheet's stub."""


@contextmanager
def advising(advice: str) -> Iterator[None]:
    """Say first what to look at, if something goes wrong inside."""
    try:
        yield
    except Wrong as wrong:
        wrong.look = f"{advice} {wrong.look}".strip()
        raise


def beside(seen: Any, right: Any, style: str = "g") -> tuple[str, str]:
    """Two numbers, with enough digits to tell them apart. The style "%" is for shares."""
    for digits in range(3, 10):
        spec = f".{digits - 2}%" if style == "%" else f",.{digits}g"
        if "e+" not in format(seen, spec) + format(right, spec):
            pair = format(seen, spec), format(right, spec)
            if pair[0] != pair[1]:
                return pair
    return f"{seen:.9g}", f"{right:.9g}"
