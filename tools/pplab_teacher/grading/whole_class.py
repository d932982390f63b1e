"""Grading a class, a student to a core. Whatever is refused is refused before a notebook runs."""

import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from tqdm import tqdm

from pplab.model.arguments import as_positive, as_whole
from pplab_teacher.grading.by_hand import HandMarks
from pplab_teacher.grading.cache import Stored
from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.limits import OPEN_FILES
from pplab_teacher.grading.marks import mark_student
from pplab_teacher.grading.reports import Row, page_names, write_feedback, write_tables
from pplab_teacher.grading.roster import Person, Roster
from pplab_teacher.grading.self_test import try_masters
from pplab_teacher.grading.students import Student, find_students
from pplab_teacher.masters import load_course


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
    """Write everything into `out`. Returns a row a student, and the files that were nobody's."""
    course = load_course(courses, sheets)
    students, strays = find_students(paths, out, course)
    if not students:
        raise FileNotFoundError(f"no notebook or zip was found in {', '.join(map(str, paths))}.")
    titles = {student.key: _title(student) for student in students}  # with a roster or without
    people = roster.enrol(students, strays) if roster else {}
    titles |= {student.key: _title(student) for student in students if student.key not in titles}
    pages = dict(zip(titles, page_names(list(titles.values())), strict=True))
    kernels, workers = Kernels(as_positive("--timeout", seconds), course), _workers(jobs)
    hand_marks = HandMarks(out / "by_hand.csv")
    _require_writable(out, roster)
    stored = Stored(out / ".runs", kernels)

    def one(student: Student) -> Row:
        marks = mark_student(student, kernels, stored.execute)
        if unknown := [name for name in marks.later if not course.knows(name)]:
            marks.notes.append(f"unknown exercises, which may need --course: {', '.join(unknown)}")
            marks.all_ran &= bool(marks.verdicts)
        marks.notes += hand_marks.take_in(student.key, marks.written.values())
        return write_feedback(marks, out, pages[student.key], student.id)

    with ThreadPoolExecutor(workers) as pool, kernels:
        for folder in courses:
            try_masters(folder, kernels, stored.execute)
        try:
            tasks = [pool.submit(one, student) for student in students]
            for task in tqdm(as_completed(tasks), total=len(tasks), unit="student"):
                task.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
    rows = [task.result() for task in tasks]

    write_tables(rows, strays, out, course)
    _update_hand_marks(students, rows, hand_marks)
    if roster:
        _upload(students, rows, people, roster, out / "upload.csv")
    elif (out / "upload.csv").exists():
        print("upload.csv is from an earlier run: pass --roster to bring it up to date.")
    return rows, strays


def _title(student: Student) -> str:
    return student.name if student.id in ("", student.name) else f"{student.name} {student.id}"


def _workers(jobs: int | None) -> int:
    """As many as were asked for, or as there are cores, but within the limit on open files."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    wanted = (cores or 1) if jobs is None else as_whole("--jobs", jobs, least=1)
    if sys.platform != "win32":
        import resource

        most, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
        if most != resource.RLIM_INFINITY:
            return max(1, min(wanted, most // OPEN_FILES - 1))
    return wanted


def _require_writable(out: Path, roster: Roster | None) -> None:
    """If Excel has a table locked, fail now and not at the end."""
    out.mkdir(parents=True, exist_ok=True)
    for name in ("grades.csv", "by_hand.csv", "upload.csv"):
        if roster and roster.path.resolve() == (out / name).resolve():
            raise ValueError(f"--roster {roster.path} would be overwritten: move it elsewhere.")
        if (out / name).exists():
            (out / name).open("a").close()


def _update_hand_marks(students: Sequence[Student], rows: Sequence[Row], before: HandMarks) -> None:
    now = HandMarks(before.path)  # the teacher may have saved it in the meantime
    if now.typed != before.typed:
        print("by_hand.csv changed while grading ran: grade again to count its new marks.")
    answers = [
        (student, written)
        for student, row in zip(students, rows, strict=True)
        for written in row.written.values()
    ]
    if unused := now.update(answers):
        print("These marks in by_hand.csv are for no answer that was graded now, and do not count:")
        print(*unused, sep="\n")
    due = [written for _, written in answers if written.question.marks and not written.is_blank]
    if waiting := sum(written.mark is None for written in due):
        print(f"Answers still to mark in by_hand.csv, and so not in the totals: {waiting}.")


def _upload(
    students: Sequence[Student],
    rows: Sequence[Row],
    people: dict[str, Person],
    roster: Roster,
    path: Path,
) -> None:
    totals, left = {}, []
    for student, row in zip(students, rows, strict=True):
        if student.key in people and row.settled:
            totals[people[student.key]] = row.total
        else:
            left.append(f"  {row.student} {row.id}: {'; '.join(row.notes)[:200]}")
    replaced = roster.write(totals, path)
    print(f"upload.csv has {len(totals)} totals, under {roster.heading!r}.")
    if replaced:
        print(f"They replace what the roster had for: {', '.join(replaced)}.")
    if left:
        print("It has none for these:", *left, sep="\n")
