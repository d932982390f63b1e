"""A student who has only a link."""

import json
import re
import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect

from pplab_teacher.cli import main
from pplab_teacher.lab import WIDGET_VIEW
from tests.browser.host import PREFIX, SITE, hosting
from tests.browser.live import first_visit
from tests.course.submissions import edit, table
from tests.notebooks import LESSONS, code_cells, pictures, read

pytestmark = pytest.mark.browser
SHEET = "exercises/02_method_2_order_statistics.ipynb"
WRONG = "def method_2(rate, T, rng): N = rng.poisson(rate); return N, np.sort(rng.uniform(0, T, N))"
RIGHT = WRONG.replace("(rate);", "(rate * T);")
ENDLESS = "def method_2(rate, T, rng):\n    while T > 0:\n        rate += 1"


def test_a_sheet_is_answered_kept_through_a_new_edition_downloaded_and_graded(browser, tmp_path):
    with hosting() as host, first_visit(browser, host) as live:
        page = live.page
        page.goto(f"{host.address}/{SHEET.replace('.ipynb', '.html')}")
        page.get_by_role("link", name="Fill in this sheet in your browser").click()
        live.wait_for_kernel()
        live.run_all()
        verdict = page.locator(".jp-OutputArea-output", has_text="method_2:")
        for answer, told in [(WRONG, "grow with T"), (ENDLESS, "endless loop"), (RIGHT, "passed")]:
            live.type_into("def method_2", answer)
            page.keyboard.press("Shift+Enter")
            page.keyboard.press("Shift+Enter")
            expect(verdict).to_contain_text(told)
        page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")  # autosave
        stores = page.evaluate("async () => (await indexedDB.databases()).map(base => base.name)")
        assert f"JupyterLite Storage - {PREFIX}/live/" in stores  # a new name would orphan all work

        host.folder = shutil.copytree(SITE, tmp_path / "site")
        for path in (SHEET, "notebooks/index.ipynb"):
            edit(host.folder / "live" / "files" / path, '"# ', '"# Second edition: ')
        page.reload()
        expect(page.locator(".jp-Notebook h1")).to_contain_text("Exercises 02")
        assert "Second edition" in json.dumps(live.stored("notebooks/index.ipynb"))
        with page.expect_download() as download:
            live.menu("File", "Download")
        handed_in = tmp_path / "class" / "Zoë" / download.value.suggested_filename
        download.value.save_as(handed_in)

    assert f"exercises/{handed_in.name}" == SHEET
    assert RIGHT in [cell.source for cell in read(handed_in).cells]
    assert "Second edition" not in read(handed_in).cells[0].source
    assert main(["grade", str(tmp_path / "class"), "--out", str(tmp_path / "marks")]) == 0
    row = table(tmp_path / "marks")["Zoë"]
    assert (row["late_start"], row["method_2"], row["total"]) == ("0", "1", "1")


def test_a_slider_moves_and_is_saved_as_its_picture(live):
    lesson, page = LESSONS[5], live.page
    live.visit(f"notebooks/{lesson.name}")
    live.run_all()
    demo = page.locator(".jp-OutputArea-output .widget-vbox")
    first = demo.locator("img").get_attribute("src")
    demo.locator(".noUi-handle").press("ArrowRight")
    expect(demo.locator("img")).not_to_have_attribute("src", first)

    live.save()
    page.reload()
    live.expect_figures(len(pictures(read(lesson))))
    expect(page.locator(".jp-InputPrompt", has_text=re.compile(r"\d"))).to_have_count(0)
    expect(page.get_by_text("Loading widget")).to_have_count(0)


def test_a_lesson_opens_unrun_under_its_own_name_and_its_figures_have_alt_text(live, tmp_path):
    lesson, page = LESSONS[6], live.page
    live.visit(f"notebooks/{lesson.name}")
    expect(page).to_have_title("Lesson 06 · Poisson processes")
    assert {cell.execution_count for cell in code_cells(live.notebook())} == {None}

    described = [picture.metadata["image/png"]["alt"] for picture in pictures(read(lesson))]
    images = page.locator(".jp-OutputArea-output img")
    live.expect_figures(len(described))
    assert images.evaluate_all("all => all.map(image => image.alt)") == described
    live.run_all()
    expect(page.locator(".widget-vbox img")).to_be_attached()
    live.expect_figures(len(described))
    assert images.evaluate_all("all => all.map(image => image.alt)") == described

    downloaded = live.download(tmp_path)
    assert downloaded.name == f"lesson_{lesson.name}"
    assert WIDGET_VIEW not in downloaded.read_text(encoding="utf-8")
    live.notices.get_by_role("button", name="Open Sheet 06").click()
    expect(page).to_have_title("Sheet 06 · Poisson processes")
    expect(page.locator(".lm-DockPanel-tabBar .lm-TabBar-tab")).to_have_text(
        ["Lesson 06", "Sheet 06"]
    )


