"""What a student does in the live course, where Python runs in the browser."""

import re
from contextlib import contextmanager

import nbformat

from tests.browser.lab import Lab

# Chromium's own request, and one that JupyterLite's service worker answers.
AT_THE_ROOT = re.compile(r"http://127\.0\.0\.1:\d+/(favicon\.ico|api/service-worker-heartbeat)")


class Live(Lab):
    def visit(self, path):
        self.page.goto(f"{self.address}/live/lab/index.html?path={path}")
        self.wait_for_kernel()

    def open(self, path):
        """In place of the open notebook, and with a fresh kernel, but without loading the page."""
        if self.page.url == "about:blank":
            return self.visit(path)
        self.page.evaluate(
            """async path => {
                await jupyterapp.serviceManager.sessions.shutdownAll();
                for (const widget of [...jupyterapp.shell.widgets("main")]) widget.dispose();
                await jupyterapp.commands.execute("docmanager:open", { path });
            }""",
            path,
        )
        self.wait_for_kernel()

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
def first_visit(browser, host):
    """A browser that has never seen the site. It must ask nothing of any other address."""
    context = browser.new_context(viewport={"width": 1200, "height": 900})
    context.set_default_timeout(180_000)
    asked = []
    context.on("request", lambda request: asked.append(request.url))
    try:
        yield Live(context.new_page(), None, host.address)
    finally:
        context.close()
    others = {url for url in asked if url.startswith("http") and not url.startswith(host.address)}
    assert not {url for url in others if not AT_THE_ROOT.fullmatch(url)}, others
