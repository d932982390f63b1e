"""A JupyterLab on 127.0.0.1, and short cuts to what a student does there."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from playwright.sync_api import Page, expect

from tests.browser.host import free_port, wait_for

TOKEN = "only-for-this-test"
IN_VIEW = ".jp-NotebookPanel:not(.lm-mod-hidden)"
expect.set_options(timeout=60_000)


@contextmanager
def jupyterlab(folder, settings=None):
    """The course's folder and the address of a server that was started as by `make lab`."""
    home, course = folder / "home", folder / "course"
    home.mkdir()
    course.mkdir()
    for name, values in (settings or {}).items():
        file = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    port = free_port()
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"),
        f"--IdentityProvider.token={TOKEN}",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
        f"--LabApp.user_settings_dir={home / 'settings'}",
        f"--LabApp.workspaces_dir={home / 'workspaces'}",
    ]
    private = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", "pplab", "start", ".", "--", *options]
    with (home / "log").open("w") as log:
        process = subprocess.Popen(command, cwd=course, env=os.environ | private, stderr=log)
    try:
        address = f"http://127.0.0.1:{port}"
        wait_for(f"{address}/api", home / "log")
        yield course, address
    finally:
        process.terminate()
        process.wait(30)


@dataclass
class Lab:
    page: Page
    folder: Path
    address: str

    def open(self, path):
        """Open a notebook in a fresh page, and wait for its kernel."""
        self.page.goto(f"{self.address}/lab/workspaces/{uuid4().hex}/tree/{path}?token={TOKEN}")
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
