"""The usual slips of Python and NumPy, known by the error that they raise or by their shape."""

import ast
import inspect
import re
import textwrap
from typing import Any

# A pattern for the error and then the student's line, and what it means. The first that fits wins.
ERRORS = {
    r"(arrays can be converted to Python scalars|must be real number, not list).*\bmath\.": (
        "The functions of `math` take one number. NumPy's, such as `np.log`, take a whole array."
    ),
    r"arrays can be converted to Python scalars": (
        "One number is needed on that line, and it was given a whole array."
    ),
    r"truth value of an empty array": "To ask whether an array is empty, write `len(S) == 0`.",
    r"truth value of an array.*\b(max|min)\(": (
        "`max` and `min` compare single numbers. `np.maximum` and `np.minimum` go entry by entry."
    ),
    r"truth value of an array.*\n.*(\b(and|or|not)\b|[<>]=?[^<>&|,]+[<>])": (
        "`and`, `or`, `not` and a chain like `a < b < c` need single values. On arrays write "
        "`(a < b) & (b < c)`, `|` and `~`."
    ),
    r"truth value of an array": (
        "That line compares a whole array, and so gets an array of true and false, where it needs "
        "just one. Take one entry at a time, or use the comparison as a mask."
    ),
    r"could not be broadcast together.*\n.*\+": (
        "Arithmetic on two arrays goes entry by entry, so their lengths must agree. `+` adds them "
        "and does not join them: that is `np.concatenate([a, b])`."
    ),
    r"could not be broadcast|cannot be broadcast|could not broadcast": (
        "Two arrays on that line have different lengths, and NumPy pairs them entry by entry. "
        "Print the `.shape` of each."
    ),
    r"boolean index did not match": "A mask needs one true or false for each entry of its array.",
    r"TypeError.*\n.*\b(concatenate|[hv]?stack|column_stack)\([^\[(]": (
        "That function takes one list of arrays, as in `np.concatenate([a, b])`."
    ),
    r"(TypeError|AxisError).*\n.*\bnp\.(max|min)\(.*,": (
        "The second argument of `np.max` and `np.min` is an axis. To compare two things, use "
        "`np.maximum` or `np.minimum`."
    ),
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
    r"indices must be|are valid indices|Cannot cast array data from dtype\('float": (
        "Positions and counts must be integers, and these are not. `/`, `np.ceil`, `np.zeros` "
        "and an empty `np.array([])` all give floats."
    ),
    r"with size 0|zero-size array|empty sequence|argument is empty|from empty list": (
        "The array on that line is empty, which must be allowed for."
    ),
    r"out of bounds for axis \d+ with size|index out of range": (
        "That position is past the end. Positions run from 0 to the length minus 1, and a list "
        "may be empty."
    ),
    r"has no len\(\)|len\(\) of unsized|object is not iterable|invalid index to scalar|"
    r"for array of dimension 0|'(float|int)' object is not subscriptable": (
        "That line has one number where it needs an array. A draw with no `size` is one number."
    ),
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
    r"UnboundLocalError.*?'(\w+)'": r"`\1` is used before the function has given it a value.",
    r"OverflowError|too large to convert": "A number on the way is too large to store.",
    r"math domain error|expected a positive input": (
        "That is the logarithm or the root of a number that is not positive."
    ),
    r"ZeroDivisionError": "What that line divides by is 0 for these arguments.",
    r"has no attribute 'math'": "NumPy has no `math` inside it: write `import math`.",
    r"unexpected keyword argument '(\w+)'": r"That function has no argument `\1`: see its `help`.",
}


def of_error(error: BaseException, place: str) -> str:
    line = place.rpartition("\n")[2]
    text = f"{type(error).__name__}: {' '.join(str(error)[:500].split())}\n{line[:300]}"
    for pattern, meaning in ERRORS.items():
        if match := re.search(pattern, text, re.DOTALL):
            return match.expand(meaning)
    return ""


def of_source(function: Any) -> str:
    """Code that cannot mean what was meant, whatever the exercise."""
    for node in ast.walk(_parsed(function)):
        if meaning := _misspoken(node):
            return meaning.replace("CODE", f"`{ast.unparse(node)[:70]}`")
    return ""


