"""Written answers and figures: one page to read, one table to type in, and no mark ever lost."""

import csv
import io
import json
import os
import shutil
import subprocess
import sys

import pytest

from pplab_teacher.cli import main
from pplab_teacher.grading import cache, spreadsheets
from pplab_teacher.masters import load_course
from tests.course.submissions import lay_out, notebook, table, text_cell, zipped
from tests.notebooks import MASTERS, ROOT

QUESTION = "### BEGIN SOLUTION: why, 2 marks\nThe model answer.\n### END SOLUTION"
PROMPT = "*Double-click this cell, and write here.*"


def answered(blank, answer, *added, ids=True):
    sheet = json.loads(blank)
    for cell in sheet["cells"]:
        cell["source"] = "".join(cell["source"]).replace(PROMPT, answer)
        if not ids:
            del cell["id"]
    sheet["cells"][2:2] = added
    return json.dumps(sheet)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A course of one written question, a class, and its first grading."""
    folder = tmp_path_factory.mktemp("first")
    cells = [text_cell(text, id=f"c{i}") for i, text in enumerate(["Why?", QUESTION, "The end."])]
    master = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    lay_out(folder, {"essay/solutions/essay.ipynb": json.dumps(master)})
    assert main(["build", str(folder / "essay")]) == 0
    blank = (folder / "essay" / "exercises" / "essay.ipynb").read_text()
    photo = text_cell("![](attachment:p.png)", attachments={"p.png": {"image/png": 'AAAA"><b>'}})
    drawing = (ROOT / "exercises" / MASTERS[2].name).read_text(encoding="utf-8")
    files = {
        "=Zoë_007_assignsubmission_file/essay.ipynb": answered(blank, "<script>x</script>", photo),
        "Bob_8_assignsubmission_file/a.ipynb": answered(
            blank, "One.", text_cell("Two."), ids=False
        ),
        "Bob_9_assignsubmission_file/essay.ipynb": blank,
        "Dee_10_assignsubmission_file/02.ipynb": drawing.replace(
            '"# YOUR CODE HERE"', '"plt.plot([1, 7])"'
        ),
    }
    lay_out(folder, {"bulk.zip": zipped(files)})
    assert grade(folder) == 0
    return folder


@pytest.fixture
def folder(first, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "execute", lambda *_: pytest.fail("a notebook was run again"))
    return shutil.copytree(first, tmp_path / "again")


def grade(folder):
    course = ["--course", str(folder / "essay")]
    return main(["grade", str(folder / "bulk.zip"), "--out", str(folder / "out"), *course])


def type_marks(folder, marks, delimiter=",", encoding="utf-8-sig", keep=None):
    """As Excel would save them: sorted, with another column, and the ids turned into numbers."""
    rows = list(table(folder / "out", by="id", file="by_hand.csv").values())[::-1]
    for row in rows:
        row.update(
            mark=marks.get(row["id"], ""),
            comment="Très <b>bien</b>; sí",
            id=int(row["id"]),
            mine="",
        )
    text = io.StringIO()
    writer = csv.DictWriter(text, sorted(rows[0]), delimiter=delimiter)
    writer.writeheader()
    writer.writerows(rows[:keep])
    content = text.getvalue().encode(encoding)
    (folder / "out" / "by_hand.csv").write_bytes(content)
    return content


def totals(folder):
    return {id: row["total"] for id, row in table(folder / "out", by="id").items()}


def test_a_page_has_every_answer_under_the_model_and_keeps_text_as_text(first):
    page = (first / "out" / "by_hand" / "why.html").read_text(encoding="utf-8")
    parts = ["The model answer.", "&lt;script&gt;", "p.png is damaged", "One.", "Two.", "Not answ"]
    assert sorted(parts, key=page.index) == parts
    assert not any(text in page for text in ("<script>", "<b>", "The end.", "Double-click"))
    figures = (first / "out" / "by_hand" / "two_rates_figure.html").read_text(encoding="utf-8")
    assert ("plt.plot([1, 7])" in figures, figures.count("<img")) == (True, 2)
    assert table(first / "out", by="id", file="by_hand.csv")["007"]["student"] == "'=Zoë"
    assert "Two." in (first / "out" / "feedback" / "Bob-8.html").read_text(encoding="utf-8")


def test_every_figure_to_draw_is_a_question_without_marks():
    questions = load_course().questions.values()
    targets = sum(master.read_text(encoding="utf-8").count('"target"') for master in MASTERS)
    assert targets == sum(question.marks is None for question in questions)


@pytest.mark.parametrize(
    ("half", "delimiter", "encoding"),
    [
        ("1.5", ",", "utf-8-sig"),
        ("1,5", ";", "cp1252"),
        (" 1.50", "\t", "utf-16"),
        ("1,5", ",", "utf-8"),
    ],
)
def test_marks_come_back_from_excel_and_count(folder, half, delimiter, encoding):
    typed = type_marks(folder, {"007": half, "8": "2", "10": "1"}, delimiter, encoding)
    assert grade(folder) == 0
    assert totals(folder) == {"007": "1.5", "8": "2", "9": "0", "10": "1"}
    assert table(folder / "out", by="id")["007"]["why"] == "1.5"
    assert (folder / "out" / "by_hand.csv").read_bytes() == typed
    page = (folder / "out" / "feedback" / "Zoë-007.html").read_text(encoding="utf-8")
    assert "Mark: 1.5 of 2" in page
    assert "Your total is <strong>1.5 of 2<" in page
    assert "Très &lt;b&gt;bien" in page


# Grades twice, and then once more after a change to each file that is named on its command line.
# Only the first grading needs a kernel. In the others it is enough to see whether one is asked for.
GRADE_AFTER_EACH_CHANGE = """
import json, sys
from pathlib import Path
from unittest.mock import patch

