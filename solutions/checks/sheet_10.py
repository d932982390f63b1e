"""Estimating the rate."""

import numpy as np

from pplab.model.arguments import Floats, Integers
from pplab_checker import kit
from pplab_checker.answer import Answer, Wrong
from pplab_checker.feedback import beside
from pplab_checker.kit import values
from pplab_checker.kit.slips import one_of
from pplab_checker.results import parts_of

from .inputs import how_many, quarter, quarters
from .samplers import Rng

silent_hour = kit.number(
    (13 / 14) ** 17,
    slips={
        "That treats one estimate as the known rate. Average over the posterior.": [
            np.exp(-rate) for rate in (17 / 13, 16 / 13, 1.2)
        ],
        "That is the prediction from the prior, before the data.": [(3 / 4) ** 5, np.exp(-5 / 3)],
        "That leaves out the prior.": [(10 / 11) ** 12, (10 / 11) ** 13],
        "That is for ten more hours, and we want one.": (13 / 23) ** 17,
        "The shape and the rate have changed places.": [(17 / 18) ** 13, (15 / 16) ** 15],
        "The hours of the watch add to the rate of the prior.": [(3 / 4) ** 17, (4 / 5) ** 17],
        "The calls add to the shape of the prior.": (13 / 14) ** 5,
        "The posterior's shape is a + n, and its rate is b + t.": [
            (13 / 14) ** 16,
            (12 / 13) ** 17,
        ],
        "The prior's 3 is a rate, and not a scale.": (31 / 34) ** 17,
        "The two probabilities in the negative binomial are swapped.": (1 / 14) ** 17,
        "That is the posterior mean of the rate, and we want a probability.": 17 / 13,
    },
    hint="Which law has a future count?",
    praise="That is right. It is the chance of silence, averaged over the posterior.",
)

gamma_posterior = kit.function(
    lambda a, b, n, t: (a + n, b + t),
    inputs=[(5, 3, 12, 10), (0.5, 0.1, 0, 2.5), (2, 7, 0, 0), (1.5, 60, 340, 1440)],
    random_input=lambda rng: (
        quarter(5, rng),
        quarter(5, rng),
        how_many(0, 9, rng),
        quarter(9, rng),
    ),
    slips={
        "The second number is a scale, where we want a rate.": [
            lambda a, b, n, t: (a + n, 1 / (b + t)),
            lambda a, b, n, t: (a + n, b / (1 + b * t)),
        ],
        "The prior's b is a rate, and not a scale.": lambda a, b, n, t: (a + n, 1 / b + t),
        "The shape is a number of events, and the rate a length of time.": [
            lambda a, b, n, t: (a + t, b + n),
            lambda a, b, n, t: (a + n, b + n),
        ],
        "The shape comes first.": lambda a, b, n, t: (b + t, a + n),
        "The rate grows by the length of the watch.": [
            lambda a, b, n, t: (a + n, b + 1),
            lambda a, b, n, t: (a + n, b - t),
            lambda a, b, n, t: (a + n, b + n * t),
        ],
        "The power of λ in a gamma density is the shape minus 1.": [
            lambda a, b, n, t: (a + n - 1, b + t),
            lambda a, b, n, t: (a + n + 1, b + t),
        ],
        "That is the update for coin tosses. Here there are no failures to count.": (
            lambda a, b, n, t: (a + n, b + t - n)
        ),
        "When powers multiply, their exponents add.": [
            lambda a, b, n, t: (a * n, b * t),
            lambda a, b, n, t: (a + n, b * t),
        ],
        "That is the posterior mean. Return the pair (shape, rate).": lambda a, b, n, t: (
            (a + n) / (b + t)
        ),
    },
    hint="Multiply the prior density by the likelihood.",
    praise="Events add to the shape, and time adds to the rate.",
)


def _random_watches(rng: Rng) -> tuple[Integers, Floats]:
    n = how_many(1, 5, rng)
    return np.append(rng.integers(0, 9, n - 1), how_many(5, 20, rng)), quarters(n, 3, rng)


pooled_rate = kit.function(
    lambda n, t: n.sum() / t.sum(),
    inputs=[
        (np.array(n), np.array(t, float))
        for n, t in [([12, 3], [10, 0.5]), ([4, 0, 9], [2, 6, 3.5]), ([0, 0], [1, 2]), ([7], [4])]
    ],
    random_input=_random_watches,
    tolerance=1e-3,  # the likelihood is flat at its top, so some of SciPy's optimisers stop early
    slips={
        "That is the mean of the separate estimates, which gives a short watch as much say as a "
        "long one.": lambda n, t: np.mean(n / t),
        "Those are the separate estimates, or their sum. Pool the counts and the lengths first.": [
            np.divide,
            lambda n, t: np.sum(n / t),
        ],
        "A watch that saw nothing is evidence too.": lambda n, t: n.sum() / t[n > 0].sum(),
        "That is the mean gap, not the rate: the fraction is upside down.": lambda n, t: (
            t.sum() / n.sum()
        ),
        "Divide the total count by the total time, and not by the number of watches.": [
            lambda n, t: n.mean(),
            lambda n, t: n.sum() / t.mean(),
            lambda n, t: n.mean() / t.sum(),
        ],
        "It is each watch's estimate that is weighted, and its weight is its length.": [
            lambda n, t: n @ t / t.sum(),
            lambda n, t: np.average(n / t, weights=n),
        ],
    },
    hint="Multiply the likelihoods of the watches.",
    praise="Several windows are as good as one long one.",
)


