"""`python -m tests.released.record` keeps what this version promises, in a folder named after it.

That is its interface, a filled-in copy of each sheet, and the grades.csv that those sheets get.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import nbformat

import pplab
from pplab.course.cli import main
from tests.notebooks import MASTERS, ROOT, read
from tests.released.interface import as_text, interface


def filled_in(master):
    """The student's sheet with the worked answers typed in, and nothing but its sources."""
    sheet = read(ROOT / "exercises" / master.name)
    worked = {cell.id: cell.source for cell in read(master).cells}
    for cell in sheet.cells:
        cell.pop("attachments", None)
        lines = worked.get(cell.id, cell.source).splitlines()
        cell.source = "\n".join(line for line in lines if " SOLUTION" not in line)
    return sheet


def record(folder):
    (folder / "sheets").mkdir(parents=True)  # which refuses to record a version twice
    (folder / "interface.txt").write_text(as_text(interface()), encoding="utf-8")
    for master in MASTERS:
        nbformat.write(filled_in(master), folder / "sheets" / master.name)
    with tempfile.TemporaryDirectory() as out:
        status = main(["grade", str(folder / "sheets"), "--out", out])
        shutil.copy(Path(out, "grades.csv"), folder)
    return status


if __name__ == "__main__":
    sys.exit(record(Path(__file__).parent / pplab.__version__))
