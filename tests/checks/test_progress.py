"""`progress`, as a sheet calls it."""

import pytest

import pplab
from pplab_checker import checking as running


@pytest.fixture
def sheet():
    """Runs a cell, and gives what `progress()` then shows."""
    running.CHECKED.clear()
    names = {"check": pplab.check, "progress": pplab.progress}

    def run(source):
        exec(source, names)
        return str(eval("progress()", names))

    yield run
    running.CHECKED.clear()


def test_it_lists_the_whole_sheet_with_the_latest_verdicts(sheet):
    assert "Nothing has been checked" in sheet("")
    sheet("late_start = 0.7; check('late_start', late_start)")
    assert sheet("method_2 = ...; check('method_2', method_2)").splitlines() == [
        "late_start  not right yet: wrong value",
        "method_2    not attempted",
        "two_rates   not checked yet",
        "0 of 3 passed.",
    ]
    assert "1 of 3 passed" in sheet("late_start = 0.7**4; check('late_start', late_start)")


def test_an_answer_that_has_changed_since_its_check_does_not_count(sheet):
    sheet("late_start = 0.7**4; check('late_start', late_start)")
    told = sheet("late_start = 0.5")
    assert "late_start  changed since it was checked" in told
    assert "0 of 3 passed" in told
