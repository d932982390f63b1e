"""Set-up that the tests and the docstring examples share."""

import difflib
from importlib.util import find_spec

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest

mpl.use("Agg")


def pytest_configure():
    """Seed the property-based tests. The notebooks' tests must also run without Hypothesis."""
    if find_spec("hypothesis"):
        from hypothesis import settings

        settings.register_profile(
            "seeded", derandomize=True, deadline=None, max_examples=40, database=None
        )
        settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _fresh_figures():
    yield
    plt.close("all")


@pytest.hookimpl(tryfirst=True)
def pytest_assertrepr_compare(left, right):
    """When nbval finds that a figure has changed, name it and show just the series that differ."""
    if not all(isinstance(side, str) and side.startswith("figure: ") for side in (left, right)):
        return None
    stored, drawn = left.splitlines(), right.splitlines()
    words = {"-": "stored", "+": "drawn "}
    _, _, *changes = difflib.unified_diff(stored, drawn, n=0, lineterm="")
    return [stored[0], *(f"{words[line[0]]} {line[1:]}" for line in changes if line[0] in words)]
