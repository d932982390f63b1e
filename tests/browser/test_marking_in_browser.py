"""The grader's pages, opened from disk: they show the work, and nothing of a student's acts."""

import re

import pytest

from tests.browser.host import hosting
from tests.course.essay import build_essay, grade_essay
from tests.course.submissions import filled_in, in_base_64, lay_out, picture

pytestmark = pytest.mark.browser

RUN = "alert(1)"


def mischief(address):
    """A text that tries to run a script, and to fetch from `address`, in many ways."""
    ways = [
        f"<script>{RUN}</script>",
        f'<script src="{address}/a.js"></script>',
        f'<img src="x" onerror="{RUN}">',
        f'<b onmouseover="{RUN}" style="background: url({address}/a.png)">point</b>',
        f'<details open ontoggle="{RUN}">open</details>',
        f'[one](javascript:{RUN}) <a href=" JaVa&#115;cript:{RUN}">two</a>',
        f"[three](data:text/html,<script>{RUN}</script>) [four](../../../class/ada/page.html)",
        f'![]({address}/a.png) <img srcset="{address}/a.png"> <image src="{address}/a.png">',
        f'<svg onload="{RUN}"><image href="{address}/a.png"/></svg>',
        f'<iframe src="{address}"></iframe> <meta http-equiv="refresh" content="0;{address}">',
        f"<style>@import '{address}/a.css';</style> <link rel=stylesheet href={address}/a.css>",
        f'<span title="<img src=x onerror={RUN}> $x$">title</span>',
        rf"$\text{{<script>{RUN}</script><img src=x onerror={RUN}>}}$",
        rf"$\href{{javascript:{RUN}}}{{x}} \style{{background:url({address}/a.png)}}{{y}}$",
        f"<math><mtext><table><mglyph><style><img src=x onerror={RUN}></style></math>",
        "</div></div><div>",
    ]
    return "\n\n".join(ways)


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    """The folder for the results, and a server of our own that a student's work points to."""
    folder = tmp_path_factory.mktemp("essay")
    blank = build_essay(folder)
    bait = lay_out(
        folder / "bait", {"a.png": picture(), "a.js": RUN, "a.css": "", "index.html": ""}
    )
    with hosting(bait) as server:
        text = mischief(server.address)
        drawing = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="{RUN}">'
            f'<script>{RUN}</script><image href="{server.address}/a.png"/></svg>'
        )
        pasted = {
            "d.svg": {"image/svg+xml": in_base_64(drawing.encode())},
            "p.jpg": {"image/jpeg": in_base_64(picture((4032, 3024), "JPEG"))},
        }
        files = {
            "ada/a.ipynb": filled_in(blank, {"why": text}, attachments=pasted),
            "ada/page.html": text,
            "ada/page.xhtml": drawing,
            "ada/drawing.svg": drawing,
            "ada/drawing.png": drawing,
            "ada/page": f"<html>{text}",
            "bo/a.ipynb": filled_in(blank, {"why": r"$$\frac{a}{b}$$"}),
        }
        lay_out(folder / "class", files)
        assert grade_essay(folder) == 0
        yield folder / "out", server


@pytest.mark.parametrize("name", ["by_hand/why.html", "feedback/ada.html"])
@pytest.mark.parametrize("bypass_csp", [False, True], ids=["as it is", "by the cleaning alone"])
def test_nothing_of_a_students_runs_or_is_fetched(browser, graded, name, bypass_csp):
    out, server = graded
    with browser.new_context(bypass_csp=bypass_csp) as context:
        page = context.new_page()
        acts = []
        page.on("dialog", lambda dialog: (acts.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: acts.append(request.url))
        page.goto((out / name).as_uri())
        page.get_by_text("point", exact=True).hover()
        for harmless in page.locator(".cell a, .cell mi").all():
            harmless.dispatch_event("click")
        assert page.url == (out / name).as_uri()
        assert page.locator("script, iframe, svg, [style*=url], .cell [href]").count() == 0
        assert f"<script>{RUN}</script>" in page.inner_text("body")

        files = page.eval_on_selector_all("a[href^='files/']", "all => all.map(a => a.href)")
        assert len(files) == (5 if name.startswith("by_hand") else 0)
        for address in files:
            page.goto(address)
    assert [act for act in acts if not re.match(f"data:|{out.as_uri()}", act)] == []
    assert server.sent == []


@pytest.mark.parametrize(
    ("name", "pictures"), [("by_hand/why.html", 2 + 4), ("feedback/ada.html", 4)]
)
def test_the_pictures_load(browser, graded, name, pictures):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto((graded[0] / name).as_uri())
        shown = page.locator("img[src]").all()
        assert len(shown) == pictures
        for each in shown:
            each.scroll_into_view_if_needed()
            assert each.evaluate("picture => picture.decode().then(() => picture.naturalWidth)")


def test_a_fraction_is_set_one_above_the_other_outside_the_student_before(browser, graded):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto((graded[0] / "by_hand" / "why.html").as_uri())
        above, below = (each.bounding_box() for each in page.locator("mfrac mi").all()[-2:])
        assert above["y"] + above["height"] <= below["y"]
        assert page.locator("body > h2").all_inner_texts() == ["The model answer", "ada", "bo"]
