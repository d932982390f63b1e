"""Course platforms put each student's id in the paths of a bulk download. This reads them."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

from pplab_teacher.grading.entries import Entry
from pplab_teacher.grading.manifests import MANIFEST
from pplab_teacher.grading.submitters import Submitter, blackboard_submitter, gradescope_submitters


@dataclass(frozen=True)
class Platform:
    """A course platform: how its downloads name a student's files."""

    name: str
    pattern: str  # matches the prefix that it puts before a file's own name; "." never matches "/"
    id_is_on_rosters: bool = True  # whether a class list or a gradebook may have the same id


# One of the fields that Brightspace joins with " - ": any text that does not have that in it.
FIELD = r"(?:(?! - ).)*"
# People's own names for files can look like Canvas's, with a year for one of its two numbers:
# ada_2026_1201_x, stat_210_2026_x. The next two patterns refuse those.
YEAR = r"(?:19|20)\d\d_"
# The student's id: "1001_".
CANVAS_ID = rf"(?!{YEAR}\d{{1,4}}_)(?P<id>[1-9]\d*)_"
# The upload's number, "4711_". An answer that was typed in, text.html or link.html, has none.
CANVAS_FILE = rf"(?:(?!{YEAR})(?P<upload>[1-9]\d\d+)_|(?=(?:text|link)\.html))"

PLATFORMS = [
    # Ann Able_51001_assignsubmission_file/work.ipynb, with "Participant" if marking is blind
    Platform(
        "Moodle",
        r"(?:Participant|(?P<name>.*?))_(?P<id>\d+)_assignsubmission_[a-z]+_?/?",
        id_is_on_rosters=False,  # Only the assignment's own worksheet has it.
    ),
    # Title_aable_attempt_2026-10-08-21-15-07_work.ipynb, and a receipt that ends in -07.txt
    Platform(
        "Blackboard",
        r"(?P<id>.+?)_attempt_(?P<time>\d{4}(?:-\d\d){5})(?:_|(?=\.txt$))",
    ),
    # 1001-77123 - Ann Able - Oct 8, 2026 915 PM/work.ipynb, or with " - " for the "/"
    Platform(
        "Brightspace",
        rf"(?P<id>\d+)-\d+ - (?P<name>.+?) - (?P<time>{FIELD}\d{{4}}{FIELD})(?:/| - )",
        id_is_on_rosters=False,
    ),
    # submission_9/work.ipynb
    Platform("Gradescope", r"(?P<id>submission_\d+)/"),
    # hw-10-submissions/hw-10-aable/work.ipynb
    Platform(
        "GitHub Classroom",
        r"(?P<slug>.+)-submissions(?:\.zip)?/(?P=slug)-(?P<id>.+)/",
    ),
    # anon_x7Qa_4711_work.ipynb, if marking is blind
    Platform("Canvas", rf"(?P<late>LATE_)?anon_(?P<id>[^\W_]+)_{CANVAS_FILE}"),
    # ableann_LATE_1001_4711_work.ipynb
    Platform("Canvas", rf"(?P<name>[^/A-Z]*?)(?P<late>_LATE)?_{CANVAS_ID}{CANVAS_FILE}"),
]


def _compile_for_paths(pattern: str) -> re.Pattern[str]:
    """Compile a pattern so that a match starts at a "/", and its wildcard "." never matches one."""
    unescaped_dot = r"(?<!\\)\."
    return re.compile("/" + re.sub(unescaped_dot, "[^/]", pattern))


PATTERNS = {platform: _compile_for_paths(platform.pattern) for platform in PLATFORMS}
ROLL = "/submission_metadata.yml"  # in which Gradescope says whose each folder is
# How Blackboard writes a time, and then Brightspace's ways, without their commas.
TIMES = ["%Y-%m-%d-%H-%M-%S"] + [
    f"{date} {clock}"
    for date in ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y")
    for clock in ("%I:%M %p", "%H:%M")
]


