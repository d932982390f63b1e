"""Beyond Poisson."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from pplab.model.arguments import Floats
from pplab_checker import kit
from pplab_checker.answer import Answer
from pplab_checker.kit import cases, laws, processes
from pplab_checker.kit.slips import Slips, diagnosed

from .inputs import how_many, path, quarter
from .samplers import Rng, renewal, scattered, uniform

spontaneous = 0.8 * 168
weekly_quakes = kit.number(
    336,
    slips={
        "Those are only the spontaneous earthquakes.": spontaneous,
        "Aftershocks have aftershocks of their own, without end.": [
            spontaneous * 1.6,
            spontaneous * 1.96,
        ],
        "Those are only aftershocks. The spontaneous earthquakes count too.": [
            spontaneous * 1.5,
            spontaneous * 0.6,
        ],
        "That is the mean number in an hour, and a week has 168.": 2,
        "That is the mean size of one family.": 2.5,
        "Check the sum of the geometric series 1 + α + α² + ….": [
            spontaneous / 0.6,
            spontaneous / 1.6,
            spontaneous * 0.4,
        ],
        "The series counts the spontaneous event already.": spontaneous * 3.5,
        "α is a number of children for each event, and not a rate to add.": 1.4 * 168,
        "ν and α have changed places.": 0.6 * 168 / 0.2,
    },
    hint="How large is one family, on average?",
    praise="That is right. Each spontaneous event heads a family, whose mean size is 1/(1 − α).",
)


def _intensity(
    t: float,
    S: Floats,
    nu: float,
    alpha: float,
    beta: float,
    *,
    past: Callable[..., Floats] = lambda S, t: t - S[S < t],
    bump: Callable[..., Any] = lambda age, alpha, beta: alpha * beta * np.exp(-beta * age),
) -> float:
    """`past` gives the ages of the events that count."""
    return nu + np.sum(bump(past(S, t), alpha, beta))


def _with_bump(*bumps: Callable[..., Any]) -> list[Callable[..., float]]:
    return [partial(_intensity, bump=bump) for bump in bumps]


PATH = np.array([1.0, 1.5, 4])


def _random_history(rng: Rng) -> tuple[Any, ...]:
    S = path(how_many(0, 9, rng), 6, rng)
    return quarter(7, rng), S, quarter(2, rng), quarter(0.75, rng), quarter(3, rng)


hawkes_intensity = kit.function(
    _intensity,
    inputs=[*((t, PATH, 0.8, 0.5, 1.2) for t in (2, 1.5, 4.1, 4)), (1.2, PATH, 0.3, 0.9, 5)],
    edge_cases={
        "There may be no event before t, and then the background rate is all.": [
            (0.5, PATH, 0.8, 0.5, 1.2),
            (3, PATH[:0], 0.3, 0.9, 5),
        ],
        "An event may lie far after t. Its exponential then overflows, and infinity times 0 is "
        "nan: leave such events out first.": [(2, np.array([1.0, 1.5, 4000]), 0.8, 0.5, 1.2)],
        "A path may be long. exp(βs) alone then overflows, where exp(−β(t − s)) does not.": [
            (4002, PATH + 4000, 0.8, 0.5, 1.2)
        ],
    },
    random_input=_random_history,
    slips={
        "An event does not raise the intensity at its own time.": partial(
            _intensity, past=lambda S, t: t - S[S <= t]
        ),
        "Only the events before t can raise the intensity at t.": [
            partial(_intensity, past=lambda S, t: t - S),
            partial(_intensity, past=lambda S, t: abs(t - S)),
            partial(_intensity, past=lambda S, t: np.maximum(t - S, 0)),
            partial(_intensity, past=lambda S, t: t - S[S > t]),
        ],
        "Every earlier event counts, and not just one. Add up their bumps.": [
            partial(_intensity, past=lambda S, t: t - S[S < t][-1:]),
            partial(_intensity, past=lambda S, t: t - S[S < t][:1]),
        ],
        "A bump fades with the time since its event, t − s.": [
            partial(_intensity, past=lambda S, t: S[S < t]),
            partial(_intensity, past=lambda S, t: t + 0 * S[S < t]),
        ],
        "Your bumps grow with time, and they should fade: check the sign in the exponent.": partial(
            _intensity, past=lambda S, t: S[S < t] - t
        ),
        "The area under one event's bump must be α, so its height is αβ.": _with_bump(
            lambda age, a, b: a * np.exp(-b * age),
            lambda age, a, b: b * np.exp(-b * age),
            lambda age, a, b: a / b * np.exp(-b * age),
        ),
        "The exponent is −β times the whole of t − s.": [
            *_with_bump(
                lambda age, a, b: a * b * np.exp(-age), lambda age, a, b: a * b * np.exp(-age / b)
            ),
            lambda t, S, nu, a, b: nu + a * b * np.exp(-b * t - S[S < t]).sum(),
        ],
        "Each event has an exponential of its own: take them first, and then add.": _with_bump(
            lambda age, a, b: a * b * np.exp(-b * age.sum())
        ),
        "The background rate is missing.": lambda t, S, nu, a, b: _intensity(t, S, 0, a, b),
        "The background rate is added once, outside the sum.": lambda t, S, nu, a, b: _intensity(
            t, S, nu * np.sum(S < t), a, b
        ),
    },
    hint="Work out the bump of one event by hand.",
    praise="Only the events strictly before t raise the intensity at t.",
)


def _at_rate(rate: Callable[..., float]) -> Callable[..., Floats]:
    """`rate(a, b, rng)` draws the rate of the path."""
    return lambda a, b, T, rng: scattered(rate(a, b, rng) * T, 0, T, rng)


_mixed = _at_rate(lambda a, b, rng: rng.gamma(a, 1 / b))
MIXING_SLIPS: Slips = {
    "NumPy's `gamma` takes the scale, 1/b, and yours is given b.": _at_rate(
        lambda a, b, rng: rng.gamma(a, b)
    ),
    "SciPy's second argument is `loc`, a shift: `stats.gamma` needs `scale=`.": [
        _at_rate(lambda a, b, rng: rng.gamma(a) + b),
        _at_rate(lambda a, b, rng: rng.gamma(a) + 1 / b),
    ],
    "That is a plain Poisson process at the mean rate. Draw a rate for each path.": _at_rate(
        lambda a, b, rng: a / b
    ),
    "Each gap has a new rate. Draw one, and keep it for the whole path.": lambda a, b, T, rng: (
        renewal(lambda n: rng.exponential(1 / rng.gamma(a, 1 / b, n)), T)
    ),
    "The rate is upside down in the gaps. NumPy's `exponential` takes the scale, 1/rate.": _at_rate(
        lambda a, b, rng: 1 / rng.gamma(a, 1 / b)
    ),
    "The mean count is the rate times T, and yours leaves out T.": lambda a, b, T, rng: scattered(
        rng.gamma(a, 1 / b), 0, T, rng
    ),
    "Given the rate, the count is still random: it is Poisson.": lambda a, b, T, rng: uniform(
        int(rng.gamma(a, 1 / b) * T), 0, T, rng
    ),
    "All the times lie below 1, but the window runs to T.": lambda a, b, T, rng: (
        _mixed(a, b, T, rng) / T
    ),
}


def _mixed_case(a: float, b: float, T: float, runs: int = 0) -> cases.Case:
    return processes.on_line((a, b, T), lambda t: a / b * t, T, runs)


def _count_law(draws: cases.Draws, runs: int = 1) -> Any:
    """The law of the total count of that many paths."""
    a, b, T = draws.case.arguments
    return stats.nbinom(a * runs, b / (b + T))


def _total_count(answer: Answer, draws: cases.Draws) -> None:
    runs = len(draws.counts)
    likely = laws.likely_range(_count_law(draws, runs))
    laws.within(answer, [draws.counts.sum()], likely, "count" if runs == 1 else "total count")


@kit.custom
def mixed_poisson(answer: Answer) -> None:
    """The count is negative binomial, and given the count the times are independent and uniform."""
    case = _mixed_case(8, 2, 2.5, 30_000)  # such counts vary more, so a 2% error needs more runs
    inputs, runs = [case.arguments, (1.5, 0.4, 6)], [case.runs, 500]
    hint = "Look at the rates alone, and then at a path with a given rate."
    with diagnosed(answer, _mixed, inputs, MIXING_SLIPS, hint, runs=runs):
        laws.uses_its_rng(answer, lambda rng: cases.times(answer, answer(*case.arguments, rng)))
        draws = processes.draw(answer, cases.times, case, fewer_if_slow=True)
        with processes.explained(answer, draws):
            processes.in_region(draws)
            processes.off_any_grid(draws)
            laws.discrete_law(answer, draws.counts, _count_law(draws), "count")
            processes.independent_points(answer, draws)
        laws.overall_rate(answer, draws.counts.sum(), _count_law(draws, len(draws.counts)))
        # A shape that is not whole, which a sum of exponentials cannot have.
        draws = processes.draw(answer, cases.times, _mixed_case(1.5, 0.4, 6, 500))
        with processes.explained(answer, draws):
            laws.discrete_law(answer, draws.counts, _count_law(draws), "count")
    far_cases = {
        "grid": _mixed_case(8, 0.004, 0.01),
        "window": _mixed_case(8, 1200, 3000),
        "cap": _mixed_case(20_000, 5, 3),
    }
    processes.far_beyond(answer, cases.times, far_cases, count=_total_count)
