"""The maximum-likelihood estimate of a constant rate, and its exact interval (lesson 10)."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike
from scipy import stats

from pplab.model.arguments import Window, as_events, as_fraction, as_window


@dataclass(frozen=True)
class RateEstimate:
    """An estimate of a constant rate with its confidence interval, as `infer.rate` returns it.

    Printing it shows all three attributes on one line.

    Attributes
    ----------
    estimate : float
        The number of events over the time watched, in events per unit time.
    interval : (float, float)
        The low and the high end of the confidence interval, in the same units.
    level : float
        The interval's confidence level, such as 0.95.

    Notes
    -----
    Lesson 10 derives the estimate and the interval.

    Examples
    --------
    >>> from pplab import infer
    >>> result = infer.rate([12, 13, 15, 16, 17], 20)
    >>> result.estimate, [round(end, 2) for end in result.interval]
    (0.25, [0.08, 0.58])
    """

    estimate: float
    interval: tuple[float, float]
    level: float

    def __repr__(self) -> str:
        low, high = self.interval
        return f"rate {self.estimate:.4g}, {100 * self.level:g}% interval [{low:.4g}, {high:.4g}]"


def rate(times: ArrayLike, window: Window, *, level: float = 0.95) -> RateEstimate:
    """Estimate a constant rate from event times, with an exact confidence interval.

    With n events in a window of length T, the maximum-likelihood estimate is n / T. The interval
    holds each rate under which neither "n or more" nor "n or fewer" events has a chance below
    (1 − level) / 2. It covers the true rate with a probability of at least `level`, however few the
    events are.

    Parameters
    ----------
    times : array_like
        The times of the events, in any order. All must lie in the window. Equal times count as
        separate events, and there may be no events at all.
    window : float or (float, float)
        The whole time that was watched, and not just the span of the events: a number T for
        [0, T], or a pair (start, stop).
    level : float, default 0.95
        The confidence level, strictly between 0 and 1.

    Returns
    -------
    RateEstimate
        Its `estimate` is n / T, in events per unit time, and not a scale (a mean gap). Its
        `interval` is (low, high) in the same units, and its `level` is the one that you gave.

    Raises
    ------
    ValueError
        If a time lies outside the window.

    Notes
    -----
    Lesson 10 derives the estimate and the interval, and shows why the window is part of the data.

    Examples
    --------
    The same five events give a higher rate if we watched for less time.

    >>> from pplab import infer
    >>> infer.rate([12, 13, 15, 16, 17], 20)
    rate 0.25, 95% interval [0.08117, 0.5834]
    >>> infer.rate([12, 13, 15, 16, 17], (10, 20))
    rate 0.5, 95% interval [0.1623, 1.167]
    """
    start, stop = as_window(window)
    n = len(as_events("times", times, (start, stop)))
    tail = (1 - as_fraction("level", level)) / 2
    # The ends for the mean count m come from P(Poisson(m) ≥ n) = P(Gamma(n) ≤ m).
    low = float(stats.gamma.ppf(tail, n)) if n > 0 else 0.0
    high = float(stats.gamma.isf(tail, n + 1))
    length = stop - start
    return RateEstimate(n / length, (low / length, high / length), level)
