"""Statistical tests of counts and of continuous values. docs/checks.md gives their error rates."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

import pplab
from pplab.model.arguments import Floats
from pplab_checker.answer import LEVEL, Answer, Wrong
from pplab_checker.feedback import beside
from pplab_checker.python_slips import calls

RATE_LEVEL = 2e-5  # the one test of the overall rate gets a large share of a check's false alarms
RESEEDS = (
    "A function that makes or reseeds a generator starts from the same seed at every call. Draw "
    "from the `rng` that is passed in, and from nothing else."
)


def two_sided(law: Any, value: Any) -> Any:
    """Twice the smaller tail at `value`, for a discrete or a continuous law."""
    return np.minimum(1, 2 * np.minimum(law.cdf(value), law.sf(np.nextafter(value, -np.inf))))


def uses_its_rng(answer: Answer, draw: Callable[[np.random.Generator], Any]) -> None:
    """`draw(rng)` calls the answer once. Its results must come from `rng`, and from `rng` alone."""

    def runs(seed: Any) -> list[bytes]:
        rng = np.random.default_rng(seed)
        return [np.asarray(result).tobytes() for result in answer.runs(draw, 12, rng)]

    seed = answer.rng.integers(2**62)
    first = runs(seed)
    if len(set(first)) == 1 and first[0]:
        reseeds = calls(answer.value, "default_rng", "seed", "RandomState")
        raise Wrong(
            "the same every time",
            f"Twelve calls of {answer.last_call} all gave the same result, where each should be "
            "new.",
            cause=RESEEDS if reseeds else "",
            look="What does it draw from the `rng` that is passed in, and is that used?",
        )
    if runs(seed) != first:
        raise Wrong(
            "ignores rng",
            f"{answer.last_call} gave different results from two generators with the same seed, so "
            "some of what it returns does not come from `rng`. Then nobody can repeat your "
            "simulation, or track down a rare bug in it.",
            look="Draw from the `rng` that is passed in, and from nothing else.",
        )


def share(answer: Answer, hits: Any, chance: float, what: str, level: float = LEVEL) -> None:
    """Independent true-or-false values, by an exact binomial test."""
    if answer.rejects(two_sided(stats.binom(len(hits), chance), np.sum(hits)), level):
        seen, right = beside(np.mean(hits), chance, "%")
        how = "many" if np.mean(hits) > chance else "few"
        message = f"There are too {how} {what}: {seen} where {right} was expected."
        raise Wrong("wrong probability", message)


def poisson_mean(answer: Answer, counts: Any, mean: float, what: str = "count") -> None:
    if answer.rejects(two_sided(stats.poisson(mean * len(counts)), np.sum(counts))):
        seen, right = beside(np.mean(counts), mean)
        how = "high" if np.mean(counts) > mean else "low"
        message = f"Your mean {what} is {seen} where {right} was expected, which is too {how}."
        if np.ptp(counts) == 0:
            message += f" It was exactly {seen} in every run."
        raise Wrong("wrong mean", message, _pmf(counts, stats.poisson(mean), what))


def overall_rate(answer: Answer, total: Any, law: Any, what: str = "count") -> None:
    """All the events of a check together, which is what finds a small error in the rate."""
    if answer.rejects(two_sided(law, total), RATE_LEVEL):
        error = total / law.mean() - 1
        raise Wrong(
            "wrong mean",
            f"Over all my runs your mean {what} is {abs(error):.1%} too "
            f"{'high' if error > 0 else 'low'}, where chance would explain about "
            f"{law.std() / law.mean():.1%}.",
            look="Look for a constant that is slightly off, or for a point that is sometimes lost "
            "or added.",
        )


def poisson_counts(answer: Answer, counts: Any, mean: float, what: str = "count") -> None:
    """The mean, the variance, and then every value and every tail."""
    variance, runs = np.var(counts, ddof=1), len(counts)
    # Wildly varying counts can miss a right mean by chance, and then the variance is the fault.
    if not variance >= 2 * mean or abs(np.mean(counts) - mean) > 4 * np.sqrt(variance / runs):
        poisson_mean(answer, counts, mean, what)
    empty = runs * np.exp(-mean)
    if np.min(counts) > 0 and variance > 0 and empty > 30:
        message = f"Your {what} is never 0, where about {empty:,.0f} runs should have no points."
        raise Wrong("never empty", message, _pmf(counts, stats.poisson(mean), what))
    if answer.rejects(two_sided(stats.chi2(runs - 1), (runs - 1) * variance / np.mean(counts))):
        how = "varies too much" if variance > np.mean(counts) else "varies too little"
        how = "is all but fixed, and it should be random" if variance < 0.02 * mean else how
        raise Wrong(
            "wrong variance",
            f"Your {what} {how}: its mean is {beside(np.mean(counts), 0)[0]} and its variance "
            f"{beside(variance, 0)[0]}, where both should be {beside(mean, 0)[0]}.",
            _pmf(counts, stats.poisson(mean), what),
        )
    discrete_law(answer, counts, stats.poisson(mean), what)


def discrete_law(answer: Answer, values: Any, law: Any, what: str) -> None:
    """How often each value and each tail occurs: exact binomial tests, with Bonferroni's rule."""
    ordered, n = np.sort(values), len(values)
    if (broken := ordered[abs(ordered - ordered.round()) > 1e-9]).size:
        message = f"Your {what} should be a whole number, and I got values such as {broken[0]:.7g}."
        if ordered[0] == ordered[-1]:
            message += " It was the same in every run, where it should be a random draw."
        raise Wrong("not a whole number", message)
    ordered = ordered.round()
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
        often = "often" if seen[kind, i] > n * chance[kind, i] else "seldom"
        message = (
            f"Your {what} should be {event} {k[i]:g} in about {n * chance[kind, i]:,.0f} of {n:,} "
            f"runs, and is so in {seen[kind, i]:,}, which is too {often}."
        )
        if chance[kind, i] == 0:
            message = f"Your {what} was {event} {k[i]:g} in {seen[kind, i]:,} of {n:,} runs, "
            message += "which should never happen."
        elif kind == 2 and seen[kind, i] == 0 and k[i] > law.mean():
            message += " Its upper tail is cut off."
        message = _by_moments(np.asarray(values), law, what) or message
        raise Wrong("wrong distribution", message, _pmf(values, law, what))


