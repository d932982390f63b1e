"""Two families of intensity, fitted by maximum likelihood (lesson 11).

Inside, times are shares of the window and records are the rows of an array, so that
`goodness_of_fit` can refit a thousand simulated records at once.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import elementwise
from scipy.special import exprel

from pplab.infer.change_search import best_change, possible_changes
from pplab.model.arguments import Floats, Window, as_events, as_window, slack

NEARLY_FLAT = 1e-4  # below this slope the exact formula for a mean loses digits: a series is used
OFF_THE_END = 1e-12  # a mean time is kept this far from 0 and 1, where the slope would be infinite


@dataclass(frozen=True)
class Fit(ABC):
    """A fitted intensity, which can be called, simulated from and tested."""

    params: tuple[float, ...]
    loglik: float
    window: tuple[float, float]
    times: Floats = field(repr=False, compare=False)

    @abstractmethod
    def __call__(self, t: ArrayLike) -> Any:
        """The fitted rate at each of the times `t`."""

    @staticmethod
    @abstractmethod
    def refitted(u: Floats) -> Floats:
        """Fit each sorted row afresh, and give each time's share of its own fitted Λ."""


class LogLinear(Fit):
    """A fitted rate λ(t) = exp(a + b(t − start)), as `infer.log_linear` returns it.

    Call it like a function to get the rate. It can be passed as the intensity to a sampler, to
    `plot.curve` or to `goodness_of_fit`.

    Attributes
    ----------
    params : (float, float)
        The pair (a, b). The rate is exp(a) at the start of the window, in events per unit time, and
        is multiplied by exp(b) in each unit of time.
    loglik : float
        The log-likelihood of the fit: the sum of log λ over the events, less Λ of the window.
    window : (float, float)
        The start and the stop of the time that was watched.
    times : ndarray
        The sorted times to which it was fitted.

    Notes
    -----
    Lesson 11 fits this model to the explosions in coal mines.

    Examples
    --------
    The best fit expects just as many events as were seen.

    >>> from pplab import infer, mean_count
    >>> fit = infer.log_linear([1, 2, 3, 7], 10)
    >>> round(mean_count(fit, fit.window), 6)
    4.0
    """

    def __call__(self, t: ArrayLike) -> Any:
        """The fitted rate at each of the times `t`.

        Parameters
        ----------
        t : float or array_like
            A time, or an array of times. Outside the window, the same formula is carried on.

        Returns
        -------
        float or ndarray
            The rates, in events per unit time, in the shape of `t`.

        Examples
        --------
        >>> from pplab import infer
        >>> infer.log_linear([1, 2, 3, 7], 10)([0, 10]).round(2).tolist()
        [1.01, 0.1]
        """
        a, b = self.params
        return np.exp(a + b * (np.asarray(t) - self.window[0]))

    @staticmethod
    def refitted(u: Floats) -> Floats:
        """Fit many records afresh, and put each on its own fitted clock, for `goodness_of_fit`.

        Parameters
        ----------
        u : ndarray of shape (records, n)
            A sorted row for each record, with its times as shares of the window.

        Returns
        -------
        ndarray of shape (records, n)
            Λ(u) / Λ(1) for each time, where Λ is the integral of its own row's fit.

        Examples
        --------
        >>> import numpy as np
        >>> from pplab.infer.fits import LogLinear
        >>> LogLinear.refitted(np.array([[0.1, 0.2, 0.3, 0.7]])).round(2).tolist()
        [[0.23, 0.41, 0.55, 0.89]]
        """
        slope = _slope(u.mean(axis=1))[:, None]
        # Time is measured from the busy end of the window. The rate then falls, and exp cannot
        # overflow. The integral of exp(fall × x) from 0 to v is v × exprel(fall × v).
        rising = slope > 0
        v = np.where(rising, 1 - u, u)
        fall = -abs(slope)
        share = v * exprel(fall * v) / exprel(fall)
        return np.where(rising, 1 - share, share)


