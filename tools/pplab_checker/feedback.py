"""What a wrong answer is told: what was run, what was seen, and the cause if it is known."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

# A number in a message has three significant figures, as the sheets ask of a student. It gets more
# only to set it apart from another, and never so many that the errors of floats would show.
FEWEST_DIGITS = 3
MOST_DIGITS = 9

# How each kind of advice begins. Only the first two follow from what the answer did.
DIAGNOSIS = "Diagnosis:"
ABOUT_INPUT = "About this input:"
GENERAL_HINT = "I found no cause. Here is a general hint, perhaps on a step that you have right:"


class Wrong(Exception):
    """The error that a check raises to fail an answer.

    Parameters
    ----------
    fault : str
        The kind of failure in a few words, such as "wrong value". The class summary groups students
        by it, so use the same words for all who fail in this way.
    message : str
        What was seen, beside what is right.
    draw : callable, optional
        `draw(ax)` shows the failure on Matplotlib axes. The figure goes under the message.
    cause : str, optional
        Why the answer is wrong. Give it only where the evidence singles one out. The checker may
        find a surer cause, and tell that instead: see `pplab_checker.causes`.
    look : str, optional
        What to look at next. It is told, as a general hint, if nothing better is known.

    Attributes
    ----------
    ran : str
        What was run, if the failure took many calls. A single call stands in `message`.
    note : str
        What is special about the input on which the answer failed. `advising` sets it.
    place : str
        The student's line that was running, if the answer raised an error or was stopped.

    Notes
    -----
    Raise it in a `kit.custom` check. Any other error there counts as the check's own, and leaves
    the answer not checked. See "Add a question" in docs/teachers.md.

    Examples
    --------
    >>> wrong = Wrong("wrong value", "Twice 3 is not 9.", cause="That is the square.")
    >>> print(wrong.told())
    Twice 3 is not 9.
    <BLANKLINE>
    Diagnosis: That is the square.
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
        self.fault = fault
        self.message = message
        self.draw = draw
        self.cause = cause
        self.look = look
        self.ran = ""
        self.note = ""
        self.place = ""

    def told(self) -> str:
        """The text for the student: a paragraph each for the evidence, the advice and the line."""
        paragraphs = [f"{self.ran} {self.message}".strip()]
        if self.cause:
            paragraphs.append(f"{DIAGNOSIS} {self.cause}")
        if self.note:
            paragraphs.append(f"{ABOUT_INPUT} {self.note}")
        if self.look and not self.cause and not self.note:
            paragraphs.append(f"{GENERAL_HINT} {self.look}")
        if self.place:
            paragraphs.append(self.place)
        return "\n\n".join(paragraphs)


class Raised(Wrong):
    """The failure of an answer that raised `error`."""

    def __init__(self, error: BaseException, message: str) -> None:
        super().__init__(f"raised {type(error).__name__}", message)
        self.error = error


class Stopped(Wrong):
    """The failure of an answer that ran out of time, and so is not called again."""


class Unfit(Wrong):
    """The failure of an answer that is not what the sheet asks for, whatever its results.

    It gets no advice, because the message itself says what to change.
    """

    def told(self) -> str:
        """The message alone."""
        return self.message


class NotAttempted(Exception):
    """Raised if the answer is still the sheet's stub."""


@contextmanager
def advising(advice: str) -> Iterator[None]:
    """If the `with` block raises a `Wrong`, add `advice`, on what is special about its input."""
    try:
        yield
    except Wrong as wrong:
        wrong.note = f"{advice} {wrong.note}".strip()
        raise


def beside(seen: Any, right: Any, style: str = "g") -> tuple[str, str]:
    """Two numbers as text, with enough digits to tell them apart and to need no "e+".

    The style "%" writes shares as percentages. If no number of digits will do, as for two equal
    numbers, both are written as plain numbers with `MOST_DIGITS`.

    >>> beside(40.012, 40), beside(0.25, 0.5, "%")
    (('40.01', '40'), ('25.0%', '50.0%'))
    """
    for digits in range(FEWEST_DIGITS, MOST_DIGITS + 1):
        decimals = digits - 2  # of a percentage, which has up to two digits before its point
        spec = f".{decimals}%" if style == "%" else f",.{digits}g"
        seen_text, right_text = format(seen, spec), format(right, spec)
        has_exponent = "e+" in seen_text or "e+" in right_text
        if seen_text != right_text and not has_exponent:
            return seen_text, right_text
    return f"{seen:.{MOST_DIGITS}g}", f"{right:.{MOST_DIGITS}g}"


def written_alone(value: Any) -> str:
    """One number as text, with three significant figures, or more to avoid "e+": "1,234"."""
    text, _ = beside(value, 0)
    return text
