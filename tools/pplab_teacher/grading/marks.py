"""One student's marks, merged from all the notebooks that they handed in."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pplab_checker.verdict import Verdict
from pplab_teacher.grading.drafts import MOST_DRAFTS
from pplab_teacher.grading.entries import Unreadable
from pplab_teacher.grading.explanations import reasons, remarks
from pplab_teacher.grading.kernels import Cancelled, Kernels
from pplab_teacher.grading.notes import ToDecide
from pplab_teacher.grading.running import Executor, execute
from pplab_teacher.grading.runs import Run, prepare
from pplab_teacher.grading.students import Student
from pplab_teacher.grading.written_answers import Written, written_in
from pplab_teacher.masters import Course

# A notebook with at least this share of a sheet's exercises replaces the earlier copies of that
# sheet. One with less is taken for a correction, and replaces only the answers that it holds.
WHOLE_SHEET_SHARE = 0.5
FILES_IN_A_NOTE = 5  # enough to show what was handed in, and few enough for a cell of grades.csv


@dataclass
class Marks:
    """One student's verdicts, written answers and notes."""

    student: str  # their name
    course: Course
    # A verdict on every exercise of each sheet that they handed in, in order.
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    # The names that their sheets ask for and that have no check here, such as written questions.
    later: list[str] = field(default_factory=list)
    written: dict[str, Written] = field(default_factory=dict)  # by the question's name
    notes: list[str] = field(default_factory=list)
    all_ran: bool = True  # False if the grader itself failed on a notebook
    runs: list[Run] = field(default_factory=list)  # the notebooks that count
    # The sheets that they handed in and attempted. A helper pasted from another is not that sheet.
    handed_in: set[str] = field(default_factory=set)

    @property
    def total(self) -> int:
        """The number of exercises that passed. Marks given by hand are not in it."""
        return sum(verdict.passed for verdict in self.verdicts.values())

    @property
    def sheets(self) -> list[str]:
        """The sheets on which the student has verdicts, even if these are all "not attempted"."""
        return self.course.sheets_of(self.verdicts)

    @property
    def attempted_sheets(self) -> list[str]:
        """The sheets on which the student attempted at least one exercise."""
        return _attempted_sheets(self.verdicts, self.course)


def mark_student(student: Student, kernels: Kernels, executor: Executor = execute) -> Marks:
    """Run all of a student's notebooks, and merge their results into one set of marks with notes.

    Written answers are collected too, but are not given their marks here.
    """
    course = kernels.course
    marks = Marks(student.name, course, notes=list(student.notes))
    runs, other_sheets = _run_notebooks(student, kernels, executor, marks)

    for sheet in _sheets_in(runs, course):
        _mark_sheet(sheet, runs, marks, has_id=bool(student.platform))
    for run in runs:
        _collect_written_answers(run, marks)
        _collect_names_marked_later(run, marks)

    for run in marks.runs:
        folder = run.entry.parts[:-1]
        manifest = student.manifests.get(folder, {})
        marks.notes += remarks(run, marks.verdicts, manifest, course)
    marks.notes += _notes_on_notebooks_without_answers(runs, course)
    marks.notes += _note_if_no_notebook(student)
    marks.notes += _note_if_only_other_sheets(other_sheets, runs)
    marks.notes += reasons(marks.verdicts)
    return marks


