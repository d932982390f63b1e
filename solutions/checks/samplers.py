"""Parts from which the sheets build right and wrong samplers, and signs that they look for."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab_checker.kit import processes
from pplab_checker.kit.cases import Causes, Draws

Rng = np.random.Generator


def uniform(n: int, start: float, stop: float, rng: Rng) -> Floats:
    return np.sort(start + (stop - start) * rng.random(n))


def scattered(mean: float, start: float, stop: float, rng: Rng) -> Floats:
    return uniform(rng.poisson(mean), start, stop, rng)


def renewal(gaps: Callable[[int], Any], T: float) -> Floats:
    """The running totals up to T of `gaps(n)`, which draws n gaps."""
    S = np.cumsum(gaps(64))
    while S[-1] <= T and len(S) < 10**6:
        S = np.append(S, S[-1] + np.cumsum(gaps(len(S))))
    return S[S <= T]


def stepwise(gap: Callable[[float], float], T: float) -> Floats:
    """The same, where each gap is drawn as `gap(t)` at the time t of the arrival before."""
    times = [0.0]
    while times[-1] <= T:
        times.append(times[-1] + gap(times[-1]))
    return np.array(times[1:-1])


def shortcuts(draws: Draws) -> Causes:
    """Two shortcuts that come in any size, so that no one wrong sampler can stand for them."""
    most, law = draws.counts.max(), stats.poisson(draws.case.mean)
    _, cdf = draws.case.quantities["arrival time"]
    early = np.quantile(draws.points, 0.2)
    at_most = draws.counts == most
    capped = (
        at_most.mean() > 1.2 * law.pmf(most)
        and at_most.sum() >= 15
        and draws.share_is(law.sf(most - 1), at_most)
        and draws.mean_is(draws.case.mean * cdf(early), high=early)
    )
    ties = (np.diff(draws.points[:, 0]) == 0) & (np.diff(draws.run) == 0)
    return {
        f"No path has more than {most:,} arrivals, and too many have just that number. Something "
        "caps them, as when a batch of gaps runs out.": capped,
        "No step holds two arrivals, as with one coin per time step. That is only an "
        "approximation, however short the step.": processes.grid_step(draws) and not ties.any(),
    }
