"""`compare`: simulation beside theory, with an alarm when the two disagree beyond chance."""

from __future__ import annotations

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
FEWEST_VALUES = 100  # with fewer, that approximation is too rough
ROUNDING = 1e-9  # numbers that differ by less than this share of their size count as equal
EXACT_DECIMALS = 4  # shown in a row whose standard error is 0
HEADINGS = ("", "theory", "simulated", "standard error", "errors apart")


class Disagreement(AssertionError):
    """Simulation and theory differ by more than chance allows."""


@dataclass(frozen=True)
class Row:
    """One line of the table that `compare` returns.

    It sets one quantity, such as a mean or a probability, beside its value in theory.

    Attributes
    ----------
    label : str
        What the quantity is.
    theory : float
        Its value in theory.
    simulated : float
        Its estimate from the simulated values.
    error : float
        The standard error of that estimate, which is its typical distance from the true value.
    agrees : bool
        Whether chance can explain the difference.

    Notes
    -----
    Lesson 00 explains how to read a row, and lesson 03 looks at standard errors more closely.

    Examples
    --------
    >>> from pplab import compare
    >>> row = compare(("P(heads)", [True, False] * 200, 0.5)).rows[0]
    >>> float(row.simulated), round(row.error, 3), row.agrees
    (0.5, 0.025, True)
    """

    label: str
    theory: float
    simulated: float
    error: float
    agrees: bool

    def cells(self) -> tuple[str, ...]:
        """The row as text, with its numbers rounded to the second digit of the standard error.

        Returns
        -------
        tuple of five str
            The label, the theory, the simulated value, the standard error, and how many standard
            errors apart the two values are. The last is "-" if the standard error is 0.

        Examples
        --------
        >>> from pplab import compare
        >>> compare(("P(heads)", [True, False] * 200, 0.5)).rows[0].cells()
        ('P(heads)', '0.500', '0.500', '0.025', '0.0')
        """
        if self.error == 0:
            decimals = EXACT_DECIMALS
            apart = math.nan
        else:
            first_digit = math.floor(math.log10(self.error) + ROUNDING)  # as a power of 10
            decimals = max(0, 1 - first_digit)
            apart = abs(self.simulated - self.theory) / self.error
        numbers = [f"{x:z.{decimals}f}" for x in (self.theory, self.simulated, self.error)]
        errors_apart = "-" if math.isnan(apart) else f"{apart:.1f}"
        return self.label, *numbers, errors_apart


@dataclass(frozen=True)
class Comparison:
    """The table of simulation beside theory that `compare` returns.

    A notebook shows it when it is the last thing in a cell. Anywhere else, print it.

    Attributes
    ----------
    rows : list of Row
        A row for each claim about a mean or a probability, and two for each claim about a law. Each
        has a `label`, the values `theory` and `simulated`, and the standard `error`.

    Notes
    -----
    Lesson 00 explains how to read the table.

    Examples
    --------
    >>> from scipy import stats
    >>> from pplab import compare
    >>> table = compare(("a die", [1, 2, 3, 4, 5, 6] * 50, stats.randint(1, 7)))
    >>> [row.label for row in table.rows]
    ['mean of a die', 'variance of a die']
    """

    rows: list[Row]

    def __repr__(self) -> str:
        """The table as plain text, with the labels flush left and the numbers flush right."""
        table = [HEADINGS, *(row.cells() for row in self.rows)]
        columns = zip(*table, strict=True)
        label_width, *number_widths = [max(map(len, column)) for column in columns]
        lines = []
        for label, *numbers in table:
            padded = map(str.rjust, numbers, number_widths)
            lines.append("  ".join([label.ljust(label_width), *padded]))
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        """The table as HTML, which Jupyter shows in place of the plain text."""

        def line(tag: str, cells: tuple[str, ...]) -> str:
            """One row of HTML, with each of the cells in this tag, "th" or "td"."""
            label, *numbers = map(html.escape, cells)
            rest = "".join(f"<{tag}>{number}</{tag}>" for number in numbers)
            return f'<tr><{tag} style="text-align: left">{label}</{tag}>{rest}</tr>\n'

        body = "".join(line("td", row.cells()) for row in self.rows)
        return f"<table>\n<thead>{line('th', HEADINGS)}</thead>\n<tbody>\n{body}</tbody>\n</table>"


