"""Telling a student's work from the course's own files, when they hand in the whole course."""

import re
from collections.abc import Container, Sequence

from pplab_teacher.grading.entries import Entry
from pplab_teacher.grading.person_names import stem
from pplab_teacher.masters import Course


def own_work(entries: Sequence[Entry], course: Course) -> list[Entry]:
    """These files, without the course's own lessons, worked answers and code.

    A folder is taken for a copy of the course if its sub-folder `exercises` holds a notebook.
    """
    course_copies = set()
    notebook_folders = set()
    for entry in entries:
        if entry.is_notebook:
            folder = entry.parts[:-1]
            notebook_folders.add(folder)
            if folder and folder[-1] == "exercises":
                course_copies.add(folder[:-1])
    work_folders = course_copies | notebook_folders

    return [
        entry
        for entry in entries
        if not _is_course_code(entry.parts, course_copies)
        and not _is_lesson_or_solution(entry.parts, work_folders, course)
    ]


def _is_course_code(path: tuple[str, ...], course_copies: Container[tuple[str, ...]]) -> bool:
    """Whether a file is under `pplab`, `tests` or `tools/pplab_*` in a copy of the course.

    The rest of `tools` does not count, since a student may have a folder of that name themselves.
    """
    for depth in range(len(path)):
        if path[:depth] not in course_copies:
            continue
        top, *below = path[depth:]
        if top in ("pplab", "tests"):
            return True
        if top == "tools" and below and below[0].startswith("pplab_"):
            return True
    return False


def _is_lesson_or_solution(
    path: tuple[str, ...], work_folders: Container[tuple[str, ...]], course: Course
) -> bool:
    """Whether a file is one of the course's lessons or worked answers, beside a student's work.

    Such a file has the name of one of the course's notebooks, and lies in a folder `notebooks` or
    `solutions` directly inside one of the `work_folders`. So a student whose only folder is called
    `solutions` keeps what is in it.
    """
    if len(path) < 2 or path[-2] not in ("notebooks", "solutions"):
        return False
    if path[:-2] not in work_folders:
        return False
    # `pplab start` may add a version to a name, as in 09_generators-0.3.0.ipynb.
    name = re.sub(r"-\d+(\.\d+)+.*", "", stem(path[-1]))
    return name in course.stems
