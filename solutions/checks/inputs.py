"""Parts from which the sheets build random inputs for the functions that take no `rng`.

Their numbers are whole quarters. Those are easy to read in a message, often tie, and add up without
the errors of floats, so that two right methods cannot disagree about a tie.
"""

from typing import Any

import numpy as np

from pplab.model.arguments import Floats

from .samplers import Rng


def how_many(least: int, most: int, rng: Rng) -> int:
    """A whole number from `least` to `most`."""
    return int(rng.integers(least, most + 1))


def quarters(n: Any, most: float, rng: Rng) -> Floats:
    """An array of n numbers, or of the shape n, each above 0 and at most `most`."""
    return rng.integers(1, int(4 * most) + 1, n) / 4


def quarter(most: float, rng: Rng) -> float:
    """One such number."""
    return float(quarters(1, most, rng)[0])


def path(n: int, T: float, rng: Rng) -> Floats:
    """n different times in (0, T], sorted."""
    return np.sort(1 + rng.choice(int(4 * T), n, replace=False)) / 4


def paths(n: int, T: float, rng: Rng) -> list[Floats]:
    """n short paths, some of which may be empty."""
    return [path(how_many(0, 4, rng), T, rng) for _ in range(n)]


def rate_table(rng: Rng) -> tuple[Floats, Floats]:
    """Edges from 0, and a rate for each stretch. Some rates may be 0, but not all."""
    n = how_many(1, 5, rng)
    rates = quarters(n, 4, rng)
    rates[rng.permutation(n)[: how_many(0, n - 1, rng)]] = 0
    return np.append(0, path(n, 8, rng)), rates
