"""The size, the power and the speed of `goodness_of_fit`. docs/data.md has the results.

python -m tests.benchmarks.goodness [RECORDS]
"""

import sys
import timeit
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from pplab import infer
from tests.infer.records import FALSE, OVERFITTED, TRUE

KINDS = {kind: (run, None) for kind, run in (TRUE | OVERFITTED).items()} | FALSE


def row(kind, records):
    run, word = KINDS[kind]
    rng = np.random.default_rng(list(KINDS).index(kind))
    results = [run(rng) for _ in range(records)]
    named = f"{np.mean([word in result.verdict for result in results]):.1%}" if word else ""
    return f"| {kind} | {np.mean([result.pvalue <= 0.05 for result in results]):.1%} | {named} |"


if __name__ == "__main__":
    times = np.random.default_rng(0).uniform(0, 1, 1000)
    for fit in (None, infer.log_linear, infer.change_point):
        call = partial(infer.goodness_of_fit, times, 1, intensity=fit and fit(times, 1))
        seconds = min(timeit.repeat(call, number=1, repeat=3))
        print(f"1,000 events, {fit.__name__ if fit else 'constant'}: {seconds:.2f} s")
    print("| record | rejected at 5% | fault named |")
    with ProcessPoolExecutor() as pool:
        records = int(sys.argv[1]) if sys.argv[1:] else 2000
        for line in pool.map(partial(row, records=records), KINDS):
            print(line, flush=True)
