"""The sliders on the site's own pages, which show frames and need no kernel, on a phone."""

import pytest
from playwright.sync_api import expect

from tests.browser.host import SITE
from tests.notebooks import LESSONS, code_cells, pictures, read, short

pytestmark = pytest.mark.browser
PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}


def visit(context, host, lesson):
    page = context.new_page()
    page.goto(f"{host.address}/notebooks/{lesson.stem}.html")
    return page


def frame_of(picture, host):
    return (SITE / picture.evaluate("i => i.src").removeprefix(f"{host.address}/")).read_bytes()


@pytest.mark.parametrize("lesson", LESSONS, ids=short)
def test_each_slider_changes_its_figure_by_key_and_by_touch(browser, host, lesson):
    host.sent.clear()
    with browser.new_context(**PHONE) as context:
        form = visit(context, host, lesson).locator("form.sliders")
        picture, notebook = form.locator("img"), read(lesson)
        expect(form).to_have_count(sum("explore(" in c.source for c in code_cells(notebook)))
        assert len([path for path in host.sent if path.suffix == ".webp"]) == 1
        stored = [output.metadata["image/png"]["alt"] for output in pictures(notebook)]
        (start,) = [alt.partition("Sliders: ")[2] for alt in stored if "Sliders: " in alt]
        shown = [float(value) for value in form.locator("output").all_inner_texts()]
        assert shown == [float(part.split(" = ")[1]) for part in start[:-1].split(", ")]

        for slider in reversed(form.get_by_role("slider").all()):  # alpha = 0 would mute beta
            for by_touch in (False, True):
                source, frame = picture.get_attribute("src"), frame_of(picture, host)
                if by_touch:
                    slider.tap(position={"x": 3, "y": 22})
                else:
                    slider.press("ArrowRight")
                expect(picture).not_to_have_attribute("src", source)
                assert frame_of(picture, host) != frame
                name, value = map(slider.get_attribute, ["aria-label", "aria-valuetext"])
                assert f"{name} = {value}" in picture.get_attribute("alt")


def test_without_javascript_the_first_picture_stays(browser, host):
    with browser.new_context(java_script_enabled=False, **PHONE) as context:
        form = visit(context, host, LESSONS[1]).locator("form.sliders")
        expect(form.locator("img")).to_have_js_property("naturalWidth", 1080)
        expect(form.locator("input")).to_be_hidden()


def test_a_frame_that_cannot_be_fetched_is_owned_up_to(browser, host):
    with browser.new_context(**PHONE) as context:
        form = visit(context, host, LESSONS[1]).locator("form.sliders")
        context.set_offline(True)
        form.get_by_role("slider").press("ArrowRight")
        expect(form.get_by_role("status")).to_contain_text("j = 13 could not be fetched")
        context.set_offline(False)
        form.get_by_role("slider").press("ArrowRight")
        expect(form.get_by_role("status")).to_be_empty()
