"""`pplab new`: a small course folder for a teacher to start from."""

import re
from pathlib import Path

from pplab_checker.loading import exercises

STARTER = Path(__file__).parent / "starter"


def new(folder: Path) -> list[Path]:
    """Make a course folder with one master and its checks, and return the paths of those two.

    The sheet is called after the folder: `week 3` gives `week_3`. If that name has no letter or
    digit, the sheet is called `quiz`.
    """
    sheet = re.sub(r"\W+", "_", folder.resolve().name).strip("_") or "quiz"
    if any(exercise.sheet == sheet for exercise in exercises().values()):
        raise ValueError(f"the course has a sheet called {sheet} already: choose another name.")
    solutions = folder / "solutions"
    if solutions.exists():
        raise FileExistsError(f"{solutions} exists, so nothing was written: choose a new folder.")
    files = {
        solutions / f"{sheet}.ipynb": STARTER / "quiz.ipynb",
        solutions / "checks" / f"sheet_{sheet}.py": STARTER / "checks" / "sheet_quiz.py",
    }
    (solutions / "checks").mkdir(parents=True)
    for target, source in files.items():
        target.write_bytes(source.read_bytes())
    return list(files)
