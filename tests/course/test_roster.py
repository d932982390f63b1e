"""A gradebook comes back with the totals in one column, and with all else as it was."""

import codecs

import pytest

from pplab_teacher.cli import main
from pplab_teacher.grading.platforms import PLATFORMS
from pplab_teacher.grading.roster import Roster
from pplab_teacher.grading.students import Student
from tests.course.downloads import CLASS, download
from tests.course.submissions import lay_out, table, zipped

MEMBERS = CLASS[:5]  # of whom two are namesakes
# In each, {0} to {4} stand for those members' totals.
CANVAS = """Student,ID,SIS Login ID,Section,Sheet 1 (41),Sheet 10 (42),Current Score
,,,,,Manual Posting,
    Points Possible,,,,3.00,4.00,(read only)
"Able, Ann",1001,aable,A,2.50,{0},83.33
"Borrow, Bob",1002,bborrow,A,EX,{1},
"Same, Sam",1003,ssame1,A,,{2},
"Same, Sam",1004,ssame2,"B ""late"",
evening",,{3},
"Married, Zoë",1005,znameless,A,,{4},
"Gone, Gil",1099,ggone,A,1.00,,33.33
"""
MOODLE = """Kennung;"Vollständiger Name";Status;Bewertung;"Zuletzt geändert (Bewertung)"\r
Teilnehmer/in1001;"Ann Able";Abgegeben;{0};-\r
Teilnehmer/in1002;"Bob Borrow";Abgegeben;{1};-\r
Teilnehmer/in1004;"Sam Same";Abgegeben;{3};-\r
Teilnehmer/in1003;"Sam Same";Abgegeben;{2};-\r
Teilnehmer/in1005;"Zoë Nameless";Abgegeben;{4};"Freitag, 9. Oktober"\r
Teilnehmer/in1099;"Gil Gone";"Keine Abgabe";;-"""
BLACKBOARD = """"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"S10 [Total Pts: 4] |77"
"Able"\t"Ann"\t"aable"\t"007"\t"{0}"
"Borrow"\t"Bob"\t"BBorrow"\t""\t"{1}"
"Same"\t"Sam"\t"ssame1"\t""\t"{2}"
"Same"\t"Sam"\t"ssame2"\t""\t"{3}"
"Nameless"\t"Zoë"\t"znameless"\t""\t"{4}"
"Gone"\t"Gil"\t"ggone"\t""\t""
"""
BRIGHTSPACE = """OrgDefinedId,Username,Last Name,First Name,S10 Points Grade,End-of-Line Indicator\r
#1002,#aable,Able,Ann,{0},#\r
#1001,#bborrow,Borrow,Bob,{1},#\r
#1003,#ssame1,Same,Sam,,#\r
#1004,#ssame2,Same,Sam,,#\r
#5,#znameless,Nameless,Zoe,{4},#\r
#1099,#ggone,Gone,Gil,,#\r
"""


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return tmp_path_factory.mktemp("out")


@pytest.mark.parametrize(
    ("layout", "text", "encoding", "flags"),
    [
        ("canvas", CANVAS, "utf-8-sig", ["--column", "sheet 10"]),
        ("moodle", MOODLE, "cp1252", ["--column", "Bewertung"]),
        ("blackboard", BLACKBOARD, "utf-16", []),
        ("brightspace", BRIGHTSPACE, "utf-8", []),
    ],
    ids=lambda value: value if len(value) < 20 and isinstance(value, str) else "",
)
def test_only_the_one_column_changes(tmp_path, out, capsys, layout, text, encoding, flags):
    blank = text.format(*[""] * 5).encode(encoding)
    lay_out(tmp_path, {"bulk.zip": zipped(download(layout, MEMBERS)), "book.csv": blank})
    roster = ["--roster", str(tmp_path / "book.csv"), *flags]
    assert main(["grade", str(tmp_path / "bulk.zip"), "--out", str(out), *roster]) == 0
    filled = text.format(*(member.total for member in MEMBERS)).encode(encoding)
    assert (out / "upload.csv").read_bytes() == filled
    assert (tmp_path / "book.csv").read_bytes() == blank
    rows = table(out, by="id")
    (absent,) = (row for row in rows.values() if "handed in nothing" in row["notes"])
    assert (len(rows), absent["total"]) == (6, "0")
    assert absent["id"] in ("1099", "ggone")
    assert capsys.readouterr().out.count("Sam Same") == (2 if layout == "brightspace" else 0)


