"""Each way in which a student could lose work in the browser."""

import json
from urllib.parse import urlsplit

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.live import Live, first_visit
from tests.notebooks import ROOT, read
from tests.released.record import CALLS, TYPED

pytestmark = pytest.mark.browser
NAME = "02_method_2_order_statistics"
SHEET, LESSON = f"exercises/{NAME}.ipynb", f"notebooks/{NAME}.ipynb"
COPY = f"kept copies/{NAME} (copy 1).ipynb"
MINE, OTHER = "late_start = 0.7**4", "late_start = 0.2401"
HOLDS = """async ([path, text]) => {
    const { contents } = jupyterapp.serviceManager;
    const file = await contents.get(path, { content: true }).catch(() => null);
    return JSON.stringify(file).includes(text);
}"""
# As a tab that the browser has put to sleep, which hears nothing of the others.
ASLEEP = "Object.defineProperty(BroadcastChannel.prototype, 'onmessage', { set() {} })"


def expect_stored(live, path, text):
    for _ in range(300):
        if live.page.evaluate(HOLDS, [path, text]):
            return
        live.page.wait_for_timeout(200)
    pytest.fail(f"{path} does not hold {text!r}")


def expect_shown(live, text):
    expect(live.in_view.locator(".cm-content", has_text=text)).to_be_attached()


def top_folders(live):
    return {entry["name"] for entry in live.stored("")}


def answer(live, text=MINE):
    live.read(SHEET)
    live.type_into("late_start = ", text)
    expect_stored(live, SHEET, text)  # with no key pressed to save it


def filled_in(file, text):
    sheet = read(ROOT / SHEET)
    (cell,) = [cell for cell in sheet.cells if cell.source.startswith("late_start = ")]
    cell.source = text
    nbformat.write(sheet, file)
    return file


def second_tab(live, script=""):
    tab = Live(live.page.context.new_page(), None, live.address)
    tab.page.add_init_script(script)
    tab.read(SHEET)
    return tab


def in_dialog(live, *, press, typing=None):
    if typing:
        live.page.locator(".jp-Dialog input").first.fill(typing)
    live.page.locator(".jp-Dialog button", has_text=press).click()


def in_context_menu(live, name, item):
    live.listed(name).click(button="right")
    live.page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def drop_into_list(live, file):
    box = live.page.locator(".jp-DirListing-content").bounding_box()
    where = {"x": box["x"] + 50, "y": box["y"] + 50}
    data = {"items": [], "files": [str(file)], "dragOperationsMask": 1}
    browser = live.page.context.new_cdp_session(live.page)
    for step in ("dragEnter", "dragOver", "drop"):
        browser.send("Input.dispatchDragEvent", {"type": step, "data": data, **where})


def test_a_rename_onto_other_work_is_refused(live):
    answer(live)
    live.menu("File", "Rename Notebook…")
    in_dialog(live, typing="mine.ipynb", press="Rename")
    expect(live.listed(f"{NAME}.ipynb")).to_be_attached()  # the site's blank copy
    live.type_into(MINE, f"{MINE}  # and more")
    expect_stored(live, "exercises/mine.ipynb", "and more")

    live.listed("01_method_1_interarrival_times.ipynb").dblclick()
    expect(live.in_view.locator("h1")).to_contain_text("Exercises 01")
    live.menu("File", "Rename Notebook…")
    in_dialog(live, typing="mine.ipynb", press="Rename")
    expect(live.page.locator(".jp-Dialog")).to_contain_text('"exercises/mine.ipynb" already')
    live.page.keyboard.press("Enter")

    in_context_menu(live, "03_covariance_of_increments.ipynb", "Rename")
    live.page.locator(".jp-DirListing-editor").fill("mine.ipynb")
    live.page.keyboard.press("Enter")
    expect(live.page.locator(".jp-Dialog")).to_contain_text("nothing was renamed")
    live.page.keyboard.press("Enter")
    expect(live.page.locator(".jp-Dialog")).to_have_count(0)
    expect_stored(live, "exercises/mine.ipynb", "and more")
    assert "kept copies" not in top_folders(live)


def test_an_open_sheet_follows_its_renames_through_a_per_cent_sign(live):
    answer(live)
    for name in ("50% done.ipynb", "done.ipynb"):
        live.menu("File", "Rename Notebook…")
        in_dialog(live, typing=name, press="Rename")
        expect(live.page.get_by_role("tab", name=name, exact=True)).to_be_visible()
        live.type_into("late_start = ", f"{MINE}  # in {name}")
        expect_stored(live, f"exercises/{name}", f"in {name}")


