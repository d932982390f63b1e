import pytest
from playwright.sync_api import expect

from tests.notebooks import LESSONS, code_cells, outputs, pictures, read, short
from tests.servers import TOKEN

pytestmark = pytest.mark.browser


def test_the_course_opens_on_the_welcome_notebook(lab):
    lab.page.goto(f"{lab.address}/?token={TOKEN}")
    expect(lab.page.locator(".jp-Notebook h1")).to_contain_text("Poisson processes")


@pytest.mark.parametrize("path", LESSONS, ids=short)
def test_a_lesson_shows_runs_slides_and_survives_a_save(lab, path):
    name, stored = f"notebooks/{path.name}", read(path)
    figures = len(pictures(stored))
    lab.open(name)
    lab.expect_figures(figures)
    expect(lab.page.locator("mjx-container").first).to_be_attached()
    expect(lab.page.locator("mjx-merror")).to_have_count(0)

    lab.run_all()
    demos = lab.page.locator(".jp-OutputArea-output .widget-vbox")
    expect(demos).to_have_count(sum("explore(" in cell.source for cell in code_cells(stored)))
    lab.expect_figures(figures)
    for demo in demos.all():
        for handle in demo.locator(".noUi-handle").all():
            before = sources(lab)
            own = demo.locator("img").get_attribute("src")
            handle.press("ArrowRight")
            expect(demo.locator("img")).not_to_have_attribute("src", own)
            assert [old for old, new in zip(before, sources(lab), strict=True) if old != new] == [
                own
            ]

    lab.save()
    saved = read(lab.folder / name)
    assert all(cell.execution_count for cell in code_cells(saved))
    assert not [o for o in outputs(saved) if o.output_type == "error" or o.get("name") == "stderr"]
    lab.open(name)
    lab.expect_figures(figures)


def sources(lab):
    images = lab.page.locator(".jp-OutputArea-output img")
    return images.evaluate_all("images => images.map(image => image.src)")
