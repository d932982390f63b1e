"""`progress`: a sheet's exercises, each with its verdict so far."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pplab_checker.checking import CHECKED
from pplab_checker.loading import Exercise, exercises

UNCHECKED = "not checked yet"
CHANGED = "changed since it was checked"


@dataclass(frozen=True, repr=False)
class Progress:
    """How each exercise of a sheet stands. `progress` returns one, which shows as a table.

    Attributes
    ----------
    states : dict
        Each exercise's name, in the sheet's order, with its state in words. That is the outcome of
        its latest check, such as "passed" or "not right yet: wrong mean", or else "not checked
        yet" or "changed since it was checked".

    Notes
    -----
    Lesson 00 has the first sheet that shows one, at its end.

    Examples
    --------
    >>> Progress({"poisson_pmf": "passed", "capacity": "not checked yet"})
    poisson_pmf  passed
    capacity     not checked yet
    1 of 2 passed.
    """

    states: dict[str, str]

    def __repr__(self) -> str:
        """A line for each exercise, and then how many have passed."""
        if not self.states:
            return "Nothing has been checked since the kernel started: run the cells above."
        width = max(map(len, self.states))
        lines = [f"{name:{width}}  {state}" for name, state in self.states.items()]
        passed = sum(state.startswith("passed") for state in self.states.values())
        return "\n".join([*lines, f"{passed} of {len(self.states)} passed."])


def progress() -> Progress:
    """List this sheet's exercises, each with the verdict of its latest `check`.

    It runs no check itself, and knows only of those that were run since the kernel started.

    Returns
    -------
    Progress
        A table with a line for each exercise. Its `states` holds the same as a dict. An answer that
        has changed since it was checked is listed as changed, and does not count as passed.

    Raises
    ------
    ValueError
        If the folder `checks` beside the notebook has a faulty file, or uses a name that is taken.

    Notes
    -----
    Lesson 00 has the first sheet that calls it, and every sheet ends with it.

    Examples
    --------
    >>> from pplab import check
    >>> _ = check("third_call", ...)
    >>> progress().states["third_call"]
    'not attempted'
    """
    known = exercises(Path("checks"))
    variables = sys._getframe(1).f_globals  # those of the notebook that called us
    sheets = _sheets_in_use(known, variables)
    listed = [name for name, exercise in known.items() if exercise.sheet in sheets]
    return Progress({name: _state(name, variables) for name in listed})


def _sheets_in_use(known: dict[str, Exercise], variables: dict[str, Any]) -> set[str]:
    """The names of the sheets that a notebook with these variables is working on.

    They are the sheets that have had an exercise checked. Before any check, they are the sheets
    that have an exercise named like one of the variables.
    """
    checked = {exercise.sheet for name, exercise in known.items() if name in CHECKED}
    if checked:
        return checked
    defined = set()
    for name, exercise in known.items():
        # NumPy has a `split` of its own, which is no answer to the exercise of that name.
        if name in variables and variables[name] is not getattr(np, name, None):
            defined.add(exercise.sheet)
    return defined


def _state(name: str, variables: dict[str, Any]) -> str:
    """How the exercise `name` stands, in words, in a notebook that has these variables."""
    if name not in CHECKED:
        return UNCHECKED
    verdict, value_at_check = CHECKED[name]
    if not _is_same_answer(value_at_check, variables.get(name)):
        return CHANGED
    if verdict.status == "failed":
        return f"not right yet: {verdict.fault}"
    if verdict.used_pplab:
        return f"{verdict.status}, but it calls pplab's own sampler"
    return verdict.status


def _is_same_answer(earlier: Any, current: Any) -> bool:
    """Whether two values are one and the same object, or are numbers that are written alike.

    Running a cell again makes a new object. That counts as a change for a function, and not for a
    number that comes out the same.
    """
    if current is earlier:
        return True
    return isinstance(current, float | int) and repr(current) == repr(earlier)