def test_a_second_tab_shows_what_was_typed_in_the_first(live):
    tab = second_tab(live)
    answer(live)
    expect_shown(tab, MINE)
    tab.type_into("def method_2", "def method_2(): pass")
    expect_shown(live, "def method_2(): pass")
    expect_shown(live, MINE)
    assert "kept copies" not in top_folders(live)


def test_a_tab_with_nothing_typed_never_overwrites_one_with_answers(live):
    tab = second_tab(live, ASLEEP)
    answer(live)
    tab.menu("Run", "Run All Cells")
    expect(tab.in_view).to_contain_text("late_start: not attempted")
    tab.save()
    expect(tab.page.locator(".jp-Dialog")).to_have_count(0)
    assert live.page.evaluate(HOLDS, [SHEET, MINE])
    expect_shown(live, MINE)


def test_a_save_that_began_before_its_tab_caught_up_is_dropped(live):
    tab = second_tab(live, ASLEEP)
    blank = {"type": "notebook", "format": "json", "content": tab.notebook()}
    answer(live)
    tab.page.evaluate(
        """async ([path, blank]) => {
            await jupyterapp.shell.currentWidget.context.revert();
            await jupyterapp.serviceManager.contents.save(path, blank);
        }""",
        [SHEET, blank],
    )
    assert live.page.evaluate(HOLDS, [SHEET, MINE])


def test_if_both_tabs_were_typed_into_both_versions_are_kept(live):
    tab = second_tab(live, ASLEEP)
    answer(live)
    tab.type_into("late_start = ", OTHER)
    expect_stored(live, SHEET, OTHER)
    expect(live.notices).to_contain_text(COPY)
    live.notices.get_by_role("button", name="Open it").click()
    expect_shown(live, MINE)


def test_to_turn_to_another_window_saves_at_once(live):
    live.read(SHEET)
    live.menu("Settings", "Autosave Documents")  # off, so that nothing else can have saved it
    live.type_into("late_start = ", MINE)
    live.page.evaluate("dispatchEvent(new Event('blur'))")  # a headless window keeps its focus
    expect_stored(live, SHEET, MINE)


def test_keys_that_are_pressed_during_a_save_are_saved_too(live):
    live.visit(SHEET)
    live.page.evaluate(
        """async text => {
            const { context } = jupyterapp.shell.currentWidget;
            const type = () => context.model.cells.get(1).sharedModel.setSource(text);
            context.saveState.connect((_, state) => state === "started" && queueMicrotask(type));
            await context.save();
            window.leftUnsaved = context.model.dirty;
        }""",
        MINE,
    )
    assert live.page.evaluate("leftUnsaved")
    expect_stored(live, SHEET, MINE)


def test_a_sheet_that_is_dropped_among_the_lessons_opens_as_that_sheet(live, tmp_path):
    live.read(LESSON)
    live.type_into("from pplab import", "# my note on the lesson")
    drop_into_list(live, filled_in(tmp_path / f"{NAME}.ipynb", MINE))
    expect(live.page).to_have_title("Sheet 02 · Poisson processes")
    expect_shown(live, MINE)
    expect_stored(live, LESSON, "my note on the lesson")
    assert "kept copies" not in top_folders(live)


@pytest.mark.parametrize("button", ["Upload Files", "Continue from a file"])
def test_an_upload_of_an_open_sheet_is_shown_and_the_old_one_kept(live, tmp_path, button):
    live.read(SHEET)
    live.type_into("late_start = ", MINE)
    live.choose(filled_in(tmp_path / "Zoë's homework.ipynb", OTHER), button)
    expect_shown(live, OTHER)
    expect(live.notices).to_contain_text(COPY)
    live.save()
    expect_stored(live, SHEET, OTHER)
    expect_stored(live, COPY, MINE)


def test_a_damaged_file_replaces_nothing_and_an_unknown_notebook_keeps_its_name(live, tmp_path):
    answer(live)
    file = filled_in(tmp_path / f"{NAME}.ipynb", OTHER)
    file.write_bytes(file.read_bytes()[:2000])
    drop_into_list(live, file)
    expect(live.page.locator(".jp-Dialog")).to_contain_text("no notebook, or it is damaged")
    live.page.keyboard.press("Enter")

    live.choose(ROOT / "tools/pplab_teacher/starter/quiz.ipynb", "Continue from a file")
    expect(live.in_view.locator("h1")).to_contain_text("Quiz")
    expect(live.listed("quiz.ipynb")).to_be_attached()
    expect_stored(live, SHEET, MINE)


