"""The teacher has the last word on who is who and on every mark, and no wrong total is uploaded."""

import csv
import os
import shutil
import zipfile
from pathlib import Path

import pytest

from pplab_teacher.cli import main
from pplab_teacher.grading import spreadsheets
from tests.course.downloads import ONE, THREE, TWO
from tests.course.essay import build_essay, grade_essay
from tests.course.submissions import filled_in, lay_out, notebook, picture, table, type_into
from tests.notebooks import MASTERS

CANVAS = """Student,ID,SIS Login ID,Section,Sheet (42)
    Points Possible,,,,{}
"Able, Ann",1001,aable,A,
"Borrow, Bob",1002,bborrow,A,
"Copy, Col",1003,ccopy,B,
"""
WORKSHEET = """Identifier,Full name,Group,Grade,Maximum Grade
Participant 71,Ann Able,Team A,,4.00
Participant 72,Bob Borrow,Team A,,4.00
Participant 73,Col Copy,Team B,,4.00
Participant 74,Di Dale,Team B,,4.00
"""
ANN, BOB = "ableann_1001_5001_sheet.ipynb", "borrowbob_1002_5002_sheet.ipynb"
SHEET_01, SHEET_02 = (MASTERS[number].read_bytes() for number in (1, 2))


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """One cache for all the tests, so that each notebook is run once."""
    return tmp_path_factory.mktemp("runs")


