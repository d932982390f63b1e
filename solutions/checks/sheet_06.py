"""Thinning."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pplab.checks import kit
from pplab.checks.answer import Answer, Wrong
from pplab.checks.kit import cases, processes
from pplab.checks.kit.cases import BIG, MEDIUM, TINY, Case, Causes, Draws

empty_start = kit.number(
    np.exp(-1.5),
    slips={
        "That keeps the slip in the notes. Differentiate their Λ.": np.exp(-0.25 - 125 / 300),
        "The rate is not constant: integrate it.": np.exp(-5 * 0.85),
        "That is the mean count, and we want a probability.": 1.5,
        "That is the probability that somebody does come.": 1 - np.exp(-1.5),
    },
    hint="What is the law of the count in [0, 5]?",
    praise="You mended the antiderivative, and used the mean count in the first five minutes.",
)


# Plain arithmetic, so that each of these is quick on a number and works on an array.
def _step(t: Any) -> Any:
    return 0.5 + 7 * (t >= 5)


def _ramp(t: Any) -> Any:
    return 0.8 * t


def _hump(t: Any) -> Any:
    return 288 * t * (4 - t)


def _on(
    function: Callable[..., Any], cumulative: Any, bound: float, T: float, runs: int, words: str
) -> Case:
    def intensity(t: Any) -> Any:
        return function(np.asarray(t) if isinstance(t, list | tuple) else t)

    note = f", with the intensity {words}"
    return processes.on_line((intensity, bound, T), cumulative, T, runs, note)


def _on_step(draws: Draws, before: float | None, after: float | None) -> bool:
    """Whether this is the case of the step, with these rates on its two sides."""
    sides = [(before, 0), (after, 5)]
    fit = (rate is None or draws.mean_is(5 * rate, start, start + 5) for rate, start in sides)
    return draws.case.arguments[2] == 10 and all(fit)


def _late_to_rise(draws: Draws) -> bool:
    """Whether, on the step, the time just after the rise is far emptier than the end."""
    just_after, end = np.histogram(draws.points, [5, 5.1, 9.9, 10])[0][[0, 2]]
    return _on_step(draws, 0.5, None) and just_after < 0.7 * end


def _capped(draws: Draws) -> bool:
    """Whether the rate is too small at its peak, and flat there."""
    if draws.case.arguments[2] != 4:
        return _on_step(draws, 0.5, None) and bool(draws.counts.mean() < draws.case.mean)
    rising, top = np.histogram(draws.points, [0.5, 1, 1.75, 2.25])[0][[0, 2]]
    return bool(top < 1.2 * rising and draws.counts.mean() < draws.case.mean)


@kit.custom
def thinning(answer: Answer) -> None:
    """It gives the right process for a step, a ramp and a hump, under tight and loose bounds."""
    settings = [
        _on(
            _step,
            lambda t: 0.5 * t + 7 * np.maximum(t - 5, 0),
            8,
            10,
            MEDIUM[1],
            "0.5 before t = 5 and 7.5 from then on",
        ),
        _on(_ramp, lambda t: 0.4 * t**2, 2.5, 2.25, TINY[1], "0.8 t"),
        _on(_hump, lambda t: 288 * (2 * t**2 - t**3 / 3), 1152, 4, BIG[1], "288 t (4 − t)"),
    ]

    def causes(d: Draws) -> Causes:
        return {
            "Every candidate is kept.": (_on_step(d, 8, 8)),
            "The test is the wrong way round: you keep what should be dropped.": (
                _on_step(d, 7.5, 0.5)
            ),
            "The chance of keeping a candidate must be the intensity over the bound.": (
                _on_step(d, 4, 8)
            ),
            "The total is right, but the points are spread as if the rate were constant.": (
                _on_step(d, 4, 4)
            ),
            "There are too few candidates. Their mean number is the bound times T.": (
                _on_step(d, 0.25, 3.75) or _on_step(d, 0.05, 0.75)
            ),
            "There are too few candidates: NumPy's `exponential` takes the scale, 1/bound.": (
                _on_step(d, 0.5 / 64, 7.5 / 64)
            ),
            "Your points are late to follow the rise at t = 5. The intensity must be judged at the "
            "candidate's own time, not at the previous one. "
            "And each gap must be drawn at the bound: "
            "one drawn at the current rate leaps over the rise.": (_late_to_rise(d)),
            "Your rate is cut off where the intensity is high. "
            "That is the "
            "mark of a bound that is too low: use the one that is passed in.": (_capped(d)),
        }

    processes.poisson_process(answer, cases.times, settings, causes)


@kit.custom
def fading(answer: Answer) -> None:
    """It gives the right process on the whole half-line."""

    def case(c: float, runs: int) -> Case:
        def cumulative(x: Any) -> Any:
            return c * (0.6 + np.exp(-x) * (2 * np.sin(2 * x) - np.cos(2 * x) - 5) / 10)

        return processes.on_line((c,), cumulative, 1e6, runs)

    def causes(d: Draws) -> Causes:
        scale = d.points.mean()
        return {
            "The Exp(1) draws are the candidates' positions, not gaps to add up.": scale > 3,
            "The candidates come too early: the envelope's shape does not depend on c.": scale
            < 0.2,
            "The number of candidates comes from the envelope's integral, "
            "not the target's.": d.mean_is(0.6 * d.case.mean),
            "These are all the candidates: none is dropped.": (d.mean_is(d.case.mean / 0.6)),
            "You keep what should be dropped.": (d.mean_is(d.case.mean * 0.4 / 0.6)),
            "The candidates already fade. "
            "The chance of keeping one is the target over the envelope.": (
                d.mean_is(d.case.mean * 0.375 / 0.6)
            ),
            "The late points are missing: the half-line has no end.": (d.points.max() < 7),
        }

    settings = [case(mean / 0.6, runs) for mean, runs in (MEDIUM, TINY, BIG)]
    processes.poisson_process(answer, cases.times, settings, causes)
    # One great flash has about 30 points past x = 8.2, and so finds a window that ends before.
    last = cases.times(answer, answer(2e5, answer.rng)).max(initial=0)
    if last < 8.2:
        message = (
            f"The last time from {answer.last_call} is {last:.3g}, but dozens should be later."
        )
        raise Wrong("wrong positions", f"{message} The half-line has no end.")
