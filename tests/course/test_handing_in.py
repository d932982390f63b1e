"""`submit`, and the whole round from a built wheel."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile

import pytest

from pplab_teacher.cli import main
from tests.course.submissions import PAPER, edit, lay_out, notebook, table, text_cell
from tests.notebooks import LESSONS, MASTERS, ROOT


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.ipynb", "--name", "A"], "is not a notebook"),
        (["cut.ipynb", "--name", "A"], "cut short"),
        (["a.ipynb", "--name", " "], "is empty"),
        (["a.ipynb", "--name", "A", "--out", "a.ipynb"], "is not a submission"),
        (["a.ipynb", "other/a.ipynb", "--name", "A"], "two different files"),
    ],
)
def test_submit_refuses_with_a_reason(tmp_path, monkeypatch, capsys, arguments, message):
    files = {"a.ipynb": notebook(PAPER), "other/a.ipynb": notebook("1"), "cut.ipynb": "{"}
    monkeypatch.chdir(lay_out(tmp_path, files))
    assert main(["submit", *arguments]) == 1
    assert message in capsys.readouterr().err
    assert not list(tmp_path.glob("*.zip"))
    assert (tmp_path / "a.ipynb").read_bytes() == files["a.ipynb"]


def test_submit_warns_of_the_placeholder_and_packs_what_is_run_shown_or_named(
    tmp_path, monkeypatch, capsys
):
    files = {
        "a.ipynb": notebook(PAPER, "%run b.ipynb", text_cell("![](my%20page.png) See more.pdf.")),
        "b.ipynb": notebook(),
        "c.ipynb": notebook(),
        "my page.png": "",
        "proofs.pdf": "",
        "more.pdf": "",
        "private.pdf": "",
    }
    monkeypatch.chdir(lay_out(tmp_path, files))
    assert main(["submit", "a.ipynb", "proofs.pdf", "--name", "Your Name", "--out", "x.zip"]) == 0
    assert '"Your Name" is not your name' in capsys.readouterr().out
    packed = {"manifest.json", "a.ipynb", "b.ipynb", "my page.png", "more.pdf", "proofs.pdf"}
    assert set(zipfile.ZipFile("x.zip").namelist()) == packed


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """The environment borrows this one's dependencies, but sees pplab only through the wheel."""
    tmp_path = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    venv.create(tmp_path / "env", symlinks=os.name != "nt")
    places = sysconfig.get_paths("venv", vars={"base": tmp_path / "env"})
    scripts = tmp_path / places["scripts"]
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "env", "install"]
    subprocess.run([*pip, "--no-deps", "--no-index", *tmp_path.glob("*.whl")], check=True)
    (tmp_path / places["purelib"] / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    def run(program, *arguments):
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        command = [scripts / program, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert str(tmp_path) in run("python", "-c", "import pplab; print(pplab.__file__)")
    return tmp_path, run


def test_from_a_wheel_a_student_starts_learns_and_submits_and_a_teacher_grades(wheel):
    tmp_path, run = wheel
    run("pplab", "start", "--no-launch")
    course = tmp_path / "pplab-course"
    assert len(list(course.glob("*/*.ipynb"))) == len(LESSONS) + 1 + 2 * len(MASTERS)
    run("pplab", "refresh", course / "notebooks" / LESSONS[5].name)

    own = {"extra.ipynb": notebook("from mine import late_start"), "mine.py": "late_start = 0.24"}
    lay_out(course, own | {"diary.txt": "private"})
    sheets = [course / "solutions" / MASTERS[0].name, course / "extra.ipynb"]
    said = run("pplab", "submit", *sheets, "--name", "Test Student")
    assert "Only saved work counts" in said
    assert "Score: 4 of 6" in said
    with zipfile.ZipFile(tmp_path / "Test-Student-00-02.zip") as archive:
        assert archive.namelist() == ["manifest.json", MASTERS[0].name, "extra.ipynb", "mine.py"]
        assert json.loads(archive.read("manifest.json"))["format"] == 1
    run("pplab", "grade", "Test-Student-00-02.zip", "--out", "marks")
    assert table(tmp_path / "marks")["Test Student"]["total"] == "4"


def test_from_a_wheel_a_teacher_sets_a_private_quiz(wheel):
    folder, run = wheel
    run("pplab", "new", "quiz")
    run("pplab", "build", "quiz")
    sheet = shutil.copy(folder / "quiz" / "exercises" / "quiz.ipynb", folder / "quiz.ipynb")
    edit(sheet, "quiet_lunch = ...", "quiet_lunch = 0.135")
    assert "Score" not in run("pplab", "submit", sheet, "--name", "Test Student")
    run("pplab", "grade", "Test-Student-quiz.zip", "--course", "quiz", "--out", "quiz-marks")
    row = table(folder / "quiz-marks")["Test Student"]
    assert (row["quiet_lunch"], row["longest_lull"], row["total"]) == ("1", "0", "1")
