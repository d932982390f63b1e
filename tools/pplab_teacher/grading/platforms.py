"""Course platforms put each student's id in the paths of a bulk download. This reads them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

import yaml

from pplab_teacher.grading.entries import Entry, Unreadable
from pplab_teacher.grading.manifests import MANIFEST


@dataclass(frozen=True)
class Platform:
    name: str
    pattern: str  # what it puts before a file's own name, where a "." stops at a "/"
    id_columns: tuple[str, ...]  # where a class list may have the same id, the likeliest first


FIELD = r"(?:(?! - ).)*"  # of those that Brightspace joins with " - "
YEAR = r"(?:19|20)\d\d_"  # people put these in names too: ada_2026_1201_x, stat_210_2026_x
CANVAS_ID = rf"(?!{YEAR}\d{{1,4}}_)(?P<id>[1-9]\d*)_"
CANVAS_FILE = rf"(?:(?!{YEAR})(?P<upload>[1-9]\d\d+)_|(?=(?:text|link)\.html))"
PLATFORMS = [
    Platform(
        "Moodle",
        r"(?:Participant|(?P<name>.*?))_(?P<id>\d+)_assignsubmission_[a-z]+_?/?",
        ("participant",),
    ),
    Platform(
        "Blackboard",
        r"(?P<id>.+?)_attempt_(?P<time>\d{4}(?:-\d\d){5})(?:_|(?=\.txt$))",
        ("username", "id"),
    ),
    Platform(
        "Brightspace",
        rf"(?P<id>\d+)-\d+ - (?P<name>.+?) - (?P<time>{FIELD}\d{{4}}{FIELD})(?:/| - )",
        (),  # its gradebook has other ids
    ),
    Platform(
        "Gradescope",
        r"(?P<id>submission_\d+)/",
        ("sid", "student id", "sis user id", "id number", "orgdefinedid", "id"),
    ),
    Platform(
        "GitHub Classroom",
        r"(?P<slug>.+)-submissions(?:\.zip)?/(?P=slug)-(?P<id>.+)/",
        ("github_username", "github", "login", "username", "id"),
    ),
    Platform("Canvas", rf"(?:LATE_)?anon_(?P<id>[^\W_]+)_{CANVAS_FILE}", ("id",)),
    Platform("Canvas", rf"(?P<name>[^/A-Z]*?)(?:_LATE)?_{CANVAS_ID}{CANVAS_FILE}", ("id",)),
]
PATTERNS = {p: re.compile("/" + re.sub(r"(?<!\\)\.", "[^/]", p.pattern)) for p in PLATFORMS}
ROLL = "/submission_metadata.yml"  # in which Gradescope says whose each folder is
TIMES = ["%Y-%m-%d-%H-%M-%S", "%b %d, %Y %I:%M %p", "%d %B, %Y %I:%M %p", "%d %B %Y %I:%M %p"]


@dataclass(frozen=True)
class Upload:
    platform: Platform
    id: str
    name: str  # empty if the platform does not say
    time: float | None
    entry: Entry  # under its original name, in a folder for its attempt


@dataclass(frozen=True)
class _Match:
    entry: Entry
    platform: Platform
    fields: dict[str, str]
    download: str  # the path of the folder that holds the whole class
    original: str


def uploads_in(paths: Mapping[Entry, str]) -> tuple[list[Upload], set[Entry]]:
    """What the platforms' patterns find among these files, and the files that it accounts for."""
    rolls = {path: entry for entry, path in paths.items() if path.endswith(ROLL)}
    uploads, used = [], set()
    pending = dict.fromkeys(paths, 0)  # where in each path to look on from
    while pending:
        downloads = defaultdict(list)
        for entry, start in pending.items():
            if match := _outermost_match(paths[entry], start, entry):
                downloads[match.download, match.platform.name].append(match)
        pending = {}
        for (download, platform), matches in downloads.items():
            roll = rolls.get(download + ROLL)
            if not _is_a_download(platform, matches, roll):
                pending |= {match.entry: len(download) + 1 for match in matches}
                continue
            people = _people(platform, matches, roll)
            for match in matches:
                uploads += [_upload(match, *person) for person in people[match.fields["id"]]]
                used.add(match.entry)
    return uploads, used | set(rolls.values())


def _is_a_download(platform: str, matches: Sequence[_Match], roll: Entry | None) -> bool:
    """A student's data, or a folder that holds a class, may have a name of the same shape."""
    if not any(match.entry.is_notebook for match in matches):
        return False
    if platform == "Gradescope":
        return roll is not None
    if platform == "Canvas" and len({match.fields["id"] for match in matches}) == 1:
        return any("/" not in m.original.removesuffix(f"/{MANIFEST}") for m in matches)
    return True


