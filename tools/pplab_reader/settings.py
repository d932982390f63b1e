"""What the caller of `read_events` has declared about a file."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

from pplab.data.event_times import SECONDS
from pplab.model.arguments import as_nonnegative, shown


@dataclass
class Settings:
    column: Any
    unit: str
    dayfirst: bool | None
    window: Any
    decimal: str | None
    counts: Any
    format: str | None
    resolution: float | None

    def __post_init__(self) -> None:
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
    def named(self) -> tuple[str | int, ...]:
        """The columns that make up a time."""
        if self.column is None:
            return ()
        return tuple(self.column) if isinstance(self.column, tuple | list) else (self.column,)

    @property
    def counted(self) -> bool:
        return self.counts is not None and self.counts is not False
