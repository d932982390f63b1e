"""The kinds of exercise. Each refuses a faulty setting at once, before any student meets it."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from pplab.model.arguments import Floats, Window, as_array, as_number, as_window, shown
from pplab.model.intensity import Intensity
from pplab.model.regions import Box
from pplab.model.survey import Survey, survey
from pplab_checker.answer import Answer
from pplab_checker.kit import cases, processes, values
from pplab_checker.kit.slips import Slips, each
from pplab_checker.loading import Exercise

# The tests of a count are approximate below this mean, and have too few runs above that one.
LEAST_MEAN, GREATEST_MEAN = 2, 1000
POINTS, MOST_RUNS = 120_000, 6000


def number(
    right: float,
    *,
    slips: Mapping[str, float | Sequence[float]] | None = None,
    hint: str = "",
    praise: str = "That is the right number.",
) -> Exercise:
    """A number, which must be `right` to within one unit in its third significant figure.

    >>> quiet_hour = number(np.exp(-3), slips={"That is the other event.": 1 - np.exp(-3)})
    >>> quiet_hour.on_paper
    True
    """
    right = as_number("right", right)
    known = slips or {}
    for advice, slip in each(known):
        as_number(f"slip {advice!r}", slip)
    return Exercise("", lambda answer: values.on_paper(answer, right, known, hint), True, praise)


def function(
    right: Callable[..., Any],
    *,
    inputs: Iterable[Any],
    slips: Slips | None = None,
    hint: str = "",
    praise: str = "It gives the right result for every input that I tried.",
    edge_cases: Mapping[str, Iterable[Any]] | None = None,
    forbidden: Mapping[str, Any] | None = None,
) -> Exercise:
    """A function, which must match `right` to six digits. Both return a number or an array.

    Each of the `inputs` is a tuple of arguments, or the only argument. A slip is a function too.
    `edge_cases` has more inputs, under what to say to an answer that fails only there.
    `forbidden` holds, by name, any functions that the sheet tells the student not to call.

    >>> mean_count = function(lambda rate, T: rate * T, inputs=[(2, 5), (0.5, 3)])
    >>> mean_count.on_paper
    False
    """
    calls = _calls(inputs)
    edges = {note: _calls(given) for note, given in (edge_cases or {}).items()}
    for arguments in chain(calls, *edges.values()):
        as_array(f"the right result for {shown(arguments)}", values.on_copies(right, arguments))
    known = _functions(slips)

    def test(answer: Answer) -> None:
        for name, banned in (forbidden or {}).items():
            answer.forbid(name, banned)
        values.agrees(answer, right, calls, known, hint, edges)

    return Exercise("", test, False, praise)


def sampler(
    intensity: Callable[..., Any],
    *,
    window: Window | Callable[..., Window],
    inputs: Iterable[Any],
    slips: Slips | None = None,
    hint: str = "",
    praise: str = "Its counts, its times and their independence fit the intensity.",
) -> Exercise:
    """A function of `(*arguments, rng)` that returns the sorted times of one Poisson path.

    The path must have `intensity(t, *arguments)` on `window`, which is T, (start, stop) or a
    function of the arguments. Each of the `inputs` must give a mean count from 2 to 1,000.
    A slip is a wrong sampler.

    >>> ramp = sampler(lambda t, slope, T: slope * t, window=lambda slope, T: T, inputs=[(2, 5)])
    >>> ramp.on_paper
    False
    """
    calls = _calls(inputs)

    known = _functions(slips)

    def surveyed(*arguments: Any) -> Survey:
        line = Box([as_window(window(*arguments) if callable(window) else window)])
        return survey(Intensity(lambda t: intensity(t, *arguments), line))

    def case(arguments: tuple[Any, ...]) -> cases.Case:
        found = surveyed(*arguments)
        if not LEAST_MEAN <= round(found.total, 6) <= GREATEST_MEAN:
            raise ValueError(
                f"the input {shown(arguments)} gives a mean count of {found.total:.4g}: choose "
                f"inputs with means from {LEAST_MEAN} to {GREATEST_MEAN:,}."
            )
        runs = int(np.clip(POINTS / len(calls) / found.total, 20, MOST_RUNS))
        time = (lambda points: points[:, 0]), (lambda t: found.at(t) / found.total)
        return cases.Case(arguments, found.total, runs, found.region, {"arrival time": time})

    settings = [case(arguments) for arguments in calls]
    surveys: dict[str, Survey] = {}

    def right(*given: Any) -> Floats:
        *arguments, rng = given
        key = repr(arguments)
        found = surveys.get(key) or surveys.setdefault(key, surveyed(*arguments))
        return found.inverse(np.sort(rng.uniform(0, found.total, rng.poisson(found.total))))

    def test(answer: Answer) -> None:
        processes.poisson_process(
            answer, cases.times, settings, right=right, slips=known, hint=hint
        )

    return Exercise("", test, False, praise)


def custom(test: Callable[[Answer], object]) -> Exercise:
    """Decorates any other test of a function. Its docstring is the praise.

    `answer(*arguments)` calls the student's function. Raise `Wrong(fault, message)` to fail it,
    where `fault` is a few words for the class summary.

    >>> from pplab_checker.kit import Wrong
    >>> @custom
    ... def doubled(answer):
    ...     "It doubles."
    ...     if answer(2) != 4:
    ...         raise Wrong("wrong value", "Twice 2 is 4.")
    >>> doubled.praise
    'It doubles.'
    """

    def raising(answer: Answer) -> None:
        if (result := test(answer)) is not None:
            raise TypeError(f"it returned {shown(result)}: raise kit.Wrong, or return nothing")

    return Exercise("", raising, False, " ".join((inspect.getdoc(test) or "").split()))


def _functions(slips: Slips | None) -> Slips:
    for advice, slip in each(slips or {}):
        if not callable(slip):
            raise TypeError(f"slip {advice!r} = {shown(slip)} is not a function of the inputs.")
    return slips or {}


def _calls(inputs: Iterable[Any]) -> list[tuple[Any, ...]]:
    calls = [given if isinstance(given, tuple) else (given,) for given in inputs]
    if not calls:
        raise ValueError("inputs is empty, so every answer would pass: give at least one.")
    return calls
