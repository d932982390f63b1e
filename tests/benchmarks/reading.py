"""The speed of `read_events`, and a long run of random files. docs/reading.md has the results.

python -m tests.benchmarks.reading [FILES]

The long run has a cap on memory, and on each file's time, so it needs Linux.
"""

import contextlib
import io
import resource
import signal
import sys
import tempfile
import timeit
import warnings
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from pplab import read_events
from tests.data.test_random_files import outcome, read_damaged

MOST_BYTES, MOST_SECONDS = 2 * 10**9, 5
FORMS = {
    "CSV of timestamps": ("id,time,size\n", "{i},{t:%Y-%m-%d %H:%M:%S},2.5\n"),
    "CSV in quotes": ('"id","time","size"\n', '"{i}","{t:%Y-%m-%d %H:%M:%S}","2.5"\n'),
    "CSV of dates beside times": ("Date,Time\n", "{t:%d/%m/%Y},{t:%H:%M:%S}\n"),
    "CSV of numbers": ("id,time\n", "{i},{x:.4f}\n"),
    "server log": ("", '192.0.2.7 - - [{t:%d/%b/%Y:%H:%M:%S} +0000] "GET /{i} HTTP/1.1" 200 512\n'),
    "program log": ("", "{t:%Y-%m-%d %H:%M:%S},250 INFO worker {i} took 12 ms\n"),
    "chat": ("", "{t:%d/%m/%Y, %I:%M %p} - A: message {i}, of 9\n"),
}


def quietly(function, *arguments):
    with contextlib.redirect_stdout(io.StringIO()):
        return function(*arguments)


def speeds(path):
    seconds = np.random.default_rng(0).exponential(30, 10**6).cumsum()
    moments = pd.to_datetime(seconds + 1.6e9, unit="s").floor("s").to_pydatetime()
    for name, (header, row) in FORMS.items():
        rows = (row.format(i=i, t=t, x=seconds[i]) for i, t in enumerate(moments))
        path.write_text(header + "".join(rows))
        best = min(timeit.repeat(partial(quietly, read_events, path), number=1, repeat=2))
        print(f"| {name} | {best:.1f} |", flush=True)
    for name, times in {"numbers": seconds.round(4), "timestamps": moments}.items():
        table = pd.DataFrame({"id": range(len(times)), "time": times})
        best = min(timeit.repeat(partial(quietly, read_events, table), number=1, repeat=2))
        print(f"| DataFrame of {name} | {best:.1f} |", flush=True)


def long_run(path, files):
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    outcomes = Counter()
    for seed in range(files):
        signal.alarm(MOST_SECONDS)
        with warnings.catch_warnings(action="error"):
            outcomes[quietly(outcome, seed, path)] += 1
            warnings.simplefilter("ignore", UserWarning)
            quietly(read_damaged, seed, path)
    signal.alarm(0)
    print(f"Sound files: {dict(outcomes)}. As many others raised nothing but ValueError.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        speeds(Path(folder) / "events.txt")
        long_run(Path(folder) / "events.txt", int(sys.argv[1]) if sys.argv[1:] else 20_000)
