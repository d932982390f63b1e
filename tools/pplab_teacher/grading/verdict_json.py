"""A verdict as JSON, in which a kernel reports it and the cache keeps it."""

import base64
from collections.abc import Mapping
from typing import Any

from pplab_checker.verdict import Verdict


def as_fields(verdict: Verdict) -> dict[str, Any]:
    """A verdict as a dictionary that JSON can hold, with its figure in base 64.

    The arguments of the call that failed are left out, since they can be any Python objects.
    """
    fields = {name: value for name, value in vars(verdict).items() if name != "arguments"}
    fields["figure"] = base64.b64encode(verdict.figure or b"").decode()
    return fields


def from_fields(fields: Mapping[str, Any]) -> Verdict:
    """The verdict that `as_fields` turned into this dictionary."""
    decoded = dict(fields)
    decoded["figure"] = base64.b64decode(fields["figure"])
    return Verdict(**decoded)
