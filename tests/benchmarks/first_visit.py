"""What a first visit to the live course fetches, and how long it takes. See docs/website.md.

Run `make site`, and then `python -m tests.benchmarks.first_visit`.
"""

import gzip
import statistics
import time

from pplab_teacher.lab import WIDGET_VIEW
from tests.browser.host import chromium, hosting
from tests.browser.live import first_visit
from tests.notebooks import LESSONS, WELCOME

VISITS = 5
GOALS = {"computed figure": "image/png", "live slider": WIDGET_VIEW}
REACHED = """kind => [...jupyterapp.shell.currentWidget.content.model.cells].some(cell =>
    [...Array(cell.outputs?.length ?? 0).keys()].some(i => kind in cell.outputs.get(i).data))"""


def visit(notebook, goals):
    """Seconds from the click on the link to each moment, and the files that were fetched."""
    with chromium(["chromium"]) as browser, hosting() as host, first_visit(browser, host) as live:
        start = time.perf_counter()
        live.page.goto(f"{host.address}/live/lab/index.html?path=notebooks/{notebook.name}")
        live.page.locator(".jp-Notebook h1").wait_for()
        moments = {"text": time.perf_counter() - start}
        live.wait_for_kernel()
        live.command("notebook:clear-all-cell-outputs")
        live.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        for goal in goals:
            live.page.wait_for_function(REACHED, arg=GOALS[goal], polling=100)
            moments[goal] = time.perf_counter() - start
        live.wait_for_kernel()
    return moments, [path.read_bytes() for path in host.sent]


if __name__ == "__main__":
    for notebook, goals in [(WELCOME, ["computed figure"]), (LESSONS[1], GOALS)]:
        visits = [visit(notebook, goals) for _ in range(VISITS)]
        files = visits[0][1]
        plain, zipped = sum(map(len, files)), sum(len(gzip.compress(f, 6)) for f in files)
        print(f"{notebook.name}: {plain / 1e6:.1f} MB, or {zipped / 1e6:.1f} MB with gzip")
        for moment in visits[0][0]:
            seconds = [moments[moment] for moments, _ in visits]
            spread = f"{min(seconds):.1f} to {max(seconds):.1f}"
            print(f"  {moment} after {statistics.median(seconds):.1f} s ({spread})")
