"""Grading a class, a student to a core. Whatever is refused is refused before a notebook runs."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import accumulate
from pathlib import Path

from tqdm import tqdm

from pplab.model.arguments import as_positive, as_whole
from pplab_teacher.grading.assignment import line_up_answers, sheets_set
from pplab_teacher.grading.by_hand import HandMarks
from pplab_teacher.grading.cache import RunCache
from pplab_teacher.grading.decisions import decisions, print_under_headings
from pplab_teacher.grading.feedback_pages import page_names, write_feedback, write_feedback_zip
from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.limits import NOTEBOOK_BYTES_AT_ONCE, OPEN_FILES
from pplab_teacher.grading.marks import Marks, mark_student
from pplab_teacher.grading.notes import ToDecide
from pplab_teacher.grading.people import People
from pplab_teacher.grading.pictures import Gallery
from pplab_teacher.grading.reports import (
    answers_by_question,
    write_grades,
    write_marking_pages,
    write_summary,
)
from pplab_teacher.grading.roster import Roster
from pplab_teacher.grading.rows import Row, make_row
from pplab_teacher.grading.self_test import try_masters
from pplab_teacher.grading.showing import comment_setter
from pplab_teacher.grading.students import TABLES, Student, find_students
from pplab_teacher.grading.typed_tables import unread_copies
from pplab_teacher.grading.upload import Totals
from pplab_teacher.masters import Course, load_course


def grade(
    paths: Sequence[Path],
    out: Path,
    seconds: float,
    *,
    courses: Sequence[Path] = (),
    sheets: Sequence[str] = (),
    jobs: int | None = None,
    roster: Roster | None = None,
    out_of: float | None = None,
) -> tuple[list[Row], list[str]]:
    """Grade the submissions in `paths`, and write the tables and pages into the folder `out`.

    Returns a row for each student, and the names of the files that were nobody's. `seconds` is
    `--timeout`, and the other arguments are `--course`, `--sheet`, `--jobs`, `--roster` and
    `--out-of`.
    """
    if out_of is not None and roster is None:
        raise ValueError("--out-of scales the totals that go into the --roster: pass that too.")
    out_of = None if out_of is None else as_positive("--out-of", out_of)
    course = load_course(courses, sheets)
    kernels = Kernels(as_positive("--timeout", seconds), course)
    workers = _workers(jobs)
    submissions, strays = find_students(paths, out, course)
    if not submissions:
        raise FileNotFoundError(f"no notebook or zip was found in {', '.join(map(str, paths))}.")
    _require_writable(out, roster)
    unread = unread_copies(out / "people.csv") + unread_copies(out / "by_hand.csv")

    # The pages are named before the roster renames anyone, so that a roster does not change them.
    titles = {submission.key: _page_title(submission) for submission in submissions}
    people = People(out / "people.csv", submissions, strays)
    students = people.settle(roster)
    for student in students:
        titles.setdefault(student.key, _page_title(student))
    pages = dict(zip(titles.keys(), page_names(list(titles.values())), strict=True))
    HandMarks(out / "by_hand.csv", students, course)  # A faulty row is refused now, and not later.

    cache = RunCache(out / ".runs", kernels)
    gallery = Gallery(out / "by_hand")

    def grade_student(student: Student) -> Row:
        marks = mark_student(student, kernels, cache.execute)
        _note_unknown_exercises(marks)
        return make_row(student, marks, pages[student.key], gallery)

    # On an error or Ctrl-C, the kernels are killed before the pool waits for its threads.
    with ThreadPoolExecutor(min(workers, _room_in_memory(students))) as pool, kernels:
        for folder in courses:
            try_masters(folder, kernels, cache.execute)
        rows = _grade_in_parallel(grade_student, students, pool)

    # With --out-of, the gradebook's maximum says nothing of what the sheets are worth.
    assigned = sheets_set(rows, course, roster.maximum if roster and not out_of else None)
    unused_marks = _count_hand_marks(rows, assigned, course, out)
    print(f"Students graded: {sum(not row.who.is_absent for row in rows)}.")
    totals = Totals(roster, course, assigned, out_of) if roster else None
    if totals:
        print(*totals.write(rows, out / "upload.csv"), sep="\n")
    elif (out / "upload.csv").exists():
        print("upload.csv is from an earlier run: pass --roster to bring it up to date.")

    to_decide = decisions(rows, assigned, people.unclaimed_strays)
    to_decide["These marks in by_hand.csv are for nothing that was graded now"] = unused_marks
    to_decide["These rows of people.csv are for nothing that was graded now"] = people.unused
    to_decide["Only CSV files are read"] = unread
    _write_results(rows, assigned, totals, to_decide, gallery, out)
    print_under_headings(to_decide)
    return rows, people.unclaimed_strays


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


def _room_in_memory(students: Sequence[Student]) -> int:
    """How many students can be graded at once, if they are those with the largest notebooks.

    Pasted photographs make a notebook some tens of megabytes long.
    """
    sizes = [sum(entry.size for entry in each.entries if entry.is_notebook) for each in students]
    totals = accumulate(sorted(sizes, reverse=True))
    return max(1, sum(total <= NOTEBOOK_BYTES_AT_ONCE for total in totals))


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
    for name in TABLES:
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
    marks.notes.append(
        ToDecide(f"unknown exercises, which may need --course: {', '.join(unknown)}")
    )
    if not marks.verdicts:
        marks.all_ran = False


def _count_hand_marks(
    rows: Sequence[Row], assigned: Sequence[str], course: Course, out: Path
) -> list[str]:
    """Give the rows their marks from by_hand.csv, and add the new answers to that.

    The file is read afresh, because the teacher may have saved it while the notebooks ran. Returns
    a line for each mark in it that does not count.
    """
    hand_marks = HandMarks(out / "by_hand.csv", [row.who for row in rows], course)
    for row in rows:
        line_up_answers(row, assigned)
        hand_marks.give_to(row)
    in_order_of_pages = answers_by_question(rows, course).values()
    hand_marks.add_rows([answer for answers in in_order_of_pages for answer in answers])
    return hand_marks.unused_marks()


def _write_results(
    rows: Sequence[Row],
    assigned: Sequence[str],
    totals: Totals | None,
    to_decide: dict[str, list[str]],
    gallery: Gallery,
    out: Path,
) -> None:
    """Write grades.csv, all the pages, and feedback.zip."""
    course = rows[0].course
    write_grades(rows, course, out)
    write_summary(rows, course, to_decide, out)
    set_comment = comment_setter(out, gallery)
    write_marking_pages(rows, course, gallery, set_comment)
    for row in rows:
        scaled = totals.scaled(row) if totals else None
        write_feedback(row, out, gallery, sheets=assigned, scaled=scaled, set_comment=set_comment)
    write_feedback_zip(rows, out)
