"""The names of people, and of files that may be called after them."""

import re
import unicodedata
from collections.abc import Container
from functools import lru_cache

# Words that describe the work, and so are not a person's name.
_PART = "exercise|homework|hw|lesson|part|sheet|week"
_WHOLE = "assignment|bulk|download|export|late|notebook|poisson|solution|submission|untitled"
_VERSION = "attempt|backup|copy|draft|final|new|old|version"
_ENDING = r"s?(?:[ _-]?\d\d?)?"  # a plural or a number, if any: "sheets", "hw2", "week_10"
_WORK_WORD = rf"(?:{_PART}|{_WHOLE}|{_VERSION}){_ENDING}"

# One part of a student's work: "hw2", "lesson 10".
PART = rf"(?:{_PART}){_ENDING}"
# One batch of a class's work: "late", "emailed", "section A".
BATCH = r"late|e-?mail(?:ed|s)?|extensions?|resubmissions?|submissions|section[ _-]?\w"
# Any name that is no person's: "hw2_final", a batch, "v3", "group B", "pplab-course".
NOBODYS = rf"(?i)(?:{_WORK_WORD}[ _-]?)+|{BATCH}|v\d+|group[ _-]?\w|pplab(?:-course)?"

_LONGEST_NAME = 200  # characters: room for a real name, but not for a page pasted in its place
_NAMES_REMEMBERED = 10_000  # Each submission's name is compared with every one on the roster.
_FILE_NAME_BYTES = 80  # long enough for a person's name, and well within the limits on a path
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.I)  # No file may have such a name.
_ACCENTS = "[\u0300-\u036f]"  # once they are parted from their letters, as in "e" and "¨" for "ë"


def tidy(name: str) -> str:
    """A name as one line of limited length, with single spaces and accents joined to letters.

    Control characters (Unicode's category Cc) and invalid ones (Cs) count as spaces.
    """
    printable = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in name)
    composed = unicodedata.normalize("NFC", printable)
    return " ".join(composed.split())[:_LONGEST_NAME]


def stem(file: str) -> str:
    """A file's name, tidied and without an ending such as ".zip", ".ipynb" or ".ipynb.txt".

    Other endings stay. If nothing is left, the result is "unnamed".
    """
    without_ending = re.sub(r"(?i)\.(ipynb(\.\w+)?|zip)$", "", file)
    return tidy(without_ending) or "unnamed"


def file_name(name: str) -> str:
    """A name in a form that is safe in a file name: "Zoë O'Neil" gives `Zoë-O-Neil`."""
    spaced = ""
    for character in name:
        is_allowed = is_of_a_word(character) or character == "_"
        spaced += character if is_allowed else " "
    safe = "-".join(spaced.split())
    safe = safe.encode()[:_FILE_NAME_BYTES].decode(errors="ignore")  # The cut may split a letter.
    if not safe:
        return "student"
    if _WINDOWS_DEVICE.fullmatch(safe):
        return f"student-{safe}"
    return safe


def is_nobodys(name: str, sheets: Container[str]) -> bool:
    """Whether a file or a folder is called after the work, as "hw2" and "late" are.

    `sheets` has the names of the course's own notebooks, which are nobody's too.
    """
    return name in sheets or bool(re.fullmatch(NOBODYS, name))


def is_placeholder(name: str) -> bool:
    """Whether a name begins with the manual's "Your Name", as "Your-Name-10" also does."""
    return bool(re.match(r"(?i)\W*your[\W_]?name\b", name))


def names_no_person(name: str, sheets: Container[str]) -> bool:
    """Whether a name says nothing of whose the work is, as with "Your Name" and "hw2".

    `sheets` has the names of the course's own notebooks, which say nothing either.
    """
    return is_placeholder(name) or is_nobodys(name, sheets)


def words(name: str) -> list[str]:
    """The words of a name, without accents, capitals or punctuation.

    >>> words("Ünal, Zoë")
    ['unal', 'zoe']
    """
    decomposed = unicodedata.normalize("NFKD", name.casefold())
    unaccented = re.sub(_ACCENTS, "", decomposed)
    return "".join(c if is_of_a_word(c) else " " for c in unaccented).split()


@lru_cache(maxsize=_NAMES_REMEMBERED)
def squashed(name: str) -> str:
    """The words of a name run together: "Ünal, Zoë" becomes "unalzoe"."""
    return "".join(words(name))


def spellings(name: str) -> set[str]:
    """A name's words run together, starting from each of them, so that "Last, First" is among them.

    >>> sorted(spellings("Ann Able"))
    ['ableann', 'annable']
    """
    name_words = words(name)
    return {"".join(name_words[first:] + name_words[:first]) for first in range(len(name_words))}


def plain_id(id: str) -> str:
    """An id without what may differ between two copies of it.

    That is its capitals, the "#" that Brightspace puts before it, and zeros that a spreadsheet
    drops or adds.

    >>> plain_id("#007"), plain_id("AAble")
    ('7', 'aable')
    """
    plain = tidy(id).casefold().lstrip("#'").removesuffix(".0")
    if plain.isdecimal():
        return plain.lstrip("0") or "0"
    return plain


def is_of_a_word(character: str) -> bool:
    """Whether a character is a letter, a number or a mark, as the vowels of many scripts are."""
    return unicodedata.category(character).startswith(("L", "N", "M"))


def could_be_one(first: str, second: str) -> bool:
    """Whether two names could be one person's, because all the words of one are in the other.

    "Ada Okafor" and "okaforada" could be. An empty name could be anybody's.
    """
    first_in_second = all(word in squashed(second) for word in words(first))
    second_in_first = all(word in squashed(first) for word in words(second))
    return first_in_second or second_in_first


def look_like_two_people(first: str, second: str) -> bool:
    """Whether both names look like full names, and have no word in common.

    "Tom Hill" and "sue_ray" look like two people. "my work" and "my answers" do not.
    """
    first_words = words(first)
    second_words = words(second)
    if len(first_words) < 2 or len(second_words) < 2:
        return False
    only_letters = all(word.isalpha() for word in first_words + second_words)
    return only_letters and set(first_words).isdisjoint(second_words)
