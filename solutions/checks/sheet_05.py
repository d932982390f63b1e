"""Superposition and splitting."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab_checker import kit
from pplab_checker.answer import Answer, Wrong, advising
from pplab_checker.kit import cases, far, laws, processes, values
from pplab_checker.kit.slips import Slips, diagnosed

from .inputs import how_many, path
from .samplers import Rng

p = 1.2 / 1.7
two_before_one = kit.number(
    p**2,
    slips={
        "That is the chance that one car from road 2 comes first.": p,
        "The roads are the wrong way round.": [(1 - p) ** 2, 1 - p],
        "That asks for exactly two. A third may come from road 2 as well.": p**2 * (1 - p),
        "That asks for at least three.": p**3,
        "The wait for road 1 is random, and its mean cannot stand in for it.": [
            stats.poisson.sf(1, 2.4),
            stats.poisson.pmf(2, 2.4),
        ],
        "That is the chance of at least one among two cars. We need both.": 1 - (1 - p) ** 2,
        "For both cars to be from road 2, multiply the chances.": 2 * p,
        "A road's share is its rate over the sum of both rates.": [2.4**2, 2.4**-2, 1.2**2],
    },
    hint="Merge the roads. What must the first two cars be?",
    praise="That is right. The types of successive cars are independent coin tosses.",
)


def _merged(first: Floats, second: Floats) -> Floats:
    return np.sort(np.concatenate([first, second]))


def _until_one_ends(first: Floats, second: Floats) -> Floats:
    end = min(first.max(initial=-1), second.max(initial=-1))
    return _merged(first[first <= end], second[second < end if end in first else second <= end])


superpose = kit.function(
    _merged,
    inputs=[
        (np.array(first, float), np.array(second, float))
        for first, second in [([1, 4], [2, 3.5]), ([0.5, 6, 7], [2]), ([1, 2], [2, 3])]
    ],
    edge_cases={
        "Either stream may be empty.": [
            (np.array([]), np.array([1.0, 2])),
            (np.array([]), np.array([])),
        ]
    },
    random_input=lambda rng: tuple(path(how_many(0, 5, rng), 3, rng) for _ in range(2)),
    slips={
        "The merged times must be sorted.": np.append,
        "Two cars at the same time are two cars. A set, `np.unique` and `np.union1d` keep one.": (
            np.union1d
        ),
        "`+` adds two arrays entry by entry. To join them, use `np.concatenate`.": [
            np.add,
            lambda first, second: np.sort(first + second),
        ],
        "When one stream runs out, the rest of the other is lost.": [
            _until_one_ends,
            lambda first, second: _merged(first, second[second < first.max(initial=-1)]),
            lambda first, second: _merged(first[first <= second.max(initial=-1)], second),
        ],
        "Those are positions, as `np.argsort` gives. We want the times.": lambda *both: np.argsort(
            np.append(*both)
        ),
    },
    hint="Merge the two streams of the call above by hand, and then follow your code on them.",
    praise="It merges the two streams in order, and loses nothing.",
)


def _by_mask(mask: Callable[..., Any]) -> Callable[..., Any]:
    """`mask(n, p, rng)` says which of n arrivals go right."""
    return lambda S, p, rng: (S[right := mask(len(S), p, rng)], S[~right])


SPLIT_SLIPS: Slips = {
    "Right and left are swapped: an arrival goes right with the probability p.": _by_mask(
        lambda n, p, rng: rng.random(n) > p
    ),
    "The coin must use p, and yours is fair.": _by_mask(lambda n, p, rng: rng.random(n) < 0.5),
    "Each stream has its own tosses, but one coin must decide for both.": [
        lambda S, p, rng: (S[rng.random(len(S)) < p], S[rng.random(len(S)) > p]),
        lambda S, p, rng: (
            S[right := rng.random(len(S)) < p],
            S[~right & (rng.random(len(S)) > p)],
        ),
    ],
    "One coin decides for the whole path. Each arrival needs a coin of its own: draw len(S).": [
        _by_mask(lambda n, p, rng: np.full(n, rng.random() < p)),
    ],
    "An array of 0s and 1s is read as positions. A mask must hold true and false.": [
        _by_mask(lambda n, p, rng: 1 * (rng.random(n) < p)),
        lambda S, p, rng: (S[right := 1 * (rng.random(len(S)) < p)], S[1 - right]),
        lambda S, p, rng: (np.sort(S[right := rng.binomial(1, p, len(S))]), np.sort(S[1 - right])),
    ],
    "The earliest arrivals go right. Each needs a coin of its own, wherever it stands.": [
        _by_mask(lambda n, p, rng: np.sort(rng.random(n)) < p),
        _by_mask(lambda n, p, rng: np.arange(n) < int(p * n)),
    ],
    "The number that go right is fixed. Each arrival needs a coin of its own.": [
        _by_mask(lambda n, p, rng: rng.permutation(n) < round(p * n)),
        _by_mask(lambda n, p, rng: rng.permutation(n) < int(p * n)),
    ],
    "That compares the times with p. It is a uniform number that makes the coin.": (
        lambda S, p, rng: (S[S < p], S[S >= p])
    ),
    "Multiplying by a mask leaves zeros behind. `S[mask]` picks out the times.": (
        lambda S, p, rng: (S * (right := rng.random(len(S)) < p), S * ~right)
    ),
}


@kit.custom
def split(answer: Answer) -> None:
    """Each arrival goes right with probability p, by a coin of its own."""

    def coins(S: Floats, p: float, rng: Rng) -> Any:
        parts = values.pair(answer, answer(S, p, rng), "(right, left)")
        right, left = (cases.times(answer, part, "two flat arrays of times") for part in parts)
        if not np.array_equal(_merged(right, left), S):
            raise Wrong(
                "not a partition",
                f"{answer.last_call} sent {len(right)} right and {len(left)} left, and together "
                f"they are not the {len(S)} times of S. Each arrival must go exactly one way, "
                "unchanged.",
            )
        return np.isin(S, right)

    def arrivals(n: int) -> Floats:
        return np.sort(1 + answer.rng.choice(100_000, n, replace=False)) / 10_000

    few, some = arrivals(8), arrivals(40)
    inputs = [(some, 0.8), (few, 0.3)]
    right = _by_mask(lambda n, p, rng: rng.random(n) < p)
    hint = "Print your coins. Is there one for each arrival, and does it decide for both streams?"
    with diagnosed(answer, right, inputs, SPLIT_SLIPS, hint, runs=[500, 500]):
        list(answer.runs(lambda rng: coins(few, 0.8, rng), 3))
        laws.uses_its_rng(answer, lambda rng: coins(some, 0.5, rng))
        with advising("A path may have no arrivals."):
            list(answer.runs(lambda rng: coins(few[:0], 0.8, rng), 1))
        for p, n, runs in [(0.8, 40, 2400), (0.3, 3, 3000), (0.5, 3000, 5), (0, 40, 5), (1, 40, 5)]:
            table = np.array(list(answer.sample(partial(coins, arrivals(n), p), runs)))
            with processes.reported(answer, len(table), f", with p = {p} on {n:,} arrivals"):
                if runs > 1000:
                    laws.discrete_law(answer, table.sum(1), stats.binom(n, p), "number going right")
                    laws.share(answer, table[:, 0], p, "first arrivals that go right")
                laws.share(answer, table.ravel(), p, "arrivals that go right")
                both = table[:, : n // 2 * 2].reshape(-1, 2).all(axis=1)
                laws.share(answer, both, p * p, "neighbouring pairs that both go right")

    def splits_to_the_end(n: int, runs: int) -> None:
        (went_right,) = answer.runs(partial(coins, arrivals(n), 0.6), runs)
        with processes.reported(answer, runs, f", with p = 0.6 on {n:,} arrivals"):
            laws.share(answer, went_right[-500:], 0.6, "of the last 500 that go right")

    far.try_on(answer, splits_to_the_end, {"cap": 10_500})


def _detected(counts: Callable[..., Any], fixed: bool = False) -> Callable[..., Any]:
    """`counts(u, v, p, q)` is given two uniform numbers for each particle."""

    def sampler(mu: float, p: float, q: float, rng: Rng) -> Any:
        u, v = rng.random((2, int(mu) if fixed else rng.poisson(mu)))
        return tuple(int(np.sum(seen)) for seen in counts(u, v, p, q))

    return sampler


def _own_coins(u: Floats, v: Floats, p: float, q: float) -> Any:
    return u < p, v < q


DETECTOR_SLIPS: Slips = {
    "Your two counts are independent, but the detectors watch the same particles.": (
        lambda mu, p, q, rng: (rng.poisson(mu * p), rng.poisson(mu * q))
    ),
    "The detectors share a coin. Each has its own coin for each particle.": _detected(
        lambda u, v, p, q: (u < p, u < q)
    ),
    "The second detector sees only what the first missed. A particle can be registered by both.": [
        _detected(lambda u, v, p, q: (u < p, (u >= p) & (v < q))),
        _detected(lambda u, v, p, q: (u < p, (u >= p) & (u < p + q))),
        _detected(lambda u, v, p, q: (u < p, u >= p)),
    ],
    "The second detector sees only what the first registered. Every particle reaches both.": (
        _detected(lambda u, v, p, q: (u < p, (u < p) & (v < q)))
    ),
    "A particle that both detectors register belongs in both counts.": _detected(
        lambda u, v, p, q: ((u < p) & (v >= q), (u >= p) & (v < q))
    ),
    "That scales the total by p and q. Each particle needs a coin at each detector.": [
        _detected(lambda u, v, p, q: (round(len(u) * p), round(len(u) * q))),
        _detected(lambda u, v, p, q: (int(len(u) * p), int(len(u) * q))),
    ],
    "One coin decides for all the particles. Each needs its own.": _detected(
        lambda u, v, p, q: (len(u) * (u[:1] < p), len(v) * (v[:1] < q))
    ),
    "That counts the particles that are missed.": _detected(lambda u, v, p, q: (u > p, v > q)),
    "The second detector has the chance q, not p.": _detected(lambda u, v, p, q: (u < p, v < p)),
    "The number of particles is fixed at mu. Draw it from the Poisson law.": _detected(
        _own_coins, fixed=True
    ),
    "Given the particles, a count is binomial, and not Poisson once more.": lambda mu, p, q, rng: (
        tuple(rng.poisson(rng.poisson(mu) * np.array([p, q])))
    ),
}


@kit.custom
def two_detectors(answer: Answer) -> None:
    """Each count is Poisson, and their difference is that of counts that share their particles."""

    def counts(mu: float, p: float, q: float) -> Callable[[Rng], list[int]]:
        def draw(rng: Rng) -> list[int]:
            both = values.pair(answer, answer(mu, p, q, rng), "(first, second)")
            return [values.whole(answer, count, "each count") for count in both]

        return draw

    inputs, runs = [(50, 0.8, 0.6), (2.5, 0.3, 0.9)], [4500, 4000]
    hint = "Follow one particle past both detectors."
    with diagnosed(answer, _detected(_own_coins), inputs, DETECTOR_SLIPS, hint, runs=runs):
        laws.uses_its_rng(answer, counts(*inputs[0]))
        for (mu, p, q), n in zip(inputs, runs, strict=True):
            first, second = np.array(list(answer.sample(counts(mu, p, q), n)), float).T
            with processes.reported(answer, len(first)):
                laws.poisson_counts(answer, first, mu * p, "first count")
                laws.poisson_counts(answer, second, mu * q, "second count")
                difference = stats.skellam(mu * p * (1 - q), mu * q * (1 - p))
                try:
                    laws.discrete_law(
                        answer, first - second, difference, "first count less the second"
                    )
                except Wrong as wrong:
                    covariance = np.cov(first, second)[0, 1]
                    raise Wrong(
                        "wrong dependence",
                        f"Each count alone passed my tests. {wrong.message} The covariance of "
                        f"your counts is {covariance:.3g}, and {mu * p * q:.3g} is right.",
                        wrong.draw,
                    ) from None

    def counts_them_all(mu: float, runs: int) -> None:
        first, second = np.transpose(list(answer.runs(counts(mu, 0.9, 0.8), runs)))
        with processes.reported(answer, runs):
            laws.poisson_mean(answer, first, mu * 0.9, "first count")
            laws.poisson_mean(answer, second, mu * 0.8, "second count")

    far.try_on(answer, counts_them_all, {"cap": 12_000})
