"""Causes that any exercise can have, and that need no right answer to find.

They hold for a teacher's `kit.custom` too. Those that need one are in `kit/slips.py`.
"""

import inspect
import pickle
import random
from typing import Any

import numpy as np

from pplab_checker import python_slips
from pplab_checker.answer import Answer
from pplab_checker.calls import afresh
from pplab_checker.feedback import Raised, Stopped, Unfit, Wrong
from pplab_checker.results import FINE_ROUNDING, decimals_of, identical, parts_of


def general_cause(answer: Answer, wrong: Wrong) -> str:
    """A certain slip in the code outranks the check's own cause, which may be its symptom."""
    if isinstance(wrong, Unfit):
        return ""
    if in_source := python_slips.of_source(answer.value):
        return in_source
    if isinstance(wrong, Raised):
        return wrong.cause or python_slips.of_error(wrong.error, wrong.place)
    if isinstance(wrong, Stopped):
        return wrong.cause
    if state := _outside_state(answer, wrong):
        return state
    arguments = afresh(answer.arguments)
    results = [answer.probe(*arguments) for _ in range(10 if _is_sampler(answer) else 1)]
    parts = [part for result in results for part in parts_of(result)]
    return (
        _of_masks(parts) or wrong.cause or (_too_regular(parts, wrong) if len(results) > 1 else "")
    )


def _is_sampler(answer: Answer) -> bool:
    return any(isinstance(argument, np.random.Generator) for argument in answer.arguments)


def _outside_state(answer: Answer, wrong: Wrong) -> str:
    """If two equal calls give different results, see what changed in between."""
    before = _surroundings(answer.value)
    first = parts_of(answer.probe(*afresh(answer.arguments)))
    second = parts_of(answer.probe(*afresh(answer.arguments)))
    if not first or not second or identical(first, second):
        return ""
    changed = [
        key for key, state in _surroundings(answer.value).items() if state != before.get(key)
    ]
    for kind, name in changed:
        if kind == "value":
            return (
                f"`{name}` is made outside the function, so each call starts from what the call "
                "before left in it. Make it afresh inside the function."
            )
    if not _is_sampler(answer):
        return "Two equal calls gave different results. This one needs no random numbers."
    if wrong.fault != "ignores rng":
        return ""
    for kind, name in changed:
        if kind == "generator":
            return (
                f"It draws from the notebook's own `{name}`, and not from the one that is passed "
                "in. If a helper function does so, pass `rng` on to it."
            )
        return (
            f"It draws from the shared generator of `{name}`. Use `rng.random()` and its "
            "relatives instead, and give SciPy `random_state=rng`."
        )
    makes_one = python_slips.calls(answer.value, "default_rng", "RandomState")
    return "It makes a generator of its own: use the `rng` that is passed in." if makes_one else ""


def _surroundings(function: Any) -> dict[tuple[str, str], Any]:
    """The state of everything outside a function that a call of it could change."""
    names = dict(getattr(function, "__globals__", {}))
    if inspect.isfunction(function):
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        names |= {name: cell.cell_contents for name, cell in cells if "empty" not in repr(cell)}
        names |= {
            p.name: p.default
            for p in inspect.signature(function).parameters.values()
            if p.default is not p.empty
        }
    states: dict[tuple[str, str], Any] = {}
    for name, value in names.items():
        if isinstance(value, np.random.Generator):
            states["generator", name] = repr(value.bit_generator.state)
        elif isinstance(value, list | np.ndarray):
            states["value", name] = np.size(value) if isinstance(value, np.ndarray) else len(value)
        elif isinstance(value, int | float):
            states["value", name] = repr(value)
    states["module", "np.random"] = pickle.dumps(np.random.get_state())  # noqa: NPY002
    states["module", "random"] = random.getstate()
    return states


def _of_masks(parts: list[Any]) -> str:
    if {len(part) for part in parts if part.ndim == 2 and part.shape[1] > 2} == {0, 1}:
        return (
            "An array that is indexed by a single true or false comes back whole or empty, inside "
            "more brackets. A mask needs an entry, and so a coin, for each value."
        )
    if any(part.dtype == bool and part.size > 1 for part in parts):
        return (
            "You return true and false values, which is a mask. `values[mask]` picks out the "
            "values, and `mask.sum()` counts them."
        )
    return ""


def _too_regular(samples: list[Any], wrong: Wrong) -> str:
    arrays = [sample for sample in samples if sample.size > 1]
    if sum(array.size for array in arrays) < 20:
        return ""
    bends = np.concatenate([np.diff(array, 2, axis=0).ravel() for array in arrays])
    decimals = decimals_of(np.concatenate([array.ravel() for array in arrays]))
    if len(bends) > 10 and decimals != 0 and np.mean(abs(bends) < 1e-9) > 0.7:
        return (
            "Within one run your points are evenly spaced: the gaps are all equal. Each point, or "
            "each gap, needs a random number of its own."
        )
    if decimals in range(1, FINE_ROUNDING) and wrong.fault in ("times repeat", "wrong positions"):
        return f"Your values are rounded to {decimals} decimals: return them unrounded."
    return ""