def _widths(draws: Floats, k: int) -> Floats:
    """Of all the intervals that hold k draws."""
    ordered = np.sort(draws)
    return ordered[k - 1 :] - ordered[: len(ordered) - k + 1]


def _signs(draws: Floats, mass: float, result: object) -> set[str]:
    """What stands out in a result. Conventions differ by a draw, so no wrong version would fit."""
    parts = parts_of(result)
    if len(parts) != 1:
        return set()
    k, ends = round(mass * len(draws)), parts[0].ravel()
    if len(ends) != 2:
        is_width = len(ends) == 1 and np.isclose(ends[0], _widths(draws, k).min(), 0.02)
        return {"That is the width. Return the two ends."} if is_width else set()
    low, high = ends
    below, above = np.sum(draws < low), np.sum(draws > high)
    enough = abs(len(draws) - below - above - k) <= 2
    places = np.flatnonzero(np.isin(draws, ends))
    signs = {
        "That interval leaves equal tails, which the shortest one need not.": (
            enough and abs(below - above) <= 2
        ),
        "That is the first of the intervals to try. Compare the widths of them all.": (
            enough and below == 0
        ),
        "That is the last of the intervals to try, and here the widest. Keep the best width so "
        "far, and look for the smallest.": enough and above <= 1,
        "That is symmetric about the mean, as for a normal law. Work from the sorted draws.": (
            np.isclose(low + high, 2 * draws.mean())
        ),
        "Those ends are k places apart in the draws as they came. Sort the draws first.": (
            len(places) == 2 and abs(np.ptp(places) - k) <= 1
        ),
        "Those are positions in the sorted draws. Return the draws that stand there.": (
            low % 1 == 0 and abs(high - low - k) <= 1
        ),
        "It holds the share 1 − mass of the draws, and should hold `mass`.": (
            abs(below + above - k) <= 2
        ),
        "Each tail holds 1 − mass. The two together should, and they need not be equal.": (
            max(abs(below + k - len(draws)), abs(above + k - len(draws))) <= 2
        ),
    }
    return {advice for advice, seen in signs.items() if seen}


def _few_draws(rng: Rng) -> tuple[Floats, float]:
    """Skewed either way, so that the shortest interval often lies at an end."""
    draws = rng.choice([-1, 1]) * rng.exponential(10, 20).round(3)
    return draws, float(rng.choice([0.25, 0.5, 0.75]))


@kit.custom
def shortest_interval(answer: Answer) -> None:
    """It finds the shortest interval, for skewed draws too."""
    laws = [(2, 0.89), (17, 0.95), (0.8, 0.5)]
    inputs = [(answer.rng.gamma(shape, 1 / 13, 2000), mass) for shape, mass in laws]
    try:
        for draws, mass in inputs + values.random_inputs(_few_draws):
            _is_shortest(answer, draws, mass)
    except Wrong as wrong:
        if wrong.fault in ("wrong value", "wrong type or shape"):
            found = [_signs(*given, answer.probe(*given)) for given in inputs]
            wrong.cause = one_of(sorted(set.intersection(*found)))
            wrong.look = "Sort the draws, and try every start for an interval of k of them."
        raise


def _is_shortest(answer: Answer, draws: Floats, mass: float) -> None:
    low, high = values.numbers(answer, answer(draws, mass), "the pair (low, high)", (2,))
    inside = np.sum((low - 5e-7 <= draws) & (draws <= high + 5e-7))  # the ends may be rounded
    needed = round(mass * len(draws))
    gave = f"{answer.last_call} gave ({low:.4g}, {high:.4g})"
    if inside < needed - 1 or np.sum((low <= draws) & (draws <= high)) > needed + 2:
        seen, right = beside(inside / len(draws), mass, "%")
        raise Wrong("wrong value", f"{gave}, which holds {seen} of the draws, not {right}.")
    # A draw more or less is a matter of convention, and so is an end that lies between two draws.
    ends_are_draws = all(abs(draws - end).min() <= 5e-7 for end in (low, high))
    best = _widths(draws, inside if ends_are_draws else needed + 1).min()
    if high - low > best + 1e-6:
        seen, right = beside(high - low, best)
        raise Wrong(
            "wrong value",
            f"{gave}. It is {seen} wide, and an interval of width {right} holds enough draws too.",
        )
