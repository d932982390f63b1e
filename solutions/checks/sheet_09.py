"""Random number generators."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pplab.model.arguments import shown
from pplab_checker import kit
from pplab_checker.answer import Answer, Wrong, advising
from pplab_checker.kit import values
from pplab_checker.kit.slips import Slips, diagnosed

MINIMAL = (7**5, 2**31 - 1)
HUGE = (437799614237992725, 2**61 - 1)  # a·x overflows 64 bits, and x does not fit a float
# Slips are tried on these, where floats are exact.
SMALL = [
    (3, 31, 27, 5),
    (2, 10, 2, 9),
    (7, 101, 12, 4),
    (5, 23, 4, 6),
    (3, 7, 2, 11),
    (2, 5, 3, 13),
]

short_period = kit.number(
    5,
    slips={
        "That is the longest period that this modulus allows. Follow the states.": 30,
        "The state 0 never occurs, so the period cannot be 31. Follow the states.": 31,
        "The seed and its return are the same state: count it once.": 6,
        "That is one too few: the step back to the seed counts as well.": 4,
    },
    hint="Write down the states until the seed comes back.",
    praise="That is right. A prime modulus allows the full period, but does not ensure it.",
)


def _state(a: int, m: int, seed: int, n: int) -> int:
    return seed * pow(a, n, m) % m


def _listed(state: Callable[..., Any], first: int = 1, more: int = 0) -> Callable[..., list[Any]]:
    return lambda a, m, seed, n: [state(a, m, seed, i) for i in range(first, first + n + more)]


LCG_SLIPS: Slips = {
    "The seed is x₀, and we want x₁ to xₙ.": [_listed(_state, 0), _listed(_state, 0, 1)],
    "Return the integer states, without dividing by m.": _listed(
        lambda a, m, seed, i: _state(a, m, seed, i) / m
    ),
    "Each state comes from the one before it, and yours all come from the seed.": _listed(
        lambda a, m, seed, i: a * seed % m
    ),
    "Take the remainder of the whole product: every state is less than m.": [
        _listed(lambda a, m, seed, i: seed * a**i),
        _listed(lambda a, m, seed, i: a * _state(a, m, seed, i - 1)),
    ],
    "The multiplier multiplies the state, and yours is added to it.": _listed(
        lambda a, m, seed, i: (seed + a * i) % m
    ),
}


@kit.custom
def lcg(answer: Answer) -> None:
    """It gives the exact states, even where they are too large for NumPy's arithmetic."""
    inputs = {
        "": SMALL[:2],
        "For n = 0 there are no states.": [(3, 31, 27, 0)],
        "Small moduli were right. Is there a float, which keeps only 53 bits, or a NumPy integer, "
        "which overflows at 2⁶³ or sooner? Python's own integers do neither.": [
            (*MINIMAL, 1, 10_000),
            (*HUGE, 5, 6),
        ],
    }
    with diagnosed(
        answer, _listed(_state), SMALL, LCG_SLIPS, "Work out the first two states by hand."
    ):
        for note, group in inputs.items():
            for given in group:
                with advising(note):
                    _same_states(answer, answer(*given), _listed(_state)(*given))


def _same_states(answer: Answer, result: Any, states: list[int]) -> None:
    values.numbers(answer, result, "a list or an array of integers", (-1,))
    seen = np.array(result, dtype=object).ravel().tolist()
    if len(seen) == len(states) and all(
        x == int(x) == y for x, y in zip(seen, states, strict=True)
    ):
        return
    message = f"{answer.last_call} gave {shown(result)} where I expected {shown(states)}."
    raise Wrong("wrong value", message)


SKIP_SLIPS: Slips = {
    "The seed plays no part: multiply the power by it.": lambda a, m, seed, n: pow(a, n, m),
    "That is one step too many.": lambda a, m, seed, n: _state(a, m, seed, n + 1),
    "That is one step too few.": lambda a, m, seed, n: _state(a, m, seed, n - 1),
    "A state is always less than m: take the remainder once more, after the seed.": [
        lambda a, m, seed, n: seed * pow(a, n, m),
        lambda a, m, seed, n: seed * a**n,
    ],
    "Only a is raised to the power n. The seed is a factor once.": [
        lambda a, m, seed, n: pow(a * seed, n, m),
        lambda a, m, seed, n: a * pow(seed, n, m) % m,
    ],
    "n steps multiply by a to the power n, and not by a times n.": lambda a, m, seed, n: (
        a * n * seed % m
    ),
    "`pow` takes the base, the power and the modulus, in that order.": [
        lambda a, m, seed, n: pow(a, m, n) * seed % m,
        lambda a, m, seed, n: pow(n, a, m) * seed % m,
    ],
    "Remainders can be taken of a product, but not of the power n.": lambda a, m, seed, n: _state(
        a, m, seed, n % m
    ),
    "Squaring n times gives the power 2ⁿ, and we want the power n.": lambda a, m, seed, n: _state(
        a, m, seed, 2**n
    ),
}


@kit.custom
def skip_ahead(answer: Answer) -> None:
    """It gives the exact state, as far as 10¹⁸ steps ahead."""
    inputs = {
        "": [(3, 31, 27, 4), *SMALL],
        "After no steps the state is the seed.": [(3, 31, 27, 0)],
        "Small numbers were right. Is there a float, which rounds, or a NumPy integer, which "
        "overflows?": [(*MINIMAL, 1, 10_000)],
        "Smaller jumps were right. Does your code take every step, store the full power, or turn a "
        "large integer into a float?": [
            (*MINIMAL, 42, 10**18 - 1),
            (*HUGE, 5, 10**15),
        ],
    }
    with diagnosed(answer, _state, SMALL, SKIP_SLIPS, "Write xₙ in terms of x₀ and a power of a."):
        for note, group in inputs.items():
            for given in group:
                with advising(note):
                    seen = values.whole(answer, answer(*given), "the state")
                    if seen != _state(*given):
                        gave = f"{answer.last_call} gave {seen}"
                        raise Wrong("wrong value", f"{gave} where I expected {_state(*given)}.")
