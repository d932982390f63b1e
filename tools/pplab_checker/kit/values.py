"""Types, shapes, and answers that are not random."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from pplab.model.arguments import Floats, shown
from pplab_checker.answer import Answer
from pplab_checker.calls import copied
from pplab_checker.feedback import Raised, Wrong, advising
from pplab_checker.kit.paper import on_paper
from pplab_checker.kit.slips import Slips, diagnosed
from pplab_checker.results import close

__all__ = ["Slips", "agrees", "close", "numbers", "on_paper", "pair", "refuses", "same", "whole"]

SHOWN = 10  # entries of an array


def numbers(answer: Answer, result: Any, what: str, shape: tuple[int, ...]) -> Floats:
    """`result` as a new array of finite floats. In `shape`, -1 stands for any length."""
    try:
        array = np.asarray(result)
        if array.dtype.kind not in "biufO":
            raise TypeError
        array = array.astype(float)
    except Exception:
        raise _misshapen(answer, what, shown(result)) from None
    if array.size == 0 and shape[:1] == (-1,):
        return array.reshape(0, *shape[1:])
    if array.size == 1 and not shape:
        array = array.reshape(())
    if not _fits(array.shape, shape):
        seen = shown(result) if array.size <= 1 else f"an array of shape {array.shape}"
        raise _misshapen(answer, what, seen)
    if not np.isfinite(array).all():
        raise Wrong(
            "not finite",
            f"{answer.last_call} gave {array[~np.isfinite(array)][0]}.",
            look="Look for an overflow, a division by 0, or the logarithm or root of a number that "
            "is not positive.",
        )
    return array


def _fits(seen: tuple[int, ...], wanted: tuple[int, ...]) -> bool:
    return len(seen) == len(wanted) and all(n in (-1, m) for n, m in zip(wanted, seen, strict=True))


def whole(answer: Answer, result: Any, what: str) -> int:
    """A float with a whole value will do, and so will an array of one entry."""
    number = result.item() if isinstance(result, np.ndarray) and result.size == 1 else result
    if isinstance(number, float | np.floating) and float(number).is_integer():
        number = int(number)
    if not isinstance(number, Integral) or isinstance(number, bool) or abs(int(number)) > 2**200:
        raise _misshapen(answer, f"an integer for {what}", shown(result))
    return int(number)


def pair(answer: Answer, result: Any, what: str) -> tuple[Any, Any]:
    is_sequence = isinstance(result, tuple | list) or getattr(result, "ndim", 0) > 0
    if not is_sequence or len(result) != 2:
        raise _misshapen(answer, f"the pair {what}", shown(result))
    return result[0], result[1]


def _misshapen(answer: Answer, what: str, seen: str) -> Wrong:
    return Wrong("wrong type or shape", f"I expected {what} from {answer.last_call}, not {seen}.")


def same(answer: Answer, seen: Any, expected: Any, what: str = "") -> None:
    """`seen` must be `expected`. `what` names them, if they are only a part of the result."""
    if close(seen, expected):
        return
    message = f"{answer.last_call} gave {what}{_brief(seen)} where I expected {_brief(expected)}."
    if np.shape(seen) != np.shape(expected):
        message += f" It has {np.size(seen):,} entries, and should have {np.size(expected):,}."
    elif np.size(seen) > SHOWN:
        at = next(at for at in np.ndindex(np.shape(seen)) if not close(seen[at], expected[at]))
        size = "large" if seen[at] > expected[at] else "small"
        message += (
            f" The entry {list(at)} is too {size}: {_brief(seen[at])} where "
            f"{_brief(expected[at])} is right."
        )
    raise Wrong("wrong value", message)


def agrees(
    answer: Answer,
    right: Callable[..., Any],
    inputs: Iterable[tuple[Any, ...]],
    slips: Slips,
    hint: str = "",
    edge_cases: Mapping[str, Iterable[tuple[Any, ...]]] | None = None,
) -> None:
    """The answer must match the function `right` on each tuple of arguments.

    `edge_cases` has more inputs, under what to say to an answer that fails only there.
    """
    groups = {"": inputs, **(edge_cases or {})}
    noted = [(note, arguments) for note, group in groups.items() for arguments in group]
    with diagnosed(answer, right, [arguments for _, arguments in noted], slips, hint):
        for note, arguments in noted:
            expected = np.asarray(on_copies(right, arguments))
            shape = expected.shape
            what = f"an array of shape {shape}" if shape else "one number"
            with advising(note):
                result = answer(*arguments)
                seen = numbers(answer, result, what, (-1,) if len(shape) == 1 else shape)
                same(answer, seen, expected)


def on_copies(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """A function that sorts or empties its argument must not change what the next one is given."""
    return function(*map(copied, arguments))


def _brief(values: Any) -> str:
    array = np.asarray(values, dtype=float)
    if array.ndim == 0:
        return f"{float(array):.7g}"
    return f"[{', '.join([*map(_brief, array[:SHOWN]), *['...'] * (len(array) > SHOWN)])}]"


def refuses(answer: Answer, arguments: tuple[Any, ...], why: str) -> None:
    """The answer must raise an error of its own on these arguments."""
    try:
        seen = shown(answer(*arguments))
    except Raised as raised:
        if isinstance(raised.error, NameError):
            raise
        return
    except Wrong as wrong:
        if wrong.fault != "returns nothing":
            raise
        seen = "nothing"
    message = f"{answer.last_call} returned {seen}, but it should raise: {why}"
    raise Wrong("does not raise", message, look='That takes `raise ValueError("...")`.')
