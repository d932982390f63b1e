"""One student's marks, merged from all the notebooks that they handed in."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pplab.checks.verdict import Verdict
from pplab.course.grading.entries import Unreadable
from pplab.course.grading.kernels import Cancelled, Kernels
from pplab.course.grading.running import Run, run_notebook
from pplab.course.grading.students import Student
from pplab.course.masters import Course


@dataclass
class Marks:
    student: str
    course: Course
    verdicts: dict[str, Verdict] = field(default_factory=dict)  # whole sheets, in order
    later: list[str] = field(default_factory=list)  # asked on a sheet, and with no check here
    notes: list[str] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)  # the notebooks that count

    @property
    def total(self) -> int:
        return sum(verdict.passed for verdict in self.verdicts.values())

    @property
    def sheets(self) -> list[str]:
        return self.course.sheets_of(self.verdicts)

    @property
    def attempted_sheets(self) -> list[str]:
        return self.course.sheets_of(_attempted(self.verdicts.values()))


def _attempted(verdicts: Iterable[Verdict]) -> list[str]:
    return [verdict.name for verdict in verdicts if verdict.status != "not attempted"]


def _counting(sheet: str, runs: list[Run], marks: Marks) -> list[Run]:
    """The later copy of a sheet, and then any later scraps, which replace only what they answer.

    Answers that were pasted into another sheet, as helpers, count only if there is nothing else.
    """
    course = marks.course
    holding = [run for run in runs if sheet in course.shares(run.verdicts)]
    tried = [r for r in holding if sheet in course.sheets_of(_attempted(r.verdicts.values()))]
    copies: list[Run] = []
    last_whole = 0
    for run in tried:
        shares = course.shares(run.verdicts)
        if shares[sheet] == max(shares.values()):
            if shares[sheet] >= 0.5:
                last_whole = len(copies)
            copies.append(run)
    if len(copies) > 1:
        later = copies[-1].path
        marks.notes.append(f"{len(copies)} copies of sheet {sheet}: the later counts ({later})")
    return copies[last_whole:] or tried[-1:] or holding[-1:]


def _verdict(name: str, counting: list[Run]) -> Verdict:
    """The latest real attempt."""
    found = [run.verdicts[name] for run in counting if name in run.verdicts]
    real = [verdict for verdict in found if verdict.status != "not attempted"]
    missing = f"Nothing called `{name}` was found. Answers are found by their names."
    return (real or found or [Verdict(name, "not attempted", missing)])[-1]


def mark_student(student: Student, kernels: Kernels) -> Marks:
    course = kernels.course
    marks = Marks(student.name, course, notes=list(student.notes))
    runs = _run_all(student, kernels, marks.notes)
    for sheet in course.sheets_of(name for run in runs for name in run.verdicts):
        counting = _counting(sheet, runs, marks)
        for run in counting:
            if run not in marks.runs:
                marks.runs.append(run)
                marks.notes += run.notes
        for name in course.names_on(sheet):
            marks.verdicts[name] = _verdict(name, counting)
    for run in runs:
        later = [name for name in run.asked if name not in course.exercises]
        marks.later += [name for name in later if name not in marks.later]
        if not run.verdicts and not later:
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
    reasons = [f"{v.name}: {v.fault}" for v in verdicts.values() if v.fault]
    if blank := [v.name for v in verdicts.values() if v.status == "not attempted"]:
        reasons.append(f"not attempted: {', '.join(blank)}")
    return reasons + [
        f"{v.name} calls pplab's own sampler" for v in verdicts.values() if v.used_pplab
    ]
