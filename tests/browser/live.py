"""What a student does in the live course, where Python runs in the browser."""

import re
from contextlib import contextmanager

import nbformat

from tests.browser.lab import IN_VIEW, Lab

# Chromium's own request, and one that JupyterLite's service worker answers.
AT_THE_ROOT = re.compile(r"http://127\.0\.0\.1:\d+/(favicon\.ico|api/service-worker-heartbeat)")


class Live(Lab):
    def read(self, path):
        """Load the page with that notebook, and do not wait for its Python."""
        self.page.goto(f"{self.address}/live/lab/index.html?path={path}")
        self.in_view.locator("h1").wait_for()

    def visit(self, path):
        self.read(path)
        self.wait_for_kernel()

    @property
    def in_view(self):
        return self.page.locator(IN_VIEW)

    @property
    def notices(self):
        return self.page.locator(".pplab-notices")

    def listed(self, name):
        """The entry in the list of files."""
        return self.page.locator(".jp-DirListing-itemText").get_by_text(name, exact=True)

    def type_into(self, old, new):
        self.in_view.locator(".jp-CodeCell .cm-content", has_text=old).first.click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(new)

    def choose(self, files, button="Upload Files"):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button).first.click()
        chooser.value.set_files(files)

    def download(self, folder):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name="Download my work").click()
        download.value.save_as(folder / download.value.suggested_filename)
        return folder / download.value.suggested_filename

    def notebook(self):
        model = self.page.evaluate("jupyterapp.shell.currentWidget.context.model.toJSON()")
        return nbformat.from_dict(model)

    def stored(self, path):
        return self.page.evaluate(
            "path => jupyterapp.serviceManager.contents.get(path, { content: true })", path
        )["content"]

    def printed_by(self, code):
        """Run code in the notebook's kernel. An error in it fails the test."""
        reply, text = self.page.evaluate(
            """async code => {
                const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
                const future = kernel.requestExecute({ code });
                let text = "";
                future.onIOPub = ({ content }) => { text += content.text ?? "" };
                return [(await future.done).content, text];
            }""",
            code,
        )
        assert reply["status"] == "ok", "\n".join(reply["traceback"])
        return text

    def menu(self, title, item):
        self.page.get_by_role("menuitem", name=title, exact=True).click()
        self.page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


@contextmanager
def first_visit(browser, host, **options):
    """A browser that has never seen the site. It must ask nothing of any other address."""
    context = browser.new_context(viewport={"width": 1200, "height": 900}, **options)
    context.set_default_timeout(180_000)
    asked = []
    context.on("request", lambda request: asked.append(request.url))
    try:
        yield Live(context.new_page(), None, host.address)
    finally:
        context.close()
    others = {url for url in asked if url.startswith("http") and not url.startswith(host.address)}
    assert not {url for url in others if not AT_THE_ROOT.fullmatch(url)}, others
