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

_UTF8_FLAG = 0x800  # the bit by which a zip says that a member's name is in UTF-8


class Unreadable(Exception):
    """A file cannot be read. The text completes a sentence that begins with the file's name."""


@dataclass(frozen=True)
class Entry:
    """One file, on disk or inside a zip, which is read only when it is needed.

    An entry whose last part is "", as in ("class", "ada", ""), is a stand-in and no real file. It
    records an empty folder, a folder or zip that cannot be read, or a path that leaves its zip.
    """

    parts: tuple[str, ...]  # its path, in which a zip counts as a folder
    size: int  # in bytes, unpacked
    saved: float  # when, as a timestamp
    source: Callable[[], IO[bytes]]  # opens it
    archive: tuple[str, ...] = ()  # the path of the zip that holds it
    path: Path | None = None  # or its place on disk
    problem: str = ""  # why it cannot be read
    escapes: bool = False  # its stored path leaves its archive

    @property
    def label(self) -> str:
        """The file's path as messages show it, such as "class.zip/ada/work.ipynb"."""
        return "/".join(self.parts)

    @property
    def is_notebook(self) -> bool:
        """Whether the file's name has ".ipynb" in it. A download may be called a.ipynb.txt."""
        return ".ipynb" in self.parts[-1].lower()

    def renamed(self, parts: tuple[str, ...]) -> "Entry":
        """An entry for the same file under another path. Nothing changes on disk."""
        return replace(self, parts=parts)

    def read(self) -> bytes:
        """The file's content. Raises `Unreadable` if it is damaged or too large."""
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
    """Every file at or under `path`, with each zip replaced by the files inside it.

    Each entry's parts begin with the name of `path` itself.
    """
    name = path.resolve().name if path.is_dir() else path.name  # a folder may be given as "."
    for entry in on_disk(path, (_clean_name(name),)):
        yield from _with_zips_opened(entry, ARCHIVE_DEPTH)


def on_disk(path: Path, parts: tuple[str, ...]) -> Iterator[Entry]:
    """Every file at or under `path`, except junk such as hidden files. Zips are not opened.

    `parts` is what to call `path` in the entries. A folder that is empty or cannot be read gives
    one stand-in entry, whose last part is "". A link to a folder is followed only at the top.
    """

    def opener() -> IO[bytes]:
        return path.open("rb")

    is_top = len(parts) == 1
    try:
        if path.is_file():
            status = path.stat()
            yield Entry(parts, status.st_size, status.st_mtime, opener, path=path)
        elif path.is_dir() and (is_top or not path.is_symlink()):
            names = [name for name in sorted(os.listdir(path)) if not _is_junk(name)]
            for name in names:
                yield from on_disk(path / name, (*parts, _clean_name(name)))
            if not names:  # a student who handed in nothing still gets a row
                yield Entry((*parts, ""), size=0, saved=0, source=io.BytesIO)
    except OSError as error:
        problem = f"could not be read ({error.strerror})"
        yield Entry((*parts, ""), size=0, saved=0, source=opener, problem=problem)


def _with_zips_opened(entry: Entry, levels_left: int) -> Iterator[Entry]:
    """The files inside this entry if it is a zip, and otherwise the entry itself.

    Zips inside it are opened too, to `levels_left` levels in all. A zip that lies deeper, is empty
    or is damaged gives one stand-in entry, whose `problem` says so.
    """
    if not entry.parts[-1].lower().endswith(".zip"):
        yield entry
        return
    try:
        if levels_left == 0:
            raise Unreadable("is packed too many zips deep")
        listing = _list_zip(entry)
    except Unreadable as error:
        yield replace(entry, parts=(*entry.parts, ""), problem=str(error))
        return
    for info in listing:
        member = _member_entry(entry, info)
        if member is not None:
            yield from _with_zips_opened(member, levels_left - 1)


def _list_zip(zipped: Entry) -> list[zipfile.ZipInfo]:
    """The files that a zip lists. Raises `Unreadable` if it is damaged or has none."""
    try:
        with _open_zip(zipped) as archive:
            listing = [info for info in archive.infolist() if not info.is_dir()]
    except Unreadable:
        raise
    except Exception as error:  # zipfile has an exception for each kind of damage
        raise Unreadable(f"is not a readable zip ({error})") from None
    if not listing:
        raise Unreadable("is an empty zip")
    return listing


def _member_entry(zipped: Entry, info: zipfile.ZipInfo) -> Entry | None:
    """The entry for one file in a zip, or None if the file is junk.

    A path that could leave the zip, such as "bo/../../x.py" or "/etc/x", gives a stand-in that is
    marked `escapes`. It lies in the folder before the first "..", so that only bo is refused.
    """
    stored = PureWindowsPath(_member_name(info))  # which reads both kinds of slash
    is_absolute = bool(stored.anchor)
    goes_up = ".." in stored.parts
    parts: tuple[str, ...]
    if is_absolute:
        parts = ("",)
    elif goes_up:
        folder = stored.parts[: stored.parts.index("..")]
        parts = (*folder, "")
    else:
        parts = stored.parts
        if not parts or any(_is_junk(part) for part in parts):
            return None
    return Entry(
        (*zipped.parts, *parts),
        size=info.file_size,
        saved=_member_time(info),
        source=partial(_open_member, zipped, info),
        archive=zipped.parts,
        escapes=is_absolute or goes_up,
    )


def _open_zip(zipped: Entry) -> zipfile.ZipFile:
    """Open a zip that lies on disk or inside another zip.

    One on disk may hold a whole class, so only an inner zip is held to the limit on a file's size.
    """
    if zipped.path is not None:
        return zipfile.ZipFile(zipped.path)
    return zipfile.ZipFile(io.BytesIO(zipped.read()))


def _open_member(zipped: Entry, info: zipfile.ZipInfo) -> IO[bytes]:
    """Open one file in a zip for reading."""
    with _open_zip(zipped) as archive:
        return archive.open(info)  # which keeps the zip's file open for as long as it needs


def _member_name(info: zipfile.ZipInfo) -> str:
    """The path of a file in a zip, with its accents read rightly.

    macOS writes names in UTF-8 without saying so, and zipfile then reads them as code page 437.
    """
    name = info.filename
    if not info.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return _clean_name(name)


def _member_time(info: zipfile.ZipInfo) -> float:
    """When a file in a zip was saved, as a timestamp, or 0 if its date is impossible."""
    try:
        return datetime(*info.date_time).timestamp()
    except ValueError:
        return 0


def _clean_name(name: str) -> str:
    """A file's name as valid Unicode, with each accent joined to its letter.

    A name that is not valid is taken to be in Windows's old Western European code page.
    """
    try:
        name.encode()
    except UnicodeEncodeError:
        name = os.fsencode(name).decode("cp1252", "replace")
    return unicodedata.normalize("NFC", name)


def _is_junk(name: str) -> bool:
    """Whether a file or folder is hidden, or was left by an operating system or by Python.

    ". Mononym" is not hidden: a platform may have a dot for a student's first name.
    """
    hidden = name.startswith(".") and not name.startswith(". ")
    return hidden or name in ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")
