"""Whose file is whose, where no platform gives an id.

Each folder or zip is read either as one student's work, or as a class: the work of several.

1. A zip from `pplab submit` belongs to the name that was typed into it.
2. A path given to `pplab grade` is a class, unless all that it holds is called after sheets.
3. In a class, each folder, zip and loose notebook is a student of that name.
4. But one that holds several people's work is a class in its turn: see `_is_class`.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pplab_teacher.grading.course_copies import own_work
from pplab_teacher.grading.entries import Entry
from pplab_teacher.grading.file_tree import Node
from pplab_teacher.grading.person_names import BATCH, PART, names_no_person, stem
from pplab_teacher.masters import Course


@dataclass
class Share:
    """Some files that belong to one student. A student may have several shares."""

    name: str  # the student's, or "" if the files are nobody's
    node: Node  # the file, folder or zip that they came from
    entries: list[Entry]
    folder: str = ""  # for a typed name: the student's folder that the zip lay in
    copies: list[Node] = field(default_factory=list)  # what in it could be other people's


def share_out(
    given: Mapping[Path, list[Entry]], platform_files: set[Entry], course: Course
) -> list[Share]:
    """Divide among students all the files that no platform accounts for.

    `given` has the files under each path that was given to `pplab grade`.
    """
    downloads = set()
    for entry in platform_files:
        downloads.update(_folders_above(entry))
    from_several_folders = len({path.parent for path in given}) > 1

    shares = []
    for path, entries in given.items():
        work = own_work([entry for entry in entries if entry not in platform_files], course)
        if not work:
            continue
        root = Node(work[0].parts[:1], work, course, downloads)
        for share in shares_of(root, alone=len(given) == 1):
            # In `pplab grade */02_*.ipynb`, only the folder around each path says whose it is.
            is_whole_path = share.node is root
            if from_several_folders and is_whole_path and names_no_person(share.name, course.stems):
                share.name = stem(path.parent.name)
            shares.append(share)
    return shares


def _folders_above(entry: Entry) -> list[tuple[str, ...]]:
    """The path of each folder and zip that a file lies under, at any depth."""
    return [entry.parts[:depth] for depth in range(len(entry.parts))]


def shares_of(given: Node, *, alone: bool) -> Iterator[Share]:
    """Divide one path that was given to `pplab grade` into shares, as a class or as one student.

    `alone` says that no other path was given.
    """
    if given.is_download:
        return _shares_of_class(given)
    if given.typed_name or given.is_file or _is_divided_by_sheet(given):
        return _shares_of_student(given)
    # In `pplab grade *.zip`, a zip is a student's unless what it holds shows it to be a class.
    if given.is_zip and not alone and not _is_class(given, alone=True):
        return _shares_of_student(given)
    return _shares_of_class(given)


def _is_divided_by_sheet(node: Node) -> bool:
    """Whether the work in a folder or zip is called after sheets, as one student's would be.

    A folder of hw1.ipynb and hw2.ipynb is divided by sheet. One of ada.ipynb and bo.ipynb is not,
    and nor is one of hw1/ada.ipynb and hw1/bo.ipynb.
    """
    work = [child for child in node.children if child.has_notebook]
    if not work:
        return False
    if node.is_zip and len(work) == 1 and work[0].is_called_after_the_work:
        # A zip of one thing such as "submissions" or "hw2" is judged by the names inside that.
        return not node.possible_people()
    if any(child.name == "exercises" for child in work):  # a copy of the whole course
        return True
    if not all(_is_called_after_a_sheet(child) for child in work):
        return False
    return not _look_like_several_people(node.possible_people())


def _is_called_after_a_sheet(node: Node) -> bool:
    """Whether a node has the name of one of the course's notebooks, or one such as "hw2"."""
    return node.name in node.course.stems or bool(re.fullmatch(PART, node.name, re.IGNORECASE))


def _look_like_several_people(nodes: Sequence[Node]) -> bool:
    """Whether these files or folders look like several people's work, and not like one person's.

    They are one person's if they all have the same name, or if each holds a sheet and no sheet
    comes twice.
    """
    names = {node.name.casefold() for node in nodes}
    if len(names) < 2:
        return False
    if any(not node.sheets for node in nodes):
        return True
    copies_of_sheet: Counter[str] = Counter()
    for node in nodes:
        copies_of_sheet.update(node.sheets)
    return max(copies_of_sheet.values()) > 1


def _is_class(node: Node, *, alone: bool) -> bool:
    """Whether a folder or zip among the submissions holds several students' work, and not one's.

    `alone` says that no other work lies beside it, so that it may be a wrapping for the whole
    class. The first rule that applies decides.
    """
    if node.is_download:  # from a course platform
        return True
    if node.typed_name:  # one student made it with `pplab submit --name`
        return False
    inside = node.possible_people()  # the files and folders in it that may be called after someone
    if not inside:
        return False

    typed_names = {each.typed_name.casefold() for each in inside if each.typed_name}
    if len(typed_names) > 1:
        return True
    if re.fullmatch(BATCH, node.name, re.IGNORECASE):  # such as "late" or "section A"
        return True
    if node.is_called_after_the_work:  # such as "hw2"
        if alone:  # it only wraps the work, so the names inside are the students', however few
            return True
        return _look_like_several_people(inside)
    if not node.is_zip and not alone:  # a folder among others, such as "ann"
        return False
    if node.is_zip and alone:  # it may be a bulk download, whatever it is called
        return _look_like_several_people(inside)
    # In any other zip or folder, loose notebooks may be one student's drafts.
    folders = [each for each in inside if not each.is_file]
    return _look_like_several_people(folders)


def _shares_of_class(node: Node) -> Iterator[Share]:
    """The shares in a class's folder or zip, where each thing is a student or a further class."""
    children_with_work = [child for child in node.children if child.has_notebook]
    for child in node.children:
        if child.parts[-1] == "":
            # This stand-in says that the node itself is empty, unreadable or has an unsafe path.
            yield Share(node.name, node, child.entries)
        elif _is_class(child, alone=len(children_with_work) == 1):
            yield from _shares_of_class(child)
        else:
            yield from _shares_of_student(child)


def _shares_of_student(node: Node) -> Iterator[Share]:
    """The shares in a file, folder or zip that is taken to be one student's.

    Each zip from `pplab submit` in it is a share under the name that was typed. The other files are
    one share under the node's name, unless there are such zips and all the notebooks are in them.
    """
    if node.typed_name:
        yield Share(node.name, node, node.entries)
        return
    if node.is_file:
        owner = node.name if node.has_notebook else ""  # a loose file of another kind is nobody's
        yield Share(owner, node, node.entries, copies=[node])
        return

    submissions = list(_submissions_in(node))
    for submission in submissions:
        yield Share(submission.name, submission, submission.entries, folder=node.name)
    rest = node.without(submissions)
    if rest.has_notebook or not submissions:
        yield Share(node.name, node, rest.entries, copies=rest.possible_people())


def _submissions_in(node: Node) -> Iterator[Node]:
    """The zips from `pplab submit` that have a typed name, at any depth here, unpacked or not."""
    for child in node.children:
        if child.typed_name:
            yield child
        else:
            yield from _submissions_in(child)
