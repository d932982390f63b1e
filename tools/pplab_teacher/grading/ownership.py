"""Whose file is whose, where no platform gives an id.

1. A zip from `pplab submit` belongs to the name that was typed into it.
2. A path given to `pplab grade` is a class, unless all that it holds is called after sheets.
3. In a class, each folder, zip and loose notebook is a student of that name.
4. But one that holds several people's work is a class in its turn: see `_is_class`.
5. Where one student's drafts could as well be several students, stop and ask.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from pplab_teacher.grading.entries import Entry, Unreadable
from pplab_teacher.grading.manifests import read_manifest, typed_name
from pplab_teacher.grading.notebooks import read_cells
from pplab_teacher.grading.person_names import BATCH, PART, is_nobodys, look_like_two_people, stem
from pplab_teacher.masters import Course


@dataclass
class Node:
    """A folder, a zip or a file, with all the entries at or under it."""

    parts: tuple[str, ...]
    entries: list[Entry]
    course: Course
    downloads: set[tuple[str, ...]]  # the folders in which a platform's files were found

    @cached_property
    def children(self) -> list["Node"]:
        groups, depth = defaultdict(list), len(self.parts)
        for entry in self.entries:
            if len(entry.parts) > depth:
                groups[entry.parts[: depth + 1]].append(entry)
        return [replace(self, parts=parts, entries=entries) for parts, entries in groups.items()]

    @cached_property
    def typed(self) -> str:
        """The name in its manifest. With notebooks in sub-folders, it was unpacked into a class."""
        if any(child.children and child.has_work for child in self.children):
            return ""
        manifests = (
            read_manifest(child.entries[0]) for child in self.children if not child.children
        )
        return next((typed_name(manifest) for manifest in manifests if manifest), "")

    @cached_property
    def sheets(self) -> set[str]:
        """Those of which one of its notebooks names at least half."""
        found = set()
        for entry in self.entries:
            with suppress(Unreadable):
                cells = read_cells(entry) if entry.is_notebook else []
                words = {word for cell in cells for word in re.findall(r"\w+", cell.source)}
                shares = self.course.shares(words & self.course.exercises.keys())
                found |= {sheet for sheet, share in shares.items() if share >= 0.5}
        return found

    @property
    def name(self) -> str:
        return self.typed or stem(self.parts[-1])

    @property
    def is_zip(self) -> bool:
        return self.parts[-1].lower().endswith(".zip")

    @property
    def has_work(self) -> bool:
        return any(entry.is_notebook for entry in self.entries)

    def people(self) -> Iterator["Node"]:
        """What it holds that could be called after a person, also in folders such as "late"."""
        for child in self.children:
            if child.has_work and is_nobodys(child.name, self.course.stems):
                yield from child.people()
            elif child.has_work:
                yield child


@dataclass
class Share:
    """Some of one student's files."""

    name: str  # empty if they are nobody's
    node: Node
    entries: list[Entry]
    folder: str = ""  # for a typed name: the student's folder that the zip lay in
    copies: list[Node] = field(default_factory=list)  # what in it could be other people's


def shares_of(given: Node, *, alone: bool) -> Iterator[Share]:
    """Share out a path that was given to `pplab grade`, `alone` or with others."""
    if given.parts in given.downloads:
        return _as_class(given)
    if given.typed or not given.children or _called_after_sheets(given):
        return _as_student(given)
    if given.is_zip and not alone and not _is_class(given, alone=True):
        return _as_student(given)
    return _as_class(given)


def _called_after_sheets(node: Node) -> bool:
    names = [child.name for child in node.children if child.has_work]
    if len(names) == 1 and node.is_zip and is_nobodys(names[0], node.course.stems):
        return not any(node.people())
    parts = all(name in node.course.stems or re.fullmatch(PART, name, re.I) for name in names)
    return "exercises" in names or bool(names and parts and not _several(list(node.people())))


def _several(people: Sequence[Node]) -> bool:
    """Whether these look like several people's work. One person's holds each sheet once."""
    if len({person.name.casefold() for person in people}) < 2:
        return False
    counts = Counter(sheet for person in people for sheet in person.sheets)
    return not all(person.sheets for person in people) or max(counts.values()) > 1


