"""Whose file is whose. Nothing here starts a kernel."""

import pytest

from pplab_teacher.grading import students
from pplab_teacher.grading.students import find_students
from pplab_teacher.masters import load_course
from tests.course.submissions import RIGHT, SHEET, handed_in, lay_out, notebook, zipped

N, WHOLE, OTHER = notebook("1"), notebook(*RIGHT), notebook("short_period = 5", "def lcg(): 0")
COURSE = load_course()
NAMELESS, ADA = handed_in("Your Name", {SHEET: N}), handed_in("Ada", {SHEET: N})


def found(tmp_path, files, *paths):
    folder = lay_out(tmp_path / "downloads", files)
    return find_students([folder / path for path in paths or [""]], tmp_path / "out", COURSE)[0]


OWN, BO = zipped({SHEET: N}), handed_in("Bo B", {"a.ipynb": N})


@pytest.mark.parametrize(
    ("files", "paths", "names"),
    [
        ({"ada.ipynb": N, "cy/work.ipynb": N, "x.zip": BO}, [], "ada Bo B cy"),
        ({f"ada/{SHEET}": N}, ["ada"], "ada"),
        ({f"ada/{SHEET}": N}, [f"ada/{SHEET}"], "10_estimating_the_rate"),
        ({f"ada/{SHEET}": N, f"bo/{SHEET}": N}, [f"ada/{SHEET}", f"bo/{SHEET}"], "ada bo"),
        ({"ada/one.ipynb": N, "ada/two.ipynb": N}, [], "ada"),
        ({f"ada/exercises/{SHEET}": N, f"bo/a/b/{SHEET}": N}, [], "ada bo"),
        ({"ada.zip": OWN, "bo.zip": zipped({"hw2.ipynb": N})}, ["ada.zip", "bo.zip"], "ada bo"),
        ({"ada.zip": zipped({"mine/work.ipynb": N})}, [], "ada"),
        ({"all.zip": zipped({"ada.ipynb": N, "bo.ipynb": N})}, ["all.zip"], "ada bo"),
        (
            {"all.zip": zipped({"submissions/ada.ipynb": N, "submissions/bo.ipynb": N})},
            ["all.zip"],
            "ada bo",
        ),
        (
            {"all.zip": zipped({"STAT 210/ada/a.ipynb": N, "STAT 210/bo/a.ipynb": N})},
            ["all.zip"],
            "ada bo",
        ),
        ({"all.zip": zipped({"ada/a.ipynb": N, "bo/x.zip": BO})}, [], "ada Bo B"),
        (
            {"a.zip": handed_in("Zoe\u0308", {SHEET: N}), "b.zip": handed_in(" zoë ", {SHEET: N})},
            [],
            "Zoë",
        ),
        ({"submissions.zip": zipped({"ada.ipynb": N, "bo.ipynb": N})}, [], "ada bo"),
        (
            {"ada.ipynb": N, f"late/bo/{SHEET}": N, f"late/cy/{SHEET}": N, "di/a.ipynb": N},
            [],
            "ada bo cy di",
        ),
        ({"ada.zip": zipped({"sheet0.ipynb": N, "sheet1.ipynb": N})}, ["ada.zip"], "ada"),
        ({"ada.zip": zipped({"lesson 0/a.ipynb": N, "lesson 1/a.ipynb": N})}, ["ada.zip"], "ada"),
        (
            {"manifest.json": '{"format": 1, "name": "A"}', "ada.ipynb": N, "x.zip": BO},
            [],
            "ada Bo B",
        ),
        ({"ada.zip": zipped({"manifest.json": "{", SHEET: N})}, [], "ada"),
        ({"ada.ipynb": N, "index.html": "", "bo/essay.pdf": "", "cy.zip": "junk"}, [], "ada bo cy"),
        (
            {"hw1.ipynb": N, "hw2.ipynb": N, "7/a.ipynb": N, "submission_1/a.ipynb": N},
            [],
            "7 hw1 hw2 submission_1",
        ),
        ({"STAT 210.zip": zipped({"ada.ipynb": WHOLE, "bo.ipynb": WHOLE})}, [], "ada bo"),
        ({"ada.zip": zipped({"one.ipynb": WHOLE, "two.ipynb": OTHER})}, [], "ada"),
        ({"ada/try.ipynb": WHOLE, "ada/real.ipynb": WHOLE, "bo.ipynb": WHOLE}, [], "ada bo"),
        ({f"ada/{name}.ipynb": WHOLE for name in ("v1", "v2", "draft", "final")}, [], "ada"),
        ({f"{SHEET}": N, f"{SHEET[:-6]} (1).ipynb": N}, [], f"{SHEET[:-6]} {SHEET[:-6]} (1)"),
        ({"ada/Your-Name-10.zip": NAMELESS, "bo/Your-Name-10.zip": NAMELESS}, [], "ada bo"),
        ({"ada/work.ipynb": N, "bo/a.zip": ADA}, [], "ada bo"),
        (
            {"ada.ipynb": N, "bo.ipynb": N, "late/bo.ipynb": N, f"Emailed/cy/{SHEET}": N},
            [],
            "ada bo cy",
        ),
        ({"x.zip": NAMELESS, "y.zip": NAMELESS}, [], "x y"),
        ({"ada/a.zip": ADA, "bo/a.zip": ADA}, [], "ada bo"),
        ({"hw1/a.zip": ADA, "hw2/a.zip": ADA, "cy/a.zip": BO, "cy/x.txt": ""}, [], "Ada Bo B"),
        ({f"{w}/{n}.ipynb": N for w in ("hw1", "hw2") for n in ("ada", "bo")}, [], "ada bo"),
        (
            {"ada.zip": zipped({"w.ipynb": N}), "bo.zip": zipped({"w.ipynb": N})},
            ["ada.zip", "bo.zip"],
            "ada bo",
        ),
    ],
)
def test_the_student_is_named_by_the_manifest_the_folder_or_the_stem(tmp_path, files, paths, names):
    assert " ".join(student.name for student in found(tmp_path, files, *paths)) == names


