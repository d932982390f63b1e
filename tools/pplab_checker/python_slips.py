"""The usual slips of Python and NumPy, known by the error that they raise or by their shape."""

import ast
import inspect
import re
import textwrap
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

# An error's message can quote a whole array. So texts are cut to these numbers of characters, which
# trade a complete quotation against feedback that can be read, and patterns that match quickly.
LONGEST_ERROR = 500
LONGEST_LINE = 300
LONGEST_CODE = 70

# Functions that return a new array or list, and leave the one that they are given as it is.
NEW_ARRAY = {"sorted", "np.sort", "np.append", "np.concatenate", "np.cumsum", "np.delete"}
# The nodes in which a None may rightly go unused, as in `[found.append(x) for x in S]`.
STATEMENTS = (ast.Expr, ast.IfExp, ast.ListComp, ast.BoolOp)
# What is called in `stats.expon(...)`, `stats.gamma.cdf(...)` or `expon.rvs(...)`. A bare `gamma`
# is left out, since it may be the gamma function.
SCIPY_LAW = re.compile(
    r"(?!gamma$)((scipy\.)?stats\.)?(?P<law>expon|gamma|erlang)(\.(?P<method>\w+))?"
)
TAKES_X = {"cdf", "sf", "pdf", "ppf", "isf", "logcdf", "logsf", "logpdf", "interval"}

# Patterns of errors, each with what it means. The first that fits wins. They are sought in a text
# of two lines, the error and then the student's code, so what follows `\n` is about the code:
#     ValueError: The truth value of an array with more than one element is ambiguous. ...
#         return S[0 < S < 9]
# In a meaning, `\1` stands for the pattern's first group.
ERRORS = {
    # math.log(S), where S is an array or a list
    r"(arrays can be converted to Python scalars|must be real number, not list).*\bmath\.": (
        "The functions of `math` take one number. NumPy's, such as `np.log`, take a whole array."
    ),
    r"arrays can be converted to Python scalars": (
        "One number is needed on that line, and it was given a whole array."
    ),
    r"truth value of an empty array": "To ask whether an array is empty, write `len(S) == 0`.",
    # max(S, 0)
    r"truth value of an array.*\b(max|min)\(": (
        "`max` and `min` compare single numbers. `np.maximum` and `np.minimum` go entry by entry."
    ),
    # S[S > 0 and S < 9], or S[0 < S < 9]
    r"truth value of an array.*\n.*(\b(and|or|not)\b|[<>]=?[^<>&|,]+[<>])": (
        "`and`, `or`, `not` and a chain like `a < b < c` need single values. On arrays write "
        "`(a < b) & (b < c)`, `|` and `~`."
    ),
    r"truth value of an array": (
        "That line compares a whole array, and so gets an array of true and false, where it needs "
        "just one. Take one entry at a time, or use the comparison as a mask."
    ),
    # first + second, where the two have different lengths
    r"could not be broadcast together.*\n.*\+": (
        "Arithmetic on two arrays goes entry by entry, so their lengths must agree. `+` adds them "
        "and does not join them: that is `np.concatenate([a, b])`."
    ),
    r"could not be broadcast|cannot be broadcast|could not broadcast": (
        "Two arrays on that line have different lengths, and NumPy pairs them entry by entry. "
        "Print the `.shape` of each."
    ),
    r"boolean index did not match": "A mask needs one true or false for each entry of its array.",
    # np.concatenate(a, b), with no bracket before the first array
    r"TypeError.*\n.*\b(concatenate|[hv]?stack|column_stack)\([^\[(]": (
        "That function takes one list of arrays, as in `np.concatenate([a, b])`."
    ),
    # np.max(a, b)
    r"(TypeError|AxisError).*\n.*\bnp\.(max|min)\(.*,": (
        "The second argument of `np.max` and `np.min` is an axis. To compare two things, use "
        "`np.maximum` or `np.minimum`."
    ),
    # np.zeros(n, 2), or np.array([1, 2], [3, 4])
    r"Cannot interpret .* as a data type|Field elements must be": (
        "NumPy's second argument there is a type. A shape or a list of values is one argument, "
        "in brackets of its own, as in `np.zeros((n, 2))`."
    ),
    r"inhomogeneous shape": (
        "The list holds arrays of different lengths, which cannot be the rows of one array. To "
        "put them end to end, use `np.concatenate`, or `extend` in place of `append`."
    ),
    r"zero-dimensional arrays cannot be concatenated": (
        "`np.concatenate` joins arrays, so a single number needs brackets: `[[0], a]`."
    ),
    r"'list' object has no attribute '(\w+)'": (
        r"That is a plain list, which has no `.\1`. It is not an array, nor an object of the "
        "lesson's."
    ),
    # times[mask], times / 2, -times, times * 0.5, times + 1 or times[:, 0], where times is a list
    r"only integer scalar arrays can be converted|'list' and|and 'list'|\S+: 'list'|"
    r"can't multiply sequence|concatenate list|list indices must be.*(tuple|list)": (
        "That line treats a plain list as an array. A list has no arithmetic and takes no mask: "
        "make it an array with `np.array`."
    ),
    r"'numpy.ndarray' object has no attribute '(append|extend|remove|pop)'": (
        r"An array has no `.\1`: build a list, and make it an array at the end."
    ),
    r"'NoneType'": "Something on that line is `None`, as a function with no `return` gives.",
    r"cannot be interpreted as an integer|expected a sequence of integers": (
        "A size or a count must be an integer, and this is not one. `/` always gives a float."
    ),
    # S[n / 2], or np.bincount(np.zeros(3))
    r"indices must be|are valid indices|Cannot cast array data from dtype\('float": (
        "Positions and counts must be integers, and these are not. `/`, `np.ceil`, `np.zeros` "
        "and an empty `np.array([])` all give floats."
    ),
    r"with size 0|zero-size array|empty sequence|argument is empty|from empty list": (
        "The array on that line is empty. If that can rightly happen, allow for it."
    ),
    r"out of bounds for axis \d+ with size|index out of range": (
        "That position is past the end. Positions run from 0 to the length minus 1, and a list "
        "may be empty."
    ),
    # len(x), sum(x) or x[0], where x is one number
    r"has no len\(\)|len\(\) of unsized|object is not iterable|invalid index to scalar|"
    r"for array of dimension 0|'(float|int)' object is not subscriptable": (
        "That line has one number where it needs an array. A draw with no `size` is one number."
    ),
    # rng.random * T
    r"'(function|method|builtin_function_or_method)'": (
        "A function stands on that line where its value should: call it, with round brackets."
    ),
    r"object is not callable": (
        "Round brackets after a value call it. Is a `*` missing, or should they be square?"
    ),
    r"values to unpack": "The two sides of that line hold different numbers of things.",
    r"high - low < 0|low >= high": "`rng.uniform` takes (low, high, size), and here low is higher.",
    r"NameError: name '(\w+)'": (
        r"`\1` has no value. Check its spelling against the arguments, and that it is imported."
    ),
    # UnboundLocalError: cannot access local variable 'total' where it is not associated ...
    r"UnboundLocalError.*?'(\w+)'": r"`\1` is used before the function has given it a value.",
    r"OverflowError|too large to convert": "A number on the way is too large to store.",
    r"math domain error|expected a positive input": (
        "That is the logarithm or the root of a number that is not positive."
    ),
    r"RecursionError": "Python allows about 1,000 calls inside each other. A loop has no limit.",
    r"ZeroDivisionError": "What that line divides by is 0 for these arguments.",
    r"has no attribute 'math'": "NumPy has no `math` inside it: write `import math`.",
    r"unexpected keyword argument '(\w+)'": r"That function has no argument `\1`: see its `help`.",
}


