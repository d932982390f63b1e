"""Grading a class, a student to a core."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from tqdm import tqdm

from pplab.course.grading.kernels import Kernels
from pplab.course.grading.marks import mark_student
from pplab.course.grading.reports import Row, page_names, write_feedback, write_tables
from pplab.course.grading.students import Student, find_students
from pplab.course.grading.trials import try_masters
from pplab.course.masters import load_course
from pplab.model.arguments import as_positive


def grade(
    paths: Sequence[Path], out: Path, seconds: float, *, courses: Sequence[Path] = ()
) -> tuple[list[Row], list[str]]:
    """Write everything into `out`. Returns a row a student, and the files that were nobody's."""
    students, strays = find_students(paths, skip=out)
    if not students:
        raise FileNotFoundError(f"no notebook or zip was found in {', '.join(map(str, paths))}.")
    kernels = Kernels(as_positive("--timeout", seconds), load_course(courses))
    (out / "feedback").mkdir(parents=True, exist_ok=True)
    if (out / "grades.csv").exists():  # if Excel has it locked, fail now and not at the end
        (out / "grades.csv").open("a").close()

    def one(student: Student, page: str) -> Row:
        marks = mark_student(student, kernels)
        if unknown := [name for name in marks.later if not kernels.course.knows(name)]:
            marks.notes.append(f"unknown exercises, which may need --course: {', '.join(unknown)}")
        return write_feedback(marks, out, page)

    pages = page_names([student.name for student in students])
    with ThreadPoolExecutor(_cores()) as pool, kernels:
        for folder in courses:
            try_masters(folder, kernels)
        try:
            jobs = [pool.submit(one, *pair) for pair in zip(students, pages, strict=True)]
            for job in tqdm(as_completed(jobs), total=len(jobs), unit="student"):
                job.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
    rows = [job.result() for job in jobs]
    write_tables(rows, strays, out, kernels.course)
    return rows, strays


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