@dataclass(frozen=True)
class Upload:
    """One file that one student handed in through a platform."""

    platform: Platform
    id: str
    name: str  # the student's, or "" if the platform does not say
    time: str  # when it was handed in, as the platform writes it, or "" if it does not say
    is_late: bool
    prefix: str  # what the platform put before the file's own name
    entry: Entry  # under its original name, in a folder for its attempt


@dataclass(frozen=True)
class _Match:
    """A file whose path reads as DOWNLOAD/PREFIX ORIGINAL, with a prefix of a platform's shape."""

    entry: Entry
    platform: Platform
    download: str  # the path of the folder that holds the whole class
    prefix: str
    original: str  # the student's own name for the file, which may go on into a folder or zip
    # The rest are read from the prefix, and are "" if it does not have them.
    id: str
    name: str
    time: str
    upload_number: str
    late: str


def uploads_in(paths: Mapping[Entry, str]) -> tuple[list[Upload], set[Entry]]:
    """The uploads to course platforms among these files, and all the files that are a platform's.

    `paths` has each file's path, which is searched from the left for a platform's prefix. If that
    proves to be a look-alike, such as a folder stat_210_101_hw, the search goes on further in.
    """
    rolls = {path: entry for entry, path in paths.items() if path.endswith(ROLL)}
    uploads = []
    platform_files = set(rolls.values())
    search_from = dict.fromkeys(paths, 0)  # for each unsettled file, a position in its path
    while search_from:
        candidates = _possible_downloads(paths, search_from)
        search_from = {}
        for (download, platform), matches in candidates.items():
            roll = rolls.get(download + ROLL)
            believed = _with_ids_of_their_own(matches) if platform == "Canvas" else matches
            if _is_a_download(platform, believed, roll):
                uploads += _uploads_of_download(platform, believed, roll)
                platform_files.update(match.entry for match in believed)
            for match in matches:
                if match.entry not in platform_files:
                    search_from[match.entry] = len(download) + 1
    return uploads, platform_files


def _possible_downloads(
    paths: Mapping[Entry, str], search_from: Mapping[Entry, int]
) -> dict[tuple[str, str], list[_Match]]:
    """The files with a platform's prefix, grouped by the folder before it and the platform's name.

    Only the files in `search_from` are looked at, each from the given position in its path.
    """
    downloads = defaultdict(list)
    for entry, start in search_from.items():
        if match := _leftmost_match(entry, paths[entry], start):
            downloads[match.download, match.platform.name].append(match)
    return downloads


def _leftmost_match(entry: Entry, path: str, start: int) -> _Match | None:
    """The first platform's prefix in a file's path from position `start` on, or None.

    If several platforms' patterns match at the same place, the one that is listed first wins.
    """
    found = {}
    for platform, pattern in PATTERNS.items():
        if prefix := pattern.search(path, start):
            found[platform] = prefix
    if not found:
        return None
    platform = min(found, key=lambda platform: found[platform].start())
    prefix = found[platform]
    fields = prefix.groupdict(default="")
    return _Match(
        entry,
        platform,
        download=path[: prefix.start()],
        prefix=prefix[0].removeprefix("/"),
        original=path[prefix.end() :],
        id=fields["id"],
        name=fields.get("name", ""),
        time=fields.get("time", ""),
        upload_number=fields.get("upload", ""),
        late=fields.get("late", ""),
    )


def _is_a_download(platform: str, matches: Sequence[_Match], roll: Entry | None) -> bool:
    """Whether the matches in one folder are truly a platform's download, and not look-alikes.

    A student's data, run_12_345_a.csv, or a class's folder, stat_210_101_hw, may have a name of the
    same shape. `roll` is Gradescope's list of submitters, if the folder has one.
    """
    if not any(match.entry.is_notebook for match in matches):
        return False
    if platform == "Gradescope":
        return roll is not None
    ids = {match.id for match in matches}
    if platform == "Canvas" and len(ids) == 1:
        return any(_shows_a_single_submission(match.original) for match in matches)
    return True


