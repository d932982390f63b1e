"""Beyond Poisson."""

import numpy as np
from scipy import stats

from pplab.checks import kit
from pplab.checks.answer import Answer, advising
from pplab.checks.kit import cases, laws, processes, values

weekly_quakes = kit.number(
    336,
    slips={
        "Those are only the spontaneous earthquakes.": 0.8 * 168,
        "Aftershocks have aftershocks of their own.": 0.8 * 168 * 1.6,
        "Those are only the aftershocks.": 0.8 * 168 * 1.5,
        "That is the mean number in an hour.": 2,
    },
    hint="How large is one family, on average?",
    praise="Each spontaneous event heads a family whose mean size is a geometric series.",
)


@kit.custom
def hawkes_intensity(answer: Answer) -> None:
    """Only the events strictly before t raise the intensity at t."""

    path = np.array([1.0, 1.5, 4])
    inputs = [(t, path, 0.8, 0.5, 1.2) for t in (2, 0.5, 1.5, 4.1)]
    for t, S, nu, alpha, beta in [*inputs, (1.2, path, 0.3, 0.9, 5), (3, path[:0], 0.3, 0.9, 5)]:
        bumps = alpha * beta * np.exp(-beta * (t - S))
        past = bumps[S < t]
        slips = {
            "An event does not raise the intensity at its own time.": nu + bumps[S <= t].sum(),
            "Only the events before t can raise the intensity at t.": nu + bumps.sum(),
            "The area under one event's bump must be α.": nu + past.sum() / beta,
            "Every earlier event counts, not just the latest.": nu + past[-1:].sum(),
            "The background rate is missing.": past.sum(),
        }
        seen = values.numbers(answer, answer(t, S, nu, alpha, beta), "one number", ())
        values.same(answer, seen, nu + past.sum(), slips)


@kit.custom
def mixed_poisson(answer: Answer) -> None:
    """The count is negative binomial, and given the count the times are independent and uniform."""
    a, b, T, runs = 8, 2, 2.5, 30_000  # such counts vary more, so a 2% error needs more runs
    case = processes.on_line((a, b, T), lambda t: a / b * t, T, runs)
    laws.uses_its_rng(answer, lambda rng: cases.times(answer, answer(a, b, T, rng)))
    draws = processes.draw(answer, cases.times, case)
    mean, variance = draws.counts.mean(), draws.counts.var()
    advice = f"Its mean is {mean:.3g} and its variance {variance:.3g}, against 10 and 22.5."
    if abs(mean / (a * b * T) - 1) < 0.05:
        advice += " NumPy's `gamma` takes the scale, 1/b."
    elif variance < 1.5 * mean:
        advice += " That is nearly a plain Poisson count: draw one rate, and keep it for the path."
    with processes.explained(answer, draws, lambda _: {}):
        processes.in_region(draws)
        processes.off_any_grid(draws)
        with advising(advice):
            laws.discrete_law(answer, draws.counts, stats.nbinom(a, b / (b + T)), "count")
        processes.independent_points(answer, draws)
    laws.overall_rate(answer, draws.counts.sum(), stats.nbinom(a * runs, b / (b + T)))
