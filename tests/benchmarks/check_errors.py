"""How often the sampling checks err, and how long they take. docs/checks.md has the results.

python -m tests.benchmarks.check_errors [SEEDS] [NAME ...]
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import stats

from pplab import check
from pplab_checker import watchdog
from pplab_checker.answer import Answer, Wrong
from pplab_checker.kit.laws import RATE_LEVEL
from pplab_checker.loading import exercises
from pplab_checker.watchdog import Watchdog
from tests.checks import right

# The worked method_1 is a loop, so the quicker right answer stands in for it.
ANSWERS = right.worked() | {"method_1": right.in_batches}


def trial(name, factor, seed):
    """Whether the check failed, and the p-value and level of each test that it made."""
    # A busy machine must neither raise a false alarm nor cut the runs short.
    watchdog.CALL_SECONDS = watchdog.TOTAL_SECONDS = watchdog.SAMPLE_SECONDS = np.inf
    np.seterr(all="ignore")  # as in `check`
    sampler = ANSWERS[name] if factor == 1 else right.off_by(name, factor, ANSWERS[name])
    with Watchdog() as dog:
        answer = Answer(name, sampler, np.random.default_rng(seed), dog)
        try:
            exercises()[name].test(answer)
        except Wrong:
            return True, answer.tests
    return False, answer.tests


def main(seeds=1000, *names):
    seeds, events = int(seeds), stats.poisson(120_000)
    low, high = events.ppf(RATE_LEVEL / 2), events.isf(RATE_LEVEL / 2)
    print(f"calculated power, -2%: {stats.poisson.cdf(low - 1, 0.98 * 120_000):.4f}")
    print(f"calculated power, +2%: {stats.poisson.sf(high, 1.02 * 120_000):.4f}")
    print(
        "| check | loop, s | tests | budget | right failed | p < 0.001, "
        "seen / nominal | 2% caught |"
    )
    with ProcessPoolExecutor() as pool:
        for name in names or right.LOOPS:
            start = time.process_time()
            assert check(name, right.LOOPS[name]).passed
            seconds = time.process_time() - start
            failed, tests = zip(
                *pool.map(trial, [name] * seeds, [1] * seeds, range(seeds)), strict=True
            )
            pvalues = np.array([p for run in tests for p, _ in run])
            caught = "-"
            if right.off_by(name, 1, None):
                factors = [0.98, 1.02] * (seeds // 2)
                runs = pool.map(trial, [name] * seeds, factors, range(seeds, 2 * seeds))
                caught = f"{sum(failure for failure, _ in runs)} / {seeds}"
            print(
                f"| `{name}` | {seconds:.1f} | {len(tests[0])} | {sum(a for _, a in tests[0]):.1e} "
                f"| {sum(failed)} / {seeds} | {np.sum(pvalues < 1e-3)} / {len(pvalues) / 1e3:.0f} "
                f"| {caught} |",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
