"""`pplab start` serves the course. This needs no browser, so `make test-conda` runs it too."""

import json
import sys
from pathlib import Path

from pplab_teacher.lab import WELCOME
from tests.servers import TOKEN, fetch, jupyterlab


def test_start_serves_the_welcome_notebook_with_sliders_and_this_python(tmp_path):
    with jupyterlab(tmp_path) as (_, address):

        def served(path):
            with fetch(f"{address}/{path}?token={TOKEN}") as response:
                return response.url, response.read().decode()

        landed, page = served("")
        welcome = json.loads(served(f"api/contents/{WELCOME}")[1])
        kernels = json.loads(served("api/kernelspecs")[1])["kernelspecs"]

    assert f"/lab/tree/{WELCOME}" in landed
    assert "@jupyter-widgets/jupyterlab-manager" in page
    assert welcome["content"]["cells"][0]["source"].startswith("# Poisson processes")
    # Jupyter starts a kernel that names a bare "python" with the Python that it runs on itself.
    python = kernels["python3"]["spec"]["argv"][0]
    assert python == "python" or Path(python).resolve() == Path(sys.executable).resolve()
