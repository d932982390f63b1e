"""Wrong answers, each with its exercise and a pattern that its feedback must match."""

import math

import numpy as np
from scipy import stats

from tests.checks import right
from tests.checks.right import stream

WRONG = []


def wrong(name, feedback):
    def note(answer):
        WRONG.append((name, answer, feedback))
        return answer

    return note


def path(S):
    return len(S), S


def renewal(gap, T):
    t, times = gap(), []
    while t <= T:
        times.append(t)
        t += gap()
    return path(times)


def scattered(rate, T, rng):
    return np.sort(rng.uniform(0, T, rng.poisson(rate * T)))


def polar(r, angle):
    return np.column_stack([r * np.cos(angle), r * np.sin(angle)])


# ---- A constant rate


@wrong("method_1", r"mean count is 2\.\d+ where 40 was expected.*takes the scale, 1/rate")
def rate_as_scale(rate, T, rng):
    return renewal(lambda: rng.exponential(rate), T)


@wrong("method_1", "`loc`")
def rate_as_loc(rate, T, rng):
    S = stats.expon.rvs(rate, size=20, random_state=rng).cumsum()
    return path(S[S <= T])


@wrong("method_1", "whole numbers.*count that is Poisson")
def poisson_gaps(rate, T, rng):
    return renewal(lambda: rng.poisson(1 / rate), T)


@wrong("method_1", "passes T must be dropped")
def keeps_the_overshoot(rate, T, rng):
    times = [rng.exponential(1 / rate)]
    while times[-1] <= T:
        times.append(times[-1] + rng.exponential(1 / rate))
    return path(times)


@wrong("method_1", "first arrival of each path is lost")
def loses_the_first(rate, T, rng):
    return path(stream(rate, 0, T, rng)[1:])


@wrong("method_2", "all but fixed")
def fixed_count(rate, T, rng):
    return path(np.sort(rng.uniform(0, T, round(rate * T))))


@wrong("method_2", "not sorted")
def unsorted(rate, T, rng):
    return path(rng.uniform(0, T, rng.poisson(rate * T)))


@wrong("method_1", "N must be the length of S")
def counts_one_more(rate, T, rng):
    times = stream(rate, 0, T, rng)
    return len(times) + 1, times


@wrong("method_1", "reseeds")
def reseeds(rate, T, rng):
    return path(stream(rate, 0, T, np.random.default_rng(42)))


@wrong("method_1", "does not come from `rng`.*repeat")
def ignores_rng(rate, T, rng):
    return path(stream(rate, 0, T, np.random.default_rng()))


@wrong("method_1", "grid with the step 0.01.*one coin per time step")
def coin_per_step(rate, T, rng):
    grid = np.arange(0.01, T, 0.01)
    return path(grid[rng.random(len(grid)) < rate * 0.01])


@wrong("method_1", "spread more evenly")
def coin_per_step_with_jitter(rate, T, rng):
    grid = np.arange(round(T * 100)) / 100
    S = grid[rng.random(len(grid)) < rate * 0.01]
    return path(S + 0.01 * rng.random(len(S)))


@wrong("method_1", "start, not an arrival")
def begins_with_zero(rate, T, rng):
    return path([0, *stream(rate, 0, T, rng)])


@wrong("method_1", "end, not an arrival")
def clips_the_overshoot(rate, T, rng):
    return path([*stream(rate, 0, T, rng), T])


@wrong("method_1", "Those are the gaps")
def returns_gaps(rate, T, rng):
    return path(np.diff(stream(rate, 0, T, rng), prepend=0))


@wrong("method_1", "batch of gaps runs out")
def batch_of_the_mean(rate, T, rng):
    S = rng.exponential(1 / rate, int(rate * T)).cumsum()
    return path(S[S <= T])


@wrong("method_1", "upper tail is cut off")
def batch_of_thrice_the_mean(rate, T, rng):
    S = rng.exponential(1 / rate, int(3 * rate * T)).cumsum()
    return path(S[S <= T])


@wrong("method_1", "more than 1,000 arrivals")
def batch_of_a_thousand(rate, T, rng):
    S = rng.exponential(1 / rate, 1000).cumsum()
    return path(S[S <= T])


@wrong("method_1", "varies too little")
def uniform_gaps_in_equilibrium(rate, T, rng):
    S = rng.uniform(0, 2 / rate, int(3 * rate * T) + 60).cumsum() - 20 / rate
    return path(S[(S > 0) & (S <= T)])


