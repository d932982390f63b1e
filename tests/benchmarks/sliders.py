"""The time that each lesson's slider takes to redraw its figure.

python -m tests.benchmarks.sliders [LESSON_NUMBER ...]

Each lesson runs in a kernel as far as its slider, which is then moved to positions that it has not
had before. A time is the kernel's processor time, from the new value to the new picture.
"""

import inspect
import json
import statistics
import sys

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from pplab_teacher.lab import WIDGET_VIEW
from tests.notebooks import LESSONS, code_cells, read


def time_moves(model_id, stops=8):
    """This runs in the lesson's kernel."""
    import time

    import ipywidgets
    import numpy as np

    box = ipywidgets.widget_serialization["from_json"](f"IPY_MODEL_{model_id}", None)
    *sliders, view = box.children
    seconds = []
    for slider in sliders:
        if isinstance(slider, ipywidgets.SelectionSlider):
            values = list(slider.options)
        else:
            values = np.arange(slider.min, slider.max + slider.step / 2, slider.step).tolist()
        home = slider.value
        values = [value for value in values if not np.isclose(value, home)]
        for i in np.unique(np.linspace(0, len(values) - 1, stops).round().astype(int)):
            start = time.process_time()
            slider.value = values[i]
            seconds.append(time.process_time() - start)
            assert view.value.startswith("<img"), view.value
        slider.value = home
    return seconds


def measure(path):
    notebook = read(path)
    cells = code_cells(notebook)
    last = next(i for i, cell in enumerate(cells) if "explore(" in cell.source)
    timer = new_code_cell()
    notebook.cells = [*cells[: last + 1], timer]

    def aim_timer(cell, **_):
        if cell is timer:
            view = cells[last].outputs[-1].data[WIDGET_VIEW]
            timer.source = f"{inspect.getsource(time_moves)}\nprint(time_moves({view.model_id!r}))"

    resources = {"metadata": {"path": path.parent}}
    client = NotebookClient(notebook, resources=resources, on_cell_start=aim_timer)
    client.extra_arguments = ["--log-level=ERROR"]  # or a kernel's notices land in the table
    client.execute()
    return json.loads(timer.outputs[-1].text)


if __name__ == "__main__":
    print("| lesson | moves | median | slowest |")
    medians = []
    for path in LESSONS:
        if path.name[:2] in sys.argv[1:] or not sys.argv[1:]:
            ms = [1000 * seconds for seconds in measure(path)]
            medians.append(statistics.median(ms))
            print(f"| {path.stem} | {len(ms)} | {medians[-1]:.0f} ms | {max(ms):.0f} ms |")
    print(f"The median of the lessons is {statistics.median(medians):.0f} ms.")
