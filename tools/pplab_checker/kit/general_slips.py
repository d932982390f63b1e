"""Slips that any function can have: of its results as a whole, and of its arguments."""

import inspect
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np

from pplab.model.arguments import is_number
from pplab_checker.kit import likeness
from pplab_checker.kit.inquiry import Function, Inquiry
from pplab_checker.kit.likeness import Source
from pplab_checker.results import identical, parts_of

Changes: TypeAlias = Mapping[str, Function]


def _second_half(result: Any) -> Any:
    count, values = result
    return values if np.ndim(count) == 0 and np.ndim(values) else None


def _on_each(change: Function, *more: Any) -> Function:
    """The change to a result, or to each half of a pair."""
    return lambda r: tuple(change(x, *more) for x in r) if type(r) is tuple else change(r, *more)


def _sorted(values: Any) -> Any:
    return np.sort(values) if np.ndim(values) else values


# What is wrong, if this change would make the student's result right.
REPAIRS: Changes = {
    "Your values are the right ones, but they are not sorted: `np.sort` does that.": _on_each(
        _sorted
    ),
    "The two things that you return are swapped.": lambda r: (r[1], r[0]) if len(r) == 2 else None,
    "Return just the array, and not a pair such as (N, S).": _second_half,
    "Your rows and columns are swapped. `np.column_stack` makes columns.": np.transpose,
    "The columns are swapped.": np.fliplr,
    "Your array has a pair of brackets too many: it should be flat.": np.ravel,
    "Your values are in the reverse order.": np.flip,
    "Those are the differences of the values, such as gaps: add them up.": np.cumsum,
    "Those are running totals of the values.": lambda r: np.diff(r, prepend=0),
    "That is the right result with the opposite sign.": np.negative,
    "That is 1 minus the right result, as for the opposite event.": lambda r: 1 - np.array(r),
    "That is 1 over the right result: is a fraction upside down?": lambda r: 1 / np.array(r),
    "That is the square of the right result: is a root missing?": np.sqrt,
    "That is the square root of the right result.": np.square,
    "That is the logarithm of the right result.": np.exp,
    "That is e to the power of the right result.": np.log,
    "These are the terms of the right result: add them up.": np.sum,
    "You have one value too many, at the start.": lambda r: r[1:],
    "You have one value too many, at the end.": lambda r: r[:-1],
}
# What is wrong, if this change would make the right result the student's.
DAMAGES: Changes = {
    "The first value is missing.": lambda r: r[1:],
    "The last value is missing.": lambda r: r[:-1],
    "That is only the first of the values.": lambda r: r[0],
    "That is only the last of the values. Is each stored over the one before?": lambda r: r[-1],
    "Your result is right, but rounded down to whole numbers. `//`, `int` and an array of "
    "integers all do that.": np.trunc,
    **{
        f"Your result is right, but rounded to {n} decimals: return it unrounded.": _on_each(
            np.round, n
        )
        for n in range(6)
    },
}


MISREADINGS: Changes = {
    "1 / {}": lambda x: 1 / x,
    "{} + 1": lambda x: x + 1,
    "{} - 1": lambda x: x - 1,
}
WITH_AN_ARGUMENT: Changes = {
    "times": np.multiply,
    "divided by": np.divide,
    "plus": np.add,
    "minus": np.subtract,
}


def general_slip(inquiry: Inquiry) -> str:
    return next(filter(None, _findings(inquiry)), "") if inquiry.visible else ""


def _findings(inquiry: Inquiry) -> Iterator[str]:
    names = _argument_names(inquiry)
    for advice, repair in REPAIRS.items():
        if _mends(inquiry, _changed(inquiry.theirs, repair)):
            yield advice
    yield _ignored_arguments(inquiry, names)
    for advice, damage in {} if inquiry.runs else DAMAGES.items():
        if inquiry.explained_by(_changed(inquiry.right, damage)):
            yield advice
    for how, slip in _misread_arguments(inquiry, names):
        if inquiry.explained_by(inquiry.source(slip)):
            yield f"You get what a right function gives with {how}."
    yield _multiple(inquiry, names)


def _argument_names(inquiry: Inquiry) -> list[str]:
    number = len(inquiry.inputs[0])
    try:
        names = list(inspect.signature(inquiry.answer.value).parameters)
    except (TypeError, ValueError):
        names = []
    return names[:number] if len(names) >= number else [f"argument {k + 1}" for k in range(number)]


def _changed(source: Source, change: Function) -> Source:
    def tried(result: Any) -> Any:
        try:
            return None if result is None else change(result)
        except Exception:
            return None

    return lambda i, n: list(map(tried, source(i, n)))


def _mends(inquiry: Inquiry, mended: Source) -> bool:
    """A repair must work wherever the student's function does."""
    if not inquiry.alike(mended, inquiry.right):
        return False
    results = zip(inquiry.firsts(inquiry.theirs), inquiry.firsts(mended), strict=True)
    return bool(inquiry.runs) or all(before is None or parts_of(after) for before, after in results)


