"""Thinning."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pplab.model.arguments import Floats
from pplab_checker import kit
from pplab_checker.answer import Answer, Wrong
from pplab_checker.kit import cases, far, laws, processes
from pplab_checker.kit.cases import BIG, MEDIUM, TINY, Case, Causes, Draws
from pplab_checker.kit.slips import Slips

from .samplers import Rng, scattered, shortcuts, stepwise, uniform

empty_start = kit.number(
    np.exp(-1.5),
    slips={
        "That keeps the slip in the notes. Differentiate their Λ.": np.exp(-0.25 - 125 / 300),
        "That is the notes' mean count. Mend it, and then find a probability.": 0.25 + 125 / 300,
        "The rate is not constant: integrate it.": [np.exp(-5 * 0.85), np.exp(-0.85)],
        "That is the mean count, and we want a probability.": 1.5,
        "That is the probability that somebody does come.": 1 - np.exp(-1.5),
        "That is the probability of exactly one arrival.": 1.5 * np.exp(-1.5),
        "The term x/50 was integrated rightly in the notes. Differentiate your Λ.": [
            np.exp(-0.5 - 1.25),
            np.exp(-0.5 - 125 / 300),
            np.exp(-1.25),
        ],
        "Differentiate your Λ: its second term does not give 3x²/100.": [
            np.exp(-0.25 - 3.75),
            np.exp(-0.25 - 1.875),
        ],
        "Λ(5) is the mean count already. Do not multiply it by the time.": np.exp(-7.5),
        "A minus sign is lost in the exponential.": np.exp(1.5),
    },
    hint="What is the law of the count in [0, 5]?",
    praise="That is right. The mended Λ gives the mean count in [0, 5].",
)


@dataclass(frozen=True)
class Formula:
    """An intensity that is quick on a number, takes a list too, and can be shown in a call."""

    function: Callable[..., Any]
    source: str

    def __call__(self, t: Any) -> Any:
        return self.function(np.asarray(t) if isinstance(t, list | tuple) else t)


STEP = Formula(lambda t: 0.5 + 7 * (t >= 5), "lambda t: 0.5 + 7 * (np.array(t) >= 5)")
RAMP = Formula(lambda t: 0.8 * t, "lambda t: 0.8 * np.array(t)")
HUMP = Formula(lambda t: 288 * t * (4 - t), "lambda t: 288 * np.array(t) * (4 - np.array(t))")


def _thinned(
    intensity: Any,
    bound: float,
    T: float,
    rng: Rng,
    *,
    count: Callable[..., int] = lambda bound, T, rng: rng.poisson(bound * T),
    keep: Callable[..., Any] = lambda u, x, f, bound: u < f(x) / bound,
) -> Floats:
    """`keep` is given a uniform number for each candidate x."""
    x = uniform(count(bound, T, rng), 0, T, rng)
    return x[keep(rng.random(len(x)), x, intensity, bound)] if len(x) else x


def _keeping(keep: Callable[..., Any]) -> Callable[..., Floats]:
    return partial(_thinned, keep=keep)


def _with_mean(mean: Callable[..., float]) -> Callable[..., Floats]:
    return partial(_thinned, count=lambda bound, T, rng: rng.poisson(mean(bound, T)))


def _under_own_bound(intensity: Any, bound: float, T: float, rng: Rng) -> Floats:
    """Right, and it shows that `bound` need make no difference."""
    return _thinned(intensity, intensity(np.linspace(0, T, 101)).max(), T, rng)


def _as_many_as_candidates(intensity: Any, bound: float, T: float, rng: Rng) -> Floats:
    n, kept = rng.poisson(bound * T), _thinned(intensity, bound, T, rng)
    while len(kept) < n:
        kept = np.append(kept, _thinned(intensity, bound, T, rng))
    return np.sort(rng.permutation(kept)[:n])


def _judged_at_last_arrival(intensity: Any, bound: float, T: float, rng: Rng) -> Floats:
    times = [0.0]
    for t in scattered(bound * T, 0, T, rng):
        if rng.random() < intensity(times[-1]) / bound:
            times.append(t)
    return np.array(times[1:])


def _waits_on_rejection(intensity: Any, bound: float, T: float, rng: Rng) -> Floats:
    def gap(t: float) -> float:
        while True:
            x = rng.exponential(1 / bound)
            if t + x > T or rng.random() < intensity(t + x) / bound:
                return x

    return stepwise(gap, T)


THINNING_SLIPS: Slips = {
    "Every candidate is kept.": _keeping(lambda u, x, f, bound: u < 1),
    "The test is the wrong way round: you keep what should be dropped.": _keeping(
        lambda u, x, f, bound: u > f(x) / bound
    ),
    "The chance of keeping a candidate must be the intensity over the bound, and yours is the "
    "intensity itself.": _keeping(lambda u, x, f, bound: u < f(x)),
    "That divides by the bound twice. A height in (0, bound) is compared with the intensity "
    "itself.": _keeping(lambda u, x, f, bound: u * bound < f(x) / bound),
    "Divide by the bound at which the candidates were made, and not by their own largest "
    "intensity.": _keeping(lambda u, x, f, bound: u < f(x) / f(x).max()),
    "One uniform number decides for all the candidates. Each needs its own.": _keeping(
        lambda u, x, f, bound: u[0] < f(x) / bound
    ),
    "A candidate is kept by the toss of a coin, and yours meet a fixed threshold.": _keeping(
        lambda u, x, f, bound: f(x) / bound > 0.5
    ),
    "The intensity must be judged at the candidate's own time, not at an earlier one.": [
        _keeping(lambda u, x, f, bound: u < f(np.append(0, x[:-1])) / bound),
        _judged_at_last_arrival,
    ],
    "The intensity must be judged at the candidate's own time, not at its gap.": _keeping(
        lambda u, x, f, bound: u < f(np.diff(x, prepend=0)) / bound
    ),
    "The intensity must be judged at the candidate's own time, and yours is judged at T.": (
        lambda f, bound, T, rng: scattered(f(T) * T, 0, T, rng)
    ),
    "The mean number of candidates is the bound times T, and yours leaves out T.": _with_mean(
        lambda bound, T: bound
    ),
    "The candidates must come at the rate `bound`, and yours come at the rate 1.": _with_mean(
        lambda bound, T: T
    ),
    "The candidates come at the rate 1/bound. NumPy's `exponential` takes the scale, 1/bound.": (
        _with_mean(lambda bound, T: T / bound)
    ),
    "A fixed number of candidates makes the count vary too little. Draw it from the Poisson law.": [
        partial(_thinned, count=lambda bound, T, rng: int(bound * T)),
        partial(_thinned, count=lambda bound, T, rng: round(bound * T)),
    ],
    "The total is right, but the points are spread as if the rate were constant. Does each chance "
    "still belong to its own candidate?": lambda f, bound, T, rng: uniform(
        len(_thinned(f, bound, T, rng)), 0, T, rng
    ),
    "You keep as many points as there should be candidates. A dropped one is not replaced.": (
        _as_many_as_candidates
    ),
    "Each gap must be drawn at the bound. One drawn at the current rate leaps over a rise.": (
        lambda f, bound, T, rng: stepwise(lambda t: rng.exponential(1 / max(f(t), 1e-9)), T)
    ),
    "The uniform numbers that place the candidates are used again for their coins.": (
        lambda f, bound, T, rng: _thinned(
            f, bound, T, rng, keep=lambda u, x, *_: x / T < f(x) / bound
        )
    ),
    "Time must move on when a candidate is dropped, too.": _waits_on_rejection,
    "Use the bound that is passed in. An intensity need not be largest at an end of the window.": [
        lambda f, bound, T, rng: _thinned(f, f(T), T, rng),
        lambda f, bound, T, rng: _thinned(f, f(0), T, rng),
    ],
}


def _cut_off(draws: Draws) -> Causes:
    """Whether the rate is right where the intensity is low, and too low and flat at its peak."""
    intensity, _, T = draws.case.arguments
    grid = np.linspace(0, T, 2001)
    seen = draws.counts.mean()
    caps = np.linspace(0, intensity(grid).max(), 400)
    means = [np.minimum(intensity(grid), cap).mean() * T for cap in caps]
    capped = np.minimum(intensity(grid), np.interp(seen, means, caps))
    tenths = capped[:-1].reshape(10, -1).mean(axis=1) * T / 10
    fits = all(draws.mean_is(mean, i * T / 10, (i + 1) * T / 10) for i, mean in enumerate(tenths))
    return {
        "Your rate is cut off where the intensity is high. That is the mark of a bound that is too "
        "low: use the one that is passed in.": fits and seen < 0.95 * draws.case.mean,
        **shortcuts(draws),
    }


def _far_ramp(low: float, high: float, T: float) -> Case:
    """The case of an intensity that rises from `low` to `high` on [0, T], under a tight bound."""
    slope = (high - low) / T
    ramp = Formula(lambda t: low + slope * t, f"lambda t: {low:g} + {slope:g} * np.array(t)")
    return processes.on_line((ramp, high, T), lambda t: low * t + slope * t**2 / 2, T)


@kit.custom
def thinning(answer: Answer) -> None:
    """It gives the right process for a step, a ramp and a hump, under tight and loose bounds."""
    settings = [
        processes.on_line(
            (STEP, 8, 10), lambda t: 0.5 * t + 7 * np.maximum(t - 5, 0), 10, MEDIUM[1]
        ),
        processes.on_line((RAMP, 2.5, 2.25), lambda t: 0.4 * t**2, 2.25, TINY[1]),
        processes.on_line((HUMP, 1152, 4), lambda t: 288 * (2 * t**2 - t**3 / 3), 4, BIG[1]),
    ]
    hint = "Look at the candidates alone, and then at the chance with which each is kept."
    processes.poisson_process(
        answer,
        cases.times,
        settings,
        _cut_off,
        right=_under_own_bound,
        slips=THINNING_SLIPS,
        hint=hint,
        far_cases={
            "grid": _far_ramp(1000, 3000, 0.01),
            "window": _far_ramp(0.004, 0.01, 3000),
            "batch": _far_ramp(0.25, 0.3, 1.5),
            "cap": _far_ramp(1200, 1600, 8),
        },
    )


def _flash(
    c: float,
    rng: Rng,
    *,
    count: Callable[..., int] = lambda c, rng: rng.poisson(c),
    places: Callable[..., Floats] = lambda gaps, c: gaps,
    chance: Callable[..., Any] = lambda x, c: np.cos(x) ** 2,
) -> Floats:
    """`places` is given an Exp(1) number for each candidate."""
    x = np.sort(places(rng.exponential(1, count(c, rng)), c))
    return x[rng.random(len(x)) < chance(x, c)]


def _kept_with(chance: Callable[..., Any]) -> Callable[..., Floats]:
    return partial(_flash, chance=chance)


FADING_SLIPS: Slips = {
    "The Exp(1) draws are the candidates' positions, not gaps to add up.": [
        partial(_flash, places=lambda gaps, c: gaps.cumsum()),
        partial(_flash, places=lambda gaps, c: gaps.cumsum() / c),
    ],
    "The candidates are Exp(1) whatever c is: it changes their number, and not their law.": [
        partial(_flash, places=lambda gaps, c: gaps / c),
        partial(_flash, places=lambda gaps, c: gaps * c),
    ],
    "The candidates must have the envelope's density, and yours are uniform.": [
        partial(_flash, places=lambda gaps, c, end=end: end * np.exp(-gaps)) for end in (1, 10)
    ],
    "The number of candidates comes from the envelope's integral, not the target's.": partial(
        _flash, count=lambda c, rng: rng.poisson(0.6 * c)
    ),
    "The number of candidates is fixed at its mean. Draw it from the Poisson law.": partial(
        _flash, count=lambda c, rng: int(c)
    ),
    "You keep as many points as there should be candidates. A dropped one is not replaced.": (
        lambda c, rng: _flash(c / 0.6, rng)
    ),
    "These are all the candidates: none is dropped.": _kept_with(lambda x, c: 1),
    "You keep what should be dropped.": _kept_with(lambda x, c: np.sin(x) ** 2),
    "The candidates already fade. The chance of keeping one is the target over the envelope.": [
        _kept_with(lambda x, c: np.exp(-x) * np.cos(x) ** 2),
        _kept_with(lambda x, c: c * np.exp(-x) * np.cos(x) ** 2),
    ],
    "The chance of keeping a candidate is the target over the envelope, in which c cancels.": [
        _kept_with(lambda x, c: c * np.cos(x) ** 2),
        _kept_with(lambda x, c: np.cos(x) ** 2 / c),
    ],
    "The square on the cosine is missing.": [
        _kept_with(lambda x, c: np.cos(x)),
        _kept_with(lambda x, c: abs(np.cos(x))),
    ],
    "cos²x is `np.cos(x)**2`, and yours squares x.": _kept_with(lambda x, c: np.cos(x**2)),
    "One uniform number decides for all the candidates. Each needs its own.": lambda c, rng: _flash(
        c, rng, chance=lambda x, c: rng.random() < np.cos(x) ** 2
    ),
}
NO_END = "The late points are missing. The half-line has no end, so no finite window will do."


@kit.custom
def fading(answer: Answer) -> None:
    """It fits the intensity for small and large c, and it reaches past x = 10."""

    def case(c: float, runs: int) -> Case:
        def cumulative(x: Any) -> Any:
            return c * (0.6 + np.exp(-x) * (2 * np.sin(2 * x) - np.cos(2 * x) - 5) / 10)

        return processes.on_line((c,), cumulative, 1e6, runs)

    def cut_short(draws: Draws) -> Causes:
        end, (_, cdf) = draws.points.max(), draws.case.quantities["arrival time"]
        missing = (1 - cdf(end)) * draws.case.mean * len(draws.counts)
        return {NO_END: missing > 20 and draws.mean_is(draws.case.mean * cdf(end))}

    settings = [case(c, runs) for c, runs in [(67, MEDIUM[1]), (3.3, TINY[1]), (5000, BIG[1])]]
    hint = "Look at the candidates alone, and then at the chance with which each is kept."
    processes.poisson_process(
        answer, cases.times, settings, cut_short, right=_flash, slips=FADING_SLIPS, hint=hint
    )
    far.try_on(answer, lambda c, _runs: _reaches_far(answer, c), {"cap": 200_000})


def _reaches_far(answer: Answer, c: float) -> None:
    """Test the count of a great flash, and that it has times past x = 10.

    For c = 200,000 it has 3.25 such times on average, so a right answer soon shows one.
    """
    runs = 5
    for S in answer.runs(lambda rng: cases.times(answer, answer(c, rng)), runs):
        with processes.reported(answer, 1):
            laws.poisson_mean(answer, [len(S)], 0.6 * c)
        if S.max(initial=0) > 10:
            return
    message = f"In {runs} runs of {answer.last_call} no time was past 10, where about 16 should be."
    raise Wrong("wrong positions", message, cause=NO_END)
