"""Problem set 1: constant rates."""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from scipy import integrate, stats

from pplab.model.arguments import Floats
from pplab_checker import kit
from pplab_checker.kit.laws import likely_range

from .quantities import Cap, from_pmf, random_number, successes
from .samplers import Rng, renewal, scattered


def _from_tail(tail: Any) -> Any:
    """The law on 0, 1, 2, ... for which `tail[n]` is the probability of more than n."""
    return from_pmf(-np.diff(tail, prepend=1, append=0))


def _binomial_plus_poisson(k: int, share: float, mean: float) -> Any:
    counts = np.arange(80)
    return from_pmf(np.convolve(stats.binom.pmf(counts, k, share), stats.poisson.pmf(counts, mean)))


ONLY_PARCELS = "That counts only the customers with a parcel."
NO_PARCELS = "That leaves out the customers with a parcel."

post_office_variance = kit.number(
    7 * 3 / 16 + 1.5,
    slips={
        "That is the mean. Given the parcels, the count is no longer Poisson.": 3.25,
        "That makes no use of the seven parcels.": 2.5,
        ONLY_PARCELS: 7 * 3 / 16,
        NO_PARCELS: 1.5,
        "Those without a parcel come at only a share of the full rate.": 7 * 3 / 16 + 2.5,
        "It is the share 0.6 that has no parcel.": 7 * 3 / 16 + 1,
        "That counts those without a parcel over both hours.": 7 * 3 / 16 + 6,
        "That fixes the number of all the customers, and only that of the parcels is known.": [
            n * 3 / 16 for n in (10, 13, 17.5)
        ],
        "That is the standard deviation.": 2.8125**0.5,
    },
    hint="Treat those with a parcel and those without one separately.",
    praise="That is right. The two kinds of customer are independent, so their variances add.",
)

post_office_quiet = kit.number(
    np.exp(-1.5) * (2.5 * 0.75**7 + 1.75 * 0.75**6),
    slips={
        "That makes no use of the seven parcels.": stats.poisson.cdf(1, 2.5),
        "That has the right mean, but the count is not Poisson: see (a).": stats.poisson.cdf(
            1, 3.25
        ),
        ONLY_PARCELS: stats.binom.cdf(1, 7, 0.25),
        NO_PARCELS: stats.poisson.cdf(1, 1.5),
        "That allows one customer of each kind, which makes two.": (
            stats.binom.cdf(1, 7, 0.25) * stats.poisson.cdf(1, 1.5)
        ),
        "That is for exactly one customer. There may also be none.": (
            _binomial_plus_poisson(7, 0.25, 1.5).pmf(1)
        ),
        "That is for no customer. There may also be one.": np.exp(-1.5) * 0.75**7,
        "That is the chance of no parcel in the first half hour, which is only a part of the "
        "working.": 0.75**7,
        "Those without a parcel come at the share 0.6 of the full rate.": [
            _binomial_plus_poisson(7, 0.25, mean).cdf(1) for mean in (1, 2.5)
        ],
        "That fixes the number of all the customers, and only that of the parcels is known.": [
            stats.binom.cdf(1, n, 0.25) for n in (10, 13)
        ],
    },
    hint="List the ways in which the two kinds of customer can add up to 0 or 1.",
    praise="That is right. The count is a binomial one plus an independent Poisson one.",
)


def _post_office(
    rate: float,
    p: float,
    k: int,
    t: float,
    T: float,
    rng: Rng,
    *,
    parcels: Callable[..., int] = lambda k, share, rng: np.sum(rng.random(k) < share),
    others: Callable[..., float] = lambda rate, p, t, T: (1 - p) * rate * t,
) -> int:
    """`others` gives the mean number of customers without a parcel."""
    return parcels(k, t / T, rng) + rng.poisson(others(rate, p, t, T))


def _at_least_k(rate: float, p: float, k: int, t: float, T: float, rng: Rng) -> int:
    while (parcels := rng.poisson(p * rate * T)) < k:
        pass
    return _post_office(rate, p, parcels, t, T, rng)


