"""Showing a notebook's cells as their author saw them, with the pictures that they point to."""

import posixpath
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from pplab_teacher.grading.entries import Entry, Unreadable, on_disk
from pplab_teacher.grading.notebooks import Cell, attachments_of, lift_pictures
from pplab_teacher.grading.pictures import Gallery
from pplab_teacher.grading.typesetting import Typesetter, decode
from pplab_teacher.grading.written_answers import Excerpt
from pplab_teacher.masters import Question


class Showing:
    """Sets one person's work as HTML. `files` are those in which its pictures are looked for."""

    def __init__(self, gallery: Gallery, files: Sequence[Entry]) -> None:
        self.gallery = gallery
        self._files = files
        self.files_shown: set[Entry] = set()  # those that a text has shown as its pictures
        self.left_out: list[str] = []  # what could not be shown, and why

    def excerpt(self, excerpt: Excerpt) -> str:
        """The HTML for what a student put into a cell, with what that printed and drew."""
        run = excerpt.run
        figures = run.figures[excerpt.cell.number]
        return self.cell(excerpt.cell, run.entry.parts[:-1], excerpt.printed, figures)

    def cell(
        self, cell: Cell, folder: tuple[str, ...], printed: str = "", figures: Sequence[str] = ()
    ) -> str:
        """The HTML for a cell of a notebook that lies in `folder`. `figures` are in base 64."""
        if not cell.is_code:
            return self._text_cell(cell, folder)
        pictures = {f"figure {number}": figure for number, figure in enumerate(figures, start=1)}
        has_lost_pictures = len(cell.saved_pictures) > len(figures)
        saved = cell.saved_pictures if has_lost_pictures else []
        saved_pictures = {f"output {number}": each for number, each in enumerate(saved, start=1)}

        typesetter = self.typesetter(pictures | saved_pictures, folder)
        parts = [typesetter.code(cell.source.strip("\n"))]
        if printed.strip():
            parts.append(f'<div class="output">{typesetter.code(printed.strip())}</div>')
        parts += [typesetter.picture(f"attachment:{name}") for name in pictures]
        if saved_pictures or cell.saved_texts:
            parts.append("<p><small>Its output, as it was saved in the notebook:</small></p>")
        parts += [typesetter.picture(f"attachment:{name}") for name in saved_pictures]
        parts += [typesetter.markdown(text) for text in cell.saved_texts]
        return "\n".join(parts)

    def _text_cell(self, cell: Cell, folder: tuple[str, ...]) -> str:
        """The HTML for a text cell. A pasted picture comes at its end if the text has lost it."""
        typesetter = self.typesetter(cell.attachments, folder)
        parts = [typesetter.markdown(cell.source)]
        for name in cell.attachments:
            if f"attachment:{name}" not in typesetter.addresses:
                parts.append(typesetter.picture(f"attachment:{name}"))
        return "\n".join(parts)

    def typesetter(self, attachments: Mapping[str, str], folder: tuple[str, ...]) -> Typesetter:
        """A typesetter for a text that has these pictures attached, and lies in this folder."""
        return Typesetter(self.gallery, partial(self._find, attachments, folder), self.left_out)

    def _find(self, attachments: Mapping[str, str], folder: tuple[str, ...], address: str) -> bytes:
        """The content of the picture at an address. Raises Unreadable if there is none.

        A platform may have put all the files in one folder, so a file's name alone will do.
        """
        if address.startswith("attachment:"):
            name = address.removeprefix("attachment:")
            if name not in attachments:
                raise Unreadable("is missing from the notebook")
            return decode(attachments[name])

        path = posixpath.normpath(posixpath.join(*folder, address.replace("\\", "/")))
        name = posixpath.basename(path).casefold()
        at_path = [entry for entry in self._files if entry.label == path]
        of_name = [entry for entry in self._files if entry.parts[-1].casefold() == name]
        if not name or not of_name:
            raise Unreadable("is not among the files that were handed in")
        entry = (at_path or of_name)[-1]
        self.files_shown.add(entry)
        return entry.read()


def model_answer(question: Question, gallery: Gallery) -> str:
    """The HTML for the teacher's own answer to a question."""
    master = question.master
    showing = Showing(gallery, list(on_disk(master.path.parent, ("solutions",))))
    if question.figure:
        cell = Cell(number=0, source=question.model, is_code=True)
        return showing.cell(cell, ("solutions",), figures=[question.figure])

    own_id = question.cells[question.place].id
    (in_master,) = (each for each in master.notebook.cells if each.id == own_id)
    text, pasted = lift_pictures(question.model)
    typesetter = showing.typesetter(attachments_of(in_master) | pasted, ("solutions",))
    return typesetter.markdown(text)


def comment_setter(out: Path, gallery: Gallery) -> Callable[[str], str]:
    """A function that gives the HTML for a teacher's comment, whose pictures lie in `out`."""
    files = [
        entry for path in out.iterdir() if path.is_file() for entry in on_disk(path, (path.name,))
    ]
    return Showing(gallery, files).typesetter({}, ()).comment
