"""A fixed window, a cap or a grid fails, and is told which. So are the slips of any exercise."""

import math

import numpy as np
import pytest
from scipy import stats

from pplab import check
from pplab_checker import kit
from pplab_checker.checking import judge
from pplab_checker.kit import far, laws
from pplab_checker.loading import exercises
from tests.checks.wrong import path, scattered

pytestmark = pytest.mark.usefixtures("without_figures")

WINDOW, GRID, BATCH, CAP = (shortcut.failure for shortcut in far.SHORTCUTS.values())


def masts_in_a_square(rate, reach, rng):
    x, y = rng.uniform(-5, 5, (2, rng.poisson(100 * rate)))
    return np.sum(np.hypot(x, y) < rng.uniform(0, reach, len(x)))


def masts_in_a_disc(rate, p, k, rng):
    return np.sort(20 * rng.random(rng.poisson(400 * np.pi * rate * p)) ** 0.5)[k - 1]


def colony_on_a_grid(start, birth, death, T, rng):
    size = start
    for _ in range(round(T / 0.01)):
        size += rng.binomial(size, birth * 0.01) - rng.binomial(size, death * 0.01)
    return size


def colony_in_a_hundred_steps(start, birth, death, T, rng):
    size = start
    divides, dies = min(birth * T / 100, 1), min(death * T / 100, 1)
    for _ in range(100):
        size += rng.binomial(size, divides) - rng.binomial(size, dies)
    return size


def watches_on_a_grid(rate, deadlines, rng):
    steps = np.diff(np.round(deadlines / 0.001), prepend=0).astype(int)
    failures = rng.binomial(steps, min(rate * 0.001, 1)).cumsum()
    return np.any(failures <= np.arange(len(deadlines)))


def ten_thousand_gaps(rate, T, rng):
    S = rng.exponential(1 / rate, 10_000).cumsum()
    return path(S[S <= T])


def gives_up_on_the_set(chances, rng):
    edges, seen = np.cumsum(chances), set()
    for packets in range(1, 1001):
        seen.add(edges.searchsorted(rng.random()))
        if len(seen) == len(chances):
            return packets
    return 1000


def gives_up_on_the_parcels(rate, p, k, t, T, rng):
    for _ in range(1000):
        customers = rng.poisson(rate * T)
        if rng.binomial(customers, p) == k:
            break
    return rng.binomial(customers, t / T)


def twice_the_mean_number_of_gaps(rate, p, T, rng):
    S = rng.exponential(1 / rate, int(2 * rate * T) + 1).cumsum()
    return S[(S <= T) & (rng.random(len(S)) < p)]


def seeds_in_a_square(c, rng):
    points = rng.uniform(-6, 6, (rng.poisson(c * 4 * 6 * 6), 2))
    return points[rng.random(len(points)) < np.exp(-np.hypot(*points.T))]


def clicks_on_a_grid(rate, dead, T, rng):
    step, clicks, live_from = 0.02, 0, 0
    times = np.arange(0, T - step / 2, step)
    for t in times[rng.random(len(times)) < rate * step]:
        if t >= live_from - step / 2:
            clicks, live_from = clicks + 1, t + dead
    return clicks


@pytest.mark.parametrize(
    ("name", "answer", "advice"),
    [
        ("masts_heard", masts_in_a_square, WINDOW),
        ("mast_distance", masts_in_a_disc, WINDOW),
        ("colony_size", colony_on_a_grid, "A grid fails here"),
        ("peeking_trial", watches_on_a_grid, GRID),
        ("colony_size", colony_in_a_hundred_steps, "A grid fails here"),
        ("method_1", ten_thousand_gaps, CAP),
        ("packets_bought", gives_up_on_the_set, CAP),
        ("post_office_count", gives_up_on_the_parcels, CAP),
        ("lorries_mended", twice_the_mean_number_of_gaps, BATCH),
        ("seed_shadow", seeds_in_a_square, "`30` for `6`. If that sets a window"),
        ("clicks_recorded", clicks_on_a_grid, "`0.004` for `0.02`. If that is the step"),
    ],
)
def test_a_shortcut_fails_and_is_named(name, answer, advice):
    verdict = check(name, answer)
    assert verdict.status == "failed"
    assert advice in verdict.message


def test_a_teachers_sampler_can_have_far_inputs():
    def within_a_day(rate, T, rng):
        return scattered(rate, min(T, 24), rng)

    settings = {"window": lambda rate, T: T, "inputs": [(100, 8)]}
    exercise = kit.sampler(lambda t, rate, T: rate, far_inputs={"window": (0.02, 900)}, **settings)
    assert judge("f", exercise, scattered).passed
    assert WINDOW in judge("f", exercise, within_a_day).message
    with pytest.raises(ValueError, match="'wide' is none of window, grid, batch, cap"):
        kit.sampler(lambda t, rate, T: rate, far_inputs={"wide": (0.02, 900)}, **settings)


