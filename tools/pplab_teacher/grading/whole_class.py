"""Grading a class, a student to a core. Whatever is refused is refused before a notebook runs."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from tqdm import tqdm

from pplab.model.arguments import as_positive, as_whole
from pplab_teacher.grading.by_hand import HandMarks
from pplab_teacher.grading.cache import RunCache
from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.limits import OPEN_FILES
from pplab_teacher.grading.marks import Marks, mark_student
from pplab_teacher.grading.reports import Row, page_names, write_feedback, write_tables
from pplab_teacher.grading.roster import Person, Roster
from pplab_teacher.grading.self_test import try_masters
from pplab_teacher.grading.students import Student, find_students
from pplab_teacher.masters import load_course

NOTE_CHARACTERS = 200  # of a student's notes that are printed. grades.csv has them in full.


def grade(
    paths: Sequence[Path],
    out: Path,
    seconds: float,
    *,
    courses: Sequence[Path] = (),
    sheets: Sequence[str] = (),
    jobs: int | None = None,
    roster: Roster | None = None,
) -> tuple[list[Row], list[str]]:
    """Grade the submissions in `paths`, and write the tables and pages into the folder `out`.

    Returns a row for each student, and the names of the files that were nobody's. `seconds` is
    `--timeout`, and the other arguments are `--course`, `--sheet`, `--jobs` and `--roster`.
    """
    course = load_course(courses, sheets)
    students, strays = find_students(paths, out, course)
    if not students:
        raise FileNotFoundError(f"no notebook or zip was found in {', '.join(map(str, paths))}.")

    # The pages are named before the roster renames anyone, so that a roster does not change them.
    titles = {student.key: _page_title(student) for student in students}
    people = roster.enrol(students, strays) if roster else {}
    for student in students:  # The roster has added those who handed in nothing.
        titles.setdefault(student.key, _page_title(student))
    pages = dict(zip(titles.keys(), page_names(list(titles.values())), strict=True))

    kernels = Kernels(as_positive("--timeout", seconds), course)
    workers = _workers(jobs)
    hand_marks = HandMarks(out / "by_hand.csv")
    _require_writable(out, roster)
    cache = RunCache(out / ".runs", kernels)

    def grade_student(student: Student) -> Row:
        """Mark one student, count their marks by hand, and write their feedback page."""
        marks = mark_student(student, kernels, cache.execute)
        _note_unknown_exercises(marks)
        marks.notes += hand_marks.take_in(student.key, marks.written.values())
        return write_feedback(marks, out, pages[student.key], student.id)

    # On an error or Ctrl-C, the kernels are killed before the pool waits for its threads.
    with ThreadPoolExecutor(workers) as pool, kernels:
        for folder in courses:
            try_masters(folder, kernels, cache.execute)
        rows = _grade_in_parallel(grade_student, students, pool)

    write_tables(rows, strays, out, course)
    _update_hand_marks(students, rows, hand_marks)
    if roster:
        _write_upload(students, rows, people, roster, out / "upload.csv")
    elif (out / "upload.csv").exists():
        print("upload.csv is from an earlier run: pass --roster to bring it up to date.")
    return rows, strays


def _page_title(student: Student) -> str:
    """What a student's feedback page is called after: their name, and their id if it differs."""
    if student.id and student.id != student.name:
        return f"{student.name} {student.id}"
    return student.name


def _workers(jobs: int | None) -> int:
    """How many students to grade at once: `jobs`, or one for each core if that is None.

    It is fewer if the system's limit on open files has no room for so many kernels.
    """
    wanted = _usable_cores() if jobs is None else as_whole("--jobs", jobs, least=1)
    if sys.platform != "win32":
        import resource

        most_open_files, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
        if most_open_files != resource.RLIM_INFINITY:
            room_for = most_open_files // OPEN_FILES - 1  # One share is kept for the grader itself.
            return max(1, min(wanted, room_for))
    return wanted


def _usable_cores() -> int:
    """The number of cores that this process may run on, or 1 if the system does not say."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _require_writable(out: Path, roster: Roster | None) -> None:
    """Make the folder for the results, and raise an error if one of its tables cannot be written.

    That is so if the table is the roster itself, or if Excel has it locked. It is better to learn
    this before the notebooks have run.
    """
    out.mkdir(parents=True, exist_ok=True)
    for name in ("grades.csv", "by_hand.csv", "upload.csv"):
        table = out / name
        if roster and roster.path.resolve() == table.resolve():
            raise ValueError(f"--roster {roster.path} would be overwritten: move it elsewhere.")
        if table.exists():
            table.open("a").close()


def _grade_in_parallel(
    grade_student: Callable[[Student], Row], students: Sequence[Student], pool: ThreadPoolExecutor
) -> list[Row]:
    """Grade the students in the pool's threads, with a progress bar. Returns their rows in order.

    An error in any thread is raised at once, and no further student is started.
    """
    try:
        tasks = [pool.submit(grade_student, student) for student in students]
        for task in tqdm(as_completed(tasks), total=len(tasks), unit="student"):
            task.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return [task.result() for task in tasks]


def _note_unknown_exercises(marks: Marks) -> None:
    """Add a note if a student's sheets ask for exercises that the course does not have.

    If the student then has no verdict at all, their work counts as not judged, and not as a 0.
    """
    unknown = [name for name in marks.later if not marks.course.knows(name)]
    if not unknown:
        return
    marks.notes.append(f"unknown exercises, which may need --course: {', '.join(unknown)}")
    if not marks.verdicts:
        marks.all_ran = False


def _update_hand_marks(students: Sequence[Student], rows: Sequence[Row], before: HandMarks) -> None:
    """Add the new answers to by_hand.csv, and print what in it needs the teacher's attention.

    `before` is the table as it was when grading began. The file is read again, because the teacher
    may have saved it since.
    """
    now = HandMarks(before.path)
    if now.typed != before.typed:
        print("by_hand.csv changed while grading ran: grade again to count its new marks.")

    answers = []
    for student, row in zip(students, rows, strict=True):
        answers += [(student, written) for written in row.written.values()]
    unused_marks = now.update(answers)
    if unused_marks:
        print("These marks in by_hand.csv are for no answer that was graded now, and do not count:")
        print(*unused_marks, sep="\n")

    still_to_mark = 0
    for _, written in answers:
        if written.question.marks and not written.is_blank and written.mark is None:
            still_to_mark += 1
    if still_to_mark:
        print(f"Answers still to mark in by_hand.csv, and so not in the totals: {still_to_mark}.")


def _write_upload(
    students: Sequence[Student],
    rows: Sequence[Row],
    people: dict[str, Person],
    roster: Roster,
    path: Path,
) -> None:
    """Save the roster with the totals filled in at `path`, and print who was left without one.

    `people` maps a student's key to their place on the roster. A student who is not in it gets no
    total, and nor does one whose work could not all be judged.
    """
    totals = {}
    left_out = []
    for student, row in zip(students, rows, strict=True):
        if student.key in people and row.settled:
            totals[people[student.key]] = row.total
        else:
            notes = "; ".join(row.notes)
            left_out.append(f"  {row.student} {row.id}: {notes[:NOTE_CHARACTERS]}")
    replaced = roster.write(totals, path)
    print(f"upload.csv has {len(totals)} totals, under {roster.heading!r}.")
    if replaced:
        print(f"They replace what the roster had for: {', '.join(replaced)}.")
    if left_out:
        print("It has none for these:", *left_out, sep="\n")
