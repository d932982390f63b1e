"""Superposition and splitting (lesson 05), for paths and patterns alike."""

from __future__ import annotations

from typing import TypeVar

from numpy.typing import ArrayLike

from pplab.model.arguments import Seed, as_array, as_generator, shown
from pplab.model.samples import Paths, Patterns, Sample
from pplab.simulate.batching import interleave, select, sort_runs

AnySample = TypeVar("AnySample", Paths, Patterns)

SUM_TOLERANCE = 1e-8  # probabilities may miss a sum of 1 by this much, just under what NumPy allows


def superpose(*samples: AnySample) -> AnySample:
    """Merge several streams of points into one.

    Run i of the result holds the points of run i of every sample. If the samples are independent
    Poisson processes, the merged one is a Poisson process whose intensity is the sum of theirs.

    Parameters
    ----------
    *samples : Paths or Patterns
        One or more results of the samplers, as separate arguments. All must be of one kind, with
        the same number of runs and the same window or region. For them to be independent, draw them
        from one generator or with different seeds, and never with the same seed.

    Returns
    -------
    Paths or Patterns
        The merged sample, of the same kind. Each path is sorted. `merged[i]` is run i, and
        `merged.counts` is the sum of the samples' counts.

    Raises
    ------
    ValueError
        If the samples differ in kind, in their number of runs, or in their window or region.
    TypeError
        If one is a plain array. Wrap your own times with `Paths.from_arrays`.

    Notes
    -----
    Lesson 05 proves that merging adds the rates.

    Examples
    --------
    >>> from pplab import Paths, simulate
    >>> first, second = Paths.from_arrays([[1, 4]], 5), Paths.from_arrays([[2]], 5)
    >>> simulate.superpose(first, second)[0].tolist()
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
    """Split a stream of points into several, by an independent random choice for each point.

    Each point goes to stream i with the probability p = `probabilities[i]`. If the sample is a
    Poisson process with the intensity λ, then stream i is one with the intensity pλ, and the
    streams are independent of each other.

    Parameters
    ----------
    sample : Paths or Patterns
        The points to share out, as a sampler or `Paths.from_arrays` returned them.
    probabilities : array_like
        The chance of each stream, such as `[0.8, 0.2]`. None is negative, and they add up to 1.
    rng : numpy.random.Generator or int, optional
        The source of random numbers: a generator, a seed such as 1, or anything else that
        `numpy.random.default_rng` takes. The same seed gives the same result. If it is left out,
        each call draws fresh numbers.

    Returns
    -------
    tuple of Paths, or of Patterns
        A sample for each probability, in order. Each has as many runs as `sample`, in the same
        window or region, and every point stays in its own run.

    Raises
    ------
    ValueError
        If a probability is negative, or they do not add up to 1.

    Notes
    -----
    Lesson 05 proves that the streams are independent Poisson processes.

    Examples
    --------
    Ten cars are expected, and each turns right with probability 0.8. No car is lost.

    >>> import numpy as np
    >>> from pplab import simulate
    >>> rng = np.random.default_rng(1)
    >>> cars = simulate.by_interarrivals(2, 5, size=10_000, rng=rng)
    >>> right, left = simulate.split(cars, [0.8, 0.2], rng=rng)
    >>> round(float(right.counts.mean())), round(float(left.counts.mean()))
    (8, 2)
    >>> bool((right.counts + left.counts == cars.counts).all())
    True
    """
    _require_sample("sample", sample)
    chances = as_array("probabilities", probabilities)
    if chances.ndim != 1 or (chances < 0).any() or abs(chances.sum() - 1) > SUM_TOLERANCE:
        raise ValueError(
            f"probabilities = {shown(probabilities)}: pass one for each stream, none negative "
            "and adding up to 1, such as [0.8, 0.2]."
        )
    stream_of_point = as_generator(rng).choice(len(chances), size=len(sample.flat), p=chances)
    streams = []
    for i in range(len(chances)):
        flat, offsets = select(sample.flat, sample.offsets, stream_of_point == i)
        streams.append(type(sample)(flat, offsets, sample.domain))
    return tuple(streams)


def _layout(sample: Sample) -> tuple[type, int, str]:
    """What samples must share to be merged: their kind, number of runs, and window or region."""
    return type(sample), len(sample), repr(sample.domain)


def _require_sample(name: str, sample: object) -> None:
    """Raise an error unless the argument called `name` is a `Paths` or a `Patterns`."""
    if not isinstance(sample, Sample):
        raise TypeError(
            f"{name} = {shown(sample)} is neither Paths nor Patterns: pass what a sampler "
            "returned, or wrap your own arrays with Paths.from_arrays."
        )
