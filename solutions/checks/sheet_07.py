"""Time change."""

from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
from scipy import special, stats

from pplab.model.arguments import Floats
from pplab_checker import kit
from pplab_checker.answer import Answer
from pplab_checker.kit import cases, far, laws, processes, values
from pplab_checker.kit.slips import Slips, diagnosed

from .inputs import how_many, quarters, rate_table
from .samplers import Rng

log_2 = np.log(2)
median_first_fault = kit.number(
    np.cbrt(3 * log_2),
    slips={
        "That is the median on the rate-1 clock. Carry it back to the real one.": log_2,
        "That divides by 3, as `x**1/3` does. A cube root is `x**(1/3)`.": log_2,
        "The median of an Exp(1) time is not its mean.": np.cbrt(3),
        "That is the mean age at the first fault, and we want the median.": (
            np.cbrt(3) * special.gamma(4 / 3)
        ),
        "It is the probability of no fault that must be 1/2, not the mean count.": np.cbrt(1.5),
        "Invert the integral Λ, and not λ itself.": [log_2**0.5, 0.5**0.5],
        "Check the constant in Λ: the integral of t² is t³/3.": [
            np.cbrt(log_2),
            np.cbrt(log_2 / 3),
            np.cbrt(2 * log_2),
        ],
        "The 3 belongs inside the root.": 3 * np.cbrt(log_2),
        "That is the cube of the answer.": 3 * log_2,
        "The root must be a cube root.": (3 * log_2) ** 0.5,
        "That applies Λ, where we need its inverse.": log_2**3 / 3,
        "The logarithm must be the natural one.": np.cbrt(3 * np.log10(2)),
    },
    hint="What is P(S₁ > t)?",
    praise="That is right. The change of clock carries the median of Exp(1) to that of the wait.",
)


def _from_gaps(times: Callable[..., Any]) -> Callable[..., Floats]:
    """`times` is given n independent Exp(1) gaps."""
    return lambda n, rng: times(rng.exponential(1, n))


def _mapped(back: Callable[..., Any]) -> Callable[..., Floats]:
    """`back` is given the right times on the rate-1 clock."""
    return _from_gaps(lambda gaps: back(gaps.cumsum()))


def _mixed_clocks(time: float, gap: float) -> float:
    return np.cbrt(3 * (time + gap))


JUMP_SLIPS: Slips = {
    "These are the times of a rate-1 process. They still need mapping, and a cube root is "
    "`x**(1/3)`.": _mapped(lambda s: s),
    "You have inverted λ, where it is its integral Λ that must be inverted.": _mapped(np.sqrt),
    "Check the constant in Λ: the integral of t² is t³/3.": [
        _mapped(np.cbrt),
        _mapped(lambda s: np.cbrt(2 * s)),
    ],
    "The constant in Λ is on the wrong side: solve s = t³/3 for t.": [
        _mapped(lambda s: np.cbrt(s / 3)),
        _mapped(lambda s: np.cbrt(s) / 3),
    ],
    "The 3 belongs inside the root.": _mapped(lambda s: 3 * np.cbrt(s)),
    "The root must be a cube root.": _mapped(lambda s: np.sqrt(3 * s)),
    "A rounded power, such as 0.33, is not close enough to 1/3.": [
        _mapped(lambda s: (3 * s) ** 0.33),
        _mapped(lambda s: (3 * s) ** 0.3),
    ],
    "You have applied Λ, where we need its inverse.": _mapped(lambda s: s**3 / 3),
    "You have applied λ, where we need the inverse of its integral.": _mapped(np.square),
    "Add up the exponentials first, and map the sums. Yours maps the gaps.": _from_gaps(
        lambda gaps: np.cbrt(3 * gaps).cumsum()
    ),
    "The exponentials are gaps: add them up before you map them.": [
        _from_gaps(lambda gaps: np.cbrt(3 * gaps)),
        _from_gaps(lambda gaps: np.sort(np.cbrt(3 * gaps))),
    ],
    "The gaps on the rate-1 clock must be Exp(1), and yours are uniform.": _from_gaps(
        lambda gaps: np.cbrt(3 * np.exp(-gaps).cumsum())
    ),
    "Each sum must build on the one before, and yours are drawn apart.": [
        lambda n, rng: np.sort(np.cbrt(3 * rng.gamma(np.arange(1, n + 1)))),
        lambda n, rng: np.cbrt(3 * rng.gamma(np.arange(1, n + 1))),
    ],
    "The time 0 is the start, not a jump.": [
        _mapped(lambda s: np.append(0, np.cbrt(3 * s))),
        _mapped(lambda s: np.append(0, np.cbrt(3 * s[:-1]))),
    ],
    "The next gap is added to the time that was mapped back. Keep the two clocks apart.": (
        _from_gaps(lambda gaps: list(accumulate(gaps, _mixed_clocks, initial=0.0))[1:])
    ),
}


