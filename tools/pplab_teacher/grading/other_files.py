"""Making copies of a student's other files that the marking pages can link to.

A browser runs a web page or a drawing that is opened, so no such file is copied under its own name.
"""

import hashlib
from collections.abc import Container, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from pplab_teacher.grading.entries import Entry, Unreadable
from pplab_teacher.grading.notebooks import Cell, lift_pictures, read_cells
from pplab_teacher.grading.pages import render
from pplab_teacher.grading.person_names import file_name
from pplab_teacher.grading.showing import Showing
from pplab_teacher.grading.spreadsheets import replace_file
from pplab_teacher.sheets import names_asked

PICTURES = {".avif", ".bmp", ".gif", ".jfif", ".jpeg", ".jpg", ".png", ".tif", ".tiff", ".webp"}
# The kinds of file that keep their ending. Any other gets ".txt" after it, and so opens as text.
HARMLESS = {
    *PICTURES,
    *(".doc", ".docx", ".heic", ".heif", ".odt", ".pages", ".pdf", ".rtf", ".txt"),
    *(".numbers", ".odp", ".ods", ".ppt", ".pptx", ".xls", ".xlsx"),
    *(".7z", ".gz", ".mov", ".mp4", ".rar", ".tar", ".tgz"),
}
WEB_PAGES = {".htm", ".html"}  # such as what a student typed into the platform's own box
DIGITS = 8  # of a file's hash, which tell it from the student's other files of the same name


@dataclass(frozen=True)
class OtherFile:
    """A file that a student handed in beside their sheet."""

    name: str
    link: str  # to its copy, from a marking page. It is "" if the file cannot be read.
    shown: str  # the HTML that shows it if it is a picture, or that says why it cannot be read
    could_be_an_answer: bool


def copy_other_files(
    entries: Sequence[Entry], folder: str, showing: Showing, given: Container[str]
) -> list[OtherFile]:
    """Copy these files of one student's into `folder`, beside the marking pages, each once.

    `showing` has shown the student's cells already. `given` has the sources of the cells of the
    blank sheets: a notebook with nothing but those is left out.
    """
    copies: dict[str, OtherFile] = {}
    for entry in entries:
        name = entry.parts[-1]
        try:
            copy = _copy(entry, folder, showing, given)
        except Unreadable as why:
            notice = showing.typesetter({}, ()).notice(f"{name} {why}")
            copy = OtherFile(name, link="", shown=notice, could_be_an_answer=True)
        if copy is not None:
            copies.setdefault(copy.link or name, copy)
    return list(copies.values())


def _copy(entry: Entry, folder: str, showing: Showing, given: Container[str]) -> OtherFile | None:
    """Copy one file, unless it is a blank sheet. Raises Unreadable if it cannot be read."""
    name = entry.parts[-1]
    ending = PurePosixPath(name).suffix.lower()
    content = entry.read()
    digest = hashlib.sha256(content).hexdigest()[:DIGITS]
    link = f"{folder}/{digest}-{file_name(PurePosixPath(name).stem)}"

    if cells := _cells_if_a_notebook(entry):
        own_cells = [cell for cell in cells if cell.source not in given]
        if not own_cells:
            return None
        body = "\n".join(showing.cell(cell, entry.parts[:-1]) for cell in own_cells)
        _save_page(f"{link}.html", name, body, showing)
        is_a_sheet = bool(names_asked(cell.source for cell in cells))
        return OtherFile(name, f"{link}.html", "", could_be_an_answer=not is_a_sheet)

    if ending in WEB_PAGES:
        text, pasted = lift_pictures(_as_text(content))
        body = showing.typesetter(pasted, entry.parts[:-1]).web_page(text)
        _save_page(f"{link}.html", name, body, showing)
        return OtherFile(name, f"{link}.html", "", could_be_an_answer=True)

    link += ending if ending in HARMLESS else f".{file_name(ending or 'file')}.txt"
    if not (showing.gallery.pages / link).exists():
        _save(link, content, showing)
    is_shown_already = entry in showing.files_shown
    shown = ""
    if (ending in PICTURES or ending == ".svg") and not is_shown_already:
        shown = showing.typesetter({}, ()).picture_of(name, content)
    return OtherFile(name, link, shown, could_be_an_answer=not is_shown_already)


def _cells_if_a_notebook(entry: Entry) -> list[Cell]:
    """The cells of a notebook that are not empty. Another file, or one cut short, has none."""
    if not entry.is_notebook:
        return []
    try:
        return [cell for cell in read_cells(entry) if cell.source.strip()]
    except Unreadable:
        return []


def _as_text(content: bytes) -> str:
    """A web page's text, which is in UTF-8 unless Word has saved it."""
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _save_page(link: str, name: str, body: str, showing: Showing) -> None:
    """Save a page of our own, which shows the cleaned HTML `body` of the file called `name`."""
    page = showing.gallery.embed(render("file.html", name=name, content=body))
    _save(link, page.encode(errors="replace"), showing)


def _save(link: str, content: bytes, showing: Showing) -> None:
    """Write the file that a marking page reaches by this link."""
    path = showing.gallery.pages / link
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_file(path, content)