post_office_count = random_number(
    _post_office,
    law=lambda rate, p, k, t, T: _binomial_plus_poisson(k, t / T, (1 - p) * rate * t),
    inputs=[(3, 0.4, 5, 1.2, 3), (0.5, 0.8, 3, 3, 4)],
    edge_cases={"There may be no parcels.": (2, 0.2, 0, 1, 3), "t may equal T.": (2, 0.7, 3, 2, 2)},
    far_inputs={
        "grid": (2e4, 0.25, 2, 3e-4, 4e-4),
        "window": (0.002, 0.25, 2, 3000, 4000),
        "batch": (0.3, 0.1, 0, 1.4, 1.5),
    },
    caps=[
        # At most 2 parcels, and a Poisson count with the mean 11,398.
        Cap((6000, 0.0002, 2, 1.9, 2), likely=(10_800, 12_000)),
        # One day in 3,500 has so many parcels, which outlasts a limit on the tries.
        Cap((1, 0.9, 7, 1.4, 1.4), likely=(7, 13), runs=2),
    ],
    what="number of customers",
    slips={
        "That is the count with no condition. Exactly k parcels must come by T.": (
            lambda rate, p, k, t, T, rng: rng.poisson(rate * t)
        ),
        "That keeps the days with k parcels or more, and we want exactly k.": _at_least_k,
        ONLY_PARCELS: partial(_post_office, others=lambda *_: 0),
        NO_PARCELS: partial(_post_office, parcels=lambda *_: 0),
        "That counts all k parcels, and some of them come after t.": partial(
            _post_office, parcels=lambda k, share, rng: k
        ),
        "Given their total, the parcels up to t are not a Poisson count.": partial(
            _post_office, parcels=lambda k, share, rng: rng.poisson(k * share)
        ),
        "Those without a parcel come at the share 1 − p of the full rate.": [
            partial(_post_office, others=lambda rate, p, t, T: rate * t),
            partial(_post_office, others=lambda rate, p, t, T: p * rate * t),
        ],
        "Those without a parcel are counted up to T, where we want them up to t.": partial(
            _post_office, others=lambda rate, p, t, T: (1 - p) * rate * T
        ),
    },
    hint="Look at each kind of customer alone. Which of them does the condition concern?",
    praise="Its count has the right conditional law, early and late in the window.",
)

source_true_rate = kit.number(
    12 / (1 - 12 * 0.05),
    slips={
        "That is the rate of the clicks. More particles arrive than are recorded.": 12,
        "That is the rate of clicks from a source of rate 12. Here 12 is the rate of clicks.": [
            12 / 1.6,
            12 * np.exp(-0.6),
        ],
        "The particles lost in a dead time come at the true rate, not at 12 a second.": 12 * 1.6,
        "That divides by the share of the time for which the counter is dead, not live.": 12 / 0.6,
        "That multiplies by the share of live time, and so makes the rate smaller.": 12 * 0.4,
        "That is the mean gap between particles, and we want their rate.": 1 / 30,
        "That is the rate of the lost particles alone.": 18,
    },
    hint="What is the mean time from one click to the next, in terms of the true rate?",
    praise="That is right. In the long run the clicks come at 1 over their mean gap.",
)

five_clicks_chance = kit.number(
    stats.poisson.sf(4, 3),
    slips={
        "That is for five particles. Some particles make no click.": stats.poisson.sf(4, 5),
        "That has five dead times. How many come before the fifth click?": stats.poisson.sf(4, 2.5),
        "That has only one dead time, and every click starts one.": stats.poisson.sf(4, 4.5),
        "That takes the clicks for a Poisson process at their long-run rate. They are not one.": (
            stats.poisson.sf(4, 10 / 3)
        ),
        "That leaves out the case of exactly five.": [
            stats.poisson.sf(5, 3),
            stats.poisson.sf(5, 2.5),
        ],
        "That is a single Poisson term, and we want a whole tail.": stats.poisson.pmf(5, 3),
        "That is 0, as when SciPy takes the rate for `loc`, a shift. Write `scale=1/rate`.": 0,
        "SciPy's third argument is `loc`, a shift. Write `scale=1/rate`.": stats.gamma.cdf(
            0.3, 5, 0.1
        ),
        "That tail starts at four, and it should start at five.": stats.poisson.sf(3, 3),
    },
    hint="Write the time of the fifth click as a fixed part plus a random part.",
    praise="That is right. With the dead times cut out, the clicks are a Poisson process.",
)


