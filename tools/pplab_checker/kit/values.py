"""Tests of a result's type and shape, and of the values of a function that is not random."""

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
from pplab_checker.results import REAL_KINDS, SIX_DIGITS, close

__all__ = [
    "Slips",
    "accurate",
    "agrees",
    "close",
    "numbers",
    "on_paper",
    "pair",
    "random_inputs",
    "refuses",
    "same",
    "whole",
]

SHOWN = 10  # entries of an array in a message; more would be hard to compare by eye
ANY_LENGTH = -1  # in a shape
LARGEST_WHOLE = 2**200  # far above any right answer, and far below what overflows a float
# The error that is forgiven in a result that need not be whole: as a share of it, or as it stands
# where 0 is right. SciPy's integrals, roots and searches in one variable come nearer than this.
NUMERICAL_ERROR = 1e-4
RANDOM_INPUTS = 40  # a fault that shows on one input in ten is then found 98 times in 100
INPUT_SEED = 0


def numbers(answer: Answer, result: Any, what: str, shape: tuple[int, ...]) -> Floats:
    """`result` as a new array of finite floats with this shape, in which -1 means any length.

    It raises a `Wrong` for any other result. `what` says in that message what was expected.
    """
    array = _as_floats(result)
    if array is None:
        raise _misshapen(answer, what, shown(result))
    if array.size == 0 and shape[:1] == (ANY_LENGTH,):  # `[]` will do for the shape (0, 2)
        return array.reshape(0, *shape[1:])
    if array.size == 1 and not shape:  # and `[5]` for one number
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


def _as_floats(result: Any) -> Floats | None:
    """A result as a new array of floats, or None if it is not real numbers in even rows."""
    try:
        array = np.asarray(result)
        return array.astype(float) if array.dtype.kind in REAL_KINDS else None
    except Exception:  # a student's object can raise anything
        return None


def _fits(seen: tuple[int, ...], wanted: tuple[int, ...]) -> bool:
    """Whether the shape `seen` is the shape `wanted`, in which -1 means any length."""
    if len(seen) != len(wanted):
        return False
    for length, wanted_length in zip(seen, wanted, strict=True):
        if wanted_length not in (ANY_LENGTH, length):
            return False
    return True


def whole(answer: Answer, result: Any, what: str) -> int:
    """`result` as an int. A float with a whole value will do, and so will an array of one entry.

    It raises a `Wrong` for anything else, also for a bool or an absurdly large number. `what` names
    the result in that message.
    """
    number = result
    if isinstance(number, np.ndarray) and number.size == 1:
        number = number.item()
    if isinstance(number, float | np.floating) and float(number).is_integer():
        number = int(number)
    is_integer = isinstance(number, Integral) and not isinstance(number, bool)
    if not is_integer or abs(int(number)) > LARGEST_WHOLE:
        raise _misshapen(answer, f"an integer for {what}", shown(result))
    return int(number)


def pair(answer: Answer, result: Any, what: str) -> tuple[Any, Any]:
    """The two halves of `result`, which must be a tuple, a list or an array of the length 2.

    It raises a `Wrong` for anything else. `what` names the halves in that message, as in "(N, S)".
    """
    is_sequence = isinstance(result, tuple | list) or getattr(result, "ndim", 0) > 0
    if not is_sequence or len(result) != 2:
        raise _misshapen(answer, f"the pair {what}", shown(result))
    return result[0], result[1]


def _misshapen(answer: Answer, what: str, seen: str) -> Wrong:
    """The failure of a call whose result should be `what`, and has the type or shape `seen`."""
    return Wrong("wrong type or shape", f"I expected {what} from {answer.last_call}, not {seen}.")


def accurate(seen: Any, expected: Any, tolerance: float = NUMERICAL_ERROR) -> bool:
    """Whether `seen` is `expected`, but for rounding or the error of a numerical method.

    That error may be the share `tolerance`. Integers, such as counts, are allowed none.
    """
    if close(seen, expected, min(tolerance, SIX_DIGITS)):
        return True
    expected = np.asarray(expected)
    if np.shape(seen) != expected.shape or expected.dtype.kind != "f":
        return False
    allowed = tolerance * np.where(expected == 0, 1, abs(expected))
    return bool((abs(seen - expected) <= allowed).all())


