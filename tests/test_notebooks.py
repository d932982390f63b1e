"""What nbval does not see: how the notebooks are stored, and how they behave under other seeds."""

import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from pplab.plot.contents import MIME_TYPE
from pplab_teacher.lab import WIDGET_VIEW
from pplab_teacher.refresh import run
from tests.notebooks import (
    LESSONS,
    MASTERS,
    ROOT,
    WELCOME,
    code_cells,
    outputs,
    pictures,
    read,
    short,
)

STORED = [WELCOME, *LESSONS, *MASTERS]

# Replaces `explore`, so that a run also draws every figure at every corner of its sliders.
AT_EVERY_CORNER = """
import itertools, matplotlib.pyplot, pplab
def at_every_corner(draw, **controls):
    ends = [(c[0], c[1] if isinstance(c, tuple) else c[-1]) for c in controls.values()]
    for corner in itertools.product(*ends):
        draw(**dict(zip(controls, corner)))
        matplotlib.pyplot.close("all")
pplab.explore = at_every_corner
"""


@pytest.mark.parametrize("path", STORED, ids=short)
def test_is_stored_run_and_clean(path):
    notebook = read(path)
    nbformat.validate(notebook)
    cells = code_cells(notebook)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for output in outputs(notebook):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert WIDGET_VIEW not in output.get("data", {})
    for picture in pictures(notebook):
        assert len(picture.metadata["image/png"]["alt"]) > 20
        assert "\npanel 1, " in picture.data[MIME_TYPE], "end the figure with plot.show"


@pytest.mark.parametrize("path", STORED, ids=short)
def test_only_timings_are_exempt_from_nbval(path):
    for cell in code_cells(read(path)):
        marks = " ".join([*cell.metadata.get("tags", []), cell.source]).lower()
        assert ("nbval" in marks or "raises-exception" in marks) == ("timeit." in cell.source)


@pytest.mark.parametrize("path", LESSONS, ids=short)
def test_lesson_has_a_slider_a_comparison_and_a_place_on_the_map(path):
    code = "\n".join(cell.source for cell in code_cells(read(path)))
    assert "explore(" in code
    assert "compare(" in code
    assert f"({path.name})" in WELCOME.read_text(encoding="utf-8")


@pytest.mark.parametrize("path", LESSONS, ids=short)
def test_lesson_folds_its_slider_and_ends_with_what_to_remember(path):
    notebook = read(path)
    for cell in code_cells(notebook):
        if "explore(" in cell.source:
            assert cell.metadata.jupyter.source_hidden
            assert "hide-input" in cell.metadata.tags
    (ending,) = [cell for cell in notebook.cells[-2:] if "## What to remember" in cell.source]
    assert "**To read on:**" in ending.source


def test_nbval_fails_on_a_changed_digit_and_names_a_changed_series(tmp_path):
    notebook = read(LESSONS[0])
    printed = next(output for output in outputs(notebook) if output.output_type == "stream")
    printed.text = printed.text.replace("0.27", "0.28", 1)
    cells = code_cells(notebook)
    last = next(i for i, cell in enumerate(cells) if "plot.pmf(" in cell.source)
    cells[last].source = cells[last].source.replace("plot.pmf(", "plot.pmf(1 + ", 1)
    notebook.cells = cells[: last + 1]
    nbformat.write(notebook, tmp_path / "changed.ipynb")
    shutil.copy(ROOT / "conftest.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "changed.ipynb"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert f"2 failed, {last - 1} passed" in said
    assert re.search(r"figure: \w.*\s+stored panel 1, bars '100 draws'", said)
    assert "panel 1: " not in said


@pytest.mark.seeds
@pytest.mark.parametrize(
    "path", [path for path in LESSONS if b"## Optional:" in path.read_bytes()], ids=short
)
def test_lesson_runs_without_its_optional_sections(path):
    notebook, kept, optional = read(path), [], False
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and cell.source.startswith("## "):
            optional = cell.source.startswith("## Optional:")
            assert cell.metadata.get("jp-MarkdownHeadingCollapsed", False) == optional
        if not optional:
            kept.append(cell)
    notebook.cells = kept
    run(notebook, ROOT / "notebooks")


@pytest.mark.seeds
@pytest.mark.parametrize("seed", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("path", LESSONS, ids=short)
def test_lesson_holds_under_another_seed(path, seed):
    notebook = read(path)
    setup = code_cells(notebook)[0]
    setup.source, changes = re.subn(r"SEED = \d+", f"SEED = {seed}", setup.source)
    assert changes == 1
    notebook.cells.insert(0, nbformat.v4.new_code_cell(AT_EVERY_CORNER))
    run(notebook, ROOT / "notebooks")
    assert not [output.text for output in outputs(notebook) if output.get("name") == "stderr"]
