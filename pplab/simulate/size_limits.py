"""How much one call may ask for. Each limit is tested before anything large is allocated."""

from pplab.model.arguments import as_whole

MOST_RUNS = 20_000_000
MOST_POINTS = 200_000_000  # 1.6 GB of times; in d dimensions the limit is this over d
MOST_CANDIDATES = 1_000_000_000


def as_size(size: int) -> int:
    """The number of runs as an int, which must be from 0 to MOST_RUNS."""
    runs = as_whole("size", size)
    if runs > MOST_RUNS:
        raise ValueError(
            f"size = {runs:,} is past the limit of {MOST_RUNS:,} runs a call: "
            "draw them in several calls."
        )
    return runs


def limit_points(mean: float, size: int, dimension: int = 1) -> None:
    """Raise an error if `size` runs, with `mean` points each, would take too much memory."""
    remedy = "lower the rate or the size, or use a smaller window or region"
    _limit("points", mean, size, MOST_POINTS // dimension, remedy)


def limit_candidates(mean: float, size: int) -> None:
    """Raise an error if `size` runs, with `mean` candidates each, would take too long to thin."""
    remedy = "lower the size, or use a tighter bound (one is found if you leave it out)"
    _limit("candidates", mean, size, MOST_CANDIDATES, remedy)


def _limit(what: str, mean: float, size: int, most: int, remedy: str) -> None:
    """Raise an error if `size` runs with this `mean` expect over `most` of `what` in all.

    A size of 0 is judged as one run.
    """
    expected = mean * max(size, 1)
    if not expected <= most:  # which refuses a NaN too
        raise ValueError(
            f"{expected:.3g} {what} are expected ({mean:.3g} a run, with size = {size:,}), "
            f"past the limit of {most:,}: {remedy}."
        )