def compare(*claims: tuple[str, ArrayLike, Any]) -> Comparison:
    """Set simulation beside theory, and raise an error if chance cannot explain the difference.

    For each claim, the table shows the value in theory, the simulated one, its standard error, and
    how many standard errors apart the two are. Up to 2 is ordinary, and 3 happens now and then. A
    claim fails at about 5. True claims raise the error less than once in 100,000 calls.

    Parameters
    ----------
    *claims : (str, array_like, float or frozen SciPy distribution)
        One or more tuples `(label, values, theory)`. The `label` names the row. `values` is a flat
        array with one result from each of at least 100 independent runs. If `theory` is a number,
        it is their mean, which for true-or-false values is a probability. If it is a distribution,
        such as `stats.poisson(3)`, it is their law. The table then shows the mean and the variance.
        The whole distribution function is tested too, and gets a row only if it fails.

    Returns
    -------
    Comparison
        The table, which a notebook shows when it is the last thing in a cell. Its `rows` hold the
        numbers, as `theory`, `simulated` and `error`.

    Raises
    ------
    Disagreement
        If a claim fails. This is a kind of `AssertionError`, and its message holds the table.
    ValueError
        If `values` is not flat, or has fewer than 100 values.

    Notes
    -----
    Lesson 00 introduces `compare`, and lesson 03 explains standard errors.

    The values must be independent, so take one from each run, and not many from one.

    Examples
    --------
    >>> import numpy as np
    >>> from pplab import compare
    >>> tosses = np.arange(400) % 2 == 0
    >>> print(compare(("P(heads)", tosses, 0.5)))
              theory  simulated  standard error  errors apart
    P(heads)   0.500      0.500           0.025           0.0

    A false claim raises an error.

    >>> try:
    ...     compare(("P(heads)", tosses, 0.7))
    ... except AssertionError as error:
    ...     print(str(error).splitlines()[0])
    Simulation and theory differ by more than chance allows in: P(heads).
    """
    all_triples = all(isinstance(claim, tuple | list) and len(claim) == 3 for claim in claims)
    if not claims or not all_triples:
        raise TypeError(
            f"claims = {shown(claims)}: pass each claim as one (label, values, theory) tuple, "
            'as in compare(("mean count", counts, 12.5)).'
        )
    rows: list[Row] = []
    for label, values, theory in claims:
        rows += _rows(label, values, theory, level=FALSE_ALARM / len(claims))
    failed = [row.label for row in rows if not row.agrees]
    if failed:
        raise Disagreement(
            f"Simulation and theory differ by more than chance allows in: {'; '.join(failed)}.\n\n"
            f"{Comparison(rows)}"
        )
    return Comparison(rows)


def _rows(label: str, given: ArrayLike, theory: Any, *, level: float) -> Iterator[Row]:
    """The table's rows for one claim, whose chance of a false alarm is about `level` in all.

    A law gets three tests, of which the last has a row only if it fails. A number gets one.
    """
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
        worst = _worst_quantile(label, values, theory, level / 3)
        if not worst.agrees:
            yield worst
    elif np.asarray(given).dtype == bool:
        yield _probability(label, values, as_number(f"theory of {label!r}", theory), level)
    else:
        yield _mean(label, values, as_number(f"theory of {label!r}", theory), level)


def _probability(label: str, values: Floats, p: float, level: float) -> Row:
    """The row for the claim that each of the values is 1 with probability p, and otherwise 0.

    It agrees if an exact binomial test, which holds for rare events too, passes at `level`.
    """
    if not 0 <= p <= 1:
        raise ValueError(
            f"theory of {label!r} is {p}: for true-or-false values pass a probability."
        )
    n = len(values)
    hits = values.sum()
    tail = min(stats.binom.cdf(hits, n, p), stats.binom.sf(hits - 1, n, p))
    return Row(label, p, hits / n, math.sqrt(p * (1 - p) / n), bool(2 * tail > level))


def _mean(label: str, values: Floats, theory: float, level: float) -> Row:
    """The row for the claim that the values have the mean `theory`.

    It agrees if a t-test passes at `level`. The test is widened for skewed values, whose means
    stray further than a normal law says.
    """
    n = len(values)
    mean = float(values.mean())
    spread = float(values.std(ddof=1))
    rounding = ROUNDING * max(abs(mean), abs(theory))
    if spread > rounding:
        error = spread / math.sqrt(n)
        skew = abs(float(np.mean(((values - mean) / spread) ** 3)))
    else:  # the values are all the same
        error = 0.0
        skew = 0.0
    t = stats.t.isf(level / 2, n - 1)
    widening = skew * (2 * t**2 + 1) / (6 * math.sqrt(n))  # the Cornish–Fisher term for a t-test
    allowed = (t + widening) * error + rounding
    if (values == values.round()).all():
        # A rare count may not have turned up at all. With this mean, n runs all miss it with the
        # chance `level`.
        unseen_mean = -math.log(level) / n
        allowed += unseen_mean
    return Row(label, theory, mean, error, abs(mean - theory) <= allowed)


def _worst_quantile(label: str, values: Floats, law: Any, level: float) -> Row:
    """The row for the place where the values' distribution function is furthest from the law's.

    It agrees if that distance is within the Dvoretzky–Kiefer–Wolfowitz bound at `level`, which
    holds for discrete laws too.
    """
    n = len(values)
    seen, counts = np.unique(values, return_counts=True)
    # The largest distance lies at a value that was seen, or just below one.
    places = np.concatenate([seen, np.nextafter(seen, -np.inf)])
    at_most = counts.cumsum()
    simulated = np.concatenate([at_most, at_most - counts]) / n
    theory = law.cdf(places)
    worst = np.abs(simulated - theory).argmax()
    if worst < len(seen):
        event = f"{label} ≤ {seen[worst]:.4g}"
    else:
        event = f"{label} < {seen[worst - len(seen)]:.4g}"
    p = float(theory[worst])
    share = float(simulated[worst])
    agrees = abs(share - p) <= math.sqrt(math.log(2 / level) / (2 * n))
    return Row(f"P({event})", p, share, math.sqrt(p * (1 - p) / n), agrees)
