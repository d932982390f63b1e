"""Trying a teacher's checks on the teacher's own work, so that no student answers for their faults.

A master must get every mark, and its blank sheet none.
"""

import io
from collections import Counter
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from pplab.checks.folders import exercises
from pplab.course.grading.entries import Entry, entries_of
from pplab.course.grading.kernels import Kernels
from pplab.course.grading.running import run_notebook
from pplab.course.masters import masters_in
from pplab.course.sheets import names_asked


def own_exercises(folder: Path) -> list[str]:
    """Those that come with this course folder, and not with pplab."""
    installed = exercises()
    return [name for name in exercises(folder / "solutions" / "checks") if name not in installed]


def try_masters(folder: Path, kernels: Kernels) -> None:
    own, masters = own_exercises(folder), masters_in(folder)
    times_asked = Counter(name for master in masters for name in master.asked)
    for name in own:
        if not times_asked[name]:
            raise ValueError(
                f"{kernels.course.exercises[name].file} has a check for {name}, but no master has "
                f'a cell with check("{name}", {name}): add one, or delete the check.'
            )
        if times_asked[name] > 1:
            raise ValueError(f"two exercises are called {name!r}, in two masters: rename one.")
    for master in masters:
        unknown = [name for name in master.asked if name not in kernels.course.exercises]
        if unknown and (folder / "solutions" / "checks").is_dir():
            raise ValueError(
                f"{master.path} asks for a check called {unknown[0]!r}, which is in no file "
                f"{folder / 'solutions' / 'checks' / 'sheet_NAME.py'}."
            )
        if names := [name for name in master.asked if name in own]:
            _require_every_mark(master.path, names, kernels)


def _require_every_mark(master: Path, names: list[str], kernels: Kernels) -> None:
    (entry,) = entries_of(master)
    verdicts = run_notebook(entry, [], kernels).verdicts
    for name in names:
        if not verdicts.get(name):
            raise ValueError(
                f"the answer to {name} in {master} does not pass its own check in "
                f"{kernels.course.exercises[name].file}, so one of the two has a fault.\n\n"
                f"{verdicts.get(name, 'Nothing in the master has that name.')}"
            )


def try_blank(folder: Path, file: str, sheet: NotebookNode, kernels: Kernels) -> None:
    asked = names_asked(cell.source for cell in sheet.cells)
    if not set(asked) & set(own_exercises(folder)):
        return
    content = nbformat.writes(sheet).encode()
    entry = Entry((file,), len(content), 0, lambda: io.BytesIO(content))
    for name, verdict in run_notebook(entry, [], kernels).verdicts.items():
        if verdict.passed and name in asked:
            raise ValueError(
                f"the blank sheet {file} would pass the check of {name}. Either the answer is not "
                "between '### BEGIN SOLUTION' and '### END SOLUTION', or the check tests nothing."
            )
