"""Lines of text with a timestamp somewhere in each: server logs, `git log`, chat exports.

A line is an event if it has a timestamp in the usual place. Other lines continue a message.
"""

import re
from collections import Counter
from collections.abc import Sequence

from pplab_reader.layout import without_comments
from pplab_reader.log_or_table import table_suits
from pplab_reader.log_stamps import (
    SEARCHED,
    choose_place,
    clocks_stand_apart,
    has_clock,
    name_of,
    place_of,
    rest_of_line,
    timestamp_at,
    usual_places,
)
from pplab_reader.spellings import CLOCK_IN_LINES, IN_LINES, Patterns, in_lines
from pplab_reader.tables import LONG_QUOTE, NO_SEPARATOR, SHORT_QUOTE, Table, both_ends

CLOCK = re.compile(r"\d:\d\d")
NUMBER = "value"  # the name of the column for a line's only number, which may be a count
# A log has times of day alone if they outnumber its dates by more than this. The margin allows for
# a dated heading now and then, without passing over a log in which dates are the rule.
CLOCKS_A_DATE = 2


def as_log(
    lines: list[str], table: Table, named: Sequence[str | int], own: Sequence[str]
) -> Table | None:
    """The lines' timestamps as a table of their own, or None if the file is not read as a log.

    It is not if it has no timestamps, if `table` suits it better, or if the caller `named` a column
    that a log would lack. `own` holds the pattern of the caller's format, if there is one.
    """
    sample, _ = without_comments(both_ends(lines))
    spellings = _spellings(sample, in_lines(*own))
    if not spellings or table_suits(table, sample, spellings[0]):
        return None
    places = usual_places(sample, spellings[0])
    possible_names = {NUMBER, *map(name_of, places)}
    if not possible_names.issuperset(named):
        return None
    place = choose_place(places, named)

    # The sample shows what an event's line is like.
    examples = [match for line in sample if (match := timestamp_at(place, line, spellings[:1]))]
    if not own and clocks_stand_apart(examples):
        raise ValueError(
            f"in a line such as {examples[0].string[:LONG_QUOTE]!r}, a time of day stands apart "
            "from the date: pass the whole timestamp's `format`, such as '%Y-%m-%d at about %H:%M'."
        )
    needs_clock = sum(map(has_clock, examples)) > len(examples) / 2
    with_number = all(len(_other_numbers(match)) == 1 for match in examples)

    rows, passed_over = _rows_of_log(lines, place, spellings, needs_clock, with_number)
    if not rows:
        return None
    names = [name_of(place), NUMBER] if with_number else [name_of(place)]
    log = Table(names, rows, NO_SEPARATOR, table.own, text=True)
    if passed_over:
        log.notes.append(
            f"Lines with no timestamp in the usual place, and so no event: {len(passed_over):,} "
            f"(the first is {passed_over[0].strip()[:SHORT_QUOTE]!r})."
        )
    return log


def _rows_of_log(
    lines: list[str], place: str, spellings: Patterns, needs_clock: bool, with_number: bool
) -> tuple[list[str], list[str]]:
    """A row for each line with a timestamp at this place, and the comments and lines without one.

    A row is the timestamp, followed by the line's other numbers if `with_number`. If `needs_clock`,
    a date with no time of day does not count. The first of the `spellings` is the usual one.
    """
    usual, unusual = spellings[:1], spellings[1:]
    lines, comments = without_comments(lines)
    rows = []
    unstamped = []
    for line in lines:
        match = timestamp_at(place, line, usual)
        if not match and CLOCK.search(line, 0, SEARCHED):  # only then are the rest worth their time
            match = timestamp_at(place, line, unusual)
        if not match or (needs_clock and not has_clock(match)):
            unstamped.append(line)
        elif with_number:
            rows.append(NO_SEPARATOR.join([match[0], *_other_numbers(match)]))
        else:
            rows.append(match[0])
    return rows, comments + unstamped


def _spellings(sample: list[str], own: Patterns) -> Patterns:
    """The spellings to look for in a log, with the usual one first, or () if none is found.

    They are the caller's `own` if there is one. Otherwise they are those of dates, or that of a
    time of day alone if far more lines start with one.
    """
    spellings = own if own else IN_LINES
    dated = _first_timestamps(sample, spellings)
    if not own:
        # Whatever stands before a time of day may be its date, in a spelling that is not known.
        clocks = _first_timestamps(sample, CLOCK_IN_LINES)
        clocks_at_start = [match for match in clocks if place_of(match, "first") == "start"]
        if len(clocks_at_start) > CLOCKS_A_DATE * len(dated):
            return CLOCK_IN_LINES
    if not dated:
        return ()
    # Lengths are squared, so that a few full timestamps outweigh more that are short.
    weight = Counter[re.Pattern[str]]()
    for match in dated:
        weight[match.re] += len(match[0]) ** 2
    return tuple(sorted(spellings, key=lambda spelling: weight[spelling], reverse=True))


def _first_timestamps(lines: list[str], spellings: Patterns) -> list[re.Match[str]]:
    """The leftmost timestamp of each line that has one, in the spelling that takes most of it."""
    firsts = []
    for line in lines:
        searches = [spelling.search(line, 0, SEARCHED) for spelling in spellings]
        matches = [match for match in searches if match]
        if matches:
            firsts.append(min(matches, key=lambda match: (match.start(), -match.end())))
    return firsts


def _other_numbers(match: re.Match[str]) -> list[str]:
    """The numbers, such as "12" or "1,200.5", in a matched timestamp's line but outside it."""
    return re.findall(r"\d(?:[\d.,]*\d)?", rest_of_line(match))
