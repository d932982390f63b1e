"""One student's marks, merged from all the notebooks that they handed in."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pplab_checker.verdict import Verdict
from pplab_teacher.grading.by_hand import Written, written_in
from pplab_teacher.grading.entries import Unreadable
from pplab_teacher.grading.explanations import reasons, remarks
from pplab_teacher.grading.kernels import Cancelled, Kernels
from pplab_teacher.grading.running import Executor, Run, execute, prepare
from pplab_teacher.grading.students import Student
from pplab_teacher.masters import Course


@dataclass
class Marks:
    student: str
    course: Course
    verdicts: dict[str, Verdict] = field(default_factory=dict)  # whole sheets, in order
    later: list[str] = field(default_factory=list)  # asked on a sheet, and with no check here
    written: dict[str, Written] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    all_ran: bool = True  # False if the grader itself failed on a notebook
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
        last = copies[-1].entry
        which = "the later" if last.saved > copies[-2].entry.saved else "none is later, and this"
        marks.notes.append(f"{len(copies)} copies of sheet {sheet}: {which} counts ({last.label})")
    return copies[last_whole:] or tried[-1:] or holding[-1:]


def _verdict(name: str, counting: list[Run]) -> Verdict:
    """The latest real attempt."""
    found = [run.verdicts[name] for run in counting if name in run.verdicts]
    real = [verdict for verdict in found if verdict.status != "not attempted"]
    missing = f"Nothing called `{name}` was found. Answers are found by their names."
    return (real or found or [Verdict(name, "not attempted", missing)])[-1]


def mark_student(student: Student, kernels: Kernels, executor: Executor = execute) -> Marks:
    course = kernels.course
    marks = Marks(student.name, course, notes=list(student.notes))
    runs = _run_all(student, kernels, executor, marks)
    for sheet in course.sheets_of(name for run in runs for name in run.verdicts):
        counting = _counting(sheet, runs, marks)
        marks.runs += [run for run in counting if run not in marks.runs]
        for name in course.names_on(sheet):
            marks.verdicts[name] = _verdict(name, counting)
    for run in marks.runs:
        manifest = student.manifests.get(run.entry.parts[:-1], {})
        marks.notes += [*run.notes, *remarks(run, marks.verdicts, manifest, course)]

    helpers = {parts[-1] for run in runs for parts in run.files}
    for run in runs:
        _take_written(run, marks)
        later = [name for name in run.asked if name not in course.exercises]
        marks.later += [name for name in later if name not in marks.later]
        if not (run.verdicts or later or run.label in helpers):
            marks.notes += [*run.notes, f"{run.label} has no answer under an exercise's name"]
    if student.entries and not any(e.is_notebook or e.problem for e in student.entries):
        files = ", ".join(entry.parts[-1] for entry in student.entries[:5])
        marks.notes.append(f"no notebook was handed in, only: {files or 'an empty folder'}")
    marks.notes += reasons(marks.verdicts)
    return marks


def _take_written(run: Run, marks: Marks) -> None:
    """A later answer replaces an earlier one, unless it is blank."""
    sheets = marks.course.sheets_of([*run.asked, *run.verdicts])
    for name, question in marks.course.questions.items():
        on_its_sheet = question.sheet in sheets or not sheets
        written = written_in(run, question) if on_its_sheet else None
        if written is None or not marks.course.wants(question.sheet):
            continue
        if not written.is_blank or (question.marks and name not in marks.written):
            marks.written[name] = written


def _run_all(student: Student, kernels: Kernels, executor: Executor, marks: Marks) -> list[Run]:
    """From the earliest to the latest. A file that cannot be run leaves a note."""
    course, runs = kernels.course, []
    for entry in sorted(student.entries, key=lambda entry: entry.saved):
        name = entry.parts[-1] or entry.parts[-2]
        try:
            if entry.problem:
                raise Unreadable(entry.problem)
            if not entry.is_notebook:
                continue
            run = prepare(entry, student.entries, course)
            sheets = course.sheets_of(run.asked)
            if not sheets or any(map(course.wants, sheets)):
                executor(run, kernels)
                runs.append(run)
        except Unreadable as why:
            marks.notes.append(f"{name} {why}")
        except Cancelled:
            raise
        except Exception as error:  # no submission may stop the batch
            marks.notes.append(f"{name} could not be graded ({error!r}): grade again, or by hand")
            marks.all_ran = False
    return runs
