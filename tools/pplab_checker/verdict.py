"""What `check` returns."""

import base64
import html
import re
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from pplab_checker.feedback import ABOUT_INPUT, DIAGNOSIS, GENERAL_HINT

Status: TypeAlias = Literal["passed", "failed", "not attempted", "not checked"]

BROKE_DOWN = "its check broke down"  # the fault of a verdict that is "not checked"
COLOURS = {"passed": "#009E73", "failed": "#D55E00"}  # a green and a red for colour-blind readers
GREY = "#8C8C8C"  # for the other two statuses
CODE_IN_BACKTICKS = re.compile(r"`([^`\n]+)`")  # such as `np.sort`, within one line
# What follows from the answer stands out, on a tint. A general hint is set apart, and recedes.
FINDING_STYLE = "background: rgba(213, 94, 0, 0.12); padding: 0.3em 0.5em"
HINT_STYLE = f"font-style: italic; border-top: 1px dashed {GREY}; padding-top: 0.3em"


@dataclass(frozen=True, repr=False)
class Verdict:
    """Whether an answer is right and, if not, why. `check` returns one.

    A notebook shows it as a box of feedback, and `str(verdict)` is the same as plain text. In an
    `if`, it counts as true only if the answer passed.

    Attributes
    ----------
    name : str
        The exercise's name.
    status : str
        "passed", "failed", "not attempted", or "not checked" if the check itself broke down.
    message : str
        The feedback, without its heading.
    figure : bytes or None
        A PNG picture of the failure, if there is one.
    fault : str
        The kind of failure in a few words, such as "wrong mean", which are the same for all who
        fail in that way. It is empty if the answer passed or was not attempted.
    used_pplab : bool
        Whether the answer called one of pplab's own samplers.
    arguments : tuple
        The arguments of the call that failed, so that you can make that call yourself.
    passed : bool
        Whether `status` is "passed".

    Notes
    -----
    Lesson 00 has the first sheet that shows one, under each `check` cell.

    Examples
    --------
    >>> from pplab import check
    >>> verdict = check("third_call", 0.9)
    >>> verdict.passed, verdict.status, verdict.fault
    (False, 'failed', 'wrong value')
    """

    name: str
    status: Status
    message: str
    figure: bytes | None = None
    fault: str = ""
    used_pplab: bool = False
    arguments: tuple[Any, ...] = field(default=(), compare=False)

    @property
    def passed(self) -> bool:
        """Whether the answer is right."""
        return self.status == "passed"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self.message}"

    def _heading(self) -> str:
        """The first line of the feedback, such as "method_1: passed."."""
        if self.status == "failed":
            return f"{self.name}: not right yet."
        return f"{self.name}: {self.status}."

    def _repr_html_(self) -> str:
        """The box that a notebook shows: heading, message and figure, beside a coloured bar."""
        text = "".join(map(_paragraph_as_html, self.message.split("\n\n")))
        colour = COLOURS.get(self.status, GREY)
        picture = ""
        if self.figure:
            source = f"data:image/png;base64,{base64.b64encode(self.figure).decode()}"
            alt = "What your function returned, beside what theory expects."
            picture = f'<img src="{source}" alt="{alt}" width="480" style="max-width: 100%">'
        return (
            f'<div style="border-left: 4px solid {colour}; padding: 0.3em 0.8em">'
            f"<strong>{html.escape(self._heading())}</strong>{text}{picture}</div>"
        )

    __html__ = _repr_html_  # which tells a template that this is escaped already


def _paragraph_as_html(paragraph: str) -> str:
    """One paragraph of a message, escaped, in the style of its kind."""
    text = CODE_IN_BACKTICKS.sub(r"<code>\1</code>", html.escape(paragraph))
    style = ""
    if paragraph.startswith((DIAGNOSIS, ABOUT_INPUT)):
        label, rest = text.split(":", maxsplit=1)
        text, style = f"<strong>{label}:</strong>{rest}", FINDING_STYLE
    elif paragraph.startswith(GENERAL_HINT):
        style = HINT_STYLE
    return f'<div style="white-space: pre-wrap; margin: 0.5em 0; {style}">{text}</div>'
