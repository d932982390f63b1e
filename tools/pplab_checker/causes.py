"""Choosing the cause that a wrong answer is told.

Causes are sought only after an answer has failed, and never change a verdict. Each rests on
something that was observed, and says what that is. Several may fit, and the student is told the
first of these that does:

1. Code that cannot mean what was meant, such as `x**1/3`: `python_slips.of_source`, or `of_cell`
   for a number.
2. State outside the function, which makes two equal calls differ: `outside_state.of_state`.
3. A mask that is returned, or a single true or false that is used as one: `_of_masks`.
4. A slip that the exercise lists: `kit.slips.known_slip`, or `kit.paper.on_paper` for a number. One
   that fits on every input comes before one that nearly does.
5. A family of slips that the exercise recognises in a sampler's draws: `kit.processes.explained`.
6. The cause that the failing test gave itself, as `Wrong(..., cause=...)`.
7. A slip that any exercise can have: `kit.general_slips.general_slip`, which tries its `REPAIRS`
   and then its `DAMAGES`, or `kit.paper._usual_slips` for a number.
8. A small edit that makes the student's own code right: `kit.code_slips.code_slip`.
9. A usual error of Python or NumPy, if the answer raised one: `python_slips.of_error`.
10. A sampler's points that are evenly spaced, or else rounded: `_of_regular_points`.

1 to 3 are certain, and what a test sees may be only their symptom. 4 to 8 need to know the
exercise, so the kit settles them while the failure is on its way out of the test, and leaves the
winner in `wrong.cause`: the test sets 6, `explained` puts 5 over it, and `kit.slips.diagnosed` puts
4 over either, or 7 or 8 where there is neither. A custom check may catch the failure and put a
cause of its own there. Last, `general_cause` weighs `wrong.cause` against all the others.

An answer with no cause gets a note on its input if there is one, and else a general hint:
`Wrong.told`. Some failures go through only a part of the list:

- A number on paper, or a function that was called with no arguments, skips 2, 3, 9 and 10.
- An answer that raised an error (`Raised`) gets 1, 4, 8 or 9, but not 4 if it is a sampler.
- An answer that ran out of time (`Stopped`) gets 1.
- An answer that is not what the sheet asks for (`Unfit`) gets nothing.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pplab_checker import outside_state, python_slips
from pplab_checker.answer import Answer
from pplab_checker.calls import afresh, has_generator
from pplab_checker.feedback import Raised, Stopped, Unfit, Wrong
from pplab_checker.results import FINE_ROUNDING, decimals_of, parts_of

# These are judgements. More evidence would make fewer false claims, but miss small samples.
SAMPLER_PROBES = 10  # calls of a sampler, since a single result may be empty or untypical
FEWEST_VALUES = 20  # to say that values are evenly spaced, or rounded
FEW_GAP_CHANGES = 10  # no more comparisons of successive gaps than this show nothing
MOSTLY_EQUAL = 0.7  # the share of gaps that equal the one before; an end of the window may differ

SAME_GAP = 1e-9  # two gaps that differ by less are equal but for the errors of floats


def general_cause(answer: Answer, wrong: Wrong, cells: Sequence[str]) -> str:
    """The cause to tell for the failure `wrong`, or "" if none is found.

    It takes the first that fits, in the numbered order of this module's docstring. `wrong.cause`
    holds whatever the exercise's own test has found. The answer may be called again. `cells` is
    the code that its notebook has run, if that is known.
    """
    if isinstance(wrong, Unfit):
        return ""
    if not callable(answer.value):
        return python_slips.of_cell(answer.name, cells) or wrong.cause  # 1, or 4 and 7
    if in_source := python_slips.of_source(answer.value):  # 1
        return in_source
    if not answer.arguments:  # the searches below repeat the latest call
        return wrong.cause

    gives_results = not isinstance(wrong, Raised | Stopped)
    results = []
    if gives_results:
        if state := outside_state.of_state(answer):  # 2
            return state
        results = _results_of_latest_call(answer)
        if mask := _of_masks(results):  # 3
            return mask

    if wrong.cause:  # 4 to 8
        return wrong.cause
    if isinstance(wrong, Raised):  # 9
        return python_slips.of_error(wrong.error, wrong.place)
    if gives_results and has_generator(answer.arguments):  # 10
        return _of_regular_points(results, wrong)
    return ""


def _results_of_latest_call(answer: Answer) -> list[Any]:
    """Repeat the answer's latest call, and return all that it gives as one list of arrays.

    A sampler is called several times with one new generator, and any other function once.
    """
    arguments = afresh(answer.arguments)
    calls = SAMPLER_PROBES if has_generator(arguments) else 1
    arrays = []
    for _ in range(calls):
        arrays += parts_of(answer.probe(*arguments))
    return arrays


def _of_masks(results: list[Any]) -> str:
    """The advice for a misused mask, if the arrays that an answer returned show one, or else ""."""
    # `values[True]` has the shape (1, n), and `values[False]` (0, n). Arrays with up to two columns
    # are left out, since a right pattern in the plane can have those shapes.
    wide_arrays = [array for array in results if array.ndim == 2 and array.shape[1] > 2]
    row_counts = {len(array) for array in wide_arrays}
    if row_counts == {0, 1}:
        return (
            "An array that is indexed by a single true or false comes back whole or empty, inside "
            "more brackets. A mask needs an entry, and so a coin, for each value."
        )
    if any(array.dtype == bool and array.size > 1 for array in results):
        return (
            "You return true and false values, which is a mask. `values[mask]` picks out the "
            "values, and `mask.sum()` counts them."
        )
    return ""


def _of_regular_points(results: list[Any], wrong: Wrong) -> str:
    """The advice for a sampler whose arrays are evenly spaced or coarsely rounded, or else "".

    Whole numbers get neither, since counts are rightly whole and often in a row. Rounding is named
    only for the two faults that it can explain.
    """
    runs = [array for array in results if array.size > 1]
    if sum(run.size for run in runs) < FEWEST_VALUES:
        return ""
    decimals = decimals_of(np.concatenate([run.ravel() for run in runs]))
    if decimals == 0:
        return ""
    if _are_evenly_spaced(runs):
        return (
            "Within one run your points are evenly spaced: the gaps are all equal. Each point, or "
            "each gap, needs a random number of its own."
        )
    is_coarse = decimals is not None and decimals < FINE_ROUNDING
    if is_coarse and wrong.fault in ("times repeat", "wrong positions", "wrong gaps"):
        return f"Your values are rounded to {decimals} decimals: return them unrounded."
    return ""


def _are_evenly_spaced(runs: list[Any]) -> bool:
    """Whether most gaps within these arrays equal the gap before. With few gaps it is false."""
    gap_changes = np.concatenate([np.diff(run, n=2, axis=0).ravel() for run in runs])
    if len(gap_changes) <= FEW_GAP_CHANGES:
        return False
    return bool(np.mean(abs(gap_changes) < SAME_GAP) > MOSTLY_EQUAL)