def _shows_a_single_submission(original: str) -> bool:
    """Whether an uploaded file's own path is that of a loose file, or of a zip's manifest.

    "work.ipynb" and "ann.zip/manifest.json" are. "hw/ann.ipynb" may lie in a whole class's folder.
    """
    parts = original.split("/")
    return len(parts) == 1 or parts[1:] == [MANIFEST]


def _uploads_of_download(
    platform: str, matches: Sequence[_Match], roll: Entry | None
) -> list[Upload]:
    """An upload for each file in one download. A group's file gives one for each of its members."""
    submitters = _submitters_by_id(platform, matches, roll)
    uploads = []
    for match in matches:
        for submitter in submitters[match.id]:
            uploads.append(_upload(match, submitter))
    return uploads


def _submitters_by_id(
    platform: str, matches: Sequence[_Match], roll: Entry | None
) -> dict[str, list[Submitter]]:
    """The students who stand behind each id in the paths of one download. A group has several.

    Blackboard names them in its receipts, Gradescope in its `roll`, and the rest in the path.
    """
    if platform == "Blackboard":
        receipts = {match.id: match.entry for match in matches if match.original == ".txt"}
        ids = {match.id for match in matches}
        return {id: [blackboard_submitter(id, receipts.get(id))] for id in ids}
    if platform == "Gradescope" and roll:
        return gradescope_submitters([match.id for match in matches], roll)
    return {match.id: [Submitter(match.id, match.name)] for match in matches}


def _upload(match: _Match, submitter: Submitter) -> Upload:
    """A matched file as one student's upload, with its path changed to DOWNLOAD/ATTEMPT/ORIGINAL.

    A student whose id the platform was never told gets one such as "submission_9 Ann Able", which
    is not to be looked for in any column of a roster.
    """
    platform = match.platform
    id = submitter.id
    if not id:
        id = f"{match.id} {submitter.name}".strip()
        platform = replace(platform, id_is_on_rosters=False)
    download_folder = match.download.split("/")[-1]
    attempt_folder = f"{id} {match.time}".strip()
    entry = match.entry.renamed((download_folder, attempt_folder, *match.original.split("/")))
    return Upload(platform, id, submitter.name, match.time, bool(match.late), match.prefix, entry)


def timestamp(text: str) -> float | None:
    """The time in a platform's prefix as a timestamp, or None if it is in no known format."""
    # Brightspace has "915 PM" or "2115" for a quarter past nine.
    with_colon = re.sub(r"(?<=\d{4} )(\d\d?)(\d\d)\b", r"\1:\2", text.replace(",", ""))
    for time_format in TIMES:
        with suppress(ValueError):
            return datetime.strptime(with_colon, time_format).timestamp()
    return None


def _with_ids_of_their_own(matches: Sequence[_Match]) -> list[_Match]:
    """The files that look like Canvas's, without those whose id seems to be several students'.

    In a true download an id has one name, and an upload's number one file. The pair ann_210_555_hw
    and bob_210_777_hw breaks the first rule, and stat_210_101_ann and stat_210_101_bob the second.
    """
    shared_ids = set()
    first_with_id: dict[str, _Match] = {}
    first_of_upload: dict[tuple[str, str], _Match] = {}
    for match in matches:
        if first_with_id.setdefault(match.id, match).name != match.name:
            shared_ids.add(match.id)
        if match.upload_number:
            earlier = first_of_upload.setdefault((match.id, match.upload_number), match)
            if _uploaded_name(earlier) != _uploaded_name(match):
                shared_ids.add(match.id)
    return [match for match in matches if match.id not in shared_ids]


def _uploaded_name(match: _Match) -> str:
    """The name of what was uploaded: "work" for both work.zip/a.ipynb and work/a.ipynb."""
    return match.original.split("/")[0].removesuffix(".zip")