def test_a_file_of_ones_own_is_kept_when_an_upload_or_a_rename_takes_its_name(live, tmp_path):
    live.visit(SHEET)
    for text in ("first = 1", "second = 2"):
        (tmp_path / "helper.py").write_text(text)
        live.choose(tmp_path / "helper.py")
        expect(live.listed("helper.py")).to_be_attached()
    expect(live.notices).to_contain_text("kept copies/helper (copy 1).py")
    live.printed_by("import os, pathlib; pathlib.Path('new.py').write_text('third = 3')")
    live.printed_by("os.replace('new.py', 'helper.py')")
    names = ["../kept copies/helper (copy 1).py", "../kept copies/helper (copy 2).py", "helper.py"]
    said = live.printed_by(f"for name in {names}: print(open(name).read())")
    assert said.splitlines() == ["first = 1", "second = 2", "third = 3"]


def test_a_deleted_sheet_is_kept_until_its_copy_is_deleted_too(live):
    answer(live)
    in_context_menu(live, f"{NAME}.ipynb", "Delete")
    in_dialog(live, press="Delete")
    expect_stored(live, COPY, MINE)
    live.read(SHEET)
    expect_shown(live, "late_start = ...")

    live.read(COPY)
    in_context_menu(live, COPY.partition("/")[2], "Delete")
    in_dialog(live, press="Delete")
    expect(live.page.locator(".jp-DirListing-item")).to_have_count(0)


def test_to_save_as_another_sheet_keeps_that_one(live):
    answer(live)
    live.read("exercises/01_method_1_interarrival_times.ipynb")
    live.menu("File", "Save Notebook As…")
    in_dialog(live, typing=SHEET, press="Save")
    in_dialog(live, press="Overwrite")
    expect_stored(live, SHEET, "Exercises 01")
    expect_stored(live, COPY, MINE)


def test_to_revert_to_a_checkpoint_keeps_what_came_after_it(live):
    answer(live)
    live.menu("File", "Revert Notebook to Checkpoint…")
    in_dialog(live, press="Revert")
    expect_shown(live, "late_start = ...")
    expect_stored(live, COPY, MINE)


def test_with_the_storage_full_a_sheet_opens_and_a_download_is_the_screen(live, tmp_path):
    live.page.goto(f"{live.address}/docs/index.html")
    browser, origin = live.page.context.new_cdp_session(live.page), live.page.evaluate("origin")
    browser.send("Storage.overrideQuotaForOrigin", {"origin": origin, "quotaSize": 20_000})
    live.read(SHEET)
    live.type_into("late_start = ", MINE)
    expect(live.notices).to_contain_text("Your work is not being saved")
    assert MINE in [cell.source for cell in read(live.download(tmp_path)).cells]
    with live.page.expect_download() as download:
        in_context_menu(live, f"{NAME}.ipynb", "Download")
    assert MINE in download.value.path().read_text(encoding="utf-8")

    browser.send("Storage.overrideQuotaForOrigin", {"origin": origin})
    expect_stored(live, SHEET, MINE)
    expect(live.notices).not_to_contain_text("not being saved")


@pytest.mark.parametrize(
    "store", sorted(ROOT.glob("tests/released/*/browser_store.json")), ids=lambda p: p.parent.name
)
def test_what_a_release_stored_is_all_there(browser, host, store):
    origin = {
        "origin": f"http://{urlsplit(host.address).netloc}",
        "localStorage": [],
        "indexedDB": json.loads(store.read_bytes()),
    }
    with first_visit(browser, host, storage_state={"origins": [origin]}) as live:
        live.visit(SHEET)
        expect_shown(live, TYPED)
        assert live.printed_by("print(open('calls.csv').read(), end='')") == CALLS
        live.listed("quiz.ipynb").dblclick()
        expect_shown(live, "quiet_lunch = np.exp(-4 * 0.5)")
        live.type_into("quiet_lunch = ", "quiet_lunch = 0.135")
        expect_stored(live, "exercises/quiz.ipynb", "quiet_lunch = 0.135")
        assert "kept copies" not in top_folders(live)