def calls(function: Any, *names: str) -> bool:
    """Whether its source calls a function or a method with one of these names."""
    called = (node.func for node in ast.walk(_parsed(function)) if isinstance(node, ast.Call))
    return any(ast.unparse(name).rpartition(".")[2] in names for name in called)


def _parsed(function: Any) -> ast.AST:
    """A lambda shares its lines with other code, so only a `def` is read."""
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, TypeError, SyntaxError, ValueError):
        return ast.Pass()
    return (
        tree if isinstance(tree, ast.FunctionDef) and tree.name == function.__name__ else ast.Pass()
    )


def _misspoken(node: ast.AST) -> str:
    match node:
        case ast.BinOp(op=ast.BitXor(), right=ast.Constant() | ast.BinOp(op=ast.Div())):
            return "In CODE, `^` is not a power. Python writes a power as `**`."
        case ast.BinOp(ast.BinOp(op=ast.Pow(), right=ast.Constant(1)), ast.Div()):
            return "CODE takes the power 1, and then divides. A root needs brackets: `x**(1/3)`."
        case ast.BinOp(ast.List([ast.BinOp(ast.List()) | ast.List()]), ast.Mult()):
            return "CODE holds one and the same row many times. Start from `np.zeros`."
        case ast.Compare(comparators=[ast.BinOp(op=ast.BitAnd() | ast.BitOr()), _]):
            return "In CODE, `&` and `|` go first. Put each comparison in brackets of its own."
        case ast.Expr(ast.Call(func=name)) if ast.unparse(name) in NEW_ARRAY:
            return "CODE makes a new array and throws it away: give its result a name."
        case ast.Expr(ast.Call(ast.Name(name))) | ast.Return(ast.Call(ast.Name(name))):
            if name.endswith(("Error", "Exception")):
                return "CODE only makes an error. To signal it, write `raise` before it."
        case ast.For(body=[*before, ast.Return()]) | ast.While(body=[*before, ast.Return()]):
            if not _holds(before, ast.Continue):
                return "Your `return` is inside the loop, which so ends after its first round."
        case ast.For(iter=ast.Name(name), body=body):
            if re.search(rf"\b{name}\.(remove|pop)\(", "".join(map(ast.unparse, body))):
                return (
                    f"Taking items out of `{name}` during a loop over it makes the loop skip some."
                )
        case ast.While(test=test, body=body) if _never_changes(test, body):
            return f"Nothing in the loop changes `{ast.unparse(test)}`, so it cannot end."
    return next(
        filter(None, (_gives_none(node, child) for child in ast.iter_child_nodes(node))), ""
    )


NEW_ARRAY = {"sorted", "np.sort", "np.append", "np.concatenate", "np.cumsum", "np.delete"}


def _gives_none(parent: ast.AST, node: ast.AST) -> str:
    match node:
        case ast.Call(ast.Attribute(owner, "sort" | "append" | "extend" as method)):
            if ast.unparse(owner) not in ("np", "numpy") and not isinstance(parent, STATEMENTS):
                other = ", or use `np.sort`" if method == "sort" else ""
                return (
                    f"`.{method}()` works in place and returns `None`. Give it a line of its "
                    f"own{other}."
                )
    return ""


STATEMENTS = (ast.Expr, ast.IfExp, ast.ListComp, ast.BoolOp)  # where a None may go unused


def _holds(body: list[ast.stmt], *kinds: type) -> bool:
    return any(isinstance(node, kinds) for statement in body for node in ast.walk(statement))


def _never_changes(test: ast.expr, body: list[ast.stmt]) -> bool:
    if _holds(body, ast.Break, ast.Return, ast.Raise) or _holds([ast.Expr(test)], ast.NamedExpr):
        return False
    if any(not isinstance(node, ast.Name | ast.Constant) for node in _operands(test)):
        return False
    names = {node.id for node in _operands(test) if isinstance(node, ast.Name)}
    nodes = [node for statement in body for node in ast.walk(statement)]
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return isinstance(test, ast.Compare) and not names & stored


def _operands(test: ast.expr) -> list[ast.AST]:
    parts = [node for node in ast.walk(test) if isinstance(node, ast.expr)]
    return [node for node in parts if not isinstance(node, ast.Compare | ast.BinOp)]
