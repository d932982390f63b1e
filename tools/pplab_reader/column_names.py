"""What a column's name says of it."""

import re
import unicodedata

PARTS = {
    "year": "year|yr|yyyy|iyear|jahr|annee|ano",
    "month": "month|mon|mo|imonth|monat|mois|mes",
    "day": "day|dy|dd|iday|tag|jour|dia|date|dom|mday|(day|date) ?(of|in)? ?(the )?month",
    "hour": "hour|hr|hh",
    "minute": "minute|min|mn",
    "second": "second|sec|ss",
}
# Each is searched for in the plain form of a name.
MEANINGS = {
    "time": r"\b(ts?|times?|dates?|datetime|timestamp|when|arrivals?|seconds|secs|minutes|hours"
    r"|days|years|epoch|datum|zeit|uhrzeit|zeitpunkt|zeitstempel|fecha|hora|heure|temps)\b",
    "date": r"\bdat(e|um)|fecha",
    "time of day": r"\b(time|zeit|uhrzeit|heure|hora)$",
    "bookkeeping": r"updat|modif|edited|export|import|retrieved|synced",
    "row number": r"^((.* )?(id|index|row|no|nr|number)|rownames|n|unnamed \d+)$",
    "gap": r"wait|gap|inter ?(val|arrival)|duration|between|service|reaction|response",
    "no clock": r"score|pace|elapsed|length|lap|result",
    "other period": r"^(week|wk|quarter|qtr|doy|day of (the )?year)",
    "count": r"\b(counts?|cnt|freq|frequency|events|anzahl|nombre)\b|^(n|num|number of|no of)\b",
}


def plain(name: str) -> str:
    """A column's name in small letters, with no accents and single spaces."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])
    letters = unicodedata.normalize("NFKD", spaced).casefold()
    return " ".join(
        re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    )


def means(name: str, meaning: str) -> bool:
    return bool(re.search(MEANINGS[meaning], plain(name)))


def part_named(name: str) -> str | None:
    """The part of a date or a clock, such as "month"."""
    return next((part for part, words in PARTS.items() if re.fullmatch(words, plain(name))), None)
