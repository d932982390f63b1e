"""Right answers that are unlike the worked ones: mostly loops of single draws that build lists."""

import inspect
import math
import warnings

import numpy as np

from pplab_teacher.sheets import names_asked
from tests.notebooks import MASTERS, code_cells, read


def worked():
    """The masters' answers, by name."""
    answers = {}
    for path in MASTERS:
        names = {}
        for cell in code_cells(read(path)):
            if cell.metadata.get("nbgrader", {}).get("solution") or "import" in cell.source:
                exec(cell.source.replace("plot.use_style()", ""), names)
        answers |= {name: names[name] for name in asked_in(path)}
    return answers


def asked_in(path):
    return names_asked(cell.source for cell in code_cells(read(path)))


def is_sampler(answer):
    return callable(answer) and "rng" in inspect.signature(answer).parameters


def stream(rate, start, stop, rng):
    t, times = start, []
    while (t := t - math.log(1 - rng.random()) / rate) <= stop:
        times.append(t)
    return times


def method_1(rate, T, rng):
    times = stream(rate, 0, T, rng)
    print(times[:1])
    warnings.warn("a warning on the way", stacklevel=1)
    return len(times), times


def in_batches(rate, T, rng):
    S = rng.exponential(1 / rate, 50).cumsum()
    while S[-1] <= T:
        S = np.append(S, S[-1] + rng.exponential(1 / rate, 50).cumsum())
    return np.sum(S <= T), S[S <= T]


def method_2(rate, T, rng):
    N = rng.poisson(rate * T)
    return [N, sorted(rng.uniform(0, T) for _ in range(N))]


def two_rates(before, after, change, T, rng):
    return stream(before, 0, change, rng) + stream(after, change, T, rng)


def fill_in(edges, counts, rng):
    times = []
    for i, count in enumerate(counts):
        times += sorted(edges[i] + rng.random() * (edges[i + 1] - edges[i]) for _ in range(count))
    return times


def split(S, p, rng):
    right, left = [], []
    for t in S:
        (left if rng.random() > p else right).append(t)
    return right, left


def two_detectors(mu, p, q, rng):
    both = rng.poisson(mu * p * q)
    return both + rng.poisson(mu * p * (1 - q)), both + rng.poisson(mu * (1 - p) * q)


def thinning(intensity, bound, T, rng):
    return [t for t in stream(bound, 0, T, rng) if rng.uniform(0, bound) <= intensity(t)]


def fading(c, rng):
    candidates = (-math.log(1 - s / c) for s in stream(1, 0, c, rng))
    return [x for x in candidates if rng.random() < math.cos(x) ** 2]


def first_jumps(n, rng):
    times = [0]
    for _ in range(n):
        times.append((times[-1] ** 3 + 3 * rng.exponential()) ** (1 / 3))
    return times[1:]


def ramp_pattern(c, rng):
    """An empty pattern comes out with the shape (0,)."""
    n = rng.poisson(2 * c)
    return np.array([(2 * max(rng.random(), rng.random()), rng.random()) for _ in range(n)])


def bowl_pattern(c, rng):
    points = []
    for _ in range(rng.poisson(300 * c)):
        x1, x2 = rng.uniform(0, 3), rng.uniform(0, 4)
        if rng.random() < (x1**2 + x2**2) / 25:
            points.append([x1, x2])
    return points


def disc_pattern(rate, radius, rng):
    n = rng.poisson(4 * rate * radius**2)
    square = ((rng.uniform(-radius, radius), rng.uniform(-radius, radius)) for _ in range(n))
    return [(x, y) for x, y in square if math.hypot(x, y) <= radius]


def mixed_poisson(a, b, T, rng):
    """Each arrival raises our opinion of the rate, and so brings the next one nearer."""
    times = [0]
    while times[-1] <= T:
        times.append((b + times[-1]) * rng.random() ** (-1 / (a + len(times) - 1)) - b)
    return times[1:-1]


LOOPS = {
    f.__name__: f
    for f in [
        method_1, method_2, two_rates, fill_in, split, two_detectors, thinning, fading,
        first_jumps, ramp_pattern, bowl_pattern, disc_pattern, mixed_poisson,
    ]
}  # fmt: skip


def off_by(name, factor, answer):
    """The sampler `answer`, with its rate multiplied by `factor`. None if it has no rate."""
    return {
        "fill_in": None,
        "mixed_poisson": lambda a, b, T, rng: answer(a, b / factor, T, rng),
        "two_rates": lambda a, b, change, T, rng: answer(a * factor, b * factor, change, T, rng),
        "split": lambda S, p, rng: answer(S, p * factor if p < 1 else p, rng),
        "thinning": lambda f, b, T, rng: answer(lambda t: f(t) * factor, b * factor, T, rng),
        "first_jumps": lambda n, rng: np.array(answer(n, rng)) / factor ** (1 / 3),
    }.get(name, lambda rate, *rest: answer(rate * factor, *rest))
