"""Superposition and splitting (lesson 05), for paths and patterns alike."""

from typing import TypeVar

from numpy.typing import ArrayLike

from pplab.model.arguments import Seed, as_array, as_generator, shown
from pplab.model.samples import Paths, Patterns, Sample
from pplab.simulate.batching import interleave, select, sort_runs

AnySample = TypeVar("AnySample", Paths, Patterns)


def superpose(*samples: AnySample) -> AnySample:
    """Merge samples run by run. If they are independent, their intensities add.

    >>> first, second = Paths.from_arrays([[1, 4]], 5), Paths.from_arrays([[2]], 5)
    >>> superpose(first, second)[0].tolist()
    [1.0, 2.0, 4.0]
    """
    if not samples:
        raise TypeError("samples is empty: pass one or more, as in superpose(first, second).")
    first = samples[0]
    for i, sample in enumerate(samples):
        _require_sample(f"samples[{i}]", sample)
        if _layout(sample) != _layout(first):
            raise ValueError(
                f"samples[{i}] = {sample} does not match samples[0] = {first}: "
                "simulate them with the same size and the same window or region."
            )
    flat, offsets = interleave([s.flat for s in samples], [s.counts for s in samples])
    if isinstance(first, Paths):
        sort_runs(flat, offsets)
    return type(first)(flat, offsets, first.domain)


def split(
    sample: AnySample, probabilities: ArrayLike, *, rng: Seed = None
) -> tuple[AnySample, ...]:
    """Send each point, independently, to stream i with probability `probabilities[i]`.

    >>> paths = Paths.from_arrays([[1, 2, 4]], 5)
    >>> right, left = split(paths, [0.8, 0.2], rng=1)
    >>> (right.counts + left.counts).tolist()
    [3]
    """
    _require_sample("sample", sample)
    chances = as_array("probabilities", probabilities)
    if chances.ndim != 1 or (chances < 0).any() or abs(chances.sum() - 1) > 1e-8:
        raise ValueError(
            f"probabilities = {shown(probabilities)}: pass one for each stream, none negative "
            "and adding up to 1, such as [0.8, 0.2]."
        )
    stream = as_generator(rng).choice(len(chances), size=len(sample.flat), p=chances)
    return tuple(
        type(sample)(*select(sample.flat, sample.offsets, stream == i), sample.domain)
        for i in range(len(chances))
    )


def _layout(sample: Sample) -> tuple[type, int, str]:
    return type(sample), len(sample), repr(sample.domain)


def _require_sample(name: str, sample: object) -> None:
    if not isinstance(sample, Sample):
        raise TypeError(
            f"{name} = {shown(sample)} is neither Paths nor Patterns: pass what a sampler "
            "returned, or wrap your own arrays with Paths.from_arrays."
        )
