"""Drawing each lesson's slider at every position, for the site's pages, which have no kernel.

python -m docs.site.frames OUT
"""

import inspect
import io
import itertools
import json
import os
import shutil
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any
from unittest.mock import patch

import nbformat
from PIL import Image

from pplab.plot import sliders

LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9]*.ipynb"))


def draw_lesson(lesson: Path, out: Path) -> None:
    """Run the lesson as far as its last slider. Each cell with one gets a folder of frames."""
    cells = [cell for cell in nbformat.read(lesson, 4).cells if cell.cell_type == "code"]
    while cells and "explore(" not in cells[-1].source:
        cells.pop()
    names: dict[str, Any] = {}
    with patch.object(sliders, "explore") as explore, redirect_stdout(io.StringIO()):
        for cell in cells:
            exec(cell.source, names)
            if explore.called:
                (draw,), controls = explore.call_args
                _draw_frames(draw, controls, out / lesson.stem / cell.id)
                explore.reset_mock()


def _draw_frames(draw: Callable[..., Any], controls: dict[str, Any], folder: Path) -> None:
    """The frame 3-0.webp has the first slider at its fourth position, and the next at its first."""
    parameters = inspect.signature(draw).parameters
    values, start = {}, {}
    for name, control in controls.items():
        slider = sliders._slider(name, control, parameters[name].default)
        values[name] = _positions(slider)
        start[name] = values[name].index(slider.value)  # fails if the default is no position
    folder.mkdir(parents=True)
    for indices in itertools.product(*(range(len(listed)) for listed in values.values())):
        settings = {name: values[name][i] for name, i in zip(values, indices, strict=True)}
        _, png = sliders._render(draw, settings)
        frame = folder / f"{'-'.join(map(str, indices))}.webp"
        Image.open(io.BytesIO(png)).convert("RGB").save(frame, lossless=True, quality=25)
    about = {
        "description": " ".join(str(inspect.getdoc(draw)).split()),
        "sliders": [
            {"name": name.replace("_", " "), "values": values[name], "start": start[name]}
            for name in values
        ],
    }
    (folder / "sliders.json").write_text(json.dumps(about))


def _positions(slider: Any) -> list[Any]:
    if hasattr(slider, "options"):
        return list(slider.options)
    steps = round((slider.max - slider.min) / slider.step)
    return [round(slider.min + i * slider.step, 10) for i in range(steps + 1)]


if __name__ == "__main__":
    frames = Path(sys.argv[1])
    shutil.rmtree(frames, ignore_errors=True)
    os.environ["MPLBACKEND"] = "agg"
    with ProcessPoolExecutor(max_tasks_per_child=1) as pool:  # no lesson sees another's settings
        list(pool.map(draw_lesson, LESSONS, itertools.repeat(frames)))
