"""`compare`: simulation beside theory, with an alarm when the two disagree beyond chance."""

import html
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from pplab.model.arguments import Floats, as_array, as_number, shown

# The chance of a false alarm that one call aims at. It is a tenth of the promised 1 in 100,000,
# because the test of a mean is approximate.
FALSE_ALARM = 1e-6
FEWEST_VALUES = 100
HEADINGS = ("", "theory", "simulated", "standard error", "errors apart")


class Disagreement(AssertionError):
    """Simulation and theory differ by more than chance allows."""


@dataclass(frozen=True)
class Row:
    label: str
    theory: float
    simulated: float
    error: float
    agrees: bool

    def cells(self) -> tuple[str, ...]:
        """The numbers, to the two digits of the standard error."""
        digits = max(0, 1 - math.floor(math.log10(self.error) + 1e-9)) if self.error else 4
        apart = abs(self.simulated - self.theory) / self.error if self.error else math.nan
        numbers = (f"{x:z.{digits}f}" for x in (self.theory, self.simulated, self.error))
        return self.label, *numbers, "-" if math.isnan(apart) else f"{apart:.1f}"


@dataclass(frozen=True)
class Comparison:
    """A table, which a notebook shows when it is the last thing in a cell."""

    rows: list[Row]

    def __repr__(self) -> str:
        table = [HEADINGS, *(row.cells() for row in self.rows)]
        first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
        return "\n".join(
            "  ".join([label.ljust(first), *map(str.rjust, numbers, widths)])
            for label, *numbers in table
        )

    def _repr_html_(self) -> str:
        def line(tag: str, cells: tuple[str, ...]) -> str:
            label, *numbers = map(html.escape, cells)
            rest = "".join(f"<{tag}>{number}</{tag}>" for number in numbers)
            return f'<tr><{tag} style="text-align: left">{label}</{tag}>{rest}</tr>\n'

        body = "".join(line("td", row.cells()) for row in self.rows)
        return f"<table>\n<thead>{line('th', HEADINGS)}</thead>\n<tbody>\n{body}</tbody>\n</table>"


def compare(*claims: tuple[str, ArrayLike, Any]) -> Comparison:
    """Test claims of the form `(label, values, theory)`, and tabulate them.

    `values` holds one result from each of at least 100 independent runs. `theory` is

    - a number: their mean, which for true-or-false values is a probability; or
    - a frozen SciPy distribution: their law. The table shows the mean and the variance,
      and the whole distribution function is tested too.

    Raises `Disagreement` if a claim fails, which true claims do less than once in 100,000 calls.

    >>> tosses = np.arange(400) % 2 == 0
    >>> print(compare(("P(heads)", tosses, 0.5)))
              theory  simulated  standard error  errors apart
    P(heads)   0.500      0.500           0.025           0.0
    """
    if not claims or any(not isinstance(c, tuple | list) or len(c) != 3 for c in claims):
        raise TypeError(
            f"claims = {shown(claims)}: pass each claim as one (label, values, theory) tuple, "
            'as in compare(("mean count", counts, 12.5)).'
        )
    rows = [row for claim in claims for row in _rows(*claim, level=FALSE_ALARM / len(claims))]
    if failed := [row.label for row in rows if not row.agrees]:
        raise Disagreement(
            f"Simulation and theory differ by more than chance allows in: {'; '.join(failed)}.\n\n"
            f"{Comparison(rows)}"
        )
    return Comparison(rows)


def _rows(label: str, given: ArrayLike, theory: Any, *, level: float) -> Iterator[Row]:
    values = as_array(f"values of {label!r}", given)
    if values.ndim != 1 or len(values) < FEWEST_VALUES:
        raise ValueError(
            f"values of {label!r} have shape {values.shape}: pass a flat array with one value "
            f"from each of at least {FEWEST_VALUES} runs."
        )
    if hasattr(theory, "cdf"):
        mean, variance = float(theory.mean()), float(theory.var())
        yield _mean(f"mean of {label}", values, mean, level / 3)
        yield _mean(f"variance of {label}", (values - mean) ** 2, variance, level / 3)
        if not (worst := _worst_quantile(label, values, theory, level / 3)).agrees:
            yield worst
    elif np.asarray(given).dtype == bool:
        yield _probability(label, values, as_number(f"theory of {label!r}", theory), level)
    else:
        yield _mean(label, values, as_number(f"theory of {label!r}", theory), level)


def _probability(label: str, values: Floats, p: float, level: float) -> Row:
    """An exact binomial test, which holds for rare events too."""
    if not 0 <= p <= 1:
        raise ValueError(
            f"theory of {label!r} is {p}: for true-or-false values pass a probability."
        )
    n, hits = len(values), values.sum()
    tail = min(stats.binom.cdf(hits, n, p), stats.binom.sf(hits - 1, n, p))
    return Row(label, p, hits / n, math.sqrt(p * (1 - p) / n), bool(2 * tail > level))


def _mean(label: str, values: Floats, theory: float, level: float) -> Row:
    """A t-test, widened for skewed values, whose means stray further than a normal law says."""
    n, mean, spread = len(values), float(values.mean()), float(values.std(ddof=1))
    rounding = 1e-9 * max(abs(mean), abs(theory))
    spread = spread if spread > rounding else 0
    error = spread / math.sqrt(n)
    skew = abs(np.mean(((values - mean) / spread) ** 3)) if spread else 0
    t = stats.t.isf(level / 2, n - 1)
    allowed = (t + skew * (2 * t**2 + 1) / (6 * math.sqrt(n))) * error + rounding
    if (values == values.round()).all():  # a rare count may not have turned up at all
        allowed -= math.log(level) / n
    return Row(label, theory, mean, error, abs(mean - theory) <= allowed)


def _worst_quantile(label: str, values: Floats, law: Any, level: float) -> Row:
    """Where the distribution functions differ most, judged by the DKW inequality."""
    n, (seen, counts) = len(values), np.unique(values, return_counts=True)
    places = np.concatenate([seen, np.nextafter(seen, -np.inf)])
    simulated = np.concatenate([counts.cumsum(), counts.cumsum() - counts]) / n
    theory = law.cdf(places)
    worst = np.abs(simulated - theory).argmax()
    p, share = float(theory[worst]), float(simulated[worst])
    agrees = abs(share - p) <= math.sqrt(math.log(2 / level) / (2 * n))
    event = f"{label} {'≤' if worst < len(seen) else '<'} {seen[worst % len(seen)]:.4g}"
    return Row(f"P({event})", p, share, math.sqrt(p * (1 - p) / n), agrees)
