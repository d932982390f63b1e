"""Conditional counts."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from pplab import simulate
from pplab.model.arguments import Floats, Integers
from pplab_checker import kit
from pplab_checker.answer import Answer, Wrong, advising
from pplab_checker.kit import cases, far, independence, laws, processes, values
from pplab_checker.kit.slips import Slips, diagnosed

from .inputs import how_many, paths, quarter
from .samplers import Rng, uniform

binomial, poisson = stats.binom.pmf, stats.poisson.pmf
two_and_two = kit.number(
    stats.multinomial.pmf([2, 2, 2], 6, [0.2, 0.6, 0.2]),
    slips={
        "Given the total, the two hours are not independent.": binomial(2, 6, 0.2) ** 2,
        "That ignores what we know about the total.": poisson(2, 1.5) ** 2,
        "That is the joint probability: divide by P(N(5) = 6).": (
            poisson(2, 1.5) ** 2 * poisson(2, 4.5)
        ),
        "That is one way to share out the six patients. How many are there?": 0.2**4 * 0.6**2,
        "Count the ways to share six patients among all three stretches, two to each.": [
            ways * 0.2**4 * 0.6**2 for ways in (15, 180, 225, 360, 720, 120)
        ],
        "That is the condition on one of the hours alone.": binomial(2, 6, 0.2),
        "The three stretches are not equally long.": 90 / 3**6,
        "The two patients in between have a probability too.": [
            90 * 0.2**4,
            poisson(2, 1.5) ** 2 / poisson(6, 7.5),
        ],
        "The stretch in between is three hours of the five.": [90 * 0.2**6, 90 * 0.2**4 * 0.8**2],
        "Once the first hour is out, the last is a quarter of what is left.": (
            binomial(2, 6, 0.2) * binomial(2, 4, 0.2)
        ),
        "Once the first hour is out, only four patients are left.": (
            binomial(2, 6, 0.2) * binomial(2, 6, 0.25)
        ),
    },
    hint="Cut the shift into three stretches.",
    praise="That is right. Given the total, the counts in the three stretches are multinomial.",
)


def _tally(
    paths: Any, t: float, k: int, keep: Any = np.equal, side: Any = "right", short: int = 0
) -> Floats:
    counts = [np.searchsorted(S, t, side) for S in paths if keep(len(S), k)]
    return np.bincount(counts, minlength=max(k + 1 - short, 0)) / len(counts)


def _in_loose_bins(paths: Any, t: float, k: int) -> Floats:
    counts = [np.sum(S <= t) for S in paths if len(S) == k]
    return np.histogram(counts, bins=k + 1)[0] / len(counts)


def _kept(paths: Any, k: int) -> int:
    return sum(len(S) == k for S in paths)


def _every(length: int, k: int) -> bool:
    return True


def _random_paths(rng: Rng) -> tuple[Any, ...]:
    some = paths(how_many(1, 6, rng), 5, rng)
    return some, quarter(5, rng), len(some[-1])


@kit.custom
def conditional_pmf(answer: Answer) -> None:
    """It keeps the right paths, and gives a share for every count from 0 to k."""
    slips: Slips = {
        "Divide by the number of paths that you kept, not by the number of all paths.": (
            lambda P, t, k: _tally(P, t, k) * _kept(P, k) / len(P)
        ),
        "Those are numbers of paths, where we want shares.": lambda P, t, k: (
            _tally(P, t, k) * _kept(P, k)
        ),
        "The array needs all k + 1 entries, from 0 to k, even if the last counts never occur.": [
            partial(_tally, short=100),
            partial(_tally, short=1),
            lambda P, t, k: _tally(P, t, k)[:k],
            lambda P, t, k: (shares := _tally(P, t, k))[shares > 0],
        ],
        "An arrival at exactly t counts.": partial(_tally, side="left"),
        "Keep only the paths that have exactly k arrivals in all.": [
            *(partial(_tally, keep=keep) for keep in (_every, np.greater_equal, np.less_equal)),
            lambda P, t, k: _tally(P, t, k, _every)[: k + 1],
            lambda P, t, k: _tally(P, t, k, np.greater_equal)[: k + 1],
        ],
        "`np.histogram` spreads its bins from the least value to the greatest, unless it is given "
        "their edges. `np.bincount` has a bin for each whole number.": _in_loose_bins,
        "That counts the arrivals after t.": lambda P, t, k: _tally(P, t, k)[::-1],
        "Every path that you count has N(t) = k. Choose the paths by their total, and then count "
        "their arrivals up to t.": lambda P, t, k: np.eye(k + 1)[k],
        "That is the binomial law of the theorem. Count in the paths: no formula is needed.": (
            lambda P, t, k: binomial(range(k + 1), k, t / 5)
        ),
    }
    small = [np.array(S) for S in ([0.5, 2, 4], [3.0], [1.0, 3, 4], [], [2.5, 3, 4], [0.2, 2, 3])]
    many = list(simulate.by_interarrivals(1.5, 5, size=400, rng=answer.rng))
    inputs = [(small, 1.5, 3), (small, 1, 3), (small, 2, 0), (many, 1, 8), (many, 4, 6)]
    hint = "For the call above, print N(t) of each path that you keep, and tally those by hand."
    values.agrees(answer, _tally, inputs, slips, hint)
    values.agrees(answer, _tally, values.random_inputs(_random_paths), slips, hint)


def _by_interval(times: Callable[..., Any]) -> Callable[..., Floats]:
    """`times(n, a, b, rng)` fills the interval from a to b, whose count is n."""

    def sampler(edges: Floats, counts: Integers, rng: Rng) -> Floats:
        intervals = zip(counts, edges, edges[1:], strict=False)
        return np.sort(np.concatenate([times(*interval, rng) for interval in intervals]))

    return sampler


_filled = _by_interval(uniform)
FILLING_SLIPS: Slips = {
    "That keeps only the total. Each interval must get exactly its own count.": (
        lambda edges, counts, rng: uniform(counts.sum(), edges[0], edges[-1], rng)
    ),
    "The counts are known, so do not draw new ones.": _by_interval(
        lambda n, a, b, rng: uniform(rng.poisson(n), a, b, rng)
    ),
    "The last interval is left out.": lambda edges, counts, rng: _filled(edges, counts[:-1], rng),
    "The first interval is left out.": lambda e, counts, rng: _filled(e[1:], counts[1:], rng),
    "Only the last interval is there. Is each stored over the one before?": (
        lambda edges, counts, rng: _filled(edges[-2:], counts[-1:], rng)
    ),
    "Each interval's times run from a to a + b. `stats.uniform` takes the start and the width, and "
    "a uniform number is stretched by b − a.": _by_interval(
        lambda n, a, b, rng: uniform(n, a, a + b, rng)
    ),
    "Each interval's times must begin at its own left edge, and yours begin at 0.": [
        _by_interval(lambda n, a, b, rng: uniform(n, 0, b - a, rng)),
        _by_interval(lambda n, a, b, rng: uniform(n, 0, b, rng)),
    ],
    "The intervals are not all equally long. Take each one's length from its own edges.": [
        _by_interval(lambda n, a, b, rng: uniform(n, a, a + 1, rng)),
        lambda edges, counts, rng: _filled(np.arange(len(edges)), counts, rng),
    ],
    "Each interval gets one time, whatever its count. A draw needs its `size`.": _by_interval(
        lambda n, a, b, rng: uniform(1, a, b, rng)
    ),
    "Within an interval one time is repeated. Each arrival needs a draw of its own.": _by_interval(
        lambda n, a, b, rng: uniform(1, a, b, rng).repeat(n)
    ),
    "Each time is drawn between the one before and the edge, so they pile up there. Draw each on "
    "the whole interval, and then sort.": _by_interval(
        lambda n, a, b, rng: b - (b - a) * rng.random(n).cumprod()
    ),
    "Each interval's last time lies on its edge. n times cut an interval into n + 1 gaps.": (
        _by_interval(lambda n, a, b, rng: np.append(uniform(max(n - 1, 0), a, b, rng), b)[:n])
    ),
    "Given the count, the times are uniform. Exponential gaps do not end at the edge.": (
        _by_interval(lambda n, a, b, rng: a + rng.exponential((b - a) / max(n, 1), n).cumsum())
    ),
}


def _as_counted(answer: Answer, edges: Floats, counts: Integers, rng: Rng) -> Floats:
    """One path of the answer. It raises a `Wrong` unless each interval has its count."""
    S = cases.times(answer, answer(edges, counts, rng))
    seen = np.diff(np.searchsorted(S, edges, side="right"))
    if len(S) != counts.sum() or (seen != counts).any():
        raise Wrong(
            "wrong counts",
            f"{answer.last_call} gave {len(S)} times, with {seen.tolist()} in the intervals "
            f"and {len(S) - seen.sum()} outside them. Each interval must get exactly its own "
            "count.",
        )
    return S


def _in_interval(runs: Floats, edges: Floats, counts: Integers, i: int) -> cases.Draws:
    """The times of interval i, measured from its start. `runs` has a row for each path."""
    start, stop, first = edges[i], edges[i + 1], counts[:i].sum()
    note = f", and looked at the times in ({start:g}, {stop:g}], measured from {start:g}"
    cumulative = np.poly1d([counts[i] / (stop - start), 0])
    case = processes.on_line((), cumulative, stop - start, len(runs), note)
    points = runs[:, first : first + counts[i]].reshape(-1, 1) - start
    return cases.Draws(case, np.full(len(runs), counts[i]), points)


@kit.custom
def fill_in(answer: Answer) -> None:
    """It keeps every count, and within each interval the times are independent and uniform."""
    edges, counts = np.array([2, 3, 4.5, 5, 9]), np.array([3, 0, 1, 36])
    filled = partial(_as_counted, answer, edges, counts)
    hint = "Follow one interval: how many times does it get, and between which ends?"
    with diagnosed(answer, _filled, [(edges, counts)], FILLING_SLIPS, hint, runs=[3000]):
        laws.uses_its_rng(answer, filled)
        with advising("Two intervals may have the same count."):
            next(answer.runs(partial(_as_counted, answer, edges, np.array([2, 1, 2, 1])), 1))
        runs = np.array(list(answer.sample(filled, 3000)))
        for i in (0, 3):
            draws = _in_interval(runs, edges, counts, i)
            with processes.explained(answer, draws):
                processes.independent_points(answer, draws)

    def far_test(given: tuple[Floats, Integers], runs: int) -> None:
        paths = list(answer.sample(partial(_as_counted, answer, *given), runs))
        draws = _in_interval(np.array(paths), *given, 1)
        with processes.explained(answer, draws):
            independence.each_quantity(answer, draws)

    far_inputs = {
        "window": (np.array([0.0, 800, 3000]), np.array([2, 8])),
        "cap": (np.array([0.0, 1, 9]), np.array([3, 10_500])),
    }
    far.try_on(answer, far_test, far_inputs)
