"""The check of a function that draws one random number, such as a wait, a count or a yes or no."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from pplab_checker.answer import Answer, advising
from pplab_checker.kit import far, laws, processes, values
from pplab_checker.kit.slips import Slips, diagnosed
from pplab_checker.loading import Exercise

from .samplers import Rng

EDGE_RUNS = 100  # few will do, since a fault at an edge is mostly an error or an impossible value


class Cap(NamedTuple):
    """An input that takes far more events than the problem's, to be tried in a run or a few."""

    arguments: tuple[Any, ...]
    likely: tuple[float, float]  # the right results leave this range with a chance below `LEVEL`
    runs: int = 1


def random_number(
    right: Callable[..., Any],
    *,
    law: Callable[..., Any],
    inputs: Sequence[tuple[Any, ...]],
    far_inputs: Mapping[str, tuple[Any, ...]],
    caps: Sequence[Cap],
    what: str,
    slips: Slips,
    hint: str,
    praise: str,
    edge_cases: Mapping[str, tuple[Any, ...]] | None = None,
    runs: int = 4000,
) -> Exercise:
    """The answer takes `(*arguments, rng)`, as do the sampler `right` and the slips.

    `law(*arguments)` is a frozen SciPy law on the integers or, for a continuous number, the pair of
    its CDF and the span that holds all but a millionth of it. True and false count as 1 and 0.
    `far_inputs` are under their shortcuts, as `kit.far` names them, but for the `caps`.
    `edge_cases` has more inputs, for a few runs each, under what is special about them.

    No input may be that of a paper problem, since a message quotes the right mean.
    """

    def test(answer: Answer) -> None:
        def draw(arguments: tuple[Any, ...], rng: Rng) -> float:
            return float(values.numbers(answer, answer(*arguments, rng), "one number", ()))

        def dozens(rng: Rng) -> list[float]:
            """One yes or no would often repeat by chance."""
            return [draw(inputs[0], rng) for _ in range(24)]

        def follows_law(arguments: tuple[Any, ...], runs: int) -> None:
            seen = np.array(list(answer.sample(partial(draw, arguments), runs)))
            with processes.reported(answer, len(seen)):
                _follows(answer, seen, law(*arguments), what)

        def in_likely_range(cap: Cap, _runs: int) -> None:
            seen = list(answer.runs(partial(draw, cap.arguments), cap.runs))
            with processes.reported(answer, cap.runs):
                laws.within(answer, seen, cap.likely, what)

        with diagnosed(answer, right, inputs, slips, hint, runs=[runs] * len(inputs)):
            laws.uses_its_rng(answer, dozens)
            for arguments in inputs:
                follows_law(arguments, runs)
        for note, arguments in (edge_cases or {}).items():
            with advising(note):
                follows_law(arguments, EDGE_RUNS)
        far.try_on(answer, follows_law, far_inputs)
        for cap in caps:
            far.try_on(answer, in_likely_range, {"cap": cap})

    return Exercise("", test, False, praise)


def from_pmf(pmf: Any) -> Any:
    """The law on 0, 1, 2, ... that is proportional to `pmf`, which may dip below 0 by rounding."""
    pmf = np.clip(pmf, 0, None)
    return stats.rv_discrete(values=(np.arange(len(pmf)), pmf / pmf.sum()))


def successes(chances: Any) -> Any:
    """The law of the number of independent events that happen."""
    pmf = np.ones(1)
    for chance in chances:
        pmf = np.convolve(pmf, [1 - chance, chance])
    return from_pmf(pmf)


def _follows(answer: Answer, seen: Any, law: Any, what: str) -> None:
    if isinstance(law, tuple):
        cdf, span = law
        laws.continuous_law(answer, seen, cdf, what, span)
    else:
        laws.discrete_law(answer, seen, law, what)