def _clicks(rate: float, dead: float, T: float, rng: Rng, *, live_from: float = 0) -> int:
    clicks = 0
    for t in scattered(rate * T, 0, T, rng):
        if t >= live_from:
            clicks, live_from = clicks + 1, t + dead
    return clicks


def _clicks_law(rate: float, dead: float, T: float) -> Any:
    n = np.arange(int(T / dead) + 2)
    return _from_tail(stats.gamma.cdf(T - n * dead, n + 1, scale=1 / rate))


def _prolonged(rate: float, dead: float, T: float, rng: Rng) -> int:
    return int(np.sum(np.diff(scattered(rate * T, 0, T, rng), prepend=-np.inf) > dead))


def _unsorted(rate: float, dead: float, T: float, rng: Rng) -> int:
    clicks, live_from = 0, 0.0
    for t in rng.uniform(0, T, rng.poisson(rate * T)):
        if t >= live_from:
            clicks, live_from = clicks + 1, t + dead
    return clicks


clicks_recorded = random_number(
    _clicks,
    law=_clicks_law,
    inputs=[(7, 0.08, 0.9), (0.8, 2, 5), (12, 0.3, 1.6)],
    edge_cases={"Often no particle comes at all, and the dead time outlasts T.": (0.3, 4, 2)},
    far_inputs={"grid": (3e4, 4e-5, 3e-4), "window": (0.003, 400, 3000), "batch": (0.3, 0.01, 1.5)},
    # The mean is 11,538, and the standard deviation 103.
    caps=[Cap((4000, 1e-5, 3), likely=(10_950, 12_130))],
    what="number of clicks",
    slips={
        "Every particle is counted, even while the counter is dead.": (
            lambda rate, dead, T, rng: rng.poisson(rate * T)
        ),
        "A lost particle does not prolong the dead time. Measure from the last click, and not "
        "from the last particle.": _prolonged,
        "The particles must be taken in the order of their times. Sort them first.": _unsorted,
        "The counter is live at time 0, and yours starts dead.": lambda rate, dead, T, rng: _clicks(
            rate, dead, T, rng, live_from=dead
        ),
        "A click counts even if its dead time runs past T.": lambda rate, dead, T, rng: _clicks(
            rate, dead, max(T - dead, 0), rng
        ),
        "The clicks are not a Poisson process, even at their long-run rate.": (
            lambda rate, dead, T, rng: rng.poisson(rate * T / (1 + rate * dead))
        ),
        "That is one click too many. Is the one that passes T counted?": (
            lambda rate, dead, T, rng: _clicks(rate, dead, T, rng) + 1
        ),
        "Your particles come at the rate 1/rate. NumPy's `exponential` takes the scale, 1/rate.": (
            lambda rate, dead, T, rng: _clicks(1 / rate, dead, T, rng)
        ),
    },
    hint="Print the particles of one run, and mark by hand those that should click. When does "
    "each dead time begin?",
    praise="Its count has the right law, for short and long dead times.",
)

full_set_mean = kit.number(
    1 / 0.5 + 1 / 0.3 + 1 / 0.2 - 1 / 0.8 - 1 / 0.7 - 1 / 0.5 + 1,
    slips={
        "That adds the three mean waits, but the waits run side by side.": 2 + 10 / 3 + 5,
        "That is the mean wait for the rarest sticker, which is not always the last to come.": 5,
        "That is for three equally likely stickers.": 5.5,
        "The term with all three stickers is missing, or has the wrong sign.": [5.65476, 4.65476],
        "The terms with two stickers must be subtracted.": 16.0119,
        "That is for stickers that come in the order of their chances. Any order can occur.": (
            1 + 1 / 0.5 + 1 / 0.2
        ),
        "That is the mean wait for the first sticker, and we want the last.": 1,
    },
    hint="Multiply out the product in (a), and integrate P(W > t) term by term.",
    praise="That is right. The mean wait on the clock is also the mean number of packets.",
)