def test_a_file_with_a_per_cent_sign_in_its_name_is_there_for_python(live, tmp_path):
    names = ["größe 50%.csv", "a%20b.csv"]
    for name in names:
        (tmp_path / name).write_text(f"name\n{name}\n", encoding="utf-8")
    live.visit("notebooks/index.ipynb")
    live.choose([tmp_path / name for name in names])
    for name in names:
        expect(live.listed(name)).to_be_attached()
        assert live.printed_by(f"print(open({name!r}).read())") == f"name\n{name}\n\n"
    live.listed(names[0]).dblclick()
    expect(live.page).to_have_url(re.compile("csv$"))
    live.page.reload()
    expect(live.page.get_by_role("tab", name=names[0])).to_be_visible()


def test_lesson_14_reads_uploaded_files(live, tmp_path):
    times = pd.date_range("2021-03-01", periods=400, freq="317min").to_frame(name="Zeit ändern")
    times.to_csv(tmp_path / "calls.csv", index=False, encoding="cp1252")
    times.to_excel(tmp_path / "calls.xlsx", index=False)
    live.visit(f"notebooks/{LESSONS[14].name}")
    live.choose([tmp_path / "calls.csv", tmp_path / "calls.xlsx"])
    expect(live.page.locator(".jp-DirListing-itemText", has_text="calls.")).to_have_count(2)

    (settings,) = [c.source for c in live.notebook().cells if c.source.startswith("PATH =")]
    live.type_into("PATH =", settings.replace('data.path("bird_strikes")', '"calls.csv"'))
    live.run_all()
    assert all(cell.get("execution_count", True) for cell in live.notebook().cells)
    assert "Zeit ändern" in live.printed_by("read_events(PATH)")
    assert live.printed_by("print(len(events.times))") == "400\n"
    assert "400 events" in live.printed_by("read_events('calls.xlsx')")
    by_date = "read_events(pd.read_excel('calls.xlsx')[:50], by='date', runs=11).paths.counts"
    assert live.printed_by(f"print('sum', {by_date}.sum())").endswith("sum 50\n")


def test_a_library_is_fetched_when_it_is_first_needed(live, host):
    def packs():
        fetched = {path.name.split("-")[0] for path in host.sent if path.suffix == ".zst"}
        host.sent.clear()
        return fetched

    host.sent.clear()
    live.page.goto(f"{host.address}/notebooks/index.html", wait_until="networkidle")
    assert not [path for path in host.sent if path.is_relative_to(SITE / "live")]
    live.visit("notebooks/index.ipynb")
    assert packs() == {"kernel"}
    live.run_all()
    assert packs() == {"numpy", "figures"}
    live.printed_by("from pplab import check; check('third_call', 0.5)")
    assert packs() == {"scipy"}

    host.folder = SITE / "nowhere"
    try:
        with pytest.raises(AssertionError, match="See that you are online"):
            live.printed_by("from scipy import cluster")
    finally:
        host.folder = SITE
    live.printed_by("from scipy import cluster")
    assert packs() == {"more"}


def test_stop_offers_a_restart_which_ends_an_endless_cell(live):
    live.visit("notebooks/index.ipynb")
    live.type_into("from pplab", "while True: pass")
    live.page.keyboard.press("Shift+Enter")
    live.wait_for_kernel("busy")
    live.page.get_by_title("Interrupt the kernel").first.click()
    live.page.locator(".jp-Dialog .jp-mod-accept").click()
    live.wait_for_kernel()
    assert live.printed_by("print(6 * 7)") == "42\n"


def test_on_a_phone_the_notebook_has_the_screen(live):
    live.page.set_viewport_size({"width": 390, "height": 800})
    live.visit(SHEET)
    live.page.wait_for_function("jupyterapp.shell.currentWidget.node.clientWidth > 300")
    expect(live.page.locator(".jp-DirListing")).to_be_hidden()
