"""Who handed in the work, as Blackboard's receipts and Gradescope's roll record it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import yaml

from pplab_teacher.grading.entries import Entry, Unreadable

# The first line of a receipt, in any language: "Name: Ann Able (aable)".
_RECEIPT_HEADING = r"[^:\n]*: *(?P<name>.*?) *\((?P<username>[^()\n]+)\)\s*$"


@dataclass(frozen=True)
class Submitter:
    """A student as a platform knows them. Either field is "" if the platform does not say."""

    id: str
    name: str


def blackboard_submitter(prefix: str, receipt: Entry | None) -> Submitter:
    """The student whose Blackboard files begin with `prefix`, which is TITLE_USERNAME.

    The receipt, a .txt file beside them, has the username and the name. Without it the prefix is
    split at its "_". If it has several, as "HW_2_ann" does, all of it stands for the id.
    """
    if receipt is not None:
        heading = re.match(_RECEIPT_HEADING, _read_text(receipt), re.MULTILINE)
        if heading:
            return Submitter(id=heading["username"], name=heading["name"])
    if prefix.count("_") == 1:
        _title, username = prefix.split("_")
        return Submitter(id=username, name="")
    return Submitter(id=prefix, name="")


def gradescope_submitters(folders: Iterable[str], roll: Entry) -> dict[str, list[Submitter]]:
    """The students behind each of Gradescope's folders, according to its YAML file, the roll.

    A group's folder has several. If the roll lists nobody for a folder, it gets one submitter with
    no id and no name. Raises ValueError if the roll is not laid out like this:

        submission_9:
          :submitters:
          - :name: Ann Able
            :sid: 01001
    """
    submitters = {folder: [Submitter(id="", name="")] for folder in folders}
    # BaseLoader reads every value as text. That keeps an id's leading zeros, but would take YAML's
    # words for a missing value, "null" and "~", for ids. So those are removed first.
    text = re.sub(r"(?m)(:sid:) *(null|~) *$", r"\1", _read_text(roll))
    try:
        listed = yaml.load(text, yaml.BaseLoader)
        for folder in submitters.keys() & listed.keys():
            group = [
                Submitter(id=person.get(":sid", ""), name=person.get(":name", ""))
                for person in listed[folder][":submitters"]
            ]
            if group:
                submitters[folder] = group
    except (yaml.YAMLError, AttributeError, KeyError, TypeError):
        raise ValueError(f"{roll.label} does not list the submitters: export it again.") from None
    return submitters


def _read_text(entry: Entry) -> str:
    """A file's content as UTF-8 text, or "" if it cannot be read."""
    try:
        return entry.read().decode("utf-8-sig", "replace")
    except Unreadable:
        return ""