def _packets(chances: Floats, rng: Rng) -> int:
    edges, packets = np.cumsum(chances), 0
    seen: set[int] = set()
    while len(seen) < len(chances):
        seen.add(int(edges.searchsorted(rng.random() * edges[-1])))
        packets += 1
    return packets


def _packets_law(chances: Floats) -> Any:
    """By inclusion and exclusion over the stickers that are still missing."""
    n, tail = np.arange(400), np.zeros(400)
    for size in range(1, len(chances) + 1):
        for missing in combinations(chances, size):
            tail -= (-1) ** size * max(1 - sum(missing), 0) ** n
    return _from_tail(tail)


packets_bought = random_number(
    _packets,
    law=_packets_law,
    inputs=[(np.array(p),) for p in ([0.45, 0.4, 0.15], [0.6, 0.4], [0.3, 0.15, 0.35, 0.2])],
    far_inputs={},
    # With m = 600 (1 − 1/600)ⁿ, P(M > n) is at most m, and P(M ≤ n) at most exp(−m).
    caps=[Cap((np.full(600, 1 / 600),), likely=(2100, 14_000))],
    what="number of packets",
    slips={
        "Your stickers are equally likely. Draw them with the chances that are passed in.": (
            lambda chances, rng: _packets(np.ones(len(chances)), rng)
        ),
        "That is one packet too few. The one that completes the set counts too.": (
            lambda chances, rng: _packets(chances, rng) - 1
        ),
        "That is one packet too many. Does the count start at 0?": (
            lambda chances, rng: _packets(chances, rng) + 1
        ),
        "That is the time W, which has the mean of M but not its law. Count the packets.": (
            lambda chances, rng: rng.exponential(1 / chances).max()
        ),
        "That waits for each sticker in turn, and throws away those that come early.": (
            lambda chances, rng: rng.geometric(chances).sum()
        ),
        "That makes the waits for the kinds independent, but a packet holds only one kind.": (
            lambda chances, rng: rng.geometric(chances).max()
        ),
        "That is the number of kinds of sticker. Packets with a repeat count too.": (
            lambda chances, rng: len(chances)
        ),
        "That waits for the rarest sticker only. Another may still be missing.": (
            lambda chances, rng: rng.geometric(chances.min())
        ),
    },
    hint="Print the stickers of one run. Does it stop at the packet that completes the set?",
    praise="Its number of packets has the right law, for two, three and four kinds of sticker.",
    runs=2500,
)

_GUESTS = integrate.quad(lambda t: stats.poisson.cdf(1, t / 365) ** 365, 0, 300)[0]
shared_birthday_mean = kit.number(
    _GUESTS,
    slips={
        "That is the median, at which a match becomes more likely than not. We want the mean.": [
            23,
            (2 * 365 * np.log(2)) ** 0.5,
        ],
        "That leaves out the guest who makes the match.": _GUESTS - 1,
        "The integral already includes the guest who makes the match.": _GUESTS + 1,
        "That is the approximation √(365π/2). Do the integral itself.": (365 * np.pi / 2) ** 0.5,
        "That is the wait for two guests on one given day. Any day will do.": 730,
        "That is the wait for a match with one given guest. Any pair will do.": [365, 366],
        "That is the wait for the first guest. A day may have 0 guests or 1 without a match.": 1,
        "That is for three guests with one birthday.": 88.7389,
    },
    hint="P(W > t) is the probability that each of the 365 days has had at most one guest. Work "
    "out one day's probability first, and then take its power.",
    praise="That is right. It is a little above the well-known median, 23.",
)


def _guests(days: int, k: int, rng: Rng) -> int:
    tally = [0] * days
    for guests, day in enumerate(rng.integers(days, size=days * (k - 1) + 1), start=1):
        tally[day] += 1
        if tally[day] == k:
            return guests
    raise AssertionError("some day must reach k")


