"""The words and figures for a sample that has failed a test in `laws`.

Each public function returns the `Wrong` for its test to raise. Nothing here decides whether an
answer is right: the thresholds only choose what is said. `what` names the quantity that was tested.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import pplab
from pplab.model.arguments import Floats
from pplab_checker.answer import Answer
from pplab_checker.feedback import Wrong, beside, written_alone
from pplab_checker.python_slips import calls

# A mean or a variance is easier to act on than a share of the runs, but must not be blamed for what
# chance did. These judgements trade the one against the other.
PLAINLY_OFF = 5  # standard errors between an average and the right mean
LOW_VARIANCE, HIGH_VARIANCE = 0.75, 1.33  # times the right variance
ALL_BUT_FIXED = 0.02  # times the right variance

MEAN_GRID = 4001  # points of the integral for a right mean, of which a few figures are quoted
FINEST_SHARE = 1e-9  # of a span, at its low end, that this integral still looks at

MOST_BARS = 400  # more cannot be seen in a small figure
HISTOGRAM_BINS = 30  # more would show finer shape, but more noise
SHOWN_SHARE = 0.995  # of the values; the greatest few could squeeze all others into one bin
LEAST_WIDTH = 1e-9  # of a histogram, as a share of its first value, in case all values are equal
LEAST_THEORY_SHOWN = 0.5  # of the right law's probability; with less, the curve is off the plot

RESEEDS = (
    "A function that makes or reseeds a generator starts from the same seed at every call. Draw "
    "from the `rng` that is passed in, and from nothing else."
)


class Event(NamedTuple):
    """An event such as "at most 3", with its right chance and the number of runs that had it."""

    relation: str  # "exactly", "at most" or "more than"
    k: float
    chance: float
    seen: int


def same_every_time(answer: Answer) -> Wrong:
    """The failure of a sampler that always gave one result. Reseeding in its source is blamed."""
    reseeds = calls(answer.value, "default_rng", "seed", "RandomState")
    return Wrong(
        "the same every time",
        f"Every call of {answer.last_call} gave the same result, where it should be random.",
        cause=RESEEDS if reseeds else "",
        look="What does it draw from the `rng` that is passed in, and is that used?",
    )


def wrong_share(hits: Any, chance: float, what: str) -> Wrong:
    """The failure of true-or-false values whose share of trues is not the right `chance`."""
    seen, right = beside(np.mean(hits), chance, "%")
    how = "many" if np.mean(hits) > chance else "few"
    message = f"There are too {how} {what}: {seen} where {right} was expected."
    return Wrong("wrong probability", message)


def wrong_mean(counts: Any, mean: float, what: str) -> Wrong:
    """The failure of counts whose average is not the right Poisson `mean`."""
    seen, right = beside(np.mean(counts), mean)
    how = "high" if np.mean(counts) > mean else "low"
    what_is_seen = what if len(counts) == 1 else f"mean {what}"
    message = f"Your {what_is_seen} is {seen} where {right} was expected, which is too {how}."
    if len(counts) > 1 and np.ptp(counts) == 0:
        message += f" It was exactly {seen} in every run."
    return Wrong("wrong mean", message, _bar_chart(counts, stats.poisson(mean), what))


def out_of_range(value: float, low: float, high: float, what: str) -> Wrong:
    """The failure of one value that lies outside the range from `low` to `high`."""
    right = f"be {low:,.6g}" if low == high else f"lie between {low:,.6g} and {high:,.6g}"
    message = f"Your {what} was {value:,.6g}, where a right one is all but sure to {right}."
    return Wrong("wrong value", message)


def wrong_overall_rate(total: Any, law: Any, what: str) -> Wrong:
    """The failure of a total over all runs that is too far from the mean of its right `law`."""
    error = total / law.mean() - 1
    how = "high" if error > 0 else "low"
    by_chance = law.std() / law.mean()
    return Wrong(
        "wrong mean",
        f"Over all my runs your mean {what} is {abs(error):.1%} too {how}, where chance would "
        f"explain about {by_chance:.1%}.",
        look="Look for a constant that is slightly off, or for a point that is sometimes lost "
        "or added.",
    )


def never_empty(counts: Any, mean: float, empty_runs_due: float, what: str) -> Wrong:
    """The failure of counts that should be Poisson with this mean, and are never 0."""
    return Wrong(
        "never empty",
        f"Your {what} is never 0, where about {empty_runs_due:,.0f} runs should have no points.",
        _bar_chart(counts, stats.poisson(mean), what),
    )


def wrong_variance(counts: Any, mean: float, what: str) -> Wrong:
    """The failure of counts that vary more or less than Poisson counts with this mean do."""
    average = np.mean(counts)
    variance = np.var(counts, ddof=1)
    if variance < ALL_BUT_FIXED * mean:
        how = "is all but fixed, and it should be random"
    elif variance > average:
        how = "varies too much"
    else:
        how = "varies too little"
    return Wrong(
        "wrong variance",
        f"Your {what} {how}: its mean is {written_alone(average)} and its variance "
        f"{written_alone(variance)}, where both should be {written_alone(mean)}.",
        _bar_chart(counts, stats.poisson(mean), what),
    )


def not_whole(ordered: Any, example: float, what: str) -> Wrong:
    """The failure of sorted values that should be whole numbers. `example` is one that is not."""
    message = f"Your {what} should be a whole number, and I got values such as {example:.7g}."
    if ordered[0] == ordered[-1]:
        message += " It was the same in every run, where it should be a random draw."
    return Wrong("not a whole number", message)


def wrong_discrete_law(values: Any, law: Any, event: Event, what: str) -> Wrong:
    """The failure of whole numbers that do not follow `law`, as `event` shows most strongly.

    The message gives their mean or their variance if that is plainly off, and otherwise the event.
    """
    message = _about_moments(np.asarray(values), law, what)
    if not message:
        message = _about_event(event, len(values), law, what)
    return Wrong("wrong distribution", message, _bar_chart(values, law, what))


def _about_moments(values: Any, law: Any, what: str) -> str:
    """A sentence on the values' mean if it is far from the law's, or else on their variance.

    It is "" if both are near enough.
    """
    if abs(values.mean() - law.mean()) > _margin_of_average(values):
        seen, right = beside(values.mean(), law.mean())
        how = "high" if values.mean() > law.mean() else "low"
        return f"Your {what} is too {how}: {seen} on average, where {right} is right."
    if not LOW_VARIANCE < values.var() / law.var() < HIGH_VARIANCE:
        seen, right = beside(values.var(), law.var())
        how = "much" if values.var() > law.var() else "little"
        return f"Your {what} varies too {how}: its variance is {seen}, where {right} is right."
    return ""


def _margin_of_average(values: Any) -> float:
    """How far chance could well move the values' average: `PLAINLY_OFF` standard errors."""
    return PLAINLY_OFF * values.std() / len(values) ** 0.5


