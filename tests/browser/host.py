"""The built site under a sub-path on 127.0.0.1, as on GitHub Pages, and a Chromium to visit it."""

import os
import shutil
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

from playwright.sync_api import sync_playwright

from tests.notebooks import ROOT

SITE = ROOT / "build" / "site"
PREFIX = "/some/course"
NO_OTHER_HOST = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def program(variable, *names):
    """The program that the environment's `variable` names, or else one of `names` on the PATH."""
    path = os.environ.get(variable) or next(filter(None, map(shutil.which, names)), None)
    assert path, f"{names[0]} was not found: install it, or set {variable} to its path."
    return path


@contextmanager
def chromium(names=("chromium-headless-shell", "chromium")):
    """The first of these programs that is installed. The shell opens a page with half the work."""
    path = program("CHROMIUM", *names)
    with sync_playwright() as playwright:
        options = ["--disable-gpu", "--disable-quic", *NO_OTHER_HOST]
        yield playwright.chromium.launch(executable_path=path, args=options)


class Files(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        self.directory = str(self.server.folder)
        inside = path.startswith(f"{PREFIX}/")
        return super().translate_path(path.removeprefix(PREFIX)) if inside else ""

    def copyfile(self, source, destination):
        self.server.sent.append(Path(getattr(source, "name", "")))
        super().copyfile(source, destination)

    def log_message(self, *_):
        pass


@contextmanager
def hosting(folder=SITE):
    """A server with its `address`, the `folder` that it serves, and the files it has `sent`."""
    assert folder.is_dir(), "run `make site` first"
    with ThreadingHTTPServer(("127.0.0.1", 0), Files) as server:
        server.address = f"http://127.0.0.1:{server.server_port}{PREFIX}"
        server.folder, server.sent = folder, []
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