# ---- The ranges that were worked out by hand for the inputs that outgrow a cap


def caps_of(name, monkeypatch):
    """A check's inputs for a cap, each with the range in which it wants the result."""
    seen = []
    monkeypatch.setattr(far, "try_on", lambda answer, test, inputs: seen.append(inputs.get("cap")))
    monkeypatch.setattr(laws, "uses_its_rng", lambda *_: None)
    monkeypatch.setattr(laws, "discrete_law", lambda *_: None)
    judge(name, exercises()[name], lambda *_: 0)
    return [cap for cap in seen if cap]


def colony_outside(start, birth, death, T, low, high):
    """Some families survive, and each of those has a geometric size."""
    growth = np.exp((birth - death) * T)
    scale = (growth - 1) / (birth * growth - death)
    families = np.arange(1, 200)
    weights = stats.binom.pmf(families, start, 1 - death * scale)
    size = stats.nbinom(families, 1 - birth * scale, loc=families)
    return 1 - weights @ (size.cdf(high) - size.cdf(low - 1))


def post_office_outside(rate, p, k, t, T, low, high):
    others = stats.poisson((1 - p) * rate * t)
    parcels = np.arange(k + 1)
    outside = others.cdf(low - 1 - parcels) + others.sf(high - parcels)
    return stats.binom.pmf(parcels, k, t / T) @ outside


def clicks_outside(rate, dead, T, low, high):
    def at_least(n):
        return stats.gamma.cdf(T - (n - 1) * dead, n, scale=1 / rate)

    return 1 - at_least(low) + at_least(high + 1)


def packets_outside(chances, low, high):
    """The kinds' absences are negatively associated, so a product bounds the first term."""
    return np.prod(1 - (1 - chances) ** (low - 1)) + np.sum((1 - chances) ** high)


def guests_outside(days, k, low, high):
    assert high > days * (k - 1)
    return days * stats.binom.sf(k - 1, low - 1, 1 / days)


def quietest_outside(n, days, low, high):
    assert high >= n // days
    return days * stats.binom.cdf(low - 1, n, 1 / days)


def junction_outside(a, b, threshold, low, high):
    first = np.arange(threshold, 2000)
    weights = stats.nbinom.pmf(first, a, b / (b + 1))
    second = stats.nbinom(a + first, (b + 1) / (b + 2))
    return np.average(second.cdf(low - 1) + second.sf(high), weights=weights)


def outbreak_outside(people, contact, recovery, low, high):
    """Only a recovery that leaves nobody ill can end it. Count each as if it came at once."""
    assert low == high == people
    well = np.arange(people - 1, 0, -1)
    recovers = recovery / (recovery + contact * well / people)
    return recovers[0] + recovers.sum() ** 2


def approval_outside(rate, deadlines, low, high):
    assert low == high == 0
    return stats.poisson.cdf(np.arange(len(deadlines)), rate * deadlines).sum()


@pytest.mark.parametrize(
    ("name", "outside"),
    [
        ("colony_size", colony_outside),
        ("post_office_count", post_office_outside),
        ("clicks_recorded", clicks_outside),
        ("packets_bought", packets_outside),
        ("guests_until_match", guests_outside),
        ("quietest_weekday", quietest_outside),
        ("signed_junction", junction_outside),
        ("outbreak_size", outbreak_outside),
        ("peeking_trial", approval_outside),
    ],
)
def test_a_right_result_leaves_its_range_less_often_than_the_level(name, outside, monkeypatch):
    chances = [
        cap.runs * outside(*cap.arguments, *cap.likely) for cap in caps_of(name, monkeypatch)
    ]
    assert max(chances) < laws.LEVEL


# ---- Slips that are found in the student's own code, whatever the exercise


def pmf_with_a_caret(k, mu):
    return math.exp(-mu) * (round(mu) ^ k) / math.factorial(k)


def jump_with_a_caret(a, m, seed, n):
    return (a ^ n) * seed % m


def rate_with_a_shift(a, b, T, rng):
    return scattered(stats.gamma.rvs(a, 1 / b, random_state=rng), T, rng)


def complaint_with_a_shift(a, n, rng):
    return np.expm1(stats.gamma.ppf(rng.random(), n, 1 / a))


