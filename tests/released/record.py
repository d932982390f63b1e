"""`python -m tests.released.record` keeps what this version promises, in a folder named after it.

That is its interface, and a sample of each thing that its users store. Run `make site` first.
"""

import csv
import json
import shutil
import tempfile
from pathlib import Path

import nbformat
from playwright.sync_api import expect

import pplab
from pplab_teacher.cli import main
from tests.browser.host import chromium, hosting
from tests.browser.live import first_visit
from tests.course.submissions import table
from tests.notebooks import MASTERS, ROOT, read
from tests.released.interface import as_text, interface

SHEET = "exercises/02_method_2_order_statistics.ipynb"
TYPED = "late_start = 0.7**4  # für später"
CALLS = "minute\n1.5\n4\n9.25\n"
HAND_MARKS = {"first": ("2", "Clear, and short."), "second": ("0.5", "Say why: Cov ≠ 0.")}


def run(*command):
    assert main([str(word) for word in command]) == 0


def filled_in(master):
    """The student's sheet with the worked answers typed in, and nothing but its sources."""
    sheet = read(master.parents[1] / "exercises" / master.name)
    worked = {cell.id: cell.source for cell in read(master).cells}
    for cell in sheet.cells:
        cell.pop("attachments", None)
        lines = worked.get(cell.id, cell.source).splitlines()
        cell.source = "\n".join(line for line in lines if " SOLUTION" not in line)
    return sheet


def record_sheets(folder, scratch):
    """A filled-in copy of each sheet, and the grades.csv that they get."""
    (folder / "sheets").mkdir()
    for master in MASTERS:
        nbformat.write(filled_in(master), folder / "sheets" / master.name)
    run("grade", folder / "sheets", "--out", scratch / "marks")
    shutil.copy(scratch / "marks" / "grades.csv", folder)


def record_teacher(folder, scratch):
    """A quiz of the teacher's own, handed in as a zip and as a notebook, and marked by hand."""
    quiz, handed_in, marks = folder / "quiz", folder / "handed_in", folder / "marks"
    run("new", quiz)
    run("build", quiz)

    sheet = filled_in(quiz / "solutions" / "quiz.ipynb")
    nbformat.write(sheet, scratch / "quiz.ipynb")
    run("submit", scratch / "quiz.ipynb", "--name", "first", "--out", handed_in / "first.zip")
    for cell in sheet.cells:
        cell.source = cell.source.replace("np.exp(-4 * 0.5)", "np.exp(-4)")
    nbformat.write(sheet, handed_in / "second.ipynb")

    run("grade", handed_in, "--course", quiz, "--out", scratch / "quiz marks")
    type_marks(scratch / "quiz marks" / "by_hand.csv")
    run("grade", handed_in, "--course", quiz, "--out", scratch / "quiz marks")
    marks.mkdir()
    for name in ("by_hand.csv", "grades.csv"):
        shutil.copy(scratch / "quiz marks" / name, marks)


def type_marks(by_hand):
    rows = list(table(by_hand.parent, file=by_hand.name).values())
    for row in rows:
        row["mark"], row["comment"] = HAND_MARKS[row["student"]]
    with by_hand.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def record_student(folder, scratch):
    """The record that `pplab start --no-solutions` keeps, and one sheet as it was given."""
    run("start", scratch / "course", "--no-launch", "--no-solutions")
    (folder / "exercises").mkdir(parents=True)
    for name in (".pplab.json", SHEET):
        shutil.copy(scratch / "course" / name, folder / name)


def record_browser(file, scratch):
    """The browser's databases, after one answer and the upload of a table and a teacher's quiz."""
    (scratch / "calls.csv").write_text(CALLS)
    with chromium() as browser, hosting() as host, first_visit(browser, host) as live:
        live.visit(SHEET)
        live.type_into("late_start = ...", TYPED)
        live.save()
        live.choose([scratch / "calls.csv", scratch / "quiz.ipynb"])
        for name in ("calls.csv", "quiz.ipynb"):
            expect(live.listed(name)).to_be_attached()
        (origin,) = live.page.context.storage_state(indexed_db=True)["origins"]
    file.write_text(json.dumps(origin["indexedDB"]), encoding="utf-8")


def record(folder):
    folder.mkdir()  # which refuses to record a version twice
    (folder / "interface.txt").write_text(as_text(interface()), encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        record_sheets(folder, Path(scratch))
        record_teacher(folder / "teacher", Path(scratch))
        record_student(folder / "student", Path(scratch))
        record_browser(folder / "browser_store.json", Path(scratch))


if __name__ == "__main__":
    record(ROOT / "tests" / "released" / pplab.__version__)