def of_error(error: BaseException, place: str) -> str:
    """What a usual error of Python or NumPy means, or "" if `ERRORS` does not list it.

    The last line of `place` is the student's code that was running.
    """
    said = " ".join(str(error)[:LONGEST_ERROR].split())  # on one line
    code = place.split("\n")[-1][:LONGEST_LINE]
    text = f"{type(error).__name__}: {said}\n{code}"
    for pattern, meaning in ERRORS.items():
        if match := re.search(pattern, text, re.DOTALL):
            return match.expand(meaning)
    return ""


def of_source(function: Any) -> str:
    """The advice for code in a function that cannot mean what was meant, or "" if it has none.

    Such code, like `x^2` for a square, is wrong whatever the exercise.
    """
    return _of_code(parsed(function))


def of_cell(name: str, cells: Sequence[str]) -> str:
    """The same for a number, whose code is in the latest of these cells that assigns to `name`."""
    for cell in reversed(cells):
        with suppress(SyntaxError, ValueError):  # such a cell was never run
            tree = ast.parse(cell)
            if name in _assigned_names(tree):
                return _of_code(tree)
    return ""


def _of_code(tree: ast.AST) -> str:
    """The advice for the first slip in a syntax tree, with the code itself for the word CODE."""
    for node in ast.walk(tree):
        for find_slip in (_slip_in_expression, _shifted_law, _slip_in_statement, _use_of_none):
            if advice := find_slip(node):
                return advice.replace("CODE", f"`{ast.unparse(node)[:LONGEST_CODE]}`")
    return ""


def calls(function: Any, *names: str) -> bool:
    """Whether a function's source calls a function or a method with one of these names.

    A name may be whole, or the last part of a dotted one: "seed" finds `np.random.seed(1)`.
    """
    for node in ast.walk(parsed(function)):
        if isinstance(node, ast.Call):
            called = ast.unparse(node.func)
            if called in names or called.split(".")[-1] in names:
                return True
    return False


def parsed(function: Any) -> ast.AST:
    """The syntax tree of a function's `def`, or a bare `pass` if that cannot be read.

    A lambda counts as unreadable, because it shares its lines with other code.
    """
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, TypeError, SyntaxError, ValueError):
        return ast.Pass()
    if isinstance(tree, ast.FunctionDef) and tree.name == function.__name__:
        return tree
    return ast.Pass()


