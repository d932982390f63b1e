"""What a message says was seen is so: its numbers can be recomputed, and its calls repeated."""

import re
from itertools import pairwise

import numpy as np
import pytest

from pplab import check
from tests.checks import right, wrong
from tests.checks.test_slips import BY_ITS_SIGNS, slips_of

NUMBER = r"(-?\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?|nan|-?inf)"


def quotes(text, value):
    """Whether the text is the value, rounded to its own last digit."""
    digits, _, power = text.replace(",", "").partition("e")
    unit = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
    quoted = float(text.replace(",", ""))
    return np.isclose(quoted, value, rtol=1e-12, atol=0.501 * unit, equal_nan=True)


def counts(runs):
    return np.array([len(S) for S in runs])


# A sentence, and the numbers in it as they follow from the runs and the window's end.
CLAIMS = {
    rf"mean count is {NUMBER} where": lambda runs, T: [counts(runs).mean()],
    rf"its mean is {NUMBER} and its variance {NUMBER}, where both": lambda runs, T: [
        counts(runs).mean(),
        counts(runs).var(ddof=1),
    ],
    rf"{NUMBER} of your {NUMBER} times": lambda runs, T: [
        np.sum(np.concatenate(runs) > T),
        counts(runs).sum(),
    ],
    rf"arrival time .* {NUMBER} on average": lambda runs, T: [np.concatenate(runs).mean()],
    rf"jump 20 .* {NUMBER} on average": lambda runs, T: [np.mean([S[19] for S in runs])],
    rf"No path has more than {NUMBER}": lambda runs, T: [counts(runs).max()],
    rf"exactly {NUMBER} in every run": lambda runs, T: np.unique(counts(runs)),
}
ON_A_LINE = {"method_1", "method_2", "two_rates", "thinning", "fading", "first_jumps"}


@pytest.mark.usefixtures("without_figures")
def test_the_numbers_in_a_message_are_those_of_the_samples():
    confirmed = set()
    for name, sampler, _ in (row for row in wrong.WRONG if row[0] in ON_A_LINE):
        ours, log = np.random.default_rng(0), []

        def recorded(*arguments, sampler=sampler, ours=ours, log=log):
            result = sampler(*arguments)
            if arguments[-1] is ours:
                log.append((arguments, result[1] if isinstance(result, tuple) else result))
            return result

        message = check(name, recorded, seed=ours).message
        if not (ran := re.search(rf"I ran .* {NUMBER} times\.", message)):
            continue
        last = log[-1][0][:-1]
        runs = [S for arguments, S in log if arguments[:-1] == last]
        assert quotes(ran[1], len(runs)), message
        for claim, recomputed in CLAIMS.items():
            if said := re.search(claim, message):
                pairs = zip(said.groups(), recomputed(runs, last[-1]), strict=True)
                assert all(quotes(text, value) for text, value in pairs), message
                confirmed.add(claim)
        for seen, due, how in re.findall(rf"is {NUMBER} where {NUMBER} .* too (\w+)", message):
            higher = float(seen.replace(",", "")) > float(due.replace(",", ""))
            assert how == ("high" if higher else "low"), message
    assert confirmed == set(CLAIMS)


def test_the_right_average_in_a_message_is_that_of_theory():
    message = check("first_jumps", wrong.inverts_the_intensity).message
    times = np.cbrt(3 * np.random.default_rng(0).gamma(20, size=10**6))
    assert "comes too late" in message
    assert quotes(re.search(rf"where {NUMBER} is right", message)[1], times.mean())


def repeats_what_it_says(name, answer):
    """Paste the message's call. None if the message is about many runs."""
    verdict = check(name, answer)
    calls = list(re.finditer(rf"`({name}\(.*?\))`", verdict.message))
    if not calls:
        return None
    call = calls[1] if calls[0][1] == f"{name}(...)" else calls[0]  # a long call comes last
    if call[1].endswith(" rng)"):
        return None
    after = verdict.message[calls[0].end() :]
    try:
        with np.errstate(all="ignore"):
            result = eval(call[1], {name: answer, "np": np, "verdict": verdict})
    except Exception as error:
        return after.startswith(f" raised {type(error).__name__}")
    if unsorted := re.match(rf" are not sorted: {NUMBER} comes before {NUMBER}", after):
        parts = result if isinstance(result, tuple) else [result]
        pairs = (pair for S in parts if np.ndim(S) for pair in pairwise(S))
        return any(quotes(unsorted[1], a) and quotes(unsorted[2], b) for a, b in pairs)
    if (gave := re.match(r" gave ([^a-z]*?) where I expected", after)) and "..." not in gave[1]:
        pairs = zip(re.findall(NUMBER, gave[1]), np.ravel(result), strict=True)
        return all(quotes(text.rstrip(","), value) for text, value in pairs)
    return None if " raised " not in after else False


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_call_in_a_message_gives_what_the_message_says():
    with_no_chance = [
        name
        for name, answer in right.worked().items()
        if callable(answer) and not right.is_sampler(answer) and name not in BY_ITS_SIGNS
    ]
    answers = [(name, slip) for name in with_no_chance for _, slip in slips_of(name)[:4]]
    answers += [
        ("method_2", wrong.unsorted),
        ("method_1", wrong.returns_gaps),
        (
            "method_1",
            lambda rate, T, rng: (S := wrong.scattered(rate, T, rng), S[0]) and wrong.path(S),
        ),
        ("thinning", lambda f, bound, T, rng: f([1.0, 2.0])[2]),
        ("split", lambda S, p, rng: (S[::-1], S[:0])),
    ]
    outcomes = [(name, repeats_what_it_says(name, answer)) for name, answer in answers]
    assert [name for name, outcome in outcomes if outcome is False] == []
    assert all(outcome for _, outcome in outcomes[-5:])
    assert sum(outcome is True for _, outcome in outcomes) > len(answers) / 2


def test_arguments_that_are_too_long_to_show_are_in_the_verdict():
    def shortest_interval(draws, mass):
        draws.sort()
        return draws[0], draws[-1]

    verdict = check("shortest_interval", shortest_interval)
    assert "`shortest_interval(*verdict.arguments)`" in verdict.message
    assert 'verdict = check("shortest_interval", shortest_interval)' in verdict.message
    assert (np.diff(verdict.arguments[0]) < 0).any()
    low, high = shortest_interval(*verdict.arguments)
    assert f"gave ({low:.4g}, {high:.4g})" in verdict.message