def _slope(mean: Floats) -> Floats:
    """For each mean, the slope s for which a density ∝ exp(s·u) on [0, 1] has that mean.

    Given the mean of a record's times, this is the maximum-likelihood slope.
    """

    def excess(s: Floats, mean: Floats) -> Floats:
        """The mean of the density with slope s, less the mean that is wanted."""
        steepness = np.clip(abs(s), NEARLY_FLAT, None)
        exact = 0.5 / np.tanh(steepness / 2) - 1 / steepness
        from_middle = np.where(abs(s) < NEARLY_FLAT, abs(s) / 12, exact)
        return 0.5 + np.sign(s) * from_middle - mean

    mean = mean.clip(OFF_THE_END, 1 - OFF_THE_END)
    # The mean lies within 1/|s| of the busy end, so the root is between these two slopes.
    bracket = (-2 / mean, 2 / (1 - mean))
    return elementwise.find_root(excess, bracket, args=(mean,)).x


def log_linear(times: ArrayLike, window: Window) -> LogLinear:
    """Fit a rate that grows or decays exponentially, by maximum likelihood.

    The model is λ(t) = exp(a + b(t − start)), where start is that of the window. The fit has the a
    and b that maximise the log-likelihood Σ log λ(Sᵢ) − Λ. Here the Sᵢ are the times of the events,
    and Λ is the integral of λ over the window.

    Parameters
    ----------
    times : array_like
        The times of the events, in any order. All must lie in the window.
    window : float or (float, float)
        The whole time that was watched, and not just the span of the events: a number T for
        [0, T], or a pair (start, stop).

    Returns
    -------
    LogLinear
        The fit. Its `params` are (a, b), so the rate starts at exp(a) events per unit time, and
        falls if b is below 0. Its `loglik` is the log-likelihood. `fit(t)` is the rate at t, and
        the fit can be passed as an intensity to a sampler or to `goodness_of_fit`.

    Raises
    ------
    ValueError
        If a time lies outside the window, or no event lies strictly inside it.

    Notes
    -----
    Lesson 11 fits this model to the explosions in coal mines, beside a change point.

    Examples
    --------
    These events come early in the window, so b is negative.

    >>> from pplab import infer
    >>> fit = infer.log_linear([1, 2, 3, 7], 10)
    >>> [round(p, 3) for p in fit.params], round(fit.loglik, 3)
    ([0.014, -0.227], -6.901)
    """
    events, (start, stop), u = _prepared(times, window)
    n = len(u)
    length = stop - start
    slope = float(_slope(u.mean(keepdims=True))[0])  # over the whole window: b × length
    # The best a makes Λ = n. It is log(n / length) − log(exprel(slope)), written not to overflow.
    a = np.log(n / length) - max(slope, 0) - np.log(exprel(-abs(slope)))
    loglik = n * a + slope * u.sum() - n
    return LogLinear((float(a), slope / length), float(loglik), (start, stop), events)


