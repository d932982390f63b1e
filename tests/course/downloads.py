"""A made-up class, and its work as each course platform would lay it out."""

import io
import zipfile
from dataclasses import dataclass

from tests.course.submissions import (
    PAPER,
    POOLED,
    RIGHT,
    SHEET,
    UPDATE,
    handed_in,
    notebook,
    zipped,
)

THREE, TWO, ONE = (
    notebook(*RIGHT),
    notebook(PAPER, UPDATE),
    notebook(PAPER, "gamma_posterior = ..."),
)
IMPORTS = notebook(PAPER, "from mine import gamma_posterior", POOLED)
OTHER_SHEET = notebook("short_period = 5")


@dataclass
class Member:
    first: str
    last: str
    user: str
    total: int
    attempts: list  # each a dict of files; the first is handed in on the 9th, the next on the 10th
    note: str = ""
    number: int = 0


def submitted(name, work, when="2026-10-01T12:00:00+00:00"):
    return {f"{name.replace(' ', '-')}-10.zip": handed_in(name, {SHEET: work}, when)}


CLASS = [
    Member("Ann", "Able", "aable", 3, [submitted("Ann Able", THREE)]),
    Member("Bob", "Borrow", "bborrow", 1, [submitted("Ann Able", ONE)], "typed the name Ann Able"),
    Member("Sam", "Same", "ssame1", 3, [submitted("Sam Same", THREE)]),
    Member("Sam", "Same", "ssame2", 1, [submitted("Sam Same", ONE)]),
    Member("Zoë", "Nameless", "znameless", 2, [submitted("Your Name", TWO)], "Your Name"),
    Member("Ned", "Nameless", "nnameless", 1, [submitted("Your Name", ONE)], "Your Name"),
    Member("Liv", "Later", "llater", 3, [{SHEET: ONE}, {SHEET: THREE}]),
    Member("Tom", "Two", "ttwo", 4, [{SHEET: THREE, "09_generators.ipynb": OTHER_SHEET}]),
    Member("Hal", "Helper", "hhelper", 3, [{SHEET: IMPORTS, "mine.py": UPDATE}]),
    Member("Pat", "Paper", "ppaper", 0, [{"sheet.pdf": b"%PDF"}], "no notebook .* sheet.pdf"),
    Member("Col", "Copy", "ccopy", 3, [{f"Copy_of_{SHEET}": THREE}]),
    Member(".", "Mononym", "mononym", 2, [{SHEET: TWO}]),
    Member("Ulla", "Under", "u_under", 3, [{SHEET: THREE}]),
    Member("Uma", "Under", "x_under", 1, [{SHEET: ONE}]),
    Member("Jo-Jo", "d'Ash - Dot", "jo-jo.dash", 2, [{SHEET: TWO}]),
    Member("测", "试", "ceshi", 3, [{"作业.ipynb": THREE}]),
    Member("Late", "Anon", "lanon", 2, [{"Untitled.ipynb": TWO}]),
    Member("=1+1", "<b>", "markup", 1, [{SHEET: ONE}]),
    Member("Wes", "Worse", "wworse", 1, [{SHEET: THREE}, {SHEET: ONE}]),
    Member(
        "Cal", "Clock", "cclock", 3, [submitted("Cal", ONE, "2030-01-01"), submitted("Cal", THREE)]
    ),
    Member("Dee", "Digits", "ddigits", 2, [{"hw_1001_100100_x.ipynb": TWO, "a_12_345_b.csv": "1"}]),
    Member(
        "Fay",
        "Folder",
        "ffolder",
        1,
        [{"all.zip": zipped({f"exercises/{SHEET}": ONE, f"solutions/{SHEET}": THREE})}],
    ),
    Member(
        "Dan",
        "Drafts",
        "ddrafts",
        2,
        [{"w.zip": zipped({f"{n}.ipynb": TWO for n in "abc"})}],
        "3 copies",
    ),
    Member("Bea", "Broken", "bbroken", 0, [{"work.zip": b"half a zip"}], "not a readable zip"),
]
for place, member in enumerate(CLASS):
    member.number = 1001 + place


def canvas(m):
    late = "_LATE" if len(m.attempts) > 1 else ""
    prefix = f"{m.last}{m.first}".lower().replace(".", "") + f"{late}_{m.number}"
    files = m.attempts[-1].items()
    return {f"{prefix}_{m.number}{i:02}_{name}": data for i, (name, data) in enumerate(files)}


def moodle(m, joint="/"):
    prefix = f"{m.first} {m.last}_{m.number}_assignsubmission"
    files = {f"{prefix}_file{joint}{name}": data for name, data in m.attempts[-1].items()}
    return files | {f"{prefix}_onlinetext{joint}onlinetext.html": "See the file."}


def blackboard(m):
    files = {}
    for day, attempt in enumerate(m.attempts, start=9):
        prefix = f"Sheet_10_{m.user}_attempt_2026-10-{day:02}-21-15-07"
        files[f"{prefix}.txt"] = f"Name: {m.first} {m.last} ({m.user})\r\nAssignment: Sheet_10\r\n"
        files |= {f"{prefix}_{name}": data for name, data in attempt.items()}
    return files


def brightspace(m, joint="/"):
    return {
        f"{m.number}-77 - {m.first} {m.last} - Oct 9, 2026 {clock} PM{joint}{name}": data
        for clock, attempt in zip(["115", "1001"], m.attempts, strict=False)
        for name, data in attempt.items()
    }


def gradescope(m):
    files = {}
    for name, data in m.attempts[-1].items():
        if name.endswith(".zip") and zipfile.is_zipfile(io.BytesIO(data)):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                files |= {inner: archive.read(inner) for inner in archive.namelist()}
        else:
            files[name] = data
    return {f"export/submission_9{m.number}/{name}": data for name, data in files.items()}


def github(m):
    return {
        f"hw-10-submissions/hw-10-{m.user}/{name}": data for name, data in m.attempts[-1].items()
    }


def _roll():
    return "---\n" + "".join(
        f'submission_9{m.number}:\n  :submitters:\n  - :name: "{m.first} {m.last}"\n'
        f"    :sid: 0{m.number}\n  :created_at: 2026-10-09 21:15:07.000000000 Z\n"
        for m in CLASS
    )


# Each layout: one member's files, the id that they should get, and the download's other files.
LAYOUTS = {
    "canvas": (canvas, "{number}", {}),
    "moodle": (moodle, "{number}", {}),
    "moodle, older": (lambda m: moodle(m, "_/"), "{number}", {}),
    "moodle, flat": (lambda m: moodle(m, "_"), "{number}", {}),
    "blackboard": (blackboard, "{user}", {}),
    "brightspace": (brightspace, "{number}", {"index.html": ""}),
    "brightspace, flat": (lambda m: brightspace(m, " - "), "{number}", {"index.html": ""}),
    "gradescope": (gradescope, "0{number}", {"export/submission_metadata.yml": _roll()}),
    "github": (github, "{user}", {}),
}


def download(layout, members=CLASS):
    files_of, _, others = LAYOUTS[layout]
    return {name: data for member in members for name, data in files_of(member).items()} | others


def id_of(member, layout):
    return LAYOUTS[layout][1].format(**vars(member))
