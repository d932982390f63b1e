"""Choosing which of a notebook's cells to run, and cutting them into statements.

Notebooks run a statement at a time, so that a bad line cannot cost the rest of its cell.
"""

import ast
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from IPython.core.inputtransformer2 import TransformerManager

from pplab_checker.loading import Exercise
from pplab_teacher.grading.notebooks import Cell


@dataclass(frozen=True)
class Statement:
    """One top-level statement of a notebook, such as an assignment or a whole `def`."""

    cell: int  # the number of its cell
    line: int  # its first line in that cell, counting from 1
    code: str
    answers: tuple[str, ...]  # the exercises that it seems meant to answer


def cells_to_run(cells: Sequence[Cell], exercises: Mapping[str, Exercise]) -> list[Cell]:
    """The cells to run: the code cells that are not empty, and any answer left in a text cell.

    A text cell is run only if all of it is valid Python, and it answers an exercise that no code
    cell does.
    """
    answered_in_code = _answered_in_code_cells(cells, exercises)
    chosen = []
    for cell in cells:
        if not cell.source.strip():
            continue
        if cell.is_code:
            chosen.append(cell)
            continue
        answered_only_here = set(answered_by(cell.source, exercises)) - answered_in_code
        if answered_only_here and _parse(cell.source) is not None:
            chosen.append(cell)
    return chosen


def _answered_in_code_cells(cells: Sequence[Cell], exercises: Mapping[str, Exercise]) -> set[str]:
    """The exercises that the code cells answer with more than the sheet's stub."""
    answered: set[str] = set()
    for cell in cells:
        if not cell.is_code:
            continue
        for statement in statements(cell, exercises):
            # A stub is `raise NotImplementedError` in a function, or `name = ...`.
            is_stub = re.search(r"NotImplementedError|=\s*\.\.\.", statement.code)
            if not is_stub:
                answered.update(statement.answers)
    return answered


def answered_by(code: str, exercises: Mapping[str, Exercise]) -> tuple[str, ...]:
    """The names of the exercises that some code seems to answer, even if it does not compile."""
    return tuple(
        name
        for name, exercise in exercises.items()
        if name in code and _defines(code, name, wants_number=exercise.on_paper)
    )


def _defines(code: str, name: str, *, wants_number: bool) -> bool:
    """Whether a line of the code defines, imports or assigns this name.

    If a function is wanted and not a number, only the assignment of a lambda counts as one.
    """
    definition = rf"def\s+{name}\b"  # def name(...):
    an_import = rf"from\s.*\simport\s.*\b{name}\b"  # from mine import other, name
    any_assignment = rf"{name}\s*=(?!=)"  # name = 0.24, but not name == 0.24
    lambda_assignment = rf"{name}\s*=\s*lambda"  # name = lambda t: 2 * t
    assignment = any_assignment if wants_number else lambda_assignment
    return bool(re.search(rf"(?m)^ *(?:{definition}|{assignment}|{an_import})", code))


def statements(cell: Cell, exercises: Mapping[str, Exercise]) -> Iterator[Statement]:
    """The top-level statements of a cell, in order, with IPython's syntax turned into Python."""
    # A first line such as `%%time` would turn the whole cell into one statement.
    code = re.sub(r"^\s*%%(time|timeit|capture)\b.*", "", cell.source)
    with suppress(Exception):  # Code that IPython cannot translate stays as it is.
        code = TransformerManager().transform_cell(code)
    lines = code.split("\n")
    boundaries = [*_first_lines(code), len(lines) + 1]
    for first_line, next_first_line in pairwise(boundaries):
        text = "\n".join(lines[first_line - 1 : next_first_line - 1])
        yield Statement(cell.number, first_line, text, answered_by(text, exercises))


def _first_lines(code: str) -> list[int]:
    """The number of the line on which each top-level statement starts, counting from 1.

    A decorator starts its function, and `a = 1; b = 2` is one statement. For code that does not
    compile, the lines are guessed.
    """
    tree = _parse(code)
    if tree is None:
        return _guess_first_lines(code)
    first_lines = []
    end_of_previous = 0
    for node in tree.body:
        decorators = getattr(node, "decorator_list", [])
        first_line = min(part.lineno for part in [node, *decorators])
        if first_line > end_of_previous:
            first_lines.append(first_line)
        end_of_previous = node.end_lineno or 0
    return first_lines


def _guess_first_lines(code: str) -> list[int]:
    """The numbers of the lines on which statements seem to start, in code that does not compile.

    They are line 1, and each line that begins with a word or a decorator at the margin, unless it
    goes on with the statement above, as `else:` does. So a syntax error costs only its own block.
    """
    first_lines = [1]
    for number, (above, line) in enumerate(pairwise(code.split("\n")), start=2):
        goes_on = re.match(r"(else|elif|except|finally)\b", line) or above.startswith("@")
        if re.match(r"[\w@]", line) and not goes_on:
            first_lines.append(number)
    return first_lines


def _parse(code: str) -> ast.Module | None:
    """The syntax tree of some code, or None if it is not valid Python."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
