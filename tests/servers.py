"""Servers on 127.0.0.1: finding a port, waiting for an answer, and the course's JupyterLab."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

TOKEN = "only-for-this-test"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def fetch(address):
    """The response, by way of no proxy."""
    return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address)


def wait_for(address, log):
    """Wait until the server that writes to `log` answers."""
    for _ in range(300):
        try:
            return fetch(address).close()
        except OSError:
            time.sleep(0.2)
    raise AssertionError(f"{address} does not answer:\n{log.read_text()}")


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