def _run_notebooks(
    student: Student, kernels: Kernels, executor: Executor, marks: Marks
) -> tuple[list[Run], list[str]]:
    """Run a student's notebooks, and return their results from the earliest saved to the latest.

    Also returns the sheets of the notebooks that were not run, because `--sheet` leaves them out.
    A file that cannot be read or run leaves a note in `marks`, and the others are still run.
    """
    runs = []
    other_sheets = []
    for entry in sorted(student.entries, key=lambda entry: entry.saved):
        # An entry that stands for a whole folder or zip has "" for its last part.
        name = entry.parts[-1] or entry.parts[-2]
        if entry.problem:
            marks.notes.append(ToDecide(f"{name} {entry.problem}"))
            continue
        if not entry.is_notebook:
            continue
        try:
            run = prepare(entry, student.entries, kernels.course)
            if _is_to_be_marked(run, kernels.course):
                executor(run, kernels)
                runs.append(run)
            else:
                other_sheets += kernels.course.sheets_of(run.asked)
        except Unreadable as why:
            marks.notes.append(ToDecide(f"{name} {why}"))
        except Cancelled:
            raise
        except Exception as error:  # No submission may stop the grading of the class.
            note = f"{name} could not be graded ({error!r}): grade again, or by hand"
            marks.notes.append(ToDecide(note))
            marks.all_ran = False
    return runs, other_sheets


def _is_to_be_marked(run: Run, course: Course) -> bool:
    """Whether a notebook is of a sheet that the teacher wants marked, or of no known sheet."""
    sheets = course.sheets_of(run.asked)
    if not sheets:  # Only running it will show what it answers.
        return True
    return any(course.wants(sheet) for sheet in sheets)


def _sheets_in(runs: list[Run], course: Course) -> list[str]:
    """The sheets on which any of these notebooks has a verdict, in order."""
    names: list[str] = []
    for run in runs:
        names += run.verdicts.keys()
    return course.sheets_of(names)


def _attempted_sheets(verdicts: Mapping[str, Verdict], course: Course) -> list[str]:
    """The sheets on which at least one of these verdicts is other than "not attempted"."""
    attempted = [name for name, verdict in verdicts.items() if verdict.status != "not attempted"]
    return course.sheets_of(attempted)


def _mark_sheet(sheet: str, runs: list[Run], marks: Marks, *, has_id: bool) -> None:
    """Add to `marks` a verdict on every exercise of a sheet, and the notebooks that they are from.

    `runs` are all the student's notebooks, from the earliest on. If several of them are copies of
    this sheet, a note says which counts. `has_id` says that a platform vouches for whose they are.
    """
    course = marks.course
    copies = [run for run in runs if _is_copy_of_sheet(run, sheet, course)]
    if copies:
        marks.handed_in.add(sheet)
    if len(copies) > 1:
        note = _note_on_copies(sheet, copies)
        may_be_several_peoples = len(copies) > MOST_DRAFTS and not has_id
        marks.notes.append(ToDecide(note) if may_be_several_peoples else note)
    counting = _runs_that_count(sheet, copies, runs, course)
    marks.runs += [run for run in counting if run not in marks.runs]
    for name in course.names_on(sheet):
        marks.verdicts[name] = _latest_verdict(name, counting)


def _is_copy_of_sheet(run: Run, sheet: str, course: Course) -> bool:
    """Whether a notebook attempts this sheet, and holds as large a share of it as of any other.

    So sheet 05 is no copy of sheet 02, even if an answer from 02 was pasted into it as a helper.
    """
    if sheet not in _attempted_sheets(run.verdicts, course):
        return False
    shares = course.shares(run.verdicts)
    return shares[sheet] == max(shares.values())


def _note_on_copies(sheet: str, copies: list[Run]) -> str:
    """The note which says that the last of several copies of a sheet counts."""
    last = copies[-1].entry
    last_but_one = copies[-2].entry
    how_many = f"{len(copies)} copies of sheet {sheet}"
    if last.saved > last_but_one.saved:
        return f"{how_many}: the later counts ({last.label})"
    return ToDecide(f"{how_many}: none is later, and this counts ({last.label})")


def _runs_that_count(sheet: str, copies: list[Run], runs: list[Run], course: Course) -> list[Run]:
    """The notebooks from which a sheet's verdicts are taken.

    `runs` are all the student's notebooks, and `copies` are those that are mainly this sheet. Both
    are in order from the earliest, as the result is.
    """
    # Copies of the sheet come before anything else.
    if copies:
        return _from_last_whole_copy(sheet, copies, course)
    # With no copy, the latest notebook counts that has an attempt pasted in among other work.
    attempting = [run for run in runs if sheet in _attempted_sheets(run.verdicts, course)]
    if attempting:
        return [attempting[-1]]
    # With no attempt anywhere, the latest notebook counts that has the sheet's blanks.
    holding = [run for run in runs if sheet in course.shares(run.verdicts)]
    return [holding[-1]]


