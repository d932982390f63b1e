"""A table in memory is read as its file would be, and many short windows are not piled up."""

import warnings
from datetime import date, datetime, time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pplab import data, infer, read_events

pytestmark = pytest.mark.filterwarnings("error")

CASES = Path(__file__).with_name("cases")
MOMENTS = pd.to_datetime(["2021-03-01 06:00", "2021-03-02 18:00", "2021-03-09 12:00"])
DAYS = [0, 1.5, 8.25]


def said(events):
    return " ".join(repr(events).split())


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "events.csv"


@given(
    ticks=st.lists(st.integers(0, 10**6), min_size=3, max_size=30, unique=True),
    step=st.sampled_from(["ms", "s", "min", "h"]),
    zone=st.sampled_from([None, "UTC", "Europe/Berlin", "America/St_Johns"]),
    blank=st.booleans(),
    by=st.sampled_from([None, "desk"]),
)
def test_a_table_and_its_saved_file_give_the_same_events(file, ticks, step, zone, blank, by):
    moments = pd.Timestamp("1975-01-01") + pd.to_timedelta(np.array(ticks) // 3, unit=step)
    if zone:
        moments = moments.tz_localize("UTC").tz_convert(zone)
    table = pd.DataFrame({"desk": [f"d{tick % 3}" for tick in ticks], "time": moments})
    if blank:
        table = table.reindex(range(len(table) + 1)).fillna({"desk": "d9"})
    table.to_csv(file, index=False)

    def read(source):
        with warnings.catch_warnings(record=True, action="always") as caught:
            events = read_events(source, unit="second", window=("1974-01-01", "2020-01-01"), by=by)
        return events, [str(warning.message) for warning in caught]

    (ours, our_warnings), (files, files_warnings) = read(table), read(file)
    assert np.array_equal(ours.times, files.times)
    assert np.array_equal(ours.steps, files.steps)
    assert np.array_equal(ours.paths.counts, files.paths.counts)
    assert (ours.window, ours.origin, ours.column) == (files.window, files.origin, files.column)
    assert (ours.notes[2:], our_warnings) == (files.notes[2:], files_warnings)


@given(st.lists(st.floats(-1e9, 1e9), min_size=2, max_size=30, unique=True))
def test_numbers_and_their_saved_file_give_the_same_events(file, numbers):
    pd.DataFrame({"time": numbers}).to_csv(file, index=False)
    ours, files = read_events(np.array(numbers)), read_events(file)
    assert ours.times.tolist() == files.times.tolist() == sorted(numbers)
    assert (ours.window, ours.resolution) == (files.window, files.resolution)


FORMS = {
    "an index": MOMENTS,
    "a Series": MOMENTS.to_series(),
    "an array": MOMENTS.to_numpy().astype("datetime64[m]"),
    "a list": list(MOMENTS.to_pydatetime()),
    "a tuple of texts": tuple(MOMENTS.strftime("%d %B %Y %H:%M")),
    "records": [{"id": 7, "when": moment} for moment in MOMENTS],
    "dates in the index": pd.DataFrame({"size": [2.5, 1.5, 3.5]}, index=MOMENTS),
    "dates beside clocks": pd.DataFrame({"Date": MOMENTS.date, "Time": MOMENTS.time}),
    "dates beside lengths": pd.DataFrame(
        {"Date": MOMENTS.normalize(), "Time": MOMENTS - MOMENTS.normalize()}
    ),
    "parts": pd.DataFrame(
        {part: getattr(MOMENTS, part) for part in ("year", "month", "day", "hour")}
    ),
    "categories": pd.Series(MOMENTS.astype(str), dtype="category"),
    "some rows": pd.DataFrame({"t": MOMENTS.repeat(2), "note": ['a "b', "c\nd\t"] * 3})[::2],
    "lengths of time": MOMENTS - MOMENTS[0],
    "periods": MOMENTS.to_period("h"),
    "numbers": DAYS,
    "big-endian numbers": np.array(DAYS, dtype=">f8"),
    "sparse numbers": pd.Series(DAYS, dtype="Sparse[float]"),
    "short numbers": np.array(DAYS, dtype=np.float32),
    "numbers that may be missing": pd.array(DAYS, dtype="Float64"),
}


@pytest.mark.parametrize("table", FORMS.values(), ids=FORMS)
def test_any_usual_form_of_table(table):
    assert read_events(table).times.tolist() == DAYS


def test_the_counts_that_groupby_gives_are_not_taken_for_times():
    table = pd.DataFrame(
        {"day": MOMENTS.date.repeat([3, 1, 4]), "year": np.repeat([1, 2, 3], [3, 1, 4])}
    )
    by_day = read_events(table.groupby("day").size(), counts=0)
    assert by_day.times.tolist() == [0] * 3 + [1] + [8] * 4
    with pytest.raises(ValueError, match="name their column of `counts`"):
        read_events(table.groupby("year").size())


def test_lengths_of_time_take_a_window_of_lengths():
    events = read_events(pd.to_timedelta([5, 30], unit="min"), window=(0, "1h"), unit="minute")
    assert (events.times.tolist(), events.window, events.unit) == ([5, 30], (0, 60), "minute")


def test_typed_dates_are_never_asked_about_and_the_table_is_left_as_it_was():
    table = pd.DataFrame({"when": [date(2020, 3, 4), date(2020, 4, 3)], "n": [3, 1]})
    before = table.copy()
    assert read_events(table, counts=np.int64(1)).times.tolist() == [0, 0, 0, 30]
    pd.testing.assert_frame_equal(table, before)
    assert read_events(MOMENTS, window=np.array(["2021-03-01", "2021-04-01"])).window == (0, 31)


@pytest.mark.parametrize(
    ("table", "error", "message"),
    [
        ([], ValueError, "has no rows"),
        (pd.DataFrame({"time": MOMENTS})[:0], ValueError, "has no rows"),
        (["a", "b"], ValueError, "none of the columns"),
        (pd.Series([pd.NaT, pd.NaT]), ValueError, "none of the columns"),
        (pd.DataFrame({"a": MOMENTS, "b": MOMENTS[::-1]}), ValueError, "column='a'"),
        (None, TypeError, "NoneType: pass the name of a file, or a DataFrame"),
    ],
    ids=range(6),
)
def test_a_table_without_times_is_refused(table, error, message):
    with pytest.raises(error, match=message):
        read_events(table)


def test_the_goals_have_their_reference_values():
    options = {"column": "minute", "by": "match", "window": (1, 91)}
    forgetful = read_events(data.path("goals"), **options)
    assert forgetful.paths.counts.mean() == pytest.approx(2.864, abs=5e-4)
    assert "by column 'match': 132. A run with no event usually has no row" in said(forgetful)

    goals = read_events(data.path("goals"), runs=144, **options)
    assert (goals.paths.counts.mean(), goals.paths.window) == (2.625, (1, 91))
    assert (goals.window, goals.has_dates) == ((0, 144 * 90), False)
    assert infer.rate(goals.times, goals.window).estimate == pytest.approx(2.625 / 90)
    laid_out = np.concatenate([90 * run + path - 1 for run, path in enumerate(goals.paths)])
    assert goals.times.tolist() == laid_out.tolist()
    # The goalless matches are not heaped at the end, where they would pass for a falling rate.
    assert np.diff(np.flatnonzero(goals.paths.counts == 0)).min() > 1


def test_numbered_matches_keep_their_places():
    events = read_events(CASES / "matches.csv", by="match", window=(1, 91), runs=80)
    matches = pd.read_csv(CASES / "matches.csv")["match"]
    assert events.paths.counts.tolist() == np.bincount(matches, minlength=81)[1:].tolist()
    assert infer.rate(events.times, events.window).estimate == pytest.approx(199 / 7200)


def test_opening_hours_are_noted_and_then_read_by_date():
    path = CASES / "opening_hours.csv"
    assert "If you watched for only some hours a day, pass by='date'" in said(read_events(path))
    with pytest.raises(ValueError, match="pass by='date' too"):
        read_events(path, window=("09:00", "17:00"))
    events = read_events(path, by="date", window=("09:00", "17:00"), unit=None)
    assert (len(events.times), events.window, events.unit) == (322, (0, 160), "hour")
    assert "In a typical run" not in said(events)


TALLY = pd.DataFrame(
    {
        "day": ["Mon", "Mon", "Wed"],
        "Date": ["2021-03-01", "2021-03-01", "2021-03-03"],
        "Time": ["09:30", "10:15", "09:00"],
    }
)
STAMPS = pd.to_datetime(TALLY["Date"] + " " + TALLY["Time"])


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (TALLY, {"by": "date"}),
        (TALLY, {"by": "Date"}),
        (TALLY, {"by": "day"}),
        (TALLY, {"by": 0}),
        (TALLY, {"by": "date", "column": "Time"}),
        (TALLY[["day", "Time"]], {"by": "day"}),
        (STAMPS, {"by": "date"}),
        (STAMPS.dt.tz_localize("Pacific/Auckland"), {"by": "date"}),  # whose day is not UTC's
    ],
    ids=range(8),
)
@pytest.mark.parametrize("window", [("09:00", "11:00"), (time(9), time(11))], ids=["text", "typed"])
def test_a_tally_of_several_days(table, options, window):
    events = read_events(table, window=window, unit="hour", **options)
    assert [path.tolist() for path in events.paths] == [[0.5, 1.25], [0]]
    assert (events.times.tolist(), events.window) == ([0.5, 1.25, 2], (0, 4))


