"""The gamma posterior for a rate, and highest-density intervals (lesson 10)."""

from __future__ import annotations

from typing import Any

from scipy import optimize, stats

from pplab.model.arguments import as_array, as_fraction, as_nonnegative, as_whole, shown

TAIL_TOLERANCE = 1e-12  # how closely `hdi` seeks the best probability to leave below its interval


def posterior(n: int, exposure: float, *, prior: tuple[float, float]) -> Any:
    """The Bayesian posterior for a constant rate, from a count and a gamma prior.

    Suppose that your belief about the rate is Gamma(a, b), with shape a and rate b, so that its
    mean is a / b. After n events in a time t, Bayes' rule turns that into Gamma(a + n, b + t). The
    prior therefore counts as a earlier events in a time b.

    Parameters
    ----------
    n : int
        The number of events that were seen, 0 or more.
    exposure : float
        The whole time t that was watched, with or without events.
    prior : (float, float)
        The shape a and the rate b of the prior. The second is a rate and never a scale, although
        SciPy's `gamma` takes the scale 1 / b. Either may be 0, if a + n and b + t are above 0.

    Returns
    -------
    frozen scipy.stats.gamma
        The law of the rate, in events per unit time. Use its `mean()`, `pdf(x)`, `cdf(x)` and
        `rvs(size)`, or pass it to `hdi`.

    Raises
    ------
    ValueError
        If a + n or b + t is 0, which leaves no proper posterior, or if there are events in no time.

    Notes
    -----
    Lesson 10 derives the posterior, and compares it with the confidence interval.

    Examples
    --------
    The prior's mean is 5/3, and the data say 12/10. The posterior's mean, 17/13, lies between them.

    >>> from pplab import infer
    >>> belief = infer.posterior(12, 10, prior=(5, 3))
    >>> round(float(belief.mean()), 4)
    1.3077
    """
    pair = as_array("prior", prior)
    if pair.shape != (2,) or (pair < 0).any():
        raise ValueError(f"prior = {shown(prior)}: pass (shape, rate), neither of them negative.")
    shape = pair[0] + as_whole("n", n)
    rate = pair[1] + as_nonnegative("exposure", exposure)
    if n > 0 and exposure == 0:
        raise ValueError(f"exposure = 0 cannot hold n = {n} events: pass the time watched.")
    if shape == 0 or rate == 0:
        raise ValueError(
            f"prior = {shown(prior)} with n = {n} and exposure = {exposure} leaves no proper "
            "posterior: give the prior a positive shape and rate."
        )
    return stats.gamma(shape, scale=1 / rate)


def hdi(distribution: Any, mass: float) -> tuple[float, float]:
    """The shortest interval that holds a given share of a continuous distribution.

    For a density with a single peak, this is the highest-density interval (HDI): the density is
    higher everywhere inside it than anywhere outside. If the law is skewed, the interval leaves out
    more probability on one side than on the other.

    Parameters
    ----------
    distribution : frozen SciPy distribution
        A continuous law with its parameters filled in, such as `stats.gamma(3)` or the result of
        `posterior`.
    mass : float
        The probability that the interval holds, strictly between 0 and 1. Write 95% as 0.95.

    Returns
    -------
    (float, float)
        The low end and the high end, in the units of the distribution.

    Raises
    ------
    TypeError
        If the distribution is discrete, or is an array of samples.

    Notes
    -----
    Lesson 10 uses the HDI to sum up the posterior for a rate.

    Examples
    --------
    >>> from pplab import infer
    >>> belief = infer.posterior(12, 10, prior=(5, 3))
    >>> [round(end, 4) for end in infer.hdi(belief, 0.89)]
    [0.8003, 1.7934]

    An exponential density is highest at 0, so its interval starts there.

    >>> from scipy import stats
    >>> [round(end, 2) for end in infer.hdi(stats.expon(), 0.95)]
    [0.0, 3.0]
    """
    if not (hasattr(distribution, "ppf") and hasattr(distribution, "pdf")):
        raise TypeError(
            f"distribution = {shown(distribution)} has no density and quantiles: pass a frozen "
            "continuous SciPy distribution, such as posterior() returns."
        )
    spare = 1 - as_fraction("mass", mass)  # the probability to leave out, on both sides together

    def ends(below: float) -> tuple[float, float]:
        """The interval that has the probability `below` under it, and the rest of `spare` over."""
        return float(distribution.ppf(below)), float(distribution.isf(spare - below))

    def width(below: float) -> float:
        low, high = ends(below)
        return high - low

    search = optimize.minimize_scalar(width, bounds=(0, spare), options={"xatol": TAIL_TOLERANCE})
    # The search never tries its own limits, and a density may peak at an end of its support.
    return ends(min([0, spare, search.x], key=width))
