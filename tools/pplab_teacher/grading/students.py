"""From the paths that a teacher gives to a list of students, each with their own files.

A platform's id settles whose a file is (platforms.py). Two ids are never merged, and one is never
split. Files with no id go by the names of their folders and zips (ownership.py). The teacher has
the last word (people.py).
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pplab_teacher.grading.course_copies import own_work
from pplab_teacher.grading.drafts import may_be_several, split_up
from pplab_teacher.grading.entries import Entry, entries_of
from pplab_teacher.grading.limits import ARCHIVE_BYTES, ARCHIVE_FILES
from pplab_teacher.grading.manifests import FORMAT, read_manifest, typed_name
from pplab_teacher.grading.notes import ToDecide
from pplab_teacher.grading.ownership import Share, share_out
from pplab_teacher.grading.person_names import (
    could_be_one,
    names_no_person,
    plain_id,
    spellings,
    squashed,
    tidy,
)
from pplab_teacher.grading.platforms import Platform, Upload, timestamp, uploads_in
from pplab_teacher.masters import Course, load_course

# What grading writes into the folder for the results.
TABLES = ["grades.csv", "upload.csv", "by_hand.csv", "people.csv"]
RESULTS = [*TABLES, "summary.html", "feedback.zip", "feedback/*", "by_hand/**/*"]


@dataclass
class Student:
    """One student, with the files that they handed in and the notes for their row of the table."""

    name: str
    entries: list[Entry] = field(default_factory=list)  # from the earliest to the latest
    notes: list[str] = field(default_factory=list)
    key: str = ""  # what tells this student from all others, and is the same at each grading
    id: str = ""  # from the platform or the roster, if either has one
    platform: Platform | None = None
    manifests: dict[tuple[str, ...], dict[str, Any]] = field(default_factory=dict)  # by folder
    found_in: str = ""  # the file, folder or zip that their work came from
    prefix: str = ""  # what the platform put before the name of their latest upload
    is_late: bool = False
    is_absent: bool = False  # They are on the roster, and no submission is theirs.
    # The rows of the roster that get their total. A team has several.
    roster_rows: list[int] = field(default_factory=list)
    doubt: str = ""  # why it is not known who they are, which people.csv can settle
    other_names: list[str] = field(default_factory=list)  # in the download, and ids on the roster
    other_keys: list[str] = field(default_factory=list)  # of submissions that were joined to this
    members: list[str] = field(default_factory=list)  # the names and ids of a team's

    def answers_to(self, typed: str) -> bool:
        """Whether something that the teacher typed is one of this student's names or ids."""
        return _is_among(typed, [self.name, self.id, *self.other_names])

    def has_member(self, typed: str) -> bool:
        """Whether this is a team, and something that the teacher typed names one of its members."""
        return _is_among(typed, self.members)


def _is_among(typed: str, names_and_ids: Sequence[str]) -> bool:
    """Whether something is one of these names or ids, however it is spelled."""
    return any(
        plain_id(typed) == plain_id(own) or squashed(typed) in spellings(own)
        for own in names_and_ids
        if own
    )


def find_students(
    paths: Sequence[Path], skip: Path, course: Course | None = None
) -> tuple[list[Student], list[Student]]:
    """The students in order of name, and the strays: a `Student` for each file that is nobody's.

    `skip` is the folder for the results, which may lie among the submissions.
    """
    course = course or load_course()
    given = {path.resolve(): _entries_except_results(path, skip) for path in paths}

    long_paths = {}
    for path, entries in given.items():
        for entry in entries:
            long_paths[entry] = _long_path(entry, path)
    uploads, platform_files = uploads_in(long_paths)

    shares = share_out(given, platform_files, course)
    by_name, nobodys_files = _students_by_name(shares, course)
    students = _students_by_id(uploads, course) + by_name
    sort_by_name(students)
    return students, [_stray(entry) for entry in nobodys_files]


def _stray(entry: Entry) -> Student:
    """A stand-in for whoever owns a loose file, so that people.csv can give it to them."""
    path_in_download = "/".join(entry.parts[1:]) or entry.label
    name = tidy(entry.parts[-1])
    return Student(name, [entry], key=f"file {path_in_download}", found_in=entry.label)


def sort_by_name(students: list[Student]) -> None:
    """Sort the list in place by name, ignoring capitals, and namesakes by their keys."""
    students.sort(key=lambda student: (student.name.casefold(), student.key))


def _entries_except_results(path: Path, out: Path) -> list[Entry]:
    """The files at or under `path`, without those that an earlier grading wrote into `out`."""
    if not path.exists():
        raise FileNotFoundError(f"{path} does not exist.")
    results: set[Path] = set()
    for pattern in RESULTS:
        results.update(out.resolve().glob(pattern))
    return [entry for entry in entries_of(path) if _on_disk(entry, path) not in results]