LOGINS = ["Able_Ann_aable_4711", "Borrow_Bob_bborrow_4712", "Copy_Col_ccopy_4713"]


@pytest.mark.parametrize(
    ("files", "paths", "names"),
    [
        (["tutor/ada.ipynb", "tutor/bo.ipynb"], [], "ada bo"),
        (["x/ada.ipynb", "x/bo.ipynb", "y/cy.ipynb", "y/di.ipynb"], [], "ada bo cy di"),
        (["x/ada.ipynb", "x/bo.ipynb", "x/cy.ipynb", "di.ipynb"], [], "ada bo cy"),
        (["x/Ada Able.ipynb", "x/bo_borrow.ipynb", "di.ipynb"], [], "Ada Able bo_borrow"),
        (["a/w.ipynb", "b/w.ipynb", "c/w.ipynb"], ["a", "b", "c"], "a/w b/w c/w"),
        ([f"Blatt 02/Abgaben/{login}/sheet.ipynb" for login in LOGINS], [], " ".join(LOGINS)),
        ([f"Blatt 02/Abgaben/{name}.ipynb" for name in ("ada", "bo")], [], "ada bo"),
        ([f"A/B/C/{name}/sheet.ipynb" for name in "xyz"] + ["di.ipynb"], [], "x y z"),
        ([f"ada/work/{name}.ipynb" for name in "xyz"] + ["di.ipynb"], [], ""),
    ],
)
def test_drafts_that_could_be_several_students_are_graded_apart(tmp_path, files, paths, names):
    everyone = found(tmp_path, dict.fromkeys(files, WHOLE), *paths)
    in_doubt = [student for student in everyone if student.doubt]
    assert " ".join(student.name for student in in_doubt) == names
    assert all(len(student.entries) == 1 for student in in_doubt)
    assert sum(len(student.entries) for student in everyone) == len(files)


def test_a_loose_file_goes_with_the_student_of_its_name_and_late_is_recorded(tmp_path):
    ada, bo = found(tmp_path, {"ada.ipynb": N, "Ada.pdf": "", "late/bo.ipynb": N, "x.pdf": ""})
    assert {entry.parts[-1] for entry in ada.entries} == {"ada.ipynb", "Ada.pdf"}
    assert (ada.is_late, bo.is_late, len(bo.entries)) == (False, True, 1)


def test_a_platforms_litter_and_the_courses_own_files_are_left_out(tmp_path):
    files = [
        f"ada/exercises/{SHEET}",
        f"ada/exercises/.ipynb_checkpoints/{SHEET}",
        f"ada/solutions/{SHEET}",
        f"ada/solutions/{SHEET[:-6]}-0.3.0.ipynb",
        f"ada/tests/released/0.1.0/sheets/{SHEET}",
        f"ada/notebooks/{SHEET}",
        f"__MACOSX/ada/._{SHEET}",
    ]
    (ada,) = found(tmp_path, {"all.zip": zipped(dict.fromkeys(files, N))}, "all.zip")
    assert [entry.label for entry in ada.entries] == [f"all.zip/{files[0]}"]


def test_the_courses_tools_are_left_out_and_a_students_own_are_kept(tmp_path):
    own = [f"ada/exercises/{SHEET}", "ada/tools/mine.py", "ada/tools/more/work.ipynb"]
    the_courses = ["ada/tools/pplab_teacher/starter/quiz.ipynb", "ada/tools/pplab_reader/reader.py"]
    in_no_copy = [f"bo/{SHEET}", "bo/tools/pplab_extras/mine.py"]
    ada, bo = found(tmp_path, dict.fromkeys(own + the_courses + in_no_copy, N))
    assert {entry.label for entry in ada.entries} == {f"downloads/{file}" for file in own}
    assert {entry.label for entry in bo.entries} == {f"downloads/{file}" for file in in_no_copy}


@pytest.mark.parametrize(
    ("bad", "why"),
    [
        ({"bo/../../x.py": ""}, "leaves its folder"),
        ({"bo\\..\\..\\x.py": ""}, "leaves its folder"),
        ({"bo/big": bytes(5001)}, "more than the limit"),
        ({f"bo/{i}": "" for i in range(2001)}, "2,000 files"),
    ],
)
def test_a_bad_share_of_an_archive_is_refused_for_that_student_alone(
    tmp_path, monkeypatch, bad, why
):
    monkeypatch.setattr(students, "ARCHIVE_BYTES", 5000)
    everyone = zipped({f"ada/{SHEET}": N, f"bo/{SHEET}": N, **bad})
    ada, bo = found(tmp_path, {"all.zip": everyone}, "all.zip")
    assert (len(ada.entries), ada.notes, bo.entries) == (1, [], [])
    assert why in bo.notes[0]


@pytest.mark.parametrize("path", ["../x.py", "/etc/x", "C:\\x"])
def test_a_submission_with_an_escaping_path_is_refused_under_its_own_name(tmp_path, path):
    (ada,) = found(tmp_path, {"x.zip": handed_in("Ada", {SHEET: N, path: ""})})
    assert (ada.name, ada.entries) == ("Ada", [])
    assert "leaves its folder" in ada.notes[0]