@kit.custom
def first_jumps(answer: Answer) -> None:
    """On the clock Λ, its gaps are independent unit exponentials."""

    def jumps(n: int, rng: Rng) -> Floats:
        result = values.numbers(answer, answer(n, rng), f"a flat array of {n} times", (n,))
        return cases.times(answer, result)

    def on_its_clock(law: Any) -> Any:
        return lambda t: law.cdf(t**3 / 3)

    sizes, runs = [20, 1, 2, 500], [2500, 2000, 4000, 120]
    right = _mapped(lambda s: np.cbrt(3 * s))
    hint = "Put your times through Λ. The gaps should then be Exp(1)."
    with diagnosed(answer, right, [(n,) for n in sizes], JUMP_SLIPS, hint, runs=runs):
        laws.uses_its_rng(answer, partial(jumps, 20))
        pooled = []
        for n, many in zip(sizes, runs, strict=True):
            S = np.array(list(answer.sample(partial(jumps, n), many)))
            with processes.reported(answer, len(S)):
                for k in (n, 1):
                    what, cdf = f"time of jump {k}", on_its_clock(stats.gamma(k))
                    laws.continuous_law(answer, S[:, k - 1], cdf, what, (0, 20))
                gaps = np.diff(S**3 / 3, prepend=0).ravel()
                laws.exponential_gaps(answer, gaps, "gap on the rate-1 clock")
            pooled.append(gaps)
        gaps = np.concatenate(pooled)
        laws.overall_rate(answer, gaps.sum(), stats.gamma(len(gaps)), "gap on the rate-1 clock")

    def ends_in_time(n: int, runs: int) -> None:
        last_times = [S[-1] for S in answer.runs(partial(jumps, n), runs)]
        low, high = np.cbrt(3 * np.array(laws.likely_range(stats.gamma(n))))
        with processes.reported(answer, runs):
            laws.within(answer, last_times, (low, high), "last time")

    far.try_on(answer, ends_in_time, {"cap": 10_500})


def _levels(edges: Floats, rates: Floats) -> Floats:
    return np.append(0, np.cumsum(rates * np.diff(edges)))


def _inverse(
    edges: Floats,
    rates: Floats,
    s: Floats,
    *,
    levels: Callable[..., Floats] = _levels,
    stretch: Callable[..., Any] = lambda L, s: np.searchsorted(L, s) - 1,
    place: Callable[..., Any] = lambda edge, s, level, rate: edge + (s - level) / rate,
) -> Floats:
    """Find the stretch, and then the place in it."""
    L = levels(edges, rates)
    i = stretch(L, s).clip(max=len(rates) - 1)
    return place(edges[i], s, L[i], rates[i])


def _first_of_each_level(edges: Floats, rates: Floats, s: Floats) -> Floats:
    levels, first = np.unique(_levels(edges, rates), return_index=True)
    return np.interp(s, levels, edges[first])


def _random_table(rng: Rng) -> tuple[Floats, ...]:
    """The values s come in no order, and one of them is Λ at an edge."""
    edges, rates = rate_table(rng)
    levels = _levels(edges, rates)
    s = levels[-1] * quarters(how_many(0, 3, rng), 2, rng) / 2
    return edges, rates, np.append(s, rng.choice(levels[levels > 0]))


table_inverse = kit.function(
    _inverse,
    inputs=[
        tuple(np.array(part, float) for part in table)
        for table in [
            ([0, 0.5, 2, 2.5], [4, 2, 6], [1, 3, 6.5]),
            ([0, 2, 5], [1.5, 4], [1.5, 3, 7, 15]),
            ([0, 3, 3.5, 8], [2, 5, 0.5], [1, 2.5, 7, 7.25]),
            ([0, 7, 9, 12, 14], [0, 4, 0, 2.5], [1, 7.5, 9, 12]),
            ([0, 7, 9, 12, 14, 20], [0, 4, 0, 2.5, 0], [4, 8, 13]),
        ]
    ],
    random_input=_random_table,
    slips={
        "Where Λ is flat, we want the smallest time at which it has that value.": [
            lambda e, r, s: np.interp(s, _levels(e, r), e),
            partial(_inverse, stretch=lambda L, s: np.searchsorted(L, s, "right") - 1),
        ],
        "A stretch adds its rate times its length to Λ.": [
            lambda e, r, s: np.interp(s, np.cumsum([0, *r]), e),
            partial(_inverse, levels=lambda e, r: np.cumsum([0, *r])),
            partial(_inverse, levels=lambda e, r: np.cumsum([0, *r * e[1:]])),
        ],
        "Λ at an edge is the running total of all the stretches before it.": partial(
            _inverse, levels=lambda e, r: np.append(0, r * np.diff(e))
        ),
        "Λ starts from 0 at the first edge, and your table of it lacks that entry.": [
            partial(_inverse, levels=lambda e, r: _levels(e, r)[1:]),
            lambda e, r, s: np.interp(s, _levels(e, r)[1:], e[1:]),
            lambda e, r, s: np.interp(s, _levels(e, r)[1:], e[:-1]),
        ],
        "That is Λ itself, where we need its inverse.": lambda e, r, s: np.interp(
            s, e, _levels(e, r)
        ),
        "Λ starts to rise only at the right end of a flat stretch.": _first_of_each_level,
        "That takes the next stretch. `np.searchsorted` finds the edge at which one ends.": partial(
            _inverse, stretch=np.searchsorted
        ),
        "Inside a stretch, divide what is left of s by the rate.": [
            partial(_inverse, place=lambda edge, s, level, rate: edge + (s - level) * rate),
            partial(_inverse, place=lambda edge, s, level, rate: edge + (s - level)),
        ],
        "Take off the part of s that the earlier stretches have used up.": partial(
            _inverse, place=lambda edge, s, level, rate: edge + s / rate
        ),
        "That is the time since the stretch began. Add its left edge.": partial(
            _inverse, place=lambda edge, s, level, rate: (s - level) / rate
        ),
        "That is an edge of the right stretch. Find the place inside it.": [
            partial(_inverse, place=lambda edge, *_: edge),
            lambda e, r, s: e[np.searchsorted(_levels(e, r), s)],
        ],
    },
    hint="Find the stretch first, and then the place in it.",
    praise="It inverts Λ exactly, and takes the left end of every flat stretch.",
)