def _on_disk(entry: Entry, given: Path) -> Path:
    """Where a file under the path `given` lies, or else the zip that holds it."""
    return (entry.path or given.joinpath(*(entry.archive or entry.parts)[1:])).resolve()


def _long_path(entry: Entry, given: Path) -> str:
    """The path in which to look for a platform's id, for a file at or under the path `given`.

    It includes the folder around `given`, whose name may hold the id. Before that comes the whole
    path of that folder, which tells downloads apart. It is escaped, so that no id is found in it.

    A file work.ipynb that is given as /hw/ada/work.ipynb has "%2Fhw%2Fada/ada/work.ipynb".
    """
    escaped = quote(str(given.parent), safe="")
    return f"{escaped}/{given.parent.name}/{entry.label}"


def _students_by_id(uploads: Sequence[Upload], course: Course) -> list[Student]:
    """One student for each id on each platform, with all the files uploaded under that id."""
    by_key = defaultdict(list)
    for upload in uploads:
        by_key[f"{upload.platform.name} {upload.id}"].append(upload)
    return [_student_with_id(key, own, course) for key, own in by_key.items()]


def _student_with_id(key: str, uploads: Sequence[Upload], course: Course) -> Student:
    """The student who made these uploads, which all have the same platform and id.

    The student has the name that the platform gives, or else is called after the id. A name that
    was typed into `pplab submit` and disagrees with the platform's gets a note.
    """
    first = uploads[0]
    # Of several names, `max` picks the same in any order, and never an empty one over another.
    platform_name = max(tidy(upload.name) for upload in uploads)
    name = platform_name or tidy(first.id)
    student = Student(name, key=key, id=first.id, platform=first.platform)
    student.is_late = any(upload.is_late for upload in uploads)

    files = own_work([upload.entry for upload in uploads], course)
    _give_files(student, files, _upload_times(uploads, student.notes))
    latest = max(uploads, key=_likeliness_of_counting)
    student.prefix = latest.prefix
    student.found_in = f"{latest.entry.parts[0]}/{latest.prefix}{latest.entry.parts[2]}"

    typed_names = {typed_name(manifest) for manifest in student.manifests.values()}
    for typed in sorted(typed_names):
        if not could_be_one(typed, platform_name):
            student.notes.append(ToDecide(f"typed the name {typed}, but goes by the platform's id"))
    return student


def _likeliness_of_counting(upload: Upload) -> tuple[bool, float]:
    """A key by which a student's uploads are in order, with their latest notebook last."""
    return upload.entry.is_notebook, timestamp(upload.time) or upload.entry.saved


def _upload_times(uploads: Sequence[Upload], notes: list[str]) -> dict[Entry, float]:
    """When each of a student's files was handed in, or nothing if the platform does not say.

    If there are several attempts and a time cannot be read, that adds to `notes`.
    """
    written = sorted({upload.time for upload in uploads})
    times = {text: time for text in written if (time := timestamp(text)) is not None}
    if len(times) == len(written):
        return {upload.entry: times[upload.time] for upload in uploads}
    if len(written) > 1:
        notes.append(
            ToDecide(
                f"has attempts whose dates could not be read ({' and '.join(written)}), so the "
                "earlier may have counted: unpack the download, and take the earlier out of it"
            )
        )
    return {}


def _students_by_name(shares: Sequence[Share], course: Course) -> tuple[list[Student], list[Entry]]:
    """The students whose files have no id, and the files among these shares that are nobody's.

    A loose file such as ada.pdf goes to the student of that name, if there is one.
    """
    students, shares_of = _one_for_each_name([share for share in shares if share.name], course)
    loose_files = [entry for share in shares if not share.name for entry in share.entries]

    for key in may_be_several(shares_of):
        whole = students.pop(key)
        parts, other_files = split_up(shares_of.pop(key))
        loose_files += other_files
        for part in parts:
            part_key = _unused_key(f"{key}/{part.name.casefold()}", students)
            doubt = f"was taken for a student, but may be one of the drafts of {whole.name}"
            students[part_key] = Student(part.name, key=part_key, doubt=doubt)
            shares_of[part_key] = [part]

    files_of = {key: [entry for s in shares_of[key] for entry in s.entries] for key in students}
    nobodys_files: list[Entry] = []
    for entry in loose_files:
        name = tidy(Path(entry.parts[-1]).stem).casefold()
        files_of.get(name, nobodys_files).append(entry)

    for key, student in students.items():
        _give_files(student, files_of[key], upload_times={})
        places = ["/".join(share.node.parts) for share in shares_of[key]]
        student.found_in = ", ".join(dict.fromkeys(places))
        student.is_late = any(_lies_in_late(entry) for entry in files_of[key])
    return list(students.values()), nobodys_files