def _slip_in_expression(node: ast.AST) -> str:
    """The advice for an expression whose operators do not do what they seem to, or else "".

    The word CODE in the advice stands for the expression.
    """
    match node:
        # x ^ 2 or a ^ n, but not (x < 1) ^ (y < 1), where "one or the other" is surely meant
        case ast.BinOp(op=ast.BitXor()) if not _holds([node], ast.Compare):
            return "In CODE, `^` is not a power. Python writes a power as `**`."
        # x ** 1 / 3
        case ast.BinOp(left=ast.BinOp(op=ast.Pow(), right=ast.Constant(1)), op=ast.Div()):
            return "CODE takes the power 1, and then divides. A root needs brackets: `x**(1/3)`."
        # [[0] * n] * m, or [[0, 0]] * m
        case ast.BinOp(left=ast.List([ast.BinOp(left=ast.List()) | ast.List()]), op=ast.Mult()):
            return "CODE holds one and the same row many times. Start from `np.zeros`."
        # S > a & S < b, which Python reads as S > (a & S) < b
        case ast.Compare(comparators=[ast.BinOp(op=ast.BitAnd() | ast.BitOr()), _]):
            return "In CODE, `&` and `|` go first. Put each comparison in brackets of its own."
    return ""


def _shifted_law(node: ast.AST) -> str:
    """The advice for a call such as `stats.gamma.cdf(x, 4, 2)`, whose 2 is a shift, or else "".

    A call that also gives the scale means its shift. The word CODE stands for the call.
    """
    if not isinstance(node, ast.Call) or any(given.arg == "scale" for given in node.keywords):
        return ""
    found = SCIPY_LAW.fullmatch(ast.unparse(node.func))
    if not found:
        return ""
    # Before the shift come the x of a method such as `cdf`, and a gamma law's shape.
    shift_at = (found["method"] in TAKES_X) + (found["law"] != "expon")
    if len(node.args) != shift_at + 1:
        return ""
    shift = ast.unparse(node.args[-1])
    if shift == "0":
        return ""
    return (
        f"In CODE, SciPy takes `{shift}` for `loc`, a shift. The scale, which is 1 over the rate, "
        "must be named: `scale=...`."
    )


def _slip_in_statement(node: ast.AST) -> str:
    """The advice for a statement that has no effect, or a loop that cannot work, or else "".

    The word CODE in the advice stands for the statement.
    """
    match node:
        # np.sort(S), on a line of its own
        case ast.Expr(ast.Call(func=called)) if ast.unparse(called) in NEW_ARRAY:
            return "CODE makes a new array and throws it away: give its result a name."
        # ValueError("..."), on a line of its own or after `return`
        case ast.Expr(ast.Call(ast.Name(name))) | ast.Return(ast.Call(ast.Name(name))):
            if name.endswith(("Error", "Exception")):
                return "CODE only makes an error. To signal it, write `raise` before it."
        # A loop whose body ends in `return`. Only a `continue` could get it to a second round.
        case ast.For(body=[*before, ast.Return()]) | ast.While(body=[*before, ast.Return()]):
            if not _holds(before, ast.Continue):
                return "Your `return` is inside the loop, which so ends after its first round."
        # for t in times: ... times.remove(t)
        case ast.For(iter=ast.Name(name), body=body):
            code = "".join(map(ast.unparse, body))
            if re.search(rf"\b{name}\.(remove|pop)\(", code):
                return (
                    f"Taking items out of `{name}` during a loop over it makes the loop skip some."
                )
    return ""


def _use_of_none(node: ast.AST) -> str:
    """The advice for a node that uses the result of `.sort()`, `.append()` or `.extend()`, or "".

    These methods return None, so `S = S.sort()` is a slip. Only the node's own children are looked
    at, and not what lies deeper.
    """
    if isinstance(node, STATEMENTS):
        return ""
    for child in ast.iter_child_nodes(node):
        method = _in_place_method(child)
        if method:
            other_way = ", or use `np.sort`" if method == "sort" else ""
            return (
                f"`.{method}()` works in place and returns `None`. Give it a line of its "
                f"own{other_way}."
            )
    return ""


def _in_place_method(node: ast.AST) -> str:
    """The method's name, if the node is a call of `.sort`, `.append` or `.extend`, or else "".

    `np.sort(S)` and `np.append(S, t)` are no such calls, since they return a new array.
    """
    match node:
        case ast.Call(func=ast.Attribute(value=owner, attr=method)):
            is_numpy = ast.unparse(owner) in ("np", "numpy")
            if method in ("sort", "append", "extend") and not is_numpy:
                return method
    return ""


def _assigned_names(tree: ast.AST) -> set[str]:
    """The names of the variables that some code assigns to, at any depth."""
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _holds(trees: Sequence[ast.AST], kind: type) -> bool:
    """Whether these pieces of code hold a node of this kind, at any depth."""
    return any(isinstance(node, kind) for tree in trees for node in ast.walk(tree))
