"""Is it Poisson?"""

from typing import Any

import numpy as np
from scipy import stats

from pplab.checks import kit
from pplab.checks.answer import Answer
from pplab.checks.kit import values
from pplab.model import RateTable
from pplab.model.arguments import Floats

loglik = 20 * np.log(2) - 20
constant_aic = kit.number(
    2 - 2 * loglik,
    slips={
        "That is the log-likelihood, from which the AIC is made.": loglik,
        "The rate was estimated, so there is a parameter to pay for.": -2 * loglik,
        "The log-likelihood has a second term, for the events that did not come.": 2
        - 40 * np.log(2),
        "Only one parameter was fitted.": 4 - 2 * loglik,
        "Use the likelihood of the times, not the pmf of the count.": 2
        - 2 * stats.poisson.logpmf(20, 20),
        "A better fit must lower the AIC: check the sign.": 2 + 2 * loglik,
    },
    hint="Begin with the estimate of the rate.",
    praise="You found the best rate, its log-likelihood, and the charge for one parameter.",
)


@kit.custom
def dispersion_index(answer: Answer) -> None:
    """It weighs each value by how often it was seen."""

    def right(k: Any, frequencies: Any, ddof: int = 1) -> float:
        counts = np.repeat(k, frequencies)
        return counts.var(ddof=ddof) / counts.mean()

    slips: values.Slips = {
        "Divide the sum of squares by n − 1.": lambda k, f: right(k, f, 0),
        "The frequencies are not the counts: "
        "they say how often each count was seen.": lambda k, f: right(f, 1),
        "Each value must be weighted by how often it was seen.": lambda k, f: right(k, 1),
        "That is the mean over the variance.": lambda k, f: 1 / right(k, f),
    }
    tables = [([0, 1, 2, 3, 4], [109, 65, 22, 3, 1]), ([0, 1, 7], [5, 2, 1]), ([3, 4], [6, 6])]
    values.agrees(
        answer,
        right,
        [(np.array(k), np.array(f)) for k, f in tables],
        slips,
        "Remember that n is the sum of the frequencies.",
    )


@kit.custom
def table_loglik(answer: Answer) -> None:
    """It has both terms, and an empty stretch at rate 0 costs nothing."""

    def logs(times: Floats, edges: Floats, rates: Floats) -> float:
        return np.log(RateTable(edges, rates)(times)).sum()

    def right(times: Floats, edges: Floats, rates: Floats) -> float:
        return logs(times, edges, rates) - float(rates @ np.diff(edges))

    slips: values.Slips = {
        "The data also say that nothing else happened: a term is missing.": logs,
        "Each stretch adds its rate times its length to Λ.": lambda t, e, r: (
            logs(t, e, r) - r.sum()
        ),
        "Λ is subtracted.": lambda t, e, r: 2 * logs(t, e, r) - right(t, e, r),
    }
    records = [
        ([0.5, 1.2, 1.7, 6], [0, 2, 10], [1.5, 0.25]),
        ([], [0, 2, 10], [1.5, 0.25]),
        ([3.5, 3.6, 8.1], [3, 4, 7.5, 9], [2, 0, 0.7]),
    ]
    inputs = [tuple(np.array(part, float) for part in record) for record in records]
    values.agrees(answer, right, inputs, slips, "Which rate is in force at each event?")


@kit.custom
def monte_carlo_pvalue(answer: Answer) -> None:
    """It counts our own record and the ties, so a true model is not rejected too often."""

    def right(observed: float, simulated: Floats) -> float:
        return (1 + np.sum(simulated >= observed)) / (1 + len(simulated))

    slips: values.Slips = {
        "Our own record is one of the records, above the line and below it.": lambda x, others: (
            np.mean(others >= x)
        ),
        "A tie is at least as bad as our record.": lambda x, others: right(x + 1e-9, others),
        "Large values are the bad ones.": lambda x, others: right(-x, -others),
    }
    others = np.array([3.0, 1, 4, 1, 5, 9, 2, 6, 5])
    values.agrees(answer, right, [(5.5, others), (5, others), (10, others), (0, others)], slips)
