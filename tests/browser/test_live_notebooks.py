"""Every lesson and master runs in the browser's own Python, and prints what it prints anywhere."""

import inspect

import pytest

from pplab_checker.loading import exercises
from tests.browser.live import first_visit
from tests.checks import right
from tests.kernels import FORGET
from tests.notebooks import LESSONS, MASTERS, ROOT, WELCOME, code_cells, pictures, read, short

pytestmark = pytest.mark.browser
PUT_IN_CELLS = """async path => {
    const { content } = await jupyterapp.serviceManager.contents.get(path, { content: true });
    const { sharedModel } = jupyterapp.shell.currentWidget.context.model;
    sharedModel.deleteCellRange(0, sharedModel.cells.length);
    const unrun = content.cells.map(({ cell_type, source }) => ({ cell_type, source }));
    sharedModel.insertCells(0, unrun);
}"""


@pytest.fixture(scope="module")
def live(browser, host):
    """One Python serves all these tests, since to start it takes longer than most notebooks do."""
    with first_visit(browser, host) as live:
        live.visit("notebooks/index.ipynb")
        yield live


@pytest.fixture(autouse=True)
def _nothing_left_from_the_test_before(live):
    live.printed_by(FORGET)


def texts(cell):
    """A stream may come in any number of pieces."""
    parts = [output.get("text") or output.data["text/plain"] for output in cell.outputs]
    return "".join("".join(part) for part in parts)


@pytest.mark.parametrize("path", [WELCOME, *LESSONS, *MASTERS], ids=short)
def test_a_notebook_runs_to_its_stored_results(live, path):
    stored = read(path)
    live.page.evaluate(PUT_IN_CELLS, path.relative_to(ROOT).as_posix())
    live.run_all()
    ran = live.notebook()

    for cell, expected in zip(code_cells(ran), code_cells(stored), strict=True):
        assert [o.traceback for o in cell.outputs if o.output_type == "error"] == []
        assert cell.execution_count
        if "nbval-ignore-output" not in expected.metadata.get("tags", []):
            assert texts(cell) == texts(expected)
    assert len(pictures(ran)) == len(pictures(stored))
    if path in MASTERS:
        asked = len(right.asked_in(path))
        assert f"{asked} of {asked} passed." in live.printed_by("print(progress())")


def test_right_answers_that_are_slow_or_need_64_bits_pass(live):
    live.printed_by("import math, warnings, numpy as np; from pplab import check")
    for answer in [right.stream, *right.LOOPS.values()]:
        live.printed_by(inspect.getsource(answer))
    live.printed_by(BY_CELLS)

    calls = [(name, name) for name in right.LOOPS] + [("method_2", "by_cells")]
    for name, answer in calls:
        assert name in exercises()
        assert f"{name}: passed" in live.printed_by(f"print(check({name!r}, {answer}))")


BY_CELLS = """
def by_cells(rate, T, rng):
    starts = np.repeat(np.arange(4) * T / 4, rng.poisson(rate * T / 4, 4))
    return len(starts), np.sort(starts + rng.uniform(0, T / 4, len(starts)))
"""
AS_ELSEWHERE = """
import numpy as np, pandas as pd
x, k = np.array([1.0, 2.0, 3.0]), np.array([2, 0, 1], dtype=np.int64)
print(x.repeat(k), np.repeat(x, repeats=k), np.repeat(x, pd.Series(k)), x.repeat(repeats=k))
print(np.choose(k, [x, 2 * x, 3 * x]), np.add.reduceat(x, k), np.add.reduceat(x, indices=k))
np.put(x, k, [7, 8, 9])
print(x)
try:
    x.repeat(k + 0.5)
except TypeError:
    print("A count must be whole.")

from numpy import zeros
states = [zeros(2, int), np.empty(2, dtype=int), np.full(2, 5), np.array([1, 2]), x.astype(int)]
narrow = [np.zeros(2, np.int32), np.arange(2, dtype="int32"), np.asarray(k.astype(np.int32))]
print([array.dtype.name for array in states + narrow], np.arange(1, 21).prod())

import functools
@functools.cache
def depth(n):
    return 1 + depth(n - 1) if n else 0
try:
    print(depth(300), depth.cache_info().currsize)
    depth(-1)
except RecursionError:
    print("That has no end.")
"""


def test_integers_and_recursion_behave_as_they_do_elsewhere(live, capsys):
    exec(AS_ELSEWHERE, {})
    assert live.printed_by(AS_ELSEWHERE) == capsys.readouterr().out
    with pytest.raises(AssertionError, match="same_value"):
        live.printed_by("x.repeat(k + 2**32)")
