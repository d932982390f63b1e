"""A call, written so that it can be pasted into the sheet and gives the same result."""

from typing import Any

import numpy as np

LONGEST = 200  # characters
STAND_IN = "*verdict.arguments"


class Seeded(np.random.Generator):
    """A generator for one call, which is written with its seed."""

    def __init__(self, seed: int) -> None:
        super().__init__(np.random.PCG64(seed))
        self.seed = seed


class Unwritable(Exception):
    pass


def written(name: str, arguments: tuple[Any, ...]) -> str:
    try:
        text = ", ".join(map(_typed, arguments))
    except Unwritable:
        text = STAND_IN
    return f"`{name}({text if len(text) <= LONGEST else STAND_IN})`"


def _typed(argument: Any) -> str:
    """A function can be written if it has the attribute `source`."""
    if isinstance(argument, Seeded):
        return f"np.random.default_rng({argument.seed})"
    if isinstance(argument, np.random.Generator):
        return "rng"
    if isinstance(argument, np.ndarray) and argument.size < LONGEST:
        plain = np.array(argument.tolist())
        if plain.shape == argument.shape and plain.dtype.kind in "bif":
            kind = "" if plain.dtype == argument.dtype else f", dtype='{argument.dtype}'"
            return f"np.array({_typed(argument.tolist())}{kind})"
    if type(argument) in (list, tuple) and len(argument) < LONGEST:
        items = ", ".join(map(_typed, argument))
        if isinstance(argument, list):
            return f"[{items}]"
        return f"({items},)" if len(argument) == 1 else f"({items})"
    if type(argument) is float and not np.isfinite(argument):
        return f"float('{argument}')"
    if isinstance(argument, np.number | np.bool_):
        return f"np.{type(argument).__name__}({_typed(argument.item())})"
    if argument is None or isinstance(argument, int | float | str):
        return repr(argument)
    if hasattr(argument, "source"):
        return str(argument.source)
    raise Unwritable


def copied(argument: Any) -> Any:
    if isinstance(argument, list):
        return [copied(item) for item in argument]
    return argument.copy() if isinstance(argument, np.ndarray) else argument


def afresh(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Copies, with any generator back at its seed."""
    return tuple(
        np.random.default_rng(getattr(argument, "seed", 0))
        if isinstance(argument, np.random.Generator)
        else copied(argument)
        for argument in arguments
    )
