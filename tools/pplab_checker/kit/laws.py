"""Statistical tests of counts and of continuous values. docs/checks.md gives their error rates.

A test returns nothing if it is passed, and otherwise raises a `Wrong` that `law_failures` words.
Its argument `what` names the quantity for that message, such as "count".
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab_checker import outside_state
from pplab_checker.answer import LEVEL, Answer
from pplab_checker.feedback import Wrong
from pplab_checker.kit import law_failures

RATE_LEVEL = 2e-5  # the one test of the overall rate gets a large share of a check's false alarms

RNG_RUNS = 12  # too many for a right sample to repeat throughout
SEED_LIMIT = 2**62  # any large number that NumPy's integers can hold would do

# Counts that vary wildly can miss a right mean by chance. These two judgements trade blaming the
# mean for a fault of the variance against the reverse. Either way the answer fails.
WILD_VARIANCE = 2  # times the right variance, or more
FAR_OFF = 4  # standard errors, taken from the counts' own variance
# If more runs than this should be empty, a right sampler has none with a chance below e⁻³⁰. That is
# too small to count among the false alarms.
MANY_EMPTY_RUNS = 30

WHOLE_ENOUGH = 1e-9  # a value this near to a whole number is one, but for the errors of floats
NEGLIGIBLE_TAIL = 1e-10  # values that are further out are tested together, and not one by one
RELATIONS = ("exactly", "at most", "more than")  # the events that are counted for each value k
AT_MOST, MORE_THAN = 1, 2  # the rows of the last two in a table

# The DKW inequality is blunt in the tails, so the share below each of these quantiles is tested.
TAIL_QUANTILES = np.array([1e-3, 1e-2, 0.1, 0.9, 0.99, 0.999])
EXPONENTIAL_SPAN = (0, 40)  # Exp(1) lies beyond this with the chance e⁻⁴⁰
GAP_CLASSES = 4  # more would see finer dependence, but leave fewer pairs in each cell of the χ²


def two_sided(law: Any, value: Any) -> Any:
    """The two-sided p-value of `value` under a SciPy law: twice its smaller tail, but at most 1.

    Both tails include `value` itself, so the law may be discrete or continuous.
    """
    at_most = law.cdf(value)
    at_least = law.sf(np.nextafter(value, -np.inf))
    return np.minimum(1, 2 * np.minimum(at_most, at_least))


def uses_its_rng(answer: Answer, draw: Callable[[np.random.Generator], Any]) -> None:
    """Test that a sampler takes its randomness from the generator that it is given, and no other.

    `draw(rng)` calls the answer and returns the result. Successive results must not all be the
    same, unless all are empty. A second generator with the same seed must give them all again. If
    it does not, that is only noted in `answer`, so that the law is still judged. The verdict fails.
    """
    seed = answer.rng.integers(SEED_LIMIT)
    results = _results_from_seed(answer, draw, seed)
    all_the_same = len(set(results)) == 1
    if all_the_same and results[0] != b"":
        raise law_failures.same_every_time(answer)
    if _results_from_seed(answer, draw, seed) != results:
        answer.other_chance = outside_state.of_other_chance(answer)


def _results_from_seed(
    answer: Answer, draw: Callable[[np.random.Generator], Any], seed: Any
) -> list[bytes]:
    """Successive results of `draw` on one new generator with this seed, each as its bytes."""
    rng = np.random.default_rng(seed)
    return [np.asarray(result).tobytes() for result in answer.runs(draw, RNG_RUNS, rng)]


def share(answer: Answer, hits: Any, chance: float, what: str, level: float = LEVEL) -> None:
    """Test that each of the independent `hits` is true with this chance, by the binomial law."""
    pvalue = two_sided(stats.binom(len(hits), chance), np.sum(hits))
    if answer.rejects(pvalue, level):
        raise law_failures.wrong_share(hits, chance, what)


def poisson_mean(answer: Answer, counts: Any, mean: float, what: str = "count") -> None:
    """Test that independent Poisson counts have this mean, by the Poisson law of their sum."""
    pvalue = two_sided(stats.poisson(mean * len(counts)), np.sum(counts))
    if answer.rejects(pvalue):
        raise law_failures.wrong_mean(counts, mean, what)


def far_counts(answer: Answer, counts: Any, mean: float, what: str = "count") -> None:
    """Test Poisson counts on an input that is far beyond the problem's scale, with one test.

    Where events are rare, a batch of draws that runs out shows in the tail more than in the mean,
    so the whole law is tested. Elsewhere the mean is.
    """
    if mean < 1:
        discrete_law(answer, counts, stats.poisson(mean), what)
    else:
        poisson_mean(answer, counts, mean, what)


def overall_rate(answer: Answer, total: Any, law: Any, what: str = "count") -> None:
    """Test that `total`, a sum over all the runs of a check, could have come from this law.

    It is this test that finds a small error in the rate, so it has the greater level `RATE_LEVEL`.
    """
    if answer.rejects(two_sided(law, total), RATE_LEVEL):
        raise law_failures.wrong_overall_rate(total, law, what)


def within(answer: Answer, values: Any, likely: tuple[float, float], what: str) -> None:
    """Test that a few values lie in the range `likely`, which needs no more than one run.

    The range must be so wide that right values leave it with a chance below `LEVEL`.
    """
    low, high = likely
    outside = [value for value in values if not low <= value <= high]
    if answer.rejects(0 if outside else 1):
        raise law_failures.out_of_range(outside[0], low, high, what)


def likely_range(law: Any) -> tuple[float, float]:
    """The range that one value from a SciPy law leaves with a chance of at most `LEVEL`."""
    return law.ppf(LEVEL / 2), law.isf(LEVEL / 2)


def poisson_counts(answer: Answer, counts: Any, mean: float, what: str = "count") -> None:
    """Test that independent counts, one a run, are Poisson with this mean.

    It tests their mean, that 0 occurs, their variance, and then every value and every tail.
    """
    runs = len(counts)
    average = np.mean(counts)
    variance = np.var(counts, ddof=1)

    # Wildly varying counts can miss a right mean by chance, and then the variance is the fault.
    varies_wildly = variance >= WILD_VARIANCE * mean
    is_far_off = abs(average - mean) > FAR_OFF * np.sqrt(variance / runs)
    if is_far_off or not varies_wildly:
        poisson_mean(answer, counts, mean, what)

    # A count that never varies is left to the next test, which says that it is fixed.
    empty_runs_due = runs * np.exp(-mean)
    if np.min(counts) > 0 and variance > 0 and empty_runs_due > MANY_EMPTY_RUNS:
        raise law_failures.never_empty(counts, mean, empty_runs_due, what)

    dispersion = (runs - 1) * variance / average  # about χ² for Poisson counts
    if answer.rejects(two_sided(stats.chi2(runs - 1), dispersion)):
        raise law_failures.wrong_variance(counts, mean, what)

    discrete_law(answer, counts, stats.poisson(mean), what)


def discrete_law(answer: Answer, values: Any, law: Any, what: str) -> None:
    """Test that independent values are whole numbers, and follow this SciPy law.

    For each k that the law can well give, it counts the values that are exactly k, at most k and
    more than k. Each count gets an exact binomial test, and Bonferroni's rule joins them into one.
    """
    ordered = np.sort(values)
    not_whole = ordered[abs(ordered - ordered.round()) > WHOLE_ENOUGH]
    if not_whole.size:
        raise law_failures.not_whole(ordered, not_whole[0], what)

    # Each table has a column for each k, and three rows: exactly k, at most k and more than k.
    k = np.arange(law.ppf(NEGLIGIBLE_TAIL) - 1, law.isf(NEGLIGIBLE_TAIL) + 1)
    seen = _frequencies(ordered.round(), k)
    chances = np.array([law.pmf(k), law.cdf(k), law.sf(k)])
    pvalues = two_sided(stats.binom(len(values), np.clip(chances, 0, 1)), seen)
    tests = 2 * len(k)  # the last two rows are opposite events, and so make one test
    if answer.rejects(min(1, pvalues.min() * tests)):
        row, column = _worst_event(pvalues, chances)
        event = law_failures.Event(
            RELATIONS[row], k[column], chance=chances[row, column], seen=seen[row, column]
        )
        raise law_failures.wrong_discrete_law(values, law, event, what)


def _frequencies(ordered: Any, k: Any) -> Any:
    """Three rows: how many of the sorted values are exactly, at most, and more than each k."""
    below = np.searchsorted(ordered, k, side="left")
    at_most = np.searchsorted(ordered, k, side="right")
    return np.array([at_most - below, at_most, len(ordered) - at_most])


def _worst_event(pvalues: Any, chances: Any) -> tuple[int, int]:
    """The row and the column of the event with the least p-value.

    The rows "at most k" and "more than k" are opposite events, with one p-value. Of those two it
    gives the one with the smaller chance, which makes the clearer message.
    """
    row, column = map(int, np.unravel_index(pvalues.argmin(), pvalues.shape))
    is_likely = chances[row, column] > 0.5
    if row == AT_MOST and is_likely:
        return MORE_THAN, column
    if row == MORE_THAN and is_likely:
        return AT_MOST, column
    return row, column


def continuous_law(
    answer: Answer, values: Floats, cdf: Callable[..., Any], what: str, span: Any = None
) -> None:
    """Test that independent values have the distribution function `cdf`.

    The whole curve is tested by the DKW inequality, and the far tails by exact binomial tests.
    `span` holds the least and the greatest right value. With it a failure can quote the right mean.
    """
    n = len(values)
    ordered = np.sort(values)
    right_cdf = cdf(ordered)

    # The sample's own CDF jumps by 1/n at each value, so measure from both ends of the jump.
    sample_cdf = np.arange(1, n + 1) / n
    distances = np.maximum(sample_cdf - right_cdf, right_cdf - sample_cdf + 1 / n)
    curve_pvalue = 2 * np.exp(-2 * n * distances.max() ** 2)

    below_quantiles = np.searchsorted(right_cdf, TAIL_QUANTILES)
    tail_pvalues = two_sided(stats.binom(n, TAIL_QUANTILES), below_quantiles)

    # Bonferroni's rule: the curve gets half of the level, and the tails share the other half.
    pvalue = min(1, 2 * curve_pvalue, 2 * len(TAIL_QUANTILES) * tail_pvalues.min())
    if not answer.rejects(pvalue):
        return
    if curve_pvalue <= LEVEL:
        worst = distances.argmax()
    else:
        worst = below_quantiles[tail_pvalues.argmin()].clip(0, n - 1)
    raise law_failures.wrong_continuous_law(values, cdf, ordered[worst], what, span)


def evenly_filled(answer: Answer, cells: Any, number: int) -> bool:
    """Whether independent picks from range(number) look equally likely, by Pearson's χ².

    `cells` holds the picks. The test is recorded in `answer`, but a failure is not raised.
    """
    picks_per_cell = np.bincount(cells, minlength=number)
    return not answer.rejects(stats.chisquare(picks_per_cell).pvalue)


def cell_of(unit: Floats, side: int) -> Any:
    """The number of the cell that holds each point, on a grid with `side` cells along each axis.

    `unit` has a row for each point of the unit cube. The cells are numbered from 0.

    >>> cell_of(np.array([[0.1, 0.1], [0.9, 0.1], [0.1, 0.9]]), side=2)
    array([0, 1, 2])
    """
    place_on_axis = np.clip((unit * side).astype(int), 0, side - 1)
    digit_values = side ** np.arange(unit.shape[1])  # the places are digits in the base `side`
    return place_on_axis @ digit_values


def exponential_gaps(answer: Answer, gaps: Floats, what: str) -> None:
    """Test that successive gaps are Exp(1), and that neighbours are independent.

    Taken two at a time and put through their CDF, such gaps fill the unit square evenly.
    """
    try:
        continuous_law(answer, gaps, stats.expon.cdf, what, EXPONENTIAL_SPAN)
    except Wrong as wrong:
        wrong.fault = "wrong gaps"
        raise
    even_length = len(gaps) // 2 * 2
    pairs = stats.expon.cdf(gaps[:even_length]).reshape(-1, 2)
    if not evenly_filled(answer, cell_of(pairs, GAP_CLASSES), GAP_CLASSES**2):
        raise law_failures.dependent_gaps()
