"""What the caller of `read_events` has declared about a file."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

from pplab.data.event_times import SECONDS
from pplab.model.arguments import as_nonnegative, shown


@dataclass
class Settings:
    """The arguments of `read_events`, which its docstring explains, checked as they are stored."""

    column: Any
    unit: str
    dayfirst: bool | None
    window: Any
    decimal: str | None
    counts: Any
    format: str | None
    resolution: float | None

    def __post_init__(self) -> None:
        """Refuse an argument that could suit no file, and put `unit` in the singular."""
        if not isinstance(self.unit, str) or self.unit.removesuffix("s") not in SECONDS:
            raise ValueError(f"unit = {shown(self.unit)} is not known: pass one of {[*SECONDS]}.")
        self.unit = self.unit.removesuffix("s")
        if self.dayfirst not in (None, True, False):
            raise ValueError(f"dayfirst = {shown(self.dayfirst)}: pass True, False or None.")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal = {shown(self.decimal)}: pass '.', ',' or None.")
        if self.counts is True or not isinstance(self.counts, str | Integral | None):
            raise ValueError(
                f"counts = {shown(self.counts)}: pass the name or the position of one column, or "
                "False if each row is one event."
            )
        if not isinstance(self.format, str | None):
            raise ValueError(f"format = {shown(self.format)} is not text: pass one like '%H:%M'.")
        if self.resolution is not None:
            self.resolution = as_nonnegative("resolution", self.resolution)

    @property
    def named_columns(self) -> tuple[str | int, ...]:
        """The names or positions in `column`, as a tuple. It is empty if the caller gave none."""
        if self.column is None:
            return ()
        if isinstance(self.column, tuple | list):
            return tuple(self.column)
        return (self.column,)

    @property
    def has_counts(self) -> bool:
        """Whether the caller gave a column of counts, which may be the one at position 0."""
        return self.counts is not None and self.counts is not False
