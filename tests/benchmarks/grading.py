"""Time and peak memory to grade the worked sheet 02. docs/grading.md has the results.

python -m tests.benchmarks.grading [--photos N] [STUDENTS ...]
"""

import argparse
import io
import json
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL

import numpy as np
import psutil
from PIL import Image

from tests.course.submissions import in_base_64, table, text_cell
from tests.notebooks import MASTERS


def phone_photo():
    """Twelve million pixels of blotches and grain, which make a JPEG of about 4 MB."""
    rng = np.random.default_rng(1)
    blotches = Image.fromarray(rng.integers(60, 220, (189, 252, 3), dtype=np.uint8))
    grain = rng.integers(0, 26, (3024, 4032, 1), dtype=np.uint8)
    pixels = np.asarray(blotches.resize((4032, 3024), Image.Resampling.BICUBIC)) // 8 * 7 + grain
    content = io.BytesIO()
    Image.fromarray(pixels).save(content, "JPEG", quality=88)
    return content.getvalue()


def sheet_with(photos):
    """The worked sheet, with these photos pasted in under its figure."""
    sheet = json.loads(MASTERS[2].read_bytes())
    if photos:
        pasted = {f"{n}.jpg": {"image/jpeg": in_base_64(photo)} for n, photo in enumerate(photos)}
        cell = text_cell(" ".join(f"![](attachment:{name})" for name in pasted), attachments=pasted)
        tags = [each["metadata"].get("tags", []) for each in sheet["cells"]]
        sheet["cells"].insert(tags.index(["target"]) + 1, cell)
    return json.dumps(sheet)


def measure(students, photos):
    photo = phone_photo()
    with tempfile.TemporaryDirectory() as folder:
        for i in range(students):
            # A few bytes after its end make each photo a new one, which must be shrunk.
            own_photos = [photo + f"{i} {n}".encode() for n in range(photos)]
            Path(folder, f"s{i:04}.ipynb").write_text(sheet_with(own_photos))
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
        assert len(list(out.glob("by_hand/pictures/*.jpeg"))) == students * photos
    memory = f"{own / 1e6:.0f} MB | {together / 1e6:.0f} MB"
    print(f"| {students} | {photos} | {seconds:.0f} s | {memory} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("students", nargs="*", type=int, default=[200])
    parser.add_argument("--photos", type=int, default=0, help="for each student")
    options = parser.parse_args()
    print("| students | photos each | time | the grader's peak memory | with its kernels |")
    for size in options.students:
        measure(size, options.photos)
