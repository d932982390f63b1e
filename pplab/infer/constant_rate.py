"""The maximum-likelihood estimate of a constant rate, and its exact interval (lesson 10)."""

from dataclasses import dataclass

from numpy.typing import ArrayLike
from scipy import stats

from pplab.model.arguments import Window, as_events, as_fraction, as_window


@dataclass(frozen=True)
class RateEstimate:
    """Events per unit of time, with a confidence interval at `level`."""

    estimate: float
    interval: tuple[float, float]
    level: float

    def __repr__(self) -> str:
        low, high = self.interval
        return f"rate {self.estimate:.4g}, {100 * self.level:g}% interval [{low:.4g}, {high:.4g}]"


def rate(times: ArrayLike, window: Window, *, level: float = 0.95) -> RateEstimate:
    """n / T, with the interval that covers the true rate with probability at least `level`.

    The window is the whole time that was watched, not the span of the events. Ties are events.

    >>> rate([12, 13, 15, 16, 17], 20)
    rate 0.25, 95% interval [0.08117, 0.5834]
    """
    start, stop = as_window(window)
    n = len(as_events("times", times, (start, stop)))
    tail = (1 - as_fraction("level", level)) / 2
    low = float(stats.gamma.ppf(tail, n)) if n else 0.0
    high = float(stats.gamma.isf(tail, n + 1))
    length = stop - start
    return RateEstimate(n / length, (low / length, high / length), level)
