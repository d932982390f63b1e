"""A student's way from the front door to a mark, by clicks and keys alone.

Each walk leaves its screenshots in build/journeys.
"""

import shutil

import pytest
from selenium.webdriver import Keys

from pplab_teacher.cli import main
from tests.browser.lab import IN_VIEW
from tests.browser.student import newcomer
from tests.course.submissions import table
from tests.notebooks import ROOT
from tests.servers import TOKEN, jupyterlab

pytestmark = pytest.mark.browser
SHEET = "01_method_1_interarrival_times.ipynb"
WRONG, RIGHT = "third_call = stats.poisson.cdf(3, 2)", "third_call = stats.poisson.cdf(2, 2)"
SECOND = "def exponential_by_inversion(u, rate): return -np.log(u) / rate"
TABS = ".lm-DockPanel-tabBar .lm-TabBar-tabLabel"


def empty_album(name):
    album = ROOT / "build" / "journeys" / name
    shutil.rmtree(album, ignore_errors=True)
    return album


def works_from_lesson_01_to_lesson_02(student):
    student.sees(f"{IN_VIEW} h1", "01 · Method 1")
    student.look("the lesson opens")
    student.chooses("Run", "Run All Cells")
    student.clicks(f"{IN_VIEW} .noUi-handle")
    student.driver.switch_to.active_element.send_keys(Keys.ARROW_RIGHT)
    student.sees(f"{IN_VIEW} img[alt$='j = 13.']")
    student.look("its slider has moved")

    student.follows("exercises", to="Exercises 01")
    student.look("its sheet opens")
    student.runs("from pplab import")  # as the sheet's first paragraph says
    student.runs("third_call = ", typing=WRONG)
    student.runs('check("third_call"')
    student.reads("If three calls have come by then, the third is not late.")
    student.look("a wrong answer")
    student.runs("third_call = ", typing=RIGHT)
    student.runs('check("third_call"')
    student.reads("third_call: passed")
    student.look("a right answer")

    student.follows("lesson 02", to="02 · Method 2")
    student.runs("from pplab import", typing="print('Two', 'runs')")
    student.reads("Two runs")
    student.look("the next lesson")


def finds_the_first_answer_and_gives_a_second(student):
    student.sees(f"{IN_VIEW} .cm-line", RIGHT)
    student.runs("from pplab import check")
    student.runs("def exponential_by_inversion", typing=SECOND)
    student.runs('check("exponential_by_inversion"')
    student.reads("exponential_by_inversion: passed")
    student.look("continued in another browser")


def marks_for(handed_in, folder):
    assert main(["grade", str(handed_in), "--out", str(folder / "marks")]) == 0
    row = table(folder / "marks")["Zoë"]
    return row["third_call"], row["exponential_by_inversion"], row["total"]


@pytest.mark.parametrize("device", ["chromium", "firefox", "phone"])
def test_from_the_landing_page_to_a_mark(host, device, tmp_path):
    album = empty_album(device)
    with newcomer(device, album) as student:
        student.driver.get(f"{host.address}/")
        student.sees("h1", "Poisson processes")
        student.look("the landing page")
        student.sees("input[type=range]").send_keys(Keys.ARROW_RIGHT)
        student.sees("img[alt$='steps = 4.']")
        student.clicks("article a", "What is the chance of a ten-minute lull?")
        student.sees("h1", "01 · Method 1")
        student.look("a lesson to read")
        student.clicks("a", "Run this page in your browser")
        student.sees("[role=status]", "Python is starting")
        works_from_lesson_01_to_lesson_02(student)

        student.clicks(TABS, "Sheet 01")
        student.runs("progress()")
        student.reads("1 of 5 passed")
        student.look("back on the sheet")
        student.clicks(TABS, "Lesson 01")
        student.runs("from pplab import", typing="print('The seed is', SEED)")
        student.reads("The seed is 1")

        student.clicks("a", "Course home")
        student.clicks("article a", "What is the chance of a ten-minute lull?")
        student.clicks("article a", "exercises")
        student.clicks("a", "Fill in this sheet in your browser")
        student.sees(f"{IN_VIEW} .cm-line", RIGHT)
        student.look("back from the site")
        student.clicks("button", "Download my work")
        carried = shutil.copy(student.finds_download(SHEET), tmp_path / "my homework (1).ipynb")

    with newcomer(device, album) as student:
        student.driver.get(f"{host.address}/")
        student.clicks("a", "Begin the course")
        student.sees(TABS, "Welcome")
        student.look("another computer")
        student.clicks("button", "Continue from a file")
        student.picks(carried)
        student.sees(TABS, "Sheet 01")
        finds_the_first_answer_and_gives_a_second(student)
        student.clicks("button", "Download my work")
        (tmp_path / "class" / "Zoë").mkdir(parents=True)
        shutil.copy(student.finds_download(SHEET), tmp_path / "class" / "Zoë")

    assert marks_for(tmp_path / "class", tmp_path) == ("1", "1", "2")


def test_from_make_lab_to_a_mark(tmp_path):
    album = empty_album("jupyterlab")
    with jupyterlab(tmp_path) as (course, address):
        sheet = course / "exercises" / SHEET
        with newcomer("chromium", album) as student:
            student.driver.get(f"{address}/?token={TOKEN}")
            student.follows("01 · Method 1", to="01 · Method 1")
            works_from_lesson_01_to_lesson_02(student)
            student.clicks(f".lm-TabBar-tab[title*='exercises/{SHEET}']")
            student.runs("progress()")
            student.reads("1 of 5 passed")
            student.chooses("File", "Save All")
            student.until(lambda: RIGHT in sheet.read_text(encoding="utf-8"), "the save")

        with newcomer("chromium", album) as student:
            student.driver.get(f"{address}/?token={TOKEN}")
            student.follows("01 · Method 1", to="01 · Method 1")
            student.follows("exercises", to="Exercises 01")
            finds_the_first_answer_and_gives_a_second(student)
            student.presses(Keys.CONTROL, "s")
            student.until(lambda: SECOND in sheet.read_text(encoding="utf-8"), "the save")

    handed_in = tmp_path / "work.zip"
    assert main(["submit", str(sheet), "--name", "Zoë", "--out", str(handed_in)]) == 0
    assert marks_for(handed_in, tmp_path) == ("1", "1", "2")
