"""The files around the package agree with each other, and its imports run one way."""

import ast
import re
import subprocess
import sys
import tomllib
from collections import defaultdict

import pytest
import yaml
from packaging.requirements import Requirement

import pplab
from tests.notebooks import LESSONS, ROOT, WELCOME, read

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
MAY_IMPORT = {
    "model": set(),
    "simulate": {"model"},
    "data": {"model", "_elsewhere"},
    "infer": {"model", "simulate"},
    "plot": {"model"},
}


def test_conda_environment_has_the_same_dependencies():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    python, *packages, pip, this_folder = listed
    assert packages == PROJECT["dependencies"]
    assert python.startswith("python" + PROJECT["requires-python"])
    assert (pip, this_folder) == ("pip", {"pip": ["-e ."]})


def pins(file):
    """The versions of each package, which may differ from one Python or platform to another."""
    versions = defaultdict(list)
    for name, version in re.findall(r"(?m)^([\w.-]+)==(\S+)", (ROOT / file).read_text()):
        versions[name].append(version)
    return versions


def test_every_dependency_has_a_pin_that_it_allows():
    pinned = pins("constraints.txt")
    for text in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]:
        needed = Requirement(text)
        assert pinned[needed.name]
        assert all(version in needed.specifier for version in pinned[needed.name])


def test_installing_on_colab_replaces_none_of_our_dependencies():
    on_colab = pins("tests/colab.txt")
    for needed in map(Requirement, PROJECT["dependencies"]):
        assert all(version in needed.specifier for version in on_colab[needed.name]), needed


def test_the_readme_lists_each_lesson_with_the_question_on_the_map():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| \[\d\d .*", "\n".join(cell.source for cell in read(WELCOME).cells))
    assert len(rows) == len(LESSONS)
    assert [row for row in rows if row.replace("](", "](notebooks/") not in readme] == []


def test_every_public_name_has_an_example():
    modules = [pplab, pplab.simulate, pplab.infer, pplab.data, pplab.plot]
    things = {name: getattr(module, name) for module in modules for name in module.__all__}
    assert [
        n for n, thing in things.items() if callable(thing) and ">>>" not in thing.__doc__
    ] == []


def test_workflows_follow_the_schema():
    workflows = list((ROOT / ".github" / "workflows").glob("*.yml"))
    command = ["-m", "check_jsonschema", "--builtin-schema", "vendor.github-workflows", *workflows]
    assert subprocess.run([sys.executable, *command]).returncode == 0


def test_the_mathematics_loads_neither_matplotlib_nor_jupyter():
    code = "import sys, pplab; pplab.infer, pplab.compare; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "IPython", "ipywidgets", "pandas"} & set(loaded)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    for path in (ROOT / "pplab" / part).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "pplab":
                parts = node.module.split(".")[1:2] or [alias.name for alias in node.names]
                assert set(parts) <= MAY_IMPORT[part] | {part}, path
