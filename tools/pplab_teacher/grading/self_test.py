"""Trying a teacher's checks on the teacher's own work, so that no student answers for their faults.

A master must get every mark, and its blank sheet none.
"""

import io
from collections import Counter
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from pplab_checker.checking import judge
from pplab_checker.loading import Exercise
from pplab_teacher.grading.entries import Entry, entries_of
from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.running import Executor, execute, run_notebook
from pplab_teacher.masters import Course, Master, masters_in, own_exercises
from pplab_teacher.sheets import names_asked

NONSENSE = -8765.4321  # a number that is most unlikely to be the answer to anything


def try_masters(folder: Path, kernels: Kernels, executor: Executor = execute) -> None:
    """Test a course folder's own checks against its masters. Raises ValueError at the first fault.

    Each check must belong to one master, reject nonsense, and pass that master's answer. A master
    is run only if its sheet is among those to be marked.
    """
    course = kernels.course
    own = own_exercises(folder)
    masters = masters_in(folder)
    times_asked: Counter[str] = Counter()
    for master in masters:
        times_asked.update(master.asked)

    for name in own:
        _require_one_master(name, course.exercises[name], times_asked[name])
        _require_nonsense_to_fail(name, course.exercises[name])
    for master in masters:
        _require_checks_to_exist(master, folder / "solutions" / "checks", course)
        own_in_master = [name for name in master.asked if name in own]
        if any(course.wants(sheet) for sheet in course.sheets_of(own_in_master)):
            _require_every_mark(master.path, own_in_master, kernels, executor)


def _require_one_master(name: str, exercise: Exercise, masters_asking: int) -> None:
    """Raise ValueError unless exactly one master asks for this exercise."""
    if masters_asking == 0:
        raise ValueError(
            f"{exercise.file} has a check for {name}, but no master has "
            f'a cell with check("{name}", {name}): add one, or delete the check.'
        )
    if masters_asking > 1:
        raise ValueError(f"two exercises are called {name!r}, in two masters: rename one.")


def _require_nonsense_to_fail(name: str, exercise: Exercise) -> None:
    """Raise ValueError if an exercise's check passes a function that returns only nonsense."""
    if judge(name, exercise, lambda *_: NONSENSE).passed:
        raise ValueError(
            f"the check of {name} passes a function that always returns {NONSENSE}, so it has "
            "a fault. Is a `raise` missing before `kit.Wrong`?"
        )


def _require_checks_to_exist(master: Master, checks: Path, course: Course) -> None:
    """Raise ValueError if a master calls a check that the course lacks.

    `checks` is the master's folder of checks. If there is no such folder, nothing is required.
    """
    unknown = [name for name in master.asked if name not in course.exercises]
    if unknown and checks.is_dir():
        raise ValueError(
            f"{master.path} asks for a check called {unknown[0]!r}, which is in no file "
            f"{checks / 'sheet_NAME.py'}."
        )


def _require_every_mark(
    master: Path, names: list[str], kernels: Kernels, executor: Executor
) -> None:
    """Run a master as if a student had handed it in. Raise ValueError unless all `names` pass."""
    (entry,) = entries_of(master)
    verdicts = run_notebook(entry, [], kernels, executor).verdicts
    for name in names:
        if name not in verdicts or not verdicts[name].passed:
            raise ValueError(
                f"the answer to {name} in {master} does not pass its own check in "
                f"{kernels.course.exercises[name].file}, so one of the two has a fault.\n\n"
                f"{verdicts.get(name, 'Nothing in the master has that name.')}"
            )


def try_blank(folder: Path, file: str, sheet: NotebookNode, kernels: Kernels) -> None:
    """Run a blank sheet, and raise ValueError if it passes any exercise that it asks for.

    `file` is the sheet's file name. A sheet with none of the course folder's own exercises is not
    run.
    """
    asked = names_asked(cell.source for cell in sheet.cells)
    if set(asked).isdisjoint(own_exercises(folder)):
        return
    content = nbformat.writes(sheet).encode()
    entry = Entry(parts=(file,), size=len(content), saved=0, source=lambda: io.BytesIO(content))
    verdicts = run_notebook(entry, [], kernels).verdicts
    for name, verdict in verdicts.items():
        if verdict.passed and name in asked:
            raise ValueError(
                f"the blank sheet {file} would pass the check of {name}. Either the answer is not "
                "between '### BEGIN SOLUTION' and '### END SOLUTION', or the check tests nothing."
            )
