"""What came of each notebook is kept, so that grading again runs only what has changed."""

import hashlib
import json
import sys
from collections.abc import Iterable
from importlib.metadata import distributions
from importlib.resources import files
from pathlib import Path

from pplab_checker.loading import installed_course
from pplab_teacher.grading.kernels import Kernels
from pplab_teacher.grading.running import Run, execute
from pplab_teacher.grading.spreadsheets import replace_file
from pplab_teacher.grading.verdict_json import as_fields, from_fields

OUR_PACKAGES = ["pplab", "pplab_checker", "pplab_reader", "pplab_teacher"]


class Stored:
    """A result is used again only for the same files, checks, packages, Python and settings."""

    def __init__(self, folder: Path, kernels: Kernels) -> None:
        self.folder, course = folder, kernels.course
        sources = []
        for package in OUR_PACKAGES:
            sources += sorted(Path(str(files(package))).rglob("*.py"))
        for checks in (installed_course() / "solutions" / "checks", *course.checks):
            sources += sorted(path for path in checks.glob("*") if path.is_file())
        packages = sorted({f"{found.name} {found.version}" for found in distributions()})
        settings = [sys.version, packages, kernels.seconds, sorted(course.wanted)]
        self._setting = _digest([json.dumps(settings).encode(), *map(Path.read_bytes, sources)])

    def execute(self, run: Run, kernels: Kernels) -> None:
        if not run.cells:
            return
        code = [(cell.number, cell.source) for cell in run.cells]
        about = json.dumps([self._setting, run.label, code, list(run.files)]).encode()
        path = self.folder / f"{_digest([about, *(e.read() for e in run.files.values())])}.json"
        if path.exists():
            _load(run, path.read_bytes())
            return
        execute(run, kernels)
        kernels.stop_if_cancelled()  # in which case a kernel was killed, and the result is false
        self.folder.mkdir(exist_ok=True)
        replace_file(path, _dumped(run))


def _dumped(run: Run) -> bytes:
    verdicts = [as_fields(verdict) for verdict in run.verdicts.values()]
    return json.dumps([verdicts, run.notes, run.text, run.figures]).encode()


def _load(run: Run, content: bytes) -> None:
    verdicts, run.notes, text, figures = json.loads(content)
    run.verdicts = {fields["name"]: from_fields(fields) for fields in verdicts}
    run.text |= {int(cell): printed for cell, printed in text.items()}
    run.figures |= {int(cell): drawn for cell, drawn in figures.items()}


def _digest(pieces: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(piece).digest() for piece in pieces)).hexdigest()
