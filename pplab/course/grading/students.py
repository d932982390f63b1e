"""Whose file is whose.

The student is the name in a submission's manifest, else the name of the sub-folder or zip, else
the loose file's stem. Folders that merely wrap a class, and sheets' own names, are passed over.
"""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from pplab.checks.folders import installed_course
from pplab.course.grading.entries import Entry, Unreadable, entries_of
from pplab.course.grading.limits import ARCHIVE_BYTES, ARCHIVE_FILES

MANIFEST, FORMAT = "manifest.json", 1
_PARTS = "exercise|homework|hw|lesson|sheet|week"
_WHOLES = "assignment|bulk|download|export|late|notebook|poisson|solution|submission|untitled"
PART = re.compile(rf"(?i)({_PARTS})s?[ _-]?\d{{0,2}}")  # of one student's work
COMMON = re.compile(  # names of folders and files that are nobody's
    rf"(?i)(({_PARTS}|{_WHOLES})s?[ _-]?)+\d{{0,2}}|(group|section)[ _-]?\w|pplab(-course)?"
)


@dataclass
class Student:
    name: str
    entries: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def tidy(name: str) -> str:
    printable = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in name)
    return " ".join(unicodedata.normalize("NFC", "".join(printable)).split())[:200]


def read_manifest(entry: Entry) -> dict[str, Any] | None:
    try:
        manifest = json.loads(entry.read())
    except (Unreadable, ValueError, RecursionError):
        return None
    ours = isinstance(manifest, dict) and isinstance(manifest.get("format"), int)
    return manifest if ours and isinstance(manifest.get("name"), str) else None


def find_students(paths: Sequence[Path], skip: Path) -> tuple[list[Student], list[str]]:
    """The students in order of name, and the loose files that belong to nobody.

    `skip` is the folder for the results, which may lie among the submissions.
    """
    students: dict[str, Student] = {}
    strays = []
    scattered = len({path.resolve().parent for path in paths}) > 1
    for path in dict.fromkeys(paths):
        if not path.exists():
            raise FileNotFoundError(f"{path} does not exist.")
        entries = [entry for entry in entries_of(path) if not _is_a_result(entry, skip)]
        if not entries:
            continue
        owner = _stem(entries[0].parts[0])
        if owner in _sheet_names() and scattered:
            owner = _stem(path.resolve().parent.name)  # as in `pplab grade */02_*.ipynb`
        for found in _share_out(entries, 1, owner, settled=False):
            if not found.name:
                strays += [entry.label for entry in found.entries]
                continue
            student = students.setdefault(found.name.casefold(), Student(found.name))
            student.entries += found.entries
            student.notes += found.notes
    return [_without_bad_archives(students[key]) for key in sorted(students)], strays


def _is_a_result(entry: Entry, out: Path) -> bool:
    ours = entry.parts[-1] == "grades.csv" or entry.parts[-1].endswith(".html")
    return bool(ours and entry.path and entry.path.resolve().is_relative_to(out.resolve()))


def _share_out(entries: list[Entry], depth: int, owner: str, *, settled: bool) -> Iterator[Student]:
    """The entries of one folder. It is `owner`'s if `settled`, and may be a class's otherwise."""
    files = [entry for entry in entries if len(entry.parts) <= depth + 1]
    folders = defaultdict(list)
    for entry in entries:
        if len(entry.parts) > depth + 1:
            folders[entry.parts[depth]].append(entry)
    for name in {"notebooks", "solutions"} & folders.keys():  # as the course itself has them
        own = [e for e in folders[name] if _stem(e.parts[-1]) not in {"index", *_sheet_names()}]
        if "exercises" in folders or any(entry.is_notebook for entry in files):
            folders[name] = own

    # A submission has no notebooks in sub-folders. If there are some, it was unpacked in a class.
    if settled or not any(e.is_notebook for inside in folders.values() for e in inside):
        for entry in files:
            if entry.parts[-1] == MANIFEST and (manifest := read_manifest(entry)):
                yield _submitted(manifest, entries, owner)
                return
    mine = settled or (not folders and _named_for_the_work(files))
    for entry in files:
        if mine or not entry.parts[-1]:
            yield Student(owner, [entry])
        else:
            yield Student(_stem(entry.parts[-1]) if entry.is_notebook else "", [entry])
    for name, inside in folders.items():
        is_zip, alone = name.lower().endswith(".zip"), len(folders) == 1
        common = bool(re.fullmatch(COMMON, _stem(name)))
        if settled or name == "exercises" or ("exercises" in folders and name == "solutions"):
            yield from _share_out(inside, depth + 1, owner, settled=True)
        elif common and alone and not is_zip:
            yield from _share_out(inside, depth + 1, owner, settled=False)
        elif common and entries[0].archive and all(re.fullmatch(PART, f) for f in folders):
            yield from _share_out(inside, depth + 1, owner, settled=True)
        else:
            is_class = (is_zip or alone or common) and _people(inside, depth + 1, common) > 1
            yield from _share_out(inside, depth + 1, _stem(name), settled=not is_class)


def _named_for_the_work(files: list[Entry]) -> bool:
    """Whether a folder's notebooks are called after sheets or, in a zip, like "hw2"."""
    stems = [_stem(entry.parts[-1]) for entry in files if entry.is_notebook]
    pattern = COMMON if len(stems) == 1 else PART
    if stems and files[0].archive and all(re.fullmatch(pattern, stem) for stem in stems):
        return True
    return bool(stems) and set(stems) <= _sheet_names()


def _people(entries: Iterable[Entry], depth: int, loose: bool) -> int:
    """How many sub-folders with notebooks, and `loose` notebooks, could be named after a person."""
    names = {
        e.parts[depth] for e in entries if e.is_notebook and (loose or len(e.parts) > depth + 1)
    }
    return sum(not re.fullmatch(COMMON, stem) for stem in set(map(_stem, names)) - _sheet_names())


def _submitted(manifest: dict[str, Any], entries: list[Entry], otherwise: str) -> Student:
    student = Student(tidy(manifest["name"]) or otherwise, entries)
    if manifest["format"] > FORMAT:
        student.notes.append("made by a newer pplab: upgrade, and grade again to be sure")
    try:
        when = datetime.fromisoformat(manifest["submitted"]).timestamp()
    except (KeyError, TypeError, ValueError, OverflowError):
        return student
    in_order = sorted(entries, key=lambda entry: entry.saved)
    student.entries = [replace(entry, saved=when) for entry in in_order]
    return student


def _without_bad_archives(student: Student) -> Student:
    """Refuse an archive, or this student's share of a class's, by its listing alone."""
    shares = defaultdict(list)
    for entry in student.entries:
        shares[entry.archive].append(entry)
    student.entries = shares.pop((), [])
    for archive, entries in shares.items():
        if any(entry.escapes for entry in entries):
            why = "it has a path that leaves its folder"
        elif sum(entry.size for entry in entries) > ARCHIVE_BYTES:
            why = f"it unpacks to more than the limit of {ARCHIVE_BYTES // 10**6} MB"
        elif len(entries) > ARCHIVE_FILES:
            why = f"it holds more than the limit of {ARCHIVE_FILES:,} files"
        else:
            student.entries += entries
            continue
        student.notes.append(f"the submission in {archive[-1]} was refused: {why}")
    return student


def _stem(name: str) -> str:
    return tidy(re.sub(r"(?i)\.(ipynb(\.\w+)?|zip)$", "", name)) or "unnamed"


@cache
def _sheet_names() -> set[str]:
    return {path.stem for path in (installed_course() / "exercises").glob("*.ipynb")}
