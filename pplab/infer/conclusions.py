"""Putting the result of `goodness_of_fit` into words."""

from dataclasses import dataclass

import numpy as np

from pplab.model.arguments import Floats

LEVEL = 0.05
FEW = 30


@dataclass(frozen=True)
class Component:
    statistic: float  # standard deviations above the simulated records' mean
    pvalue: float


def put_in_words(
    pvalue: float, tests: dict[str, Component], u: Floats, constant: bool, ties: int
) -> str:
    """`u` holds the events on the clock that should make them uniform."""
    model = "a Poisson process with " + ("a constant rate" if constant else "this intensity")
    if pvalue > LEVEL:
        caveat = "That does not prove the model right."
        if len(u) < FEW:
            caveat = f"With a count of only {len(u)}, even a large departure could go unseen."
        return f"No evidence against {model} (p = {pvalue:.3f}). {caveat}"
    words = f"Evidence against {model} (p = {pvalue:.3f}). {' '.join(_findings(tests, u))}"
    if ties > 0.01 * len(u):
        words += f" Times that repeat another: {ties:,}. If they were rounded, pass `resolution`."
    return words


def _findings(tests: dict[str, Component], u: Floats) -> list[str]:
    """What was seen. The component that departs most is always named."""
    least = min(test.pvalue for test in tests.values())
    seen = {name: t.statistic for name, t in tests.items() if t.pvalue <= max(0.01, least)}
    findings = []
    if "count" in seen:
        findings.append(f"There are too {'many' if seen['count'] > 0 else 'few'} events.")
    if "trend" in seen:
        findings.append(f"There is a trend: more events come {_when(u)} than the model allows.")
    unevenness = seen.get("local gaps", seen.get("gaps", 0))
    local = tests.get("local gaps", Component(0, 1))
    locally_uneven = local.statistic > 0 and local.pvalue <= LEVEL
    if unevenness < 0:
        findings.append("The events are too regular: their gaps are more even than chance gives.")
    elif "local gaps" in seen or ("gaps" in seen and locally_uneven):
        findings.append(
            "Short gaps and long ones are both too common: the events are clustered, or their "
            "rate rises and falls quickly."
        )
        if "trend" in seen:
            findings.append("Clusters alone can look like a trend.")
    elif "gaps" in seen and "trend" not in seen:
        findings.append("The events are clustered, or else their rate keeps rising and falling.")
    elif "gaps" in seen:
        findings.append("The gaps are too uneven as well, as a trend or long bursts can make them.")
    return findings


def _when(u: Floats) -> str:
    """Where in the window a trend puts its extra events."""
    lean = (u.mean() - 0.5) * np.sqrt(12 * len(u))  # in standard errors
    if abs(lean) < 2:
        return "in some stretches"
    return "late" if lean > 0 else "early"
