"""The words and figures for a sampler that has failed a test in `processes` or `independence`.

Each public function returns the `Wrong` for its test to raise. Nothing here decides whether an
answer is right.
"""

import numpy as np

from pplab.model.arguments import Booleans
from pplab_checker.feedback import Wrong
from pplab_checker.kit.cases import Draws

NEARLY_ALL_PATHS = 0.9  # a judgement: a kept overshoot shows in every path, and other faults in few

OWN_NUMBERS = "Does each point get random numbers of its own?"


def outside_region(draws: Draws, outside: Booleans) -> Wrong:
    """The failure of a pattern in the plane, whose points leave the region where `outside` says."""
    x, y = draws.points[outside][0]
    return Wrong(
        "outside the region",
        f"{outside.mean():.1%} of your points, such as ({x:.3g}, {y:.3g}), lie outside "
        f"{draws.case.region}.",
    )


def outside_window(draws: Draws, outside: Booleans) -> Wrong:
    """The failure of paths whose times leave the window where `outside` says.

    It has a cause if the paths keep the arrival that passes the window's end.
    """
    example = draws.points[outside][0, 0]
    start, stop = draws.case.region.bounds[0]
    message = (
        f"{outside.sum():,} of your {len(draws.points):,} times, such as {example:.7g}, lie "
        f"outside the window [{start:g}, {stop:g}]."
    )
    cause = ""
    if example > stop and _are_the_last_times(draws, outside):
        cause = "Only a path's last time does so: the arrival that passes T must be dropped."
    return Wrong("outside the window", message, cause=cause)


def _are_the_last_times(draws: Draws, chosen: Booleans) -> bool:
    """Whether every chosen time is the last of its path, and nearly every last time is chosen."""
    last_places = (draws.counts.cumsum() - 1)[draws.counts > 0]
    chosen_lasts = chosen[last_places].sum()
    return bool(chosen_lasts == chosen.sum() and chosen_lasts > NEARLY_ALL_PATHS * len(last_places))


def whole_times() -> Wrong:
    """The failure of times that are all whole numbers."""
    return Wrong(
        "times repeat",
        "Your times are all whole numbers, where they should be continuous.",
        look="It is the count that is Poisson, and not a gap or a time. Is something drawn as an "
        "integer, or stored in an array of integers?",
    )


def times_on_grid(step: float) -> Wrong:
    """The failure of times that all lie on a grid with this step."""
    message = f"Your times all lie on a grid with the step {step:.3g}, and should be continuous."
    return Wrong("times repeat", message)


def on_an_end(paths: int, time: float, end: str) -> Wrong:
    """The failure of that many paths, which hold the very `time` that is the window's `end`."""
    return Wrong(
        "times repeat",
        f"{paths:,} of your paths hold the time {time:g}, the very {end} of the window. No arrival "
        "falls exactly there by chance.",
    )


def repeated_times(draws: Draws) -> Wrong:
    """The failure of times that often repeat, though they lie on no grid."""
    times, repeats = np.unique(draws.points, return_counts=True)
    return Wrong(
        "times repeat",
        f"The same times turn up again and again, which chance never does: "
        f"{times[repeats.argmax()]:.7g} came {repeats.max():,} times.",
        look="Is a time stored twice, one draw used for many, or a generator reseeded?",
    )


def shared_within_run(quantity: str) -> Wrong:
    """The failure of runs whose points all have one value of a quantity, such as "angle"."""
    message = f"Within a run, all your points have the same {quantity}."
    return Wrong("dependent points", message, look=OWN_NUMBERS)


def uneven_window() -> Wrong:
    """The failure of times that do not fill the stretches of the window in the right shares."""
    message = "Some stretches of the window get too many points, and others too few."
    return Wrong("wrong positions", message)


def wrong_joint_density() -> Wrong:
    """The failure of points in the plane whose coordinates are right alone, but not together."""
    return Wrong(
        "wrong positions",
        "Each coordinate alone passed my tests, but the two together do not.",
        look="Are they drawn apart though they depend on each other, or the reverse?",
    )


def places_depend_on_count() -> Wrong:
    """The failure of points that fall in other places when there are more of them."""
    message = "Where your points fall depends on how many there are, and it should not."
    return Wrong("dependent points", message)


def wrong_spread(*, clumped: bool) -> Wrong:
    """The failure of runs whose points are `clumped`, or else too evenly spread."""
    how = "clump together more" if clumped else "are spread more evenly"
    message = f"Within a run your points {how} than independent points would."
    return Wrong("dependent points", message, look=OWN_NUMBERS)