def _one_for_each_name(
    shares: Sequence[Share], course: Course
) -> tuple[dict[str, Student], dict[str, list[Share]]]:
    """A student for each name among these shares, whatever its capitals, and their shares, by key.

    There are two exceptions. If ada/a.zip and bo/a.zip both have "Ada" typed in them, each goes by
    its folder. And shares with a name such as "Untitled" are never merged.
    """
    folders_of_name = _folders_of_each_name(shares, course)
    students: dict[str, Student] = {}
    shares_of_student = defaultdict(list)
    for share in shares:
        name = share.name
        notes = []
        folders = folders_of_name.get(name.casefold(), set())
        if len(folders) > 1 and share.folder.casefold() in folders:
            note = f"typed the name {name}, which is also elsewhere, and so goes by the folder"
            notes.append(ToDecide(note))
            name = share.folder
            key = name.casefold()
        elif names_no_person(name, course.stems):
            key = _unused_key("/".join(share.node.parts), students)
        else:
            key = name.casefold()

        if key not in students:
            students[key] = Student(name, key=key)
        students[key].notes += notes
        shares_of_student[key].append(share)
    return students, shares_of_student


def _unused_key(key: str, students: Mapping[str, Student]) -> str:
    """This key, made longer if a student has it already. Two given paths may have one name."""
    while key in students:
        key += "/"
    return key


def _lies_in_late(entry: Entry) -> bool:
    """Whether the teacher has put a file in the batch that is called `late`."""
    return "late" in (folder.casefold() for folder in entry.parts[:-1])


def _folders_of_each_name(shares: Sequence[Share], course: Course) -> dict[str, set[str]]:
    """For each student's name, the personal folders that it was found in, all in lower case.

    A typed name was found in the folder that its zip lay in. Any other name is that of a folder or
    file itself. A folder such as "hw1" is not personal.
    """
    folders = defaultdict(set)
    for share in shares:
        folder = share.folder if share.node.typed_name else share.name
        if folder and not names_no_person(folder, course.stems):
            folders[share.name.casefold()].add(folder.casefold())
    return folders


def _give_files(
    student: Student, entries: Sequence[Entry], upload_times: Mapping[Entry, float]
) -> None:
    """Fill in a student's manifests, and their entries from the earliest to the latest.

    A file is dated by the platform's time in `upload_times`, or else by the time of `pplab submit`,
    or else by its own date. A zip that breaks the limits is left out, with a note.
    """
    _read_manifests(student, entries)
    accepted = _within_limits(entries, student.notes)
    accepted.sort(key=lambda entry: entry.saved)  # the order of files that are handed in together
    for entry in accepted:
        if entry in upload_times:
            handed_in = upload_times[entry]
        else:
            handed_in = _time_submitted(entry, student)
        student.entries.append(replace(entry, saved=handed_in))
    student.entries.sort(key=lambda entry: entry.saved)


def _read_manifests(student: Student, entries: Sequence[Entry]) -> None:
    """Store the manifests among these files with the student, and note any too new or nameless."""
    for entry in entries:
        if manifest := read_manifest(entry):
            folder = entry.parts[:-1]
            student.manifests[folder] = manifest
    manifests = student.manifests.values()
    if any(manifest["format"] > FORMAT for manifest in manifests):
        student.notes.append(ToDecide("made by a newer pplab: upgrade, and grade again to be sure"))
    if any(not typed_name(manifest) for manifest in manifests):
        student.notes.append('left "Your Name" in place of a name')


def _time_submitted(entry: Entry, student: Student) -> float:
    """When `pplab submit` packed a file, by the manifest beside it, or else the file's own date."""
    folder = entry.parts[:-1]
    try:
        return datetime.fromisoformat(student.manifests[folder]["submitted"]).timestamp()
    except (KeyError, TypeError, ValueError, OverflowError):
        return entry.saved


def _within_limits(entries: Sequence[Entry], notes: list[str]) -> list[Entry]:
    """One student's files, without those from any zip that breaks a limit, which adds to `notes`.

    In the zip of a whole class, only this student's files count towards the limits.
    """
    accepted = []
    by_zip = defaultdict(list)
    for entry in entries:
        if entry.archive:
            by_zip[entry.archive].append(entry)
        else:
            accepted.append(entry)
    for archive, members in by_zip.items():
        if reason := _reason_to_refuse(members):
            notes.append(ToDecide(f"the submission in {archive[-1]} was refused: {reason}"))
        else:
            accepted += members
    return accepted


def _reason_to_refuse(members: Sequence[Entry]) -> str:
    """The limit that these files from one zip break, in words, or "". Nothing is unpacked."""
    if any(entry.escapes for entry in members):
        return "it has a path that leaves its folder"
    if sum(entry.size for entry in members) > ARCHIVE_BYTES:
        return f"it unpacks to more than the limit of {ARCHIVE_BYTES // 10**6} MB"
    if len(members) > ARCHIVE_FILES:
        return f"it holds more than the limit of {ARCHIVE_FILES:,} files"
    return ""
