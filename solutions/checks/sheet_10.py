"""Estimating the rate."""

import numpy as np

from pplab.checks import kit
from pplab.checks.answer import Answer, Wrong
from pplab.checks.kit import values
from pplab.model.arguments import Floats

silent_hour = kit.number(
    (13 / 14) ** 17,
    slips={
        "That treats the posterior mean as the known rate. Average over the posterior.": np.exp(
            -17 / 13
        ),
        "That treats the estimate as the known rate. Average over the posterior.": np.exp(-1.2),
        "That is the prediction from the prior, before the data.": (3 / 4) ** 5,
        "That leaves out the prior.": (10 / 11) ** 12,
    },
    hint="Which law has a future count?",
    praise="You averaged the chance of silence over the posterior.",
)


@kit.custom
def gamma_posterior(answer: Answer) -> None:
    """Events add to the shape, and time adds to the rate."""
    slips: values.Slips = {
        "The second number is a scale, where we want a rate.": lambda a, b, n, t: (
            a + n,
            1 / (b + t),
        ),
        "The shape is a number of events, and the rate a length of time.": lambda a, b, n, t: (
            a + t,
            b + n,
        ),
        "The shape comes first.": lambda a, b, n, t: (b + t, a + n),
        "The length of the watch matters.": lambda a, b, n, t: (a + n, b + 1),
        "The power of λ in a gamma density is the shape minus 1.": lambda a, b, n, t: (
            a + n - 1,
            b + t,
        ),
    }
    inputs = [(5, 3, 12, 10), (0.5, 0.1, 0, 2.5), (2, 7, 0, 0), (1.5, 60, 340, 1440)]
    values.agrees(answer, lambda a, b, n, t: (a + n, b + t), inputs, slips)


@kit.custom
def pooled_rate(answer: Answer) -> None:
    """Several windows are as good as one long one."""
    slips: values.Slips = {
        "That gives a short watch as much say as a long one.": lambda n, t: np.mean(n / t),
        "A watch that saw nothing is evidence too.": lambda n, t: n.sum() / t[n > 0].sum(),
        "That is the mean gap, not the rate.": lambda n, t: t.sum() / n.sum(),
    }
    watches = [([12, 3], [10, 0.5]), ([4, 0, 9], [2, 6, 3.5]), ([0, 0], [1, 2]), ([7], [4])]
    inputs = [(np.array(n), np.array(t, float)) for n, t in watches]
    hint = "Multiply the likelihoods of the watches."
    values.agrees(answer, lambda n, t: n.sum() / t.sum(), inputs, slips, hint)


@kit.custom
def shortest_interval(answer: Answer) -> None:
    """It finds the shortest interval, for skewed draws too."""

    def width(ordered: Floats, k: int) -> float:
        return float((ordered[k - 1 :] - ordered[: len(ordered) - k + 1]).min())

    for shape, mass in [(2, 0.89), (17, 0.95), (0.8, 0.5)]:
        draws = answer.rng.gamma(shape, 1 / 13, 2000)
        low, high = values.numbers(answer, answer(draws, mass), "the pair (low, high)", (2,))
        inside, needed = np.sum((low <= draws) & (draws <= high)), round(mass * len(draws))
        best = width(np.sort(draws), needed + 1)  # a draw more or less is a matter of convention
        gave = f"{answer.last_call} gave ({low:.4g}, {high:.4g})"
        if not needed - 1 <= inside <= needed + 2:
            message = f"{gave}, which holds {inside / len(draws):.1%} of the draws, not {mass:.0%}."
            raise Wrong(
                "wrong value", f"{message} Its ends are two of the draws, taken in sorted order."
            )
        if high - low > best * (1 + 1e-9):
            raise Wrong(
                "wrong value",
                f"{gave}. It holds enough draws, but so does an interval of width {best:.4g}. "
                "The shortest interval need not leave equal tails.",
            )
