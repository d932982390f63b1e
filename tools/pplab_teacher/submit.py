"""`pplab submit`: marking a student's saved notebooks, and packing them into one zip."""

import json
import platform
import zipfile
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from pplab import __version__
from pplab_checker.loading import exercises
from pplab_teacher.grading.entries import Entry, Unreadable, entries_of
from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.limits import ARCHIVE_BYTES, SECONDS
from pplab_teacher.grading.manifests import FORMAT, MANIFEST, read_manifest
from pplab_teacher.grading.marks import Marks, mark_student
from pplab_teacher.grading.notebooks import read_cells
from pplab_teacher.grading.own_files import own_files
from pplab_teacher.grading.person_names import is_placeholder, tidy
from pplab_teacher.grading.reports import file_name
from pplab_teacher.grading.students import Student
from pplab_teacher.masters import Course


def submit(notebooks: Sequence[Path], name: str, out: Path | None) -> tuple[Marks, Path]:
    if not tidy(name):
        raise ValueError(f"--name {name!r} is empty: give your name as your teacher knows it.")
    if out and not out.exists() and out.suffix.lower() != ".zip":
        out = out.with_name(f"{out.name}.zip")
    if out:
        _require_replaceable(out)  # now, before the notebooks have been run
    student = Student(tidy(name), _gather(notebooks))
    checks = tuple(path.resolve().parent / "checks" for path in notebooks)  # as `check` finds them
    with Kernels(SECONDS, Course(checks, exercises(*checks))) as kernels:
        marks = mark_student(student, kernels)
    if not marks.verdicts and not marks.later:
        raise ValueError(f"no exercise was found, so nothing was written: {'; '.join(marks.notes)}")
    if is_placeholder(student.name):
        marks.notes.append(f'"{student.name}" is not your name: submit again with your own')
    if out is None:
        sheets = [path.stem for path in notebooks] if marks.later else marks.sheets
        out = Path(f"{file_name(student.name)}-{'-'.join(sheets)}.zip")
        _require_replaceable(out)
    manifest = {
        "format": FORMAT,
        "name": student.name,
        "submitted": datetime.now(UTC).isoformat(),
        "pplab": __version__,
        "python": platform.python_version(),
        "marks": {exercise: int(verdict.passed) for exercise, verdict in marks.verdicts.items()},
    }
    out.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, json.dumps(manifest, ensure_ascii=False, indent=1))
        for entry in student.entries:
            saved = datetime.fromtimestamp(max(entry.saved, 4e8)).timetuple()[:6]  # from 1980 on
            archive.writestr(
                zipfile.ZipInfo(entry.label, saved), entry.read(), zipfile.ZIP_DEFLATED
            )
    return marks, out


def _gather(notebooks: Sequence[Path]) -> list[Entry]:
    """The notebooks and the student's own files that they use, named as they will be in the zip."""
    packed: dict[tuple[str, ...], Entry] = {}
    for path in notebooks:
        if not path.is_file() or path.suffix.lower() != ".ipynb":
            raise FileNotFoundError(f"{path} is not a notebook: name the .ipynb files to hand in.")
        (notebook,) = entries_of(path)
        try:
            cells = read_cells(notebook)
        except Unreadable as error:
            raise ValueError(f"{path} {error}. Open it in JupyterLab and save it again.") from None
        for parts, entry in {(path.name,): notebook, **own_files(notebook, cells)}.items():
            if parts in packed and packed[parts].read() != entry.read():
                raise ValueError(f"two different files are called {'/'.join(parts)}: rename one.")
            packed[parts] = entry.renamed(parts)
    packed.pop((MANIFEST,), None)
    if sum(entry.size for entry in packed.values()) > ARCHIVE_BYTES:
        raise ValueError(
            f"these files hold more than the {ARCHIVE_BYTES // 10**6} MB that can be graded: "
            "clear the notebooks' outputs, and save again."
        )
    return list(packed.values())


def _require_replaceable(out: Path) -> None:
    """Only an earlier submission may be overwritten."""
    inside = entries_of(out) if out.suffix.lower() == ".zip" and out.is_file() else []
    ours = any(entry.parts[1:] == (MANIFEST,) and read_manifest(entry) for entry in inside)
    if out.exists() and not ours:
        raise FileExistsError(f"{out} exists and is not a submission: choose another --out.")
