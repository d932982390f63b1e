"""What must not get into the site: a wheel that is not Pyodide's own, and somebody's answers."""

import hashlib
from types import SimpleNamespace

import pytest

from docs.site.pages import adapt_notebook
from docs.site.runtime import FROM_PYODIDE, official_wheels
from tests.course.submissions import lay_out
from tests.notebooks import ROOT


@pytest.fixture
def lock(tmp_path):
    entries = {}
    for name in [*FROM_PYODIDE, "numpy", "unwanted"]:
        (tmp_path / f"{name}.whl").write_bytes(name.encode())
        entries[name] = {
            "name": name,
            "file_name": f"{name}.whl",
            "sha256": hashlib.sha256(name.encode()).hexdigest(),
            "depends": ["numpy"] if name in ("scipy", "pandas") else [],
        }
    return entries


def test_the_wanted_wheels_and_their_dependencies_are_taken_once(lock, tmp_path):
    taken = [wheel.stem for wheel in official_wheels(lock, tmp_path)]
    assert sorted(taken) == sorted([*FROM_PYODIDE, "numpy"])


@pytest.mark.parametrize("spoil", [lambda path: path.write_bytes(b"other"), lambda p: p.unlink()])
def test_a_changed_or_missing_wheel_stops_the_build(lock, tmp_path, spoil):
    spoil(tmp_path / "numpy.whl")
    with pytest.raises(SystemExit, match=r"numpy\.whl is missing, or lacks the SHA-256"):
        official_wheels(lock, tmp_path)


def test_a_sheet_that_was_typed_into_stops_the_build(tmp_path):
    name = "exercises/02_method_2_order_statistics"
    blank = (ROOT / f"{name}.ipynb").read_text(encoding="utf-8")
    typed = blank.replace("late_start = ...", "late_start = 0.7**4")
    lay_out(tmp_path, {f"{name}.ipynb": typed})
    app = SimpleNamespace(env=SimpleNamespace(doc2path=lambda page: tmp_path / f"{page}.ipynb"))
    with pytest.raises(SystemExit, match="not a blank sheet"):
        adapt_notebook(app, name, [typed])
