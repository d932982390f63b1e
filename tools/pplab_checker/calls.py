"""The arguments of a call: copied, or written so that the call can be pasted into the sheet."""

from typing import Any

import numpy as np

LONGEST = 200  # characters of arguments in a message; more would bury what it says
STAND_IN = "*verdict.arguments"  # written for arguments that are too long, or cannot be written


class Seeded(np.random.Generator):
    """A generator for one call. It remembers its seed, so that a message can show it."""

    def __init__(self, seed: int) -> None:
        super().__init__(np.random.PCG64(seed))
        self.seed = seed


class Unwritable(Exception):
    """Raised for an argument that no short piece of code can make."""


def written(name: str, arguments: tuple[Any, ...]) -> str:
    """The call of `name` with these arguments, as code between backticks.

    `STAND_IN` takes the place of all the arguments if they are too long, or one cannot be written.

    >>> written("f", (np.array([1, 2]), Seeded(3)))
    '`f(np.array([1, 2]), np.random.default_rng(3))`'
    """
    try:
        text = ", ".join(map(_as_code, arguments))
    except Unwritable:
        text = STAND_IN
    if len(text) > LONGEST:
        text = STAND_IN
    return f"`{name}({text})`"


def _as_code(argument: Any) -> str:
    """Python code that makes this argument. It raises `Unwritable` if it knows of none.

    A generator whose seed is not known is written as `rng`. A function can be written only if it
    carries its own code in the attribute `source`.
    """
    if isinstance(argument, Seeded):
        return f"np.random.default_rng({argument.seed})"
    if isinstance(argument, np.random.Generator):
        return "rng"
    if isinstance(argument, np.ndarray) and _is_writable_array(argument):
        return _array_as_code(argument)
    if type(argument) in (list, tuple) and len(argument) < LONGEST:
        return _sequence_as_code(argument)
    if type(argument) is float and not np.isfinite(argument):
        return f"float('{argument}')"
    if isinstance(argument, np.number | np.bool_):
        return f"np.{type(argument).__name__}({_as_code(argument.item())})"
    if argument is None or isinstance(argument, int | float | str):
        return repr(argument)
    if hasattr(argument, "source"):
        return str(argument.source)
    raise Unwritable


def _is_writable_array(array: Any) -> bool:
    """Whether an array is short, and can be made again from a list of plain numbers or booleans.

    An array of the shape (0, 2) cannot, because its list is `[]`.
    """
    if array.size >= LONGEST:
        return False
    remade = np.array(array.tolist())
    return remade.shape == array.shape and remade.dtype.kind in "bif"


def _array_as_code(array: Any) -> str:
    """Code such as `np.array([1, 2])`. It names the dtype only if NumPy would choose another."""
    entries = array.tolist()
    if np.array(entries).dtype == array.dtype:
        return f"np.array({_as_code(entries)})"
    return f"np.array({_as_code(entries)}, dtype='{array.dtype}')"


def _sequence_as_code(sequence: list[Any] | tuple[Any, ...]) -> str:
    """Code for a list or a tuple, such as `[1, 2]`, `(1, 2)` or `(1,)`."""
    items = ", ".join(map(_as_code, sequence))
    if isinstance(sequence, list):
        return f"[{items}]"
    if len(sequence) == 1:
        return f"({items},)"
    return f"({items})"


def copied(argument: Any) -> Any:
    """A copy of an array, or of a list with the lists and arrays in it. All else is not copied."""
    if isinstance(argument, list):
        return [copied(item) for item in argument]
    if isinstance(argument, np.ndarray):
        return argument.copy()
    return argument


def afresh(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Copies of the arguments, in which each generator is replaced by a new one.

    The new generator starts from the old one's seed if that is known, and from 0 otherwise.
    """
    fresh = []
    for argument in arguments:
        if isinstance(argument, np.random.Generator):
            fresh.append(np.random.default_rng(getattr(argument, "seed", 0)))
        else:
            fresh.append(copied(argument))
    return tuple(fresh)


def has_generator(arguments: tuple[Any, ...]) -> bool:
    """Whether one of the arguments is a random generator, as in the call of a sampler."""
    return any(isinstance(argument, np.random.Generator) for argument in arguments)
