"""Random number generators."""

from contextlib import nullcontext

from pplab.checks import kit
from pplab.checks.answer import Answer, Wrong, advising
from pplab.checks.kit import values
from pplab.model.arguments import shown

MINIMAL = (7**5, 2**31 - 1)
HUGE = (437799614237992725, 2**61 - 1)  # a·x overflows 64 bits, and x does not fit a float


short_period = kit.number(
    5,
    slips={
        "That is the longest period that this modulus allows. Follow the states.": 30,
        "The state 0 never occurs, so the period cannot be 31.": 31,
        "The seed and its return are the same state: count it once.": 6,
    },
    hint="Write down the states until the seed comes back.",
    praise="A prime modulus allows the full period, but only some multipliers achieve it.",
)


@kit.custom
def lcg(answer: Answer) -> None:
    """It gives the exact states, even where they are too large for NumPy's arithmetic."""
    for a, m, seed, n in [
        (3, 31, 27, 5),
        (2, 10, 2, 9),
        (3, 31, 27, 0),
        (*MINIMAL, 1, 10_000),
        (*HUGE, 5, 6),
    ]:
        states = [seed * pow(a, i, m) % m for i in range(n + 1)]
        result = answer(a, m, seed, n)
        seen = values.numbers(answer, result, "a list or an array of integers", (-1,))
        if list(result) == states[1:] and all(
            int(x) == y for x, y in zip(result, states[1:], strict=True)
        ):
            continue
        if seen[:1].tolist() == [seed] and n > 1:
            cause = "The seed is x₀, and we want x₁ to xₙ."
        elif len(seen) != n:
            cause = f"There should be {n} states, and you have {len(seen)}."
        elif seen.max() < 1:
            cause = "Return the integer states, without dividing by m."
        elif m > 31:
            cause = (
                "Small moduli were right. Floats round and NumPy's integers overflow: use Python's."
            )
        else:
            cause = "Each state comes from the one before it."
        message = f"{answer.last_call} gave {shown(result)} where I expected {shown(states[1:])}."
        raise Wrong("wrong value", f"{message} {cause}")


@kit.custom
def skip_ahead(answer: Answer) -> None:
    """It jumps any distance at once."""
    for a, m, seed, n in [
        (3, 31, 27, 4),
        (3, 31, 27, 0),
        (*MINIMAL, 1, 10_000),
        (*MINIMAL, 42, 10**18 - 1),
        (*HUGE, 5, 10**15),
    ]:
        too_far = "That is too many steps to take, and the full power is too large to store."
        with advising(too_far) if n > 10**9 else nullcontext():
            seen = values.whole(answer, answer(a, m, seed, n), "the state")
        right = seed * pow(a, n, m) % m
        if seen != right:
            causes = {
                pow(a, n, m): "The seed seems to play no part.",
                right * a % m: "That is one step too many.",
                seed * pow(a, n, m): "A state is always less than m.",
            }
            message = f"{answer.last_call} gave {seen} where I expected {right}."
            raise Wrong("wrong value", f"{message} {causes.get(seen, '')}".strip())