from pplab_teacher.cli import main
from pplab_teacher.grading import cache

def notebooks_run():
    with patch.object(cache, "execute") as execute:
        assert main(["grade", "ada.ipynb", "--out", "out"]) == 0
    return execute.call_count

assert Path(cache.__file__).resolve().is_relative_to(Path.cwd().resolve())
assert main(["grade", "ada.ipynb", "--out", "out"]) == 0
Path("out/grades.csv").rename("first_grades.csv")
counts = {"nothing": notebooks_run()}
for name in sys.argv[1:]:
    with open(name, "a") as source:
        source.write("# changed")
    counts[name] = notebooks_run()
Path("counts.json").write_text(json.dumps(counts))
"""


def test_a_change_to_any_of_our_packages_runs_the_notebooks_afresh(tmp_path):
    for part in ("pplab", "tools"):
        shutil.copytree(ROOT / part, tmp_path / part, ignore=shutil.ignore_patterns("__pycache__"))
    master = {"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    files = {  # The copy's own course has one exercise.
        "solutions/tiny.ipynb": json.dumps(master),
        "solutions/checks/sheet_tiny.py": "from pplab_checker import kit\nhalf = kit.number(0.5)",
        "ada.ipynb": notebook("half = 1 / 2"),
    }
    lay_out(tmp_path, files)
    sources = [
        "pplab/model/__init__.py",
        "tools/pplab_checker/kit/__init__.py",
        "tools/pplab_reader/__init__.py",
        "tools/pplab_teacher/grading/__init__.py",
    ]
    the_copy = os.pathsep.join([str(tmp_path), str(tmp_path / "tools")])
    subprocess.run(
        [sys.executable, "-c", GRADE_AFTER_EACH_CHANGE, *sources],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": the_copy},
        check=True,
    )
    assert table(tmp_path, file="first_grades.csv")["ada"]["half"] == "1"
    notebooks_run = json.loads((tmp_path / "counts.json").read_text())
    assert notebooks_run == {"nothing": 0, **dict.fromkeys(sources, 1)}


def test_missing_rows_are_added_and_ctrl_c_loses_nothing(folder, monkeypatch):
    typed = type_marks(folder, {"10": "1"}, ";", "cp1252", keep=1)
    replace = spreadsheets.os.replace

    def interrupted(source, target):
        if target.name == "by_hand.csv":
            raise KeyboardInterrupt
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(spreadsheets.os, "replace", interrupted)
        assert grade(folder) == 130
    assert (folder / "out" / "by_hand.csv").read_bytes() == typed
    assert grade(folder) == 0
    after = (folder / "out" / "by_hand.csv").read_bytes()
    assert (after.startswith(typed), after.count(b"\r\n")) == (True, 5)


def test_a_mark_outlives_its_students_absence_and_a_changed_answer(folder, capsys):
    typed = type_marks(folder, {"9": "0", "8": "2"})
    blank = (folder / "essay" / "exercises" / "essay.ipynb").read_text()
    files = {"Bob_9_assignsubmission_file/essay.ipynb": answered(blank, "Now I know.")}
    lay_out(folder, {"bulk.zip": zipped(files)})
    assert grade(folder) == 0
    assert "row 3: Bob, why, 2" in capsys.readouterr().out
    assert "why has changed" in table(folder / "out")["Bob"]["notes"]
    assert (folder / "out" / "by_hand.csv").read_bytes() == typed


@pytest.mark.parametrize("mark", ["good", "01-May", "-1", "3", "1/2", "nan"])
def test_a_mark_that_cannot_be_read_stops_the_grading_with_its_row(folder, capsys, mark):
    typed = type_marks(folder, {"8": mark})
    assert grade(folder) == 1
    assert "row 3 of" in capsys.readouterr().err
    assert (folder / "out" / "by_hand.csv").read_bytes() == typed
