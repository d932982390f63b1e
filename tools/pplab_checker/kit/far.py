"""Inputs far beyond a problem's scale, on which a shortcut that suits the problem goes wrong.

A sampler gets one such input for each shortcut that it could take. Each differs from an ordinary
input in one way only, so that a wrong result there tells which shortcut it is.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from pplab_checker.answer import Answer
from pplab_checker.feedback import Raised, Stopped, Wrong


class Shortcut(NamedTuple):
    """How the input for a shortcut differs, what fails on it, and how often it is run."""

    difference: str
    failure: str
    runs: int  # mostly few will do, since a shortcut goes grossly wrong


# In the order in which they are tried. A fixed window would fill the memory at the fine scale,
# where events are dense, so it must be found first.
SHORTCUTS = {
    "window": Shortcut(
        "It is on a far wider scale than those that you passed, with no more events.",
        "A fixed window fails here, in time or in space. Let the arguments decide how far you go.",
        runs=40,
    ),
    "grid": Shortcut(
        "It is on a far finer scale than those that you passed, with no more events.",
        "A grid of steps fails here, however small they seemed: no step is small on every scale.",
        runs=40,
    ),
    "batch": Shortcut(
        "It has far fewer events than those that you passed.",
        "A batch of draws that is sized by the mean count runs out here, since a count can be many "
        "times a small mean. Draw until you are done.",
        runs=600,
    ),
    "cap": Shortcut(
        "It takes far more events, or tries, than those that you passed.",
        "A cap fails here: a fixed batch of draws, a limit on a loop, or a window that holds only "
        "so many. So does a number that overflows, or rounds to 0.",
        runs=1,
    ),
}

Input = TypeVar("Input")


def try_on(
    answer: Answer, test: Callable[[Input, int], None], far_inputs: Mapping[str, Input]
) -> None:
    """Call `test(input, runs)` on each far input, and add to a `Wrong` which shortcut fails there.

    To run out of time, memory or depth of recursion is no evidence of that shortcut. On the input
    for "cap", which is far more work, it is forgiven. On another it fails the answer, but only if
    no wrong result is found: a grid is slow on the wide scale, and wrong on the fine one.
    """
    unfinished = []
    for name, shortcut in SHORTCUTS.items():
        if name not in far_inputs:
            continue
        try:
            test(far_inputs[name], shortcut.runs)
        except Wrong as wrong:
            if not _ran_out(wrong):
                wrong.note = f"{shortcut.difference} {shortcut.failure}"
                raise
            if name == "cap":
                answer.left_out = True
            else:
                wrong.note = (
                    f"{shortcut.difference} Does a fixed size or step in your code suit it?"
                )
                unfinished.append(wrong)
    if unfinished:
        raise unfinished[0]


def _ran_out(wrong: Wrong) -> bool:
    """Whether a call failed for want of time, of memory or of depth of recursion."""
    if isinstance(wrong, Raised):
        return isinstance(wrong.error, MemoryError | RecursionError)
    return isinstance(wrong, Stopped)
