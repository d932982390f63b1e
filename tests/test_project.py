"""The files around the packages agree with each other."""

import re
import subprocess
import sys
import tomllib
from collections import defaultdict

import yaml
from packaging.requirements import Requirement

from tests.notebooks import LESSONS, ROOT, WELCOME, read

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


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


def test_workflows_follow_the_schema():
    workflows = list((ROOT / ".github" / "workflows").glob("*.yml"))
    command = ["-m", "check_jsonschema", "--builtin-schema", "vendor.github-workflows", *workflows]
    assert subprocess.run([sys.executable, *command]).returncode == 0
