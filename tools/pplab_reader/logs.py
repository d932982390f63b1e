"""Lines of text with a timestamp somewhere in each: server logs, `git log`, chat exports.

A line is an event if it has a timestamp in the usual place. Other lines continue a message.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from pplab_reader.column_names import means
from pplab_reader.layout import without_comments
from pplab_reader.spellings import (
    AFTER_CLOCK,
    AS_NINES,
    CLOCK_IN_LINES,
    IN_LINES,
    Patterns,
    in_lines,
    kind_of,
)
from pplab_reader.tables import NO_SEPARATOR, SPACES, Table, both_ends, cells_of

# As in `Date: Thu ` or `"created_at": "`, just before a timestamp.
LABEL_ENDINGS = "date|time|stamp|start|end|begin|finish|(?<=_)at|ed"
LABEL = re.compile(rf"(?i)\b(\w*(?:{LABEL_ENDINGS}))\W{{0,2}}[:=]\W*(?:[a-z]{{3}},? )?$")
WORD, CLOCK = re.compile(r"[^\W_]"), re.compile(r"\d:\d\d")
STRAY_CLOCK = re.compile(rf"\d:\d\d|{NO_SEPARATOR}\D{{1,6}}\d\d?(\.\d\d\b|[時时시])")
ORDINALS = ("first", "second", "third")
NUMBER = "value"  # the name of a line's only number, which may be a count
SEARCHED = 2000  # characters of a line


def as_log(
    lines: list[str], table: Table, named: Sequence[str | int], own: Sequence[str]
) -> Table | None:
    """The lines' timestamps as a table of their own, unless `table` suits the file better.

    `own` holds the pattern of the user's format, if there is one.
    """
    sample, _ = without_comments(both_ends(lines))
    spellings = _spellings(sample, in_lines(*own))
    if not spellings or _suits(table, sample, spellings[0]):
        return None
    places = _usual_places(sample, spellings[0])
    if not set(named) <= {*map(_name, places), NUMBER}:
        return None
    place = _choose(places, named)
    found = [match for line in sample if (match := _at(place, line, spellings[:1]))]
    clocked = sum(map(_has_clock, found)) > len(found) / 2
    if not own and _clocks_apart(found):
        raise ValueError(
            f"in a line such as {found[0].string[:60]!r}, a time of day stands apart from the "
            "date: pass the whole timestamp's `format`, such as '%Y-%m-%d at about %H:%M'."
        )
    counted = all(len(_numbers(match)) == 1 for match in found)

    lines, others = without_comments(lines)
    rows = []
    for line in lines:
        match = _at(place, line, spellings[:1])
        if not match and CLOCK.search(line, 0, SEARCHED):
            match = _at(place, line, spellings[1:])
        if not match or (clocked and not _has_clock(match)):
            others.append(line)
        elif counted:
            rows.append(NO_SEPARATOR.join([match[0], *_numbers(match)]))
        else:
            rows.append(match[0])
    if not rows:
        return None
    log = Table([_name(place), NUMBER][: 1 + counted], rows, NO_SEPARATOR, table.own, text=True)
    if others:
        log.notes.append(
            f"Lines with no timestamp in the usual place, and so no event: {len(others):,} "
            f"(the first is {others[0].strip()[:40]!r})."
        )
    return log


def _spellings(sample: list[str], own: Patterns) -> Patterns:
    """The usual spelling, by the text that it accounts for, and then the others."""
    dated = _first_timestamps(sample, own or IN_LINES)
    # Whatever stands before a time of day may be its date, in a spelling that is not known.
    clocks = [m for m in _first_timestamps(sample, CLOCK_IN_LINES) if _place(m, "") == "start"]
    if not own and len(clocks) > 2 * len(dated):
        return CLOCK_IN_LINES
    lengths = Counter[re.Pattern[str]]()
    for match in dated:
        lengths[match.re] += len(match[0]) ** 2
    return tuple(sorted(own or IN_LINES, key=lambda pattern: -lengths[pattern])) if dated else ()


def _first_timestamps(lines: list[str], spellings: Patterns) -> list[re.Match[str]]:
    """The earliest in each line that has one, and as much of it as any spelling takes."""
    found = ([m for s in spellings if (m := s.search(line, 0, SEARCHED))] for line in lines)
    return [min(matches, key=lambda m: (m.start(), -m.end())) for matches in found if matches]


def _suits(table: Table, sample: list[str], spelling: re.Pattern[str]) -> bool:
    """Whether the table has its times in cells of their own, and cuts none of them short."""
    rows = both_ends(table.lines)
    matches = [match for row in rows if (match := spelling.search(row, 0, SEARCHED))]
    stamped = sum(bool(spelling.search(line, 0, SEARCHED)) for line in sample)
    if len(matches) <= len(rows) / 2:
        widths = Counter(len(cells_of(row, table.separator)) for row in rows)
        even = table.separator != SPACES or max(widths.values()) > 0.7 * len(rows)
        return stamped < 2 or (even and any(c.kind and c.held > 0.7 for c in table.columns))
    headed = any(column.means("time") or column.part for column in table.columns)
    if headed and table.separator != SPACES and not spelling.search(" ".join(table.names)):
        return True
    if sum(_place(match, "first") not in ("start", "first") for match in matches) > len(rows) / 2:
        return False  # they have labels of their own
    # In "2021-03-01 4.44", a size can pass for a clock, though seldom in every row.
    minutes = [match.groupdict().get("minute") or "0" for match in matches]
    numbers = any(table.names) or max(map(int, minutes)) >= 60
    whole = sum(_in_cells(match, table, numbers) for match in matches)
    if table.separator != SPACES:
        return whole > len(matches) / 2
    clock_is_lost = _clocks_apart(matches) and not any(c.kind == "clock" for c in table.columns)
    firsts = {len(match.string[: match.start()].split()) for match in matches}
    return whole == len(rows) and len(firsts) == 1 and not clock_is_lost


def _rest(match: re.Match[str]) -> str:
    return match.string.replace(match[0], NO_SEPARATOR, 1)


def _clocks_apart(matches: list[re.Match[str]]) -> bool:
    """Whether each is only a date, in a line that has a time of day too."""
    return all(not _has_clock(match) and STRAY_CLOCK.search(_rest(match)) for match in matches)


def _in_cells(match: re.Match[str], table: Table, numbers: bool) -> bool:
    """Whether all of this timestamp lies in cells that hold nothing else."""
    unfit = ("",) if numbers or table.separator != SPACES else ("", "number")
    cells = cells_of(match.string, table.separator)
    values = [
        c for c in cells if kind_of(c, table.own) not in unfit or re.fullmatch(AFTER_CLOCK, c)
    ]
    return re.sub(r"\W", "", match[0]) in re.sub(r"\W", "", "".join(values))


def _place(match: re.Match[str], ordinal: str) -> str:
    """Where a timestamp is: at the "start" of its line, after a label, or "first" and so on."""
    before = match.string[: match.start()]
    if not WORD.search(before):
        return "start"
    if label := (":" in before or "=" in before) and _label(before[-40:].translate(AS_NINES)):
        return " " * before[0].isspace() + label  # an indented one may be quoted
    return ordinal


@lru_cache(maxsize=1000)
def _label(before: str) -> str:
    found = LABEL.search(before)
    return found[1] if found else ""


def _at(place: str, line: str, spellings: Patterns) -> re.Match[str] | None:
    for spelling in spellings:
        end = 0
        for ordinal in ORDINALS:
            if not (match := spelling.search(line, end, SEARCHED)):
                break
            if _place(match, ordinal) == place:
                return match
            end = match.end()
    return None


def _has_clock(match: re.Match[str]) -> bool:
    return "hour" in match.re.groupindex and bool(match["hour"])


def _usual_places(sample: list[str], spelling: re.Pattern[str]) -> list[str]:
    """The commonest place, and those that are nearly as common."""
    tally, repeats = Counter[str](), 0
    for line in sample:
        places = list(map(_place, spelling.finditer(line, 0, SEARCHED), ORDINALS))
        tally.update(places)
        repeats += len(set(places)) < len(places)
    if repeats and 2 * repeats >= len(sample):
        raise ValueError("a line holds the timestamps of several events: give each its own line.")
    if "start" in tally and tally["start"] >= tally["first"] / 2:
        del tally["first"]  # a message may speak of a date
    return [place for place in tally if tally[place] >= 0.8 * max(tally.values())]


def _name(place: str) -> str:
    return "first" if place == "start" else place.strip()


def _choose(places: list[str], named: Sequence[str | int]) -> str:
    asked_for = [place for place in places if _name(place) in named]
    events = [place for place in places if not means(place, "bookkeeping")]
    names = list(dict.fromkeys(map(_name, chosen := asked_for or events or places)))
    if len(names) > 1:
        raise ValueError(
            f"the lines hold several timestamps, {' and '.join(map(repr, names))}: say which is "
            f"the event's, as in column={names[0]!r}."
        )
    return chosen[0]


def _numbers(match: re.Match[str]) -> list[str]:
    return re.findall(r"\d(?:[\d.,]*\d)?", _rest(match))