@pytest.mark.parametrize("name", ["date", "when"])
def test_minutes_since_each_days_run_began_beside_timestamps(name):
    table = pd.DataFrame({name: STAMPS, "minute": [5, 50, 20]})
    events = read_events(table, column="minute", by="date", window=(0, 60))
    assert [path.tolist() for path in events.paths] == [[5, 50], [20]]


def test_an_empty_day_fills_its_hole_and_a_row_with_no_time_is_an_empty_run():
    events = read_events(TALLY, by="date", window=("09:00", "11:00"), runs=3)
    assert events.paths.counts.tolist() == [2, 0, 1]
    goals = pd.DataFrame({"match": ["a", "b", "c", "d"], "minute": [12, None, None, None]})
    assert read_events(goals, by="match", window=(1, 91)).paths.counts.tolist() == [1, 0, 0, 0]


def test_a_night_shift_runs_through_midnight():
    moments = [datetime(2021, 3, day, hour) for day, hour in [(1, 23), (2, 3), (2, 22), (3, 5)]]
    events = read_events(moments, by="date", window=("22:00", "06:00"), unit="hour")
    assert [path.tolist() for path in events.paths] == [[1, 5], [0, 7]]
    apart = pd.DataFrame({"Day": [m.date() for m in moments], "Time": [m.time() for m in moments]})
    again = read_events(apart, by="Day", window=("22:00", "06:00"), unit="hour")
    assert again.times.tolist() == events.times.tolist()


