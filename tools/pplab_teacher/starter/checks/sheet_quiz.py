"""The checks of one sheet. Each has the name of its exercise in the master."""

import numpy as np

from pplab_checker import kit

quiet_lunch = kit.number(
    np.exp(-2),
    slips={
        "That is the probability of at least one call.": 1 - np.exp(-2),
        "Lunch lasts half an hour, not a whole one.": np.exp(-4),
    },
    hint="What is the law of the number of calls during lunch?",
)

longest_lull = kit.function(
    lambda S, T: np.diff([0, *S, T]).max(),
    inputs=[(np.array([1, 4.5, 5]), 6), (np.array([3, 3.5]), 5), (np.array([1, 2]), 9)],
    slips={"The window's two ends bound a lull too.": lambda S, T: np.diff(S).max()},
)

rising_calls = kit.sampler(
    lambda t, slope, T: slope * t,
    window=lambda slope, T: T,
    inputs=[(0.8, 10), (1.5, 2), (50, 4)],
)
