"""Types, shapes, and answers that are not random."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from pplab.checks.answer import Answer, NotAttempted, Raised, Wrong, abridged, copied
from pplab.model.arguments import Floats, shown

Slips: TypeAlias = Mapping[str, Callable[..., Any]]  # advice, and the function that earns it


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
    if not _fits(array.shape, shape):
        seen = shown(result) if array.size <= 1 else f"an array of shape {array.shape}"
        raise _misshapen(answer, what, seen)
    if not np.isfinite(array).all():
        raise Wrong(
            "not finite",
            f"{answer.last_call} returned {array[~np.isfinite(array)][0]}. Look for an overflow, "
            "a division by 0, or the logarithm or root of a number that is not positive.",
        )
    return array


def _fits(seen: tuple[int, ...], wanted: tuple[int, ...]) -> bool:
    return len(seen) == len(wanted) and all(n in (-1, m) for n, m in zip(wanted, seen, strict=True))


def whole(answer: Answer, result: Any, what: str) -> int:
    if isinstance(result, np.ndarray) and result.ndim == 0:
        result = result.item()
    if not isinstance(result, Integral) or isinstance(result, bool) or abs(int(result)) > 2**200:
        raise _misshapen(answer, f"an integer for {what}", shown(result))
    return int(result)


def pair(answer: Answer, result: Any, what: str) -> tuple[Any, Any]:
    is_sequence = isinstance(result, tuple | list) or getattr(result, "ndim", 0) > 0
    if not is_sequence or len(result) != 2:
        raise _misshapen(answer, f"the pair {what}", shown(result))
    return result[0], result[1]


def _misshapen(answer: Answer, what: str, seen: str) -> Wrong:
    return Wrong("wrong type or shape", f"I expected {what} from {answer.last_call}, not {seen}.")


def close(first: Any, second: Any, tolerance: float = 1e-6) -> bool:
    if np.shape(first) != np.shape(second):
        return False
    return bool(np.allclose(first, second, rtol=tolerance, atol=1e-12))


def same(
    answer: Answer, seen: Any, expected: Any, slips: Mapping[str, Any], hint: str = ""
) -> None:
    """`seen` must be `expected`. `slips` maps advice to the value that earns it."""
    if not close(seen, expected):
        causes = (advice for advice, value in slips.items() if close(seen, value))
        raise Wrong(
            "wrong value",
            f"{answer.last_call} gave {_brief(seen)} where I expected {_brief(expected)}. "
            f"{next(causes, hint)}".strip(),
        )


def agrees(
    answer: Answer,
    right: Callable[..., Any],
    inputs: Iterable[tuple[Any, ...]],
    slips: Slips,
    hint: str = "",
) -> None:
    """The answer must match the function `right` on each tuple of arguments."""
    for arguments in inputs:
        expected = on_copies(right, arguments)
        shape = np.shape(expected)
        result = answer(*arguments)
        values = {advice: _try(slip, arguments) for advice, slip in slips.items()}
        what = f"an array of shape {shape}" if shape else "one number"
        seen = numbers(answer, result, what, (-1,) if len(shape) == 1 else shape)
        same(answer, seen, expected, values, hint)


def on_copies(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """A function that sorts or empties its argument must not change what the next one is given."""
    return function(*map(copied, arguments))


def _try(slip: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        return on_copies(slip, arguments)
    except (ArithmeticError, ValueError, IndexError):
        return np.nan


def _brief(values: Any) -> str:
    array = np.asarray(values, dtype=float)
    if array.ndim == 0:
        return f"{float(array):.7g}"
    return abridged(array, _brief, 10)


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
    raise Wrong("does not raise", f"{answer.last_call} returned {seen}, but it should raise: {why}")


def on_paper(answer: Answer, right: float, slips: Mapping[str, float], hint: str) -> None:
    """A number, to three significant figures. The feedback never shows the right one."""
    if answer.value is ... or answer.value is None:
        raise NotAttempted("Put your number in place of the dots, and run that cell.")
    try:
        if isinstance(answer.value, str | bool):
            raise TypeError
        given = float(np.asarray(answer.value).item())
    except Exception:
        message = f"I expected one number, such as 0.123 or 2 / 7, not {shown(answer.value)}."
        raise Wrong("not a number", message) from None

    def near(value: float) -> bool:
        last_digit = 10 ** (np.floor(np.log10(abs(value) or 1)) - 2)
        return bool(abs(given - value) <= last_digit)

    if near(right):
        return
    advice = next((advice for advice, value in slips.items() if near(value)), None)
    if advice is None and near(100 * right):
        advice = "Give it as a plain number, not as a percentage."
    if advice is None and abs(given - right) < 0.02 * abs(right):
        advice = "Keep more digits as you work, and give three significant figures."
    raise Wrong("wrong value", f"{given:.6g} is not the answer. {advice or hint}".strip())
