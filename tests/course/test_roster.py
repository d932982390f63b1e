"""A gradebook comes back with the totals in one column, and with all else as it was."""

import codecs

import pytest

from pplab_teacher.cli import main
from pplab_teacher.grading.people import People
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
"Nameless, Zoë Marie",1005,znameless,A,,{4},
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
        ("moodle", MOODLE.replace("Kennung", "ID"), "utf-8", []),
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
    said = capsys.readouterr().out
    assert said.count("Sam Same") == (2 if layout == "brightspace" else 0)
    assert ("OUT OF" in said, "not attempted" in said) == (False, False)


def roster(tmp_path, text, column=None):
    return Roster(lay_out(tmp_path, {"list.csv": text}) / "list.csv", column)


def enrolled(tmp_path, text, students, strays=()):
    """Everyone who is then to be graded, by their keys."""
    people = People(tmp_path / "people.csv", students, strays)
    return {student.key: student for student in people.settle(roster(tmp_path, text))}


def from_platform(platform, **names):
    """A student for each `_id="name"`."""
    (platform, *_) = (each for each in PLATFORMS if each.name == platform)
    return [Student(name, key=id, id=id[1:], platform=platform) for id, name in names.items()]


@pytest.mark.parametrize(
    ("names", "rows"),
    [
        (["ann able", "ABLE, Bob", "Zoe  Ünal"], [1, 2, 5]),
        (["ableann", "ssame2", "0004"], [1, 4, 3]),
        (["ssame1 Sam Same", "Sam Same", "Ann"], [None, None, None]),
        (["ssame1 Sam Same", "ssame2 Sam Same"], [3, 4]),
        (["Ann Able", "Able Ann", "Nobody"], [None, None, None]),
        (["Same, Sam(ssame2)", "Same_Sam_ssame1_4711", "Ann Able and Bob"], [4, 3, None]),
    ],
)
def test_a_name_must_be_one_persons_alone(tmp_path, names, rows):
    text = "name,id,username\nAnn Able,1,\nBob Able,2,\n"
    text += "Sam Same,0004,ssame1\nSam Same,5,ssame2\nZoë Unal,6,\n"
    students = [Student(name, key=name) for name in names]
    enrolled(tmp_path, text, students)
    assert [student.roster_rows for student in students] == [[row] if row else [] for row in rows]
    assert all(student.doubt for student in students if not student.roster_rows)


@pytest.mark.parametrize(
    "text",
    [
        "Matrikelnummer;Vorname;Name\n1001;Ann;Able\n1002;Bob;Borrow\n1099;Gil;Gone\n",
        "Nº,Groupe,Nom complet\n1,A,Ann Able\n2,A,Bob Borrow\n3,A,Gil Gone\n",
        "学号\t姓名\n1001\tAnn Able\n1002\tBob Borrow\n1099\tGil Gone\n",
        "STAT 210, autumn\n\nWho;No.\nAnn Able;1001\nBob Borrow;1002\nGil Gone;1099\n",
        "List,,\nTerm:,2026,\nName,ID,Mark\nAnn Able,1001,\nBob Borrow,1002,\nGil Gone,1099,\n",
        "Course:,STAT 210\n,\nName,ID\nAnn Able,1001\nBob Borrow,1002\nGil Gone,1099\n",
        ",First,Last\n0,Ann,Able\n1,Bob,Borrow\n2,Gil,Gone\n",
    ],
    ids=range(7),
)
def test_columns_are_found_by_their_values_under_any_headings_and_title(tmp_path, text):
    students = enrolled(tmp_path, text, from_platform("Canvas", _1001="ableann", _1002="borrowbob"))
    lines = text.splitlines()
    assert [student.name for student in students.values()] == ["Ann Able", "Bob Borrow", "Gil Gone"]
    assert [student.roster_rows for student in students.values()] == [
        [row] for row in range(len(lines) - 3, len(lines))
    ]
    book = roster(tmp_path, text)
    book.write({len(lines) - 1: 3}, tmp_path / "up.csv")
    *title, headings, _, _, last = (tmp_path / "up.csv").read_text(encoding="utf-8").splitlines()
    assert (title, last[-2:]) == (lines[:-4], book.table.separator + "3")
    assert headings.endswith(("total", "Mark"))


@pytest.mark.parametrize(
    ("text", "names", "rows"),
    [
        ("Partner,Name\nBob Baker,Ann Able\nAnn Able,Bob Baker", ["Ann Able"], [1]),
        ("Name,Partner\nAnn Marie Able,Bob Baker\nBob Baker,Ann Able", ["Bob Baker"], [2]),
        ("Prénom,Nom\nMartin,Able\nBob,Martin", ["Martin"], [None]),
        ("Name,Username\nJane Lee,jlee\nAnn Able,aable", ["jlee2 Jane Lee"], [None]),
        ("Wer,Nr\nann able,20261\nbob baker,20262", ["20262 Bob Baker"], [2]),
        ("Name\nStudent 1\nStudent 2", ["Student 2"], [2]),
        ("Name\n\nAnn Able\nBob Baker,dropped", ["Ann Able"], [2]),
    ],
    ids=range(7),
)
def test_other_columns_with_names_in_them_lead_nobody_astray(tmp_path, text, names, rows):
    students = [Student(name, key=name) for name in names]
    enrolled(tmp_path, text, students)
    assert [student.roster_rows for student in students] == [[row] if row else [] for row in rows]


