"""One student's marks, merged from all the notebooks that they handed in."""

from collections import Counter
from dataclasses import dataclass, field

from pplab.checks.folders import exercises
from pplab.checks.verdict import Verdict
from pplab.course.grading.entries import Unreadable
from pplab.course.grading.kernels import Cancelled, Kernels
from pplab.course.grading.running import Run, run_notebook
from pplab.course.grading.students import Student


@dataclass
class Marks:
    student: str
    verdicts: dict[str, Verdict] = field(default_factory=dict)  # whole sheets, in order
    notes: list[str] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)  # the notebooks that count

    @property
    def total(self) -> int:
        return sum(verdict.passed for verdict in self.verdicts.values())

    @property
    def sheets(self) -> list[str]:
        return sorted({exercises()[name].sheet for name in self.verdicts})

    @property
    def attempted_sheets(self) -> set[str]:
        return _attempted_sheets(self.verdicts)


def _attempted_sheets(verdicts: dict[str, Verdict]) -> set[str]:
    return {exercises()[v.name].sheet for v in verdicts.values() if v.status != "not attempted"}


def _shares(run: Run) -> dict[str, float]:
    """For each sheet, the share of its exercises that a notebook holds."""
    sizes = Counter(exercise.sheet for exercise in exercises().values())
    found = Counter(exercises()[name].sheet for name in run.verdicts)
    return {sheet: count / sizes[sheet] for sheet, count in found.items()}


def _counting(sheet: str, runs: list[Run], notes: list[str]) -> list[Run]:
    """The later copy of a sheet, and then any later scraps, which replace only what they answer.

    Answers that were pasted into another sheet, as helpers, count only if there is nothing else.
    """
    tried = [run for run in runs if sheet in _attempted_sheets(run.verdicts)]
    copies = [run for run in tried if _shares(run)[sheet] == max(_shares(run).values())]
    if len(copies) > 1:
        notes.append(f"{len(copies)} copies of sheet {sheet}: the later counts ({copies[-1].path})")
    whole = [i for i, run in enumerate(copies) if _shares(run)[sheet] >= 0.5]
    blank = [run for run in runs if sheet in _shares(run)]
    return copies[max(whole, default=0) :] or tried[-1:] or blank[-1:]


def mark_student(student: Student, kernels: Kernels) -> Marks:
    marks = Marks(student.name, notes=list(student.notes))
    runs = _run_all(student, kernels, marks.notes)
    for sheet in sorted({exercises()[name].sheet for run in runs for name in run.verdicts}):
        counting = _counting(sheet, runs, marks.notes)
        for run in (run for run in counting if run not in marks.runs):
            marks.runs.append(run)
            marks.notes += run.notes
        for name in (name for name, exercise in exercises().items() if exercise.sheet == sheet):
            missing = f"Nothing called `{name}` was found. Answers are found by their names."
            found = [run.verdicts[name] for run in counting if name in run.verdicts]
            real = [verdict for verdict in found if verdict.status != "not attempted"]
            marks.verdicts[name] = (real or found or [Verdict(name, "not attempted", missing)])[-1]
    for run in runs:
        if not run.verdicts:
            marks.notes += [*run.notes, f"{run.label} has no answer under an exercise's name"]
    if not runs and not marks.notes:
        marks.notes.append("no notebook was handed in")
    marks.notes += _reasons(marks.verdicts)
    return marks


def _run_all(student: Student, kernels: Kernels, notes: list[str]) -> list[Run]:
    """From the earliest to the latest. A file that cannot be run leaves a note."""
    runs = []
    for entry in sorted(student.entries, key=lambda entry: entry.saved):
        name = entry.parts[-1] or entry.parts[-2]
        try:
            if entry.problem:
                raise Unreadable(entry.problem)
            if entry.is_notebook:
                runs.append(run_notebook(entry, student.entries, kernels))
        except Unreadable as why:
            notes.append(f"{name} {why}")
        except Cancelled:
            raise
        except Exception as error:  # no submission may stop the batch
            notes.append(f"{name} could not be graded ({error!r}): mark it by hand")
    return runs


def _reasons(verdicts: dict[str, Verdict]) -> list[str]:
    """Why each 0 is a 0, and which answers lean on pplab."""
    reasons = [f"{v.name}: {v.fault}" for v in verdicts.values() if v.status == "failed"]
    if blank := [v.name for v in verdicts.values() if v.status == "not attempted"]:
        reasons.append(f"not attempted: {', '.join(blank)}")
    return reasons + [
        f"{v.name} calls pplab's own sampler" for v in verdicts.values() if v.used_pplab
    ]
