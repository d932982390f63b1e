"""The notes that say why a mark was lost, and which marks the teacher may want to look at."""

import platform
import re
from collections.abc import Iterator, Mapping
from typing import Any

from pplab import __version__
from pplab_checker.verdict import Verdict
from pplab_teacher.grading.running import Run
from pplab_teacher.masters import Course


def reasons(verdicts: Mapping[str, Verdict]) -> list[str]:
    """Why each 0 is a 0, and which answers lean on pplab."""
    notes = [f"{v.name}: {v.fault}" for v in verdicts.values() if v.fault]
    if blank := [v.name for v in verdicts.values() if v.status == "not attempted"]:
        notes.append(f"not attempted: {', '.join(blank)}")
    return notes + [
        f"{v.name} calls pplab's own sampler" for v in verdicts.values() if v.used_pplab
    ]


def remarks(
    run: Run, verdicts: Mapping[str, Verdict], manifest: Mapping[str, Any], course: Course
) -> Iterator[str]:
    """On a notebook that counts. `manifest` is that of its zip, if it came in one."""
    code = " ".join(" ".join(cell.source for cell in run.cells).split())
    for name, verdict in run.verdicts.items():
        worked = " ".join(course.worked.get(name, "").split())
        if verdict.passed and worked and worked in code:
            yield f"{name} is a copy of the worked answer, comments and all"

    sheets = course.sheets_of(run.verdicts)
    lost = [name for sheet in sheets for name in course.names_on(sheet) if not verdicts.get(name)]
    if not lost:
        return
    claimed = manifest.get("marks")
    if seen := [name for name in lost if isinstance(claimed, dict) and claimed.get(name) == 1]:
        yield (
            f"the zip says that {', '.join(seen)} passed at submit, with pplab "
            f"{str(manifest.get('pplab', '?'))[:20]}, but it does not here, with {__version__}"
        )
    theirs, ours = str(manifest.get("python") or run.notebook.python), platform.python_version()
    if "raised SyntaxError" in "".join(run.text.values()):
        if _version(theirs) > _version(ours):
            yield f"{run.label} is from Python {theirs[:20]}, and has syntax that {ours} rejects"
        elif not theirs:
            yield f"{run.label} has syntax that Python {ours} rejects: a slip, or a newer Python's"
    given_out = {blank.metadata.pplab.blank for blank in course.blanks}
    asked = run.asked
    lacking = [name for name in lost if name not in asked and name not in run.verdicts]
    if lacking and course.sheets_of(lacking) == course.sheets_of(asked):
        yield f"{run.label} lacks {', '.join(lacking)}: an older sheet, or cells were deleted"
    elif given_out and run.notebook.blank not in ("", *given_out):
        yield f"{run.label} is an older or other version of its sheet"


def _version(text: str) -> list[int]:
    return [int(number) for number in re.findall(r"[0-9]{1,3}", text)[:2]]
