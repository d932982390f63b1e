"""What can be imported from `pplab` but lives in `tools/`. No lesson needs you to read this.

Each is loaded on first use. The package has no other tie to the tools.
"""

import sys
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

# The module that each of these functions lives in, as for `from pplab import check`.
NAMES = {
    "check": "pplab_checker.checking",
    "progress": "pplab_checker.sheet_progress",
    "read_events": "pplab_reader",
}

# Where the modules of earlier releases are now. A package takes its modules with it.
MOVED = {
    "pplab.checks": "pplab_checker",
    "pplab.checks.comparison": "pplab.infer.comparison",
    "pplab.checks.exercises": "pplab_checker.checking",
    "pplab.checks.folders": "pplab_checker.loading",
    "pplab.checks.overview": "pplab_checker.sheet_progress",
    "pplab.course": "pplab_teacher",
    "pplab.course.grading.batch": "pplab_teacher.grading.whole_class",
    "pplab.course.grading.folders": "pplab_teacher.grading.ownership",
    "pplab.course.grading.inside": "pplab_teacher.grading.in_kernel",
    "pplab.course.grading.names": "pplab_teacher.grading.person_names",
    "pplab.course.grading.stored": "pplab_teacher.grading.cache",
    "pplab.course.grading.trials": "pplab_teacher.grading.self_test",
    "pplab.course.grading.verdicts": "pplab_teacher.grading.verdict_json",
    "pplab.data.columns": "pplab_reader.columns",
    "pplab.data.counts": "pplab_reader.counts",
    "pplab.data.dates": "pplab_reader.dates",
    "pplab.data.events": "pplab_reader",
    "pplab.data.joining": "pplab_reader.joining",
    "pplab.data.layout": "pplab_reader.layout",
    "pplab.data.lines": "pplab_reader.lines",
    "pplab.data.logs": "pplab_reader.logs",
    "pplab.data.names": "pplab_reader.column_names",
    "pplab.data.numbers": "pplab_reader.numbers",
    "pplab.data.reader": "pplab_reader.reader",
    "pplab.data.settings": "pplab_reader.settings",
    "pplab.data.spellings": "pplab_reader.spellings",
    "pplab.data.steps": "pplab_reader.steps",
    "pplab.data.tables": "pplab_reader.tables",
    "pplab.data.times": "pplab_reader.times",
    "pplab.infer.verdicts": "pplab.infer.conclusions",
    "pplab.plot.laws": "pplab.plot.distributions",
    "pplab.simulate.limits": "pplab.simulate.size_limits",
}


def present_name(module: str) -> str | None:
    """The name that a module has now, or None if neither it nor a package above it has moved."""
    if module in MOVED:
        return MOVED[module]
    package, _, last = module.rpartition(".")
    if package and (moved := present_name(package)):
        return f"{moved}.{last}"
    return None


class OldNames(Loader):
    """Answers the import of a moved module with a stand-in that has the real one's names."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        """Claim a module that has moved and still exists. None leaves any other to Python."""
        present = present_name(name)
        real = find_spec(present) if present else None
        if real is None:
            return None
        return ModuleSpec(name, self, is_package=real.submodule_search_locations is not None)

    def exec_module(self, stand_in: ModuleType) -> None:
        """Import the real module, and give its names to the empty stand-in."""
        real = import_module(str(present_name(stand_in.__name__)))
        stand_in.__doc__ = real.__doc__
        for name, value in vars(real).items():
            if name == "__all__" or not name.startswith("__"):
                setattr(stand_in, name, value)


# Python must ask this first. In a clone, `git pull` leaves the old folders behind with their
# __pycache__, and Python would take them for empty packages.
sys.meta_path.insert(0, OldNames())
