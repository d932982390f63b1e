"""Finding out why two equal calls of an answer give different results.

Something outside the function must have changed in between, so we look at all that could.
"""

import inspect
import pickle
import random
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from pplab_checker import python_slips
from pplab_checker.answer import Answer
from pplab_checker.calls import afresh, has_generator
from pplab_checker.results import identical, parts_of

# The state of each thing outside a function, by its kind and then its name. The kinds are "value",
# "generator", and "module" for one that has a shared generator.
Snapshot: TypeAlias = dict[str, dict[str, Any]]

PROBES = 10  # calls, since one that has no events may draw nothing
# How to change over to `rng`, from each module that has a shared generator.
IN_PLACE_OF = {
    "np.random": "Write `rng.` in place of `np.random.`, where `rand` is called `random` and "
    "`randint` is called `integers`. SciPy's `rvs` needs `random_state=rng`.",
    "random": "Use `rng.random()` and its relatives instead. For `random.expovariate(rate)` that "
    "is `rng.exponential(1 / rate)`.",
}


def of_state(answer: Answer) -> str:
    """The advice for an answer that depends on a variable outside it, or "" if none is seen.

    The latest call is made twice more, with equal arguments and seeds. If the results differ, the
    advice names what changed meanwhile.
    """
    before = _snapshot(answer.value)
    first = parts_of(answer.probe(*afresh(answer.arguments)))
    second = parts_of(answer.probe(*afresh(answer.arguments)))
    if not first or not second or identical(first, second):
        return ""
    if name := _first_changed(before["value"], _snapshot(answer.value)["value"]):
        return (
            f"`{name}` is made outside the function, so each call starts from what the call "
            "before left in it. Make it afresh inside the function."
        )
    if not has_generator(answer.arguments):
        return "Two equal calls gave different results. This one needs no random numbers."
    return ""


def of_other_chance(answer: Answer) -> str:
    """What to change in a sampler that gave different results for the same seed.

    The latest call is made a few times more, and the advice names any generator that moved.
    """
    before = _snapshot(answer.value)
    for _ in range(PROBES):
        answer.probe(*afresh(answer.arguments))
    after = _snapshot(answer.value)

    if name := _first_changed(before["generator"], after["generator"]):
        return (
            f"It draws from the notebook's own `{name}`, and not from the one that is passed "
            "in. If a helper function does so, pass `rng` on to it."
        )
    if name := _first_changed(before["module"], after["module"]):
        return f"It draws from the shared generator of `{name}`. {IN_PLACE_OF[name]}"
    if python_slips.calls(answer.value, "default_rng", "RandomState"):
        return "It makes a generator of its own: use the `rng` that is passed in."
    return (
        "It gave different results from two generators with the same seed. Let them depend on its "
        "arguments and on `rng` alone."
    )


def _first_changed(before: dict[str, Any], after: dict[str, Any]) -> str:
    """The first name in `after` that is new or has another state than `before`, or "" if none."""
    for name, state in after.items():
        if state != before.get(name):
            return name
    return ""


def _snapshot(function: Any) -> Snapshot:
    """The state of the variables and generators outside a function, which a call could change.

    Of a list or an array it notes only the size, and so sees one that grows but not a new entry in
    an old place.
    """
    values: dict[str, Any] = {}
    generators = {}
    for name, value in _outer_variables(function).items():
        if isinstance(value, np.random.Generator):
            generators[name] = repr(value.bit_generator.state)
        elif isinstance(value, np.ndarray):
            values[name] = value.size
        elif isinstance(value, list):
            values[name] = len(value)
        elif isinstance(value, int | float):
            values[name] = repr(value)  # as text, since a nan differs from itself
    modules = {
        "np.random": pickle.dumps(np.random.get_state()),  # noqa: NPY002
        "random": random.getstate(),
    }
    return {"value": values, "generator": generators, "module": modules}


def _outer_variables(function: Any) -> dict[str, Any]:
    """The variables that outlive a call of the function: its globals, closure and defaults."""
    variables = dict(getattr(function, "__globals__", {}))
    if not inspect.isfunction(function):
        return variables
    cells = function.__closure__ or ()
    for name, cell in zip(function.__code__.co_freevars, cells, strict=True):
        with suppress(ValueError):  # the variable has no value yet
            variables[name] = cell.cell_contents
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.default is not parameter.empty:
            variables[name] = parameter.default
    return variables
