"""A timestamp in a line of text: its place in the line, and what stands around it.

A place is "start", a label such as "Date" that stands just before the timestamp, or failing those
"first", "second" or "third".
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from pplab_reader.column_names import means
from pplab_reader.spellings import AS_NINES, Patterns
from pplab_reader.tables import NO_SEPARATOR, WITH_PANDAS

# As in `Date: Thu ` or `"created_at": "`, just before a timestamp. The group is the label.
LABEL_ENDINGS = "date|time|stamp|start|end|begin|finish|(?<=_)at|ed"
LABEL = re.compile(rf"(?i)\b(\w*(?:{LABEL_ENDINGS}))\W{{0,2}}[:=]\W*(?:[a-z]{{3}},? )?$")
WORD = re.compile(r"[^\W_]")  # a letter or a digit
# In a line whose date has been replaced by `NO_SEPARATOR`: a clock like "9:05" anywhere, or one
# like "klo 15.09" or "15時" just after the date.
STRAY_CLOCK = re.compile(rf"\d:\d\d|{NO_SEPARATOR}\D{{1,6}}\d\d?(\.\d\d\b|[時时시])")
ORDINALS = ("first", "second", "third")

# How many characters are searched. More would find more, and be slower on long lines.
SEARCHED = 2000  # of a line, for its timestamps
LABEL_SEARCHED = 40  # before a timestamp, for its label
# A place rivals the commonest if it has this share of its timestamps. Less would ask more often
# which is meant, also where some messages merely mention a date.
NEARLY_AS_COMMON = 0.8


def place_of(match: re.Match[str], ordinal: str) -> str:
    """The place of a timestamp in its line: "start", the label before it, or else `ordinal`.

    In an indented line a label gains a leading space, and so is a place of its own. Such a line
    may be quoted in a message, as in `git log`.
    """
    before = match.string[: match.start()]
    if not WORD.search(before):
        return "start"
    if ":" not in before and "=" not in before:  # a quick way to see that there is no label
        return ordinal
    label = _label_at_end(before[-LABEL_SEARCHED:].translate(AS_NINES))
    if not label:
        return ordinal
    return f" {label}" if before[0].isspace() else label


@lru_cache(maxsize=1000)
def _label_at_end(shape: str) -> str:
    """The label that a text ends with, such as "Date" in "Date: Thu ", or "" if there is none.

    The text has each digit written as 9, so that one cached answer serves many lines.
    """
    found = LABEL.search(shape)
    return found[1] if found else ""


def timestamp_at(place: str, line: str, spellings: Patterns) -> re.Match[str] | None:
    """The line's timestamp at this place, in the first of the spellings that has one, or None."""
    for spelling in spellings:
        end = 0
        for ordinal in ORDINALS:
            match = spelling.search(line, end, SEARCHED)
            if not match:
                break
            if place_of(match, ordinal) == place:
                return match
            end = match.end()
    return None


def usual_places(sample: list[str], spelling: re.Pattern[str]) -> list[str]:
    """The commonest place of a timestamp in these lines, and any that are nearly as common.

    It is an error if at least half of the lines have the same label twice, or if the only line
    has more timestamps than a start and an end.
    """
    tally = Counter[str]()
    lines_with_repeats = 0
    for line in sample:
        matches = zip(spelling.finditer(line, 0, SEARCHED), ORDINALS, strict=False)
        places = [place_of(match, ordinal) for match, ordinal in matches]
        tally.update(places)
        if len(set(places)) < len(places) or (len(sample) == 1 and len(places) > 2):
            lines_with_repeats += 1
    if lines_with_repeats and lines_with_repeats >= len(sample) / 2:
        raise ValueError(
            "a line holds the timestamps of several events, and each needs its own line. "
            f"{WITH_PANDAS} JSON is loaded by pd.read_json."
        )
    # Where enough lines start with a timestamp, one farther in is a date that a message speaks of.
    if "start" in tally and tally["start"] >= tally["first"] / 2:
        del tally["first"]
    commonest = max(tally.values(), default=0)
    return [place for place in tally if tally[place] >= NEARLY_AS_COMMON * commonest]


def name_of(place: str) -> str:
    """What a caller passes as `column` to choose this place. For "start" it is "first"."""
    return "first" if place == "start" else place.strip()


def choose_place(places: list[str], named: Sequence[str | int]) -> str:
    """The place of the events' timestamps. If several could be, an error asks which.

    It is the one that the caller `named`, or else the one that does not keep the books as
    "updated_at" does, or else the only one.
    """
    candidates = [place for place in places if name_of(place) in named]
    if not candidates:
        candidates = [place for place in places if not means(place, "bookkeeping")]
    if not candidates:
        candidates = places
    names = list(dict.fromkeys(map(name_of, candidates)))  # each once, in their order
    if len(names) > 1:
        raise ValueError(
            f"the lines hold several timestamps, {' and '.join(map(repr, names))}: say which is "
            f"the event's, as in column={names[0]!r}."
        )
    return candidates[0]


def has_clock(match: re.Match[str]) -> bool:
    """Whether a matched timestamp has a time of day."""
    return "hour" in match.re.groupindex and bool(match["hour"])


def rest_of_line(match: re.Match[str]) -> str:
    """The line of a matched timestamp, with `NO_SEPARATOR` in the place of that timestamp."""
    return match.string.replace(match[0], NO_SEPARATOR, 1)


def clocks_stand_apart(matches: list[re.Match[str]]) -> bool:
    """Whether every matched timestamp is only a date, in a line that has a time of day too."""
    if any(has_clock(match) for match in matches):
        return False
    return all(STRAY_CLOCK.search(rest_of_line(match)) for match in matches)
