"""`pplab start`: copying the course out of the installed package, and keeping it up to date.

The folder's record holds a fingerprint of each version of each file that the course has given it.
A file that matches none of them is the student's work.
"""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat

from pplab import __version__
from pplab_checker.loading import installed_course
from pplab_teacher.sheets import fingerprint

CONTENTS = ["notebooks/*.ipynb", "exercises/*.ipynb", "docs/summary.md"]
RECORD = ".pplab.json"
FIRST_RECORD = Path(__file__).parent / "first_record.json"  # for version 0.1.0, which kept none


@dataclass
class Copied:
    added: list[str] = field(default_factory=list)
    differing: list[str] = field(default_factory=list)  # kept, though not as installed
    yours: list[str] = field(default_factory=list)  # those of them that the student changed
    offered: dict[str, str] = field(default_factory=dict)  # those that the course changed: new file
    solutions: bool = True


def copy_course(folder: Path, *, solutions: bool | None = None) -> Copied:
    """Add the files that `folder` lacks, and new versions beside the old. No file is touched.

    Without `solutions`, the folder's last choice holds.
    """
    root, record = installed_course(), _read_record(folder)
    if folder.resolve() == root.resolve():
        return Copied()
    if solutions is not None:
        record["solutions"] = solutions
    copied = Copied(solutions=record["solutions"])
    patterns = [*CONTENTS, "solutions/*.ipynb"] if copied.solutions else CONTENTS
    for pattern in patterns:
        for source in sorted(root.glob(pattern)):
            name = source.relative_to(root).as_posix()
            _copy(source, folder, name, record["files"].setdefault(name, []), copied)
    (folder / RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")
    return copied


def _copy(source: Path, folder: Path, name: str, given: list[str], copied: Copied) -> None:
    """`given` holds the fingerprints that this file has had in the course."""
    target, installed = folder / name, _fingerprint(source)
    if _add(source, target):
        copied.added.append(name)
    elif (present := _fingerprint(target)) != installed:
        copied.differing.append(name)
        if present not in given:
            copied.yours.append(name)
        if installed not in given:
            copied.offered[name] = _offer(source, target).name
    if installed not in given:
        given.append(installed)


def _offer(source: Path, target: Path) -> Path:
    offer = target.with_stem(f"{target.stem}-{__version__}")
    while not _add(source, offer) and _fingerprint(offer) != _fingerprint(source):
        offer = offer.with_stem(f"{offer.stem}-new")
    return offer


def _add(source: Path, target: Path) -> bool:
    """Whether there was room for it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with target.open("xb") as new:
            new.write(source.read_bytes())
    except FileExistsError:
        return False
    return True


def _fingerprint(path: Path) -> str:
    try:
        if path.suffix == ".ipynb":
            return fingerprint(nbformat.v4.to_notebook_json(json.loads(path.read_bytes())))
        return hashlib.sha256(path.read_text(encoding="utf-8").encode()).hexdigest()[:16]
    except Exception:  # whatever this file is, the course did not give it
        return ""


def _read_record(folder: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads((folder / RECORD).read_bytes())
        return {"solutions": bool(record["solutions"]), "files": dict(record["files"])}
    if not (folder / "notebooks" / "index.ipynb").exists():
        return {"solutions": True, "files": {}}
    files = json.loads(FIRST_RECORD.read_bytes())
    return {"solutions": (folder / "solutions").exists(), "files": files}
