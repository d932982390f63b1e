"""The built site, opened from the disk as a reader without a network would, on a phone's screen."""

import re
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from docs.site import live
from tests.browser.host import SITE
from tests.notebooks import LESSONS, PAGES, ROOT, code_cells, pictures, read, short

pytestmark = pytest.mark.browser


@pytest.fixture
def page(browser):
    assert SITE.is_dir(), "run `make site` first"
    context = browser.new_context(viewport={"width": 390, "height": 800}, offline=True)
    page, trouble = context.new_page(), []
    page.on(
        "request", lambda r: r.url.startswith((SITE.as_uri(), "data:")) or trouble.append(r.url)
    )
    page.on("requestfailed", lambda request: trouble.append(request.url))
    page.on("pageerror", lambda error: trouble.append(error))
    yield page
    context.close()
    assert trouble == []


def test_the_root_leads_to_the_front_page(page):
    page.goto((SITE / "index.html").as_uri())
    expect(page.locator("h1")).to_contain_text("Poisson processes")


def test_the_landing_page_has_one_button_and_each_lesson_by_its_question(page):
    page.goto((SITE / "docs" / "index.html").as_uri())
    expect(page.locator("article a[href*='/live/']")).to_have_text(["Begin the course"])
    for lesson in LESSONS:
        question = page.locator(f".questions a[href$='{lesson.stem}.html'] strong")
        expect(question).to_have_text(re.compile(r"\?$"))


@pytest.mark.parametrize("source", PAGES, ids=short)
def test_a_page_has_its_mathematics_figures_and_links(page, source):
    page.goto((SITE / source.relative_to(ROOT)).with_suffix(".html").as_uri())
    article = page.locator("article")
    expect(article.locator("mjx-container")).to_have_count(article.locator(".math").count())
    expect(article.locator("[data-mjx-error], mjx-container [fill=red]")).to_have_count(0)
    prose = article.locator("p, td").evaluate_all("all => all.map(e => e.textContent).join(' ')")
    assert "$" not in prose

    if source.suffix == ".ipynb":
        assert not re.search("Run (the|this|each) cell", prose)  # which nobody can do on a page
        notebook = read(source)
        attached = sum(len(cell.get("attachments", {})) for cell in notebook.cells)
        images = article.locator("img").evaluate_all("all => all.map(i => [i.naturalWidth, i.alt])")
        assert len(images) == len(pictures(notebook)) + attached
        assert all(width and " " in alt for width, alt in images)
        assert article.locator(".cell_input").count() == len(code_cells(notebook))
        live_copy = urlsplit(article.locator(".live a").get_attribute("href")).query
        assert read(SITE / "live" / "files" / live_copy.removeprefix("path=")) == notebook
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    for link in set(page.locator("a[href^='http']").evaluate_all("all => all.map(a => a.host)")):
        assert link in ("www.sphinx-doc.org", "pradyunsg.me", "github.com")  # the theme's credit
    for link in set(
        page.locator("a:not([href^='http'])").evaluate_all("all => all.map(a => a.href)")
    ):
        target = SITE / url2pathname(urlsplit(link).path)
        assert target.is_file(), link
        if anchor := unquote(urlsplit(link).fragment):
            assert f'id="{anchor}"' in target.read_text(encoding="utf-8"), link


def test_the_live_course_can_be_built_without_the_worked_answers(tmp_path):
    live.build(ROOT / "build" / "pinned", ROOT / "build" / "runtime", tmp_path, solutions=False)
    notebooks = {path.parent.name for path in (tmp_path / "files").rglob("*.ipynb")}
    assert notebooks == {"notebooks", "exercises"}
    assert "solutions" not in (tmp_path / "api" / "contents" / "all.json").read_text()
    packed = ZipFile(tmp_path / "python" / "course.zip").namelist()
    assert "pplab_checker/course_files/solutions/checks/sheet_01.py" in packed
    assert not [name for name in packed if name.endswith(".ipynb")]
