"""How far records are from uniform, and how one record ranks among simulated ones."""

import numpy as np

from pplab.infer.conclusions import Component
from pplab.model.arguments import Floats

KINDS = ("trend", "gaps", "local gaps")  # the columns of `departures`
# A shorter stretch is less disturbed by a change of rate, but leaves fewer gaps to compare.
GAPS_A_STRETCH = 20
LEAST_GAP = 1e-300  # so that a stretch of tied times does not give 0 / 0
ROUNDING = 1e-9  # a statistic that varies less than this among the records is constant


def departures(u: Floats) -> Floats:
    """Three measures of unevenness for each sorted row of times in [0, 1], as three columns.

    The first is the log of the Cramér–von Mises distance from the uniform law, which sees a trend.
    The second is the unevenness of all the gaps. The third is the unevenness of the gaps within
    short stretches, from which a slow change of rate cancels.
    """
    n = u.shape[1]
    evenly_spaced = (np.arange(n) + 0.5) / n
    cramer_von_mises = 1 / (12 * n) + ((u - evenly_spaced) ** 2).sum(axis=1)

    gaps = np.diff(u, prepend=0, append=1, axis=1).clip(LEAST_GAP)
    roots = np.sqrt(gaps)
    spread = -roots.sum(axis=1)  # least when all the gaps are equal

    stretches = max(1, (n + 1) // GAPS_A_STRETCH)
    first_gaps = np.linspace(0, n + 1, stretches, endpoint=False).astype(int)
    root_sums = np.add.reduceat(roots, first_gaps, axis=1)
    lengths = np.add.reduceat(gaps, first_gaps, axis=1)
    local_spread = -(root_sums / np.sqrt(lengths)).sum(axis=1)  # as if each stretch had length 1
    return np.column_stack([np.log(cramer_von_mises), spread, local_spread])


def pvalues(columns: dict[str, Floats], records: int) -> tuple[float, dict[str, Component]]:
    """The p-value of our record's worst departure, and a test of each kind of departure.

    Each column has one statistic for each of the `records`, with ours first. A column that is the
    same for them all can tell nothing, and gets no test.
    """
    tests = {}
    worst = np.full(records, -np.inf)
    for name, column in columns.items():
        if np.ptp(column) > ROUNDING:
            score = (column - column.mean()) / column.std()
            # Too little trend is no fault, but the other statistics can be too low or too high.
            badness = score if name == "trend" else abs(score)
            tests[name] = Component(float(score[0]), _share_as_bad(badness))
            worst = np.maximum(worst, badness)
    return _share_as_bad(worst), tests


def _share_as_bad(badness: Floats) -> float:
    """The share of all records that are at least as bad as the first, which counts as one."""
    return float(np.mean(badness >= badness[0]))
