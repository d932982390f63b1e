"""`pplab build`: writing the student's sheets in exercises/, from the masters in solutions/."""

import shutil
from pathlib import Path

import nbformat

from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.limits import SECONDS
from pplab_teacher.grading.self_test import try_blank, try_masters
from pplab_teacher.masters import load_course, masters_in, own_exercises
from pplab_teacher.refresh import write
from pplab_teacher.sheets import SOLUTION, fingerprint, sheet_of

__all__ = ["SOLUTION", "build", "sheet_of"]


def build(folder: Path, *, force: bool = False, with_checks: bool = False) -> list[Path]:
    """Write every sheet. If a student has worked in any of them, or one is faulty, write none."""
    course, out = load_course([folder]), folder / "exercises"
    own = own_exercises(folder)
    private = () if with_checks else own
    sheets = {out / master.path.name: master.sheet(private) for master in masters_in(folder)}
    worked = [str(path) for path in sheets if path.exists() and is_worked_in(path)]
    if worked and not force:
        raise FileExistsError(
            f"somebody has worked in {', '.join(worked)}, so nothing was written. "
            "Move that work elsewhere, or pass --force to overwrite it."
        )
    with Kernels(SECONDS, course) as kernels:
        try_masters(folder, kernels)
        for path, sheet in sheets.items():
            try_blank(folder, path.name, sheet, kernels)

    out.mkdir(exist_ok=True)
    for path, sheet in sheets.items():
        write(sheet, path)
    if any((out / "checks").glob("sheet_*.py")):  # of an earlier build, and full of answers
        shutil.rmtree(out / "checks")
    if not (with_checks and own):
        return list(sheets)
    litter = shutil.ignore_patterns(".*", "__pycache__")
    shutil.copytree(folder / "solutions" / "checks", out / "checks", ignore=litter)
    return [*sheets, out / "checks"]


def is_worked_in(path: Path) -> bool:
    """Whether anything has been typed into a sheet. Running it is not work."""
    try:
        sheet = nbformat.read(path, as_version=4)
        return bool(sheet.metadata["pplab"]["blank"] != fingerprint(sheet))
    except Exception:  # whatever this file is, it is not ours to replace
        return True
