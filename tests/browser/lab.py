"""Short cuts to what a student does in JupyterLab."""

from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from playwright.sync_api import Page, expect

from tests.servers import TOKEN

IN_VIEW = ".jp-NotebookPanel:not(.lm-mod-hidden)"
expect.set_options(timeout=60_000)


@dataclass
class Lab:
    page: Page
    folder: Path
    address: str

    def visit(self, path):
        """Load the page with that notebook, and wait for its kernel."""
        self.page.goto(f"{self.address}/lab/workspaces/{uuid4().hex}/tree/{path}?token={TOKEN}")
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

    def wait_for_kernel(self, status="idle"):
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        self.page.wait_for_function(f"{kernel}?.status === '{status}'")

    def command(self, name):
        self.page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)

    def run_all(self):
        self.command("notebook:run-all-cells")
        self.wait_for_kernel()

    def save(self):
        self.page.evaluate("jupyterapp.shell.currentWidget.context.save()")

    def expect_figures(self, count):
        expect(self.page.locator(".jp-OutputArea-output img")).to_have_count(count)
        self.page.wait_for_function(
            "[...document.querySelectorAll('.jp-OutputArea-output img')].every(i => i.naturalWidth)"
        )
        expect(self.page.get_by_text("model not found")).to_have_count(0)
