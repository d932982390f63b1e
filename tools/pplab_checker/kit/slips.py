"""Finding the cause of a wrong answer by experiment, where a right answer is at hand.

A slip is a wrong version of the right function. It is named only if the student's function behaves
like it on the inputs. An exercise lists its own slips, and `code_slips` and `general_slips` serve
them all. The docstring of `causes.py` says how these rank among other causes.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias

from pplab_checker.answer import Answer
from pplab_checker.feedback import Raised, Stopped, Unfit, Wrong
from pplab_checker.kit.code_slips import code_slip
from pplab_checker.kit.general_slips import general_slip
from pplab_checker.kit.inquiry import Function, Inquiry

Slips: TypeAlias = Mapping[str, Function | Sequence[Function]]  # advice, and what earns it

MOST_OFFERED = 3  # slips in one message; a longer list would point nowhere


@contextmanager
def diagnosed(
    answer: Answer,
    right: Function | None,
    inputs: Sequence[tuple[Any, ...]],
    slips: Slips,
    hint: str = "",
    *,
    runs: Sequence[int] = (),
) -> Iterator[None]:
    """If the `with` block raises a `Wrong`, look for its cause among the slips, and raise it on.

    The answer is compared on the `inputs` with the function `right`, with the exercise's `slips`
    and with the general ones. `causes.py` has the order. `hint` says what to look at, if the
    failure does not say so itself. For samplers, which also take a generator, `runs` is how often
    each input may be run. With no `right`, nothing is compared, and only the hint is added.
    """
    try:
        yield
    except (Stopped, Unfit):
        raise
    except Raised as raised:
        if right is None:
            raise
        with suppress(Exception):  # a search that breaks down must not change the verdict
            inquiry = Inquiry(answer, right, inputs, runs)
            is_sampler = bool(runs)
            if not is_sampler:  # on other inputs it may give results that a listed slip explains
                raised.cause = known_slip(inquiry, slips)
            raised.cause = raised.cause or code_slip(inquiry)
        raise
    except Wrong as wrong:
        if not wrong.look:
            wrong.look = hint
        if right is None:
            raise
        with suppress(Exception):
            inquiry = Inquiry(answer, right, inputs, runs)
            wrong.cause = known_slip(inquiry, slips) or wrong.cause
            wrong.cause = wrong.cause or general_slip(inquiry) or code_slip(inquiry)
        raise


def known_slip(inquiry: Inquiry, slips: Slips) -> str:
    """The advice for those of the exercise's slips that explain the answer, or "" if none does.

    Slips that nearly fit are offered only if none fits fully.
    """
    sources = [(advice, inquiry.source(slip)) for advice, slip in each(slips)]
    fitting = [advice for advice, source in sources if inquiry.explained_by(source)]
    if fitting:
        return one_of(fitting)
    nearly = [advice for advice, source in sources if inquiry.nearly_explained_by(source)]
    return one_of(nearly, "On most of my inputs, your results match")


def each(slips: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield (advice, slip) for every slip. One piece of advice may stand for a list of slips.

    >>> list(each({"Sign.": -1, "Factor.": [2, 0.5]}))
    [('Sign.', -1), ('Factor.', 2), ('Factor.', 0.5)]
    """
    for advice, listed in slips.items():
        if isinstance(listed, list | tuple):
            for slip in listed:
                yield advice, slip
        else:
            yield advice, listed


def one_of(advice: Sequence[str], evidence: str = "Your results match") -> str:
    """One text for the advice of all the slips that fit, which is "" if none does.

    It opens with the `evidence`, which is only a match: other code could give the same. Repeats
    are dropped. If several pieces remain, they cannot be told apart, so the first few are listed.
    """
    distinct = list(dict.fromkeys(advice))
    if not distinct:
        return ""
    if len(distinct) == 1:
        return f"{evidence} a known slip. If it is yours: {distinct[0]}"
    bullets = [f"- {words}" for words in distinct[:MOST_OFFERED]]
    return "\n".join([f"{evidence} more than one known slip. See which is yours:", *bullets])
