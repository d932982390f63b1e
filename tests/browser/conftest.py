"""A real JupyterLab on 127.0.0.1, started as `make lab` starts it, the site, and Chromium."""

import pytest

from tests.browser.host import chromium, hosting
from tests.browser.lab import Lab
from tests.browser.live import first_visit
from tests.servers import jupyterlab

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
    with jupyterlab(tmp_path_factory.mktemp("lab"), SETTINGS) as server:
        yield server


@pytest.fixture(scope="module")
def lab(browser, server):
    context = browser.new_context(viewport={"width": 1200, "height": 900})
    context.set_default_timeout(90_000)
    lab = Lab(context.new_page(), *server)
    yield lab
    lab.page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")
    context.close()


@pytest.fixture
def live(browser, host):
    with first_visit(browser, host) as live:
        yield live