@wrong("method_1", "varies too much.*gaps in a path are all equal")
def one_gap_for_all(rate, T, rng):
    gap = rng.exponential(1 / rate)
    return path(gap * np.arange(1, T // gap + 1))


@wrong("method_2", "need be a whole number")
def whole_mean(rate, T, rng):
    return path(np.sort(rng.uniform(0, T, rng.poisson(int(rate * T)))))


@wrong("method_1", "natural")
def log_to_base_ten(rate, T, rng):
    return renewal(lambda: -math.log10(rng.random()) / rate, T)


@wrong("method_1", "integer for N")
def swaps_the_pair(rate, T, rng):
    return path(stream(rate, 0, T, rng))[::-1]


@wrong("method_2", "grow with T")
def forgets_the_window(rate, T, rng):
    return path(np.sort(rng.uniform(0, T, rng.poisson(rate))))


@wrong("method_2", "window runs to T")
def unit_interval(rate, T, rng):
    return path(scattered(rate, T, rng) / T)


@wrong("method_2", "never 0")
def never_empty(rate, T, rng):
    return path(np.sort(rng.uniform(0, T, max(1, rng.poisson(rate * T)))))


@wrong("method_2", "count should be .* runs, and is so in")
def rounded_normal_count(rate, T, rng):
    mean = rate * T
    N = rng.poisson(mean) if mean > 10 else round(rng.uniform(-0.35, 2 * mean + 0.35))
    return path(np.sort(rng.uniform(0, T, N)))


@wrong("method_2", "varies too much")
def random_rate(rate, T, rng):
    return path(scattered(rate * rng.gamma(50, 1 / 50), T, rng))


@wrong("method_2", "spread more evenly")
def stratified(rate, T, rng):
    N = rng.poisson(rate * T)
    return path((np.arange(N) + rng.random(N)) * T / max(N, 1))


@wrong("method_2", "spread more evenly")
def mirrored(rate, T, rng):
    N = rng.poisson(rate * T)
    half = rng.uniform(0, T, (N + 1) // 2)
    return path(np.sort(np.concatenate([half, T - half])[:N]))


@wrong("method_2", "clump together")
def clumped(rate, T, rng):
    return path(np.sort((rng.uniform(0, T) + rng.normal(0, T / 4, rng.poisson(rate * T))) % T))


@wrong("method_2", "depends on how many")
def busy_paths_lean_late(rate, T, rng):
    N = rng.poisson(rate * T)
    lean = 0.3 * (2 * (stats.norm.cdf(N, rate * T, (rate * T) ** 0.5)) - 1)
    u = np.where(rng.random(N) < abs(lean), np.sqrt(rng.random(N)), rng.random(N))
    return path(np.sort(T * (u if lean > 0 else 1 - u)))


@wrong("method_2", "again and again")
def reseeds_for_the_places(rate, T, rng):
    return path(np.sort(np.random.default_rng(1).uniform(0, T, rng.poisson(rate * T))))


@wrong("method_2", "the very end of the window")
def stretches_to_the_end(rate, T, rng):
    S = rng.exponential(1, rng.poisson(rate * T)).cumsum()
    return path(S / S.max(initial=1e-9) * T)


@wrong("two_rates", "as if the rate were constant")
def pools_the_rates(before, after, change, T, rng):
    return scattered((before * change + after * (T - change)) / T, T, rng)


@wrong("two_rates", "run past the change")
def old_gap_runs_on(before, after, change, T, rng):
    times = [0]
    while times[-1] <= T:
        times.append(times[-1] + rng.exponential(1 / (before if times[-1] < change else after)))
    return times[1:-1]


# ---- Counts given, and streams


@wrong("fill_in", "exactly its own")
def fills_the_whole_window(edges, counts, rng):
    return np.sort(rng.uniform(edges[0], edges[-1], counts.sum()))


@wrong("fill_in", "spread more evenly")
def fills_evenly(edges, counts, rng):
    parts = zip(edges, np.diff(edges), counts, strict=False)
    return np.concatenate([a + h * (np.arange(n) + rng.random(n)) / max(n, 1) for a, h, n in parts])


@wrong("split", "one coin must decide")
def two_sets_of_coins(S, p, rng):
    return S[rng.random(len(S)) < p], S[rng.random(len(S)) > p]


@wrong("split", "swapped")
def left_for_right(S, p, rng):
    return right.split(S, p, rng)[::-1]


@wrong("split", "coin of its own")
def exact_share(S, p, rng):
    chosen = rng.permutation(len(S)) < round(p * len(S))
    return S[chosen], S[~chosen]


@wrong("split", "coin of its own")
def one_coin_for_all(S, p, rng):
    return (S, S[:0]) if rng.random() < p else (S[:0], S)


@wrong("split", "coin of its own")
def the_first_ones_go_right(S, p, rng):
    k = np.sum(rng.random(len(S)) < p)
    return S[:k], S[k:]


@wrong("two_detectors", "same particles")
def independent_detectors(mu, p, q, rng):
    return rng.poisson(mu * p), rng.poisson(mu * q)


@wrong("two_detectors", "own coin")
def detectors_share_a_coin(mu, p, q, rng):
    u = rng.random(rng.poisson(mu))
    return np.sum(u < p), np.sum(u < q)


# ---- A varying rate


@wrong("thinning", "candidate's own time")
def judges_the_previous_candidate(intensity, bound, T, rng):
    x = scattered(bound, T, rng)
    return x[rng.random(len(x)) < intensity(np.append(0, x)[:-1]) / bound]


@wrong("thinning", "candidate's own time")
def judges_the_previous_arrival(intensity, bound, T, rng):
    times = [0]
    for t in stream(bound, 0, T, rng):
        if rng.random() < intensity(times[-1]) / bound:
            times.append(t)
    return times[1:]


@wrong("thinning", "current rate")
def gaps_at_the_current_rate(intensity, bound, T, rng):
    times = [0]
    while times[-1] <= T:
        times.append(times[-1] + rng.exponential(1 / intensity(times[-1])))
    return times[1:-1]


@wrong("thinning", "bound that is too low")
def halves_the_bound(intensity, bound, T, rng):
    return right.thinning(intensity, bound / 2, T, rng)


@wrong("thinning", "bound that is too low")
def bound_from_the_end(intensity, bound, T, rng):
    return right.thinning(intensity, intensity(T * 0.999) + 0.1, T, rng)


@wrong("thinning", "wrong way round")
def keeps_the_dropped(intensity, bound, T, rng):
    x = scattered(bound, T, rng)
    return x[rng.random(len(x)) > intensity(x) / bound]


@wrong("thinning", "intensity over the bound")
def does_not_divide(intensity, bound, T, rng):
    x = scattered(bound, T, rng)
    return x[rng.random(len(x)) < intensity(x)]


@wrong("thinning", "varies too much")
def one_height_for_all(intensity, bound, T, rng):
    x = scattered(bound, T, rng)
    return x[rng.random() < intensity(x) / bound]


@wrong("thinning", "A fixed number of candidates")
def fixed_candidates(intensity, bound, T, rng):
    x = np.sort(rng.uniform(0, T, round(bound * T)))
    return x[rng.random(len(x)) < intensity(x) / bound]


@wrong("fading", "has no end")
def stops_at_five(c, rng):
    return right.thinning(lambda x: c * math.exp(-x) * math.cos(x) ** 2, c, 5, rng)


@wrong("fading", "no time was past 10.*has no end")
def stops_at_ten(c, rng):
    x = np.sort(rng.exponential(1, rng.poisson(c)))
    return x[(rng.random(len(x)) < np.cos(x) ** 2) & (x < 10)]


@wrong("fading", "already fade")
def fades_twice(c, rng):
    x = np.sort(rng.exponential(1, rng.poisson(c)))
    return x[rng.random(len(x)) < np.exp(-x) * np.cos(x) ** 2]


@wrong("first_jumps", "constant in Λ")
def forgets_the_three(n, rng):
    return np.cbrt(rng.exponential(1, n).cumsum())


@wrong("first_jumps", "inverted λ")
def inverts_the_intensity(n, rng):
    return np.sqrt(rng.exponential(1, n).cumsum())


@wrong("first_jumps", "Add up the exponentials first")
def maps_the_gaps(n, rng):
    return np.cbrt(3 * rng.exponential(1, n)).cumsum()


@wrong("first_jumps", "jump 20 .* comes too late.*build on the one before")
def each_jump_drawn_alone(n, rng):
    return np.sort(np.cbrt(3 * rng.gamma(np.arange(1, n + 1))))


@wrong("mixed_poisson", "plain Poisson")
def uses_the_mean_rate(a, b, T, rng):
    return scattered(a / b, T, rng)


@wrong("mixed_poisson", "takes the scale")
def gamma_rate_as_scale(a, b, T, rng):
    return scattered(rng.gamma(a, b), T, rng)


# ---- The plane


@wrong("disc_pattern", "uniform radius")
def uniform_radius(rate, radius, rng):
    n = rng.poisson(rate * np.pi * radius**2)
    return polar(rng.uniform(0, radius, n), rng.uniform(0, 2 * np.pi, n))


@wrong("disc_pattern", "outside the root")
def radius_under_the_root(rate, radius, rng):
    n = rng.poisson(rate * np.pi * radius**2)
    return polar(np.sqrt(radius * rng.random(n)), rng.uniform(0, 2 * np.pi, n))


@wrong("disc_pattern", "all the way round")
def half_a_turn(rate, radius, rng):
    n = rng.poisson(rate * np.pi * radius**2)
    return polar(radius * np.sqrt(rng.random(n)), rng.uniform(0, np.pi, n))


@wrong("disc_pattern", "square's area")
def disc_count_on_the_square(rate, radius, rng):
    return right.disc_pattern(rate * np.pi / 4, radius, rng)


@wrong("ramp_pattern", "two together do not")
def one_uniform_for_both(c, rng):
    u = rng.random(rng.poisson(2 * c))
    return np.column_stack([2 * np.sqrt(u), u])


@wrong("ramp_pattern", "x₁ is uniform")
def flat_ramp(c, rng):
    return rng.uniform([0, 0], [2, 1], (rng.poisson(2 * c), 2))


@wrong("ramp_pattern", r"not an array of shape \(2, ")
def transposed(c, rng):
    return right.ramp_pattern(c, rng).T


@wrong("bowl_pattern", "two together do not")
def right_marginals(c, rng):
    points = np.array(right.bowl_pattern(c, rng)).reshape(-1, 2)
    return np.column_stack([points[:, 0], rng.permutation(points[:, 1])])


@wrong("bowl_pattern", "bound that is too low")
def low_bound_in_the_plane(c, rng):
    x = rng.uniform([0, 0], [3, 4], (rng.poisson(16 * c * 12), 2))
    return x[rng.random(len(x)) < (x**2).sum(axis=1) / 16]


@wrong("bowl_pattern", "bound times the area")
def forgets_the_area(c, rng):
    return right.bowl_pattern(c / 12, rng)


# ---- Answers that are not random


def rows_as_variables(paths, edges):
    table = np.array([np.histogram(S, edges)[0] for S in paths])
    return table.mean(axis=0), np.cov(table)


# ---- The later sheets, and the problem sets


@wrong("seed_shadow", "all your points have the same angle")
def one_angle_for_all(c, rng):
    return polar(rng.gamma(2, size=rng.poisson(2 * np.pi * c)), rng.uniform(0, 2 * np.pi))


@wrong("mast_distance", "far wider scale.*A fixed window fails here")
def masts_in_a_fixed_window(rate, p, k, rng):
    distances = np.sort(10 * np.sqrt(rng.random(rng.poisson(rate * p * np.pi * 100))))
    return distances[k - 1]


@wrong("puddles_met", "area of your whole window")
def too_few_centres(rate, r, length, rng):
    n = rng.poisson(rate * length * 2 * r)
    x, y = rng.uniform(-r, length + r, n), rng.uniform(-r, r, n)
    return np.sum(np.hypot(x - x.clip(0, length), y) <= r)


@wrong("signed_junction", "Reaching it is enough")
def threshold_must_be_passed(a, b, threshold, rng):
    while True:
        rate = rng.gamma(a, 1 / b)
        if rng.poisson(rate) > threshold:
            return rng.poisson(rate)


@wrong("guests_until_match", "one guest too few")
def last_guest_left_out(days, k, rng):
    birthdays = []
    while birthdays.count(day := rng.integers(days)) < k - 1:
        birthdays.append(day)
    return len(birthdays)


@wrong("capacity", "where I expected")
def searches_from_the_mean(mu, risk):
    return max(int(mu), stats.poisson.isf(risk, mu))


@wrong("shortest_interval", "holds enough draws too")
def skips_the_last_start(draws, mass):
    ordered, k = np.sort(draws), round(mass * len(draws))
    start = np.argmin(ordered[k - 1 : -1] - ordered[:-k])
    return ordered[start], ordered[start + k - 1]


@wrong("hawkes_intensity", "gave nan.*far after t")
def masks_by_multiplying(t, S, nu, alpha, beta):
    return nu + np.sum(alpha * beta * np.exp(-beta * (t - S)) * (S < t))


WRONG += [
    ("packets_bought", lambda p, rng: rng.exponential(1 / p).max(), "whole number.*the time W"),
    ("colony_size", lambda n, b, d, T, rng: n * np.exp((b - d) * T), "same result.*mean size"),
    ("masts_heard", lambda c, r, rng: rng.poisson(c * r**2), "too low.*How many masts stand"),
    ("post_office_quiet", 0.75**7, "no parcel"),
    ("poisson_pmf", lambda k, mu: np.exp(-mu) * mu**k / math.factorial(k), "too large to store"),
    ("poisson_pmf", lambda k, mu: np.exp(mu) * mu**k / math.factorial(k), "sign"),
    ("capacity", lambda mu, risk: stats.poisson.isf(risk, mu) + 1, "equal to the capacity"),
    ("exponential_by_inversion", lambda u, rate: -np.log(u) * rate, "shorter gaps"),
    ("exponential_by_inversion", lambda u, rate: np.log(1 - u) / rate, "positive"),
    ("count_at", lambda T, S, t: np.searchsorted(S, t), "exactly t counts"),
    ("count_at", lambda T, S, t: np.sum(S <= t), "should raise"),
    ("discrete_by_inversion", lambda u, p: np.searchsorted(p.cumsum(), u, "right"), "k itself"),
    ("increment_moments", rows_as_variables, "np.cov"),
    ("count_covariance", lambda r, pairs: np.diag([r * (b - a) for a, b in pairs]), "overlap"),
    ("conditional_pmf", lambda P, t, k: stats.binom.pmf(range(k + 1), k, t / 5), "no formula"),
    ("superpose", np.union1d, "two cars"),
    ("table_inverse", lambda e, r, s: np.interp(s, np.cumsum([0, *r * np.diff(e)]), e), "smallest"),
    ("lcg", lambda a, m, x, n: [x * a**i % m for i in range(min(n, 9))], "seed is x₀"),
    ("skip_ahead", lambda a, m, seed, n: pow(a, n, m), "seed"),
    ("gamma_posterior", lambda a, b, n, t: (a + n, 1 / (b + t)), "scale"),
    ("pooled_rate", lambda n, t: np.mean(n / t), "short watch"),
    ("shortest_interval", lambda x, m: np.quantile(x, [(1 - m) / 2, (1 + m) / 2]), "equal tails"),
    ("shortest_interval", lambda x, m: np.quantile(x, [0, m]), "first of the intervals"),
    ("shortest_interval", lambda x, m: x.mean() + np.array([-2, 2]) * x.std(), "symmetric"),
    ("shortest_interval", lambda x, m: (0, round(m * len(x))), "positions in the sorted"),
    ("capacity", lambda mu, risk: max(1, stats.poisson.isf(risk, mu)), "capacity of 0 is allowed"),
    ("count_at", lambda T, S, t: np.sum(S <= t) if t <= S[-1] else S[9], "ends at T, not at"),
    ("two_before_one", 1 - (1.2 / 1.7) ** 2, "1 minus the answer"),
    ("third_call", 0.6847, "within 2%"),
    ("third_call", math.nan, "minus sign.*0/0.*overflow"),
    ("dispersion_index", lambda k, f: np.var(f, ddof=1) / np.mean(f), "how often"),
    ("table_loglik", lambda S, e, r: np.log(r[np.searchsorted(e, S) - 1]).sum(), "nothing else"),
    ("monte_carlo_pvalue", lambda x, others: np.mean(others >= x), "own record"),
    ("mean_wait", lambda S: np.diff(S).mean() / 2, "long gap"),
    ("beds_in_use", lambda S, stays, t: np.searchsorted(S, t, "right"), "leave"),
    ("hawkes_intensity", lambda t, S, nu, a, b: nu + a * b * np.exp(b * (S - t)).sum(), "before t"),
    ("third_call", 0.323, "has come by then"),
    ("third_call", 67.7, "percentage"),
    ("third_call", 0.68, "three significant"),
    ("third_call", "0.677", "one number"),
    ("empty_start", 0.513, "slip in the notes"),
]  # fmt: skip