@pytest.fixture
def grade(tmp_path, runs, monkeypatch, capsys):
    """Grades the folder `class` with the roster `book.csv`, and gives what the console said."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(runs, "out/.runs")

    def run(*flags, status=0, roster=("--roster", "book.csv")):
        assert main(["grade", "class", "--out", "out", *roster, *flags]) == status
        shutil.copytree("out/.runs", runs, dirs_exist_ok=True)
        said = capsys.readouterr()
        return said.err if status else said.out

    return run


def given(files, book=None, maximum=4):
    lay_out(Path("class"), files)
    lay_out(Path(), {"book.csv": book or CANVAS.format(maximum)})


def uploaded(column="Sheet (42)"):
    with open("out/upload.csv", encoding="utf-8-sig", newline="") as opened:
        rows = list(csv.DictReader(opened))
    return [row[column] for row in rows if "Points Possible" not in row.get("Student", "")]


def say_who(**typed):
    type_into(Path("out/people.csv"), "roster", typed)


def add_marks(*lines):
    with open("out/by_hand.csv", "a", encoding="utf-8") as opened:
        opened.writelines(f"{line}\r\n" for line in lines)


def feedback(name):
    return Path(f"out/feedback/{name}.html").read_text(encoding="utf-8")


def test_another_maximum_is_said_and_out_of_scales_to_it(grade):
    given({ANN: SHEET_02}, maximum="100.00")
    assert "OUT OF 100. To scale the totals to that, grade again with --out-of 100" in grade()
    assert "OUT OF" not in grade("--out-of", "100")
    assert uploaded() == ["100", "", ""]
    assert table(Path("out"))["Able, Ann"]["total"] == "3"
    assert "3 of 3</strong>.\nIn the gradebook that is 100 of 100" in feedback("ableann-1001")

    assert "Able, Ann (1001): has 200, which is above the maximum of 100" in grade(
        "--out-of", "200"
    )
    assert uploaded() == ["", "", ""]
    assert "--out-of" in grade("--out-of", "0", status=1)
    assert "--roster" in grade("--out-of", "5", roster=(), status=1)


@pytest.mark.parametrize("work", [SHEET_01, ONE], ids=["above the maximum", "below it"])
def test_another_sheet_than_the_gradebooks_is_left_blank_and_listed(grade, work):
    given({ANN: SHEET_02, BOB: work}, maximum=3)
    assert "Borrow, Bob (1002): has a total for sheet" in grade()
    assert uploaded() == ["3", "", ""]


def test_one_wrong_sheet_alone_is_not_uploaded_above_the_maximum(grade):
    given({ANN: SHEET_01}, maximum=3)
    assert "Able, Ann (1001): has 5, which is above the maximum of 3" in grade()
    assert uploaded() == ["", "", ""]
    assert "Able, Ann (1001): handed in only sheet 01" in grade("--sheet", "02")


def test_out_of_does_not_guess_between_two_sheets(grade):
    given({ANN: SHEET_02, BOB: THREE}, maximum=100)
    assert "say with --sheet" in grade("--out-of", "100")
    assert uploaded() == ["", "", ""]


def test_a_moodle_teams_id_is_no_participants(grade):
    folder = "Team {}_assignsubmission_file/sheet.ipynb"
    given({folder.format("A_73"): THREE, folder.format("B_9"): ONE}, WORKSHEET)
    said = grade()
    assert "Team A (73): has the id of row 4" in said
    assert "Team B (9): is not on the roster" in said
    assert uploaded("Grade") == [""] * 4

    say_who(**{"Team A": "team a", "Team B": "Col Copy + 74"})
    assert "people.csv" not in grade()
    assert uploaded("Grade") == ["3", "3", "1", "1"]
    assert list(table(Path("out"))) == ["Team A", "Team B"]
    assert "is the work of Ann Able + Bob Borrow" in table(Path("out"))["Team A"]["notes"]
    assert folder.format("A_73").replace("sheet.ipynb", "feedback.html") in (
        zipfile.ZipFile("out/feedback.zip").namelist()
    )


def test_a_canvas_team_does_not_fit_its_members_row(grade):
    given({"team1_1001_500101_sheet.ipynb": THREE})
    assert (
        "team1 (1001): has the id of row 3 of the roster, but that row is for Able, Ann" in grade()
    )
    assert uploaded() == ["", "", ""]
    say_who(team1="1001+bborrow")
    add_marks("team1,,adjustment,,1,,")
    grade()
    assert uploaded() == ["4", "4", ""]
    add_marks(",1001,adjustment,,-1,Ann alone,")
    assert "whose team has one total: type team1" in grade(status=1)


@pytest.mark.parametrize(
    "layout",
    [
        "{last}, {first}({login})/sheet.ipynb",
        "{last}_{first}_{login}/sheet.ipynb",
        "Blatt 02/Abgaben/{last}_{first}_{login}_47{id}/sheet.ipynb",
        "{lower}{id}_question_7701_50{id}_sheet.ipynb",
    ],
)
def test_other_layouts_are_matched_by_a_name_and_an_id(grade, layout):
    files = {}
    people = [("Ann", "Able", THREE), ("Bob", "Borrow", ONE), ("Col", "Copy", TWO)]
    for id, (first, last, work) in enumerate(people, start=1001):
        login, lower = (first[0] + last).lower(), f"{last}_{first}".lower()
        files[layout.format(first=first, last=last, login=login, lower=lower, id=id)] = work
    given(files)
    assert "people.csv" not in grade()
    assert uploaded() == ["3", "1", "2"]


def test_drafts_and_a_loose_file_are_joined_to_their_student(grade):
    drafts = {f"mine/{name}.ipynb": THREE for name in "xyz"}
    given({**drafts, "mine/x.ipynb": TWO, "scan.pdf": "", BOB: ONE})
    os.utime("class/mine/x.ipynb", (4e9, 4e9))
    said = grade()
    assert "x; y; z: was taken for a student, but may be one of the drafts of mine" in said
    assert "class/scan.pdf" in said

    say_who(x="aable", y="Ann Able", z="1001", **{"scan.pdf": "1002"})
    assert "scan.pdf" not in grade()
    assert uploaded() == ["2", "1", ""]
    assert "scan.pdf" in feedback("borrowbob-1002")

    say_who(x="Ann", y="ann", z="-")
    grade(roster=())
    assert table(Path("out"))["Ann"]["total"] == "2"
    assert list(table(Path("out"))) == ["Ann", "borrowbob", "z"]


def test_what_is_typed_prevails_and_two_totals_for_one_row_are_held_back(grade):
    given({ANN: ONE, "team1_1002_5002_sheet.ipynb": THREE, "odd/sheet.ipynb": TWO})
    grade()
    say_who(team1="1001 + 1002")
    assert "ableann (1001): and team1 are both for row 3" in grade()
    assert uploaded() == ["3", "3", ""]
    say_who(odd="1002 + 1003", ableann="-")
    said = grade()
    assert ("odd: and team1" in said, "ableann" in said) == (True, False)
    assert uploaded() == ["", "", ""]


def test_a_value_that_the_roster_lacks_stops_the_grading_with_its_row(grade):
    given({"odd/sheet.ipynb": ONE})
    grade()
    say_who(odd="1001 + Nobody")
    assert "row 2 of out/people.csv has 'Nobody'" in grade(status=1)


@pytest.mark.parametrize(("separator", "encoding"), [(";", "cp1252"), ("\t", "utf-16")])
def test_what_is_typed_in_people_csv_outlives_excel_ctrl_c_and_an_absence(
    grade, monkeypatch, separator, encoding
):
    given({"测试/sheet.ipynb": ONE, "gone/sheet.ipynb": TWO})
    grade()
    say_who(测试="01001", gone="Col Copy")
    people = Path("out/people.csv")
    rows = list(csv.reader(people.read_text(encoding="utf-8-sig").splitlines()))
    with people.open("w", encoding=encoding, errors="replace", newline="") as opened:
        csv.writer(opened, delimiter=separator).writerows([*row[::-1], "mine"] for row in rows)
    saved = people.read_bytes()

    lay_out(Path("class"), {"new/sheet.ipynb": ONE})

    def interrupted(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(spreadsheets.os, "replace", interrupted)
        grade(status=130)
    assert people.read_bytes() == saved

    shutil.move("class/gone", "gone")
    assert "row 2: gone, Col Copy" in grade()
    shutil.move("gone", "class/gone")
    grade()
    assert uploaded() == ["1", "", "2"]
    assert people.read_text(encoding=encoding).count("mine") == 3


def test_added_rows_replace_a_mark_and_adjust_a_total(grade):
    given({ANN: THREE, BOB: ONE})
    grade()
    lay_out(Path("out"), {"hint.png": picture()})
    add_marks(
        "Ann Able,,silent_hour,,0,Copied: $x^2$ <b> ![](hint.png),",
        ",1002,gamma_posterior,,0.5,On appeal.,",
        "bborrow,1002,Adjustment,,+2,A bonus.,",
        ",1002,adjustment,,\N{MINUS SIGN}0.25,Late.,",
        ",1003,adjustment,,3,On paper.,",
    )
    typed = Path("out/by_hand.csv").read_bytes()
    assert "Copy, Col" not in grade()
    assert uploaded() == ["2", "3.25", "3"]
    ann, bob, _ = table(Path("out")).values()
    assert (ann["silent_hour"], bob["gamma_posterior"], bob["adjustment"]) == ("0", "0.5", "1.75")
    assert list(bob)[-2:] == ["adjustment", "late"]
    for part in ("2 of 4", "silent_hour to 0 of 1", "<msup>", "&lt;b&gt;", '<img src="data:'):
        assert part in feedback("ableann-1001")
    for part in ("3.25 of 4", "On appeal.", "adjustment of +2", "adjustment of -0.25", "Late."):
        assert part in feedback("borrowbob-1002")
    assert Path("out/by_hand.csv").read_bytes() == typed

    add_marks(",1001,adjustment,,-9,,", ",1002,adjustment,,1,,")
    said = grade()
    assert "Able, Ann (1001): the adjustment is more than all the marks" in said
    assert "Borrow, Bob (1002): has 4.25, which is above the maximum of 4" in said
    assert uploaded() == ["0", "", "3"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("Nobody,,adjustment,,1,,", "no such student"),
        ("Ann Able,1002,adjustment,,1,,", "no such student"),
        (",,adjustment,,1,,", "does not say whose"),
        (",1001,adjustment,-1,,late,", "no number under 'mark'"),
        (",1001,silent_our,,1,,", "'silent_our' for its question"),
        (",1001,silent_hour,,2,,", "gives 2 out of 1"),
        (",1001,silent_hour,,-1,,", "gives -1"),
        (",1001,le_cam_proof,,6,,", "gives 6 out of 5"),
        (",1001,adjustment,,0,5,", "write 1.5 and not 1,5"),
        (",1001,adjustment,,1,Good, but late", "leave it empty"),
        (",1001,silent_hour,,1,,\r\nAnn Able,,silent_hour,,0,,", "differ on one answer"),
    ],
)
def test_a_faulty_added_row_stops_the_grading_with_its_row(grade, line, message):
    given({ANN: THREE, BOB: ONE})
    lay_out(Path("out"), {"by_hand.csv": "student,id,question,out of,mark,comment,key\r\n"})
    add_marks(line)
    said = grade(status=1)
    assert (message in said, "of out/by_hand.csv" in said) == (True, True)
    assert not Path("out/upload.csv").exists()


@pytest.mark.parametrize(("file", "column"), [("by_hand.csv", "mark"), ("people.csv", "roster")])
def test_rows_that_were_sorted_without_their_keys_stop_the_grading(tmp_path, capsys, file, column):
    answered = filled_in(build_essay(tmp_path), {"why": "So."})
    lay_out(tmp_path / "class", {"ada.ipynb": answered, "bo.ipynb": answered})
    grade_essay(tmp_path)
    path = tmp_path / "out" / file
    first, second, *_ = (row["key"] for row in table(path.parent, by="key", file=file).values())
    type_into(path, column, {first: "1"})
    type_into(path, "key", {first: "swapped", second: first, "swapped": second})
    assert grade_essay(tmp_path) == 1
    assert "as after sorting only some columns" in capsys.readouterr().err


def test_a_mark_stays_with_a_team_that_an_earlier_release_took_for_its_member(tmp_path):
    answered = filled_in(build_essay(tmp_path), {"why": "So."})
    lay_out(tmp_path, {"class/team1_1001_5001_a.ipynb": answered, "book.csv": CANVAS.format(5)})
    grade_essay(tmp_path)
    type_into(tmp_path / "out" / "by_hand.csv", "mark", {"why": "2"})
    type_into(tmp_path / "out" / "by_hand.csv", "student", {"why": "Able, Ann"})
    assert grade_essay(tmp_path, "--roster", tmp_path / "book.csv") == 0
    assert table(tmp_path / "out")["team1"]["total"] == "2"


def test_marks_that_were_saved_as_a_workbook_are_not_passed_over_in_silence(grade):
    given({ANN: THREE})
    grade()
    lay_out(Path("out"), {"by_hand.xlsx": "PK"})
    assert "by_hand.xlsx does not count: save it as by_hand.csv" in grade()


def test_the_console_has_the_decisions_and_no_routine_notes(grade):
    files = {ANN: ONE, BOB: b"{", "copycol_LATE_1003_5003_sheet.ipynb": notebook("silent_hour = 9")}
    given(files)
    said = grade()
    assert "Borrow, Bob (1002): sheet.ipynb is cut short" in said
    assert "adjustment to by_hand.csv:\n  Copy, Col (1003)\n" in said
    assert not any(text in said for text in ("Able", "not attempted", "silent_hour"))