def disc_by_squared_distance(rate, radius, rng):
    x, y = rng.uniform(-radius, radius, (2, rng.poisson(4 * rate * radius**2)))
    return np.column_stack([x, y])[x**2 + y**2 < radius]


def masts_by_squared_distance(rate, reach, rng):
    x, y = rng.uniform(-reach, reach, (2, rng.poisson(4 * rate * reach**2)))
    return np.sum(x**2 + y**2 < rng.uniform(0, reach, len(x)))


def puddles_by_squared_distance(rate, radius, length, rng):
    n = rng.poisson(rate * 2 * radius * (length + 2 * radius))
    x, y = rng.uniform(-radius, length + radius, n), rng.uniform(-radius, radius, n)
    return np.sum((x - x.clip(0, length)) ** 2 + y**2 < radius)


def neighbours_by_squared_distance(points, r):
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    inner = ((r < points) & (points < 1 - r)).all(axis=1)
    return ((squares <= r).sum(axis=1) - 1)[inner].mean() / (len(points) - 1)


def two_batches(before, after, change, T, rng):
    early = rng.exponential(1 / before, 30).cumsum()
    late = change + rng.exponential(1 / after, 30).cumsum()
    return np.append(early[early <= change], late[late <= T])


def batch_of_candidates(intensity, bound, T, rng):
    t = rng.exponential(1 / bound, int(bound * T)).cumsum()
    return t[(t <= T) & (rng.random(len(t)) < intensity(t) / bound)]


def batch_of_visitors(rate, longest, T, rng):
    entries = rng.exponential(1 / rate, 40).cumsum()
    exits = np.sort(entries + rng.uniform(0, longest, len(entries)))
    return exits[exits <= T]


def batch_of_particles(rate, dead, T, rng):
    clicks = rng.exponential(1 / rate, 4).cumsum()
    return np.sum(clicks + dead * np.arange(len(clicks)) <= T)


def batch_of_vehicles(rate, p, T, rng):
    S = rng.exponential(1 / rate, 50).cumsum()
    return S[(S <= T) & (rng.random(50) < p)]


def stops_at_the_first_late_exit(rate, longest, T, rng):
    exits = []
    for entry in scattered(rate, T, rng):
        leaves = entry + rng.uniform(0, longest)
        if leaves > T:
            break
        exits.append(leaves)
    return sorted(exits)


def stops_at_the_first_other_path(paths, t, k):
    shares = np.zeros(k + 1)
    for S in paths:
        if len(S) != k:
            break
        shares[np.sum(S <= t)] += 1
    return shares / shares.sum()


@pytest.mark.parametrize(
    ("name", "answer", "advice"),
    [
        ("poisson_pmf", pmf_with_a_caret, "`^` is not a power"),
        ("skip_ahead", jump_with_a_caret, "`^` is not a power"),
        ("mixed_poisson", rate_with_a_shift, "takes `1 / b` for `loc`"),
        ("complaint_time", complaint_with_a_shift, "takes `1 / a` for `loc`"),
        ("disc_pattern", disc_by_squared_distance, "squared distance"),
        ("masts_heard", masts_by_squared_distance, "squared distance"),
        ("puddles_met", puddles_by_squared_distance, "squared distance"),
        ("border_method_k", neighbours_by_squared_distance, "squared distance"),
        ("two_rates", two_batches, "batch"),
        ("thinning", batch_of_candidates, "batch"),
        ("museum_exits", batch_of_visitors, "batch"),
        ("clicks_recorded", batch_of_particles, "batch"),
        ("lorries_mended", batch_of_vehicles, "batch"),
        ("museum_exits", stops_at_the_first_late_exit, "a later one may leave in time"),
        ("conditional_pmf", stops_at_the_first_other_path, "`continue` in place of `break`"),
    ],
)
def test_a_slip_is_named_wherever_it_occurs(name, answer, advice):
    message = check(name, answer).message
    assert advice in message.partition("Diagnosis:")[2], message


@pytest.mark.parametrize(
    ("name", "code", "advice"),
    [
        ("short_period", "2^5 % 31", "`^` is not a power"),
        ("third_call", "1 - stats.gamma.cdf(4, 3, 0.5)", "takes `0.5` for `loc`"),
        ("wear_pvalue", "stats.gamma.cdf(0.7, 4, 2)", "takes `2` for `loc`"),
    ],
)
def test_a_slip_in_the_cell_of_a_number_is_named(name, code, advice):
    """IPython lists the cells that it has run in `_ih`."""
    cell = f"{name} = {code}"
    notebook = {"_ih": [cell], "check": check, "stats": stats}
    exec(f"{cell}\nverdict = check({name!r}, {name})", notebook)
    assert advice in notebook["verdict"].message
