"""`progress`: a sheet's exercises, each with its verdict so far."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pplab_checker.checking import CHECKED
from pplab_checker.loading import exercises

UNCHECKED, CHANGED = "not checked yet", "changed since it was checked"


@dataclass(frozen=True, repr=False)
class Progress:
    states: dict[str, str]  # by exercise

    def __repr__(self) -> str:
        if not self.states:
            return "Nothing has been checked since the kernel started: run the cells above."
        width = max(map(len, self.states))
        lines = [f"{name:{width}}  {state}" for name, state in self.states.items()]
        passed = sum(state.startswith("passed") for state in self.states.values())
        return "\n".join([*lines, f"{passed} of {len(self.states)} passed."])


def progress() -> Progress:
    """This sheet's exercises, each with the verdict of its latest `check`. It runs no check.

    >>> from pplab import check
    >>> _ = check("third_call", ...)
    >>> progress().states["third_call"]
    'not attempted'
    """
    known, names = exercises(Path("checks")), sys._getframe(1).f_globals
    checked = [name for name in known if name in CHECKED]
    # NumPy has a `split` of its own.
    defined = [name for name in known.keys() & names if names[name] is not getattr(np, name, None)]
    sheets = {known[name].sheet for name in checked or defined}
    return Progress({name: _state(name, names) for name in known if known[name].sheet in sheets})


def _state(name: str, names: dict[str, Any]) -> str:
    if name not in CHECKED:
        return UNCHECKED
    verdict, named = CHECKED[name]
    now = names.get(name)
    if named is not now and not (isinstance(now, float | int) and repr(now) == repr(named)):
        return CHANGED
    if verdict.status == "failed":
        return f"not right yet: {verdict.fault}"
    return verdict.status + (", but it calls pplab's own sampler" if verdict.used_pplab else "")
