"""A list of files seen as a tree of folders and zips, with the clues to whose each branch is."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from pplab_teacher.grading.entries import Entry, Unreadable
from pplab_teacher.grading.manifests import read_manifest, typed_name
from pplab_teacher.grading.notebooks import read_cells
from pplab_teacher.grading.person_names import is_nobodys, stem
from pplab_teacher.masters import Course

# The share of a sheet's exercises that a notebook must name to count as a copy of it. With less,
# a notebook that borrows an answer would count. With more, a partly deleted sheet would not.
_LEAST_SHARE_OF_A_SHEET = 0.5


@dataclass
class Node:
    """A folder, a zip or a file, with all the entries at or under it."""

    parts: tuple[str, ...]  # its path
    entries: list[Entry]
    course: Course
    downloads: set[tuple[str, ...]]  # the folders under which a platform's files were found

    @cached_property
    def children(self) -> list["Node"]:
        """The files, folders and zips directly inside this node. A file has none."""
        depth = len(self.parts)
        by_child = defaultdict(list)
        for entry in self.entries:
            if len(entry.parts) > depth:
                by_child[entry.parts[: depth + 1]].append(entry)
        return [replace(self, parts=parts, entries=entries) for parts, entries in by_child.items()]

    @cached_property
    def typed_name(self) -> str:
        """The name typed into `pplab submit`, if this folder or zip came from it, and otherwise "".

        The name is in a manifest directly inside. That is ignored if a sub-folder has notebooks:
        somebody's zip was then unpacked into the folder of a whole class.
        """
        if any(not child.is_file and child.has_notebook for child in self.children):
            return ""
        for child in self.children:
            if child.is_file and (manifest := read_manifest(child.entries[0])):
                return typed_name(manifest)
        return ""

    @cached_property
    def sheets(self) -> set[str]:
        """The sheets that the notebooks at or under this node hold.

        A notebook holds a sheet if it names at least half of that sheet's exercises.
        """
        sheets = set()
        for entry in self.entries:
            if not entry.is_notebook:
                continue
            exercises_named = _words_in_notebook(entry) & self.course.exercises.keys()
            for sheet, share in self.course.shares(exercises_named).items():
                if share >= _LEAST_SHARE_OF_A_SHEET:
                    sheets.add(sheet)
        return sheets

    @property
    def name(self) -> str:
        """The name typed into `pplab submit`, or else the file's or folder's own, as its stem."""
        return self.typed_name or stem(self.parts[-1])

    @property
    def is_file(self) -> bool:
        """Whether this node is a single file, and not a folder or a zip."""
        return not self.children

    @property
    def is_zip(self) -> bool:
        return self.parts[-1].lower().endswith(".zip")

    @property
    def is_download(self) -> bool:
        """Whether a course platform's files were found under this folder or zip."""
        return self.parts in self.downloads

    @property
    def has_notebook(self) -> bool:
        """Whether this node is a notebook, or holds one at any depth."""
        return any(entry.is_notebook for entry in self.entries)

    def without(self, others: Iterable["Node"]) -> "Node":
        """This node, less the files of some nodes that lie in it."""
        taken = {entry for other in others for entry in other.entries}
        return replace(self, entries=[entry for entry in self.entries if entry not in taken])

    @property
    def is_called_after_the_work(self) -> bool:
        """Whether this node has a name such as "hw2" or "late", which cannot be a person's."""
        return is_nobodys(self.name, self.course.stems)

    def possible_people(self) -> list["Node"]:
        """The things in this node that are or hold notebooks, and may be called after a person.

        They lie directly inside it, or inside folders with names such as "late" and "hw2".
        """
        people = []
        for child in self.children:
            if not child.has_notebook:
                continue
            if child.is_called_after_the_work:
                people += child.possible_people()
            else:
                people.append(child)
        return people


def _words_in_notebook(notebook: Entry) -> set[str]:
    """Every word in a notebook's cells, both code and text. An unreadable notebook has none."""
    try:
        cells = read_cells(notebook)
    except Unreadable:
        return set()
    words: set[str] = set()
    for cell in cells:
        words.update(re.findall(r"\w+", cell.source))
    return words