class ChangePoint(Fit):
    """A fitted rate that jumps once, as `infer.change_point` returns it.

    Call it like a function to get the rate. The very moment of the change belongs to the busier
    side. It can be passed as the intensity to a sampler, to `plot.curve` or to `goodness_of_fit`.

    Attributes
    ----------
    params : (float, float, float)
        The time of the change, the rate before it, and the rate after it. The rates are in events
        per unit time.
    loglik : float
        The log-likelihood of the fit: the sum of log λ over the events, less Λ of the window.
    window : (float, float)
        The start and the stop of the time that was watched.
    times : ndarray
        The sorted times to which it was fitted.

    Notes
    -----
    Lesson 11 fits this model to the explosions in coal mines.

    Examples
    --------
    >>> from pplab import data, infer
    >>> coal = data.coal()
    >>> when, before, after = infer.change_point(coal.times, coal.window).params
    >>> round(when), round(before, 1), round(after, 1)
    (1890, 3.2, 0.9)
    """

    def __call__(self, t: ArrayLike) -> Any:
        """The fitted rate at each of the times `t`.

        Parameters
        ----------
        t : float or array_like
            A time, or an array of times. Outside the window, the same formula is carried on.

        Returns
        -------
        float or ndarray
            The rates, in events per unit time, in the shape of `t`.

        Examples
        --------
        >>> from pplab import infer
        >>> infer.change_point([1, 2, 3, 4, 5, 14], 20)([5, 6]).round(2).tolist()
        [1.0, 0.07]
        """
        when, before, after = self.params
        since = np.asarray(t) - when
        margin = slack(when, self.window[0])
        # An event at the very moment of the change belongs to the busier side.
        is_earlier = (since <= margin) if before > after else (since < -margin)
        return np.where(is_earlier, before, after)[()]  # [()] gives a number for one time

    @staticmethod
    def refitted(u: Floats) -> Floats:
        """Fit many records afresh, and put each on its own fitted clock, for `goodness_of_fit`.

        Parameters
        ----------
        u : ndarray of shape (records, n)
            A sorted row for each record, with its times as shares of the window.

        Returns
        -------
        ndarray of shape (records, n)
            Λ(u) / Λ(1) for each time, where Λ is the integral of its own row's fit.

        Examples
        --------
        >>> import numpy as np
        >>> from pplab.infer.fits import ChangePoint
        >>> ChangePoint.refitted(np.array([[0.1, 0.2, 0.3, 0.86]])).round(2).tolist()
        [[0.25, 0.5, 0.75, 0.95]]
        """
        best, count, _ = best_change(u)
        when = np.take_along_axis(possible_changes(u, 0, 1), best[:, None], axis=1)
        share = count[:, None] / u.shape[1]  # of the events, and so of Λ, before the change
        before = share * u / when
        after = share + (1 - share) * (u - when) / (1 - when)
        return np.where(u <= when, before, after)


def change_point(times: ArrayLike, window: Window) -> ChangePoint:
    """Fit a rate that jumps once from one constant to another, by maximum likelihood.

    For a given time of change, the best rate on each side is its count over its length. The fit has
    the time that makes the likelihood of those two rates largest.

    Parameters
    ----------
    times : array_like
        The times of the events, in any order. All must lie in the window.
    window : float or (float, float)
        The whole time that was watched, and not just the span of the events: a number T for
        [0, T], or a pair (start, stop).

    Returns
    -------
    ChangePoint
        The fit. Its `params` are (when, rate before, rate after), with the rates in events per unit
        time, and its `loglik` is the log-likelihood. `fit(t)` is the rate at t, and the fit can be
        passed as an intensity to a sampler or to `goodness_of_fit`.

    Raises
    ------
    ValueError
        If a time lies outside the window, or no event lies strictly inside it.

    Notes
    -----
    Lesson 11 fits this model to the explosions in coal mines. A change is always reported, even
    if the rate is constant, so the fit alone is no evidence of one.

    A sliver of time around one event at an end of the window would beat any real change. So each
    side must have 5% of the window, or else ten of the distinct times and a tenth of them all.
    A change at exactly 5% or 95% of the window may really lie nearer that end.

    Examples
    --------
    Five events come in the first 5 units of time, and only one in the other 15.

    >>> from pplab import infer
    >>> fit = infer.change_point([1, 2, 3, 4, 5, 14], 20)
    >>> [round(p, 3) for p in fit.params]
    [5.0, 1.0, 0.067]
    """
    events, (start, stop), u = _prepared(times, window)
    n = len(u)
    # The search takes a row for each record, and here there is just one.
    (best,), (count,), (unit_loglik,) = best_change(u[None, :])
    when = float(possible_changes(events[None, :], start, stop)[0, best])
    before = int(count) / (when - start)
    after = int(n - count) / (stop - when)
    loglik = float(unit_loglik - n * np.log(stop - start))  # from [0, 1] back to the window
    return ChangePoint((when, before, after), loglik, (start, stop), events)


def _prepared(times: ArrayLike, window: Window) -> tuple[Floats, tuple[float, float], Floats]:
    """The sorted times, the window as (start, stop), and the times as shares of the window.

    It is an error if no event lies strictly inside the window.
    """
    start, stop = as_window(window)
    events = as_events("times", times, (start, stop))
    if not ((start < events) & (events < stop)).any():
        raise ValueError(
            f"times has no event strictly inside the window [{start:g}, {stop:g}], so no varying "
            "rate can be fitted: use infer.rate."
        )
    return events, (start, stop), (events - start) / (stop - start)