def test_machines_that_were_watched_at_once_and_counts_by_the_quarter_hour():
    table = pd.DataFrame({"machine": ["a", "b", "a"], "failed": MOMENTS})
    events = read_events(table, by="machine", window=("2021-03-01", "2021-03-11"))
    assert (events.times.tolist(), events.has_dates) == ([0.25, 8.5, 11.75], False)

    clocks = ["09:00", "09:15", "09:30", "09:45"]
    table = pd.DataFrame({"day": np.repeat(["a", "b"], 4), "time": clocks * 2, "cars": range(8)})
    events = read_events(table, by="day", counts="cars", unit="minute")
    assert (events.paths.counts.tolist(), events.window, events.resolution) == (
        [6, 22],
        (0, 120),
        15,
    )


def test_runs_that_began_at_different_hours_are_doubted():
    starts = pd.to_datetime(["2021-03-01 09:00", "2021-03-02 15:00"]).repeat(10)
    moments = starts + pd.to_timedelta([1, 4, 11, 12, 20, 33, 38, 41, 52, 59] * 2, unit="min")
    assert "fill only 14% of the window" in said(read_events(moments, by="date"))


def test_rows_outside_their_runs_window_or_with_no_run_are_warned_of():
    with pytest.warns(UserWarning, match="1 of 3 rows lie outside"):
        assert len(read_events(TALLY, by="date", window=("09:15", "11:00")).paths) == 2
    with pytest.warns(UserWarning, match="1 of 3 rows have nothing in column 'day'"):
        read_events(TALLY.assign(day=["Mon", None, "Wed"]), by="day", window=("09:00", "11:00"))


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (TALLY, {"by": "date", "runs": 1}, "runs = 1, but there are 2"),
        (TALLY, {"runs": 3}, "`by`"),
        (TALLY, {"by": "date", "runs": 0}, "runs = 0"),
        (TALLY, {"by": True}, "by = True"),
        (TALLY, {"by": "dya"}, "Did you mean 'day'"),
        (TALLY, {"by": "Time", "column": "Time"}, "cannot be both"),
        (TALLY, {"by": "day"}, "pass the `window` of each run"),
        (TALLY, {"by": "date", "window": ("2021-03-01", "2021-04-01")}, "two times of day"),
        (TALLY.assign(day="a"), {"by": "day", "window": ("09:00", "11:00")}, "rows on 2 days"),
        (TALLY, {"by": "date", "window": ("09:00+01:00", "11:00+01:00")}, "drop its zones"),
        (TALLY[["Date"]], {"by": "date"}, "no time of day"),
        (TALLY[["Time"]], {"by": "date"}, "have no dates"),
        ([1.5, 2.5], {"by": "date", "format": "gaps"}, "cannot be gaps"),
        (MOMENTS, {"unit": None, "resolution": 1}, "`unit`"),
    ],
    ids=range(14),
)
def test_runs_that_make_no_sense_are_refused(table, options, message):
    with pytest.raises(ValueError, match=message):
        read_events(table, **options)


def test_one_long_window_is_one_path():
    coal = data.coal()
    assert (len(coal.paths), coal.paths.window) == (1, coal.window)
    assert coal.paths[0].tolist() == coal.times.tolist()


def test_the_report_counts_repeated_times_within_a_run():
    assert "repeat a time: 154 of 304." in said(read_events(CASES / "repeated_times.csv"))
    table = pd.DataFrame({"match": ["a", "a", "b"], "minute": [12, 12, 12]})
    assert "repeat a time: 1 of 3." in said(read_events(table, by="match", window=(1, 91)))


def test_regular_bursts_are_not_called_just_too_regular():
    bursts = read_events(CASES / "bursts.csv")
    pulses = np.add.outer([0, 1000, 1500, 4000], np.arange(200)).ravel()
    for times in (bursts.times, pulses):
        verdict = infer.goodness_of_fit(times, (times.min(), times.max()), rng=1).verdict
        assert "regular within bursts and clustered overall" in verdict
        assert "too regular" not in verdict
