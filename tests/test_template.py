"""Lesson 14 is run on files whose truth is known, and must say that and nothing false."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pplab import data
from tests.kernels import one_kernel
from tests.notebooks import ROOT, code_cells, outputs, read

TEMPLATE = ROOT / "notebooks" / "14_your_own_data.ipynb"
FILES = ROOT / "tests" / "data" / "cases"
UNREADABLE_NUMBER = re.compile(r"\de[-+]?\d|p = 0(?![.\d])|p = 0\.0+\b|\b(?:nan|inf)\b")


def moments(rng, first, hours, rate):
    """A Poisson process, to the second, whose hourly `rate` is a function of the hour's start."""
    starts = pd.date_range(first, periods=hours, freq="h")
    repeated = starts.repeat(rng.poisson(rate(starts), hours))
    seconds = pd.to_timedelta(rng.integers(3600, size=len(repeated)), unit="s")
    return (repeated + seconds).sort_values()


def count_table(dates, counts):
    return ["date,calls", *(f"{date},{count}" for date, count in zip(dates, counts, strict=True))]


def steady_days(rng):
    days = pd.date_range("2021-03-01", periods=120)
    return count_table(days.strftime("%Y-%m-%d"), rng.poisson(10, len(days)))


def growing_months(rng):
    """Thirtyfold growth and no season, with counts so large that a short February would show."""
    months = pd.date_range("2010-01-01", periods=120, freq="MS")
    per_day = np.geomspace(2, 60, len(months))
    return count_table(months.strftime("%Y-%m"), rng.poisson(per_day * months.days_in_month))


def months_with_a_busy_july(rng):
    months = pd.date_range("2010-04-01", periods=96, freq="MS")
    per_day = np.where(months.month == 7, 4, 2)
    return count_table(months.strftime("%Y-%m"), rng.poisson(per_day * months.days_in_month))


def log_with_a_daily_peak(rng):
    """200,000 requests or so. The peak is at 16:00 on the server's clock, which is 14:00 (UTC)."""
    times = moments(rng, "2021-06-02 09:00", 24 * 40, lambda t: np.where(t.hour == 16, 630, 190))
    return times.strftime('192.0.2.1 - - [%d/%b/%Y:%H:%M:%S +0200] "GET / HTTP/1.1" 200 512')


def chat_on_saturdays(rng):
    times = moments(rng, "2021-03-03", 24 * 70, lambda t: np.where(t.day_of_week == 5, 2, 0.4))
    return times.strftime("%d/%m/%Y, %H:%M - Ann: hello")


