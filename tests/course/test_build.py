import re
import shutil

import nbformat
import pytest

from pplab_checker.loading import exercises
from pplab_teacher.build import SOLUTION, sheet_of
from pplab_teacher.cli import main
from tests.course.submissions import edit
from tests.kernels import one_kernel
from tests.notebooks import LESSONS, MASTERS, ROOT, code_cells, outputs, read, short

LAST_LESSON_OF = {"problems_1": "05", "problems_2": "08", "problems_3": "13"}


def sheet_path(master):
    return ROOT / "exercises" / master.name


def verdicts(notebook):
    texts = [output.get("data", {}).get("text/plain", "") for output in outputs(notebook)]
    found = (re.match(r"(\w+): (passed|not attempted|not right yet)\.", text) for text in texts)
    return dict(match.groups() for match in found if match)


def is_problem_set(master):
    return master.name.startswith("problems_")


def names_on(master):
    sheet = re.match(r"(problems_)?\d+", master.name)[0]
    return [name for name, exercise in exercises().items() if exercise.sheet == sheet]


def lines_of(sources):
    return {line.strip() for source in sources for line in source.splitlines()} - {""}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    with one_kernel(tmp_path_factory.mktemp("sheets")) as run:
        yield run


@pytest.mark.parametrize("master", MASTERS, ids=short)
class TestEachSheet:
    def test_is_in_step_with_its_master(self, master):
        assert read(sheet_path(master)) == sheet_of(read(master)), "run `pplab build`"

    def test_holds_no_solution(self, master):
        sheet = read(sheet_path(master))
        nbformat.validate(sheet)
        text = "\n".join(cell.source for cell in sheet.cells)
        sources = [cell.source for cell in code_cells(read(master))]
        worked = lines_of(block[0] for source in sources for block in SOLUTION.finditer(source))
        given = lines_of(SOLUTION.sub("", source) for source in sources)  # such as code to mend
        assert not lines_of(cell.source for cell in code_cells(sheet)) & (worked - given)
        assert "Worked answer" not in text
        assert not outputs(sheet)

    def test_master_passes_its_checks(self, master):
        assert list(verdicts(read(master)).items()) == [(n, "passed") for n in names_on(master)]
        assert 3 <= len(names_on(master)) <= 5 or is_problem_set(master)

    def test_links_to_its_lesson_and_back(self, master):
        number = LAST_LESSON_OF.get(master.name[:10], master.name[:2])
        (lesson,) = (path for path in LESSONS if path.name.startswith(number))
        assert f"(../notebooks/{lesson.name})" in sheet_path(master).read_text(encoding="utf-8")
        assert f"(../exercises/{master.name})" in lesson.read_text(encoding="utf-8")

    def test_runs_blank_with_no_traceback_and_no_pass(self, master, run):
        sheet = read(sheet_path(master))
        run(sheet)
        assert verdicts(sheet) == dict.fromkeys(names_on(master), "not attempted")


@pytest.fixture
def course(tmp_path):
    (tmp_path / "solutions").mkdir()
    for master in MASTERS[:2]:
        shutil.copy(master, tmp_path / "solutions")
    assert main(["build", str(tmp_path)]) == 0
    return tmp_path


@pytest.mark.parametrize("change", [("raise NotImplementedError", "return 1"), ("}", "")])
def test_build_spares_a_students_work_unless_forced(course, change, capsys):
    sheet = course / "exercises" / MASTERS[1].name
    blank = sheet.read_bytes()
    edit(sheet, *change)
    work = sheet.read_bytes()
    assert main(["build", str(course)]) == 1
    assert sheet.name in capsys.readouterr().err
    assert sheet.read_bytes() == work
    assert main(["build", str(course), "--force"]) == 0
    assert sheet.read_bytes() == blank


def test_build_replaces_an_untouched_sheet_when_its_master_changes(course):
    edit(course / "solutions" / MASTERS[0].name, "On paper", "By hand")
    assert main(["build", str(course)]) == 0
    assert "By hand" in (course / "exercises" / MASTERS[0].name).read_text(encoding="utf-8")


def test_a_stray_marker_stops_the_build(course, capsys):
    edit(course / "solutions" / MASTERS[0].name, "### END SOLUTION", "# end solution")
    assert main(["build", str(course)]) == 1
    assert "stray solution marker" in capsys.readouterr().err
