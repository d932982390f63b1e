"""Statistical tests of counts and of continuous values. docs/checks.md gives their error rates."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

import pplab
from pplab.checks.answer import LEVEL, Answer, Wrong
from pplab.model.arguments import Floats

RATE_LEVEL = 2e-5  # the one test of the overall rate gets a large share of a check's false alarms


def two_sided(law: Any, value: Any) -> Any:
    """Twice the smaller tail at `value`, for a discrete or a continuous law."""
    return np.minimum(1, 2 * np.minimum(law.cdf(value), law.sf(np.nextafter(value, -np.inf))))


def uses_its_rng(answer: Answer, draw: Callable[[np.random.Generator], Any]) -> None:
    """`draw(rng)` calls the answer once. Its results must come from `rng`, and from `rng` alone."""

    def runs(seed: Any) -> list[bytes]:
        rng = np.random.default_rng(seed)
        return [np.asarray(draw(rng)).tobytes() for _ in range(12)]

    seed = answer.rng.integers(2**62)
    first = runs(seed)
    if len(set(first)) == 1 and first[0]:
        raise Wrong(
            "the same every time",
            f"Twelve calls of {answer.last_call} all gave the same result, where each should be "
            "new. A function that makes or reseeds a generator starts from the same seed at every "
            "call. Draw from the `rng` that is passed in, and from nothing else.",
        )
    if runs(seed) != first:
        raise Wrong(
            "ignores rng",
            f"{answer.last_call} gave different results from two generators with the same seed, so "
            "some of its randomness does not come from `rng`. Then nobody can repeat your "
            "simulation, or track down a rare bug in it. Use `rng.random()` and its relatives in "
            "place of `np.random` or `random`, and give SciPy `random_state=rng`.",
        )


def share(answer: Answer, hits: Any, chance: float, what: str, level: float = LEVEL) -> None:
    """Independent true-or-false values, by an exact binomial test."""
    if answer.rejects(two_sided(stats.binom(len(hits), chance), np.sum(hits)), level):
        message = f"The share of {what} is {np.mean(hits):.2%} where {chance:.2%} was expected."
        raise Wrong("wrong probability", message)


def poisson_mean(answer: Answer, counts: Any, mean: float, what: str = "count") -> None:
    if answer.rejects(two_sided(stats.poisson(mean * len(counts)), np.sum(counts))):
        raise Wrong(
            "wrong mean",
            f"Your mean {what} is {_beside(np.mean(counts), mean)} where {mean:.5g} was expected.",
            _pmf(counts, stats.poisson(mean), what),
        )


def overall_rate(answer: Answer, total: Any, law: Any) -> None:
    """All the events of a check together, which is what finds a small error in the rate."""
    if answer.rejects(two_sided(law, total), RATE_LEVEL):
        error = total / law.mean() - 1
        raise Wrong(
            "wrong mean",
            f"Over all my runs your mean is {abs(error):.1%} too {'high' if error > 0 else 'low'}, "
            f"where chance would explain about {law.std() / law.mean():.1%}. Look for a constant "
            "that is slightly off, or for a point that is sometimes lost or added.",
        )


def poisson_counts(answer: Answer, counts: Any, mean: float, what: str = "count") -> None:
    """The mean, the variance, and then every value and every tail."""
    variance, runs = np.var(counts, ddof=1), len(counts)
    # Wildly varying counts can miss a right mean by chance, and then the variance is the fault.
    if variance < 2 * mean or abs(np.mean(counts) - mean) > 4 * np.sqrt(variance / runs):
        poisson_mean(answer, counts, mean, what)
    empty = runs * np.exp(-mean)
    if np.min(counts) > 0 and variance > 0 and empty > 30:
        message = f"Your {what} is never 0, where about {empty:,.0f} runs should have no points."
        raise Wrong("never empty", message, _pmf(counts, stats.poisson(mean), what))
    if answer.rejects(two_sided(stats.chi2(runs - 1), (runs - 1) * variance / np.mean(counts))):
        if variance < 0.02 * mean:
            cause = "The count is all but fixed, and it should be random."
        elif variance < mean:
            cause = (
                "The count varies too little. That happens with one coin flip per time step, a "
                "fixed number of candidates, or gaps that are more even than exponential ones."
            )
        else:
            cause = (
                "The count varies too much. That happens when all the candidates share one coin, "
                "when points come in groups, or when the rate is itself drawn at random."
            )
        raise Wrong(
            "wrong variance",
            f"Your mean {what} is right, but its variance is {variance:.3g} where {mean:.5g} was "
            f"expected. {cause}",
            _pmf(counts, stats.poisson(mean), what),
        )
    discrete_law(answer, counts, stats.poisson(mean), what)


def discrete_law(answer: Answer, values: Any, law: Any, what: str) -> None:
    """How often each value and each tail occurs: exact binomial tests, with Bonferroni's rule."""
    ordered, n = np.sort(values), len(values)
    k = np.arange(law.ppf(1e-10) - 1, law.isf(1e-10) + 1)
    at_most = np.searchsorted(ordered, k, side="right")
    seen = np.array([at_most - np.searchsorted(ordered, k), at_most, n - at_most])
    chance = np.array([law.pmf(k), law.cdf(k), law.sf(k)])
    pvalues = two_sided(stats.binom(n, np.clip(chance, 0, 1)), seen)
    if answer.rejects(min(1, pvalues.min() * 2 * len(k))):  # the last two rows are the same tests
        kind, i = map(int, np.unravel_index(pvalues.argmin(), pvalues.shape))
        if chance[kind, i] > 0.5 and kind:  # speak of the rarer of two opposite events
            kind = 3 - kind
        event = ["exactly", "at most", "more than"][kind]
        message = (
            f"Your {what} is {event} {k[i]:g} in {seen[kind, i]:,} of {n:,} runs, where about "
            f"{n * chance[kind, i]:,.0f} were expected, so it has the wrong distribution."
        )
        if kind and seen[kind, i] in (0, n) and k[i] > law.mean():
            message += " Its upper tail is cut off: is there a cap, or a batch that can run out?"
        raise Wrong("wrong distribution", message, _pmf(values, law, what))