def roster(tmp_path, text, column=None):
    return Roster(lay_out(tmp_path, {"list.csv": text}) / "list.csv", column)


@pytest.mark.parametrize(
    ("names", "rows"),
    [
        (["ann able", "ABLE, Bob", "Zoe  Ünal"], [1, 2, 5]),
        (["ableann", "ssame2", "0004"], [1, 4, 3]),
        (["ssame1 Sam Same", "Sam Same", "Ann"], [None, None, None]),
        (["ssame1 Sam Same", "ssame2 Sam Same"], [3, 4]),
        (["Ann Able", "Able Ann", "Nobody"], [None, None, None]),
    ],
)
def test_a_name_must_be_one_persons_alone(tmp_path, names, rows):
    text = "name,id,username\nAnn Able,1,\nBob Able,2,\n"
    text += "Sam Same,0004,ssame1\nSam Same,5,ssame2\nZoë Unal,6,\n"
    students = [Student(name, key=name) for name in names]
    people = roster(tmp_path, text).enrol(students)
    assert [people[name].row if name in people else None for name in names] == rows
    assert all(student.notes for student in students if student.key not in people)


def test_a_namesake_with_another_id_is_another_person(tmp_path, out):
    files = {
        "bulk.zip": zipped(download("canvas", CLASS[:3])),
        "list.csv": "name,id\nAnn Able,1001\nSam Same,1004",
    }
    lay_out(tmp_path, files)
    main(
        [
            "grade",
            str(tmp_path / "bulk.zip"),
            "--out",
            str(out),
            "--roster",
            str(tmp_path / "list.csv"),
        ]
    )
    assert (out / "upload.csv").read_text() == "name,id,total\nAnn Able,1001,3\nSam Same,1004,"
    assert "not on the roster" in table(out, by="id")["1003"]["notes"]


def test_an_id_with_another_rows_name_is_not_matched_but_a_new_name_is(tmp_path):
    canvas = PLATFORMS[-1]
    names = {"1": "ableann", "2": "borrowbob", "3": "oldname"}
    students = [Student(name, key=id, id=id, platform=canvas) for id, name in names.items()]
    people = roster(tmp_path, "name,id\nAnn Able,2\nBob Borrow,1\nCy New,3").enrol(students)
    assert list(people) == ["3"]
    assert [student.notes for student in students[::2]] == [
        ["has the id of row 3 of the roster, but the name of another row"],
        ["is called oldname in the download"],
    ]


def test_vowel_signs_are_no_accents_and_a_stray_file_is_not_nothing(tmp_path):
    students = [Student("राम", key="a")]
    assert not roster(tmp_path, "name\nरमा\nPat Paper").enrol(students, ["x/pat_paper.pdf"])
    assert students[0].notes == ["no notebook was handed in, only: x/pat_paper.pdf"]


def test_half_marks_follow_the_files_decimal_comma(tmp_path):
    book = roster(tmp_path, "sep=;\nName;Old (1);New (2)\nAnn;1,00;7\nBob;;8\n", "New")
    assert book.write({book.people[0]: 2.5}, tmp_path / "up.csv") == ["Ann (7)"]
    assert (
        tmp_path / "up.csv"
    ).read_text() == "sep=;\nName;Old (1);New (2)\nAnn;1,00;2,5\nBob;;8\n"


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        (CANVAS, None, r"Pass --column with one of 'Sheet 1 \(41\)', 'Sheet 10 \(42\)'"),
        (CANVAS, "Sheet", "no one column"),
        (CANVAS, "Shet 10", "no one column"),
        (CANVAS, "ID", "no one column"),
        ("name,Total\nAnn Able,71\n", None, "will be replaced"),
        (MOODLE, None, "'Bewertung'"),
        ("Ann Able,1001\nBob Borrow,1002\n", None, "lists nobody"),
        (codecs.BOM_UTF8, None, "lists nobody"),
        (b"PK\x03\x04", None, "as CSV"),
    ],
    ids=range(9),
)
def test_it_asks_rather_than_guess(tmp_path, text, column, message):
    with pytest.raises(ValueError, match=message):
        roster(tmp_path, text, column)