def _ignored_arguments(inquiry: Inquiry, names: list[str]) -> str:
    """Those that matter to a right function, and never to the student's."""

    def results(function: Function, given: tuple[Any, ...]) -> list[Any]:
        rng = np.random.default_rng(1)
        calls = range(5 if inquiry.runs else 1)
        return [part for _ in calls for part in parts_of(inquiry.call(function, given, rng))]

    def matters(function: Function, k: int) -> bool:
        for given in inquiry.inputs[:2] if inquiry.runs else inquiry.inputs:
            before = results(function, given)
            for other in _others(given[k]) if before else []:
                if not identical(before, results(function, _replaced(given, {k: other}))):
                    return True
        return False

    ignored = [
        f"`{name}`"
        for k, name in enumerate(names)
        if not matters(inquiry.answer.value, k) and matters(inquiry.solution, k)
    ]
    if not ignored or not parts_of(inquiry.theirs(0, 1)[0]):
        return ""
    return (
        f"Changing {' or '.join(ignored)} made no difference to your result, and it should. "
        "Is it left out, does it cancel, or is a fixed number used in its place?"
    )


def _others(value: Any) -> list[Any]:
    """Values that could stand in this one's place."""
    if callable(value):
        return [lambda t: value(t) / 2]
    if isinstance(value, list | tuple):
        return [value[::2]]
    if not (is_number(value) or isinstance(value, np.ndarray)):
        return []
    whole = np.asarray(value).dtype.kind in "iu"
    return [value + 1, 2 * value + 3 if whole else 0.3 * value]


def _replaced(given: tuple[Any, ...], new: Mapping[int, Any]) -> tuple[Any, ...]:
    return tuple(new.get(k, old) for k, old in enumerate(given))


def _misread_arguments(inquiry: Inquiry, names: list[str]) -> Iterator[tuple[str, Function]]:
    """The right function, given other arguments."""

    def misread(k: int, change: Function, *given: Any) -> Any:
        return inquiry.solution(*_replaced(given, {k: change(given[k])}))

    def swapped(j: int, k: int, *given: Any) -> Any:
        return inquiry.solution(*_replaced(given, {j: given[k], k: given[j]}))

    for k, name in enumerate(names):
        for text, change in MISREADINGS.items() if is_number(inquiry.inputs[0][k]) else []:
            yield f"`{text.format(name)}` for `{name}`", partial(misread, k, change)
    for j, k in combinations(range(len(names)), 2):
        yield f"`{names[j]}` and `{names[k]}` swapped", partial(swapped, j, k)


def _multiple(inquiry: Inquiry, names: list[str]) -> str:
    """A factor or a term that is the same on every input, or is one of the arguments."""
    measure = _means if inquiry.runs else _values
    rows = [(given, *row) for i, given in enumerate(inquiry.inputs) for row in measure(inquiry, i)]
    if len({id(row[0]) for row in rows}) < max(2, len(inquiry.inputs) - 1):
        return ""
    inputs = [row[0] for row in rows]
    seen, right, leeway = np.transpose([row[1:] for row in rows])
    too_rough = np.sum(leeway < 0.15 * abs(seen)) < 2
    if too_rough or len(set(right) - {0}) < 2 or (abs(seen - right) <= leeway).all():
        return ""

    readings = {}
    for k, name in enumerate(names):
        if all(is_number(given[k]) for given in inputs):
            for words, operation in WITH_AN_ARGUMENT.items():
                readings[f"{words} `{name}`"] = operation(right, [given[k] for given in inputs])
    factor, term = (seen / right)[abs(right).argmax()], seen[0] - right[0]
    if inquiry.runs:
        what = "mean count" if "count" in "".join(_features(inquiry, inquiry.right, 0)) else "mean"
        claim = f"On more than one input your {what} is about"
        if not 0.9 < factor < 1.1:  # nearly any small fault would pass for a small factor
            readings[f"times {factor:.2g}"] = right * factor
    else:
        claim = "On every input your result is"
        readings[f"times {factor:.4g}"] = right * factor
        readings[f"{'plus' if term > 0 else 'minus'} {abs(term):.4g}"] = right + term
    fitting = [words for words, values in readings.items() if (abs(seen - values) <= leeway).all()]
    return f"{claim} the right one {fitting[0]}." if fitting else ""


def _values(inquiry: Inquiry, i: int) -> list[tuple[float, float, float]]:
    """Each of the student's numbers on one input, the right one, and the leeway between them."""
    seen, right = parts_of(inquiry.theirs(i, 1)[0]), parts_of(inquiry.right(i, 1)[0])
    if len(seen) != 1 or len(right) != 1 or seen[0].size != right[0].size:
        return []
    pairs = zip(seen[0].astype(float).flat, right[0].flat, strict=True)
    return [(theirs, ours, 1e-6 * abs(theirs) + 1e-12) for theirs, ours in pairs]


def _means(inquiry: Inquiry, i: int) -> list[tuple[float, float, float]]:
    """The same for the mean of a sampler's count, or of its one number."""
    seen, right = _features(inquiry, inquiry.theirs, i), _features(inquiry, inquiry.right, i)
    first = next(iter(right))
    if first not in seen:
        return []
    theirs, ours = seen[first], right[first]
    spread = theirs.mean() * ours.std() / ours.mean()
    error = np.hypot(theirs.std() / len(theirs) ** 0.5, spread / len(ours) ** 0.5)
    return [(theirs.mean(), ours.mean(), 4 * error)]


def _features(inquiry: Inquiry, source: Source, i: int) -> dict[str, Any]:
    runs = min(inquiry.runs[i], likeness.enough_runs(source))
    return likeness.features(source(i, runs), inquiry.pair)
