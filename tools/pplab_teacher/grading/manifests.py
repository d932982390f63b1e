"""The manifest that `pplab submit` puts in its zip."""

import json
from typing import Any

from pplab_teacher.grading.entries import Entry, Unreadable
from pplab_teacher.grading.person_names import is_placeholder, tidy

MANIFEST = "manifest.json"
FORMAT = 1  # the version of the manifest's layout that this pplab writes


def read_manifest(entry: Entry) -> dict[str, Any] | None:
    """The content of this file if it is a manifest from `pplab submit`, and otherwise None.

    Other programs write a manifest.json too. Ours has a whole number `format` and a text `name`.
    """
    if entry.parts[-1] != MANIFEST:
        return None
    try:
        manifest = json.loads(entry.read())
    except (Unreadable, ValueError, RecursionError):
        return None
    if not isinstance(manifest, dict):
        return None
    if isinstance(manifest.get("format"), int) and isinstance(manifest.get("name"), str):
        return manifest
    return None


def typed_name(manifest: dict[str, Any]) -> str:
    """The name that the student typed into `pplab submit`, or "" if they left "Your Name"."""
    name = tidy(manifest["name"])
    return "" if is_placeholder(name) else name
