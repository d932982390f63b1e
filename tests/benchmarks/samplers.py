"""pplab beside the floor, plain NumPy, the textbook loop and its peers. See docs/sampling.md.

make bench
"""

import math
import time
import tracemalloc
import warnings
from functools import partial

import numpy as np

from pplab import simulate

ROUNDS = 9
CALLS = 100  # a small job is timed as it is used, in a loop of calls
rng = np.random.default_rng(1)


def concert(x):
    return x / 50 + 3 * x**2 / 100


def bowl(x1, x2):
    return 30 * (x1**2 + x2**2)


def short_paths(scale=1):
    return simulate.by_interarrivals(1.5, 5, size=100_000 * scale, rng=rng)


def long_path(scale=1):
    return simulate.by_interarrivals(1, 10**7 * scale, rng=rng)


def thinned(scale=1, bound=7.05):
    return simulate.by_thinning(concert, 15, bound=bound, size=10_000 * scale, rng=rng)


def patterns(scale=1, bound=750):
    return simulate.in_space(bowl, [(0, 3), (0, 4)], bound=bound, size=100 * scale, rng=rng)


def plain_path():
    times = 15 * rng.random(rng.poisson(7.05 * 15))
    return np.sort(times[7.05 * rng.random(len(times)) < concert(times)])


def plain_pattern():
    n = rng.poisson(750 * 12)
    x1, x2 = 3 * rng.random(n), 4 * rng.random(n)
    keep = 750 * rng.random(n) < bowl(x1, x2)
    return np.column_stack([x1[keep], x2[keep]])


def loop(rate, T, size, intensity=None):
    for _ in range(size):
        t, times = 0, []
        while (t := t - math.log(1 - rng.random()) / rate) <= T:
            if intensity is None or rng.random() < intensity(t) / rate:
                times.append(t)


def loop_in_the_plane():
    for _ in range(100):
        candidates = ((3 * rng.random(), 4 * rng.random()) for _ in range(rng.poisson(9000)))
        [point for point in candidates if rng.random() < bowl(*point) / 750]


def tick(rate, T, size, nodes):
    """tick simulates several paths at once as the nodes of one process."""
    from tick.base import TimeFunction
    from tick.hawkes import SimuInhomogeneousPoisson, SimuPoissonProcess

    if callable(rate):
        grid = np.linspace(0, T, 151)
        rates = [TimeFunction((grid, rate(grid)))] * nodes
        process = SimuInhomogeneousPoisson(rates, end_time=T, verbose=False, seed=1)
    else:
        process = SimuPoissonProcess(np.full(nodes, float(rate)), end_time=T, verbose=False, seed=1)
    paths = []
    for _ in range(size // nodes):
        process.reset()
        process.simulate()
        paths += process.timestamps


def elephant(rate, T, size):
    import neo
    import quantities as pq
    from elephant.spike_train_generation import (
        NonStationaryPoissonProcess,
        StationaryPoissonProcess,
    )

    if callable(rate):
        signal = rate(np.linspace(0, T, 150)) * pq.Hz
        process = NonStationaryPoissonProcess(
            neo.AnalogSignal(signal, sampling_period=T / 150 * pq.s)
        )
    else:
        process = StationaryPoissonProcess(rate * pq.Hz, t_stop=T * pq.s)
    process.generate_n_spiketrains(size, as_array=True)


def peers(rate, T, size):
    nodes = [n for n in (1, 10, 100) if n <= size]
    ticks = {f"tick, {n} a call": partial(tick, rate, T, size, n) for n in nodes}
    return ticks | {"elephant": partial(elephant, rate, T, size)}


JOBS = {
    "Method 1, 100,000 paths": {
        "floor": lambda: rng.standard_exponential(750_000),
        "pplab": short_paths,
        "loop": lambda: loop(1.5, 5, 100_000),
        **peers(1.5, 5, 100_000),
    },
    "Method 1, one path of 10^7": {
        "floor": lambda: rng.standard_exponential(10**7),
        "pplab": long_path,
        "loop": lambda: loop(1, 10**7, 1),
        **peers(1, 10**7, 1),
    },
    "thinning, 10,000 paths": {
        "floor": lambda: rng.random(2_115_000),
        "pplab": thinned,
        "pplab, no bound": lambda: thinned(bound=None),
        "loop": lambda: loop(7.05, 15, 10_000, concert),
        **peers(concert, 15, 10_000),
    },
    "the bowl, 100 patterns": {
        "floor": lambda: rng.random(2_700_000),
        "pplab": patterns,
        "pplab, no bound": lambda: patterns(bound=None),
        "loop": loop_in_the_plane,
    },
}
SMALL_JOBS = {
    "thinning, one path": {
        "NumPy": plain_path,
        "pplab": lambda: simulate.by_thinning(concert, 15, bound=7.05, rng=rng),
        "pplab, no bound": lambda: simulate.by_thinning(concert, 15, rng=rng),
        "loop": lambda: loop(7.05, 15, 1, concert),
        **peers(concert, 15, 1),
    },
    "the bowl, one pattern": {
        "NumPy": plain_pattern,
        "pplab": lambda: simulate.in_space(bowl, [(0, 3), (0, 4)], bound=750, rng=rng),
        "pplab, no bound": lambda: simulate.in_space(bowl, [(0, 3), (0, 4)], rng=rng),
    },
}


def race(runners, rounds=ROUNDS, calls=1):
    """The best time a call of each, in turns. One that takes over a second gets two turns."""
    best = dict.fromkeys(runners, math.inf)
    for turn in range(rounds):
        for name, run in runners.items():
            if turn < 2 or best[name] < 1:
                start = time.perf_counter()
                for _ in range(calls):
                    run()
                best[name] = min(best[name], (time.perf_counter() - start) / calls)
    return best


def report(job, best, baseline):
    print(job)
    for name, seconds in best.items():
        ratios = (f"{seconds / best[other]:7.2f} x {other}" for other in (baseline, "pplab"))
        print(f"  {name:20}{1e3 * seconds:10.3f} ms", *ratios, flush=True)


def main():
    warnings.simplefilter("ignore")  # the peers' deprecations
    for job, runners in SMALL_JOBS.items():
        report(job, race(runners, rounds=3 * ROUNDS, calls=CALLS), "NumPy")
    for job, runners in JOBS.items():
        report(job, race(runners), "floor")

    print("Ten times each job")
    for job in (short_paths, long_path, thinned, patterns):
        best = race({1: job, 10: partial(job, 10)}, rounds=4)
        tracemalloc.start()
        sample = job(10)
        memory = tracemalloc.get_traced_memory()[1] / (sample.flat.nbytes + sample.offsets.nbytes)
        tracemalloc.stop()
        print(
            f"  {job.__name__:20}{best[10] / best[1]:6.1f} x the time, "
            f"peak {memory:.2f} x the result"
        )

    print("A million paths")
    paths = short_paths(10)
    reading = {
        "simulating": lambda: short_paths(10),
        "count_at": lambda: paths.count_at(2),
        "increments": lambda: paths.increments(range(6)),
    }
    for name, seconds in race(reading).items():
        print(f"  {name:20}{1e3 * seconds:9.1f} ms")


if __name__ == "__main__":
    main()
