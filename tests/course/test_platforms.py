"""Every student in a platform's download gets one row, with their own id and their own marks."""

import re
import zipfile

import pytest

from pplab_teacher.cli import main
from pplab_teacher.grading.students import find_students
from pplab_teacher.masters import load_course
from tests.course.downloads import CLASS, LAYOUTS, ONE, THREE, download, id_of
from tests.course.submissions import SHEET, handed_in, lay_out, table, zipped

COURSE = load_course()


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """One for all the layouts, so that each notebook is run once."""
    return tmp_path_factory.mktemp("out")


def found(folder, files):
    return find_students([lay_out(folder, files)], folder / "out", COURSE)[0]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_student_has_one_row_with_the_right_total(layout, tmp_path, out):
    lay_out(tmp_path, {"bulk.zip": zipped(download(layout))})
    assert main(["grade", str(tmp_path / "bulk.zip"), "--out", str(out)]) == 0
    rows = table(out, by="id")
    assert {id: row["total"] for id, row in rows.items()} == {
        id_of(member, layout): str(member.total) for member in CLASS
    }
    for member in CLASS:
        if layout != "github" or "typed" not in member.note:  # which has no names to compare
            assert re.search(member.note, rows[id_of(member, layout)]["notes"]), member
    assert "typed the name" not in rows[id_of(CLASS[0], layout)]["notes"]
    assert not any(row["student"].startswith("=") for row in rows.values())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_is_the_same_in_a_folder_unpacked_or_file_by_file(layout, tmp_path):
    def files(*paths):
        students, _ = find_students(paths, tmp_path / "out", COURSE)
        return {s.id: sorted(e.parts[2:] for e in s.entries if e.parts[-1]) for s in students}

    held = lay_out(tmp_path / "held", {"stat_210_101_hw.zip": zipped(download(layout))})
    unpacked = lay_out(tmp_path / "stat_210_2026_fall", download(layout))
    assert len(files(held)) == len(CLASS)
    assert files(held) == files(*held.iterdir()) == files(unpacked) == files(*unpacked.iterdir())


def test_one_id_in_two_downloads_is_one_student_and_a_file_added_by_hand_another(tmp_path):
    files = {
        "hw1.zip": zipped({"ableann_7_501_a.ipynb": ONE, "emailed.ipynb": ONE}),
        "hw2.zip": zipped({"baker-ableann_7_902_b.ipynb": ONE, "twotom_8_text.html": ""}),
    }
    students = found(tmp_path, files)
    assert [(s.id, len(s.entries)) for s in students] == [("7", 2), ("", 1), ("8", 1)]


@pytest.mark.parametrize(
    ("names", "ids"),
    [
        (["anon_x7Qa_501_a.ipynb", "LATE_anon_12_502_a.ipynb"], ["12", "x7Qa"]),
        ([f"Participant_{n}_assignsubmission_file/a.ipynb" for n in (5, 6)], ["5", "6"]),
        (["HW_ann_attempt_2026-10-09-21-15-07_a.ipynb"], ["ann"]),
        (["ann_2026_1201_a.ipynb", "bob_2026_1202_a.ipynb"], ["", ""]),
        (["hw_2_1_ann.ipynb", "hw_2_1_bob.ipynb"], ["", ""]),
        (["ann/a.ipynb", "ann/run_12_345_a.csv", "bob/a.ipynb"], ["", ""]),
        (["ann_210_555_hw.ipynb", "bob_210_777_hw.ipynb"], ["", ""]),
        (["stat_210_101_ann.ipynb", "stat_210_101_bob.ipynb"], ["", ""]),
        (["HW_2_a_b_attempt_2026-10-09-21-15-07_a.ipynb"], ["HW_2_a_b"]),
    ],
)
def test_blind_marking_has_ids_and_look_alikes_have_none(tmp_path, names, ids):
    assert [student.id for student in found(tmp_path, dict.fromkeys(names, ONE))] == ids


def test_each_member_of_a_group_gets_its_work(tmp_path):
    roll = "submission_1:\n  :submitters:\n  - :name: A\n    :sid: '1'\n  - :name: B\n    :sid:\n"
    students = found(tmp_path, {"submission_metadata.yml": roll, f"submission_1/{SHEET}": THREE})
    assert [(s.name, s.id, len(s.entries)) for s in students] == [
        ("A", "1", 1),
        ("B", "submission_1 B", 1),
    ]
    assert not students[1].platform.id_is_on_rosters


def test_one_students_zip_from_canvas_keeps_its_id(tmp_path):
    (student,) = found(tmp_path, {"ableann_7_501_x.zip": handed_in("Ann", {SHEET: ONE})})
    assert student.id == "7"


def test_a_roll_that_cannot_be_read_stops_the_grading(tmp_path):
    names = ["submission_1/a.ipynb", "submission_metadata.yml"]
    with pytest.raises(ValueError, match="does not list the submitters: export it again"):
        found(tmp_path, dict.fromkeys(names, b"x: ["))


def two_attempts(earlier, later):
    """The better is the later, but comes first in the zip and by name."""
    folder = "1001-77 - Ann Able - {}/" + SHEET
    return {"bulk.zip": zipped({folder.format(later): THREE, folder.format(earlier): ONE})}


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("31 October 2026 2359", "01 November 2026 0915"),
        ("9 Oct, 2026 915", "9 Oct, 2026 1005"),
        ("October 9, 2026 1130 AM", "October 9, 2026 105 PM"),
    ],
)
def test_the_later_attempt_counts(tmp_path, out, capsys, earlier, later):
    lay_out(tmp_path, two_attempts(earlier, later))
    assert main(["grade", str(tmp_path / "bulk.zip"), "--out", str(out)]) == 0
    assert table(out)["Ann Able"]["total"] == "3"
    assert "Ann Able" not in capsys.readouterr().out


def test_attempts_whose_dates_cannot_be_read_are_on_the_console(tmp_path, out, capsys):
    lay_out(tmp_path, two_attempts("31. Okt. 2026 2359", "1. Nov. 2026 0915"))
    assert main(["grade", str(tmp_path / "bulk.zip"), "--out", str(out)]) == 0
    assert "Ann Able (1001): has attempts whose dates could not be read" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("layout", "name"),
    [
        ("canvas", "laterliv_LATE_1007_100700_feedback.html"),
        ("moodle", "Liv Later_1007_assignsubmission_file/feedback.html"),
        ("moodle, older", "Liv Later_1007_assignsubmission_file_/feedback.html"),
        ("moodle, flat", "Liv Later_1007_assignsubmission_file_feedback.html"),
        ("brightspace", "1007-77 - Liv Later - Oct 9, 2026 1001 PM/feedback.html"),
    ],
)
def test_feedback_goes_back_under_the_uploads_own_prefix(tmp_path, out, layout, name):
    lay_out(tmp_path, {"bulk.zip": zipped(download(layout, CLASS[5:8]))})
    assert main(["grade", str(tmp_path / "bulk.zip"), "--out", str(out)]) == 0
    with zipfile.ZipFile(out / "feedback.zip") as archive:
        assert len(archive.namelist()) == 3
        assert b"Your total is <strong>3 of 4<" in archive.read(name)
    late = [id for id, row in table(out, by="id").items() if row["late"]]
    assert late == (["1007"] if layout == "canvas" else [])
