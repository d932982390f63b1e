"""`pplab build`: writing the student's sheets in exercises/, from the masters in solutions/."""

import shutil
from collections.abc import Iterable
from pathlib import Path

import nbformat

from pplab_teacher.data_files import files_kept_back, files_to_hand_out
from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.limits import SECONDS
from pplab_teacher.grading.self_test import try_blank, try_masters
from pplab_teacher.masters import Master, load_course, masters_in, own_exercises
from pplab_teacher.refresh import write
from pplab_teacher.sheets import SOLUTION, fingerprint, sheet_of

__all__ = ["SOLUTION", "build", "sheet_of"]


def build(folder: Path, *, force: bool = False, with_checks: bool = False) -> list[Path]:
    """Write a sheet for each master of a course folder, and return the paths that were written.

    Nothing is written if a master or a check is faulty, nor, without `force`, if somebody has
    worked in one of the sheets. `with_checks` hands out the folder's own checks with the sheets.
    The data files that a sheet names are copied beside it.
    """
    course = load_course([folder])
    out = folder / "exercises"
    own = own_exercises(folder)
    private = [] if with_checks else own
    masters = masters_in(folder)
    sheets = {out / master.path.name: master.sheet(private) for master in masters}
    if not force:
        _require_no_work_in(sheets)
    with Kernels(SECONDS, course) as kernels:
        try_masters(folder, kernels)
        for path, sheet in sheets.items():
            try_blank(folder, path.name, sheet, kernels)

    out.mkdir(exist_ok=True)
    for path, sheet in sheets.items():
        write(sheet, path)
    written = list(sheets)
    for master in masters:
        written += [path for path in _hand_out_data(master, out) if path not in written]

    handed_out_checks = out / "checks"
    if any(handed_out_checks.glob("sheet_*.py")):  # An earlier build left them, full of answers.
        shutil.rmtree(handed_out_checks)
    if with_checks and own:
        litter = shutil.ignore_patterns(".*", "__pycache__")
        shutil.copytree(folder / "solutions" / "checks", handed_out_checks, ignore=litter)
        written.append(handed_out_checks)
    return written


def _hand_out_data(master: Master, out: Path) -> list[Path]:
    """Copy a sheet's data files into `out`, and return their paths. Print those that stay back."""
    handed_out = files_to_hand_out(master.path, master.sheet())
    copies = []
    for parts, entry in handed_out.items():
        copy = out.joinpath(*parts)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(entry.read())
        copies.append(copy)
    for name in files_kept_back(master.path, handed_out):
        print(
            f"{name} is not handed out, since only your answers in {master.path.name} use it. "
            "If the students need it, name it in a question."
        )
    return copies


def _require_no_work_in(sheets: Iterable[Path]) -> None:
    """Raise FileExistsError if any of these sheets exists and has been typed into."""
    worked_in = [str(path) for path in sheets if path.exists() and is_worked_in(path)]
    if worked_in:
        raise FileExistsError(
            f"somebody has worked in {', '.join(worked_in)}, so nothing was written. "
            "Move that work elsewhere, or pass --force to overwrite it."
        )


def is_worked_in(path: Path) -> bool:
    """Whether anything has been typed into a sheet since it was built. Running it is not work.

    A file that cannot be read as a built sheet counts as worked in, so that it is not replaced.
    """
    try:
        sheet = nbformat.read(path, as_version=4)
        fingerprint_when_built: str = sheet.metadata["pplab"]["blank"]
        return fingerprint(sheet) != fingerprint_when_built
    except Exception:
        return True
