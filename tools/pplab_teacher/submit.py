"""`pplab submit`: marking a student's saved notebooks, and packing them into one zip."""

import json
import platform
import zipfile
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pplab import __version__
from pplab_checker.loading import exercises
from pplab_teacher.grading.entries import Entry, Unreadable, entries_of, on_disk
from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.limits import ARCHIVE_BYTES, SECONDS
from pplab_teacher.grading.manifests import FORMAT, MANIFEST, read_manifest
from pplab_teacher.grading.marks import Marks, mark_student
from pplab_teacher.grading.notebooks import read_cells
from pplab_teacher.grading.own_files import own_files
from pplab_teacher.grading.person_names import file_name, is_placeholder, tidy
from pplab_teacher.grading.students import Student
from pplab_teacher.masters import Course

# A zip cannot hold a date before 1980. This time, in seconds since 1970, is in 1982.
EARLIEST_FILE_TIME = 4e8


def submit(notebooks: Sequence[Path], name: str, out: Path | None) -> tuple[Marks, Path]:
    """Mark a student's notebooks and pack them into a zip. Returns the marks and the zip's path.

    The zip is `out`, or if that is None it is called after the student and the sheets. It may
    replace an earlier submission, but no other file. Any of `notebooks` may be another kind of
    file, such as a PDF of proofs, which is packed as it is.
    """
    if not tidy(name):
        raise ValueError(f"--name {name!r} is empty: give your name as your teacher knows it.")
    if out is not None:
        if not out.exists() and out.suffix.lower() != ".zip":
            out = out.with_name(f"{out.name}.zip")
        _require_replaceable(out)  # Refuse it before the student has waited for the marks.

    student = Student(tidy(name), _files_to_pack(notebooks))
    # `check` looks for a teacher's checks beside the notebook, and so does this.
    checks = tuple(path.resolve().parent / "checks" for path in notebooks)
    with Kernels(SECONDS, Course(checks, exercises(*checks))) as kernels:
        marks = mark_student(student, kernels)
    if not marks.verdicts and not marks.later:
        raise ValueError(f"no exercise was found, so nothing was written: {'; '.join(marks.notes)}")
    if is_placeholder(student.name):
        marks.notes.append(f'"{student.name}" is not your name: submit again with your own')

    if out is None:
        out = _default_zip_path(notebooks, marks)
        _require_replaceable(out)
    _write_zip(out, _manifest(marks), student.entries)
    return marks, out


def _default_zip_path(notebooks: Sequence[Path], marks: Marks) -> Path:
    """A name for the zip, made of the student's and the sheets', such as `Ada-Lovelace-01-02.zip`.

    If anything is left for the teacher to mark, its sheet may be unknown here, so the notebooks'
    file names are used in place of the sheets' names.
    """
    stems = [path.stem for path in notebooks if _is_notebook(path)]
    sheets = stems if marks.later else marks.sheets
    return Path(f"{file_name(marks.student)}-{'-'.join(sheets)}.zip")


def _manifest(marks: Marks) -> dict[str, Any]:
    """The fields of a submission's manifest: who made it, when, with what, and with which marks."""
    return {
        "format": FORMAT,
        "name": marks.student,
        "submitted": datetime.now(UTC).isoformat(),
        "pplab": __version__,
        "python": platform.python_version(),
        "marks": {exercise: int(verdict.passed) for exercise, verdict in marks.verdicts.items()},
    }


def _write_zip(out: Path, manifest: dict[str, Any], files: Sequence[Entry]) -> None:
    """Write a zip of the manifest and the files. Each file keeps the date when it was saved."""
    out.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, json.dumps(manifest, ensure_ascii=False, indent=1))
        for entry in files:
            saved = datetime.fromtimestamp(max(entry.saved, EARLIEST_FILE_TIME))
            date_time = (saved.year, saved.month, saved.day, saved.hour, saved.minute, saved.second)
            member = zipfile.ZipInfo(entry.label, date_time)
            archive.writestr(member, entry.read(), zipfile.ZIP_DEFLATED)


def _files_to_pack(notebooks: Sequence[Path]) -> list[Entry]:
    """The notebooks and the student's own files that they use, named as they will be in the zip.

    Raises ValueError if two different files would have one name, or if they are too large to grade.
    """
    packed: dict[tuple[str, ...], Entry] = {}
    for path in notebooks:
        for parts, entry in _notebook_and_its_files(path).items():
            if parts in packed and packed[parts].read() != entry.read():
                raise ValueError(f"two different files are called {'/'.join(parts)}: rename one.")
            packed[parts] = entry.renamed(parts)
    packed.pop((MANIFEST,), None)  # The submission's own manifest needs that name.
    if sum(entry.size for entry in packed.values()) > ARCHIVE_BYTES:
        raise ValueError(
            f"these files hold more than the {ARCHIVE_BYTES // 10**6} MB that can be graded: "
            "clear the notebooks' outputs, or make your photos smaller, and save again."
        )
    return list(packed.values())


def _notebook_and_its_files(path: Path) -> dict[tuple[str, ...], Entry]:
    """A notebook and the student's own files that it uses, by their paths from its folder."""
    if not path.is_file():
        raise FileNotFoundError(f"{path} is not a notebook: name the .ipynb files to hand in.")
    if not _is_notebook(path):
        return {entry.parts: entry for entry in on_disk(path, (path.name,))}
    (notebook,) = entries_of(path)
    try:
        cells = read_cells(notebook)
    except Unreadable as error:
        raise ValueError(f"{path} {error}. Open it in JupyterLab and save it again.") from None
    return {(path.name,): notebook, **own_files(notebook, cells)}


def _is_notebook(path: Path) -> bool:
    return path.suffix.lower() == ".ipynb"


def _require_replaceable(out: Path) -> None:
    """Raise FileExistsError if `out` exists and is anything but an earlier submission."""
    if out.exists() and not _is_submission(out):
        raise FileExistsError(f"{out} exists and is not a submission: choose another --out.")


def _is_submission(path: Path) -> bool:
    """Whether a file is a zip from `pplab submit`, which has a manifest at its top level."""
    if path.suffix.lower() != ".zip" or not path.is_file():
        return False
    for entry in entries_of(path):
        path_in_zip = entry.parts[1:]
        if path_in_zip == (MANIFEST,) and read_manifest(entry):
            return True
    return False
