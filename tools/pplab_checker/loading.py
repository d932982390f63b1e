"""Loading the checks of a course folder. Ours is one, and a teacher's quiz is another.

The checks of the sheet NAME are in `solutions/checks/sheet_NAME.py`. Each is made with the kit, and
the name that it is given there is its exercise's name.
"""

import ast
import sys
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module, invalidate_caches
from pathlib import Path
from types import ModuleType
from unittest.mock import patch
from uuid import uuid4

from pplab_checker.answer import Answer
from pplab_checker.python_slips import LONGEST_ERROR


@dataclass(frozen=True)
class Exercise:
    """The check of one exercise, as the kit makes it. Loading fills in `sheet` and `file`."""

    sheet: str  # "01"
    test: Callable[[Answer], None]  # raises Wrong, or returns
    on_paper: bool  # whether the answer is a number, where the others are functions
    praise: str = ""  # what a right answer is told
    file: Path = field(default=Path(), compare=False)


@dataclass(frozen=True)
class _SheetFile:
    """A loaded `sheet_NAME.py`, with its named exercises in their order."""

    path: Path
    named: list[tuple[str, Exercise]]

    def is_copy_of(self, other: "_SheetFile") -> bool:
        return self.path.read_bytes() == other.path.read_bytes()

    def shares_an_exercise_with(self, other: "_SheetFile") -> bool:
        return bool(dict(self.named).keys() & dict(other.named).keys())


def installed_course() -> Path:
    """The folder with our notebooks and checks: the one that a wheel carries, or else the clone."""
    package = Path(__file__).parent
    packed = package / "course_files"
    return packed if packed.is_dir() else package.parents[1]


def exercises(*folders: Path) -> dict[str, Exercise]:
    """Every exercise by name, in order: the course's own, and then those in these `checks/`."""
    found: dict[str, Exercise] = {}
    for sheet in _sheet_files(folders):
        for name, exercise in sheet.named:
            if name in found:
                raise ValueError(
                    f"two exercises are called {name!r}, in {found[name].file} and in "
                    f"{sheet.path}: rename one, there and in its master."
                )
            found[name] = exercise
    return found


def _sheet_files(folders: tuple[Path, ...]) -> list[_SheetFile]:
    """One file of checks for each sheet, from the installed course and from these folders.

    A teacher's changed copy of one of our files takes its place, as their copy of a master does.
    It may be one that they edited, or one from another release.
    """
    ours = _load(installed_course() / "solutions" / "checks")
    chosen = {sheet.path.name: sheet for sheet in ours}
    for folder in folders:
        for sheet in _load(folder):
            earlier = chosen.get(sheet.path.name)
            if earlier is None:
                chosen[sheet.path.name] = sheet
            elif sheet.is_copy_of(earlier):
                continue
            elif earlier in ours and sheet.shares_an_exercise_with(earlier):
                chosen[sheet.path.name] = sheet
            else:
                raise ValueError(
                    f"two sheets have one name, {earlier.path} and {sheet.path}: rename one."
                )
    return list(chosen.values())


def _load(folder: Path) -> list[_SheetFile]:
    """The files of checks in a folder. They are imported once, and again after any edit."""
    sources = tuple(path.name.encode() + path.read_bytes() for path in sorted(folder.glob("*.py")))
    return _import_folder(folder.resolve(), sources)


@cache
def _import_folder(folder: Path, _sources: tuple[bytes, ...]) -> list[_SheetFile]:
    """Import each `sheet_*.py` as part of a new package, so that the files can import each other.

    `_sources` is only a key of the cache.
    """
    package = ModuleType(f"pplab_checks_{uuid4().hex}")
    package.__path__ = [str(folder)]
    sys.modules[package.__name__] = package
    invalidate_caches()
    return [_import_sheet(file, package.__name__) for file in sorted(folder.glob("sheet_*.py"))]


def _import_sheet(file: Path, package: str) -> _SheetFile:
    """Import one file of checks, and collect its exercises. A fault in it raises ValueError."""
    try:
        with patch.object(sys, "dont_write_bytecode", True):  # leave a teacher's folder as it is
            module = import_module(f"{package}.{file.stem}")
    except Exception as error:
        raise ValueError(
            f"the checks in {file} have a fault of their own: {trouble(error, file)}"
        ) from None
    sheet = file.stem.removeprefix("sheet_")
    named = []
    for name in _names_defined(file):
        value = getattr(module, name, None)
        if isinstance(value, Exercise):
            named.append((name, replace(value, sheet=sheet, file=file)))
    return _SheetFile(file, named)


def _names_defined(file: Path) -> Iterator[str]:
    """The names that a file defines at its top level, in order.

    One that is defined twice comes twice, which the imported module would not show.
    """
    for statement in ast.parse(file.read_bytes()).body:
        match statement:
            case ast.FunctionDef(name=name) | ast.AnnAssign(target=ast.Name(id=name)):
                yield name
            case ast.Assign(targets=[ast.Name(id=name)]):
                yield name


def trouble(error: BaseException, file: Path) -> str:
    """An error in words, with the last line of this file of checks that was running."""
    steps = traceback.extract_tb(error.__traceback__)
    lines = [step.lineno for step in steps if step.filename == str(file)]
    place = f" (line {lines[-1]} of {file.name})" if lines else ""
    return f"{type(error).__name__}: {str(error)[:LONGEST_ERROR]}{place}"
