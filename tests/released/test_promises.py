"""What was released keeps working. Each folder here is a release, as `record.py` wrote it."""

import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest
from packaging.version import Version

import pplab
from pplab._elsewhere import MOVED
from pplab_teacher.cli import main
from tests.course.submissions import table
from tests.released.interface import as_text, breaks, from_text, interface

RELEASES = [path.parent for path in sorted(Path(__file__).parent.glob("*/interface.txt"))]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def each(name):
    """That folder of every release which has one."""
    folders = [release / name for release in RELEASES if (release / name).is_dir()]
    return pytest.mark.parametrize(name, folders, ids=lambda folder: folder.parent.name)


def recorded(release):
    return (release / "interface.txt").read_text(encoding="utf-8")


@each_release
def test_released_names_arguments_and_flags_still_work(release):
    assert breaks(from_text(recorded(release)), interface()) == []


def test_what_our_released_checks_imported_is_there_for_teachers_who_copied_them():
    for name in Path(__file__).with_name("used_by_checks.txt").read_text().split():
        assert resolve_name(name) is not None


def test_a_moved_module_gives_the_same_functions_under_its_old_name():
    for old, new in MOVED.items():
        stand_in = import_module(old)
        for name, value in vars(import_module(new)).items():
            if callable(value) and not name.startswith("_"):
                assert getattr(stand_in, name) is value


def test_old_imports_work_in_a_clone_that_was_pulled_and_a_wrong_one_still_fails(tmp_path):
    (tmp_path / "checks" / "kit" / "__pycache__").mkdir(parents=True)  # which git leaves behind
    code = """
import pplab
pplab.__path__.append(".")
from pplab.checks import folders, kit
from pplab.checks.kit import *
from pplab.course.grading.batch import grade
from pplab.data.events import Events, read_events
import pplab.course.lab, pplab.data.lines, pplab_checker.kit
assert number is kit.number is pplab_checker.kit.number
assert folders.exercises() and pplab.course.lab.before_save
import pplab.checks.nothing
"""
    ran = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert ran.stderr.endswith("ModuleNotFoundError: No module named 'pplab.checks.nothing'\n")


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


def rows(file):
    return list(table(file.parent, file=file.name).values())


def assert_same_grades(then, now):
    for old, new in zip(rows(then), rows(now), strict=True):
        assert list(new)[: len(old)] == list(old)
        del old["notes"]  # which are prose, and may change
        assert {column: new[column] for column in old} == old


@each_release
def test_filled_in_sheets_keep_their_marks_and_grades_csv_its_columns(release, tmp_path):
    assert main(["grade", str(release / "sheets"), "--out", str(tmp_path)]) == 0
    (marks,) = rows(release / "grades.csv")
    assert set(list(marks.values())[1 : list(marks).index("total")]) == {"1"}
    assert_same_grades(release / "grades.csv", tmp_path / "grades.csv")


@each("teacher")
def test_a_teachers_course_builds_and_grades_and_the_marks_by_hand_count(teacher, tmp_path):
    copy = shutil.copytree(teacher, tmp_path / "teacher")
    quiz, marks = copy / "quiz", copy / "marks"
    assert main(["build", str(quiz)]) == 0
    assert main(["grade", str(copy / "handed_in"), "--course", str(quiz), "--out", str(marks)]) == 0
    assert_same_grades(teacher / "marks" / "grades.csv", marks / "grades.csv")
    assert "has changed" not in (marks / "grades.csv").read_text(encoding="utf-8")
    typed, now = rows(teacher / "marks" / "by_hand.csv"), rows(marks / "by_hand.csv")
    assert all(row["mark"] and row["comment"] for row in typed)
    for old, new in zip(typed, now, strict=True):
        assert old.items() <= new.items()


@each("student")
def test_a_students_folder_keeps_its_sheet_and_remembers_no_solutions(student, tmp_path, capsys):
    copy = shutil.copytree(student, tmp_path / "course")
    (sheet,) = copy.glob("exercises/*.ipynb")
    given = sheet.read_bytes()
    assert main(["start", str(copy), "--no-launch"]) == 0
    assert sheet.read_bytes() == given
    assert "The course has changed exercises/02" in capsys.readouterr().out  # and not "You"
    assert list(copy.glob("notebooks/*.ipynb"))
    assert not list(copy.glob("solutions/*.ipynb"))