def same(
    answer: Answer, seen: Any, expected: Any, what: str = "", tolerance: float = NUMERICAL_ERROR
) -> None:
    """Test that `seen`, from the latest call, is `accurate`. If not, raise a `Wrong`.

    `what` goes before the numbers in the message, if they are only a part of the result.
    """
    if accurate(seen, expected, tolerance):
        return
    message = f"{answer.last_call} gave {what}{_brief(seen)} where I expected {_brief(expected)}."
    if np.shape(seen) != np.shape(expected):
        message += f" It has {np.size(seen):,} entries, and should have {np.size(expected):,}."
    elif np.size(seen) > SHOWN:  # the wrong entry may not be among those shown
        message += f" {_about_first_wrong_entry(seen, expected, tolerance)}"
    raise Wrong("wrong value", message)


def _about_first_wrong_entry(seen: Any, expected: Any, tolerance: float) -> str:
    """A sentence on the first entry at which two arrays of one shape differ. There must be one."""
    places = np.ndindex(np.shape(seen))
    at = next(place for place in places if not accurate(seen[place], expected[place], tolerance))
    size = "large" if seen[at] > expected[at] else "small"
    return (
        f"The entry {list(at)} is too {size}: {_brief(seen[at])} where {_brief(expected[at])} is "
        "right."
    )


def _brief(values: Any) -> str:
    """A number or an array as text, to seven figures. After `SHOWN` entries or rows comes "..."."""
    array = np.asarray(values, dtype=float)
    if array.ndim == 0:
        return f"{float(array):.7g}"
    entries = [_brief(entry) for entry in array[:SHOWN]]
    if len(array) > SHOWN:
        entries.append("...")
    return f"[{', '.join(entries)}]"


def agrees(
    answer: Answer,
    right: Callable[..., Any],
    inputs: Iterable[tuple[Any, ...]],
    slips: Slips,
    hint: str = "",
    edge_cases: Mapping[str, Iterable[tuple[Any, ...]]] | None = None,
    tolerance: float = NUMERICAL_ERROR,
) -> None:
    """Test that the answer matches the function `right` on each tuple of arguments in `inputs`.

    `edge_cases` has more inputs, under what to say to an answer that fails only there. A failure is
    put down to one of the `slips` if it can be, and `hint` says what to look at otherwise.
    """
    inputs_by_note = {"": inputs, **(edge_cases or {})}
    noted_inputs = []
    for note, group in inputs_by_note.items():
        noted_inputs += [(note, arguments) for arguments in group]
    all_inputs = [arguments for _, arguments in noted_inputs]

    with diagnosed(answer, right, all_inputs, slips, hint):
        for note, arguments in noted_inputs:
            expected = np.asarray(on_copies(right, arguments))
            with advising(note):
                _test_one_call(answer, arguments, expected, tolerance)


def random_inputs(random_input: Callable[[np.random.Generator], Any]) -> list[Any]:
    """Inputs from `random_input(rng)`, for the faults that nobody foresaw. They never change.

    Try them apart from the chosen inputs, and after them. A student's slip matches our version of
    it on those, but on these it would often differ at an edge, and so go unnamed.
    """
    rng = np.random.default_rng(INPUT_SEED)
    return [random_input(rng) for _ in range(RANDOM_INPUTS)]


def _test_one_call(
    answer: Answer, arguments: tuple[Any, ...], expected: Any, tolerance: float
) -> None:
    """Call the answer on these arguments, and raise a `Wrong` unless it gives `expected`."""
    what = f"an array of shape {expected.shape}" if expected.shape else "one number"
    # A flat array of the wrong length is let through to `same`, which shows its values.
    shape = (ANY_LENGTH,) if expected.ndim == 1 else expected.shape
    seen = numbers(answer, answer(*arguments), what, shape)
    same(answer, seen, expected, tolerance=tolerance)


def on_copies(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """The result of a function on copies of the arguments.

    A function that sorts or empties its argument must not change what the next one is given.
    """
    return function(*map(copied, arguments))


def refuses(answer: Answer, arguments: tuple[Any, ...], why: str) -> None:
    """Test that the answer raises an error on these arguments. `why` says why it should.

    Any error will do but a NameError, which comes of a misspelling and so fails the answer.
    """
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
    raise Wrong("does not raise", f'{message} That takes `raise ValueError("...")`.')