def _outermost_match(path: str, start: int, entry: Entry) -> _Match | None:
    found = {platform: pattern.search(path, start) for platform, pattern in PATTERNS.items()}
    matches = [(platform, match) for platform, match in found.items() if match]
    if not matches:
        return None
    platform, match = min(matches, key=lambda pair: pair[1].start())
    return _Match(entry, platform, match.groupdict(""), path[: match.start()], path[match.end() :])


def _upload(match: _Match, id: str, name: str) -> Upload:
    platform, when = match.platform, match.fields.get("time", "")
    if not id:  # a submitter whose id the platform was never told
        platform, id = replace(platform, id_columns=()), f"{match.fields['id']} {name}".strip()
    attempt = (match.download.rpartition("/")[2], f"{id} {when}".strip())
    entry = match.entry.renamed((*attempt, *match.original.split("/")))
    return Upload(platform, id, name, _time(when), entry)


def _time(text: str) -> float | None:
    with_colon = re.sub(r"(?<=\d)(\d\d [AP]M)", r":\1", text)  # Brightspace writes 915 PM
    for spelling in TIMES:
        with suppress(ValueError):
            return datetime.strptime(with_colon, spelling).timestamp()
    return None


def _people(
    platform: str, matches: Sequence[_Match], roll: Entry | None
) -> dict[str, list[tuple[str, str]]]:
    """The (id, name) of whoever stands behind each id in the paths. A group has several."""
    if platform == "Blackboard":
        return {stem: [person] for stem, person in _blackboard_people(matches)}
    if platform == "Gradescope" and roll:
        return _gradescope_people(matches, roll)
    if platform == "Canvas":
        _require_canvas(matches)
    return {m.fields["id"]: [(m.fields["id"], m.fields.get("name", ""))] for m in matches}


def _blackboard_people(matches: Sequence[_Match]) -> Iterator[tuple[str, tuple[str, str]]]:
    """Its paths have TITLE_USERNAME, and either may hold a "_". The receipt settles that."""
    receipts = {m.fields["id"]: m.entry for m in matches if m.original == ".txt"}
    for stem in {match.fields["id"] for match in matches}:
        text = _text(receipts[stem]) if stem in receipts else ""
        if named := re.match(r"[^:\n]*: *(.*?) *\(([^()\n]+)\)\s*$", text, re.M):
            yield stem, (named[2], named[1])
        elif stem.count("_") == 1:
            yield stem, (stem.partition("_")[2], "")
        else:
            raise ValueError(
                f"in the Blackboard files that begin {stem!r}, the username cannot be told from "
                "the title. Grade the download whole, with the .txt file of each attempt."
            )


def _gradescope_people(matches: Sequence[_Match], roll: Entry) -> dict[str, list[tuple[str, str]]]:
    people = {match.fields["id"]: [("", "")] for match in matches}
    try:
        text = re.sub(r"(?m)(:sid:) *(null|~) *$", r"\1", _text(roll))
        listed = yaml.load(text, yaml.BaseLoader)  # which reads only text, zeros and all
        for folder in people.keys() & listed.keys():
            submitters = listed[folder][":submitters"]
            named = [(one.get(":sid", ""), one.get(":name", "")) for one in submitters]
            people[folder] = named or people[folder]
    except (yaml.YAMLError, AttributeError, KeyError, TypeError) as error:
        raise ValueError(f"{roll.label} does not list the submitters ({error!r}).") from None
    return people


def _require_canvas(matches: Sequence[_Match]) -> None:
    """Other names can have this shape. In Canvas's, an id has one name, and an upload one file."""
    seen: dict[tuple[str, str], tuple[str, _Match]] = {}
    for match in matches:
        id, upload = match.fields["id"], match.fields["upload"]
        facts = {(id, "name"): match.fields.get("name", "")}
        if upload:
            facts[id, upload] = match.original.split("/")[0].removesuffix(".zip")
        for key, fact in facts.items():
            earlier, other = seen.setdefault(key, (fact, match))
            if earlier != fact:
                raise ValueError(
                    f"{other.entry.label} and {match.entry.label} look like Canvas's files for "
                    f"one id, {id}, and like two students' files. If they are two students', put "
                    "- in place of _ in such names. If they are one's, put them in two folders."
                )


def _text(entry: Entry) -> str:
    try:
        return entry.read().decode("utf-8-sig", "replace")
    except Unreadable:
        return ""
