"""Trying a teacher's checks on the teacher's own work, so that no student answers for their faults.

A master must get every mark, and its blank sheet none.
"""

import io
from collections import Counter
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from pplab_checker.checking import judge
from pplab_teacher.grading.entries import Entry, entries_of
from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.running import Executor, execute, run_notebook
from pplab_teacher.masters import masters_in, own_exercises
from pplab_teacher.sheets import names_asked

NONSENSE = -8765.4321


def try_masters(folder: Path, kernels: Kernels, executor: Executor = execute) -> None:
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
        if judge(name, kernels.course.exercises[name], lambda *_: NONSENSE):
            raise ValueError(
                f"the check of {name} passes a function that always returns {NONSENSE}, so it has "
                "a fault. Is a `raise` missing before `kit.Wrong`?"
            )
    for master in masters:
        unknown = [name for name in master.asked if name not in kernels.course.exercises]
        if unknown and (folder / "solutions" / "checks").is_dir():
            raise ValueError(
                f"{master.path} asks for a check called {unknown[0]!r}, which is in no file "
                f"{folder / 'solutions' / 'checks' / 'sheet_NAME.py'}."
            )
        names = [name for name in master.asked if name in own]
        if any(map(kernels.course.wants, kernels.course.sheets_of(names))):
            _require_every_mark(master.path, names, kernels, executor)


def _require_every_mark(
    master: Path, names: list[str], kernels: Kernels, executor: Executor
) -> None:
    (entry,) = entries_of(master)
    verdicts = run_notebook(entry, [], kernels, executor).verdicts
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
