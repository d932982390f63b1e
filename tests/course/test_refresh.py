import shutil

from pplab_teacher.cli import main
from tests.notebooks import LESSONS


def test_a_second_refresh_changes_no_byte(tmp_path):
    copy = shutil.copy(LESSONS[5], tmp_path / "lesson.ipynb")
    assert main(["refresh", str(copy)]) == 0
    first = copy.read_bytes()
    main(["refresh", str(copy)])
    assert copy.read_bytes() == first
