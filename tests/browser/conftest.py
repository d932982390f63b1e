"""A real JupyterLab on 127.0.0.1, started as `make lab` starts it, the site, and Chromium."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.request

import pytest

from tests.browser.host import chromium, hosting
from tests.browser.lab import TOKEN, Lab

SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def host():
    with hosting() as host:
        yield host


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The folder that is served, and the server's address."""
    home, course = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("course")
    for name, values in SETTINGS.items():
        file = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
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
        _wait_for(address, home / "log")
        yield course, address
    finally:
        process.terminate()
        process.wait(30)


def _wait_for(address, log):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(300):
        try:
            return direct.open(f"{address}/api").close()
        except OSError:
            time.sleep(0.2)
    pytest.fail(f"JupyterLab did not start:\n{log.read_text()}")


@pytest.fixture
def lab(browser, server):
    context = browser.new_context(viewport={"width": 1200, "height": 900})
    context.set_default_timeout(90_000)
    lab = Lab(context.new_page(), *server)
    yield lab
    lab.page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")
    context.close()
