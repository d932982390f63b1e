"""A teacher's own course folder. The whole round, from a wheel, is in test_handing_in.py."""

import re
import shutil

import nbformat
import pytest

from pplab import check
from pplab_checker.loading import exercises
from pplab_teacher.cli import main
from pplab_teacher.masters import load_course, masters_in
from pplab_teacher.sheets import sheet_of
from tests.course.submissions import edit, filled_in, lay_out, notebook, table
from tests.notebooks import ROOT


@pytest.fixture
def quiz(tmp_path):
    assert main(["new", str(tmp_path / "week 3")]) == 0
    return tmp_path / "week 3"


def master(quiz):
    return quiz / "solutions" / "week_3.ipynb"


def checks(quiz):
    return quiz / "solutions" / "checks" / "sheet_week_3.py"


def test_new_overwrites_nothing(quiz, capsys):
    master(quiz).write_text("mine")
    assert main(["new", str(quiz)]) == 1
    assert "nothing was written" in capsys.readouterr().err
    assert master(quiz).read_text() == "mine"


def test_checks_are_handed_out_only_when_asked_for(quiz, monkeypatch, capsys):
    assert main(["build", str(quiz), "--with-checks"]) == 0
    monkeypatch.chdir(quiz / "exercises")
    assert "half an hour" in str(check("quiet_lunch", 0.0183))
    assert check("third_call", 0.677)

    assert main(["build", str(quiz)]) == 0
    assert [path.name for path in (quiz / "exercises").rglob("*")] == ["week_3.ipynb"]
    sheet = (quiz / "exercises" / "week_3.ipynb").read_text(encoding="utf-8")
    assert not re.search(r"np\.exp|np\.diff|rng\.poisson|covariance|For the teacher|check\(", sheet)
    assert sheet.count("marked after hand-in") == 4
    with pytest.raises(ValueError, match="folder `checks`"):
        check("quiet_lunch", 0.135)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (checks, "np.exp(-2),\n    slips", "0.5,\n    slips", "quiet_lunch .* its own check"),
        (checks, "np.exp(-4)", "np.expp(-4)", r"a fault of their own: .*\(line 11 of sheet_week"),
        (checks, "longest_lull =", "quiet_lunch =", "two exercises are called 'quiet_lunch'"),
        (checks, "longest_lull =", "method_1 =", "two exercises are called 'method_1'"),
        (checks, "longest_lull =", "long_lull =", "a check for long_lull, but no master"),
        (checks, "longest_lull = kit.function(", "dict(f=", "check called 'longest_lull'"),
        (
            checks,
            "longest_lull = ",
            "longest_lull = kit.custom(lambda answer: None)\nassert ",
            "always returns",
        ),
        (checks, "(50, 4)", "(5000, 4)", "mean count of 4e\\+04"),
        (master, "ringing_twice", "quiet_lunch", "two exercises are called 'quiet_lunch'"),
        (master, ": ringing_twice, 2 marks", "", "names the question"),
        (
            master,
            "import numpy",
            "def longest_lull(S, T): return np.diff([0, *S, T]).max()\\nimport numpy",
            "would pass the check of longest_lull",
        ),
    ],
)
def test_build_names_the_teachers_fault_and_writes_nothing(quiz, capsys, file, old, new, message):
    edit(file(quiz), old, new)
    assert main(["build", str(quiz)]) == 1
    assert re.search(message, capsys.readouterr().err)
    assert not (quiz / "exercises").exists()


def test_grade_stops_at_a_check_that_the_master_fails(quiz, tmp_path, capsys):
    edit(checks(quiz), "slope * t,", "2 * slope * t,")
    work = lay_out(tmp_path / "class", {"ada.ipynb": notebook("quiet_lunch = 0.135")})
    assert main(["grade", str(work), "--out", str(tmp_path), "--course", str(quiz)]) == 1
    assert "one of the two has a fault" in capsys.readouterr().err
    assert not (tmp_path / "grades.csv").exists()


def test_only_the_teachers_checks_count_and_their_faults_cost_no_mark(quiz, tmp_path):
    fragile = """from pplab_checker.kit import cases
@kit.custom
def rising_calls(answer):
    1 / len(cases.times(answer, answer(9, 9, answer.rng)))
assert """
    edit(checks(quiz), "rising_calls = ", fragile)
    forged = "from pplab_checker import kit\nquiet_lunch = kit.number(7)"
    files = {
        "ada/a.ipynb": notebook("import checks.sheet_week_3", "quiet_lunch = 7"),
        "ada/checks/sheet_week_3.py": forged,
        "bo.ipynb": notebook("quiet_lunch = 0.135", "def rising_calls(slope, T, rng): return []"),
    }
    work = lay_out(tmp_path / "class", files)
    assert main(["grade", str(work), "--out", str(tmp_path), "--course", str(quiz)]) == 0
    ada, bo = table(tmp_path).values()
    assert (ada["quiet_lunch"], bo["quiet_lunch"], bo["rising_calls"]) == ("0", "1", "")
    assert "rising_calls: its check broke down" in bo["notes"]


