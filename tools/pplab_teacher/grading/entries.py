"""Files in folders and in zips, listed alike. Nothing is unpacked, and nothing is changed."""

import io
import os
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import IO

from pplab_teacher.grading.limits import ARCHIVE_BYTES, ARCHIVE_DEPTH


class Unreadable(Exception):
    """Its text completes a sentence that begins with the file's name."""


@dataclass(frozen=True)
class Entry:
    parts: tuple[str, ...]  # its path, in which a zip counts as a folder
    size: int
    saved: float
    source: Callable[[], IO[bytes]]
    archive: tuple[str, ...] = ()  # the path of the zip that holds it
    path: Path | None = None  # or its place on disk
    problem: str = ""  # why it cannot be read
    escapes: bool = False  # its stored path leaves its archive

    @property
    def label(self) -> str:
        return "/".join(self.parts)

    @property
    def is_notebook(self) -> bool:
        return ".ipynb" in self.parts[-1].lower()  # downloads become name.ipynb.txt, and so on

    def renamed(self, parts: tuple[str, ...]) -> "Entry":
        return replace(self, parts=parts)

    def read(self) -> bytes:
        if self.problem:
            raise Unreadable(self.problem)
        if self.size > ARCHIVE_BYTES:
            raise Unreadable(f"is larger than the limit of {ARCHIVE_BYTES // 10**6} MB")
        try:
            with self.source() as file:
                return file.read(ARCHIVE_BYTES)
        except Exception as error:  # zipfile has an exception for each kind of damage
            raise Unreadable(f"could not be read ({error})") from None


def entries_of(path: Path) -> Iterator[Entry]:
    """Every file at or under `path`, and inside the zips there. Each path begins with its name."""
    for entry in on_disk(path, (_readable(path.resolve().name if path.is_dir() else path.name),)):
        yield from _opened(entry, ARCHIVE_DEPTH)


def on_disk(path: Path, parts: tuple[str, ...]) -> Iterator[Entry]:
    def opener() -> IO[bytes]:
        return path.open("rb")

    try:
        if path.is_file():
            status = path.stat()
            yield Entry(parts, status.st_size, status.st_mtime, opener, path=path)
        elif path.is_dir() and (len(parts) == 1 or not path.is_symlink()):
            names = [name for name in sorted(os.listdir(path)) if not _is_junk(name)]
            for name in names:
                yield from on_disk(path / name, (*parts, _readable(name)))
            if not names:  # a student who handed in nothing still gets a row
                yield Entry((*parts, ""), 0, 0, io.BytesIO)
    except OSError as error:
        yield Entry((*parts, ""), 0, 0, opener, problem=f"could not be read ({error.strerror})")


def _opened(entry: Entry, depth: int) -> Iterator[Entry]:
    if not entry.parts[-1].lower().endswith(".zip") or entry.escapes:
        yield entry
        return
    try:
        if not depth:
            raise Unreadable("is packed too many zips deep")
        with _zip(entry) as archive:
            members = [info for info in archive.infolist() if not info.is_dir()]
        if not members:
            raise Unreadable("is an empty zip")
    except Exception as error:
        why = str(error) if isinstance(error, Unreadable) else f"is not a readable zip ({error})"
        yield replace(entry, parts=(*entry.parts, ""), problem=why)
        return
    for info in members:
        stored = PureWindowsPath(_member_name(info))  # which reads both kinds of slash
        parts = tuple(part for part in stored.parts if part not in ("..", stored.anchor))
        escapes = len(parts) < len(stored.parts)
        if escapes:  # it belongs to whoever owns the part of its path that is inside
            inside = () if stored.anchor else stored.parts[: stored.parts.index("..")]
            parts = (*inside, "")
        if escapes or (parts and not any(map(_is_junk, parts))):
            member = Entry(
                (*entry.parts, *parts),
                info.file_size,
                _saved(info),
                partial(_member, entry, info),
                archive=entry.parts,
                escapes=escapes,
            )
            yield from _opened(member, depth - 1)


def _zip(entry: Entry) -> zipfile.ZipFile:
    """A zip on disk may be a whole class, so only a zip inside a zip has a limit of its own."""
    return zipfile.ZipFile(entry.path or io.BytesIO(entry.read()))


def _member(entry: Entry, info: zipfile.ZipInfo) -> IO[bytes]:
    with _zip(entry) as archive:
        return archive.open(info)  # which keeps the file open for as long as it needs


def _member_name(info: zipfile.ZipInfo) -> str:
    name = info.filename
    if not info.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return _readable(name)


def _saved(info: zipfile.ZipInfo) -> float:
    try:
        return datetime(*info.date_time).timestamp()
    except ValueError:
        return 0


def _readable(name: str) -> str:
    try:
        name.encode()
    except UnicodeEncodeError:  # a file name in an old code page
        name = os.fsencode(name).decode("cp1252", "replace")
    return unicodedata.normalize("NFC", name)


def _is_junk(name: str) -> bool:
    hidden = name.startswith(".") and not name.startswith(". ")  # a first name may be a dot
    return hidden or name in ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")
