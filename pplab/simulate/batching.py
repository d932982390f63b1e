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
    """`size` paths on [0, 1), cut from long ones. `one_path(n)` draws a path on [0, n).

    The pieces are independent because a Poisson process has independent increments. Starting a
    new long path for each block keeps its times small, and so keeps their precision.
    """
    step = int(np.clip(BLOCK / max(mean, 1), 1, BLOCK))
    parts, counts = [], np.empty(size, dtype=np.int64)
    for first in range(0, size, step):
        runs = min(step, size - first)
        times = one_path(runs)
        if runs == 1:
            counts[first] = len(times)
        else:
            whole = np.floor(times)
            times -= whole
            counts[first : first + runs] = np.bincount(whole.astype(np.intp), minlength=runs)
        parts.append(times)
    flat = parts[0] if len(parts) == 1 else np.concatenate([[], *parts])
    return flat, offsets_of(counts)


def transform(values: Floats, function: Callable[[Floats], Floats]) -> Floats:
    """Replace each value by its image, in place."""
    for first in range(0, len(values), BLOCK):
        values[first : first + BLOCK] = function(values[first : first + BLOCK])
    return values


def keep_some(
    counts: Integers, trial: Callable[[int], tuple[Floats, Booleans]]
) -> tuple[Floats, Integers]:
    """The survivors, a row each, when run i has `counts[i]` independent candidates.

    `trial(n)` returns n candidates, a column each, and whether each is kept.
    """
    ends = offsets_of(counts)
    total = int(ends[-1])
    if total <= BLOCK:  # there are no blocks to join
        points, keep = trial(total)
        kept = keep.nonzero()[0]
        return points.take(kept, axis=1).T, kept.searchsorted(ends).astype(np.int64)
    offsets = np.zeros_like(ends)
    parts, kept_so_far = [], 0
    for first in range(0, total, BLOCK):
        points, keep = trial(min(BLOCK, total - first))
        kept = keep.nonzero()[0]
        ending = slice(*np.searchsorted(ends, [first, first + BLOCK], side="right"))
        offsets[ending] = kept_so_far + kept.searchsorted(ends[ending] - first)
        kept_so_far += len(kept)
        parts.append(points.take(kept, axis=1))
    return np.concatenate(parts, axis=1).T, offsets


def sort_runs(times: Floats, offsets: Integers) -> Floats:
    """Sort within each run, in place, as the rows of a table padded with infinity."""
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
    """Join several samples run by run: all of their first runs, then all of their second, ..."""
    table = np.column_stack(counts)
    source = np.repeat(np.tile(np.arange(len(flats), dtype=np.int32), len(table)), table.ravel())
    joined = np.empty((len(source), *flats[0].shape[1:]))
    for i, flat in enumerate(flats):
        joined[source == i] = flat
    return joined, offsets_of(table.sum(axis=1))


def select(flat: Floats, offsets: Integers, chosen: Booleans) -> tuple[Floats, Integers]:
    """The chosen points, each still in its own run."""
    kept = np.flatnonzero(chosen)
    return flat[kept], np.searchsorted(kept, offsets)
