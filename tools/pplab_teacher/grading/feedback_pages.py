"""Each student's feedback page, and feedback.zip, in which a platform takes them all back."""

import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath

from pplab_teacher.grading.assignment import sheets_of_student
from pplab_teacher.grading.pages import render
from pplab_teacher.grading.person_names import file_name
from pplab_teacher.grading.pictures import Gallery
from pplab_teacher.grading.rows import Row
from pplab_teacher.grading.spreadsheets import replacing

QUICKEST = 1  # level of compression. Most of a page is its pictures, which gain little from more.


def page_names(students: Sequence[str]) -> list[str]:
    """The path of a feedback page for each of these names, such as `feedback/Ada.html`.

    A name that is taken gets underscores added. Capitals are ignored, as some systems ignore them.
    """
    taken = set()
    pages = []
    for student in students:
        name = file_name(student)
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        pages.append(f"feedback/{name}.html")
    return pages


def write_feedback(
    row: Row,
    out: Path,
    gallery: Gallery,
    *,
    sheets: Sequence[str],
    scaled: tuple[float, float] | None,
    set_comment: Callable[[str], str],
) -> None:
    """Write a student's page, with its pictures inside it.

    `sheets` are those that were set. `scaled` is their total in upload.csv and what that is out of,
    if it was scaled. `set_comment` gives the HTML for one of the teacher's comments.
    """
    most = row.course.most_marks(sheets_of_student(row, sheets))
    page = render("feedback.html", row=row, most=most, scaled=scaled, set_comment=set_comment)
    path = out / row.page
    path.parent.mkdir(exist_ok=True)
    path.write_text(gallery.embed(page), encoding="utf-8", errors="replace")


def write_feedback_zip(rows: Sequence[Row], out: Path) -> None:
    """Pack the page of everyone who handed anything in, under the prefix of their own upload."""
    names: dict[str, Path] = {}
    for row in rows:
        if row.who.is_absent:
            continue
        name = f"{row.who.prefix}feedback.html"
        if not row.who.prefix or name in names:  # The members of a group have the same prefix.
            name = row.who.prefix + PurePosixPath(row.page).name
        names[name] = out / row.page
    with (
        replacing(out / "feedback.zip") as unfinished,
        zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, compresslevel=QUICKEST) as archive,
    ):
        for name, page in names.items():
            archive.write(page, name)
