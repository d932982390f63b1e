"""Copies of one sheet in one folder may be a student's drafts, or the work of several students.

Where that is in doubt, each copy is graded by itself. The teacher can join them in people.csv,
whereas nothing could part the marks of several students who had been taken for one.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from pplab_teacher.grading.entries import Entry
from pplab_teacher.grading.file_tree import Node
from pplab_teacher.grading.ownership import Share
from pplab_teacher.grading.person_names import look_like_two_people

# Two differently named copies of a sheet pass for one student's drafts. A higher number would ask
# the teacher less often, but would more often take several students for one.
MOST_DRAFTS = 2


def may_be_several(students: Mapping[str, Sequence[Share]]) -> list[str]:
    """The keys of the students whose copies of a sheet could as well be several students' work.

    Only copies whose names could be people's count, which v1.ipynb and draft.ipynb cannot. Two pass
    for drafts, unless they bear two people's full names or every student has two. Three do not,
    unless they are loose notebooks that the student has put away in a sub-folder.
    """
    at_top = {key: [copy for s in shares for copy in s.copies] for key, shares in students.items()}
    rivals = {key: _rivals(_opened_up(copies)) for key, copies in at_top.items()}
    everybody_has_rivals = all(rivals.values())

    doubtful = []
    for key, copies in rivals.items():
        if not copies:
            continue
        folders = [copy for copy in copies if not copy.is_file]
        too_many = max(len(_rivals(at_top[key])), len(folders)) > MOST_DRAFTS
        two_people = look_like_two_people(copies[0].name, copies[1].name)
        if too_many or two_people or everybody_has_rivals:
            doubtful.append(key)
    return doubtful


def _opened_up(copies: Sequence[Node]) -> list[Node]:
    """These files and folders, with each folder that repeats a sheet replaced by what is in it."""
    opened = []
    for copy in copies:
        inside = _opened_up(copy.possible_people())
        opened += inside if _rivals(inside) else [copy]
    return opened


def _rivals(copies: Sequence[Node]) -> list[Node]:
    """The copies of the most repeated sheet among these, if they could be different people's.

    Two copies with the same name, such as bo.ipynb and late/bo.ipynb, could not.
    """
    if len(copies) < 2:  # which saves reading any notebook
        return []
    copies_of_sheet = defaultdict(list)
    for copy in copies:
        for sheet in sorted(copy.sheets):
            copies_of_sheet[sheet].append(copy)
    repeated = [
        same_sheet
        for same_sheet in copies_of_sheet.values()
        if len(same_sheet) > MOST_DRAFTS or len({copy.name for copy in same_sheet}) > 1
    ]
    return max(repeated, key=len) if repeated else []


def split_up(shares: Sequence[Share]) -> tuple[list[Share], list[Entry]]:
    """A share for each piece of work among one supposed student's, and the files that are left."""
    pieces = []
    other_files = []
    for share in shares:
        copies = [share.node] if share.node.typed_name else _opened_up(share.copies)
        pieces += copies
        for entry in replace(share.node, entries=share.entries).without(copies).entries:
            if entry.is_notebook:
                pieces.append(replace(share.node, parts=entry.parts, entries=[entry]))
            elif entry.parts[-1]:
                other_files.append(entry)

    times_named = Counter(piece.name for piece in pieces)
    parts = []
    for piece in pieces:
        name = piece.name if times_named[piece.name] == 1 else f"{_folder_of(piece)}/{piece.name}"
        parts.append(Share(name, piece, piece.entries))
    return parts, other_files


def _folder_of(node: Node) -> str:
    """The name of the folder or zip that a node lies in, even if the node was given by itself."""
    if len(node.parts) > 1:
        return node.parts[-2]
    path = node.entries[0].path
    return path.resolve().parent.name if path else ""
