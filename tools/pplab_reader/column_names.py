"""What a column's name says of it."""

import re
import unicodedata

DATE_PARTS = ["year", "month", "day"]
CLOCK_PARTS = ["hour", "minute", "second"]
# The names of each part. One must match the whole plain form of a name, such as "day of month".
PARTS = {
    "year": "year|yr|yyyy|iyear|jahr|annee|ano",
    "month": "month|mon|mo|imonth|monat|mois|mes",
    "day": "day|dy|dd|iday|tag|jour|dia|date|dom|mday|(day|date) ?(of|in)? ?(the )?month",
    "hour": "hour|hr|hh",
    "minute": "minute|min|mn",
    "second": "second|sec|ss",
}
# Each is searched for in the plain form of a name, so "Arrival_Time" means "time".
MEANINGS = {
    "time": r"\b(ts?|times?|dates?|datetime|timestamp|when|arrivals?|seconds|secs|minutes|hours"
    r"|days|years|epoch|datum|zeit|uhrzeit|zeitpunkt|zeitstempel|fecha|hora|heure|temps)\b",
    "date": r"\bdat(e|um)|fecha",
    "time of day": r"\b(time|zeit|uhrzeit|heure|hora)$",
    # When the row was written or changed, and not when its event happened.
    "bookkeeping": r"updat|modif|edited|export|import|retrieved|synced",
    # As in "id", "ticket no", and pandas's "Unnamed: 0".
    "row number": r"^((.* )?(id|index|row|no|nr|number)|rownames|n|unnamed \d+)$",
    "gap": r"wait|gap|inter ?(val|arrival)|duration|between|service|reaction|response",
    # Values like 16:19 that are not times of day.
    "no clock": r"score|pace|elapsed|length|lap|result",
    # Periods that cannot be a part of a date.
    "other period": r"^(week|wk|quarter|qtr|doy|day of (the )?year)",
    "count": r"\b(counts?|cnt|freq|frequency|events|anzahl|nombre)\b|^(n|num|number of|no of)\b",
}
LONGEST_NAME = 200  # characters that are read, since a supposed name may be a whole line of prose


def plain(name: str) -> str:
    """A column's name as words in small letters, with no accents and with single spaces.

    >>> plain("DateDébut_(UTC)")
    'date debut utc'
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:LONGEST_NAME])
    decomposed = unicodedata.normalize("NFKD", spaced).casefold()  # an accent leaves its letter
    unaccented = "".join(char for char in decomposed if not unicodedata.combining(char))
    words = re.findall(r"[^\W_]+", unaccented)
    return " ".join(words)


def means(name: str, meaning: str) -> bool:
    """Whether a column's name has one of the `MEANINGS`, such as "time" or "count"."""
    return bool(re.search(MEANINGS[meaning], plain(name)))


def part_named(name: str) -> str | None:
    """The part of a date or a clock that a name stands for, such as "month" for "Mon", or None."""
    for part, names in PARTS.items():
        if re.fullmatch(names, plain(name)):
            return part
    return None
