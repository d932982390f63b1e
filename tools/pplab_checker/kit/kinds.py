"""The kinds of exercise. Each refuses a faulty setting at once, before any student meets it."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from pplab.model.arguments import Floats, Window, as_array, as_number, as_window, shown
from pplab.model.intensity import Intensity
from pplab.model.regions import Box
from pplab.model.survey import Survey, survey
from pplab_checker.answer import Answer
from pplab_checker.kit import cases, far, processes, values
from pplab_checker.kit.slips import Slips, each
from pplab_checker.loading import Exercise

LEAST_MEAN = 2  # below this mean count, the tests of a count are approximate
GREATEST_MEAN = 1000  # above it, they have too few runs
MEAN_DECIMALS = 6  # a mean count is a numerical integral, so 1.9999999 must count as 2
POINTS = 120_000  # in a whole check; it takes so many to catch an error of 2% in the rate
FEWEST_RUNS = 20  # of one input, as in the course's own big case
MOST_RUNS = 6000  # as in its tiny case; more would make the check slow


def number(
    right: float,
    *,
    slips: Mapping[str, float | Sequence[float]] | None = None,
    hint: str = "",
    praise: str = "That is the right number.",
) -> Exercise:
    """Make the check of a number, which must be right to one unit in its third significant figure.

    Parameters
    ----------
    right : float
        The right number. The feedback never shows it.
    slips : dict, optional
        Each piece of advice, with the wrong number that earns it, or a list of such numbers. Usual
        slips, such as a wrong sign or a percentage, need not be listed.
    hint : str, optional
        What a wrong answer is told, as a general hint, if no cause is found.
    praise : str, optional
        What a right answer is told.

    Returns
    -------
    Exercise
        The check. Give it the exercise's name, in `solutions/checks/sheet_NAME.py`.

    Raises
    ------
    TypeError
        If `right` or a slip is not a number.
    ValueError
        If one of them is not finite.

    Notes
    -----
    See "Add a question" in docs/teachers.md.

    Examples
    --------
    >>> from pplab_checker import kit
    >>> from pplab_checker.checking import judge
    >>> quiet_hour = kit.number(np.exp(-3), slips={"That is the mean count.": 3})
    >>> judge("quiet_hour", quiet_hour, 0.0498).passed
    True
    >>> print(judge("quiet_hour", quiet_hour, 3).message)
    3 is not the answer.
    <BLANKLINE>
    Diagnosis: Your number matches a known slip. If it is yours: That is the mean count.
    """
    right = as_number("right", right)
    listed_slips = slips or {}
    for advice, slip in each(listed_slips):
        as_number(f"slip {advice!r}", slip)

    def test(answer: Answer) -> None:
        """Raise a `Wrong` unless the answer is the right number."""
        values.on_paper(answer, right, listed_slips, hint)

    return Exercise(sheet="", test=test, on_paper=True, praise=praise)


def function(
    right: Callable[..., Any],
    *,
    inputs: Iterable[Any],
    slips: Slips | None = None,
    hint: str = "",
    praise: str = "It gives the right result for every input that I tried.",
    edge_cases: Mapping[str, Iterable[Any]] | None = None,
    forbidden: Mapping[str, Any] | None = None,
    random_input: Callable[[np.random.Generator], Any] | None = None,
    tolerance: float = values.NUMERICAL_ERROR,
) -> Exercise:
    """Make the check of a function that is not random, and must match `right`.

    Parameters
    ----------
    right : callable
        A right function. It returns a number or an array. If those are integers, such as counts,
        the student's must be the same.
    inputs : iterable
        The inputs to try. Each is a tuple of arguments, or the only argument.
    slips : dict, optional
        Each piece of advice, with the wrong function that earns it, or a list of such functions.
        General slips, such as unsorted or rounded results, need not be listed.
    hint : str, optional
        What a wrong result is told, as a general hint, if no cause is found.
    praise : str, optional
        What a right answer is told.
    edge_cases : dict, optional
        Lists of more inputs, each under what to say to an answer that fails only there, as in
        `{"A path may be empty.": [np.array([])]}`.
    forbidden : dict, optional
        Any functions that the sheet tells the student not to call, by name, as in
        `{"stats.poisson": stats.poisson}`.
    random_input : callable, optional
        `random_input(rng)` draws one more input. Forty of them are tried last, the same each time,
        to find the faults that you did not foresee.
    tolerance : float, optional
        The error that is forgiven, as a share of the right result. The default lets a numerical
        method pass. A result that is rounded to six decimals passes in any case.

    Returns
    -------
    Exercise
        The check. Give it the exercise's name, in `solutions/checks/sheet_NAME.py`.

    Raises
    ------
    TypeError
        If `right` does not return numbers, or a slip is not a function.
    ValueError
        If a list of inputs is empty, or a right result is not finite.

    Notes
    -----
    See "Add a question" in docs/teachers.md.

    Examples
    --------
    >>> from pplab_checker import kit
    >>> from pplab_checker.checking import judge
    >>> mean_count = kit.function(lambda rate, T: rate * T, inputs=[(2, 5), (0.5, 3)])
    >>> print(judge("mean_count", mean_count, lambda rate, T: rate + T).message)
    `mean_count(2, 5)` gave 7 where I expected 10.
    """
    calls = _argument_tuples(inputs)
    edge_calls = {note: _argument_tuples(given) for note, given in (edge_cases or {}).items()}
    for arguments in chain(calls, *edge_calls.values()):
        result = values.on_copies(right, arguments)
        as_array(f"the right result for {shown(arguments)}", result)  # raises unless it is numbers
    listed_slips = _slip_functions(slips)
    tolerance = as_number("tolerance", tolerance)

    def test(answer: Answer) -> None:
        """Raise a `Wrong` unless the answer matches `right`, and calls nothing forbidden."""
        for name, banned in (forbidden or {}).items():
            answer.forbid(name, banned)
        values.agrees(answer, right, calls, listed_slips, hint, edge_calls, tolerance)
        if random_input:  # drawn only now, since the first `check` loads every sheet's checks
            random_calls = _argument_tuples(values.random_inputs(random_input))
            values.agrees(answer, right, random_calls, listed_slips, hint, tolerance=tolerance)

    return Exercise(sheet="", test=test, on_paper=False, praise=praise)


def sampler(
    intensity: Callable[..., Any],
    *,
    window: Window | Callable[..., Window],
    inputs: Iterable[Any],
    slips: Slips | None = None,
    hint: str = "",
    praise: str = "Its counts, its times and their independence fit the intensity.",
    far_inputs: Mapping[str, Any] | None = None,
) -> Exercise:
    """Make the check of a function of `(*arguments, rng)` that draws one Poisson path.

    The student's function must return the path's times, sorted.

    Parameters
    ----------
    intensity : callable
        `intensity(t, *arguments)` is the intensity that the path must have.
    window : float, (float, float) or callable
        Where the path lies: T for [0, T], or (start, stop), or a function of the arguments that
        gives either.
    inputs : iterable
        The inputs to try. Each is a tuple of arguments without `rng`, or the only argument. Each
        must give a mean count from 2 to 1,000.
    slips : dict, optional
        Each piece of advice, with the wrong sampler that earns it, or a list of such samplers.
    hint : str, optional
        What a wrong sample is told, as a general hint, if no cause is found.
    praise : str, optional
        What a right answer is told.
    far_inputs : dict, optional
        Inputs far beyond the problem's scale, each under the shortcut that fails on it: "grid" for
        one on a far finer scale, "window" for one on a far wider scale, "batch" for one with a
        mean count near 0.4, and "cap" for one with a far greater mean count, which may pass 1,000.

    Returns
    -------
    Exercise
        The check. Give it the exercise's name, in `solutions/checks/sheet_NAME.py`.

    Raises
    ------
    TypeError
        If a slip is not a function.
    ValueError
        If `inputs` is empty, a mean count is out of range, the intensity is negative, or a far
        input is under another word.

    Notes
    -----
    See "Add a question" in docs/teachers.md. To catch an error of 2% in the rate, give an input
    with a mean count of 20 or more. docs/checks.md has the tests and their error rates.

    Examples
    --------
    >>> from pplab_checker import kit
    >>> from pplab_checker.checking import judge
    >>> ramp = kit.sampler(lambda t, slope: slope * t, window=2, inputs=[100])
    >>> def flat(slope, rng):
    ...     return np.sort(rng.uniform(0, 2, rng.poisson(2 * slope)))
    >>> judge("ramp", ramp, flat).fault
    'wrong positions'
    """
    calls = _argument_tuples(inputs)
    listed_slips = _slip_functions(slips)

    def surveyed(*arguments: Any) -> Survey:
        """The survey of the intensity for these arguments, which holds its integral Λ."""
        ends = window(*arguments) if callable(window) else window
        line = Box([as_window(ends)])
        return survey(Intensity(lambda t: intensity(t, *arguments), line))

    points_each = POINTS / len(calls)
    settings = [_ordinary(_case(arguments, surveyed), points_each) for arguments in calls]
    far_calls = {name: _argument_tuple(given) for name, given in (far_inputs or {}).items()}
    for shortcut in far_calls:
        if shortcut not in far.SHORTCUTS:
            raise ValueError(f"far input {shortcut!r} is none of {', '.join(far.SHORTCUTS)}.")
    right = _right_sampler(surveyed)

    def test(answer: Answer) -> None:
        """Raise a `Wrong` unless the answer draws the Poisson process of each setting."""
        processes.poisson_process(
            answer,
            cases.times,
            settings,
            right=right,
            slips=listed_slips,
            hint=hint,
            far_cases={name: _case(call, surveyed) for name, call in far_calls.items()},
        )

    return Exercise(sheet="", test=test, on_paper=False, praise=praise)


def _case(arguments: tuple[Any, ...], surveyed: Callable[..., Survey]) -> cases.Case:
    """The case for one input of a sampler, with its runs still to be set.

    `surveyed(*arguments)` holds the integral Λ of that input's intensity: its `at(t)` is Λ(t), and
    its `total` is the mean count.
    """
    found = surveyed(*arguments)
    # What is tested of each point: how to measure it, and the CDF that it should have.
    quantities = {"arrival time": (cases.arrival_times, lambda t: found.at(t) / found.total)}
    return cases.Case(arguments, found.total, 0, found.region, quantities)


def _ordinary(case: cases.Case, points: float) -> cases.Case:
    """The case, with enough runs to draw about that many points.

    It raises a ValueError if the mean count is too small or too large for all the tests.
    """
    if not LEAST_MEAN <= round(case.mean, MEAN_DECIMALS) <= GREATEST_MEAN:
        raise ValueError(
            f"the input {shown(case.arguments)} gives a mean count of {case.mean:.4g}: choose "
            f"inputs with means from {LEAST_MEAN} to {GREATEST_MEAN:,}."
        )
    return replace(case, runs=int(np.clip(points / case.mean, FEWEST_RUNS, MOST_RUNS)))


def _right_sampler(surveyed: Callable[..., Survey]) -> Callable[..., Floats]:
    """A right sampler of `(*arguments, rng)`, for the intensity that `surveyed(*arguments)` gives.

    It is run hundreds of times on each input, so it makes each survey once and keeps it.
    """
    surveys: dict[str, Survey] = {}

    def right(*given: Any) -> Floats:
        """Draw a path for `(*arguments, rng)`: one of the rate 1 on [0, Λ], mapped back by Λ⁻¹."""
        *arguments, rng = given
        key = repr(arguments)  # an array cannot be a key itself
        if key not in surveys:
            surveys[key] = surveyed(*arguments)
        found = surveys[key]
        count = rng.poisson(found.total)
        return found.inverse(np.sort(rng.uniform(0, found.total, count)))

    return right


def custom(test: Callable[[Answer], object]) -> Exercise:
    """Make a check from any other test of a function. Use it as a decorator.

    Parameters
    ----------
    test : callable
        `test(answer)` receives an `Answer`, and `answer(*arguments)` calls the student's function.
        It raises `kit.Wrong(fault, message)` to fail the answer, and returns nothing to pass it.
        Its docstring is what a right answer is told.

    Returns
    -------
    Exercise
        The check. As a decorator, it takes the name of the `def`, which must be the exercise's.

    Notes
    -----
    Do not `assert`, and do not return a verdict. Any error but `kit.Wrong`, and any result but
    None, counts as a fault of the check, and leaves the answer not checked. See "Add a question" in
    docs/teachers.md.

    Examples
    --------
    >>> from pplab_checker import kit
    >>> from pplab_checker.checking import judge
    >>> @kit.custom
    ... def doubled(answer):
    ...     "It doubles."
    ...     if answer(3) != 6:
    ...         raise kit.Wrong("wrong value", "Twice 3 is 6.")
    >>> judge("doubled", doubled, lambda x: x + x)
    doubled: passed.
    It doubles.
    >>> judge("doubled", doubled, lambda x: x * x)
    doubled: not right yet.
    Twice 3 is 6.
    """

    def strict_test(answer: Answer) -> None:
        """Run the teacher's test, and raise a TypeError if it returns anything, such as False."""
        result = test(answer)
        if result is not None:
            raise TypeError(f"it returned {shown(result)}: raise kit.Wrong, or return nothing")

    docstring = inspect.getdoc(test) or ""
    praise = " ".join(docstring.split())  # on one line
    return Exercise(sheet="", test=strict_test, on_paper=False, praise=praise)


def _slip_functions(slips: Slips | None) -> Slips:
    """The slips as they are, or {} for None. It raises a TypeError if one is not a function."""
    slips = slips or {}
    for advice, slip in each(slips):
        if not callable(slip):
            raise TypeError(f"slip {advice!r} = {shown(slip)} is not a function of the inputs.")
    return slips


def _argument_tuples(inputs: Iterable[Any]) -> list[tuple[Any, ...]]:
    """Each input as a tuple of arguments: `[3, (4, 5)]` gives `[(3,), (4, 5)]`.

    It raises a ValueError if there are no inputs.
    """
    calls = [_argument_tuple(given) for given in inputs]
    if not calls:
        raise ValueError("inputs is empty, so every answer would pass: give at least one.")
    return calls


def _argument_tuple(given: Any) -> tuple[Any, ...]:
    """One input, which is a tuple of arguments or the only argument, as a tuple."""
    return given if isinstance(given, tuple) else (given,)
