"""Slips in the student's own code, each proved by mending it.

An edit changes one thing in a copy of the function, such as a `break` into a `continue`. It is
named only if the copy then behaves like the right function, and unlike the student's. So these
serve every exercise, and none is guessed from the look of the code.
"""

import ast
import copy
import inspect
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from pplab_checker import python_slips, watchdog
from pplab_checker.kit.inquiry import Function, Inquiry

SEARCH_SECONDS = 10 * watchdog.SLOWER  # for all the edits together, since the student is waiting
LIMIT_FACTOR = 5  # enough to mend most windows and grids, which a greater one would make too slow
SMALL_STEP, LARGE_LIMIT = 0.2, 3  # the numbers between these are mostly parts of formulas
AMPLE = "20 * ({}) + 5000"  # a batch that will do for any ordinary input

# The draws that take a scale, each with the position of that argument.
SCALE_AT = {"exponential": 0, "gamma": 1}
# The draws that come in batches, each with the position of its size.
SIZE_AT = {"exponential": 1, "random": 0, "uniform": 2, "integers": 2, "choice": 1, "gamma": 2}
AT_THE_BOUNDARY = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}


class Edit(NamedTuple):
    """A change to a function, and what to say if that mends it."""

    advice: str
    replacements: dict[ast.AST, ast.AST]  # each old node, with the one to put in its place


def code_slip(inquiry: Inquiry) -> str:
    """The advice of the first edit that makes the student's function right, or "" if none does."""
    function = inquiry.answer.value
    tree = python_slips.parsed(function)
    if not inquiry.visible or not isinstance(tree, ast.FunctionDef):
        return ""
    deadline = time.monotonic() + SEARCH_SECONDS
    for kind in (_scales, _breaks, _squares, _batches, _limits, _boundaries):
        for edit in kind(tree):
            if time.monotonic() > deadline:
                return ""
            if inquiry.mended_by(inquiry.source(_edited(function, tree, edit), deadline)):
                return edit.advice
    return ""


def _scales(tree: ast.AST) -> Iterator[Edit]:
    """Turn the scale of each draw upside down, and then those of all the draws together."""
    why = "NumPy and SciPy take a law's scale, which is 1 over its rate."
    edits = []
    for call in _nodes(tree, ast.Call):
        if scale := _argument(call, "scale", SCALE_AT):
            inverted = _expression(f"1 / ({ast.unparse(scale)})")
            advice = f"Your results look right with {_quoted(inverted)} in {_quoted(call)}. {why}"
            edits.append(Edit(advice, {scale: inverted}))
    yield from edits
    if len(edits) > 1:
        everywhere = {old: new for edit in edits for old, new in edit.replacements.items()}
        advice = f"Your results look right if each draw gets 1 over what you give it. {why}"
        yield Edit(advice, everywhere)


def _breaks(tree: ast.AST) -> Iterator[Edit]:
    """Turn each `break` of a `for` loop into a `continue`."""
    for loop in _nodes(tree, ast.For):
        advice = (
            f"Your results look right if the loop over {_quoted(loop.iter)} has `continue` in "
            "place of `break`. One item that fails the test does not mean that all later ones do."
        )
        for stop in _nodes(loop, ast.Break):
            yield Edit(advice, {stop: ast.Continue()})


def _squares(tree: ast.AST) -> Iterator[Edit]:
    """Square either side of each comparison, unless it is a plain number."""
    for comparison in _inequalities(tree):
        for side in (comparison.left, *comparison.comparators):
            if not isinstance(side, ast.Constant):
                advice = (
                    f"Your results look right if {_quoted(side)} is squared in "
                    f"{_quoted(comparison)}. Is a squared distance compared with a plain one?"
                )
                yield Edit(advice, {side: _expression(f"({ast.unparse(side)}) ** 2")})


def _boundaries(tree: ast.AST) -> Iterator[Edit]:
    """Exchange `<` and `<=`, or `>` and `>=`, in each comparison."""
    for comparison in _inequalities(tree):
        other = AT_THE_BOUNDARY[type(comparison.ops[0])]()
        changed = ast.Compare(comparison.left, [other], comparison.comparators)
        advice = (
            f"Your results look right with {_quoted(changed)} in place of "
            f"{_quoted(comparison)}. What should happen when the two sides are equal?"
        )
        yield Edit(advice, {comparison: changed})


