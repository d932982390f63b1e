"""Conditional counts."""

from typing import Any

import numpy as np
from scipy import stats

from pplab import simulate
from pplab.checks import kit
from pplab.checks.answer import Answer, Wrong
from pplab.checks.kit import cases, laws, processes, values
from pplab.model.arguments import Floats

two_and_two = kit.number(
    stats.multinomial.pmf([2, 2, 2], 6, [0.2, 0.6, 0.2]),
    slips={
        "Given the total, the two hours are not independent.": stats.binom.pmf(2, 6, 0.2) ** 2,
        "That ignores what we know about the total.": stats.poisson.pmf(2, 1.5) ** 2,
        "That is one way to share out the six patients. How many are there?": 0.2**4 * 0.6**2,
        "That is the condition on one of the hours alone.": stats.binom.pmf(2, 6, 0.2),
    },
    hint="Cut the shift into three stretches.",
    praise="Given the total, the counts in the three stretches are multinomial.",
)


@kit.custom
def conditional_pmf(answer: Answer) -> None:
    """It keeps the right paths, and gives a share for every count from 0 to k."""

    def tally(paths: Any, t: float, k: int, side: Any = "right", length: bool = True) -> Floats:
        counts = [np.searchsorted(S, t, side) for S in paths if len(S) == k]
        return np.bincount(counts, minlength=(k + 1) * length) / len(counts)

    slips: values.Slips = {
        "Divide by the number of paths that you kept, "
        "not by the number of all paths.": lambda paths, t, k: (
            tally(paths, t, k) * np.mean([len(S) == k for S in paths])
        ),
        "Those are numbers of paths, where we want shares.": lambda paths, t, k: (
            tally(paths, t, k) * np.sum([len(S) == k for S in paths])
        ),
        "The array needs all k + 1 entries, "
        "even if the last counts never occur.": lambda paths, t, k: tally(
            paths, t, k, length=False
        ),
        "An arrival at exactly t counts.": lambda paths, t, k: tally(paths, t, k, "left"),
    }
    small = [np.array(S) for S in ([0.5, 2, 4], [3.0], [1.0, 3, 4], [], [2.5, 3, 4], [0.2, 2, 3])]
    many = list(simulate.by_interarrivals(1.5, 5, size=400, rng=answer.rng))
    inputs = [(small, 1.5, 3), (small, 1, 3), (small, 2, 0), (many, 1, 8), (many, 4, 6)]
    hint = "Use only the paths with exactly k arrivals, and count in them: no formula is needed."
    values.agrees(answer, tally, inputs, slips, hint)


@kit.custom
def fill_in(answer: Answer) -> None:
    """It keeps every count, and within each interval the times are independent and uniform."""
    edges, counts = np.array([2, 3, 4.5, 5, 9]), np.array([3, 0, 1, 36])

    def read(answer: Answer, result: Any) -> Floats:
        S = cases.times(answer, result)
        seen = np.diff(np.searchsorted(S, edges, side="right"))
        if len(S) != counts.sum() or (seen != counts).any():
            raise Wrong(
                "wrong counts",
                f"{answer.last_call} gave {len(S)} times, with {seen.tolist()} in the intervals. "
                "The counts are known, so each interval must get exactly its own.",
            )
        return S

    laws.uses_its_rng(answer, lambda rng: read(answer, answer(edges, counts, rng)))
    runs = np.array([read(answer, answer(edges, counts, answer.rng)) for _ in range(3000)])
    for i in (0, 3):
        start, stop, first = edges[i], edges[i + 1], counts[:i].sum()
        note = f", and looked at the times in ({start:g}, {stop:g}], measured from {start:g}"
        cumulative = np.poly1d([counts[i] / (stop - start), 0])
        case = processes.on_line((), cumulative, stop - start, len(runs), note)
        points = runs[:, first : first + counts[i]].reshape(-1, 1) - start
        draws = cases.Draws(case, np.full(len(runs), counts[i]), points)
        with processes.explained(answer, draws, lambda _: {}):
            processes.independent_points(answer, draws)
