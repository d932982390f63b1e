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


@dataclass(frozen=True)
class Exercise:
    sheet: str  # "01"
    test: Callable[[Answer], None]  # raises Wrong, or returns
    on_paper: bool  # whether the answer is a number, where the others are functions
    praise: str = ""  # what a right answer is told
    file: Path = field(default=Path(), compare=False)


def installed_course() -> Path:
    """A wheel carries the course inside this package. In a clone it lies beside `tools/`."""
    package = Path(__file__).parent
    packed = package / "course_files"
    return packed if packed.is_dir() else package.parents[1]


def exercises(*folders: Path) -> dict[str, Exercise]:
    """Every exercise by name, in order: the course's own, and then those in these `checks/`."""
    found: dict[str, Exercise] = {}
    sheets: dict[str, Path] = {}
    for folder in (installed_course() / "solutions" / "checks", *folders):
        for file, listed in _load(folder.resolve(), _contents(folder)).items():
            earlier = sheets.setdefault(file.name, file)
            if earlier != file and earlier.read_bytes() == file.read_bytes():
                continue  # a copy of a sheet's checks is no second sheet
            if earlier != file:
                raise ValueError(f"two sheets have one name, {earlier} and {file}: rename one.")
            for name, exercise in listed:
                if found.setdefault(name, exercise) is not exercise:
                    raise ValueError(
                        f"two exercises are called {name!r}, in {found[name].file} and in {file}: "
                        "rename one, there and in its master."
                    )
    return found


def _contents(folder: Path) -> tuple[bytes, ...]:
    return tuple(path.name.encode() + path.read_bytes() for path in sorted(folder.glob("*.py")))


@cache
def _load(folder: Path, _: tuple[bytes, ...]) -> dict[Path, list[tuple[str, Exercise]]]:
    """The folder becomes a package, whose modules can import each other. An edit reloads it."""
    package = ModuleType(f"pplab_checks_{uuid4().hex}")
    package.__path__ = [str(folder)]
    sys.modules[package.__name__] = package
    invalidate_caches()
    loaded = {}
    for file in sorted(folder.glob("sheet_*.py")):
        try:
            with patch.object(sys, "dont_write_bytecode", True):
                module = import_module(f"{package.__name__}.{file.stem}")
        except Exception as error:
            raise ValueError(
                f"the checks in {file} have a fault of their own: {trouble(error, file)}"
            ) from None
        sheet = file.stem.removeprefix("sheet_")
        loaded[file] = [
            (name, replace(getattr(module, name), sheet=sheet, file=file))
            for name in _names_given(file)
            if isinstance(getattr(module, name, None), Exercise)
        ]
    return loaded


def _names_given(file: Path) -> Iterator[str]:
    """In order, and twice if it is given twice, which the module itself does not remember."""
    for statement in ast.parse(file.read_bytes()).body:
        match statement:
            case ast.FunctionDef(name=name) | ast.AnnAssign(target=ast.Name(id=name)):
                yield name
            case ast.Assign(targets=[ast.Name(id=name)]):
                yield name


def trouble(error: BaseException, file: Path) -> str:
    """An error, with the last line of a file of checks that was running."""
    steps = traceback.extract_tb(error.__traceback__)
    lines = [step.lineno for step in steps if step.filename == str(file)]
    place = f" (line {lines[-1]} of {file.name})" if lines else ""
    return f"{type(error).__name__}: {str(error)[:500]}{place}"
