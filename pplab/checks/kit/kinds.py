"""The kinds of exercise. Each refuses a faulty setting at once, before any student meets it."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from pplab.checks.answer import Answer
from pplab.checks.folders import Exercise
from pplab.checks.kit import cases, processes, values
from pplab.model.arguments import Window, as_array, as_number, as_window, shown
from pplab.model.intensity import Intensity
from pplab.model.regions import Box
from pplab.model.survey import survey

# The tests of a count are approximate below this mean, and have too few runs above that one.
LEAST_MEAN, GREATEST_MEAN = 2, 1000
POINTS, MOST_RUNS = 120_000, 6000


def number(
    right: float,
    *,
    slips: Mapping[str, float] | None = None,
    hint: str = "",
    praise: str = "That is the right number.",
) -> Exercise:
    """A number, which must be `right` to within one unit in its third significant figure.

    >>> quiet_hour = number(np.exp(-3), slips={"That is the other event.": 1 - np.exp(-3)})
    >>> quiet_hour.on_paper
    True
    """
    right = as_number("right", right)
    known = {advice: as_number(f"slip {advice!r}", slip) for advice, slip in (slips or {}).items()}
    return Exercise("", lambda answer: values.on_paper(answer, right, known, hint), True, praise)


def function(
    right: Callable[..., Any],
    *,
    inputs: Iterable[Any],
    slips: values.Slips | None = None,
    hint: str = "",
    praise: str = "It gives the right result for every input that I tried.",
) -> Exercise:
    """A function, which must match `right` to six digits. Both return a number or an array.

    Each of the `inputs` is a tuple of arguments, or the only argument. A slip is a function too.

    >>> mean_count = function(lambda rate, T: rate * T, inputs=[(2, 5), (0.5, 3)])
    >>> mean_count.on_paper
    False
    """
    calls = _calls(inputs)
    for arguments in calls:
        as_array(f"the right result for {shown(arguments)}", values.on_copies(right, arguments))
    for advice, slip in (slips or {}).items():
        if not callable(slip):
            raise TypeError(f"slip {advice!r} = {shown(slip)} is not a function of the inputs.")

    def test(answer: Answer) -> None:
        values.agrees(answer, right, calls, slips or {}, hint)

    return Exercise("", test, False, praise)


def sampler(
    intensity: Callable[..., Any],
    *,
    window: Window | Callable[..., Window],
    inputs: Iterable[Any],
    praise: str = "Its counts, its times and their independence fit the intensity.",
) -> Exercise:
    """A function of `(*arguments, rng)` that returns the sorted times of one Poisson path.

    The path must have `intensity(t, *arguments)` on `window`, which is T, (start, stop) or a
    function of the arguments. Each of the `inputs` must give a mean count from 2 to 1,000.

    >>> ramp = sampler(lambda t, slope, T: slope * t, window=lambda slope, T: T, inputs=[(2, 5)])
    >>> ramp.on_paper
    False
    """
    calls = _calls(inputs)

    def case(arguments: tuple[Any, ...]) -> cases.Case:
        line = Box([as_window(window(*arguments) if callable(window) else window)])
        found = survey(Intensity(lambda t: intensity(t, *arguments), line))
        if not LEAST_MEAN <= round(found.total, 6) <= GREATEST_MEAN:
            raise ValueError(
                f"the input {shown(arguments)} gives a mean count of {found.total:.4g}: choose "
                f"inputs with means from {LEAST_MEAN} to {GREATEST_MEAN:,}."
            )
        runs = int(np.clip(POINTS / len(calls) / found.total, 20, MOST_RUNS))
        time = (lambda points: points[:, 0]), (lambda t: found.at(t) / found.total)
        return cases.Case(arguments, found.total, runs, line, {"arrival time": time})

    settings = [case(arguments) for arguments in calls]

    def test(answer: Answer) -> None:
        processes.poisson_process(answer, cases.times, settings, lambda _: {})

    return Exercise("", test, False, praise)


def custom(test: Callable[[Answer], object]) -> Exercise:
    """Decorates any other test of a function. Its docstring is the praise.

    `answer(*arguments)` calls the student's function. Raise `Wrong(fault, message)` to fail it,
    where `fault` is a few words for the class summary.

    >>> from pplab.checks.kit import Wrong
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


def _calls(inputs: Iterable[Any]) -> list[tuple[Any, ...]]:
    calls = [given if isinstance(given, tuple) else (given,) for given in inputs]
    if not calls:
        raise ValueError("inputs is empty, so every answer would pass: give at least one.")
    return calls
