"""The site's own pages, as a keyboard and a screen reader meet them."""

import pytest
from playwright.sync_api import expect

from tests.browser.host import SITE
from tests.notebooks import PAGES, ROOT

pytestmark = pytest.mark.browser
AXE = ROOT / "build" / "pinned" / "npm" / "node_modules" / "axe-core" / "axe.min.js"
NAMES = [source.relative_to(ROOT).with_suffix("").as_posix() for source in PAGES]
GRAVE_FAULTS = """async () => {
    const { violations } = await axe.run({ resultTypes: ["violations"] });
    return violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 150)}`));
}"""


@pytest.mark.parametrize(("scheme", "width"), [("light", 1200), ("dark", 390)])
@pytest.mark.parametrize("name", [*NAMES, "genindex", "search"])
def test_axe_finds_nothing_serious_and_no_formula_is_a_tab_stop(browser, name, scheme, width):
    screen = {"width": width, "height": 800}
    with browser.new_context(viewport=screen, color_scheme=scheme, offline=True) as context:
        page = context.new_page()
        page.goto((SITE / f"{name}.html").as_uri())
        expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0)
        page.locator("details").evaluate_all("all => all.forEach(fold => { fold.open = true })")
        page.add_script_tag(path=AXE)
        assert page.evaluate(GRAVE_FAULTS) == []
        expect(page.locator("mjx-container[tabindex='0']")).to_have_count(0)
