"""Lesson 14 is run on files whose truth is known, and must say that and nothing false."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

from pplab import data
from tests.kernels import one_kernel
from tests.notebooks import ROOT, code_cells, outputs, read

TEMPLATE = ROOT / "notebooks" / "14_your_own_data.ipynb"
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


@dataclass
class Case:
    file: object  # a shipped file's name, a list of lines, or a function that draws the lines
    says: list[str]
    never_says: list[str] = field(default_factory=list)
    settings: dict[str, object] = field(default_factory=dict)


ANY_CYCLE = "evidence of a cycle"
CASES = {
    "coal": Case(
        "coal",
        ["191 events", "more events come early", "not dates", "does not reject", "model beats"],
    ),
    "earthquakes": Case(
        "earthquakes",
        ["1,679 events", "rate is 240 per day", "No cycle over the day", "does not beat"],
        [ANY_CYCLE],
    ),
    "five lines": Case(
        [0.7, 2.9, 3.4, 7.1, 9.6],
        ["5 events", "even a large departure could go unseen", "two forecasts are the same"],
    ),
    "three dates": Case(
        ["2021-03-01", "2021-03-02", "2021-04-20"],
        ["3 events", "sparse to show a cycle over the week", "The model has one level."],
        [ANY_CYCLE],
    ),
    "daily counts": Case(
        steady_days,
        ["No evidence against", "No cycle over the week", "The model has one level."],
        [ANY_CYCLE, "too regular", "clustered", "rejects"],
        {"COUNTS": "calls"},
    ),
    "monthly growth": Case(
        growing_months,
        ["more events come late", "No cycle over the year", "chooses the last of", "model beats"],
        [ANY_CYCLE, "too regular"],
        {"COUNTS": "calls"},
    ),
    "monthly season": Case(
        months_with_a_busy_july,
        ["busiest part of the year is Jul.", "has one level and a cycle", "model beats"],
        ["too regular", "vary more", "rejects"],
        {"COUNTS": "calls"},
    ),
    "server log": Case(
        log_with_a_daily_peak,
        ["busiest part of the day is 14:00 (UTC).", "No cycle over the week", "model beats"],
        ["vary more", "rejects"],
    ),
    "chat": Case(
        chat_on_saturdays,
        ["busiest part of the week is Sat.", "No cycle over the day", "model beats"],
        ["UTC", "vary more", "rejects"],
    ),
    "Unix times": Case(
        unix_times_with_a_burst,
        [
            "No cycle over the day",
            "No cycle over the week",
            "earlier part chooses the last of",  # it cannot know that the burst will not last
            "does not beat",
            "whole record chooses the average level",
        ],
        [ANY_CYCLE],
        {"FORMAT": "unix"},
    ),
    "Unix times as numbers": Case(
        unix_times_with_a_burst,
        ["per time unit", "not dates", "vary more", "do not take the 90% at its word"],
        [ANY_CYCLE, "per day"],
    ),
}


def path_of(file, folder):
    if isinstance(file, str):
        return data.path(file)
    lines = file(np.random.default_rng(1)) if callable(file) else file
    path = folder / "events.txt"
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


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
    notebook = read(TEMPLATE)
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


def test_the_seasons_forecast_the_bird_strikes_better_than_a_constant_rate():
    """This reads the stored outputs, which nbval holds to a fresh run."""
    said = words_of(read(TEMPLATE))
    model, constant = map(float, re.findall(r"log score (-[\d.]+)", said))
    assert model > constant
    assert re.search(r"The earlier part chooses [^.]* a cycle over the year\.", said)
    assert "The model beats a constant rate" in said
    assert UNREADABLE_NUMBER.findall(said) == []