def continuous_law(answer: Answer, values: Floats, cdf: Callable[..., Any], what: str) -> None:
    """Independent values: the whole CDF by the DKW inequality, and each far tail exactly."""
    ordered, n = np.sort(values), len(values)
    expected, seen = cdf(ordered), np.arange(1, n + 1) / n
    distance = np.maximum(seen - expected, expected - seen + 1 / n)
    tails = np.array([1e-3, 1e-2, 0.1, 0.9, 0.99, 0.999])
    below = np.searchsorted(expected, tails)
    in_tails = two_sided(stats.binom(n, tails), below)
    overall = 2 * np.exp(-2 * n * distance.max() ** 2)
    if not answer.rejects(min(1, 2 * overall, 2 * len(tails) * in_tails.min())):
        return
    i = int(distance.argmax() if overall <= LEVEL else below[in_tails.argmin()].clip(0, n - 1))

    def draw(ax: Any) -> None:
        edges = np.linspace(ordered[0], ordered[int(0.995 * (n - 1))] + 1e-9 * abs(ordered[0]), 31)
        pplab.plot.density(values, bins=edges, label="yours", xlabel=what, ax=ax)
        heights = np.diff(cdf(edges)) / np.diff(edges)
        ax.plot((edges[1:] + edges[:-1]) / 2, heights, color=pplab.plot.THEORY, label="theory")

    raise Wrong(
        "wrong positions",
        f"The {what} has the wrong distribution: it is below {ordered[i]:.4g} in "
        f"{np.mean(ordered < ordered[i]):.2%} of cases, where {expected[i]:.2%} was expected.",
        draw if np.ptp(expected[: int(0.995 * n)]) > 0.5 else None,  # else theory is off the plot
    )


def evenly_filled(answer: Answer, cells: Any, number: int) -> bool:
    """Whether independent picks from range(number) look equally likely, by Pearson's χ²."""
    return not answer.rejects(stats.chisquare(np.bincount(cells, minlength=number)).pvalue)


def cell_of(unit: Floats, side: int) -> Any:
    """Which cell of a grid on the unit cube holds each row."""
    steps = np.clip((unit * side).astype(int), 0, side - 1)
    return steps @ side ** np.arange(unit.shape[1])


def exponential_gaps(answer: Answer, gaps: Floats, what: str) -> None:
    """Successive values that should be independent and Exp(1)."""
    continuous_law(answer, gaps, stats.expon.cdf, what)
    pairs = stats.expon.cdf(gaps[: len(gaps) // 2 * 2]).reshape(-1, 2)
    if not evenly_filled(answer, cell_of(pairs, 4), 16):
        raise Wrong(
            "dependent points",
            "Each gap has the right law, but successive gaps are not independent. "
            "Is one random number used twice, or are the gaps put in some order?",
        )


def _pmf(values: Any, law: Any, what: str) -> Callable[[Any], None] | None:
    if np.ptp([np.min(values), np.max(values), law.mean()]) > 400:
        return None  # too many bars to see
    return lambda ax: pplab.plot.pmf(values, law, label="yours", xlabel=what, ax=ax)


def _beside(seen: float, expected: float) -> str:
    """`seen`, with just the digits that set it apart."""
    far_off = abs(seen / expected - 1) > 0.5
    return f"{seen:.2g}" if far_off and seen < 100 else f"{seen:.4g}"