def unix_times_with_a_burst(rng):
    """One afternoon, near the end of the part that the trial forecast learns from, is hectic."""

    def rate(t):
        return np.where((t >= "2021-03-26 12:00") & (t < "2021-03-26 18:00"), 40, 1)

    times = moments(rng, "2021-03-01", 24 * 35, rate)
    return ["timestamp", *((times - pd.Timestamp("1970-01-01")) // pd.Timedelta(seconds=1))]


def an_hours_tally(rng):
    times = moments(rng, "2021-03-01 09:00", 1, lambda t: 82)
    return ["time", *times.strftime("%H:%M:%S")]


def a_tally_of_three_days(rng):
    times = moments(rng, "2021-03-01", 24 * 3, lambda t: np.where(t.hour == 12, 90, 0))
    return ["Date,Time", *times.strftime("%d %b %Y,%H:%M:%S")]


def mornings_that_get_busier(rng):
    times = moments(
        rng, "2021-03-01", 24 * 30, lambda t: np.isin(t.hour, [9, 10]) * (t.hour - 8) * 4
    )
    return ["when", *times.astype(str)]


def a_row_for_each_item(rng):
    orders = moments(rng, "2021-03-01", 24 * 60, lambda t: 1)
    return ["when", *orders.repeat(rng.integers(1, 5, len(orders))).strftime("%Y-%m-%d %H:%M")]


def a_tally_to_the_minute(rng):
    return [row[:-3] if ":" in row else row for row in a_tally_of_three_days(rng)]


def decades_of_timestamps(rng):
    return ["when", *moments(rng, "1985-01-01", 24 * 365 * 35, lambda t: 0.05).astype(str)]


@dataclass
class Case:
    file: object  # a shipped file's name, a path, a list of lines, or a function that draws them
    says: list[str]
    never_says: list[str] = field(default_factory=list)
    settings: dict[str, object] = field(default_factory=dict)


ANY_CYCLE = "Evidence of a cycle"
NO_DEPARTURE = "No evidence against"
EVEN_RUNS = "No evidence that some parts of a run"
CASES = {
    "matches": Case(
        FILES / "matches.csv",
        ["0.0276 per unit of column 'minute'", "2.49 in each of 80 runs", EVEN_RUNS, NO_DEPARTURE],
        [ANY_CYCLE, "more than chance"],
        {"BY": "match", "WINDOW": (1, 91), "RUNS": 80},
    ),
    "opening hours": Case(
        FILES / "opening_hours.csv",
        ["2.01 per hour", EVEN_RUNS, NO_DEPARTURE],
        [ANY_CYCLE, "highest rate"],
        {"BY": "date", "WINDOW": ("09:00", "17:00")},
    ),
    "opening hours, not declared": Case(
        FILES / "opening_hours.csv",
        ["pass by='date'", "16 of its parts have no events"],
        ["highest rate"],
    ),
    "repeated times": Case(
        FILES / "repeated_times.csv",
        ["154 of the 304 events repeat a time", NO_DEPARTURE],
        ["clustered", ANY_CYCLE],
    ),
    "bursts": Case(
        FILES / "bursts.csv",
        ["regular within bursts and clustered overall"],
        ["too regular", ANY_CYCLE],
    ),
    "an hour's tally": Case(an_hours_tally, ["per minute", NO_DEPARTURE], ["per day"]),
    "three days' tally": Case(
        a_tally_of_three_days,
        ["per minute", "each of 3 runs", EVEN_RUNS, NO_DEPARTURE],
        settings={"BY": "date", "WINDOW": ("12:00", "13:00")},
    ),
    "a tally, not declared": Case(a_tally_to_the_minute, ["pass by='date'"], ["counts once"]),
    "items": Case(a_row_for_each_item, ["counts once"], ["clustered"]),
    "runs that get busier": Case(
        mornings_that_get_busier,
        ["Evidence that some parts of a run are busier"],
        settings={"BY": "date", "WINDOW": ("09:00", "11:00")},
    ),
    "decades": Case(decades_of_timestamps, ["per day", NO_DEPARTURE], [ANY_CYCLE]),
    "coal": Case("coal", ["191 events", "more events come early", "more than chance"], [ANY_CYCLE]),
    "earthquakes": Case(
        "earthquakes",
        ["1,679 events", "per hour", "No evidence of a cycle over the day"],
        [ANY_CYCLE],
    ),
    "five lines": Case(
        [0.7, 2.9, 3.4, 7.1, 9.6], ["5 events", "even a large departure could go unseen"]
    ),
    "three dates": Case(
        ["2021-03-01", "2021-03-02", "2021-04-20"],
        ["3 events", "No cycle over the week was looked for"],
        [ANY_CYCLE],
    ),
    "daily counts": Case(
        steady_days,
        [NO_DEPARTURE, "No evidence of a cycle over the week", "within chance"],
        [ANY_CYCLE, "too regular", "clustered", "repeat"],
        {"COUNTS": "calls"},
    ),
    "monthly growth": Case(
        growing_months,
        ["more events come late", "No evidence of a cycle over the year", "more than chance"],
        [ANY_CYCLE, "too regular"],
        {"COUNTS": "calls"},
    ),
    "monthly season": Case(
        months_with_a_busy_july,
        ["highest rate seen is in Jul.", "Log score of the cycle over the year"],
        ["too regular"],
        {"COUNTS": "calls"},
    ),
    "server log": Case(
        log_with_a_daily_peak,
        ["highest rate seen is in 14h (UTC).", "No evidence of a cycle over the week"],
    ),
    "chat": Case(
        chat_on_saturdays,
        ["highest rate seen is in Sat.", "No evidence of a cycle over the day"],
        ["UTC"],
    ),
    "Unix times": Case(
        unix_times_with_a_burst,
        ["No evidence of a cycle over the day", "No evidence of a cycle over the week"],
        [ANY_CYCLE],
        {"FORMAT": "unix"},
    ),
    "Unix times as numbers": Case(
        unix_times_with_a_burst, ["per unit of column 'timestamp'"], [ANY_CYCLE, "per day"]
    ),
}


def path_of(file, folder):
    if isinstance(file, Path):
        return file
    if isinstance(file, str):
        return data.path(file)
    lines = file(np.random.default_rng(1)) if callable(file) else file
    path = folder / "events.txt"
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def template():
    """The lesson up to its second example, which is the same whatever the file."""
    notebook = read(TEMPLATE)
    sources = [cell.source for cell in notebook.cells]
    (end,) = (i for i, source in enumerate(sources) if "## Many short windows" in source)
    del notebook.cells[end:]
    return notebook


def words_of(notebook):
    """All that the cells print or display as text, on one line."""
    printed = [output.get("text") or output.data["text/plain"] for output in outputs(notebook)]
    return " ".join(" ".join(printed).split())


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    with one_kernel(tmp_path_factory.mktemp("template")) as run:
        yield run


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_template_says_something_true_of_another_file(case, run, tmp_path):
    notebook = template()
    cell = code_cells(notebook)[1]
    settings = {"PATH": str(path_of(case.file, tmp_path)), **case.settings}
    for name, value in settings.items():
        assert f"{name} = " in cell.source
        cell.source += f"\n{name} = {value!r}"
    run(notebook)

    assert not [output.text for output in outputs(notebook) if output.get("name") == "stderr"]
    said = words_of(notebook)
    assert [finding for finding in case.says if finding not in said] == []
    assert [finding for finding in case.never_says if finding in said] == []
    assert UNREADABLE_NUMBER.findall(said) == []


def test_the_lessons_three_lines_of_pandas_keep_one_kind_of_row(run, tmp_path):
    rng = np.random.default_rng(1)
    fires = moments(rng, "2021-03-01", 24 * 60, lambda t: 0.2)
    others = moments(rng, "2021-03-01", 24 * 60, lambda t: np.where(t.hour < 12, 1, 9))
    calls = pd.concat(
        pd.DataFrame({"time": times, "kind": kind})
        for kind, times in [("fire", fires), ("other", others)]
    )
    calls.sort_values("time").to_csv(tmp_path / "calls.csv", index=False)

    notebook = template()
    (recipe,) = re.findall(r"(?s)```python\n(.*?)```", " ".join(c.source for c in notebook.cells))
    cell = code_cells(notebook)[1]
    _, _, settings = cell.source.partition("\n")
    cell.source = recipe.replace("calls.csv", (tmp_path / "calls.csv").as_posix()) + settings
    run(notebook)
    said = words_of(notebook)
    assert said.startswith(f"{len(fires)} events")
    rate = float(re.search(r"average rate is ([\d.]+) per day", said)[1])
    assert rate == pytest.approx(0.2 * 24, abs=4 * np.sqrt(0.2 * 24 / 60))


def test_the_two_examples_say_what_their_prose_relies_on():
    """This reads the stored outputs, which nbval holds to a fresh run."""
    said = words_of(read(TEMPLATE))
    cycle, constant = map(float, re.findall(r"Log score of [^:]*: (-\d+\.\d)", said))
    assert cycle > constant
    assert re.findall(r"Goals a match: ([\d.]+)", said) == ["2.864", "2.625"]
    assert "first half: 133. In the second: 202 (p = 0.0002)" in said
    assert UNREADABLE_NUMBER.findall(said) == []