def _about_event(event: Event, runs: int, law: Any, what: str) -> str:
    """A sentence on how often an event came in these runs, beside how often it should have."""
    outcome = f"{event.relation} {event.k:g}"
    if event.chance == 0:
        return (
            f"Your {what} was {outcome} in {event.seen:,} of {runs:,} runs, which should never "
            "happen."
        )
    due = runs * event.chance
    often = "often" if event.seen > due else "seldom"
    message = (
        f"Your {what} should be {outcome} in about {due:,.0f} of {runs:,} runs, and is so in "
        f"{event.seen:,}, which is too {often}."
    )
    if event.relation == "more than" and event.seen == 0 and event.k > law.mean():
        message += " Its upper tail is cut off."
    return message


def _bar_chart(values: Any, law: Any, what: str) -> Callable[[Any], None] | None:
    """A `draw(ax)` of whole numbers beside their right law, or None for one bar or too many."""
    bars = np.ptp([np.min(values), np.max(values), law.mean()])
    if bars > MOST_BARS or len(values) == 1:
        return None
    return lambda ax: pplab.plot.pmf(values, law, label="yours", xlabel=what, ax=ax)


def wrong_continuous_law(
    values: Floats, cdf: Callable[..., Any], worst: float, what: str, span: Any
) -> Wrong:
    """The failure of values that do not follow `cdf`, as shows most strongly at the value `worst`.

    The message gives their average if that is plainly off, and otherwise their share on one side of
    `worst`. The right average is known only from `span`, the least and the greatest right value.
    """
    detail = ""
    if span is not None:
        detail = _about_average(values, _mean_of(cdf, span), what)
    if not detail:
        detail = _about_one_side(values, cdf, worst)
    message = f"The {what} has the wrong distribution. {detail}"
    return Wrong("wrong positions", message, _histogram(values, cdf, what))


