"""A teacher's week, by the command and the rows that "A week's marking" in the manual has."""

import csv
import re
import shlex
import zipfile
from pathlib import Path

from pplab_teacher.cli import main
from tests.course.submissions import (
    filled_in,
    in_base_64,
    lay_out,
    picture,
    section_of,
    table,
    type_into,
    zipped,
)
from tests.notebooks import ROOT

MANUAL = (ROOT / "docs" / "teachers.md").read_text(encoding="utf-8")
BLANK = ROOT / "exercises" / "problems_1_constant_rates.ipynb"
GRADEBOOK = """Student,ID,SIS Login ID,Section,Problem set 1 (42)
    Points Possible,,,,100.00
"Able, Ann",1001,aable,A,{}
"Borrow, Bob",1002,bborrow,A,{}
"Copy, Col",1003,ccopy,A,{}
"Dale, Di",1004,ddale,A,{}
"East, Ed",1005,eeast,A,{}
"Gone, Gil",1099,ggone,A,
"""


def sheet(proof="", **more):
    """One checked part is right, and one is not."""
    numbers = {"post_office_variance": "7 * (1 / 4) * (3 / 4) + 1.5", "post_office_quiet": "0.5"}
    return filled_in(BLANK, {"le_cam_proof": proof}, numbers, **more)


def download():
    photo = {"p.jpg": {"image/jpeg": in_base_64(picture((4032, 3024), "JPEG"))}}
    files = {
        "ableann_1001_5001_sheet.ipynb": sheet(r"By the union bound, $\sum_i p_i^2$."),
        "borrowbob_1002_5002_sheet.ipynb": sheet("![](attachment:p.jpg)", attachments=photo),
        "copycol_LATE_1003_5003_sheet.ipynb": sheet(),
        "copycol_LATE_1003_5013_proofs.pdf": b"%PDF",
        "team1_1004_5004_sheet.ipynb": sheet("We did it together."),
    }
    return zipped(files)


def test_from_the_download_to_upload_csv_and_feedback_zip(tmp_path, monkeypatch, capsys):
    week = MANUAL.split("### A week's marking")[1].split("\n### ")[0]
    command, people, by_hand = re.findall(r"(?s)```\w+\n(.*?)```", week)
    files = {"submissions.zip": download(), "gradebook.csv": GRADEBOOK.format(*[""] * 5)}
    monkeypatch.chdir(lay_out(tmp_path, files))
    out = Path("marks")

    def grade():
        assert main(shlex.split(command)[1:]) == 0
        return capsys.readouterr().out

    def rows_in(example):
        return list(csv.DictReader(line.strip() for line in example.strip().splitlines()))

    said = grade()
    for name in ("team1 (1004)", "Copy, Col (1003)", "East, Ed", "Gone, Gil", "le_cam_proof.html"):
        assert name in said

    (team,) = rows_in(people)
    type_into(out / "people.csv", "roster", {(team["student"], team["found in"]): team["roster"]})
    assert "people.csv" not in grade()

    page = (out / "by_hand" / "le_cam_proof.html").read_text(encoding="utf-8")
    assert "<math" in section_of(page, "Able, Ann")
    assert "<img" in section_of(page, "Borrow, Bob")
    assert ">proofs.pdf</a>" in section_of(page, "Copy, Col")
    assert "together" in section_of(page, "team1")
    marks = {(id, "le_cam_proof"): 4 for id in ("1001", "1003", "1004")}
    marks |= {("1002", "le_cam_proof"): 2.5, ("1003", "why_kinds_multiply"): 3}
    type_into(out / "by_hand.csv", "mark", marks | {("1003", "lorries_diagnosis"): 0})
    type_into(out / "by_hand.csv", "comment", {}, *rows_in(by_hand))
    said = grade()
    assert [name for name in ("Able", "Copy", "team1", "East", "Gone") if name in said] == ["Gone"]

    totals = [1 + 4 + 1, 1 + 2.5, 1 + 4 + 3 - 2, 1 + 4, 1 + 4]
    scaled = [f"{round(100 * total / 24, 2):g}" for total in totals]
    assert (out / "upload.csv").read_text() == GRADEBOOK.format(*scaled)
    assert [id for id, row in table(out, by="id").items() if row["late"]] == ["1003"]
    with zipfile.ZipFile(out / "feedback.zip") as archive:
        pages = {name: archive.read(name).decode() for name in archive.namelist()}
    prefixes = ["ableann_1001_5001", "borrowbob_1002_5002", "copycol_LATE_1003_5003"]
    assert list(pages) == [f"{prefix}_feedback.html" for prefix in [*prefixes, "team1_1004_5004"]]
    ann, bob, col, _ = pages.values()
    assert ("6 of 24" in ann, "you rounded too early" in ann) == (True, True)
    assert '<img src="data:image/jpeg' in bob
    assert ("adjustment of -2" in col, "A day late." in col) == (True, True)
