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
AXE = ROOT / "build" / "pinned" / "npm" / "node_modules" / "axe-core" / "axe.min.js"
GRAVE_FAULTS = """async () => {
    // A new size or theme is drawn in the next frame, and its colours then fade in.
    await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
    await Promise.allSettled(document.getAnimations().map(({ finished }) => finished));
    // To preload is to fetch the style sheets again, which a page from the disk may not do.
    const { violations } = await axe.run({ resultTypes: ["violations"], preload: false });
    return violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 150)}`));
}"""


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
def test_a_page_is_whole_and_accessible(page, source):
    page.goto((SITE / source.relative_to(ROOT)).with_suffix(".html").as_uri())
    expect_mathematics_and_figures(page, source)
    expect_sound_links(page)
    expect_accessible(page)


@pytest.mark.parametrize("name", ["genindex", "search"])
def test_a_page_of_the_themes_own_is_accessible(page, name):
    page.goto((SITE / f"{name}.html").as_uri())
    expect_accessible(page)


def expect_mathematics_and_figures(page, source):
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


def expect_sound_links(page):
    for link in set(page.locator("a[href^='http']").evaluate_all("all => all.map(a => a.host)")):
        assert link in ("www.sphinx-doc.org", "pradyunsg.me", "github.com")  # the theme's credit
    for link in set(
        page.locator("a:not([href^='http'])").evaluate_all("all => all.map(a => a.href)")
    ):
        target = SITE / url2pathname(urlsplit(link).path)
        assert target.is_file(), link
        if anchor := unquote(urlsplit(link).fragment):
            assert f'id="{anchor}"' in target.read_text(encoding="utf-8"), link


def expect_accessible(page):
    """axe finds nothing serious and no formula is a tab stop, on a phone and on a desktop."""
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0)
    page.locator("details").evaluate_all("all => all.forEach(fold => { fold.open = true })")
    page.add_script_tag(path=AXE)
    for scheme, width in [("dark", 390), ("light", 1200)]:
        page.emulate_media(color_scheme=scheme)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(GRAVE_FAULTS) == [], scheme
        expect(page.locator("mjx-container[tabindex='0']")).to_have_count(0)


def test_the_live_course_can_be_built_without_the_worked_answers(tmp_path):
    live.build(ROOT / "build" / "pinned", ROOT / "build" / "runtime", tmp_path, solutions=False)
    notebooks = {path.parent.name for path in (tmp_path / "files").rglob("*.ipynb")}
    assert notebooks == {"notebooks", "exercises"}
    assert "solutions" not in (tmp_path / "api" / "contents" / "all.json").read_text()
    packed = ZipFile(tmp_path / "python" / "course.zip").namelist()
    assert "pplab_checker/course_files/solutions/checks/sheet_01.py" in packed
    assert not [name for name in packed if name.endswith(".ipynb")]
