"""A course of two written questions. It has no code, so that grading it starts no kernel."""

import json

from pplab_teacher.cli import main
from tests.course.submissions import in_base_64, lay_out, picture, text_cell

CELLS = [
    "# An essay",
    "## 1. Why\n\nProve it.",
    "A hint.",
    "### BEGIN SOLUTION: why, 2 marks\nSince $\\frac{1}{\\lambda}$. ![](attachment:m.png) "
    "![](plan.png)\n### END SOLUTION",
    "## 2. How\n\nExplain it.",
    "### BEGIN SOLUTION: how, 3 marks\nThus.\n### END SOLUTION",
    "## Hand it in",
]


def build_essay(folder):
    """Make the course in `folder`, and return the path of its blank sheet."""
    cells = [text_cell(text, id=f"c{number}") for number, text in enumerate(CELLS)]
    cells[3]["attachments"] = {"m.png": {"image/png": in_base_64(picture())}}
    master = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    files = {"essay.ipynb": json.dumps(master), "plan.png": picture(colour="blue")}
    lay_out(folder / "essay" / "solutions", files)
    assert main(["build", str(folder / "essay")]) == 0
    return folder / "essay" / "exercises" / "essay.ipynb"


def grade_essay(folder, *flags):
    """Grade `folder / "class"` into `folder / "out"`, and return the exit status."""
    places = [str(folder / "class"), "--out", str(folder / "out")]
    return main(["grade", *places, "--course", str(folder / "essay"), *map(str, flags)])
