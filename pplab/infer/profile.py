"""A smoothed estimate of a varying rate (lessons 11 and 14)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d

from pplab.model import RateTable
from pplab.model.arguments import Window, as_events, as_positive, as_window

STEPS = 2000


def rate_profile(times: ArrayLike, window: Window, bandwidth: float) -> RateTable:
    """Each event spread out as a normal curve whose standard deviation is `bandwidth`.

    What would spill past an end of the window is folded back, so the rate does not sag there.

    >>> profile = rate_profile(np.arange(0.05, 10, 0.1), 10, bandwidth=1)
    >>> profile([0, 5, 10]).round(1).tolist()
    [10.0, 10.0, 10.0]
    """
    start, stop = as_window(window)
    counts, edges = np.histogram(as_events("times", times, (start, stop)), STEPS, (start, stop))
    step = (stop - start) / STEPS
    width = min(as_positive("bandwidth", bandwidth) / step, 3 * STEPS)  # wider is as flat
    return RateTable(edges, gaussian_filter1d(counts / step, width, mode="reflect"))
