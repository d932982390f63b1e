"""Superposition and splitting."""

from typing import Any

import numpy as np
from scipy import stats

from pplab.checks import kit
from pplab.checks.answer import Answer, Wrong, advising
from pplab.checks.kit import cases, laws, processes, values
from pplab.model.arguments import Floats

p = 1.2 / 1.7
two_before_one = kit.number(
    p**2,
    slips={
        "That is the chance that one car from road 2 comes first.": p,
        "The roads are the wrong way round.": (1 - p) ** 2,
        "That asks for exactly two. A third may come from road 2 as well.": p**2 * (1 - p),
    },
    hint="Merge the roads. What must the first two cars be?",
    praise="The types of successive cars are independent coin tosses.",
)


@kit.custom
def superpose(answer: Answer) -> None:
    """It merges the two streams in order, and loses nothing."""
    slips: values.Slips = {
        "The merged times must be sorted.": lambda a, b: np.concatenate([a, b]),
        "Two cars at the same time are two cars.": np.union1d,
        "It is the rates that add, not the times.": np.add,
    }
    streams = [([1, 4], [2, 3.5]), ([0.5, 6, 7], [2]), ([], [1, 2]), ([], []), ([1, 2], [2, 3])]
    inputs = [(np.array(a, float), np.array(b, float)) for a, b in streams]
    values.agrees(answer, lambda a, b: np.sort(np.concatenate([a, b])), inputs, slips)


@kit.custom
def split(answer: Answer) -> None:
    """Each arrival goes right with probability p, by a coin of its own."""

    def coins(S: Floats, p: float, rng: np.random.Generator) -> Any:
        parts = values.pair(answer, answer(S, p, rng), "(right, left)")
        right, left = (cases.times(answer, part, "two flat arrays of times") for part in parts)
        if not np.array_equal(np.sort(np.concatenate([right, left])), S):
            raise Wrong(
                "not a partition",
                f"{answer.last_call} sent {len(right)} right and {len(left)} left, and together "
                f"they are not the {len(S)} times of S. Each arrival must go exactly one way, "
                "unchanged, so one coin must decide for both streams.",
            )
        return np.isin(S, right)

    S = np.sort(answer.rng.uniform(0, 10, 40))
    coins(S, 0.8, answer.rng)
    coins(S[:0], 0.8, answer.rng)
    laws.uses_its_rng(answer, lambda rng: coins(S, 0.5, rng))
    for p, n, runs in [(0.8, 40, 2400), (0.3, 3, 3000), (0.5, 3000, 5), (0, 40, 5), (1, 40, 5)]:
        S = np.sort(answer.rng.uniform(0, 10, n))
        table = np.array([coins(S, p, answer.rng) for _ in range(runs)])
        with processes.reported(answer, runs, f", on {n:,} arrivals"), advising(_coin(table, p)):
            laws.share(answer, table.ravel(), p, "arrivals that go right")
            if runs > 1000:
                laws.discrete_law(answer, table.sum(1), stats.binom(n, p), "number going right")
                laws.share(answer, table[:, 0], p, "first arrivals that go right")
            both = table[:, : n // 2 * 2].reshape(-1, 2).all(axis=1)
            laws.share(answer, both, p * p, "neighbouring pairs that both go right")


def _coin(table: Any, p: float) -> str:
    """What to say if these tosses, a row a run, are not independent with the chance p."""
    if abs(table.mean() - p) <= 5 * table.mean(axis=1).std() / len(table) ** 0.5:
        return "Each arrival needs a coin of its own, whatever the others did."
    if abs(table.mean() - (1 - p)) < 0.02:
        return "Are right and left swapped?"
    return "The coin must use p."


@kit.custom
def two_detectors(answer: Answer) -> None:
    """Each count is Poisson, and the two are linked by just the particles that both see."""

    def counts(mu: float, p: float, q: float, rng: np.random.Generator) -> list[int]:
        both = values.pair(answer, answer(mu, p, q, rng), "(first, second)")
        return [values.whole(answer, count, "each count") for count in both]

    laws.uses_its_rng(answer, lambda rng: counts(50, 0.8, 0.6, rng))
    for mu, p, q, runs in [(50, 0.8, 0.6, 4500), (2.5, 0.3, 0.9, 4000)]:
        first, second = np.array([counts(mu, p, q, answer.rng) for _ in range(runs)], float).T
        with processes.reported(answer, runs):
            laws.poisson_counts(answer, first, mu * p, "first count")
            with advising("Every particle reaches the second detector, whatever the first did."):
                laws.poisson_counts(answer, second, mu * q, "second count")
            difference = stats.skellam(mu * p * (1 - q), mu * q * (1 - p))
            try:
                laws.discrete_law(
                    answer, first - second, difference, "first count minus the second"
                )
            except Wrong as wrong:
                raise Wrong(
                    "wrong dependence",
                    "Each count is right alone, but together they are not: their covariance is "
                    f"{np.cov(first, second)[0, 1]:.3g} where {mu * p * q:.3g} was expected. The "
                    "detectors watch the same particles, and each has its own coin for each.",
                    wrong.draw,
                ) from None