def _from_last_whole_copy(sheet: str, copies: list[Run], course: Course) -> list[Run]:
    """The last whole copy of a sheet and the partial copies after it, or all if none is whole."""
    last_whole = 0
    for index, run in enumerate(copies):
        if course.shares(run.verdicts)[sheet] >= WHOLE_SHEET_SHARE:
            last_whole = index
    return copies[last_whole:]


def _latest_verdict(name: str, runs: list[Run]) -> Verdict:
    """The verdict on an exercise in the last of these notebooks that attempts it.

    If none attempts it, the verdict is "not attempted".
    """
    found = [run.verdicts[name] for run in runs if name in run.verdicts]
    attempted = [verdict for verdict in found if verdict.status != "not attempted"]
    if attempted:
        return attempted[-1]
    if found:
        return found[-1]
    message = f"Nothing called `{name}` was found. Answers are found by their names."
    return Verdict(name, "not attempted", message)


def _collect_written_answers(run: Run, marks: Marks) -> None:
    """Put a notebook's answers to the questions that are marked by hand into `marks.written`.

    They replace those from earlier notebooks. A blank answer replaces nothing, and is recorded only
    if its question is worth marks.
    """
    course = marks.course
    its_sheets = course.sheets_of([*run.asked, *run.verdicts])
    for name, question in course.questions.items():
        # A notebook of no known sheet is searched for every question.
        if its_sheets and question.sheet not in its_sheets:
            continue
        if not course.wants(question.sheet):
            continue
        written = written_in(run, question, course)
        if written is None:
            continue
        if written.own:
            marks.written[name] = written
        elif question.marks:
            earlier = marks.written.setdefault(name, written)
            earlier.added = written.added or earlier.added
        if written.own and question.marks:
            marks.handed_in.add(question.sheet)


def _collect_names_marked_later(run: Run, marks: Marks) -> None:
    """Add to `marks.later` each name that a notebook asks for and the course has no check for."""
    for name in run.asked:
        if name not in marks.course.exercises and name not in marks.later:
            marks.later.append(name)


def _notes_on_notebooks_without_answers(runs: list[Run], course: Course) -> list[str]:
    """A note on each notebook in which there is nothing to mark, after the notes from running it.

    A notebook that another one uses, as with `%run helpers.ipynb`, needs no answers of its own.
    """
    files_used: set[str] = set()
    for run in runs:
        files_used.update(parts[-1] for parts in run.files)
    notes = []
    for run in runs:
        has_work_marked_later = any(name not in course.exercises for name in run.asked)
        if run.verdicts or has_work_marked_later or run.label in files_used:
            continue
        notes += run.notes
        notes.append(ToDecide(f"{run.label} has no answer under an exercise's name"))
    return notes


def _note_if_only_other_sheets(other_sheets: list[str], runs: list[Run]) -> list[str]:
    """A list of one note if a student handed in the wrong sheet, and otherwise an empty list."""
    if runs or not other_sheets:
        return []
    return [ToDecide(f"handed in only sheet {' and '.join(sorted(set(other_sheets)))}")]


def _note_if_no_notebook(student: Student) -> list[str]:
    """A list of one note if a student handed in files but no notebook, and otherwise an empty list.

    A file that cannot be read may hold a notebook, and has a note of its own.
    """
    if not student.entries:
        return []
    if any(entry.is_notebook or entry.problem for entry in student.entries):
        return []
    files = ", ".join(entry.parts[-1] for entry in student.entries[:FILES_IN_A_NOTE])
    return [ToDecide(f"no notebook was handed in, only: {files or 'an empty folder'}")]
