"""The check of a function that draws one random number, such as a wait, a count or a yes or no."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from pplab_checker.answer import Answer, advising
from pplab_checker.kit import laws, processes, values
from pplab_checker.kit.slips import Slips, diagnosed
from pplab_checker.loading import Exercise

from .samplers import Rng


def random_number(
    right: Callable[..., Any],
    *,
    law: Callable[..., Any],
    inputs: Sequence[tuple[Any, ...]],
    what: str,
    slips: Slips,
    hint: str,
    praise: str,
    runs: int = 4000,
    edge_cases: Mapping[str, tuple[Any, ...]] | None = None,
) -> Exercise:
    """The answer takes `(*arguments, rng)`, as do the sampler `right` and the slips.

    `law(*arguments)` is a frozen SciPy law on the integers or, for a continuous number, the pair of
    its CDF and the span that holds all but a millionth of it. True and false count as 1 and 0.
    `edge_cases` has more inputs, each under what to say to an answer that fails only there.
    """
    noted = [("", arguments) for arguments in inputs] + list((edge_cases or {}).items())
    every = [arguments for _, arguments in noted]

    def test(answer: Answer) -> None:
        def draw(arguments: tuple[Any, ...], rng: Rng) -> float:
            return float(values.numbers(answer, answer(*arguments, rng), "one number", ()))

        def dozens(rng: Rng) -> list[float]:
            """One yes or no would often repeat by chance."""
            return [draw(inputs[0], rng) for _ in range(24)]

        with diagnosed(answer, right, every, slips, hint, runs=[runs] * len(every)):
            for note, arguments in noted:
                with advising(note):
                    seen = np.array(list(answer.runs(partial(draw, arguments), runs)))
                    with processes.reported(answer, runs):
                        _follows(answer, seen, law(*arguments), what)
            laws.uses_its_rng(answer, dozens)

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
