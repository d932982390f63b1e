"""The names of people, and of files that may be called after them."""

import re
import unicodedata
from collections.abc import Container

_NUMBER = r"s?(?:[ _-]?\d\d?)?"
_PART = "exercise|homework|hw|lesson|part|sheet|week"
_WHOLE = "assignment|bulk|download|export|late|notebook|poisson|solution|submission|untitled"
_VERSION = "attempt|backup|copy|draft|final|new|old|version"
_WORD = rf"(?:{_PART}|{_WHOLE}|{_VERSION}){_NUMBER}"
PART = rf"(?:{_PART}){_NUMBER}"  # of one student's work
BATCH = (
    r"late|e-?mail(?:ed|s)?|extensions?|resubmissions?|submissions|section[ _-]?\w"  # of a class
)
NOBODYS = rf"(?i)(?:{_WORD}[ _-]?)+|{BATCH}|v\d+|group[ _-]?\w|pplab(?:-course)?"


def tidy(name: str) -> str:
    printable = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in name)
    return " ".join(unicodedata.normalize("NFC", "".join(printable)).split())[:200]


def stem(file: str) -> str:
    return tidy(re.sub(r"(?i)\.(ipynb(\.\w+)?|zip)$", "", file)) or "unnamed"


def is_nobodys(name: str, sheets: Container[str]) -> bool:
    """Whether a file or a folder is called after the work, as "hw2" and "late" are."""
    return name in sheets or bool(re.fullmatch(NOBODYS, name))


def is_placeholder(name: str) -> bool:
    """Whether it is the manual's "Your Name", or a file that is called after that."""
    return bool(re.match(r"(?i)\W*your[\W_]?name\b", name))


def words(name: str) -> list[str]:
    """Without accents, capitals or punctuation."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
    return "".join(c if is_of_a_word(c) else " " for c in bare).split()


def is_of_a_word(character: str) -> bool:
    """A letter, a digit or a mark, as the vowels of many scripts are."""
    return unicodedata.category(character)[0] in "LNM"


def could_be_one(first: str, second: str) -> bool:
    """Whether all the words of one name are in the other, as "Ada Okafor" is in "okaforada"."""

    def within(one: str, other: str) -> bool:
        return all(word in "".join(words(other)) for word in words(one))

    return within(first, second) or within(second, first)


def look_like_two_people(first: str, second: str) -> bool:
    """As "Tom Hill" and "sue_ray" do, and "my work" and "my answers" do not."""
    one, other = words(first), words(second)
    full_names = len(one) > 1 and len(other) > 1 and "".join(one + other).isalpha()
    return full_names and not set(one) & set(other)
