"""The gamma posterior for a rate, and highest-density intervals (lesson 10)."""

from typing import Any

from scipy import optimize, stats

from pplab.model.arguments import as_array, as_fraction, as_nonnegative, as_whole, shown


def posterior(n: int, exposure: float, *, prior: tuple[float, float]) -> Any:
    """The law of the rate after n events in a time `exposure`, as a frozen SciPy gamma.

    `prior` is (a, b), the shape and the *rate* of a gamma. The posterior is Gamma(a + n, b + t).

    >>> round(float(posterior(12, 10, prior=(5, 3)).mean()), 4)
    1.3077
    """
    pair = as_array("prior", prior)
    if pair.shape != (2,) or (pair < 0).any():
        raise ValueError(f"prior = {shown(prior)}: pass (shape, rate), neither of them negative.")
    shape = pair[0] + as_whole("n", n)
    rate = pair[1] + as_nonnegative("exposure", exposure)
    if n and not exposure:
        raise ValueError(f"exposure = 0 cannot hold n = {n} events: pass the time watched.")
    if not (shape and rate):
        raise ValueError(
            f"prior = {shown(prior)} with n = {n} and exposure = {exposure} leaves no proper "
            "posterior: give the prior a positive shape and rate."
        )
    return stats.gamma(shape, scale=1 / rate)


def hdi(distribution: Any, mass: float) -> tuple[float, float]:
    """The shortest interval that holds `mass` of a continuous distribution.

    For a density with a single peak that is the highest-density interval.

    >>> [round(end, 4) for end in hdi(posterior(12, 10, prior=(5, 3)), 0.89)]
    [0.8003, 1.7934]
    """
    if not (hasattr(distribution, "ppf") and hasattr(distribution, "pdf")):
        raise TypeError(
            f"distribution = {shown(distribution)} has no density and quantiles: pass a frozen "
            "continuous SciPy distribution, such as posterior() returns."
        )
    spare = 1 - as_fraction("mass", mass)

    def ends(below: float) -> tuple[float, float]:
        return float(distribution.ppf(below)), float(distribution.isf(spare - below))

    def width(below: float) -> float:
        low, high = ends(below)
        return high - low

    best = optimize.minimize_scalar(width, bounds=(0, spare), options={"xatol": 1e-12}).x
    return ends(min([0, spare, best], key=width))  # a density may peak at an end of its support
