"""A verdict as JSON, in which a kernel reports it and the grader keeps it."""

import base64
from collections.abc import Mapping
from typing import Any

from pplab_checker.verdict import Verdict


def as_fields(verdict: Verdict) -> dict[str, Any]:
    """The failing call's arguments stay behind."""
    fields = {name: value for name, value in vars(verdict).items() if name != "arguments"}
    return fields | {"figure": base64.b64encode(verdict.figure or b"").decode()}


def from_fields(fields: Mapping[str, Any]) -> Verdict:
    return Verdict(**{**fields, "figure": base64.b64decode(fields["figure"])})
