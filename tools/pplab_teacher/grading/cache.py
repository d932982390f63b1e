"""Keeping what came of each notebook, so that grading again runs only what has changed."""

import hashlib
import json
import sys
from collections.abc import Iterable
from importlib.metadata import distributions
from importlib.resources import files
from pathlib import Path

from pplab_checker.loading import installed_course
from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.running import execute
from pplab_teacher.grading.runs import Run
from pplab_teacher.grading.spreadsheets import replace_file
from pplab_teacher.grading.verdict_json import as_fields, from_fields

OUR_PACKAGES = ["pplab", "pplab_checker", "pplab_reader", "pplab_teacher"]


class RunCache:
    """A folder with the results of the notebooks that have been run, in a JSON file for each.

    A result is used again only for the same code, files, checks, packages, Python and settings.
    """

    def __init__(self, folder: Path, kernels: Kernels) -> None:
        self.folder = folder
        self._grader_digest = _digest_of_grader(kernels)

    def execute(self, run: Run, kernels: Kernels) -> None:
        """Fill in a run's results from the cache, or else run its notebook and cache them."""
        if not run.cells:
            return
        path = self._path_for(run)
        if path.exists():
            _load_results(run, path.read_bytes())
            return
        execute(run, kernels)
        kernels.stop_if_cancelled()  # Cancelling kills the kernel, which makes the results false.
        self.folder.mkdir(exist_ok=True)
        replace_file(path, _results_as_json(run))

    def _path_for(self, run: Run) -> Path:
        """The cache's file for a run, named by a hash of everything that decides its results."""
        code = [(cell.number, cell.source) for cell in run.cells]
        description = json.dumps([self._grader_digest, run.label, code, list(run.files)]).encode()
        own_files = [entry.read() for entry in run.files.values()]
        return self.folder / f"{_digest([description, *own_files])}.json"


def _digest_of_grader(kernels: Kernels) -> str:
    """A hash of everything on the teacher's side that could change a notebook's results.

    That is our source files, the checks, the versions of Python and of every installed package, the
    time limit, and the choice of sheets.
    """
    course = kernels.course
    sources = []
    for package in OUR_PACKAGES:
        package_folder = Path(str(files(package)))
        sources += sorted(package_folder.rglob("*.py"))
    for checks in (installed_course() / "solutions" / "checks", *course.checks):
        sources += sorted(path for path in checks.glob("*") if path.is_file())
    versions = sorted({f"{installed.name} {installed.version}" for installed in distributions()})
    settings = json.dumps([sys.version, versions, kernels.seconds, sorted(course.wanted)]).encode()
    contents = [path.read_bytes() for path in sources]
    return _digest([settings, *contents])


def _results_as_json(run: Run) -> bytes:
    """A run's verdicts, notes, printed text and figures, as the content of a file in the cache."""
    verdicts = [as_fields(verdict) for verdict in run.verdicts.values()]
    return json.dumps([verdicts, run.notes, run.text, run.figures]).encode()


def _load_results(run: Run, content: bytes) -> None:
    """Give a run the verdicts, notes, printed text and figures from a file in the cache."""
    verdicts, notes, text, figures = json.loads(content)
    run.verdicts = {fields["name"]: from_fields(fields) for fields in verdicts}
    run.notes = notes
    # JSON has turned the cells' numbers into strings.
    run.text.update({int(cell): printed for cell, printed in text.items()})
    run.figures.update({int(cell): drawn for cell, drawn in figures.items()})


def _digest(pieces: Iterable[bytes]) -> str:
    """One hash of several pieces. Each is hashed first, so that "ab", "c" is unlike "a", "bc"."""
    hashes = [hashlib.sha256(piece).digest() for piece in pieces]
    return hashlib.sha256(b"".join(hashes)).hexdigest()
