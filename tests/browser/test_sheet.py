import pytest
from playwright.sync_api import expect

from pplab_teacher.cli import main
from tests.course.submissions import table

pytestmark = pytest.mark.browser
SHEET = "exercises/02_method_2_order_statistics.ipynb"
ANSWER = """def method_2(rate, T, rng):
    N = rng.poisson({mean})
    return N, np.sort(rng.uniform(0, T, N))"""


def test_an_answer_is_typed_mended_saved_submitted_and_graded(lab, tmp_path):
    lab.open(SHEET)
    cell = lab.page.locator(".jp-CodeCell", has_text="def method_2").locator(".cm-content")
    verdict = lab.page.locator(".jp-OutputArea-output", has_text="method_2:")
    expect(lab.page.locator(".jp-RenderedMarkdown img")).to_have_js_property("naturalWidth", 1080)

    for mean, feedback in [("rate", "must grow with T"), ("rate * T", "method_2: passed")]:
        cell.click()
        lab.page.keyboard.press("ControlOrMeta+a")
        lab.page.keyboard.insert_text(ANSWER.format(mean=mean))
        lab.run_all()
        expect(verdict).to_contain_text(feedback)
    lab.save()

    handed_in = str(tmp_path / "work.zip")
    assert main(["submit", str(lab.folder / SHEET), "--name", "Zoë", "--out", handed_in]) == 0
    assert main(["grade", handed_in, "--out", str(tmp_path)]) == 0
    row = table(tmp_path)["Zoë"]
    assert (row["method_2"], row["total"]) == ("1", "1")
    lab.page.goto((tmp_path / "feedback" / "Zoë.html").as_uri())
    expect(lab.page.locator("body")).to_contain_text("N = rng.poisson(rate * T)")
