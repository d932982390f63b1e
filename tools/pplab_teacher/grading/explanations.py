"""The notes that say why a mark was lost, and which marks the teacher may want to look at."""

import platform
import re
from collections.abc import Iterator, Mapping
from typing import Any

from pplab import __version__
from pplab_checker.verdict import Verdict
from pplab_teacher.grading.notes import ToDecide
from pplab_teacher.grading.runs import Run
from pplab_teacher.masters import Course

VERSION_CHARACTERS = 20  # A version in a student's file can be any text, so a note quotes no more.


def reasons(verdicts: Mapping[str, Verdict]) -> list[str]:
    """Notes on a student's verdicts: why each 0 is a 0, and which answers call pplab's samplers."""
    notes = []
    for verdict in verdicts.values():
        if verdict.fault:
            note = f"{verdict.name}: {verdict.fault}"
            notes.append(ToDecide(note) if "FileNotFound" in verdict.fault else note)
    blank = [verdict.name for verdict in verdicts.values() if verdict.status == "not attempted"]
    if blank:
        notes.append(f"not attempted: {', '.join(blank)}")
    for verdict in verdicts.values():
        if verdict.used_pplab:
            notes.append(ToDecide(f"{verdict.name} calls pplab's own sampler"))
    return notes


def remarks(
    run: Run, verdicts: Mapping[str, Verdict], manifest: Mapping[str, Any], course: Course
) -> Iterator[str]:
    """Notes for the teacher on one notebook: its copied answers, and what may have cost it marks.

    `verdicts` are the student's final ones, from all their notebooks. `manifest` is that of the zip
    which the notebook came in, and is empty if there was none.
    """
    lost = _marks_lost(run, verdicts, course)
    # A missing module or a time limit is for the teacher to look at only if marks were lost.
    yield from map(ToDecide, run.notes) if lost else run.notes
    for cell in run.cells:
        if not cell.is_code:
            yield f"cell {cell.number} of {run.label} was text, and was run as code"
    yield from _notes_on_copied_answers(run, course)
    if lost:
        yield from _note_if_passed_at_submit(lost, manifest)
        yield from _note_if_syntax_may_be_newer(run, manifest)
        yield from _note_if_another_version_of_sheet(run, lost, course)


def _notes_on_copied_answers(run: Run, course: Course) -> Iterator[str]:
    """A note on each exercise that passed in a notebook which contains its worked answer.

    Line breaks and indentation are ignored. The `### BEGIN SOLUTION` comments must be there too,
    since an honest student may well write the same few lines without them.
    """
    code = _single_spaced(" ".join(cell.source for cell in run.cells))
    for name, verdict in run.verdicts.items():
        worked_answer = _single_spaced(course.worked.get(name, ""))
        if verdict.passed and worked_answer and worked_answer in code:
            yield ToDecide(f"{name} is a copy of the worked answer, comments and all")


def _single_spaced(text: str) -> str:
    """The words of a text, on one line with one space between them."""
    return " ".join(text.split())


def _marks_lost(run: Run, verdicts: Mapping[str, Verdict], course: Course) -> list[str]:
    """The exercises on this notebook's sheets that have not passed in these final verdicts."""
    lost = []
    for sheet in course.sheets_of(run.verdicts):
        for name in course.names_on(sheet):
            if name not in verdicts or not verdicts[name].passed:
                lost.append(name)
    return lost


def _note_if_passed_at_submit(lost: list[str], manifest: Mapping[str, Any]) -> Iterator[str]:
    """A note, if the zip's manifest says that any of the `lost` exercises passed at `submit`."""
    marks_at_submit = manifest.get("marks")
    if not isinstance(marks_at_submit, dict):
        return
    passed_then = [name for name in lost if marks_at_submit.get(name) == 1]
    if passed_then:
        their_version = str(manifest.get("pplab", "?"))[:VERSION_CHARACTERS]
        yield ToDecide(
            f"the zip says that {', '.join(passed_then)} passed at submit, with pplab "
            f"{their_version}, but it does not here, with {__version__}"
        )


def _note_if_syntax_may_be_newer(run: Run, manifest: Mapping[str, Any]) -> Iterator[str]:
    """A note, if a notebook raised SyntaxError and its Python is newer than ours or is unknown.

    The version of its Python is taken from the zip's manifest, or else from the notebook itself.
    """
    if "raised SyntaxError" not in "".join(run.text.values()):
        return
    theirs = str(manifest.get("python") or run.notebook.python)
    ours = platform.python_version()
    if not theirs:
        yield f"{run.label} has syntax that Python {ours} rejects: a slip, or a newer Python's"
    elif _major_and_minor(theirs) > _major_and_minor(ours):
        shown = theirs[:VERSION_CHARACTERS]
        yield ToDecide(f"{run.label} is from Python {shown}, and has syntax that {ours} rejects")


def _major_and_minor(version: str) -> list[int]:
    """The first two numbers of a version, each of up to three digits: [3, 12] for "3.12.1"."""
    numbers = re.findall(r"[0-9]{1,3}", version)
    return [int(number) for number in numbers[:2]]


def _note_if_another_version_of_sheet(run: Run, lost: list[str], course: Course) -> Iterator[str]:
    """A note, if a notebook seems to be made from another version of its sheet than the course's.

    `lost` names the exercises that the student did not pass. The note lists those of them that are
    missing from the notebook altogether, if they are on just the sheets that it asks about. Failing
    that, there is a note if the notebook's fingerprint is that of none of our blank sheets.
    """
    asked = run.asked
    lacking = [name for name in lost if name not in asked and name not in run.verdicts]
    if lacking and course.sheets_of(lacking) == course.sheets_of(asked):
        names = ", ".join(lacking)
        yield ToDecide(f"{run.label} lacks {names}: an older sheet, or cells were deleted")
        return
    our_fingerprints = {blank.metadata.pplab.blank for blank in course.blanks}
    its_fingerprint = run.notebook.blank
    if our_fingerprints and its_fingerprint and its_fingerprint not in our_fingerprints:
        yield f"{run.label} is an older or other version of its sheet"
