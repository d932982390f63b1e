"""`pplab start`, again and again, while the student and the course both change files."""

import json
import shutil

import pytest

from pplab import __version__
from pplab_teacher import start
from pplab_teacher.cli import main
from tests.course.submissions import edit
from tests.notebooks import LESSONS, MASTERS, ROOT, read

NAMES = [f"exercises/{master.name}" for master in MASTERS[:4]]


@pytest.fixture
def installed(tmp_path, monkeypatch):
    for part in ("notebooks", "exercises", "solutions"):
        shutil.copytree(ROOT / part, tmp_path / "installed" / part)
    monkeypatch.setattr(start, "installed_course", lambda: tmp_path / "installed")
    return tmp_path / "installed"


@pytest.fixture
def run(tmp_path, capsys):
    def run(*flags):
        assert main(["start", str(tmp_path / "mine"), "--no-launch", *flags]) == 0
        return capsys.readouterr().out

    return run


def test_it_adds_what_is_missing_and_keeps_the_rest(tmp_path, run):
    run()
    work, lost = tmp_path / "mine" / NAMES[0], tmp_path / "mine" / "notebooks" / LESSONS[0].name
    work.write_text("my work")
    lost.unlink()
    said = run()
    assert (work.read_text(), lost.read_bytes()) == ("my work", LESSONS[0].read_bytes())
    assert "(1 files added)" in said
    assert said.count(".ipynb") == said.count(f"You have changed {NAMES[0]}") == 1


def test_the_folder_remembers_that_it_has_no_solutions(tmp_path, run):
    run("--no-solutions")
    assert "--solutions adds them" in run()
    (tmp_path / "mine" / start.RECORD).unlink()  # as the first release left it
    run()
    assert not (tmp_path / "mine" / "solutions").exists()
    run("--solutions")
    assert len(list((tmp_path / "mine" / "solutions").iterdir())) == len(MASTERS)


@pytest.mark.parametrize("recorded", [True, False])
def test_an_upgrade_tells_who_changed_what_and_overwrites_nothing(
    installed, tmp_path, run, recorded, monkeypatch
):
    mine, (by_me, by_course, by_both, only_run) = tmp_path / "mine", NAMES
    run()
    if not recorded:  # as in the first release, whose fingerprints come with the package
        first = json.loads((mine / start.RECORD).read_text())["files"]
        monkeypatch.setattr(start, "FIRST_RECORD", tmp_path / "first.json")
        start.FIRST_RECORD.write_text(json.dumps(first))
        (mine / start.RECORD).unlink()
    for name in (by_me, by_both):
        edit(mine / name, "raise NotImplementedError", "return 1")
    for name in (by_course, by_both):
        edit(installed / name, "On paper", "By hand")
    edit(mine / only_run, '"execution_count": null', '"execution_count": 1')
    before = {path: path.read_bytes() for path in mine.rglob("*.ipynb")}

    said = run()
    assert f"You have changed {by_me}" in said
    assert f"The course has changed {by_course}" in said
    assert f"You and the course have both changed {by_both}" in said
    assert only_run not in said
    assert {path: path.read_bytes() for path in before} == before
    offers = sorted(set(mine.rglob("*.ipynb")) - set(before))
    assert [path.read_bytes() for path in offers] == [
        (installed / name).read_bytes() for name in (by_course, by_both)
    ]
    assert offers[0].name == f"{MASTERS[1].stem}-{__version__}.ipynb"

    offers[0].unlink()
    assert f"You have an earlier version of {by_course}" in run()
    assert not offers[0].exists()


def test_the_first_record_knows_the_first_releases_sheets():
    known = json.loads(start.FIRST_RECORD.read_text())
    sheets = sorted((ROOT / "tests" / "released" / "0.1.0" / "sheets").iterdir())
    assert [known[f"exercises/{path.name}"] for path in sheets] == [
        [read(path).metadata.pplab.blank] for path in sheets
    ]
