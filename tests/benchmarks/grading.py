"""Time and peak memory to grade the worked sheet 02. docs/grading.md has the results.

python -m tests.benchmarks.grading [STUDENTS ...]
"""

import shutil
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL

import psutil

from tests.course.submissions import table
from tests.notebooks import MASTERS


def measure(students):
    with tempfile.TemporaryDirectory() as folder:
        for i in range(students):
            shutil.copy(MASTERS[2], Path(folder, f"s{i:04}.ipynb"))
        out, start = Path(folder, "out"), time.perf_counter()
        command = [sys.executable, "-m", "pplab", "grade", folder, "--out", out]
        grader = psutil.Popen(command, stdout=DEVNULL, stderr=DEVNULL)
        own = together = 0
        while grader.poll() is None:
            with suppress(psutil.Error):
                sizes = [p.memory_info().rss for p in [grader, *grader.children()]]
                own, together = max(own, sizes[0]), max(together, sum(sizes))
            time.sleep(0.2)
        seconds = time.perf_counter() - start
        assert [row["total"] for row in table(out).values()] == ["3"] * students
    print(f"| {students} | {seconds:.0f} s | {own / 1e6:.0f} MB | {together / 1e6:.0f} MB |")


if __name__ == "__main__":
    print("| students | time | the grader's peak memory | with its kernels |")
    for size in sys.argv[1:] or [20, 200]:
        measure(int(size))