def _by_moments(values: Any, law: Any, what: str) -> str:
    """A mean or a variance that is plainly off says more than a share of the runs."""
    if abs(values.mean() - law.mean()) > 5 * values.std() / len(values) ** 0.5:
        seen, right = beside(values.mean(), law.mean())
        how = "high" if values.mean() > law.mean() else "low"
        return f"Your {what} is too {how}: {seen} on average, where {right} is right."
    if not 0.75 < values.var() / law.var() < 1.33:
        seen, right = beside(values.var(), law.var())
        how = "much" if values.var() > law.var() else "little"
        return f"Your {what} varies too {how}: its variance is {seen}, where {right} is right."
    return ""


def continuous_law(
    answer: Answer, values: Floats, cdf: Callable[..., Any], what: str, span: Any = None
) -> None:
    """Independent values: the whole CDF by the DKW inequality, and each far tail exactly.

    `span` holds the least and the greatest right value, from which the right average is found.
    """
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

    at = float(f"{ordered[i]:.4g}")
    message = _shifted(values, cdf, what, span) or _lopsided(
        values, at, float(cdf(np.array([at]))[0])
    )
    raise Wrong(
        "wrong positions",
        f"The {what} has the wrong distribution. {message}",
        draw if np.ptp(expected[: int(0.995 * n)]) > 0.5 else None,  # else theory is off the plot
    )


def _shifted(values: Floats, cdf: Callable[..., Any], what: str, span: Any) -> str:
    """The average beside the right one, if they differ by more than chance."""
    if span is None:
        return ""
    low, high = span
    shares = np.union1d(np.linspace(0, 1, 4001), np.geomspace(1e-9, 1, 4001))
    grid = low + (high - low) * shares
    mean = low + np.trapezoid(1 - np.clip(cdf(grid), 0, 1), grid)
    if abs(values.mean() - mean) <= 5 * values.std() / len(values) ** 0.5:
        return ""
    words = (
        ("comes too early", "comes too late") if "time" in what else ("is too low", "is too high")
    )
    seen, right = beside(values.mean(), mean)
    return f"It {words[bool(values.mean() > mean)]}: {seen} on average, where {right} is right."


def _lopsided(values: Floats, at: float, chance: float) -> str:
    """Of the two sides of `at`, the one that should be rarer."""
    share, chance, side = np.mean(values <= at), min(max(chance, 0), 1), "at most"
    if chance > 0.5:
        share, chance, side = 1 - share, 1 - chance, "above"
    seen, right = beside(share, chance, "%")
    often = "often" if share > chance else "seldom"
    return f"It is {side} {at:g} too {often}: {seen} of the time, where {right} is right."


def evenly_filled(answer: Answer, cells: Any, number: int) -> bool:
    """Whether independent picks from range(number) look equally likely, by Pearson's χ²."""
    return not answer.rejects(stats.chisquare(np.bincount(cells, minlength=number)).pvalue)


def cell_of(unit: Floats, side: int) -> Any:
    """Which cell of a grid on the unit cube holds each row."""
    steps = np.clip((unit * side).astype(int), 0, side - 1)
    return steps @ side ** np.arange(unit.shape[1])


def exponential_gaps(answer: Answer, gaps: Floats, what: str) -> None:
    """Successive values that should be independent and Exp(1)."""
    continuous_law(answer, gaps, stats.expon.cdf, what, (0, 40))
    pairs = stats.expon.cdf(gaps[: len(gaps) // 2 * 2]).reshape(-1, 2)
    if not evenly_filled(answer, cell_of(pairs, 4), 16):
        raise Wrong(
            "dependent points",
            "Successive gaps are not independent, as they should be.",
            look="Is one random number used twice, or are the gaps put in some order?",
        )


def _pmf(values: Any, law: Any, what: str) -> Callable[[Any], None] | None:
    if np.ptp([np.min(values), np.max(values), law.mean()]) > 400:
        return None  # too many bars to see
    return lambda ax: pplab.plot.pmf(values, law, label="yours", xlabel=what, ax=ax)
