"""Ordinary files are read as they are, and no second reading is passed over in silence.

The files in cases/ have invented values. Each remedy that a message offers is run.
"""

import ast
import json
import re
import warnings
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pplab import read_events

pytestmark = pytest.mark.filterwarnings("error")

CASES = Path(__file__).with_name("cases")
MOMENTS = [datetime(2024, 4, 8, 9, 5, 7) + timedelta(seconds=s) for s in (0, 71, 530, 811, 1999)]
DATES = ["2021-03-01", "2021-03-02", "2021-03-09"]


def lines(*rows):
    return "\n".join(map(str, rows)) + "\n"


def offered(message, argument):
    """The first value that a message offers for an argument."""
    return ast.literal_eval(re.search(rf"{argument}=(\(.*?\)|'.*?'|False)", str(message))[1])


def warning_of(read, *arguments, **options):
    """The events that a call gives, and its one warning."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        events = read(*arguments, **options)
    (warning,) = caught
    return events, str(warning.message)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row if isinstance(row, list) else [row])
    book.save(path)
    return book


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("earthquake_feed.csv", 8),
        ("gender_column.csv", 10),
        ("percent_first.csv", 8),
        ("titles_like_totals.csv", 7),
        ("stamped_comment.log", 8),
        ("float_years.csv", 10),
        ("empty_formulas.xlsx", 8),
        ("tied_pairs.csv", 24),
    ],
)
def test_an_ordinary_file_is_read_as_it_is(name, count):
    assert len(read_events(CASES / name).times) == count


ORDINARY = {
    "names like months": (lines("time,dec,marks,output", "1.5,2,3,4", "2.5,5,6,7"), [1.5, 2.5]),
    "values like months": (lines("time,who,setting", "09:00,Mary,1", "21:00,Mark,2"), [0, 0.5]),
    "a row like a comment": (
        lines("id,day", "a,2021-03-01", "// b,2021-03-02", "c,2021-03-09"),
        [0, 1, 8],
    ),
    "a comment like a row": (lines("1;2021-03-01", "#restart;2021-03-02", "2;2021-03-09"), [0, 8]),
    "a name like a total": (lines("film,day", "Up,2021-03-01", "Total Recall,2021-03-02"), [0, 1]),
    "a row commented out": (lines("who,t", "Ann,1.5", "# Ann,2.5", "Cy,4"), [1.5, 4]),
    "whole floats": (
        lines("Year,Month,Day,Hour", "2021.0,3.0,1.0,0.0", "2021.0,3.0,2.0,12.0"),
        [0, 1.5],
    ),
    "tied triples": (
        lines("time,price", *(f"{t},{p}" for t in (1003, 1210, 1250, 1999) for p in (4, 17, 9))),
        np.repeat([1003, 1210, 1250, 1999], 3),
    ),
    "a long cell": (lines("date,text", f'{DATES[0]},"{"a, " * 47_000}"', f"{DATES[2]},b"), [0, 8]),
    "a long cell with no quotes": (
        lines("x;date", f"{'a' * 140_000};{DATES[0]}", f"b;{DATES[2]}"),
        [0, 8],
    ),
}


@pytest.mark.parametrize(("text", "times"), ORDINARY.values(), ids=ORDINARY)
def test_another_of_each_kind_is_too(read, text, times):
    assert read(text).times == pytest.approx(times)


@pytest.mark.parametrize(
    ("encoding", "name", "words"),
    [
        ("shift_jis", "日付", "お客様から電話があり、注文した商品がまだ届いていないとのことです。"),
        ("euc_kr", "날짜", "오늘은서울에서전화가왔습니다"),
    ],
)
@pytest.mark.parametrize("padding", ["", "x"])  # One of the two cuts a character in half.
def test_a_long_file_with_characters_of_two_bytes(read, encoding, name, words, padding):
    text = lines(f"{name},note{padding}", *(f"{day},{words * 4}" for day in DATES * 300))
    assert len(text.encode(encoding)) > 100_000
    assert len(read(text, encoding, column=name).times) == 900


def test_times_that_are_mostly_whole_have_no_step_of_two(read):
    assert read_events(CASES / "mostly_minutes.csv", unit="second").resolution in (1, 60)
    rng = np.random.default_rng(1)
    numbers = rng.integers(5000, size=100) + np.repeat([0, 0.2, 0.4, 0.7], [80, 7, 7, 6])
    assert read(lines(*numbers)).resolution == 0.1


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_passed_over(tmp_path, state):
    book = workbook(tmp_path / "a.xlsx", log=["time", *MOMENTS], old=["time", *MOMENTS * 3])
    book["old"].sheet_state = state
    book.save(tmp_path / "a.xlsx")
    assert len(read_events(tmp_path / "a.xlsx").times) == 5


def test_rows_of_formulas_that_may_have_had_results_are_warned_of(tmp_path):
    workbook(tmp_path / "a.xlsx", log=["time", *MOMENTS, *["=A6+1"] * 9])
    events, warning = warning_of(read_events, tmp_path / "a.xlsx")
    assert (len(events.times), "skipped: 9" in warning) == (5, True)


@pytest.mark.parametrize("text", [None, lines("lap,at", "1,~12", "1,~45", "2,~3")])
def test_numbers_with_marks_are_not_passed_over_for_a_column_of_labels(tmp_path, text):
    path = CASES / "minutes_with_marks.csv"
    if text:
        (path := tmp_path / "a.csv").write_text(text)
    table = pd.read_csv(path)
    label, time = table.columns
    _, warning = warning_of(read_events, path)
    assert re.search(f"column '{time}'.*pass the DataFrame", warning)
    assert read_events(path, column=offered(warning, "column")).column == repr(label)
    with pytest.raises(ValueError, match=f"column '{time}'.*pass the DataFrame"):
        read_events(path, by=label)

    table[time] = table[time].str.extract(r"(\d+)")[0].astype(int)
    assert sorted(read_events(table, by=label).paths.times) == sorted(table[time])


CHATS = lines(
    "Date,Chat took", *(f"2021-03-0{1 + i // 4},{t}:10" for i, t in enumerate([9, 7, 12, 8] * 3))
)


def test_lengths_of_time_beside_a_date_are_warned_of(read):
    path = CASES / "date_and_duration.csv"
    _, warning = warning_of(read_events, path)
    by_date = read_events(path, column=offered(warning, "column"))
    assert (len(by_date.times), by_date.resolution) == (14, 1)
    assert read_events(path, column=("Date", "Talk time")).resolution < 1

    _, warning = warning_of(read, CHATS)
    assert (
        read(CHATS, column=offered(warning, "column")).times.tolist() == [0] * 4 + [1] * 4 + [2] * 4
    )


def test_parts_of_a_date_with_longer_names_are_offered(read):
    path = CASES / "prefixed_parts.csv"
    _, warning = warning_of(read_events, path)
    events = read_events(path, column=offered(warning, "column"))
    first, last = map(str, events.dates(events.times[[0, -1]]))
    assert (len(events.times), first[:7], last[:7]) == (15, "2019-02", "2019-05")

    text = lines("StartDay,StartMonth,StartYear,t", *(f"1,3,2021,{h}:00" for h in (9, 13, 17)))
    text += "2,3,2021,9:00\n"
    with pytest.raises(ValueError, match="start again") as refusal:
        read(text)
    events = read(text, column=offered(refusal.value, "column"), unit="hour")
    assert events.times.tolist() == [0, 4, 8, 24]


def test_times_that_start_again_with_a_label_are_not_piled_up_in_silence(read):
    for name, column, runs in [("days_by_name.csv", "llegada", 3), ("matches.csv", "minute", 76)]:
        options = {"column": column}
        _, warning = warning_of(read_events, CASES / name, **options)
        assert len(read_events(CASES / name, by=offered(warning, "by"), **options).paths) == runs
        assert len(read_events(CASES / name, by=False, **options).paths) == 1

    text = lines("pump,hours", *(f"{pump},{t}" for pump in "AB" for t in (1.5, 7.25, 9, 30.5)))
    _, warning = warning_of(read, text)
    assert read(text, by=offered(warning, "by")).paths.counts.tolist() == [4, 4]


@pytest.mark.parametrize("days", [("1", "2"), ("Mon", "Tue"), ("March", "Apr")])
def test_a_column_of_days_is_offered_as_by(read, days):
    text = lines("day,time", f"{days[0]},09:30", f"{days[1]},11:05")
    with pytest.raises((ValueError, UserWarning), match="by='day'"):
        read(text)
    assert read(text, by="day").paths.counts.tolist() == [1, 1]
    assert len(read(text, by=False).times) == 2


def test_a_last_line_that_may_be_a_comment_is_left_out_with_a_warning(read):
    text = lines("who,date", *(f"a,{day}" for day in DATES), "# exported,2021-04-01")
    events, warning = warning_of(read, text)
    assert (len(events.times), "# exported" in warning) == (3, True)


def test_counts_at_several_places_on_uneven_dates_are_still_asked_about(read):
    days = ["2021-03-01", "2021-03-09", "2021-03-30", "2021-04-17"]
    rows = [
        f"{day},{site},{(5 + 7 * i + 3 * len(site)) % 11}"
        for i, day in enumerate(days)
        for site in ("a", "bc")
    ]
    with pytest.raises(ValueError, match="counts='birds'"):
        read(lines("date,site,birds", *rows))


def test_a_stopwatchs_window_is_in_minutes_too(read):
    events = read(
        "00:06.70\n12:30.00\n", format="%M:%S.%f", window=("00:00", "20:00"), unit="minute"
    )
    assert (events.times[1], events.window) == (12.5, (0, 20))


def test_periods_across_the_top_beside_a_column_of_dates_are_a_warning(read):
    text = lines("opened,Jan,Feb,Mar", *(f"{day},1.5,2.5,3.5" for day in DATES))
    _, warning = warning_of(read, text)
    assert read(text, column=offered(warning, "column")).times.tolist() == [0, 1, 8]


def test_the_other_sheets_are_warned_of_with_a_way_to_them(tmp_path):
    workbook(tmp_path / "a.xlsx", north=["time", *MOMENTS[:3]], south=["time", *MOMENTS[3:]])
    for path, count in [(CASES / "sheet_a_day.xlsx", 21), (tmp_path / "a.xlsx", 5)]:
        _, warning = warning_of(read_events, path)
        remedy = re.search(r"pd\.concat.*\]\)", warning)[0]
        table = eval(remedy, {"pd": pd, "path": path})
        assert len(read_events(table).times) == count
        assert len(read_events(table, by="sheet", window=("09:00", "13:00")).paths) in (2, 3)


def test_hidden_rows_are_warned_of(tmp_path):
    events, warning = warning_of(read_events, CASES / "filtered_rows.xlsx")
    assert (len(events.times), "all the same: 8." in warning) == (12, True)
    table = pd.read_excel(CASES / "filtered_rows.xlsx")
    assert len(read_events(table[table["kind"] == "fire"]).times) == 4

    book = workbook(tmp_path / "a.xlsx", log=["time", *MOMENTS])
    book["log"].row_dimensions.group(3, 4, hidden=True)
    book.save(tmp_path / "a.xlsx")
    assert "all the same: 2." in warning_of(read_events, tmp_path / "a.xlsx")[1]


def test_blank_clocks_offer_the_dates_alone(read):
    events, warning = warning_of(read_events, CASES / "blank_clocks.csv")
    assert len(events.times) == 7
    assert (
        len(read_events(CASES / "blank_clocks.csv", column=offered(warning, "column")).times) == 12
    )

    text = lines("year,month,day,time", "2021,3,1,09:00", "2021,3,2,", "2021,3,9,NA")
    with pytest.raises(ValueError, match="'time' is blank") as refusal:
        read(text)
    assert read(text, column=offered(refusal.value, "column")).times.tolist() == [0, 1, 8]


def dates_filled_in(table):
    return table.assign(Date=table["Date"].ffill())


def starts_of_ranges(table):
    text = table.astype(str).agg(" ".join, axis=1).str.split(" - | to ").str[0]
    return pd.to_datetime(text, format="mixed")


def stopwatch(table):
    return pd.to_timedelta("00:" + table["time"])


@pytest.mark.parametrize(
    ("name", "another", "cause", "mend"),
    [
        (
            "date_once_a_day.xlsx",
            lines("Date,Time", "2021-03-01,09:00", ",09:10", ",09:45"),
            "'Date' is blank there",
            dates_filled_in,
        ),
        (
            "time_bands.csv",
            lines("date,slot", "2021-03-01,09:00 to 10:00", "2021-03-04,11:00 to 12:00"),
            "holds ranges of times",
            starts_of_ranges,
        ),
        (
            "one_line.json",
            json.dumps([{"at": f"{day} 09:30", "n": "a"} for day in DATES]),
            "timestamps of several events",
            lambda table: table,
        ),
        ("past_an_hour.csv", lines("time", "12:10", "61:30", "95:05"), "stopwatch", stopwatch),
    ],
    ids=range(4),
)
def test_what_is_left_to_pandas_says_why_and_is_read_once_mended(
    tmp_path, name, another, cause, mend
):
    second = tmp_path / name.replace(".xlsx", ".csv")
    second.write_text(another)
    for path in (CASES / name, second):
        with pytest.raises(ValueError, match=f"{cause}.*No argument can settle this.*DataFrame"):
            read_events(path)
        load = {".csv": pd.read_csv, ".xlsx": pd.read_excel, ".json": pd.read_json}[path.suffix]
        table = load(path)
        assert len(read_events(mend(table)).times) == len(table)
