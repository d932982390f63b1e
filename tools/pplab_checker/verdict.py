"""What `check` returns."""

import base64
import html
import re
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

Status: TypeAlias = Literal["passed", "failed", "not attempted", "not checked"]

BROKE_DOWN = "its check broke down"  # the fault of a verdict that is "not checked"
COLOURS = {"passed": "#009E73", "failed": "#D55E00"}
GREY = "#8C8C8C"


@dataclass(frozen=True, repr=False)
class Verdict:
    """Whether an answer is right and, if not, why. `str(verdict)` is the feedback."""

    name: str
    status: Status
    message: str
    figure: bytes | None = None  # a PNG
    fault: str = ""  # the kind of failure in a few words, the same for all who make it
    used_pplab: bool = False  # whether the answer called one of pplab's samplers
    arguments: tuple[Any, ...] = field(default=(), compare=False)  # of the call that failed

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self.message}"

    def _heading(self) -> str:
        return f"{self.name}: {'not right yet' if self.status == 'failed' else self.status}."

    def _repr_html_(self) -> str:
        text = re.sub(r"`([^`\n]+)`", r"<code>\1</code>", html.escape(self.message))
        colour, picture = COLOURS.get(self.status, GREY), ""
        if self.figure:
            source = f"data:image/png;base64,{base64.b64encode(self.figure).decode()}"
            alt = "What your function returned, beside what theory expects."
            picture = f'<img src="{source}" alt="{alt}" width="480" style="max-width: 100%">'
        return (
            f'<div style="border-left: 4px solid {colour}; padding: 0.3em 0.8em">'
            f"<strong>{html.escape(self._heading())}</strong>"
            f'<div style="white-space: pre-wrap">{text}</div>{picture}</div>'
        )

    __html__ = _repr_html_  # which tells a template that this is escaped already
