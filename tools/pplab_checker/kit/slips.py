"""Finding the cause of a wrong answer by experiment, where a right answer is at hand.

A slip is a wrong version of the right function. It is named only if the student's function behaves
like it on all the inputs. An exercise lists its own slips, and `general_slips` serve them all.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias

from pplab_checker.answer import Answer
from pplab_checker.feedback import Raised, Stopped, Unfit, Wrong
from pplab_checker.kit.general_slips import general_slip
from pplab_checker.kit.inquiry import Function, Inquiry

Slips: TypeAlias = Mapping[str, Function | Sequence[Function]]  # advice, and what earns it


@contextmanager
def diagnosed(
    answer: Answer,
    right: Function,
    inputs: Sequence[tuple[Any, ...]],
    slips: Slips,
    hint: str = "",
    *,
    runs: Sequence[int] = (),
) -> Iterator[None]:
    """If the answer fails inside, look for the cause. `hint` says what to look at otherwise.

    For samplers, which also take a generator, `runs` is how often each input may be run.
    """
    try:
        yield
    except (Stopped, Unfit):
        raise
    except Raised as raised:
        if not runs:
            with suppress(Exception):  # a search that breaks down must not change the verdict
                raised.cause = known_slip(Inquiry(answer, right, inputs), slips)
        raise
    except Wrong as wrong:
        wrong.look = wrong.look or hint
        with suppress(Exception):
            inquiry = Inquiry(answer, right, inputs, runs)
            wrong.cause = known_slip(inquiry, slips) or wrong.cause or general_slip(inquiry)
        raise


def known_slip(inquiry: Inquiry, slips: Slips) -> str:
    sources = [(advice, inquiry.source(slip)) for advice, slip in each(slips)]
    exact = [advice for advice, source in sources if inquiry.explained_by(source)]
    near = (advice for advice, source in sources if inquiry.nearly_explained_by(source))
    return one_of(exact or list(near))


def each(slips: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """One piece of advice can stand for a list of slips."""
    for advice, listed in slips.items():
        for slip in listed if isinstance(listed, list | tuple) else [listed]:
            yield advice, slip


def one_of(advice: Sequence[str]) -> str:
    """Slips that the evidence cannot tell apart are offered as that."""
    distinct = list(dict.fromkeys(advice))
    if len(distinct) < 2:
        return "".join(distinct)
    return "More than one slip gives this:" + "".join(f"\n- {words}" for words in distinct[:3])
