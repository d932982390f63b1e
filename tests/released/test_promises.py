"""What was released keeps working. Each folder here is a release, as `record.py` wrote it."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.version import Version

import pplab
from pplab.course.cli import main
from tests.released.interface import as_text, breaks, from_text, interface

RELEASES = [path.parent for path in sorted(Path(__file__).parent.glob("*/interface.txt"))]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def recorded(release):
    return (release / "interface.txt").read_text(encoding="utf-8")


@each_release
def test_released_names_arguments_and_flags_still_work(release):
    assert breaks(from_text(recorded(release)), interface()) == []


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        ("f\t(a, b=1, *, c=2)", False),
        ("f\t(a=0, b=1, d=3, *, e=4, c=2)", False),
        ("g\t(a, b=1, *, c=2)", True),
        ("f", True),
        ("f\t(x, b=1, *, c=2)", True),
        ("f\t(a, b=1)", True),
        ("f\t(a, b, *, c=2)", True),
        ("f\t(a, b=5, *, c=2)", True),
        ("f\t(a, *, b=1, c=2)", True),
        ("f\t(a, d=0, b=1, *, c=2)", True),
        ("f\t(a, b=1, *, c=2, d)", True),
    ],
)
def test_a_break_is_told_from_an_addition(new, broken):
    assert bool(breaks(from_text("f\t(a, b=1, *, c=2)"), from_text(new))) == broken


@each_release
def test_the_version_has_risen_if_the_interface_has_changed(release):
    if release.name == pplab.__version__:
        assert as_text(interface()) == recorded(release), "raise pplab.__version__"
    assert Version(pplab.__version__) >= Version(release.name)


def test_the_command_tells_its_version():
    said = subprocess.check_output([sys.executable, "-m", "pplab", "--version"], text=True)
    assert said == f"pplab {pplab.__version__}\n"


@each_release
def test_filled_in_sheets_keep_their_marks_and_grades_csv_its_columns(release, tmp_path):
    def rows(folder):
        with (folder / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.reader(file))

    assert main(["grade", str(release / "sheets"), "--out", str(tmp_path)]) == 0
    (heading, marks), (heading_now, marks_now) = rows(release), rows(tmp_path)
    assert set(marks[1:-2]) == {"1"}
    assert heading_now[: len(heading)] == heading
    assert marks_now[: len(marks) - 1] == marks[:-1]  # the notes are prose, and may change
