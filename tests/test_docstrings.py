"""`f?` is enough for a student: each public name explains itself, in NumPy's style."""

import ast
import inspect
import re
import textwrap

import pytest

import pplab
from pplab_checker import kit
from tests.notebooks import LESSONS


def public_in(*modules):
    things = {name: getattr(module, name) for module in modules for name in module.__all__}
    return {name: thing for name, thing in things.items() if callable(thing)}


FOR_STUDENTS = public_in(pplab, pplab.simulate, pplab.infer, pplab.data) | {
    f"plot.{name}": thing for name, thing in public_in(pplab.plot).items()
}
PUBLIC = FOR_STUDENTS | {f"kit.{name}": thing for name, thing in public_in(kit).items()}


def sections_of(thing):
    """The text under each underlined heading of its docstring."""
    _, *parts = re.split(r"(?m)^([A-Z][\w ]+)\n-{3,}\n", inspect.getdoc(thing))
    return dict(zip(parts[::2], parts[1::2], strict=True))


def arguments_in(section):
    """The names on lines such as `low, high : float` and `**style`, which are not indented."""
    headings = [line.partition(" : ")[0] for line in section.splitlines() if line[:1].strip()]
    return {name.strip("* ") for heading in headings for name in heading.split(",")}


def returns_something(thing):
    if inspect.isclass(thing):
        return False
    (function,) = ast.parse(textwrap.dedent(inspect.getsource(thing))).body
    return ast.unparse(function.returns) != "None"


@pytest.mark.parametrize("name", PUBLIC)
def test_it_explains_its_arguments_and_its_result_and_has_an_example(name):
    thing = PUBLIC[name]
    sections = sections_of(thing)
    arguments = set(inspect.signature(thing).parameters)
    assert arguments_in(sections.get("Parameters", "")) == arguments
    assert ("Returns" in sections) == returns_something(thing)
    assert ">>>" in sections["Examples"]


@pytest.mark.parametrize("name", FOR_STUDENTS)
def test_it_names_the_lesson_that_teaches_it(name):
    named = re.findall(r"[Ll]essons?\s(\d\d)", sections_of(FOR_STUDENTS[name])["Notes"])
    assert named
    assert set(named) <= {lesson.name[:2] for lesson in LESSONS}


@pytest.mark.parametrize("name", PUBLIC)
def test_its_signature_is_shown_as_it_was_written(name):
    """Without `from __future__ import annotations`, `f?` spells ArrayLike out in 300 characters."""
    assert "numpy." not in str(inspect.signature(PUBLIC[name]))