def _is_class(node: Node, *, alone: bool) -> bool:
    """For something inside a class, where `alone` says that no other work lies beside it."""
    people = list(node.people())
    if node.parts in node.downloads:
        return True
    if node.typed or not people:
        return False
    if len({person.typed.casefold() for person in people if person.typed}) > 1:
        return True
    if re.fullmatch(BATCH, node.name, re.I):  # such as "late" or "section A"
        return True
    if is_nobodys(node.name, node.course.stems):  # such as "hw2"
        return alone or _several(people)
    if node.is_zip and alone:  # a bulk download, whatever it is called
        return _several(people)
    folders = [person for person in people if person.children]
    return (node.is_zip or alone) and _several(folders)


def _as_class(node: Node) -> Iterator[Share]:
    alone = sum(child.has_work for child in node.children) == 1
    for child in node.children:
        if not child.parts[-1]:  # it stands for an empty folder, or a zip that cannot be read
            yield Share(node.name, node, child.entries)
        elif _is_class(child, alone=alone):
            yield from _as_class(child)
        else:
            yield from _as_student(child)


def _as_student(node: Node) -> Iterator[Share]:
    if node.typed:
        yield Share(node.name, node, node.entries)
    elif not node.children:
        yield Share(node.name if node.has_work else "", node, node.entries, copies=[node])
    else:
        submitted = list(_submissions(node))
        for inner in submitted:
            yield Share(inner.name, inner, inner.entries, folder=node.name)
        taken = {entry for inner in submitted for entry in inner.entries}
        rest = replace(node, entries=[entry for entry in node.entries if entry not in taken])
        if rest.has_work or not submitted:
            yield Share(node.name, node, rest.entries, copies=list(rest.people()))


def _submissions(node: Node) -> Iterator[Node]:
    for child in node.children:
        yield from [child] if child.typed else _submissions(child)


def require_one_reading(students: Mapping[str, Sequence[Share]]) -> None:
    """Two copies of a sheet pass for drafts, if others have one and they bear no full names."""
    rivals = [_rivals(shares) for shares in students.values()]
    for shares, copies in zip(students.values(), rivals, strict=True):
        if not copies:
            continue
        if len(copies) > 2 or all(rivals) or look_like_two_people(copies[0].name, copies[1].name):
            first, second = ("/".join(copy.parts) for copy in copies[:2])
            raise ValueError(
                f"{len(copies)} notebooks hold the same sheet, such as {first} and {second}. They "
                f"may be the drafts of one student, {shares[0].name}, or the work of several. For "
                "several, name the folder or zip that has a file or folder for each of them. For "
                "one, keep only the latest, or call the others v1.ipynb, v2.ipynb and so on."
            )


def _rivals(shares: Sequence[Share]) -> list[Node]:
    """The most copies of one sheet that could be different people's."""
    copies = [copy for share in shares for copy in share.copies]
    if len(copies) < 2:
        return []
    sheets = sorted({sheet for copy in copies for sheet in copy.sheets})
    same = max(([c for c in copies if sheet in c.sheets] for sheet in sheets), key=len, default=[])
    return same if len(same) > 2 or len({copy.name for copy in same}) > 1 else []


def own_work(entries: Sequence[Entry], course: Course) -> list[Entry]:
    """Leave out the lessons, the worked answers and the package in a copy of the whole course."""
    notebooks = [entry.parts for entry in entries if entry.is_notebook]
    copies = {parts[:-2] for parts in notebooks if parts[-2:-1] == ("exercises",)}
    with_work = copies | {parts[:-1] for parts in notebooks}

    def is_the_courses(parts: tuple[str, ...]) -> bool:
        for depth, part in enumerate(parts):
            if part in ("pplab", "tests") and parts[:depth] in copies:
                return True
            # A student may have a folder `tools` of their own, so look one level further.
            is_a_tool = part == "tools" and "/".join(parts[depth + 1 :]).startswith("pplab_")
            if is_a_tool and parts[:depth] in copies:
                return True
        name = re.sub(r"-\d+(\.\d+)+.*", "", stem(parts[-1]))  # `pplab start` may add a version
        in_place = parts[-2:-1] in (("notebooks",), ("solutions",)) and parts[:-2] in with_work
        return in_place and name in course.stems

    return [entry for entry in entries if not is_the_courses(entry.parts)]
