"""Doing a step for many runs at once, in blocks small enough to stay in the processor's cache.

The samplers say what happens to one run. All the bookkeeping for many is here.
"""

from collections.abc import Callable

import numpy as np

from pplab.model.arguments import Booleans, Floats, Integers
from pplab.model.cells import BLOCK
from pplab.model.samples import blocks_of, offsets_of


def cut_into_runs(
    one_path: Callable[[int], Floats], mean: float, size: int
) -> tuple[Floats, Integers]:
    """The flat times and the offsets of `size` paths on [0, 1), cut from long ones.

    `one_path(n)` draws a path on [0, n), which has `mean` arrivals a unit of time. The pieces are
    independent because a Poisson process has independent increments. Starting a new long path for
    each block keeps its times small, and so keeps their precision.
    """
    runs_a_block = int(np.clip(BLOCK / max(mean, 1), 1, BLOCK))
    parts = []
    counts = np.empty(size, dtype=np.int64)
    for first in range(0, size, runs_a_block):
        runs = min(runs_a_block, size - first)
        times = one_path(runs)
        if runs == 1:  # there is nothing to cut
            counts[first] = len(times)
        else:  # a time's whole part is the number of its run, and the rest is its time in that run
            whole = np.floor(times)
            times -= whole
            counts[first : first + runs] = np.bincount(whole.astype(np.intp), minlength=runs)
        parts.append(times)
    if len(parts) == 1:  # joining would copy it
        return parts[0], offsets_of(counts)
    return np.concatenate([np.empty(0), *parts]), offsets_of(counts)  # size may be 0


def transform(values: Floats, function: Callable[[Floats], Floats]) -> Floats:
    """Replace the values by `function` of them, in place and a block at a time, and return them."""
    for first in range(0, len(values), BLOCK):
        values[first : first + BLOCK] = function(values[first : first + BLOCK])
    return values


def keep_some(
    counts: Integers, trial: Callable[[int], tuple[Floats, Booleans]]
) -> tuple[Floats, Integers]:
    """The candidates that are kept, a row each, and the offset at which each run's rows start.

    Run i has `counts[i]` independent candidates. `trial(n)` returns n candidates, a column each,
    and whether each is kept. They are dealt to the runs in order, so a run's offset among the
    survivors is the number kept before its first candidate.
    """
    candidate_offsets = offsets_of(counts)
    total = int(candidate_offsets[-1])
    if total <= BLOCK:  # there are no blocks to join
        points, keep = trial(total)
        kept = keep.nonzero()[0]
        return points.take(kept, axis=1).T, kept.searchsorted(candidate_offsets).astype(np.int64)
    offsets = np.zeros_like(candidate_offsets)
    parts = []
    kept_so_far = 0
    for first in range(0, total, BLOCK):
        points, keep = trial(min(BLOCK, total - first))
        kept = keep.nonzero()[0]
        # The offsets from `low` up to `high` are the ends of the runs that end in this block.
        low, high = np.searchsorted(candidate_offsets, [first, first + BLOCK], side="right")
        offsets[low:high] = kept_so_far + kept.searchsorted(candidate_offsets[low:high] - first)
        kept_so_far += len(kept)
        parts.append(points.take(kept, axis=1))
    return np.concatenate(parts, axis=1).T, offsets


def sort_runs(times: Floats, offsets: Integers) -> Floats:
    """Sort the times within each run, in place, and return them.

    Many runs are sorted in one call, as the rows of a table that is padded with infinity.
    """
    for first, last in blocks_of(offsets):
        block = times[offsets[first] : offsets[last]]
        if last - first == 1:
            block.sort()
            continue
        counts = np.diff(offsets[first : last + 1])
        filled = np.arange(counts.max()) < counts[:, None]
        table = np.full(filled.shape, np.inf)
        table[filled] = block
        table.sort(axis=1)
        block[:] = table[filled]
    return times


def interleave(flats: list[Floats], counts: list[Integers]) -> tuple[Floats, Integers]:
    """The flat points and the offsets of several samples, joined run by run.

    Sample i has the points `flats[i]`, of which `counts[i]` says how many are in each run. Each
    joined run has the points of sample 0, then those of sample 1, and so on.
    """
    table = np.column_stack(counts)  # a row a run, and a column a sample
    sample_of_entry = np.tile(np.arange(len(flats), dtype=np.int32), len(table))
    sample_of_point = np.repeat(sample_of_entry, table.ravel())
    joined = np.empty((len(sample_of_point), *flats[0].shape[1:]))
    for i, flat in enumerate(flats):
        joined[sample_of_point == i] = flat
    return joined, offsets_of(table.sum(axis=1))


def select(flat: Floats, offsets: Integers, chosen: Booleans) -> tuple[Floats, Integers]:
    """The points that the mask `chosen` picks, and offsets that keep each in its own run."""
    kept = np.flatnonzero(chosen)
    return flat[kept], np.searchsorted(kept, offsets)
