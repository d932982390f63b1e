"""The manifest that `pplab submit` puts in its zip."""

import json
from typing import Any

from pplab_teacher.grading.entries import Entry, Unreadable
from pplab_teacher.grading.person_names import is_placeholder, tidy

MANIFEST, FORMAT = "manifest.json", 1


def read_manifest(entry: Entry) -> dict[str, Any] | None:
    if entry.parts[-1] != MANIFEST:
        return None
    try:
        manifest = json.loads(entry.read())
    except (Unreadable, ValueError, RecursionError):
        return None
    ours = isinstance(manifest, dict) and isinstance(manifest.get("format"), int)
    return manifest if ours and isinstance(manifest.get("name"), str) else None


def typed_name(manifest: dict[str, Any]) -> str:
    """Empty if the student gave no name of their own."""
    name = tidy(manifest["name"])
    return "" if is_placeholder(name) else name