def _any_repeats(days: int, k: int, rng: Rng) -> int:
    birthdays: set[int] = set()
    guests = 0
    while guests - len(birthdays) < k - 1:
        birthdays.add(int(rng.random() * days))
        guests += 1
    return guests


def _guests_law(days: int, k: int) -> Any:
    """n guests are independent Poisson counts on the days, given that their total is n."""
    below_k = np.polynomial.polynomial.polypow(stats.poisson.pmf(np.arange(k), 0.1), days, days)
    return _from_tail(below_k / stats.poisson.pmf(np.arange(len(below_k)), 0.1 * days))


guests_until_match = random_number(
    _guests,
    law=_guests_law,
    inputs=[(400, 2), (3, 2), (6, 3)],
    edge_cases={"k is greater than the number of days.": (2, 5)},
    far_inputs={},
    # By 11,000 guests a day has 550 on average, and by 13,981 some day must have 700.
    caps=[Cap((20, 700), likely=(11_000, 13_981))],
    what="number of guests",
    slips={
        "That is one guest too few. The one who makes the match counts too.": (
            lambda days, k, rng: _guests(days, k, rng) - 1
        ),
        "That is one guest too many. Does the count start at 0?": (
            lambda days, k, rng: _guests(days, k, rng) + 1
        ),
        "That stops at the first pair, whatever k is.": lambda days, k, rng: _guests(days, 2, rng),
        "That waits for k + 1 guests with one birthday.": (
            lambda days, k, rng: _guests(days, k + 1, rng)
        ),
        "That counts the repeated birthdays on all the days together. The k guests must share one "
        "day.": _any_repeats,
        "That waits for matches with the first guest. Any day will do.": (
            lambda days, k, rng: 1 + rng.geometric(1 / days, k - 1).sum()
        ),
        "Your year is a day short. `rng.integers(1, days)` never gives `days`.": (
            lambda days, k, rng: _guests(days - 1, k, rng)
        ),
        "Your year has 365 days, whatever is passed in.": lambda days, k, rng: _guests(365, k, rng),
        "That is the time W, which has the mean of M but not its law. Count the guests.": (
            lambda days, k, rng: rng.gamma(_guests(days, k, rng))
        ),
    },
    hint="Try it with 3 days, and print the birthdays of one run.",
    praise="Its number of guests has the right law, for pairs and for triples.",
)


def _differs(p: Floats) -> Floats:
    return p * (1 - np.exp(-p))


def _at_least_one(chances: Floats) -> float:
    return float(1 - np.prod(1 - chances))


_P = np.array([0.1, 0.2, 0.5])
some_pair_differs = kit.number(
    _at_least_one(_differs(_P)),
    slips={
        "That is Le Cam's bound, and we want the exact probability.": np.sum(_P**2),
        "That is the union bound. The pairs are independent, so you can be exact.": (
            _differs(_P).sum()
        ),
        "p² is only a bound on the chance that one pair differs.": _at_least_one(_P**2),
        "A pair also differs when its interval is empty and its coin shows heads.": _at_least_one(
            stats.poisson.sf(1, _P)
        ),
        "A pair also differs when its interval holds two arrivals or more.": _at_least_one(
            np.exp(-_P) - 1 + _P
        ),
        "The coin is tossed only if the interval is empty: multiply by the chance of that.": (
            _at_least_one(stats.poisson.sf(1, _P) + 1 - (1 - _P) * np.exp(_P))
        ),
        "That is the probability that all three pairs differ.": _differs(_P).prod(),
    },
    hint="Find the exact chance that one pair differs. Then take the opposite event.",
    praise="That is right, and it is below Le Cam's bound of 0.3, as it must be.",
)


def _pairs(
    chances: Floats,
    rng: Rng,
    *,
    heads: Callable[..., Any] = lambda p: 1 - (1 - p) * np.exp(p),
    total: Callable[..., Any] = lambda events, counts: np.sum(events != counts),
) -> int:
    counts = rng.poisson(chances)
    return total((counts > 0) | (rng.random(len(chances)) < heads(chances)), counts)


