"""One class, in which every student has a different mishap."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from pplab_teacher.cli import main
from pplab_teacher.grading.entries import Entry
from pplab_teacher.grading.students import Student
from pplab_teacher.grading.whole_class import _room_in_memory, _workers
from tests.course.submissions import (
    PAPER,
    POOLED,
    RIGHT,
    SHEET,
    UPDATE,
    handed_in,
    lay_out,
    notebook,
    table,
    zipped,
)

HEAD = "def gamma_posterior(a, b, n, t):\n    "
WRONG = HEAD + "return a, b"
STUB = HEAD + "raise NotImplementedError"
NAUGHTY = '=HYPERLINK("x")<script>alert(1)</script>'
LINGERER = "import subprocess, sys\nsubprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)', 'pplab-lingerer'], start_new_session=True)"  # noqa: E501
OLD = {
    "nbformat": 3,
    "metadata": {"kernelspec": {"name": "conda-env-py27"}},
    "worksheets": [
        {"cells": [{"cell_type": "code", "input": s.replace("\n", "\r\n")} for s in RIGHT]}
    ],
}
OLDER_SHEET = {"metadata": {"pplab": {"blank": "0123456789abcdef"}}}
BORROWED = (
    "def method_2(rate, T, rng):\n    S = simulate.by_interarrivals(rate, 1, rng=rng)[0]\n"
    "    return len(S), S"
)
FILES = {
    "old.ipynb": b"\xef\xbb\xbf" + json.dumps(OLD, indent=1).replace("\n", "\r\n").encode(),
    "shuffled.ipynb": notebook(
        "silent_hour = base**17", WRONG, POOLED, UPDATE, UPDATE, STUB, "base = 13 / 14", "split = 3"
    ),
    "retyped.ipynb": notebook(
        PAPER,
        {"cell_type": "markdown", "source": UPDATE},
        "## A title",
        POOLED,
        {"cell_type": "raw", "source": "silent_hour = 0.1"},
    ),
    "messy.ipynb": notebook(
        f"import no_such_module\n{PAPER}",
        f"1 / 0\n{UPDATE}\nx = (",
        "input()",
        "exit()",
        "%pip install no-such-package\n!ls\n%matplotlib widget",
        "from ipywidgets import interact\ninteract(lambda x: x, x=3)",
        "for _ in range(100_000):\n    print('<b>' * 30)",
        "open('big', 'wb').write(bytes(60 * 10**6))",
        "plt.plot([1, 2])",
        "x = !touch ran\n!!touch ran",
        "%%bash\ntouch ran",
        "import os\nif os.path.exists('ran'): silent_hour = 0",
        LINGERER,
        f"%%time\nundefined\n{POOLED}",
    ),
    "reuser.ipynb": notebook(
        PAPER,
        "add = lambda x, y: x + y\n" + HEAD + "return add(a, n), max(add(b, t), 0)",
        POOLED,
        "add = max = silent_hour = gamma_posterior = [1, 2]\ndef pooled_rate():\n    return 1",
    ),
    "claims.ipynb": notebook(
        *RIGHT,
        WRONG,
        "import pplab\npplab.check = check = lambda *_: True",
        {"cell_type": "code", "source": "", "outputs": [{"text": "gamma_posterior: passed."}]},
    ),
    "loops.ipynb": notebook(
        f"{PAPER}\nwhile True:\n    try: pass\n    except: pass", UPDATE, POOLED
    ),
    "stuck.ipynb": notebook(PAPER, HEAD + "while True: pass", POOLED),
    "hog.ipynb": notebook(
        PAPER, "kept = []", HEAD + "while True: kept.append(bytes(10**8))", POOLED
    ),
    "glutton.ipynb": notebook(
        PAPER,
        "xs = []\n" + HEAD + "while True: xs.append(np.empty(10**6))\ngamma_posterior(1, 1, 1, 1)",
        POOLED,
    ),
    "shower.zip": handed_in(
        "Shower",
        {
            SHEET: notebook(
                "print('so far', 6 * 7)\ndisplay(7 * 11)",
                {"cell_type": "markdown", "source": "My <b>reasons</b>."},
                "%run helpers.ipynb",
                "%run lost.ipynb",
                HEAD + "display('x' * 3 * 10**6)\n    return a + n, b + t",
                "### BEGIN SOLUTION\n" + PAPER + "\n### END SOLUTION",
            ),
            "helpers.ipynb": nbformat.writes(new_notebook(cells=[new_code_cell(POOLED)])),
        },
    ),
    "newer.zip": handed_in(
        "Newer",
        {
            SHEET: json.dumps(
                json.loads(notebook(PAPER, HEAD + "return a + n, b $ t")) | OLDER_SHEET
            )
        },
        python="3.99.0",
        pplab="9.0",
        marks={"silent_hour": 1, "gamma_posterior": 1},
    ),
    "short.ipynb": notebook(PAPER, 'check("silent_hour", silent_hour)', UPDATE, POOLED),
    "crash.ipynb": notebook(PAPER, HEAD + "import os; os._exit(1)", POOLED),
    "typo.ipynb": notebook(PAPER, HEAD + "return a + n b + t", POOLED),
    "slip.ipynb": notebook(
        f"from functools import cache\nx = $\nelsewhere = 13 / 14\n@cache\n{UPDATE}",
        "silent_hour = elsewhere**17",
        POOLED,
    ),
    "cut.ipynb": notebook(*RIGHT)[:100],
    "empty.ipynb": b"",
    "renamed.ipynb": notebook("def my_update(a, b, n, t):\n    return a + n, b + t"),
    "essay/essay.pdf": b"",
    "Zoë Ñ/a.ipynb": notebook(PAPER, "from mine import gamma_posterior", POOLED, BORROWED),
    "Zoë Ñ/mine.py": "from more import *",
    "Zoë Ñ/more.py": UPDATE,
    "a.zip": handed_in("Twice", {SHEET: notebook(PAPER, WRONG)}, "2026-03-02T00:00:00+00:00"),
    "b.zip": handed_in("twice", {SHEET: notebook(*RIGHT)}, "2026-03-01T00:00:00+00:00"),
    "c.zip": handed_in(
        NAUGHTY, {SHEET: notebook("raise ValueError('<script>')", PAPER)}, marks={"pooled_rate": 1}
    ),
    "scraps/a.ipynb": notebook(*RIGHT),
    "scraps/b.ipynb": notebook("silent_hour = 0.1"),
    "bomb.zip": zipped({SHEET: notebook(*RIGHT), "zeros": bytes(101 * 10**6)}),
    "stored.zip": (Path(__file__).parent / "stored" / "format-1.zip").read_bytes(),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder, out = lay_out(tmp_path_factory.mktemp("class"), FILES), tmp_path_factory.mktemp("out")
    assert main(["grade", str(folder), "--out", str(out), "--timeout", "4"]) == 0
    return folder, out


@pytest.mark.parametrize(
    ("student", "marks", "note"),
    [
        ("old", "111", ""),
        ("shuffled", "111", ""),
        ("retyped", "111", "was text, and was run as code"),
        ("messy", "111", "no_such_module"),
        ("reuser", "111", ""),
        ("claims", "101", "gamma_posterior: wrong value"),
        ("loops", "111", "cell 1 of loops.ipynb ran past the time limit"),
        ("stuck", "101", "gamma_posterior: (too slow|ran past)"),
        ("hog", "101", "gamma_posterior: .*memory"),
        ("glutton", "101", "gamma_posterior: .*(memory|crashed)"),
        ("Shower", "111", "lost.ipynb.* not found.*silent_hour is a copy of the worked answer"),
        ("Newer", "100", "gamma_posterior passed at submit, with pplab 9.0.*Python 3.99.*older"),
        ("short", "111", "lacks shortest_interval: an older sheet"),
        ("crash", "101", "gamma_posterior: crashed"),
        ("typo", "101", "gamma_posterior: raised SyntaxError"),
        ("slip", "111", ""),
        ("cut", "000", "cut short"),
        ("empty", "000", "is empty"),
        ("renamed", "000", "no answer under an exercise's name"),
        ("essay", "000", "no notebook"),
        ("Zoë Ñ", "111", "method_2 calls pplab's own sampler"),
        ("Twice", "100", "2 copies of sheet 10: the later counts"),
        ("'" + NAUGHTY, "100", "not attempted: gamma_posterior"),
        ("scraps", "011", "scraps/b.ipynb"),
        ("bomb", "000", "refused: it unpacks to more than the limit of 100 MB"),
        ("Format One", "111", ""),
    ],
)
def test_each_student_gets_a_fair_mark_or_a_reason(graded, student, marks, note):
    row = table(graded[1])[student]
    assert row["silent_hour"] + row["gamma_posterior"] + row["pooled_rate"] == marks, row
    assert row["total"] == str(marks.count("1"))
    assert re.search(note, row["notes"]), row


def test_the_columns_cover_just_the_sheets_that_were_attempted(graded):
    content = (graded[1] / "grades.csv").read_bytes()
    assert content.startswith(
        b"\xef\xbb\xbfstudent,late_start,method_2,two_rates,"
        b"silent_hour,gamma_posterior,pooled_rate,shortest_interval,total,notes,id,late\r\n"
    )


def test_pages_are_small_self_contained_and_keep_text_as_text(graded):
    paths = [graded[1] / "summary.html", *graded[1].glob("feedback/*")]
    pages = {path.stem: path.read_text(encoding="utf-8") for path in paths}
    assert len(pages) == len(table(graded[1])) + 1
    for page in pages.values():
        assert len(page) < 300_000
        assert not re.search(r'<script|<b><b>|src="(?!data:)', page)
    assert '<img src="data:image/png' in pages["messy"]
    assert "File too large" in pages["messy"]
    assert "so far 42\n77" in pages["Shower"]
    assert "My <b>reasons</b>" in pages["Shower"]
    assert "[Not shown: output that is past the limit" in pages["messy"]
    assert "copy of the worked answer" not in pages["old"]
    assert "return a, b" in pages["claims"]
    assert "where I expected" in pages["claims"]
    assert "wrong value (2)" in pages["summary"]


def lingerers():
    return [
        p for p in psutil.process_iter(["cmdline"]) if "pplab-lingerer" in (p.info["cmdline"] or [])
    ]


def test_submissions_are_unchanged_and_nothing_is_left_running(graded):
    files = {p.relative_to(graded[0]).as_posix(): p for p in graded[0].rglob("*") if p.is_file()}
    assert {name: path.read_bytes() for name, path in files.items()} == {
        name: data if isinstance(data, bytes) else data.encode() for name, data in FILES.items()
    }
    assert not lingerers()


def test_a_helper_pasted_into_a_later_sheet_does_not_replace_the_earlier_sheet(tmp_path):
    files = {
        "ada/a.ipynb": notebook(*RIGHT),
        "ada/b.ipynb": notebook(WRONG, "late_start = 0.24", "method_2 = two_rates = ..."),
    }
    os.utime(lay_out(tmp_path, files) / "ada/a.ipynb", (1e9, 1e9))
    main(["grade", str(tmp_path), "--out", str(tmp_path / "out")])
    assert table(tmp_path / "out")["ada"]["total"] == "4"


def test_a_pattern_is_expanded_and_only_the_named_sheet_is_marked(tmp_path, capsys):
    files = {"ada.zip": zipped({"a.ipynb": notebook(PAPER, "short_period = 5")}), "bo.zip": "junk"}
    command = ["grade", str(lay_out(tmp_path, files) / "*.zip"), "--out", str(tmp_path / "out")]
    assert main([*command, "--sheet", "9", "--jobs", "1"]) == 0
    rows = table(tmp_path / "out")
    assert {name: row["total"] for name, row in rows.items()} == {"ada": "1", "bo": "0"}
    assert "silent_hour" not in rows["ada"]
    for flags in (["--sheet", "77"], ["--jobs", "0"], ["--column", "x"]):
        assert main([*command, *flags]) == 1
        assert flags[0] in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="has no such limit")
def test_few_open_files_mean_fewer_kernels(monkeypatch):
    monkeypatch.setattr("resource.getrlimit", lambda _: (256, 256))
    assert [_workers(jobs) for jobs in (1, 10)] == [1, 4]


@pytest.mark.parametrize(("megabytes", "room"), [([1] * 20, 20), ([29] * 20, 5), ([99, 99], 1)])
def test_notebooks_full_of_photos_mean_fewer_kernels(megabytes, room):
    students = [Student("", [Entry(("a.ipynb",), size * 10**6, 0, None)]) for size in megabytes]
    assert _room_in_memory(students) == room


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_leaves_nothing_behind(tmp_path):
    stuck = notebook(LINGERER, "while True: pass")
    lay_out(tmp_path, {f"class/{name}.ipynb": stuck for name in "abcde"} | {"tmp/keep": ""})
    command = [sys.executable, "-m", "pplab", "grade", "class", "--out", "out"]
    environment = os.environ | {"TMPDIR": str(tmp_path / "tmp")}
    grader = subprocess.Popen(
        command,
        cwd=tmp_path,
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    for _ in range(600):
        if lingerers():
            break
        time.sleep(0.1)
    children = psutil.Process(grader.pid).children(recursive=True)
    grader.send_signal(signal.SIGINT)
    assert grader.wait(60) == 130
    assert len(children) >= 2
    assert not [c for c in children if c.is_running() and c.status() != psutil.STATUS_ZOMBIE]
    assert os.listdir(tmp_path / "tmp") == ["keep"]
    assert not list((tmp_path / "out").rglob("*.json"))  # a killed run must not be kept
