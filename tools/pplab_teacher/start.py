"""`pplab start`: copying the course out of the installed package, and keeping it up to date.

The folder's record holds a fingerprint of each version of each file that the course has given it.
A file that matches none of them is the student's work.
"""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat

from pplab import __version__
from pplab_checker.loading import installed_course
from pplab_teacher.sheets import fingerprint, short_hash

CONTENTS = ["notebooks/*.ipynb", "exercises/*.ipynb", "docs/summary.md", "docs/glossary.md"]
RECORD = ".pplab.json"
FIRST_RECORD = Path(__file__).parent / "first_record.json"  # for version 0.1.0, which kept none


@dataclass
class Copied:
    """What `copy_course` did and found. Each file goes by its path within the course."""

    added: list[str] = field(default_factory=list)  # the files that the folder lacked
    differing: list[str] = field(default_factory=list)  # those kept, though unlike the course's
    yours: list[str] = field(default_factory=list)  # the differing files that the student changed
    # The differing files that the course changed, each with the name of the new copy beside it.
    offered: dict[str, str] = field(default_factory=dict)
    solutions: bool = True  # whether the folder gets the worked answers


def copy_course(folder: Path, *, solutions: bool | None = None) -> Copied:
    """Add the course's files that `folder` lacks, and put new versions beside the old ones.

    No file of the student's is overwritten. `solutions` says whether to copy the worked answers.
    If it is None, the choice that was last made for this folder holds.
    """
    course = installed_course()
    record = _read_record(folder)
    if folder.resolve() == course.resolve():  # In a clone, the folder may be the course itself.
        return Copied()
    if solutions is not None:
        record["solutions"] = solutions
    copied = Copied(solutions=record["solutions"])
    patterns = list(CONTENTS)
    if copied.solutions:
        patterns.append("solutions/*.ipynb")
    for pattern in patterns:
        for source in sorted(course.glob(pattern)):
            name = source.relative_to(course).as_posix()
            versions_given = record["files"].setdefault(name, [])
            _copy_or_compare(source, folder, name, versions_given, copied)
    (folder / RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")
    return copied


def _copy_or_compare(
    source: Path, folder: Path, name: str, versions_given: list[str], copied: Copied
) -> None:
    """Copy a file of the course to `folder / name`, or if one is there, see who has changed it.

    What happened is noted in `copied`. `versions_given` holds the fingerprints of the versions of
    this file that the folder has been given so far, and the source's is added to it.
    """
    target = folder / name
    course_version = _file_fingerprint(source)
    is_new_version = course_version not in versions_given
    if _copy_if_absent(source, target):
        copied.added.append(name)
    else:
        students_version = _file_fingerprint(target)
        if students_version != course_version:
            copied.differing.append(name)
            if students_version not in versions_given:
                copied.yours.append(name)
            if is_new_version:
                copied.offered[name] = _copy_beside(source, target).name
    if is_new_version:
        versions_given.append(course_version)


def _copy_beside(source: Path, target: Path) -> Path:
    """Put a copy of `source` beside `target`, named as in `01-0.3.0.ipynb`, and return its path.

    The number is pplab's version. If a different file has that name, `-new` is added to it until
    the name is free. If such a copy is there already, no second one is made.
    """
    copy = target.with_stem(f"{target.stem}-{__version__}")
    while True:
        if _copy_if_absent(source, copy):
            return copy
        if _file_fingerprint(copy) == _file_fingerprint(source):
            return copy
        copy = copy.with_stem(f"{copy.stem}-new")


def _copy_if_absent(source: Path, target: Path) -> bool:
    """Copy `source` to `target` unless that exists, and return whether it was copied."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with target.open("xb") as new:
            new.write(source.read_bytes())
    except FileExistsError:
        return False
    return True


def _file_fingerprint(path: Path) -> str:
    """A short hash of a text file, or of what is typed in a notebook's cells.

    It is "" for a file that cannot be read, which therefore matches no file of the course.
    """
    try:
        if path.suffix == ".ipynb":
            notebook = nbformat.v4.to_notebook_json(json.loads(path.read_bytes()))
            return fingerprint(notebook)
        return short_hash(path.read_text(encoding="utf-8"))
    except Exception:
        return ""


def _read_record(folder: Path) -> dict[str, Any]:
    """The record of what a student's folder has been given, or a stand-in if none can be read.

    "solutions" says whether the folder gets the worked answers, and "files" maps the path of each
    file to the fingerprints of its versions.
    """
    with suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads((folder / RECORD).read_bytes())
        return {"solutions": bool(record["solutions"]), "files": dict(record["files"])}
    holds_the_course = (folder / "notebooks" / "index.ipynb").exists()
    if not holds_the_course:
        return {"solutions": True, "files": {}}
    # A copy of the course with no record is taken to come from version 0.1.0, which kept none.
    files = json.loads(FIRST_RECORD.read_bytes())
    return {"solutions": (folder / "solutions").exists(), "files": files}
