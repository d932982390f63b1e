"""Samplers, one module an algorithm. Each draws `size` independent runs at once."""

from pplab.simulate.interarrivals import by_interarrivals
from pplab.simulate.order_statistics import by_order_statistics
from pplab.simulate.streams import split, superpose
from pplab.simulate.thinning import by_thinning, in_space
from pplab.simulate.time_change import by_time_change, first_arrivals

__all__ = [
    "by_interarrivals",
    "by_order_statistics",
    "by_thinning",
    "by_time_change",
    "first_arrivals",
    "in_space",
    "split",
    "superpose",
]