pairs_that_differ = random_number(
    _pairs,
    law=lambda chances: successes(_differs(chances)),
    inputs=[(np.array([0.05, 0.3, 0.4, 0.7]),), (np.linspace(0.5, 0.95, 12),)],
    far_inputs={},
    caps=[Cap((np.full(6000, 0.8),), likely_range(stats.binom(6000, _differs(np.array(0.8)))))],
    what="number of pairs that differ",
    slips={
        "Your I and Y are drawn independently. I must be built from Y.": lambda p, rng: np.sum(
            (rng.random(len(p)) < p) != rng.poisson(p)
        ),
        "A pair also differs when its interval is empty and its coin shows heads.": partial(
            _pairs, heads=lambda p: 0
        ),
        "A pair also differs when its interval holds two arrivals or more.": partial(
            _pairs, total=lambda events, counts: np.sum(events > counts)
        ),
        "The coin's chance q is wrong. An empty interval and then tails must have the "
        "probability 1 − p.": [
            partial(_pairs, heads=lambda p: p),
            partial(_pairs, heads=lambda p: np.exp(-p) - 1 + p),
        ],
        "That says whether any pair differs, and we want how many do.": partial(
            _pairs, total=lambda events, counts: int(np.any(events != counts))
        ),
        "That counts the pairs that agree.": partial(
            _pairs, total=lambda events, counts: np.sum(events == counts)
        ),
        "That is the difference of the two totals. Compare pair by pair.": partial(
            _pairs, total=lambda events, counts: abs(events.sum() - counts.sum())
        ),
    },
    hint="Is each I equal to 1 with probability p? Does each pair have a coin of its own, and "
    "count once at most?",
    praise="Its number of differing pairs has the right law, for small and large chances.",
)


def _lorries(
    rate: float,
    p: float,
    T: float,
    rng: Rng,
    *,
    keep: Callable[..., Any] = lambda u, fresh, p: fresh < p,
) -> Floats:
    """`keep` is given the uniform number that made each gap, and a fresh one."""
    S = renewal(lambda n: rng.exponential(1 / rate, n), T)
    u = 1 - np.exp(-rate * np.diff(S, prepend=0))
    return S[keep(u, rng.random(len(S)), p)] if len(S) else S


def _keeping(keep: Callable[..., Any]) -> Callable[..., Floats]:
    return partial(_lorries, keep=keep)


lorries_mended = kit.sampler(
    lambda t, rate, p, T: np.full_like(t, rate * p),
    window=lambda rate, p, T: T,
    inputs=[(4, 0.6, 13.5), (2, 0.3, 4)],
    far_inputs={
        "grid": (3000, 0.6, 0.01),
        "window": (0.01, 0.6, 3000),
        "batch": (0.3, 0.9, 1.5),
        "cap": (1500, 0.9, 8),
    },
    slips={
        "This behaves like the faulty sampler: the lorries are the vehicles with a short gap "
        "before them.": _keeping(lambda u, fresh, p: u < p),
        "Now the lorries are the vehicles with a long gap before them. The kind of a vehicle must "
        "not depend on its gap at all.": _keeping(lambda u, fresh, p: u > 1 - p),
        "Your lorries come at the rate of all the vehicles. Is every one kept, or does time move "
        "on only for a lorry?": _keeping(lambda u, fresh, p: fresh < 1),
        "You keep the share 1 − p, which is the other vehicles.": _keeping(
            lambda u, fresh, p: fresh > p
        ),
        "The share p is applied twice. Lower the rate or toss the coins, but not both.": _keeping(
            lambda u, fresh, p: fresh < p**2
        ),
        "One uniform number decides for all the vehicles. Each needs its own.": _keeping(
            lambda u, fresh, p: np.full(len(u), fresh[0] < p)
        ),
        "A fixed share of the vehicles is kept, so the count varies too little. Toss a coin for "
        "each.": _keeping(lambda u, fresh, p: fresh.argsort() < round(p * len(u))),
    },
    hint="Look at the gaps alone, then at the coins alone, and then at the two together.",
    praise="Its counts, its times and their independence fit a Poisson process of the right rate.",
)