def _mean_of(cdf: Callable[..., Any], span: Any) -> float:
    """The mean of a law that lies in `span` = (low, high): low plus the integral of 1 − CDF.

    The grid is even, with more points near `low`, since a law may fill only the start of its span.
    """
    low, high = span
    shares = np.union1d(np.linspace(0, 1, MEAN_GRID), np.geomspace(FINEST_SHARE, 1, MEAN_GRID))
    grid = low + (high - low) * shares
    return low + np.trapezoid(1 - np.clip(cdf(grid), 0, 1), grid)


def _about_average(values: Floats, mean: float, what: str) -> str:
    """A sentence on the values' average beside the right `mean`, or "" if it is not plainly off.

    A quantity with "time" in its name `what` is early or late, and any other is low or high.
    """
    if abs(values.mean() - mean) <= _margin_of_average(values):
        return ""
    is_above = values.mean() > mean
    if "time" in what:
        how = "comes too late" if is_above else "comes too early"
    else:
        how = "is too high" if is_above else "is too low"
    seen, right = beside(values.mean(), mean)
    return f"It {how}: {seen} on average, where {right} is right."


def _about_one_side(values: Floats, cdf: Callable[..., Any], near: float) -> str:
    """A sentence on the share of the values on one side of `near`, beside the share by `cdf`.

    It speaks of the side that should be the rarer one.
    """
    limit = float(f"{near:.4g}")  # rounded first, so that the shares are true of the number shown
    share = np.mean(values <= limit)
    chance = float(cdf(np.array([limit]))[0])
    chance = min(max(chance, 0), 1)
    side = "at most"
    if chance > 0.5:
        side = "above"
        share, chance = 1 - share, 1 - chance
    seen, right = beside(share, chance, "%")
    often = "often" if share > chance else "seldom"
    return f"It is {side} {limit:g} too {often}: {seen} of the time, where {right} is right."


def _histogram(values: Floats, cdf: Callable[..., Any], what: str) -> Callable[[Any], None] | None:
    """A `draw(ax)` of the values' histogram, under the right density from `cdf`.

    It is None if the values lie so far from the right law that most of the curve would be missing.
    """
    ordered = np.sort(values)
    theory_shown = np.ptp(cdf(ordered)[: int(SHOWN_SHARE * len(ordered))])
    if not theory_shown > LEAST_THEORY_SHOWN:
        return None

    def draw(ax: Any) -> None:
        """Draw the histogram of all but the greatest few values, and the right density over it."""
        first = ordered[0]
        last = ordered[int(SHOWN_SHARE * (len(ordered) - 1))] + LEAST_WIDTH * abs(first)
        edges = np.linspace(first, last, HISTOGRAM_BINS + 1)
        pplab.plot.density(values, bins=edges, label="yours", xlabel=what, ax=ax)
        middles = (edges[1:] + edges[:-1]) / 2
        heights = np.diff(cdf(edges)) / np.diff(edges)
        ax.plot(middles, heights, color=pplab.plot.THEORY, label="theory")

    return draw


def dependent_gaps() -> Wrong:
    """The failure of gaps that have the right law, but depend on their neighbours."""
    return Wrong(
        "dependent points",
        "Successive gaps are not independent, as they should be.",
        look="Is one random number used twice, or are the gaps put in some order?",
    )
