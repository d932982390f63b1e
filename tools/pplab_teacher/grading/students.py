"""From the paths that a teacher gives to a list of students, each with their own files.

A platform's id settles whose a file is (platforms.py). Two ids are never merged, and one is never
split. Files with no id go by the names of their folders and zips (ownership.py).
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pplab_teacher.grading.entries import Entry, entries_of
from pplab_teacher.grading.limits import ARCHIVE_BYTES, ARCHIVE_FILES
from pplab_teacher.grading.manifests import FORMAT, read_manifest, typed_name
from pplab_teacher.grading.ownership import Node, Share, own_work, require_one_reading, shares_of
from pplab_teacher.grading.person_names import could_be_one, is_nobodys, is_placeholder, stem, tidy
from pplab_teacher.grading.platforms import Platform, Upload, uploads_in
from pplab_teacher.masters import Course, load_course

RESULTS = ["grades.csv", "upload.csv", "by_hand.csv", "summary.html", "feedback/*", "by_hand/*"]


@dataclass
class Student:
    name: str
    entries: list[Entry] = field(default_factory=list)  # from the earliest to the latest
    notes: list[str] = field(default_factory=list)
    key: str = ""  # what tells this student from all others, and is the same at each grading
    id: str = ""
    platform: Platform | None = None
    manifests: dict[tuple[str, ...], dict[str, Any]] = field(default_factory=dict)  # by folder


def find_students(
    paths: Sequence[Path], skip: Path, course: Course | None = None
) -> tuple[list[Student], list[str]]:
    """The students in order of name, and the loose files that belong to nobody.

    `skip` is the folder for the results, which may lie among the submissions.
    """
    course = course or load_course()
    given = {path.resolve(): _entries(path, skip) for path in paths}
    uploads, used = uploads_in({e: _located(e, path) for path in given for e in given[path]})
    shares = _shares(given, used, course)
    students = _by_id(uploads, course) + _by_name([s for s in shares if s.name], course)
    strays = [entry.label for share in shares if not share.name for entry in share.entries]
    return sorted(students, key=lambda student: (student.name.casefold(), student.key)), strays


def _entries(path: Path, out: Path) -> list[Entry]:
    if not path.exists():
        raise FileNotFoundError(f"{path} does not exist.")
    results = {file for pattern in RESULTS for file in out.resolve().glob(pattern)}
    return [e for e in entries_of(path) if not (e.path and e.path.resolve() in results)]


def _located(entry: Entry, given: Path) -> str:
    """The folder around a given path may hold an id. Those above it only tell downloads apart."""
    return f"{quote(str(given.parent), safe='')}/{given.parent.name}/{entry.label}"


def _by_id(uploads: Sequence[Upload], course: Course) -> list[Student]:
    groups = defaultdict(list)
    for upload in uploads:
        groups[f"{upload.platform.name} {upload.id}"].append(upload)
    students = []
    for key, own in groups.items():
        name = max(tidy(upload.name) for upload in own)
        student = Student(name or tidy(own[0].id), key=key, id=own[0].id, platform=own[0].platform)
        times = {upload.entry: upload.time for upload in own if upload.time}
        _take(student, own_work([upload.entry for upload in own], course), times)
        for typed in sorted(set(map(typed_name, student.manifests.values()))):
            if not could_be_one(typed, name):
                student.notes.append(f"typed the name {typed}, but goes by the platform's id")
        students.append(student)
    return students


def _shares(given: Mapping[Path, list[Entry]], used: set[Entry], course: Course) -> list[Share]:
    """Share out the files that have no id."""
    downloads = {entry.parts[:depth] for entry in used for depth in range(len(entry.parts))}
    scattered = len({path.parent for path in given}) > 1
    shares = []
    for path, entries in given.items():
        rest = own_work([entry for entry in entries if entry not in used], course)
        if not rest:
            continue
        node = Node(rest[0].parts[:1], rest, course, downloads)
        for share in shares_of(node, alone=len(given) == 1):
            if scattered and share.node is node and _says_nothing(share.name, course):
                share.name = stem(path.parent.name)  # as in `pplab grade */02_*.ipynb`
            shares.append(share)
    return shares


def _says_nothing(name: str, course: Course) -> bool:
    return is_placeholder(name) or is_nobodys(name, course.stems)


def _by_name(shares: Sequence[Share], course: Course) -> list[Student]:
    """Equal names are one student, unless they name nobody or were typed in different folders."""
    folders = defaultdict(set)
    for share in shares:
        folder = share.folder if share.node.typed else share.name
        if folder and not _says_nothing(folder, course):
            folders[share.name.casefold()].add(folder.casefold())
    students: dict[str, Student] = {}
    groups: dict[str, list[Share]] = defaultdict(list)
    for share in shares:
        name, key, notes = share.name, share.name.casefold(), []
        if len(folders[key]) > 1 and share.folder.casefold() in folders[key]:
            notes.append(
                f"typed the name {name}, which is also elsewhere, and so goes by the folder"
            )
            name, key = share.folder, share.folder.casefold()
        elif _says_nothing(name, course):
            key = "/".join(share.node.parts)
            while key in students:
                key += "/"
        students.setdefault(key, Student(name, key=key)).notes += notes
        groups[key].append(share)
    require_one_reading(groups)
    for key, student in students.items():
        _take(student, [entry for share in groups[key] for entry in share.entries], {})
    return list(students.values())


def _take(student: Student, entries: Sequence[Entry], times: Mapping[Entry, float]) -> None:
    """Give a student these files, in order. `times` holds those that the platform states."""
    for entry in entries:
        if manifest := read_manifest(entry):
            student.manifests[entry.parts[:-1]] = manifest
    if any(manifest["format"] > FORMAT for manifest in student.manifests.values()):
        student.notes.append("made by a newer pplab: upgrade, and grade again to be sure")
    if not all(map(typed_name, student.manifests.values())):
        student.notes.append('left "Your Name" in place of a name')
    for entry in sorted(_within_limits(entries, student.notes), key=lambda entry: entry.saved):
        student.entries.append(replace(entry, saved=times.get(entry) or _submitted(entry, student)))
    student.entries.sort(key=lambda entry: entry.saved)


def _submitted(entry: Entry, student: Student) -> float:
    """When `pplab submit` packed a file, or else its own date."""
    with suppress(KeyError, TypeError, ValueError, OverflowError):
        return datetime.fromisoformat(student.manifests[entry.parts[:-1]]["submitted"]).timestamp()
    return entry.saved


def _within_limits(entries: Sequence[Entry], notes: list[str]) -> list[Entry]:
    """Refuse an archive, or this student's share of a class's, by its listing alone."""
    archives = defaultdict(list)
    for entry in entries:
        archives[entry.archive].append(entry)
    kept = archives.pop((), [])
    for archive, members in archives.items():
        if any(entry.escapes for entry in members):
            why = "it has a path that leaves its folder"
        elif sum(entry.size for entry in members) > ARCHIVE_BYTES:
            why = f"it unpacks to more than the limit of {ARCHIVE_BYTES // 10**6} MB"
        elif len(members) > ARCHIVE_FILES:
            why = f"it holds more than the limit of {ARCHIVE_FILES:,} files"
        else:
            kept += members
            continue
        notes.append(f"the submission in {archive[-1]} was refused: {why}")
    return kept
