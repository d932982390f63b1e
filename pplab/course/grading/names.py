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
NOBODYS = rf"(?i)(?:{_WORD}[ _-]?)+|v\d+|(?:group|section)[ _-]?\w|pplab(?:-course)?"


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
    letters = unicodedata.normalize("NFKD", name.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def could_be_one(first: str, second: str) -> bool:
    """Whether all the words of one name are in the other, as "Ada Okafor" is in "okaforada"."""

    def within(one: str, other: str) -> bool:
        return all(word in "".join(words(other)) for word in words(one))

    return within(first, second) or within(second, first)