def test_two_columns_of_the_students_names_stop_the_grading(tmp_path):
    text = "Binôme,Nom\nBob Baker,Ann Able\nAnn Able,Bob Baker"
    with pytest.raises(ValueError, match="under both 'Binôme' and 'Nom'"):
        enrolled(tmp_path, text, [Student("Ann Able", key="a")])


def test_a_column_of_subjects_is_no_name_that_could_disagree_with_an_id(tmp_path):
    students = from_platform("Canvas", _1001="ableann")
    enrolled(tmp_path, "ID,Programme\n1001,Physics\n1002,Maths", students)
    assert students[0].roster_rows == [1]


def test_a_number_that_counts_the_rows_is_no_id(tmp_path):
    students = [Student("2", key="2")]
    enrolled(tmp_path, "No.,Name\n1,Ann Able\n2,Bob Borrow\n", students)
    assert students[0].roster_rows == []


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


def test_an_id_is_not_matched_if_the_name_beside_it_disagrees(tmp_path):
    names = {"_1": "ableann", "_2": "borrowbob", "_3": "oldcyril", "_4": "team1", "_5": "easted"}
    students = from_platform("Canvas", **names)
    text = "name,id\nAnn Able,2\nBob Borrow,1\nCyril New,3\nDi Dale,4\nEd J. East,5"
    enrolled(tmp_path, text, students)
    assert [student.roster_rows for student in students] == [[], [], [], [], [5]]
    assert students[0].doubt == "has the id of row 3 of the roster, but that row is for Bob Borrow"


def test_vowel_signs_are_no_accents_and_a_stray_file_is_not_nothing(tmp_path):
    stray = Student("pat_paper.pdf", key="file", found_in="x/pat_paper.pdf")
    students = enrolled(tmp_path, "name\nरमा\nPat Paper", [Student("राम", key="a")], [stray])
    assert students["a"].roster_rows == []
    assert students["roster 2"].notes == ["no notebook was handed in, only: x/pat_paper.pdf"]


def test_half_marks_follow_the_files_decimal_comma(tmp_path):
    book = roster(tmp_path, "sep=;\nName;Old (1);New (2)\nAnn;1,00;7\nBob;;8\n", "New")
    assert book.write({1: 2.5}, tmp_path / "up.csv") == {1: "7"}
    assert (
        tmp_path / "up.csv"
    ).read_text() == "sep=;\nName;Old (1);New (2)\nAnn;1,00;2,5\nBob;;8\n"


@pytest.mark.parametrize(
    ("text", "heading", "maximum"),
    [
        ("Student,ID,A (1)\n    Points Possible,,100.00\nAnn,1,\n", "A (1)", 100),
        ("Student,ID,A (1)\n    Points Possible,,0.00\nAnn,1,\n", "A (1)", None),
        ("ID;Name;Note;Bestwertung;Feedback\nTeilnehmer/in7;Ann;;12,50;\n", "Note", 12.5),
        ("ID,Name,Nr,G,M\nParticipant 7,Ann,1001,9,9\nParticipant 8,Bo,1002,9,9\n", "G", 9),
        ("Username,A [Total Pts: up to 20 Score] |7\nann,\n", None, 20),
        ("Username,A Points Grade <Numeric MaxPoints:15 Weight:5>\n#ann,\n", None, 15),
        ("Login,Name,Number,Year\nstudent1,Ann,1001,2\nstudent2,Bo,1002,2\n", "total", None),
        ("ID,Name,Old,Credits,Marks\nSTU001,Ann,4,5,\nSTU002,Bo,2,5,\n", "Marks", None),
        ("ID;Name;Note;Bestwertung;Feedback\nTeilnehmer/in7;Ann;9,00;2,00;\n", "Note", 2),
    ],
    ids=range(9),
)
def test_the_maximum_is_read_where_each_platform_states_it(tmp_path, text, heading, maximum):
    book = roster(tmp_path, text)
    assert (book.heading, book.maximum) == (heading or text.split("\n")[0].split(",")[1], maximum)


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        (CANVAS, None, r"Pass --column with one of 'Sheet 1 \(41\)', 'Sheet 10 \(42\)'"),
        (CANVAS, "Sheet", "no one column"),
        (CANVAS, "Shet 10", "no one column"),
        (CANVAS, "ID", "no one column"),
        ("name,Total\nAnn Able,71\n", None, "will be replaced"),
        (MOODLE.format(*"12345"), None, "'Bewertung'"),
        ("Ann Able,1001\nBob Borrow,1002\n", None, "row 1 .* seems to be a student's"),
        ("Name\nAnn".encode("utf-16")[:-1], None, "cut short"),
        (codecs.BOM_UTF8, None, "lists nobody"),
        (b"PK\x03\x04", None, "as CSV"),
    ],
    ids=range(10),
)
def test_it_asks_rather_than_guess(tmp_path, text, column, message):
    with pytest.raises(ValueError, match=message):
        roster(tmp_path, text, column).people(names=[])
