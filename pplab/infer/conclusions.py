"""Putting the result of `goodness_of_fit` into words."""

from dataclasses import dataclass

import numpy as np

from pplab.model.arguments import Floats

LEVEL = 0.05  # a p-value up to this is called evidence against the model
NAMING_LEVEL = 0.01  # stricter, for naming a further kind of departure, since several were tried
FEW = 30  # with fewer events, a verdict of no evidence warns that the test is weak
MANY_TIES = 0.01  # as a share of the events: more repeated times than this suggest rounding
CLEAR_LEAN = 2  # standard errors by which the mean time must be off, to say "early" or "late"


@dataclass(frozen=True)
class Component:
    """The result of looking for one kind of departure, among the `tests` of `goodness_of_fit`.

    It stands alone, and makes no allowance for the other kinds that were looked for.

    Attributes
    ----------
    statistic : float
        How far the record lies above the mean of the simulated records, in standard deviations. For
        "trend", a high value means a rate of the wrong shape. For "gaps" and "local gaps", a value
        above 0 means gaps that are too uneven, and one below 0 gaps that are too regular. For
        "count", a value above 0 means too many events.
    pvalue : float
        The share of all the records, ours included, that lie at least as far out. For "trend" only
        high values count, and for the others both directions do.

    Notes
    -----
    Lesson 11 explains the kinds of departure, and the Monte Carlo test.

    Examples
    --------
    Evenly spaced events have gaps that are too regular.

    >>> import numpy as np
    >>> from pplab import infer
    >>> gaps = infer.goodness_of_fit(np.arange(100) + 0.5, 100, rng=1).tests["gaps"]
    >>> gaps.statistic < 0, gaps.pvalue
    (True, 0.001)
    """

    statistic: float
    pvalue: float


def put_in_words(
    pvalue: float, tests: dict[str, Component], u: Floats, constant: bool, ties: int
) -> str:
    """The verdict of a test of fit, in a few sentences.

    `u` holds the events on the clock that should make them uniform on [0, 1]. `constant` says
    whether the model is a constant rate, and `ties` is how many exact times repeat another.
    """
    model = "a Poisson process with " + ("a constant rate" if constant else "this intensity")
    if pvalue > LEVEL:
        caveat = "That does not prove the model right."
        if len(u) < FEW:
            caveat = f"With a count of only {len(u)}, even a large departure could go unseen."
        return f"No evidence against {model} (p = {pvalue:.3f}). {caveat}"
    words = f"Evidence against {model} (p = {pvalue:.3f}). {' '.join(_findings(tests, u))}"
    if ties > MANY_TIES * len(u):
        words += f" Times that repeat another: {ties:,}. If they were rounded, pass `resolution`."
    return words


def _findings(tests: dict[str, Component], u: Floats) -> list[str]:
    """Sentences on the departures that were seen. The one that departs most is always named."""
    least = min(test.pvalue for test in tests.values())
    level = max(NAMING_LEVEL, least)
    seen = {name: test.statistic for name, test in tests.items() if test.pvalue <= level}
    findings = []
    if "count" in seen:
        findings.append(f"There are too {'many' if seen['count'] > 0 else 'few'} events.")
    if "trend" in seen:
        findings.append(f"There is a trend: more events come {_when(u)} than the model allows.")
    return findings + _findings_on_gaps(tests, seen, np.diff(u))


def _findings_on_gaps(
    tests: dict[str, Component], seen: dict[str, float], gaps: Floats
) -> list[str]:
    """Sentences on what the gaps show. `seen` has the statistic of each test that departs.

    A trend makes the gaps uneven too, but not within a short stretch. So "local gaps" is what
    tells clusters from a trend. Exponential gaps have a standard deviation equal to their mean, and
    a record whose `gaps` vary more than that is never called just regular.
    """
    if "local gaps" in seen:
        unevenness = seen["local gaps"]
    elif "gaps" in seen:
        unevenness = seen["gaps"]
    else:
        return []
    if unevenness < 0 and len(gaps) > 1 and gaps.std(ddof=1) > gaps.mean():
        return [
            "Most gaps are more even than chance gives, but some are far longer: the events are "
            "regular within bursts and clustered overall, or regular at a rate that changes."
        ]
    if unevenness < 0:
        return ["The events are too regular: their gaps are more even than chance gives."]

    local = tests.get("local gaps")
    locally_uneven = local is not None and local.statistic > 0 and local.pvalue <= LEVEL
    if "local gaps" in seen or locally_uneven:
        findings = [
            "Short gaps and long ones are both too common: the events are clustered, or their "
            "rate rises and falls quickly."
        ]
        if "trend" in seen:
            findings.append("Clusters alone can look like a trend.")
        return findings
    if "trend" in seen:
        return ["The gaps are too uneven as well, as a trend or long bursts can make them."]
    return ["The events are clustered, or else their rate keeps rising and falling."]


def _when(u: Floats) -> str:
    """Where in the window a trend puts its extra events: "early", "late" or "in some stretches"."""
    # A uniform value has the mean 1/2 and the variance 1/12, so this is in standard errors.
    lean = (u.mean() - 0.5) * np.sqrt(12 * len(u))
    if abs(lean) < CLEAR_LEAN:
        return "in some stretches"
    return "late" if lean > 0 else "early"