def test_a_teachers_copy_of_our_checks_from_another_release_takes_their_place(tmp_path):
    copy = shutil.copytree(ROOT / "solutions", tmp_path / "mine" / "solutions") / "checks"
    edit(copy / "sheet_10.py", "pplab_checker", "pplab.checks")
    edit(copy / "sheet_10.py", "(13 / 14) ** 17,", "0.5,")
    assert list(exercises(copy)) == list(exercises())
    assert exercises(copy)["third_call"].file.is_relative_to(ROOT)  # from an unchanged copy

    work = lay_out(tmp_path / "class", {"ada.ipynb": notebook("silent_hour = 0.5")})
    assert main(["grade", str(work), "--out", str(tmp_path), "--course", str(copy.parents[1])]) == 0
    assert table(tmp_path)["ada"]["silent_hour"] == "1"


def test_other_files_of_checks_with_one_name_are_refused(tmp_path):
    source = "from pplab_checker import kit\nmine = kit.number({})"
    files = {"a/sheet_q.py": 1, "b/sheet_q.py": 2, "c/sheet_10.py": 3}
    lay_out(tmp_path, {name: source.format(right) for name, right in files.items()})
    for folders in ("ab", "c"):
        with pytest.raises(ValueError, match="two sheets have one name"):
            exercises(*(tmp_path / folder for folder in folders))


def test_a_model_answer_leaves_the_sheet_with_its_picture(quiz):
    (found,) = masters_in(quiz)
    cell = found.notebook.cells[-1]
    cell.source = "Why? ![](attachment:q.png)\n" + cell.source.replace(
        "No.", "![](attachment:a.png)"
    )
    cell.attachments = {name: {"image/png": "AAAA"} for name in ("q.png", "a.png")}
    sheet = sheet_of(found.notebook)
    nbformat.validate(sheet)
    assert sheet.cells[-1].source.startswith("Why? ![](attachment:q.png)\n**Your answer to")
    assert list(sheet.cells[-1].attachments) == ["q.png"]
    question = load_course([quiz]).questions["ringing_twice"]
    assert (question.sheet, question.marks) == ("week_3", 2)


def test_the_sheet_tells_a_student_in_the_browser_to_download_it(quiz):
    (found,) = masters_in(quiz)
    assert "press *Download my work*" in found.sheet().cells[0].source


def test_a_quizs_data_goes_out_with_it_and_is_there_at_grading(quiz, tmp_path, capsys):
    files = {"calls.csv": "4", "key.txt": "0.5", "days/1.csv": "", "diary.txt": "private"}
    lay_out(quiz / "solutions", files)
    answer = "np.exp(-np.loadtxt('calls.csv') * np.loadtxt('key.txt'))"
    edit(master(quiz), "np.exp(-4 * 0.5)", answer)
    edit(master(quiz), "rate of 4 an hour", "rate in `calls.csv`, as `days/1.csv` shows")
    assert main(["build", str(quiz)]) == 0
    assert "key.txt is not handed out" in capsys.readouterr().out
    handed_out = [path for path in (quiz / "exercises").rglob("*") if path.is_file()]
    assert sorted(path.name for path in handed_out) == ["1.csv", "calls.csv", "week_3.ipynb"]

    blank = quiz / "exercises" / "week_3.ipynb"
    work = filled_in(blank, code={"quiet_lunch": "np.exp(-np.loadtxt('calls.csv') / 2)"})
    files = {
        "ada.ipynb": work,
        "bo/a.ipynb": work,
        "bo/calls.csv": "spoilt by Excel",
        "cy.ipynb": filled_in(blank, code={"quiet_lunch": answer}),
    }
    handed_in = lay_out(tmp_path / "class", files)
    assert main(["grade", str(handed_in), "--out", str(tmp_path), "--course", str(quiz)]) == 0
    assert [row["quiet_lunch"] for row in table(tmp_path).values()] == ["1", "1", "0"]
    assert "cy: quiet_lunch: raised FileNotFoundError" in capsys.readouterr().out
    assert "calls.csv" not in (tmp_path / "by_hand" / "ringing_twice.html").read_text("utf-8")
