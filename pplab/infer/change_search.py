"""The search for the likeliest time at which a constant rate jumps to another.

Times are shares of the window, and each sorted row of an array is one record.
"""

from typing import Any

import numpy as np
from scipy.special import xlogy

from pplab.model.arguments import Booleans, Floats

# A change may come anywhere between these shares of the window.
EARLIEST = 0.05
LATEST = 0.95
# Nearer an end, its short side must hold this many of the distinct times, and this share of them.
FEWEST_TIMES = 10
LEAST_SHARE = 0.1


def possible_changes(times: Floats, start: float, stop: float) -> Floats:
    """Where the best change of each row can be: at an event, or at the earliest or latest time.

    Each row of `times` gains those two limits, as times in the window [start, stop]. Between two
    such places the log-likelihood is convex, so it has no maximum there.
    """
    limits = start + (stop - start) * np.array([EARLIEST, LATEST])
    return np.hstack([times, np.tile(limits, (len(times), 1))])


def best_change(u: Floats) -> tuple[Any, Any, Floats]:
    """The likeliest change in each sorted row of times in [0, 1], as three arrays.

    They hold its position among the row's `possible_changes`, the number of events before it, and
    its log-likelihood.
    """
    records, n = u.shape
    # A change at an event may have that event on either side, so both are tried.
    ruled_out = _leaves_sliver(u)
    when = np.where(ruled_out, 0.5, u)  # any time will do there, provided that it is not 0 or 1
    earlier = np.arange(n)
    both_counts = np.stack([earlier, earlier + 1])[:, None, :]
    just_before, just_after = _loglik(both_counts, when, n)
    at_events = np.where(ruled_out, -np.inf, np.maximum(just_before, just_after))
    event_counts = np.where(just_after > just_before, earlier + 1, earlier)

    limit_counts = np.column_stack([(u < EARLIEST).sum(axis=1), (u <= LATEST).sum(axis=1)])
    at_limits = _loglik(limit_counts, np.array([EARLIEST, LATEST]), n)

    loglik = np.hstack([at_events, at_limits])
    counts = np.hstack([event_counts, limit_counts])
    best = loglik.argmax(axis=1)
    return best, counts[np.arange(records), best], loglik.max(axis=1)


def _leaves_sliver(u: Floats) -> Booleans:
    """Whether a change at each event would leave a side that is short and holds few times.

    Each row of `u` is a sorted record of times in [0, 1]. Tied events count as one time.
    """
    is_new_time = np.diff(u, prepend=-1) > 0
    times_up_to = is_new_time.cumsum(axis=1)
    distinct = times_up_to[:, -1:]
    times_from = distinct - times_up_to + 1
    enough = np.maximum(FEWEST_TIMES, LEAST_SHARE * distinct)
    at_start = (u < EARLIEST) & (times_up_to < enough)
    at_stop = (u > LATEST) & (times_from < enough)
    return at_start | at_stop


def _loglik(count: Any, when: Floats, n: int) -> Floats:
    """The log-likelihood of a change at `when` in [0, 1], with `count` of n events before it.

    Each side has its best rate, which is its count over its length.
    """
    rest = n - count
    before = xlogy(count, count) - count * np.log(when)
    after = xlogy(rest, rest) - rest * np.log1p(-when)
    return before + after - n