def _batches(tree: ast.AST) -> Iterator[Edit]:
    """Enlarge each batch of draws, and the range of each loop that can stop early.

    One size often serves several batches that must match, so it grows in every call that has it.
    """
    sizes = [_argument(call, "size", SIZE_AT) for call in _nodes(tree, ast.Call)]
    for loop in _nodes(tree, ast.For):
        match loop.iter:
            case ast.Call(ast.Name("range"), [*_, stop]) if _nodes(loop, ast.Break, ast.Return):
                sizes.append(stop)
    arguments = []
    for call in _nodes(tree, ast.Call):
        arguments += [*call.args, *(keyword.value for keyword in call.keywords)]

    for size in dict.fromkeys(ast.unparse(size) for size in sizes if size):
        advice = (
            f"Your results look right with far more than `{size}` draws, so that batch can run "
            "out. No number that is fixed beforehand is always enough: draw until you are done."
        )
        same = [argument for argument in arguments if ast.unparse(argument) == size]
        yield Edit(advice, dict.fromkeys(same, _expression(AMPLE.format(size))))


def _limits(tree: ast.AST) -> Iterator[Edit]:
    """Enlarge each large number in the code, and shrink each small one, wherever it stands.

    Powers are left alone, since they would grow beyond all bounds.
    """
    powers = [node for node in _nodes(tree, ast.BinOp) if isinstance(node.op, ast.Pow)]
    in_powers = [node for power in powers for node in ast.walk(power)]
    places = defaultdict(list)
    for constant in _nodes(tree, ast.Constant):
        if isinstance(constant.value, int | float) and constant not in in_powers:
            places[constant.value].append(constant)

    for old, constants in places.items():
        if old >= LARGE_LIMIT:
            new = old * LIMIT_FACTOR
            why = "If that sets a window, a cap, a bound or a grid, other arguments can outgrow it."
        elif 0 < old <= SMALL_STEP:
            new = old / LIMIT_FACTOR
            why = "If that is the step of a grid, do without one: no step is small on every scale."
        else:
            continue
        advice = f"Your results come nearer the right ones with `{new:g}` for `{old:g}`. {why}"
        yield Edit(advice, dict.fromkeys(constants, ast.Constant(new)))


def _nodes(tree: ast.AST, *kinds: type) -> list[Any]:
    """The nodes of these kinds, at any depth."""
    return [node for node in ast.walk(tree) if isinstance(node, kinds)]


def _inequalities(tree: ast.AST) -> list[ast.Compare]:
    """Comparisons such as `a < b`. Those that end a `while` loop are left, lest it never end."""
    loop_tests = [loop.test for loop in _nodes(tree, ast.While)]
    in_loop_tests = [node for test in loop_tests for node in ast.walk(test)]
    return [
        node
        for node in _nodes(tree, ast.Compare)
        if len(node.ops) == 1 and type(node.ops[0]) in AT_THE_BOUNDARY and node not in in_loop_tests
    ]


def _argument(call: ast.Call, keyword: str, positions: dict[str, int]) -> ast.expr | None:
    """A call's argument of this name, or the one at its position in a method that is listed."""
    for given in call.keywords:
        if given.arg == keyword:
            return given.value
    if isinstance(call.func, ast.Attribute):
        position = positions.get(call.func.attr, len(call.args))
        if position < len(call.args):
            return call.args[position]
    return None


def _expression(code: str) -> ast.expr:
    """The syntax tree of one expression."""
    return ast.parse(code, mode="eval").body


def _quoted(node: ast.AST) -> str:
    """A node's code, between backticks."""
    return f"`{ast.unparse(node)[: python_slips.LONGEST_CODE]}`"


def _edited(function: Function, tree: ast.FunctionDef, edit: Edit) -> Function:
    """A new function from the tree of the student's, after the edit. Their own is left as it is."""
    # `deepcopy` takes whatever its memo lists for an object, in place of a copy of that object.
    memo: dict[int, Any] = {id(old): new for old, new in edit.replacements.items()}
    definition = copy.deepcopy(tree, memo)
    definition.decorator_list = []
    names = function.__globals__ | dict(inspect.getclosurevars(function).nonlocals)
    exec(ast.unparse(definition), names)
    return names[tree.name]
