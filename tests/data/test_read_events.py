"""The same events, saved in the ways that people save them."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import openpyxl
import pytest

from pplab import data, read_events
from pplab_reader import lines

pytestmark = pytest.mark.filterwarnings("error")

START = datetime(2019, 9, 1)
MOMENTS = [START + timedelta(minutes=m) for m in (65, 2160, 20_000, 61_545, 100_001, 150_722)]
WINDOW = ("2019-09-01", "2020-01-01")
DAYS = [(moment - START) / timedelta(days=1) for moment in MOMENTS]
NUMBERS = [0.05, 1.25, 3.0, 17.625, 1204.5, 2000.75]


def rows(pattern, things=MOMENTS):
    return (
        "\n".join(
            pattern.format(t=t, i=i + 1, c=str(t).replace(".", ",")) for i, t in enumerate(things)
        )
        + "\n"
    )


SPELLINGS = [
    "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S.000Z", "%Y-%m-%d %H:%M", "%Y/%m/%d %H:%M:%S UTC",
    "%m/%d/%Y %I:%M:%S %p", "%d/%m/%Y %H:%M", "%d.%m.%Y %H:%M:%S", "%d-%m-%y %H:%M",
    "%m/%d/%y %I:%M%p", "%d %b %Y %H:%M", "%d-%b-%y %H:%M", "%B %d, %Y %I:%M %p", "%Y%m%dT%H%M%S",
    "%a, %d %b %Y %H:%M:%S +0000", "%a %b %d %H:%M:%S %Y", "%d/%b/%Y:%H:%M:%S +0000",
    "%Y%m%d%H%M%S", "%A, %B %d, %Y at %I:%M %p", "%d.%m.%Y, %H.%M", "%Y-%m-%d %H:%M:%S,000",
]  # fmt: skip


@pytest.mark.parametrize("layout", ["X", "when\nX", 'id,time,size\n"X"', "id;Zeit;Größe\nX"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_usual_spelling_of_a_date(read, spelling, layout):
    *header, cell = layout.split("\n")
    cell = cell.replace("X", "{t:" + spelling + "}")
    line = (
        f"{{i}},{cell},2.5" if "id," in layout else f"{{i}};{cell};2,5" if ";" in layout else cell
    )
    events = read("".join(h + "\n" for h in header) + rows(line), window=WINDOW)
    assert events.times == pytest.approx(DAYS)
    assert (events.window, events.resolution) == ((0, 122), pytest.approx(1 / 1440))


CLEAN = "time,lieu\n" + rows("{t},Orléans")
LAYOUTS = {
    "newest first": "time\n" + rows("{t}", MOMENTS[::-1]),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Incident log, north\nExported,2024-05-01\n\n" + CLEAN,
    "padded title": "Incident log,\n,\n" + CLEAN + ",\n,\n",
    "dated title": "Log\n2024-05-01\n\ntime\n" + rows("{t}"),
    "comments": "# made by 2 people\n" + CLEAN.replace("s\n", "s\n# 2019-09-05,x\n\n", 1),
    "ticket numbers": "#,time\n" + rows("#{i},{t}"),
    "no header": rows("{i},{t},x"),
    "updated": "time,mag,updated\n" + rows("{t},1.5,2024-01-0{i} 00:00:01"),
    "time of day": "Time of day,Flight Date\n" + rows("Night,{t}"),
    "date and time": "Date,Time\n" + rows("{t:%d/%m/%Y},{t:%H:%M}"),
    "time and date": "Time,Date\n" + rows("{t:%I:%M %p},{t:%Y-%m-%d}"),
    "packed date": "date\ttime\tn\n" + rows("{t:%y%m%d}\t{t:%H:%M:%S}\t7"),
    "packed date, no header": rows("{t:%y%m%d}\t{t:%H:%M:%S}"),
    "packed time": "date,time\n" + rows("{t:%Y%m%d},{t:%H%M}"),
    "parts": "Day,Month,Year,Hour,Minute\n"
    + rows("{t.day},{t.month},{t.year},{t.hour},{t.minute}"),
    "AM apart": "Date,Time,AM/PM\n" + rows("{t:%Y-%m-%d,%I:%M,%p}"),
    "AM apart, no header": rows("{t:%Y-%m-%d %I:%M %p} door"),
    "date at midnight": "Date,Time\n" + rows("{t:%m/%d/%Y} 0:00,{t:%H:%M}"),
    "hour and minute": "Date,Hour,Minute\n" + rows("{t:%Y-%m-%d},{t.hour},{t.minute}"),
    "call time": "Date,Call time\n" + rows("{t:%Y-%m-%d,%H%M}"),
    "dotted time": "Date,Time\n" + rows("{t:%Y-%m-%d,%H.%M}"),
    "aligned": "date        time   mag\n" + rows("{t:%Y-%m-%d}  {t:%H:%M}  1.{i}"),
    "R": '"time"\n' + rows('"{i}",{t}'),
    "ragged": "time,note\n" + rows("{t},a, b").replace(",a, b", "", 1),
    "quoted line break": "note,time\n" + rows('"a\nb",{t}'),
    "mixed spellings": "time\n"
    + rows("{t}", MOMENTS[:4])
    + rows("{t:%d %B %Y %H:%M}", MOMENTS[4:]),
    "offsets": "time\n"
    + "\n".join(
        t.replace(tzinfo=UTC).astimezone(timezone(timedelta(hours=i - 3.5))).isoformat()
        for i, t in enumerate(MOMENTS)
    ),
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_any_usual_layout(read, text):
    assert read(text, window=WINDOW).times == pytest.approx(DAYS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1"])
def test_any_usual_encoding(read, encoding):
    text = "début;fin\n" + rows("{t:%d/%m/%Y %H:%M};01/01/2024 10:0{i}")
    assert read(text, encoding, column="début", window=WINDOW).times == pytest.approx(DAYS)


@pytest.mark.parametrize(
    "text",
    [
        rows("{t}", NUMBERS),
        rows("{c}", NUMBERS),
        rows("{t:.18e}", NUMBERS),
        "t\n" + rows("{c}", NUMBERS),
        "t\n" + rows('"{t:,}"', NUMBERS),
        ",x\n" + rows("{i},{t}", NUMBERS),
        rows("{i},{t}", NUMBERS),
        rows("  {i}   {t}", NUMBERS),
        "Nr;Zeit;Größe\n" + rows("{i};{c};7,{i}", NUMBERS),
        "# time size\n" + rows("{t} 0.{i}", NUMBERS),
        ", ".join(map(str, NUMBERS)),
        str(NUMBERS),
        ",0\n" + rows("{i},{t}", NUMBERS),
        "time,mag\n" + rows("{t},2.{i},ok", NUMBERS),
    ],
)
def test_plain_numbers_stay_as_they_are(read, text):
    events = read(text)
    assert (events.times.tolist(), events.resolution) == (NUMBERS, 0.001)


def test_a_workbook_with_a_title_and_a_second_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("log")
    for row in [
        ["Log, 2019"],
        [],
        [None, "Day", "Time"],
        *([None, t.date(), t.time()] for t in MOMENTS),
    ]:
        sheet.append(row)
    book.save(tmp_path / "log.xlsx")
    events = read_events(tmp_path / "log.xlsx", window=WINDOW)
    assert events.times == pytest.approx(DAYS)
    assert "'log'" in repr(events)


def test_hour_24_is_the_next_midnight_and_units_apply(read):
    events = read("2020-01-01 12:00\n2020-01-01 24:00\n", unit="hour")
    assert (events.times.tolist(), events.window) == ([0, 12], (0, 13))


def test_it_says_which_column_it_took_and_that_it_guessed_the_window(read, capsys):
    read(CLEAN)
    said = capsys.readouterr().out
    assert "column 'time'" in said
    assert "guessed" in said
    assert "guessed" not in repr(read(CLEAN, window=WINDOW))


@pytest.mark.parametrize(
    ("text", "options", "warning", "left"),
    [
        (CLEAN + "unknown,x\n,y\n2019-02-30 10:00,z\n", {}, "3 of 9 rows .*'unknown'", 6),
        ("year,month,day\n" + rows("{t:%Y,%m,%d}") + "2019,,\n2019,10,99\n", {}, "2 of 8 rows", 6),
        (CLEAN, {"window": ("2019-09-02", "2019-11-01")}, "3 of 6 rows lie outside", 3),
        ("~1.5\n2.5\n3.7\n9.1\n", {}, "1 of 4 rows", 3),
        (CLEAN + "10:15,x\n", {}, "1 of 7 rows", 6),
        ("name,t\n" + rows("a,{t}", NUMBERS) + "Total,3227\n", {}, "totals", 6),
    ],
)
def test_no_row_is_dropped_without_a_word(read, text, options, warning, left):
    with pytest.warns(UserWarning, match=warning):
        assert len(read(text, **options).times) == left


@pytest.mark.parametrize(
    ("text", "message", "settled_by", "times"),
    [
        ("01/02/2020\n01/03/2020\n", "dayfirst=True", {"dayfirst": True}, [0, 29]),
        ("01/02/2020\n01/03/2020\n", "dayfirst=False", {"dayfirst": False}, [0, 1]),
        (
            "start,end\n2020-01-01,2020-01-05\n2020-01-03,2020-01-06\n",
            "column='start'",
            {"column": "end"},
            [0, 1],
        ),
        ("1.5 7.25\n2.5 3.5\n", "column 0 or 1", {"column": 1}, [3.5, 7.25]),
        ("12,1\n15,2\n19,1\n", "decimal=','", {"decimal": ","}, [12.1, 15.2, 19.1]),
        ('t\n"1,250"\n"3,500"\n', "decimal='.'", {"decimal": "."}, [1250, 3500]),
        ("waiting\n80\n71\n", "gaps, not times", {"column": "waiting"}, [71, 80]),
    ],
)
def test_an_ambiguity_names_the_argument_that_settles_it(read, text, message, settled_by, times):
    with pytest.raises(ValueError, match=message):
        read(text)
    assert read(text, **settled_by).times.tolist() == times


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "no rows"),
        ("time,place\n", {}, "no rows"),
        ("name\nalpha\nbeta\n", {}, "none of the columns|no rows"),
        ("time,mag\n5th week of 2020,1.5\n9th week of 2020,2.5\n", {}, "no readable time"),
        ("id,time\n1,2,5\n2,3,75\n", {}, "more columns than the header"),
        ("1 Mar,09:30,call\n2 Mar,08:05,call\n", {}, "no year"),
        ("day,time\nMon,09:30\nTue,08:05\n", {}, "part of a date"),
        ("year,deaths\n1851,12\n1852,40\n", {}, "'year' or 'deaths'"),
        ("onset,reaction_time\n1.5,0.3\n2.5,0.2\n", {}, "'onset' or"),
        ("time\n00:05.23\n00:09.10\n", {}, "no readable time"),
        ("13/01/2020\n01/13/2020\n", {}, "no one order"),
        ("13/01/2020\n14/01/2020\n", {"dayfirst": False}, "no one order"),
        (CLEAN, {"column": "tiem"}, "Did you mean 'time'"),
        (CLEAN, {"window": (0, 10)}, "pair of dates"),
        (CLEAN, {"window": ("2001-01-01", "2002-01-01")}, "holds none"),
        (CLEAN, {"unit": "fortnight"}, "unit = 'fortnight'"),
        ("\xd0\xcf\0\0\1\2binary", {}, "neither text nor"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_cause(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_a_file_past_the_limit_is_refused_by_its_size(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(lines.MOST_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 100 MB"):
        read_events(tmp_path / "huge.csv")


def test_the_shipped_files_read_as_their_loaders_have_them():
    week = ("2018-01-31 01:49:14", "2018-02-07 01:49:14")
    quakes = read_events(data.path("earthquakes"), unit="hour", window=week)
    assert np.allclose(quakes.times, data.earthquakes().times)
    assert (read_events(data.path("coal")).times == data.coal().times).all()
    birds = read_events(data.path("bird_strikes"))
    assert (len(birds.times), birds.resolution, birds.column) == (908, 1, "'Flight Date'")


def test_decimal_commas_with_spaces_for_thousands(read):
    assert read("1 234,5\n2 000,25\n2 100,75\n").times.tolist() == [1234.5, 2000.25, 2100.75]


def test_day_366_is_unreadable_unless_its_year_is_a_leap_year(read):
    with pytest.warns(UserWarning, match="1 of 3 rows have no readable time.*1900-366"):
        events = read("1900-365\n1900-366\n2000-366\n", format="%Y-%j")
    assert [str(day)[:10] for day in events.dates(events.times)] == ["1900-12-31", "2000-12-31"]
